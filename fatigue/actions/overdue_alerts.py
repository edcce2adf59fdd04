"""Raise an alert for each overdue action that has none of another kind."""

from django.utils import timezone
from django.utils.translation import gettext_noop

from core.notices import NoticeKind
from fatigue.actions.models import Action, ActionKind, overdue_on
from fatigue.alerts import raising
from fatigue.alerts.kinds import AlertKind
from fatigue.alerts.models import Alert

_ALERTED_OTHERWISE = (ActionKind.INSPECT, ActionKind.MEASURE_CRACK, ActionKind.MEND_LOGGER)
_OVERDUE = NoticeKind(
    "action.overdue",
    gettext_noop("The action “%(action)s” was due on %(due)s."),
    action=lambda name: dict(ActionKind.choices).get(name, name),
)


def update_alerts() -> None:
    overdue = Action.objects.filter(overdue_on(timezone.now().date()))
    wanted = (
        Alert(
            bridge_id=action.bridge_id,
            kind=AlertKind.ACTION_OVERDUE,
            key=str(action.pk),
            message=_OVERDUE(action=action.title or action.kind, due=action.due.isoformat()),
            path=action.get_absolute_url(),
            facts={"action": action.pk, "due": action.due.isoformat()},
        )
        for action in overdue.exclude(automatic=True, kind__in=_ALERTED_OTHERWISE)
    )
    raising.reconcile(Alert.objects.filter(kind=AlertKind.ACTION_OVERDUE), wanted)
