"""The cut-off study: how the life changes as small cycles are left out (Junges 2017, 4.1.2)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mechanics.curves import Curve
from mechanics.cycles import Cycles
from mechanics.timeline import DAYS_PER_YEAR

LEVELS = (1, 2, 3, 4, 5, 10, 15, 20, 25, 30, 33, 35, 40, 45, 50)  # % of the limit, table 15
_SCREENING_LEVEL, _SCREENING_YEARS = 30.0, 50.0
# The band was read off a chart in the source. These losses of damage reproduce its reading.
_NEGLIGIBLE_LOSS, _LARGEST_LOSS = 5e-5, 0.10


@dataclass(frozen=True)
class CutoffResult:
    """The cycles and the life for one cut-off. `life` is in years, and infinite with no damage.

    `daily_cycles` cycles of the range `equivalent` do the same damage on the curve. So do those of
    `first_slope_equivalent` on the curve's first slope, extended (eq. 4.10).
    """

    level: float
    cutoff: float
    daily_cycles: float
    equivalent: float
    first_slope_equivalent: float
    life: float


@dataclass(frozen=True)
class CutoffBand:
    """The mean and deviation of the equivalent range over the cut-offs `lowest` to `highest`.

    `level` is the cut-off that gives the mean. Below 30 % the source expects no fatigue in
    50 years (6.3); `screened` also asks that the life itself is that long.
    """

    lowest: float
    highest: float
    mean: float
    deviation: float
    level: float
    screened: bool


def fatigue_limit(curve: Curve) -> float:
    """Return the range of which the cut-offs are shares: the knee, or else the reference range."""
    return curve.knee_ranges[0] if curve.knees else curve.reference_range


def study(daily: Cycles, curve: Curve, limit: float) -> list[CutoffResult]:
    """Compute a row for each cut-off, from one day's cycles corrected for mean stress."""
    return [_row(daily, curve, level, limit * level / 100) for level in LEVELS]


def largest(cycles: Cycles, number: float) -> Cycles:
    """Keep the `number` largest cycles, an upper bound for the largest cycle of each vehicle."""
    order = np.argsort(-cycles.ranges, kind="stable")
    counts = np.diff(np.minimum(np.cumsum(cycles.counts[order]), number), prepend=0.0)
    return Cycles(cycles.ranges[order], cycles.means[order], counts)


def band(
    rows: Sequence[CutoffResult], lowest: float | None = None, highest: float | None = None
) -> CutoffBand | None:
    """Summarise the equivalent range over a band of cut-offs (5.1.5).

    By default it runs from the last cut-off that loses no damage to the last that loses under 10 %.
    """
    finite = [row for row in rows if row.life < math.inf]
    if not finite:
        return None

    def last_losing(share: float) -> float:
        return max(row.level for row in finite if 1 - finite[0].life / row.life <= share)

    lowest = lowest or last_losing(_NEGLIGIBLE_LOSS)
    highest = highest or max(last_losing(_LARGEST_LOSS), lowest)
    inside = [row for row in finite if lowest <= row.level <= highest]
    if not inside:
        return None
    ranges = np.array([row.equivalent for row in inside])
    level = float(np.interp(ranges.mean(), ranges, [row.level for row in inside]))
    return CutoffBand(
        lowest=inside[0].level,
        highest=inside[-1].level,
        mean=float(ranges.mean()),
        deviation=float(ranges.std(ddof=1)) if len(inside) > 1 else 0.0,
        level=level,
        screened=level < _SCREENING_LEVEL and finite[0].life > _SCREENING_YEARS,
    )


def _row(daily: Cycles, curve: Curve, level: float, cutoff: float) -> CutoffResult:
    kept = daily.ranges >= cutoff
    count = float(daily.counts[kept].sum())
    damage = curve.damage(daily.ranges[kept], daily.counts[kept])
    if not damage:
        return CutoffResult(level, cutoff, count, 0.0, 0.0, math.inf)
    endurance = count / damage
    on_first = curve.reference_range * (curve.reference_cycles / endurance) ** (1 / curve.slope)
    life = 1 / (damage * DAYS_PER_YEAR)
    return CutoffResult(level, cutoff, count, curve.strength(endurance), on_first, life)
