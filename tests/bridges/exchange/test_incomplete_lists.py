"""Lists that lack a year or a fact. Expected values are those written in each file."""

import json
from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from hypothesis import given
from hypothesis import strategies as st

from bridges.exchange.exporting import export_response
from bridges.exchange.opening_years import read_opening
from bridges.models import Bridge
from tests.helpers.factories import make_bridge
from tests.helpers.inventories import load, read, sample, stored

pytestmark = pytest.mark.django_db

API = "/api/v1/inventory/import/"


def years():
    return [(opened.year, assumed) for opened, assumed in stored("opened", "opened_assumed")]


def test_a_missing_year_is_assumed():
    assert "without a year: 2" in " ".join(load(sample("no_year.csv")).notes)
    load("code,material,opened,year assumed\nC,iron,unknown,no\nD,,0,\nE,,,\nE,,1970,")
    assert years() == [(1900, True), (1900, True), (1850, True), (1900, True), (1970, False)]


def test_an_approximate_year_is_assumed():
    assert "“pre-1917” → 1917, “c. 1920” → 1920" in " ".join(
        load(sample("approximate_year.csv")).notes
    )
    assert years() == [(1917, True), (1920, True), (1920, False)]


@given(
    st.integers(1700, 2020),
    st.sampled_from(
        [
            *("c. {}", "ca.{}", "c{}", "~{}", "{}?", "<{}", "{}s", "{}'s", "before {}", "um {}"),
            *("década de {}", "{}-2021", "{}/45", "2021 (built {})", "{}, rebuilt 2021"),
        ]
    ),
)
def test_any_approximate_year_gives_its_earliest_year(year, form):
    assert read_opening(form.format(year)) == (date(year, 1, 1), True)


@pytest.mark.parametrize("text", ["soon", "B-1920", "31/02/1920", "1920-13-01", "19200", "57"])
def test_other_texts_are_no_year(text):
    with pytest.raises(ValueError, match=text):
        read_opening(text)


def test_a_known_year_replaces_an_assumed_one_and_never_the_reverse():
    make_bridge(code="A", opened=date(1957, 3, 14))
    load("code,opened\nA,c. 1920\nB,\nC,\nD,")
    load("code,name,opened\nA,Alder,\nB,Birch,1901\nC,Cedar,pre-1917\nD,Date,")
    assert years() == [(1957, False), (1901, False), (1917, True), (1900, True)]
    exported = export_response(Bridge.objects.all(), "csv").content
    load("code,opened\nD,1965")
    load(exported)
    assert years() == [(1957, False), (1901, False), (1917, True), (1965, False)]


def test_an_optional_fact_that_cannot_be_read_is_left_out_with_a_note():
    report = load(
        "code,Condition,Width (chains),Country,Lanes,Inspection date,Design load\n"
        "A,Good,2,Brasil,0,03/04/2019,Cooper E-80\nB,7,3,Narnia,2,05/06/2019,HS 20-44"
    )
    assert stored("condition", "country", "lane_count", "design_load") == [
        (None, "BR", None, "e80"),
        (7, "", 2, "hs20"),
    ]
    assert set(stored("deck_width", "last_inspected")) == {(None, None)}
    for cause in ("Good", "chains", "Narnia", "date_order", "0 (failed)"):
        assert cause in " ".join(report.notes)


def test_a_fact_of_members_is_not_taken_for_the_bridges():
    load("code,opened,member,width\nA,1950,Girder,0.4\nA,1950,Deck,9")
    assert stored("deck_width") == [None]


def test_west_in_portuguese():
    load(sample("longitude_oeste.csv"))
    assert stored("longitude")[0] == pytest.approx(-(49 + 11 / 60 + 9.99 / 3600))


def test_o_is_east_only_where_german_is_spoken():
    load("code;lat;lon\nA;51°03'N;13°45'O\nB;38°42'N;9°09'O\nC;25°57'S;32°36'L")
    assert stored("longitude") == pytest.approx([13.75, -9.15, 32.6])


def test_a_state_with_its_region():
    load(sample("nbi_state_with_region.csv"))
    assert stored("code") == ["39-A01"]


def test_the_option_carries_is_for_new_bridges_that_do_not_say():
    assert "suggest road bridges" in load(sample("highway_list.csv")).notes[-1]
    load("code,carries\nA01,\nB,\nC,rail", carries="road")
    assert stored("carries") == ["rail", "road", "rail"]


def test_the_options_in_the_api(api):
    file = SimpleUploadedFile("a.geojson", sample("projected_no_crs.geojson"))
    fields = {"file": file, "carries": "road", "crs": "EPSG:31983"}
    assert api.post(API, fields, format="multipart").json()["created"] == 1
    # São Paulo.
    assert stored("carries", "latitude") == [("road", pytest.approx(-23.55, abs=0.01))]
    assert api.post(API, {"text": "code\nA", "carries": "canal"}).status_code == 400


def test_the_page_asks_for_the_system_and_for_what_the_bridges_carry(site, work):
    def send(fields):
        address = site.post(reverse("inventory-import"), fields).url
        work(may_fail=True)
        return site.get(address)

    text = "code,Highway,lon,lat\nA,408,500000,9000000"
    asked = send({"text": text})
    assert [field.name for field in asked.context["form"].layout()[0]["fields"]] == ["crs"]
    preview = send({"text": text, "crs": "EPSG:31983"})
    assert 'name="carries" value="road" checked' in preview.text
    assert preview.text.count('name="carries"') == 2
    seen = preview.context["preview"]["fingerprint"]
    send({"text": text, "crs": "EPSG:31983", "carries": "road", "import": seen})
    assert stored("carries", "longitude") == [("road", pytest.approx(-45))]


def test_a_cause_is_reported_once(api):
    text = "code,spans\n" + "".join(f"B{n},{'x' * (n % 7 + 1)}\n" for n in range(770)) + ",1\n"
    fields = api.post(API, {"text": text}).json()["error"]["fields"]
    assert list(fields) == ["Line 2", "Line 772"]
    assert "770 rows have this fault: 2, 3, 4" in fields["Line 2"][0]
    report = api.post(API, {"text": text, "dry_run": True}).json()
    assert [(cause["count"], cause["lines"]) for cause in report["causes"]] == [
        (770, [[2, 771]]),
        (1, [[772, 772]]),
    ]
    refused = load(text).as_json()
    assert (refused["rejected"], len(refused["errors"])) == (771, 21)
    assert len(json.dumps(refused)) < 4000


@pytest.mark.parametrize("option", ["dry_run", "skip_bad_rows"])
def test_errors_names_every_row_that_is_left_out(api, option):
    text = "code,spans\nA,1\n" + "".join(f"B{n},x\n" for n in range(50))
    report = api.post(API, {"text": text, option: True}).json()
    assert [error["line"] for error in report["errors"]] == list(range(3, 53))


def test_a_file_that_repeats_an_assumed_year_does_not_confirm_it():
    load("code,opened\nA,c. 1920\nB,c. 1920\nC,c. 1920")
    load("code,opened,year assumed\nA,1920-01-01,\nB,1920,no\nC,1922,")
    assert years() == [(1920, True), (1920, False), (1922, False)]


def test_a_text_too_long_for_a_cell_says_so_and_does_not_replace_the_whole():
    make_bridge(code="A", notes="x" * 40_000)
    content = export_response(Bridge.objects.all(), "xlsx").content
    assert "cut from 40000 characters" in read(content).tables[""]["notes"][0]
    load(content)
    assert stored("notes") == ["x" * 40_000]
