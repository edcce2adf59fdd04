"""Keep a row number from becoming a bridge's code, and a material from becoming its name."""

import re
from collections.abc import Sequence

from django.utils.translation import gettext as _

from bridges.exchange.columns import inventory_columns
from bridges.exchange.features import FEATURE_ID
from core.tables import Question, Table
from core.tables.grid import fold, shorten

# Headings that say that a column identifies something, but not that it is the bridge.
_VAGUE = frozenset({"id", "no", "nr", "number", "numero", "nummer"})
_OF_GIS_TABLES = frozenset({"objectid", "fid", "ogcfid", "gid", "oid", "globalid", "shapeleng"})
# A feature's number, alone or after its layer's name, as in “bridges.7” or “ID_00007”.
_FEATURE_NUMBER = re.compile(r"(.+\.|(id|kml|fid)_)?\d+", re.IGNORECASE)
_ABBREVIATION = re.compile(r"\w{1,3} ?- ?")
_HEADINGS_IN_MESSAGE = 20
_FEWEST_TO_JUDGE = 10


def check_code(table: Table, headings: Sequence[str], is_layer: bool) -> None:
    """Ask for the code if the column that was recognised holds a GIS program's row numbers.

    Every file has the same row numbers, so one file would overwrite the bridges of another.
    """
    heading, codes = table.mapping["code"], set(table["code"])
    if heading == FEATURE_ID:
        are_row_numbers = bool(codes) and all(map(_FEATURE_NUMBER.fullmatch, codes))
    else:
        are_row_numbers = fold(heading) in _VAGUE and _count_the_rows(codes)
    if not are_row_numbers:
        return
    problem = _(
        "“%s” seems to hold row numbers, which another file would repeat for other bridges."
    ) % shorten(heading)
    if is_layer or "x" in table.mapping or _OF_GIS_TABLES & set(map(fold, headings)):
        advice = _("Set the option “mapping” for “code” to one of: %s.")
        listed = ", ".join(map(shorten, headings[:_HEADINGS_IN_MESSAGE]))
        raise Question(problem, advice % listed, "mapping", headings, "code")
    table.notes.append(f"{problem} " + _("They were taken as the codes."))


def _count_the_rows(codes: set[str]) -> bool:
    """Tell whether these are the numbers from 0 or 1 on, with few gaps."""
    if not codes or not all(re.fullmatch(r"0|[1-9][0-9]{0,6}", code) for code in codes):
        return False
    return max(map(int, codes)) <= 2 * len(codes)


def meaning_of_names(names: Sequence[str | None]) -> str:
    """Give the column that a vague heading such as “Structure” holds, or "" if it is unclear."""
    texts = [name for name in names if name]
    words = [fold(_ABBREVIATION.sub("", text, count=1)) for text in texts]
    for column in inventory_columns():
        if column.name in ("material", "structure_type"):
            known = set(map(fold, column.choices))
            if sum(word in known for word in words) > len(words) / 2:
                return column.name
    return "" if len(texts) >= _FEWEST_TO_JUDGE and len(set(texts)) < len(texts) / 4 else "name"
