"""Tell from a heading which part of a date or a time its column holds."""

import re
import unicodedata

from core import units
from monitoring.readers.sampled_column import SampledColumn

# In English, Portuguese, Spanish, German and French, without accents, spaces or punctuation.
_NAMES = {
    "YYYY": "year|yr|yyyy|yy|ano|aaaa|jahr|jjjj|annee",
    "MM": "month|mon|mo|mes|monat|mois",
    "DD": "day|dd|dy|dayofmonth|dia|tag|jour",
    "JJJ": "doy|ddd|dayofyear|yearday|yday|jday|julianday|julian|jd|diajuliano|diadoano",
    "hh": "hour|hr|hh|hourofday|decimalhour|hora|stunde|heure",
    "mm": "minute|min|mi|mn|minuto",
    "ss": "second|sec|ss|segundo|seg|sekunde|sek|seconde",
    "+ms": "millisecond|millisec|milli|msec|ms|milissegundo|millisekunde",
    "+us": "microsecond|usec|us",
    "+ns": "nanosecond|nsec|ns",
    "+s": "(?:second|sec)s?(?:ofday|sincemidnight|aftermidnight)|sod",
    "hhmm": "hhmm|hourminute|hourmin|hrmin|hrmn|hm",
    "hhmmss": "hhmmss[fs]*|hms",
    "date": "date|data|datum|fecha|dato|ymd",
}
_DATE_FORMAT = re.compile(r"(?<![a-z])(?:(?:yy|jj|aa){1,2}mm(?:dd|tt)|(?:dd|tt)mm|mmdd)[a-z]*")


def _folded(text: str) -> str:
    return unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode().lower()


def named_part(column: SampledColumn) -> str | None:
    """The part that a column's heading names, as in `date_parts`. "date" is any whole date."""
    if units.parse(column.unit):
        return None
    name, unit = (
        re.sub("[^a-z0-9]", "", _folded(text)) for text in (column.plain_name, column.unit)
    )
    if stated_order(column):
        return "date"
    if match := re.fullmatch("(?:time|zeit|uhrzeit|hora)?(hhmm(?:ss)?)[fs]*", unit or name):
        return match[1]
    if is_measured(column):
        return None
    # Campbell's older loggers add RTM, for real time.
    pattern = "(?:{})s?(?:rtm)?"
    return next(
        (p for p, known in _NAMES.items() if re.fullmatch(pattern.format(known), name)), None
    )


def stated_order(column: SampledColumn) -> str | None:
    """The date order of a heading such as "Date (ddmmyy)" or "JJJJMMTT"."""
    match = _DATE_FORMAT.search(_folded(f"{column.name} {column.unit}"))
    return match and {"d": "dmy", "t": "dmy", "m": "mdy"}.get(match[0][0], "ymd")


def is_measured(column: SampledColumn) -> bool:
    """Whether a column states a unit that no part of a date has."""
    unit = _folded(column.unit)
    is_format = re.fullmatch(r"[-ymdhsfjta:./ ]*|\d+-\d+|years?|months?|utc.*|gmt.*|local", unit)
    is_usual_unit = unit in ("m", "mm", "a", "ma", "t", "f", "ft")
    return not units.time_unit(column.unit) and (is_usual_unit or not is_format)
