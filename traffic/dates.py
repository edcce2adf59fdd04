"""Read and write the start and end of a period, given as a year, a month or a day."""

import calendar
import re
from datetime import date

from core.errors import InputError
from core.i18n import gettext as _

_FIRST_YEAR, _LAST_YEAR = 1800, 2300

_END = r"(\d{4})(?:-(\d\d)(?:-(\d\d))?)?(?:[T ]00:00:00)?"
_RANGE = re.compile(rf"(?P<start>{_END})\s*(?:[-–—/]|\.\.|to|a|bis|até)\s*(?P<end>{_END})?")


def parse(text: str, *, last: bool) -> date:
    """Return the first or the `last` day of “1957”, “1957-04” or “1957-04-30”."""
    match = re.fullmatch(_END, text.strip())
    if match and _FIRST_YEAR <= (year := int(match[1])) <= _LAST_YEAR:
        month = int(match[2] or (12 if last else 1))
        try:
            day = int(match[3] or (calendar.monthrange(year, month)[1] if last else 1))
            return date(year, month, day)
        except ValueError:
            pass
    raise InputError(
        _("“%(text)s” is not a year from %(first)d to %(last)d, or a date as 1957-04-30.")
        % {"text": text[:40], "first": _FIRST_YEAR, "last": _LAST_YEAR}
    )


def parse_range(text: str) -> tuple[date, date | None]:
    """Return the first and last day of “1990”, “1957-1989” or, with no end, “2007-”."""
    if match := _RANGE.fullmatch(text.strip()):
        end = parse(match["end"], last=True) if match["end"] else None
        return parse(match["start"], last=False), end
    return parse(text, last=False), parse(text, last=True)


def show(day: date, *, last: bool) -> str:
    """Return the shortest text that `parse` reads as `day`."""
    whole_year = (day.month, day.day) == ((12, 31) if last else (1, 1))
    return str(day.year) if whole_year else day.isoformat()
