"""Build the series that an assessment stores of a life, and read them for charts and reports."""

import math
from itertools import accumulate, pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fatigue.common.stored_life import BinnedSpectrum, SourceTotal, StoredLife
from mechanics import ds805
from mechanics.ledger import Origin
from mechanics.life import Life

# The kept spectrum has 20 bins to a decade, from this range in MPa up.
_BINS_PER_DECADE, _SMALLEST_RANGE = 20, 1.0


def stored_life(life: Life) -> StoredLife:
    """Collect the figures and series that are stored with the assessment."""
    ledger, resistance = life.ledger, life.terms[0].resistance
    first_year = math.floor(ledger.edges[0])
    past_years = (ledger.edges[: ledger.today] - first_year).astype(int)

    yearly = {origin.value: row for origin, row in life.by_source.items() if row.any()}
    if life.uncovered.any():
        yearly["uncovered"] = life.uncovered
    sums = [np.bincount(past_years, row[: ledger.today]) for row in yearly.values()]
    damage, index, used, ranges, counts, by_bin, *by_year = _rounded(
        life.damage, life.index, life.used, *_spectrum(life), *sums
    )
    by_source = dict(zip(yearly, by_year, strict=True))
    return StoredLife(
        now=ledger.service.now,
        age=life.age,
        curve=resistance.curve,
        load_factor=resistance.load_factor,
        strength_factor=resistance.strength_factor,
        mean_stress=resistance.mean_stress,
        safety_factor=ds805.safety_factor(life.age, resistance.curve.slope),
        life_at_mean_rate=life.remaining_years_at_mean_rate,
        year_damage_1=life.year_reaching(life.damage, 1.0),
        life_ends=life.life_ends,
        class_years={name.value: year for name, year in life.class_years.items()},
        forecast_ends=life.forecast_ends,
        forecast_complete=life.forecast_complete,
        uncovered_years=life.uncovered_years,
        sources={
            origin.value: SourceTotal(
                life.to_date(ledger.cover[origin]), life.to_date(life.by_source[origin])
            )
            for origin in Origin
        },
        edges=ledger.edges.tolist(),
        past_steps=ledger.today,
        damage=damage,
        index=index,
        life_used=used,
        replaced=sorted(set(ledger.born.tolist()))[1:],
        first_year=first_year,
        uncovered=by_source.pop("uncovered", []),
        by_source=by_source,
        by_label=life.by_label,
        spectrum=BinnedSpectrum(ranges, counts, by_bin),
    )


def _spectrum(life: Life) -> tuple[NDArray[Any], ...]:
    """Bin the factored ranges of the member in place today: range, count and damage."""
    ledger, resistance = life.ledger, life.terms[0].resistance
    cycles = ledger.cycles_between(ledger.edges[ledger.present_life.start], ledger.service.now)
    ranges = resistance.effective_ranges(cycles) * resistance.partial_factor
    least = min(_SMALLEST_RANGE, ranges.max(initial=0.0) / 100 or _SMALLEST_RANGE)
    shown = (ranges >= least) & (cycles.counts > 0)
    ranges, counts = ranges[shown], cycles.counts[shown]
    damage = resistance.curve.damage_per_cycle(ranges) * counts / resistance.miner_limit
    bins = np.floor(np.log10(ranges) * _BINS_PER_DECADE).astype(int)
    bins -= bins.min(initial=0)
    totals = np.bincount(bins, counts)
    met = totals > 0
    totals = totals[met]
    return np.bincount(bins, ranges * counts)[met] / totals, totals, np.bincount(bins, damage)[met]


def _rounded(*series: NDArray[Any]) -> list[list[float]]:
    """Round to seven figures, which halves the stored size."""
    values = np.concatenate(series)
    kept = values > 1e-15
    scale = 10.0 ** (6 - np.floor(np.log10(np.where(kept, values, 1.0))))
    listed = np.where(kept, np.rint(values * scale) / scale, 0.0).tolist()
    return [listed[a:b] for a, b in pairwise(accumulate(map(len, series), initial=0))]


def year_ends(life: StoredLife | None, *, past: bool) -> list[dict[str, Any]]:
    """List the figures at the end of each year. The last entry of the past is today's."""
    if life is None:
        return []
    known = sum(edge < life.forecast_ends for edge in life.edges)
    steps = range(life.past_steps) if past else range(life.past_steps, known)
    last_step = {math.floor(life.edges[step]): step for step in steps}
    return [
        {
            "year": year,
            "life_used": life.life_used[step] if life.life_used else None,
            "damage": life.damage[step],
            "ds805_index": life.index[step],
        }
        for year, step in last_step.items()
    ]


def polyline(
    life: StoredLife, values: list[float], *, past: bool
) -> tuple[list[float], list[float]]:
    """Give the points of one of the life's series, which drops to 0 at each replacement."""
    points = [(life.edges[0], 0.0)]
    for year, value in zip(life.edges[1:], values, strict=True):
        points.append((year, value))
        if year in life.replaced:
            points.append((year, 0.0))
    now, end = life.now, life.forecast_ends
    chosen = [p for p in points if (p[0] <= now if past else now <= p[0] <= end)]
    return [round(year, 2) for year, _ in chosen], [value for _, value in chosen]


def eras(life: StoredLife, most: int = 8) -> list[dict[str, Any]]:
    """Sum the past damage in periods of whole decades, about `most` of them at most."""
    yearly = np.sum([*life.by_source.values()], axis=0)
    if not np.ndim(yearly) or not yearly.any():
        return []
    years = life.first_year + np.arange(len(yearly))
    periods = years // (10 * math.ceil(len(years) / (10 * most)))
    return [
        {
            "first": int(years[periods == period][0]),
            "last": int(years[periods == period][-1]),
            "damage": float(yearly[periods == period].sum()),
            "share": float(yearly[periods == period].sum() / yearly.sum()),
        }
        for period in np.unique(periods)
    ]
