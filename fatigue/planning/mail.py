"""Send each subscriber one message with the events that they have not been told of."""

import logging
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.core.mail import get_connection, send_mail
from django.db import transaction
from django.db.models import Exists, F, OuterRef, Q, Subquery
from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.translation import ngettext

from bridges.models import Bridge
from fatigue.common.class_changes import RECENT, kind_of_change
from fatigue.planning import attention, plan
from fatigue.planning.models import Notice, Subscription

_log = logging.getLogger(__name__)
_LISTED = 100
_TIMEOUT_SECONDS = 30
# A date that is being worked out again is held back, but not for ever.
_HELD_BACK = timedelta(days=2)
# By then the worker that was sending has died. A message twice is better than none.
_GIVEN_UP = timedelta(minutes=15)


def send_alerts() -> None:
    _forget_notices()
    wanted = Subscription.objects.filter(Q(class_change=True) | Q(overdue=True))
    for subscription in wanted.filter(user__is_active=True).select_related("user"):
        changed, overdue, notices = _claim(subscription)
        if not notices:
            continue
        own = Subscription.objects.filter(pk=subscription.pk)
        claimed = Notice.objects.filter(pk__in=[notice.pk for notice in notices])
        try:
            _send(subscription, changed, overdue)
        except Exception:
            _log.exception("The alerts for user %s could not be sent", subscription.user_id)
            claimed.delete()
            own.update(failing=True)
        else:
            claimed.update(sending_since=None)
            own.update(failing=False, last_sent=timezone.now())


def _forget_notices() -> None:
    """Delete the records of alerts that were never sent or no longer apply.

    An alert no longer applies when its change is old, or its bridge is no longer overdue.
    """
    now = timezone.now()
    no_longer_overdue = Q(
        class_since=None,
        bridge__next_inspection__due__gte=now.date(),
        bridge__next_inspection__revision=F("bridge__revision"),
    )
    Notice.objects.filter(
        Q(sending_since__lt=now - _GIVEN_UP)
        | Q(class_since__lt=now - RECENT, bridge__assessment__class_since__lt=now - RECENT)
        | no_longer_overdue
    ).delete()


@transaction.atomic
def _claim(subscription: Subscription) -> tuple[list[Bridge], list[Bridge], list[Notice]]:
    """Record events before they are sent, so that two workers do not both send them."""
    if not Subscription.objects.select_for_update().filter(pk=subscription.pk).exists():
        return [], [], []
    bridges = plan.of_user(subscription.user).filter(
        Q(next_inspection__revision=F("revision"))
        | Q(assessment__as_of__lt=timezone.now() - _HELD_BACK)
        | Q(assessment__changed__lt=timezone.now() - _HELD_BACK, next_inspection__revision=None)
    )
    if lines := list(subscription.lines.all()):
        bridges = bridges.filter(line__in=lines)
    told = subscription.notices.filter(bridge=OuterRef("pk"))
    of_classes = told.exclude(class_since=None).order_by("-class_since")
    changes = bridges.filter(
        Q(*map(attention.condition, attention.CHANGES), _connector=Q.OR),
        ~Exists(told.filter(class_since=OuterRef("assessment__class_since"))),
    ).annotate(last_told=Subquery(of_classes.values("inspection_class")[:1]))
    late = bridges.filter(attention.condition("overdue"), ~Exists(told.filter(class_since=None)))
    worst_first = changes.order_by("-assessment__severity", "code")
    changed: list[Bridge] = list(filter(_is_news, worst_first)) if subscription.class_change else []
    overdue = list(late) if subscription.overdue else []
    events = [(b, b.assessment.class_since) for b in changed] + [(b, None) for b in overdue]
    notices = [
        Notice(
            subscription=subscription,
            bridge=b,
            class_since=at,
            inspection_class=b.assessment.inspection_class,
            sending_since=timezone.now(),
        )
        for b, at in events
    ]
    return changed, overdue, Notice.objects.bulk_create(notices)


def _is_news(bridge: Any) -> bool:
    """Tell whether to report a class.

    A change to a milder class is reported only if it is still worse than the class last reported.
    """
    found, before = bridge.assessment.inspection_class, bridge.assessment.previous_class
    if not bridge.last_told:
        return True
    return bool(kind_of_change(before, found) or kind_of_change(bridge.last_told, found))


def _send(subscription: Subscription, changed: list[Bridge], overdue: list[Bridge]) -> None:
    count = len({*changed, *overdue})
    subject = ngettext(
        "Spanlife: %d bridge needs attention", "Spanlife: %d bridges need attention", count
    )
    context = {
        "site": settings.SPANLIFE_URL,
        "changed": [(b, attention.describe_change(b.assessment)) for b in changed[:_LISTED]],
        "overdue": overdue[:_LISTED],
        "more": max(len(changed) - _LISTED, 0) + max(len(overdue) - _LISTED, 0),
    }
    send_mail(
        subject % count,
        render_to_string("planning/alerts.txt", context).strip(),
        None,
        [subscription.address],
        connection=get_connection(timeout=_TIMEOUT_SECONDS),
    )
