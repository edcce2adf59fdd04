"""Project stated periods of traffic over a whole life, with gaps filled and growth applied."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from mechanics.arrays import Bools, Floats, Ints
from mechanics.timeline import DAYS_PER_YEAR, Interval, Rate, growth_factor

GapRule = Literal["linear", "previous", "mean", "busiest", "none"]


@dataclass(frozen=True, eq=False)
class Stated:
    """A period with known passages a year for each kind of train. Its ends may be infinite.

    All passages are zero in a closure.
    """

    start: float
    end: float
    passages: Floats


@dataclass(frozen=True)
class Rules:
    """How gaps in the history are filled, and how traffic grows. `growth` is a fraction."""

    gaps: GapRule = "linear"
    to_opening: bool = True
    to_today: bool = True
    growth: float = 0.0
    compound: bool = True
    growth_limit: float = math.inf  # times today's traffic


@dataclass(frozen=True, eq=False)
class Projection:
    """Passages a year as `[step, kind]`. Each step is stated, filled, forecast or unknown."""

    passages: Floats
    stated: Bools
    filled: Bools
    forecast: Bools

    @property
    def covered(self) -> Bools:
        return self.stated | self.filled | self.forecast

    def part(self, first: int, last: int) -> "Projection":
        """Return the steps between the edges with the indices `first` and `last`."""
        return Projection(**{name: array[first:last] for name, array in vars(self).items()})


def steps(periods: Sequence[Stated], opened: float, now: float, until: float) -> Floats:
    """Choose the edges of the time steps: each new year, and each change in the traffic."""
    ends = [end for period in periods for end in (period.start, period.end) if math.isfinite(end)]
    # A step has the growth of its middle. With a step of its own, today's traffic has none.
    marks = [opened, now, now + 1 / DAYS_PER_YEAR, until, *ends]
    return np.union1d(np.arange(math.floor(min(marks)) - 1, math.ceil(max(marks)) + 2), marks)


def project(
    periods: Sequence[Stated], weights: Floats, rules: Rules, edges: Floats, now: float
) -> Projection:
    """Compute the traffic of one track in each step of `edges`, which come from `steps`.

    Periods that run side by side add up. A gap is time with no period at all, and is filled from
    time in which traffic ran: never from a closure. The future is covered whatever the rule,
    since a forecast of nothing would promise an endless life. `weights` has each kind's weight.
    """
    middles = (edges[:-1] + edges[1:]) / 2
    passages = np.zeros((len(middles), len(weights)))
    stated = np.zeros(len(middles), dtype=bool)
    for period in periods:
        within = (middles > period.start) & (middles < period.end)
        grown = _growth(middles[within] - max(now, period.start), rules, period.end == math.inf)
        passages[within] += grown[:, None] * period.passages
        stated |= within
    running = np.flatnonzero(passages.any(axis=1))
    if not running.size:
        return Projection(passages, stated, np.zeros_like(stated), np.zeros_like(stated))

    position = np.arange(len(middles))
    before, after, future = position < running[0], position > running[-1], middles > now
    allowed = (rules.to_opening | ~before) & (rules.to_today | ~after) & (rules.gaps != "none")
    filled, forecast = ~stated & ~future & allowed, ~stated & future
    guess = _gap_traffic(passages, running, weights, rules.gaps, edges, now)
    last = running[-1]
    base = guess[-1] if (filled & after).any() else passages[last]
    onward = _growth(middles - max(now, edges[last + 1]), rules, True)[:, None] * base
    passages[filled | forecast] = guess[filled | forecast]
    passages[forecast & after] = onward[forecast & after]
    return Projection(passages, stated, filled, forecast)


def _growth(years: Floats, rules: Rules, grows: bool) -> Floats:
    yearly = rules.growth if grows else 0.0
    factor = growth_factor(np.maximum(years, 0.0), yearly, compound=rules.compound)
    return np.minimum(factor, rules.growth_limit)


def _gap_traffic(
    passages: Floats, running: Ints, weights: Floats, rule: GapRule, edges: Floats, now: float
) -> Floats:
    """Compute the traffic with which `rule` would fill each step if it were a gap."""
    if rule in ("mean", "busiest"):
        past = running[edges[running] < now]
        known = past if past.size else running[:1]
        if rule == "mean":
            typical = np.average(passages[known], axis=0, weights=np.diff(edges)[known])
        else:
            typical = passages[known[np.argmax(passages[known] @ weights)]]
        return np.broadcast_to(typical, passages.shape)
    index = np.searchsorted(running, np.arange(len(passages)))
    earlier = running[np.maximum(index - 1, 0)]
    if rule != "linear":
        return passages[earlier]
    later = running[np.minimum(index, len(running) - 1)]
    start, width = edges[earlier + 1], edges[later] - edges[earlier + 1]
    middles = (edges[:-1] + edges[1:]) / 2
    along = np.divide(middles - start, width, out=np.zeros_like(width), where=width > 0)[:, None]
    return (1 - along) * passages[earlier] + along * passages[later]


def intervals(edges: Floats, chosen: Bools) -> tuple[Interval, ...]:
    """Join the chosen steps into intervals."""
    turns = edges[np.flatnonzero(np.diff(chosen, prepend=False, append=False))].tolist()
    return tuple(zip(turns[::2], turns[1::2], strict=True))


def compact_rate(edges: Floats, values: Floats) -> Rate:
    """Make a rate in which neighbouring steps of equal value are joined."""
    changes = np.flatnonzero(np.diff(values, prepend=np.nan))
    return Rate(np.append(edges[changes], edges[-1]), values[changes])
