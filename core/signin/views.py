"""The pages for signing in, with a password or through the provider."""

import logging
from typing import Any

from allauth.account.decorators import reauthentication_required
from allauth.account.utils import get_next_redirect_url, perform_login
from allauth.socialaccount.adapter import get_adapter
from allauth.socialaccount.providers.openid_connect import views as openid_connect
from django.conf import settings
from django.contrib.auth import logout
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import LoginView
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_GET
from requests import RequestException

from core.signin import links
from core.signin.config import PROVIDER_ID
from core.signin.forms import PasswordForm
from core.signin.oidc import refusal

_log = logging.getLogger(__name__)

# A KeyError means that the address gave JSON, but not the description of a provider.
_PROVIDER_FAULTS = (RequestException, KeyError)


class SignIn(LoginView):
    form_class = PasswordForm

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(provider=links.provider_name(), **kwargs)

    def form_valid(self, form: Any) -> HttpResponse:
        """Complete the sign-in.

        If the user has an app, the session opens only after the one-time code.
        """
        if self.request.user.is_authenticated:
            logout(self.request)
        return perform_login(self.request, form.get_user(), redirect_url=self.get_success_url())


# The way to the provider is a link and not a form. Browsers apply the policy's `form-action` to
# every redirect after a form, and a provider may pass the user on to hosts that we cannot know.
@login_not_required
@never_cache
@require_GET
def start(request: HttpRequest) -> HttpResponse:
    try:
        return _provider(request).redirect(request, "login", get_next_redirect_url(request))
    except _PROVIDER_FAULTS as error:
        return _unreachable(request, error)


@login_not_required
@never_cache
@require_GET
def callback(request: HttpRequest, provider_id: str) -> HttpResponse:
    try:
        return openid_connect.callback(request, provider_id)
    except _PROVIDER_FAULTS as error:
        return _unreachable(request, error)


@never_cache
@require_GET
@reauthentication_required
def link(request: HttpRequest) -> HttpResponse:
    """Explain what linking one's account does, and lead to the provider."""
    if links.is_linked(request.user):
        return redirect("account")
    try:
        onward = _provider(request).redirect(request, "connect", data=request.user.pk)
    except _PROVIDER_FAULTS as error:
        return _unreachable(request, error)
    context = {"provider": links.provider_name(), "address": onward["Location"]}
    return render(request, "signin/link.html", context)


def _provider(request: HttpRequest) -> Any:
    if settings.SPANLIFE_OIDC is None:
        raise Http404
    return get_adapter().get_provider(request, PROVIDER_ID)


def _unreachable(request: HttpRequest, error: Exception) -> HttpResponse:
    _log.warning("The provider at SPANLIFE_OIDC_ISSUER gave no usable answer: %r", error)
    reason = _("The sign-in service cannot be reached. Try again later, or ask your administrator.")
    return refusal(request, reason, status=502)
