"""Tell the lists of bridges which of them have an open alert on monitoring."""

from typing import Any

from django.db.models import Exists, OuterRef, QuerySet

from fatigue.alerts.kinds import MONITORING
from fatigue.alerts.models import Alert


def with_monitoring_alert(bridges: QuerySet[Any]) -> Any:
    """Add `has_monitoring_alert`: an overload, a changed damage rate, or data that is lacking."""
    return bridges.annotate(has_monitoring_alert=Exists(_open_alerts(OuterRef("pk"))))


def has_monitoring_alert(bridge: Any) -> bool:
    """Tell the same of one bridge. It takes a query unless the bridge has the answer already."""
    if not hasattr(bridge, "has_monitoring_alert"):
        bridge.has_monitoring_alert = _open_alerts(bridge.pk).exists()
    return bridge.has_monitoring_alert


def _open_alerts(bridge: int | OuterRef) -> QuerySet[Alert]:
    return Alert.objects.filter(bridge=bridge, kind__in=MONITORING, resolved=None)
