"""Time in decimal calendar years, and rates that are constant within steps."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, date, datetime
from functools import cached_property

import numpy as np

from mechanics.arrays import Floats

# The codes count 365 days of traffic to the year (EN 1991-2 annex D; Afonso 2007, eq. 4.36).
DAYS_PER_YEAR = 365
SECONDS_PER_YEAR = DAYS_PER_YEAR * 86400

# From and until, in decimal years.
Interval = tuple[float, float]


def decimal_year(moment: date) -> float:
    """Convert a date or time to a decimal year: 1 January 1990 at 00:00 UTC is 1990.0."""
    if not isinstance(moment, datetime):
        moment = datetime(moment.year, moment.month, moment.day, tzinfo=UTC)
    moment = moment.astimezone(UTC)
    start, end = _year_bounds(moment.year)
    return moment.year + (moment - start) / (end - start)


def to_datetime(year: float) -> datetime:
    """The inverse of `decimal_year`, to the second."""
    start, end = _year_bounds(int(year))
    moment = start + (end - start) * (year - int(year))
    return datetime.fromtimestamp(round(moment.timestamp()), UTC) if year >= 1970 else moment


def _year_bounds(year: int) -> tuple[datetime, datetime]:
    return datetime(year, 1, 1, tzinfo=UTC), datetime(year + 1, 1, 1, tzinfo=UTC)


@dataclass(frozen=True, eq=False)
class Rate:
    """An amount a year: `values[i]` from `edges[i]` until `edges[i + 1]`, and zero outside."""

    edges: Floats
    values: Floats

    def __post_init__(self) -> None:
        if len(self.edges) != len(self.values) + 1 or (self.edges[1:] < self.edges[:-1]).any():
            raise ValueError("a rate needs rising edges, one more than it has values")

    @classmethod
    def constant(cls, value: float, start: float, end: float) -> "Rate":
        return cls(np.array([start, end], dtype=float), np.array([value], dtype=float))

    @classmethod
    def during(cls, spans: Iterable[Interval]) -> "Rate":
        """Make the rate whose value is the number of `spans` that contain each moment."""
        return cls.sum(cls.constant(1.0, *span) for span in spans)

    @classmethod
    def sum(cls, rates: Iterable["Rate"]) -> "Rate":
        listed = list(rates)
        if not listed:
            return cls(np.zeros(1), np.empty(0))
        edges = np.unique(np.concatenate([rate.edges for rate in listed]))
        return cls(edges, np.sum([rate.at(edges[:-1]) for rate in listed], axis=0))

    def at(self, years: Floats) -> Floats:
        padded = np.concatenate(([0.0], self.values, [0.0]))
        return padded[np.searchsorted(self.edges, years, side="right")]

    def between(self, edges: Floats) -> Floats:
        """Integrate the rate from each of `edges` to the next."""
        so_far = np.interp(edges, self.edges, self._running)
        return so_far[1:] - so_far[:-1]

    @cached_property
    def _running(self) -> Floats:
        return np.concatenate(([0.0], (self.values * (self.edges[1:] - self.edges[:-1])).cumsum()))

    def times(self, factor: float | Floats) -> "Rate":
        return Rate(self.edges, self.values * factor)


def growth_factor(years: Floats, yearly: float, *, compound: bool) -> Floats:
    """Compute the traffic after `years` over today's, at least 0. `yearly` is a fraction."""
    return (1.0 + yearly) ** years if compound else np.maximum(1.0 + yearly * years, 0.0)
