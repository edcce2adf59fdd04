"""The state of every sensor, from the latest of its peaks."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from django.db import models
from django.db.models import OuterRef, Q, QuerySet, Subquery
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from monitoring.models import Logger, Peak, Sensor

# A file of a few seconds cannot show that a gauge is dead, but a run of them can.
_LONGEST_STILLNESS = timedelta(minutes=10)


class SensorState(models.TextChoices):
    """Worst first."""

    DEAD = "dead", _("Dead")
    MISSING = "missing", _("Missing")
    SILENT = "silent", _("Silent")
    WAITING = "waiting", _("Waiting")
    UP = "up", _("Up")


@dataclass(frozen=True)
class SensorStatus:
    """`peak` is of the latest recording that arrived with the sensor's channel."""

    sensor: Sensor
    state: SensorState
    peak: Peak | None

    @property
    def last_seen(self) -> datetime | None:
        return self.peak.recording.uploaded if self.peak else None

    @property
    def rank(self) -> int:
        return list(SensorState).index(self.state)


def of_loggers(loggers: Iterable[Logger]) -> dict[int, list[SensorStatus]]:
    """For each logger's id, its sensors of strain or stress, worst first. It takes two queries."""
    by_id = {logger.pk: logger for logger in loggers}
    sensors = list(_with_latest_peak(Sensor.objects.filter(logger__in=by_id)))
    rows = Peak.objects.select_related("recording").only(
        "day", "time", "dead", "peak", "max_range", "recording__uploaded"
    )
    peaks = rows.in_bulk([each.latest_peak for each in sensors if each.latest_peak])
    found: dict[int, list[SensorStatus]] = {pk: [] for pk in by_id}
    for sensor in sensors:
        if sensor.measures_stress:
            sensor.logger, peak = by_id[sensor.logger_id], peaks.get(sensor.latest_peak)
            if peak and not peak.max_range:
                peak.dead |= (
                    peak.time - (sensor.last_moved or sensor.first_read) > _LONGEST_STILLNESS
                )
            found[sensor.logger_id].append(SensorStatus(sensor, _state(sensor, peak), peak))
    return {pk: sorted(own, key=lambda status: status.rank) for pk, own in found.items()}


def _with_latest_peak(sensors: QuerySet[Sensor]) -> QuerySet[Any]:
    own = Peak.objects.filter(sensor=OuterRef("pk"), recording__withdrawn=False)
    # A histogram may come less often than the logger's other files, and cannot show a dead gauge.
    own = own.filter(Q(peak__isnull=False) | Q(max_range__isnull=True))
    # A clock that once ran ahead must not leave its file as the latest for good.
    latest = own.filter(day__lte=timezone.now().date() + timedelta(days=1)).order_by(
        "-day", "-time"
    )
    return sensors.annotate(
        latest_peak=Subquery(latest.values("pk")[:1]),
        last_moved=Subquery(latest.filter(max_range__gt=0).values("time")[:1]),
        first_read=Subquery(own.order_by("day", "time").values("time")[:1]),
    )


def _state(sensor: Any, peak: Peak | None) -> SensorState:
    logger = sensor.logger
    if peak is None or logger.paused:
        return SensorState.WAITING
    allowed = logger.late_after and logger.last_data and logger.late_after - logger.last_data
    is_behind = allowed and peak.recording.uploaded < logger.last_data - allowed
    if is_behind or (logger.renaming and sensor.channel in logger.renaming.sensors):
        return SensorState.MISSING
    if peak.dead:
        return SensorState.DEAD
    return SensorState.SILENT if logger.is_late else SensorState.UP


def worst_first(loggers: Iterable[Logger]) -> list[tuple[Logger, list[SensorStatus]]]:
    """Failing and late loggers, then those with a bad sensor, then waiting ones, then the rest."""
    listed = list(loggers)
    sensors = of_loggers(listed)

    def rank(logger: Logger) -> tuple[int, int]:
        state = list(Logger.State).index(logger.state)
        faults = sum(s.state in (SensorState.DEAD, SensorState.MISSING) for s in sensors[logger.pk])
        if logger.state in (Logger.State.FAILING, Logger.State.LATE):
            return state, -faults
        return (2, -faults) if faults else (state + 1 + 2 * logger.paused, 0)

    return [(logger, sensors[logger.pk]) for logger in sorted(listed, key=rank)]
