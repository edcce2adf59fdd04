"""The set-up of a bridge that decides how its files are counted, as plain values."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache

from core import units
from core.errors import InputError
from core.i18n import gettext as _
from mechanics.signal.calibration import Conditioning, SensorCalibration
from monitoring.readers.base import Channel, Layout

CELSIUS, DETECTOR = "degC", "detector"
_OTHER_UNITS = {
    CELSIUS: re.compile(r"(?:â?[°º]|deg(?:rees?)?|grad)?c(?:elsius)?|℃"),
    "m/s2": re.compile(r"m/s(?:\^?2|²|/s)|ms-2"),
    "g": re.compile(r"g"),
    DETECTOR: re.compile(DETECTOR),
}
_NO_UNIT = ("", "-", "--", "–", "?", "n/a", "none", "unitless")


def unit_key(spelling: str) -> str | None:
    """Return the sensor unit that `spelling` means, if any."""
    plain = "".join(spelling.lower().split())
    other = (key for key, known in _OTHER_UNITS.items() if known.fullmatch(plain))
    return units.parse(spelling) or next(other, None)


def find_channel(channel: str, aliases: Iterable[str], names: Collection[str]) -> str | None:
    """Find a sensor's channel among `names`. Letter case and a unit in brackets may differ."""
    for spelling in (channel, *aliases, units.split_heading(channel)[0]):
        if spelling in names:
            return spelling
        words = spelling.casefold().split()
        alike = [name for name in names if words in _spellings(name)]
        if len(alike) == 1:
            return alike[0]
    return None


@lru_cache(maxsize=8192)
def _spellings(name: str) -> tuple[list[str], ...]:
    """List the spellings of a channel's name.

    catman adds the amplifier's socket to a name, as in "DMS_1 CH=4".
    """
    words = name.casefold().split()
    return (words, words[:-1]) if words and words[-1].startswith("ch=") else (words,)


def unit_agrees(stated: str, unit: str, accepted: str) -> bool:
    """Tell whether a file's `stated` unit fits a sensor in `unit`.

    The sensor may also accept one other spelling.
    """
    silent = stated.strip().lower() in _NO_UNIT
    return silent or unit == DETECTOR or stated == accepted or unit_key(stated) == unit


@dataclass(frozen=True)
class SensorRecipe:
    """The set-up of one sensor.

    Its `channel` identifies it. Only stress sensors have a calibration.
    """

    id: int
    channel: str
    unit: str
    file_unit: str
    aliases: tuple[str, ...]
    calibration: SensorCalibration | None

    @property
    def filtered(self) -> bool:
        return self.calibration is not None and self.calibration.conditioning != Conditioning()


@dataclass(frozen=True)
class DetailRecipe:
    id: int
    factors: Mapping[str, float]


@dataclass(frozen=True)
class Recipe:
    sensors: tuple[SensorRecipe, ...]
    details: tuple[DetailRecipe, ...]

    def within(self, names: Iterable[str]) -> Recipe:
        """Return the part of the set-up that concerns a file with these channels."""
        present = set(names)
        sensors = tuple(s for s in self.sensors if find_channel(s.channel, s.aliases, present))
        found = {sensor.channel for sensor in sensors}
        return Recipe(sensors, tuple(d for d in self.details if found & set(d.factors)))

    def match(self, layout: Layout) -> dict[str, Channel]:
        """Return the file's channel for each sensor that has one.

        Raises InputError on a wrong unit.
        """
        channels = {channel.name: channel for channel in layout.channels}
        matched = {}
        for sensor in self.sensors:
            name = find_channel(sensor.channel, sensor.aliases, channels)
            if name is None:
                continue
            stated = channels[name].unit
            if not unit_agrees(stated, sensor.unit, sensor.file_unit):
                raise InputError(
                    _(
                        "%(file)s gives channel “%(channel)s” in “%(stated)s”, but its sensor is "
                        "in %(unit)s. Correct the sensor's unit or, if the two mean the same, "
                        "enter “%(stated)s” as the sensor's unit in files."
                    )
                    % {"file": layout.name, "channel": name, "stated": stated, "unit": sensor.unit}
                )
            matched[sensor.channel] = channels[name]
        return matched
