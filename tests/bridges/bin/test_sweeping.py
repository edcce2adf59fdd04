from datetime import timedelta

import pytest
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.db.migrations.recorder import MigrationRecorder
from django.utils import timezone
from moto import mock_aws

from bridges.bin import jobs, unused_files
from bridges.inspections import photographs
from core.models import Job
from tests.bridges.bin.support import delete
from tests.helpers.factories import make_detail
from tests.helpers.inspection_samples import ago, inspect, picture
from tests.monitoring import loggers

STRAYS = ["recordings/1/abc", "recordings/1/.part-x/file", "photographs/a.jpg", "cycles/9/b"]
NOT_OURS = ["kept-tables/a", "minutes/2020.pdf"]


@pytest.fixture(params=["disk", "s3"])
def storage(request, settings):
    if request.param == "disk":
        yield default_storage
        return
    keys = {"access_key": "test", "secret_key": "test", "region_name": "us-east-1"}
    options = {"bucket_name": "spanlife", "location": "site", "file_overwrite": False, **keys}
    with mock_aws():
        s3 = {"BACKEND": "storages.backends.s3.S3Storage", "OPTIONS": options}
        settings.STORAGES = {**settings.STORAGES, "default": s3}
        default_storage.bucket.create()
        yield default_storage


def travel(monkeypatch, start, days):
    monkeypatch.setattr(timezone, "now", lambda: start + timedelta(days))


def test_only_old_files_that_nothing_names_are_swept(storage, api, work, monkeypatch):
    start, details = timezone.now(), [make_detail(), make_detail()]
    monkeypatch.setattr(unused_files, "database_created", lambda: start - timedelta(1))
    for detail in details:
        loggers.gauge(detail)
        loggers.post(api, detail.bridge, loggers.csv({"G": loggers.stress(200)}))
        photographs.store(inspect(detail.bridge, ago(1)), [photographs.check(picture())])
    work()
    delete(api, details[0].bridge)
    needed = [name for names in unused_files._stored_names() for name in names]
    assert len(needed) == 10
    assert {name.partition("/")[0] for name in needed} <= set(unused_files.FOLDERS)
    for name in STRAYS + NOT_OURS:
        storage.save(name, ContentFile(b"x"))

    travel(monkeypatch, start, 6.9)
    assert unused_files.sweep() == 0  # an upload may be about to write its row
    travel(monkeypatch, start, 7.1)
    for _ in range(2):
        jobs.periodic()
        work()
    assert Job.objects.get(kind="bin.sweep").result == {"removed": len(STRAYS)}
    assert not any(map(storage.exists, STRAYS))
    assert all(map(storage.exists, needed + NOT_OURS))


def test_a_new_database_does_not_sweep_the_files_of_an_older_one(db, monkeypatch):
    start = timezone.now()
    default_storage.save(STRAYS[0], ContentFile(b"x"))
    MigrationRecorder.Migration.objects.update(applied=start + timedelta(1))
    travel(monkeypatch, start, 100)
    assert unused_files.sweep() == 0
    MigrationRecorder.Migration.objects.update(applied=start - timedelta(1))
    assert unused_files.sweep() == 1


def test_a_file_that_gets_its_row_during_the_sweep_stays(api, bridge, monkeypatch):
    start, entry = timezone.now(), delete(api, bridge)
    monkeypatch.setattr(unused_files, "database_created", lambda: start - timedelta(1))
    default_storage.save(STRAYS[0], ContentFile(b"x"))
    travel(monkeypatch, start, 8)
    assert unused_files.sweep(lambda _share: entry.files.create(file=STRAYS[0])) == 0
