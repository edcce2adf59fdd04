"""The change history: who changed which field of a row, and when."""

import json
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.apps import apps
from django.db.models import Max, Q, QuerySet
from django.utils import timezone
from django.utils.text import camel_case_to_spaces, capfirst
from django.utils.translation import gettext as _
from simple_history.models import HistoricalRecords

from core.deletion import refuse_if_kept
from core.i18n import decimal_mark
from core.scoping import Scoped

_ACTIONS = {"+": "created", "~": "changed", "-": "deleted"}


class Tracked(Scoped):
    """The base class of models whose changes are kept in the history."""

    history = HistoricalRecords(inherit=True)

    class Meta:
        abstract = True

    def delete(self, *args: Any, **kwargs: Any) -> tuple[int, dict[str, int]]:
        refuse_if_kept(self)
        return super().delete(*args, **kwargs)


def current_user() -> Any:
    """Give the user of the request that is being answered, or None outside a request."""
    user = getattr(getattr(HistoricalRecords.context, "request", None), "user", None)
    return user if user is not None and user.is_authenticated else None


def record_in_bulk(
    model: type[Tracked], rows: Iterable[Tracked], action: str, user: Any, reason: str
) -> None:
    """Write the history of rows that were "created" or "deleted" without their model's methods."""
    history = model.history.model
    common = {
        "history_type": next(sign for sign, name in _ACTIONS.items() if name == action),
        "history_date": timezone.now(),
        "history_user_id": user and user.pk,
        "history_change_reason": reason,
    }
    names = [field.attname for field in history.tracked_fields]
    history.objects.bulk_create(
        history(**common, **{name: getattr(row, name) for name in names}) for row in rows
    )


@dataclass(frozen=True)
class _FieldChange:
    """The change of one field.

    `old` and `new` are the same in every language, and the labels are for display.
    """

    field: str
    label: str
    old: str
    new: str
    old_label: str
    new_label: str


@dataclass(frozen=True)
class Change:
    time: datetime
    user: str
    action: str
    kind: str
    kind_label: str
    object_id: int
    name: str
    fields: list[_FieldChange]


class Changes:
    """The changes to a row and to its present and former child rows, newest first.

    A paginator can slice it. With `after`, it holds only the changes after that time.
    """

    def __init__(self, row: Tracked, after: datetime | None = None) -> None:
        self._sets = records_under(row)
        if after:
            self._sets = [records.filter(history_date__gt=after) for records in self._sets]

    def __len__(self) -> int:
        return sum(records.count() for records in self._sets)

    def __getitem__(self, window: slice) -> list[Change]:
        newest = [
            record
            for records in self._sets
            for record in records.select_related("history_user")[: window.stop]
        ]
        newest.sort(key=lambda record: record.history_date, reverse=True)
        return [_describe(record) for record in newest[window]]

    def one_of_each(self) -> list[Change]:
        """Give the newest change for each kind of row, action and user, however many there are."""
        found: list[Change] = []
        for records in self._sets:
            groups = records.order_by().values("history_user", "history_type")
            newest = groups.annotate(last=Max("history_id")).values("last")
            found += map(_describe, records.filter(history_id__in=newest))
        return found


def records_under(row: Tracked, without: type[Tracked] | None = None) -> list[QuerySet[Any]]:
    """Query the history of a row and of its present and former child rows.

    It makes one query for each path of relations.

    `without` leaves out one model of its children, with all that hangs from those.
    """
    own = type(row).history.filter(id=row.pk)
    return [own, *_below(type(row), own, without)]


def _below(
    model: type[Tracked], records: QuerySet[Any], without: Any = None
) -> Iterator[QuerySet[Any]]:
    for child in apps.get_models():
        if issubclass(child, Tracked) and child not in (model, without):
            links = [name for name in child.parents if child.parent_model(name) is model]
            if links:
                ids = records.order_by().values("id")
                below = Q(*((f"{name}_id__in", ids) for name in links), _connector=Q.OR)
                yield (own := child.history.filter(below))
                if not model.parents:
                    # The parts of a bridge that has moved to another line are that line's affair.
                    own = own.exclude(id__in=child._default_manager.exclude(below).values("pk"))
                yield from _below(child, own)


def _describe(record: Any) -> Change:
    model = record.instance_type
    before = record.prev_record if record.history_type == "~" else None
    return Change(
        time=record.history_date,
        user=record.history_user.username if record.history_user else "",
        action=_ACTIONS[record.history_type],
        kind=camel_case_to_spaces(model.__name__).replace(" ", "_"),
        kind_label=str(model._meta.verbose_name),
        object_id=record.id,
        name=_name(record),
        fields=[
            _field_change(model._meta.get_field(change.field), change.old, change.new)
            for change in (record.diff_against(before).changes if before else [])
        ],
    )


def _name(record: Any) -> str:
    """Return a row's name. A row that has none, such as a stress model, takes its parent's."""
    for field in ("name", "channel", "date"):
        if value := getattr(record, field, None):
            return str(value)
    model = record.instance_type
    for field in model.parents:
        parent, pk = model.parent_model(field), getattr(record, f"{field}_id")
        if pk and issubclass(parent, Tracked) and (last := parent.history.filter(id=pk).first()):
            return _name(last)
    return ""


def _field_change(field: Any, old: Any, new: Any) -> _FieldChange:
    def text(value: Any) -> str:
        if isinstance(value, bool | list | dict):
            return json.dumps(value, ensure_ascii=False)
        return "" if value is None else str(value)

    def label(value: Any) -> str:
        if isinstance(value, bool):
            return _("Yes") if value else _("No")
        if isinstance(value, float):
            return f"{value:.12g}".replace(".", decimal_mark())
        return next((str(name) for key, name in field.flatchoices if key == value), text(value))

    name = str(capfirst(field.verbose_name))
    return _FieldChange(field.name, name, text(old), text(new), label(old), label(new))
