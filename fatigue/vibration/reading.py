"""Read the acceleration from a stored file, in m/s² and in bounded memory."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from django.utils.translation import gettext as _

from core import notices
from core.errors import InputError
from core.notices import Notice
from fatigue.vibration.models import Analysis
from fatigue.vibration.notices import (
    DEAD_CHANNELS,
    FIRST_FILE_ONLY,
    GAPS,
    INTERPOLATED,
    TOO_LONG,
    UNIT_UNKNOWN,
)
from mechanics.arrays import Floats
from mechanics.vibration.signals import EvenSegment, longest_segment
from monitoring.counting.stored_files import logger_files
from monitoring.models import Sensor
from monitoring.readers import Channel, Layout, LoggerFile
from monitoring.signals.counting_setup import find_channel, unit_key

_G = 9.80665
_TO_SI = {"m/s2": 1.0, "g": _G, "mg": _G / 1000, "cm/s2": 0.01, "mm/s2": 0.001}
_MOST_SAMPLES, _MOST_VALUES, _MOST_CHANNELS = 1_000_000, 3_000_000, 32
_LEAST_SAMPLES = 128


@dataclass(frozen=True, eq=False)
class AccelerationRecord:
    layout: Layout
    units: dict[Channel, str]  # in the order of the stretch's rows
    stretch: EvenSegment
    warnings: list[Notice]


def read(analysis: Analysis) -> AccelerationRecord:
    options = analysis.recording.options | ({"rate": analysis.rate} if analysis.rate else {})
    with logger_files(analysis.recording, options) as files:
        file = next(files)
        warnings = notices.read(file.layout.notes, notices.NOTE)
        units = _units(analysis, file.layout, warnings)
        rows = np.hstack([np.empty((len(units) + 1, 0)), *_window(analysis, file, units, warnings)])
        if next(files, None):
            warnings.append(FIRST_FILE_ONLY(file=file.layout.name))
    _check_length(analysis, rows.shape[1])
    alive = [_is_alive(row) for row in rows[1:]]
    if dead := [channel.name for channel, ok in zip(units, alive, strict=True) if not ok]:
        warning = DEAD_CHANNELS(channels=list(dead))
        if not any(alive):
            raise InputError(f"{analysis}: {warning}")
        warnings.append(warning)
    try:
        stretch = longest_segment(rows[0], rows[1:][alive])
    except ValueError as error:
        raise InputError(f"{analysis}: {error}.") from None
    _check_length(analysis, stretch.values.shape[1])
    if stretch.values.shape[1] < 0.99 * rows.shape[1]:
        warnings.append(GAPS())
    if stretch.filled:
        warnings.append(INTERPOLATED(count=stretch.filled))
    kept = {channel: unit for channel, unit in units.items() if channel.name not in dead}
    return AccelerationRecord(file.layout, kept, stretch, warnings)


def _stated_unit(channel: Channel) -> str | None:
    plain = "".join(channel.unit.split()).replace("²", "2").replace("^", "")
    return plain if plain in _TO_SI else unit_key(channel.unit)


def _units(analysis: Analysis, layout: Layout, warnings: list[Notice]) -> dict[Channel, str]:
    """Choose the channels to analyse, and their units.

    The file's unit comes first, then the one entered, then the sensor's.
    """
    named = {channel.name: channel for channel in layout.channels}
    if missing := [name for name in analysis.channels if name not in named]:
        text = _("%(file)s has no channel “%(name)s”. It has: %(names)s.")
        raise InputError(text % {"file": analysis, "name": missing[0], "names": ", ".join(named)})
    sensors = {
        find_channel(sensor.channel, sensor.other_names, named): sensor.unit
        for sensor in Sensor.objects.filter(bridge=analysis.bridge_id)
    }
    units, unknown = {}, []
    for channel in layout.channels:
        if analysis.channels and channel.name not in analysis.channels:
            continue
        known = sensors.get(channel.name)
        entered = analysis.unit if known is None or known in _TO_SI else None
        unit = _stated_unit(channel) or entered or known
        if unit in _TO_SI:
            units[channel] = unit
        elif not unit:
            unknown.append(channel.name)
        elif analysis.channels:
            raise InputError(_("The channel “%s” does not measure acceleration.") % channel.name)
    if unknown:
        warning = UNIT_UNKNOWN(channels=unknown)
        if analysis.channels or not units:
            raise InputError(warning)
        warnings.append(warning)
    if not units:
        raise InputError(_("%s has no channel of acceleration.") % analysis)
    if len({channel.clock for channel in units}) > 1 or len(units) > _MOST_CHANNELS:
        raise InputError(_("Name up to %d channels that are sampled together.") % _MOST_CHANNELS)
    return units


def _window(
    analysis: Analysis, file: LoggerFile, units: dict[Channel, str], warnings: list[Notice]
) -> Iterator[Floats]:
    """Yield the blocks of the chosen interval.

    Their first row is the seconds since the file's first sample.
    """
    room, origin = min(_MOST_SAMPLES, _MOST_VALUES // len(units)), None
    end = analysis.skip + (analysis.duration or np.inf)
    for block in file.blocks([channel.column for channel in units]):
        if block.times is None:
            raise InputError(_("%s has no times. Enter its sampling rate.") % analysis)
        warnings.extend(notices.read(block.notes))
        if not len(block.times):
            continue
        origin = block.times[0] if origin is None else origin
        times = block.times - origin
        wanted = np.flatnonzero((times >= analysis.skip) & (times <= end))
        taken = wanted[:room]
        signals = (block.values[each.column][taken] * _TO_SI[unit] for each, unit in units.items())
        yield np.array([times[taken], *signals])
        if len(wanted) > room:
            warnings.append(TOO_LONG(seconds=times[wanted[room]]))
            return
        if times[-1] > end:
            return
        room -= len(taken)


def _is_alive(row: Floats) -> bool:
    valid = row[np.isfinite(row)]
    return bool(2 * len(valid) > len(row) and np.ptp(valid) > 0)


def _check_length(analysis: Analysis, samples: int) -> None:
    if samples < _LEAST_SAMPLES:
        text = _("%(file)s has %(count)d unbroken samples in this part; %(least)d are needed.")
        raise InputError(text % {"file": analysis, "count": samples, "least": _LEAST_SAMPLES})
