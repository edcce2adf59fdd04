"""The search for lines, bridges and details, in the pages and the API."""

import pytest
from playwright.sync_api import expect

from bridges.search import matching
from tests.helpers.browser import visit
from tests.helpers.factories import make_bridge, make_detail, make_line, make_member, make_user


@pytest.fixture
def network(db):
    line = make_line(code="EFVM", name="Vitória a Minas")
    river = make_bridge(line=line, code="VM-1", name="Ponte São João")
    mill = make_bridge(code="VM-10", name="Mill (old) 50%")
    for bridge in (river, mill):
        make_detail(member=make_member(bridge, name="Longarina"), name="Ligação")
    return line, river, mill


def found(api, query):
    answer = api.get("/api/v1/search/", {"q": query}).json()
    return [hit["name"] for hits in answer.values() for hit in hits["results"]]


@pytest.mark.parametrize(
    ("query", "names"),
    [
        ("sao joao", ["Ponte São João"]),
        ("JOÃO  pónte", ["Ponte São João"]),
        ("Sa\u0303o", ["Ponte São João"]),
        ("vitoria", ["Vitória a Minas"]),
        ("vm", ["Vitória a Minas", "Ponte São João", "Mill (old) 50%"]),
        ("LIGACAO", ["Ligação", "Ligação"]),
        ("longarina mill", ["Ligação"]),
        ("(old)", ["Mill (old) 50%"]),
        ("%", ["Mill (old) 50%"]),
        (".*", []),
        ("[\\", []),
        ("ponte mill", []),
    ],
)
def test_words_match_in_any_order_case_and_accent(api, network, query, names):
    assert found(api, query) == names


def test_separate_accents_and_other_scripts_are_found(api):
    make_bridge(name="Sa\u0303o Tome\u0301")
    make_bridge(name="Новый мост")
    assert found(api, "são tome") == ["Sa\u0303o Tome\u0301"]
    assert found(api, "НОВЫЙ") == ["Новый мост"]


def test_a_user_finds_only_what_is_on_their_lines(api_for, client, network):
    line, river, _mill = network
    user = make_user("viewer", [line])
    assert found(api_for(user), "mill") == []
    assert found(api_for(make_user("viewer", [])), "i") == []
    client.force_login(user)
    detail = river.members.get().details.get()
    assert client.get("/search/", {"q": "ligação"})["Location"] == f"/details/{detail.pk}/"


def test_an_exact_match_comes_first_and_a_cut_list_says_so(api, site, monkeypatch):
    monkeypatch.setattr(matching, "MOST_HITS", 2)
    for code in ("AK7", "BK7", "K7"):
        make_bridge(code=code)
    bridges = api.get("/api/v1/search/?q=k7").json()["bridges"]
    assert (bridges["count"], [hit["code"] for hit in bridges["results"]]) == (3, ["K7", "AK7"])
    assert "These are the first 2." in site.get("/search/?q=k7").text


def test_the_page_shows_names_and_the_query_as_text(site):
    make_bridge(name="<b>One"), make_bridge(name="<b>Two")
    page = site.get("/search/", {"q": "<b>"}).text
    assert "&lt;b&gt;Two" in page
    assert "<b>" not in page


def test_an_empty_or_long_query_is_explained(api, site, network):
    for query in (" ", "a" * 201):
        assert "q" in api.get("/api/v1/search/", {"q": query}).json()["error"]["fields"]
    assert "Type part of a name" in site.get("/search/").text
    assert "at most 200 characters" in site.get("/search/", {"q": "a" * 201}).text
    assert "No line, bridge or detail" in site.get("/search/", {"q": "a b c z " * 25}).text


def test_the_keyboard_alone_opens_a_bridge_on_a_narrow_screen(page, network):
    page.set_viewport_size({"width": 360, "height": 700})
    visit(page, "/lines/")
    page.keyboard.press("/")
    page.keyboard.type("vm-1\n")
    expect(page.get_by_role("link", name="Ponte São João")).to_be_focused()
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    page.keyboard.press("Enter")
    expect(page.locator("h1")).to_contain_text("Ponte São João")
