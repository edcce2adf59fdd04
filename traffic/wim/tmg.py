"""The weight records ("W") of FHWA's Traffic Monitoring Guide, at fixed widths or between bars.

The 2001 edition has a short year, and units of 100 kg and 0.1 m. The editions from 2013 on have
a long year, pounds and 0.1 ft. A record states its hour, but not its minute.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import accumulate, cycle, islice, pairwise

from core.errors import InputError
from core.i18n import gettext as _
from traffic.wim.models import GRAVITY
from traffic.wim.records import Rejected, VehicleRecord

_MOST_AXLES = 25
_START = re.compile(r"W[ \d]\d.{6}\d[ \d]{9}|W *\| *\d+ *\|[^|]*(?:\| *\d+ *){6}\|")
# In place of a class, these say that an hour has no data, or no lorries.
_NO_VEHICLE = ("-1", "0", "m", "d")


@dataclass(frozen=True)
class Edition:
    """The widths of the fields before the axles and of each load and spacing, and their units."""

    year: int
    widths: tuple[int, ...]
    axle_widths: tuple[int, int]
    kilonewtons: float
    metres: float

    def fields(self, line: str) -> list[str]:
        if "|" in line:
            return [cell.strip() for cell in line.split("|")]
        widths = [*self.widths, *islice(cycle(self.axle_widths), 2 * _MOST_AXLES - 1)]
        places = pairwise(accumulate(widths, initial=0))
        return [line[start:stop].strip() for start, stop in places if stop <= len(line)]


_EDITIONS = (
    Edition(2013, (1, 2, 6, 1, 1, 4, 2, 2, 2, 2, 3, 6, 2), (5, 4), 0.004448222, 0.03048),
    Edition(2001, (1, 2, 6, 1, 1, 2, 2, 2, 2, 2, 3, 4, 2), (3, 3), GRAVITY / 10, 0.1),
)


def find_edition(first_lines: list[str]) -> Edition | None:
    """The edition in which most of these lines are vehicles, or None if they are not W records."""
    lines = [line for line in first_lines if _START.match(line)]
    if not lines:
        return None

    def vehicles(edition: Edition) -> int:
        return sum(
            isinstance(_record(0, edition.fields(line), edition), VehicleRecord) for line in lines
        )

    if vehicles(best := max(_EDITIONS, key=vehicles)):
        return best
    # A file may begin with hours that have no vehicles.
    return _EDITIONS[0 if re.match(r"(19|20)\d\d$", _EDITIONS[0].fields(lines[0])[5]) else 1]


def note(edition: Edition) -> str:
    if edition.year == 2001:
        return _("Read as TMG weight records of 2001, in 100 kg and 0.1 m, with hours as UTC.")
    return _("Read as TMG weight records of 2013 or later, in lb and 0.1 ft, with hours as UTC.")


def read(lines: Iterable[tuple[int, str]], edition: Edition) -> Iterator[VehicleRecord | Rejected]:
    station = None
    for number, line in lines:
        fields = edition.fields(line)
        if len(fields) > 9 and _is_placeholder(fields):
            continue
        item = _record(number, fields, edition)
        if isinstance(item, VehicleRecord):
            station = station or fields[1:3]
            if fields[1:3] != station:
                text = _(
                    "Line %(line)d is of another station, %(station)s. Give each its own file."
                )
                raise InputError(text % {"line": number, "station": fields[2]})
        yield item


def _is_placeholder(fields: list[str]) -> bool:
    has_axles = len(fields) > 12 and fields[12].strip("0")
    return (fields[9].lower().lstrip("0") or "0") in _NO_VEHICLE and not has_axles


def _record(number: int, fields: list[str], edition: Edition) -> VehicleRecord | Rejected:
    try:
        kind, _state, _station, direction, lane, *date, label, _open, gross, axles = fields[:13]
        year, month, day, hour = map(int, date)
        if kind != "W" or len(date[0]) != edition.widths[5] or 99 < year < 1970:
            raise ValueError(kind)
        year += 0 if year > 99 else 2000 if year < 70 else 1900
        count = 2 * int(axles) - 1
        if len(fields) < 13 + count:
            return Rejected(number, _("The line ends before its last axle."))
        values = [int(value) for value in fields[13 : 13 + count]]
        return VehicleRecord(
            number,
            [load * edition.kilonewtons for load in values[::2]],
            [spacing * edition.metres for spacing in values[1::2]],
            datetime(year, month, day, hour, tzinfo=UTC).timestamp(),
            lane=f"{int(direction)}/{int(lane)}",
            label=_("Class %s") % label.lstrip("0") if label.strip("0") else "",
            gross=int(gross) * edition.kilonewtons,
        )
    except (ValueError, OverflowError):
        return Rejected(number, _("The line does not follow the layout of a TMG weight record."))
