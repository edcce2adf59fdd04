"""Bearer tokens and roles."""

from datetime import timedelta
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _
from rest_framework.authentication import TokenAuthentication
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.permissions import SAFE_METHODS, BasePermission
from rest_framework.request import Request

from core.models import Token, User
from core.scoping import Scoped, require_change

# Noting every use would turn each read into a write.
_USE_NOTED_EVERY = timedelta(minutes=5)


class BearerAuthentication(TokenAuthentication):
    keyword = "Bearer"

    def authenticate_credentials(self, key: str) -> tuple[User, Token]:
        token = Token.objects.select_related("user").filter(digest=Token.hash(key)).first()
        if token is None or not token.user.is_active:
            raise AuthenticationFailed(_("The token is not valid."))
        if token.revoked:
            raise AuthenticationFailed(_("The token has been revoked."))
        if token.expired:
            raise AuthenticationFailed(_("The token has expired."))
        now = timezone.now()
        if token.last_used is None or now - token.last_used > _USE_NOTED_EVERY:
            Token.objects.filter(pk=token.pk).update(last_used=now)
        return token.user, token


class RolePermission(BasePermission):
    """Let every user read, and let only engineers and administrators write."""

    def has_permission(self, request: Request, view: Any) -> bool:
        self.message = _("Only engineers and administrators can change data.")
        user = request.user
        return isinstance(user, User) and (request.method in SAFE_METHODS or user.is_engineer)

    def has_object_permission(self, request: Request, view: Any, obj: Any) -> bool:
        if request.method not in SAFE_METHODS and isinstance(obj, Scoped):
            require_change(request.user, obj)
        return True


class ManagesUsers(BasePermission):
    def has_permission(self, request: Request, view: Any) -> bool:
        return isinstance(request.user, User) and request.user.manages_users
