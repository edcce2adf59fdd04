"""Move a row, and all rows that belong to it, into the bin."""

from collections import Counter
from collections.abc import Container, Iterator
from typing import Any

from django.apps import apps
from django.db import connection, models, transaction
from django.db.migrations.recorder import MigrationRecorder
from django.db.models import QuerySet
from django.dispatch import Signal
from django.utils import timezone

from bridges.bin.models import KEPT_FOR, BinEntry, Chunk, HeldFile
from bridges.inputs import bridges_of, mark_stale
from bridges.key_references import KeptWhileUsed
from core import raw_rows
from core.deletion import Deletion, rows_of
from core.history import Tracked, current_user, record_in_bulk

# Sent with the `deletion`. If a receiver answers True, the entry is never purged.
keep_for_good = Signal()

_ROWS_FETCHED = 20  # few, since a row may hold a megabyte
_CHUNK_ROWS, _CHUNK_BYTES = 500, 2**19


class GoesToBin(Tracked):
    """A row whose `delete` moves it to the bin. The `delete` of a query set does not."""

    class Meta:
        abstract = True

    def delete(self, *args: Any, **kwargs: Any) -> tuple[int, dict[str, int]]:
        counts = move_to_bin(self, getattr(self, "_history_user", None) or current_user())
        self.pk = None  # as Django leaves a deleted row
        return sum(counts.values()), counts


@transaction.atomic
def move_to_bin(row: Any, user: Any = None) -> dict[str, int]:
    """Delete a line, bridge, member or detail so that it can be restored.

    Returns the number of rows by model label. Raises ProtectedError or KeptError, and changes
    nothing, if the row must stay.
    """
    # This locks the bridge, so a finding or an approval that is being saved is seen below.
    mark_stale(bridges_of(row))
    row = rows_of(type(row)).select_for_update().filter(pk=row.pk).first()
    if row is None:  # another request was first
        return {}
    deletion = Deletion(row)
    deletion.check()
    packer = _Packer(_new_entry(deletion, user), user)
    for link, rows in deletion.unlinked:
        packer.unlink(link, rows)
    for rows in deletion.doomed:
        packer.take(rows)
    packer.entry.save()
    return dict(packer.counts)


def is_kept_for_good(deletion: Deletion) -> bool:
    """Say whether the bin would never purge this deletion."""
    row = deletion.origin
    if any(answer for _receiver, answer in keep_for_good.send(type(row), deletion=deletion)):
        return True
    # A detail that is kept for good can be restored only with its member.
    kept = BinEntry.objects.filter(kind=BinEntry.Kind.DETAIL, parent_id=row.pk, expires=None)
    return row._meta.model_name == BinEntry.Kind.MEMBER and kept.exists()


def key_in(text: str, keys: Container[str]) -> str:
    """Give the key that a text names, such as "wim:7" for its lane "wim:7:2", or ""."""
    return next((key for key in (text, text.rpartition(":")[0]) if key in keys), "")


def _new_entry(deletion: Deletion, user: Any) -> BinEntry:
    row: Any = deletion.origin
    kind, now = row._meta.model_name, timezone.now()
    above = {each._meta.model_name: each.pk for each in row.ancestors}
    if kind == BinEntry.Kind.BRIDGE:
        BinEntry.objects.filter(bridge=row).update(bridge=None, line=row.line_id)
    return BinEntry.objects.create(
        kind=kind,
        object_id=row.pk,
        name=row.name,
        code=getattr(row, "code", ""),
        place=" / ".join(map(str, row.ancestors)),
        parent_id=row.parent and row.parent.pk,
        bridge_id=above.get("bridge"),
        line_id=row.pk if kind == BinEntry.Kind.LINE else above.get("line"),
        deleted=now,
        deleted_by_id=user and user.pk,
        expires=None if is_kept_for_good(deletion) else now + KEPT_FOR,
        migrations=sorted(MigrationRecorder(connection).applied_migrations()),
    )


class _Packer:
    def __init__(self, entry: BinEntry, user: Any) -> None:
        self.entry, self._user = entry, user
        self.counts: Counter[str] = Counter()
        keyed: list[Any] = [m for m in apps.get_models() if issubclass(m, KeptWhileUsed)]
        self._keyed = {row.key: row for model in keyed for row in rows_of(model)}

    def unlink(self, link: Any, rows: QuerySet[Any]) -> None:
        fields = [rows.model._meta.pk, link]
        for batch in _batches(rows, fields):
            self._store(rows.model, fields, batch, is_links=True)
        rows.update(**{link.name: None})

    def take(self, rows: QuerySet[Any]) -> None:
        model, key = rows.model, rows.model._meta.pk
        fields = [key, *(each for each in model._meta.local_concrete_fields if each is not key)]
        for batch in _batches(rows, fields):
            ids = [row[0] for row in batch]
            last_id = max(ids) if model._meta.auto_field else None
            self._store(model, fields, batch, last_id=last_id)
            self._hold_files(fields, batch)
            self.counts[model._meta.label] += len(ids)
            if issubclass(model, Tracked):
                self.entry.counts[model._meta.label_lower] = self.counts[model._meta.label]
                self._note_keys(fields, batch)
                leaving = rows_of(model).filter(pk__in=ids)
                record_in_bulk(model, leaving, "deleted", self._user, "Moved to the bin")
            # Not through Django, which would remove the files and write the history again.
            where = f"{raw_rows.columns([key])} IN ({', '.join(['%s'] * len(ids))})"
            with connection.cursor() as cursor:
                cursor.execute(f"DELETE FROM {raw_rows.table_name(model)} WHERE {where}", ids)

    def _store(self, model: Any, fields: list[Any], batch: list[list[Any]], **facts: Any) -> None:
        chunk = Chunk(entry=self.entry, label=model._meta.label_lower, **facts)
        chunk.write([field.name for field in fields], batch)
        chunk.save()

    def _hold_files(self, fields: list[Any], batch: list[list[Any]]) -> None:
        places = [at for at, field in enumerate(fields) if isinstance(field, models.FileField)]
        HeldFile.objects.bulk_create(
            HeldFile(entry=self.entry, file=row[at]) for row in batch for at in places if row[at]
        )

    def _note_keys(self, fields: list[Any], batch: list[list[Any]]) -> None:
        """Note the curves, trains and data sets that the rows name by a key."""
        places = [at for at, field in enumerate(fields) if isinstance(field, models.CharField)]
        for text in {row[at] for row in batch for at in places if row[at]}:
            if named := self._keyed.get(key_in(text, self._keyed)):
                self.entry.keys[named.key] = [named._meta.label_lower, named.pk, str(named)]


def _batches(rows: QuerySet[Any], fields: list[Any]) -> Iterator[list[list[Any]]]:
    """Lock the rows and read them, a chunk's worth at a time."""
    convert = raw_rows.converter(fields, raw_rows.TO_JSON)
    query = rows.select_for_update().values_list(*(field.attname for field in fields)).query
    batch: list[list[Any]] = []
    size = 0
    with connection.chunked_cursor() as cursor:
        cursor.execute(*query.sql_with_params())
        while fetched := cursor.fetchmany(_ROWS_FETCHED):
            for row in map(convert, fetched):
                batch.append(row)
                size += sum(len(value) for value in row if isinstance(value, str))
                if len(batch) == _CHUNK_ROWS or size > _CHUNK_BYTES:
                    yield batch
                    batch, size = [], 0
    if batch:
        yield batch
