"""The time of a row of weigh-in-motion records, from one column or from several."""

from collections.abc import Mapping
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from typing import Any

from core.notation.dates import MONTHS
from core.notation.numbers import split_number
from core.tables import Column

# These are read as text, because they may be names such as "Monday" where no time needs them.
_PARTS = {
    "year": "yr|yyyy|ano|jahr",
    "month": "mon|mo|mês|monat",
    "day": "dd|day of month|dia|tag",
    "day_of_year": "doy|julian day",
    "hour": "hr|hh|stunde",
    "minute": "min|minuto",
    "second": "sec|ss|segundo|sekunde",
    "hhmmss": "time hhmmss",
    "hhmm": "time hhmm",
}
PART_COLUMNS = [Column(name, aliases=tuple(aliases.split("|"))) for name, aliases in _PARTS.items()]


def has_date_parts(found: Mapping[str, str]) -> bool:
    return "year" in found and ("day_of_year" in found or {"month", "day"} <= found.keys())


def row_time(row: Mapping[str, Any], found: Mapping[str, str], zone: tzinfo) -> float | None:
    """Seconds since 1970, or None if the row has no date. Raises ValueError for a bad part."""
    if row["timestamp"]:
        return float(row["timestamp"].timestamp())
    day, clock = row["date"], row["time"]
    if isinstance(clock, datetime):
        return clock.timestamp()
    if day is None and has_date_parts(found) and row["year"]:
        day = datetime.combine(_date(row), time(), zone)
    if day is None or (clock is None and "time" in found):
        return None
    if clock is not None:
        since = datetime.combine(datetime.fromtimestamp(0, UTC), clock, UTC).timestamp()
    else:
        since = _seconds_of_day(row) if day.astimezone(zone).time() == time() else 0.0
    return float(day.timestamp() + since)


def _number(cell: str | None, limit: float) -> float:
    number = split_number(cell or "0")
    value = (
        None if not number or number.unit else number.value("," if "," in number.digits else ".")
    )
    if value is None or not 0 <= value <= limit:
        raise ValueError(cell)
    return value


def _date(row: Mapping[str, Any]) -> date:
    year = int(_number(row["year"], 2199))
    year += 0 if year > 99 else 2000 if year < 70 else 1900
    if year < 1900:
        raise ValueError(year)
    if row["day_of_year"] and not (row["month"] and row["day"]):
        return date(year, 1, 1) + timedelta(days=_number(row["day_of_year"], 366) - 1)
    month = MONTHS.get((row["month"] or "").lower().rstrip(".")) or _number(row["month"], 12)
    return date(year, int(month), int(_number(row["day"], 31)))


def _seconds_of_day(row: Mapping[str, Any]) -> float:
    if row["hhmmss"] or row["hhmm"]:
        digits = _number(row["hhmmss"], 240000) or 100 * _number(row["hhmm"], 2400)
        hour, minute, second = digits // 10_000, digits // 100 % 100, digits % 100
        if minute >= 60 or second >= 61:
            raise ValueError(digits)
    else:
        hour, minute = _number(row["hour"], 24), _number(row["minute"], 59)
        second = _number(row["second"], 61)
    return hour * 3600 + minute * 60 + second
