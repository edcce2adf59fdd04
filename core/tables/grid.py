"""A table as lines of text cells, whatever file it came from."""

import re
import unicodedata
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from core.errors import InputError
from core.i18n import gettext as _

MAX_COLUMNS = 2_000

Record = tuple[int, list[str]]

_CONTROLS = re.compile(r"\x1b\[[0-9;]*m|[\x00-\x08\x0b-\x1f\x7f\u200b\ufeff\ud800-\udfff]")
_NOT_WORD = re.compile(r"[\W_]+")


class Exact(str):
    """A number that its file stores as a number, so that a point in it is a decimal point."""

    __slots__ = ()


@dataclass(frozen=True)
class Grid:
    """The cells of one sheet, or of a text that is split at one separator.

    Each call of `records` starts again, and gives line numbers with their cells.
    """

    records: Callable[[], Iterator[Record]]
    separator: str = ""
    sheet: str = ""
    notes: tuple[str, ...] = ()


def clean(cell: str) -> str:
    """Remove a cell's padding and control codes, and compose its accents."""
    if cell.isascii() and cell.isprintable():
        return cell.strip()
    visible = _CONTROLS.sub("", cell.replace("\r\n", "\n").replace("\r", "\n"))
    return unicodedata.normalize("NFC", visible.replace("\xa0", " ")).strip()


def fold(text: str) -> str:
    """Remove case, accents, spaces and punctuation, so that texts can be compared."""
    return _NOT_WORD.sub("", unicodedata.normalize("NFKD", text).casefold())


def shorten(cell: str) -> str:
    """Shorten a cell, so that a message can quote it."""
    text = clean(cell)
    return text if len(text) <= 60 else text[:59] + "…"


def check_width(line: int, width: int) -> None:
    if width > MAX_COLUMNS:
        raise InputError(
            _("Line %(line)d has more than %(limit)d columns.")
            % {"line": line, "limit": MAX_COLUMNS}
        )
