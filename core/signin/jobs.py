"""Suspend users of the single sign-on who have stopped signing in."""

from datetime import timedelta

from django.conf import settings
from django.utils import timezone

from core.signin import links


def periodic() -> None:
    """Suspend the users who have not signed in for too long.

    Someone who has left never signs in again, so their groups are never read again.
    """
    config = settings.SPANLIFE_OIDC
    if config and config.idle_days:
        since = timezone.now() - timedelta(days=config.idle_days)
        links.suspend(links.linked_users().filter(socialaccount__last_login__lt=since))
