"""A logger file that holds signals: its layout, and its samples block by block."""

from collections import Counter
from collections.abc import Generator, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from datetime import timedelta

import numpy as np

from core.errors import InputError
from core.i18n import gettext as _
from mechanics.arrays import Floats
from monitoring.readers import date_parts, timestamps
from monitoring.readers.base import Block, Caveat, Channel, Layout, LoggerFile
from monitoring.readers.numbers import without_markers
from monitoring.readers.options import AmbiguityError, ReadOptions
from monitoring.readers.stated_zones import holds_zone, with_stated_zone
from monitoring.readers.structure import TIME_WORD, kind_of
from monitoring.readers.table import LoggerTable, RowBatch
from monitoring.readers.timing import (
    Clock,
    Timeline,
    find_step,
    given_start,
    unused_start_notes,
)
from monitoring.readers.zones import EPOCH, LocalClock, zone_notes

_PROBE_BLOCKS, _PROBE_TIMES = 4, 10


@dataclass(frozen=True)
class OpenedTable:
    """A file's table, with the options and notes found before its times are read."""

    name: str
    format: str
    table: LoggerTable
    options: ReadOptions
    notes: tuple[str, ...] = ()


def with_zone(opened: OpenedTable, preamble: Sequence[str] = ()) -> OpenedTable:
    """Take the time zone from the heading of a time column, a column of its own or the preamble."""
    table, notes = opened.table, list(opened.notes)
    first_row = table.sample[0] if table.sample else ()
    columns = list(zip(table.names, table.units, first_row, strict=False))
    zones = [f"Time zone: {cell}" for name, _unit, cell in columns if holds_zone(name, cell)]
    headings = [
        f"{name} {unit}"
        for name, unit, cell in columns
        if TIME_WORD.search(name) or kind_of(cell) in ("stamp", "date", "clock")
        if not holds_zone(name, cell)
    ]
    options = with_stated_zone(opened.options, headings, [*zones, *preamble], notes)
    return replace(opened, options=options, notes=tuple(notes))


class SignalFile(LoggerFile):
    def __init__(self, opened: OpenedTable, clocks: Mapping[int, Clock]) -> None:
        """`clocks` gives the clock of each channel, by column."""
        if not clocks:
            raise InputError(_("The file has no channel of numbers."))
        self._table, self._options = opened.table, opened.options
        self._notes = list(opened.notes)
        distinct = list(dict.fromkeys(clocks.values()))
        settled = [
            self._complete_clock(clock, next(c for c in clocks if clocks[c] == clock))
            for clock in distinct
        ]
        self.clocks = [clock for clock, _first in settled]
        starts = [first for clock, first in settled if clock.dated]
        if not all(timestamps.EARLIEST < start < timestamps.LATEST for start in starts):
            raise InputError(_("The file's start is not a valid time."))
        if starts and len(starts) < len(settled):
            self._date_undated_clocks(min(starts))
        names = unique_names({column: self._table.names[column - 1] for column in clocks})
        channels = []
        for column, clock in clocks.items():
            index, unit = distinct.index(clock), self._table.units[column - 1]
            channels.append(Channel(names[column], unit, column, self.clocks[index].rate, index))
        self.layout = Layout(
            opened.name,
            opened.format,
            tuple(channels),
            EPOCH + timedelta(seconds=min(starts)) if starts else None,
            _options_as_found(opened.options, self.clocks[0]),
            tuple(dict.fromkeys(self._notes)),
            shown_decimal=opened.table.style.shown,
        )

    def _date_undated_clocks(self, start: float) -> None:
        self._notes.append(
            Caveat(_("Channels without a date were taken to start with the others."))
        )
        self.clocks = [
            clock if clock.dated else replace(clock, origin=clock.origin + start, dated=True)
            for clock in self.clocks
        ]

    def _complete_clock(self, clock: Clock, column: int) -> tuple[Clock, float]:
        """The clock with its step and start filled in, and its first time."""
        options = self._options
        if clock.kind == "grid":
            step = clock.step or (1 / options.rate if options.rate else None)
            clock, first = replace(clock, step=step, dated=clock.dated and bool(step)), clock.origin
        else:
            clock, first = self._complete_from_rows(clock, column)
        if options.rate and clock.rate and abs(clock.rate / options.rate - 1) > 0.01:
            self._notes.append(
                Caveat(
                    _("The file's own rate of %(own).6g Hz was used, not the %(given).6g Hz given.")
                    % {"own": clock.rate, "given": options.rate}
                )
            )
        if clock.dated:
            self._notes += unused_start_notes(options)
        start = given_start(options)
        if start is None or clock.dated or not (clock.columns or clock.step):
            return clock, first
        return replace(clock, origin=clock.origin + start - first, dated=True), start

    def _complete_from_rows(self, clock: Clock, column: int) -> tuple[Clock, float]:
        zone = self._options.time_zone
        with closing(self._timed_rows(clock, column)) as blocks:
            if (rows := next(blocks, None)) is None:
                raise InputError(_("The file has no rows of numbers."))
            if clock.kind == "rounded":
                clock = _with_true_step(clock, rows.numbers(clock.columns[0]) * clock.scale)
            else:
                timeline = Timeline(clock, zone)
                written, offsets = timeline.written(rows)
                for _block in range(_PROBE_BLOCKS):
                    if len(np.unique(written)) < _PROBE_TIMES and (more := next(blocks, None)):
                        written = np.append(written, timeline.written(more)[0])
                clock = clock if clock.step else self._with_step(clock, written)
                if clock.local and np.isnan(offsets).any():
                    clock = self._with_zone(clock, column, written)
        times = Timeline(clock, zone).times(rows)
        return clock, 0.0 if times is None else float(times[0])

    def _timed_rows(self, clock: Clock, column: int) -> Generator[RowBatch, None, None]:
        with closing(_read_rows(self._table, [column], [clock])) as blocks:
            for rows in blocks:
                if len(rows := rows.without_empty([column, *clock.columns])):
                    yield rows

    def _with_step(self, clock: Clock, times: Floats) -> Clock:
        if clock.kind == "parts" and (np.diff(times) == 0).any():
            fields = date_parts.fields_of(clock.parts)
            if "m" not in fields:
                return self._with_given_rate(clock, 3600.0 if "h" in fields else timestamps.DAY)
        is_date_alone = len(clock.columns) == 1 and not (times % timestamps.DAY).any()
        if clock.kind == "stamp" and is_date_alone and 0 in np.diff(times):
            if self._options.rate:
                return self._with_given_rate(clock, timestamps.DAY)
            text = _("The rows have a date but no time. Give the sampling rate in Hz.")
            self._notes.append(Caveat(text))
        step, tick = find_step(times)
        if step is None and self._options.rate:
            step, tick = 1 / self._options.rate, np.inf if np.ptp(times) == 0 else None
        if step is None or tick is None:
            return replace(clock, step=step)
        self._notes.append(_("Several rows share each time; they were spaced evenly."))
        first_run = int(np.argmax(times != times[0]))
        lead = max(round(tick / step) - first_run, 0) if first_run else 0
        return replace(clock, step=step, tick=min(tick, timestamps.LATEST), lead=lead)

    def _with_given_rate(self, clock: Clock, tick: float) -> Clock:
        """Rows that state only their day or their hour say nothing of the rate."""
        if not (rate := self._options.rate):
            text = _("The rows have a date but no minutes. Give the sampling rate in Hz.")
            raise AmbiguityError(text, "rate", {})
        text = _("The rows of each date or hour were taken to begin at its start.")
        self._notes.append(Caveat(text))
        return replace(
            clock, step=1 / rate, tick=tick, dated=clock.dated and not self._options.start
        )

    def _with_zone(self, clock: Clock, column: int, wall: Floats) -> Clock:
        zone = self._options.time_zone
        self._notes += zone_notes(zone)
        local = LocalClock(zone, clock.step)
        if local.starts_repeated([wall[:1]]) is False:
            return clock
        with closing(self._timed_rows(clock, column)) as blocks:
            timeline = Timeline(clock, zone)
            repeated = local.starts_repeated(timeline.written(rows)[0] for rows in blocks)
        if repeated is None and self._options.repeated_hour:
            repeated = self._options.repeated_hour == "second"
            if repeated:
                text = _("The file was taken as the second pass of the hour that comes twice.")
                self._notes.append(text)
        elif repeated is None:
            self.may_be_second_pass = True
            self._notes.append(
                _(
                    "The file lies in the hour that comes twice when the clocks go back, and was "
                    "taken as the first. If it is the second, set the option “repeated_hour”."
                )
            )
        return replace(clock, repeated=bool(repeated))

    def _blocks(self, channels: list[Channel]) -> Iterator[Block]:
        if not channels:
            return
        groups: dict[int, list[int]] = {}
        for channel in channels:
            groups.setdefault(channel.clock, []).append(channel.column)
        timelines = {i: Timeline(self.clocks[i], self._options.time_zone) for i in groups}
        columns = [channel.column for channel in channels]
        said: dict[str, str] = {}
        told = 0
        for rows in _read_rows(self._table, columns, [self.clocks[index] for index in groups]):
            for kind, wording in rows.notes:
                said.setdefault(kind, wording)
            for index, members in groups.items():
                clock, own = self.clocks[index], rows
                if clock.columns or len(self.clocks) > 1:
                    own = rows.without_empty([*members, *clock.columns])
                notes = tuple(said.values())[told:]
                if len(own):
                    times = timelines[index].times(own)
                elif notes:
                    times = np.empty(0) if clock.columns or clock.step else None
                else:
                    continue
                values = {column: without_markers(own.numbers(column)) for column in members}
                told = len(said)
                yield Block(times, values, rows.progress, index, notes)


def _read_rows(
    table: LoggerTable, columns: Sequence[int], clocks: Sequence[Clock]
) -> Generator[RowBatch, None, None]:
    textual = {column: role for clock in clocks for column, role in clock.textual.items()}
    times = {column for clock in clocks for column in clock.columns}
    return table.rows({*columns, *times} - set(textual), textual)


def unique_names(names: Mapping[int, str]) -> dict[int, str]:
    """Add the column's number to each name that is empty or repeated."""
    uses = Counter(names.values())
    return {
        column: name if name and uses[name] == 1 else f"{name} column {column}".strip()
        for column, name in names.items()
    }


def _with_true_step(clock: Clock, times: Floats) -> Clock:
    """Take the step from the time column if the header's step is rounded or wrong."""
    times = times[np.isfinite(times)]
    if len(times) < 2 or not clock.step:
        return clock
    steps = np.diff(times)
    even = steps[np.abs(steps - np.median(steps)) <= clock.precision + clock.step / 2]
    slack = 2 * clock.precision + 1e-4 * abs(times[-1] - times[0])
    if even.sum() > 0 and abs(even.sum() - len(even) * clock.step) > slack:
        return replace(clock, step=float(even.mean()))
    return clock


def _options_as_found(options: ReadOptions, clock: Clock) -> ReadOptions:
    return replace(
        options,
        time_columns=tuple(column for column in clock.columns if column > 0),
        time_unit=clock.unit,
        date_order=clock.order if clock.local and clock.kind != "number" else options.date_order,
        time_zone=options.time_zone or ("UTC" if clock.dated else None),
        rate=clock.rate,
        content="signal",
    )
