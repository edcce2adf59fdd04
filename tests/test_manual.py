"""The manual's links, contents, length and translation, and its list of settings."""

import ast
import re
from functools import cache
from urllib.parse import unquote, urlsplit

import pytest
from markdown_it import MarkdownIt

from tests.helpers.support import ROOT

DOCS = ROOT / "docs"
PAGES = sorted(DOCS.rglob("*.md"))
PACKAGES = ("spanlife", "fatigue", "monitoring", "traffic", "bridges", "core", "mechanics")
MOST_WORDS = 6000
# Spanlife sets these itself, for Django and Celery.
NOT_SETTINGS = {"DJANGO_SETTINGS_MODULE", "CELERY_SKIP_CHECKS"}


@cache
def tokens(page):
    blocks = MarkdownIt("commonmark").enable("table").parse(page.read_text(encoding="utf-8"))
    return [token for block in blocks for token in (block, *(block.children or ()))]


def headings(page):
    found = tokens(page)
    return [(t.tag, found[i + 1].content) for i, t in enumerate(found) if t.type == "heading_open"]


def anchors(page):
    return {re.sub(r"[^\w\- ]", "", text.lower()).replace(" ", "-") for _, text in headings(page)}


def links(page):
    """The file and the anchor of each relative link and image."""
    for token in tokens(page):
        if token.type in ("link_open", "image"):
            url = urlsplit(token.attrs.get("href") or token.attrs["src"])
            if not url.scheme:
                file = (page.parent / unquote(url.path)).resolve() if url.path else page
                yield file, unquote(url.fragment)


def start_and_tasks(folder):
    return [page for part in ("start", "tasks") for page in sorted((folder / part).glob("*.md"))]


def settings_read_in(source):
    """The names that are passed to `environment` or looked up in `os.environ`."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Call) and node.args:
            reader, name = node.func, node.args[0]
        elif isinstance(node, ast.Subscript):
            reader, name = node.value, node.slice
        else:
            continue
        if not (
            isinstance(name, ast.Constant) and re.fullmatch(r"[A-Z][A-Z\d_]+", str(name.value))
        ):
            continue
        reads = re.match(r"environment\.|os\.environ|os\.getenv", ast.unparse(reader))
        if reads or name.value.startswith("SPANLIFE_"):
            yield name.value


def test_every_relative_link_anchor_and_image_resolves():
    broken = [
        f"{page.relative_to(ROOT)}: {file.name}#{anchor}"
        for page in [ROOT / "README.md", *PAGES]
        for file, anchor in links(page)
        if not file.is_file() or (anchor and anchor not in anchors(file))
    ]
    assert not broken


def test_every_page_is_in_the_index_of_its_language():
    english, portuguese = DOCS / "index.md", DOCS / "pt" / "index.md"
    translated = set(start_and_tasks(DOCS / "pt"))
    assert set(PAGES) - translated - {english} <= {file for file, _ in links(english)}
    assert translated <= {file for file, _ in links(portuguese)}


def test_every_page_has_one_title_and_no_html():
    for page in PAGES:
        levels = [level for level, _ in headings(page)]
        assert (levels[0], levels.count("h1")) == ("h1", 1), page
        assert not [token.content for token in tokens(page) if "html" in token.type], page


def test_start_and_tasks_stay_short():
    text = " ".join(page.read_text(encoding="utf-8") for page in start_and_tasks(DOCS))
    assert 0 < sum(any(map(str.isalnum, word)) for word in text.split()) < MOST_WORDS


def test_the_portuguese_pages_match_the_english_ones():
    def outlines(folder):
        kinds = ("heading_open", "list_item_open", "tr_open", "image", "fence")
        return {
            page.relative_to(folder): [token.type for token in tokens(page) if token.type in kinds]
            for page in start_and_tasks(folder)
        }

    assert outlines(DOCS / "pt") == outlines(DOCS)


def test_every_task_has_a_picture():
    for page in (DOCS / "tasks").glob("*.md"):
        assert any(token.type == "image" for token in tokens(page)), page


@pytest.mark.parametrize("part", ["Equation", "Worked example", "Source", "Limits"])
def test_every_method_has_its_parts(part):
    methods = set((DOCS / "methods").glob("*.md")) - {DOCS / "methods" / "verification.md"}
    assert [page.name for page in methods if ("h2", part) not in headings(page)] == []


def test_every_setting_that_the_code_reads_is_in_the_reference():
    files = [file for package in PACKAGES for file in (ROOT / package).rglob("*.py")]
    sources = [file.read_text(encoding="utf-8") for file in [ROOT / "run.py", *files]]
    read = {name for source in sources if "environ" in source for name in settings_read_in(source)}
    listed = {token.content for token in tokens(DOCS / "reference" / "settings.md")}
    assert {"DATABASE_URL", "SPANLIFE_DATA"} <= read
    assert read - NOT_SETTINGS - listed == set()


def test_every_page_that_the_code_names_exists():
    folders = [ROOT / name for name in (*PACKAGES, "tests", "benchmarks")]
    files = [
        file for folder in folders for end in ("py", "po") for file in folder.rglob(f"*.{end}")
    ]
    texts = [file.read_text(encoding="utf-8") for file in [ROOT / "docker-compose.yml", *files]]
    named = {path for text in texts for path in re.findall(r"docs/[\w/-]+\.md", text)}
    assert "docs/python.md" in named
    assert [path for path in named if not (ROOT / path).is_file()] == []
