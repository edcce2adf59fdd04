"""Send users to set up two-factor authentication, where it is required and they lack it."""

from collections.abc import Callable
from typing import Any

from django.conf import settings
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from core.signin import two_factor

_OPEN_ROUTES = {
    *("mfa_activate_totp", "account_reauthenticate", "set-language"),
    *("login", "logout", "oidc-start", "openid_connect_callback"),
    *("manual", "manual-page", "manual-image"),
}


class TwoFactorMiddleware:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self._get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        return self._get_response(request)

    def process_view(self, request: Any, view: Any, args: Any, kwargs: Any) -> HttpResponse | None:
        # `request.user` is the session's user here. A request with only a token has none.
        if settings.SPANLIFE_TOTP == "optional" or not request.user.is_authenticated:
            return None
        if request.resolver_match.view_name in _OPEN_ROUTES:
            return None
        if not two_factor.is_required(request.user) or two_factor.is_on(request.user):
            return None
        # If a page that polls followed the redirect, the key that is being scanned would change.
        if request.path_info.startswith("/api/") or "HX-Request" in request.headers:
            message = _("Set up two-factor authentication on your account page first.")
            error = {"code": "two_factor_required", "message": message, "fields": {}}
            return JsonResponse({"error": error}, status=403)
        return redirect("mfa_activate_totp")
