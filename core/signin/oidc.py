"""Create or update a user's account when the provider has confirmed who they are."""

import logging
from collections.abc import Iterable
from typing import Any, NoReturn

from allauth.core.exceptions import ImmediateHttpResponse
from allauth.socialaccount.adapter import DefaultSocialAccountAdapter
from django.apps import apps
from django.conf import settings
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db import transaction
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from core.models import User
from core.signin import links, two_factor

_log = logging.getLogger(__name__)

Claims = dict[str, Any]


class Adapter(DefaultSocialAccountAdapter):
    def pre_social_login(self, request: Any, sociallogin: Any) -> None:
        """Find or make the user, and give them the role and lines that their groups have now."""
        config = settings.SPANLIFE_OIDC
        if config is None:
            raise Http404
        answers = sociallogin.account.extra_data
        claims = {**answers.get("userinfo", {}), **answers["id_token"]}
        groups = _groups(claims, config.groups_claim)
        access = config.access(groups)
        linking = sociallogin.state.get("process") == "connect"
        if access is None:
            _log.warning("The subject %r is in no mapped group: %r", claims["sub"], groups)
            if sociallogin.is_existing:
                _remove_access(sociallogin.user)
            reason = _("You are in no group that may use Spanlife. Ask your administrator.")
            _refuse(request, reason)
        user = (
            _user_to_link(request, sociallogin) if linking else _user(request, sociallogin, claims)
        )
        with transaction.atomic():
            _copy_profile(user, claims)
            _give_access(user, *access)
            sociallogin.user = sociallogin.account.user = user
            sociallogin.account.save()
        if linking:
            # Sessions that the password opened would outlast the limit of a linked user's.
            two_factor.end_sessions(user, keep=request.session.session_key)
            links.limit_session(request, user)
            messages.success(request, _("Your account is linked. Your password no longer works."))
            raise ImmediateHttpResponse(redirect("account"))

    def populate_user(self, request: HttpRequest, sociallogin: Any, data: Any) -> User:
        """Leave the new user empty. `pre_social_login` fills it in, with checked values."""
        return sociallogin.user

    def on_authentication_error(
        self,
        request: HttpRequest,
        provider: Any,
        error: Any = None,
        exception: Exception | None = None,
        extra_context: Any = None,
    ) -> NoReturn:
        cause = (exception and exception.__cause__) or exception or request.GET.get("error")
        _log.warning("Single sign-on failed: %r", cause or "the attempt is unknown or too old")
        _refuse(request, _("The sign-in was cancelled, took too long or failed. Try again."))


def refusal(request: HttpRequest, reason: str, status: int = 403) -> HttpResponse:
    return render(request, "signin/refused.html", {"reason": reason}, status=status)


def _refuse(request: HttpRequest, reason: str) -> NoReturn:
    raise ImmediateHttpResponse(refusal(request, reason))


def _groups(claims: Claims, name: str) -> list[str]:
    """Read the user's groups from the claim `name`.

    It may be a path such as `realm_access.roles`.
    """
    found: Any = claims
    for key in [name] if name in claims else name.split("."):
        found = found.get(key) if isinstance(found, dict) else None
    listed = found if isinstance(found, list) else [found]
    return [group for group in listed if isinstance(group, str)]


def _user(request: HttpRequest, sociallogin: Any, claims: Claims) -> User:
    """Find or create the user.

    A matching name or address never opens an existing account, because people can choose those.
    """
    user = sociallogin.user
    if sociallogin.is_existing:
        if not (user.is_active or user.suspended):
            _refuse(request, _("Your account is inactive. Ask your administrator."))
        return user
    offered = (claims.get(name) for name in ("preferred_username", "email", "sub"))
    user.username = _first_valid("username", offered) or f"user-{sociallogin.account.uid[:12]}"
    if User.objects.filter(username__iexact=user.username).exists():
        reason = _(
            "Spanlife already has a user named “%(name)s”. If that is you, sign in with your "
            "password and link the account on your account page. If not, ask your administrator."
        )
        _refuse(request, reason % {"name": user.username})
    return user


def _user_to_link(request: Any, sociallogin: Any) -> User:
    if sociallogin.state.get("data") != request.user.pk or not request.user.is_authenticated:
        _refuse(request, _("The sign-in was cancelled, took too long or failed. Try again."))
    if sociallogin.is_existing or links.is_linked(request.user):
        _refuse(request, _("One of the two accounts is linked already. Ask your administrator."))
    return User.objects.get(pk=request.user.pk)


def _first_valid(field_name: str, values: Iterable[Any]) -> str:
    field: Any = User._meta.get_field(field_name)
    for value in values:
        if isinstance(value, str) and value.isprintable():
            try:
                return field.clean(User.normalize_username(value), None)
            except ValidationError:
                continue
    return ""


def _copy_profile(user: User, claims: Claims) -> None:
    # Some providers, such as Entra ID, never say whether an address is verified.
    is_unverified = str(claims.get("email_verified")).lower() == "false"
    offered = {
        "first_name": claims.get("given_name"),
        "last_name": claims.get("family_name"),
        "email": None if is_unverified else claims.get("email"),
    }
    for field, value in offered.items():
        setattr(user, field, _first_valid(field, [value]) or getattr(user, field))


def _give_access(user: User, role: str, codes: frozenset[str] | None) -> None:
    user.role, user.limited_to_lines, user.is_active = role, codes is not None, True
    user.save()
    lines = list(apps.get_model("bridges", "Line").objects.filter(code__in=codes or ()))
    user.lines.set(lines)
    if unknown := (codes or frozenset()) - {line.code for line in lines}:
        _log.warning("SPANLIFE_OIDC_GROUPS names lines that do not exist: %s", sorted(unknown))


@transaction.atomic
def _remove_access(user: User) -> None:
    """Suspend the user and remove their rights, so that reactivation does not restore them."""
    user.role, user.limited_to_lines = User.Role.VIEWER, True
    user.save()
    user.lines.clear()
    links.suspend(User.objects.filter(pk=user.pk))
