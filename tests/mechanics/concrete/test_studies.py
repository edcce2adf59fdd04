import math

import numpy as np
import pytest
from scipy import stats

from mechanics import curves
from mechanics.concrete import cutoff, extremes
from mechanics.cycles import Cycles

JUNGES = curves.get("junges:bar")
LIMIT = cutoff.fatigue_limit(JUNGES)


def test_equivalent_range_is_exact_across_the_knee():
    row = cutoff.study(Cycles.of([100, 200, 1], [30, 10, 500]), JUNGES, LIMIT)[0]
    first_slope = (30 / 40 * 100**9 / LIMIT**4 + 10 / 40 * 200**5) ** (1 / 5)  # eq. 4.10
    assert row.daily_cycles == 40
    assert row.first_slope_equivalent == pytest.approx(first_slope)
    assert JUNGES.damage(row.equivalent, 40) == pytest.approx(JUNGES.damage([100, 200], [30, 10]))


def test_band_reads_the_lambari_chart_as_junges_did():
    """Table 21 gives 10 to 33 %, 28.72 ± 1.70 MPa (5.1.6) and a mean level of 23 % (6.3)."""
    ranges = [25.38, 26.45, 27.48, 28.28, 28.95, 30.03, 31.11, 32.01, 34.77]
    lives = [85659, 85660, 85665, 85709, 86001, 88341, 93990, 101748, 153438]
    rows = [
        cutoff.CutoffResult(level, 0, 0, stress, 0, life)
        for level, stress, life in zip(cutoff.LEVELS[4:], ranges, lives, strict=False)
    ]
    band = cutoff.band(rows)
    assert (band.lowest, band.highest, round(band.level), band.screened) == (10, 33, 23, True)
    assert (band.mean, band.deviation) == pytest.approx((28.72, 1.70), abs=0.015)


def test_a_short_life_is_never_screened_out():
    rows = cutoff.study(Cycles.of(150, 5000), JUNGES, LIMIT)
    assert not cutoff.band(rows, 5, 10).screened


def test_nothing_above_the_cutoff():
    rows = cutoff.study(Cycles.of(0.5, 100), JUNGES, LIMIT)
    assert rows[0].life == math.inf
    assert cutoff.band(rows) is None


def test_largest_cycles_split_a_bin():
    kept = cutoff.largest(Cycles.of([5, 50, 20], [100, 3, 10]), 8)
    assert dict(zip(kept.ranges, kept.counts, strict=True)) == {50: 3, 20: 5, 5: 0}


def test_characteristic_value_of_a_lognormal():
    law = stats.lognorm(0.2, scale=700)
    effects = law.ppf((np.arange(20000) + 0.5) / 20000)
    tail = extremes.fit_tail(effects, np.full(20000, 5.0), 0)
    assert tail.characteristic(50, 0.25) == pytest.approx(law.ppf(0.75 ** (1 / 5e6)), rel=1e-3)


def test_a_few_code_vehicles_have_no_tail():
    with pytest.raises(ValueError, match="too few"):
        extremes.fit_tail(np.array([100.0, 200, 300]), np.full(3, 1e5), 50)
