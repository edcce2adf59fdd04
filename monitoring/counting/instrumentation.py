"""Read a bridge's sensors, gauges and exclusions, and find the counts that are out of date."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict
from datetime import datetime, timedelta
from operator import attrgetter
from typing import Any, NamedTuple

from django.db.models import Q, QuerySet, TextField
from django.db.models.functions import Cast

from core.digests import digest
from mechanics.signal.calibration import Conditioning, SensorCalibration
from monitoring.models import Exclusion, Gauge, Recording, Sensor
from monitoring.models.sensors import sensors_for
from monitoring.signals.counting_setup import DetailRecipe, Recipe, SensorRecipe

# Raise this when counting changes its results, and every kept file is counted again.
_METHOD = 2
_TOUCHING = timedelta(microseconds=100)  # by which two recordings may meet without overlapping


class _RecordingRow(NamedTuple):
    """The fields that decide a recording's count.

    It is a light object, because a logger leaves thousands of recordings a year.
    """

    pk: int
    start: datetime | None
    end: datetime | None
    covers: bool  # it may keep other recordings from its time
    passages: float | None
    options: str  # these two are JSON, and the same for most of a logger's files
    channel_names: str
    logger: int | None
    clock_offset: float


def calibration(sensor: Sensor, exclusions: Iterable[Exclusion] = ()) -> SensorCalibration:
    thermal = sensor.thermal_output * sensor.scale if sensor.thermal_output else None
    filters = Conditioning(
        sensor.spike_limit, thermal, sensor.drift_time, sensor.low_pass, sensor.gate
    )
    heat = sensor.temperature.channel if sensor.temperature and thermal else None
    excluded = tuple(
        (each.start.timestamp(), each.end.timestamp())
        for each in exclusions
        if each.sensor_id in (None, sensor.pk)
    )
    return SensorCalibration(sensor.scale, sensor.zero, filters, heat, excluded)


class Instrumentation:
    """A bridge's sensors, gauges and exclusions at one moment.

    Read it before a count begins, so that a change during the count leaves the count out of date.
    """

    def __init__(self, bridge_id: int) -> None:
        self._bridge_id = bridge_id
        self._sensors = list(Sensor.objects.filter(bridge=bridge_id).select_related("temperature"))
        self._exclusions = list(Exclusion.objects.filter(bridge=bridge_id))
        self._factors: dict[int, dict[int, float]] = defaultdict(dict)
        gauges = Gauge.objects.filter(sensor__bridge=bridge_id).order_by("detail_id", "pk")
        for detail, sensor, factor in gauges.values_list("detail_id", "sensor_id", "factor"):
            self._factors[detail][sensor] = factor
        self._concerns: dict[tuple[int | None, str], tuple[str, set[int]]] = {}
        self._plain: dict[tuple[Any, ...], str] = {}

    def recipe(self, recording: Recording, dated: bool) -> Recipe:
        """Give the set-up for counting a recording.

        An undated file has no true times, so only its own exclusions apply to it.
        """
        owners = (None, recording.pk) if dated else (recording.pk,)
        exclusions = [each for each in self._exclusions if each.recording_id in owners]
        return self._recipe(recording.logger_id, exclusions)

    def shared_channels(self, recording: Recording) -> set[str]:
        """The channel names that several sensors have, if the recording is of no logger."""
        names = Counter(sensor.channel for sensor in self._sensors)
        return set() if recording.logger_id else {name for name in names if names[name] > 1}

    def detail_digests(self, recording: Recording) -> dict[str, str]:
        """For each detail's id, a digest of all that decides its cycles in the recording."""
        row, rivals = self._row(recording)
        recipe = self._recipe(row.logger, []).within(recording.channel_names)
        calibrations = {s.channel: s.calibration and asdict(s.calibration) for s in recipe.sensors}
        sensors = {sensor.channel: sensor.id for sensor in recipe.sensors}
        digests = {}
        for detail in recipe.details:
            gauges = [(sensors.get(n), f, calibrations.get(n)) for n, f in detail.factors.items()]
            ours = (None, *(sensors.get(name) for name in detail.factors))
            excluded = [
                (each.start.timestamp(), each.end.timestamp())
                for each in self._excluded(row)
                if each.sensor_id in ours
            ]
            older = sorted(r.pk for r in rivals if detail.id in self._concern(r)[1])
            reading = json.loads(row.options), row.passages
            digests[str(detail.id)] = digest(gauges, excluded, older, reading)[:16]
        return digests

    def outdated(self) -> list[int]:
        """List the recordings whose count is out of date, oldest first.

        The order matters, because time that two recordings share is counted in the older one.
        """
        stored = dict(_rows(self._active()))
        rivals = _earlier_overlaps(stored)
        return [r.pk for r, own in stored.items() if own != self._fingerprint(r, rivals.get(r.pk))]

    def fingerprint(self, recording: Recording) -> str:
        """Compute a hash of all that decides a recording's count."""
        return self._fingerprint(*self._row(recording))

    def _row(self, recording: Recording) -> tuple[_RecordingRow, list[_RecordingRow]]:
        """The recording's row, and those of the older recordings that cover some of its time."""
        r, rivals = recording, None
        covers = r.status == Recording.Status.COUNTED and r.dated
        texts = json.dumps(r.options), json.dumps(r.channel_names)
        row = _RecordingRow(
            r.pk, r.start, r.end, covers, r.passages, *texts, r.logger_id, float(r.clock_offset)
        )
        if covers:
            near = self._active().filter(pk__lt=r.pk, start__lt=r.end, end__gt=r.start)
            rivals = _earlier_overlaps([row, *dict(_rows(near))]).get(r.pk)
        return row, rivals or []

    def _active(self) -> QuerySet[Recording]:
        """Return the recordings that are counted, or that failed with known channels."""
        tried = Recording.objects.filter(bridge=self._bridge_id, withdrawn=False)
        return tried.exclude(fingerprint="").order_by("pk")

    def _fingerprint(self, row: _RecordingRow, rivals: list[_RecordingRow] | None) -> str:
        if rivals or self._excluded(row):
            details = self._concern(row)[1]
            older = [(r.pk, self._own(r)) for r in rivals or () if details & self._concern(r)[1]]
            return digest(self._own(row), sorted(older))
        kind = row.passages, row.options, row.channel_names, row.logger, row.clock_offset
        if kind not in self._plain:
            self._plain[kind] = digest(self._own(row), [])
        return self._plain[kind]

    def _own(self, row: _RecordingRow) -> list[Any]:
        excluded = [
            (each.start.timestamp(), each.end.timestamp(), each.sensor_id)
            for each in self._excluded(row)
        ]
        passages = row.passages and float(row.passages)
        own = [_METHOD, self._concern(row)[0], json.loads(row.options), passages, excluded]
        return [*own, row.clock_offset] if row.clock_offset else own

    def _excluded(self, row: _RecordingRow) -> list[Exclusion]:
        start, end = row.start, row.end
        return [
            each
            for each in self._exclusions
            if each.recording_id == row.pk
            or (not each.recording_id and start and end and each.start <= end and each.end >= start)
        ]

    def _concern(self, row: _RecordingRow) -> tuple[str, set[int]]:
        """Hash the sensors and gauges that use the recording's channels, and give their details."""
        kind = row.logger, row.channel_names
        if kind not in self._concerns:
            recipe = self._recipe(row.logger, []).within(json.loads(row.channel_names))
            self._concerns[kind] = digest(asdict(recipe)), {d.id for d in recipe.details}
        return self._concerns[kind]

    def _recipe(self, logger_id: int | None, exclusions: Sequence[Exclusion]) -> Recipe:
        fed = sensors_for(logger_id, self._sensors)
        own = {sensor.channel: sensor for sensor in fed}
        # Another logger's sensor must not be taken for the one of the same name in this file.
        names = {
            s.pk: s.channel if own.get(s.channel, s) is s else f"{s.channel} #{s.pk}"
            for s in self._sensors
        }
        details = tuple(
            DetailRecipe(detail, {names.get(pk, f"#{pk}"): factor for pk, factor in terms.items()})
            for detail, terms in self._factors.items()
        )
        sensors = tuple(
            SensorRecipe(
                sensor.pk,
                sensor.channel,
                sensor.unit,
                sensor.file_unit,
                sensor.other_names,
                calibration(sensor, exclusions) if sensor.measures_stress else None,
            )
            for sensor in fed
        )
        return Recipe(sensors, details)


def _rows(recordings: QuerySet[Recording]) -> Iterator[tuple[_RecordingRow, str]]:
    """Read the recordings, each with its stored fingerprint."""
    covers: Any = Q(status=Recording.Status.COUNTED, dated=True)
    texts = (Cast(name, TextField()) for name in ("options", "channel_names"))
    for row in recordings.values_list(
        "pk", "start", "end", covers, "passages", *texts, "logger", "clock_offset", "fingerprint"
    ):
        yield _RecordingRow._make(row[:-1]), row[-1]


def _earlier_overlaps(rows: Iterable[Any]) -> dict[int, list[_RecordingRow]]:
    """Find, for each recording, the earlier recordings that overlap it in time."""
    met = defaultdict(list)
    running: list[Any] = []
    for row in sorted((each for each in rows if each.covers), key=attrgetter("start")):
        running = [other for other in running if other.end - row.start > _TOUCHING]
        if row.end - row.start > _TOUCHING:
            for other in running:
                older, newer = (other, row) if other.pk < row.pk else (row, other)
                met[newer.pk].append(older)
        running.append(row)
    return met
