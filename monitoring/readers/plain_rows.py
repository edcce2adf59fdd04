"""Read a large piece of text with the compiled scanner, if every line is a plain row."""

import re
from collections.abc import Collection, Mapping

import numpy as np
import polars as pl

from mechanics.arrays import Floats
from monitoring.readers import _scanner, timestamps
from monitoring.readers.text import TextPiece

_ROLES = {"clock": _scanner.CLOCK, "ymd": _scanner.YMD, "dmy": _scanner.DMY, "mdy": _scanner.MDY}


def scan_plain_rows(
    piece: TextPiece,
    first_row: list[str],
    marks: tuple[str, str],
    numeric: Collection[int],
    textual: Mapping[int, str],
) -> dict[int, pl.Series] | None:
    """Typed columns, or None unless all lines are like the first.

    `marks` are the separator and the decimal mark.
    """
    roles = dict.fromkeys(numeric, _scanner.NUMBER)
    roles |= {column: _ROLES.get(role, _scanner.SKIP) for column, role in textual.items()}
    zone = "".join(_zone(first_row[column - 1]) for column in textual)
    if _scanner.SKIP in roles.values() or (zone and "clock" in textual.values()):
        return None
    by_column = np.array([roles.get(c, _scanner.SKIP) for c in range(1, len(first_row) + 1)])
    out, empty = np.empty((len(roles), piece.count)), np.zeros(len(roles), np.int64)
    data, ending = (np.frombuffer(part, np.uint8) for part in (piece.data, zone.encode()))
    if not _scanner.scan(data, ord(marks[0]), ord(marks[1]), by_column, ending, out, empty):
        return None
    cells = {}
    for slot, column in enumerate(sorted(roles)):
        series = pl.Series(out[slot])
        if empty[slot]:
            series = series.scatter(np.flatnonzero(out[slot] == _scanner.EMPTY), None)
        if column in textual:
            if empty[slot]:
                return None
            series = _as_time(out[slot], textual[column], first_row[column - 1] if zone else "")
        cells[column] = series
    return cells


def _zone(cell: str) -> str:
    match = re.search(r":\d\d(?:[.,]\d+)?( ?(?:Z|UTC|[+-]\d\d:?\d\d))$", cell)
    return match[1] if match else ""


def _as_time(microseconds: Floats, role: str, zoned_cell: str) -> pl.Series:
    if role == "clock":
        return pl.Series(microseconds.astype("timedelta64[us]"))
    if not zoned_cell:
        return pl.Series(microseconds.astype(np.int64).view("datetime64[us]"))
    in_utc = microseconds - 1e6 * timestamps.stated_offset(zoned_cell)
    return pl.Series(in_utc.astype(np.int64)).cast(pl.Datetime("us", "UTC"))
