import math
from functools import partial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mechanics import curves, rainflow
from mechanics.steel import aashto, arema, classical, equivalent, eurocode, hot_spot, irregularity
from mechanics.steel.damage_equivalence import railway_lambdas

EN36, EN71 = curves.get("en1993:36"), curves.get("en1993:71")
spectra = st.lists(st.tuples(st.floats(1, 300), st.floats(1, 1e8)), min_size=1, max_size=8).map(
    lambda rows: np.array(rows).T
)


def applies(exemption):
    return exemption.value <= exemption.limit


def test_classical_factors_match_afonso_eqs_6_10_and_6_11():
    estimate = classical.Estimate(392, stressed_area=1587.5)
    assert estimate.surface_factor == pytest.approx(0.792, abs=1e-3)
    assert estimate.size_factor == pytest.approx(0.73, abs=5e-3)


def test_classical_curve_matches_afonso_table_6_2():
    curve = classical.curve(352.8, 98.8, 0.872)
    assert curve.endurance(2 * 92.364) == pytest.approx(1.443e6, rel=2e-3)
    # Afonso rounds 1/m to 0.184, which moves his knee from 73.45 to 73.76.
    beyond_knee = curve.scaled(73.76 / 73.45).endurance(2 * np.array([60.372, 72.941]))
    assert beyond_knee == pytest.approx([2.212e7, 5.429e6], rel=2e-3)
    assert curve.cutoff_range / 2 == pytest.approx(48.95, rel=5e-3)
    assert curve.mean_ratio == 1 / 0.872


@given(spectra)
def test_equivalent_ranges_do_the_damage_of_the_spectrum(spectrum):
    damage = EN71.damage(*spectrum)
    stress_range, cycles = equivalent.equivalent_range(EN71, *spectrum)
    assert EN71.damage(stress_range, cycles) == pytest.approx(damage)
    assert (equivalent.range_at_two_million(EN71, damage) / 71) ** 3 == pytest.approx(damage)


@given(spectra)
def test_few_cycles_never_exempts_a_detail_that_would_fail(spectrum):
    ranges, counts = spectrum
    rmc = equivalent.root_mean_cube(ranges, counts)
    exemption = eurocode.few_cycles(counts.sum(), rmc, 1.15, EN36)
    straight = EN36.below_knee("same").damage(1.15 * ranges, counts)
    assert exemption.value / exemption.limit == pytest.approx(straight)


def test_afonsos_stringer_is_not_exempt():
    """Section 6.2.2: 152.6 MPa on category 160."""
    curve = curves.get("en1993:160")
    assert not applies(eurocode.small_ranges(152.6, 1, curve))
    assert not applies(eurocode.below_fatigue_limit(152.6, 1, curve))
    assert applies(eurocode.below_fatigue_limit(100, 1.15, curve))
    assert not applies(eurocode.small_ranges(25, 1, EN36.scaled(0.8)))


def test_size_factors_only_ever_reduce():
    assert eurocode.size_factor(10) == eurocode.bolt_size_factor(24) == 1
    assert eurocode.size_factor(800) == eurocode.bolt_size_factor(480) == pytest.approx(0.5)


def test_lambdas_match_the_tables_of_en1993_2():
    factors = railway_lambdas(20, 10e6, 50, one_track_share=0.7)
    found = (factors.span, factors.volume, factors.life, factors.tracks)
    assert found == pytest.approx((0.67, 0.83, 0.87, 0.77), abs=5e-3)
    assert railway_lambdas(5, heavy=True).product == pytest.approx(1.07)
    assert railway_lambdas(1).product == 1.4


@pytest.mark.parametrize(
    ("category", "cycles", "critical", "expected"),
    [("B", 2e6, False, 124.2), ("riveted", 3e6, False, 41.4), ("E", 3e6, True, 15.9)],
)
def test_arema_allowables_match_afonso_tables_4_7_and_4_8(category, cycles, critical, expected):
    found = arema.allowable_range(category, cycles, fracture_critical=critical)
    assert found == pytest.approx(expected, abs=0.1)


def test_light_traffic_exempts_only_category_d_and_better():
    assert arema.may_be_exempt("D")
    assert not arema.may_be_exempt("E")


def test_noise_does_not_dilute_the_effective_range():
    ranges, counts = equivalent.significant_cycles(np.array([80.0, 0.5]), np.array([1e3, 1e7]))
    assert arema.effective_range(ranges, counts, alpha=0.85) == pytest.approx(68)


@pytest.mark.parametrize("growth", [-0.01, 0, 0.03])
def test_aashto_used_cycles_are_the_sum_over_the_years(growth):
    daily = 400 * (1 + growth) ** np.arange(41)
    assert aashto.used_cycles(400, daily[-1], 40, 2) == pytest.approx(2 * 365 * daily.sum())


@pytest.mark.parametrize(
    ("growth", "most"), [(0, None), (0.02, None), (-0.01, 9e5), (0.02, 1.02**9)]
)
def test_aashto_remaining_life_is_the_sum_over_the_years(growth, most):
    yearly = np.minimum((1 + growth) ** np.arange(1, 31), most or math.inf)
    assert aashto.remaining_years(yearly.sum(), 1, growth, most) == pytest.approx(30)


def test_aashto_life_can_be_spent_or_endless():
    assert aashto.remaining_years(-5, 100) == 0
    assert aashto.remaining_years(1e9, 100, -0.05) == math.inf


def test_irregularity_from_cycles_matches_a_count_on_the_signal():
    time = np.linspace(0, 200 * np.pi, 50_001)
    signal = np.sin(time) + 0.8 * np.sin(3.7 * time)
    peaks = np.sum((signal[1:-1] > signal[:-2]) & (signal[1:-1] > signal[2:]))
    crossings = np.sum((signal[:-1] < 0) & (signal[1:] >= 0))
    found = irregularity.estimate(rainflow.count(signal))
    assert found == pytest.approx(crossings / peaks, abs=0.01)
    assert irregularity.miner_limit(0.8) == pytest.approx(0.6)


@pytest.mark.parametrize("rule", hot_spot.RULES.values(), ids=hot_spot.RULES)
def test_iiw_weights_are_those_of_the_polynomial_through_the_points(rule):
    assert hot_spot.weights_at(rule.distances(20)) == pytest.approx(rule.weights, abs=4e-3)


@pytest.mark.parametrize(
    ("stresses", "reference", "reference_category", "expected"),
    [
        ((93.89, 79.97, 72.27), (102.08, 86.16, 77.99), 50, 55.14),
        ((126.63, 109.01, 99.84), (137.03, 118.14, 108.17), 71, 76.64),
        ((152.74, 134.9, 124.66), (166.02, 145.25, 134.08), 90, 99.20),
    ],
)
def test_categories_match_viana_table_4(stresses, reference, reference_category, expected):
    extrapolate = partial(hot_spot.extrapolate, weights=hot_spot.RULES["b_fine"].weights)
    found = hot_spot.category(reference_category, extrapolate(reference), extrapolate(stresses))
    assert found == pytest.approx(expected, abs=0.01)


def test_gusset_categories_match_viana_table_2():
    assert [hot_spot.gusset_category(r, 700) for r in (50, 100, 150, 200)] == [50, 50, 71, 90]
