"""Write a planned import, in as short a time as possible: SQLite has only one writer."""

import hashlib
import time
import uuid
from collections.abc import Iterator, Sequence
from typing import Any

from django.db import connection
from django.utils import timezone
from django.utils.translation import gettext as _

from bridges.exchange.drafts import Draft
from bridges.exchange.extensions import extra_models
from bridges.exchange.plan import KEYS_PER_QUERY, codes_to_load
from bridges.exchange.reading import Inventory
from bridges.inputs import ASSESS, MOST_AWAITED
from bridges.models import Bridge, Detail, Line, Member
from core.jobs.queueing import enqueue_for_bridges

_BATCH = 1_000
# A writer that waits for SQLite tries again every 0.1 s.
_SECONDS_FOR_OTHERS = 0.15


def stored_state(inventory: Inventory, *, lock: bool = False) -> str:
    """Return a digest of the stored rows that a plan of this inventory rests on."""
    state = hashlib.sha256(repr(list(Line.objects.order_by("pk").values_list())).encode())
    # The revision also changes with recordings and traffic, which are no concern of the import.
    fields = [field.attname for field in Bridge._meta.concrete_fields if field.name != "revision"]
    bridges = Bridge.objects.select_for_update() if lock else Bridge.objects.all()
    for codes in _batches(codes_to_load(inventory)):
        for rows in (
            bridges.filter(code__in=codes).values_list(*fields),
            Member.objects.filter(bridge__code__in=codes).values_list(),
            Detail.objects.filter(member__bridge__code__in=codes).values_list(),
            *(
                model.objects.filter(**{f"{path}__member__bridge__code__in": codes}).values_list()
                for model, path in extra_models().items()
            ),
        ):
            state.update(repr(list(rows.order_by("pk"))).encode())
    return state.hexdigest()


def write(drafts: dict[Any, list[Draft]], user: Any, file_name: str) -> list[int]:
    """Call it in a transaction. It returns the ids of the bridges that it has made stale."""
    reason = (_("Imported from %s") % file_name)[:100]
    touched = set()
    for model, of_model in drafts.items():
        new = [draft.row for draft in of_model if draft.is_new]
        changed = [draft for draft in of_model if not draft.is_new and draft.changes]
        rows = [draft.row for draft in changed]
        model.objects.bulk_create(new, _BATCH)
        # An insert that meets its own key updates many times faster than bulk_update does.
        fields = sorted({name for draft in changed for name in draft.changes})
        if rows:
            model.objects.bulk_create(
                rows, _BATCH, update_conflicts=True, update_fields=fields, unique_fields=["id"]
            )
        for group, action in ((new, "+"), (rows, "~")):
            _copy_to_history(model, [row.pk for row in group], action, user, reason)
        if model is not Line:
            touched |= {_bridge_of(row).pk for row in (*new, *rows)}
    ids = sorted(touched)
    for batch in _batches(ids):
        Bridge.objects.filter(pk__in=batch).update(revision=uuid.uuid4())
    return ids


def _bridge_of(row: Any) -> Bridge:
    return row if isinstance(row, Bridge) else _bridge_of(row.parent)


def queue_assessments(bridge_ids: list[int]) -> None:
    """Queue them in short transactions. If it is cut short, the periodic renewal goes on."""
    for number, batch in enumerate(_batches(bridge_ids)):
        if number:
            time.sleep(_SECONDS_FOR_OTHERS)
        enqueue_for_bridges(ASSESS, batch, background=len(bridge_ids) > MOST_AWAITED)


def _copy_to_history(model: Any, ids: list[int], action: str, user: Any, reason: str) -> None:
    """The database copies the rows itself, many times faster than `bulk_history_create` does."""
    history, quote = model.history.model._meta, connection.ops.quote_name
    columns = ", ".join(
        quote(field.column)
        for field in history.concrete_fields
        if not field.name.startswith("history_")
    )
    insert = (
        f"INSERT INTO {quote(history.db_table)} "
        f"(history_date, history_type, history_user_id, history_change_reason, {columns}) "
        f"SELECT %s, %s, %s, %s, {columns} FROM {quote(model._meta.db_table)}"
    )
    now = connection.ops.adapt_datetimefield_value(timezone.now())
    with connection.cursor() as cursor:
        for batch in _batches(ids):
            cursor.execute(
                f"{insert} WHERE id IN ({', '.join(['%s'] * len(batch))})",
                [now, action, user.pk if user else None, reason, *batch],
            )


def _batches(keys: Sequence[Any]) -> Iterator[Sequence[Any]]:
    return (keys[start : start + KEYS_PER_QUERY] for start in range(0, len(keys), KEYS_PER_QUERY))
