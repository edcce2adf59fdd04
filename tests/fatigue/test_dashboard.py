"""The pages show what the assessment holds. Category 71 lasts 2 million cycles of 71 MPa."""

import html
import json
import re
from datetime import date, timedelta

import pytest
from django.utils import timezone
from playwright.sync_api import expect

from bridges.inputs import ASSESS
from bridges.inspections.models import Finding, Inspection
from core.jobs.queueing import enqueue
from fatigue.models import GivenSpectrum
from tests.helpers.browser import press, visit
from tests.helpers.factories import make_bridge, make_detail


def loaded(name, cycles, **fields):
    bridge = make_bridge(name=name, **fields)
    bins = [{"range": 71, "cycles": cycles, "mean": 0}]
    GivenSpectrum.objects.create(detail=make_detail(bridge), name="Assumed", bins=bins)
    return bridge


def names(response):
    return [bridge.name for bridge in response.context["page_obj"]]


def figures(response):
    found = re.findall(r'data-figure="([^"]*)"', response.content.decode())
    return [json.loads(html.unescape(figure)) for figure in found]


@pytest.fixture
def network(db, work, _without_beta):
    bridges = [
        loaded("Sound", 1e3, latitude=50, longitude=4),
        make_bridge(name="Unknown", latitude=50.2, longitude=4.2),
        loaded("<b>Worn", 1e5, latitude=50.1, longitude=4.4),
    ]
    work()
    return bridges


def test_the_network_lists_the_worst_first_and_the_unknown_before_the_safe(site, network):
    response = site.get("/")
    assert names(response) == ["<b>Worn", "Unknown", "Sound"]
    assert [count for _class, count in response.context["classes"]] == [1, 0, 0, 1, 1]


FILTERED = {
    "q=sou": ["Sound"],
    "inspection_class=not_assessed": ["Unknown"],
    "attention=newly_assessed": ["<b>Worn"],
    "attention=newly_assessed&inspection_class=safe": [],
    "ordering=damage": ["Sound", "<b>Worn", "Unknown"],
    "ordering=-damage": ["<b>Worn", "Sound", "Unknown"],
}


def test_the_page_and_the_api_filter_alike(site, api, network):
    for query, expected in FILTERED.items():
        page = site.get(f"/?{query}")
        assert (names(page), page.context["page_obj"].paginator.count) == (expected, len(expected))
        assert [
            row["name"] for row in api.get(f"/api/v1/bridges/?{query}").json()["results"]
        ] == expected


def test_the_export_follows_the_filter(site, network):
    text = site.get("/export/?q=sound&format=csv").getvalue().decode()
    assert "Sound" in text
    assert "Worn" not in text
    assert site.get("/export/?inspection_class=odd").status_code == 400


def test_the_bridge_page_gives_the_verdict_and_charts_the_damage(site, network):
    response = site.get(network[2].get_absolute_url())
    assert "used up its fatigue life in 1990" in response.context["sentence"]
    past = figures(response)[0]["data"][0]
    assert past["y"][past["x"].index(1980)] == pytest.approx(0.5)


def test_a_stale_result_says_so_on_every_page(site, network):
    detail = network[0].members.get().details.get()
    detail.save()
    for url in ("/", network[0].get_absolute_url(), detail.get_absolute_url()):
        assert b"out of date" in site.get(url).content.lower()


def test_a_spectrum_needs_a_row(site, api, detail):
    given = {"name": "Assumed", "text": "range (MPa), cycles"}
    assert site.post(f"/details/{detail.pk}/spectra/new/", given).context["form"].errors
    assert api.post("/api/v1/yearly-spectra/", given | {"detail": detail.pk}).status_code == 400


def test_an_empty_network_says_what_to_do(site):
    assert b"Add the first bridge" in site.get("/").content


def test_a_typed_spectrum_gives_a_class_and_charts_in_the_browser(page, detail):
    visit(page, detail.get_absolute_url())
    press(page.get_by_role("link", name="Add a spectrum"))
    page.get_by_label("Name").fill("Assumed")
    page.get_by_label("Or paste the table").fill("range (MPa), cycles\n71, 100000")
    press(page.get_by_role("button", name="Save"))
    expect(page.locator(".verdict .badge")).to_have_text("Inspect yearly")
    expect(page.locator(".chart.drawn")).to_have_count(5)


def test_no_page_gives_a_life_left_beside_an_open_crack(site, detail, work):
    bins = [{"range": 71, "cycles": 1e4, "mean": 0}]
    GivenSpectrum.objects.create(detail=detail, name="Assumed", bins=bins)
    bridge, cracked = detail.bridge.get_absolute_url(), '<span class="bad">Cracked</span>'
    work()
    urls = {"/": 1, bridge: 2, detail.get_absolute_url(): 1, f"{bridge}reports/": 1}
    assert not any(cracked in site.get(url).text for url in urls)
    seen = Inspection.objects.create(bridge=detail.bridge, date=date(2019, 5, 6), method="visual")
    Finding.objects.create(inspection=seen, detail=detail, kind="crack", length=12)
    work()
    assert {url: site.get(url).text.count(cracked) for url in urls} == urls


def test_a_short_life_is_not_routine(site, api, work):
    # With every range times 1.25, the life is 2e6 / (1.25³ × 19,000) = 53.9 years.
    bridge = loaded("Worn", 19_000, opened=date(timezone.now().year - 50, 1, 1))
    detail = bridge.members.get().details.get()
    detail.load_factor = 1.25
    detail.save()
    loaded("Sound", 1e3)
    work()
    report = api.get(f"/api/v1/bridges/{bridge.pk}/report/").json()
    assert report["inspection_class"] == "careful_inspection"
    for url in (bridge.get_absolute_url(), detail.get_absolute_url()):
        assert f"runs out in {report['life_ends_year']}" in site.get(url).text
    assert names(site.get("/?inspection_class=safe")) == ["Sound"]


def test_the_verdict_names_a_life_that_ends_before_the_worst_details(api, work):
    bridge = loaded("Mixed", 1e4)
    start, later = date(timezone.now().year + 1, 1, 1), make_detail(bridge, name="Loaded later")
    light, heavy = ([{"range": 71, "cycles": cycles}] for cycles in (1, 2e6 / 30.5))
    GivenSpectrum.objects.create(detail=later, name="Past", bins=light, end=start - timedelta(1))
    GivenSpectrum.objects.create(detail=later, name="Future", bins=heavy, start=start)
    work()
    report = api.get(f"/api/v1/bridges/{bridge.pk}/report/").json()
    assert report["details"][1]["name"] == "Loaded later"
    assert report["verdict"].endswith(f"will use up the rest in {start.year + 30}.")


def test_a_life_with_uncovered_years_is_only_a_ceiling(site, api, detail, work):
    bins = [{"range": 71, "cycles": 1e4, "mean": 0}]
    GivenSpectrum.objects.create(detail=detail, name="Assumed", bins=bins, start=date(1972, 1, 1))
    work()
    bridge = detail.bridge.get_absolute_url()
    for url in ("/", bridge, detail.get_absolute_url(), f"{bridge}reports/"):
        text = site.get(url).text
        assert re.search(r"\d{4} or sooner", text)
        assert not re.search(r">21\d\d<", text)
    report = api.get(f"/api/v1{bridge}report/").json()
    assert not report["history_complete"]
    assert "the life shorter" in report["verdict"]


def test_a_life_that_ends_after_a_gap_in_the_future_is_only_a_ceiling(site, detail, work):
    given = {"detail": detail, "name": "Assumed", "bins": [{"range": 71, "cycles": 1e4, "mean": 0}]}
    year = timezone.now().year
    GivenSpectrum.objects.create(**given, end=date(year + 2, 12, 31))
    GivenSpectrum.objects.create(**given, start=date(year + 13, 1, 1))
    work()
    page = site.get(detail.bridge.get_absolute_url())
    assert "at the latest" in page.context["sentence"]
    assert re.search(r"\d{4} or sooner", page.text)


def test_the_network_waits_for_changed_bridges_but_not_for_renewals(site, network, line):
    enqueue(ASSESS, bridge=network[0])
    assert site.get("/").context["pending"] == 0
    network[1].save()
    make_bridge(line=line)
    assert site.get("/").context["pending"] == 2
    assert site.get(line.get_absolute_url()).context["pending"] == 1
    assert "1 bridge is being assessed" in site.get(f"/pending/?line={line.pk}").text
