"""Helpers for the readers of the US inventories, whose columns are numbered items."""

import html
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from datetime import date
from itertools import islice
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from bridges.exchange.us_states import state_code
from core.errors import InputError
from core.tables import Row, RowError, Table
from core.tables.dates import parse_date
from core.tables.grid import Grid, Record, shorten

FEET = {"ft": 0.3048, "feet": 0.3048, "m": 1, "meters": 1, "metres": 1}
MILES = {"mi": 1.609344, "miles": 1.609344, "mile": 1.609344, "km": 1}

_TITLE_LINES = 20
_LINES_IN_NOTE = 10
_UNIT = re.compile(r"[(\[]([^()\[\]]*)[)\]]\s*$")
_MONTH_AND_YEAR = re.compile(r"([0-9]{1,2})([0-9]{2})(?:\.0+)?|([A-Za-z]{3,9})[- ]([0-9]{2})")
_FIRST_INSPECTION_YEAR = 1960


def heading_line(grid: Grid, is_headings: Callable[[list[str]], bool]) -> int | None:
    """Find the line of the headings among the first lines."""
    try:
        rows = islice(grid.records(), _TITLE_LINES)
        return next((line for line, cells in rows if is_headings(cells)), None)
    except InputError:  # a wrong separator may leave a quotation mark open
        return None


def with_item_headings(
    grids: Sequence[Grid], item_of: Callable[[str], str], key: str, measured: Sequence[str]
) -> list[Grid]:
    """Keep the grids that have the item `key`, and rename each heading to its item.

    The `measured` items keep the unit that their heading has in brackets.
    """

    def renamed(cells: list[str]) -> list[str]:
        headings: dict[str, str] = {}
        for index, cell in enumerate(cells):
            item, unit = item_of(cell), _UNIT.search(cell)
            if not item or item in headings:
                headings[f"#{index}"] = f"other {index + 1}"
            elif item in measured and unit and not item_of(unit[1]):
                headings[item] = f"{item} ({unit[1]})"
            else:
                headings[item] = item
        return list(headings.values())

    def with_headings_at(grid: Grid, at: int) -> Grid:
        def records() -> Iterator[Record]:
            for line, cells in grid.records():
                if line >= at:
                    yield line, renamed(cells) if line == at else cells

        return replace(grid, records=records)

    def has_key(cells: list[str]) -> bool:
        return len(cells) > 1 and key in map(item_of, cells)

    lines = [(grid, heading_line(grid, has_key)) for grid in grids]
    return [with_headings_at(grid, line) for grid, line in lines if line is not None]


def within(value: Any, low: float, high: float) -> float | None:
    """Read an optional number. A code such as N, or a value out of range, gives None."""
    try:
        number = float(str(value).replace(",", "."))
    except ValueError:
        return None
    return number if low <= number <= high else None


def whole_within(value: Any, low: int, high: int) -> int | None:
    """Read an optional whole number, which may be followed by its meaning, as in “7 - Good”."""
    number = within(str(value).partition(" ")[0], low, high)
    return int(number) if number is not None and number.is_integer() else None


def inspection_date(text: str | None) -> date | None:
    """Read a date, or a month as MMYY, which gives its first day. A future date gives None."""
    today = timezone.localdate()
    text = text or ""
    if short := _MONTH_AND_YEAR.fullmatch(text):
        year = 2000 + int(short[2] or short[4])
        year -= 100 if year > today.year else 0
        text = f"{short[1]}/{year}" if short[1] else f"{short[3]} {year}"
    try:
        day = parse_date(text, "mdy", year_alone=True)
    except ValueError:
        return None
    return day if day.year >= _FIRST_INSPECTION_YEAR and day <= today else None


def first_day(year: int | None) -> date | None:
    """Give 1 January of a year built. Zero and 9999 mean that the year is not known."""
    return date(year, 1, 1) if year and 0 < year < date.max.year else None


def name_from(carried: str | None, crossed: str | None) -> str | None:
    carried, crossed = html.unescape(carried or ""), html.unescape(crossed or "")
    if carried and crossed:
        return _("%(carried)s over %(crossed)s") % {"carried": carried, "crossed": crossed}
    return carried or crossed or None


class BridgeTable:
    """Collect bridges, and remarks on their lines, in a table with the inventory's columns."""

    def __init__(self, items: Table, headings: dict[str, str], notes: Sequence[str]) -> None:
        self._table = Table(items.name, headings, list(notes), {}, errors=items.errors)
        self._remarks: dict[str, list[int]] = {}

    def add(self, line: int, bridge: dict[str, Any]) -> None:
        self._table.lines.append(line)
        for column, value in bridge.items():
            self._table.values.setdefault(column, []).append(value)

    def remark(self, line: int, text: str) -> None:
        if text:
            self._remarks.setdefault(text, []).append(line)

    def with_states(self, items: Table, item: str) -> list[Row]:
        """Give the rows, with their state as its code. An unknown state makes a bad row."""
        rows = []
        for row in items:
            text = row[item]
            row[item] = state_code(text) if text else None
            if text and row[item] is None:
                message = _("“%s” is not a state of the United States.") % shorten(text)
                self._table.errors.append(RowError(row.line, item, message))
            else:
                rows.append(row)
        return rows

    def finished(self) -> Table:
        for remark, lines in self._remarks.items():
            listed = ", ".join(map(str, lines[:_LINES_IN_NOTE]))
            listed += ", …" * (len(lines) > _LINES_IN_NOTE)
            self._table.notes.append(
                ngettext("Line %(lines)s: %(remark)s.", "Lines %(lines)s: %(remark)s.", len(lines))
                % {"remark": remark, "lines": listed}
            )
        return self._table
