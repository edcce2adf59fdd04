"""The few routes of django-allauth that we use. It finds them by their names."""

from django.urls import path

from core.signin import two_factor_views as two_factor
from core.signin import views
from core.signin.config import PROVIDER_ID

_sign_in = views.SignIn.as_view()

urlpatterns = [
    path("login/", _sign_in, name="login"),
    path("login/", _sign_in, name="account_login"),
    # This hides the Django admin's own form, which asks for no code.
    path("admin/login/", _sign_in),
    path("login/code/", two_factor.EnterCode.as_view(), name="mfa_authenticate"),
    path("login/oidc/", views.start, name="oidc-start"),
    path(
        "login/oidc/callback/",
        views.callback,
        {"provider_id": PROVIDER_ID},
        name="openid_connect_callback",
    ),
    path("account/link/", views.link, name="oidc-link"),
    path(
        "account/confirm/", two_factor.ConfirmWithPassword.as_view(), name="account_reauthenticate"
    ),
    path("account/confirm/code/", two_factor.ConfirmWithCode.as_view(), name="mfa_reauthenticate"),
    path("account/two-factor/", two_factor.TurnOn.as_view(), name="mfa_activate_totp"),
    path("account/two-factor/remove/", two_factor.TurnOff.as_view(), name="mfa_deactivate_totp"),
    path(
        "account/recovery-codes/",
        two_factor.RecoveryCodes.as_view(),
        name="mfa_view_recovery_codes",
    ),
    path(
        "account/recovery-codes/new/",
        two_factor.NewRecoveryCodes.as_view(),
        name="mfa_generate_recovery_codes",
    ),
]
