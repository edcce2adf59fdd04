"""Leave out rows that a dated file holds twice, as when a logger's table is appended again.

A clock that was set back repeats times too, so rows go only if a whole stretch of them repeats
both times and readings. Only a file whose clock steps back is read again to find out.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from core import notices
from core.notices import Notice, NoticeKind, gettext_noop
from mechanics.arrays import Floats
from monitoring.readers.base import Block, LoggerFile
from monitoring.signals.file_result import ROWS_NOTE
from monitoring.signals.time_wording import moment, moment_in_words

# A signal at rest repeats itself by chance.
_FEWEST_CHANGES = 10
# A clock that steps back more often than this jitters.
_MOST_RUNS = 1000
_MIX, _HALF, _WRAP = np.uint64(0x9E3779B97F4A7C15), np.uint64(32), 2**64

_Hashes = NDArray[np.uint64]

_REPEATED_ROWS = NoticeKind(
    "signal.repeated_rows",
    gettext_noop(
        "Repeated rows left out: %(count)d, the first at %(at)s. Their times and readings were "
        "already in the file."
    ),
    at=moment_in_words,
)


@dataclass
class _Stretch:
    """Consecutive rows of one clock. `digest` is the sum of their hashes."""

    first_row: int = 0
    rows: int = 0
    start: float = np.inf
    end: float = -np.inf
    digest: int = 0
    changes: int = 0
    last_readings: int | None = None

    def add(self, row: int, times: Floats, readings: _Hashes) -> None:
        if not len(times):
            return
        if not self.rows:
            self.first_row, self.start = row, float(times[0])
        self.rows, self.end = self.rows + len(times), float(times[-1])
        self.digest = (self.digest + int(_mixed(readings, times).sum())) % _WRAP
        self.changes += int(np.count_nonzero(readings[1:] != readings[:-1]))
        self.changes += self.last_readings not in (None, int(readings[0]))
        self.last_readings = int(readings[-1])


@dataclass
class _Run:
    """The rows between two backward steps in time.

    The rows `again` lie in time that the file has already passed.
    """

    reached: float  # the latest time before it
    whole: _Stretch = field(default_factory=_Stretch)
    again: _Stretch = field(default_factory=_Stretch)


def blocks_once(
    file: LoggerFile, columns: Sequence[int], warnings: list[Notice]
) -> Iterator[Block]:
    """Give `file.blocks` without the rows that are certainly repeated.

    Those rows, and what the reader says about others, are added to `warnings`.
    """
    rows: dict[int, int] = {}
    last: dict[int, float] = {}
    repeats: dict[int, list[_Stretch]] = {}
    for block in file.blocks(columns):
        warnings += notices.read(block.notes, ROWS_NOTE)
        clock, times = block.clock, block.times
        if not file.layout.dated or times is None or not len(times):
            yield block
            continue
        if clock not in repeats and len(_backward(times, last.get(clock, -np.inf))):
            repeats[clock] = _repeats(file, list(block.values))
            warnings += _warnings(repeats[clock])
        row = rows.get(clock, 0)
        rows[clock], last[clock] = row + len(times), times[-1]
        yield _without(block, times, row, repeats[clock]) if repeats.get(clock) else block


def _backward(times: Floats, before: float) -> NDArray[np.intp]:
    """Find the rows whose time is earlier than that of the row above."""
    later = np.flatnonzero(times[1:] < times[:-1]) + 1
    return np.append(0, later) if times[0] < before else later


def _warnings(repeats: list[_Stretch]) -> list[Notice]:
    if not repeats:
        return []
    return [_REPEATED_ROWS(count=sum(r.rows for r in repeats), at=moment(repeats[0].start, True))]


def _without(block: Block, times: Floats, row: int, repeats: list[_Stretch]) -> Block:
    keep = np.ones(len(times), dtype=bool)
    for repeat in repeats:
        first = repeat.first_row - row
        keep[max(first, 0) : max(first + repeat.rows, 0)] = False
    values = {column: readings[keep] for column, readings in block.values.items()}
    return replace(block, times=times[keep], values=values)


def _repeats(file: LoggerFile, columns: list[int]) -> list[_Stretch]:
    runs = _runs(file, columns)
    if not runs:
        return []
    repeats, seen = [], set()
    for run, earlier in zip(runs, _first_digests(file, columns, runs), strict=True):
        if run.whole.digest in seen:
            repeats.append(run.whole)
        elif run.again.digest == earlier:
            repeats.append(run.again)
        seen.add(run.whole.digest)
    return [repeat for repeat in repeats if repeat.changes >= _FEWEST_CHANGES]


def _runs(file: LoggerFile, columns: list[int]) -> list[_Run]:
    runs = [_Run(-np.inf)]
    for index, row, times, readings in _rising(file, columns):
        if index >= _MOST_RUNS:
            return []
        if index == len(runs):
            runs.append(_Run(max(runs[-1].reached, runs[-1].whole.end)))
        run = runs[index]
        run.whole.add(row, times, readings)
        first = int(np.searchsorted(times, runs[0].whole.start))
        stop = int(np.searchsorted(times, run.reached, side="right"))
        run.again.add(row + first, times[first:stop], readings[first:stop])
    return runs


def _first_digests(file: LoggerFile, columns: list[int], runs: list[_Run]) -> list[int]:
    """Hash, for each run, the earlier rows that have the same times as its repeated part."""
    starts, ends = np.array([(run.again.start, run.again.end) for run in runs]).T
    digests = np.zeros(len(runs), dtype=np.uint64)
    for index, _row, times, readings in _rising(file, columns):
        if index == len(runs) - 1:
            break
        new = times > runs[index].reached
        sums = np.append(np.uint64(0), _mixed(readings[new], times[new]).cumsum())
        first, stop = (
            np.searchsorted(times[new], starts),
            np.searchsorted(times[new], ends, "right"),
        )
        digests += sums[stop] - sums[first]
    return [int(digest) for digest in digests]


def _rising(file: LoggerFile, columns: list[int]) -> Iterator[tuple[int, int, Floats, _Hashes]]:
    """Cut blocks at each backward step in time, and give their run, first row, times and hashes."""
    run, row, last = 0, 0, -np.inf
    for block in file.blocks(columns):
        times = block.times
        if times is None or not len(times):
            continue
        readings = np.zeros(len(times), dtype=np.uint64)
        for column in columns:
            readings = _mixed(readings, block.values[column])
        cuts = _backward(times, last).tolist()
        for passed, (first, stop) in enumerate(pairwise([0, *cuts, len(times)])):
            if first < stop:
                yield run + passed, row + first, times[first:stop], readings[first:stop]
        run, row, last = run + len(cuts), row + len(times), times[-1]


def _mixed(hashes: _Hashes, numbers: Floats) -> _Hashes:
    bits = np.where(np.isnan(numbers), np.nan, numbers).astype(np.float64).view(np.uint64)
    mixed = hashes ^ bits
    for _round in range(3):
        mixed = (mixed ^ (mixed >> _HALF)) * _MIX
    return mixed
