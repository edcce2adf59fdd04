"""The manual as the site serves it, and the Help link of each page."""

import re
from functools import cache
from html import unescape
from urllib.parse import unquote, urldefrag, urljoin

import pytest
from django.test import Client
from django.urls import get_resolver
from django.utils import translation

from spanlife.manual.files import address, manual_files
from spanlife.manual.rendering import render_page
from spanlife.manual.topics import TOPICS, topic_of

pytestmark = [pytest.mark.django_db, pytest.mark.any_database]

PORTUGUESE = {"Accept-Language": "pt-br"}


@pytest.fixture(autouse=True)
def _keep_the_language():
    with translation.override("en-gb"):
        yield


@pytest.fixture
def written(settings, tmp_path):
    """Renders a page of a manual that the test writes."""

    def render(text):
        settings.SPANLIFE_MANUAL = tmp_path
        (tmp_path / "sample.md").write_text(text, encoding="utf-8")
        manual_files.cache_clear()
        return render_page("sample.md", False).html

    yield render
    manual_files.cache_clear()
    render_page.cache_clear()


def page_routes():
    return {name for name in get_resolver().reverse_dict if isinstance(name, str)}


def test_every_page_has_a_topic():
    assert len(page_routes()) > 200
    missing = sorted(name for name in page_routes() if not topic_of(name))
    assert not missing, "Add these routes to spanlife/manual/topics.py."


def test_every_line_of_the_table_names_a_route():
    routes = page_routes()
    for name in TOPICS:
        assert any(re.fullmatch(name.replace("*", ".*"), route) for route in routes), name


def test_the_longest_name_decides_the_topic():
    assert topic_of("frame-study") == "tasks/screen-a-truss.md"
    assert topic_of("frame-checks-run") == "methods/static-checks.md"
    assert topic_of("bridge-of-tomorrow") is None


@pytest.mark.parametrize("language", ["en-gb", "pt-br"])
def test_every_topic_link_anchor_and_image_opens(language):
    fetch = cache(Client(headers={"Accept-Language": language}).get)
    links = {address(topic) for topic in TOPICS.values()}
    for page in (address(name) for name in manual_files() if name.endswith(".md")):
        content = fetch(page).text.partition("<main")[2]
        found = re.findall(r'<(?:a|img)[^>]* (?:href|src)="([^"]+)"', content)
        links |= {urljoin(page, unescape(link)) for link in found}
    links = {link for link in links if link.startswith("/manual/")}
    assert len(links) > 100
    for link in links:
        path, anchor = urldefrag(link)
        assert fetch(path).status_code == 200, link
        assert not anchor or f'id="{unquote(anchor)}"' in fetch(path).text, link


def test_help_opens_the_topic_of_the_page(site, bridge):
    def help_link(client, path):
        return re.search(r'class="help-link" href="([^"]+)"', client.get(path).text)[1]

    assert help_link(site, f"/bridges/{bridge.pk}/upload/") == "/manual/tasks/upload-recordings/"
    assert help_link(site, "/no-such-page/") == "/manual/"
    assert help_link(Client(), "/reset/") == "/manual/operations/users/#passwords"


def test_a_reader_in_portuguese_gets_the_translation_where_there_is_one(client):
    def page(path):
        return client.get(path, headers=PORTUGUESE)

    translated = page("/manual/tasks/upload-recordings/")
    assert translated.context["page"].title == "Enviar registros"
    assert 'href="/manual/methods/counting/"' in translated.text
    assert 'href="/manual/pt/' not in translated.text
    assert page("/manual/methods/counting/").context["only_in_english"]
    assert 'href="/manual/?original"' in page("/manual/").text
    assert page("/manual/?original").context["page"].title == "Spanlife manual"


def test_the_contents_mark_the_open_page(client):
    page = client.get("/manual/methods/counting/").text
    assert re.findall(r'href="([^"]+)" aria-current="page"', page) == ["/manual/methods/counting/"]
    assert re.findall(r" open>\s*<summary>(\w+)", page) == ["Methods"]


@pytest.mark.parametrize(
    "path", ["nothing/", "../README/", "images/../index.md", "images/../scripts/figures.py"]
)
def test_only_the_files_of_the_manual_are_served(client, path):
    assert client.get(f"/manual/{path}").status_code == 404


def test_anchors_follow_the_rule_of_github(written):
    """The rule is in GitHub's "Basic writing and formatting syntax", under "Section links"."""
    html = written("# A line's `page_size`, *really*\n## Seção 2.1\n## Limits\n## Limits\n")
    anchors = ["a-lines-page_size-really", "seção-21", "limits", "limits-1"]
    assert re.findall(r'id="([^"]+)"', html) == anchors


def test_html_stays_text_and_a_link_out_of_the_manual_is_dropped(written):
    html = written("<b>bold</b> [code](../run.py)\n\n| a |\n|---|\n| 1 |\n")
    assert "&lt;b&gt;bold&lt;/b&gt; <a>code</a>" in html
    assert "<td>1</td>" in html
