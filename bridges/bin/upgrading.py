"""Apply to the rows in the bin the migrations that ran after their deletion.

Added, removed and renamed fields and models follow by themselves. A migration that runs code or
SQL must say what that does to a row, with a static method on its class::

    @staticmethod
    def convert_binned_row(label, row):
        if label == "bridges.detail":
            row["thickness"] *= 1000

`row` has the values of `core.raw_rows` by field name. The method is called at the place of the
migration's first such operation. Set it to None if the migration changes no row of a line.
"""

import json
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any

from django.apps import apps
from django.conf import settings
from django.db import connection, migrations, models
from django.db.migrations.loader import MigrationLoader
from django.db.models import Max
from django.utils import timezone
from django.utils.translation import gettext as _

from bridges.bin.models import BinEntry, Chunk
from core import raw_rows
from core.errors import InputError

Row = dict[str, Any]
_CODE = (migrations.RunPython, migrations.RunSQL, migrations.SeparateDatabaseAndState)


class Upgrade:
    """Applies migrations to rows that are not in their tables."""

    def __init__(self, pending: Iterable[migrations.Migration]) -> None:
        self._pending = list(pending)

    @classmethod
    def of(cls, entry: BinEntry) -> "Upgrade":
        followed = {(app, name) for app, name in entry.migrations}
        graph = MigrationLoader(None).graph
        order = dict.fromkeys(k for leaf in graph.leaf_nodes() for k in graph.forwards_plan(leaf))
        return cls(
            graph.nodes[key]
            for key in order
            if not {tuple(each) for each in graph.nodes[key].replaces or [key]} <= followed
        )

    def check(self) -> None:
        """Raise InputError if a migration has changed data in a way that cannot be repeated."""
        for migration in self._pending:
            if lacks_conversion(migration):
                text = _(
                    "It cannot be restored, because the upgrade %s does not say how to convert "
                    "what is in the bin."
                )
                raise InputError(text % migration)

    def apply(self, label: str, rows: list[Row], *, whole: bool = True) -> Any:
        """Convert rows in place, and give their model as it is now, or None if it was removed.

        Rows that are not `whole` only follow the renaming and removal of their fields.
        """
        for app, operation in self._operations():
            if not isinstance(operation, migrations.operations.base.Operation):
                for row in rows if whole else ():
                    operation(label, row)
            elif not (label := _new_label(app, operation, label)):
                return None
            elif label == f"{app}.{getattr(operation, 'model_name_lower', '')}":
                _change_field(operation, rows, whole)
        try:
            return apps.get_model(label)
        except LookupError:
            # The table of a many-to-many field is not found by its label.
            tables = apps.get_models(include_auto_created=True)
            if found := next((each for each in tables if each._meta.label_lower == label), None):
                return found
        text = _("It cannot be restored, because this release does not know the table %s.")
        raise InputError(text % label)

    def _operations(self) -> Iterator[tuple[str, Any]]:
        for migration in self._pending:
            convert = getattr(migration, "convert_binned_row", None)
            for operation in migration.operations:
                if not isinstance(operation, _CODE):
                    yield migration.app_label, operation
                elif convert:
                    yield migration.app_label, convert
                    convert = None


def lacks_conversion(migration: migrations.Migration) -> bool:
    """Say whether one of our migrations runs code and does not say what that does to the bin."""
    runs_code = any(isinstance(operation, _CODE) for operation in migration.operations)
    is_ours = migration.app_label in {app.rpartition(".")[2] for app in settings.SPANLIFE_APPS}
    return runs_code and is_ours and not hasattr(migration, "convert_binned_row")


def reserve_ids(**_signal: Any) -> None:
    """Keep the ids of rows in the bin from being given out again after a migration.

    SQLite alters a table by copying it, and then counts on from the highest id that is left.
    """
    tables = connection.introspection.table_names()
    if connection.vendor != "sqlite" or Chunk._meta.db_table not in tables:
        return
    for entry in BinEntry.objects.only("migrations"):
        upgrade = Upgrade.of(entry)
        chunks = entry.chunks.exclude(last_id=None).values_list("label")
        for label, last in chunks.annotate(Max("last_id")):
            with suppress(InputError), connection.cursor() as cursor:
                if model := upgrade.apply(label, []):
                    name = model._meta.db_table
                    cursor.execute("SELECT max(seq) FROM sqlite_sequence WHERE name = %s", [name])
                    last = max(last, cursor.fetchone()[0] or 0)
                    cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [name])
                    cursor.execute("INSERT INTO sqlite_sequence VALUES (%s, %s)", [name, last])


def _new_label(app: str, operation: Any, label: str) -> str:
    """Give a table's label after an operation, or "" if the table is gone."""
    if isinstance(operation, migrations.RenameModel):
        is_renamed = label == f"{app}.{operation.old_name_lower}"
        return f"{app}.{operation.new_name_lower}" if is_renamed else label
    if isinstance(operation, migrations.DeleteModel):
        return "" if label == f"{app}.{operation.name_lower}" else label
    if isinstance(operation, migrations.RemoveField):  # it may be a many-to-many field
        is_gone = label == f"{app}.{operation.model_name_lower}_{operation.name_lower}"
        return "" if is_gone else label
    return label


def _change_field(operation: Any, rows: list[Row], whole: bool) -> None:
    for row in rows:
        if isinstance(operation, migrations.RenameField):
            if operation.old_name in row:
                row[operation.new_name] = row.pop(operation.old_name)
        elif isinstance(operation, migrations.RemoveField):
            row.pop(operation.name, None)
        elif whole and isinstance(operation, migrations.AddField | migrations.AlterField):
            field = operation.field
            is_new = isinstance(operation, migrations.AddField)
            needs_value = is_new or (not field.null and row.get(operation.name) is None)
            if needs_value and not field.many_to_many:
                row[operation.name] = _default(field)


def _default(field: Any) -> Any:
    """Give the value that a migration puts in the rows that exist, as `core.raw_rows` has it."""
    if field.is_relation:
        return field.default if field.has_default() else None
    is_stamp = getattr(field, "auto_now", False) or getattr(field, "auto_now_add", False)
    value = timezone.now() if is_stamp else field.get_default()
    if not field.has_default() and field.has_db_default():
        value = field.db_default
    if value is None:
        return None
    if isinstance(field, models.JSONField):
        return json.dumps(value, cls=field.encoder)
    return raw_rows.converter([field], raw_rows.TO_JSON)([field.get_prep_value(value)])[0]
