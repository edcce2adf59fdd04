"""The catalogue against the axle tables compiled from public programs in vehicles.json."""

import json
import re
from math import inf

import numpy as np
import pytest

from core.errors import InputError
from traffic import catalogue

KEYS = [
    (r"EN1991-2 fatigue type (\d+)", r"en1991:train-\1"),
    (r"HSLM-(A\d+)", r"hslm:\1"),
    (r"LM71", "en1991:lm71"),
    (r"Cooper E80", "arema:cooper-e80"),
    (r"AREMA alternate load", "arema:alternate"),
    (r"NBR 7189 TB-(\d+)", r"nbr7189:tb-\1"),
    (r"FLM(\d) lorry (\d)", r"en1991:flm\1-\2"),
    (r"FLM3", "en1991:flm3"),
    (r"AASHTO fatigue truck", "aashto:truck"),
]


def key_of(name):
    return next(re.sub(old, new, name) for old, new in KEYS if re.fullmatch(old, name))


@pytest.fixture(scope="module")
def tables(shared_file):
    return json.loads(shared_file("vehicles.json").read_text(encoding="utf-8"))


def test_every_axle_agrees_with_the_tables(tables):
    for row in tables["trains"] + tables["road_vehicles"]:
        train = catalogue.get(key_of(row["name"]))
        np.testing.assert_allclose(train.axles.positions, row["axle_positions_m"], atol=1e-6)
        np.testing.assert_allclose(train.axles.loads, row["axle_loads_kN"], atol=1e-3)
        assert train.length == pytest.approx(row["length_m"]), row["name"]
        assert (train.speed, train.origin.confirmed) == (row["speed_kmh"], row["confirmed"])


def test_distributed_loads_agree_with_the_tables(tables):
    for row in tables["trains"]:
        parts = catalogue.get(key_of(row["name"])).axles.distributed
        if not (udl := row.get("udl")):
            assert not parts
            continue
        behind = (pytest.approx(row["first_to_last_axle_m"] + udl["gap_m"]), inf)
        expected = [(-inf, -udl["gap_m"]), behind] if udl["sides"] == "both" else [behind]
        assert [(part.start, part.end) for part in parts] == expected
        for part in parts:
            assert part.load == pytest.approx(udl["kN_per_m"], abs=1e-3)
            assert part.least == udl.get("empty_kN_per_m", part.least)


def test_mixes_agree_with_the_tables(tables):
    for name, row in tables["traffic_mixes"].items():
        mix = catalogue.mixes()["mix:" + name.removesuffix("_25t")]
        daily = {train.key: share * mix.per_year / 365 for train, share in mix.shares}
        assert daily == pytest.approx({key_of(k): n for k, n in row["trains_per_day"].items()})
    for row in (row for row in tables["road_vehicles"] if "share_percent" in row):
        for name, percent in row["share_percent"].items():
            mix = catalogue.mixes()["mix:flm4-" + name.removesuffix("_distance")]
            assert dict(mix.shares)[catalogue.get(key_of(row["name"]))] == percent / 100


@pytest.mark.parametrize(("key", "million"), [("mix:standard", 24.95), ("mix:heavy", 24.78)])
def test_yearly_tonnage_of_en_1991_2_tables_d1_and_d2(key, million):
    mix = catalogue.mixes()[key]
    assert mix.gross * mix.per_year / 1e6 == pytest.approx(million, abs=0.005)


def test_afonsos_train_has_the_axles_of_his_section_5_6_4():
    train = catalogue.get("afonso:standard")
    assert train.axles.loads.tolist() == [180.0] * 198
    assert train.payload == 45 * 51
    assert train.empty_axles.weight == 3240 + 45 * 210
    assert "assumed" in str(train.warnings[0])


def test_every_entry_names_its_standard_and_edition():
    for entries in (catalogue.trains(), catalogue.mixes(), catalogue.vehicles()):
        assert all(each.origin.standard and each.origin.edition for each in entries.values())


def test_an_unknown_key_is_named():
    with pytest.raises(InputError, match="train-13"):
        catalogue.get("en1991:train-13")
