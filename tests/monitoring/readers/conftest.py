import pytest

from monitoring.readers import ReadOptions, open_files
from tests.helpers.logger_samples import read_whole


@pytest.fixture
def write(tmp_path):
    def write(content, name="log.csv"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture
def opened(write):
    return lambda data, **options: next(open_files(write(data), ReadOptions(**options)))


@pytest.fixture
def read(write):
    return lambda data, **options: read_whole(write(data), **options)
