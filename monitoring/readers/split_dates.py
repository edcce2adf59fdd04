"""Find a date that is written as one compact number, or spread over several columns.

Headings decide where they can. Otherwise neighbouring columns are tried in the usual layouts,
and a layout fits if every row is a valid time and the times do not run backwards.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from core.errors import InputError
from core.i18n import gettext as _
from core.units import SECONDS
from mechanics.arrays import Floats
from monitoring.readers import date_parts, timestamps
from monitoring.readers.numeric_times import unit_question
from monitoring.readers.options import AmbiguityError, ReadOptions
from monitoring.readers.part_names import is_measured, named_part, stated_order
from monitoring.readers.sampled_column import SampledColumn

Parts = list[tuple[SampledColumn, str]]

_LEADING_COLUMNS = 8  # a date without headings begins in one of these
_RECENT = (6e8, 3e9)  # seconds since 1970: the years 1989 to 2065
# The layouts of a date, by their order. Those with a short year could be other numbers.
_LAYOUTS = (
    (("YYYYMMDD", "YYYYMMDDhhmm", "YYYYMMDDhh", "YYYY MM DD", "YYYY JJJ"), "ymd"),
    (("DDMMYYYY", "DD MM YYYY"), "dmy"),
    (("MMDDYYYY", "MM DD YYYY"), "mdy"),
)
_DOUBTFUL_LAYOUTS = (
    (("YYMMDD", "YYMMDDhhmm", "YYMMDDhhmmss", "YYYYJJJ", "YY MM DD", "serial"), "ymd"),
    (("DDMMYY", "DD MM YY"), "dmy"),
    (("MMDDYY", "MM DD YY"), "mdy"),
)
_FINER_PARTS = {
    "hh": ("mm", "ss", "+ms"),
    "hhmm": ("ss", "+ms"),
    "hhmmss": ("+ms",),
    "mm": ("ss", "+ms"),
}


@dataclass(frozen=True)
class SplitDate:
    """The columns of a time, with the part that each holds."""

    parts: Parts
    is_sure: bool = True
    order: str = "ymd"


class SplitDateFinder:
    """Looks among the columns that the option `time_columns` names, or else among all."""

    def __init__(self, columns: Sequence[SampledColumn], options: ReadOptions) -> None:
        self._columns, self._options = list(columns), options
        self._is_chosen = options.time_columns is not None
        self._named: dict[str, SampledColumn] = {}
        for column in columns:
            part = named_part(column)
            if part and (column.kind == "number" or (part == "MM" and column.kind == "text")):
                self._named.setdefault(part, column)

    def find(self) -> SplitDate | None:
        """The split date, or None if the time is in one ordinary column or is not given."""
        if (stamp := self._first("stamp")) and not stamp.is_midnight:
            found = SplitDate(self._with_fraction([(stamp, "date")]))
        else:
            found = self._or_day_of_year(self._with_time(self._date()))
        found = self._with_half_of_day(found)
        names = [part for _column, part in found.parts]
        if self._is_chosen and len(self._columns) > max(len(names), 1):
            text = _("Columns %s were not understood as the parts of a date and a time.")
            raise InputError(text % ", ".join(str(column.number) for column in self._columns))
        is_ordinary = names in ([], ["date"], ["clock"], ["date", "clock"], ["serial"])
        return None if is_ordinary else found

    def _with_half_of_day(self, found: SplitDate) -> SplitDate:
        """Add a column of AM and PM, without which the afternoon would repeat the morning."""
        has_hours = any(
            column.kind in ("stamp", "clock") or "hh" in part for column, part in found.parts
        )
        for column in self._columns if has_hours else ():
            words = {cell.strip(" .").lower() for cell in column.cells if cell}
            if column.kind == "text" and words <= set(date_parts.HALVES):
                return replace(found, parts=[*found.parts, (column, "half")])
        return found

    def _or_day_of_year(self, found: SplitDate) -> SplitDate:
        """Without headings, "2024,3,14,8,5" may also be 14:08:05 on the year's third day."""
        names = [part for _column, part in found.parts]
        if names[:3] != ["YYYY", "MM", "DD"] or len(names) != 5 or "clock" in names:
            return found
        columns = [column for column, _part in found.parts]
        other = list(zip(columns, ("YYYY", "JJJ", "hh", "mm", "ss"), strict=True))
        if any(map(named_part, columns[1:])) or not (_is_valid(other) and _moves_forward(other)):
            return found
        gain = _evenness(_steps(other)) - _evenness(_steps(found.parts))
        if gain or names[-1] != "mm":
            return SplitDate(other) if gain > 0 else found
        if self._options.time_unit not in ("min", "s"):
            raise unit_question(columns[-1], ["min", "s"])
        return SplitDate(other) if self._options.time_unit == "s" else found

    def _first(self, kind: str) -> SampledColumn | None:
        return next((column for column in self._columns if column.kind == kind), None)

    def _by_names(self, *parts: str) -> Parts:
        found = [(self._named[part], part) for part in parts if part in self._named]
        found = [(column, "month" if column.kind == "text" else part) for column, part in found]
        return found if len(found) == len(parts) and _is_valid(found) else []

    def _date(self) -> SplitDate:
        if text := self._first("date") or self._first("stamp"):
            return SplitDate([(text, "date")])
        if named := self._by_names("YYYY", "MM", "DD") or self._by_names("YYYY", "JJJ"):
            return SplitDate(named)
        if "YYYY" not in self._named and (named := self._by_names("JJJ")):
            return SplitDate(named)
        for layouts in (_LAYOUTS, _DOUBTFUL_LAYOUTS):
            for start in range(len(self._columns)):
                column = self._columns[start]
                is_long = column.is_numeric_time and max(map(len, column.cells)) >= 12
                is_named = is_long or column is self._named.get("date")
                if (start < _LEADING_COLUMNS or is_named) and (found := self._at(start, layouts)):
                    return replace(found, is_sure=layouts is _LAYOUTS or is_named)
        without_year = self._by_names("MM", "DD") or self._by_names("JJJ") or self._by_names("DD")
        return SplitDate(without_year)

    def _at(self, start: int, layouts: Sequence[tuple[Sequence[str], str]]) -> SplitDate | None:
        """The date that begins in a column. Asks for the order if several fit."""
        fitting: dict[str, Parts] = {}
        for shapes, order in layouts:
            tries = (self._in_a_row(start, shape.split()) for shape in shapes)
            if parts := next(filter(_is_recent_date, tries), None):
                fitting[order] = parts
        if not fitting:
            return None
        first = self._columns[start]
        order = stated_order(first) or self._options.date_order or ""
        if order in fitting:
            return SplitDate(fitting[order], order=order)
        days = {order: np.nanmin(_times(parts)) for order, parts in fitting.items()}
        order = next(iter(fitting))
        if len(set(days.values())) > 1 and (layouts is _LAYOUTS or self._is_date_column(first)):
            dates = {
                order: np.datetime64(int(day), "s").astype("M8[D]") for order, day in days.items()
            }
            cell = " ".join(next(filter(None, column.cells)) for column, _part in fitting[order])
            raise timestamps.order_question(cell, dates)
        return SplitDate(fitting[order], order=order)

    def _is_date_column(self, column: SampledColumn) -> bool:
        return self._is_chosen or column is self._named.get("date")

    def _in_a_row(self, start: int, parts: Sequence[str]) -> Parts:
        found = list(zip(self._columns[start : start + len(parts)], parts, strict=False))
        return found if len(found) == len(parts) and all(_may_hold(*own) for own in found) else []

    def _following(self, parts: Parts) -> int:
        return max((self._columns.index(column) + 1 for column, _part in parts), default=0)

    def _with_time(self, date: SplitDate) -> SplitDate:
        parts = date.parts
        if "h" in date_parts.fields_of([part for _column, part in parts]):
            head = "hhmmss" if "s" in parts[0][1] else "hhmm" if "m" in parts[0][1] else "hh"
            return replace(date, parts=self._with_finer(parts, head))
        if clock := self._first("clock"):
            return replace(date, parts=self._with_fraction([*parts, (clock, "clock")]))
        if timed := self._named_time(parts):
            return replace(date, parts=timed)
        if not parts:
            return self._without_headings()
        if not (date.is_sure or self._is_chosen):  # doubtful numbers need a time beside them
            timed = max(self._runs(parts, self._following(parts)), key=len, default=[])
            return replace(date, parts=timed)
        return replace(date, parts=self._unnamed_time(parts))

    def _named_time(self, date: Parts) -> Parts:
        if seconds := self._by_names("+s"):
            return date + seconds if date else []
        for head in ("hhmmss", "hhmm", "hh", "mm"):
            if named := self._by_names(head):
                parts = self._with_finer(date + named, head)
                is_alone = len(parts) == len(date) + 1
                if not is_alone or head.startswith("hhmm") or (date and head == "hh"):
                    return parts
        return []

    def _without_headings(self) -> SplitDate:
        """Times without a year, such as "74,800,0.1" or "8,0,0.1", are always doubtful."""
        if not self._is_chosen and any(column.is_numeric_time for column in self._columns):
            return SplitDate([])
        for start in range(1 if self._is_chosen else 2):
            day = self._in_a_row(start, ["JJJ"])
            for date in (day, []) if day and day[0][0].is_whole and _is_valid(day) else ([],):
                for parts in self._runs(date, start + len(date)):
                    if len(parts) >= 3 or (self._is_chosen and len(parts) == 2):
                        return SplitDate(parts, is_sure=False)
        return SplitDate([])

    def _runs(self, date: Parts, start: int) -> Iterator[Parts]:
        """Each way to read the columns from `start` on as a time of day that moves forward."""
        chosen = {"h": "hh"}.get(self._options.time_unit or "", self._options.time_unit)
        for head in (chosen,) if chosen in _FINER_PARTS else ("hh", "hhmm", "hhmmss"):
            if (first := self._in_a_row(start, [head])) and _is_valid(date + first):
                parts = self._with_finer(date + first, head)
                if _moves_forward(parts) or (self._is_chosen and len(parts) > len(date) + 1):
                    yield parts

    def _unnamed_time(self, date: Parts) -> Parts:
        rest = [column for column in self._columns if column not in dict(date)]
        headed = next((column for column in rest if column.is_numeric_time), None)
        start = self._following(date)
        runs = sorted(self._runs(date, start), key=len, reverse=True)
        if runs and len(runs[0]) > len(date) + 1:
            alike = [run for run in runs if len(run) == len(runs[0]) == len(date) + 2]
            if date[-1][1] == "JJJ" and [run[-1][1] for run in alike[:2]] == ["mm", "ss"]:
                raise unit_question(self._columns[start], ["hhmm", "h"])
            return runs[0]
        if headed:
            return date + self._one_column(date, headed)
        if start < len(self._columns) and _may_hold(column := self._columns[start], "+s"):
            has_ties = (_steps(date) == 0).any()
            if self._is_chosen or (has_ties and _moves_forward([*date, (column, "+us")])):
                return date + self._one_column(date, column)
        return date

    def _one_column(self, date: Parts, column: SampledColumn) -> Parts:
        """The time of day in one column of numbers. It may also be elapsed time."""
        unit = self._options.time_unit or column.stated_time_unit
        digits = [part for part in ("hhmmss", "hhmm") if _is_valid([(column, part)])]
        digits = digits if column.is_whole else digits[:1]
        if unit in ("hhmm", "hhmmss"):
            return [(column, unit)]
        if not unit and digits:
            if part := _evident_digits(column, digits, date[-1][1] == "JJJ"):
                return [(column, part)]
            if column.values[0] >= 100:
                raise unit_question(column, [*digits[::-1], "s"])
        if not self._is_chosen:
            both = ",".join(str(own.number) for own in (*dict(date), column))
            raise AmbiguityError(
                _("Column %d may count from the midnight of each row's date. Choose the time.")
                % column.number,
                "time_columns",
                {
                    both: _("The date, and the time since its midnight"),
                    str(column.number): _("Elapsed time alone, without the date"),
                },
            )
        if unit not in SECONDS:
            sizes = [key for key in SECONDS if column.values.max() * SECONDS[key] <= timestamps.DAY]
            raise unit_question(column, [*(key for key in sizes if key != "ns"), *digits] or ["s"])
        return [(column, f"+{unit}")]

    def _with_finer(self, parts: Parts, head: str) -> Parts:
        """Add the minutes, seconds and milliseconds that follow an hour."""
        found = list(parts)
        for part in _FINER_PARTS[head]:
            named = self._by_names(part) or (self._fraction() if part == "+ms" else [])
            finer = named or self._in_a_row(self._following(found), [part])
            if not finer or finer[0][0] in dict(found) or not _is_valid(found + finer):
                break
            found += finer
        while len(found) > len(parts) and not self._belongs(found):
            found.pop()
        return found

    def _belongs(self, parts: Parts) -> bool:
        """Whether the last part is a finer one of the time, and not the first channel."""
        column, part = parts[-1]
        if self._is_chosen or (column is self._named.get(part) and "+" not in part):
            return True
        if column.is_constant:
            is_like_the_others = column.name.isalpha() and not named_part(parts[-2][0])
            has_no_name = len(column.name) <= 2 or is_like_the_others
            return column is self._named.get(part) or (has_no_name and "+" not in part)
        return _refines(parts)

    def _fraction(self) -> Parts:
        return self._by_names("+ms") or self._by_names("+us") or self._by_names("+ns")

    def _with_fraction(self, parts: Parts) -> Parts:
        """Add the seconds and their fraction, where a time as text lacks them."""
        seconds = [own for own in self._by_names("ss") if not own[0].name.lower().endswith("s")]
        for finer, stated in ((seconds, r":\d\d:\d\d"), (self._fraction(), r":\d\d[.,]\d*[1-9]")):
            text = next(column for column, part in parts[::-1] if part in ("date", "clock"))
            is_lacking = finer and not any(re.search(stated, cell) for cell in text.cells)
            if is_lacking and (
                self._is_chosen or finer[0][0].is_constant or _refines(parts + finer)
            ):
                parts = parts + finer
        return parts


def _may_hold(column: SampledColumn, part: str) -> bool:
    """Whether a column could be this part of a date, by its heading and its kind of numbers."""
    if column.kind != "number" or is_measured(column) or column.is_counter:
        return False
    if "Y" in part or part == "serial":
        is_elapsed = column.stated_time_unit not in (None, "d")
        return not is_elapsed and (column.is_whole or part.endswith("ss"))
    return column.is_whole or part in ("ss", "hhmmss", "+s")


def _times(parts: Parts) -> Floats:
    columns = []
    for column, part in parts:
        if part in date_parts.TEXT_PARTS:
            cells = pl.Series(column.cells, dtype=pl.String)
            order = timestamps.likeliest_order(cells) if part == "date" else ""
            columns.append(date_parts.text_values(cells, part, order))
        elif part in ("+ms", "+us", "+ns") and column.stated_time_unit == part[1:]:
            columns.append(np.where(column.by_row * SECONDS[part[1:]] < 1, column.by_row, np.nan))
        else:
            columns.append(column.by_row)
    return date_parts.combine([part for _column, part in parts], columns)


def _is_valid(parts: Parts) -> bool:
    """A few bad rows are allowed, so that they are reported and do not hide the date."""
    is_bad = ~np.isfinite(_times(parts))
    return bool(is_bad.sum() <= max(0.05 * len(is_bad), len(is_bad) >= 8))


def _steps(parts: Parts) -> Floats:
    times = _times(parts)
    return np.diff(times[np.isfinite(times)])


def _is_recent_date(parts: Parts) -> bool:
    if not parts or not _is_valid(parts):
        return False
    column, part = parts[0]
    year = next((own for own, name in parts if name in ("YYYY", "YY")), None)
    if year and (year.values[0] > 99) != ((year, "YYYY") in parts):
        return False
    steps = _steps(parts)
    if part.startswith("YY") and part.endswith("hh") and 0 not in steps and len(steps) < 25:
        return False  # so few rows may as well be seconds since 1970
    if "YYYY" not in part and len(part) >= 6 and part != "serial" and column.values.min() < 10**4:
        return False
    runs_back = len(steps) and np.mean(steps < 0) > 0.02
    return bool(_RECENT[0] < np.nanmin(_times(parts)) < _RECENT[1]) and not runs_back


def _moves_forward(parts: Parts) -> bool:
    steps = _steps(parts)
    return bool((steps > 0).any() and np.mean(steps < 0) <= 0.02)


def _refines(parts: Parts) -> bool:
    """Whether the last part tells rows of one time apart, or makes their steps more even."""
    if not (_is_valid(parts) and _moves_forward(parts)):
        return False
    coarse, fine = _steps(parts[:-1]), _steps(parts)
    if np.mean(fine == 0) < np.mean(coarse == 0):
        return True
    return _evenness(fine) > _evenness(coarse)


def _evenness(steps: Floats) -> float:
    return float(np.mean(np.isclose(steps, np.median(steps), rtol=0.02, atol=0)))


def _evident_digits(column: SampledColumn, digits: list[str], follows_day: bool) -> str | None:
    """Tell "hhmm" and "hhmmss" from a count of seconds by padding, size or the jump after 59."""
    wholes = [re.split("[.,]", cell)[0] for cell in column.cells if cell]
    widths = {len(whole) for whole in wholes if len(whole) > 1 and whole[0] == "0"}
    if padded := [part for part in digits if widths == {len(part)}]:
        return padded[0]
    if follows_day and "hhmm" in digits:
        return "hhmm"
    skips_60 = _evenness(_steps([(column, digits[0])])) > _evenness(np.diff(column.values))
    is_evident = len(column.values) > 2 and skips_60
    return digits[0] if len(digits) == 1 and (is_evident or column.values[0] > 86400) else None
