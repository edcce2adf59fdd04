"""Convert the cells of one column into numbers, dates or other values."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime, tzinfo
from functools import cached_property
from typing import Any

from core.i18n import gettext as _
from core.notation.numbers import is_spreadsheet_error, means_no_value
from core.tables import dates, numbers
from core.tables.columns import Column, Kind
from core.tables.grid import Exact, clean, fold, shorten
from core.tables.headings import unit_factor
from core.tables.writer import unprotect

_BOOLEANS = {
    **dict.fromkeys(
        ["true", "yes", "y", "x", "1", "sim", "s", "verdadeiro", "ja", "j", "wahr"], True
    ),
    **dict.fromkeys(["false", "no", "n", "0", "nao", "falso", "nein", "falsch"], False),
}
_CHOICES_IN_MESSAGE = 15
_LARGEST_INTEGER = 2**53


@dataclass
class Converter:
    """Converts the cells of one column. `style` is its decimal mark or date order, if known."""

    column: Column
    index: int
    heading: str
    factor: float = 1.0
    style: str = ""
    zone: tzinfo = UTC
    assumed_unit: bool = False
    assumed_zone: bool = False
    not_understood: dict[str, None] = field(default_factory=dict)

    def styles(self, cell: str) -> tuple[str, ...]:
        """List the styles in which a cell can be read.

        The list is empty if the style does not matter.
        """
        if self.column.numeric:
            marks = numbers.decimal_marks(cell) if "." in cell or "," in cell else ()
            if len(marks) > 1 and "°" in self.column.units:  # an angle has no thousands
                return ("point",) if "." in cell else ("comma",)
            return marks
        return () if cell[4:5] == "-" == cell[7:8] else dates.date_orders(cell)

    def convert_plain(self, cells: Sequence[str]) -> list[Any] | None:
        """Convert all cells at once.

        Return None unless they are bare numbers that pass every check.
        """
        column = self.column
        values = numbers.parse_plain(cells, self.style) if column.numeric else None
        if values is None or (column.required and None in values):
            return None
        if self.factor != 1:
            values = [value and value * self.factor for value in values]
        present = [value for value in values if value is not None]
        if present and (self._out_of_range(min(present)) or self._out_of_range(max(present))):
            return None
        self.assumed_unit |= bool(present)
        if column.kind is Kind.NUMBER:
            return values
        if not all(map(float.is_integer, present)):
            return None
        return [None if value is None else int(value) for value in values]

    def convert(self, cell: str) -> Any:
        """Convert one cell, or return None if it is empty.

        Raises ValueError with the user's message.
        """
        text = cell if isinstance(cell, Exact) else clean(cell)
        kind = self.column.kind
        if text.startswith("#") and is_spreadsheet_error(text):
            raise ValueError(_("“%(value)s” is a spreadsheet error.") % {"value": shorten(text)})
        if not text or (kind is not Kind.TEXT and means_no_value(text)):
            if self.column.required:
                raise ValueError(_("A value is needed."))
            return None
        match kind:
            case Kind.TEXT:
                text = " ".join(text.splitlines()) if self.column.one_line else text
                return self._choice(text) if self.column.choices else str(unprotect(text))
            case Kind.BOOLEAN:
                return _boolean(text)
            case Kind.DATE:
                return dates.parse_date(text, self.style, self.column.year_alone)
            case Kind.DATETIME:
                return self._in_utc(dates.parse_datetime(text, self.style))
            case Kind.PERIOD:
                return dates.tidy_period(unprotect(text), self.style)
            case Kind.TIME:
                return dates.parse_time(text)
        return self._number(text)

    def _number(self, text: str) -> float:
        angle = numbers.parse_angle(text) if "°" in self.column.units else None
        value, unit = numbers.parse_number(text, self.style) if angle is None else (angle, "°")
        factor = unit_factor(self.column, unit) if unit else self.factor
        if factor is None:
            if not self.column.units:
                raise ValueError(_("“%(value)s” is not a number.") % {"value": shorten(text)})
            raise ValueError(
                _("“%(value)s” has an unknown unit. Known units: %(units)s.")
                % {"value": shorten(text), "units": ", ".join(self.column.units)}
            )
        self.assumed_unit |= not unit
        value *= factor
        if fault := self._out_of_range(value):
            raise ValueError(f"“{shorten(text)}” {fault}")
        if self.column.kind is Kind.NUMBER:
            return value
        if not value.is_integer():
            raise ValueError(_("“%(value)s” is not a whole number.") % {"value": shorten(text)})
        return int(value)

    def _out_of_range(self, value: float) -> str:
        column = self.column
        unit = next((f" {name}" for name, factor in column.units.items() if factor == 1), "")
        if column.minimum is not None and value < column.minimum:
            return _("is below %(limit)s.") % {"limit": f"{column.minimum:g}{unit}"}
        if column.maximum is not None and value > column.maximum:
            return _("is above %(limit)s.") % {"limit": f"{column.maximum:g}{unit}"}
        if abs(value) > (_LARGEST_INTEGER if column.kind is Kind.INTEGER else 1e300):
            return _("is too large.")
        return ""

    @cached_property
    def _spellings(self) -> dict[str, set[str]]:
        spellings: dict[str, set[str]] = {}
        for spelling, value in self.column.choices.items():
            spellings.setdefault(fold(spelling), set()).add(value)
        for value in self.column.choices.values():
            spellings.setdefault(fold(value), {value})
        return spellings

    def _choice(self, text: str) -> str | None:
        choices = self.column.choices
        if text in choices:
            return choices[text]
        if len(alike := self._spellings.get(fold(text), set())) == 1:
            return next(iter(alike))
        values = list(dict.fromkeys(choices.values()))
        if text in values:
            return text
        if self.column.lenient:
            return self._mentioned(text)
        listed = values[:_CHOICES_IN_MESSAGE] + ["…"] * (len(values) > _CHOICES_IN_MESSAGE)
        raise ValueError(
            _("“%(value)s” is not one of: %(choices)s.")
            % {"value": shorten(text), "choices": ", ".join(listed)}
        )

    def _mentioned(self, text: str) -> str | None:
        words = map(fold, re.split(r"[\s,/()-]+", text))
        mentioned = {value for word in words for value in self._spellings.get(word, ())}
        if len(mentioned) == 1:
            return mentioned.pop()
        if len(self.not_understood) < _CHOICES_IN_MESSAGE:
            self.not_understood[shorten(text)] = None
        return None

    def _in_utc(self, moment: datetime) -> datetime:
        if moment.tzinfo is None:
            self.assumed_zone = True
            moment = moment.replace(tzinfo=self.zone)
        try:
            return moment.astimezone(UTC)
        except OverflowError:
            raise ValueError(_("This time is outside the calendar.")) from None


def _boolean(text: str) -> bool:
    if (value := _BOOLEANS.get(fold(text))) is None:
        raise ValueError(_("“%(value)s” is neither yes nor no.") % {"value": shorten(text)})
    return value
