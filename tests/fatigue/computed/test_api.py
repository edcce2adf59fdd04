import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from fatigue.computed.models import StressModel
from mechanics.timeline import decimal_year
from tests.fatigue.computed.support import give_traffic, record
from tests.helpers import factories

MODELS, SPECTRA = "/api/v1/stress-models/", "/api/v1/train-spectra/"
BEAM = {"span": 5, "section_modulus": 0.008, "dynamic_factor": "none"}
A_YEAR = 0.0259945  # the reference case standard-mix-damage


def test_a_model_and_a_mix_give_the_reference_damage_and_follow_changes(api, detail, work):
    give_traffic(detail.bridge)
    model = api.post(MODELS, {"detail": detail.pk, **BEAM}).json()
    work()
    report = f"/api/v1/bridges/{detail.bridge.pk}/report/"
    history = {
        row["year"]: row["damage"] for row in api.get(report).json()["details"][0]["history"]
    }
    assert history[1979] == pytest.approx(10 * A_YEAR, rel=1e-4)

    passages = api.get(f"/api/v1/details/{detail.pk}/passages/").json()["results"]
    detail.bridge.refresh_from_db()
    years = decimal_year(detail.bridge.assessment.as_of) - 1970
    total = sum(each["damage"] * each["passages_to_date"] for each in passages)
    assert total == pytest.approx(years * A_YEAR, rel=1e-4)

    api.patch(f"{MODELS}{model['id']}/", {"load_share": 0.5})
    assert api.get(report).json()["stale"]


def test_lines_and_histories_can_be_read(api, detail):
    give_traffic(detail.bridge)
    pk = api.post(MODELS, {"detail": detail.pk, **BEAM}).json()["id"]
    api.post("/api/v1/track-lines/", {"stress_model": pk, "track": 2, "load_share": 0.5})
    line = api.get(f"{MODELS}{pk}/influence-line/?track=2").json()
    assert line == {"direct": {"x": [0, 2.5, 5], "y": [0, 1.25 / 16, 0]}, "shear": None}
    history = api.get(f"{MODELS}{pk}/stress-history/?flow=4").json()["direct"]
    assert max(history["y"]) == pytest.approx(438.75 / 8)  # 225·(1.25 + 2·0.35) kN·m
    assert api.get(f"{MODELS}{pk}/stress-history/?flow=8").status_code == 400
    assert api.get(f"{MODELS}{pk}/comparison/").status_code == 409


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"span": None}, "span"),
        ({"dynamic_factor": "phi9"}, "dynamic_factor"),
        ({"structure": "continuous", "spans": [10, -1], "position": 1}, "spans"),
        ({"structure": "table"}, "table"),
        ({"structure": "table", "table": {"position": [0, 1], "torsion": [0, 1]}}, "table"),
        ({"structure": "table", "table": {"position": [1, 0], "moment": [0, 1]}}, "table"),
        ({"structure": "table", "table": {"position": [0, 1], "moment": [0, 0]}}, "table"),
        ({"structure": "table", "table": {"position": [0, 1], "axial": [0, 1]}}, "area"),
        ({"structure": "frame"}, "frame"),
    ],
)
def test_a_bad_model_names_its_field(api, detail, change, field):
    response = api.post(MODELS, {"detail": detail.pk, **BEAM, **change})
    assert field in response.json()["error"]["fields"]


@pytest.mark.parametrize(
    "change",
    [
        {"cycles": [[-1, 1]]},
        {"cycles": [[5]]},
        {"cycles": "5"},
        {"measure": None},
        {"train": "type 5"},
    ],
)
def test_a_bad_spectrum_names_its_field(api, detail, change):
    data = {"detail": detail.pk, "measure": "range", "cycles": [[5, 1]], **change}
    assert list(api.post(SPECTRA, data).json()["error"]["fields"]) == list(change)


def test_files_become_tables_and_cycles_that_can_be_stored(api, detail):
    file = SimpleUploadedFile("line.txt", b"0\t0\n3\t0.2\n6\t0\n")
    read = api.post(
        f"{MODELS}read-table/", {"file": file, "ordinate": "stress"}, "multipart"
    ).json()
    data = {"detail": detail.pk, "structure": "table", "determinant_length": 6}
    assert api.post(MODELS, {**data, "table": read["table"]}).json()["table"]["stress"] == [
        0,
        0.2,
        0,
    ]

    read = api.post(f"{SPECTRA}read-table/", {"text": "0\n50\n0", "content": "history"}).json()
    data = {"detail": detail.pk, "measure": read["measure"], "cycles": read["cycles"]}
    assert api.post(SPECTRA, data).json()["cycles"] == [[50, 1, 25]]


def test_the_measured_ratio(api, detail, tmp_path):
    model = StressModel.objects.create(detail=detail, **BEAM)
    record(detail, tmp_path, 1.1)
    assert api.get(f"{MODELS}{model.pk}/comparison/").json()["ratio"] == pytest.approx(
        1.1, abs=1e-3
    )
    applied = api.post(f"{MODELS}{model.pk}/apply-ratio/").json()
    assert applied["stress_ratio"] == pytest.approx(1.1, abs=1e-3)


def test_the_catalogue_marks_what_is_unconfirmed(api):
    factors = {each["key"]: each for each in api.get("/api/v1/dynamic-factors/").json()["results"]}
    assert (factors["en1991:phi2"]["confirmed"], factors["arema:girders"]["confirmed"]) == (
        True,
        False,
    )


def test_other_lines_are_out_of_reach(api_for, detail):
    model = StressModel.objects.create(detail=detail, **BEAM)
    stranger = api_for(factories.make_user(lines=[]))
    assert stranger.get(MODELS).json()["count"] == 0
    assert stranger.get(f"/api/v1/details/{detail.pk}/passages/").status_code == 404
    assert stranger.get(f"{MODELS}{model.pk}/influence-line/").status_code == 404
    viewer = api_for(factories.make_user("viewer"))
    assert viewer.post(f"{MODELS}{model.pk}/apply-ratio/").status_code == 403
