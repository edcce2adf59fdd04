import json
import threading
import zipfile
from datetime import UTC, datetime

import psycopg
import pytest
from django.apps import apps
from django.db import connection

from bridges.models import Bridge
from core.errors import InputError
from core.models import Token, User
from monitoring.models import Piece, Recording
from spanlife.backup import archive, rows, saving, schema
from spanlife.backup.restoring import restore
from tests.helpers import deployment
from tests.helpers.factories import make_bridge
from tests.monitoring import loggers

pytestmark = pytest.mark.django_db(transaction=True)


@pytest.fixture
def recording(api, detail):
    loggers.gauge(detail)
    posted = loggers.post(api, detail.bridge, loggers.csv({"G": deployment.STRESS}))
    return Recording.objects.get(pk=posted["id"])


@pytest.fixture
def backup(tmp_path):
    return tmp_path / "backup.zip"


def rewrite(path, change):
    with zipfile.ZipFile(path) as source:
        entries = {name: source.read(name) for name in source.namelist()}
    manifest = json.loads(entries["manifest.json"])
    change(entries, manifest)
    with zipfile.ZipFile(path, "w") as target:
        for name, content in {**entries, "manifest.json": json.dumps(manifest)}.items():
            target.writestr(name, content)


def as_before_scenarios(_entries, manifest):
    """The backup of a release that lacked an app."""
    manifest["migrations"] = [key for key in manifest["migrations"] if key[0] != "scenarios"]
    manifest["sha256"] = {k: v for k, v in manifest["sha256"].items() if "/scenarios_" not in k}


@pytest.mark.deployment
def test_an_older_backup_moves_to_postgresql(api, engineer, recording, work, backup, tmp_path):
    work()
    moment = datetime(2024, 3, 15, 1, 2, 3, 456789, UTC)
    User.objects.update(password="pbkdf2_sha256$1$salt$hash", last_login=moment)
    deleted = make_bridge().pk
    Bridge.objects.get(pk=deleted).delete()
    token = Token.issue(engineer, "Kept")[1]
    paths = [f"bridges/{recording.bridge_id}/report/", f"recordings/{recording.pk}/", "bridges/"]
    before = [api.get(f"/api/v1/{path}").json() for path in paths]
    assert saving.save(backup) == []
    columns = ", ".join(f'"{field.column}"' for field in Piece._meta.concrete_fields)
    every_piece = f"SELECT {columns} FROM monitoring_piece ORDER BY id"

    with deployment.with_services(tmp_path / "copy") as copy:
        copy.token = token
        obstacle = copy.folder / "data/files" / recording.file.name
        obstacle.parent.mkdir(parents=True)
        obstacle.write_text("another file")
        assert "the storage has another" in copy.run("restore", backup, status=1)
        with psycopg.connect(copy.postgres.url, autocommit=True) as database:
            assert not database.execute("SELECT * FROM pg_stat_user_tables").fetchall()
            obstacle.unlink()
            rewrite(backup, as_before_scenarios)
            copy.run("restore", backup)
            users = database.execute("SELECT password, last_login FROM core_user").fetchall()
            assert users == [("pbkdf2_sha256$1$salt$hash", moment)]
            assert database.execute("SELECT FROM scenarios_scenario").fetchall() == []
            history = database.execute("SELECT count(*) FROM bridges_historicalbridge")
            assert history.fetchone() == (Bridge.history.count(),)
            pieces = database.execute(every_piece).fetchall()
        with connection.cursor() as cursor:
            cursor.execute(every_piece)
            assert pieces == cursor.fetchall() != []

        copy.serve("--no-workers")
        after = json.dumps([copy.api(path) for path in paths])
        assert json.loads(after.replace(f"127.0.0.1:{copy.port}", "testserver")) == before
        assert copy.api(f"{paths[1]}file/") == loggers.csv({"G": deployment.STRESS})
        assert copy.gauged_bridge() == deleted + 1


def test_what_changes_during_a_backup_is_not_half_in_it(recording, backup, monkeypatch):
    def elsewhere():
        make_bridge(code="LATE")
        connection.close()

    def dump_while_others_write(table, dump=rows.dump):
        if table._meta.db_table == "bridges_bridge":
            writer = threading.Thread(target=elsewhere)
            writer.start()
            writer.join()
        return dump(table)

    monkeypatch.setattr(rows, "dump", dump_while_others_write)
    saving.save(backup)
    assert Bridge.objects.filter(code="LATE").exists()
    with archive.verified(backup) as opened:
        assert b"LATE" not in opened.open("tables/bridges_bridge").read()

    with pytest.raises(InputError, match="exists already"):
        saving.save(backup)
    with pytest.raises(InputError, match="has data already"):
        restore(backup)
    rewrite(backup, lambda entries, _: entries.update({"tables/core_user": b"[]\n"}))
    with pytest.raises(InputError, match="core_user does not match its checksum"):
        restore(backup)
    backup.write_bytes(backup.read_bytes()[:5000])
    with pytest.raises(InputError, match="is damaged"):
        restore(backup)


def test_a_lost_file_is_named_unless_it_can_be_made_again(recording, work, backup):
    work()
    recording.refresh_from_db()
    for file in (recording.file, recording.cycle_file):
        file.storage.delete(file.name)
    assert saving.save(backup) == [recording.file.name]


def test_a_later_release_is_refused():
    with pytest.raises(InputError, match=r"core\.9999_later.*Upgrade first"):
        schema.tables([("core", "9999_later")])


def test_every_kind_of_column_is_one_that_a_backup_carries():
    """A new kind, such as a duration, needs its conversion in `rows`."""
    plain = ("Auto", "Integer", "Boolean", "Char", "Text", "Slug", "File", "Float", "JSON")
    carried = (*(f"{kind}Field" for kind in plain), *rows._TO_JSON)
    for model in apps.get_models():
        if model._meta.app_label not in schema.PASSING_APPS:
            for field in model._meta.local_concrete_fields:
                assert field.is_relation or field.get_internal_type().endswith(carried), field
