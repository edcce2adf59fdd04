"""Expected values are closed forms on a curve of slope 3, or real assessments of a twin bridge."""

from datetime import date

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bridges.inspections.models import Finding, Inspection
from bridges.models import Repair
from fatigue.assessment.cases import BridgeCase, DetailCase
from fatigue.computed.models import TrainSpectrum
from fatigue.scenarios.bridge_effects import compare
from fatigue.scenarios.changes import AlteredTraffic, ScenarioChanges
from mechanics import dynamic_factors
from mechanics.dynamic_factors import Conditions
from tests.helpers.factories import make_bridge
from tests.helpers.scenario_samples import (
    FREIGHT,
    HEAVIER,
    OPENED,
    PASSENGER,
    RATIO,
    START,
    cubic,
    modelled,
    run,
    traffic,
    yearly,
)
from tests.helpers.wim_records import LORRIES, imported
from tests.monitoring import loggers
from traffic.models import Stock, TrafficHistory

pytestmark = pytest.mark.django_db
DAY = date(START, 1, 1)


def effect(detail, **changes):
    case = BridgeCase(detail.bridge)
    return compare(AlteredTraffic(case, ScenarioChanges(START, **changes), Stock()))


def real_end(detail):
    life = DetailCase.of(detail).life
    return life.year_reaching(life.damage, 1.0)


def per_train(detail, **fields):
    TrainSpectrum.objects.create(detail=detail, cycles=[[60.0, 5.0, 0.0]], **fields)
    return detail


@pytest.fixture(params=["model", "yearly", "per train", "measured"])
def any_source(request, line, api, work):
    traffic(line)
    detail = cubic(line)
    if request.param == "measured":
        loggers.gauge(detail)
        loggers.post(api, detail.bridge, loggers.csv({"G": loggers.stress(200)}))
        work()
        return detail
    return {"model": modelled, "per train": per_train, "yearly": lambda d: yearly(d, 100)}[
        request.param
    ](detail)


def test_every_source_of_cycles_follows_the_changes(any_source):
    for changes, ratio in (
        ({**HEAVIER, "keep": "trains"}, RATIO**3),
        ({**HEAVIER, "keep": "tonnage"}, RATIO**2),
        ({"axle_load_now": 22.5, "axle_load": 18, "keep": "trains"}, 0.8**3),
        ({"more_trains": 30}, 1.3),
        ({"stress_factor": 0.8}, 0.8**3),
        ({**HEAVIER, "more_trains": 30, "stress_factor": 0.9}, RATIO**2 * 1.3 * 0.9**3),
    ):
        row = effect(any_source, **changes)
        assert row.damage_ratio == pytest.approx(ratio, rel=1e-6), changes
        assert row.details[0]["rules"]
        if any_source.bridge.recordings.exists():  # seconds of recording prove no gain
            assert row.effect in (("suffers", "not_judged") if ratio > 1 else ("not_judged",))
            assert len(row.warnings) == 1
            assert "7 days" in str(row.warnings[0])
        else:
            assert row.effect in (("suffers", "lasts") if ratio > 1 else ("gains",))
            assert not row.warnings


def test_the_years_lost_have_a_closed_form_without_any_traffic_history(line):
    detail = yearly(cubic(line), life=100)

    @settings(max_examples=5)
    @given(st.floats(22.6, 40), st.floats(0, 200))
    def check(load, more):
        row = effect(detail, axle_load_now=22.5, axle_load=load, keep="trains", more_trains=more)
        left = 50 / ((load / 22.5) ** 3 * (1 + more / 100))
        assert row.life_ends_today == pytest.approx(OPENED + 100, abs=1e-6)
        assert row.life_ends == pytest.approx(START + left, abs=1e-6)
        assert row.years_lost == pytest.approx(50 - left, abs=1e-6)
        assert row.class_years["inspect_yearly"] < row.class_years_today["inspect_yearly"]

    check()


def test_it_agrees_with_really_making_the_changes_on_two_tracks(line):
    TrafficHistory.objects.create(line=line, tracks=2)
    period = traffic(line)
    detail = modelled(cubic(line), section_modulus=0.036)
    new = {"new_train": "en1991:train-11", "new_trains_per_day": 6}
    row = effect(detail, more_trains=50, speed_limit=60, stress_factor=0.9, **new)

    period.end = date(START - 1, 12, 31)
    period.save()
    traffic(line, amount=30, speed=60, start=DAY)
    traffic(line, "en1991:train-11", 6, speed=60, start=DAY)
    Repair.objects.create(member=detail.member, kind="strengthening", date=DAY, stress_factor=0.9)
    assert START < row.life_ends < row.life_ends_today
    assert row.life_ends == pytest.approx(real_end(detail), abs=1e-6)


def test_passenger_trains_and_those_at_the_new_load_stay_as_they_are(line):
    traffic(line, PASSENGER)
    traffic(line, "en1991:train-11")
    row = effect(modelled(cubic(line)), **HEAVIER)
    assert (row.effect, row.damage_ratio) == ("unaffected", 1)
    assert "25.0 t, not 22.5 t" in str(row.traffic_warnings[0])


def test_no_axle_load_is_vouched_for_that_the_trains_never_reach(line, work):
    traffic(line)
    yearly(cubic(line), 9000)
    sought = {"solve_for": "axle_load", "lasts_until": START + 30}
    comparison = run(work, line=line, axle_load_now=30, **sought)
    assert comparison.answer["value"] is None
    assert "22.5 t, not 30 t" in str(comparison.bridges.get().warnings[0])


def test_a_mixed_spectrum_takes_the_worst_train_and_gains_nothing_unproven(line):
    traffic(line)
    traffic(line, PASSENGER)
    detail = yearly(cubic(line), 100)
    assert effect(detail, **HEAVIER).damage_ratio == pytest.approx(RATIO**2)
    lighter = effect(detail, axle_load_now=22.5, axle_load=20)
    assert (lighter.effect, lighter.damage_ratio) == ("not_judged", 1)


@pytest.mark.parametrize("give", [per_train, lambda detail: yearly(detail, 100)])
def test_a_speed_limit_reaches_a_given_spectrum_only_through_a_model(line, give):
    traffic(line)
    detail = give(cubic(line))
    row = effect(detail, speed_limit=40)
    assert row.effect == "not_judged"
    assert "speed limit is left out" in str(row.warnings[0])
    assert effect(detail, speed_limit=90).effect == "unaffected"

    factor = dynamic_factors.get("en1991:annex-d")
    ratio = factor(Conditions(10, 40)) / factor(Conditions(10, 80))
    assert effect(modelled(detail), speed_limit=40).damage_ratio == pytest.approx(ratio**3)


def test_a_dynamic_factor_that_ignores_speed_cannot_judge_a_limit(line):
    traffic(line)
    detail = modelled(cubic(line), dynamic_factor="none")
    assert effect(detail, speed_limit=40).effect == "not_judged"


def test_a_new_train_needs_a_model_or_its_own_spectrum(line):
    traffic(line, PASSENGER)
    new = {"new_train": FREIGHT, "new_trains_per_day": 10}
    for detail in (yearly(cubic(line), 100), per_train(cubic(line))):
        row = effect(detail, **new)
        assert row.effect == "not_judged"
        assert "left out" in str(row.warnings[0])
    assert effect(per_train(detail, train=FREIGHT), **new).damage_ratio == pytest.approx(1.5)

    twin = modelled(cubic(line))
    traffic(twin.bridge, amount=10)
    life = DetailCase.of(twin).life
    a_year = np.diff(life.damage)[-1]
    row = effect(modelled(yearly(cubic(line), 100)), **new)
    assert row.damage_ratio == pytest.approx(1 + a_year / 0.01)


def test_a_new_train_beyond_the_dynamic_factor_is_doubted(line):
    traffic(line)
    detail, new = modelled(cubic(line)), {"new_train": "hslm:A1", "new_trains_per_day": 2}
    assert "resonance" in str(effect(detail, new_train_speed=300, **new).warnings[0])
    assert not effect(detail, new_train_speed=300, speed_limit=160, **new).warnings


def test_a_weighed_fleet_follows_the_axle_load(api, work, line):
    data_set = imported(api, work, LORRIES, line=line.pk, mode="road")
    traffic(line, f"wim:{data_set['id']}", 2000)
    bridge = make_bridge(line=line, carries="road")
    modelled(cubic(bridge=bridge), dynamic_factor="none", section_modulus=0.005)
    row = run(work, line=line, axle_load_now=10, axle_load=11.5, keep="trains").bridges.get()
    assert row.damage_ratio == pytest.approx(1.15**3)
    assert not row.warnings


def test_what_cannot_be_judged_is_never_unaffected(line, work):
    traffic(line)
    make_bridge(line=line, code="empty")
    cubic(bridge=make_bridge(line=line, code="no stress"))
    yearly(cubic(bridge=make_bridge(line=line, code="no future")), 900, end=date(START - 1, 1, 1))
    yearly(cubic(bridge=make_bridge(line=line, code="no past")), 9000, start=date(START - 4, 1, 1))
    modelled(cubic(bridge=make_bridge(line=line, code="faulty")), span=None)
    yearly(cubic(bridge=(mixed := make_bridge(line=line, code="in part"))), 9000)
    cubic(bridge=mixed)
    cracked = yearly(cubic(bridge=make_bridge(line=line, code="cracked")), 9000)
    visit = Inspection.objects.create(bridge=cracked.bridge, date=date(2020, 1, 1), method="visual")
    Finding.objects.create(inspection=visit, detail=cracked, kind="crack", length=10)
    for code, carries, makeup in (("road", "road", "mix:flm4-long"), ("local", "rail", PASSENGER)):
        traffic(own := make_bridge(line=line, code=code, carries=carries), makeup)
        yearly(cubic(bridge=own), 9000)

    rows = {row.bridge.code: row for row in run(work, line=line, **HEAVIER).bridges.all()}
    assert len(rows) == 9
    assert {
        code for code, row in rows.items() if row.effect != "not_judged" or not row.warnings
    } == set()
    assert rows["cracked"].inspection_class == "inspect_yearly"


def test_a_bridge_with_its_own_traffic_has_that_changed(line):
    traffic(line, PASSENGER)
    detail = modelled(cubic(line))
    traffic(detail.bridge)
    row = effect(detail, **HEAVIER)
    assert row.damage_ratio == pytest.approx(RATIO**2)
    assert "own traffic" in str(row.traffic_warnings[0])


def test_strengthening_keeps_to_its_members_and_ends_with_their_replacement(line):
    chosen = yearly(cubic(line), 100)
    other = yearly(cubic(bridge=chosen.bridge), 100)
    Repair.objects.create(member=chosen.member, kind="replacement", date=date(START + 10, 1, 1))
    row = effect(chosen, stress_factor=0.5, member_name=chosen.member.name.upper())
    by_id = {each["detail"]: each for each in row.details}
    assert (by_id[chosen.pk]["effect"], by_id[other.pk]["effect"]) == ("gains", "unaffected")
    assert by_id[chosen.pk]["life_ends"] == pytest.approx(START + 110)


def test_stress_that_is_lifted_over_the_cut_off_counts(line):
    detail = cubic(line)
    detail.below_knee = "code"
    detail.save()
    detail.spectra.create(name="Just under 28.7 MPa", bins=[{"range": 28.0, "cycles": 1e7}])
    row = effect(detail, **HEAVIER)
    assert (row.effect, row.life_ends_today, row.damage_ratio) == ("suffers", None, None)
    assert row.years_lost > 150


@pytest.mark.parametrize(
    ("unknown", "exact", "step"),
    [
        ({"solve_for": "axle_load", "axle_load_now": 22.5}, 22.5 * (50 / 30) ** 0.5, 0.1),
        ({"solve_for": "tonnage"}, 100 * 50 / 30, 1),
    ],
)
def test_solving_backwards_gives_the_closed_form_and_holds_forwards(
    line, work, unknown, exact, step
):
    traffic(line)
    weak, spent, strong, ample = (yearly(cubic(line), life) for life in (100, 40, 120, 9000))
    yearly(cubic(bridge=weak.bridge), 110)
    blank = cubic(line)
    comparison = run(work, line=line, lasts_until=START + 30, **unknown)
    value = comparison.answer["value"]
    assert exact - step < value <= exact
    assert comparison.answer["checked"]
    assert [(row.bridge, row.reach) for row in comparison.bridges.all()] == [
        (spent.bridge, "never"),
        (weak.bridge, "governs"),
        (strong.bridge, "limited"),
        (blank.bridge, "unknown"),
        (ample.bridge, "beyond"),
    ]
    # EN 1991-2, annex D: train 5 weighs 21 600 kN.
    tonnes = 20 * 365 * 2160 * (value / 100 if step == 1 else 1)
    assert comparison.answer["gross_tonnes_per_year"] == pytest.approx(tonnes)

    def end(tried):
        if step == 1:
            return effect(weak, more_trains=tried - 100).life_ends
        return effect(weak, axle_load_now=22.5, axle_load=tried).life_ends

    assert end(value + step) < START + 30 <= end(value)


def test_no_limit_is_given_where_nothing_can_be_judged(line, work):
    yearly(cubic(line), 9000, end=date(START + 5, 1, 1))
    answer = run(work, line=line, solve_for="tonnage", lasts_until=START + 30).answer
    assert (answer["value"], answer["checked"]) == (None, False)


def test_a_load_that_reaches_the_ultimate_strength_bounds_the_limit(line, work):
    traffic(line)
    detail = cubic(line, mean_stress="goodman", ultimate_strength=400)
    detail.spectra.create(name="High mean", bins=[{"range": 10.0, "cycles": 0.01, "mean": 300}])
    sought = {"solve_for": "axle_load", "lasts_until": START + 30}
    answer = run(work, line=line, axle_load_now=22.5, **sought).answer
    assert (answer["value"], answer["checked"]) == (29.9, True)  # under 22.5 × 400/300
    beyond = effect(detail, axle_load_now=22.5, axle_load=31)
    assert (beyond.effect, "ultimate strength" in str(beyond.warnings[0])) == ("not_judged", True)
