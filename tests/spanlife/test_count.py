import json
import subprocess
import sys
import zipfile

import numpy as np
import pytest
import rainflow

from spanlife.cli import main
from tests.helpers.support import ROOT

# The example of ASTM E1049, figure 6: 4 cycles, the largest of range 9.
ASTM = [-2, 1, -3, 5, -1, 3, -4, 4, -2]
TABLE = "t (s),A (MPa),B (um/m),Air (°C),C\n" + "".join(
    f"{row},{value},{value},{value},{value}\n" for row, value in enumerate(ASTM)
)


@pytest.fixture
def count(tmp_path, capsys):
    def run(content, *arguments):
        path = content
        if isinstance(content, str):
            (path := tmp_path / "log.csv").write_text(content, encoding="utf-8")
        status = main(["count", str(path), "--json", *arguments])
        out, err = capsys.readouterr()
        assert bool(status) == bool(err) != bool(out)
        return err or {channel["name"]: channel for channel in json.loads(out)["channels"]}

    return run


def test_counts_the_channels_of_strain_or_stress(count):
    found = count(TABLE)
    assert list(found) == ["A", "B"]
    assert [found["A"][key] for key in ("samples", "cycles", "max_range", "warnings")] == [
        9,
        4,
        9,
        [],
    ]
    assert found["B"]["max_range"] == pytest.approx(9 * 0.21)
    assert count(TABLE, "--modulus", "200000")["B"]["max_range"] == pytest.approx(1.8)


@pytest.mark.parametrize("wanted", ["B", "b", "3", "B (um/m)"])
def test_a_channel_by_name_or_column(count, wanted):
    assert list(count(TABLE, "--channel", wanted)) == ["B"]


def test_a_given_unit_wins_and_says_so(count):
    found = count(TABLE, "--unit", "MPa")
    assert {name: len(own["warnings"]) for name, own in found.items()} == {"A": 0, "B": 1, "C": 0}
    air = count(TABLE, "--channel", "Air", "--unit", "MPa")["Air"]
    assert (air["max_range"], "“°C”" in air["warnings"][0]) == (9, True)


def test_damage_is_miners_sum_of_the_unbinned_cycles(count):
    """Against the rainflow package and EN 1993-1-9, category 71."""
    stress = np.random.default_rng(1).normal(0, 25, 3000)
    knee, expected = 71 * 0.4 ** (1 / 3), 0
    for size, number in rainflow.count_cycles(stress):
        if size >= knee * 0.05**0.2:
            expected += number * (size / knee) ** (3 if size >= knee else 5) / 5e6
    found = count("\n".join(map(str, stress)), "--unit", "MPa")["column 1"]
    assert found["damage"] == pytest.approx(expected, rel=1e-12)


def test_invalid_and_impossible_values_are_gaps(count):
    found = count("A (MPa)\n0\nNAN\n10\n-7999\n3000\n0\n", "--rate", "10")["A"]
    assert (found["samples"], found["max_range"]) == (3, 10)
    assert "Invalid samples left out: 3" in found["warnings"][0]


def test_an_ambiguous_date_is_a_warning(count):
    found = count("Time,A (MPa)\n01/02/2025 10:00,0\n01/02/2025 10:01,5\n")["A"]
    assert (found["cycles"], "date order" in found["warnings"][0]) == (0.5, True)


def test_a_histogram_is_not_counted_again(count):
    found = count("Range (MPa),Cycles\n71,1000000\n142,125000\n")["Cycles"]
    assert (found["cycles"], found["damage"]) == (1_125_000, pytest.approx(1))


def test_the_files_of_a_zip_are_joined_in_time_order(count, tmp_path):
    with zipfile.ZipFile(tmp_path / "day.zip", "w") as archive:
        for name, hours in {"b.csv": range(4), "a.csv": range(4, 9)}.items():
            rows = "".join(f"2025-03-01 0{hour}:00,{ASTM[hour]}\n" for hour in hours)
            archive.writestr(name, "Time,A (MPa)\n" + rows)
    found = count(tmp_path / "day.zip")["A"]
    assert (found["cycles"], found["max_range"], found["warnings"]) == (4, 9, [])


@pytest.mark.parametrize(
    ("content", "arguments", "message"),
    [
        (TABLE, ["--channel", "1"], "no channel “1”"),
        (TABLE, ["--channel", "Air"], "“°C”, is not known as strain or stress. Give --unit"),
        (TABLE, ["--curve", "en1993:70"], "no S-N curve"),
        (TABLE, ["--time-zone", "Mars"], "cannot be “Mars”"),
        (TABLE.replace("3,5,5", "3,5x,5"), [], "log.csv: Line 5, column 2: “5x” is not a number"),
        ("t (s),A (mV/V)\n0,1\n1,2\n", [], "2  A (mV/V)"),
        ("t (s);A (MPa)\n0;1.234\n1;987\n", [], '--decimal ","'),
        (ROOT / "no such file", [], "cannot be read"),
        (ROOT / "docs", [], "cannot be read"),
    ],
    ids=lambda value: str(value)[-20:],
)
def test_a_fault_goes_to_standard_error(count, content, arguments, message):
    assert message in count(content, *arguments)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("unibw_support_load_01_DMS_CN_100Hz.csv", (72000, 22313.5, 10.2544823)),
        ("openlab_MD_2025_05_06_12_05_10.txt", (10398, 3396.5, 70)),
    ],
)
def test_real_strain_gives_the_counts_of_the_rainflow_package(count, real_file, name, expected):
    (found,) = count(real_file(name)).values()
    assert (found["samples"], found["cycles"], found["max_range"] / 0.21) == pytest.approx(expected)


def test_the_command_prints_a_table_and_makes_no_database(tmp_path, monkeypatch):
    (tmp_path / "log.csv").write_text(TABLE, encoding="utf-8")
    monkeypatch.setenv("SPANLIFE_DATA", str(tmp_path / "data"))
    command = [sys.executable, "-m", "spanlife", "count", tmp_path / "log.csv"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True)
    assert done.stdout.splitlines()[1].split() == ["A", "MPa", "9", "4.0", "9", "MPa", "0"]
    assert not (tmp_path / "data").exists()


def test_a_new_process_counts_a_large_file_with_the_code_that_is_cached(count, tmp_path):
    rows = (f"{row / 100:.2f},{ASTM[row % 8]}.25\n" for row in range(80_001))
    here = count("t (s),A (MPa)\n" + "".join(rows))["A"]
    command = [sys.executable, "-m", "spanlife", "count", tmp_path / "log.csv", "--json"]
    assert json.loads(subprocess.check_output(command, cwd=ROOT))["channels"] == [here]
    assert (here["cycles"], here["max_range"]) == (40_000, 5.25 + 4.25)  # every sample turns
