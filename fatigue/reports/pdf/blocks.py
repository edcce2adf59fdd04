"""The blocks that `templates/reports/document.typ` can set. All text in them stays text."""

from collections.abc import Iterable, Sequence
from typing import Any

from fatigue.common.classes import RESERVED, TONE_COLOURS, Class

Block = dict[str, Any]


def heading(text: object, level: int = 1, *, new_page: bool = False) -> Block:
    return {"kind": "heading", "text": str(text), "level": level, "new_page": new_page}


def paragraph(text: object) -> Block:
    return {"kind": "paragraph", "text": str(text)}


def notice(title: object, text: object, tone: str = "warning") -> Block:
    """Make a highlighted message. `tone` is "warning", "error" or "success"."""
    return {"kind": "notice", "title": str(title), "text": str(text), "tone": tone}


def badge(found: str, *, reserved: bool = False) -> Block:
    """Show a class as colour and words, also in a table's cell. `reserved` forbids green."""
    colour = TONE_COLOURS[RESERVED if reserved and found == Class.SAFE else found]
    return {"kind": "badge", "text": str(Class(found).label), "colour": colour}


def verdict(found: str, sentences: Iterable[object], *, reserved: bool = False) -> Block:
    return badge(found, reserved=reserved) | {
        "kind": "verdict",
        "sentences": [str(each) for each in sentences],
    }


def figures(pairs: Iterable[tuple[object, object]]) -> Block:
    """Make a row of large values over their labels."""
    return {"kind": "figures", "pairs": [[str(label), str(value)] for label, value in pairs]}


def facts(groups: Iterable[tuple[object, Iterable[tuple[object, object]]]]) -> Block:
    """Make two columns of labelled values, under the title of their group."""
    rows = [
        {"title": str(title), "pairs": [[str(label), str(value)] for label, value in pairs]}
        for title, pairs in groups
    ]
    return {"kind": "facts", "groups": [row for row in rows if row["pairs"]]}


def bullets(items: Iterable[object]) -> Block:
    return {"kind": "bullets", "items": [str(item) for item in items]}


def table(columns: Sequence[tuple[object, float]], rows: Iterable[Sequence[object]]) -> Block:
    """Make a table.

    Each column is a heading and a share of the width. A negative share aligns it right.
    """
    return {
        "kind": "table",
        "headings": [str(text) for text, _share in columns],
        "shares": [share for _text, share in columns],
        "rows": [[cell if isinstance(cell, dict) else str(cell) for cell in row] for row in rows],
    }


def plots(*drawn: Block | None) -> Block:
    """Put charts side by side. A table may stand among them."""
    return {"kind": "plots", "plots": [plot for plot in drawn if plot]}


def signatures(text: str, labels: Iterable[object]) -> Block:
    return {"kind": "signatures", "text": text, "labels": [str(label) for label in labels]}
