"""The table of numbered columns to which every logger format is converted."""

from collections.abc import Collection, Generator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl

from core.errors import InputError
from core.i18n import gettext as _
from mechanics.arrays import Floats, Ints
from monitoring.readers.numbers import NumberStyle, is_number

_BLOCK_VALUES = 1_000_000
_FIRST_ROWS = 200
SAMPLED_ROWS = 100


@dataclass(frozen=True, eq=False)
class RowBatch:
    """Consecutive rows of some columns, as text or already typed. Null is an empty cell."""

    cells: dict[int, pl.Series]
    lines: Ints
    progress: float
    style: NumberStyle
    notes: tuple[tuple[str, str], ...] = ()  # kind and wording

    def __len__(self) -> int:
        return len(self.lines)

    def numbers(self, column: int) -> Floats:
        numbers, fault = self.style.parse(self.cells[column])
        if fault is not None:
            cause = _("is not a number with “%s” as the decimal mark") % self.style.decimal
            is_spelled_otherwise = is_number(self.cells[column][fault])
            raise self.error(fault, column, cause if is_spelled_otherwise else _("is not a number"))
        return numbers.to_numpy()

    def without_empty(self, columns: Collection[int]) -> "RowBatch":
        """The rows that have anything in `columns`."""
        if any(not self.cells[column].null_count() for column in columns):
            return self
        keep = np.logical_or.reduce([self.cells[c].is_not_null().to_numpy() for c in columns])
        cells = {column: self.cells[column].filter(keep) for column in columns}
        return RowBatch(cells, self.lines[keep], self.progress, self.style)

    def error(self, index: int, column: int, cause: str) -> InputError:
        cell = self.cells[column][int(index)]
        return InputError(
            _("Line %(line)d, column %(column)d: %(cell)s %(cause)s.")
            % {
                "line": self.lines[index],
                "column": column,
                "cell": _("an empty cell") if cell is None else f"“{str(cell)[:60]}”",
                "cause": cause,
            }
        )


class LoggerTable:
    """A logger's table, with names and units by column, and its first rows as text in `sample`."""

    names: Sequence[str] = ()
    units: Sequence[str] = ()
    sample: Sequence[Sequence[str]] = ()
    style = NumberStyle()

    def rows(
        self, numeric: Collection[int], textual: Mapping[int, str]
    ) -> Generator[RowBatch, None, None]:
        """The given columns of all rows, block by block.

        `textual` tells what each such column should hold: a date order, "clock", or "" for any.
        """
        raise NotImplementedError

    def sampled_rows(self, columns: Sequence[int]) -> Generator[list[tuple[str, ...]], None, None]:
        """About a hundred rows of each block, as text, from the start of the file to its end."""
        for rows in self.rows((), dict.fromkeys(columns, "")):
            places = sorted({*range(0, len(rows), len(rows) // SAMPLED_ROWS + 1), len(rows) - 1})
            picked = (rows.cells[column].gather(places if len(rows) else []) for column in columns)
            yield list(zip(*(own.cast(pl.String).fill_null("") for own in picked), strict=True))


class ArrayTable(LoggerTable):
    """A binary file, whose columns are read by position and may differ in length."""

    lengths: Sequence[int]

    def _first_rows_as_text(self) -> list[tuple[str, ...]]:
        """The `sample` of a table that can already give its rows."""
        stop = min(max(self.lengths), _FIRST_ROWS)
        columns = range(1, len(self.names) + 1)
        cells = self._rows(self._cells(columns, 0, stop), 0, stop).cells
        return list(zip(*(cells[c].cast(pl.String).fill_null("") for c in columns), strict=True))

    def _cells(self, columns: Collection[int], start: int, stop: int) -> dict[int, pl.Series]:
        raise NotImplementedError

    def rows(
        self, numeric: Collection[int], textual: Mapping[int, str]
    ) -> Generator[RowBatch, None, None]:
        columns = {*numeric, *textual}
        for start, stop in self._spans(columns):
            yield self._rows(self._cells(columns, start, stop), start, stop)

    def _spans(self, columns: Collection[int]) -> list[tuple[int, int]]:
        total = max(self.lengths[column - 1] for column in columns)
        size = max(_BLOCK_VALUES // max(len(columns), 4), 1000)
        return [(start, min(start + size, total)) for start in range(0, total, size)]

    def _rows(self, cells: dict[int, pl.Series], start: int, stop: int) -> RowBatch:
        total = max(self.lengths[column - 1] for column in cells)
        padded = {
            c: part.extend_constant(None, stop - start - len(part)) for c, part in cells.items()
        }
        return RowBatch(padded, np.arange(start, stop) + 1, stop / total, self.style)
