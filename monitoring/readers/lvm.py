"""LabVIEW measurement files (LVM): a file header, then segments that may each have a header."""

import re
from collections.abc import Collection, Generator, Iterator, Mapping
from contextlib import closing
from dataclasses import replace
from itertools import islice

import numpy as np
import polars as pl

from core import units
from core.errors import InputError
from core.i18n import gettext as _
from monitoring.readers import limits
from monitoring.readers.base import LoggerFile
from monitoring.readers.date_parts import LABVIEW_EPOCH
from monitoring.readers.numbers import NumberStyle
from monitoring.readers.options import ReadOptions
from monitoring.readers.signal_file import OpenedTable, SignalFile
from monitoring.readers.splitting import Splitter
from monitoring.readers.table import LoggerTable, RowBatch
from monitoring.readers.text import TextFile, TextPiece
from monitoring.readers.timing import Clock, header_time, round_step
from monitoring.readers.zones import zone_notes

_SPECIAL = rb"\*\*\*Start_Special\*\*\*(?s:.*?)\*\*\*End_Special\*\*\*"
_HEADER_LINE = re.compile(rb"\n(" + _SPECIAL + rb"[^\n]*|(?!NaN|Inf)[A-Za-z*][^\n]*)")
_STEP_ROUNDING = 5.0001e-7
_PIECES_TO_SECOND_SEGMENT = 4

_Header = dict[str, list[str]]


def recognises(text: TextFile) -> bool:
    return text.head[0].startswith("LabVIEW Measurement")


def read(name: str, text: TextFile, options: ReadOptions) -> LoggerFile:
    table = _LvmTable(text, options)
    notes = (text.encoding.note, *(zone_notes(options.time_zone) if table.dated else ()))
    understood = replace(
        options, encoding=text.encoding.name, separator=table.separator, decimal=table.style.decimal
    )
    opened = OpenedTable(name, "LabVIEW LVM", table, understood, tuple(filter(None, notes)))
    return SignalFile(opened, table.clocks())


class _LvmTable(LoggerTable):
    """The segments of an LVM file as one table. Column -n holds the times of column n."""

    def __init__(self, text: TextFile, options: ReadOptions) -> None:
        self._text, self._options = text, options
        self._true_steps: dict[str, float] = {}
        self.separator = (
            "," if any(line.startswith("Separator,") for line in text.head[:20]) else "\t"
        )
        with closing(self._segments()) as segments:
            found = next(segments, None)
        if found is None:
            raise InputError(_("The file has no rows of numbers."))
        self._first, piece = found
        stated = self._field(self._first, "Decimal_Separator", 1)
        has_commas = self.separator != "," and re.search(rb"\d,\d", piece.data[:4096])
        self.style = NumberStyle(
            options.decimal or ("," if stated == "," or (not stated and has_commas) else ".")
        )
        headings = self._first["X_Value"]
        limits.check_columns(len(headings))
        self._channels = [
            c for c, name in enumerate(headings, 1) if not re.match(r"X_Value|Comment\b|$", name)
        ]
        self._has_x = self._field(self._first, "X_Columns", 1) != "No"
        split = [units.split_heading(heading) for heading in headings]
        self.names, self.units = list(headings), [""] * len(headings)
        for column in self._channels:
            if units.parse(split[column - 1][1]):
                self.names[column - 1], self.units[column - 1] = split[column - 1]
            self.units[column - 1] = (
                self._own(self._first, "Y_Unit_Label", column) or self.units[column - 1]
            )
        self.dated = all(self._start(self._first, column) for column in self._channels[:1])
        first_row = piece.data.partition(b"\n")[0].count(self.separator.encode()) + 1
        filled = min(first_row, max(self._channels, default=1))
        self._splitter = Splitter(self.separator, self.style, len(headings) + 1, filled)

    def clocks(self) -> dict[int, Clock]:
        """Channels share a clock if they share an X column, or else a start and a step."""
        first, leaders, clocks = self._first, dict[object, Clock](), {}
        for column in self._channels:
            step = self._step(first, column)
            if self._own(first, "Samples", column) == "0" or not (step or self._has_x):
                continue
            key: object = tuple(
                self._own(first, field, column) for field in ("Delta_X", "X0", "Time")
            )
            if self._has_x and first["X_Value"].count("X_Value") == 1:
                key = None
            clock = Clock("number", (-column,), None if self._has_x else step, dated=self.dated)
            clocks[column] = leaders.setdefault(key, clock)
        usual = next(iter(clocks.values()), Clock())
        return {column: clocks.get(column, usual) for column in self._channels}

    def rows(
        self, numeric: Collection[int], textual: Mapping[int, str]
    ) -> Generator[RowBatch, None, None]:
        timed = [-column for column in numeric if column < 0]
        real = {abs(column) for column in numeric}
        real |= {self._x_column(column) for column in timed if self._has_x}
        current, row = None, 0
        for header, piece in self._segments():
            if header is not current:
                current, row = header, 0
                self._check_same_channels(header, piece)
            rows = self._splitter.split(piece, real, {})
            for column in timed:
                rows.cells[-column] = self._times(header, rows, column, row)
            row += len(rows)
            yield rows

    def _check_same_channels(self, header: _Header, piece: TextPiece) -> None:
        if any(header.get(key) != self._first.get(key) for key in ("X_Value", "Y_Unit_Label")):
            raise InputError(
                _("Line %d begins a segment with other channels or units.") % piece.line
            )

    def _times(self, header: _Header, rows: RowBatch, column: int, row: int) -> pl.Series:
        start, offset = self._origin(header, column)
        if self._has_x:
            elapsed = rows.numbers(self._x_column(column))
        else:
            numbers = row + np.arange(len(rows), dtype=np.float64)
            elapsed = offset + numbers * self._step(header, column)
            if len(self._steps()) > 1:
                elapsed[rows.cells[column].is_null().to_numpy()] = np.nan
        times = np.where(elapsed > -LABVIEW_EPOCH, elapsed + LABVIEW_EPOCH, elapsed + start)
        return pl.Series(times, nan_to_null=True)

    def _origin(self, header: _Header, column: int) -> tuple[float, float]:
        """A segment's start and its X0. A later segment moves on only one of them."""
        offset = self._number(header, "X0", column)
        base = header if offset == self._number(self._first, "X0", column) else self._first
        return (self._start(base, column) if self.dated else None) or 0.0, offset

    def _step(self, header: _Header, column: int) -> float:
        written = self._own(header, "Delta_X", column)
        if written not in self._true_steps:
            self._true_steps[written] = self._unrounded(written, column)
        return self._true_steps[written]

    def _unrounded(self, written: str, column: int) -> float:
        """LabVIEW writes Delta_X with six decimals, so 0.000977 stands for 1/1024 s."""
        step = replace(self.style, grouped=False).one(written) or 0.0
        if not step or self._has_x or not re.fullmatch(r"0[.,]\d{6}", written):
            return step
        measured = self._step_between_segments(column)
        if measured and abs(measured - step) <= _STEP_ROUNDING:
            return round_step(measured, 1e-6)
        rates = (float(f"{1 / step:.{digits}g}") for digits in range(1, 5))
        fitting = (1 / rate for rate in rates if abs(1 / rate - step) <= _STEP_ROUNDING)
        return step if written.endswith("0") else next(fitting, step)

    def _step_between_segments(self, column: int) -> float | None:
        """The time from the first segment's start to the second's, over the rows between."""
        rows = 0
        with closing(self._segments()) as segments:
            for header, piece in islice(segments, _PIECES_TO_SECOND_SEGMENT):
                if header != self._first:
                    first, second = (
                        sum(self._origin(own, column)) for own in (self._first, header)
                    )
                    return (second - first) / rows if rows else None
                rows += len(piece.data.strip(b"\r\n\t, ").splitlines())
        return None

    def _steps(self) -> set[str]:
        return {self._own(self._first, "Delta_X", column) for column in self._channels}

    def _x_column(self, column: int) -> int:
        return max(
            at for at, name in enumerate(self._first["X_Value"][:column], 1) if name == "X_Value"
        )

    def _start(self, header: _Header, column: int) -> float | None:
        stamp = " ".join(
            self._own(header, key, column) or self._field(header, key, 1)
            for key in ("Date", "Time")
        )
        start = header_time(stamp, self._options)
        return start if start and start > 0 else None

    def _number(self, header: _Header, key: str, column: int) -> float:
        return replace(self.style, grouped=False).one(self._own(header, key, column)) or 0.0

    def _own(self, header: _Header, key: str, column: int) -> str:
        """A channel's entry in a header line, above its values or above its own X column."""
        entry = self._field(header, key, column - 1)
        is_paired = column > 2 and self._first["X_Value"][column - 2] == "X_Value"
        return entry or (self._field(header, key, column - 2) if is_paired else "")

    @staticmethod
    def _field(header: _Header, key: str, index: int) -> str:
        cells = header.get(key, [])
        return cells[index] if index < len(cells) else ""

    def _segments(self) -> Generator[tuple[_Header, TextPiece], None, None]:
        """Each run of data lines, with the fields of all the headers above it."""
        header: _Header = {}
        for piece in self._text.pieces():
            for part in _parts(piece):
                if isinstance(part, str):
                    cells = [cell.strip() for cell in part.split(self.separator)]
                    header = header | {cells[0]: cells}
                elif "X_Value" in header:
                    yield header, part


def _parts(piece: TextPiece) -> Iterator[str | TextPiece]:
    """The header lines of a piece, and the data between them."""
    line = piece.line
    parts = _HEADER_LINE.split(b"\n" + piece.data)
    for index, part in enumerate(parts):
        if index % 2:
            yield part.decode()
            line += part.count(b"\n") + 1
            continue
        is_end = index == len(parts) - 1
        data = part[1:] + (b"\n" if part and not is_end else b"")
        count = data.count(b"\n")
        if data.strip(b"\r\n\t, "):
            yield TextPiece(data, line, count, piece.progress, piece.is_last and is_end)
        line += count
