"""Give a file's samples their times and their sensors' names, for counting and the viewer."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from core.errors import InputError
from core.i18n import gettext as _
from core.notices import Notice
from mechanics.arrays import Floats
from mechanics.signal.validity import screen
from monitoring.readers.base import Block, Channel, LoggerFile
from monitoring.signals.repeated_rows import blocks_once

# Enough rows to judge the sampling step from, and to make each call worth its overhead.
_FEWEST_ROWS = 4096
_THERMOMETER_STEP = 10.0  # seconds
_LONGEST_ELAPSED = 50 * 365 * 86400.0


@dataclass(frozen=True, eq=False)
class Rows:
    """Readings by sensor. An undated file's times start at the origin that it was given."""

    clock: int
    times: Floats
    readings: dict[str, Floats]
    progress: float


def timed_rows(
    file: LoggerFile,
    channels: Mapping[str, Channel],
    origin: float,
    warnings: list[Notice] | None = None,
) -> Iterator[Rows]:
    """Read a file's rows. Warnings about single rows are added to `warnings`, if it is given."""
    shifts: dict[int, float] = {}
    columns = [channel.column for channel in channels.values()]
    for blocks in _gathered(blocks_once(file, columns, [] if warnings is None else warnings)):
        clock, times = blocks[0].clock, _times(file, blocks)
        if not file.layout.dated and len(times):
            times = times + shifts.setdefault(clock, origin - times[0])
            if np.abs(times - origin).max() > _LONGEST_ELAPSED:
                raise InputError(
                    _("%s: the elapsed time runs to over 50 years. Check the time column's unit.")
                    % file.layout.name
                )
        readings = {
            name: _joined([block.values[channel.column] for block in blocks])
            for name, channel in channels.items()
            if channel.clock == clock
        }
        yield Rows(clock, times, readings, blocks[-1].progress)


def thermometer(file: LoggerFile, channel: Channel, origin: float) -> Callable[[Floats], Floats]:
    """Make a function that gives the temperature at any time.

    The channel has its own sampling times.
    """
    times, values = [np.empty(0)], [np.empty(0)]
    for rows in timed_rows(file, {"": channel}, origin):
        heat = screen(np.array(rows.readings[""]), 1.0, 0.0, np.inf)
        valid = np.flatnonzero(~np.isnan(heat))
        kept = valid[np.unique(rows.times[valid] // _THERMOMETER_STEP, return_index=True)[1]]
        times.append(rows.times[kept])
        values.append(heat[kept])
    known, first = np.unique(np.concatenate(times), return_index=True)
    heat = np.concatenate(values)[first]
    return lambda at: np.interp(at, known, heat) if len(known) else np.full(len(at), np.nan)


def _gathered(blocks: Iterator[Block]) -> Iterator[list[Block]]:
    waiting: dict[int, list[Block]] = {}
    rows: dict[int, int] = {}
    for block in blocks:
        waiting.setdefault(block.clock, []).append(block)
        rows[block.clock] = rows.get(block.clock, 0) + len(next(iter(block.values.values())))
        if rows[block.clock] >= _FEWEST_ROWS:
            del rows[block.clock]
            yield waiting.pop(block.clock)
    yield from waiting.values()


def _times(file: LoggerFile, blocks: list[Block]) -> Floats:
    times = [block.times for block in blocks if block.times is not None]
    if len(times) < len(blocks):
        raise InputError(
            _("%s has no time column and states no sampling rate. Give the rate in Hz.")
            % file.layout.name
        )
    return _joined(times)


def _joined(arrays: list[Floats]) -> Floats:
    return arrays[0] if len(arrays) == 1 else np.concatenate(arrays)
