"""The pages on which users manage their tokens, and administrators manage users."""

from datetime import timedelta
from typing import Any

from django import forms
from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth import views as auth
from django.contrib.auth.forms import PasswordResetForm
from django.contrib.auth.mixins import UserPassesTestMixin
from django.contrib.auth.password_validation import validate_password
from django.contrib.messages.views import SuccessMessageMixin
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse_lazy
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.views import generic
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from core import accounts
from core.forms import Form, ModelForm, Section
from core.models import Token, User
from core.signin import links, two_factor
from core.views import GuardedEditMixin


class _TokenForm(Form):
    name = forms.CharField(
        label=_("Name"),
        max_length=100,
        help_text=_("The program or logger that will use the token."),
    )
    days = forms.IntegerField(
        label=_("Valid for (days)"),
        min_value=1,
        max_value=36500,
        initial=365,
        required=False,
        help_text=_("Leave empty for a token that never expires."),
    )


class UserForm(ModelForm):
    new_password = forms.CharField(
        label=_("New password"),
        required=False,
        strip=False,
        validators=[validate_password],
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
        help_text=_("A user without a password can use only API tokens."),
    )
    sections = (Section(_("Access"), ("role", "is_active", "limited_to_lines", "lines")),)

    class Meta:
        model = User
        fields = accounts.USER_FIELDS
        widgets = {"lines": forms.CheckboxSelectMultiple}
        help_texts = {
            "username": _("Letters, digits and @ . + - _"),
            "email": _("For alerts, and for resetting a password."),
            "is_active": _("An inactive user cannot sign in, and their tokens do not work."),
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.pk and self.instance.has_usable_password():
            self.fields["new_password"].help_text = _("Leave empty to keep the present one.")

    def clean_new_password(self) -> str:
        if password := self.cleaned_data["new_password"]:
            accounts.check_may_have_password(self.instance)
        return password

    def clean(self) -> dict[str, Any]:
        super().clean()
        accounts.check_user_change(self.user, self.instance, self.cleaned_data)
        return self.cleaned_data

    def save(self, commit: bool = True) -> User:
        if self.cleaned_data["new_password"] or not self.instance.password:
            self.instance.set_password(self.cleaned_data["new_password"] or None)
        return super().save(commit)


@never_cache
def account(request: Any) -> HttpResponse:
    form, secret = _TokenForm(request.POST or None), None
    if form.is_valid():
        days = form.cleaned_data["days"]
        expires = timezone.now() + timedelta(days=days) if days else None
        _token, secret = Token.issue(request.user, form.cleaned_data["name"], expires)
        form = _TokenForm()
    managed = list(accounts.tokens_managed_by(request.user))
    descendants = accounts.working_descendants(managed)
    tokens = [(token, len(descendants[token.pk])) for token in managed]
    context = {"form": form, "secret": secret, "tokens": tokens, **_ways_to_sign_in(request.user)}
    return render(request, "core/account.html", context)


def _ways_to_sign_in(user: User) -> dict[str, Any]:
    return {
        "provider": links.provider_name(),
        "linked": links.is_linked(user),
        "two_factor": two_factor.is_on(user),
        "recovery_codes": two_factor.recovery_codes_left(user),
    }


@require_POST
def revoke_token(request: HttpRequest, pk: int) -> HttpResponse:
    token = get_object_or_404(accounts.tokens_managed_by(request.user), pk=pk)
    whole_chain = "descendants" in request.POST
    token.revoke(descendants=whole_chain)
    if whole_chain:
        messages.success(request, _("The token and all those made with it are revoked."))
    elif accounts.working_descendants(token.user.tokens.all())[token.pk]:
        messages.warning(request, _("The token is revoked, but tokens made with it still work."))
    else:
        messages.success(request, _("The token is revoked."))
    return redirect("account")


class PasswordChange(SuccessMessageMixin[Any], auth.PasswordChangeView):
    template_name = "core/password.html"
    title = _("Change password")
    submit_label = _("Save")
    success_url = reverse_lazy("account")
    success_message = _("Your password is changed.")


class _PasswordResetForm(PasswordResetForm):
    def get_users(self, email: str) -> list[Any]:
        return [user for user in super().get_users(email) if not links.is_linked(user)]


class PasswordReset(SuccessMessageMixin[Any], auth.PasswordResetView):
    form_class = _PasswordResetForm
    template_name = "core/password.html"
    email_template_name = "registration/reset_email.txt"
    subject_template_name = "registration/reset_subject.txt"
    title = _("Reset password")
    intro = _("Give your account’s e-mail address. If it has none, ask your administrator.")
    submit_label = _("Send a link")
    success_url = reverse_lazy("login")
    success_message = _("If a user has that address, a link is on its way to it.")


class PasswordResetConfirm(SuccessMessageMixin[Any], auth.PasswordResetConfirmView):
    template_name = "core/password.html"
    title = _("Choose a new password")
    submit_label = _("Save")
    success_url = reverse_lazy("login")
    success_message = _("Your password is changed.")


class _AdministratorMixin(UserPassesTestMixin):
    request: Any
    permission_denied_message = _("Only administrators of all lines manage users.")

    def test_func(self) -> bool:
        return self.request.user.manages_users


class UserList(_AdministratorMixin, generic.ListView[User]):
    queryset = User.objects.prefetch_related("lines")
    paginate_by = 100

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(
            linked=set(links.linked_users()), protected=set(two_factor.protected_users()), **kwargs
        )


class _UserFormMixin(_AdministratorMixin, SuccessMessageMixin[Any]):
    template_name: Any = "core/form.html"
    success_message = _("Saved.")

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "user": self.request.user}  # type: ignore[misc]


class UserCreate(_UserFormMixin, generic.CreateView[User, UserForm]):
    form_class = UserForm
    success_url = reverse_lazy("user-list")
    extra_context = {"title": _("New user"), "cancel_url": success_url}


class UserEdit(_UserFormMixin, GuardedEditMixin, generic.UpdateView[User, UserForm]):
    model = User
    form_class = UserForm
    template_name = "signin/user_form.html"
    context_object_name = "edited"  # `user` is the one who is signed in
    success_url = reverse_lazy("user-list")
    extra_context = {"title": _("Edit user"), "cancel_url": success_url}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(**_ways_to_sign_in(self.object), **kwargs)

    def form_valid(self, form: UserForm) -> HttpResponse:
        response = super().form_valid(form)
        if self.object == self.request.user:  # or a new password would sign them out
            update_session_auth_hash(self.request, self.object)
        return response


class ResetTwoFactor(_AdministratorMixin, generic.View):
    def post(self, request: HttpRequest, pk: int) -> HttpResponse:
        two_factor.reset(get_object_or_404(User, pk=pk))
        messages.success(
            request, _("The user can now sign in without a code, and set up a new app.")
        )
        return redirect("user-edit", pk)


class Unlink(_AdministratorMixin, generic.View):
    def post(self, request: HttpRequest, pk: int) -> HttpResponse:
        links.unlink(get_object_or_404(User, pk=pk))
        messages.success(request, _("The account is unlinked. The user now needs a password."))
        return redirect("user-edit", pk)
