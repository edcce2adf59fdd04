"""Read the opening dates that owners write, and choose a cautious year where there is none."""

import re
from datetime import date, timedelta

from django.utils.translation import gettext as _

from bridges.models import Bridge
from core.tables import Table
from core.tables.dates import parse_date
from core.tables.grid import fold, shorten

# An early year is the cautious one, because it gives the bridge more years of traffic.
_CAUTIOUS_YEAR = 1900
_CAUTIOUS_BY_MATERIAL: dict[str, int] = {
    Bridge.Material.IRON: 1850,
    Bridge.Material.MASONRY: 1850,
    Bridge.Material.PRESTRESSED_CONCRETE: 1950,
}
_UNKNOWN = re.compile(
    r"|0+|9999|18991230|unk(nown)?|not(known|recorded|available)|nodata|undated|tbd|nd|sd|ni"
    r"|desconhecid[oa]|sem(data|informacao)|naoinformad[oa]|ignorad[oa]|unbekannt|oj"
)
_YEAR = re.compile(r"(?<!\d)(1\d{3}|20\d\d)(?!\d)")
# What may stand beside an approximate year: other years, these words, and punctuation.
_BESIDE_A_YEAR = re.compile(
    r"(c|ca|circa|about|around|approx|approximately|est|estimated|pre|before|prior|to|by|post"
    r"|after|early|mid|late|s|er|or|and|built|rebuilt|widened|reconstructed|rehab|earlier"
    r"|cerca|de|aprox|antes|anterior|a|ate|apos|depois|decada|anos|por|volta|e|ou"
    r"|um|vor|nach|etwa|bis|und)"
)
_LAST_FIGURES = re.compile(r"(?<=\d{4})\s*[-–/]\s*(1[3-9]|[2-9]\d)$")
_MILLISECONDS = re.compile(r"-\d{9,14}|[1-9]\d{8,12}")
_EXAMPLES = 5


def cautious_opening(material: str) -> date:
    return date(_CAUTIOUS_BY_MATERIAL.get(material, _CAUTIOUS_YEAR), 1, 1)


def with_opening_dates(table: Table) -> Table:
    """Turn the texts of `opened` into dates, and mark the approximate ones as assumed."""
    opened, assumed = table["opened"], table["opened_assumed"]
    approximate: dict[str, int] = {}
    bad = set()
    for index, (line, text) in enumerate(zip(table.lines, opened, strict=True)):
        try:
            opened[index], is_approximate = read_opening(text or "")
        except ValueError as error:
            table.reject(line, "opened", str(error))
            bad.add(line)
            continue
        if is_approximate:
            assumed[index], approximate[shorten(text)] = True, opened[index].year
    if approximate:
        examples = [f"“{text}” → {year}" for text, year in approximate.items()]
        listed = ", ".join(examples[:_EXAMPLES] + ["…"] * (len(examples) > _EXAMPLES))
        table.notes.append(_("Approximate years are marked as assumed: %s.") % listed)
    return table.without(bad)


def read_opening(text: str) -> tuple[date | None, bool]:
    """Give the date, or None if it is unknown, and whether it is approximate.

    Raises ValueError with the user's message.
    """
    if _UNKNOWN.fullmatch(fold(text)):
        return None, False
    try:
        return parse_date(text, "", year_alone=True), False
    except ValueError:
        if day := _from_milliseconds(text):
            return day, False
        years = _YEAR.findall(text)
        words = re.findall(r"[^\W\d_]+|\d+", _YEAR.sub(" ", _LAST_FIGURES.sub("", text)))
        if not years or not all(_BESIDE_A_YEAR.fullmatch(fold(word)) for word in words):
            raise
    return date(int(min(years)), 1, 1), True


def _from_milliseconds(text: str) -> date | None:
    """Read a date as ArcGIS writes it in JSON: milliseconds since 1970, in whole seconds."""
    if not (_MILLISECONDS.fullmatch(text) and text.endswith("000")):
        return None
    try:
        return date(1970, 1, 1) + timedelta(milliseconds=int(text))
    except OverflowError:
        return None
