"""Rows that come twice in one file. Damage is by the `rainflow` package."""

import gzip
import zipfile

import numpy as np
import pytest

from core.notices import sentences
from monitoring.counting.without_database import Request, count_file
from monitoring.readers import ReadOptions
from monitoring.upload.intake import add_recording
from tests.monitoring.loggers import csv, cubed, gauge, stored, stress, warnings

SIGNAL = stress(9000)


def table(*parts):
    """Each part is its first second and its readings."""
    files = [csv({"G (MPa)": values}, start, step=1) for start, values in parts]
    return b"".join([files[0], *(file.partition(b"\n")[2] for file in files[1:])])


def counted(tmp_path, *parts):
    (tmp_path / "log.gz").write_bytes(gzip.compress(table(*parts)))
    (channel,) = count_file(tmp_path / "log.gz", Request(), ReadOptions()).channels
    return channel.samples, sentences(channel.warnings)


def test_a_table_appended_twice_counts_once(detail, tmp_path):
    gauge(detail)
    with zipfile.ZipFile(tmp_path / "log.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("log.csv", table((0, SIGNAL), (0, SIGNAL)))
    add_recording(detail.bridge, tmp_path / "log.zip")
    assert stored(detail) == pytest.approx((cubed(SIGNAL), 9000, 0), rel=2e-5)
    assert "Repeated rows left out: 9000" in warnings(detail)
    assert "Backward" not in warnings(detail)


@pytest.mark.parametrize(
    "downloads",
    [
        [(0, 5000), (4000, 9000)],
        [(0, 3000), (0, 6000), (0, 9000)],
        [(0, 5000), (4000, 7000), (100, 9000)],
        [(4000, 9000), (0, 5000)],
    ],
)
def test_overlapping_downloads_count_once(tmp_path, downloads):
    assert counted(tmp_path, *((a, SIGNAL[a:b]) for a, b in downloads))[0] == 9000


@pytest.mark.parametrize("back", [3, 3600])
@pytest.mark.parametrize("copies", [1, 2])
def test_a_clock_that_was_set_back_loses_no_row(tmp_path, back, copies):
    samples, said = counted(tmp_path, *[(0, SIGNAL[:5000]), (5000 - back, SIGNAL[5000:])] * copies)
    assert (samples, "Backward steps of the clock: 1," in said) == (9000, True)


def test_rows_that_are_equal_only_at_rest_or_in_part_are_kept(tmp_path):
    other = np.where(np.arange(9000) == 8000, 99, SIGNAL)
    assert counted(tmp_path, (0, SIGNAL), (0, other))[0] == 18000
    assert counted(tmp_path, (0, np.zeros(500)), (100, np.zeros(500)))[0] == 1000
