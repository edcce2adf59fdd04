from datetime import date

import numpy as np
import pytest
from django.urls import reverse
from django.utils import timezone
from scipy import stats

from bridges.models import Detail, Repair
from core.notices import sentences
from fatigue.assessment.cases import DetailCase
from fatigue.computed.models import StressModel
from fatigue.concrete.models import ConcreteDesign, ConcreteSection, Corrosion
from fatigue.models import DetailAssessment, GivenSpectrum
from mechanics.timeline import decimal_year
from monitoring.models import Sensor
from monitoring.upload.intake import add_recording
from tests.helpers.factories import make_bridge, make_detail, make_user
from tests.helpers.inspection_samples import find

TEE = {
    **{"height": 1500, "web_width": 300, "flange_width": 2000, "flange_depth": 200},
    **{"bar_area": 9817.5, "bar_depth": 1400, "concrete_strength": 25, "dead_moment": 1000},
}
PER_MOMENT = 0.07787  # the reference case "cracked-section"
GROSS_MODULUS = 0.16250  # m³: centroid 470.25 mm down, I = 0.16733 m⁴
PRESTRESSED = {
    **{"steel": "tendon", "height": 1000, "web_width": 400, "concrete_strength": 45},
    **{"tendon_area": 1500, "tendon_depth": 800, "prestress": 1600, "dead_moment": 400},
}


@pytest.fixture
def bar(line):
    bridge = make_bridge(line=line, carries="road", passages_per_day=1000)
    return make_detail(bridge, curve="en1992:bar", yield_strength=500)


def give(detail, stress=80, yearly=1e5, **fields):
    bins = [{"range": stress, "cycles": yearly, "mean": stress / 2}]
    GivenSpectrum.objects.create(detail=detail, name="Given", bins=bins, **fields)


def get(api, detail, route="concrete", **query):
    return api.get(f"/api/v1/details/{detail.pk}/{route}/", query).json()


def checks(api, detail):
    return {check["key"]: check for check in get(api, detail)["checks"]}


def warnings(detail):
    current = DetailAssessment.objects.filter(assessment__current_for__isnull=False)
    return sentences(current.get(detail=detail).warnings)


def age():
    return decimal_year(timezone.now()) - 1970


def record(detail, folder, peaks, **fields):
    """Today's triggered recording of one passage for each of `peaks`, in µm/m."""
    sensor = Sensor.objects.create(bridge=detail.bridge, channel="W", unit="microstrain")
    ConcreteSection.objects.create(detail=detail, sensor=sensor, **TEE, **fields)
    strain = np.append(np.outer(peaks, [0, 0.5, 1, 0.5]), 0)
    path = folder / "strain.csv"
    np.savetxt(
        path,
        np.c_[np.arange(len(strain)) / 10, strain],
        "%.4f",
        ",",
        header="Time (s),W (um/m)",
        comments="",
    )
    add_recording(detail.bridge, path, passages=len(peaks), start=timezone.now().isoformat())


def test_measured_strain_becomes_bar_stress(bar, tmp_path):
    record(bar, tmp_path, [100] * 5)
    case = DetailCase.of(bar)
    moment = 25_000e3 * GROSS_MODULUS * 100e-6
    assert case.measured.pieces[0].cycles.max_range == pytest.approx(PER_MOMENT * moment, rel=1e-3)
    assert case.detail.dead_load_stress == pytest.approx(77.87)


def test_computed_moment_takes_the_cracked_section(bar, api):
    model = StressModel.objects.create(detail=bar, span=15, section_modulus=1)
    made = api.post("/api/v1/concrete-sections/", {"detail": bar.pk, "face": "top", **TEE})
    model.refresh_from_db()
    assert made.status_code == 201
    assert (1e-3 / model.section_modulus, model.fibre) == (pytest.approx(PER_MOMENT, 1e-4), "top")
    assert get(api, bar)["warnings"] == []
    StressModel.objects.update(section_modulus=0.1)
    assert "stress model does not follow" in get(api, bar)["warnings"][0]


def test_the_checks_take_a_loss_that_an_inspection_found(bar, api):
    ConcreteSection.objects.create(detail=bar, **TEE)
    ConcreteDesign.objects.create(detail=bar, live_moment_max=1700)
    find(bar, date(2020, 1, 1), "section_loss", section_loss=30)
    left = ConcreteSection(**{**TEE, "bar_area": 0.7 * TEE["bar_area"]})
    assert checks(api, bar)["nbr-range"]["value"] == pytest.approx(850 * left.stress_per_moment)


def test_code_checks_by_hand(bar, api):
    give(bar)
    ConcreteSection.objects.create(detail=bar, **TEE)
    ConcreteDesign.objects.create(
        **{"detail": bar, "grade": "CA-50", "live_moment_max": 1700, "truck_moment_max": 500},
        **{"stirrup_area": 2000, "dead_shear": 100, "live_shear_max": 300, "live_shear_min": -200},
    )
    found = {key: (c["value"], c["limit"]) for key, c in checks(api, bar).items()}
    face = 1850 * PER_MOMENT / 10 * 349.5 / (1400 - 349.5)  # the neutral axis is 349.5 mm down
    expected = {
        "nbr-range": (850 * PER_MOMENT, 175),
        "nbr-concrete": (face / (1.5 - 0.5 * 49.5 / 349.5), 0.45 * 25 / 1.4),
        "nbr-miner": (age() * 1e5 / (2e6 * (175 / 80) ** 9), 1),
        "en-miner": (age() * 1e5 / (1e6 * (162.5 / 1.15 / 80) ** 9), 1),
        "en-concrete": (face * 2360 / 1850, 0.5 * 12.75 + 0.45 * face * 1000 / 1850),
        "aashto": (750 * PER_MOMENT, 6.8948 * (24 - 20 * 77.87 / 500)),
        "eb3-stirrups": (1.65 * 460e3 / (2000 * 0.87 * 1.4), 274.6),
    }
    for key, pair in expected.items():
        assert found[key] == pytest.approx(pair, rel=2e-3), key
    assert found["eb3-range"] == pytest.approx((1700 * PER_MOMENT, 176.5), rel=0.02)
    assert found["eb3-yield"][1] == pytest.approx(5000 * 0.0980665)
    least, most = face * 1000 / 1850, face * (1000 + 80 / PER_MOMENT) / 1850
    cycles = 10 ** (14 * (1 - most / 12.75) / np.sqrt(1 - least / most))
    assert found["en-concrete-miner"][0] == pytest.approx(age() * 1e5 / cycles, rel=0.05)


def test_railway_bars_get_the_lambda_check(bridge, api):
    detail = make_detail(bridge, curve="en1992:bar")
    ConcreteSection.objects.create(detail=detail, mandrel_ratio=15, **TEE)
    ConcreteDesign.objects.create(detail=detail, live_moment_max=2000, influence_length=20)
    found = checks(api, detail)
    assert found["en-lambda"]["value"] == pytest.approx(0.65 * 2000 * PER_MOMENT, rel=1e-3)
    assert found["en-lambda"]["limit"] == pytest.approx(0.74 * 162.5 / 1.15)
    assert (found["nbr-range"]["limit"], found["nbr-range"]["passed"]) == (pytest.approx(95), False)


def test_tendon_that_decompresses_fails_the_uncracked_assumption(bar, api):
    ConcreteSection.objects.create(detail=bar, uncracked=True, tendon_radius=6.4, **PRESTRESSED)
    ConcreteDesign.objects.create(detail=bar, live_moment_max=500, truck_moment_max=200)
    found = checks(api, bar)
    assert found["uncracked"]["passed"] is False  # P·(e + h/6) is 747 kN·m
    assert (found["aashto"]["limit"], found["nbr-range"]["limit"]) == pytest.approx((96.5, 140))


def test_checks_without_their_data_are_not_passed(bar, api):
    give(bar, start=date(2000, 1, 1))
    ConcreteSection.objects.create(detail=bar, **TEE)
    assert {check["passed"] for check in checks(api, bar).values()} == {None}


def test_failed_checks_and_the_1965_flag_reach_the_assessment(bar, work):
    ConcreteSection.objects.create(detail=bar, **TEE)
    ConcreteDesign.objects.create(detail=bar, grade="CA-50", designed=1962, live_moment_max=2500)
    work()
    assert "EB-3/65 is not met" in warnings(bar)
    assert "before 1965" in warnings(bar)


def test_measured_loss_raises_the_damage_as_the_law_says(bar, api, work):
    give(bar, 50)
    sent = {"basis": "measured", "loss": 20, "measured_on": "2020-01-01", "start_age": 10}
    assert api.post("/api/v1/corrosion/", {"detail": bar.pk, **sent}).status_code == 201
    work()
    ages = (np.arange(10_000) + 0.5) / 10_000 * age()
    lost = (np.maximum(ages - 10, 0) + 0.62) ** 0.71 - 0.62**0.71
    area = 1 - 0.2 * lost / (40.62**0.71 - 0.62**0.71)
    expected = age() * np.mean(1e5 / (1e6 * (162.5 * area / 50) ** 9))
    assert DetailAssessment.objects.get().damage == pytest.approx(expected, rel=0.01)
    assert "Corrosion has taken" in warnings(bar)
    scenarios = get(api, bar, "reliability")["scenarios"]
    last = [scenario["betas"][120] for scenario in scenarios]
    assert [s["name"] for s in scenarios] == ["C0G0", "C1G0", "C1G1", "C1G3", "C1G5"]
    assert last == sorted(set(last), reverse=True)


@pytest.mark.parametrize(("place", "as_built", "now"), [("concrete", 1, 1.25), ("steel", 0.8, 1)])
def test_corrosion_counts_once_wherever_the_gauge_is(bar, tmp_path, place, as_built, now):
    record(bar, tmp_path, [100] * 5, gauge_place=place)
    Corrosion.objects.create(
        detail=bar, basis="measured", loss=20, measured_on=timezone.localdate()
    )
    case = DetailCase.of(bar)
    read = case.measured.pieces[0].cycles.max_range
    for corrosion, factor in ((False, as_built), (True, now)):
        cycles = case.ledger(corrosion=corrosion).cycles_between(case.now - 0.01, case.now)
        assert cycles.max_range == pytest.approx(factor * read, rel=0.02)


def test_a_new_member_corrodes_from_its_own_start(bar, api):
    exposure = {"cover": 30, "water_cement": 0.5, "temperature": 25, "humidity": 70}
    Corrosion.objects.create(detail=bar, surface_chloride=4.56, **exposure)
    assert get(api, bar)["corrosion"]["chloride_age"] == pytest.approx(6.5417, rel=1e-4)
    assert get(api, bar)["corrosion"]["area_lost"] > 0.1
    today = timezone.localdate()
    Repair.objects.create(member=bar.member, kind="replacement", date=date(today.year - 1, 1, 1))
    state = get(api, bar)["corrosion"]
    assert (state["area_lost"], state["start_year"]) == (0, today.year + 5)


def test_cutoff_study_gives_the_published_life(bar, api, site):
    """Junges (2017), table 20: amplitude 25.24 MPa, 2208.39 cycles a day."""
    Detail.objects.update(curve="junges:bar")
    give(bar, 2 * 25.24, 2208.39 * 365)
    rows = get(api, bar, "cutoff-study")["rows"]
    assert (rows[5]["life_years"], rows[-1]["life_years"]) == (pytest.approx(71482, rel=5e-3), None)
    doubled = get(api, bar, "cutoff-study", multiplier=2, one_slope=True, cycles="largest")
    expected = 2e6 * (79.0055 / 50.48) ** 5 / (1000 * 365)
    assert doubled["rows"][0]["life_years"] == pytest.approx(expected)
    page = reverse("detail-concrete", args=[bar.pk])
    assert "Cut-off study" in site.get(page).text
    assert "less than or equal to 10" in site.get(page, {"multiplier": 50}).text
    assert "multiplyer" in get(api, bar, "cutoff-study", multiplyer=2)["error"]["fields"]


def test_characteristic_moment_beside_the_design_value(bar, api, tmp_path):
    law = stats.lognorm(0.15, scale=150)
    record(
        bar, tmp_path, np.random.default_rng(1).permutation(law.ppf((np.arange(3000) + 0.5) / 3000))
    )
    ConcreteDesign.objects.create(detail=bar, live_moment_max=1000)
    found = get(api, bar, "characteristic-moment", threshold=1)
    expected = law.ppf(0.75 ** (1 / (50 * 365e3))) * 25_000e-3 * GROSS_MODULUS
    assert (found["moment"], found["ratio"]) == pytest.approx((expected, expected / 1000), rel=0.02)


@pytest.mark.parametrize(
    ("route", "fields", "faulty"),
    [
        ("concrete-sections", {**TEE, "height": 1.5}, "height"),
        ("concrete-sections", {**TEE, "bar_depth": 1500}, "bar_depth"),
        ("concrete-sections", {**TEE, "bar_depth": None}, "bar_depth"),
        ("concrete-sections", {**TEE, "flange_width": 200}, "flange_width"),
        ("concrete-sections", {**TEE, "steel": "tendon"}, "tendon_area"),
        ("concrete-sections", {**TEE, "uncracked": True}, "uncracked"),
        ("concrete-sections", {**TEE, "bar_area": 98}, "dead load alone"),
        ("corrosion", {"cover": 30, "water_cement": 0.5, "temperature": 20}, "humidity"),
        ("corrosion", {"basis": "measured", "loss": 5, "measured_on": "1960-01-01"}, "measured_on"),
    ],
)
def test_bad_input_is_refused_and_nothing_is_kept(bar, api, route, fields, faulty):
    response = api.post(f"/api/v1/{route}/", {"detail": bar.pk, **fields})
    assert faulty in response.json()["error"]["message"]
    assert api.get(f"/api/v1/{route}/").json()["count"] == 0


@pytest.mark.parametrize("name", ["concrete-section", "concrete-design", "corrosion"])
def test_an_empty_form_shows_its_errors(bar, site, name):
    assert "required" in site.post(reverse(name, args=[bar.pk]), {}).text


def test_other_lines_and_other_bridges_sensors_are_out_of_reach(bar, api, api_for):
    sensor = Sensor.objects.create(bridge=make_bridge(), channel="W", unit="microstrain")
    sent = {"detail": bar.pk, "sensor": sensor.pk, **TEE}
    assert "sensor" in api.post("/api/v1/concrete-sections/", sent).json()["error"]["fields"]
    assert get(api_for(make_user(lines=[])), bar)["error"]["code"] == "not_found"


def test_bars_from_before_1965_ask_for_their_grade(api):
    old = make_detail(make_bridge(opened=date(1960, 1, 1)), curve="en1992:bar")
    ConcreteSection.objects.create(detail=old, **TEE)
    assert "Give the grade" in get(api, old)["warnings"][0]
    ConcreteDesign.objects.create(detail=old, grade="CA-24")
    assert get(api, old)["warnings"] == []
