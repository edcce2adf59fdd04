"""Read whole columns of dates and times by the shared rules, and find their date order."""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from datetime import date, datetime
from itertools import pairwise

import numpy as np
import polars as pl

from core.i18n import gettext as _
from core.notation import dates as rules
from mechanics.arrays import Floats
from monitoring.readers.options import AmbiguityError

DAY = 86400.0
EARLIEST, LATEST = -2.2e9, 7.2e9  # seconds since 1970: the years 1900 to 2198

_DURATION = r"^(?:(?P<H>[0-9]+):)?(?P<M>[0-9]{1,2}):(?P<S>[0-9]{2}(?:[.,][0-9]+)?)$"
_DOTTED_CLOCK = r"^([01]?[0-9]|2[0-3])\.([0-5][0-9])\.([0-5][0-9])([.,][0-9]+)?$"
_YEAR_AND_DAY = r"^((?:19|2[01])[0-9]{2}-[0-3][0-9]{2})($|[T_ ].*)"


def kind_of(cell: str) -> str | None:
    """Classify a cell: "stamp" is a date with a time, "date" a date, and "clock" a time alone."""
    if (dotted := re.match(_DOTTED_CLOCK, cell)) and dotted[4]:
        return "clock"
    if (match := _match(cell)) and (match["H"] or _is_date(match)):
        return "stamp" if match["H"] else "date"
    return "clock" if rules.match_time_of_day(cell) or re.match(_DURATION, cell) else None


def _match(cell: str) -> re.Match[str] | None:
    if found := re.match(_YEAR_AND_DAY, cell):
        with suppress(ValueError):
            cell = f"{datetime.strptime(found[1], '%Y-%j'):%Y-%m-%d}{found[2]}"  # noqa: DTZ007
    return rules.match_timestamp(cell)


def are_dotted_clocks(cells: Iterable[str], is_expected: bool) -> bool:
    """Whether cells such as 10.11.12, which have the shape of dates, are times of day.

    They are if one can be no date, or if a time `is_expected` and their last part runs.
    """
    matches = [re.match(_DOTTED_CLOCK, cell) for cell in cells if cell]
    parts = [tuple(map(int, match.group(1, 2, 3))) for match in matches if match]
    if len(parts) <= 0.9 * len(matches):
        return False
    if any(second == 0 or second > 31 or min(first, second) > 12 for first, second, _last in parts):
        return True
    return is_expected and len({last for _first, _second, last in parts}) > 2


def decimal_hint(cell: str) -> str | None:
    """The decimal mark that goes with this way of writing a time."""
    if fraction := re.search(r":\d\d([.,])\d", cell):
        return fraction[1]
    return "," if re.match(r"\d\d?\.\d\d?\.\d\d", cell) else None


def states_zone(cell: str) -> bool:
    match = _match(cell)
    return match is not None and rules.utc_offset(match) is not None


def _is_date(match: re.Match[str]) -> bool:
    """Whether a match is a date such as 04.11.22, and not a number such as 4.112.233."""
    return len(match["c"]) != 3 and len(match["a"] + match["b"] + match["c"]) >= 4


def parse(cells: pl.Series, order: str) -> tuple[Floats, Floats]:
    """Seconds since 1970 on the clock as written, and that clock's offset from UTC.

    Either is NaN where the cell does not give it.
    """
    tidy = cells.str.normalize("NFKC").str.strip_chars()
    parts = tidy.str.extract_groups(rules.TIMESTAMP)
    if parts.struct.field("a").null_count():
        parts = _rewritten(tidy).str.extract_groups(rules.TIMESTAMP)
    frame = parts.struct.unnest().select(wall=_days(order) * DAY + _time(), offset=_offset())
    wall = frame["wall"].to_numpy()
    return np.where((wall > EARLIEST) & (wall < LATEST), wall, np.nan), frame["offset"].to_numpy()


def _rewritten(cells: pl.Series) -> pl.Series:
    """Bring other spellings of a date and time into the form of the shared rules."""
    day = cells.str.extract(_YEAR_AND_DAY, 1).str.to_date("%Y-%j", strict=False)
    cells = (day.cast(pl.String) + cells.str.extract(_YEAR_AND_DAY, 2)).fill_null(cells)
    for pattern, replacement in rules.REWRITES:
        cells = cells.str.replace_all(pattern, re.sub(r"\\(\d)", r"${\1}", replacement))
    return cells


def parse_clock(cells: pl.Series) -> Floats:
    """Seconds since midnight, or of a duration such as 125:00:01.5 or 20:05.4."""
    cells = cells.str.normalize("NFKC").str.strip_chars()
    cells = cells.str.replace(_DOTTED_CLOCK, "${1}:${2}:${3}${4}")
    hours, minutes = (pl.col(part).cast(pl.Float64) for part in "HM")
    seconds = pl.col("S").str.replace(",", ".").cast(pl.Float64)
    elapsed = hours.fill_null(0) * 3600 + minutes * 60 + seconds
    durations = cells.str.extract_groups(_DURATION).struct.unnest().select(elapsed).to_series()
    clocks = cells.str.extract_groups(f"(?i)^{rules.TIME_OF_DAY}$").struct.unnest()
    of_day = clocks.select(pl.when(pl.col("H").is_not_null()).then(_time())).to_series()
    return of_day.fill_null(durations).to_numpy()


def time_of_day(cells: pl.Series) -> Floats:
    """Seconds since midnight, of a column of text or of durations."""
    if cells.dtype == pl.Duration:
        return cells.to_physical().to_numpy() / 1e6
    return parse_clock(cells.cast(pl.String))


def wall_times(cells: pl.Series, order: str) -> tuple[Floats, Floats | float]:
    """As `parse`, for a column of text or of typed times."""
    if not isinstance(cells.dtype, pl.Datetime):
        return parse(cells.cast(pl.String), order)
    per_second = {"ms": 1e3, "us": 1e6, "ns": 1e9}[cells.dtype.time_unit]
    return cells.to_physical().to_numpy() / per_second, 0.0 if cells.dtype.time_zone else np.nan


def clock_offsets(cells: pl.Series) -> Floats | float:
    """The offsets from UTC that times of day state, in seconds; NaN where they state none."""
    if cells.dtype != pl.String:
        return np.nan
    clocks = cells.str.strip_chars().str.extract_groups(f"(?i)^{rules.TIME_OF_DAY}$")
    return clocks.struct.unnest().select(_offset()).to_series().to_numpy()


def is_time_axis(values: Floats) -> bool:
    """Whether numbers rise in even steps, and are not just a count of the rows."""
    steps = np.diff(values)
    if len(steps) < 2 or steps.min() <= 0 or np.median(steps) == 1:
        return False
    return bool(np.mean(np.abs(steps / np.median(steps) - 1) < 0.2) > 0.9)


def stated_offset(cell: str) -> float:
    """Seconds ahead of UTC, for a time that ends in Z, UTC or such as +01:00."""
    shift = re.search(r"([+-])(\d\d):?(\d\d)$", cell)
    return int(f"{shift[1]}1") * (int(shift[2]) * 3600 + int(shift[3]) * 60) if shift else 0.0


def _days(order: str) -> pl.Expr:
    year, month, day = (pl.col("abc"[order.index(part)]) for part in "ymd")
    named = month.str.to_lowercase().replace_strict(rules.MONTHS, default=None)
    century = pl.when(year.str.len_chars() != 2).then(pl.lit(""))
    century = century.when(year < "70").then(pl.lit("20")).otherwise(pl.lit("19"))  # type: ignore[assignment]
    text = pl.concat_str(century + year, named.cast(str).fill_null(month), day, separator="-")
    return text.str.to_date("%Y-%m-%d", strict=False).to_physical()


def _time() -> pl.Expr:
    hour, minute, second = (pl.col(part).cast(pl.Float64).fill_null(0) for part in "HMS")
    fraction = ("0." + pl.col("f").str.slice(1)).cast(pl.Float64).fill_null(0)
    afternoon = pl.col("half").str.to_lowercase().str.starts_with("p").cast(pl.Float64)
    seconds = (hour % 12 + 12 * afternoon).fill_null(hour) * 3600 + minute * 60 + second + fraction
    fits_half = (hour <= 12 + 11 * afternoon).fill_null(True)
    return pl.when(fits_half & (minute < 60) & (second <= 60) & (seconds < DAY + 1)).then(seconds)


def _offset() -> pl.Expr:
    sign = pl.when(pl.col("sign") == "-").then(-1).otherwise(1)
    hours, minutes = (pl.col(part).cast(pl.Float64) for part in ("zone_H", "zone_M"))
    named = pl.col("zone").str.to_uppercase().replace_strict(rules.ZONE_HOURS, default=None)
    return (sign * (hours + minutes.fill_null(0) / 60)).fill_null(named) * 3600


def find_order(batches: Iterable[pl.Series], chosen: str | None) -> str:
    """The order of day, month and year. Reads no more of `batches` than it takes to tell."""
    seen: dict[tuple[str, ...], str] = {}
    orders: list[str] = []
    for cells in batches:
        tidy = cells.str.strip_chars().drop_nulls()
        if not tidy.str.contains(rules.TIMESTAMP).all():
            tidy = _rewritten(tidy)
        dates = tidy.str.replace(r"[T_-]\d\d?:.*|,?\s\d\d?[:.]\d.*", "")
        for cell in dates.unique(maintain_order=True):
            if match := rules.match_timestamp(cell):
                orders = orders or list(rules.possible_orders(match))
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
    raise order_question(cell, {order: _date(parts, order) for order in fitting})


def likeliest_order(cells: pl.Series) -> str:
    """The date order of some cells, or one that fits them if they allow several."""
    try:
        return find_order([cells], None)
    except AmbiguityError as error:
        return next(iter(error.choices))


def order_question(cell: str, dates: Mapping[str, object]) -> AmbiguityError:
    """The question for a cell that is one of `dates`, depending on the order."""
    words = {"dmy": _("%s (day first)"), "mdy": _("%s (month first)"), "ymd": _("%s (year first)")}
    labels = {order: words[order] % day for order, day in dates.items()}
    return AmbiguityError(
        _("The date “%(cell)s” may be %(dates)s. Choose the date order.")
        % {"cell": cell, "dates": _(" or ").join(labels.values())},
        "date_order",
        labels,
    )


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
