"""What comes back from the bin is what went in. The expected values are the rows as they were."""

import pytest
from django.apps import apps
from django.core.management import call_command
from django.db import connection, models
from django.utils import timezone
from rest_framework.test import APIClient

from bridges.bin.models import BinEntry
from bridges.models import Bridge, Detail
from core.models import Job
from spanlife.backup import restoring, saving
from tests.bridges.bin.support import delete, files, restore, snapshot
from tests.helpers import factories, whole_line
from tests.helpers.inspection_samples import ago, repair
from tests.helpers.routes import addresses, body
from tests.helpers.whole_line import model
from tests.monitoring import loggers
from traffic.wim.models import cascade_unless_used


def test_the_whole_line_comes_back(
    db, settings, tmp_path, monkeypatch, django_capture_on_commit_callbacks
):
    administrator, api = factories.make_user("admin"), APIClient()
    api.force_authenticate(administrator)
    whole_line.build(administrator, api, tmp_path)
    paths = [a.path for a in addresses() if a.is_api and a.is_of_a_line]
    # The history and the bin tell of the deletion, and a file or a feed tells of its own time.
    paths = [
        p
        for p in paths
        if not any(w in p for w in ("/history/", "/bin/", ".", "/reports/", "/export/"))
    ]
    model("Approval").objects.all().delete()
    detail = model("Crack").objects.earliest("pk").detail
    member, bridge, line = detail.member, detail.bridge, detail.bridge.line
    repair(detail, ago(1), "crack_repair")
    factories.make_user("engineer", [line])
    whole_line.work()

    def answers():
        return {path: body(api.get(path)) for path in paths}

    now = timezone.now()  # some answers are worked out for the present moment
    monkeypatch.setattr(timezone, "now", lambda: now)
    answered = answers()
    before, stored, last_job = snapshot(), files(settings), Job.objects.latest("pk").pk
    revisions = dict(Bridge.objects.values_list("pk", "revision"))
    with django_capture_on_commit_callbacks(execute=True):
        for rows in ([detail], [member], [bridge], [detail, member, *line.bridges.all(), line]):
            entries = [delete(api, row) for row in rows]
            connection.check_constraints()
            assert not Detail.objects.filter(pk=detail.pk).exists()
            for entry in reversed(entries):
                assert restore(api, entry).data["losses"] == []
            connection.check_constraints()
            # The only trace is that the bridge is to be assessed again.
            assert Bridge.objects.get(pk=bridge.pk).assessment.stale
            Job.objects.filter(pk__gt=last_job, kind="fatigue.assess").delete()
            for pk, revision in revisions.items():
                Bridge.objects.filter(pk=pk).update(revision=revision)
            assert snapshot() == before
    assert answers() == answered
    assert len(answered) > 60
    assert files(settings) == stored != {}


def test_every_relation_has_a_rule_that_the_bin_follows():
    known = {models.CASCADE, models.SET_NULL, models.PROTECT, models.RESTRICT, models.DO_NOTHING}
    for kind in apps.get_models(include_auto_created=True):
        for field in kind._meta.concrete_fields:
            if field.is_relation:
                assert field.remote_field.on_delete in {*known, cascade_unless_used}, field
                assert field.target_field.primary_key, field


def test_many_rows_are_kept_in_small_chunks(api, detail, work):
    loggers.gauge(detail)
    loggers.post(api, detail.bridge, loggers.csv({"G": loggers.stress(200)}))
    work()
    pieces = model("Piece").objects
    first = pieces.values().first()
    pieces.bulk_create(pieces.model(**first | {"id": None, "start": n}) for n in range(1200))
    before = list(pieces.order_by("pk").values())
    entry = delete(api, detail.bridge)
    assert [
        len(c.read()) for c in entry.chunks.filter(label="monitoring.piece").order_by("pk")
    ] == [*(500, 500, len(before) - 1000)]
    restore(api, entry)
    assert list(pieces.order_by("pk").values()) == before


def test_a_restored_detail_counts_what_was_recorded_meanwhile(api, detail, work):
    twin = factories.make_detail(member=detail.member)
    sensor = loggers.gauge(detail)
    model("Gauge").objects.create(detail=twin, sensor=sensor)
    loggers.post(api, detail.bridge, loggers.csv({"G": loggers.stress(200)}))
    work()
    entry = delete(api, detail)
    api.patch(f"/api/v1/sensors/{sensor.pk}/", {"gate": 5})
    work()
    restore(api, entry)
    work()
    results = Bridge.objects.get().assessment.details
    assert (
        results.get(detail=detail).measured_damage == results.get(detail=twin).measured_damage > 0
    )


@pytest.mark.django_db(transaction=True)
def test_the_bin_is_in_a_backup(api, detail, work, settings, tmp_path):
    loggers.gauge(detail)
    content = loggers.csv({"G": loggers.stress(200)})
    posted = loggers.post(api, detail.bridge, content)
    work()
    before = snapshot("Job", "Bridge", "Token", "ContentType", "Permission", "Migration")
    entry = delete(api, detail.bridge)
    assert saving.save(tmp_path / "backup.zip") == []

    for path in files(settings):
        path.unlink()
    call_command("flush", interactive=False, verbosity=0)
    assert not BinEntry.objects.exists()
    restoring.restore(tmp_path / "backup.zip")
    assert factories.make_bridge().pk > entry.object_id
    assert restore(api, entry).status_code == 200
    assert snapshot("Job", "Bridge", "Token", "ContentType", "Permission", "Migration") == before
    assert body(api.get(f"/api/v1/recordings/{posted['id']}/file/")) == content
