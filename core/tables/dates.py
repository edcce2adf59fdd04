"""Read the dates and times of a table by the shared rules, and word their errors.

A table needs years of four figures, because a bridge of "25" may date from 1925 or from 2025.
"""

import re
from contextlib import suppress
from datetime import date, datetime, time, timedelta, timezone

from core.i18n import gettext as _
from core.notation import dates as rules
from core.tables.grid import shorten

_PERIOD = re.compile(r"(?:(\d{1,2})[-/.])?(\d{4})(?:[.,]0+|[-/](\d{1,2}))?")


def date_orders(cell: str) -> tuple[str, ...]:
    """Return the orders in which a cell is a date. Empty if the order makes no difference."""
    parts = rules.match_timestamp(cell)
    if not parts or len(parts["c"]) != 4 or len(rules.possible_orders(parts)) == 1:
        return ()
    first, second = int(parts["a"]), int(parts["b"])
    if first == second:
        return ()
    # Nobody writes the month first with points, unless the figures say so.
    if parts["mark"] == "." and second <= 12:
        return ("dmy",)
    return tuple(order for order, month in (("dmy", second), ("mdy", first)) if month <= 12)


def parse_date(cell: str, order: str, year_alone: bool = False) -> date:
    """Return the date in a cell, without its time of day.

    Raises ValueError with the user's message.
    """
    if figures := _whole_date(cell, order) or (_month_or_year(cell) if year_alone else None):
        try:
            return date(*figures)
        except ValueError:
            if date_orders(cell) and order not in date_orders(cell):
                message = _("“%(value)s” has day and month in another order than its column.")
            else:
                message = _("“%(value)s” is not a day in the calendar.")
    elif re.fullmatch(r"\d{5}([.,]\d+)?", cell):
        message = _(
            "“%(value)s” looks like a spreadsheet’s serial number. Format the cells as dates."
        )
    else:
        message = _("“%(value)s” is not a date with a four-figure year, such as 2024-01-31.")
    raise ValueError(message % {"value": shorten(cell)})


def _whole_date(cell: str, order: str) -> tuple[int, int, int] | None:
    if not (parts := rules.match_timestamp(cell)):
        return None
    orders = rules.possible_orders(parts)
    order = order if order in orders else orders[0]
    year, month, day = (parts["abc"[order.index(part)]].lower() for part in "ymd")
    if len(year) != 4 or len(day) > 2:
        return None
    return int(year), rules.MONTHS.get(month) or int(month), int(day)


def _month_or_year(cell: str) -> tuple[int, int, int] | None:
    """Return the first day of a period such as "1962", "03/1962" or "March 1962"."""
    text = rules.tidy(cell).lower()
    if parts := _PERIOD.fullmatch(text):
        return int(parts[2]), int(parts[1] or parts[3] or 1), 1
    match sorted(re.findall(r"[0-9]+|[^\W\d_]+", text)):
        case [year, month] if re.fullmatch("[0-9]{4}", year) and month in rules.MONTHS:
            return int(year), rules.MONTHS[month], 1
    return None


def tidy_period(cell: str, order: str) -> str:
    """Write a whole date as ISO, and a year without a spreadsheet's “.0”.

    Other text is unchanged.
    """
    if _whole_date(cell, order):
        return parse_date(cell, order).isoformat()
    return re.sub(r"^(\d{4})[.,]0$", r"\1", str(cell))


def parse_time(cell: str) -> time:
    """Parse a time of day, with its offset if it states one."""
    text = re.sub(r"^(\d\d)(\d\d)(\d\d)(?!\d)", r"\1:\2:\3", cell.removeprefix("T"))
    parts = rules.match_time_of_day(text)
    moment = _at_time(date.min, parts) if parts else None
    if moment and moment.date() == date.min:
        return moment.timetz()
    raise ValueError(_("“%(value)s” is not a time such as 14:30:00.") % {"value": shorten(cell)})


def parse_datetime(cell: str, order: str) -> datetime:
    """Parse a date and its time, which is midnight if absent.

    The result has a time zone only if the cell states an offset.
    """
    # Python would take the seconds of "10.05.30" for a fraction, so it gets only plain ISO 8601.
    if cell[4:5] == "-" == cell[7:8] and cell[13:14] in ("", ":") and cell[16:17] != ".":
        with suppress(ValueError):
            return datetime.fromisoformat(cell)
    day, parts = parse_date(cell, order), rules.match_timestamp(cell)
    if parts and (moment := _at_time(day, parts)):
        return moment
    raise ValueError(_("“%(value)s” has no valid time of day.") % {"value": shorten(cell)})


def _at_time(day: date, parts: re.Match[str]) -> datetime | None:
    seconds, offset = rules.seconds_of_day(parts), rules.utc_offset(parts)
    if seconds is None or (day == date.max and seconds >= 86400):
        return None
    zone = None if offset is None else timezone(timedelta(seconds=offset))
    return datetime.combine(day, time(), zone) + timedelta(seconds=seconds)
