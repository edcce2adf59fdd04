"""The inspection plan: every bridge's next date, in a constant number of queries."""

from collections.abc import Iterator
from datetime import date, timedelta
from typing import Any

from django.db.models import Count, F, Q, QuerySet
from django.utils import timezone

from bridges.models import Bridge
from core.scoping import visible
from fatigue.alerts.summary import with_monitoring_alert
from fatigue.planning.rules import add_months

_MONTHS_SHOWN = 12
_FIELDS = ("due", "reason", "explanation", "last_inspected", "routine_months", "overdue", "stale")
COLUMNS = ("line", "code", "name", "km", "inspection_class", *_FIELDS, "life_used")


def of_user(user: Any) -> QuerySet[Bridge]:
    """Return the bridges that have a date, and so an assessment, earliest first."""
    return (
        with_monitoring_alert(visible(Bridge, user))
        .filter(next_inspection__isnull=False)
        .select_related("line", "assessment", "next_inspection")
        .defer("notes", "line__notes", "assessment__inputs", "next_inspection__reached")
        .order_by("next_inspection__due", "line__name", "km", "code")
    )


def next_inspection(bridge: Bridge) -> dict[str, Any] | None:
    """Describe the next inspection for the API and the reports.

    It is None until the bridge's first assessment.
    """
    row = getattr(bridge, "next_inspection", None)
    return row and {**{name: getattr(row, name) for name in _FIELDS}, "detail": row.detail_id}


def rows(bridges: QuerySet[Bridge]) -> Iterator[list[Any]]:
    """Give the plan as rows under the headings `COLUMNS`."""
    for bridge in bridges.iterator():
        own = [bridge.line and bridge.line.name, bridge.code, bridge.name, bridge.km]
        due = (getattr(bridge.next_inspection, name) for name in _FIELDS)
        yield [*own, bridge.assessment.inspection_class, *due, bridge.assessment.life_used]


def periods() -> list[tuple[date | None, date | None]]:
    """List the first and last days of the past, of each coming month, and of all later time."""
    today = timezone.now().date()
    starts = [today, *(add_months(today.replace(day=1), n + 1) for n in range(_MONTHS_SHOWN))]
    ends = [start - timedelta(days=1) for start in starts]
    return list(zip([None, *starts], [*ends, None], strict=True))


def by_line_and_month(bridges: QuerySet[Bridge], **totals: Count) -> list[dict[str, Any]]:
    """Count each line's `bridges` that are due in each of the `periods`, with its `totals`."""
    spans = periods()
    counts = {
        f"period_{i}": Count(
            "pk", filter=Q(next_inspection__due__range=(first or date.min, last or date.max))
        )
        for i, (first, last) in enumerate(spans)
    }
    lines: Any = bridges.order_by("line__name", "line").values("line", line_name=F("line__name"))
    found = list(lines.annotate(**counts, **totals))
    for row in found:
        row["periods"] = [
            {"due_from": first, "due_until": last, "count": row.pop(name)}
            for name, (first, last) in zip(counts, spans, strict=True)
        ]
    return found
