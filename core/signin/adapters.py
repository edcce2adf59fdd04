"""Adapt django-allauth: complete a sign-in, and decide when users must confirm who they are."""

import time
from typing import Any

from allauth.account.adapter import DefaultAccountAdapter
from django.http import HttpRequest

from core.models import User
from core.signin import links

_PROVED_AT = "identity_proved_at"
_PROOF_LASTS_SECONDS = 300


def note_proof_of_identity(request: HttpRequest) -> None:
    request.session[_PROVED_AT] = time.time()


class AccountAdapter(DefaultAccountAdapter):
    def is_open_for_signup(self, request: HttpRequest) -> bool:
        return False

    def login(self, request: HttpRequest, user: User) -> None:
        super().login(request, user)
        note_proof_of_identity(request)
        links.limit_session(request, user)

    def is_reauthentication_required(self, **kwargs: Any) -> bool:
        """Tell whether users must confirm who they are.

        They need not just after a sign-in, or if they have neither a password nor an app.
        """
        age = time.time() - self.request.session.get(_PROVED_AT, 0)
        can_confirm = bool(self.get_reauthentication_methods(self.request.user))
        return can_confirm and age > _PROOF_LASTS_SECONDS

    def get_reauthentication_methods(self, user: Any) -> list[dict[str, Any]]:
        """List the ways in which users can confirm who they are.

        A user with an app confirms with a code. A linked user's old password proves nothing.
        """
        methods = super().get_reauthentication_methods(user)
        by_code = [method for method in methods if method["id"] == "mfa_reauthenticate"]
        return by_code if by_code or links.is_linked(user) else methods

    def add_message(self, *args: Any, **kwargs: Any) -> None:
        """Drop django-allauth's messages, because our own pages say what has happened."""
