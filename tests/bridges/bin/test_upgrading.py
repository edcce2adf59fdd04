"""Rows that went into the bin under an earlier release."""

import pytest
from django.core.management.sql import emit_post_migrate_signal
from django.db import connection, migrations, models
from django.db.migrations.loader import MigrationLoader

from bridges.bin.upgrading import Upgrade, lacks_conversion
from bridges.models import Bridge
from tests.bridges.bin.support import delete, refusal, restore, snapshot
from tests.helpers.factories import make_bridge

# These run code, but came before any row could be in the bin.
BEFORE_THE_BIN = set()


def migration(*operations, **attributes):
    kind = type("Migration", (migrations.Migration,), {"operations": operations, **attributes})
    return kind("0099_later", "bridges")


def pend(monkeypatch, *pending):
    monkeypatch.setattr(Upgrade, "of", lambda entry: Upgrade(pending))


def test_rows_follow_the_migrations_since_their_deletion(api, line, monkeypatch):
    bridge = make_bridge(line=line, km=12.5)
    before = snapshot("Job", "Token")
    entry = delete(api, bridge)
    # As an earlier release would have had it: another model's name, metres, and other fields.
    chunk = entry.chunks.get(label="bridges.bridge")
    (row,) = chunk.read()
    row |= {"position": row.pop("km") * 1000, "colour": "red", "notes": None}
    del row["growth_law"]
    chunk.label = "bridges.structure"
    chunk.write(list(row), [list(row.values())])
    chunk.save()

    def to_kilometres(label, row):
        if label == "bridges.structure":
            row["position"] /= 1000

    code = migrations.RunPython(migrations.RunPython.noop)
    pend(monkeypatch)
    assert "does not know the table" in refusal(restore(api, entry))
    pend(monkeypatch, migration(code))
    assert "bridges.0099_later does not say how" in refusal(restore(api, entry))
    later = migration(
        code,
        migrations.RenameModel("Structure", "Bridge"),
        migrations.RenameField("bridge", "position", "km"),
        migrations.RemoveField("bridge", "colour"),
        migrations.AddField("bridge", "growth_law", models.CharField(default="linear")),
        migrations.AlterField("bridge", "notes", models.TextField(default="")),
        convert_binned_row=staticmethod(to_kilometres),
    )
    pend(monkeypatch, later)
    assert restore(api, entry).status_code == 200
    Bridge.objects.update(revision=before["bridges.Bridge"][0]["revision"])
    assert snapshot("Job", "Token") == before


def test_only_the_migrations_that_an_entry_lacks_are_applied(api, bridge):
    entry, rows = delete(api, bridge), [{}]
    Upgrade.of(entry).apply("bridges.member", rows)
    assert rows == [{}]
    entry.migrations.remove(["bridges", "0002_initial"])
    Upgrade.of(entry).apply("bridges.historicalmember", rows)
    assert rows[0]["history_user"] is None


@pytest.mark.parametrize(
    ("field", "stored"),
    [
        (models.JSONField(default=list), "[]"),
        (models.BinaryField(default=b"a"), "YQ=="),
        (models.FloatField(null=True), None),
        (models.CharField(blank=True), ""),
        (models.BooleanField(db_default=True), True),
    ],
)
def test_a_new_field_gets_its_default(field, stored):
    rows = [{}]
    Upgrade([migration(migrations.AddField("line", "new", field))]).apply("bridges.line", rows)
    assert rows == [{"new": stored}]


def test_a_migration_that_runs_code_says_what_it_does_to_the_bin():
    """See the docstring of `bridges.bin.upgrading`."""
    nodes = MigrationLoader(None).graph.nodes
    assert {str(each) for each in nodes.values() if lacks_conversion(each)} == BEFORE_THE_BIN


@pytest.mark.django_db(transaction=True)
def test_a_migration_does_not_give_out_the_id_of_a_row_in_the_bin(api, bridge):
    entry = delete(api, bridge)
    table = MigrationLoader(None).project_state().apps.get_model("bridges", "Bridge")
    old = table._meta.get_field("name")
    new = models.CharField(max_length=201)
    new.set_attributes_from_name("name")
    new.model = table
    with connection.schema_editor() as editor:
        editor.alter_field(table, old, new)
        editor.alter_field(table, new, old)
    emit_post_migrate_signal(verbosity=0, interactive=False, db=connection.alias)
    assert make_bridge().pk > entry.object_id
