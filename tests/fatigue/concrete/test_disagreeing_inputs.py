"""Corrosion, age and traffic never favour a concrete check, and no input is dropped unsaid."""

from datetime import date

import pytest

from fatigue.assessment.cases import DetailCase
from fatigue.concrete.checks import Checks
from fatigue.concrete.models import ConcreteDesign, ConcreteSection, Corrosion
from tests.helpers.factories import make_bridge, make_detail
from tests.helpers.inspection_samples import find
from tests.helpers.method_samples import NOW
from traffic.models import Period, TrafficHistory

pytestmark = pytest.mark.django_db

TEE = {
    **{"height": 1500, "web_width": 300, "flange_width": 2000, "flange_depth": 200},
    **{"bar_area": 9817.5, "bar_depth": 1400, "concrete_strength": 25, "dead_moment": 1000},
}
# λs,1 at 20 m, times the range under 2000 kN·m in the reference case "cracked-section".
STANDARD = 0.65 * 2000 * 0.07787
SALTY = {
    **{"cover": 30, "water_cement": 0.5, "temperature": 25, "humidity": 70},
    "surface_chloride": 4.56,
}


def check(detail, key):
    case = DetailCase.of(detail, NOW)
    return next(c for c in Checks(case, case.detail.concrete_section).all() if c.key == key)


def railway_bar(opened=1970, **design):
    detail = make_detail(make_bridge(opened=date(opened, 1, 1)), curve="en1992:bar")
    ConcreteSection.objects.create(detail=detail, **TEE)
    ConcreteDesign.objects.create(
        detail=detail, live_moment_max=2000, influence_length=20, **design
    )
    return detail


def test_corroded_tendons_lose_their_share_of_the_prestress():
    detail = make_detail(curve="en1992:tendon")
    ConcreteSection.objects.create(
        **{"detail": detail, "steel": "tendon", "height": 1000, "web_width": 400},
        **{"tendon_area": 1500, "tendon_depth": 800, "prestress": 1600, "uncracked": True},
        **{"concrete_strength": 45, "dead_moment": 400},
    )
    ConcreteDesign.objects.create(detail=detail, live_moment_max=250)
    # P·(e + h/6) is 747 kN·m, and 523 with 70 % of P. The load is 650.
    assert check(detail, "uncracked").passed
    find(detail, date(2019, 1, 1), "section_loss", section_loss=30)
    assert check(detail, "uncracked").passed is False


@pytest.mark.parametrize(("tonnes", "slope"), [(2.5, 9), (50, 5)])
def test_corrosion_never_lowers_lambda(tonnes, slope):
    detail = railway_bar(million_tonnes=tonnes)
    find(detail, date(2019, 1, 1), "section_loss", section_loss=0.01)
    expected = STANDARD * (tonnes / 25) ** (1 / slope)
    assert check(detail, "en-lambda").value == pytest.approx(expected, 1e-3)


def test_lambda_takes_an_age_beyond_the_design_life():
    detail = railway_bar(opened=1920, design_life=50)
    assert check(detail, "en-lambda").value == pytest.approx(STANDARD, 1e-3)


@pytest.mark.parametrize(("history", "used"), [(75, 75), (5, 25)])
def test_lambda_takes_a_traffic_history_that_is_heavier_than_the_design(history, used):
    detail = railway_bar()
    traffic = TrafficHistory.objects.create(bridge=detail.bridge)
    volume = {"unit": "gross_tonnes_per_year", "amount": history * 1e6}
    Period.objects.create(traffic_history=traffic, makeup="mix:standard", **volume)
    expected = STANDARD * (used / 25) ** (1 / 9)
    assert check(detail, "en-lambda").value == pytest.approx(expected, 1e-3)


@pytest.mark.parametrize(
    ("diameter", "fields", "words"),
    [
        (12, {}, "bars of 25 mm"),
        (25, {"diameter": 32}, "bars of 32 mm"),
        (25, {"loss": 60, "measured_on": date(2019, 1, 1)}, "is not used"),
        (25, {"loss": 0.1, "measured_on": date(2019, 1, 1)}, None),
    ],
)
def test_corrosion_that_contradicts_another_input_warns(api, diameter, fields, words):
    detail = make_detail(curve="en1992:bar")
    ConcreteSection.objects.create(detail=detail, bar_diameter=diameter, **TEE)
    Corrosion.objects.create(detail=detail, **SALTY, **fields)
    said = api.get(f"/api/v1/details/{detail.pk}/concrete/").json()["warnings"]
    others = [text for text in said if "Corrosion has taken" not in text and "trebles" not in text]
    assert [words in text for text in others] == ([True] if words else [])
