"""django-allauth's pages for two-factor authentication, with our templates and forms."""

from typing import Any

from allauth.account.views import ReauthenticateView as PasswordView
from allauth.mfa.base.views import AuthenticateView, ReauthenticateView
from allauth.mfa.recovery_codes.views import GenerateRecoveryCodesView, ViewRecoveryCodesView
from allauth.mfa.totp.views import ActivateTOTPView, DeactivateTOTPView
from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse_lazy
from django.utils.decorators import method_decorator
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache

from core.signin import forms, two_factor
from core.signin.adapters import note_proof_of_identity


@method_decorator(login_not_required, name="dispatch")
class EnterCode(AuthenticateView):
    form_class = forms.SignInCodeForm
    template_name = "signin/code.html"

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        # Without a code, django-allauth would look for a security key, which we do not offer.
        if request.method == "POST" and "code" not in request.POST:
            return redirect("login")
        return super().dispatch(request, *args, **kwargs)


class ConfirmWithPassword(PasswordView):
    form_class = forms.ConfirmPasswordForm
    template_name = "signin/confirm.html"


class ConfirmWithCode(ReauthenticateView):
    form_class = forms.ConfirmCodeForm
    template_name = "signin/confirm.html"


@method_decorator(never_cache, name="dispatch")
class TurnOn(ActivateTOTPView):
    template_name = "signin/turn_on.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(
            required=two_factor.is_required(self.request.user), **kwargs
        )

    def form_valid(self, form: Any) -> HttpResponse:
        response = super().form_valid(form)
        note_proof_of_identity(self.request)
        # The other sessions were opened without a code.
        two_factor.end_sessions(self.request.user, keep=self.request.session.session_key)
        messages.success(self.request, _("Two-factor authentication is on."))
        return response


class TurnOff(DeactivateTOTPView):
    template_name = "signin/turn_off.html"
    success_url = reverse_lazy("account")

    def form_valid(self, form: Any) -> HttpResponse:
        response = super().form_valid(form)
        messages.success(self.request, _("The authenticator app is removed."))
        return response


class RecoveryCodes(ViewRecoveryCodesView):
    template_name = "signin/recovery_codes.html"


class NewRecoveryCodes(GenerateRecoveryCodesView):
    template_name = "signin/new_recovery_codes.html"
