"""Read a sensor's signal over any interval from the stored files, and thin it for a chart."""

from dataclasses import dataclass, replace
from datetime import UTC, datetime
from typing import Any

import numpy as np
from django.db.models import Q
from django.utils.translation import gettext as _

from core.errors import InputError
from mechanics.arrays import Floats
from mechanics.signal.clock import Sampling
from mechanics.signal.envelope import Envelope
from mechanics.signal.stress import StressBlock, StressStream
from mechanics.signal.validity import screen
from monitoring.counting import stored_files
from monitoring.counting.instrumentation import calibration
from monitoring.models import Recording, Sensor
from monitoring.readers import Channel, LoggerFile, limits
from monitoring.signals import sample_streams
from monitoring.signals.counting_setup import find_channel
from monitoring.signals.file_result import Span

_MOST_BYTES = 2 * limits.GIB
_MOST_RECORDINGS = 800


@dataclass(frozen=True)
class _Trace:
    times: Floats
    values: Floats


@dataclass(frozen=True)
class Signal:
    """A thinned signal, with times in seconds since 1970 UTC.

    It has `conditioned` values if the sensor has a filter on.
    """

    start: float
    end: float
    unit: str
    raw: _Trace
    conditioned: _Trace | None
    excluded: list[Span]


def signal(sensor: Sensor, span: Span, recording: Recording | None, buckets: int) -> Signal:
    """Find the lowest and highest sample of each short interval.

    They come from `recording`, or else from all dated recordings.
    """
    tracer = _Tracer(sensor, span, buckets)
    for each in [recording] if recording else _recordings(sensor, span):
        wanted = {p["index"]: p for p in each.parts if _shows(p, span, own=bool(recording))}
        with stored_files.logger_files(each, window=span) as files:
            for index, file in zip(range(max(wanted, default=-1) + 1), files, strict=False):
                if index in wanted:
                    tracer.read(file, wanted[index])
    exclusions = sensor.bridge.exclusions.filter(Q(sensor=None) | Q(sensor=sensor))
    if recording:
        shared = Q(recording=None) if recording.dated else Q(pk=None)
        exclusions = exclusions.filter(shared | Q(recording=recording))
    else:
        exclusions = exclusions.exclude(recording__dated=False)
    excluded = [(each.start.timestamp(), each.end.timestamp()) for each in exclusions]
    return Signal(
        *span,
        unit="MPa" if sensor.measures_stress else sensor.unit,
        raw=_Trace(*tracer.raw.points(tracer.gap)),
        conditioned=_Trace(*tracer.conditioned.points(tracer.gap)) if tracer.filters else None,
        excluded=[(a, b) for a, b in excluded if a <= span[1] and b >= span[0]],
    )


def _recordings(sensor: Sensor, span: Span) -> list[Recording]:
    start, end = (datetime.fromtimestamp(moment, UTC) for moment in span)
    counted = sensor.bridge.recordings.filter(status=Recording.Status.COUNTED, withdrawn=False)
    near = counted.filter(dated=True, start__lte=end, end__gte=start).defer("channels")
    sensors = list(sensor.bridge.sensors.all())
    own = [r for r in near if r.feeds(sensor, sensors)]
    if len(own) > _MOST_RECORDINGS or (len(own) > 2 and sum(r.size for r in own) > _MOST_BYTES):
        raise InputError(_("This is too much to read for one view. Choose a shorter time."))
    return own


def _shows(part: dict[str, Any], span: Span, own: bool) -> bool:
    inside = part["start"] <= span[1] and part["end"] >= span[0]
    return inside and not part["is_histogram"] and (own or part["dated"])


class _Tracer:
    def __init__(self, sensor: Sensor, span: Span, buckets: int) -> None:
        self._sensor, self._end = sensor, span[1]
        self.raw, self.conditioned = Envelope(*span, buckets), Envelope(*span, buckets)
        self.filters = sensor.measures_stress and bool(sensor.conditioning)
        self.gap = 0.0

    def read(self, file: LoggerFile, part: dict[str, Any]) -> None:
        sensor, channel = self._sensor, _channel(file, self._sensor)
        if channel is None:
            return
        heat = _channel(file, sensor.temperature) if sensor.temperature else None
        apart = heat and heat.clock != channel.clock
        thermometer = (
            sample_streams.thermometer(file, heat, part["origin"]) if heat and apart else None
        )
        channels = {"own": channel} | ({"heat": heat} if heat and not apart else {})
        stream = None
        for rows in sample_streams.timed_rows(file, channels, part["origin"]):
            if not len(rows.times):
                continue
            sampling = Sampling.of(rows.times)
            self.gap = max(self.gap, sampling.gap)
            if not sensor.measures_stress:
                self.raw.feed(rows.times, screen(np.array(rows.readings["own"]), 1.0, 0.0, 1e30))
                continue
            if "heat" not in channels:
                unknown = np.full(len(rows.times), np.nan)
                rows.readings["heat"] = thermometer(rows.times) if thermometer else unknown
            own = replace(calibration(sensor), temperature="heat")
            stream = stream or StressStream({"own": own}, sampling.step)
            self._add(stream.feed(rows.times, rows.readings))
            if part["in_order"] and rows.times[-1] > self._end:
                break
        if stream:
            self._add(stream.finish())

    def _add(self, block: StressBlock) -> None:
        self.raw.feed(block.times, block.raw["own"])
        if self.filters:
            self.conditioned.feed(block.times, block.conditioned["own"])


def _channel(file: LoggerFile, sensor: Sensor) -> Channel | None:
    channels = {channel.name: channel for channel in file.layout.channels}
    return channels.get(find_channel(sensor.channel, sensor.other_names, channels) or "")
