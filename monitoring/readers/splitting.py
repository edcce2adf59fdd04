"""Splits pieces of delimited text into cells: quickly where they are clean, else line by line."""

import csv
import re
import sys
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from core.errors import InputError
from core.i18n import gettext as _
from monitoring.readers import numbers, timestamps
from monitoring.readers.numbers import NumberStyle
from monitoring.readers.table import RowBatch
from monitoring.readers.text import FIRST_PIECE_BYTES, TextPiece

_COMMENT = r'^\s*"?(?:#[^A-Z]|#$|#[A-Z][a-z]|%|//|!|```)'
_SUMMARY = r'(?i)^"?(?:(?:grand )?totals?|sum|summe|gesamt|mean|average|min|max|minimum|maximum)\b'
_LONGEST_FOOTER = 20
WORTH_COMPILING = 2 * FIRST_PIECE_BYTES

_Note = tuple[str, str]


def split_line(line: str, separator: str) -> list[str]:
    if separator == " ":
        return [cell.strip('"') for cell in re.findall(r'"[^"]*"|[^ \t]+', line)]
    if '"' not in line or len(line) > csv.field_size_limit():
        return [cell.strip().strip('"') for cell in line.split(separator)]
    cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    return [cell.strip() for cell in cells]


def is_comment(line: str) -> bool:
    return re.match(_COMMENT, line) is not None


@dataclass(frozen=True)
class Splitter:
    separator: str
    style: NumberStyle
    width: int  # columns that may hold something
    filled: int  # columns that a whole row has
    header: tuple[str, ...] = ()  # lines that may come again where files were joined
    labels: tuple[str, ...] = ()  # how the preamble's lines begin
    first_cells: tuple[str, ...] = ()  # of the lines of names and units

    def split(
        self, piece: TextPiece, numeric: Collection[int], textual: Mapping[int, str]
    ) -> RowBatch:
        notes: list[_Note] = []
        if piece.is_last:
            piece = self._without_tail(piece, notes)
        cells = self._scan_plain_rows(piece, numeric, textual)
        lines = np.arange(piece.line, piece.line + piece.count)
        if cells is None:
            frame = self._split_by_line(piece, notes)
            lines = frame["line"].to_numpy()
            picked = frame.select(_cell(column) for column in {*numeric, *textual})
            cells = {int(series.name): series for series in picked}
        return RowBatch(cells, lines, piece.progress, self.style, tuple(notes))

    def _scan_plain_rows(
        self, piece: TextPiece, numeric: Collection[int], textual: Mapping[int, str]
    ) -> dict[int, pl.Series] | None:
        # A large file's short first piece is scanned too, unless that would bring in numba.
        size = len(piece.data) / (piece.progress if "numba" in sys.modules else 1)
        if not piece.data or size < WORTH_COMPILING:
            return None
        from monitoring.readers.plain_rows import scan_plain_rows  # numba is slow to import

        row = split_line(
            piece.data[: piece.data.index(b"\n")].decode().rstrip("\r"), self.separator
        )
        if not max(self.filled, *numeric, *textual) <= len(row) <= self.width + 1:
            return None
        # What follows a trailing separator is read too, to be sure that it is nothing.
        spare = [len(row)] if len(row) > self.width else []
        marks = (self.separator, self.style.decimal)
        cells = scan_plain_rows(piece, row, marks, [*numeric, *spare], textual)
        return None if cells and spare and cells.pop(len(row)).count() else cells

    def _split_by_line(self, piece: TextPiece, notes: list[_Note]) -> pl.DataFrame:
        text = pl.col("text")
        data = piece.data.replace(b"\r", b"")
        data = _single_spaced(data) if self.separator == " " else data
        frame = pl.DataFrame({"text": data.decode().split("\n")[:-1]}, {"text": pl.String})
        frame = frame.with_columns(
            text.str.strip_chars_start("\ufeff\0"), line=pl.int_range(pl.len()) + piece.line
        )
        blank = text.str.strip_chars(f' \t\xa0"\x1a{self.separator}') == ""
        again = text.str.strip_chars().is_in(self._header_lines())
        if self.labels:
            again |= text.str.contains("^(?:" + "|".join(map(pl.escape_regex, self.labels)) + ")")
        if self.width == 1:
            _note(notes, frame.filter(blank), _("Empty lines were skipped, first on line %d."))
        frame = frame.filter(~blank & ~text.str.contains(_COMMENT))
        _note(notes, frame.filter(again), _("The header comes again on line %d and was skipped."))
        frame = frame.filter(~again).with_columns(cells=self._cells(b'"' in piece.data))
        self._check_no_other_header(frame)
        self._check_widths(frame, notes)
        return frame

    def _header_lines(self) -> list[str]:
        if self.separator == " ":
            return [" ".join(line.split()) for line in self.header]
        return [line.strip() for line in self.header]

    def _cells(self, quoted: bool) -> pl.Expr:
        if not quoted:
            return pl.col("text").str.split(self.separator)
        mark = f"\\x{ord(self.separator):02x}"
        cells = (pl.col("text") + self.separator).str.extract_all(
            f'(?: *"(?:[^"]|"")*" *|[^{mark}]*){mark}'
        )
        return cells.list.eval(pl.element().str.strip_suffix(self.separator))

    def _check_no_other_header(self, frame: pl.DataFrame) -> None:
        others = frame.filter(_cell(1).is_in(self.first_cells)) if self.first_cells else None
        if others is not None and not others.is_empty():
            raise InputError(
                _(
                    "Line %d belongs to a second header, which has other columns or units than "
                    "the first. Split the file where that header begins."
                )
                % others["line"][0]
            )

    def _check_widths(self, frame: pl.DataFrame, notes: list[_Note]) -> None:
        length = pl.col("cells").list.len()
        extra = pl.col("cells").list.slice(self.width).list.join("").str.strip_chars(' \t"')
        wrong = frame.filter(length > self.width).filter(extra != "")
        short = frame.filter(length < self.filled)
        if wrong.is_empty() and self.separator == " ":
            wrong = short  # between spaces nothing shows which value is missing
        if not wrong.is_empty():
            raise InputError(
                _("Line %(line)d has %(found)d values where the table has %(width)d columns.")
                % {"line": wrong["line"][0], "found": len(wrong["cells"][0]), "width": self.width}
            )
        _note(notes, short, _("Some lines end early, first line %d. What they lack is a gap."))

    def _without_tail(self, piece: TextPiece, notes: list[_Note]) -> TextPiece:
        """Drops a last line that was cut off, and a footer."""
        lines = [
            line.decode().rstrip("\r") for line in piece.data.rsplit(b"\n", 2 * _LONGEST_FOOTER)
        ]
        body = [lines.pop(0)] if len(lines) > 2 * _LONGEST_FOOTER else []
        number = piece.line + piece.count
        if lines[-1].strip() and not self._is_footer(lines[-1]) and self._is_cut(lines):
            notes.append(("cut", _("The last line, %d, is cut off and was left out.") % number))
            lines[-1] = ""
        footer = 0
        while lines and (not lines[-1].strip() or self._is_footer(lines[-1])):
            footer = number if lines.pop().strip() else footer
            number -= 1
        if footer:
            notes.append(("footer", _("The text from line %d on was left out.") % footer))
        data = "".join(f"{line}\n" for line in body + lines).encode()
        return replace(piece, data=data, count=number - piece.line + 1)

    def _is_footer(self, line: str) -> bool:
        if re.match(_SUMMARY, line):
            return self.width > 1
        words = [cell for cell in split_line(line, self.separator) if cell]
        if not words or any(numbers.is_missing(word) or word[0].isdigit() for word in words):
            return False
        is_end = re.search(r"(?i)\b(end|ende|eof|stop|stopped)\b", line)
        return not any(map(numbers.is_number, words)) and bool(self.width > 1 or is_end)

    def _is_cut(self, lines: list[str]) -> bool:
        """Whether the last line was cut off, so that "12" may be the start of "128.4"."""
        *before, last = (split_line(line, self.separator) for line in lines[-21:])
        if len(last) < self.filled or lines[-1].count('"') % 2:
            return True
        above = [row[len(last) - 1] for row in before if len(row) >= len(last)]
        if re.fullmatch(r"[-+]|.*\d[eE][-+]?", last[-1]):
            return True
        if len(above) < 5 or not all(above) or timestamps.kind_of(last[-1]):
            return False
        if last[-1] and not numbers.is_number(last[-1]):
            return False
        *usual, own = (len(cell.partition(self.style.decimal)[2]) for cell in [*above, last[-1]])
        return own < min(usual) and (own == 0 or len(set(usual)) == 1)


def _cell(column: int) -> pl.Expr:
    cell = pl.col("cells").list.get(column - 1, null_on_oob=True).str.strip_chars(' \t\xa0"')
    return pl.when(cell != "").then(cell).alias(str(column))


def _note(notes: list[_Note], found: pl.DataFrame, wording: str) -> None:
    if not found.is_empty():
        notes.append((wording, wording % found["line"][0]))


def _single_spaced(data: bytes) -> bytes:
    array = np.frombuffer(b"\n" + data.replace(b"\t", b" "), np.uint8)
    kept = array[1:][(array[1:] != 32) | ((array[:-1] != 32) & (array[:-1] != 10))]
    return kept.tobytes().replace(b" \n", b"\n")
