"""Two people edit one row, and neither edit is lost without a word."""

import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest
from django.db import connection
from django.test import Client
from django.urls import reverse
from drf_spectacular.generators import SchemaGenerator

from bridges.models import Detail
from bridges.structures.tables import ImportedTables
from fatigue.planning.models import BridgeInterval
from monitoring.counting.gauges import set_gauges
from monitoring.models import Sensor
from tests.helpers import factories
from tests.helpers.forms import as_shown
from traffic.models import CustomTrain


@pytest.fixture
def colleague(db):
    client = Client()
    client.force_login(factories.make_user("admin", username="colleague"))
    return client


def save(client, url, **changes):
    response = client.post(url, as_shown(client.get(url)) | changes)
    assert response.status_code == 302, response.context["form"].errors


def listed(response):
    assert response.status_code == 200
    changes = response.context["form"].other_changes
    return [(change.label, change.value, change.user, change.typed) for change in changes]


def test_a_note_does_not_bring_the_stronger_curve_back(site, colleague, detail):
    url = f"/details/{detail.pk}/edit/"
    mine = as_shown(site.get(url)) | {"notes": "Painted <b>"}
    save(colleague, url, curve="en1993:36")

    refused = site.post(url, mine)
    assert listed(refused) == [("S-N curve", "EN 1993-1-9 category 36", "colleague", None)]
    assert "<td>EN 1993-1-9 category 36</td>" in refused.text
    assert Detail.objects.values_list("curve", "notes").get() == ("en1993:36", "")
    # Sending the old page again, as the browser's reload does, is refused again.
    assert listed(site.post(url, mine))

    assert site.post(url, as_shown(refused)).status_code == 302
    assert Detail.objects.values_list("curve", "notes").get() == ("en1993:36", "Painted <b>")


def test_each_change_names_its_author_and_a_clash_names_both_values(site, colleague, api, detail):
    url = f"/details/{detail.pk}/edit/"
    mine = as_shown(site.get(url)) | {"curve": "en1993:90"}
    save(colleague, url, curve="en1993:36")
    api.patch(f"/api/v1/details/{detail.pk}/", {"notes": "Rust"})
    refused = site.post(url, mine)
    author = refused.wsgi_request.user.username
    assert listed(refused) == [
        ("S-N curve", "EN 1993-1-9 category 36", "colleague", "EN 1993-1-9 category 90"),
        ("Notes", "Rust", author, None),
    ]
    assert "Your value replaces it: EN 1993-1-9 category 90" in refused.text
    site.post(url, as_shown(refused))
    assert Detail.objects.values_list("curve", "notes").get() == ("en1993:90", "Rust")


def test_a_form_with_a_mistake_still_notices_a_later_change(site, colleague, detail):
    url = f"/details/{detail.pk}/edit/"
    wrong = site.post(url, as_shown(site.get(url)) | {"name": ""})
    assert listed(wrong) == []
    save(colleague, url, curve="en1993:36")
    assert len(listed(site.post(url, as_shown(wrong) | {"name": "Weld"}))) == 1


def test_numbers_and_ticks_merge_in_portuguese(site, colleague, bridge):
    site.cookies["django_language"] = "pt-br"
    url = f"/bridges/{bridge.pk}/edit/"
    save(colleague, url, km="1.125", length="20.5", notes="One\r\nTwo")
    mine = as_shown(site.get(url)) | {"length": "30,5"}
    save(colleague, url, km="2.125", synthetic="on", notes="Three")
    refused = site.post(url, mine)
    assert [typed for *_, typed in listed(refused)] == [None] * 3
    site.post(url, as_shown(refused))
    bridge.refresh_from_db()
    assert (bridge.km, bridge.length) == (2.125, 30.5)
    assert (bridge.synthetic, bridge.notes) == (True, "Three")


def test_a_new_assessment_does_not_make_a_form_stale(site, detail, work):
    url = f"/bridges/{detail.bridge.pk}/edit/"
    mine = as_shown(site.get(url))
    detail.save()
    work()
    assert site.post(url, mine).status_code == 302


@pytest.mark.parametrize("seen", ["{", "[1, 2]", "null", "[" * 5000], ids=range(4))
def test_damaged_digests_save_nothing(site, detail, seen):
    url = f"/details/{detail.pk}/edit/"
    refused = site.post(url, as_shown(site.get(url)) | {"seen": seen, "notes": "Mine"})
    assert listed(refused)
    assert as_shown(refused)["notes"] == ["Mine"]
    assert Detail.objects.get().notes == ""


def test_settings_that_somebody_made_meanwhile(site, colleague, bridge):
    url = f"/bridges/{bridge.pk}/interval/"
    mine = as_shown(site.get(url)) | {"months": "48"}
    save(colleague, url, months="6")
    assert [change[1:] for change in listed(site.post(url, mine))] == [("6", "colleague", "48")]
    assert BridgeInterval.objects.get().months == 6


def test_a_line_taken_from_a_user_does_not_come_back(colleague, line):
    kept = factories.make_line()
    user = factories.make_user(lines=[line, kept])
    url = f"/users/{user.pk}/"
    mine = as_shown(colleague.get(url)) | {"email": "a@example.org"}
    save(colleague, url, lines=[kept.pk])
    refused = colleague.post(url, mine)
    assert listed(refused) == [("Lines", str(kept), "", None)]
    colleague.post(url, as_shown(refused))
    user.refresh_from_db()
    assert (list(user.lines.all()), user.email) == ([kept], "a@example.org")


@pytest.fixture
def sensors(detail):
    made = [Sensor.objects.create(bridge=detail.bridge, channel=c, unit="MPa") for c in "AB"]
    set_gauges(detail, [(sensor, 1.0) for sensor in made])
    return made


@pytest.mark.parametrize("edit", [{}, {"factor_0": "2"}])
def test_two_lists_of_gauges_are_never_mixed(site, colleague, detail, sensors, edit):
    a, b = (sensor.pk for sensor in sensors)
    url = f"/details/{detail.pk}/gauges/"
    mine = as_shown(site.get(url)) | edit
    save(colleague, url, sensor_0="")
    refused = site.post(url, mine)
    assert listed(refused)[0] == ("Sensor 1", "B", "colleague", "A" if edit else None)
    assert site.post(url, as_shown(refused)).status_code == 302
    expected = {a: 2, b: 1} if edit else {b: 1}
    assert dict(detail.gauges.values_list("sensor", "factor")) == expected


def test_a_new_name_keeps_the_vehicles_that_somebody_added(site, colleague, api):
    parts = [{"vehicle": "afonso:gt22", "count": count} for count in range(1, 10)]
    made = api.post("/api/v1/custom-trains/", {"name": "Ore", "speed": 60, "parts": parts[:1]})
    pk = made.json()["id"]
    mine = as_shown(site.get(url := f"/trains/{pk}/edit/")) | {"name": "Coal"}
    api.patch(f"/api/v1/custom-trains/{pk}/", {"parts": parts})
    assert site.post(url, as_shown(site.post(url, mine))).status_code == 302
    train = CustomTrain.objects.get()
    assert (train.name, [part["count"] for part in train.parts]) == ("Coal", [*range(1, 10)])


def test_a_row_of_a_structural_model_is_merged(site, colleague, api, bridge):
    fields = {"bridge": bridge.pk, "name": "Frame", "nodes": [{"name": "A", "x": 0, "y": 0}]}
    pk = api.post("/api/v1/structural-models/", fields).json()["id"]
    mine = as_shown(site.get(url := f"/structures/{pk}/tables/nodes/0/")) | {"x": "1"}
    save(colleague, url, y="2")
    refused = site.post(url, mine)
    assert [change[1:] for change in listed(refused)] == [("2", "colleague", None)]
    site.post(url, as_shown(refused))
    node = api.get(f"/api/v1/structural-models/{pk}/").json()["nodes"][0]
    assert (node["x"], node["y"]) == (1, 2)


def test_an_import_keeps_an_edit_made_while_its_table_was_read(api, bridge, monkeypatch):
    pk = api.post("/api/v1/structural-models/", {"bridge": bridge.pk, "name": "Old"}).json()["id"]
    url, add = f"/api/v1/structural-models/{pk}/", ImportedTables.add

    def add_after_an_edit(*arguments):
        api.patch(url, {"name": "New"})
        add(*arguments)

    monkeypatch.setattr(ImportedTables, "add", add_after_an_edit)
    api.post(f"{url}import/", {"part": "nodes", "text": "name,x (m),y (m)\nA,0,0"})
    model = api.get(url).json()
    assert (model["name"], len(model["nodes"])) == ("New", 1)


def test_alerts_that_were_changed_in_another_tab(site):
    url = reverse("subscriptions")
    mine = as_shown(site.get(url)) | {"address": "a@example.org"}
    save(site, url, address="b@example.org")
    assert listed(site.post(url, mine))[0][1] == "b@example.org"


@pytest.mark.parametrize("method", ["put", "patch", "delete"])
def test_if_match_is_honoured(api, detail, method):
    url, send = f"/api/v1/details/{detail.pk}/", getattr(api, method)
    body = {"member": detail.member_id, "name": "Other", "curve": "en1993:90"}
    old = api.get(url)["ETag"]
    new = api.patch(url, {"curve": "en1993:36"})["ETag"]
    assert old != new == api.get(url)["ETag"]
    refused = send(url, body, headers={"If-Match": old})
    assert (refused.status_code, refused.json()["error"]["code"]) == (412, "precondition_failed")
    assert Detail.objects.get().curve == "en1993:36"
    assert send(url, body, headers={"If-Match": new}).status_code in (200, 204)


@pytest.mark.parametrize("written", ["*", '"other", {}', "W/{}", ""])
def test_the_ways_to_write_if_match(api, line, written):
    url = f"/api/v1/lines/{line.pk}/"
    header = written.format(api.get(url)["ETag"])
    assert api.patch(url, {"name": "New"}, headers={"If-Match": header}).status_code == 200


def test_the_etag_follows_edits_and_not_results(api, detail, sensors, work):
    urls = [f"/api/v1/bridges/{detail.bridge.pk}/", f"/api/v1/details/{detail.pk}/"]
    bridge_before, detail_before = (api.get(url)["ETag"] for url in urls)
    set_gauges(detail, [(sensors[0], 2.0)])
    work()
    assert api.get(urls[0])["ETag"] == bridge_before
    assert api.get(urls[1])["ETag"] != detail_before


def test_a_new_row_comes_with_its_etag(api, detail):
    made = api.post(
        "/api/v1/details/", {"member": detail.member_id, "name": "B", "curve": "en1993:71"}
    )
    assert made["ETag"] == api.get(f"/api/v1/details/{made.json()['id']}/")["ETag"]


def test_the_etag_of_a_subscription_follows_its_lines(api, line):
    url, body = "/api/v1/subscription/", {"address": "a@example.org"}
    assert api.put(url, body, headers={"If-Match": "*"}).status_code == 412
    old = api.put(url, body)["ETag"]
    assert old == api.get(url)["ETag"]
    assert api.put(url, body | {"lines": [line.pk]}, headers={"If-Match": old}).status_code == 200
    assert api.delete(url, headers={"If-Match": old}).status_code == 412


def test_the_schema_offers_if_match_wherever_a_row_can_be_read_and_changed():
    paths = SchemaGenerator().get_schema(public=True)["paths"]
    changed = [(path, m) for path in paths for m in ("put", "patch", "delete") if m in paths[path]]
    assert len(changed) > 100
    for path, method in changed:
        # A PATCH of a whole list is about many rows, so it has no one ETag.
        if "get" in paths[path] and f"{path}{{id}}/" not in paths:
            operation = paths[path][method]
            (header,) = (p for p in operation["parameters"] if p["name"] == "If-Match")
            assert not header.get("required")
            assert "412" in operation["responses"]
            assert "ETag" in paths[path]["get"]["responses"]["200"]["headers"]


@pytest.fixture
def at_once(transactional_db, monkeypatch):
    """Runs two requests. Each waits in its checks for the other, which a lock keeps away."""
    if connection.vendor == "sqlite" and connection.is_in_memory_db():
        pytest.skip("threads cannot share a database in memory")
    meeting, clean = threading.Barrier(2), Detail.clean

    def clean_together(row):
        with suppress(threading.BrokenBarrierError):
            meeting.wait(0.5)
        clean(row)

    def status(request):
        try:
            return request().status_code
        finally:
            connection.close()

    def run(*requests):
        monkeypatch.setattr(Detail, "clean", clean_together)
        with ThreadPoolExecutor(2) as pool:
            return sorted(pool.map(status, requests))

    return run


@pytest.mark.parametrize("conditional", [False, True])
def test_two_patches_at_once(at_once, api_for, engineer, detail, conditional):
    url, first, second = f"/api/v1/details/{detail.pk}/", api_for(engineer), api_for(engineer)
    headers = {"If-Match": first.get(url)["ETag"]} if conditional else {}
    statuses = at_once(
        lambda: first.patch(url, {"curve": "en1993:36"}, headers=headers),
        lambda: second.patch(url, {"notes": "Rust"}, headers=headers),
    )
    detail.refresh_from_db()
    saved = (detail.curve == "en1993:36") + (detail.notes == "Rust")
    assert (statuses, saved) == (([200, 412], 1) if conditional else ([200, 200], 2))


def test_of_two_forms_at_once_one_is_refused(at_once, site, colleague, detail):
    shown = as_shown(site.get(url := f"/details/{detail.pk}/edit/"))
    statuses = at_once(
        lambda: site.post(url, shown | {"curve": "en1993:36"}),
        lambda: colleague.post(url, shown | {"notes": "Rust"}),
    )
    assert statuses == [200, 302]
