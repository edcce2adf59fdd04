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
    """What the pages call the provider, or an empty text where there is none."""
    config = settings.SPANLIFE_OIDC
    return (config.name or _("single sign-on")) if config else ""


def linked_users() -> QuerySet[User]:
    """Links count only while a provider is set up. Without one, passwords work again."""
    if settings.SPANLIFE_OIDC is None:
        return User.objects.none()
    return User.objects.filter(pk__in=SocialAccount.objects.values("user"))


def is_linked(user: Any) -> bool:
    return linked_users().filter(pk=user.pk).exists()


def limit_session(request: HttpRequest, user: User) -> None:
    """Groups are read only at a sign-in, so a linked user's next one must not be far away."""
    if (config := settings.SPANLIFE_OIDC) and is_linked(user):
        request.session.set_expiry(timedelta(hours=config.session_hours))


def unlink(user: User) -> None:
    SocialAccount.objects.filter(user=user).delete()


def suspend(users: QuerySet[User]) -> None:
    """Stop these users' sessions, tokens, calendar feeds and e-mail until they next sign in."""
    users.filter(is_active=True).update(is_active=False, suspended=True)
