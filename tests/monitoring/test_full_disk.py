"""A disk that fills while an archive is unpacked is no fault of the file."""

import errno
import gzip
import io
import tempfile
import zipfile
from datetime import timedelta

import pytest

from core.jobs.worker import recover_lost
from monitoring.counting.gauges import set_gauges
from spanlife.cli import main
from tests.monitoring.loggers import csv, cubed, gauge, post, stored, stress

HOUR = stress(360)


@pytest.fixture(scope="module")
def archive():
    """A zip inside gzip, which must be unpacked to the disk to be read."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as zipped:
        zipped.writestr("log.csv", csv({"G": HOUR}))
    return gzip.compress(packed.getvalue())


def no_room(**_options):
    raise OSError(errno.ENOSPC, "No space left on device")


def test_a_recount_keeps_the_cycles_and_runs_again(api, detail, work, archive, monkeypatch):
    sensor = gauge(detail)
    post(api, detail.bridge, archive, "log.zip.gz")
    work()
    with monkeypatch.context() as full:
        full.setattr(tempfile, "mkstemp", no_room)
        set_gauges(detail, [(sensor, 2)])
        work()
    assert stored(detail)[0] == pytest.approx(cubed(HOUR), rel=2e-5)
    recover_lost(after=timedelta(0))
    work()
    assert stored(detail)[0] == pytest.approx(cubed(2 * HOUR), rel=2e-5)


def test_the_count_command_names_the_cause(archive, tmp_path, capsys, monkeypatch):
    (path := tmp_path / "log.zip.gz").write_bytes(archive)
    monkeypatch.setattr(tempfile, "mkstemp", no_room)
    assert main(["count", str(path), "--unit", "MPa"]) == 1
    assert "The disk has no room (No space left on device)" in capsys.readouterr().err
