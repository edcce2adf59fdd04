"""A damaged file gives a result or an InputError, and takes no great amount of memory."""

import gzip
import io
import json
import os
import subprocess
import sys
import traceback
import tracemalloc
import zipfile
from contextlib import suppress

import pytest

from bridges.exchange.importing import import_inventory
from bridges.exchange.reading import read_inventory
from core.errors import InputError
from core.tables import Options
from monitoring.readers import ReadOptions, open_files
from tests.bridges.exchange.test_nbi import HEADINGS, RECORD, fixed_record
from tests.helpers.mutation import mutants
from tests.helpers.support import ROOT
from tests.monitoring.readers.test_formats import SAMPLES, workbook
from tests.monitoring.readers.test_histograms import RAINFLOW
from traffic.wim import fixed_width
from traffic.wim.records import plausible_vehicles

# Python's and NumPy's allocations. The samples have a few kilobytes.
MOST_BYTES = 200e6


def zipped(content):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(zipfile.ZipInfo("log.dat"), content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


LOGGER_FILES = {
    **{f"signal {number}": sample for number, sample in enumerate(SAMPLES)},
    "rainflow table": RAINFLOW.replace("7999", "40").encode(),
    "histogram": b"From (MPa),To (MPa),Count\n0,10,500\n10,30,0\n30,50,2.5\n",
    "gzip": gzip.compress(SAMPLES[0], mtime=0),
    "zip": zipped(SAMPLES[0]),
}
ROWS = [
    ["code", "name", "opened", "latitude", "longitude"],
    ["A1", "North", "1931-05-20", 1.5, 2.25],
    ["A2", "South", 1950, -12.5, 30],
]
FEATURE = {
    "type": "Feature",
    "geometry": {"type": "LineString", "coordinates": [[10.5, 50.25], [10.6, 50.3]]},
    "properties": {"code": "A1", "name": "North 1", "opened": 1931},
}
INVENTORIES = {
    "csv": "\n".join(",".join(map(str, row)) for row in ROWS).encode(),
    "xlsx": workbook(Data=ROWS),
    "geojson": json.dumps({"type": "FeatureCollection", "features": [FEATURE]}).encode(),
    "nbi": (HEADINGS + RECORD).encode(),
    "nbi fixed": fixed_record().encode(),
}


def check(read, sample, count):
    read(sample)
    faults = {}
    tracemalloc.start()
    try:
        for content in mutants(sample, count):
            tracemalloc.reset_peak()
            try:
                read(content)
            except InputError:
                pass
            except Exception as error:
                ours = [f for f in traceback.extract_tb(error.__traceback__) if str(ROOT) in f[0]]
                faults[f"{ours[-1].filename}:{ours[-1].lineno}"] = repr(error)[:200]
            if tracemalloc.get_traced_memory()[1] > MOST_BYTES:
                faults["memory"] = content[:200]
    finally:
        tracemalloc.stop()
    assert not faults, "\n".join(map(str, faults.items()))


@pytest.mark.parametrize("kind", LOGGER_FILES)
def test_logger_files(kind, tmp_path):
    def read(content):
        (tmp_path / "log").write_bytes(content)
        for file in open_files(tmp_path / "log", ReadOptions()):
            list(file.histograms() if file.layout.is_histogram else file.blocks())

    check(read, LOGGER_FILES[kind], 20)


@pytest.mark.django_db
@pytest.mark.parametrize("kind", INVENTORIES)
def test_inventories(kind):
    def read(content):
        file = io.BytesIO(content)
        file.name = "inventory"
        import_inventory(read_inventory(file, Options()))

    check(read, INVENTORIES[kind], 20)


def test_fixed_width_weigh_in_motion():
    line = b"        1 4 72012 0 011940 3 2 26000 72 7400101800 5000 420010500 130010500    0\n"
    check(
        lambda data: list(plausible_vehicles(fixed_width.read(io.BytesIO(data)), "road")),
        line * 2,
        200,
    )


@pytest.mark.parametrize("reference", [b"B999999999", b"ZZZZZZ2", b"xfd1000000"])
def test_a_cell_far_away_is_refused_before_the_sheet_is_loaded(reference, tmp_path):
    sample = zipfile.ZipFile(io.BytesIO(workbook(Data=ROWS)))
    with zipfile.ZipFile(tmp_path / "log", "w") as damaged:
        for name in sample.namelist():
            damaged.writestr(name, sample.read(name).replace(b'r="B2"', b'r="%s"' % reference))
    with pytest.raises(InputError, match="past the limit"):
        list(open_files(tmp_path / "log", ReadOptions()))


def scan_damaged_lines():
    from monitoring.readers.plain_rows import scan_plain_rows
    from monitoring.readers.text import TextPiece

    samples = {
        "ymd": ["2025-01-31T10:00:00.5+01:00", "1.5e3", '"NAN"'],
        "mdy": ['"01/31/2025 10:00:00 PM"', "-inf", "12345678901234567890.1"],
        "dmy": ["31.01.2025 10:00", "", " +.5 "],
    }
    for order, cells in samples.items():
        line = ",".join(cells).encode() + b"\n"
        cut = [line + line[:end] for end in range(len(line))]
        for data in [line + line[:-1], *cut, *mutants(line * 2, 200)]:
            # A piece is whole lines.
            piece = TextPiece(data + b"\n", 1, data.count(b"\n") + 1, 1.0)
            with suppress(InputError):
                scan_plain_rows(piece, cells, (",", "."), (2, 3), {1: order})
    # The checks are on: a piece that claims a line too many is caught.
    with pytest.raises(IndexError):
        scan_plain_rows(TextPiece(b"1\n", 1, 2, 1.0), ["1"], (",", "."), (1,), {})


def test_the_scanner_stays_within_its_arrays(tmp_path):
    """It has no bounds checks in use, so it is compiled afresh with them."""
    code = (
        "import django; django.setup();"
        "from tests.spanlife.test_damaged_files import scan_damaged_lines as scan; scan()"
    )
    checked = {"NUMBA_BOUNDSCHECK": "1", "NUMBA_OPT": "0", "NUMBA_CACHE_DIR": str(tmp_path)}
    environment = {**os.environ, **checked, "DJANGO_SETTINGS_MODULE": "tests.settings"}
    subprocess.run([sys.executable, "-c", code], env=environment, cwd=ROOT, check=True)
