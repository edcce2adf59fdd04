"""Campbell Scientific's mixed arrays, as the CR10X, CR23X and CR510 write them.

There is no header. Each line begins with the id of its array, usually followed by the year, the
day of the year, the time as hhmm and the seconds. The lines of several arrays may alternate.
"""

import re
from collections import Counter
from collections.abc import Collection, Generator, Mapping
from dataclasses import replace
from itertools import pairwise

import numpy as np
import polars as pl

from core.i18n import gettext as _
from monitoring.readers.base import LoggerFile
from monitoring.readers.columns import ColumnRoles
from monitoring.readers.delimited import TextTable
from monitoring.readers.options import AmbiguityError, ReadOptions
from monitoring.readers.signal_file import OpenedTable, SignalFile
from monitoring.readers.structure import Structure
from monitoring.readers.table import LoggerTable, RowBatch
from monitoring.readers.text import TextFile, TextPiece

_LINE = re.compile(r'"?([1-9]\d{0,3})"? *([,;\t]) *"?[-\d.].*')
_DAY_AND_TIME = r"(?:[1-9]\d?|[12]\d\d|3[0-6]\d),(?:\d|(?:[01]?\d|2[0-4])?[0-5]\d),"
_TIMED = re.compile(rf"\d+,(?:(?:19|20)\d\d,)?{_DAY_AND_TIME}")
_MOST_ARRAYS = 20
_INVALID = (6999.0, 99999.0)  # with either sign: the limits of low and high resolution


def recognises(text: TextFile) -> bool:
    arrays = _arrays(text.head)
    if not 0 < len(arrays) <= _MOST_ARRAYS:
        return False
    lines = [
        re.sub(" *[,;\t] *", ",", line.replace('"', "")) for line in max(arrays.values(), key=len)
    ]
    if len(lines) < 3 or not all(map(_TIMED.match, lines[:-1])):
        return False
    rows = [line.split(",") for line in lines[:-1]]
    if len(rows[0][1]) == 4:
        return not _may_be_month_and_day(rows)
    # Counts and readings can pass for a day and a time, but they do not move forward.
    moments = [(int(row[1]), int(row[2])) for row in rows]
    steps_back = sum(b < a and not (b[0] == 1 and a[0] >= 365) for a, b in pairwise(moments))
    return len(rows) > 10 and steps_back <= 0.02 * len(rows) and len(set(moments)) > 1


def _may_be_month_and_day(rows: list[list[str]]) -> bool:
    """Tell "2024,3,14,8,0" from 00:14 on 3 January, whose seconds change from row to row."""
    if not all(len(row) > 4 and int(row[2]) <= 12 and 1 <= int(row[3]) <= 31 for row in rows):
        return False
    return any(before[2:5] == after[2:5] for before, after in pairwise(rows))


def read(name: str, text: TextFile, options: ReadOptions) -> LoggerFile:
    arrays = _arrays(text.head)
    chosen = _choose(arrays, options.sheet)
    separator = _LINE.findall(arrays[chosen][0])[0][1]
    width = Counter(line.count(separator) + 1 for line in arrays[chosen]).most_common(1)[0][0]
    has_year = len(re.findall(r"\d+", arrays[chosen][0])[1]) == 4
    names = ["", *(["year"] * has_year), "day of year", "hhmm", *[""] * width][:width]
    structure = Structure(separator, names, [""] * width, 0, 1)
    rows = TextTable(
        _OneArray(text, chosen), structure, "." if separator == "," else options.decimal
    )
    understood = rows.opened(name, "", replace(options, sheet=chosen))
    table = _WithoutInvalid(rows)
    roles = ColumnRoles(table, options, only=range(2, width + 1))
    clocks = roles.clocks()
    notes = (*understood.notes, _("Only the lines of array %s were read.") % chosen, *roles.notes)
    return SignalFile(
        OpenedTable(name, _("Campbell mixed arrays"), table, understood.options, notes), clocks
    )


def _arrays(head: list[str]) -> dict[str, list[str]]:
    """The first lines by the id of their array. Empty if some line is not of an array."""
    arrays: dict[str, list[str]] = {}
    lines = [line for line in head if line.strip(' ,;\t"\x1a')]
    for line in lines[: max(len(lines) - 1, 1)]:  # the last may be cut off
        if not (match := _LINE.fullmatch(line)) or int(match[1]) > 1023:
            return {}
        arrays.setdefault(match[1], []).append(line)
    return arrays


def _choose(arrays: Mapping[str, list[str]], chosen: str | None) -> str:
    if chosen is not None and chosen in arrays:
        return chosen
    if chosen is None and len(arrays) == 1:
        return next(iter(arrays))
    label = _("Array %(id)s, with %(count)d values a line")
    raise AmbiguityError(
        _("The file holds the arrays %s. Choose one.") % ", ".join(arrays),
        "sheet",
        {
            own: label % {"id": own, "count": len(re.split("[,;\t]", lines[0]))}
            for own, lines in sorted(arrays.items(), key=lambda item: -len(item[1]))
        },
    )


class _OneArray(TextFile):
    """A file in which the lines of other arrays are comments, so that line numbers stay right."""

    def __init__(self, text: TextFile, chosen: str) -> None:
        self._whole, self.encoding = text, text.encoding
        self._others = re.compile(rf'(?m)^(?!"?{chosen}\b)"?\d+"? *[,;\t].*$'.encode())
        self.head = self._others.sub(b"#", "\n".join(text.head).encode()).decode().split("\n")

    def pieces(
        self, first_line: int = 1, size: int | None = None
    ) -> Generator[TextPiece, None, None]:
        for piece in self._whole.pieces(first_line, size):
            yield replace(piece, data=self._others.sub(b"#", piece.data))


class _WithoutInvalid(LoggerTable):
    """The rows of one array, with a gap for each value that the logger marked as invalid."""

    def __init__(self, text: TextTable) -> None:
        self._text = text
        self.names, self.units = text.names, text.units
        self.sample, self.style = text.sample, text.style

    def rows(
        self, numeric: Collection[int], textual: Mapping[int, str]
    ) -> Generator[RowBatch, None, None]:
        for rows in self._text.rows(numeric, textual):
            for column in numeric:
                values = rows.numbers(column)
                invalid = np.flatnonzero(np.isin(np.abs(values), _INVALID))
                if len(invalid):
                    rows.cells[column] = pl.Series(values).scatter(invalid, np.nan)
            yield rows
