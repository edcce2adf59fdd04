"""Expected values are those written in the tables, unless a source is named."""

import io

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.models import Job
from core.tables import xlsx_bytes
from tests.helpers.wim_records import LORRIES, imported, post
from traffic.wim import building, fixed_width, rejections
from traffic.wim.models import Batch, DataSet
from traffic.wim.records import Rejected, VehicleRecord, plausible_vehicles

G = 9.80665


@pytest.fixture
def read(api, work, line):
    return lambda content, **fields: imported(api, work, content, line=line.pk, **fields)


def axles(found):
    batches = [batch for _label, batch in DataSet.objects.get(pk=found["id"]).vehicles()]
    return [batch[index] for batch in batches for index in range(len(batch))]


def test_counts_rates_histograms_and_overloads(read):
    contents = read(LORRIES)["contents"]
    assert [contents[key] for key in ("records", "count", "light", "days")] == [4, 3, 1, 1]
    assert [(lane["number"], lane["per_day"]) for lane in contents["lanes"]] == [(1, 2), (2, 1)]
    found = contents["statistics"]
    two, three = found["classes"]
    assert (two["label"], two["mean_weight"], two["over_axle"], two["over_gross"]) == (
        "2 axles",
        240,
        2,
        0,
    )
    assert (three["over_gross"], found["overloaded"]) == (1, 3)
    assert (np.flatnonzero(two["gross_weights"]) * found["gross_bin"]).tolist() == [180, 300]
    assert found["axle_counts"] == [{"axles": 2, "count": 2}, {"axles": 3, "count": 1}]
    assert "under a week" in contents["warnings"][0]


@pytest.mark.parametrize(
    ("lanes", "numbers", "warned"),
    [
        (["2", "1"], {"1": 1, "2": 2}, False),
        (["2.0", "03", "3"], {"2": 2, "3": 3}, False),
        ([""], {"": 1}, False),
        (["", "1", "2"], {"1": 1, "2": 2, "": 3}, True),
        (["", "12"], {"12": 12, "": 11}, True),
        (["0", "1"], {"0": 1, "1": 2}, True),
    ],
)
def test_a_blank_lane_moves_no_other_and_new_numbers_are_pointed_out(read, lanes, numbers, warned):
    rows = "".join(f"{lane},60,120,4\n" for lane in lanes)
    contents = read("Lane,Axle 1 (kN),Axle 2 (kN),Spacing 1 (m)\n" + rows)["contents"]
    assert {lane["name"]: lane["number"] for lane in contents["lanes"]} == numbers
    assert ("were numbered" in " ".join(contents["warnings"])) == warned


def test_new_limits_give_new_overloads(api, read):
    url = f"/api/v1/wim-data-sets/{read(LORRIES)['id']}/"
    changed = api.patch(url, {"gross_limit": 50, "axle_limit": 16}).json()
    assert changed["contents"]["statistics"]["overloaded"] == 1


@pytest.mark.parametrize(
    ("content", "fields"),
    [
        ("W1 (t);W2 (t);W3 (t);S1 (cm);S2 (cm)\n5;10,5;10,5;420;130", {}),
        (
            "AW1,AW2,AW3,AW4,AS1,AS2,AS3\n5000,10500,10500,0,4200,1300,0",
            {"load_unit": "kg", "length_unit": "mm"},
        ),
        (
            "Axle 1 (t),Spacing 1-2 (m),Axle 2 (t),Spacing 2-3 (m),Axle 3 (t)\n5,4.2,10.5,1.3,10.5",
            {},
        ),
        ("Axle loads (t),Axle spacings (m)\n5 10.5 10.5,4.2 1.3", {}),
        (
            "Date,Time,loads,spacings\n2024-03-04,08:00:01,5;10.5;10.5,4.2;1.3",
            {"load_unit": "t", "length_unit": "m"},
        ),
        (
            xlsx_bytes(
                {
                    "a": (
                        ["P1 (t)", "P2 (t)", "P3 (t)", "D1 (m)", "D2 (m)"],
                        [[5, 10.5, 10.5, 4.2, 1.3]],
                    )
                }
            ),
            {},
        ),
        ("        1 4 72012 0 011940 3 2 26000 72 7400101800 5000 420010500 130010500    0\n", {}),
    ],
    ids=["semicolons", "bare", "pairs", "lists", "bare lists", "xlsx", "fixed width"],
)
def test_one_lorry_in_each_layout(read, content, fields):
    (lorry,) = axles(read(content, **fields))
    assert lorry.loads == pytest.approx(np.array([5, 10.5, 10.5]) * G, abs=1e-3)
    assert lorry.positions == pytest.approx([0, 4.2, 5.5])


def test_the_real_fixed_width_sample(read, real_file):
    """1,000 records, 143 above 3,500 kg and 3,872,530 kg in all, as its description says."""
    content = real_file("btls_garage_small_MON.txt").read_bytes()
    contents = read(content)["contents"]
    assert (contents["records"], contents["rejected"], len(contents["lanes"])) == (1000, 0, 2)
    assert contents["count"] == 143
    total = sum(each.weight for each in axles(read(content, lightest=0)))
    assert total / G == pytest.approx(3872.53, rel=1e-3)


def test_implausible_records_are_listed_and_left_out_but_still_crossed(api, read):
    good = "2024-03-04 08:00,2,180,80,60,120,4\n" * 6 + "2024-03-05 08:00,2,180,80,60,120,4\n"
    bad = ["2,180,80,60,x,4", "3,180,80,60,120,4", "2,280,80,60,120,4", "2,560,80,60,500,4"]
    bad += ["2,180,80,60,120,0.1", "2,180,900,60,120,4", "2,120,80,,120,4"]
    head = "Time,Axles,GVW (kN),Speed (km/h),Axle 1 (kN),Axle 2 (kN),Spacing 1 (m)\n"
    found = read(head + good + "".join(f"2024-03-04 09:00,{row}\n" for row in bad))
    listed = api.get(f"/api/v1/wim-data-sets/{found['id']}/rejections/").json()["results"]
    words = ["Axle 2", "states 3", "add up to 180", "above 400", "spacing", "speed", "missing"]
    assert [each["line"] for each in listed] == list(range(9, 16))
    assert all(word in each["reason"] for word, each in zip(words, listed, strict=True))
    assert (len(axles(found)), found["contents"]["lanes"][0]["per_day"]) == (7, 14)
    assert "too heavy: 1" in " ".join(found["contents"]["warnings"])


def test_a_pause_or_a_wrong_date_does_not_lower_the_rate(read):
    contents = read(LORRIES + "1999-01-01 00:00:00,1,80,60,120,,14,\n")["contents"]
    assert contents["days"] == 1


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("Axle 1,Axle 2,Spacing 1 (m)\n6,12,4", "names no unit"),
        ("loads,spacings (m)\n60 120,4", "Give the unit"),
        ("GVW (t),Speed\n30,80", "No column of axle loads"),
        (b"\0\1\2" * 50, "wim.csv"),
    ],
)
def test_what_cannot_be_read_is_refused_at_once(api, line, content, words):
    response = post(api, content, line=line.pk)
    assert response.status_code == 400
    assert words in str(response.data)
    assert not DataSet.objects.exists()


@pytest.mark.parametrize(
    ("row", "words"), [("6,12,4", "unit of the loads"), ("6000,9000,4", "units")]
)
def test_a_wrong_unit_fails_the_job_and_keeps_no_vehicle(api, work, line, row, words):
    response = post(api, f"Axle 1 (kN),Axle 2 (kN),Spacing 1 (m)\n{row}", line=line.pk)
    work(may_fail=True)
    assert words in Job.objects.get(pk=response.data["job"]).error
    assert not Batch.objects.exists()
    assert api.post(f"/api/v1/wim-data-sets/{response.data['id']}/use/").status_code == 400


def test_wagons_are_coupled_into_trains_and_a_bad_wagon_spoils_its_train(read):
    rows = [f"{train},200 200,6,10" for train in "AABBCC"]
    rows[2:2] = ["D,200 200,6,10", "D,200 200,6,x", "D,200 200,6,10"]
    found = read("Train,Loads (kN),Spacings (m),Length (m)\n" + "\n".join(rows), mode="rail")
    assert [each.positions.tolist() for each in axles(found)] == [[0, 6, 10, 16]] * 3
    assert found["contents"]["rejected"] == 1


def test_wagons_with_no_train_get_a_warning(read):
    found = read("Loads (kN),Spacings (m)\n200 200,6", mode="rail")
    assert "runs alone" in found["contents"]["warnings"][-1]


@pytest.mark.any_database
def test_a_train_in_a_row_of_many_columns_is_read_whole(read):
    head = [f"Axle {n} (kN)" for n in range(1, 61)] + [f"Spacing {n} (m)" for n in range(1, 60)]
    (train,) = axles(read(",".join(head) + "\n" + ",".join(["200"] * 60 + ["3"] * 59), mode="rail"))
    assert (train.weight, train.length) == (12_000, 177)


def test_many_batches_hold_every_vehicle(read, monkeypatch):
    monkeypatch.setattr(building, "_AXLES_AT_ONCE", 5)
    head, *rows = LORRIES.splitlines()
    assert sum(each.weight for each in axles(read("\n".join([head, *rows * 9])))) == 9 * 930


@given(st.text(" 0123456789-x", min_size=1, max_size=6), st.integers(0, 80))
def test_a_damaged_fixed_width_line_is_a_record_or_a_rejection(damage, at):
    line = "        1 4 72012 0 011940 3 2 26000 72 7400101800 5000 420010500 130010500    0"
    file = io.BytesIO((line[:at] + damage + line[at + 3 :]).encode())
    (item,) = plausible_vehicles(fixed_width.read(file), "road")
    assert isinstance(item, Rejected) or (
        isinstance(item, VehicleRecord) and sum(item.loads) == pytest.approx(item.gross, rel=0.12)
    )


def test_a_cause_is_reported_once_with_its_count_and_first_rows(read, api, work, line, monkeypatch):
    monkeypatch.setattr(rejections, "MOST_LISTED", 5)
    heading, good = "Axle 1 (kN),Axle 2 (kN),Spacing 1 (m)\n", "60,90,4\n"
    bad = "60,90,0.1\n" + "".join(f"60,{500 + number / 2},4\n" for number in range(30))
    heavy, close = read(heading + bad + good * 40)["contents"]["notes"][-2:]
    assert heavy.startswith("Record 3 is left out: An axle of 500 kN")
    assert heavy.endswith("30 rows have this fault: 3, 4, 5, 6, 7, 8, 9, 10, 11, 12 and more.")
    assert close == "Record 2 is left out: An axle spacing is not from 0.5 to 25 m."
    post(api, heading + bad + good, line=line.pk)
    work(may_fail=True)
    assert Job.objects.get(status="failed").error.splitlines()[1:] == [heavy, close]
