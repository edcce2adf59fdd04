"""Raise one alert for each day on which a range or a peak is over the engineer's limit."""

from collections.abc import Container
from datetime import date, datetime, timedelta
from typing import Any

from django.db.models import Q, QuerySet

from core.notices import NoticeKind, Severity, gettext_noop
from core.numbers import significant
from fatigue.alerts.kinds import AlertKind
from fatigue.alerts.models import Alert, StressLimit
from fatigue.alerts.raising import reconcile
from fatigue.trends import events
from monitoring.models import Peak

_SAME_EVENT = timedelta(minutes=1)

# By the name that the figure has in both `Peak` and `StressLimit`.
_OVER = {
    "max_range": NoticeKind(
        "alert.range_over_limit",
        gettext_noop(
            "A range of %(value)s MPa at %(time)s UTC is over the limit of %(limit)s MPa."
        ),
        Severity.ERROR,
        value=significant,
        limit=significant,
    ),
    "peak": NoticeKind(
        "alert.peak_over_limit",
        gettext_noop("A peak of %(value)s MPa at %(time)s UTC is over the limit of %(limit)s MPa."),
        Severity.ERROR,
        value=significant,
        limit=significant,
    ),
}


def check(bridge_id: int | None = None) -> bool:
    """Check the limits of one bridge, or of all. Tell whether there is a new alert."""
    limits = StressLimit.objects.select_related("detail__member", "sensor__logger")
    scope = Alert.objects.filter(kind=AlertKind.OVER_LIMIT)
    if bridge_id:
        limits = limits.filter(Q(detail__member__bridge=bridge_id) | Q(sensor__bridge=bridge_id))
        scope = scope.filter(bridge=bridge_id)
    # Only these are resolved, so that an alert which another worker has just raised is kept.
    open_ids = dict(scope.filter(resolved=None).values_list("key", "pk"))
    wanted = [alert for limit in limits for alert in _alerts(limit, scope, open_ids)]
    if wanted or open_ids:
        known = scope.filter(pk__lte=max(open_ids.values(), default=0))
        # An event that has happened cannot clear. It was excluded, or its limit was changed.
        reconcile(known, wanted, is_cleared=lambda _alert: False)
    return any(alert.key not in open_ids for alert in wanted)


def bridge_id_of(limit: StressLimit) -> int:
    return int(limit.sensor.bridge_id if limit.sensor else limit.parent.member.bridge_id)


def _alerts(limit: StressLimit, scope: QuerySet[Alert], open_keys: Container[str]) -> list[Alert]:
    """Of the days that were recorded before the limit was set, only the worst raises an alert."""
    over = [Q(**{f"{name}__gt": value}) for name, value in _thresholds(limit)]
    peaks = events.with_recording(events.peaks_of(limit.parent).filter(Q(*over, _connector=Q.OR)))
    worst_first = sorted(peaks, key=lambda peak: -_excess(limit, peak)[0])
    if not worst_first:
        return []
    acknowledged = scope.filter(bridge=bridge_id_of(limit), outcome=Alert.Outcome.ACKNOWLEDGED)
    seen = dict(acknowledged.order_by("pk").values_list("key", "facts"))
    by_day: dict[date, Alert] = {}
    for peak in worst_first:
        if peak.day not in by_day:
            is_new = peak.recording.uploaded >= limit.created or peak.day >= limit.created.date()
            alert = _alert(limit, peak)
            if is_new or peak is worst_first[0] or alert.key in open_keys:
                by_day[peak.day] = alert
    return [a for a in by_day.values() if a.key not in seen or _is_further(a.facts, seen[a.key])]


def _thresholds(limit: StressLimit) -> list[tuple[str, float]]:
    return [(name, value) for name in _OVER if (value := getattr(limit, name))]


def _excess(limit: StressLimit, peak: Peak) -> tuple[float, str]:
    """Give the higher ratio of a figure to its limit, with the name of that figure."""
    return max(((getattr(peak, name) or 0.0) / value, name) for name, value in _thresholds(limit))


def _alert(limit: StressLimit, peak: Peak) -> Alert:
    subject, figure = limit.parent, _excess(limit, peak)[1]
    value, threshold = getattr(peak, figure), getattr(limit, figure)
    message = _OVER[figure](value=value, limit=threshold, time=f"{peak.time:%Y-%m-%d %H:%M}")
    return Alert(
        bridge_id=bridge_id_of(limit),
        kind=AlertKind.OVER_LIMIT,
        key=f"{subject._meta.model_name}:{subject.pk}:{peak.day}",
        message=message.about(subject),
        path=f"{limit.get_absolute_url()}?day={peak.day}#events",
        facts={
            subject._meta.model_name: subject.pk,
            "figure": figure,
            "value": value,
            "limit": threshold,
            "time": peak.time.isoformat(),
        },
    )


def _is_further(event: dict[str, Any], seen: dict[str, Any]) -> bool:
    """Tell whether a day has had another and larger event than the one that was acknowledged.

    Joining a day's files can make the same event a little larger.
    """
    apart = abs(datetime.fromisoformat(event["time"]) - datetime.fromisoformat(seen["time"]))
    is_larger = event["figure"] != seen["figure"] or event["value"] > seen["value"]
    return apart > _SAME_EVENT and is_larger
