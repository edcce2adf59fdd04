"""Dates and times of day as they are spelled in cells."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date
from itertools import pairwise

import numpy as np
import polars as pl

from core.i18n import gettext as _
from mechanics.arrays import Floats
from monitoring.readers.options import DATE_ORDERS, AmbiguityError

DAY = 86400.0
EARLIEST, LATEST = -2.2e9, 7.2e9  # seconds since 1970: the years 1900 to 2198

# By their first three letters, in English, German, Danish, Dutch, Spanish and Portuguese.
_MONTHS = {
    name: number
    for number, names in enumerate(
        (
            *("jan ene", "feb fev", "mar mär mrz mrt", "apr abr", "may mai maj mei", "jun"),
            *("jul", "aug ago", "sep set", "oct okt out", "nov", "dec dez dic"),
        ),
        start=1,
    )
    for name in names.split()
}
_ZONE_HOURS = {"Z": 0, "UTC": 0, "GMT": 0, "CET": 1, "MEZ": 1, "CEST": 2, "MESZ": 2}

# These patterns serve both Python's and Polars' engines.
_MONTH = rf"(?:{'|'.join(_MONTHS)})[a-zç]*"
_DATE = (
    rf"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? +)?(?P<a>[0-9]{{1,4}}|{_MONTH})(?P<mark>[-/. ]) ?"
    rf"(?P<b>[0-9]{{1,2}}|{_MONTH})[-/., ] ?(?P<c>[0-9]{{1,4}})"
)
_CLOCK = (
    r"(?P<H>[0-9]{1,2}):(?P<M>[0-9]{2})(?::(?P<S>[0-9]{1,2})(?P<f>[.,:][0-9]+)?)?"
    r" ?(?P<half>[ap]\.?m\.?)? ?(?P<zone>Z|UTC|GMT|CES?T|MES?Z)? ?"
    r"(?P<shift>[+-][0-9]{2}(?::?[0-9]{2})?)?"
)
# After a date, 10.05.30 is a time too, as Danish and Finnish computers write it.
_CLOCK_AFTER_DATE = _CLOCK.replace("):(", ")[:.](").replace("(?::(", "(?:[:.](")
_STAMP = rf"(?i)^{_DATE}(?:(?:[T_-]|,?\s+){_CLOCK_AFTER_DATE})?$"
_COMPACT = r"^((?:19|20)\d\d)([01]\d)([0-3]\d)[T_ -]?(\d\d):?(\d\d):?(\d\d)"
_DURATION = r"^(?:(?P<H>[0-9]+):)?(?P<M>[0-9]{1,2}):(?P<S>[0-9]{2}(?:[.,][0-9]+)?)$"


def kind_of(cell: str) -> str | None:
    """ "stamp" for a date with a time, "date", "clock" for a time alone, or None."""
    if (match := _match(cell)) and (match["H"] or _is_date(match)):
        return "stamp" if match["H"] else "date"
    return "clock" if re.fullmatch(f"(?i){_CLOCK}", cell) or re.match(_DURATION, cell) else None


def decimal_hint(cell: str) -> str | None:
    """The decimal mark that goes with this way of writing a time."""
    if fraction := re.search(r":\d\d([.,])\d", cell):
        return fraction[1]
    return "," if re.match(r"\d\d?\.\d\d?\.\d\d", cell) else None


def states_zone(cell: str) -> bool:
    match = _match(cell)
    return bool(match and (match["zone"] or match["shift"]))


def _match(cell: str) -> re.Match[str] | None:
    return re.match(_STAMP, re.sub(_COMPACT, r"\1-\2-\3 \4:\5:\6", cell))


def _is_date(match: re.Match[str]) -> bool:
    """Tells 04.11.22 from the number 4.112.233."""
    return len(match["c"]) != 3 and len(match["a"] + match["b"] + match["c"]) >= 4


def parse(cells: pl.Series, order: str) -> tuple[Floats, Floats]:
    """Seconds since 1970 on the clock as written, and that clock's offset from UTC.

    Either is NaN where the cell does not give it.
    """
    tidy = cells.str.strip_chars().str.replace_all("[\u202f\xa0]", " ")
    parts = tidy.str.replace(_COMPACT, "$1-$2-$3 $4:$5:$6").str.extract_groups(_STAMP)
    frame = parts.struct.unnest().select(wall=_days(order) * DAY + _time(), offset=_offset())
    wall = frame["wall"].to_numpy()
    return np.where((wall > EARLIEST) & (wall < LATEST), wall, np.nan), frame["offset"].to_numpy()


def parse_clock(cells: pl.Series) -> Floats:
    """Seconds since midnight, or of a duration such as 125:00:01.5 or 20:05.4."""
    cells = cells.str.strip_chars()
    hours, minutes = (pl.col(part).cast(pl.Float64) for part in "HM")
    seconds = pl.col("S").str.replace(",", ".").cast(pl.Float64)
    elapsed = hours.fill_null(0) * 3600 + minutes * 60 + seconds
    durations = cells.str.extract_groups(_DURATION).struct.unnest().select(elapsed).to_series()
    clocks = cells.str.extract_groups(f"(?i)^{_CLOCK}$").struct.unnest()
    of_day = clocks.select(pl.when(pl.col("H").is_not_null()).then(_time())).to_series()
    return of_day.fill_null(durations).to_numpy()


def stated_offset(cell: str) -> float:
    """Seconds ahead of UTC, for a time that ends in Z, UTC or such as +01:00."""
    shift = re.search(r"([+-])(\d\d):?(\d\d)$", cell)
    return int(f"{shift[1]}1") * (int(shift[2]) * 3600 + int(shift[3]) * 60) if shift else 0.0


def _days(order: str) -> pl.Expr:
    year, month, day = (pl.col("abc"[order.index(part)]) for part in "ymd")
    named = month.str.to_lowercase().str.head(3).replace_strict(_MONTHS, default=None)
    century = pl.when(year.str.len_chars() != 2).then(pl.lit(""))
    century = century.when(year < "70").then(pl.lit("20")).otherwise(pl.lit("19"))  # type: ignore[assignment]
    text = pl.concat_str(century + year, named.cast(str).fill_null(month), day, separator="-")
    return text.str.to_date("%Y-%m-%d", strict=False).to_physical()


def _time() -> pl.Expr:
    hour, minute, second = (pl.col(part).cast(pl.Float64).fill_null(0) for part in "HMS")
    fraction = ("0." + pl.col("f").str.slice(1)).cast(pl.Float64).fill_null(0)
    afternoon = pl.col("half").str.to_lowercase().str.starts_with("p").cast(pl.Float64)
    seconds = (hour % 12 + 12 * afternoon).fill_null(hour) * 3600 + minute * 60 + second + fraction
    return pl.when((minute < 60) & (second <= 60) & (seconds < DAY + 1)).then(seconds)


def _offset() -> pl.Expr:
    shift = pl.col("shift").str.replace(":", "")
    sign = pl.when(shift.str.starts_with("-")).then(-1).otherwise(1)
    hours, minutes = (shift.str.slice(at, 2).cast(pl.Float64, strict=False) for at in (1, 3))
    named = pl.col("zone").str.to_uppercase().replace_strict(_ZONE_HOURS, default=None)
    return (sign * (hours + minutes.fill_null(0) / 60)).fill_null(named) * 3600


def find_order(batches: Iterable[pl.Series], chosen: str | None) -> str:
    """The order of day, month and year. Reads no more of `batches` than it takes to tell."""
    seen: dict[tuple[str, ...], str] = {}
    orders: list[str] = []
    for cells in batches:
        dates = (
            cells.str.strip_chars().str.replace(r"[T_-]\d\d?:.*|\s\d\d?[:.]\d.*", "").drop_nulls()
        )
        for cell in dates.unique(maintain_order=True):
            if match := _match(cell):
                orders = orders or _possible_orders(match)
                seen.setdefault(match.group("a", "b", "c"), cell)
        if chosen and len(orders) > 1:
            return chosen
        if len(fitting := _fitting(orders, list(seen))) <= 1:
            return (fitting or orders or ["ymd"])[0]
        if orders == ["dmy", "mdy"] and "." in next(iter(seen.values())):
            return "dmy"  # no country puts the month first between dots
    fitting = _fitting(orders, list(seen))
    if len({tuple(_date(parts, order) for parts in seen) for order in fitting}) <= 1:
        return (fitting or ["ymd"])[0]
    parts, cell = next(iter(seen.items()))
    words = {"dmy": _("%s (day first)"), "mdy": _("%s (month first)"), "ymd": _("%s (year first)")}
    labels = {order: words[order] % _date(parts, order) for order in fitting}
    raise AmbiguityError(
        _("The date “%(cell)s” may be %(dates)s. Choose the date order.")
        % {"cell": cell, "dates": _(" or ").join(labels.values())},
        "date_order",
        labels,
    )


def _possible_orders(match: re.Match[str]) -> list[str]:
    if not match["a"].isdigit():
        return ["mdy"]
    if len(match["a"]) == 4:
        return ["ymd"]
    if not match["b"].isdigit():
        return ["dmy"]
    return list(DATE_ORDERS) if len(match["c"]) == 2 and match["mark"] == "-" else ["dmy", "mdy"]


def _fitting(orders: list[str], dates: list[tuple[str, ...]]) -> list[str]:
    """The orders in which all dates exist; of those, the only one that goes from day to day."""
    if len(orders) < 2:
        return orders
    read = {order: [_date(parts, order) for parts in dates] for order in orders}
    valid = {order: [day for day in days if day] for order, days in read.items() if all(days)}
    daily = [
        order
        for order, days in valid.items()
        if len(days) > 1 and all((after - before).days == 1 for before, after in pairwise(days))
    ]
    return daily or list(valid) or [max(orders, key=lambda order: sum(map(bool, read[order])))]


def _date(parts: tuple[str, ...], order: str) -> date | None:
    with suppress(ValueError):
        year, month, day = (int(parts[order.index(part)]) for part in "ymd")
        return date(year + (0 if year > 99 else 2000 if year < 70 else 1900), month, day)
    return None
