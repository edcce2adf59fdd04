"""Find the lines, bridges and details whose names or codes hold the words of a query."""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from django.db.models import Case, Q, QuerySet, When

from bridges.models import Bridge, Detail, Line
from core.scoping import visible

LONGEST_QUERY = 200
MOST_HITS = 50  # of each kind

# Each Latin letter, with the lower-case letter that is left without its accent.
_BARE_LETTERS = {
    letter: unicodedata.normalize("NFD", letter)[0].lower()
    for letter in map(chr, range(0x41, 0x180))
    if letter.isalpha()
}
# Some programs write an accent as a character of its own, after its letter.
_SEPARATE_ACCENTS = "[\u0300-\u036f]*"


@dataclass(frozen=True)
class Hit:
    id: int
    name: str
    code: str
    place: str
    page: str


@dataclass(frozen=True)
class Hits:
    """The first `MOST_HITS` rows of one kind, and how many there are in all."""

    count: int
    results: list[Hit]


def search(user: Any, query: str) -> dict[str, Hits]:
    """Return the `lines`, `bridges` and `details` that match and that the user may see.

    Every word must occur, in any order, whatever its case and accents. A row whose code or name
    is the whole query comes first.
    """
    words = [_pattern(word) for word in unicodedata.normalize("NFC", query).split()]
    if not words:
        return {kind: Hits(0, []) for kind in ("lines", "bridges", "details")}
    whole = "^" + " ".join(words) + "$"
    named = _holds(words, "code", "name")
    lines = visible(Line, user).filter(named)
    bridges = visible(Bridge, user).filter(named).select_related("line")
    details = visible(Detail, user).filter(_names_detail(words)).select_related("member__bridge")
    exact = _holds([whole], "code", "name")
    return {
        "lines": _first(lines, exact, ["name"], _line_hit),
        "bridges": _first(bridges, exact, ["code"], _bridge_hit),
        "details": _first(
            details, _holds([whole], "name"), ["member__bridge__code", "name"], _detail_hit
        ),
    }


def _names_detail(words: list[str]) -> Q:
    """Build the condition that the words name a detail.

    A bridge's name narrows a search for details, but alone it finds only the bridge.
    """
    own, bridge = ("name", "member__name"), ("member__bridge__code", "member__bridge__name")
    return _holds(words, *own, *bridge) & (_holds(words, *own) | ~_holds(words, *bridge))


def _holds(patterns: list[str], *fields: str) -> Q:
    return Q(*(Q(*((f"{f}__regex", each) for f in fields), _connector=Q.OR) for each in patterns))


def _first(rows: QuerySet[Any], exact: Q, order: list[str], hit: Callable[[Any], Hit]) -> Hits:
    first = list(rows.order_by(Case(When(exact, then=0), default=1), *order, "pk")[:MOST_HITS])
    count = rows.count() if len(first) == MOST_HITS else len(first)
    return Hits(count, [hit(row) for row in first])


def _line_hit(line: Line) -> Hit:
    return Hit(line.pk, line.name, line.code, "", line.get_absolute_url())


def _bridge_hit(bridge: Bridge) -> Hit:
    line = bridge.line.name if bridge.line else ""
    return Hit(bridge.pk, bridge.name, bridge.code, line, bridge.get_absolute_url())


def _detail_hit(detail: Detail) -> Hit:
    bridge = detail.member.bridge
    place = f"{bridge.code} {bridge.name} › {detail.member.name}"
    return Hit(detail.pk, detail.name, "", place, detail.get_absolute_url())


def _pattern(word: str) -> str:
    """Write a word as a regular expression that lists each letter's cases and accents.

    SQLite folds only the case of ASCII letters, and PostgreSQL drops accents only with an
    extension. Both read such an expression alike.
    """
    parts = []
    for character in word:
        if character.isalpha():
            wanted = _BARE_LETTERS.get(character)
            forms = {form for form, bare in _BARE_LETTERS.items() if bare == wanted}
            forms |= {f for f in (character, character.lower(), character.upper()) if len(f) == 1}
            parts.append(f"[{''.join(sorted(forms))}]{_SEPARATE_ACCENTS}")
        else:
            parts.append(re.escape(character))
    return "".join(parts)
