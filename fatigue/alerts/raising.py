"""Raise and resolve alerts. Doing either twice changes nothing."""

from collections.abc import Callable, Iterable
from itertools import islice
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from core.notices import Notice
from fatigue.alerts.kinds import AlertKind
from fatigue.alerts.models import Alert

_BATCH = 500


def raise_alert(
    bridge_id: int, kind: AlertKind, key: object, message: Notice, path: str = "", **facts: Any
) -> Alert:
    """Raise an alert, or renew the message of the same alert if it is open.

    `key` tells the bridge's alerts of one kind apart, as the id of a logger does. `path` is the
    page that the alert opens. `facts` are plain values for the API and the webhooks.
    """
    alert, _is_new = Alert.objects.update_or_create(
        bridge_id=bridge_id,
        kind=kind,
        key=str(key),
        resolved=None,
        defaults={"message": message, "path": path, "facts": facts},
    )
    return alert


def resolve_alert(
    bridge_id: int, kind: AlertKind, key: object, outcome: Alert.Outcome = Alert.Outcome.CLEARED
) -> None:
    """Resolve the alert, if it is open."""
    resolve(Alert.objects.filter(bridge=bridge_id, kind=kind, key=str(key)), outcome)


def resolve(alerts: QuerySet[Alert], outcome: Alert.Outcome = Alert.Outcome.CLEARED) -> None:
    alerts.filter(resolved=None).update(resolved=timezone.now(), outcome=outcome)


@transaction.atomic
def reconcile(
    scope: QuerySet[Alert],
    wanted: Iterable[Alert],
    is_cleared: Callable[[Alert], bool] = lambda _alert: True,
) -> None:
    """Make the unsaved alerts `wanted` the only open ones in `scope`.

    The others are resolved: as cleared if `is_cleared` says so, and otherwise as lapsed.
    """
    left = {(a.bridge_id, a.kind, a.key): a for a in scope.filter(resolved=None)}
    new = []
    for alert in wanted:
        known = left.pop((alert.bridge_id, alert.kind, alert.key), None)
        if known is None:
            new.append(alert)
        elif (known.message, known.path, known.facts) != (alert.message, alert.path, alert.facts):
            own = Alert.objects.filter(pk=known.pk)
            own.update(message=alert.message, path=alert.path, facts=alert.facts)
    # Another worker may have raised the same alert meanwhile.
    Alert.objects.bulk_create(new, _BATCH, ignore_conflicts=True)
    for outcome, cleared in ((Alert.Outcome.CLEARED, True), (Alert.Outcome.LAPSED, False)):
        ids = (a.pk for a in left.values() if is_cleared(a) == cleared)
        while batch := list(islice(ids, _BATCH)):
            resolve(Alert.objects.filter(pk__in=batch), outcome)


@transaction.atomic
def acknowledge(alerts: QuerySet[Alert], user: Any) -> int:
    """Note that an engineer has seen the open alerts, and return their number.

    An event over a limit cannot clear by itself, so this also resolves it.
    """
    unseen = alerts.filter(resolved=None, acknowledged=None)
    now = timezone.now()
    seen = {"acknowledged": now, "acknowledged_by": user.get_username()}
    events = unseen.filter(kind=AlertKind.OVER_LIMIT)
    ended = events.update(**seen, resolved=now, outcome=Alert.Outcome.ACKNOWLEDGED)
    return ended + unseen.update(**seen)
