"""The series that an assessment keeps of a detail's life, for its charts and reports."""

import math
from itertools import accumulate, pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mechanics.life import Life

# The kept spectrum has 20 bins to a decade, from this range in MPa up.
_BINS_PER_DECADE, _SMALLEST_RANGE = 20, 1.0


def of(life: Life) -> dict[str, Any]:
    """`damage`, `index` and `life_used` stand at `edges[1:]`. The rest is by past year."""
    ledger = life.ledger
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
    return {
        "edges": ledger.edges.tolist(),
        "past_steps": ledger.today,
        "damage": damage,
        "index": index,
        "life_used": used,
        "replaced": sorted(set(ledger.born.tolist()))[1:],
        "first_year": first_year,
        "uncovered": by_source.pop("uncovered", []),
        "by_source": by_source,
        "by_label": life.by_label,
        "spectrum": {"ranges": ranges, "counts": counts, "damage": by_bin},
    }


def _spectrum(life: Life) -> tuple[NDArray[Any], ...]:
    """Range, count and damage of each bin of today's member so far, as they meet the curve."""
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
    """To seven figures, which halves what is stored."""
    values = np.concatenate(series)
    kept = values > 1e-15
    scale = 10.0 ** (6 - np.floor(np.log10(np.where(kept, values, 1.0))))
    listed = np.where(kept, np.rint(values * scale) / scale, 0.0).tolist()
    return [listed[a:b] for a, b in pairwise(accumulate(map(len, series), initial=0))]


def year_ends(results: dict[str, Any], *, past: bool) -> list[dict[str, Any]]:
    """Stored figures at the end of each year. The past's last entry is today's."""
    if "edges" not in results:
        return []
    known = sum(edge < results["forecast_ends"] for edge in results["edges"])
    steps = range(results["past_steps"]) if past else range(results["past_steps"], known)
    last_step = {math.floor(results["edges"][step]): step for step in steps}
    return [
        {
            "year": year,
            "life_used": results["life_used"][step] if "life_used" in results else None,
            "damage": results["damage"][step],
            "ds805_index": results["index"][step],
        }
        for year, step in last_step.items()
    ]


def polyline(results: dict[str, Any], name: str, *, past: bool) -> tuple[list[float], list[float]]:
    """Years and values of the a stored series, which drops to 0 at each replacement."""
    points = [(results["edges"][0], 0.0)]
    # An assessment of release 1.0.0 has no life used, and shows its damage.
    for year, value in zip(results["edges"][1:], results.get(name, results["damage"]), strict=True):
        points.append((year, value))
        if year in results["replaced"]:
            points.append((year, 0.0))
    now, end = results["now"], results["forecast_ends"]
    chosen = [p for p in points if (p[0] <= now if past else now <= p[0] <= end)]
    return [round(year, 2) for year, _ in chosen], [value for _, value in chosen]


def eras(results: dict[str, Any], most: int = 8) -> list[dict[str, Any]]:
    """The stored damage of the past, in at most about `most` periods of whole decades."""
    yearly = np.sum([*results["by_source"].values()], axis=0)
    if not np.ndim(yearly) or not yearly.any():
        return []
    years = results["first_year"] + np.arange(len(yearly))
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
