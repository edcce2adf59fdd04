"""The type of an assessment's stored results."""

import base64
import json
import zipfile
import zlib
from pathlib import Path

import pytest

from fatigue.assessment import series
from fatigue.assessment.cases import DetailCase
from fatigue.assessment.detail_assessment import assess_detail
from fatigue.common.stored_life import StoredLife
from tests.helpers.method_samples import NOW, loaded_detail


def through_json(value):
    return json.loads(json.dumps(value))


def stored_by_1_0_0():
    with zipfile.ZipFile(Path(__file__).parents[1] / "releases" / "1.0.0.zip") as backup:
        names, *rows = map(json.loads, backup.read("tables/fatigue_detailassessment").splitlines())
    packed = (row[names.index("results")] for row in rows)
    return [json.loads(zlib.decompress(base64.b64decode(each))) for each in packed]


def test_what_is_stored_is_read_back_unchanged(db):
    life = series.stored_life(DetailCase.of(loaded_detail(), NOW).life)
    assert StoredLife.read(through_json(life.as_json())) == life
    # Half a million cycles of 100 MPa on category 71, by Miner's sum at slope 3.
    damage = 5e5 / 2e6 * (100 / 71) ** 3
    assert life.used[life.past_steps - 1] == pytest.approx(damage, rel=1e-6)
    assert list(life.sources_in_use) == ["given"]


def test_the_results_of_release_1_0_0_open_whole():
    computed = [results for results in stored_by_1_0_0() if "edges" in results]
    assert computed
    for results in computed:
        life = StoredLife.read(results)
        assert (life.life_used, life.life_ends, life.used) == (None, None, results["damage"])
        again = through_json(life.as_json())
        for key in results.keys() - {"flags", "steps", "unconfirmed"}:
            assert again[key] == results[key]


def test_a_detail_without_data_has_no_life(detail):
    result = assess_detail(DetailCase.of(detail, NOW))
    assert (result.life, result.failed) == (None, False)
    with pytest.raises(ValueError, match="not computed"):
        _ = result.known_life
