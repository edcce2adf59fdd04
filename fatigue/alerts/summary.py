"""Tell the lists of bridges which of them have an open alert on monitoring."""

from typing import Any

from django.db.models import Exists, OuterRef, QuerySet

from fatigue.alerts.kinds import MONITORING
from fatigue.alerts.models import Alert


def with_monitoring_alert(bridges: QuerySet[Any]) -> Any:
    """Add `has_monitoring_alert`: an overload, a changed damage rate, or data that is lacking."""
    alerts = Alert.objects.filter(bridge=OuterRef("pk"), kind__in=MONITORING, resolved=None)
    return bridges.annotate(has_monitoring_alert=Exists(alerts))
