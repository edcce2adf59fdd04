"""Layouts of weigh-in-motion files. The expected values are those the files were written with."""

import io
from datetime import UTC, datetime
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.errors import InputError
from tests.helpers.wim_records import imported, post
from traffic.wim import fixed_width
from traffic.wim.models import DataSet

CASES = Path(__file__).with_name("cases")
G = 9.80665
POUND, FOOT = 0.45359237 * G / 1000, 0.3048  # in kN and m


@pytest.fixture
def read(api, work, line):
    return lambda content, **fields: imported(api, work, content, line=line.pk, **fields)


@pytest.mark.parametrize(
    ("name", "units", "count", "kilograms"),
    [
        ("tmg.wgt", {}, 3, 85_800),
        ("awt01.csv", {"load_unit": "kg", "length_unit": "cm"}, 2, 42_300),
    ],
)
def test_vehicles_and_their_weight(read, name, units, count, kilograms):
    found = read((CASES / name).read_text(), **units)
    batches = [batch for _label, batch in DataSet.objects.get(pk=found["id"]).vehicles()]
    assert sum(map(len, batches)) == count
    assert sum(batch.loads.sum() for batch in batches) == pytest.approx(kilograms * G / 1000)
    assert found["contents"]["start"].startswith("2024-03-14T08:00")


def test_year_to_second_give_a_number_a_day(read):
    (lane,) = read((CASES / "wim_year_to_second.csv").read_text())["contents"]["lanes"]
    assert lane["per_day"] == pytest.approx(4, rel=0.05)


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Year,DOY,hhmm", "2024,74,830"),
        ("Year,Month,Day,Time", "24,Mar,14,08:30:00"),
        ("Year,Month,Day,Time", "2024,3,14,2024-03-14 08:30"),
        ("Date,Time", "20240314,083000"),
        ("Date,Day,Hour,Minute", "2024-03-14,Thursday,8,30"),
    ],
)
def test_a_date_in_several_columns(read, heading, cells):
    found = read(f"{heading},W1 (kN),W2 (kN),S1 (m)\n{cells},60,110,5\n")
    assert found["contents"]["start"].startswith("2024-03-14T08:30")


@pytest.mark.parametrize("name", ["castor.txt", "bedit.txt"])
def test_another_fixed_layout_is_refused_with_those_that_are_read(api, line, name):
    response = post(api, (CASES / name).read_text(), line=line.pk)
    assert response.status_code == 400
    assert "are MON and the weight records of FHWA" in str(response.data)


@settings(max_examples=40, derandomize=True)
@given(
    st.lists(st.tuples(st.integers(1, 999), st.integers(1, 999)), min_size=2, max_size=9),
    st.booleans(),
    st.sampled_from(["", "|"]),
    st.sampled_from("0 "),
)
def test_tmg_records_of_both_editions(axles, is_new, separator, fill):
    loads = [load * (90 if is_new else 1) for load, _spacing in axles]
    spacings = [spacing for _load, spacing in axles[:-1]]
    year, gross, load, spacing = ("2024", 6, 5, 4) if is_new else ("24", 4, 3, 3)
    head = ["W", "39", "0001AB", "3", "1", year, "03", "14", "08"]
    fields = [*head, "09", "   ", f"{sum(loads):{fill}>{gross}}", f"{len(loads):{fill}>2}"]
    for weight, gap in zip(loads, [*spacings, 0], strict=True):
        fields += [f"{weight:{fill}>{load}}", f"{gap:{fill}>{spacing}}"]
    lines = [separator.join(own) for own in ([*head, " d" if is_new else "-1"], fields[:-1])]
    (record,) = fixed_width.read(io.BytesIO("\r\n".join(lines).encode()))
    force, length = (POUND, FOOT / 10) if is_new else (G / 10, 0.1)
    assert record.loads == pytest.approx([force * own for own in loads])
    assert record.spacings == pytest.approx([length * own for own in spacings])
    assert (record.time, record.lane) == (datetime(2024, 3, 14, 8, tzinfo=UTC).timestamp(), "3/1")


def test_two_stations_are_not_added_up():
    text = (CASES / "tmg.wgt").read_bytes()
    with pytest.raises(InputError, match="Line 4 is of another station, 000777"):
        list(fixed_width.read(io.BytesIO(text + text.replace(b"000123", b"000777"))))
