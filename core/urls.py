from django.contrib.auth import views as auth
from django.contrib.auth.decorators import login_not_required
from django.urls import path
from django.views.i18n import set_language
from rest_framework.routers import SimpleRouter

from core import account_views, job_views
from core.api import endpoints

urlpatterns = [
    path("logout/", auth.LogoutView.as_view(), name="logout"),
    path("language/", login_not_required(set_language), name="set-language"),
    path("reset/", account_views.PasswordReset.as_view(), name="password-reset"),
    path(
        "reset/<uidb64>/<token>/",
        account_views.PasswordResetConfirm.as_view(),
        name="password-reset-confirm",
    ),
    path("account/", account_views.account, name="account"),
    path("account/password/", account_views.PasswordChange.as_view(), name="password-change"),
    path("account/tokens/<int:pk>/revoke/", account_views.revoke_token, name="token-revoke"),
    path("users/", account_views.UserList.as_view(), name="user-list"),
    path("users/new/", account_views.UserCreate.as_view(), name="user-create"),
    path("users/<int:pk>/", account_views.UserEdit.as_view(), name="user-edit"),
    path(
        "users/<int:pk>/reset-two-factor/",
        account_views.ResetTwoFactor.as_view(),
        name="user-reset-two-factor",
    ),
    path("users/<int:pk>/unlink/", account_views.Unlink.as_view(), name="user-unlink"),
    path("jobs/", job_views.JobList.as_view(), name="job-list"),
    path("jobs/<int:pk>/", job_views.JobPage.as_view(), name="job"),
    path("jobs/<int:pk>/progress/", job_views.progress, name="job-progress"),
    path("jobs/<int:pk>/cancel/", job_views.cancel, name="job-cancel"),
]

_router = SimpleRouter()
_router.register("jobs", endpoints.JobViewSet)
_router.register("tokens", endpoints.TokenViewSet)
_router.register("users", endpoints.UserViewSet)
api_urlpatterns = _router.urls
