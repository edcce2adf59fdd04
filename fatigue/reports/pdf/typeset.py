"""Typeset blocks as PDF/A. The data goes in as JSON, because Typst would run text in its source."""

import json
import re
import threading
import unicodedata
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import Any

from django.template.loader import get_template
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from core.child_process import call_in_child
from core.digests import digest
from core.version import VERSION
from fatigue.reports.pdf import blocks, file_cache, rendering

# Controls, and marks that would reorder the text around them unseen.
_NEVER_PRINTED = re.compile(
    "[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]"
)
_NOT_ASCII = re.compile("[^\x00-\x7f]")
_JOINING = ("Mn", "Mc", "Me", "Cf", "Sk")

# Typst needs about 4 MB for each detail, so a long document is set in parts.
_SECTIONS_IN_A_PART, _CHARACTERS_IN_A_PART = 40, 1_000_000
_RENDERING = threading.BoundedSemaphore(2)


def typeset(
    title: str,
    subtitle: str,
    body: list[blocks.Block],
    *,
    marks: list[str],
    footer: str,
    made: datetime,
) -> bytes:
    """Typeset a document.

    The same arguments give the same bytes. `marks` stand at the head of every page.

    PDF/A forbids the box of a missing character. Such a one is spelt out, with a notice.
    """
    document = {
        "title": title,
        "subtitle": subtitle,
        "marks": marks,
        "footer": footer,
        "language": (get_language() or "en")[:2],
        "blocks": body,
    }
    timestamp = int(made.timestamp())
    # The key is made from all that Typst is given, so a kept PDF cannot be out of date.
    key = digest(document, timestamp, _source().decode(), VERSION)
    if content := file_cache.fetch(key):
        return content
    with _RENDERING:
        # The request that this one waited for may have made the same report.
        if not (content := file_cache.fetch(key)):
            content = _printed(document, timestamp)
            file_cache.keep(key, content)
    return content


def _printed(document: dict[str, Any], timestamp: int) -> bytes:
    text = "".join(_strings(document))
    unusual = set(_NOT_ASCII.findall(text))
    missing = set(_NEVER_PRINTED.findall(text))
    with suppress(rendering.TypesettingError):
        return _spelling_out(missing, document, timestamp)
    missing |= call_in_child(rendering.unprintable, unusual - missing)
    with suppress(rendering.TypesettingError):
        return _spelling_out(missing, document, timestamp)
    # An accent or a joiner may print alone, and yet no font have it with its letter.
    joining = {each for each in unusual if unicodedata.category(each) in _JOINING}
    return _spelling_out(missing | joining, document, timestamp)


def _spelling_out(missing: set[str], document: dict[str, Any], timestamp: int) -> bytes:
    codes = {ord(each): f"[U+{ord(each):04X}]" for each in missing}
    notice = blocks.notice(
        _("Some characters cannot be printed."),
        _("Each stands as its Unicode number, [U+…]. The other formats have them as typed."),
    )
    if missing:
        document = _translated(document | {"blocks": [notice, *document["blocks"]]}, codes)
    return _render(document, timestamp)


def _render(document: dict[str, Any], timestamp: int) -> bytes:
    def run(step: Any, part: list[blocks.Block], before: int, total: int | None) -> Any:
        data = document | {"blocks": part, "pages_before": before, "pages": total}
        return call_in_child(step, _source(), json.dumps(data, allow_nan=False), timestamp)

    parts = _parts(document["blocks"])
    if len(parts) == 1:
        return run(rendering.render, parts[0], 0, None)
    # Each footer gives the total of pages, so the parts are set once just to count them.
    starts = [0]
    for part in parts:
        starts.append(starts[-1] + run(rendering.count_pages, part, starts[-1], None))
    total = starts.pop()
    files = [run(rendering.render, *each, total) for each in zip(parts, starts, strict=True)]
    return call_in_child(rendering.join, files)


def _parts(body: list[blocks.Block]) -> list[list[blocks.Block]]:
    """Split the document before its main headings. Each part begins on a new page."""
    parts: list[list[blocks.Block]] = [[]]
    sections = characters = 0
    for block in body:
        if block["kind"] == "heading" and block["level"] == 1:
            if sections >= _SECTIONS_IN_A_PART or characters >= _CHARACTERS_IN_A_PART:
                parts.append([])
                sections = characters = 0
            sections += 1
        parts[-1].append(block)
        characters += len(json.dumps(block))
    return parts


def _strings(value: Any) -> list[str]:
    if isinstance(value, dict | list):
        items = value.values() if isinstance(value, dict) else value
        return [text for item in items for text in _strings(item)]
    return [value] if isinstance(value, str) else []


def _translated(value: Any, codes: dict[int, str]) -> Any:
    if isinstance(value, dict):
        return {key: _translated(item, codes) for key, item in value.items()}
    if isinstance(value, list):
        return [_translated(item, codes) for item in value]
    return value.translate(codes) if isinstance(value, str) else value


def _source() -> bytes:
    template: Any = get_template("reports/document.typ")
    return Path(template.origin.name).read_bytes()
