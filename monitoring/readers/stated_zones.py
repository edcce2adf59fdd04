"""Find the time zone that a heading or a line above the table states."""

import re
from collections.abc import Iterable
from dataclasses import replace

from core.i18n import gettext as _
from core.notation import dates
from monitoring.readers.base import Caveat
from monitoring.readers.options import AmbiguityError, ReadOptions, zone_named

# Files use these names both for a fixed offset and for a clock that follows summer time, and
# some stand for several regions. Each has its hours ahead of UTC, and the places that use it.
_UNSURE: dict[str, tuple[int, *tuple[str, ...]]] = {
    "CET": (1, "Europe/Berlin"),
    "MEZ": (1, "Europe/Berlin"),
    "WET": (0, "Europe/Lisbon"),
    "EET": (2, "Europe/Helsinki"),
    "BST": (1, "Europe/London"),
    "AEST": (10, "Australia/Sydney"),
    "EST": (-5, "America/New_York"),
    "CST": (-6, "America/Chicago", "Asia/Shanghai"),
    "MST": (-7, "America/Denver"),
    "PST": (-8, "America/Los_Angeles"),
    "IST": (1, "Asia/Kolkata", "Asia/Jerusalem"),
}
_HOURS = dates.ZONE_HOURS | {"EDT": -4, "CDT": -5, "MDT": -6, "PDT": -7, "JST": 9, "KST": 9}
_NAMES = "|".join(sorted({*_UNSURE, *_HOURS} - {"Z"}))
_SHIFT = r"(?P<sign>[+−-]) ?(?P<hours>[01]?\d)(?:(?::?(?P<minutes>[0-5]\d))|[.,](?P<tenths>\d+))?"
_ZONE = re.compile(
    r"(?<![A-Za-z])(?:(?P<place>(?:Africa|America|Asia|Atlantic|Australia|Europe|Pacific|US|Etc)"
    rf"/[\w/+-]+)|(?P<name>{_NAMES}|(?i:utc|gmt))(?![A-Za-z])(?: ?{_SHIFT}(?!\d))?)"
)
_ZONE_LABEL = re.compile(
    r"(?i)(?:time[ _-]?zone|\btz\b|zeitzone|fuso(?: hor[áa]rio)?|zona horaria"
    r"|(?:utc|gmt)[ _]?offset|offset (?:from|to) (?:utc|gmt))(?:[ _]?offset)?(?: ?[\[(]\w+[\])])?"
    r"[\s\"]*(?:is\b)?[:=,;\s\"]*"
)
_ABOUT_TIMES = re.compile(
    r"(?i)\b(?:times|time[ _]?stamps?|(?:time|clock)(?: is| in| base| set|\W*[:=(\[])|zeiten"
    r"|hor[áa]rios?)"
)


def without_zone(heading: str) -> str:
    """Make "Date Time" of "Date Time, GMT-05:00"."""
    return _ZONE.sub("", heading).strip(" ,_") or heading


def holds_zone(heading: str, cell: str) -> bool:
    """Whether a column gives the zone of each row, by its heading and one of its cells."""
    is_zone = _ZONE.fullmatch(cell) or re.fullmatch(r"[+−-][01]\d:[0-5]\d", cell)
    is_headed = _ZONE_LABEL.fullmatch(heading) and heading.lower() != "tz"  # Tz may be a moment
    return bool(cell and (is_headed or (is_zone and re.search("(?i)zon|tz|offset|fuso", heading))))


def with_stated_zone(
    options: ReadOptions, headings: Iterable[str], preamble: Iterable[str], notes: list[str]
) -> ReadOptions:
    """The options with the zone of the time columns' headings or of the preamble.

    A zone that the engineer chose wins. Notes about the choice are added to `notes`.
    """
    found = [match for heading in headings if (match := _ZONE.search(heading))]
    found += [match for line in preamble if (match := _in_preamble(line, options, notes))]
    if not found:
        return options
    stated, zones = found[0][0], _zones(found[0])
    if chosen := options.time_zone:
        if len(zones) == 1 and zones != [chosen]:
            text = _("The file states the zone %(stated)s; %(chosen)s was used, as chosen.")
            notes.append(Caveat(text % {"stated": stated, "chosen": chosen}))
        return options
    if len(zones) > 1:
        fixed, *places = zones
        labels = {fixed: _("%s, the same all year") % stated}
        raise AmbiguityError(
            _("The file states the zone %s, which has several meanings. Choose the zone.") % stated,
            "time_zone",
            labels | {place: _("The clocks of %s") % place for place in places},
        )
    if not zones:
        notes.append(_not_understood(found[0].string[found[0].start() :].strip()[:60]))
        return options
    notes.append(_("The times were taken in the zone %s, which the file states.") % stated)
    return replace(options, time_zone=zones[0])


def _in_preamble(line: str, options: ReadOptions, notes: list[str]) -> re.Match[str] | None:
    """A zone after a date, as in "Exported 2024-03-15 10:00 UTC", is that of this date alone."""
    if label := _ZONE_LABEL.search(line):
        value = line[label.end() :].strip(' \t,;"')
        if re.match(r"[+−-]?\d", value):
            value = f"UTC{'+' * value[0].isdigit()}{value}"
        match = _ZONE.search(value)
        if value and not match and not options.time_zone:
            notes.append(_not_understood(value[:60]))
        return match
    is_about_times = _ABOUT_TIMES.search(line) and not re.search(r"\d:\d\d:\d\d|\d{4}\W", line)
    return _ZONE.search(line) if is_about_times else None


def _not_understood(stated: str) -> Caveat:
    return Caveat(_("The stated time zone “%s” is not known. Choose the zone.") % stated)


def _zones(match: re.Match[str]) -> list[str]:
    """The zones that a statement may mean, as values of the option `time_zone`."""
    if match["place"]:
        return [match["place"]] if zone_named(match["place"]) else []
    if match["sign"]:
        hours = float(f"{match['hours']}.{match['tenths'] or 0}") + int(match["minutes"] or 0) / 60
        return [_fixed_zone(hours if match["sign"] == "+" else -hours)] if hours <= 14 else []
    if re.match(r"[ _]?0?[1-9]", match.string[match.end() :]):  # an offset that has lost its sign
        return []
    if (name := match["name"].upper()) in _UNSURE:
        usual, *places = _UNSURE[name]
        return [_fixed_zone(usual), *places]
    return [_fixed_zone(_HOURS[name])]


def _fixed_zone(hours: float) -> str:
    if hours % 1 == 0 and hours >= -12:
        return f"Etc/GMT{-int(hours):+d}" if hours else "UTC"  # these names reverse the sign
    whole, minutes = divmod(round(abs(hours) * 60), 60)
    return f"UTC{'+' if hours > 0 else '-'}{whole:02}:{minutes:02}"
