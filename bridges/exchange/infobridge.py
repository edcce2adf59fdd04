"""Read an export of FHWA's InfoBridge, whose headings are like “27 - Year Built”.

It holds the items of the National Bridge Inventory in US units, with words for most codes.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from django.utils.translation import gettext as _

from bridges.exchange import nbi
from bridges.exchange import nbi_items as item
from bridges.exchange.us_items import FEET, MILES, whole_within, with_item_headings
from core.tables import Column, Kind, Options, Table, TableReader
from core.tables.grid import Grid, fold

_YEAR = "YEAR"
_US_TONS = {"US tons": 0.90718474, "tons": 0.90718474, "metric tons": 1, "t": 1}
_NUMBERED = re.compile(r"\W*0*(\d{1,3}[A-Za-z]?)[-–—\s_.:]+[A-Za-z].*", re.DOTALL)
_UNNUMBERED = {"year": _YEAR, "computedaveragedailytrucktrafficvolume": item.LORRIES}
_BY_NUMBER = {
    "1": Column(item.STATE),
    "8": Column(item.NUMBER, required=True),
    "6A": Column(item.CROSSES),
    "7": Column(item.CARRIES),
    "16": Column(item.NORTH, Kind.NUMBER, units={"°": 1}, lenient=True),
    "17": Column(item.EAST, Kind.NUMBER, units={"°": 1}, lenient=True),
    "19": Column(item.DETOUR, Kind.NUMBER, units=MILES, lenient=True),
    "27": Column(item.BUILT, Kind.INTEGER),
    "28A": Column(item.LANES),
    "29": Column(item.TRAFFIC, Kind.INTEGER),
    "31": Column(item.DESIGN_LOAD),
    "42A": Column(item.SERVICE),
    "43A": Column(item.KIND),
    "43B": Column(item.TYPE),
    "45": Column(item.MAIN_SPANS, Kind.INTEGER),
    "46": Column(item.APPROACH_SPANS, Kind.INTEGER),
    "48": Column(item.SPAN, Kind.NUMBER, units=FEET),
    "49": Column(item.LENGTH, Kind.NUMBER, units=FEET),
    "51": Column(item.ROADWAY_WIDTH, Kind.NUMBER, units=FEET, lenient=True),
    "52": Column(item.DECK_WIDTH, Kind.NUMBER, units=FEET, lenient=True),
    "59": Column(item.CONDITION),
    "63": Column(item.OPERATING_METHOD),
    "64": Column(item.OPERATING_RATING, Kind.NUMBER, units=_US_TONS, lenient=True),
    "65": Column(item.INVENTORY_METHOD),
    "66": Column(item.INVENTORY_RATING, Kind.NUMBER, units=_US_TONS, lenient=True),
    "90": Column(item.INSPECTED, Kind.PERIOD, lenient=True),
    "91": Column(item.INTERVAL),
    "92A": Column(item.FRACTURE),
    "106": Column(item.RECONSTRUCTED),
    "109": Column(item.LORRY_SHARE, Kind.NUMBER, units={"%": 1}),
}
_COLUMNS = [*_BY_NUMBER.values(), Column(item.LORRIES, Kind.NUMBER), Column(_YEAR)]
_MEASURED = [column.name for column in _COLUMNS if column.units in (FEET, MILES, _US_TONS)]

# For each coded item, patterns of its words without spaces or punctuation. The first match wins.
_METHODS = {
    **{"assign": "A", "(lrfr|resistance).*ratingfactor": "8"},
    **{"lrfr|resistance": "3", "loadfactor.*ratingfactor": "6", "allowable.*ratingfactor": "7"},
    **{"loadfactor": "1", "allowable": "2", "test": "4", "judg": "0", "norating": "5"},
}
_WORDS: dict[str, dict[str, Any]] = {
    item.SERVICE: {"^rail": 2, "": 1},
    item.KIND: {
        **{"prestressed.*continuous": 6, "prestressed": 5, "concrete.*continuous": 2},
        **{"concrete": 1, "steel.*continuous": 4, "steel": 3, "wood|timber": 7, "masonry": 8},
        **{"iron|alumin": 9, "other": 0},
    },
    item.TYPE: {
        **{"^culvert": 19, "stayed": 14, "floorbeam": 3, "segmental": 21, "box.*multiple": 5},
        **{"box": 6, "teebeam": 4, "channel": 22, "stringer|girder|beam": 2, "slab": 1},
        **{"frame": 7, "truss.*deck": 9, "truss": 10, "arch.*thr": 12, "arch": 11},
        **{"suspension": 13, "movable": 15, "": 0},
    },
    item.DESIGN_LOAD: {
        **{"greater.*hl93": "B", "hl93": "A", "hs25|ms225": "9", "mod": "6", "hs20|ms18": "5"},
        **{"hs15|ms135": "3", "h20|m18": "4", "h15|m135": "2", "h10|m9": "1"},
        **{"unknown": "0", "rail|pedestrian|other": "C"},
    },
    item.OPERATING_METHOD: _METHODS,
    item.INVENTORY_METHOD: _METHODS,
}
_WHOLE_CODES = (item.SERVICE, item.KIND, item.TYPE)
_CODE = re.compile(r"([0-9]{1,2}|[A-F])(?:\.0| - .*)?")


def read(name: str, grids: Sequence[Grid], options: Options) -> Table | None:
    """Read the bridges into the inventory's columns. Give None if this is another kind of file."""
    grids = [replace(grid, records=partial(nbi.unquoted, grid, _names_items)) for grid in grids]
    grids = with_item_headings(grids, _item_of, item.NUMBER, _MEASURED)
    if not grids:
        return None
    reader = TableReader(name, grids, _COLUMNS, replace(options, mapping={}, units={}))
    items = reader.read()
    notes = [*grids[0].notes, *reader.losses]
    if any(reader.mapping.get(column) == column for column in _MEASURED):
        notes.append(_("Items that name no unit were read in feet, miles and US tons."))
    for column in _WORDS:
        codes = {text: _code(column, text) for text in set(items[column])}
        items.values[column] = [codes[text] for text in items[column]]
    if superseded := _superseded(items):
        items = items.without(superseded)
        notes.append(_("The file holds several years. Each bridge was read from its latest."))
    # Whoever maps the code has bridges under the bare numbers, and must not get them twice.
    return item.as_bridges(items, notes, with_state="code" not in options.mapping)


def _item_of(heading: str) -> str:
    numbered = _NUMBERED.fullmatch(heading)
    if numbered is None:
        return _UNNUMBERED.get(fold(heading), "")
    column = _BY_NUMBER.get(numbered[1].upper())
    if column is None or (column.name == item.NUMBER and "structurenum" not in fold(heading)):
        return ""
    return column.name


def _names_items(cells: list[str]) -> bool:
    return item.NUMBER in map(_item_of, cells)


def _code(column: str, text: str | None) -> Any:
    """Give the guide's code for a cell that holds the code itself or its meaning in words."""
    if not text:
        return None
    if code := _CODE.fullmatch(text):
        return whole_within(code[1], 0, 99) if column in _WHOLE_CODES else code[1]
    words = fold(text)
    return next((code for key, code in _WORDS[column].items() if re.search(key, words)), None)


def _superseded(items: Table) -> set[int]:
    """Find the lines of each bridge's earlier years."""
    keys = list(zip(items[item.STATE], items[item.NUMBER], strict=True))
    years = [whole_within(year, 1900, 2200) or 0 for year in items[_YEAR]]
    latest: dict[tuple[str, str], int] = {}
    for key, year in zip(keys, years, strict=True):
        latest[key] = max(year, latest.get(key, 0))
    rows = zip(items.lines, keys, years, strict=True)
    return {line for line, key, year in rows if year < latest[key]}
