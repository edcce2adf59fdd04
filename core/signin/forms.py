"""The forms that take a password or a one-time code."""

from typing import Any

from allauth.account.forms import ReauthenticateForm as AllauthPasswordForm
from allauth.core import context
from allauth.mfa.base.forms import AuthenticateForm, ReauthenticateForm
from allauth.mfa.models import Authenticator
from axes.handlers.proxy import AxesProxyHandler
from django import forms
from django.contrib.auth import user_login_failed
from django.contrib.auth.forms import AuthenticationForm
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext_lazy as _

from core.signin import links

# A code is accepted in its own step of time and in the step on each side.
_CODES_VALID_AT_ONCE = 3


class PasswordForm(AuthenticationForm):
    def confirm_login_allowed(self, user: Any) -> None:
        """Refuse the password of a linked user, whom the provider may have removed."""
        super().confirm_login_allowed(user)
        if links.is_linked(user):
            message = _("This account signs in with %(provider)s, not with a password.")
            raise ValidationError(message, "linked", {"provider": links.provider_name()})


class ConfirmPasswordForm(AllauthPasswordForm):
    password = forms.CharField(
        label=_("Password"),
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "current-password", "autofocus": True}),
    )


class _CodeForm(forms.Form):
    """A form for a one-time code.

    It records wrong and used codes in the database, which all web processes share.

    django-allauth keeps them in a cache, of which each process has its own.
    """

    user: Any
    authenticator: Any

    code = forms.CharField(
        label=_("Code"),
        max_length=20,
        help_text=_("The 6 digits that your authenticator app shows, or one recovery code."),
        widget=forms.TextInput(
            {"autocomplete": "one-time-code", "inputmode": "numeric", "autofocus": True}
        ),
    )

    def clean_code(self) -> str:
        request, credentials = context.request, {"username": self.user.username}
        if not AxesProxyHandler.is_allowed(request, credentials):
            raise ValidationError(_("Signing in with this name is blocked for 15 minutes."))
        try:
            code = super().clean_code()  # type: ignore[misc]
            if self.authenticator.type == Authenticator.Type.TOTP:
                self._use_once("".join(filter(str.isdigit, code)))
        except ValidationError:
            user_login_failed.send(__name__, credentials=credentials, request=request)
            raise
        return code

    @transaction.atomic
    def _use_once(self, digits: str) -> None:
        app = Authenticator.objects.select_for_update().get(pk=self.authenticator.pk)
        used = app.data.get("used_codes", [])
        if digits in used:
            raise ValidationError(_("This code has been used. Wait for the next one."))
        app.data["used_codes"] = [*used, digits][-_CODES_VALID_AT_ONCE:]
        app.save(update_fields=["data"])


class SignInCodeForm(_CodeForm, AuthenticateForm):
    pass


class ConfirmCodeForm(_CodeForm, ReauthenticateForm):
    pass
