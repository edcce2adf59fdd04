import math
from datetime import timedelta

from django.utils import timezone

from bridges.inspections.models import Finding, Inspection
from fatigue.cracks.models import CrackModel
from fatigue.models import GivenSpectrum
from tests.helpers.factories import make_detail

YEARLY = 5e4
# Closed form for Y = 1.12, 27 MPa√m and 70 + 80 MPa.
CRITICAL = 8.2217


def years_between(first, last, stress=80):
    """Paris's law integrated in closed form for Y = 1.12 and the simplified constants."""
    rate = 5.21e-13 * (1.12 * stress * math.sqrt(math.pi)) ** 3
    return 2 * (first**-0.5 - last**-0.5) / rate / YEARLY


def ago(days):
    return timezone.now().date() - timedelta(days=days)


def loaded(bridge, stress=80, yearly=YEARLY, start=None, end=None, **fields):
    detail = make_detail(bridge, **{"yield_strength": 240, "dead_load_stress": 70, **fields})
    bins = [{"range": stress, "cycles": yearly}]
    GivenSpectrum.objects.create(detail=detail, name="Given", bins=bins, start=start, end=end)
    return detail


def describe(detail, **fields):
    wide = {"shape": "constant", "factor": 1.12, "width": 1000, "thickness": 20, "toughness": 27}
    CrackModel.objects.create(detail=detail, **{**wide, **fields})
    return detail


def inspect(detail, days, method="magnetic"):
    return Inspection.objects.create(bridge=detail.bridge, date=ago(days), method=method)


def measure(detail, *sightings):
    """One crack, seen at each (days ago, length)."""
    crack = None
    for days, length in sightings:
        fields = {"kind": "crack", "crack": crack, "length": length}
        crack = Finding.objects.create(
            inspection=inspect(detail, days), detail=detail, **fields
        ).crack
    return crack


def result(api, detail):
    return api.get(f"/api/v1/details/{detail.pk}/cracks/").json()


def next_inspection(api, bridge):
    return api.get(f"/api/v1/bridges/{bridge.pk}/report/").json()["next_inspection"]
