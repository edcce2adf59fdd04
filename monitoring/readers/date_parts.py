"""Compute times from columns that each hold a part of the date or of the time of day.

A part is named by what its column holds:

- groups of digits, such as "YYYY", "YYYYMMDD" or "hhmm", where J is the day of the year;
- an amount to add, such as "+ms" or "+h";
- "serial", the days of a spreadsheet's calendar;
- "date", "clock" or "month", for a date, a time of day or the name of a month as text;
- "half", for AM or PM.
"""

from collections.abc import Mapping, Sequence
from itertools import groupby

import numpy as np
import polars as pl

from core.notation.dates import MONTHS
from core.units import SECONDS
from mechanics.arrays import Floats
from monitoring.readers import timestamps
from monitoring.readers.timestamps import DAY

SPREADSHEET_EPOCH = -25569 * DAY  # 30 December 1899
LABVIEW_EPOCH = -24107 * DAY  # 1 January 1904
MATLAB_EPOCH = -719_529 * DAY  # the day before the year 0
TEXT_PARTS = ("date", "clock", "month", "half")
HALVES = {"am": 0, "a.m": 0, "pm": 1, "p.m": 1}
LEAP_YEAR = 1972  # for dates without a year, so that 29 February exists
_CLOCK_FIELDS = {"h": (3600.0, 24.001), "m": (60.0, 60.0), "s": (1.0, 61.0)}  # seconds, and limit


def fields_of(parts: Sequence[str]) -> set[str]:
    """The letters of the fields that these parts give together."""
    named = {"date": "YMD", "serial": "YMD", "clock": "hms", "month": "M", "half": ""}
    return {
        letter for part in parts for letter in ("hms" if "+" in part else named.get(part, part))
    }


def text_values(cells: pl.Series, part: str, order: str) -> Floats:
    """The seconds of a "date" or a "clock" column, or the numbers that other words mean."""
    if part == "clock":
        return timestamps.time_of_day(cells)
    if part == "date":
        return timestamps.wall_times(cells, order)[0]
    names = cells.cast(pl.String).str.strip_chars(" .").str.to_lowercase()
    numbers = HALVES if part == "half" else MONTHS
    return names.replace_strict(numbers, default=None, return_dtype=pl.Float64).to_numpy()


def combine(parts: Sequence[str], columns: Sequence[Floats], year: int = LEAP_YEAR) -> Floats:
    """Seconds since 1970 on the logger's clock, with `year` for dates that have none.

    A row is NaN where a part is missing or impossible.
    """
    fields: dict[str, Floats] = {}
    seconds, halves = np.zeros(len(columns[0])), None
    for part, column in zip(parts, columns, strict=True):
        values = np.where(np.abs(column) < 1e15, column, np.nan)
        if part in ("date", "clock"):
            seconds += values
        elif part == "half":
            halves = values
        elif part == "serial":
            seconds += values * DAY + SPREADSHEET_EPOCH
        elif part.startswith("+"):
            seconds += np.round(values * SECONDS[part[1:]], 6)
        else:
            fields |= _split_digits("M" if part == "month" else part, values)
    for letter, (length, limit) in _CLOCK_FIELDS.items():
        if (own := fields.get(letter)) is not None:
            seconds += np.where((own >= 0) & (own < limit), own * length, np.nan)
    if halves is not None:
        seconds += halves * DAY / 2 - seconds % DAY // (DAY / 2) * DAY / 2
    return seconds + _days(fields, year) * DAY


def _split_digits(part: str, values: Floats) -> dict[str, Floats]:
    """Split 20240314 into its fields. The last group keeps any decimals."""
    groups = [(letter, len(list(run))) for letter, run in groupby(part)]
    fields = {}
    for letter, width in groups[:0:-1]:
        values, fields[letter] = np.divmod(values, 10**width)
    letter, width = groups[0]
    if letter == "Y" and len(groups) > 1 and width == 4:
        values = np.where(values >= 1900, values, np.nan)
    return {letter: values, **fields}


def _days(fields: Mapping[str, Floats], usual_year: int) -> Floats | float:
    day = fields.get("D", fields.get("J"))
    if day is None:
        return 0.0
    if "M" not in fields and "Y" not in fields:
        return np.where(day >= 0, day, np.nan)
    year = fields.get("Y", np.full(len(day), usual_year))
    year = year + np.where(year < 70, 2000, np.where(year < 100, 1900, 0))
    month = fields.get("M", np.ones(len(day)))
    valid = (year >= 1900) & (year < 2200) & np.isin(month, range(1, 13)) & (year % 1 == 0)
    months = np.where(valid, (year - 1970) * 12 + month - 1, 0).astype(np.int64)
    first, following = (
        (months + ahead).astype("datetime64[M]").astype("datetime64[D]").astype(np.int64)
        for ahead in (0, 1 if "M" in fields else 12)
    )
    days = first + day - 1
    return np.where(valid & (day >= 1) & (days < following), days, np.nan)
