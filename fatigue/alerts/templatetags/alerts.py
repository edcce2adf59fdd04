"""The banners of alerts on the pages of the network, of a line and of a bridge."""

from typing import Any

from django import template
from django.db.models import Count

from bridges.models import Bridge, Line
from core.scoping import visible
from fatigue.alerts.filters import UNACKNOWLEDGED
from fatigue.alerts.kinds import AlertKind
from fatigue.alerts.models import Alert

register = template.Library()

# These pages already state the class, the cracks and the due date, without any delay.
_STATED = (AlertKind.CLASS_CHANGE, AlertKind.CRACK, AlertKind.OVERDUE)
_LISTED = 5


@register.inclusion_tag("alerts/banner.html")
def alert_banner(user: Any, line: Line | None = None) -> dict[str, Any]:
    alerts = visible(Alert, user).filter(UNACKNOWLEDGED).exclude(kind__in=_STATED)
    if line:
        alerts = alerts.filter(bridge__line=line)
    counts = dict(alerts.order_by().values_list("kind").annotate(Count("pk")))
    return {"counts": [(kind, counts[kind]) for kind in AlertKind if kind in counts], "line": line}


@register.inclusion_tag("alerts/of_bridge.html")
def bridge_alerts(bridge: Bridge) -> dict[str, Any]:
    alerts = Alert.objects.filter(bridge=bridge, resolved=None).exclude(kind__in=_STATED)
    listed = list(alerts[: _LISTED + 1])
    return {"bridge": bridge, "alerts": listed[:_LISTED], "has_more": len(listed) > _LISTED}
