"""The Django admin lets administrators look into tables. Data is changed in the pages."""

from typing import Any

from allauth.account.models import EmailAddress
from allauth.mfa.models import Authenticator
from allauth.socialaccount.models import SocialAccount, SocialApp, SocialToken
from django.contrib import admin
from django.contrib.auth.models import Group

from core.models import Job, Token, User


class _ReadOnly(admin.ModelAdmin[Any]):
    def has_add_permission(self, request: Any) -> bool:
        return False

    def has_change_permission(self, request: Any, obj: Any = None) -> bool:
        return False

    def has_delete_permission(self, request: Any, obj: Any = None) -> bool:
        return False


admin.site.site_header = "Spanlife"
admin.site.unregister(Group)
# django-allauth's pages would show the keys of authenticator apps, and let links be edited.
admin.site.unregister([Authenticator, EmailAddress, SocialAccount, SocialApp, SocialToken])
admin.site.register(Job, _ReadOnly, list_display=["pk", "kind", "status", "attempts", "created"])
admin.site.register(Token, _ReadOnly, list_display=["name", "user", "expires", "revoked"])
admin.site.register(User, _ReadOnly, list_display=["username", "role"], exclude=["password"])
