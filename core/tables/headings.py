"""Recognise the column and the unit that a heading names."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

from core import units
from core.tables.columns import Column
from core.tables.grid import fold

_BRACKETED = re.compile(r"(.*\S)\s*[(\[]([^(\[]*)[)\]][\s*:]*", re.DOTALL)
_GAP = re.compile(r"[\s_,/]+(?:(?:in|em)[\s_]+)?", re.IGNORECASE)
# Recognised after a name even where the column does not take them, so that they are refused.
_COMMON_UNIT = re.compile(r"[mck]?m|in|ft|yd|mi|kg|k?t|lbs?|kips?|[km]n|[kmg]?pa|[pk]si|mph")
_MAX_HEADING = 200


class Names:
    """The headings by which a set of columns is known."""

    def __init__(self, columns: Sequence[Column]) -> None:
        self._known: dict[str, list[tuple[int, Column]]] = {}
        for column in columns:
            for rank, alias in enumerate((column.name, *column.aliases)):
                for spelling in {fold(alias), fold(_without_umlauts(alias))} - {""}:
                    self._known.setdefault(spelling, []).append((rank, column))

    def claims(self, heading: str) -> list[tuple[int, Column]]:
        """Return the columns that a heading may stand for, each with the rank of its alias."""
        if len(heading) > _MAX_HEADING:
            return []
        if whole := self._known.get(fold(heading)):
            return whole
        if bracketed := _BRACKETED.fullmatch(_plain(heading)):
            return self._known.get(fold(bracketed[1]), [])
        return [
            (rank, column)
            for stem, unit in _endings(heading)
            for rank, column in self._known.get(fold(stem), [])
            if column.units and _is_unit(column, unit)
        ]


def unit_in(heading: str, column: Column) -> str:
    """Find the unit in “Span (ft)”, “Span [ft]”, “span_ft” or “Span in ft”. It may be empty."""
    if bracketed := _BRACKETED.fullmatch(_plain(heading[:_MAX_HEADING])):
        unit = bracketed[2].strip()
        part_of_name = fold(heading) in map(fold, (column.name, *column.aliases))
        return "" if part_of_name and not _is_unit(column, unit) else unit
    if not column.units:
        return ""
    if unit_factor(column, heading) is not None:
        return heading
    inside = re.findall(r"[(\[]([^()\[\]]*)[)\]]", heading[:_MAX_HEADING])
    candidates = inside + [unit for _stem, unit in _endings(heading)]
    return next((unit for unit in candidates if _is_unit(column, unit)), "")


def unit_factor(column: Column, unit: str) -> float | None:
    """Return the factor of a unit as a user spells it, or None if the column does not take it."""
    wanted = _unit_key(unit)
    factors = {_unit_key(name): factor for name, factor in column.units.items()}
    if wanted in factors:
        return factors[wanted]
    # "MT" is a metric tonne to some and a megatonne to others, and "mPa" is not "MPa".
    if wanted.casefold() == "mt" or wanted == "mPa":
        return None
    alike = {factor for name, factor in factors.items() if name.casefold() == wanted.casefold()}
    return alike.pop() if len(alike) == 1 else None


def _is_unit(column: Column, text: str) -> bool:
    return bool(_COMMON_UNIT.fullmatch(text.casefold())) or unit_factor(column, text) is not None


def _endings(heading: str) -> list[tuple[str, str]]:
    text = _plain(heading[:_MAX_HEADING])
    return [(text[: gap.start()], text[gap.end() :]) for gap in _GAP.finditer(text)]


@lru_cache(maxsize=1024)
def _unit_key(unit: str) -> str:
    return units.parse(unit) or re.sub(r"[\^*.]", "", units.plain_spelling(unit))


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text)


def _without_umlauts(text: str) -> str:
    return text.lower().replace("ä", "ae").replace("ö", "oe").replace("ü", "ue")
