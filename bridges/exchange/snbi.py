"""Read an inventory that follows FHWA's Specifications for the National Bridge Inventory (2022).

Its JSON is first made a flat table headed by item codes, so that one reader serves both forms.
In that table a bridge has a row for each of its span sets, features, inspections and works.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from django.utils.translation import gettext as _

from bridges.design_loads import DesignLoad
from bridges.exchange.features import grid_of_rows
from bridges.exchange.us_items import (
    FEET,
    MILES,
    BridgeTable,
    first_day,
    inspection_date,
    name_from,
    whole_within,
    with_item_headings,
    within,
)
from bridges.exchange.us_states import bridge_code
from bridges.models import Bridge
from core.errors import InputError
from core.tables import Column, Kind, Options, Row, Table, TableReader
from core.tables.grid import Grid, fold

_STATE, _NUMBER = "BL01", "BID01"
_ITEM = re.compile(r"(?<![A-Za-z])B[._ ]?([A-Z]{1,2})[._ ]?(\d\d)(?!\d)", re.IGNORECASE)
_TEXTS = (
    "BL01 BID02 BLR01 BLR04 BIR01 BC02 BW02 BW03 BF01 BF02 BF03 BH08 "
    "BIE01 BIE05 BSP01 BSP02 BSP03 BSP04 BSP05 BSP06"
)
_COLUMNS = [
    Column(_NUMBER, required=True),
    *map(Column, _TEXTS.split()),
    Column("BW01", Kind.INTEGER),
    *(Column(name, Kind.NUMBER, units={"°": 1}) for name in ("BL05", "BL06")),
    *(Column(name, Kind.NUMBER, units=FEET) for name in ("BG02", "BG03")),
    *(Column(name, Kind.NUMBER, units=FEET, lenient=True) for name in ("BG05", "BG06")),
    *(Column(name, Kind.NUMBER, lenient=True) for name in ("BH09", "BH10", "BLR05", "BLR06")),
    Column("BIE02", Kind.DATE, year_alone=True, lenient=True),
    Column("BH17", Kind.NUMBER, units=MILES, lenient=True),
]
_NAMES = {column.name for column in _COLUMNS}
_MEASURED = [column.name for column in _COLUMNS if column.units and "°" not in column.units]
_HEADINGS = {"code": _NUMBER, "opened": "BW01", "longest_span": "BG03", "length": "BG02"}
_HEADINGS |= {"latitude": "BL05", "longitude": "BL06"}

_M, _T, _L = Bridge.Material, Bridge.StructureType, DesignLoad
_C, _R = Bridge.Construction, Bridge.RatingMethod
# Each table gives the meaning of the first beginning of a code that matches.
_MATERIALS = {
    **dict.fromkeys(("C03", "C04", "C05", "CP"), _M.PRESTRESSED_CONCRETE),
    **{"C": _M.REINFORCED_CONCRETE, "S": _M.STEEL, "I": _M.IRON, "T": _M.TIMBER},
    **{"M": _M.MASONRY, "": _M.OTHER},
}
_CONSTRUCTIONS = {"S01": _C.ROLLED, "S02": _C.WELDED, "S03": _C.BOLTED}
_CONSTRUCTIONS |= {"S04": _C.RIVETED, "S05": _C.RIVETED}
_TYPES = {
    **{"G": _T.GIRDER, "B": _T.BOX_GIRDER, "T": _T.TRUSS, "A": _T.ARCH, "F": _T.FRAME},
    **{"S": _T.SLAB, "L": _T.CABLE, "M": _T.MOVABLE, "P": _T.CULVERT, "C": _T.CULVERT},
    "": _T.OTHER,
}
_FLOOR_BEAMS = {"G09": True, "G10": True, "T": True, "G0": False, "S": False}
_CONTINUOUS = {"1": False, "2": True, "3": True, "C": True}
_DESIGN_LOADS = {
    **{"HS20M": _L.HS20_MODIFIED, "HS20PLUS": _L.HS25, "HS20": _L.HS20, "HS15": _L.HS15},
    **{"HL93PLUS": _L.HL93_PLUS, "HL93": _L.HL93, "H10": _L.H10, "H15": _L.H15, "H20": _L.H20},
    **{"RR": _L.OTHER, "X": _L.OTHER},
}
_METHODS = {"ASR": _R.ALLOWABLE_STRESS, "LFR": _R.LOAD_FACTOR, "LRFR": _R.LRFR}
_METHODS |= {"LT": _R.LOAD_TEST, "AR": _R.ASSIGNED, "EJ": _R.JUDGEMENT}
# The replacement or major rehabilitation of the bridge, its deck, superstructure or substructure.
_RECONSTRUCTION = re.compile(r"^$|BR1|(DK|SP|SB)[12]")
_INITIAL_OR_ROUTINE = (None, 1, 2)


def bridges_in(document: Any) -> list[Any] | None:
    """Find the list of bridges in a JSON document. Give None if it is not an SNBI document."""
    lists = [[document], *document.values()] if isinstance(document, dict) else [document]
    for found in lists:
        if isinstance(found, list) and any(_is_bridge(each) for each in found[:10]):
            return found
    return None


def _is_bridge(value: Any) -> bool:
    return isinstance(value, dict) and _NUMBER in map(_item_of, value)


def grid_of(bridges: list[Any]) -> Grid:
    """Flatten the JSON. The grid's line numbers count the bridges from 1."""
    rows = []
    for number, bridge in enumerate(bridges, 1):
        if not isinstance(bridge, dict):
            raise InputError(_("Record %d is not a bridge with items.") % number)
        own = {_STATE: None, _NUMBER: None} | _items(bridge)
        key = {name: own[name] for name in (_STATE, _NUMBER)}
        rows.append((number, own))
        rows += [(number, items | key) for items in map(_items, _parts(bridge)) if items]
    return grid_of_rows(rows)


def _parts(bridge: dict[str, Any]) -> Iterator[dict[str, Any]]:
    for value in bridge.values():
        for part in value if isinstance(value, list) else [value]:
            if isinstance(part, dict):
                yield part


def _items(part: dict[str, Any]) -> dict[str, Any]:
    return {name: value for key, value in part.items() if (name := _item_of(key))}


def _item_of(heading: str) -> str:
    if heading in _NAMES:
        return heading
    found = _ITEM.search(heading[:200])
    name = f"B{found[1]}{found[2]}".upper() if found else ""
    return name if name in _NAMES else ""


def read(name: str, grids: Sequence[Grid], options: Options) -> Table | None:
    """Read the bridges into the inventory's columns. Give None if this is another kind of file.

    A workbook may hold the bridges on one sheet and their parts on others.
    """
    grids = with_item_headings(grids, _item_of, _NUMBER, _MEASURED)
    if not grids:
        return None
    sheets = [[grid] for grid in grids if _has_rows(grid)] if grids[0].sheet else []
    options = replace(options, mapping={}, units={})
    readers = [TableReader(name, each, _COLUMNS, options) for each in sheets or [grids]]
    tables = [reader.read() for reader in readers]
    losses = [note for reader in readers for note in reader.losses]
    note = _(
        "Each bridge opens on 1 January of its year built. Lengths that name no unit were read in "
        "feet. The passages a day are the lorries on the roads that the bridge carries."
    )
    bridges = BridgeTable(tables[0], _HEADINGS, [*grids[0].notes, *losses, note])
    parts: dict[tuple[int | None, str], list[Row]] = {}
    states: dict[str, int | None] = {}
    for table in tables:
        if table is not tables[0]:
            tables[0].errors += table.errors
        for row in bridges.with_states(table, _STATE):
            # The rows of a bridge's parts need not repeat its state.
            state = states[row[_NUMBER]] = row[_STATE] or states.get(row[_NUMBER])
            parts.setdefault((state, row[_NUMBER]), []).append(row)
    bad = {error.line for error in tables[0].errors} if len(tables) == 1 else set()
    for (state, number), rows in parts.items():
        if rows[0].line not in bad:
            bridges.add(rows[0].line, {"code": bridge_code(state, number)} | _bridge(rows))
    return bridges.finished()


def _has_rows(grid: Grid) -> bool:
    filled = (cells for _line, cells in grid.records() if any(map(str.strip, cells)))
    return bool(next(filled, None) and next(filled, None))


def _first(rows: Sequence[Row], name: str) -> Any:
    return next((row[name] for row in rows if row[name] is not None), None)


def _code(text: str | None) -> str:
    return fold(text or "").upper()


def _decoded(meanings: dict[str, Any], text: str | None) -> Any:
    code = _code(text)
    found = next((value for start, value in meanings.items() if code.startswith(start)), None)
    return getattr(found, "value", found) if code else None


def _distinct(rows: Sequence[Row], key: str, *names: str) -> list[Row]:
    """Give one row for each part, since a flat table may repeat the part in several rows."""
    filled = (row for row in rows if any(row[name] is not None for name in (key, *names)))
    return list({row[key]: row for row in reversed(list(filled))}.values())[::-1]


def _bridge(rows: list[Row]) -> dict[str, Any]:
    latitude, longitude = _first(rows, "BL05"), _first(rows, "BL06")
    return {
        "country": "US",
        "opened": first_day(_first(rows, "BW01")),
        "latitude": latitude if latitude and longitude else None,
        "longitude": longitude if latitude and longitude else None,
        "length": _first(rows, "BG02") or None,
        "longest_span": _first(rows, "BG03") or None,
        "deck_width": within(_first(rows, "BG05"), 0.1, 999),
        "roadway_width": within(_first(rows, "BG06"), 0.1, 999),
        "design_load": _decoded(_DESIGN_LOADS, _first(rows, "BLR01")),
        "rating_method": _decoded(_METHODS, _first(rows, "BLR04")),
        "rating_factor": within(_first(rows, "BLR05"), 0.01, 99),
        "operating_rating_factor": within(_first(rows, "BLR06"), 0.01, 99),
        "fracture_critical": _decoded({"Y": True, "N": False}, _first(rows, "BIR01")),
        "condition": whole_within(_first(rows, "BC02"), 0, 9),
        **_spans(rows),
        **_features(rows),
        **_upkeep(rows),
    }


def _spans(rows: list[Row]) -> dict[str, Any]:
    """Describe the main spans, and those of steel if the main spans differ."""
    sets = _distinct(rows, "BSP01", "BSP02", "BSP04", "BSP06")
    main = [row for row in sets if _code(row["BSP01"]).startswith("M")] or sets
    chosen = [row for row in main if _code(row["BSP04"]).startswith("S")][:1] or main[:1]
    return {
        "spans": sum(whole_within(row["BSP02"], 0, 9999) or 0 for row in sets) or None,
        "girder_count": whole_within(_first(chosen, "BSP03"), 1, 200),
        "material": _decoded(_MATERIALS, _first(chosen, "BSP04")),
        "construction": _decoded(_CONSTRUCTIONS, _first(chosen, "BSP04")),
        "continuous": _decoded(_CONTINUOUS, _first(chosen, "BSP05")),
        "structure_type": _decoded(_TYPES, _first(chosen, "BSP06")),
        "floor_beams": _decoded(_FLOOR_BEAMS, _first(chosen, "BSP06")),
    }


def _features(rows: list[Row]) -> dict[str, Any]:
    """Take the traffic from the roads that the bridge carries, and not from those below it."""
    features = _distinct(rows, "BF01", "BF02", "BF03", "BH08", "BH09", "BH10", "BH17")
    # The codes A and B are for a feature above and below the bridge.
    carried = [row for row in features if _code(row["BF02"])[:1] not in ("A", "B")]
    below = [row for row in features if _code(row["BF02"]).startswith("B")]
    roads = [row for row in carried if _code(row["BF01"])[:1] in ("H", "")]
    is_rail = not roads and any(_code(row["BF01"]).startswith("R") for row in carried)

    def total(name: str) -> float:
        return sum(within(row[name], 0, 1e6) or 0 for row in roads)

    name = name_from(_first(roads or carried, "BF03"), _first(below, "BF03"))
    return {
        "name": _first(rows, "BID02") or name,
        "carries": (Bridge.Carries.RAIL if is_rail else Bridge.Carries.ROAD).value,
        "lane_count": whole_within(total("BH08"), 1, 99),
        "vehicles_per_day": total("BH09") or None,
        "passages_per_day": total("BH10") or None,
        "detour": within(_first(roads, "BH17"), 0, 10_000),
    }


def _upkeep(rows: list[Row]) -> dict[str, Any]:
    routine = [
        (day, whole_within(row["BIE05"], 1, 240))
        for row in rows
        if whole_within(row["BIE01"], 0, 99) in _INITIAL_OR_ROUTINE
        and (day := inspection_date(str(row["BIE02"] or "")))
    ]
    day, months = max(routine, key=lambda each: each[0]) if routine else (None, None)
    works = (row["BW02"] for row in rows if _RECONSTRUCTION.search(_code(row["BW03"])))
    years = filter(None, (whole_within(year, 1000, 2200) for year in works))
    return {
        "last_inspected": day,
        "inspection_months": months,
        "reconstructed": max(years, default=None),
    }
