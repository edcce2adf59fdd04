"""Count a detail's stress, the weighted sum of its gauges, in pieces of at most a UTC day."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from mechanics.arrays import Floats, Ints
from mechanics.cycles import Cycles
from mechanics.histogram import Accumulator
from mechanics.rainflow import Counter
from mechanics.signal import passage_detection
from mechanics.signal.clock import Sampling
from mechanics.signal.extremes import DailyExtremes
from mechanics.signal.stress import StressBlock

_MAX_PIECES = 50_000
_MINUTE, _HOUR, _DAY = 60.0, 3600.0, 86400.0
# A longer gap ends a piece, so that another recording can fill it.
_LONG_GAP = 300.0
# A gauge that is still for less of an hour than this may merely be at rest.
_LONG_STILLNESS = 600.0


@dataclass(frozen=True, eq=False)
class CountedPiece:
    """A continuous part of a record, with its closed cycles binned and its residue.

    `seconds` and `samples` leave out gaps and the time in which a gauge was dead.

    `quiet` are its seconds before every gauge has shown a passage, and those after one has shown
    its last. With no passage, all of them come before.
    """

    start: float
    end: float
    seconds: float
    samples: float
    cycles: Cycles
    residue: Floats
    quiet: tuple[float, float] = (0.0, 0.0)


class PieceCounter:
    """Counts Σ factor × stress, sample by sample, outside the intervals `taken` by other records.

    A gap in any gauge is a gap in the sum. A clock hour in which a gauge never moves gives no
    cover, and a piece without an hour that does is dropped.
    """

    def __init__(
        self,
        factors: Mapping[str, float],
        sampling: Sampling,
        taken: Iterable[tuple[float, float]] = (),
    ) -> None:
        self._factors, self._sampling = factors, sampling
        # Half a step early, so that rounding cannot move a sample across a bound.
        self._bounds = _bounds(taken) - sampling.step / 2
        self._last_row = self._last_kept = np.nan
        self._last_zone = 0
        self._last_raw: dict[str, float] = {}
        self._open: _OpenPiece | None = None
        self._pieces: list[tuple[CountedPiece, _Minutes]] = []
        self.overlapped_seconds = self.dead_seconds = 0.0
        self.extremes = DailyExtremes()

    def feed(self, block: StressBlock) -> None:
        if not len(block.times):
            return
        times, cover = block.times, self._cover(block.times)
        stress = np.zeros(len(times))
        for name, factor in self._factors.items():
            stress += factor * block.conditioned[name]
        zones = np.searchsorted(self._bounds, times, side="right")
        valid, taken = ~np.isnan(stress), (zones & 1).astype(bool)
        self.overlapped_seconds += float(cover[valid & taken].sum())
        keep = valid & ~taken
        if keep.any():
            rows = slice(None) if keep.all() else keep
            raw = {name: block.raw[name][rows] for name in self._factors}
            self.extremes.feed(times[rows], stress[rows])
            self._count(times[rows], cover[rows], stress[rows], zones[rows], raw)

    def finish(self, dead: Iterable[tuple[float, float]] = ()) -> list[CountedPiece]:
        """Return the pieces. Time in which a gauge was `dead` does not count as recorded."""
        self._close()
        bounds, pieces = _bounds(dead), []
        for piece, minutes in self._pieces:
            by_minute = minutes.within(bounds)
            lost = float(by_minute.sum())
            self.dead_seconds += lost
            left = piece.seconds - lost
            quiet = minutes.quiet(by_minute) or (left, 0.0)
            if not lost:
                pieces.append(replace(piece, quiet=quiet))
            elif left > self._sampling.step / 2:
                samples = piece.samples * left / piece.seconds
                pieces.append(replace(piece, seconds=left, samples=samples, quiet=quiet))
        return pieces

    def _cover(self, times: Floats) -> Floats:
        """Compute the seconds that each row represents."""
        waits = np.diff(times, prepend=self._last_row)
        self._last_row = times[-1]
        return np.where((waits >= 0) & (waits <= self._sampling.gap), waits, self._sampling.step)

    def _count(
        self, times: Floats, cover: Floats, stress: Floats, zones: Ints, raw: Mapping[str, Floats]
    ) -> None:
        waits = np.abs(np.diff(times, prepend=self._last_kept))
        breaks = waits > max(_LONG_GAP, self._sampling.gap)
        breaks |= np.diff(zones, prepend=self._last_zone) != 0
        self._last_kept, self._last_zone = times[-1], zones[-1]
        hours = np.floor(times / _HOUR)
        cuts = np.flatnonzero(breaks[1:] | (hours[1:] != hours[:-1])) + 1
        for first, stop in pairwise([0, *cuts, len(times)]):
            rows, day = slice(first, stop), times[first] // _DAY
            if self._open and (breaks[first] or day != self._open.day):
                self._close()
            self._open = self._open or _OpenPiece(day, len(raw), self._sampling.step)
            moved = {name for name, values in raw.items() if self._moves(name, values[rows])}
            own = [values[rows] for values in raw.values()]
            self._open.add(hours[first], times[rows], cover[rows], stress[rows], moved, own)

    def _moves(self, name: str, values: Floats) -> bool:
        before = self._last_raw.get(name, values[0])
        self._last_raw[name] = values[-1]
        return bool((values != before).any())

    def _close(self) -> None:
        if not self._open:
            return
        piece, dead_seconds = self._open.close(self._sampling.step)
        self.dead_seconds += dead_seconds
        if piece:
            self._pieces.append((piece, self._open.live_minutes(self._factors.values())))
        self._open = None
        if len(self._pieces) > _MAX_PIECES:
            raise ValueError(f"the times jump about: there are over {_MAX_PIECES} separate pieces")


@dataclass
class _Hour:
    moved: set[str]
    movement: list[Floats]  # for each gauge
    seconds: float = 0.0
    samples: int = 0
    by_minute: Floats = field(default_factory=lambda: np.zeros(60))


@dataclass(frozen=True, eq=False)
class _Minutes:
    """A piece's recorded seconds in each clock minute, so that dead time can be removed later."""

    starts: Floats
    seconds: Floats
    passing: slice | None  # see `CountedPiece.quiet`

    def quiet(self, lost: Floats) -> tuple[float, float] | None:
        if not self.passing:
            return None
        left = self.seconds - lost
        return float(left[: self.passing.start].sum()), float(left[self.passing.stop :].sum())

    def within(self, bounds: Floats) -> Floats:
        """Compute the recorded seconds inside the intervals. A gap is taken to lie outside them."""
        if not len(bounds):
            return np.zeros(len(self.starts))
        lengths = np.diff(bounds, prepend=bounds[0])
        lengths[::2] = 0
        before, after = np.interp([self.starts, self.starts + _MINUTE], bounds, lengths.cumsum())
        # A clock that was set back covers a minute twice.
        inside = (after - before) * np.maximum(self.seconds / _MINUTE, 1)
        return np.minimum(inside, self.seconds)


class _OpenPiece:
    def __init__(self, day: float, gauges: int, step: float) -> None:
        self.day, self._gauges = day, gauges
        self._ends = [passage_detection.SignalEnds(step) for _gauge in range(gauges)]
        self._start, self._last = np.inf, -np.inf
        self._hours: dict[float, _Hour] = {}
        self._counter, self._histogram = Counter(), Accumulator()

    def add(
        self,
        hour: float,
        times: Floats,
        cover: Floats,
        stress: Floats,
        moved: set[str],
        gauges: list[Floats],
    ) -> None:
        self._start, self._last = min(self._start, times.min()), max(self._last, times.max())
        if hour not in self._hours:
            self._hours[hour] = _Hour(set(), [passage_detection.new_hour() for _gauge in gauges])
        tally = self._hours[hour]
        tally.moved |= moved
        tally.seconds += float(cover.sum())
        minutes = ((times - hour * _HOUR) / _MINUTE).astype(np.intp).clip(0, 59)
        firsts = np.append(0, np.flatnonzero(minutes[1:] != minutes[:-1]) + 1)
        np.add.at(tally.by_minute, minutes[firsts], np.add.reduceat(cover, firsts))
        for table, ends, values in zip(tally.movement, self._ends, gauges, strict=True):
            passage_detection.add(table, minutes[firsts], firsts, values)
            ends.feed(values)
        tally.samples += len(times)
        self._counter.feed(stress)
        self._histogram.add(self._counter.drain())

    def close(self, step: float) -> tuple[CountedPiece | None, float]:
        """Return the piece, or None if a gauge was dead throughout, and its dead seconds."""
        hours = list(self._hours.values())
        total = sum(hour.seconds for hour in hours)
        if not any(len(hour.moved) == self._gauges for hour in hours):
            return None, total
        live = self._live().values()
        piece = CountedPiece(
            start=float(self._start),
            end=float(self._last + step),
            seconds=sum(hour.seconds for hour in live),
            samples=sum(hour.samples for hour in live),
            cycles=self._histogram.cycles(),
            residue=self._counter.residue,
        )
        return piece, total - piece.seconds

    def live_minutes(self, factors: Iterable[float]) -> _Minutes:
        live = dict(sorted(self._live().items()))
        starts = np.add.outer(np.array(list(live)) * _HOUR, np.arange(60) * _MINUTE)
        seconds = np.array([hour.by_minute for hour in live.values()])
        used = seconds > 0
        if not used.any():
            return _Minutes(starts[used], seconds[used], None)
        tables = np.array([hour.movement for hour in live.values()]).swapaxes(0, 1)
        shown = [
            np.flatnonzero(
                passage_detection.shows_passage(table[used], seconds[used], ends, factor)
            )
            for table, ends, factor in zip(tables, self._ends, factors, strict=True)
        ]
        if not all(map(len, shown)):
            return _Minutes(starts[used], seconds[used], None)
        first, last = max(each[0] for each in shown), min(each[-1] for each in shown)
        return _Minutes(starts[used], seconds[used], slice(first, max(first, last) + 1))

    def _live(self) -> dict[float, _Hour]:
        return {
            at: hour
            for at, hour in self._hours.items()
            if len(hour.moved) == self._gauges or hour.seconds < _LONG_STILLNESS
        }


def spread(
    cycles: Cycles, start: float, seconds: float, taken: Iterable[tuple[float, float]] = ()
) -> list[CountedPiece]:
    """Divide a histogram evenly among the days of its period, without the time that is `taken`."""
    end, bounds = start + seconds, _bounds(taken)
    if seconds > _MAX_PIECES * _DAY:
        raise ValueError(f"a histogram cannot stand for more than {_MAX_PIECES} days")
    midnights = np.arange(start // _DAY, end // _DAY + 1) * _DAY
    edges = np.unique(np.concatenate(([start, end], midnights, bounds)).clip(start, end)).tolist()
    quiet = cycles.max_range < passage_detection.LEAST_PASSAGE
    return [
        CountedPiece(
            a, b, b - a, 0, cycles.repeated((b - a) / seconds), np.empty(0), (quiet * (b - a), 0)
        )
        for a, b in pairwise(edges)
        if np.searchsorted(bounds, (a + b) / 2) % 2 == 0
    ]


def _bounds(intervals: Iterable[tuple[float, float]]) -> Floats:
    """The starts and ends of the intervals' union, in rising order."""
    bounds: list[float] = []
    for start, end in sorted(intervals):
        if bounds and start <= bounds[-1]:
            bounds[-1] = max(bounds[-1], end)
        else:
            bounds += [start, end]
    return np.array(bounds, dtype=np.float64)
