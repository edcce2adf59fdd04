"""Rules for numbers in a cell: signs, decimal marks, thousands marks and missing values."""

import re
import unicodedata
from dataclasses import dataclass

_PARTS = re.compile(
    r"(?P<sign>[-+]?) *(?P<digits>[.,]?\d(?:[\d.,' ]*[\d.,])?)(?:[eEdD](?P<power>[-+]?\d+))?"
    r"(?P<minus>-?) ?(?P<unit>[^\d\s.,+-].*)?",
    re.ASCII,
)
SIGNS = str.maketrans({"−": "-", "–": "-", "’": "'"})
MAX_LENGTH = 80

_NO_VALUE = re.compile(r"(?i)|-+|–|—|[+-]?nan|n/?a|n\.a\.|k\.a\.|n/d|null|none|nat|nil|missing")
_SPREADSHEET_ERROR = re.compile(
    r"(?i)#(DIV/0!|N/A|N/D|NV|NAME\?|NOME\?|NULL!|NUM!|NÚM!|ZAHL!|REF!|BEZUG!|VALUE!|VALOR!|WERT!"
    r"|#{3,})"
)


def _grammar(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<mark>[{thousands} '])\d{{3}}(?:(?P=mark)\d{{3}})*"
    return re.compile(rf"(?:\d*|{grouped})(?:[{decimal}]\d*)?")


_GRAMMARS = {".": _grammar(".", ","), ",": _grammar(",", ".")}


@dataclass(frozen=True)
class WrittenNumber:
    """The parts of a number as it is written, before its decimal mark is known."""

    is_negative: bool
    digits: str  # with their decimal and thousands marks
    power: str  # of ten; "" if there is none
    unit: str

    @property
    def decimal_marks(self) -> tuple[str, ...]:
        """The marks, "." or ",", with which the digits are a number. "1,234" allows both."""
        marks = re.findall("[.,]", self.digits)
        if self.power and len(marks) == 1:  # nobody groups thousands before an exponent
            return (marks[0],) if _GRAMMARS[marks[0]].fullmatch(self.digits) else ()
        return tuple(mark for mark, rule in _GRAMMARS.items() if rule.fullmatch(self.digits))

    def value(self, decimal: str) -> float | None:
        """Read the number with `decimal` as its decimal mark.

        Return None if that mark does not fit.
        """
        if decimal not in self.decimal_marks:
            return None
        digits = re.sub(rf"[^\d{decimal}]", "", self.digits).replace(",", ".")
        return float(f"{'-' * self.is_negative}{digits}e{self.power or 0}")


def split_number(cell: str) -> WrittenNumber | None:
    """Split a cell into the parts of a number, or give None if it has another shape.

    "−5", "5-" and the accountant's "(5)" are all negative, and "5D2" is Fortran's 5E2.
    """
    text = unicodedata.normalize("NFKC", cell).translate(SIGNS).strip().removeprefix("'")
    # A raised digit is a power or a footnote; normalising would make it one more digit.
    if len(text) > MAX_LENGTH or re.search(r"\d[⁰¹²³⁴-⁹]", cell):
        return None
    if text.startswith("(") and text.endswith(")"):
        text = "-" + text[1:-1]
    parts = _PARTS.fullmatch(text)
    if not parts or (parts["sign"] and parts["minus"]):
        return None
    is_negative = "-" in (parts["sign"], parts["minus"])
    return WrittenNumber(is_negative, parts["digits"], parts["power"] or "", parts["unit"] or "")


def means_no_value(cell: str) -> bool:
    """Tell whether a cell is empty, or holds a word or a dash that stands for an empty cell."""
    return _NO_VALUE.fullmatch(cell) is not None


def is_spreadsheet_error(cell: str) -> bool:
    """Tell whether a cell holds a spreadsheet's error code, such as #DIV/0!."""
    return _SPREADSHEET_ERROR.fullmatch(cell) is not None
