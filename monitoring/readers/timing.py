"""Compute the time of each row from the time columns and the header."""

from dataclasses import dataclass
from datetime import datetime

import numpy as np
import polars as pl

from core.errors import InputError
from core.i18n import gettext as _
from mechanics.arrays import Floats
from monitoring.readers import date_parts, timestamps
from monitoring.readers.base import Caveat
from monitoring.readers.options import ReadOptions
from monitoring.readers.table import RowBatch
from monitoring.readers.zones import EPOCH, LocalClock, local_to_utc


@dataclass(frozen=True)
class Clock:
    """How the rows of some channels get their times.

    By `kind`, the columns hold: "stamp", dates with times; "clock", times of day; "number",
    multiples of `scale` seconds; "rounded", such numbers with too few digits to use them as they
    are; "grid", nothing, as the step gives the time; "parts", the parts of a date and a time
    that `parts` names, as in `date_parts`.
    """

    kind: str = "grid"
    columns: tuple[int, ...] = ()
    step: float | None = None  # seconds from row to row
    origin: float = 0.0  # is added to the times
    dated: bool = False
    local: bool = False  # the times are on a local clock
    scale: float = 1.0
    wrap: float = timestamps.DAY  # when a time of day starts again
    order: str = "ymd"
    precision: float = 0.0  # of rounded numbers, in seconds
    tick: float | None = None  # of a clock so coarse that rows share a time
    lead: int = 0  # rows of the first tick that came before the file began
    repeated: bool = False  # the file begins in the second pass of a repeated hour
    parts: tuple[str, ...] = ()
    year: int = date_parts.LEAP_YEAR  # of parts that have none
    unit: str | None = None  # of a numeric time, as a value of the option `time_unit`
    restarts: tuple[tuple[int, float], ...] = ()  # rows at which a grid jumps, and by how much

    @property
    def textual(self) -> dict[int, str]:
        """What its columns hold, if not plain numbers."""
        if self.kind == "parts":
            texts = {"date": self.order, "clock": "clock", "month": "", "half": ""}
            return {
                c: texts[p] for c, p in zip(self.columns, self.parts, strict=True) if p in texts
            }
        roles = {"stamp": (self.order, "clock"), "clock": ("clock",)}.get(self.kind, ())
        return dict(zip(self.columns, roles, strict=False))

    @property
    def rate(self) -> float | None:
        return float(f"{1 / self.step:.9g}") if self.step else None


class Timeline:
    """Computes the times block by block, and remembers where the last block ended."""

    def __init__(self, clock: Clock, zone: str | None) -> None:
        self._clock, self._zone = clock, zone
        self._local = LocalClock(zone, clock.step, clock.repeated)
        self._row = 0
        self._last_of_day, self._days = -np.inf, 0.0
        self._drift, self._shift = 0.0, 0.0
        self._last_tick, self._run = np.nan, clock.lead

    def times(self, rows: RowBatch) -> Floats | None:
        clock = self._clock
        if clock.kind in ("grid", "rounded"):
            return self._on_grid(rows, clock.step) if clock.step else None
        written, offsets = self.written(rows)
        times = self._in_utc(rows, written, offsets) if clock.local else written
        return self._spread(times, clock.tick, clock.step) if clock.tick and clock.step else times

    def written(self, rows: RowBatch) -> tuple[Floats, Floats | float]:
        """The times before any change of zone, and the offsets from UTC that they state."""
        clock, column = self._clock, self._clock.columns[0]
        offsets: Floats | float = np.nan
        if clock.kind == "stamp":
            times, offsets = _stamps(rows, clock)
        elif clock.kind == "clock":
            times = self._past_midnight(timestamps.time_of_day(rows.cells[column]))
        elif clock.kind == "parts":
            times, offsets = _from_parts(rows, clock)
            times = times if clock.local else self._past_midnight(times)
        else:
            times = rows.numbers(column) * clock.scale
        times = times + clock.origin if clock.origin else times
        if clock.kind == "number" and clock.scale == timestamps.DAY and clock.dated:
            times = times.round(4)  # fifteen digits of days are not exact to the microsecond
        if len(times) and not (
            times.min() > timestamps.EARLIEST and times.max() < timestamps.LATEST
        ):
            index = int(np.argmin((times > timestamps.EARLIEST) & (times < timestamps.LATEST)))
            if clock.kind == "parts":
                raise _invalid_parts(rows, clock, index)
            if timestamps.kind_of(str(rows.cells[column][index])) == "date":
                column = column if _is_clock(rows, clock.columns[-1], index) else clock.columns[-1]
            raise rows.error(index, column, _("is not a valid time"))
        return times, offsets

    def _in_utc(self, rows: RowBatch, wall: Floats, offsets: Floats | float) -> Floats:
        unstated = np.isnan(offsets)
        if not np.any(unstated):
            return wall - offsets
        times = self._local.to_utc(wall)
        if not np.all(unstated):
            times = np.where(unstated, times, wall - offsets)
        if times is not wall and np.isnan(times).any():
            cause = _(
                "does not exist in %s, where the clocks went forward. If the logger keeps winter "
                "time all year, choose a zone without summer time, such as Etc/GMT-1 for UTC+1"
            )
            index = int(np.argmax(np.isnan(times)))
            raise rows.error(index, self._clock.columns[-1], cause % self._zone)
        return times

    def _past_midnight(self, seconds: Floats) -> Floats:
        wrapped = np.diff(seconds, prepend=self._last_of_day) < -self._clock.wrap / 2
        days = self._days + np.cumsum(wrapped)
        self._last_of_day, self._days = seconds[-1], days[-1]
        return seconds + days * self._clock.wrap

    def _on_grid(self, rows: RowBatch, step: float) -> Floats:
        """Even steps, which follow a rounded time column only where that jumps."""
        clock = self._clock
        grid = (self._row + np.arange(len(rows), dtype=np.float64)) * step
        self._row += len(rows)
        if clock.restarts:
            places, jumps = np.array([(0, 0.0), *clock.restarts]).T
            numbers = np.arange(self._row - len(rows), self._row)
            grid += jumps.cumsum()[np.searchsorted(places, numbers, side="right") - 1]
        if clock.kind == "grid":
            return grid + clock.origin
        stated = rows.numbers(clock.columns[0]) * clock.scale
        drifts = pl.Series(np.append(self._drift, stated - grid), nan_to_null=True)
        drift = drifts.forward_fill().to_numpy()
        jumps = np.diff(drift)
        rounding = np.maximum(1e-4 * np.abs(grid + drift[1:]), clock.precision + step / 2)
        shifts = self._shift + np.cumsum(np.where(np.abs(jumps) > rounding, jumps, 0.0))
        self._drift, self._shift = drift[-1], shifts[-1]
        return grid + shifts + clock.origin

    def _spread(self, times: Floats, tick: float, step: float) -> Floats:
        """Space the rows that share a time evenly, at the file's rate."""
        index = np.arange(len(times))
        last = times[0] if np.isnan(self._last_tick) else self._last_tick
        is_new = np.diff(times, prepend=last) != 0
        place = index - np.maximum.accumulate(np.where(is_new, index, -self._run))
        self._last_tick, self._run = times[-1], int(place[-1]) + 1
        # A tick with more rows than usual crowds them in before the next one.
        crowded = tick - step / np.maximum(place + 2 - tick / step, 1)
        return times + np.minimum(place * step, crowded)


def _is_clock(rows: RowBatch, column: int, index: int) -> bool:
    return timestamps.kind_of(str(rows.cells[column][index])) == "clock"


def _from_parts(rows: RowBatch, clock: Clock) -> tuple[Floats, Floats | float]:
    columns = []
    offsets: Floats | float = np.nan
    for number, part in zip(clock.columns, clock.parts, strict=True):
        cells = rows.cells[number]
        if part == "date":
            wall, offsets = timestamps.wall_times(cells, clock.order)
            columns.append(wall)
        elif part in date_parts.TEXT_PARTS:
            columns.append(date_parts.text_values(cells, part, clock.order))
            offsets = timestamps.clock_offsets(cells) if part == "clock" else offsets
        else:
            columns.append(rows.numbers(number))
    return date_parts.combine(clock.parts, columns, clock.year), offsets


def _invalid_parts(rows: RowBatch, clock: Clock, index: int) -> InputError:
    cells = (str(rows.cells[number][index]).removesuffix(".0") for number in clock.columns)
    return InputError(
        _("Line %(line)d, columns %(columns)s: “%(cells)s” is not a valid time.")
        % {
            "line": rows.lines[index],
            "columns": ", ".join(map(str, clock.columns)),
            "cells": ", ".join("" if cell == "None" else cell[:30] for cell in cells),
        }
    )


def _stamps(rows: RowBatch, clock: Clock) -> tuple[Floats, Floats | float]:
    cells, *clocks = (rows.cells[column] for column in clock.columns)
    if clocks and cells.dtype == pl.Datetime:
        wall, offsets = timestamps.wall_times(cells, clock.order)
        return wall + timestamps.time_of_day(clocks[0]), offsets
    if clocks:
        dates = cells.cast(pl.String).str.strip_chars().str.replace(r"[T ]00:00(:00(\.0+)?)?$", "")
        cells = dates + " " + clocks[0].cast(pl.String).str.strip_chars()
    return timestamps.wall_times(cells, clock.order)


def find_step(times: Floats) -> tuple[float | None, float | None]:
    """The usual step between rows, and the clock's tick if rows share a time."""
    steps = np.diff(times)
    ticks = np.flatnonzero(steps > 0)
    if not len(ticks):
        return None, None
    usual = float(np.quantile(steps[ticks], 0.5, method="lower"))
    if np.mean(steps == 0) > 0.1:
        runs = np.diff(ticks)[steps[ticks[1:]] < 1.5 * usual]
        longest = max(ticks[0] + 1, len(steps) - ticks[-1])
        return usual / float(runs.mean() if len(runs) else longest), usual
    even = np.abs(steps - usual) < 0.02 * usual
    # Times rounded to a millisecond alternate between two steps at, say, 600 Hz.
    regular = even if even.mean() > 0.97 else (steps >= 0) & (steps < 2.2 * usual)
    step = float(steps[regular].mean())
    resolution = max(np.spacing(np.abs(times).max()), np.ptp(steps[regular]))
    return round_step(step, min(2 * resolution / steps[regular].sum(), 0.002)), None


def round_step(step: float, doubt: float) -> float:
    """Round the rate or the step as far as the relative uncertainty `doubt` allows."""
    for digits in range(1, 7):
        for candidate in (1 / float(f"{1 / step:.{digits}g}"), float(f"{step:.{digits}g}")):
            if abs(candidate / step - 1) <= doubt:
                return candidate
    return step


def given_start(options: ReadOptions) -> float | None:
    """The start that the engineer gave, in seconds since 1970 UTC."""
    if options.start is None:
        return None
    start = datetime.fromisoformat(options.start)
    if start.tzinfo:
        return start.timestamp()
    wall = (start.replace(tzinfo=EPOCH.tzinfo) - EPOCH).total_seconds()
    return local_to_utc(wall, options.time_zone)


def unused_start_notes(options: ReadOptions) -> list[str]:
    """The note that a given start was not used, because the file has its own dates."""
    note = Caveat(_("The file's own dates were used, not the start given."))
    return [note] if options.start else []


def header_time(cell: str, options: ReadOptions) -> float | None:
    """A date and time from a header, in seconds since 1970 UTC."""
    if timestamps.kind_of(cell) != "stamp":
        return None
    cells = pl.Series([cell])
    wall, offsets = timestamps.parse(cells, timestamps.find_order([cells], options.date_order))
    offset = float(offsets[0])
    if np.isnan(wall[0]):
        return None
    return local_to_utc(wall[0], options.time_zone) if np.isnan(offset) else wall[0] - offset
