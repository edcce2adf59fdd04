"""Read a logger's numbers by the shared rules, and find the samples that it marked invalid."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl

from core.i18n import gettext as _
from core.notation.numbers import is_spreadsheet_error, means_no_value, split_number
from mechanics.arrays import Floats
from monitoring.readers.options import AmbiguityError

# Campbell's range limit, catman's overflow, and two customary fill values.
_MARKERS = (7999.0, -7999.0, -1_000_000.0, -9999.0, -99999.0)
_LARGEST = 1e30
_INVALID_SAMPLE = re.compile(
    r"(?i)\?+|\*+|[+-]?(?:inf|infinity|∞|over|overflow|overload|overrange|under|underflow|ovf|ovl"
    r"|burnout|1[.,]#(?:inf|ind|qnan)0*)|invalid|offscale"
)
_PLAIN_NUMBER = re.compile(r"-?[0-9]+(?:[.,][0-9]+)?")
_EITHER_WAY = r"^[-+−(]?[1-9]\d{0,2}[.,]\d{3}[-)]?$"


def is_missing(cell: str) -> bool:
    """Whether a cell is a gap in the signal."""
    return (
        means_no_value(cell) or is_spreadsheet_error(cell) or bool(_INVALID_SAMPLE.fullmatch(cell))
    )


def is_number(cell: str) -> bool:
    """Whether a cell has the shape of one number. Digits with spaces between may be several."""
    if _PLAIN_NUMBER.fullmatch(cell):
        return True
    number = split_number(cell)
    return bool(number and not number.unit and not re.search(r"[\d.,] +[\d.,]", cell))


def without_markers(values: Floats) -> Floats:
    """`values` with NaN for each sample that the logger marked as invalid."""
    # A column of scanned rows is strided, and every later pass is several times quicker unstrided.
    values = np.ascontiguousarray(values)
    if not len(values) or (values.min() > -7999 and values.max() < 7999):
        return values
    return np.where(np.isin(values, _MARKERS) | (np.abs(values) > _LARGEST), np.nan, values)


@dataclass(frozen=True)
class NumberStyle:
    decimal: str = "."
    grouped: bool = False  # the other mark is known to separate thousands
    is_shown: bool = False  # the file shows the mark, which is then neither assumed nor chosen

    @property
    def shown(self) -> str | None:
        return self.decimal if self.is_shown else None

    def parse(self, cells: pl.Series) -> tuple[pl.Series, int | None]:
        """The numbers, null where empty and NaN where invalid, and the first cell that is text."""
        if cells.dtype != pl.String:
            return cells.cast(pl.Float64), None
        cells = cells.str.strip_chars()
        numbers = self._plain(cells)
        odd = (numbers.is_null() & (cells.str.len_bytes() > 0)).arg_true()
        if odd.is_empty():
            return numbers, None
        texts = cells.gather(odd)
        distinct = texts.unique()
        values = pl.Series([self._by_shared_rules(text) for text in distinct], dtype=pl.Float64)
        spelled = texts.replace_strict(distinct, values, return_dtype=pl.Float64)
        faults = odd.filter(spelled.is_null())
        return numbers.scatter(odd, spelled), (faults[0] if len(faults) else None)

    def one(self, cell: str) -> float | None:
        """A single finite number, as in a header."""
        value = self.parse(pl.Series([cell]))[0][0]
        return value if value is not None and np.isfinite(value) else None

    def _plain(self, cells: pl.Series) -> pl.Series:
        if self.decimal == ",":
            cells = cells.str.replace(".", "?", literal=True).str.replace(",", ".", literal=True)
        return cells.cast(pl.Float64, strict=False)

    def _by_shared_rules(self, cell: str) -> float | None:
        if is_missing(cell):
            return np.nan
        number = split_number(cell)
        if number is None or number.unit:
            return None
        marks = re.findall("[.,]", number.digits)
        if len(marks) == 1 and marks[0] != self.decimal:
            # A time column may have points beside values with commas, but "1,234" is doubtful.
            if number.decimal_marks == (marks[0],):
                return number.value(marks[0])
            return number.value(self.decimal) if self.grouped else None
        return number.value(self.decimal)


def find_style(
    cells: Sequence[str], separator: str, chosen: str | None, hint: str | None = None
) -> NumberStyle:
    """The decimal mark that `cells` show. `hint` is the one that the file's dates suggest."""
    if chosen:
        return NumberStyle(chosen, grouped=True)
    numbers = [cell for cell in cells if is_number(cell)]
    either_way = re.compile(_EITHER_WAY).match
    unsure = [cell for cell in numbers if either_way(cell)]
    sure = [_decimal_mark(cell) for cell in numbers if not either_way(cell)]
    if any(sure):
        mark = max(".,", key=sure.count)
        others = sum(_decimal_mark(cell) != mark for cell in unsure)
        has_both = any("." in cell and "," in cell for cell in numbers)
        return NumberStyle(mark, has_both or (others > 1 and set(sure) <= {mark, ""}), True)
    customary = "," if separator == ";" else "."
    if not unsure:
        return NumberStyle(hint or customary)
    # 987 beside 1.234 is what grouped thousands look like.
    mark = _decimal_mark(unsure[0])
    if mark in (customary, hint) and not any(re.fullmatch(r"-?\d{3}", cell) for cell in numbers):
        return NumberStyle(mark, is_shown=mark == hint or separator == ",")
    readings = {True: unsure[0].replace(",", "."), False: unsure[0].replace(mark, "")}
    raise AmbiguityError(
        _("“%(cell)s” may mean %(small)s or %(large)s. Choose the decimal mark.")
        % {"cell": unsure[0], "small": readings[True], "large": readings[False]},
        "decimal",
        {
            ".": _("Decimal point: %s") % readings[mark == "."],
            ",": _("Decimal comma: %s") % readings[mark == ","],
        },
    )


def _decimal_mark(number: str) -> str:
    marks = [character for character in number if character in ".,"]
    if len(marks) > 1 and len(set(marks)) == 1:
        return "," if marks[0] == "." else "."
    return marks[-1] if marks else ""
