"""Raise an alert where a detail's last week does much more or less damage than the months before.

The rate is Σ n·range³ for each recorded second. It needs no S-N curve, and has no cut-off at which
a small change of stress would look like a large change of traffic.
"""

from datetime import timedelta
from typing import Any

from django.db.models import Count, Q, Sum
from django.urls import reverse
from django.utils import timezone

from bridges.models import Detail
from core.notices import NoticeKind, gettext_noop
from core.numbers import significant
from fatigue.alerts.kinds import AlertKind
from fatigue.alerts.models import Alert
from fatigue.alerts.raising import reconcile
from monitoring.models import Gauge, Peak

_WEEK, _MONTHS = timedelta(days=7), timedelta(days=90)
# The fewest days with data, and the least recorded time in seconds.
_ENOUGH = {"week": (6, 86400), "months": (28, 4 * 86400)}
# The two factors differ, so that a rate near one of them does not raise the alert every day.
_RAISED_AT, _CLEARED_AT = 2.0, 1.5

_CHANGED = NoticeKind(
    "alert.damage_rate",
    gettext_noop("The damage rate of the last week is %(ratio)s times that of the months before."),
    ratio=significant,
)


def check() -> None:
    scope = Alert.objects.filter(kind=AlertKind.DAMAGE_RATE)
    known = {int(alert.key): alert for alert in scope.filter(resolved=None)}
    wanted, cleared = [], set()
    for sums in _sums():
        alert, rate, usual = known.get(sums["detail"]), _rate(sums, "week"), _rate(sums, "months")
        # A lasting change would become the usual rate, and clear its alert before anybody saw it.
        if alert and not alert.acknowledged:
            usual = alert.facts["usual_rate"]
        factor = _CLEARED_AT if alert else _RAISED_AT
        if rate is None or not usual:
            wanted += [alert] if alert else []
        elif 1 / factor < rate / usual < factor:
            cleared.add(str(sums["detail"]))
        else:
            wanted.append(_alert(sums["detail"], rate, usual))
    reconcile(scope, wanted, is_cleared=lambda each: each.key in cleared)


def _sums() -> list[dict[str, Any]]:
    today = timezone.now().date()
    peaks = Peak.objects.filter(
        detail__in=Gauge.objects.values("detail"),
        day__gte=today - _WEEK - _MONTHS,
        day__lt=today,
        dead=False,
        seconds__gt=0,
        recording__withdrawn=False,
        recording__dated=True,
        recording__passages=None,
    )
    totals: dict[str, Any] = {}
    for name, days in (("week", Q(day__gte=today - _WEEK)), ("months", Q(day__lt=today - _WEEK))):
        totals[f"{name}_days"] = Count("day", distinct=True, filter=days)
        totals[f"{name}_seconds"] = Sum("seconds", filter=days, default=0.0)
        totals[f"{name}_cubes"] = Sum("cubed_ranges", filter=days, default=0.0)
    return [dict(row) for row in peaks.values("detail").annotate(**totals)]


def _rate(sums: dict[str, Any], period: str) -> float | None:
    days, seconds = _ENOUGH[period]
    if sums[f"{period}_days"] < days or sums[f"{period}_seconds"] < seconds:
        return None
    return float(sums[f"{period}_cubes"] / sums[f"{period}_seconds"])


def _alert(detail_id: int, rate: float, usual: float) -> Alert:
    detail = Detail.objects.select_related("member").get(pk=detail_id)
    return Alert(
        bridge_id=detail.member.bridge_id,
        kind=AlertKind.DAMAGE_RATE,
        key=str(detail_id),
        message=_CHANGED(ratio=rate / usual).about(detail),
        path=reverse("detail-trends", args=[detail_id]),
        facts={"detail": detail_id, "ratio": rate / usual, "usual_rate": usual},
    )
