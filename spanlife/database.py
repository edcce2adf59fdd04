"""Bringing the database's tables up to date."""

from django.apps import apps
from django.core.management import call_command
from django.core.management.sql import emit_post_migrate_signal
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder


def upgrade() -> None:
    if not connection.introspection.table_names():
        create_tables()
        emit_post_migrate_signal(verbosity=0, interactive=False, db=connection.alias)
        return
    executor = MigrationExecutor(connection)
    if executor.migration_plan(executor.loader.graph.leaf_nodes()):
        call_command("migrate", verbosity=0, interactive=False, skip_checks=True)


def create_tables() -> None:
    """Today's tables, straight from the models and in one transaction.

    Replaying the migrations gives the same, as a test checks, but takes many times as long.
    """
    with connection.schema_editor() as editor:
        for model in (MigrationRecorder.Migration, *apps.get_models()):
            if model._meta.can_migrate(connection):
                editor.create_model(model)
        record_migrations()


def record_migrations() -> None:
    """Note that the tables follow every migration of this release."""
    loader, applied = MigrationLoader(None), MigrationRecorder.Migration
    replaced = (key for squashed in loader.replacements.values() for key in squashed.replaces)
    keys = sorted({*loader.graph.nodes, *map(tuple, replaced)})
    applied.objects.bulk_create(applied(app=app, name=name) for app, name in keys)
