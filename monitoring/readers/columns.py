"""Tells which columns of a plain table hold the time and which hold channels."""

import re
from calendar import isleap
from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import replace
from datetime import datetime

import numpy as np
import polars as pl

from core import units
from core.errors import InputError
from core.i18n import gettext as _
from mechanics.arrays import Floats
from monitoring.readers import date_parts, stacked_sensors, timestamps
from monitoring.readers.base import Caveat
from monitoring.readers.numeric_times import looks_like_dates, number_clock
from monitoring.readers.options import AmbiguityError, FirstReleaseOptions, ReadOptions
from monitoring.readers.part_names import is_measured, named_part
from monitoring.readers.sampled_column import SampledColumn
from monitoring.readers.split_dates import SplitDate, SplitDateFinder
from monitoring.readers.structure import TIME_NAME, column_kinds
from monitoring.readers.table import LoggerTable
from monitoring.readers.timestamps import DAY
from monitoring.readers.timing import Clock

_CLOCK_NAME = re.compile(r"(?i)time|(?:uhr)?zeit|tid|tijd|hora|aika|klo")
# The values that a column must keep to, if its heading is to mean a part of a date.
_PART_RANGES: dict[str, tuple[int, float]] = {
    "YYYY": (0, 2200),
    "MM": (1, 12),
    "DD": (0, 367),
    "JJJ": (0, 367),
    "hh": (0, 24),
    "hhmm": (0, 2400),
    "hhmmss": (0, 240000),
    "date": (0, np.inf),
}
_FINER_RANGES: dict[str, tuple[int, float]] = {"mm": (0, 59), "ss": (0, 60)}
_FRACTION_RANGES: dict[str, tuple[int, float]] = {"+ms": (0, 999), "+us": (0, 1e6), "+ns": (0, 1e9)}


class ColumnRoles:
    """Finds the role of each column from its heading and first rows. Columns count from 1.

    With `only`, the other columns of the table are ignored.
    """

    def __init__(
        self, table: LoggerTable, options: ReadOptions, only: Collection[int] | None = None
    ) -> None:
        self._table, self._options = table, options
        rows = table.sample
        if only is not None:  # the other columns may be longer
            rows = [row for row in rows if any(row[n - 1] for n in only if n <= len(row))]
        kinds = column_kinds(rows[:: max(len(rows) // 50, 1)], len(table.names))
        self.kinds = {n: kind for n, kind in enumerate(kinds, 1) if only is None or n in only}
        self._columns = {
            number: SampledColumn(
                number,
                table.names[number - 1],
                table.units[number - 1],
                kind,
                [row[number - 1] if len(row) >= number else "" for row in rows],
                table.style,
            )
            for number, kind in self.kinds.items()
        }
        self.notes: list[str] = []
        self._find_dotted_clock()

    def _find_dotted_clock(self) -> None:
        """A time of day such as 23.59.50 has the shape of a date, so only its column can tell."""
        dates = [] if self._of_kind("clock") else self._of_kind("date")
        for column in dates[::-1]:
            is_expected = len(dates) > 1 or bool(_CLOCK_NAME.fullmatch(column.plain_name))
            if timestamps.are_dotted_clocks(column.cells, is_expected):
                self.kinds[column.number] = "clock"
                self._columns[column.number] = replace(column, kind="clock")
                return

    def clocks(self) -> dict[int, Clock]:
        """The clock of each channel, by column."""
        clocks, columns = self._find_clocks(), list(self._columns.values())
        taken = {number for clock in clocks for number in clock.columns}
        taken |= self._spare_date_parts(clocks[0], taken)
        stacked_sensors.check(self._table, columns, clocks[0], self._options)
        taken |= {own.number for own in columns if own.is_numeric_time and clocks[0].columns}
        found = {}
        for column in columns:
            if column.number not in taken and self._is_channel(column):
                before = [clock for clock in clocks[1:] if clock.columns[0] < column.number]
                found[column.number] = (before or clocks[:1])[-1]
        return found

    def clock(self) -> Clock:
        return self._find_clocks()[0]

    def holds_counts(self, column: int) -> bool:
        values = self.values(column)
        is_time = self._columns[column].is_numeric_time
        return not is_time and not ((values < 0) | (values % 0.5 != 0)).any()

    def has_running_time(self) -> bool:
        """Whether a column gives each row a time of its own."""
        return any(
            len(set(column.cells)) > max(0.9 * len(column.cells), 1)
            for column in self._columns.values()
            if column.kind in ("stamp", "clock") or column.is_numeric_time
        )

    def values(self, column: int) -> Floats:
        """The valid numbers in the first rows."""
        return self._columns[column].values

    def _of_kind(self, kind: str) -> list[SampledColumn]:
        return [column for column in self._columns.values() if column.kind == kind]

    def _is_channel(self, column: SampledColumn) -> bool:
        if units.parse(column.unit):
            return True  # whatever it holds: text in it must be an error, not a lost channel
        if column.unit in ("RN", "TS"):  # Campbell's record number and time stamp
            return False
        if column.kind != "number":
            return column.kind == "missing" and bool(column.name)
        if column.number == 1 and not column.name and len(self.kinds) > 1:
            steps = np.diff(column.values)
            return not (len(steps) and np.median(steps) == 1)
        return not column.is_counter

    def _spare_date_parts(self, clock: Clock, taken: set[int]) -> set[int]:
        """The other columns that look like parts of a date. Asks if the time may need them."""
        if isinstance(self._options, FirstReleaseOptions):
            return set()
        others = [column for number, column in self._columns.items() if number not in taken]
        spare = [column for column in others if _is_named_part(column, _PART_RANGES)]
        if clock.dated:
            spare += [column for column in others if _is_named_part(column, _FRACTION_RANGES)]
        if spare and clock.dated:
            spare += [column for column in others if _is_named_part(column, _FINER_RANGES)]
            listed = ", ".join(str(number) for number in sorted(c.number for c in spare))
            self.notes.append(_("Columns that repeat the date are not channels: %s.") % listed)
            return {column.number for column in spare}
        if clock.dated or self._options.time_columns is not None:
            return set()
        spare += [column for column in others[:3] if _has_values_of_dates(column)]
        if spare:
            numbers = [column.number for column in spare]
            is_whole_time = len(spare) == 1 and looks_like_dates(spare[0])
            raise self._date_question(numbers, numbers if is_whole_time else [], clock)
        return set()

    def _date_question(self, doubtful: list[int], whole: list[int], other: Clock) -> AmbiguityError:
        choices = {",".join(map(str, whole)): _("They hold the time")} if whole else {}
        choices[",".join(map(str, other.columns)) or "0"] = _("They are not a part of the time")
        text = _(
            "These columns look like parts of a date or a time: %s. Choose the columns of the time."
        )
        return AmbiguityError(text % ", ".join(map(str, doubtful)), "time_columns", choices)

    def _find_clocks(self) -> list[Clock]:
        columns = list(self._columns.values())
        if (chosen := self._options.time_columns) is not None:
            if missing := set(chosen) - set(self.kinds):
                raise InputError(_("There is no column %d to take the time from.") % min(missing))
            columns = [self._columns[number] for number in chosen]
        split = self._split_date(columns)
        if split and (split.is_sure or chosen):
            return [self._parts_clock(split)]
        if chosen is not None:
            return [self._clock(sorted(columns, key=lambda column: column.kind == "clock"))]
        clocks = self._ordinary_clocks()
        if split:
            numbers = [column.number for column, _part in split.parts]
            raise self._date_question(numbers, numbers, clocks[0])
        return clocks

    def _split_date(self, columns: list[SampledColumn]) -> SplitDate | None:
        finder = SplitDateFinder(columns, self._options)
        if not isinstance(self._options, FirstReleaseOptions):
            return finder.find()
        with suppress(InputError):  # that release knew only the six parts from year to second
            if (split := finder.find()) and split.is_sure and len(split.parts) >= 6:
                return split
        return None

    def _ordinary_clocks(self) -> list[Clock]:
        stamped, dates, clocks = map(self._of_kind, ("stamp", "date", "clock"))
        dates += [column for column in stamped if column.is_midnight]
        if clocks and dates:
            return [self._clock([dates[0], clocks[0]])]
        if stamped:
            return [self._clock(stamped[:1])]
        elapsed = [column for column in self._columns.values() if column.is_numeric_time]
        if clocks:
            elapsed = [c for c in elapsed if not c.is_constant and named_part(c) != "date"]
        if elapsed:
            return self._elapsed_clocks(elapsed)
        if clocks:
            return [self._clock(clocks[:1])]
        for number, column in self._columns.items():
            if TIME_NAME.fullmatch(column.plain_name) and column.kind not in ("number", "date"):
                self.notes.append(Caveat(_("Column %d was not understood as a time.") % number))
        if dates:
            return [self._clock(dates[:1])]
        return [self._clock(list(self._columns.values())[:1] if self._first_is_time() else [])]

    def _elapsed_clocks(self, columns: list[SampledColumn]) -> list[Clock]:
        """Make a clock of each time column, for the channels to its right. Equal ones are one."""
        if all(np.array_equal(column.values, columns[0].values) for column in columns):
            columns = columns[:1]
        return [self._clock([column]) for column in columns]

    def _first_is_time(self) -> bool:
        first, *others = self._columns.values()
        if not others or first.kind != "number" or any(c.name for c in (first, *others)):
            return False
        return timestamps.is_time_axis(first.values)

    def _clock(self, columns: list[SampledColumn]) -> Clock:
        if not columns:
            return Clock()
        first, numbers = columns[0], tuple(column.number for column in columns)
        if first.kind == "number":
            return number_clock(first, self._options.time_unit, self.notes)
        if first.kind == "clock":
            # A spreadsheet saves a time with a fraction as minutes and seconds alone.
            lacks_hours = re.fullmatch(r"\d\d:\d\d[.,]\d+", first.cells[0])
            return Clock("clock", numbers[:1], wrap=3600.0 if lacks_hours else DAY)
        return Clock("stamp", numbers, dated=True, local=True, order=self._order(first))

    def _parts_clock(self, split: SplitDate) -> Clock:
        columns, parts = zip(*split.parts, strict=True)
        order = self._order(columns[0]) if parts[0] == "date" else split.order
        numbers = tuple(column.number for column in columns)
        clock = Clock("parts", numbers, parts=parts, order=order, unit=self._options.time_unit)
        fields = date_parts.fields_of(parts)
        if "Y" in fields:
            return replace(clock, dated=True, local=True)
        if start := self._options.start:
            clock = replace(clock, year=datetime.fromisoformat(start).year)
        elif fields & set("MDJ"):
            self.notes.append(_("The dates have no year. Give the start to date the file."))
        year = (365 + isleap(clock.year)) * DAY
        wraps = {"M": year, "J": year, "D": 31 * DAY, "h": DAY, "m": 3600.0}
        return replace(clock, wrap=next(wrap for field, wrap in wraps.items() if field in fields))

    def _order(self, column: SampledColumn) -> str:
        def dates() -> Iterator[pl.Series]:
            yield pl.Series(column.cells, dtype=pl.String)
            for rows in self._table.sampled_rows([column.number]):
                yield pl.Series([cell for (cell,) in rows], dtype=pl.String)

        return timestamps.find_order(dates(), self._options.date_order)


def _is_named_part(column: SampledColumn, ranges: dict[str, tuple[int, float]]) -> bool:
    part = named_part(column)
    if part not in ranges or column.kind not in ("number", "text", "bin"):
        return False
    if column.kind != "number":  # a date in a spelling that is not known
        return part == "date" and all(re.search(r"\d|^$", cell) for cell in column.cells)
    if not len(column.values):
        return False
    low, high = ranges[part]
    if part in ("hh", "mm") and not column.is_whole and not column.is_rising:
        return False  # "Min" is as often a minimum
    return bool(low <= column.values.min() and column.values.max() <= high)


def _has_values_of_dates(column: SampledColumn) -> bool:
    """Whether a column that is not headed as a date holds dates, or one recent year."""
    if column.kind != "number" or is_measured(column) or column.is_counter:
        return column.kind == "date"
    is_year = len(column.name) <= 2 and column.is_constant and 1990 <= column.values[0] < 2047
    return (is_year and column.is_whole and len(column.values) > 2) or looks_like_dates(column)
