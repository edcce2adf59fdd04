"""Read the US National Bridge Inventory, delimited or in fixed width.

The positions in a record are those of FHWA's NBI Record Format.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

from django.utils.translation import gettext as _

from bridges.exchange import nbi_items as item
from bridges.exchange.us_items import heading_line
from core.tables import Column, Kind, Options, Table, TableReader
from core.tables.grid import Exact, Grid, Record, clean, fold

_TEXT, _INTEGER, _NUMBER = Kind.TEXT, Kind.INTEGER, Kind.NUMBER
# Each item's first and last character in a fixed-width record, from 1, and its kind. Optional
# facts are read as text, so that an odd code in one of them does not refuse the bridge.
_LAYOUT = {
    item.STATE: (1, 2, _TEXT),
    item.NUMBER: (4, 18, _TEXT),
    item.RECORD: (19, 19, _TEXT),
    item.CROSSES: (38, 61, _TEXT),
    item.CARRIES: (63, 80, _TEXT),
    item.LATITUDE: (130, 137, _NUMBER),
    item.LONGITUDE: (138, 146, _NUMBER),
    item.DETOUR: (147, 149, _TEXT),
    item.BUILT: (157, 160, _INTEGER),
    item.LANES: (161, 162, _TEXT),
    item.TRAFFIC: (165, 170, _INTEGER),
    item.DESIGN_LOAD: (175, 175, _TEXT),
    item.SERVICE: (200, 200, _INTEGER),
    item.KIND: (202, 202, _INTEGER),
    item.TYPE: (203, 204, _INTEGER),
    item.MAIN_SPANS: (208, 210, _INTEGER),
    item.APPROACH_SPANS: (211, 214, _INTEGER),
    item.SPAN: (218, 222, _NUMBER),
    item.LENGTH: (223, 228, _NUMBER),
    item.ROADWAY_WIDTH: (235, 238, _TEXT),
    item.DECK_WIDTH: (239, 242, _TEXT),
    item.CONDITION: (260, 260, _TEXT),
    item.OPERATING_METHOD: (264, 264, _TEXT),
    item.OPERATING_RATING: (265, 267, _TEXT),
    item.INVENTORY_METHOD: (268, 268, _TEXT),
    item.INVENTORY_RATING: (269, 271, _TEXT),
    item.INSPECTED: (287, 290, _TEXT),
    item.INTERVAL: (291, 292, _TEXT),
    item.FRACTURE: (293, 295, _TEXT),
    item.RECONSTRUCTED: (362, 365, _TEXT),
    item.LORRY_SHARE: (370, 371, _NUMBER),
}
# A fixed-width record gives these in tenths, without a decimal point.
_IN_TENTHS = (
    *(item.SPAN, item.LENGTH, item.ROADWAY_WIDTH, item.DECK_WIDTH),
    *(item.OPERATING_RATING, item.INVENTORY_RATING),
)
_FIXED_RECORD = re.compile(r"\d{3}.{126}[\d ]{17}.{10}[\d ]{4}.{68,285}")
_COLUMNS = [
    *(
        Column(
            name,
            kind,
            required=name in (item.STATE, item.NUMBER),
            units={"%": 1} if name == item.LORRY_SHARE else {},
        )
        for name, (_first, _last, kind) in _LAYOUT.items()
    ),
    Column(item.NORTH, aliases=("latitude",)),
    Column(item.EAST, aliases=("longitude",)),
]


def read(name: str, grids: Sequence[Grid], options: Options) -> Table | None:
    """Read the bridges into the inventory's columns. Give None if this is not an NBI file."""
    if grids and _is_fixed_width(grids[0]):
        grids = [replace(grids[0], records=partial(_fixed_records, grids[0]), separator="")]
    else:
        grids = [replace(grid, records=partial(unquoted, grid, _names_items)) for grid in grids]
    grids = [grid for grid in grids if heading_line(grid, _names_items) is not None]
    if not grids:
        return None
    items = TableReader(name, grids, _COLUMNS, replace(options, mapping={}, units={})).read()
    return item.as_bridges(items, list(grids[0].notes))


def _names_items(cells: list[str]) -> bool:
    return fold(item.NUMBER) in map(fold, cells)


def _is_fixed_width(grid: Grid) -> bool:
    _line, cells = next(grid.records(), (0, []))
    return len(cells) == 1 and bool(_FIXED_RECORD.fullmatch(cells[0]))


def _fixed_records(grid: Grid) -> Iterator[Record]:
    yield 0, list(_LAYOUT)
    for line, cells in grid.records():
        record = grid.separator.join(cells)
        items = {name: record[first - 1 : last] for name, (first, last, _kind) in _LAYOUT.items()}
        if record.strip() and not _FIXED_RECORD.fullmatch(record.rstrip()):
            items[item.STATE] = _("a record of another layout")
        for name in _IN_TENTHS:
            if items[name].strip().isdecimal():
                items[name] = Exact(int(items[name]) / 10)
        yield line, list(items.values())


def unquoted(grid: Grid, is_headings: Callable[[list[str]], bool]) -> Iterator[Record]:
    """Take the apostrophes off each text, which may itself hold commas and bare apostrophes."""
    width = 0
    for line, cells in grid.records():
        if not width and is_headings(cells):
            width = len(cells)
        joined: list[str] = []
        # Joining more cells than the row has to spare would slip the rest under other items.
        spare = len(cells) - width
        for cell in cells:
            if spare > 0 and joined and _is_open(joined[-1]):
                joined[-1] += "," + cell
                spare -= 1
            else:
                joined.append(cell)
        yield line, [_without_apostrophes(cell) if "'" in cell else cell for cell in joined]


def _is_open(cell: str) -> bool:
    text = cell.strip()
    return text.startswith("'") and not text[1:].endswith("'")


def _without_apostrophes(cell: str) -> str:
    text = clean(cell)
    return text[1:].removesuffix("'") if text.startswith("'") else text
