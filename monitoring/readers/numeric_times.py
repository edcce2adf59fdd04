"""Find what a time column of plain numbers counts, and from which origin."""

import re

import numpy as np

from core.i18n import gettext as _
from core.units import SECONDS
from monitoring.readers.base import Caveat
from monitoring.readers.date_parts import LABVIEW_EPOCH, MATLAB_EPOCH, SPREADSHEET_EPOCH
from monitoring.readers.options import AmbiguityError
from monitoring.readers.sampled_column import SampledColumn
from monitoring.readers.timestamps import DAY
from monitoring.readers.timing import Clock

# The origin in seconds since 1970, the seconds of one count, and whether the clock is local.
_CALENDARS = {
    "excel": (SPREADSHEET_EPOCH, DAY, True),
    "matlab": (MATLAB_EPOCH, DAY, True),
    "julian": (-2_440_587.5 * DAY, DAY, False),
    "mjd": (-40_587 * DAY, DAY, False),
    "labview": (LABVIEW_EPOCH, 1.0, False),
}
_CALENDAR_NAMES = {"excel": "excel", "matlab": "datenum|matlab", "mjd": "mjd", "julian": r"\bjd\b"}
_RECENT = (6e8, 3e9)  # seconds since 1970: the years 1989 to 2065
_FAST_STEP = 5e-5  # as days this is 4 s; as seconds it would be over 20 kHz


def number_clock(column: SampledColumn, chosen: str | None, notes: list[str]) -> Clock:
    """The clock of a column, in the unit that is `chosen`, stated or evident from its size."""
    unit = chosen if chosen in (*SECONDS, *_CALENDARS) else _unit(column, notes)
    if unit in _CALENDARS:
        origin, scale, local = _CALENDARS[unit]
        return Clock("number", (column.number,), None, origin, True, local, scale, unit=unit)
    is_epoch = _is_recent(column, 0.0, SECONDS[unit])
    if is_epoch:
        notes.append(_("Column %d was read as time since 1970 in UTC.") % column.number)
    return Clock("number", (column.number,), dated=is_epoch, scale=SECONDS[unit], unit=unit)


def looks_like_dates(column: SampledColumn) -> bool:
    """Whether a column rises through numbers that are recent dates in some calendar."""
    if not column.is_rising:
        return False
    calendars = [name for name in _calendars(column) if name == "labview" or not column.is_whole]
    return bool(calendars or _epoch_unit(column))


def _is_recent(column: SampledColumn, origin: float, scale: float) -> bool:
    return len(column.values) > 0 and _RECENT[0] < column.values[0] * scale + origin < _RECENT[1]


def _epoch_unit(column: SampledColumn) -> str | None:
    return next((u for u in ("s", "ms", "us", "ns") if _is_recent(column, 0.0, SECONDS[u])), None)


def _calendars(column: SampledColumn) -> list[str]:
    return [name for name, own in _CALENDARS.items() if _is_recent(column, *own[:2])]


def _unit(column: SampledColumn, notes: list[str]) -> str:
    stated, calendars = column.stated_time_unit, _calendars(column)
    heading = f"{column.name} {column.unit}".lower()
    for name in calendars:
        if re.search(_CALENDAR_NAMES.get(name, name), heading):
            return name
    if unit := _epoch_unit(column):
        return stated or unit
    if "labview" in calendars and (stated == "s" or not (stated or column.is_whole)):
        notes.append(_("Column %d was read as LabVIEW's seconds since 1904.") % column.number)
        return "labview"
    if stated and not (stated == "d" and calendars):
        return stated
    if calendars and (stated or not column.is_whole):
        steps = np.diff(column.values)
        if stated or (len(steps) and 0 < np.median(steps) < _FAST_STEP):
            return calendars[0]
        raise unit_question(
            column, ["s", *calendars] if "excel" in calendars else [*calendars, "s"]
        )
    if column.is_whole and len(column.values) > 1:
        raise unit_question(column, ["s", "ms", "us", "min", *calendars])
    notes.append(Caveat(_("Column %d states no unit and was read as seconds.") % column.number))
    return "s"


def unit_question(column: SampledColumn, choices: list[str]) -> AmbiguityError:
    labels = {
        "s": _("Seconds"),
        "ms": _("Milliseconds"),
        "us": _("Microseconds"),
        "min": _("Minutes"),
        "h": _("Hours"),
        "d": _("Days"),
        "hhmm": _("Hours and minutes, as 1430"),
        "hhmmss": _("Hours, minutes and seconds, as 143005"),
        "excel": _("A spreadsheet's days since 1900"),
        "matlab": _("MATLAB's days (datenum)"),
        "julian": _("Julian dates"),
        "mjd": _("Modified Julian dates"),
        "labview": _("LabVIEW's seconds since 1904"),
    }
    return AmbiguityError(
        _("The times in column %d state no unit. Choose it.") % column.number,
        "time_unit",
        {choice: labels[choice] for choice in choices},
    )
