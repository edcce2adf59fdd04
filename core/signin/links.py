"""Users whose accounts are linked to the single sign-on provider."""

from datetime import timedelta
from typing import Any

from allauth.socialaccount.models import SocialAccount
from django.conf import settings
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext as _

from core.models import User


def provider_name() -> str:
    """Return the provider's name for the pages, or an empty text if there is no provider."""
    config = settings.SPANLIFE_OIDC
    return (config.name or _("single sign-on")) if config else ""


def linked_users() -> QuerySet[User]:
    """Query the users who are linked to the provider.

    Links count only while a provider is set up; without one, passwords work again.
    """
    if settings.SPANLIFE_OIDC is None:
        return User.objects.none()
    return User.objects.filter(pk__in=SocialAccount.objects.values("user"))


def is_linked(user: Any) -> bool:
    return linked_users().filter(pk=user.pk).exists()


def limit_session(request: HttpRequest, user: User) -> None:
    """Shorten a linked user's session, because their groups are read only at a sign-in."""
    if (config := settings.SPANLIFE_OIDC) and is_linked(user):
        request.session.set_expiry(timedelta(hours=config.session_hours))


def unlink(user: User) -> None:
    SocialAccount.objects.filter(user=user).delete()


def suspend(users: QuerySet[User]) -> None:
    """Stop these users' sessions, tokens, calendar feeds and e-mail until they next sign in."""
    users.filter(is_active=True).update(is_active=False, suspended=True)
