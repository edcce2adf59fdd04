import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from tests.helpers import factories
from tests.traffic.support import AFONSO, make_history, make_period, make_train, make_wagon

V1 = "/api/v1/"
WAGON = {"name": "W", "loads": [200, 200], "spacings": [6], "front": 1, "rear": 1}


def faulty_fields(response):
    assert response.status_code == 400, response.content
    return list(response.json()["error"]["fields"])


def test_the_standard_mix_in_two_calls_for_a_bridge_with_no_line(api):
    bridge = factories.make_bridge()
    assert api.get(f"{V1}bridges/{bridge.pk}/traffic/").status_code == 404
    history = api.post(f"{V1}traffic-histories/", {"bridge": bridge.pk}).json()["id"]
    api.post(f"{V1}traffic-periods/", {"traffic_history": history, "makeup": "mix:standard"})
    traffic = api.get(f"{V1}bridges/{bridge.pk}/traffic/").json()
    first = traffic["years"][0]
    assert (traffic["owner"], first["year"], first["basis"]) == ("bridge", 1970, "stated")
    assert first["passages"] == pytest.approx(67 * 365)  # EN 1991-2, table D.1
    assert traffic["years"][-1]["basis"] == "forecast"


def test_a_history_has_exactly_one_owner_and_an_owner_one_history(api, bridge):
    url = f"{V1}traffic-histories/"
    assert faulty_fields(api.post(url, {})) == ["line"]
    assert faulty_fields(api.post(url, {"line": bridge.line_id, "bridge": bridge.pk})) == ["line"]
    make_history(bridge)
    assert faulty_fields(api.post(url, {"bridge": bridge.pk})) == ["bridge"]


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"start": 1985}, "start"),
        ({"start": 1970, "end": "1980-01-01"}, "end"),
        ({"start": 1985, "unit": "closed", "amount": None}, "start"),
        ({"end": 1989}, "end"),
        ({"start": "soon"}, "start"),
        ({"amount": -1}, "amount"),
        ({"amount": None}, "amount"),
        ({"amount": 25_000}, "amount"),
        ({"unit": "gross_tonnes_per_year", "amount": 25}, "amount"),
        ({"makeup": "en1991:train-1", "unit": "net_tonnes_per_year", "amount": 1e6}, "unit"),
        ({"unit": "standard"}, "unit"),
        ({"unit": "trains_in_all"}, "end"),
        ({"makeup": "en1991:train-1", "empty_returns": 1}, "empty_returns"),
        ({"track": 2}, "track"),
        ({"speed": 0}, "speed"),
        ({"makeup": "hslm:A1"}, "speed"),
        ({"makeup": "en1991:lm71"}, "makeup"),
        ({"makeup": "afonso:hfd"}, "makeup"),
        ({"makeup": "en1991:flm3"}, "makeup"),
        ({"makeup": "train:99"}, "makeup"),
    ],
)
def test_a_bad_period_is_refused_on_its_field(api, line, change, field):
    history = make_period(make_history(line), 1980, 1989).traffic_history
    good = {"start": 1990, "makeup": "en1991:train-5", "unit": "trains_per_day", "amount": 5}
    good["traffic_history"] = history.pk
    assert faulty_fields(api.post(f"{V1}traffic-periods/", good | change)) == [field]
    assert api.post(f"{V1}traffic-periods/", good).json()["start"] == "1990-01-01"


def test_other_trains_and_other_tracks_may_run_side_by_side(api, line):
    history = make_history(line, tracks=2)
    period = make_period(history, track=1)
    make_period(history, track=2)
    make_period(history, makeup="en1991:train-1")
    assert api.patch(f"{V1}traffic-periods/{period.pk}/", {"amount": 3}).status_code == 200
    assert faulty_fields(api.patch(f"{V1}traffic-histories/{history.pk}/", {"tracks": 1})) == [
        "tracks"
    ]


def test_an_import_asks_for_the_unit_and_then_marks_the_filled_years(api, bridge):
    url = f"{V1}traffic-histories/{make_history(bridge.line).pk}/import/"
    table = "Year,Tonnes\n1980,229500\n1982,688500"
    assert faulty_fields(api.post(url, {"text": table, "makeup": "afonso:standard"})) == ["unit"]
    file = SimpleUploadedFile("t.csv", table.encode())
    assert len(api.post(url, {"file": file, **AFONSO}, format="multipart").json()["periods"]) == 2
    years = api.get(f"{V1}lines/{bridge.line_id}/traffic/").json()["years"][10:13]
    expected = [("stated", 200), ("filled", 400), ("stated", 600)]
    assert [(year["basis"], round(year["passages"])) for year in years] == expected


def test_a_train_is_built_of_vehicles(api):
    wagon = api.post(f"{V1}custom-vehicles/", {**WAGON, "empty_loads": [50, 50]}).json()
    parts = [{"vehicle": wagon["key"], "count": 2, "payload": 10}]
    made = api.post(f"{V1}custom-trains/", {"name": "T", "speed": 60, "parts": parts}).json()
    train = api.get(f"{V1}trains/{made['key']}/").json()
    assert (train["positions"], train["loads"], train["payload"]) == ([0, 6, 8, 14], [100] * 4, 20)
    api.patch(f"{V1}custom-trains/{made['id']}/", {"parts": [{"vehicle": wagon["key"]}]})
    assert api.get(f"{V1}trains/{made['key']}/").json()["loads"] == [200, 200]


@pytest.mark.parametrize(
    "change",
    [
        {"loads": [200, -200]},
        {"loads": []},
        {"spacings": [6, 2]},
        {"spacings": [0]},
        {"empty_loads": [50]},
        {"empty_loads": [50, 250]},
        {"front": -1},
    ],
)
def test_a_bad_vehicle_is_refused_on_its_field(api, change):
    assert faulty_fields(api.post(f"{V1}custom-vehicles/", WAGON | change)) == list(change)


@pytest.mark.parametrize(
    "parts",
    [
        [],
        "wagons",
        [{"vehicle": "nothing"}],
        [{"vehicle": "afonso:hfd", "count": 0}],
        [{"vehicle": "afonso:gt22", "payload": 5}],
        [{"vehicle": "afonso:hfd", "count": 500}] * 3,
    ],
)
def test_bad_parts_are_refused(api, parts):
    response = api.post(f"{V1}custom-trains/", {"name": "T", "speed": 60, "parts": parts})
    assert faulty_fields(response)[0].startswith("parts")


def test_what_a_history_uses_cannot_be_broken_or_deleted(api, line):
    wagon = make_wagon()
    train = make_train(wagon)
    make_period(make_history(line), makeup=train.key, unit="net_tonnes_per_year", amount=1e6)
    wagon_url, train_url = f"{V1}custom-vehicles/{wagon.pk}/", f"{V1}custom-trains/{train.pk}/"
    refused = [
        api.patch(wagon_url, {"empty_loads": []}),
        api.patch(wagon_url, {"role": "lorry"}),
        api.patch(train_url, {"parts": [{"vehicle": "afonso:gt22"}]}),
        api.delete(wagon_url),
        api.delete(train_url),
    ]
    assert [response.status_code for response in refused] == [400] * 5
    assert api.patch(wagon_url, {"loads": [220] * 4}).status_code == 200


def test_the_catalogue_marks_what_is_unconfirmed(api):
    trains = {train["key"]: train for train in api.get(f"{V1}trains/").json()["results"]}
    assert (trains["en1991:lm71"]["confirmed"], trains["nbr7189:tb-270"]["confirmed"]) == (1, 0)
    assert trains["en1991:lm71"]["distributed"][0] == {
        "start": None,
        "end": -0.8,
        "load": 80,
        "least": 0,
    }
    assert "assumed" in api.get(f"{V1}vehicles/afonso:hfd/").json()["caveat"]
    assert api.get(f"{V1}traffic-mixes/mix:flm4-local/").json()["shares"]["en1991:flm4-1"] == 0.8


def test_users_keep_to_their_lines_and_viewers_to_reading(api_for, bridge):
    history = make_period(make_history(bridge.line)).traffic_history
    outsider = api_for(factories.make_user(lines=[factories.make_line()]))
    viewer = api_for(factories.make_user("viewer"))
    table = {"text": "Year,Trains a day\n1990,5", "makeup": "en1991:train-1"}
    url = f"{V1}traffic-histories/{history.pk}/import/"
    assert (outsider.post(url, table).status_code, viewer.post(url, table).status_code) == (
        404,
        403,
    )
    assert outsider.get(f"{V1}traffic-periods/").json()["count"] == 0
    assert outsider.get(f"{V1}bridges/{bridge.pk}/traffic/").status_code == 404
    assert faulty_fields(outsider.post(f"{V1}traffic-histories/", {"bridge": bridge.pk})) == [
        "bridge"
    ]


def test_a_form_encoded_history_keeps_its_defaults(api, line):
    history = api.post(f"{V1}traffic-histories/", {"line": line.pk}, format="multipart").json()
    assert (history["fill_to_opening"], history["fill_to_today"]) == (True, True)
