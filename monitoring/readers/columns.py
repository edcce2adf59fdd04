"""Tells which columns of a plain table hold the time and which hold channels."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import polars as pl

from core import units
from core.errors import InputError
from core.i18n import gettext as _
from core.units import SECONDS, time_unit
from mechanics.arrays import Floats
from monitoring.readers import timestamps
from monitoring.readers.base import Caveat
from monitoring.readers.options import AmbiguityError, ReadOptions
from monitoring.readers.structure import TIME_NAME, column_kinds
from monitoring.readers.table import LoggerTable
from monitoring.readers.timing import SPREADSHEET_EPOCH, Clock

_COUNTER = re.compile(
    r"(?i)record|recnbr|rn|number|index|idx|row|#|no\.?|nr\.?|id"
    r"|(?:sample|scan)(?:[ _]?(?:no\.?|nr|number|id))?|unnamed: 0|__index_level_0__"
)


_PARTS = ("year|jahr", "month|monat", "day|tag", "hour|stunde", "minute|min", "second|sec|sekunde")
_SENSOR = re.compile(r"(?i)(?:sensor|channel|kanal|gauge|gage|tag|variable)(?:[ _]?(?:id|name))?")


class ColumnRoles:
    """Finds the role of each column from its heading and first rows. Columns count from 1."""

    def __init__(self, table: LoggerTable, options: ReadOptions) -> None:
        self._table, self._options = table, options
        spread = table.sample[:: max(len(table.sample) // 50, 1)]
        self.kinds = dict(enumerate(column_kinds(spread, len(table.names)), start=1))
        self.notes: list[str] = []

    def clocks(self) -> dict[int, Clock]:
        """The clock of each channel, by column."""
        clocks = self._find_clocks()
        self._check_one_sensor_a_column(clocks[0])
        taken = {column for clock in clocks for column in clock.columns}
        taken |= {column for column in self.kinds if self._is_elapsed(column) and clocks[0].columns}
        found = {}
        for column in self.kinds:
            if column not in taken and self._is_channel(column):
                before = [clock for clock in clocks[1:] if clock.columns[0] < column]
                found[column] = (before or clocks[:1])[-1]
        return found

    def clock(self) -> Clock:
        return self._find_clocks()[0]

    def holds_counts(self, column: int) -> bool:
        values = self.values(column)
        return not self._is_elapsed(column) and not ((values < 0) | (values % 0.5 != 0)).any()

    def has_running_time(self) -> bool:
        """Whether a column gives each row a time of its own."""
        return any(
            len(set(self._cells(column))) > max(0.9 * len(self._table.sample), 1)
            for column, kind in self.kinds.items()
            if kind in ("stamp", "clock") or self._is_elapsed(column)
        )

    def _check_one_sensor_a_column(self, clock: Clock) -> None:
        """Refuse rows of several sensors, which as one signal would give false cycles."""
        times = list(zip(*map(self._cells, clock.columns), strict=False))
        shares_times = 0 < len(set(times)) < 0.6 * len(times)
        for column, name in enumerate(self._table.names, start=1):
            is_text = self.kinds[column] == "text"
            if _SENSOR.fullmatch(name) and is_text:
                is_label = len(set(self._cells(column))) > 1
            elif shares_times and (is_text or _SENSOR.fullmatch(name)):
                cells = self._cells(column)
                is_label = (
                    len(set(zip(times, cells, strict=False))) == len(times) > 2 * len(set(cells))
                )
            else:
                continue
            if is_label:
                raise InputError(
                    _("Column %d names a sensor for each row. Give each a column of its own.")
                    % column
                )

    def _of_kind(self, kind: str) -> list[int]:
        return [column for column, own in self.kinds.items() if own == kind]

    def _cells(self, column: int) -> list[str]:
        return [row[column - 1] for row in self._table.sample if len(row) >= column]

    def values(self, column: int) -> Floats:
        """The valid numbers in the first rows."""
        values = self._table.style.parse(pl.Series(self._cells(column), dtype=pl.String))[0]
        return values.drop_nulls().drop_nans().to_numpy()

    def _is_channel(self, column: int) -> bool:
        name, unit = self._table.names[column - 1], self._table.units[column - 1]
        if units.parse(unit):
            return True  # whatever it holds: text in it must be an error, not a lost channel
        if unit in ("RN", "TS"):  # Campbell's record number and time stamp
            return False
        if self.kinds[column] != "number":
            return self.kinds[column] == "missing" and bool(name)
        if _COUNTER.fullmatch(name) or (column == 1 and not name and len(self.kinds) > 1):
            steps = np.diff(self.values(column))
            return not (len(steps) and np.median(steps) == 1)
        return True

    def _is_elapsed(self, column: int) -> bool:
        name, unit = self._table.names[column - 1], self._table.units[column - 1]
        if self.kinds[column] != "number" or units.parse(unit):
            return False
        is_in_time = time_unit(unit) is not None
        if re.fullmatch(r"(?i)ts?([ _]\d+)?", name) and not is_in_time:
            # T is as often a temperature.
            return unit in ("", "-") and bool((np.diff(self.values(column)) > 0).all())
        if TIME_NAME.fullmatch(name):
            return True
        return is_in_time and (column == 1 or bool(re.search(r"(?i)time|zeit", name)))

    def _find_clocks(self) -> list[Clock]:
        if (chosen := self._options.time_columns) is not None:
            if missing := set(chosen) - set(self.kinds):
                raise InputError(_("There is no column %d to take the time from.") % min(missing))
            return [self._clock(tuple(sorted(chosen, key=lambda c: self.kinds[c] == "clock")))]
        names = dict(enumerate(self._table.names, start=1))
        parts = [
            next((c for c in names if re.fullmatch(f"(?i)({part})s?", names[c])), 0)
            for part in _PARTS
        ]
        if all(parts):
            return [self._clock(tuple(parts))]
        stamped, dates, clocks = map(self._of_kind, ("stamp", "date", "clock"))
        midnights = [
            c for c in stamped if all(re.search(r"[ T]00:00(:00)?$", x) for x in self._cells(c))
        ]
        if clocks and (dates or midnights):
            return [self._clock(((dates or midnights)[0], clocks[0]))]
        if stamped:
            return [self._clock((stamped[0],))]
        elapsed = [column for column in self.kinds if self._is_elapsed(column)]
        if elapsed and not (clocks and len(set(self._cells(elapsed[0]))) == 1):
            return self._elapsed_clocks(elapsed)
        if clocks or dates:
            return [self._clock(((clocks or dates)[0],))]
        for column, name in enumerate(self._table.names, start=1):
            if TIME_NAME.fullmatch(name) and self.kinds[column] != "number":
                self.notes.append(Caveat(_("Column %d was not understood as a time.") % column))
        return [self._clock((1,) if self._first_is_time() else ())]

    def _elapsed_clocks(self, columns: list[int]) -> list[Clock]:
        """Make a clock of each time column, for the channels to its right. Equal ones are one."""
        steps = [self.values(column) for column in columns]
        if all(np.array_equal(values, steps[0]) for values in steps):
            columns = columns[:1]
        return [self._clock((column,)) for column in columns]

    def _first_is_time(self) -> bool:
        if any(self._table.names) or len(self.kinds) < 2 or self.kinds[1] != "number":
            return False
        steps = np.diff(self.values(1))
        if len(steps) < 2 or steps.min() <= 0 or np.median(steps) == 1:
            return False
        return bool(np.mean(np.abs(steps / np.median(steps) - 1) < 0.2) > 0.9)

    def _clock(self, columns: tuple[int, ...]) -> Clock:
        if not columns:
            return Clock()
        if len(columns) == len(_PARTS):
            return Clock("parts", columns, dated=True, local=True)
        kind = self.kinds[columns[0]]
        if kind == "number":
            return self._number_clock(columns[0])
        if kind == "clock":
            # A spreadsheet saves a time with a fraction as minutes and seconds alone.
            lacks_hours = re.fullmatch(r"\d\d:\d\d[.,]\d+", self._cells(columns[0])[0])
            return Clock("clock", columns[:1], wrap=3600.0 if lacks_hours else timestamps.DAY)
        order = timestamps.find_order(self._dates(columns[0]), self._options.date_order)
        return Clock("stamp", columns, dated=True, local=True, order=order)

    def _dates(self, column: int) -> Iterator[pl.Series]:
        yield pl.Series(self._cells(column), dtype=pl.String)
        yield from self._table.column_samples(column)

    def _number_clock(self, column: int) -> Clock:
        values = self.values(column)
        name = self._table.names[column - 1]
        named = TIME_NAME.fullmatch(name)
        stated = time_unit(self._table.units[column - 1]) or time_unit(name)
        stated = stated or time_unit((named and named["unit"]) or "")
        unit = self._options.time_unit or stated or self._unit_by_size(column, values)
        if unit == "excel":
            clock = Clock("number", (column,), origin=SPREADSHEET_EPOCH, scale=timestamps.DAY)
            return replace(clock, dated=True, local=True)
        is_epoch = len(values) > 0 and 6e8 < values[0] * SECONDS[unit] < 3e9
        if is_epoch:
            self.notes.append(_("Column %d was read as time since 1970 in UTC.") % column)
        return Clock("number", (column,), dated=is_epoch, scale=SECONDS[unit])

    def _unit_by_size(self, column: int, values: Floats) -> str:
        first = values[0] if len(values) else 0.0
        for unit in ("s", "ms", "us", "ns"):
            if 6e8 < first * SECONDS[unit] < 3e9:
                return unit
        choices = {"s": _("Seconds"), "ms": _("Milliseconds"), "us": _("Microseconds")}
        choices["min"] = _("Minutes")
        if 32874 < first < 73051 and (values % 1).any():  # the years 1990 to 2099
            if 0 < np.median(np.diff(values)) < 5e-5:
                return "excel"
            choices = {"s": _("Seconds"), "excel": _("A spreadsheet's days since 1900")}
        elif (values % 1).any() or len(values) < 2:
            self.notes.append(
                Caveat(_("Column %d states no unit and was read as seconds.") % column)
            )
            return "s"
        raise AmbiguityError(
            _("The times in column %d state no unit. Choose it.") % column, "time_unit", choices
        )
