"""A steel road bridge under a week of weigh-in-motion records. All of it is synthetic."""

from datetime import UTC, date, datetime

import numpy as np

from bridges.models import Bridge, Detail, Line, Member
from fatigue.computed.models import StressModel, TrackLine
from spanlife.demo import lambari
from traffic.models import TrafficHistory
from traffic.wim import traffic_periods
from traffic.wim.building import Builder
from traffic.wim.models import DataSet
from traffic.wim.records import VehicleRecord

_LORRIES, _WEEK = 6000, 7 * 86_400
_START = datetime(2024, 3, 4, tzinfo=UTC).timestamp()


def load() -> None:
    bridge = Bridge.objects.create(
        code="WIM-1",
        name="Weighing station overpass",
        opened=date(1998, 1, 1),
        line=Line.objects.get(bridges__code=lambari.CODE),
        km=171,
        carries=Bridge.Carries.ROAD,
        material=Bridge.Material.STEEL,
        structure_type=Bridge.StructureType.GIRDER,
        spans=1,
        longest_span=18,
        length=18,
        traffic_growth=1,
        synthetic=True,
        notes="An invented bridge, whose traffic is a synthetic week of weighed lorries.",
    )
    member = Member.objects.create(bridge=bridge, name="Girder under lane 1")
    detail = Detail.objects.create(member=member, name="Stiffener at midspan", curve="en1993:80")
    model = StressModel.objects.create(
        detail=detail, span=18, section_modulus=0.022, load_share=0.6, dynamic_factor="aashto"
    )
    TrackLine.objects.create(stress_model=model, track=2, load_share=0.25)
    data_set = DataSet.objects.create(
        bridge=bridge, name="Week 10", mode="road", synthetic=True, file_name="Synthetic records"
    )
    builder = Builder(data_set)
    builder.add(_records())
    builder.finish()
    TrafficHistory.objects.create(bridge=bridge, meeting_percent=2)
    traffic_periods.as_traffic(data_set, bridge)


def _records() -> list[VehicleRecord]:
    rng, records = np.random.default_rng(10), []
    kinds = rng.choice(len(lambari.LORRIES), _LORRIES, p=[lorry[0] for lorry in lambari.LORRIES])
    times = _START + np.sort(rng.uniform(0, _WEEK, _LORRIES))
    for number, (kind, time) in enumerate(zip(kinds, times, strict=True), 1):
        _share, weight, positions, shares = lambari.LORRIES[kind]
        loads = (0.85 * weight * rng.lognormal(0, 0.17) * np.array(shares)).tolist()
        speed, lane = rng.normal(78, 6), str(rng.integers(1, 3))
        records.append(VehicleRecord(number, loads, np.diff(positions).tolist(), time, speed, lane))
    records[40].spacings[0] = 0.1  # a sensor's fault, to be listed and left out
    return records
