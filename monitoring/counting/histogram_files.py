"""Read the cycles from loggers that count them on their own."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from core.errors import InputError
from core.i18n import gettext as _
from mechanics.cycles import Cycles
from mechanics.signal.calibration import Conditioning, SensorCalibration
from mechanics.signal.pieces import spread
from mechanics.signal.validity import IMPOSSIBLE_STRESS
from monitoring.notices import IMPOSSIBLE_RANGES, NO_CYCLES, NOT_FILTERED, SEVERAL_GAUGES
from monitoring.readers.base import LoggerFile
from monitoring.signals.counting_setup import Recipe
from monitoring.signals.file_result import NO_DATA, ChannelCount, DetailCount, FileCount, Span

_Period = tuple[float, float, Cycles]  # start, seconds, cycles in MPa
# The length given to passages whose histogram states none. It only places them in time.
_NOMINAL_SECONDS = 1.0


def count_histograms(
    file: LoggerFile,
    recipe: Recipe,
    taken: Mapping[int, Sequence[Span]],
    origin: float,
    needs_period: bool,
) -> FileCount:
    """Take the cycles of a histogram file for each detail.

    `taken` is the time that already has data for each detail. An undated file starts at `origin`.
    """
    channels = recipe.match(file.layout)
    result = FileCount()
    for sensor in recipe.sensors:
        if not sensor.calibration or sensor.channel not in channels:
            continue
        column = channels[sensor.channel].column
        periods = _periods(file, column, sensor.calibration, origin, needs_period)
        result.spans += [(start, start + seconds) for start, seconds, _cycles in periods]
        result.channels[sensor.channel] = _summary(periods, sensor.calibration)
        for detail in recipe.details:
            if list(detail.factors) == [sensor.channel]:
                factor, covered = detail.factors[sensor.channel], taken.get(detail.id, ())
                result.details[detail.id] = _count(periods, factor, sensor.calibration, covered)
            elif sensor.channel in detail.factors:
                reason = SEVERAL_GAUGES()
                result.details[detail.id] = DetailCount(warnings=[reason])
    if not result.spans:
        raise InputError(
            _("%s holds no histogram of a strain or stress sensor.") % file.layout.name
        )
    return result


def _periods(
    file: LoggerFile, column: int, calibration: SensorCalibration, origin: float, needs_period: bool
) -> list[_Period]:
    periods = []
    for histogram in file.histograms([column]):
        if needs_period and not histogram.seconds:
            raise InputError(
                _("%s does not say how long its histogram took. Give the period or the passages.")
                % file.layout.name
            )
        cycles = histogram.cycles
        # Means that are all zero were not logged, so there is no zero reading to take from them.
        means = cycles.means - calibration.zero if cycles.means.any() else cycles.means
        used = cycles.counts > 0
        cycles = Cycles(cycles.ranges[used], means[used], cycles.counts[used])
        start = origin if histogram.start is None else histogram.start
        seconds = histogram.seconds or _NOMINAL_SECONDS
        periods.append((start, seconds, cycles.scaled(calibration.scale)))
        origin = start + seconds
    return periods


def _summary(periods: list[_Period], calibration: SensorCalibration) -> ChannelCount:
    total = sum(cycles.total for *_when, cycles in periods)
    largest = max((cycles.max_range for *_when, cycles in periods), default=0.0)
    warnings = []
    if not total:
        warnings.append(NO_CYCLES())
    if largest > IMPOSSIBLE_STRESS:
        warnings.append(IMPOSSIBLE_RANGES())
    if calibration.conditioning != Conditioning():
        warnings.append(NOT_FILTERED())
    count = ChannelCount(None, total, largest, warnings=warnings, remaining=warnings)
    for start, _seconds, kept in _usable(periods, calibration):
        count.largest_ranges[start] = max(kept.max_range, count.largest_ranges.get(start, 0.0))
    return count


def _count(
    periods: list[_Period], factor: float, calibration: SensorCalibration, taken: Sequence[Span]
) -> DetailCount:
    counted = DetailCount(share_of=len(periods))
    for start, seconds, kept in _usable(periods, calibration):
        counted.largest_ranges[start] = max(
            kept.max_range * abs(factor), counted.largest_ranges.get(start, 0.0)
        )
        near = [(a, b) for a, b in taken if a < start + seconds and b > start]
        pieces = spread(kept.scaled(factor), start, seconds, near)
        counted.pieces += [replace(piece, samples=piece.seconds / seconds) for piece in pieces]
        counted.overlapped_seconds += seconds - sum(piece.seconds for piece in pieces)
    if not any(len(piece.cycles) for piece in counted.pieces) and not counted.overlapped_seconds:
        return DetailCount(warnings=[NO_DATA()])
    return counted


def _usable(periods: list[_Period], calibration: SensorCalibration) -> Iterator[_Period]:
    """Leave out the excluded periods and the impossible ranges."""
    for start, seconds, cycles in periods:
        possible = cycles.ranges <= IMPOSSIBLE_STRESS
        # A bad cycle cannot be traced to its moment, so an exclusion takes the whole period.
        excluded = any(a < start + seconds and b > start for a, b in calibration.excluded)
        if excluded or (len(cycles) and not np.any(possible)):
            continue
        kept = Cycles(cycles.ranges[possible], cycles.means[possible], cycles.counts[possible])
        yield start, seconds, kept
