"""Read a bridge's set-up for weighing, and find the vehicles in a recording with it."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np
from django.forms.models import model_to_dict
from django.utils.translation import gettext as _

from bridges.models import Bridge
from core import digests
from core.errors import InputError
from core.freshness import StaleReason, Stamp
from mechanics.arrays import Floats
from mechanics.polyline import Polyline
from mechanics.signal.clock import ClockSurvey
from mechanics.weighing.passage import Event
from monitoring.counting.instrumentation import Instrumentation
from monitoring.counting.stored_files import logger_files
from monitoring.models import Exclusion, Recording, Sensor
from monitoring.readers import LoggerFile
from monitoring.signals.counting_setup import Recipe
from monitoring.signals.file_result import Progress, part_of
from monitoring.weighing.models import Calibration, Scale, Weighing


class Site:
    def __init__(self, bridge: Bridge) -> None:
        self.bridge = bridge
        self.scale = Scale.objects.filter(bridge=bridge).first()
        chosen = self.scale.girders.all() if self.scale else Sensor.objects.none()
        self.girders = [sensor for sensor in chosen if sensor.measures_stress]
        self.lanes = list(bridge.lanes.select_related("first_detector", "second_detector"))
        self.known = list(bridge.known_vehicles.select_related("recording"))
        self.calibration = Calibration.objects.filter(bridge=bridge).first()
        self._exclusions = list(Exclusion.objects.filter(bridge=bridge).order_by("pk"))

    @property
    def sensors(self) -> list[Sensor]:
        """The sensors, in the order that `detection.events` takes them."""
        pairs = ((lane.first_detector, lane.second_detector) for lane in self.lanes)
        return [*(sensor for pair in pairs for sensor in pair), *self.girders]

    @cached_property
    def fingerprint(self) -> str:
        """A digest of all the inputs of the calibration."""
        return digests.digest(
            self.scale and (self.scale.test, self.scale.environment),
            [(sensor.pk, sensor.channel, sensor.scale) for sensor in self.girders],
            [(lane.layout, lane.first_detector_id, lane.second_detector_id) for lane in self.lanes],
            [(model_to_dict(each), self._state(each.recording)) for each in self.known],
        )

    @property
    def stale_reason(self) -> StaleReason | None:
        """Why the calibration is out of date, if it is."""
        if self.calibration is None:
            return StaleReason.MISSING
        stamp = Stamp(self.calibration.fingerprint, self.calibration.software_version)
        return stamp.stale_reason(self.fingerprint)

    @property
    def calibrated(self) -> bool:
        return self.stale_reason is None

    def current_calibration(self) -> Calibration:
        if self.calibration is None or not self.calibrated:
            raise InputError(_("Calibrate the bridge first: it has no up-to-date influence line."))
        return self.calibration

    def lines(self) -> dict[int, Polyline]:
        """The influence line of the girders' summed stress, for each calibrated lane."""
        return {
            lane["number"]: Polyline.of(lane["positions"], np.sum(lane["ordinates"], axis=0))
            for lane in self.current_calibration().lanes
        }

    def fingerprint_of(self, recording: Recording) -> str:
        return digests.digest(self.fingerprint, self._state(recording))

    def stale_reason_of(self, weighing: Weighing) -> StaleReason | None:
        stamp = Stamp(weighing.fingerprint, weighing.software_version)
        return stamp.stale_reason(self.fingerprint_of(weighing.recording))

    def is_current(self, weighing: Weighing) -> bool:
        return self.stale_reason_of(weighing) is None

    def weighable(self) -> list[Recording]:
        """Return the counted recordings that hold every channel."""
        counted = self.bridge.recordings.filter(status=Recording.Status.COUNTED, withdrawn=False)
        sensors, of_bridge = self.sensors, list(self.bridge.sensors.all())
        counted = counted.filter(dropped=None)
        return [
            each
            for each in counted.defer("channels", "parts", "file_warnings").order_by("pk")
            if all(each.feeds(sensor, of_bridge) for sensor in sensors)
        ]

    def events(
        self, recording: Recording, progress: Progress, clocks: list[ClockSurvey] | None = None
    ) -> Iterator[Event]:
        """Find the passages in a recording. A survey of each file's times is added to `clocks`."""
        from mechanics.weighing import detection  # brings in SciPy

        if recording.state != Recording.Status.COUNTED:
            raise InputError(_("%s is withdrawn, or has not been read yet.") % recording)
        recipe = Instrumentation(self.bridge.pk).recipe(recording, recording.dated)
        layouts = [lane.layout for lane in self.lanes]
        # An archive's files that match no sensor have no part.
        origins = {part["index"]: part["origin"] for part in recording.parts}
        count, clocks = max(origins) + 1, [] if clocks is None else clocks
        with logger_files(recording) as files:
            for index, file in enumerate(files):
                if index in origins:
                    clocks.append(ClockSurvey())
                    report = part_of(progress, index / count, (index + 1) / count)
                    blocks = self._blocks(file, recipe, origins[index], clocks[-1], report)
                    yield from detection.events(layouts, blocks)

    def _blocks(
        self,
        file: LoggerFile,
        recipe: Recipe,
        origin: float,
        clock: ClockSurvey,
        progress: Progress,
    ) -> Iterator[tuple[Floats, Floats]]:
        from mechanics.signal.validity import IMPOSSIBLE_STRESS, screen
        from monitoring.signals.sample_streams import timed_rows

        matched, names = recipe.match(file.layout), [sensor.channel for sensor in self.sensors]
        fed = {sensor.id for sensor in recipe.sensors if sensor.channel in matched}
        if missing := [sensor.channel for sensor in self.sensors if sensor.pk not in fed]:
            text = _("%(file)s has no channel “%(channel)s”.")
            raise InputError(text % {"file": file.layout.name, "channel": missing[0]})
        if len({matched[name].clock for name in names}) > 1:
            text = _("%s: the gauges and the detectors must be sampled together.")
            raise InputError(text % file.layout.name)
        gauges = {sensor.channel: sensor.calibration for sensor in recipe.sensors}
        detectors = 2 * len(self.lanes)
        for rows in timed_rows(file, {name: matched[name] for name in names}, origin):
            columns = np.empty((len(rows.times), len(names)))
            for index, name in enumerate(names):
                gauge, readings = gauges[name], np.array(rows.readings[name])
                if index < detectors or gauge is None:
                    columns[:, index] = screen(readings, 1.0, 0.0, np.inf)
                    continue
                scaling = float(gauge.scale), float(gauge.zero), IMPOSSIBLE_STRESS
                columns[:, index] = screen(readings, *scaling)
                for start, end in gauge.excluded:
                    columns[(rows.times >= start) & (rows.times <= end), index] = np.nan
            progress(rows.progress)
            clock.feed(rows.times)
            yield rows.times, columns

    def _state(self, recording: Recording) -> list[Any]:
        start, end = recording.start, recording.end
        excluded = [
            (each.start, each.end, each.sensor_id)
            for each in self._exclusions
            if start and end and each.start <= end and each.end >= start
        ]
        own = [recording.sha256, sorted(recording.options.items()), recording.withdrawn, excluded]
        return [*own, recording.clock_offset] if recording.clock_offset else own
