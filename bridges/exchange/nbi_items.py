"""Turn the items of the US National Bridge Inventory into a bridge's fields.

Items and codes are those of FHWA's Recording and Coding Guide (1995).
"""

from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext as _

from bridges.design_loads import DesignLoad
from bridges.exchange.nbi_positions import Positions
from bridges.exchange.us_items import (
    BridgeTable,
    first_day,
    inspection_date,
    name_from,
    whole_within,
    within,
)
from bridges.exchange.us_states import bridge_code
from bridges.models import Bridge
from core.tables import Row, Table

STATE, NUMBER, RECORD = "STATE_CODE_001", "STRUCTURE_NUMBER_008", "RECORD_TYPE_005A"
CROSSES, CARRIES = "FEATURES_DESC_006A", "FACILITY_CARRIED_007"
LATITUDE, LONGITUDE, BUILT = "LAT_016", "LONG_017", "YEAR_BUILT_027"
TRAFFIC, LORRY_SHARE, SERVICE = "ADT_029", "PERCENT_ADT_TRUCK_109", "SERVICE_ON_042A"
KIND, TYPE = "STRUCTURE_KIND_043A", "STRUCTURE_TYPE_043B"
MAIN_SPANS, APPROACH_SPANS = "MAIN_UNIT_SPANS_045", "APPR_SPANS_046"
SPAN, LENGTH = "MAX_SPAN_LEN_MT_048", "STRUCTURE_LEN_MT_049"
DETOUR, LANES, DESIGN_LOAD = "DETOUR_KILOS_019", "TRAFFIC_LANES_ON_028A", "DESIGN_LOAD_031"
ROADWAY_WIDTH, DECK_WIDTH = "ROADWAY_WIDTH_MT_051", "DECK_WIDTH_MT_052"
CONDITION, RECONSTRUCTED = "SUPERSTRUCTURE_COND_059", "YEAR_RECONSTRUCTED_106"
OPERATING_METHOD, OPERATING_RATING = "OPR_RATING_METH_063", "OPERATING_RATING_064"
INVENTORY_METHOD, INVENTORY_RATING = "INV_RATING_METH_065", "INVENTORY_RATING_066"
INSPECTED, INTERVAL, FRACTURE = "DATE_OF_INSPECT_090", "INSPECT_FREQ_MONTHS_091", "FRACTURE_092A"
# Not items of the guide: GIS copies and InfoBridge add them.
NORTH, EAST, LORRIES = "LATDD", "LONGDD", "ADTT"

HEADINGS = {"code": NUMBER, "opened": BUILT, "longest_span": SPAN, "length": LENGTH}

_M, _T, _L, _R = Bridge.Material, Bridge.StructureType, DesignLoad, Bridge.RatingMethod
_MATERIALS = {
    **{1: _M.REINFORCED_CONCRETE, 2: _M.REINFORCED_CONCRETE, 3: _M.STEEL, 4: _M.STEEL},
    **{5: _M.PRESTRESSED_CONCRETE, 6: _M.PRESTRESSED_CONCRETE, 7: _M.TIMBER, 8: _M.MASONRY},
}
_CONTINUOUS = {1: False, 2: True, 3: False, 4: True, 5: False, 6: True}
_TYPES = {
    code: structure_type
    for structure_type, codes in {
        **{_T.SLAB: (1,), _T.GIRDER: (2, 3, 4, 22), _T.BOX_GIRDER: (5, 6, 21), _T.FRAME: (7,)},
        **{_T.TRUSS: (9, 10), _T.ARCH: (11, 12), _T.CABLE: (13, 14), _T.MOVABLE: (15, 16, 17)},
        _T.CULVERT: (19,),
    }.items()
    for code in codes
}
_FLOOR_BEAMS = dict.fromkeys((3, 9, 10, 12), True) | dict.fromkeys((1, 2, 4, 5, 19, 22), False)
_DESIGN_LOADS = {
    **{"1": _L.H10, "2": _L.H15, "3": _L.HS15, "4": _L.H20, "5": _L.HS20, "6": _L.HS20_MODIFIED},
    **{"9": _L.HS25, "A": _L.HL93, "B": _L.HL93_PLUS, **dict.fromkeys("78C", _L.OTHER)},
}
_METHODS = {
    **dict.fromkeys("16", _R.LOAD_FACTOR),
    **dict.fromkeys("27", _R.ALLOWABLE_STRESS),
    **dict.fromkeys("38", _R.LRFR),
    **dict.fromkeys("ABCDEF", _R.ASSIGNED),
    **{"4": _R.LOAD_TEST, "0": _R.JUDGEMENT},
}
_NOT_RATED, _RATED_BY_FACTOR = "5", frozenset("678DEF")
# Tonnes at a rating factor of 1. FHWA converts reported factors with the first.
_TONNES_OF_FACTOR, _TONNES_OF_HS20 = 32.4, 32.67
# 99.9 t says that the live load does not matter, as under a deep fill. It is not a rating.
_LARGEST_RATING = 99.8
_RAILROAD = 2


def as_bridges(items: Table, notes: list[str], *, with_state: bool = True) -> Table:
    """Convert a table of items in metric units. `with_state` puts the state before each code."""
    bridges = BridgeTable(items, HEADINGS, [*notes, _how_it_was_read()])
    rows = bridges.with_states(items, STATE)
    positions = Positions(map(_packed_position, rows))
    for row in rows:
        if row.get(RECORD) not in (None, "1", "1.0"):
            bridges.remark(row.line, _("Routes under a structure were left out"))
            continue
        latitude, longitude = within(row.get(NORTH), -90, 90), within(row.get(EAST), -180, 180)
        if not (latitude and longitude):
            latitude, longitude, remark = positions.read(*_packed_position(row))
            bridges.remark(row.line, remark)
        code = bridge_code(row[STATE] if with_state else None, row[NUMBER])
        identity = {"code": code, "latitude": latitude, "longitude": longitude}
        upkeep = _upkeep(row)
        if (row[INSPECTED] or "").strip("0") and not upkeep["last_inspected"]:
            bridges.remark(row.line, _("An inspection date that cannot be right was left out"))
        bridges.add(row.line, identity | _structure(row) | _loads(row) | upkeep)
    return bridges.finished()


def _how_it_was_read() -> str:
    return _(
        "Each bridge opens on 1 January of its year built. Its passages a day are the lorries "
        "in all lanes: the daily traffic times their share."
    )


def _packed_position(row: Row) -> tuple[int, float, float]:
    return row[STATE], abs(row.get(LATITUDE) or 0), abs(row.get(LONGITUDE) or 0)


def _structure(row: Row) -> dict[str, Any]:
    """Read what the bridge is. A zero in the inventory means that nothing was recorded."""
    kind, form = row[KIND], row[TYPE]
    service = Bridge.Carries.RAIL if row[SERVICE] == _RAILROAD else Bridge.Carries.ROAD
    return {
        "name": name_from(row[CARRIES], row[CROSSES]),
        "country": "US",
        "opened": first_day(row[BUILT]),
        "carries": service.value,
        "material": None if kind is None else _MATERIALS.get(kind, _M.OTHER).value,
        "structure_type": None if form is None else _TYPES.get(form, _T.OTHER).value,
        "continuous": _CONTINUOUS.get(kind),
        "floor_beams": _FLOOR_BEAMS.get(form),
        "spans": (row[MAIN_SPANS] or 0) + (row[APPROACH_SPANS] or 0) or None,
        "longest_span": row[SPAN] or None,
        "length": row[LENGTH] or None,
        "lane_count": whole_within(row[LANES], 1, 99),
        "deck_width": within(row[DECK_WIDTH], 0.1, 999),
        "roadway_width": within(row[ROADWAY_WIDTH], 0.1, 999),
    }


def _loads(row: Row) -> dict[str, Any]:
    lorries = (row[TRAFFIC] or 0) * (row[LORRY_SHARE] or 0) / 100
    return {
        "passages_per_day": lorries or row.get(LORRIES) or None,
        "vehicles_per_day": within(row[TRAFFIC], 1, 1e7),
        "design_load": _decoded(_DESIGN_LOADS, row[DESIGN_LOAD]),
        "rating_method": _decoded(_METHODS, row[INVENTORY_METHOD]),
        "rating_factor": _rating_factor(row[INVENTORY_RATING], row[INVENTORY_METHOD]),
        "operating_rating_factor": _rating_factor(row[OPERATING_RATING], row[OPERATING_METHOD]),
    }


def _upkeep(row: Row) -> dict[str, Any]:
    return {
        "condition": whole_within(row[CONDITION], 0, 9),
        "fracture_critical": {"Y": True, "N": False}.get(_code(row[FRACTURE])[:1]),
        "reconstructed": whole_within(row[RECONSTRUCTED], 1000, 2200),
        "last_inspected": inspection_date(row[INSPECTED]),
        "inspection_months": whole_within(row[INTERVAL], 1, 240),
        "detour": within(row[DETOUR], 0, 10_000),
    }


def _code(text: str | None) -> str:
    return (text or "").upper().removesuffix(".0")


def _decoded(meanings: Mapping[str, Any], text: str | None) -> str | None:
    meaning = meanings.get(_code(text))
    return meaning and meaning.value


def _rating_factor(rating: Any, method: str | None) -> float | None:
    tonnes = within(rating, 0.1, _LARGEST_RATING)
    if tonnes is None or _code(method) == _NOT_RATED:
        return None
    at_one = _TONNES_OF_FACTOR if _code(method) in _RATED_BY_FACTOR else _TONNES_OF_HS20
    return round(tonnes / at_one, 3)
