"""Put stored values into words, for documents and comparisons."""

from datetime import UTC, datetime
from typing import Any

from django.utils.translation import gettext as _

from core.digests import digest
from core.i18n import decimal_mark
from fatigue.presentation.display import NOTHING

EMPTY: tuple[Any, ...] = (None, "", [], {})
_LONGEST_TABLE = 600  # characters


def moment(time: datetime) -> str:
    return f"{time.astimezone(UTC):%Y-%m-%d %H:%M} UTC"


def value(stored: Any) -> str:
    """Format an input as it was given, not rounded.

    A long table is shown by its size and checksum.
    """
    if stored in EMPTY:
        return NOTHING
    if isinstance(stored, bool):
        return _("Yes") if stored else _("No")
    if isinstance(stored, int | float):
        return f"{stored:.12g}".replace(".", decimal_mark())
    if isinstance(stored, dict | list):
        text = _nested(stored)
        return text if len(text) <= _LONGEST_TABLE else _abridged(stored)
    return str(stored)


def _nested(stored: dict[str, Any] | list[Any]) -> str:
    if isinstance(stored, dict):
        filled = ((key, item) for key, item in stored.items() if item not in EMPTY)
        return ", ".join(f"{key.replace('_', ' ')} {value(item)}" for key, item in filled)
    of_rows = any(isinstance(item, dict | list) for item in stored)
    return ("; " if of_rows or decimal_mark() == "," else ", ").join(map(value, stored))


def _abridged(stored: dict[str, Any] | list[Any]) -> str:
    columns = stored.values() if isinstance(stored, dict) else [stored]
    rows = max((len(each) for each in columns if isinstance(each, list)), default=len(stored))
    return _("a table of %(rows)d rows, checksum %(digest)s") % {
        "rows": rows,
        "digest": digest(stored)[:12],
    }
