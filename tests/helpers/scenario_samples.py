"""Lines, details and scenarios whose results have a closed form."""

from datetime import date

from django.utils import timezone

from fatigue.computed.models import StressModel
from fatigue.models import GivenSpectrum
from fatigue.scenarios import jobs
from fatigue.scenarios.models import Scenario
from tests.helpers.factories import make_bridge, make_detail
from traffic.models import Period, TrafficHistory

FREIGHT, PASSENGER = "en1991:train-5", "en1991:train-1"  # 22.5 t at 80 km/h; 200 km/h
START = timezone.now().year + 2
OPENED = START - 50
HEAVIER = {"axle_load_now": 22.5, "axle_load": 25}
RATIO = 25 / 22.5


def traffic(owner, makeup=FREIGHT, amount=20, **fields):
    history = TrafficHistory.of(owner)
    history.save()
    return Period.objects.create(
        traffic_history=history, makeup=makeup, unit="trains_per_day", amount=amount, **fields
    )


def cubic(line=None, bridge=None, **fields):
    """Its curve has the slope 3 throughout, so its damage goes with the cube of the stress."""
    bridge = bridge or make_bridge(line=line, opened=date(OPENED, 1, 1))
    return make_detail(bridge, below_knee="same", **fields)


def yearly(detail, life, **fields):
    """71 MPa, at which category 71 lasts 2 million cycles, so often that it lasts `life` years."""
    bins = [{"range": 71.0, "cycles": 2e6 / life, "mean": 0.0}]
    GivenSpectrum.objects.create(detail=detail, name="Yearly", bins=bins, **fields)
    return detail


def modelled(detail, **fields):
    StressModel.objects.create(detail=detail, **{"span": 10, "section_modulus": 0.03, **fields})
    return detail


def run(work, **fields):
    scenario = Scenario(**{"name": "Trial", "start": date(START, 1, 1), **fields})
    scenario.full_clean()
    scenario.save()
    jobs.start(scenario, None)
    work()
    return Scenario.objects.get(pk=scenario.pk).comparison
