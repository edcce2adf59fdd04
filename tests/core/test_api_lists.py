"""The API takes lists: all of the items or none, with errors by position."""

import pytest

from bridges.models import Bridge, Detail
from core.api.lists import MOST_ITEMS
from core.models import Job
from tests.helpers.factories import make_bridge, make_detail, make_line, make_user

pytestmark = pytest.mark.django_db


def send(client, method, path, items):
    return getattr(client, method)(f"/api/v1/{path}/", items, format="json")


def new_bridge(code, **more):
    return {"code": code, "name": code, "opened": "1930-01-01", **more}


def test_four_lists_make_bridges_with_their_stress_models(api):
    def ids(path, items):
        response = send(api, "post", path, items)
        assert response.status_code == 201, response.data
        return [row["id"] for row in response.data]

    bridges = ids("bridges", [new_bridge("B"), new_bridge("A")])
    members = ids("members", [{"bridge": pk, "name": "Girder"} for pk in bridges])
    details = ids("details", [{"member": pk, "name": "D", "curve": "en1993:71"} for pk in members])
    ids("stress-models", [{"detail": pk, "span": 10, "section_modulus": 0.02} for pk in details])
    made = [Detail.objects.get(pk=pk) for pk in details]
    assert [(each.bridge.code, each.stress_model.span) for each in made] == [("B", 10), ("A", 10)]


def test_every_bad_item_is_named_and_nothing_is_written(api):
    items = [new_bridge("A"), new_bridge("B", opened="soon"), new_bridge("A"), 7, new_bridge("C")]
    response = send(api, "post", "bridges", items)
    assert response.status_code == 400
    assert set(response.data["error"]["fields"]) == {"1.opened", "2.code", "3"}
    assert [Bridge.objects.count(), Bridge.history.count(), Job.objects.count()] == [0, 0, 0]


def test_a_list_changes_only_the_given_fields_and_is_in_the_history(api, engineer):
    first, second = make_detail(strength_factor=1.35), make_detail()
    items = [{"id": first.pk, "curve": "en1993:56"}, {"id": second.pk, "load_factor": 1.1}]
    answer = send(api, "patch", "details", items).data
    assert [(row["curve"], row["load_factor"], row["strength_factor"]) for row in answer] == [
        ("en1993:56", 1, 1.35),
        ("en1993:71", 1.1, 1),
    ]
    assert first.history.first().history_user == engineer


@pytest.mark.parametrize("bad", [{}, {"id": "1"}, {"id": True}, {"id": 10**30}, {"id": []}, None])
def test_a_missing_or_repeated_id_undoes_the_list(api, detail, bad):
    good = {"id": detail.pk, "name": "Changed"}
    response = send(api, "patch", "details", [good, good if bad is None else bad])
    assert list(response.data["error"]["fields"]) == ["1.id"]
    assert not Detail.objects.filter(name="Changed").exists()


def test_an_old_etag_refuses_the_list(api, detail):
    item = {"id": detail.pk, "etag": api.get(f"/api/v1/details/{detail.pk}/")["ETag"]}
    assert send(api, "patch", "details", [item | {"name": "First"}]).status_code == 200
    assert send(api, "patch", "details", [item | {"name": "Second"}]).status_code == 412
    assert Detail.objects.get().name == "First"


def test_a_list_keeps_to_the_users_lines_and_role(api_for):
    line = make_line()
    own, other = make_bridge(line=line), make_bridge(line=make_line())
    limited = api_for(make_user(lines=[line]))
    items = [{"id": each.pk, "name": "Changed"} for each in (own, other)]
    assert list(send(limited, "patch", "bridges", items).data["error"]["fields"]) == ["1.id"]
    refused = send(limited, "post", "bridges", [new_bridge("A", line=line.pk), new_bridge("B")])
    assert refused.status_code == 403
    assert refused.data["error"]["message"].startswith("1: ")
    assert send(api_for(make_user("viewer")), "patch", "bridges", items).status_code == 403
    assert sorted(Bridge.objects.values_list("name", flat=True)) == [own.name, other.name]


@pytest.mark.parametrize("items", [[], {"id": 1}, [{}] * (MOST_ITEMS + 1)])
def test_a_list_has_a_sensible_length(api, items):
    assert "1 to 1000" in send(api, "patch", "members", items).data["error"]["message"]
