"""Read the numbers of a table by the shared rules, and word their errors."""

import math
import re
from collections.abc import Sequence

from core.i18n import gettext as _
from core.notation.numbers import MAX_LENGTH, SIGNS, split_number
from core.tables.grid import Exact, shorten

_MARK_NAMES = {".": "point", ",": "comma"}
_ANGLE = re.compile(
    r"(?P<before>[-+NSEW]?) ?(?P<degrees>\d+(?:[.,]\d+)?) ?[°º]?"
    r"(?: ?(?<=[°º ])(?P<minutes>[0-5]?\d(?:[.,]\d+)?) ?['′’]"
    r"(?: ?(?P<seconds>[0-5]?\d(?:[.,]\d+)?) ?(?:[\"″”]|'')?)?)? ?(?P<after>[NSEW]?)"
)
_NOT_PLAIN = {
    "": re.compile(r"[^0-9eE+\- ]"),
    "point": re.compile(r"[^0-9eE+\- .]"),
    "comma": re.compile(r"[^0-9eE+\- ,]"),
}


def decimal_marks(cell: str) -> tuple[str, ...]:
    """Return the decimal marks with which a cell is a number.

    Empty if the mark makes no difference.
    """
    number = None if isinstance(cell, Exact) else split_number(cell)
    if not number or ("." not in number.digits and "," not in number.digits):
        return ()
    return tuple(_MARK_NAMES[mark] for mark in number.decimal_marks)


def parse_number(cell: str, decimal: str) -> tuple[float, str]:
    """Return the number in a cell and the unit after it.

    Raises ValueError with the user's message.
    """
    mark = "," if decimal == "comma" and not isinstance(cell, Exact) else "."
    number = split_number(cell)
    quoted = {"value": shorten(cell)}
    if not number or not number.decimal_marks:
        raise ValueError(_("“%(value)s” is not a number.") % quoted)
    if (value := number.value(mark)) is None:
        if mark == ".":
            raise ValueError(_("“%(value)s” does not fit this column’s decimal point.") % quoted)
        raise ValueError(_("“%(value)s” does not fit this column’s decimal comma.") % quoted)
    if not math.isfinite(value):
        raise ValueError(_("“%(value)s” is too large.") % quoted)
    return value, number.unit


def parse_angle(cell: str) -> float | None:
    """Parse degrees from “19°31'48"S” or “42.6 W”.

    Any other text gives None, also a bare number.
    """
    parts = _ANGLE.fullmatch(cell[:MAX_LENGTH].translate(SIGNS))
    if not parts:
        return None
    sign = parts["before"] + parts["after"]
    if len(sign) > 1 or not (parts["minutes"] or sign.isalpha()):
        return None
    degrees, minutes, seconds = (
        float((parts[name] or "0").replace(",", ".")) for name in ("degrees", "minutes", "seconds")
    )
    return (degrees + minutes / 60 + seconds / 3600) * (-1 if sign in ("-", "S", "W") else 1)


def parse_plain(cells: Sequence[str], decimal: str) -> list[float | None] | None:
    """Parse a whole column at once.

    Return None unless each cell is empty or a bare finite number.
    """
    if _NOT_PLAIN[decimal].search("".join(cells)):
        return None
    if decimal == "comma":
        cells = [cell.replace(",", ".") for cell in cells]
    try:
        values = [float(cell) if cell else None for cell in cells]
    except ValueError:
        return None
    return values if math.isfinite(sum(filter(None, values))) else None
