"""A request with many files needs only a few file descriptors."""

import os
from contextlib import contextmanager
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.uploaded_files import DiskUpload
from monitoring.models import Recording
from tests.monitoring import loggers

resource = pytest.importorskip("resource")

SPARE = 20


@contextmanager
def few_descriptors():
    usual = resource.getrlimit(resource.RLIMIT_NOFILE)
    highest = max(map(int, (path.name for path in Path("/dev/fd").iterdir())))
    resource.setrlimit(resource.RLIMIT_NOFILE, (highest + SPARE, usual[1]))
    try:
        yield highest + SPARE
    finally:
        resource.setrlimit(resource.RLIMIT_NOFILE, usual)


@pytest.fixture
def spool(settings, tmp_path_factory):
    """Every upload goes to this folder, as those of a request above 2.5 MB do."""
    settings.FILE_UPLOAD_MAX_MEMORY_SIZE = 0
    settings.FILE_UPLOAD_TEMP_DIR = folder = tmp_path_factory.mktemp("spool")
    return folder


def files(count):
    return [loggers.csv({"G": loggers.stress(5, seed)}, 100 * seed) for seed in range(count)]


@pytest.mark.parametrize("route", ["api", "page"])
def test_a_batch_may_have_more_files_than_the_process_can_open(api, site, bridge, spool, route):
    with few_descriptors() as limit:
        contents = files(limit + 1)
        data = {"bridge": bridge.pk, "files": [loggers.named(each) for each in contents]}
        if route == "api":
            assert api.post("/api/v1/recordings/batch/", data, "multipart").status_code == 202
        else:
            assert site.post(f"/bridges/{bridge.pk}/upload/", data).status_code == 302
    assert [Path(r.file.path).read_bytes() for r in Recording.objects.order_by("pk")] == contents
    assert not list(spool.iterdir())


def test_a_refused_batch_leaves_no_file_behind(api, spool):
    data = {"bridge": 0, "files": [loggers.named(each) for each in files(3)]}
    assert api.post("/api/v1/recordings/batch/", data, "multipart").status_code == 400
    assert not list(spool.iterdir())


@settings(max_examples=20, derandomize=True, deadline=None)
@given(st.lists(st.tuples(st.integers(0, 30_000), st.integers(-1, 20_000)), max_size=5))
def test_an_upload_reads_like_the_bytes_that_were_sent(reads):
    content = bytes(range(251)) * 100
    with DiskUpload("log.csv") as upload:
        upload.append(content[:7])
        upload.append(content[7:])
        for start, size in reads:
            upload.seek(start)
            assert upload.read(size) == content[start : None if size < 0 else start + size]
        assert upload.seek(-3, os.SEEK_END) == len(content) - 3
