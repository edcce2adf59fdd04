"""Weigh-in-motion records without headings: the MON layout (kg, mm and km/h), and FHWA's TMG."""

import io
import re
from collections.abc import Iterator
from datetime import UTC, datetime
from typing import IO

from core.errors import InputError
from core.i18n import gettext as _
from core.text import detect_encoding
from traffic.wim import tmg
from traffic.wim.models import GRAVITY
from traffic.wim.records import Rejected, VehicleRecord

# An id, then day, month, year, hour and minute with nothing between them.
_START = re.compile(r".{9}[ 0-3]\d[ 01]\d(19|20)\d\d[ 0-2]\d[ 0-5]\d[ \d]{29}([ \d]{4}\d){3}")
# Digits and spaces alone, with numbers that run into each other.
_OTHER_LAYOUT = re.compile(r"(?=.*\d{5})[A-Z]?[ \d]{40,}")
_FIRST_AXLE, _WIDTH, _LONGEST_LINE = 50, 5, 2000
_KN_PER_KG = GRAVITY / 1000


def recognises(file: IO[bytes]) -> bool:
    """Whether the file has a layout that is read. Raises InputError for another fixed layout."""
    lines = _first_lines(file)
    if tmg.find_edition(lines) or any(map(_START.match, lines)):
        return True
    if lines and all(map(_OTHER_LAYOUT.fullmatch, lines[:-1] or lines)):
        raise InputError(
            _(
                "These look like fixed-width records, such as CASTOR or BeDIT. The fixed-width "
                "layouts that are read are MON and the weight records of FHWA's TMG. Convert the "
                "file to one of those, or to a table with headings."
            )
        )
    return False


def note(file: IO[bytes]) -> str:
    """Say in which layout and units the file is read."""
    if edition := tmg.find_edition(_first_lines(file)):
        return tmg.note(edition)
    return _("Read as fixed-width MON records, in kg and mm, with times as UTC.")


def read(file: IO[bytes]) -> Iterator[VehicleRecord | Rejected]:
    if edition := tmg.find_edition(_first_lines(file)):
        return tmg.read(_lines(file), edition)
    return (_record(number, line) for number, line in _lines(file))


def _first_lines(file: IO[bytes]) -> list[str]:
    file.seek(0)
    start = file.read(4096)
    lines = start.decode(_encoding(start), "replace").splitlines()
    return [line.rstrip() for line in lines if line.strip()]


def _lines(file: IO[bytes]) -> Iterator[tuple[int, str]]:
    file.seek(0)
    encoding = _encoding(file.read(4096))
    file.seek(0)
    text = io.TextIOWrapper(file, encoding, "replace")
    try:
        for number, line in enumerate(iter(lambda: text.readline(_LONGEST_LINE), ""), 1):
            if line.strip(" \t\n\x1a\0"):
                yield number, line.rstrip()
    finally:
        if not file.closed:
            text.detach()


def _encoding(start: bytes) -> str:
    try:
        return detect_encoding(start).name
    except InputError:  # a workbook, or no text at all: the reader of tables says which
        return "latin-1"


def _record(number: int, line: str) -> VehicleRecord | Rejected:
    try:
        day, month, hour, minute = (int(line[at : at + 2]) for at in (9, 11, 17, 19))
        time = datetime(int(line[13:17]), month, day, hour, minute, tzinfo=UTC).timestamp()
        axles = int(line[26:28])
        places = range(_FIRST_AXLE, _FIRST_AXLE + _WIDTH * (2 * axles - 1), _WIDTH)
        if len(line) < places.stop:
            return Rejected(number, _("The line ends before its last axle."))
        values = [int(line[at : at + _WIDTH]) for at in places]
        return VehicleRecord(
            number,
            [kg * _KN_PER_KG for kg in values[::2]],
            [mm / 1000 for mm in values[1::2]],
            time + int(line[21:26]) / 1000,
            speed=int(line[36:39]),
            lane=f"{int(line[45])}/{int(line[44])}",
            gross=int(line[30:36]) * _KN_PER_KG,
        )
    except (ValueError, IndexError):
        return Rejected(number, _("The line does not follow the fixed-width layout."))
