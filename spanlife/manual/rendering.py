"""Turn a Markdown page of the manual into HTML."""

import posixpath
import re
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from urllib.parse import unquote, urlsplit

from django.utils.safestring import SafeString, mark_safe
from markdown_it import MarkdownIt
from markdown_it.token import Token

from spanlife.manual.files import PORTUGUESE, address, manual_files, translation_of

# HTML in a page is shown as text.
_MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable("table")
# A wide table scrolls by itself, also by keyboard, and the page keeps the width of a phone.
_MARKDOWN.add_render_rule("table_open", lambda *_: '<div class="scroll" tabindex="0"><table>\n')
_MARKDOWN.add_render_rule("table_close", lambda *_: "</table></div>\n")


@dataclass(frozen=True)
class ManualPage:
    title: str
    html: SafeString


def parse(name: str) -> list[Token]:
    return _MARKDOWN.parse(manual_files()[name].read_text(encoding="utf-8"))


def plain_text(inline: Token) -> str:
    parts = inline.children or []
    return "".join(part.content for part in parts if part.type in ("text", "code_inline"))


def heading_anchors(tokens: list[Token]) -> list[str]:
    """Name each heading as GitHub does, so that a link works both there and here."""
    anchors: list[str] = []
    for opening, inline in pairwise(tokens):
        if opening.type == "heading_open":
            anchor = stem = re.sub(r"[^\w\- ]", "", plain_text(inline).lower()).replace(" ", "-")
            repeats = 0
            while anchor in anchors:
                repeats += 1
                anchor = f"{stem}-{repeats}"
            anchors.append(anchor)
    return anchors


def linked_file(source: str, link: str) -> str:
    """Return the name of the file that a relative link on the page `source` leads to."""
    path = unquote(urlsplit(link).path)
    return posixpath.normpath(posixpath.join(posixpath.dirname(source), path)) if path else source


@cache
def render_page(name: str, in_portuguese: bool) -> ManualPage:
    """Render the file `name`. The reader's language decides where its links lead."""
    tokens = parse(name)
    title = next((plain_text(b) for a, b in pairwise(tokens) if a.tag == "h1"), name)
    _name_headings(name, tokens)
    for token in tokens:
        if token.children:
            token.children = _with_addresses(name, token.children, in_portuguese)
    return ManualPage(title, mark_safe(_MARKDOWN.renderer.render(tokens, _MARKDOWN.options, {})))


def _name_headings(name: str, tokens: list[Token]) -> None:
    headings = [pair for pair in pairwise(tokens) if pair[0].type == "heading_open"]
    anchors = heading_anchors(tokens)
    for (opening, _inline), anchor in zip(headings, anchors, strict=True):
        opening.attrSet("id", anchor)

    # Links from English pages carry English anchors, so a translation answers to those too.
    original = name.removeprefix(PORTUGUESE)
    english = heading_anchors(parse(original)) if translation_of(original) == name else []
    if len(english) == len(anchors):
        for (_opening, inline), anchor in zip(headings, english, strict=True):
            if anchor not in anchors:
                mark = [Token("mark", "span", 1, attrs={"id": anchor}), Token("mark", "span", -1)]
                inline.children = [*mark, *(inline.children or [])]


def _with_addresses(source: str, parts: list[Token], in_portuguese: bool) -> list[Token]:
    for part in parts:
        if part.type in ("link_open", "image"):
            attribute = "src" if part.type == "image" else "href"
            if found := _link_address(source, str(part.attrs[attribute]), in_portuguese):
                part.attrSet(attribute, found)
            else:
                del part.attrs[attribute]
    if len(parts) == 1 and "src" in parts[0].attrs:
        # A screenshot is small on a phone, so it opens at full size.
        opening = Token("link_open", "a", 1, attrs={"href": parts[0].attrs["src"]})
        return [opening, *parts, Token("link_close", "a", -1)]
    return parts


def _link_address(source: str, link: str, in_portuguese: bool) -> str | None:
    """Return None for a link to a file that the manual does not hold, such as source code."""
    url = urlsplit(link)
    if url.scheme or link.startswith(("#", "/")):
        return link
    target = linked_file(source, link)
    if target not in manual_files():
        return None
    anchor = f"#{url.fragment}" if url.fragment else ""
    if in_portuguese and source.startswith(PORTUGUESE) and translation_of(target):
        return f"{address(target)}?original{anchor}"
    original = target.removeprefix(PORTUGUESE)
    return address(original if in_portuguese and original in manual_files() else target) + anchor
