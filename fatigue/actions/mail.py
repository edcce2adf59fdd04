"""Tell assignees who subscribe to e-mail alerts of their new and their overdue actions."""

import logging
from itertools import islice

from django.conf import settings
from django.core.mail import get_connection, send_mail
from django.db import transaction
from django.db.models import Q
from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.translation import ngettext

from fatigue.actions import listing
from fatigue.actions.models import Action
from fatigue.planning.models import Subscription

_log = logging.getLogger(__name__)
_LISTED, _BATCH = 100, 500
_TIMEOUT_SECONDS = 30
_ASSIGNED, _OVERDUE = "assigned", "overdue"


def tell_assignees() -> None:
    """Send each assignee one message. Each action is in it once when new, and once when overdue."""
    today = timezone.now().date()
    Action.objects.filter(closed=None, told=_OVERDUE, due__gte=today).update(told=_ASSIGNED)
    untold = Q(closed=None) & (Q(told="") | Q(told=_ASSIGNED, due__lt=today))
    waiting = Action.objects.filter(untold).values("assignee")
    for subscription in Subscription.objects.filter(user__in=waiting, user__is_active=True):
        with transaction.atomic():
            # The lock keeps two workers from sending the same message.
            if not Subscription.objects.select_for_update().filter(pk=subscription.pk).exists():
                continue
            actions = list(
                listing.of_user(subscription.user).filter(untold, assignee=subscription.user)
            )
            _mark([each for each in actions if each.overdue], _OVERDUE)
            _mark([each for each in actions if not each.overdue], _ASSIGNED)
        try:
            if actions:
                _send(subscription.address, actions)
        except Exception:
            _log.exception("The actions of user %s could not be sent", subscription.user_id)
            _mark(actions, "")


def _mark(actions: list[Action], told: str) -> None:
    left = iter(actions)
    while batch := [action.pk for action in islice(left, _BATCH)]:
        Action.objects.filter(pk__in=batch, assignee=actions[0].assignee_id).update(told=told)


def _send(address: str, actions: list[Action]) -> None:
    subject = ngettext("Spanlife: %d action for you", "Spanlife: %d actions for you", len(actions))
    context = {
        "site": settings.SPANLIFE_URL,
        "actions": actions[:_LISTED],
        "more": max(len(actions) - _LISTED, 0),
    }
    text = render_to_string("actions/assigned.txt", context).strip()
    connection = get_connection(timeout=_TIMEOUT_SECONDS)
    send_mail(subject % len(actions), text, None, [address], connection=connection)
