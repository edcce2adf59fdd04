"""The inputs of a ledger."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np

from mechanics.arrays import Bools, Floats
from mechanics.cycles import Cycles
from mechanics.timeline import SECONDS_PER_YEAR, Interval, Rate

# A piece may be a month long, and the traffic may change on any of its days.
_ACROSS_PIECE = (np.arange(31) + 0.5) / 31


class Origin(StrEnum):
    """The source of a detail's cycles, in order of priority."""

    MEASURED = "measured"
    GIVEN = "given"
    COMPUTED = "computed"
    EXTRAPOLATED = "extrapolated"


@dataclass(frozen=True)
class Measured:
    """Cycles recorded at about the year `at`, which represent `seconds` of time or `passages`.

    `idle` is the share of that in which a gauge shows no traffic where some is expected, and
    `misdated` the share of the rest whose date cannot be right.
    """

    at: float
    seconds: float
    passages: float
    cycles: Cycles
    idle: float = 0.0
    misdated: float = 0.0


@dataclass(frozen=True)
class Stream:
    """The cycles of one repeating event, such as a train, and its number a year.

    The cycles are those of the member as first built, or else as it was at `as_of`.
    """

    label: str
    cycles: Cycles
    rate: Rate
    as_of: float | None = None


@dataclass(frozen=True)
class Source:
    """The streams that together give the cycles during the intervals in `cover`.

    `missing` is the share of the traffic that they leave out. That share of the time stays free.
    """

    kind: Origin
    cover: tuple[Interval, ...]
    streams: tuple[Stream, ...]
    missing: Rate | None = None

    def with_dated_scaled(self, factor_at: Callable[[float], float]) -> "Source":
        """Scale the stress of each stream that has an `as_of` by the factor for that year."""
        streams = tuple(
            s if s.as_of is None else replace(s, cycles=s.cycles.scaled(factor_at(s.as_of)))
            for s in self.streams
        )
        return replace(self, streams=streams)


@dataclass(frozen=True)
class Volume:
    """The volume of traffic, in any unit, for extrapolating. It is known only within `cover`."""

    rate: Rate
    cover: tuple[Interval, ...]

    def during(self, pieces: Sequence[Measured]) -> Floats:
        """The mean traffic while each piece was recorded: 0 in a closure, NaN if not known."""
        rates, known = self._across(pieces)
        return np.where(known, rates.mean(axis=1), np.nan)

    def closed(self, pieces: Sequence[Measured]) -> Floats:
        """The share of each piece that is known to lie in a closure."""
        rates, known = self._across(pieces)
        return np.where(known, (rates == 0).mean(axis=1), 0.0)

    def _across(self, pieces: Sequence[Measured]) -> tuple[Floats, Bools]:
        starts = np.array([piece.at for piece in pieces])
        years = np.array([0 if p.passages else p.seconds / SECONDS_PER_YEAR for p in pieces])
        moments = starts[:, None] + years[:, None] * _ACROSS_PIECE
        known = np.zeros(moments.shape, dtype=bool)
        for start, end in self.cover:
            known |= (moments >= start) & (moments < end)
        return self.rate.at(moments), np.asarray(known.all(axis=1))

    @property
    def closures(self) -> Floats:
        """The years at which the traffic stops or starts."""
        return self.rate.edges[np.diff(self.rate.values > 0, prepend=False, append=False)]


@dataclass(frozen=True)
class Service:
    """A detail's life from `start` to the horizon `end`.

    A replacement restarts the damage and brings back the stress as first built. From its year on,
    each of `stress_changes` multiplies the stress by its factor.
    """

    start: float
    now: float
    end: float
    replacements: tuple[float, ...] = ()
    stress_changes: tuple[tuple[float, float], ...] = ()

    def born(self, years: Floats | float) -> Floats:
        """Return the year of entry into service of the member in place at each of `years`."""
        births = np.array([self.start, *sorted(t for t in self.replacements if t > self.start)])
        return births.take(births.searchsorted(years, side="right") - 1, mode="clip")

    def stress_level(self, years: Floats | float) -> Floats:
        """Stress at each of `years` over that of the member as first built."""
        born, level = self.born(years), np.ones_like(years, dtype=float)
        for at, factor in self.stress_changes:
            level = np.where((max(at, self.start) >= born) & (at <= years), level * factor, level)
        return level
