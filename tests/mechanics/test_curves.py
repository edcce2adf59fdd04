import math
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mechanics import curves

any_curve = st.sampled_from(curves.catalogue())
EN71 = curves.get("en1993:71")


@pytest.mark.parametrize(
    ("category", "limit", "cutoff"), [(160, 117, 64), (112, 83, 45), (71, 52, 29), (36, 26, 14)]
)
def test_eurocode_limits_match_afonso_table_4_4(category, limit, cutoff):
    curve = curves.get(f"en1993:{category}")
    assert curve.fatigue_limit == pytest.approx(limit, abs=1)
    assert curve.cutoff_range == pytest.approx(cutoff, abs=1)


def test_the_cutoff_range_itself_does_damage_and_nothing_below_it():
    assert EN71.endurance(EN71.cutoff_range) == pytest.approx(1e8)
    assert EN71.endurance(EN71.cutoff_range * 0.999) == EN71.endurance(0) == math.inf
    assert EN71.damage([], []) == 0


@pytest.mark.parametrize(
    ("name", "k2"),
    {"B": 1.01e15, "C": 4.23e13, "D": 1.52e12, "E": 1.04e12, "F": 0.63e12, "F2": 0.43e12,
     "G": 0.25e12, "W": 0.16e12, "S": 2.08e22}.items(),
)  # fmt: skip
def test_bs5400_design_lines_match_the_constants_of_bs7608(name, k2):
    curve = curves.get(f"bs5400:{name}")
    assert curve.endurance(150) * 150**curve.slope == pytest.approx(k2, rel=0.012)


@pytest.mark.parametrize("deviations", [0, 1, 2, 3])
def test_bs5400_has_one_mean_line_whatever_d(deviations):
    curve = curves.bs5400("D", deviations)
    assert curve.scaled(curve.mean_ratio).endurance(100) == pytest.approx(3.99e6)


@pytest.mark.parametrize(
    ("key", "cycles", "strength"),
    [
        ("en1993:shear-80", 1e9, 0.457 * 80),
        ("en1992:bar", 1e6, 162.5),
        ("en1992:welded", 1e7, 58.5),
        ("nbr6118:bar-25", 2e6, 175),
        ("nbr6118:welded", 2e6, 85),
        ("junges:bar", 2e6, 2 * 79.0055),
        ("aashto:E'", 1.28e5, 100),
        ("arema:riveted-tight", 1e8, 41.4),
    ],
)
def test_points_that_the_codes_tabulate(key, cycles, strength):
    assert curves.get(key).strength(cycles) == pytest.approx(strength, rel=1e-3)


@given(any_curve, st.floats(3, 7.99))
def test_strength_inverts_endurance(curve, log_cycles):
    assert curve.endurance(curve.strength(10**log_cycles)) == pytest.approx(10**log_cycles)


@given(
    any_curve,
    st.lists(st.tuples(st.floats(0, 400), st.floats(0, 1e7)), max_size=30),
    st.lists(st.floats(0, 3), min_size=1, max_size=5),
)
def test_damage_at_scales_equals_the_plain_sum(curve, spectrum, scales):
    ranges, counts = np.reshape(spectrum, (-1, 2)).T
    expected = [curve.damage(ranges * scale, counts) for scale in scales]
    assert curve.damage_at_scales(ranges, counts, scales) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(("option", "slope"), [("same", 3), ("m+2", 5), ("haibach", 5)])
def test_slopes_below_the_knee(option, slope):
    endurance = EN71.below_knee(option).endurance(0.8 * EN71.fatigue_limit)
    assert endurance == pytest.approx(5e6 / 0.8**slope)


def test_no_damage_below_the_knee_uses_the_threshold_of_a_straight_curve():
    curve = curves.get("aashto:D").below_knee("none")
    assert curve.cutoff_range == pytest.approx(7 * curves.KSI)
    assert curves.get("ds805:riveted").below_knee("haibach").slopes == (5, 9)


@given(any_curve, st.sampled_from(curves.BELOW_KNEE))
def test_no_option_changes_the_curve_above_its_knee(curve, option):
    assert curve.below_knee(option).strength(5e5) == pytest.approx(curve.strength(5e5))


def test_keys_are_unique_and_case_does_not_matter():
    assert all(curves.get(f" {curve.key.upper()}") is curve for curve in curves.catalogue())


@pytest.mark.parametrize(
    ("key", "hint"), [("en1993:72", "en1993:71"), ("en193:71", "en1993:71"), ("", "bs5400")]
)
def test_an_unknown_key_says_what_there_is(key, hint):
    with pytest.raises(ValueError, match=hint):
        curves.get(key)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((-1, [3]), "reference range"),
        ((math.nan, [3]), "reference range"),
        ((71, []), "slope"),
        ((71, [3, 5]), "one slope more"),
        ((71, [3, 5], [1e6]), "first knee"),
        ((71, [3, 5, 7], [1e7, 5e6]), "rising"),
        ((71, [3, 5], [1e7], 5e6), "cut-off"),
    ],
)
def test_impossible_curves_are_refused(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        curves.custom(*arguments)


@pytest.mark.parametrize("bad", [math.nan, math.inf, -1])
def test_bad_ranges_or_counts_never_pass_as_no_damage(bad):
    for ranges, counts in (([bad], [1]), ([50], [bad])):
        with pytest.raises(ValueError, match="must"):
            EN71.damage(ranges, counts)
        with pytest.raises(ValueError, match="must"):
            EN71.damage_at_scales(ranges, counts, [1])


def test_curves_and_histograms_load_without_the_heavy_libraries():
    code = "import sys, mechanics.resistance, mechanics.histogram; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"numba", "scipy"} & set(loaded)


def test_the_mean_of_junges_curve_lasts_as_long_as_he_gives():
    """Junges (2017), 4.1.1: 3.99·10⁷ cycles at the knee, so r = 1.82."""
    curve = curves.get("junges:bar")
    assert curve.mean_ratio == pytest.approx(1.82, abs=5e-3)
    assert 2e6 * curve.mean_ratio**5 == pytest.approx(3.99e7, rel=1e-3)


def test_every_mean_curve_lies_two_deviations_above_its_design_curve():
    own = [curves.custom(80, [3], scatter=0.3), curves.custom(80, [4], is_ds805=True)]
    for curve in (*curves.catalogue(), *own):
        assert curve.slope * math.log10(curve.mean_ratio) == pytest.approx(2 * curve.scatter)


@pytest.mark.parametrize("scatter", [0, -1, math.nan, 1e9])
def test_an_impossible_scatter_is_refused(scatter):
    with pytest.raises(ValueError, match="scatter"):
        curves.custom(80, [3], scatter=scatter)


@pytest.mark.parametrize(
    ("name", "category", "first", "knee", "second"),
    [
        ("71", 71, 3, 5e6, 5),
        ("63", 63, 3, 1e7, 5),
        ("light-160", 160, 5, 2e6, 9),
        ("sharp-90", 90, 3, 2e6, 5),
        ("lattice-50", 50, 5, 1e7, 9),
        ("shear-80", 80, 5, 2e6, 5),
    ],
)
def test_the_shapes_of_the_2025_edition(name, category, first, knee, second):
    """EN 1993-1-9:2025, figures 8.1 to 8.4."""
    curve = curves.get(f"en1993-2025:{name}")
    at_knee = category * (2e6 / knee) ** (1 / first)
    assert curve.endurance(2 * category) == pytest.approx(2e6 / 2**first)
    assert curve.endurance(0.9 * at_knee) == pytest.approx(knee / 0.9**second)
    assert curve.cutoff_range == pytest.approx(at_knee * (knee / 1e8) ** (1 / second))


@pytest.mark.parametrize(("ratio", "scatter"), [(1.0, 0.2), (1.2, 0.2), (10 ** (1 / 3), 0.5)])
def test_a_larger_mean_ratio_widens_the_scatter_and_a_smaller_one_does_not(ratio, scatter):
    """By definition, σ = m·log₁₀(r)/2 where the mean is two deviations above the curve."""
    entered = curves.custom(80, [3], mean_ratio=ratio)
    for curve in (entered, curves.get("en1993:71").with_mean_ratio(ratio)):
        assert (curve.mean_ratio, curve.scatter) == pytest.approx((ratio, scatter))
    assert curves.custom(80, [3], mean_ratio=ratio, scatter=0.1).scatter == 0.1
