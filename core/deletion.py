"""Find the rows that a deletion would remove, and the rows that forbid it.

Django's own collector loads every row that it deletes. A bridge with years of recordings has too
many, so this module follows the same relations and keeps only queries.
"""

from collections import defaultdict
from typing import Any

from django.db import DEFAULT_DB_ALIAS, models
from django.db.models import Field, Model, ProtectedError, QuerySet
from django.db.models.deletion import Collector
from django.dispatch import Signal

from core.errors import InputError

# Sent before rows are deleted, and before a page offers to delete them. The sender is their model,
# `rows` is a query for them, and `origin` is the row that the user chose. A receiver changes
# nothing, and refuses the deletion by raising KeptError.
deleting = Signal()


class KeptError(InputError):
    """The row must be kept, for the reason in the message. The API answers 409."""


class Deletion:
    """The effects of deleting `origin`, found through the models' relations.

    Attributes
    ----------
    doomed : list of QuerySet
        The rows that go, children before their parents. Several queries may hold the same row.
    unlinked : list of (Field, QuerySet)
        The links that are set to null, with the rows that have them.
    blockers : list of Model
        Examples of the rows that depend on a doomed row and so forbid the deletion.
    """

    def __init__(self, origin: Model) -> None:
        self.origin = origin
        self.doomed: list[QuerySet[Any]] = []
        self.unlinked: list[tuple[Field[Any, Any], QuerySet[Any]]] = []
        self.blockers: list[Model] = []
        self._restricted: list[QuerySet[Any]] = []
        self._follow(rows_of(type(origin)).filter(pk=origin.pk))
        for rows in self._restricted:
            for doomed in self.doomed:
                if doomed.model is rows.model:
                    rows = rows.exclude(pk__in=doomed.values("pk"))
            self.blockers += rows[:1]

    def check(self) -> None:
        """Raise ProtectedError or KeptError if the deletion is forbidden."""
        if self.blockers:
            raise ProtectedError(f"Other rows depend on {self.origin}.", set(self.blockers))
        for rows in self.doomed:
            deleting.send(rows.model, rows=rows, origin=self.origin)

    def counts(self, base: type[Model]) -> dict[type[Model], int]:
        """Count the rows to be deleted of each model that derives from `base`, parents first."""
        ids: dict[type[Model], set[Any]] = defaultdict(set)
        for rows in reversed(self.doomed):
            if issubclass(rows.model, base):
                ids[rows.model].update(rows.values_list("pk", flat=True))
        return {model: len(found) for model, found in ids.items()}

    def _follow(self, parents: QuerySet[Any]) -> None:
        for link in links_to(parents.model):
            rule = link.remote_field.on_delete
            rows = rows_of(link.model).filter(**{f"{link.name}__in": parents.values("pk")})
            if rule is models.DO_NOTHING or not rows.exists():
                continue
            if rule is models.SET_NULL:
                self.unlinked.append((link, rows))
            elif rule is models.PROTECT:
                self.blockers += rows[:1]
            elif rule is models.RESTRICT:
                self._restricted.append(rows)
            else:
                if rule is not models.CASCADE:
                    self._ask_own_rule(link, rows)
                self._follow(rows)
        self.doomed.append(parents)

    def _ask_own_rule(self, link: Any, rows: QuerySet[Any]) -> None:
        """Call one of our own `on_delete` functions.

        They cascade unless they raise ProtectedError.
        """
        try:
            link.remote_field.on_delete(Collector(DEFAULT_DB_ALIAS), link, rows, DEFAULT_DB_ALIAS)
        except ProtectedError as error:
            self.blockers += error.protected_objects


def refuse_if_kept(row: Model) -> None:
    """Raise KeptError if a receiver of `deleting` keeps this row."""
    deleting.send(type(row), rows=rows_of(type(row)).filter(pk=row.pk), origin=row)


def links_to(model: type[Model]) -> list[Any]:
    """List the foreign keys that point to a model, with those of many-to-many tables."""
    relations: Any = model._meta.get_fields(include_hidden=True)
    reverse = (each for each in relations if each.auto_created and not each.concrete)
    return [each.field for each in reverse if each.one_to_many or each.one_to_one]


def rows_of(model: type[Model]) -> QuerySet[Any]:
    """Query all rows of a model, in no order and whatever its managers leave out."""
    return model._base_manager.order_by()
