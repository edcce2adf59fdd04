"""Send each subscriber one message with the alerts that they have not been told of."""

import logging
from dataclasses import dataclass, field
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.core.mail import get_connection, send_mail
from django.db import transaction
from django.db.models import Exists, F, OuterRef, Q, QuerySet, Subquery
from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.translation import ngettext

from core.scoping import visible
from fatigue.alerts.kinds import MONITORING, SUBSCRIBED_BY, AlertKind
from fatigue.alerts.models import Alert
from fatigue.assessment.class_changes import RECENT, kind_of_change
from fatigue.planning import alerting, attention
from fatigue.planning.models import Notice, Subscription

_log = logging.getLogger(__name__)
_LISTED = 100
_TIMEOUT_SECONDS = 30
# By then the worker that was sending has died. A message twice is better than none.
_GIVEN_UP = timedelta(minutes=15)
_OF_THE_PLAN = (AlertKind.CLASS_CHANGE, AlertKind.OVERDUE)


@dataclass
class _News:
    """The alerts of one message, by its sections."""

    changed: list[Alert] = field(default_factory=list)
    overdue: list[Alert] = field(default_factory=list)
    others: list[Alert] = field(default_factory=list)
    resolved: list[Alert] = field(default_factory=list)

    @property
    def raised(self) -> list[Alert]:
        return [*self.changed, *self.overdue, *self.others]


def send_alerts() -> None:
    Notice.objects.filter(sending_since__lt=timezone.now() - _GIVEN_UP).delete()
    _link_earlier_notices()
    for subscription in Subscription.objects.filter(user__is_active=True).select_related("user"):
        news, notices = _claim(subscription)
        if not notices:
            continue
        own = Subscription.objects.filter(pk=subscription.pk)
        claimed = Notice.objects.filter(pk__in=[notice.pk for notice in notices])
        try:
            _send(subscription, news)
        except Exception:
            _log.exception("The alerts for user %s could not be sent", subscription.user_id)
            claimed.delete()
            own.update(failing=True)
        else:
            claimed.update(sending_since=None)
            own.update(failing=False, last_sent=timezone.now())
    _forget_notices()


def _link_earlier_notices() -> None:
    """Give the records from release 1.0.0 their alerts, so that nothing is mailed again."""
    unlinked = Notice.objects.filter(alert=None)
    alerts = Alert.objects.filter(bridge=OuterRef("bridge"), resolved=None).values("pk")
    for kind, records in (
        (AlertKind.OVERDUE, Q(class_since=None)),
        (AlertKind.CLASS_CHANGE, Q(class_since=F("bridge__assessment__class_since"))),
    ):
        unlinked.filter(records).update(alert=Subquery(alerts.filter(kind=kind)[:1]))


def _forget_notices() -> None:
    """Delete the records that can no longer keep an alert from being mailed twice."""
    now = timezone.now()
    no_longer_overdue = Q(
        alert=None,
        class_since=None,
        bridge__next_inspection__due__gte=now.date(),
        bridge__next_inspection__revision=F("bridge__revision"),
    )
    old_class = Q(class_since__lt=now - RECENT, bridge__assessment__class_since__lt=now - RECENT)
    Notice.objects.filter(
        (old_class & (Q(alert=None) | Q(alert__resolved__isnull=False)))
        | Q(class_since=None, alert__resolved__lt=now - RECENT)
        | no_longer_overdue
    ).delete()


@transaction.atomic
def _claim(subscription: Subscription) -> tuple[_News, list[Notice]]:
    """Record alerts before they are sent, so that two workers do not both send them."""
    if not Subscription.objects.select_for_update().filter(pk=subscription.pk).exists():
        return _News(), []
    news = _news(subscription)
    common = {"subscription": subscription, "sending_since": timezone.now()}
    notices = [Notice(alert=a, bridge=a.bridge, **common, **_class_told(a)) for a in news.raised]
    notices += [Notice(alert=a, bridge=a.bridge, resolved=True, **common) for a in news.resolved]
    return news, Notice.objects.bulk_create(notices)


def _class_told(alert: Alert) -> dict[str, Any]:
    if alert.kind != AlertKind.CLASS_CHANGE:
        return {}
    assessment = alert.bridge.assessment
    return {"class_since": assessment.class_since, "inspection_class": assessment.inspection_class}


def _news(subscription: Subscription) -> _News:
    alerts = _subscribed(subscription)
    told = subscription.notices.filter(alert=OuterRef("pk"))
    untold = alerts.filter(~Exists(told), resolved=None)
    of_plan = untold.filter(bridge__in=alerting.settled())
    of_classes = subscription.notices.filter(bridge=OuterRef("bridge")).exclude(class_since=None)
    changes = of_plan.filter(kind=AlertKind.CLASS_CHANGE).annotate(
        last_told=Subquery(of_classes.order_by("-class_since").values("inspection_class")[:1])
    )
    worst_first = changes.order_by("-bridge__assessment__severity", "bridge__code")
    earliest_first = of_plan.filter(kind=AlertKind.OVERDUE).order_by(
        "bridge__next_inspection__due", "bridge__line__name", "bridge__km", "bridge__code"
    )
    ended = alerts.filter(
        Exists(told.filter(resolved=False)),
        ~Exists(told.filter(resolved=True)),
        Q() if subscription.resolved else Q(kind__in=MONITORING),
        outcome__in=(Alert.Outcome.CLEARED, Alert.Outcome.ACKNOWLEDGED),
        resolved__gt=timezone.now() - RECENT,
    )
    # The gravest kinds come first, because a long list is cut short.
    others = sorted(
        untold.exclude(kind__in=_OF_THE_PLAN), key=lambda a: AlertKind.values.index(a.kind)
    )
    return _News(list(filter(_is_news, worst_first)), list(earliest_first), others, list(ended))


def _subscribed(subscription: Subscription) -> QuerySet[Alert]:
    kinds = [kind for kind, name in SUBSCRIBED_BY.items() if getattr(subscription, name)]
    alerts = visible(Alert, subscription.user).filter(kind__in=kinds)
    if lines := list(subscription.lines.all()):
        alerts = alerts.filter(bridge__line__in=lines)
    related = alerts.select_related("bridge__line", "bridge__assessment", "bridge__next_inspection")
    return related.defer("bridge__assessment__inputs", "bridge__next_inspection__reached")


def _is_news(alert: Any) -> bool:
    """Tell whether to report a class.

    A change to a milder class is reported only if it is still worse than the class last reported.
    """
    assessment = alert.bridge.assessment
    found, before = assessment.inspection_class, assessment.previous_class
    if alert.key != assessment.class_since.isoformat():  # the class has changed again
        return False
    if not alert.last_told:
        return True
    return bool(kind_of_change(before, found) or kind_of_change(alert.last_told, found))


def _send(subscription: Subscription, news: _News) -> None:
    changed = [alert.bridge for alert in news.changed[:_LISTED]]
    context = {
        "site": settings.SPANLIFE_URL,
        "changed": [(bridge, attention.describe_change(bridge.assessment)) for bridge in changed],
        "overdue": [alert.bridge for alert in news.overdue[:_LISTED]],
        "others": news.others[:_LISTED],
        "resolved": news.resolved[:_LISTED],
        "more": _unlisted(news.changed, news.overdue),
        "more_alerts": _unlisted(news.others, news.resolved),
    }
    send_mail(
        _subject(news),
        render_to_string("planning/alerts.txt", context).strip(),
        None,
        [subscription.address],
        connection=get_connection(timeout=_TIMEOUT_SECONDS),
    )


def _unlisted(*sections: list[Alert]) -> int:
    return sum(len(alerts[_LISTED:]) for alerts in sections)


def _subject(news: _News) -> str:
    if count := len({alert.bridge_id for alert in news.raised}):
        subject = ngettext(
            "Spanlife: %d bridge needs attention", "Spanlife: %d bridges need attention", count
        )
    else:
        count = len(news.resolved)
        subject = ngettext(
            "Spanlife: %d alert is resolved", "Spanlife: %d alerts are resolved", count
        )
    return subject % count
