"""Send what has changed to the users who want it, at the start of each month."""

import logging
from typing import Any

from django.conf import settings
from django.core.mail import get_connection, send_mail
from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.translation import gettext as _

from bridges.models import Line
from fatigue.changes import summary
from fatigue.changes.models import MonthlySummary

_log = logging.getLogger(__name__)
_LISTED = 25
_TIMEOUT_SECONDS = 30


def subscribe(user: Any, address: str, line: Line | None = None) -> MonthlySummary:
    """Start or change a user's summary. The first one covers all of this month."""
    chosen = {"address": address, "line": line}
    first = {**chosen, "since": timezone.now().date().replace(day=1)}
    return MonthlySummary.objects.update_or_create(
        user=user, defaults=chosen, create_defaults=first
    )[0]


def send_summaries() -> None:
    today = timezone.now().date()
    due = MonthlySummary.objects.filter(since__lt=today.replace(day=1), user__is_active=True)
    for wish in due.select_related("user", "line"):
        own = MonthlySummary.objects.filter(pk=wish.pk)
        # Only the worker that moves the date sends the message.
        if not own.filter(since=wish.since).update(since=today):
            continue
        try:
            _send(wish)
        except Exception:
            _log.exception("The monthly summary for user %s could not be sent", wish.user_id)
            own.update(since=wish.since)


def _send(wish: MonthlySummary) -> None:
    found = summary.summarise(wish.user, wish.since, wish.line, _LISTED)
    text = render_to_string("changes/summary.txt", {"site": settings.SPANLIFE_URL, "found": found})
    subject = _("Spanlife: what changed since %s") % wish.since
    connection = get_connection(timeout=_TIMEOUT_SECONDS)
    send_mail(subject, text.strip(), None, [wish.address], connection=connection)
