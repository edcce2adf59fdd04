"""Choose the source of damage for each time step."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache, partial
from itertools import compress

import numpy as np

from mechanics import histogram
from mechanics.arrays import Bools, Floats, Ints
from mechanics.cycles import Cycles
from mechanics.ledger._inputs import Measured, Origin, Service, Source, Volume
from mechanics.ledger._ledger import CycleBlock, Ledger
from mechanics.timeline import SECONDS_PER_YEAR, Interval, Rate

# With more of its recorded time misdated than this, a measured rate covers no other time.
_MOST_MISDATED = 0.1


def build(
    service: Service,
    measured: Sequence[Measured] = (),
    sources: Sequence[Source] = (),
    volume: Volume | None = None,
    passages: Rate | None = None,
) -> Ledger:
    """Build a ledger. Time goes to recordings first, then to `sources`, then to extrapolation.

    `passages` a year turns recordings of passages into time. Without it they count only as
    themselves. Idle and misdated recordings cover no time. Where the rate has to rest on them it is
    still carried over the life, so that a severe result shows, but that time stays uncovered.
    """
    steps = _steps(service, volume, tuple((each.cover, each.missing) for each in sources))
    edges, lengths, levels = steps.edges, steps.lengths, steps.levels
    cover = dict.fromkeys(Origin, np.zeros(len(lengths)))
    rows: list[tuple[CycleBlock, Floats]] = []
    if measured:
        at_step, spans = _steps_and_years(measured, steps, passages)
        live = spans * _live_shares(measured, volume)
        sound = live * [1 - piece.misdated for piece in measured]
        cover[Origin.MEASURED] = np.minimum(np.bincount(at_step, sound, len(lengths)), lengths)
        for step in np.unique(at_step):
            cycles = _merged([measured[i].cycles for i in np.flatnonzero(at_step == step).tolist()])
            rows.append(
                (CycleBlock(Origin.MEASURED, "", cycles), 1.0 * (np.arange(len(lengths)) == step))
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
        spans, live, sound = np.where(traffic == 0, 0.0, [spans, live, sound])
        spans = live if live.any() else spans
        if timed := np.flatnonzero(spans > 0).tolist():
            as_built = _merged([measured[i].cycles.scaled(1 / levels[at_step[i]]) for i in timed])
            block = CycleBlock(Origin.EXTRAPOLATED, "", as_built.repeated(1 / spans.sum()))
            if sound.sum() >= (1 - _MOST_MISDATED) * spans.sum():
                cover[Origin.EXTRAPOLATED] = free * lengths
            relative = _relative_volume(volume, edges, service.now, traffic, spans)
            rows += _at_levels(block, free * lengths * relative, levels)

    repeats = np.array([row for _, row in rows]).reshape(len(rows), len(lengths))
    return Ledger(service, edges, tuple(block for block, _ in rows), repeats, cover)


class _Steps:
    """The time steps of a life. Most details of a bridge share them."""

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
    """Build the time steps. `sources` holds each source's intervals and missing share."""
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


def _steps_and_years(
    measured: Sequence[Measured], steps: _Steps, passages: Rate | None
) -> tuple[Ints, Floats]:
    """Find the past time step of each recording, and the years that it represents."""
    last_past = max(int(steps.edges.searchsorted(steps.service.now)) - 1, 0)
    at_step = steps.edges.searchsorted([piece.at for piece in measured], side="right") - 1
    return at_step.clip(0, last_past), np.array([_years_of(piece, passages) for piece in measured])


def _live_shares(measured: Sequence[Measured], volume: Volume | None) -> Floats:
    """Compute the share of each recording that is not idle. A known closure is not idle time."""
    idle = np.array([piece.idle for piece in measured])
    if volume is None or not idle.any():
        return 1 - idle
    closed = volume.closed(measured)
    return np.divide(1 - idle, 1 - closed, out=np.ones(len(idle)), where=idle > closed)


def _of_source(source: Source, steps: _Steps, share: Floats) -> Iterator[tuple[CycleBlock, Floats]]:
    origin, service = Origin(source.kind), steps.service
    repeats = steps.occurrences(tuple(stream.rate for stream in source.streams)) * share
    occurring = np.asarray((repeats > 0).any(axis=1)).tolist()
    for stream, row in compress(zip(source.streams, repeats, strict=True), occurring):
        block = CycleBlock(origin, stream.label, stream.cycles)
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


def _at_levels(
    block: CycleBlock, repeats: Floats, levels: Floats
) -> Iterator[tuple[CycleBlock, Floats]]:
    for level in np.unique(levels[repeats > 0]):
        yield replace(block, cycles=block.cycles.scaled(level)), repeats * (levels == level)


def _relative_volume(
    volume: Volume | None, edges: Floats, now: float, traffic: Floats, spans: Floats
) -> Floats:
    """Compute each step's traffic over that during the recordings. It is 1 where unknown.

    If that of the measured time is not known, the past is as measured and only the future grows.
    """
    if volume is None:
        return np.ones(len(edges) - 1)
    known = _within(volume.cover, edges)
    a_year = volume.rate.between(edges) / np.diff(edges)
    if (weights := spans * (traffic > 0)).any():
        return np.where(known, a_year / np.average(np.nan_to_num(traffic), weights=weights), 1.0)
    ahead = known & (edges[:-1] >= now) & (a_year > 0)
    if not ahead.any():
        return np.ones(len(known))
    # At the first step's start, since its mean has grown already.
    return np.where(ahead, a_year / volume.rate.at(edges[:-1][ahead][:1]), 1.0)
