"""The page of trends of a detail or a sensor."""

from contextlib import suppress
from datetime import date
from typing import Any

from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_safe

from bridges.models import Detail
from core.scoping import get_visible
from fatigue.trends import charts, daily_damage, events
from fatigue.trends.events import DaySpan, Subject
from monitoring.models import Sensor

_SPANS = {"30": _("Last 30 days"), "90": _("Last 90 days"), "365": _("Last year"), "all": _("All")}


@require_safe
def of_detail(request: Any, pk: int) -> HttpResponse:
    detail = get_visible(Detail, request.user, pk=pk)
    own = {"detail": detail, "base": "bridges/detail_base.html", "limit_route": "detail-limit"}
    return render(request, "trends/trends.html", own | _context(detail, request.GET))


@require_safe
def of_sensor(request: Any, pk: int) -> HttpResponse:
    sensor = get_visible(Sensor, request.user, pk=pk)
    own = {"sensor": sensor, "base": "bridges/bridge_base.html", "limit_route": "sensor-limit"}
    tab = {"bridge": sensor.bridge, "tab": "bridge-monitoring"}
    return render(request, "trends/trends.html", own | tab | _context(sensor, request.GET))


def _context(subject: Subject, query: Any) -> dict[str, Any]:
    chosen = query["days"] if query.get("days") in _SPANS else "90"
    span = (
        DaySpan(date.min, date.max) if chosen == "all" else events.last_days(subject, int(chosen))
    )
    day = None
    with suppress(ValueError):
        day = date.fromisoformat(query.get("day", ""))
    by = "peak" if query.get("by") == "peak" else "max_range"
    days, limit = events.daily_peaks(subject, span), getattr(subject, "stress_limit", None)
    trends = [daily_damage.trend(detail, span) for detail in daily_damage.details_of(subject)]
    return {
        "subject": subject,
        "spans": _SPANS,
        "chosen": chosen,
        "days": days,
        "last_day": days[-1]["day"] if days else None,
        "limit": limit,
        "peak_chart": charts.peaks(days, limit) if days else None,
        "damage": [(trend, charts.damage(trend)) for trend in trends if trend.days],
        "day": day,
        "by": by,
        "events": events.largest(subject, DaySpan(day, day) if day else span, by),
    }
