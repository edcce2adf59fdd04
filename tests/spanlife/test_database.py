import json
import subprocess
import sys

import pytest
from django.core.management import call_command
from django.db import connection

from tests.helpers import deployment

# Makes the tables in one way or the other, and prints what the database then holds.
_DESCRIBE = """
import json, sys
from spanlife import startup
startup.start(migrate=sys.argv[1] == "direct")
from django.core.management import call_command
from django.db import connection
call_command("migrate", verbosity=0, skip_checks=True, check_unapplied=sys.argv[1] == "direct")
look, found = connection.introspection, {}
with connection.cursor() as cursor:
    for table in look.table_names(cursor):
        columns = look.get_table_description(cursor, table)
        rules = look.get_constraints(cursor, table).values()
        cursor.execute(f'SELECT count(*) FROM "{table}"')
        found[table] = [cursor.fetchone()[0], sorted(map(repr, columns)), sorted(map(repr, rules))]
print(json.dumps(found))
"""


@pytest.mark.deployment
def test_a_new_database_is_what_the_migrations_would_make(tmp_path):
    """It fails for a migration that adds rows or SQL of its own, which a new database skips."""

    def made(way):
        site = deployment.Deployment(tmp_path / way)
        command = [sys.executable, "-c", _DESCRIBE, way]
        return json.loads(subprocess.check_output(command, env=site.env))

    direct = made("direct")
    assert len(direct) > 100
    assert direct == made("migrated")


def test_the_migrations_follow_the_models(db):
    call_command("makemigrations", "--check", "--dry-run", verbosity=0)


def test_postgresql_does_not_compile_our_queries(db):
    if connection.vendor != "postgresql":
        pytest.skip("the suite runs on SQLite")
    with connection.cursor() as cursor:
        cursor.execute("SELECT setting, source FROM pg_settings WHERE name = 'jit'")
        assert cursor.fetchone() == ("off", "session")
