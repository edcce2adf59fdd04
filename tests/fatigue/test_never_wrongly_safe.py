"""Missing or failed data must not read as safe. Category 71 lasts 2 million cycles of 71 MPa."""

from datetime import UTC, date, datetime

import numpy as np
import pytest
from django.utils import timezone

from fatigue.assessment.cases import DetailCase
from fatigue.assessment.detail_assessment import assess_detail
from fatigue.computed.models import TrainSpectrum
from fatigue.methods import governing
from fatigue.methods.models import MethodSettings
from fatigue.models import GivenSpectrum
from fatigue.presentation import display
from fatigue.scenarios import outlooks
from mechanics.timeline import decimal_year
from tests.helpers.factories import make_bridge, make_detail
from tests.helpers.inspection_samples import find, repair
from tests.helpers.method_samples import NOW, loaded_detail, modelled_detail
from tests.monitoring.loggers import csv, gauge, post
from traffic.models import Period, TrafficHistory

PASSENGER, FREIGHT = "en1991:train-1", "en1991:train-5"  # 663 and 2160 t
BUSY, QUIET = np.tile([0.0, 100.0], 180), np.tile([0.0, 0.1], 180)
DAY = 86400

pytestmark = pytest.mark.django_db


@pytest.fixture
def report(api, work):
    def fetch(bridge):
        work(may_fail=True)
        return api.get(f"/api/v1/bridges/{bridge.pk}/report/").json()

    return fetch


def run(bridge, *periods, **rules):
    history = TrafficHistory.objects.create(bridge=bridge, **rules)
    for fields in periods:
        usual = {"makeup": FREIGHT, "unit": "trains_per_day", "amount": 10}
        Period.objects.create(traffic_history=history, **usual | fields)


def closed_in_march_2024(bridge):
    closed = {"makeup": "", "unit": "closed", "amount": None}
    run(
        bridge,
        {"end": date(2024, 2, 29)},
        {"start": date(2024, 3, 1), "end": date(2024, 3, 31), **closed},
        {"start": date(2024, 4, 1)},
    )


def spectrum(detail, train="", stress=30, **fields):
    fields = {"measure": "range", "cycles": [[stress, 1, 0]], **fields}
    TrainSpectrum.objects.create(detail=detail, train=train, **fields)


def assessed(detail):
    return assess_detail(DetailCase.of(detail, NOW))


def test_a_recording_in_a_closure_says_nothing_of_the_years_with_traffic(api, detail, report):
    closed_in_march_2024(detail.bridge)
    gauge(detail)
    post(api, detail.bridge, csv({"G": QUIET}))
    (row,) = report(detail.bridge)["details"]
    assert row["inspection_class"] == "not_assessed"
    assert any("closed" in warning for warning in row["warnings"])


def test_a_recording_in_a_closure_does_not_dilute_one_of_traffic(api, detail, report):
    closed_in_march_2024(detail.bridge)
    gauge(detail)
    post(api, detail.bridge, csv({"G": BUSY}, start=400 * DAY))
    before = report(detail.bridge)["damage"]
    post(api, detail.bridge, csv({"G": np.tile(QUIET, 9)}))
    assert report(detail.bridge)["damage"] == pytest.approx(before, rel=1e-2)


def test_trains_with_unknown_cycles_leave_their_share_uncovered(detail):
    run(detail.bridge, {}, {"makeup": PASSENGER})
    spectrum(detail, PASSENGER)
    found = assessed(detail)
    assert (found.inspection_class, found.results["forecast_complete"]) == ("not_assessed", False)
    assert found.results["uncovered_years"] == pytest.approx(50 * 2160 / (2160 + 663))
    assert found.damage == pytest.approx(50 * 3650 / detail.sn_curve.endurance(30.0))


def test_a_life_that_ends_after_an_unknown_train_arrives_is_a_bound(detail):
    run(detail.bridge, {"makeup": PASSENGER}, {"start": date(2022, 1, 1)})
    spectrum(detail, PASSENGER, 100)
    found = assessed(detail)
    assert found.remaining_life_years == pytest.approx(2e6 * 0.71**3 / 3650 - 50)
    assert not found.results["forecast_complete"]
    assert display.life(found, 2220).endswith("or sooner")


def test_a_life_that_ends_before_the_loading_does_is_known(detail):
    bins = [{"range": 71, "cycles": 2e6 / 60}]
    GivenSpectrum.objects.create(detail=detail, name="S", bins=bins, end=date(2050, 12, 31))
    found = assessed(detail)
    assert (found.results["forecast_complete"], found.warnings) == (True, [])


def test_trains_with_unknown_shear_are_named_and_uncovered(detail):
    run(detail.bridge, {}, {"makeup": PASSENGER})
    MethodSettings.objects.create(detail=detail, method="eurocode")
    spectrum(detail)
    spectrum(detail, PASSENGER, 50, component="shear")
    found = assessed(detail)
    assert found.inspection_class == "not_assessed"
    assert any("Shear: There is neither a spectrum" in str(warning) for warning in found.warnings)


def test_shear_that_no_traffic_gives_is_not_negligible():
    detail = loaded_detail(40)
    MethodSettings.objects.create(detail=detail, method="eurocode")
    spectrum(detail, stress=150, component="shear")
    assert assessed(detail).inspection_class == "not_assessed"


@pytest.mark.parametrize("yearly", [False, True])
def test_the_classical_method_says_where_it_leaves_shear_out(yearly):
    fields = {"ultimate_strength": 400, "curve": "en1993:160"}
    detail = loaded_detail(40, **fields) if yearly else make_detail(**fields)
    run(detail.bridge, {})
    MethodSettings.objects.create(detail=detail, method="classical")
    spectrum(detail, stress=150, component="shear")
    spectrum(detail, component="von_mises" if yearly else "direct")
    assert any("left out" in str(warning) for warning in assessed(detail).warnings)


def test_a_fault_in_a_side_check_leaves_a_severe_class_standing(monkeypatch):
    def fail(case):
        raise ValueError("no load path")

    monkeypatch.setattr(governing, "contribution", fail)
    assert assessed(loaded_detail(200)).inspection_class == "inspect_yearly"
    mild = assessed(loaded_detail(30))
    assert mild.inspection_class == "not_assessed"
    assert outlooks.CODES[outlooks.State.SAFE] not in outlooks._of_detail(mild, 2020.0)


def test_a_bridge_is_not_safe_once_its_worst_detail_cannot_be_computed(bridge, report):
    loaded_detail(30, bridge=bridge)
    worst = loaded_detail(
        200, mean=100, bridge=bridge, mean_stress="goodman", ultimate_strength=400
    )
    assert report(bridge)["inspection_class"] == "inspect_yearly"
    worst.dead_load_stress = 300
    worst.save()
    found = report(bridge)
    assert (found["inspection_class"], found["forecast_complete"]) == ("not_assessed", False)


def test_a_bridge_is_not_safe_once_its_worst_details_recordings_fail(api, bridge, report):
    loaded_detail(30, bridge=bridge)
    sensor = gauge(make_detail(bridge))
    post(api, bridge, csv({"G (MPa)": BUSY}))
    assert report(bridge)["inspection_class"] == "inspect_yearly"
    sensor.unit = "microstrain"
    sensor.save()
    assert report(bridge)["inspection_class"] == "not_assessed"


@pytest.mark.parametrize(("zero", "warned"), [(0, True), (-300, False)])
def test_a_gauge_that_is_not_zeroed_is_named_where_means_count(api, report, zero, warned):
    detail = make_detail(mean_stress="en1993")
    gauge(detail, zero=zero)
    post(api, detail.bridge, csv({"G": np.concatenate([np.tile(QUIET, 3), BUSY]) - 300}))
    (row,) = report(detail.bridge)["details"]
    assert any("zero reading" in warning for warning in row["warnings"]) == warned


@pytest.mark.parametrize(("mean", "warned"), [(0, True), (50, False)])
def test_a_spectrum_without_means_is_named_where_means_count(mean, warned):
    warnings = assessed(loaded_detail(mean=mean, mean_stress="en1993")).warnings
    assert any("mean of zero" in str(warning) for warning in warnings) == warned


def test_a_dead_load_that_lost_section_would_raise_is_named():
    detail = loaded_detail(mean=50, mean_stress="en1993", dead_load_stress=80)
    find(detail, date(2010, 1, 1), "section_loss", section_loss=20)
    assert any("dead-load stress" in str(warning) for warning in assessed(detail).warnings)


@pytest.mark.parametrize(("share", "warned"), [(0.1, True), (0.9, False)])
def test_gauges_that_far_exceed_the_stated_loading_are_named(api, report, share, warned):
    """BUSY is a cycle of 100 MPa every 20 s, of which the spectrum has only a share."""
    detail = loaded_detail(100, share * 365 * DAY / 20)
    gauge(detail)
    post(api, detail.bridge, csv({"G": BUSY}))
    (row,) = report(detail.bridge)["details"]
    assert any("The gauges show" in warning for warning in row["warnings"]) == warned
    measured, assumed = DetailCase.of(detail).life.measured_and_assumed(0)
    assert measured == pytest.approx(365 * DAY / 20 / (2e6 * 0.71**3), rel=1e-2)
    assert assumed == pytest.approx(share * measured, rel=1e-2)


@pytest.mark.parametrize(("after", "warned"), [(1.0, True), (0.6, False)])
def test_a_strengthening_that_the_gauges_do_not_bear_out_is_named(api, report, after, warned):
    detail = make_detail()
    gauge(detail)
    repair(detail, date(2024, 6, 1), "strengthening", stress_factor=0.6)
    post(api, detail.bridge, csv({"G": np.tile(BUSY, 9)}))
    post(api, detail.bridge, csv({"G": after * BUSY}, start=200 * DAY))
    (row,) = report(detail.bridge)["details"]
    assert any("The gauges show" in warning for warning in row["warnings"]) == warned


@pytest.mark.parametrize("month", [1, 12])
def test_growth_holds_where_the_history_ends_before_the_recording(api, report, monkeypatch, month):
    monkeypatch.setattr(timezone, "now", lambda: datetime(2027, month, 1, tzinfo=UTC))
    lives = []
    for growth in (0, 5):
        detail = make_detail(make_bridge(traffic_growth=growth))
        run(detail.bridge, {"end": date(2010, 12, 31)}, fill_to_today=False)
        gauge(detail)
        post(api, detail.bridge, csv({"G": np.concatenate([np.tile(QUIET, 9), BUSY[:11]])}))
        lives.append(report(detail.bridge)["remaining_life_years"])
    assert lives[1] == pytest.approx((np.sqrt(1 + 0.1 * lives[0]) - 1) / 0.05, rel=1e-3)


@pytest.mark.parametrize("month", [1, 7, 12])
def test_a_yearly_spectrum_grows_from_today_with_the_history(month):
    detail, now = loaded_detail(71), datetime(2020, month, 1, tzinfo=UTC)
    run(detail.bridge, {}, growth=5)
    life = DetailCase.of(detail, now).life
    # 0.005 a year since 1970, times 1 + 0.05 t from now: the rest lasts t + 0.025 t² = 200 - age.
    rest = 200 - (decimal_year(now) - 1970)
    assert life.remaining_years == pytest.approx((np.sqrt(1 + 0.1 * rest) - 1) / 0.05, rel=2e-4)


def test_default_lengths_are_marked_unconfirmed():
    detail = modelled_detail(
        structure="continuous", spans=[10, 10], position=4, dynamic_factor="en1991:phi2"
    )
    MethodSettings.objects.create(detail=detail, method="eurocode")
    marks = " ".join(assessed(detail).results["unconfirmed"])
    assert "determinant length" in marks
    assert "critical length" in marks
