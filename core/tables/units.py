"""Find the conversion factor of a column's unit, or ask the user for the unit."""

import re
from collections.abc import Iterable

from core.i18n import gettext as _
from core.tables.cells import Converter
from core.tables.columns import Column
from core.tables.headings import unit_factor
from core.tables.results import Question

_BLANKS = {"", "-", "–", "optional", "required"}
_SCALE = re.compile(
    r"\b(thousands?|million(s|en)?|mil|milhares|milh[oõ]es|tausend|tsd|mio)\b|[x×] ?1[.,]?000",
    re.IGNORECASE,
)
_COUNTS = {"1", "n", "no", "no.", "#", "count"}


def agreed_unit(column: Column, in_heading: str, in_row: str) -> str:
    """Take the unit from the heading and the row of units. If they differ, the unit is unknown."""
    in_heading, in_row = ("" if unit in _BLANKS else unit for unit in (in_heading, in_row))
    if in_heading and in_row and unit_factor(column, in_heading) != unit_factor(column, in_row):
        return f"{in_heading} | {in_row}"
    return in_heading or in_row


def set_unit(converter: Converter, unit: str) -> bool:
    """Sets the converter's factor. False if the column takes units and none is named."""
    column = converter.column
    factor = unit_factor(column, unit)
    blanks = _BLANKS if column.units else _BLANKS | _COUNTS
    if factor is None and unit.casefold() not in blanks:
        raise _which_unit(
            _("Column “%(column)s” has the unknown unit “%(unit)s”."), converter, unit
        )
    converter.factor = next(iter(column.units.values()), 1.0) if factor is None else factor
    return factor is not None or not column.units


def check_units(unitless: list[Converter], titles: Iterable[str]) -> None:
    """Ask for each unit that is required, or that a title such as “in thousands” puts in doubt."""
    scaled = any(map(_SCALE.search, titles))
    for converter in unitless:
        if converter.assumed_unit and (scaled or converter.column.unit_required):
            raise _which_unit(_("Column “%(column)s” names no unit."), converter, "")


def _which_unit(problem: str, converter: Converter, unit: str) -> Question:
    name, units = converter.column.name, list(converter.column.units) or ["1"]
    facts = {"column": converter.heading, "unit": unit, "name": name, "units": ", ".join(units)}
    advice = _(
        "Give its heading one of these in brackets, or set the option “units” for “%(name)s”: "
        "%(units)s."
    )
    return Question(problem % facts, advice % facts, "units", units, name)
