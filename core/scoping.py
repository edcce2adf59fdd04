"""Decide which rows a user may see and change.

Every row belongs to a line through its `parents`, or is shared by all lines.
"""

from functools import reduce
from operator import or_
from typing import Any, ClassVar, TypeVar

from django.core.exceptions import PermissionDenied
from django.db import models
from django.db.models import Q, QuerySet
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _

M = TypeVar("M", bound=models.Model)


class Scoped(models.Model):
    # The foreign keys that lead towards the line. With none, the row is shared by all lines.
    parents: ClassVar[tuple[str, ...]] = ()

    class Meta:
        abstract = True

    @classmethod
    def scope(cls, user: Any, prefix: str = "") -> Q:
        """Return the filter for the rows that a user who is limited to certain lines may see."""
        paths = [cls.parent_model(name).scope(user, f"{prefix}{name}__") for name in cls.parents]
        return reduce(or_, paths, Q())

    @classmethod
    def parent_model(cls, name: str) -> Any:
        return cls._meta.get_field(name).related_model

    @property
    def parent(self) -> Any:
        return next(filter(None, (getattr(self, name, None) for name in self.parents)), None)

    @property
    def ancestors(self) -> list[Any]:
        """List the rows that this one belongs to, from the line down to its parent."""
        parent = self.parent
        return [*parent.ancestors, parent] if parent else []

    def within_lines_of(self, user: Any) -> bool:
        """Tell whether the row, saved or not, belongs to one of a limited user's lines."""
        return self.parent is not None and self.parent.within_lines_of(user)


def visible(rows: type[M] | QuerySet[M], user: Any) -> QuerySet[M]:
    """Return the rows that `user` may see. Every page, endpoint and export starts here."""
    queryset = rows.all() if isinstance(rows, QuerySet) else rows._default_manager.all()
    if not user.is_authenticated:
        return queryset.none()
    if not user.limited_to_lines:
        return queryset
    return queryset.filter(queryset.model.scope(user))  # type: ignore[attr-defined]


def get_visible(rows: type[M] | QuerySet[M], user: Any, **lookup: Any) -> M:
    """Return one row. Raise a 404 both if it is missing and if it belongs to another line."""
    return get_object_or_404(visible(rows, user), **lookup)


def may_change(user: Any, row: Any) -> bool:
    """Tell whether the user may change a row.

    Only engineers of all lines change the rows that all lines share.
    """
    return user.is_engineer and (not user.limited_to_lines or row.within_lines_of(user))


def require_change(user: Any, row: Any) -> None:
    if not user.is_engineer:
        raise PermissionDenied(_("Only engineers and administrators can change data."))
    if not may_change(user, row):
        raise PermissionDenied(_("You can change only what belongs to your own lines."))
