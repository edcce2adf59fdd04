"""The ledger: which cycles a detail took in each step of its life, and from which source.

It knows no S-N curve, so one ledger serves every method. Time is in decimal years.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property, lru_cache, partial
from itertools import compress, pairwise

import numpy as np

from mechanics import histogram
from mechanics.arrays import Bools, Floats, Ints
from mechanics.cycles import Cycles
from mechanics.resistance import Resistance
from mechanics.timeline import SECONDS_PER_YEAR, Interval, Rate

# A piece may be a month long, and the traffic may change on any of its days.
_ACROSS_PIECE = (np.arange(31) + 0.5) / 31


class Origin(StrEnum):
    """In the order in which they claim time."""

    MEASURED = "measured"
    GIVEN = "given"
    COMPUTED = "computed"
    EXTRAPOLATED = "extrapolated"


@dataclass(frozen=True)
class Measured:
    """Cycles counted at about the time `at`, standing for `seconds` of time or for `passages`."""

    at: float
    seconds: float
    passages: float
    cycles: Cycles


@dataclass(frozen=True)
class Stream:
    """The cycles of one occurrence, such as a train, and how many there are a year.

    The cycles are those of the member as first built, or else as it was at `as_of`.
    """

    label: str
    cycles: Cycles
    rate: Rate
    as_of: float | None = None


@dataclass(frozen=True)
class Source:
    """Streams that together give the cycles of the time in `cover`.

    `missing` is the share of the traffic that they leave out. That share of the time stays free.
    """

    kind: Origin
    cover: tuple[Interval, ...]
    streams: tuple[Stream, ...]
    missing: Rate | None = None


@dataclass(frozen=True)
class Volume:
    """Traffic in any unit, which scales the measured rate. It is known only within `cover`."""

    rate: Rate
    cover: tuple[Interval, ...]

    def during(self, pieces: Sequence[Measured]) -> Floats:
        """The mean traffic while each piece was recorded: 0 in a closure, NaN if not known."""
        starts = np.array([piece.at for piece in pieces])
        years = np.array([0 if p.passages else p.seconds / SECONDS_PER_YEAR for p in pieces])
        moments = starts[:, None] + years[:, None] * _ACROSS_PIECE
        known = np.zeros(moments.shape, dtype=bool)
        for start, end in self.cover:
            known |= (moments >= start) & (moments < end)
        return np.where(known.all(axis=1), self.rate.at(moments).mean(axis=1), np.nan)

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
        """When the member that is in place at each of `years` entered service."""
        births = np.array([self.start, *sorted(t for t in self.replacements if t > self.start)])
        return births.take(births.searchsorted(years, side="right") - 1, mode="clip")

    def stress_level(self, years: Floats | float) -> Floats:
        """Stress at each of `years` over that of the member as first built."""
        born, level = self.born(years), np.ones_like(years, dtype=float)
        for at, factor in self.stress_changes:
            level = np.where((max(at, self.start) >= born) & (at <= years), level * factor, level)
        return level


@dataclass(frozen=True)
class Block:
    source: Origin
    label: str
    cycles: Cycles


@dataclass(frozen=True, eq=False)
class Ledger:
    """`blocks[b]` occurs `repeats[b, s]` times from `edges[s]` to `edges[s + 1]`.

    A step is at most a year long; New Year, today and every repair fall on edges. `cover` holds
    the years of each step that each source stands for. What is left is `uncovered`.
    """

    service: Service
    edges: Floats
    blocks: tuple[Block, ...]
    repeats: Floats
    cover: dict[Origin, Floats]

    @cached_property
    def uncovered(self) -> Floats:
        left = self.edges[1:] - self.edges[:-1] - sum(self.cover.values())
        return np.where(left > 1e-9, left, 0.0)

    @cached_property
    def today(self) -> int:
        """The number of steps that are past."""
        return int(self.edges.searchsorted(self.service.now))

    @cached_property
    def born(self) -> Floats:
        """For each step, when the member then in place entered service."""
        return self.service.born(self.edges[:-1])

    @cached_property
    def present_life(self) -> slice:
        """The past steps of the member that is in place today."""
        born = self.service.born(self.service.now)
        return slice(int(self.edges.searchsorted(born)), self.today)

    @cached_property
    def joined(self) -> tuple[Cycles, Ints]:
        """The cycles of all blocks, and the block that each is of."""
        parts = [block.cycles for block in self.blocks]
        sizes = np.array([len(part.ranges) for part in parts], dtype=int)
        return Cycles.join(parts), np.arange(len(sizes)).repeat(sizes)

    @property
    def has_data(self) -> bool:
        return bool(self.blocks) or any(years.any() for years in self.cover.values())

    def accumulate(self, by_step: Floats) -> Floats:
        """Running sums at the end of each step, along the last axis; replacement restarts them."""
        if not self.service.replacements:
            return by_step.cumsum(axis=-1)
        starts = np.flatnonzero(self.born[1:] != self.born[:-1]) + 1
        lives = pairwise([0, *starts.tolist(), len(self.born)])
        return np.concatenate([by_step[..., a:b].cumsum(axis=-1) for a, b in lives], axis=-1)

    def damage_by_block(self, resistance: Resistance) -> Floats:
        """Damage for each block and step."""
        cycles, blocks = self.joined
        ranges = resistance.effective_ranges(cycles) * resistance.partial_factor
        each = resistance.curve.damage_per_cycle(ranges) * cycles.counts
        once = np.bincount(blocks, each, len(self.blocks)) / resistance.miner_limit
        return once[:, None] * self.repeats

    def damage_by_step(self, resistance: Resistance) -> Floats:
        return self.damage_by_block(resistance).sum(axis=0)

    def cycles_between(self, start: float, end: float) -> Cycles:
        """All cycles in that time, whatever their source. Part of a step counts in proportion."""
        within = self.edges.clip(start, end)
        inside = (within[1:] - within[:-1]) / (self.edges[1:] - self.edges[:-1])
        cycles, blocks = self.joined
        times = (self.repeats @ inside)[blocks]
        met = times > 0
        return Cycles(cycles.ranges[met], cycles.means[met], (cycles.counts * times)[met])

    def refined(self, edges: Floats) -> "Ledger":
        """The same ledger on `edges`, which include its own."""
        step = np.searchsorted(self.edges, edges[:-1], side="right") - 1
        share = np.diff(edges) / np.diff(self.edges)[step]
        cover = {origin: years[step] * share for origin, years in self.cover.items()}
        return replace(self, edges=edges, repeats=self.repeats[:, step] * share, cover=cover)


def build(
    service: Service,
    measured: Sequence[Measured] = (),
    sources: Sequence[Source] = (),
    volume: Volume | None = None,
    passages: Rate | None = None,
) -> Ledger:
    """Give each moment to one source: measured, then `sources` in order, then extrapolated.

    `passages` a year turns recordings of passages into time. Without it they count only as
    themselves.
    """
    steps = _steps(service, volume, tuple((each.cover, each.missing) for each in sources))
    edges, lengths, levels = steps.edges, steps.lengths, steps.levels
    cover = dict.fromkeys(Origin, np.zeros(len(lengths)))
    rows: list[tuple[Block, Floats]] = []
    if measured:
        at_step, spans = _placed(measured, steps, passages)
        cover[Origin.MEASURED] = np.minimum(np.bincount(at_step, spans, len(lengths)), lengths)
        for step in np.unique(at_step):
            cycles = _merged([measured[i].cycles for i in np.flatnonzero(at_step == step).tolist()])
            rows.append(
                (Block(Origin.MEASURED, "", cycles), 1.0 * (np.arange(len(lengths)) == step))
            )
    free = 1.0 - cover[Origin.MEASURED] / lengths

    for source in sources:
        origin, share = Origin(source.kind), free * _within(source.cover, edges)
        described = share * (1 - source.missing.at(edges[:-1])) if source.missing else share
        cover[origin] = cover[origin] + described * lengths
        free = free - described
        rows += _of_source(source, steps, share)

    if measured:
        traffic = volume.during(measured) if volume else np.full(len(spans), np.nan)
        # What was recorded in a closure says nothing of the time with traffic.
        spans = np.where(traffic == 0, 0.0, spans)
        if timed := np.flatnonzero(spans > 0).tolist():
            as_built = _merged([measured[i].cycles.scaled(1 / levels[at_step[i]]) for i in timed])
            block = Block(Origin.EXTRAPOLATED, "", as_built.repeated(1 / spans.sum()))
            cover[Origin.EXTRAPOLATED] = free * lengths
            relative = _relative_volume(volume, edges, service.now, traffic, spans)
            rows += _at_levels(block, free * lengths * relative, levels)

    repeats = np.array([row for _, row in rows]).reshape(len(rows), len(lengths))
    return Ledger(service, edges, tuple(block for block, _ in rows), repeats, cover)


class _Steps:
    """The steps of a life, which most details of a bridge share."""

    def __init__(self, service: Service, edges: Floats) -> None:
        self.service, self.edges, self.lengths = service, edges, edges[1:] - edges[:-1]
        self.levels = service.stress_level(edges[:-1])
        self.occurrences = lru_cache(maxsize=4)(partial(_occurrences, edges))
        edges.flags.writeable = False


def _occurrences(edges: Floats, rates: tuple[Rate, ...]) -> Floats:
    return np.array([rate.between(edges) for rate in rates]).reshape(len(rates), len(edges) - 1)


@lru_cache(maxsize=8)
def _steps(
    service: Service,
    volume: Volume | None,
    sources: tuple[tuple[tuple[Interval, ...], Rate | None], ...],
) -> _Steps:
    """`sources` are each one's cover and missing share."""
    covers = [cover for cover, _ in sources] + ([volume.cover] if volume else [])
    marks = [
        service.now,
        service.end,
        service.start,
        *range(math.ceil(service.start), math.ceil(service.end)),
        *service.replacements,
        *(at for at, _ in service.stress_changes),
        *(bound for cover in covers for interval in cover for bound in interval),
        *(edge for _, missing in sources if missing for edge in missing.edges),
        *(volume.closures if volume else ()),
    ]
    return _Steps(service, np.unique(np.array(marks, dtype=float).clip(service.start, service.end)))


def _placed(
    measured: Sequence[Measured], steps: _Steps, passages: Rate | None
) -> tuple[Ints, Floats]:
    """The past step of each piece, and the years that it stands for."""
    last_past = max(int(steps.edges.searchsorted(steps.service.now)) - 1, 0)
    at_step = steps.edges.searchsorted([piece.at for piece in measured], side="right") - 1
    return at_step.clip(0, last_past), np.array([_years_of(piece, passages) for piece in measured])


def _of_source(source: Source, steps: _Steps, share: Floats) -> Iterator[tuple[Block, Floats]]:
    origin, service = Origin(source.kind), steps.service
    repeats = steps.occurrences(tuple(stream.rate for stream in source.streams)) * share
    occurring = np.asarray((repeats > 0).any(axis=1)).tolist()
    for stream, row in compress(zip(source.streams, repeats, strict=True), occurring):
        block = Block(origin, stream.label, stream.cycles)
        if service.stress_changes:
            known_at = 1.0 if stream.as_of is None else service.stress_level(stream.as_of)
            yield from _at_levels(block, row, steps.levels / known_at)
        else:
            yield block, row


def _within(cover: Sequence[Interval], edges: Floats) -> Bools:
    inside = np.zeros(len(edges) - 1, dtype=bool)
    for start, end in cover:
        inside |= (edges[:-1] >= start) & (edges[1:] <= end)
    return inside


def _years_of(piece: Measured, passages: Rate | None) -> float:
    if not piece.passages:
        return piece.seconds / SECONDS_PER_YEAR
    a_year = passages.at(np.array([piece.at]))[0] if passages else 0.0
    return piece.passages / a_year if a_year > 0 else 0.0


def _merged(parts: list[Cycles]) -> Cycles:
    return parts[0] if len(parts) == 1 else histogram.compress(Cycles.join(parts))


def _at_levels(block: Block, repeats: Floats, levels: Floats) -> Iterator[tuple[Block, Floats]]:
    for level in np.unique(levels[repeats > 0]):
        yield replace(block, cycles=block.cycles.scaled(level)), repeats * (levels == level)


def _relative_volume(
    volume: Volume | None, edges: Floats, now: float, traffic: Floats, spans: Floats
) -> Floats:
    """Each step's traffic over that of the measured time; 1 where the step's is not known.

    If that of the measured time is not known, the past is as measured and only the future grows.
    """
    if volume is None:
        return np.ones(len(edges) - 1)
    known = _within(volume.cover, edges)
    a_year = volume.rate.between(edges) / np.diff(edges)
    if (weights := spans * (traffic > 0)).any():
        return np.where(known, a_year / np.average(np.nan_to_num(traffic), weights=weights), 1.0)
    ahead = known & (edges[:-1] >= now) & (a_year > 0)
    return np.where(ahead, a_year / a_year[ahead][0], 1.0) if ahead.any() else np.ones(len(known))
