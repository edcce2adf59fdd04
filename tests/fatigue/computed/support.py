"""Small traffic whose cycles can be worked out on paper."""

from datetime import UTC, datetime

import numpy as np

from fatigue.assessment.cases import DetailCase
from mechanics.axles import Axles
from mechanics.timeline import Rate
from monitoring.upload.intake import add_recording
from tests.monitoring import loggers
from traffic import catalogue
from traffic.flows import Flow, Traffic, VehicleCount
from traffic.models import Period, TrafficHistory

NOW = datetime(2020, 1, 1, tzinfo=UTC)


def flow(train="one", load=100.0, a_year=1000.0, years=(1970.0, 2200.0), **fields):
    """A single axle."""
    vehicles = (
        VehicleCount("l", "Locomotive", "locomotive", 1),
        VehicleCount("w", "Wagon", "wagon", 10),
    )
    defaults = {"speed": 72.0, "track": 1, "loaded": True, "vehicles": vehicles}
    rate = Rate.constant(a_year, *years)
    return Flow(train, train.title(), Axles([0], [load]), rate=rate, **{**defaults, **fields})


def traffic(*flows, **fields):
    fields.setdefault("tracks", max((each.track for each in flows), default=1))
    return Traffic(flows, ((1970.0, 2200.0),), **fields)


def case_of(detail, *flows, **fields):
    case = DetailCase.of(detail, NOW)
    case.bridge_case.traffic = traffic(*flows or [flow()], **fields)
    return case


def tally(cycles):
    """Counts by range."""
    found = {}
    for size, count in zip(cycles.ranges.round(6).tolist(), cycles.counts.tolist(), strict=True):
        found[size] = found.get(size, 0) + count
    return {size: round(count, 6) for size, count in found.items() if count > 1e-9}


def give_traffic(bridge, **period):
    """The standard mix since the opening, unless `period` says otherwise."""
    history = TrafficHistory.objects.create(bridge=bridge)
    Period.objects.create(traffic_history=history, **{"makeup": "mix:standard", **period})


def record(detail, folder, ratio):
    """Only train 5 runs, and a synthetic recording has `ratio` times its stress on a 5 m span."""
    give_traffic(detail.bridge, makeup="en1991:train-5", unit="trains_per_day", amount=10)
    axles = catalogue.get("en1991:train-5").axles
    places = np.subtract.outer(np.arange(-50, 3000) / 10, axles.positions)
    stress = ratio * np.interp(places, [0, 2.5, 5], [0, 1.25, 0]) @ axles.loads / 8
    path = folder / "passage.csv"
    path.write_bytes(loggers.csv({"G": stress.round(4)}, step=1))
    loggers.gauge(detail)
    add_recording(detail.bridge, path, passages=1)
