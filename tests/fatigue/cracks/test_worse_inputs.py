"""A worse finding never gives a larger critical size or a later date."""

from datetime import date

import pytest

from bridges.inspections.models import Finding
from bridges.models import Repair
from fatigue.methods.models import HotSpot, MethodSettings
from tests.fatigue.cracks.support import (
    CRITICAL,
    ago,
    describe,
    loaded,
    measure,
    next_inspection,
    result,
    years_between,
)


@pytest.fixture
def outlook(api, work, settings):
    settings.SPANLIFE_HORIZON_YEARS = 10

    def compute(detail):
        work()
        return result(api, detail)["cracks"][0]

    return compute


def lose(detail, percent):
    inspection = detail.bridge.inspections.get()
    loss = {"kind": "section_loss", "section_loss": percent}
    Finding.objects.create(inspection=inspection, detail=detail, **loss)


def days_given(api, detail):
    """From the last measurement, which was 20 days ago."""
    return (date.fromisoformat(next_inspection(api, detail.bridge)["due"]) - ago(20)).days


# The critical size goes as 1/σ², and is CRITICAL at 150 MPa.
def test_a_strengthening_does_not_hide_the_dead_load_on_a_lighter_section(bridge, outlook):
    detail = describe(loaded(bridge))
    measure(detail, (20, 2.0))
    lose(detail, 20)
    Repair.objects.create(
        member=detail.member, kind="strengthening", date=ago(100), stress_factor=0.8
    )
    expected = CRITICAL * (150 / (80 + 70 / 0.8)) ** 2
    assert outlook(detail)["critical_length"] == pytest.approx(expected, 1e-3)


def test_a_loss_of_section_raises_a_given_peak_stress(bridge, outlook):
    detail = describe(loaded(bridge, stress=60), peak_stress=80)
    measure(detail, (20, 2.0))
    lose(detail, 20)
    assert outlook(detail)["critical_length"] == pytest.approx(CRITICAL * 0.8**2, 1e-3)


def test_a_planned_rise_of_stress_raises_the_dead_load_too(bridge, outlook):
    detail = describe(loaded(bridge))
    measure(detail, (20, 2.0))
    Repair.objects.create(
        member=detail.member, kind="strengthening", date=ago(-30), stress_factor=1.25
    )
    assert outlook(detail)["critical_length"] == pytest.approx(CRITICAL * 0.8**2, 1e-3)


def test_a_gap_in_the_loading_does_not_put_the_date_off(bridge, api, outlook):
    """The first ten days are unknown, and add no growth."""
    detail = describe(loaded(bridge, start=ago(10)))
    measure(detail, (20, 7.5))
    crack = outlook(detail)
    assert (crack["status"], crack["years_left"]) == ("uncovered", None)
    latest = (10 + 365 * years_between(7.5, CRITICAL)) / 2
    assert days_given(api, detail) == pytest.approx(latest, abs=1.5)


def test_growth_that_the_model_cannot_explain_does_not_put_the_date_off(bridge, api, outlook):
    """At 10 MPa the crack stays below the threshold, yet it grew 4 mm in 100 days."""
    detail = describe(loaded(bridge, stress=10), peak_stress=80)
    measure(detail, (120, 1.5), (20, 6.0))
    crack = outlook(detail)
    assert (crack["status"], crack["years_left"]) == ("unexplained", None)
    assert days_given(api, detail) == pytest.approx((CRITICAL - 6) / 4 * 100 / 2, abs=1.5)


def test_stress_that_the_crack_model_leaves_out_is_named(bridge, api, outlook):
    toe = {"shape": "weld_toe", "weld_footprint": 30}
    spot, throat, low, plain = (describe(loaded(bridge), **toe) for _ in range(4))
    HotSpot.objects.create(detail=spot, thickness=20, stress_1=15, stress_2=15, nominal_stress=10)
    MethodSettings.objects.create(detail=throat, method="eurocode", weld_normal=2)
    low.crack_model.law = "low_ratio_mean"
    low.crack_model.save()
    measure(plain, (20, 1.0))
    outlook(plain)
    said = [" ".join(result(api, each)["warnings"]) for each in (spot, throat, low, plain)]
    assert ["nominal stress" in text for text in said] == [True, True, False, False]
    assert ["R ≥ 0.5" in text for text in said] == [False, False, True, False]
