"""Find who has or needs an authenticator app, and reset a lost one."""

from typing import Any

from allauth.mfa.models import Authenticator
from django.conf import settings
from django.contrib.auth import SESSION_KEY
from django.contrib.sessions.models import Session
from django.db import transaction
from django.db.models import QuerySet

from core.models import User
from core.signin import links


def protected_users() -> QuerySet[User]:
    apps = Authenticator.objects.filter(type=Authenticator.Type.TOTP)
    return User.objects.filter(pk__in=apps.values("user"))


def is_on(user: Any) -> bool:
    return protected_users().filter(pk=user.pk).exists()


def is_required(user: Any) -> bool:
    rule = settings.SPANLIFE_TOTP
    return rule == "required" or (rule == "passwords" and not links.is_linked(user))


def recovery_codes_left(user: Any) -> int:
    codes = Authenticator.objects.filter(user=user, type=Authenticator.Type.RECOVERY_CODES).first()
    return len(codes.wrap().get_unused_codes()) if codes else 0


@transaction.atomic
def reset(user: User) -> None:
    """Remove the app and the recovery codes. The lost device may also hold a session."""
    Authenticator.objects.filter(user=user).delete()
    end_sessions(user)


def end_sessions(user: Any, keep: str | None = None) -> None:
    """Sign the user out everywhere, except in the session with the key `keep`."""
    for session in list(Session.objects.all()):
        if session.pk != keep and session.get_decoded().get(SESSION_KEY) == str(user.pk):
            session.delete()
