"""Read the daily peaks and the largest events of a detail or a sensor."""

from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any
from urllib.parse import urlencode

from django.db.models import Count, Max, Q, QuerySet
from django.urls import reverse
from django.utils import timezone

from bridges.models import Detail
from monitoring.models import Peak, Sensor

Subject = Detail | Sensor
_LISTED = 20


@dataclass(frozen=True)
class DaySpan:
    """UTC days, both included."""

    first: date
    last: date


def peaks_of(subject: Subject) -> QuerySet[Peak]:
    return subject.peaks.filter(recording__withdrawn=False)


def with_recording(peaks: QuerySet[Peak]) -> QuerySet[Peak]:
    """Fetch the few small fields of each peak's recording that are used."""
    of_recording = (f"recording__{name}" for name in ("name", "uploaded", "dated", "dropped"))
    return peaks.select_related("recording").only(
        "sensor", "detail", "day", "time", "peak", "max_range", *of_recording
    )


def last_days(subject: Subject, count: int) -> DaySpan:
    """Give the days up to the last that has a recording, so that an old campaign shows too."""
    today = timezone.now().date()
    # A clock that once ran ahead must not hide the present.
    dated = peaks_of(subject).filter(recording__dated=True, day__lte=today + timedelta(days=1))
    last = dated.order_by("-day").values_list("day", flat=True).first() or today
    return DaySpan(last - timedelta(days=min(count, last.toordinal()) - 1), last)


def daily_peaks(subject: Subject, span: DaySpan) -> list[dict[str, Any]]:
    """Give each recorded day's `peak` and `max_range` in MPa, and whether a gauge was `dead`."""
    dated = peaks_of(subject).filter(recording__dated=True, day__range=(span.first, span.last))
    days = dated.values_list("day").order_by("day")
    rows = days.annotate(Max("peak"), Max("max_range"), faults=Count("pk", filter=Q(dead=True)))
    return [
        {"day": day, "peak": peak, "max_range": max_range, "dead": faults > 0}
        for day, peak, max_range, faults in rows
    ]


def largest(subject: Subject, span: DaySpan, by: str = "max_range") -> list[dict[str, Any]]:
    """List the largest events by `max_range` or `peak`, at most one for each recording and day.

    A recording without a date belongs to every span.
    """
    within = Q(day__range=(span.first, span.last)) | Q(recording__dated=False)
    peaks = with_recording(peaks_of(subject).filter(within).exclude(peak=None))
    sensor = subject.pk if isinstance(subject, Sensor) else _main_sensor(subject)
    return [
        {
            "time": peak.time,
            "dated": peak.recording.dated,
            "peak": peak.peak,
            "max_range": peak.max_range,
            "recording": peak.recording_id,
            "recording_name": peak.recording.name,
            "sensor": sensor,
            "signal_page": _signal_path(sensor, peak),
        }
        for peak in peaks.order_by(f"-{by}", "time")[:_LISTED]
    ]


def _main_sensor(detail: Detail) -> int | None:
    gauge = max(detail.gauges.all(), key=lambda each: abs(each.factor), default=None)
    return gauge.sensor_id if gauge else None


def _signal_path(sensor: int | None, peak: Peak) -> str | None:
    if sensor is None or peak.recording.dropped:
        return None
    query = {"at": peak.time.isoformat()}
    if not peak.recording.dated:
        query["recording"] = str(peak.recording_id)
    return f"{reverse('sensor-signal', args=[sensor])}?{urlencode(query)}"
