"""An import stays all or nothing, and leaves the web process and the database to others."""

import pytest
from django.conf import settings
from django.db import connection

from bridges.exchange import api as endpoints
from bridges.exchange import importing, writing
from bridges.exchange.reading import read_inventory
from bridges.models import Bridge, Line
from core.errors import InputError
from core.jobs import queueing
from core.jobs.worker import run_next
from core.models import Job
from core.tables import Options
from tests.helpers.factories import make_bridge

GOOD = "code,name,opened\nA,Alder,1931\n"
MIXED = GOOD + "B,Birch,never\n"
IMPORT = "/api/v1/inventory/import/"


def queued(api, text, **fields):
    response = api.post(IMPORT, {"text": text, "background": True, **fields})
    assert (response.status_code, response.data["status"]) == (202, "queued")
    return Job.objects.get(pk=response.data["id"])


def ended(api, job):
    run_next(job.queue)
    return api.get(f"/api/v1/jobs/{job.pk}/").json()


def test_the_api_imports_by_a_job(api, engineer, line):
    refused = ended(api, queued(api, MIXED))
    assert (refused["status"], refused["result"]["errors"][0]["line"]) == ("failed", 3)
    assert "Line 3" in refused["error"]
    dry = ended(api, queued(api, MIXED, dry_run=True))
    assert dry["result"] == api.post(IMPORT, {"text": MIXED, "dry_run": True}).json()
    job = queued(api, MIXED, skip_bad_rows=True, line=line.pk)
    assert not Bridge.objects.exists()
    done = ended(api, job)
    assert (done["status"], done["progress"], done["result"]["created"]) == ("done", 1, 1)
    record = Bridge.objects.get(line=line).history.get()
    assert (record.history_user, record.history_type, record.name) == (engineer, "+", "Alder")
    assert Job.objects.get(status="queued").bridge.code == "A"


def test_a_job_keeps_the_language_and_checks_the_role_again(api, engineer):
    response = api.post(IMPORT, {"text": MIXED, "background": True}, HTTP_ACCEPT_LANGUAGE="pt-br")
    assert "Linha 3" in ended(api, Job.objects.get(pk=response.data["id"]))["error"]
    job = queued(api, GOOD)
    type(engineer).objects.update(role="viewer")
    assert "Only engineers" in ended(api, job)["error"]
    assert not Bridge.objects.exists()


def test_an_import_cancelled_before_its_commit_writes_nothing(api, monkeypatch):
    job = queued(api, GOOD)
    monkeypatch.setattr(importing, "_notes", lambda *_: queueing.cancel(job) or [])
    assert ended(api, job)["status"] == "cancelled"
    assert not Bridge.objects.exists()


def test_a_written_import_cannot_be_shown_as_cancelled(api, monkeypatch):
    job = queued(api, GOOD)
    monkeypatch.setattr(writing, "queue_assessments", lambda _: queueing.cancel(job))
    assert ended(api, job)["result"]["written"]
    assert job.status == "done"


def test_planning_holds_no_lock_and_an_edit_meanwhile_is_kept(db):
    make_bridge(code="A", name="Ash", length=1)
    make_bridge(code="B", name="Birch", length=1)
    outside, depths = len(connection.atomic_blocks), []

    def edit_once(share):
        if not depths:
            Bridge.objects.filter(code="A").update(length=7)
        depths.append(len(connection.atomic_blocks))

    inventory = read_inventory("code,name,length (m)\nA,Alder,\nB,,2\n", Options())
    assert importing.import_inventory(inventory, progress=edit_once).written
    assert set(depths) == {outside}
    rows = Bridge.objects.order_by("code").values_list("name", "length")
    assert list(rows) == [("Alder", 7), ("Birch", 2)]


def test_an_inventory_that_keeps_changing_is_not_imported(line):
    def edit(share):
        Line.objects.update(notes=Line.objects.get().notes + "x")

    with pytest.raises(InputError, match="changed meanwhile"):
        importing.import_inventory(read_inventory(GOOD, Options()), progress=edit)
    assert not Bridge.objects.exists()


@pytest.mark.any_database
@pytest.mark.django_db(transaction=True)
def test_the_waiting_call_imports_a_large_table_in_a_child_process(api, tmp_path, monkeypatch):
    database = connection.settings_dict
    address = "postgres://{USER}:{PASSWORD}@{HOST}:{PORT}/{NAME}"
    address = "sqlite:///{NAME}" if connection.vendor == "sqlite" else address
    monkeypatch.setenv("DATABASE_URL", address.format(**database))
    monkeypatch.setenv("DJANGO_SETTINGS_MODULE", "spanlife.settings")
    monkeypatch.setenv("SPANLIFE_DATA", str(tmp_path))
    monkeypatch.setenv("SPANLIFE_SECRET_KEY", settings.SECRET_KEY)
    monkeypatch.setenv("REDIS_URL", "")
    monkeypatch.setattr(importing, "Plan", None)
    padding = "\n" * endpoints._MOST_BYTES_IN_PROCESS
    asked = api.post(IMPORT, {"text": "code,opened\nA,03/04/1931" + padding})
    assert asked.status_code == 400
    assert "date_order" in asked.data["error"]["message"]
    assert api.post(IMPORT, {"text": GOOD + padding}).json()["created"] == 1
    assert Bridge.objects.get().name == "Alder"
