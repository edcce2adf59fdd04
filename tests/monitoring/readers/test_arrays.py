"""MATLAB and HDF5 files. Each expected value is what the synthetic file was written with."""

import gzip
import io

import h5py
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.io import savemat

from core.errors import InputError
from monitoring.readers import limits
from tests.helpers.logger_samples import read_whole, utc

EIGHT = utc("2024-03-14 08:00")
STRAIN = np.sin(np.arange(50.0)).round(3)
TIMES = np.arange(50) / 20


def mat(compressed=False, **variables):
    saved = io.BytesIO()
    savemat(saved, variables, do_compression=compressed)
    return saved.getvalue()


def hdf5(datasets, userblock=0):
    """`datasets` gives the values, or None for a group, and the attributes of each path."""
    saved = io.BytesIO()
    with h5py.File(saved, "w", userblock_size=userblock) as file:
        for path, (values, attributes) in datasets.items():
            item = (
                file.require_group(path)
                if values is None
                else file.create_dataset(path, data=values)
            )
            item.attrs.update(attributes)
    return saved.getvalue()


def mat73(**variables):
    """As MATLAB stores them: transposed, with text as 16-bit numbers, behind a header."""
    datasets = {}
    for name, value in variables.items():
        kind = "char" if isinstance(value, str) else "double"
        values = np.array(list(map(ord, value)), "u2") if kind == "char" else value
        datasets[name] = np.atleast_2d(values).T, {"MATLAB_class": np.bytes_(kind)}
    return b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM" + hdf5(datasets, 512)[128:]


@pytest.mark.parametrize("save", [mat, mat73])
def test_matlab_vectors_with_a_rate_a_unit_and_a_start(read, save):
    content = save(SG1=STRAIN, Fs=20.0, unit="µε", start_time=739_325 + 1 / 3, gains=[1.0, 2, 3])
    file = read(content)
    assert (file.channels, file.rates, file.layout.start) == ([("SG1", "µε")], [20], EIGHT)
    assert (file.first, "left out: gains" in file.notes) == (STRAIN.tolist(), True)


@settings(max_examples=8, derandomize=True, deadline=None)
@given(st.sampled_from([mat, mat73]), st.integers(5, 40), st.integers(1, 3), st.booleans())
def test_a_matrix_either_way_round(tmp_path_factory, save, rows, channels, transposed):
    values = np.random.default_rng(rows).normal(0, 50, (rows, channels))
    matrix = np.column_stack([np.arange(rows) / 8, values])
    path = tmp_path_factory.getbasetemp() / f"{save.__name__}{rows}{channels}{transposed}"
    path.write_bytes(save(data=matrix.T if transposed else matrix))
    file = read_whole(path)
    assert file.rates == [8] * channels
    assert np.array_equal(np.column_stack(list(file.values.values())), values)


def test_matlab_structures_with_times_of_their_own(read):
    fast = {"time": 739_325 + 1 / 3 + TIMES / 86400, "SG1": STRAIN, "units": "MPa"}
    slow = {"t": np.arange(20) / 2, "Air": np.ones(20)}
    file = read(mat(True, fast=fast, slow=slow))
    assert (file.channels, file.rates) == ([("SG1", "MPa"), ("Air", "")], [20, 2])
    assert file.layout.start == EIGHT


def test_hdf5_groups_and_attributes(read):
    run = {"sample_rate": 20, "start_time": "2024-03-14T05:00:00", "time_zone": "America/Sao_Paulo"}
    content = hdf5(
        {
            "run": (None, run),
            "run/SG1/data": (STRAIN, {"units": "microstrain"}),
            "run/deck": (np.ones((50, 2)), {"columns": ["A", "B"], "units": ["MPa", "g"]}),
        }
    )
    file = read(gzip.compress(content))
    assert file.channels == [("SG1", "microstrain"), ("A", "MPa"), ("B", "g")]
    assert (file.rates, file.layout.start, file.first) == ([20] * 3, EIGHT, STRAIN.tolist())


def test_a_table_of_records(read):
    stamps = (np.datetime64("2024-03-14T08:00:00.000") + 50 * np.arange(50)).astype("S23")
    file = read(hdf5({"log": (np.rec.fromarrays([stamps, STRAIN], names="Time,SG1_MPa"), {})}))
    assert (file.channels, file.rates, file.layout.start) == ([("SG1_MPa", "MPa")], [20], EIGHT)


def test_netcdf_conventions(read):
    packing = {"scale_factor": 0.5, "add_offset": 1.0, "_FillValue": -32768, "units": "MPa"}
    content = hdf5(
        {
            "time": ([0, 50, 100], {"units": "milliseconds since 2024-03-14 08:00:00"}),
            "gauges/SG1": (np.array([2, -32768, 6], "i2"), packing),
        }
    )
    file = read(content)
    assert (file.first, file.rates, file.layout.start) == ([2, None, 4], [20], EIGHT)


def test_data_kept_in_another_file_is_not_read(read, write):
    other, saved = write(STRAIN.tobytes(), "other"), io.BytesIO()
    with h5py.File(saved, "w") as file:
        file.create_dataset("SG1", (50,), "f8", external=[(str(other), 0, 400)])
        file["link"] = h5py.ExternalLink(str(write(hdf5({"A": (STRAIN, {})}), "more.h5")), "/")
    with pytest.raises(InputError, match=r"no vector or matrix.*\(SG1\)"):
        read(saved.getvalue())


def test_files_that_are_too_large_or_cut_short(read, monkeypatch):
    # The last states a type of numbers that does not exist, which SciPy does not check.
    unknown_type = mat(SG1=STRAIN).replace(b"SG1\0\x09\0", b"SG1\0\xee\x7f")
    for content in (hdf5({"SG1": (STRAIN, {})})[:-100], mat(SG1=STRAIN)[:-100], unknown_type):
        with pytest.raises(InputError, match="file is damaged"):
            read(content)
    monkeypatch.setattr(limits, "MAX_ARRAY_BYTES", 10_000)
    with pytest.raises(InputError, match=r"option -v7\.3"):
        read(mat(True, SG1=np.zeros(2000)))
