"""Rules about users and tokens that the pages and the API share."""

import itertools
from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.utils.crypto import get_random_string
from django.utils.translation import gettext as _

from core.models import Token, User
from core.signin import links

USER_FIELDS = [
    *("username", "first_name", "last_name", "email"),
    *("role", "limited_to_lines", "lines", "is_active"),
]


def tokens_managed_by(user: Any) -> QuerySet[Token]:
    if not user.is_authenticated:
        return Token.objects.none()
    tokens = Token.objects.select_related("user", "parent")
    return tokens if user.manages_users else tokens.filter(user=user)


def working_descendants(tokens: Iterable[Token]) -> dict[int, list[int]]:
    """Map each token's id to the working tokens that were made with it, directly or through others.

    `tokens` must hold whole chains. All the tokens of a chain belong to one user.
    """
    found: dict[int, list[int]] = defaultdict(list)
    # A token is newer than its parent, so its own list is complete when its turn comes.
    for token in sorted(tokens, key=lambda token: -token.pk):
        if token.parent_id:
            own = [token.pk] if token.works else []
            found[token.parent_id] += own + found[token.pk]
    return found


def check_user_change(editor: User, user: User | None, values: dict[str, Any]) -> None:
    limited = values.get("limited_to_lines", user.limited_to_lines if user else False)
    if values.get("lines") and not limited:
        raise ValidationError(
            {"limited_to_lines": _("Set this too, or the user will still see every line.")}
        )
    demoted = values.get("role", User.Role.ADMIN) != User.Role.ADMIN
    if user == editor and (limited or demoted or not values.get("is_active", True)):
        raise ValidationError(_("You cannot take away your own administrator's rights."))


def check_may_have_password(user: User | None) -> None:
    if user is not None and links.is_linked(user):
        raise ValidationError(_("This user signs in by single sign-on. Unlink the account first."))


def set_random_password(user: User) -> str:
    password = get_random_string(16, "abcdefghjkmnpqrstuvwxyzABCDEFGHJKLMNPQRSTUVWXYZ23456789")
    user.set_password(password)
    user.save()
    return password


def make_first_administrator() -> tuple[User, str] | None:
    """Create the first administrator, and return the user and the password.

    Return None if an administrator can already sign in.
    """
    # One with a password is the way in when the single sign-on provider is down.
    local = User.objects.exclude(pk__in=links.linked_users())
    administrators = local.filter(is_superuser=True, is_active=True)
    if any(user.has_usable_password() for user in administrators):
        return None
    user = administrators.filter(username="admin").first()
    if user is None:
        names = itertools.chain(["admin"], (f"admin{n}" for n in itertools.count(2)))
        name = next(name for name in names if not User.objects.filter(username=name).exists())
        user = User(username=name, role=User.Role.ADMIN)
    return user, set_random_password(user)
