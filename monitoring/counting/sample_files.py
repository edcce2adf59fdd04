"""Read a file of samples once, to check each channel and to count each detail's cycles."""

import os
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from dataclasses import replace

from core.errors import InputError
from core.i18n import gettext as _
from core.notices import Notice
from mechanics.arrays import Floats
from mechanics.signal.calibration import Conditioning, SensorCalibration
from mechanics.signal.clock import ClockSurvey, Sampling
from mechanics.signal.extremes import DailyExtremes
from mechanics.signal.pieces import PieceCounter
from mechanics.signal.stress import StressBlock, StressStream
from mechanics.signal.survey import ChannelReport, ChannelSurvey
from monitoring.notices import CHANNEL_MISSING, CLOCKS_DIFFER, GAUGE_DEAD, SLOW_SAMPLING
from monitoring.readers.base import Channel, LoggerFile
from monitoring.signals import sample_streams, signal_quality
from monitoring.signals.counting_setup import DetailRecipe, Recipe
from monitoring.signals.file_result import NO_DATA, ChannelCount, DetailCount, FileCount, Span

_THREADS = min(os.cpu_count() or 1, 4)
_NOTABLE_DEAD_SECONDS = 600.0
_SLOWEST_STEP = 1.0  # seconds
_SHORTEST_DEAD = 60.0  # seconds; a few equal samples do not make a gauge dead
_DAY = 86400


def count_signal(
    file: LoggerFile,
    recipe: Recipe,
    taken: Mapping[int, Sequence[Span]],
    origin: float,
    progress: Callable[[float], None],
    filter_states: Mapping[str, Floats] | None = None,
) -> FileCount:
    """Count the cycles in a file of samples for each detail.

    `taken` is the time that already has data for each detail. An undated file starts at `origin`.

    `filter_states` are those that the file before has left, by sensor.
    """
    channels = recipe.match(file.layout)
    calibrations = {
        s.channel: s.calibration for s in recipe.sensors if s.calibration and s.channel in channels
    }
    result = FileCount()
    details = []
    for detail in recipe.details:
        if not set(detail.factors) & set(channels):
            continue
        if warning := _why_not_counted(detail, calibrations, channels):
            result.details[detail.id] = DetailCount(warnings=[warning])
        else:
            details.append(detail)
    heat = {
        name: (channels[name].clock, sample_streams.thermometer(file, channels[name], origin))
        for name in _thermometers_apart(calibrations, channels)
    }
    clocks: dict[int, _ChannelGroup] = {}
    with ThreadPoolExecutor(_THREADS) as pool:
        for rows in sample_streams.timed_rows(file, channels, origin, result.warnings):
            if not len(rows.times):
                continue
            if rows.clock not in clocks:
                own = {name: c for name, c in calibrations.items() if name in rows.readings}
                offset = 0.0 if file.layout.dated else origin
                sampling = Sampling.of(rows.times)
                clocks[rows.clock] = _ChannelGroup(
                    own, set(channels), details, taken, sampling, offset
                )
                clocks[rows.clock].resume(filter_states or {})
            for name, (clock, temperature) in heat.items():
                if clock != rows.clock:
                    rows.readings[name] = temperature(rows.times)
            clocks[rows.clock].feed(rows, pool)
            progress(rows.progress)
        if not clocks:
            raise InputError(_("%s holds no samples.") % file.layout.name)
        for counted in clocks.values():
            counted.finish(result, file.layout.dated, pool)
    return result


def _why_not_counted(
    detail: DetailRecipe,
    calibrations: Mapping[str, SensorCalibration],
    channels: Mapping[str, Channel],
) -> Notice | None:
    """Say why this file cannot give the detail's stress, if it cannot."""
    needed = {*detail.factors, *(c.temperature for c in map(calibrations.get, detail.factors) if c)}
    if missing := sorted(name for name in needed if name and name not in channels):
        return CHANNEL_MISSING(channels=list(missing))
    if len({channels[name].clock for name in detail.factors}) > 1:
        return CLOCKS_DIFFER()
    return None


def _thermometers_apart(
    calibrations: Mapping[str, SensorCalibration], channels: Mapping[str, Channel]
) -> set[str]:
    return {
        calibration.temperature
        for name, calibration in calibrations.items()
        if calibration.temperature
        and calibration.temperature in channels
        and channels[calibration.temperature].clock != channels[name].clock
    }


class _ChannelGroup:
    """The work on the channels that are sampled together. Warnings are timed from `offset`."""

    def __init__(
        self,
        calibrations: Mapping[str, SensorCalibration],
        present: set[str],
        details: Sequence[DetailRecipe],
        taken: Mapping[int, Sequence[Span]],
        sampling: Sampling,
        offset: float,
    ) -> None:
        own = [detail for detail in details if set(detail.factors) <= set(calibrations)]
        gauges = {n: c for n, c in calibrations.items() if c.temperature in (None, *present)}
        self._filtered = [name for name, c in gauges.items() if c.conditioning != Conditioning()]
        self._extremes = {name: DailyExtremes() for name in gauges}
        self._offset = offset
        self._clock = ClockSurvey()
        self._surveys = {name: ChannelSurvey(c.scale, c.zero) for name, c in calibrations.items()}
        self._treated = {
            name: ChannelSurvey(1.0)
            for name, c in gauges.items()
            if c.excluded or c.conditioning != Conditioning()
        }
        self._stream = StressStream(gauges, sampling.step)
        self._gauges = {detail.id: list(detail.factors) for detail in own}
        self._counters = {d.id: PieceCounter(d.factors, sampling, taken.get(d.id, ())) for d in own}

    def resume(self, filter_states: Mapping[str, Floats]) -> None:
        for name in filter_states.keys() & self._filtered:
            self._stream.resume(name, filter_states[name])

    def feed(self, rows: sample_streams.Rows, pool: Executor) -> None:
        times = rows.times - self._offset
        surveys = [pool.submit(s.feed, times, rows.readings[n]) for n, s in self._surveys.items()]
        self._clock.feed(times)
        self._count(self._stream.feed(rows.times, rows.readings), pool)
        for survey in surveys:
            survey.result()

    def finish(self, result: FileCount, dated: bool, pool: Executor) -> None:
        self._count(self._stream.finish(), pool)
        clock = self._clock.finish()
        result.spans.append((clock.start + self._offset, clock.end + self._offset))
        result.warnings += signal_quality.clock_warnings(clock, dated)
        if self._surveys and clock.step > _SLOWEST_STEP:
            result.warnings.append(SLOW_SAMPLING(step=clock.step))
        result.looks_triggered |= clock.looks_triggered and bool(self._surveys)
        result.runs_backwards |= bool(clock.backward_steps)
        result.has_gaps |= bool(clock.gaps)
        result.filter_states |= {name: self._stream.state(name) for name in self._filtered}
        reports = {name: survey.finish() for name, survey in self._surveys.items()}
        for name, report in reports.items():
            left = (
                _without_removed_faults(report, self._treated[name].finish())
                if name in self._treated
                else report
            )
            result.channels[name] = ChannelCount(
                report.samples,
                report.cycles,
                report.max_range,
                report.largest_share,
                warnings=signal_quality.channel_warnings(report, dated),
                remaining=signal_quality.channel_warnings(left, dated),
            )
            if name in self._extremes:
                result.channels[name].extremes = self._extremes[name].days
                result.channels[name].dead_days = self._dead_days(name, report, clock.seconds)
        for detail, counter in self._counters.items():
            flats = [f for name in self._gauges[detail] for f in reports[name].stillness.dead]
            dead = [(self._offset + f.start, self._offset + f.end) for f in flats]
            counted = DetailCount(counter.finish(dead), clock.rows, counter.overlapped_seconds)
            counted.extremes = counter.extremes.days
            if counter.dead_seconds >= _NOTABLE_DEAD_SECONDS:
                counted.warnings.append(GAUGE_DEAD(length=counter.dead_seconds))
            elif not counted.pieces and not counted.overlapped_seconds:
                counted.warnings.append(NO_DATA())
            result.details[detail] = counted

    def _dead_days(self, name: str, report: ChannelReport, seconds: float) -> set[int]:
        if report.dead:
            return set(self._extremes[name].days) if seconds >= _SHORTEST_DEAD else set()
        spans = [(self._offset + f.start, self._offset + f.end) for f in report.stillness.dead]
        return {day for a, b in spans for day in range(int(a // _DAY), int(b // _DAY) + 1)}

    def _count(self, block: StressBlock, pool: Executor) -> None:
        list(pool.map(lambda counter: counter.feed(block), self._counters.values()))
        for name, extremes in self._extremes.items():
            extremes.feed(block.times, block.conditioned[name])
        for name, survey in self._treated.items():
            survey.feed(block.times - self._offset, block.conditioned[name])


def _without_removed_faults(logged: ChannelReport, treated: ChannelReport) -> ChannelReport:
    """Remove from the report the spikes and jumps that filters and exclusions have taken out."""
    return replace(
        logged,
        spikes=min(logged.spikes, treated.spikes),
        first_spike=treated.first_spike,
        jumps=min(logged.jumps, treated.jumps),
        first_jump=treated.first_jump,
        largest_share=treated.largest_share,
    )
