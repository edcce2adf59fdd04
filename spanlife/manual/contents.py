"""The contents at the side of the manual, read from its first page."""

from dataclasses import dataclass, field
from functools import cache
from itertools import pairwise

from spanlife.manual.files import CONTENTS, PORTUGUESE, address
from spanlife.manual.rendering import linked_file, parse, plain_text


@dataclass(frozen=True)
class ContentsEntry:
    """A link to a page or, without a `page`, a subheading."""

    title: str
    page: str = ""

    @property
    def address(self) -> str:
        return address(self.page)


@dataclass(frozen=True)
class ContentsSection:
    title: str
    language: str
    entries: list[ContentsEntry] = field(default_factory=list)

    @property
    def pages(self) -> set[str]:
        return {entry.page for entry in self.entries if entry.page}


@cache
def contents(in_portuguese: bool) -> list[ContentsSection]:
    """List the sections. In Portuguese, those that are not translated follow in English."""
    english = _sections(CONTENTS, "en")
    if not in_portuguese:
        return english
    translated = _sections(PORTUGUESE + CONTENTS, "pt-br")
    listed = {PORTUGUESE + CONTENTS}.union(*(section.pages for section in translated))
    return [*translated, *(section for section in english if section.pages - listed)]


def _sections(name: str, language: str) -> list[ContentsSection]:
    sections: list[ContentsSection] = []
    for opening, inline in pairwise(parse(name)):
        if not inline.children:
            continue
        first = inline.children[0]
        if opening.tag == "h2":
            sections.append(ContentsSection(plain_text(inline), language))
        elif sections and opening.tag == "h3":
            sections[-1].entries.append(ContentsEntry(plain_text(inline)))
        elif sections and first.type == "link_open":
            page = linked_file(name, str(first.attrs["href"]))
            page = page if name == CONTENTS else page.removeprefix(PORTUGUESE)
            sections[-1].entries.append(ContentsEntry(plain_text(inline), page))
    return [section for section in sections if section.pages]
