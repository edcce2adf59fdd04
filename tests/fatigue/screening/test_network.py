"""Screening as users meet it: after an import or an edit, in pages, the API and files."""

import csv
import io
from collections import Counter
from datetime import date

import pytest
from django.urls import reverse
from pypdf import PdfReader

from bridges.exchange.importing import import_inventory
from bridges.exchange.reading import read_inventory
from bridges.models import Bridge
from core.models import Job
from core.tables import Options
from fatigue.models import GivenSpectrum
from fatigue.screening import estimating, jobs
from fatigue.screening.models import Era, Screening
from tests.fatigue.screening.test_estimates import GIRDER
from tests.helpers.factories import make_bridge, make_detail, make_line, make_user
from tests.helpers.forms import as_shown
from tests.helpers.routes import body
from tests.helpers.support import ROOT
from tests.traffic.support import make_history, make_period
from traffic.models import Period

V1 = "/api/v1/"


def girder(code, **fields):
    return make_bridge(**GIRDER | {"code": code} | fields)


def assess(bridge, stress_range):
    bins = [{"range": stress_range, "cycles": 1e5}]
    GivenSpectrum.objects.create(detail=make_detail(bridge), name="Given", bins=bins)


def screening(api, bridge):
    return api.get(f"{V1}bridges/{bridge.pk}/").json()["screening"]


def listed(api, query=""):
    return [row["code"] for row in api.get(f"{V1}bridges/?{query}").json()["results"]]


def pdf_text(response):
    pages = PdfReader(io.BytesIO(body(response))).pages
    return " ".join(" ".join(page.extract_text() for page in pages).split())


@pytest.fixture
def three(db, work):
    """In rank order: a high, a medium and a low one."""
    made = [
        girder("C", passages_per_day=5000),
        girder("B", passages_per_day=300, longest_span=30, opened=date(1970, 1, 1)),
        girder("A", passages_per_day=10, longest_span=40, opened=date(2000, 1, 1)),
    ]
    work()
    return made


def test_the_district_of_columbia_becomes_a_ranked_list(real_file, work, site):
    with real_file("nbi_DC19.txt").open("rb") as file:
        import_inventory(read_inventory(file, Options()))
    work()
    steel = Bridge.objects.filter(material="steel", carries="road")
    bands = Counter(steel.values_list("screening__band", flat=True))
    assert bands.total() == 165
    assert bands["high"] + bands["medium"] + bands["low"] >= 0.9 * 165
    assert 0 < bands["high"] <= 165 / 2
    page = site.get(reverse("network"), {"page": 2})
    assert [bridge.screening.rank for bridge in page.context["page_obj"]] == list(range(51, 101))
    assert {bridge.assessment.inspection_class for bridge in steel[:20]} == {"not_assessed"}


def test_the_api_and_the_report_give_the_same_screening(three, api):
    found = [screening(api, bridge) for bridge in three]
    assert [(each["band"], each["rank"]) for each in found] == [
        ("high", 1),
        ("medium", 2),
        ("low", 3),
    ]
    first = found[0]
    assert first["life_used"]["low"] < first["life_used"]["estimate"] < first["life_used"]["high"]
    assert "main members may have used" in first["reasons"][0]
    assert any("AASHTO fatigue truck" in text for text in first["assumptions"])
    report = api.get(f"{V1}bridges/{three[0].pk}/report/").json()
    assert (report["screening"], report["inspection_class"]) == (first, "not_assessed")


def test_ranked_bridges_stand_between_those_that_call_for_action_and_the_routine(three, work, api):
    assess(girder("routine"), 5)
    assess(girder("worn"), 200)
    girder("stone", material="masonry", last_inspected=date(2000, 1, 1))
    three[1].last_inspected = date(1990, 1, 1)
    three[1].save()
    work()
    assert listed(api) == ["worn", "C", "B", "A", "stone", "routine"]


@pytest.mark.parametrize(
    ("query", "codes"),
    [
        ("band=medium", "B"),
        ("span_min=25&span_max=35", "B"),
        ("year_min=1970", "BA"),
        ("year_max=1970&traffic_max=300", "B"),
        ("traffic_min=100", "CB"),
        ("ordering=-longest_span", "ABC"),
        ("ordering=traffic", "ABC"),
        ("ordering=-band", "ABC"),
        ("ordering=-rank", "ABC"),
    ],
)
def test_span_year_traffic_and_band_filter_and_sort(three, api, site, query, codes):
    assert listed(api, query) == list(codes)
    page = site.get(f"{reverse('network')}?{query}")
    assert [bridge.code for bridge in page.context["page_obj"]] == list(codes)
    assert page.context["shows_inventory"]


def test_pages_and_files_show_the_rank_and_never_call_it_safe(three, site, api):
    for address in (reverse("network"), three[2].get_absolute_url()):
        text = site.get(address).text
        assert '<span class="tag ">Lower priority</span>' in text
        assert "To narrow the range" in text
        assert "not been validated against bridges that cracked" in text
    table = body(site.get(reverse("network-file", args=["csv"]))).decode("utf-8-sig")
    row = next(csv.DictReader(io.StringIO(table)))
    names = ("code", "longest_span", "opened", "screening_band", "screening_rank")
    assert [row[name] for name in names] == ["C", "19.8", "1964-01-01", "high", "1"]
    summary = site.get(reverse("network-file", args=["pdf"]))
    for document in (summary, api.get(f"{V1}bridges/{three[0].pk}/report.pdf")):
        text = pdf_text(document)
        assert "may have used" in text
        assert "bridges that cracked" in text


def test_an_assessment_takes_its_place_and_the_page_shows_both(three, work, api, site):
    assess(three[0], 5)
    work()
    found = screening(api, three[0])
    assert (found["band"], found["rank"], found["superseded"]) == ("high", None, True)
    assert screening(api, three[1])["rank"] == 1
    text = site.get(three[0].get_absolute_url()).text
    assert "Life used, as assessed" in text
    assert "below the screening" in text


def test_a_partly_modelled_bridge_keeps_its_rank(three, work, api, site):
    assess(three[0], 5)
    unmodelled = make_detail(three[0])
    work()
    found = api.get(f"{V1}bridges/{three[0].pk}/").json()
    assert (found["inspection_class"], found["screening"]["rank"]) == ("safe", 1)
    assert listed(api) == listed(api, "ranked=true") == ["C", "B", "A"]
    assert "Rank 1." in site.get(reverse("network")).text
    jobs.periodic()
    assert not jobs.is_under_way()
    unmodelled.delete()
    work()
    assert (listed(api, "ranked=true"), listed(api, "ranked=false")) == (["B", "A"], ["C"])
    jobs.periodic()
    assert not jobs.is_under_way()


def test_an_edit_of_the_bridge_or_of_its_lines_traffic_screens_it_again(work, api, line):
    bridge = girder("A", line=line)
    work()
    before = screening(api, bridge)["life_used"]["estimate"]
    edited = api.patch(f"{V1}bridges/{bridge.pk}/", {"passages_per_day": 2000}).json()
    assert edited["screening"]["stale"]
    work()
    assert screening(api, bridge)["life_used"]["estimate"] == pytest.approx(2 * before, rel=1e-3)
    make_period(make_history(line), makeup="aashto:truck", amount=7)
    work()
    assert screening(api, bridge)["passages_per_day"] == pytest.approx(7)


def test_a_changed_era_screens_again_and_leaves_the_assessments(work, api, site):
    bridge = girder("A", opened=date(2010, 1, 1))
    work()
    before = screening(api, bridge)
    address = f"{reverse('design-era-create')}?like=us-road-2007"
    answers = as_shown(site.get(address)) | {"allowable_stress": 93, "confirmed": "on"}
    assert site.post(address, answers).status_code == 302
    found = api.get(f"{V1}bridges/{bridge.pk}/").json()
    assert (found["stale"], found["screening"]["stale"]) == (False, True)
    work()
    # Half the stress gives an eighth of the damage at slope 3.
    after = screening(api, bridge)["life_used"]["estimate"]
    assert after == pytest.approx(before["life_used"]["estimate"] / 8, rel=1e-3)
    own = api.get(f"{V1}design-eras/us-road-2007/").json()
    assert (own["allowable_stress"], own["confirmed"]) == (93, True)
    assert "Your own" in site.get(reverse("design-eras")).text
    assert api.delete(f"{V1}custom-eras/{own['id']}/").status_code == 204
    work()
    assert screening(api, bridge)["life_used"] == pytest.approx(before["life_used"], rel=1e-3)


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"design_load": "e80"}, "design_load"),
        ({"allowable_stress": 300}, "allowable_stress"),
        ({"welded_curve": "en1992:bar"}, "welded_curve"),
        ({"country": "us"}, "first_year"),
    ],
)
def test_a_bad_era_is_refused_on_its_field(api, change, field):
    era = api.get(f"{V1}design-eras/us-road-1963/").json()
    assert api.post(f"{V1}custom-eras/", era).status_code == 201
    answer = api.post(f"{V1}custom-eras/", era | {"country": "CA"} | change)
    assert list(answer.json()["error"]["fields"]) == [field]


def test_an_engineer_of_one_line_cannot_change_the_eras(api, api_for):
    era = api.get(f"{V1}design-eras/any-rail-1922/").json()
    limited = api_for(make_user("engineer", [make_line()]))
    assert limited.post(f"{V1}custom-eras/", era).status_code == 403
    assert not Era.objects.exists()


def test_a_network_is_screened_in_batches(db, work, monkeypatch):
    monkeypatch.setattr(jobs, "_BATCH", 2)
    for code in "ABCDE":
        girder(code)
    work()
    assert Screening.objects.filter(band="high").count() == 5
    assert Job.objects.filter(kind="screening.screen").count() == 3


def test_an_edit_during_the_job_is_not_lost(db, work, monkeypatch):
    bridge, screen = girder("A"), estimating.screen

    def interrupted(*arguments, **options):
        monkeypatch.undo()
        bridge.passages_per_day = 3
        bridge.save()
        return screen(*arguments, **options)

    monkeypatch.setattr(estimating, "screen", interrupted)
    work()
    assert Screening.objects.get().passages_per_day == 3


def test_screenings_of_another_version_are_renewed(three, work):
    jobs.periodic()
    assert not jobs.is_under_way()
    Screening.objects.update(software_version="0.9")
    jobs.periodic()
    work()
    assert not any(row.stale for row in Screening.objects.all())


def test_an_approval_keeps_the_screening_as_it_was(three, work, api):
    assess(three[0], 5)
    work()
    before = screening(api, three[0])
    address = f"{V1}assessments/{Bridge.objects.get(code='C').assessment.pk}/"
    assert api.post(f"{address}approve/", {}).status_code < 300
    api.patch(f"{V1}bridges/{three[0].pk}/", {"passages_per_day": 1})
    work()
    assert api.get(f"{address}report/").json()["screening"] == before


def test_a_bridge_whose_traffic_cannot_be_read_does_not_stop_the_others(three, work):
    make_period(make_history(three[0]), makeup="aashto:truck")
    work()
    Period.objects.update(makeup="train:999")
    Screening.objects.update(revision=None)
    jobs.periodic()
    work()
    rows = list(Screening.objects.all())
    assert [row.band for row in rows] == ["insufficient_data", "medium", "low"]
    assert "train:999" in str(rows[0].reasons[0])
    assert not any(row.stale for row in rows)


def test_a_bridge_comes_back_from_the_bin_with_its_rank(three, api, work):
    api.delete(f"{V1}bridges/{three[0].pk}/")
    assert screening(api, three[1])["rank"] == 1
    (entry,) = api.get(f"{V1}bin/").json()["results"]
    api.post(f"{V1}bin/{entry['id']}/restore/")
    work()
    assert [screening(api, bridge)["rank"] for bridge in three] == [1, 2, 3]


@pytest.mark.parametrize("page", ["start/tutorial.md", "pt/start/tutorial.md"])
def test_the_tutorials_inventory_leads_to_an_assessed_bridge(api, work, page):
    text = (ROOT / "docs" / page).read_text(encoding="utf-8").split("```text\n")[1].split("```")[0]
    assert api.post(f"{V1}inventory/import/", {"text": text}).json()["created"] == 3
    work()
    assert listed(api, "inspection_class=not_assessed") == ["S-1", "S-2", "S-3"]
    address = f"{V1}bridges/{Bridge.objects.get(code='S-1').pk}/"
    api.post(f"{address}model/", {}, format="json")
    work()
    assert api.get(address).json()["inspection_class"] == "inspect_yearly"
