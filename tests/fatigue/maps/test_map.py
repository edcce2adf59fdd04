"""The map as a view of the filtered list. Positions of towns are from GeoNames."""

import html
import json
import re
from datetime import date
from itertools import pairwise

import pytest
from playwright.sync_api import expect

from bridges.models import Bridge
from fatigue.maps import figure
from fatigue.models import GivenSpectrum
from tests.helpers.browser import press, visit
from tests.helpers.factories import make_bridge, make_detail, make_user

pytestmark = pytest.mark.usefixtures("_without_beta")

PORTO_ALEGRE = {"latitude": -30.03, "longitude": -51.23}
TILES = "http://127.0.0.1:8081/{z}/{x}/{y}.png"


def drawn(site, query=""):
    page = site.get(f"/map/{query}").text
    return json.loads(html.unescape(re.search('data-figure="(.*?)"', page)[1]))


def worn(name, **place):
    bridge = make_bridge(name=name, **place)
    bins = [{"range": 71, "cycles": 1e6}]
    GivenSpectrum.objects.create(detail=make_detail(bridge), name="Assumed", bins=bins)
    return bridge


def test_offline_it_names_the_towns_and_keeps_names_as_text(site, work):
    worn("<b>Worn", **PORTO_ALEGRE)
    work()
    found = drawn(site)
    assert "map" not in found["layout"]
    assert found["data"][0]["text"][-1] == "Porto Alegre"
    assert found["data"][-1]["text"] == ["&lt;b&gt;Worn"]


def test_a_far_urgent_bridge_is_on_top_and_in_view_and_a_far_unknown_one_is_not(site, work):
    for step in range(10):
        make_bridge(latitude=-30, longitude=-51 + step / 100)
    make_bridge(latitude=10, longitude=-51)
    worn("Far", latitude=-30, longitude=-70)
    worn("Nowhere")
    work()
    found = drawn(site)
    assert found["data"][-1]["text"] == ["Far"]
    assert found["layout"]["xaxis"]["range"][0] < -70
    assert found["layout"]["yaxis"]["range"][1] < 0
    page = site.get("/map/").text
    assert "1 bridge lies far" in page
    assert "Urgent ones among them: 1" in page
    assert sum(len(each.get("customdata", [])) for each in drawn(site, "?q=Far")["data"]) == 1


@pytest.mark.any_database
def test_it_holds_ten_thousand_bridges_and_drops_the_least_urgent(site, work):
    worn("Worn", code="Z", **PORTO_ALEGRE)
    work()
    Bridge.objects.bulk_create(
        Bridge(code=f"A{n}", name="Synthetic", opened=date(1970, 1, 1), **PORTO_ALEGRE)
        for n in range(10_000)
    )
    found = drawn(site, "?ordering=code")
    assert sum(len(each.get("customdata", [])) for each in found["data"]) == figure.MOST_BRIDGES
    assert figure.MOST_BRIDGES == 10_000
    assert found["data"][-1]["text"] == ["Worn"]


def test_a_screened_bridge_shows_its_band(site, work):
    fields = {"material": "steel", "longest_span": 12, "passages_per_day": 60}
    bridge = make_bridge(opened=date(1905, 1, 1), **fields, **PORTO_ALEGRE)
    work()
    band = bridge.screening.get_band_display().lower()
    assert drawn(site)["data"][-1]["name"] == f"Screened: {band}"


def test_an_administrator_turns_tiles_on_in_one_step_and_off_again(client, db):
    make_bridge(**PORTO_ALEGRE)
    client.force_login(make_user("admin"))
    assert "openstreetmap" not in client.get("/?view=map")["Content-Security-Policy"]

    page = client.post("/map/tiles/", {"openstreetmap": ""}, follow=True)
    assert "https://tile.openstreetmap.org" in page["Content-Security-Policy"]
    assert page["Referrer-Policy"] == "strict-origin-when-cross-origin"
    assert "OpenStreetMap" in drawn(client)["layout"]["map"]["layers"][0]["sourceattribution"]
    assert "openstreetmap" not in client.get("/")["Content-Security-Policy"]

    client.post("/map/tiles/", {"url": ""})
    assert "map" not in drawn(client)["layout"]


def test_the_environments_tile_server_applies_until_one_is_chosen(site, settings):
    make_bridge(**PORTO_ALEGRE)
    settings.SPANLIFE_TILE_URL = TILES
    assert drawn(site)["layout"]["map"]["layers"][0]["source"] == [TILES]


@pytest.mark.parametrize(
    ("url", "status"),
    [(TILES, 200), ("http://127.0.0.1/tile.png", 400), ("http://a;img-src/{z}/{x}/{y}", 400)],
)
def test_the_api_takes_only_an_address_of_tiles_from_an_administrator(api, api_for, url, status):
    assert api.put("/api/v1/map-tiles/", {"url": url}).status_code == 403
    administrator = api_for(make_user("admin"))
    assert administrator.put("/api/v1/map-tiles/", {"url": url}).status_code == status
    assert administrator.get("/api/v1/map-tiles/").json()["url"] == (url if status == 200 else "")


def test_no_two_names_on_a_phones_map_overlap(page):
    for step in range(6):
        make_bridge(name=f"Synthetic viaduct {step}", latitude=50, longitude=4 + step / 10)
    page.set_viewport_size({"width": 390, "height": 800})
    visit(page, "/")
    press(page.get_by_role("link", name="Map", exact=True))
    expect(page.locator(".map .drawn")).to_be_visible()
    names = page.locator(".textpoint text:visible", has_text="Synthetic")
    edges = "all => all.map(n => n.getBoundingClientRect()).map(box => [box.left, box.right])"
    spans = sorted(names.evaluate_all(edges))
    assert 1 < len(spans) < 6
    assert all(left[1] <= right[0] for left, right in pairwise(spans))
