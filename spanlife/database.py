"""Bring the database's tables up to date."""

from collections.abc import Iterable
from typing import Any

from django.apps import apps
from django.core.management import call_command
from django.core.management.sql import emit_post_migrate_signal
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from django.db.models import Model

Key = tuple[str, str]  # a migration's app and name


def upgrade() -> None:
    if not connection.introspection.table_names():
        create_tables(apps.get_models(), all_migrations())
        emit_post_migrate_signal(verbosity=0, interactive=False, db=connection.alias)
        return
    executor = MigrationExecutor(connection)
    if executor.migration_plan(executor.loader.graph.leaf_nodes()):
        call_command("migrate", verbosity=0, interactive=False, skip_checks=True)


def create_tables(models: Iterable[type[Model]], migrations: Iterable[Key]) -> None:
    """Create the tables of `models` in one transaction, as if `migrations` had made them.

    Replaying the migrations gives the same, as a test checks, but takes many times as long.
    """
    wanted: list[Any] = [MigrationRecorder.Migration, *models]
    with connection.schema_editor() as editor:
        for model in wanted:
            # A model's many-to-many tables are made with it.
            if model._meta.can_migrate(connection) and not model._meta.auto_created:
                editor.create_model(model)
        record_as_applied(migrations)


def all_migrations() -> set[Key]:
    loader = MigrationLoader(None)
    replaced = (key for squashed in loader.replacements.values() for key in squashed.replaces)
    return {*loader.graph.nodes, *((app, name) for app, name in replaced)}


def record_as_applied(migrations: Iterable[Key]) -> None:
    applied = MigrationRecorder.Migration
    applied.objects.bulk_create(applied(app=app, name=name) for app, name in sorted(migrations))
