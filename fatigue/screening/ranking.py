"""The order of screened bridges: by band, and within it by weighted life used."""

import math
from collections.abc import Iterable, Iterator

from django.db.models import Count, Max

from bridges.models import Bridge
from core.notices import Notice
from fatigue.screening import members, wording
from fatigue.screening.eras import MODERN_WELDS_FROM
from fatigue.screening.models import Band, Era, Screening
from mechanics.concrete import eb3

_POOR_CONDITION = 4
# Trains or lorries a day, and all vehicles a day.
_HEAVY_TRAFFIC, _MANY_VEHICLES = {"rail": 100, "road": 2500}, 50_000
_LONG_DETOUR = 30  # km
# Cold-twisted bars of high yield strength came into use about then.
_HIGH_YIELD_BARS_FROM = 1945
# Some bridges were welded from about this year, before it became usual.
_FIRST_WELDS = 1950
_ATTACHED_PLATES_FROM = 1985
_BANDS = (Band.HIGH, Band.MEDIUM, Band.LOW)


def band(estimate: float, high: float) -> Band:
    """Choose the band.

    It is high if the estimate uses the whole life, and medium if the high end of the range does.
    """
    return Band.HIGH if estimate >= 1 else Band.MEDIUM if high >= 1 else Band.LOW


def weaknesses(bridge: Bridge, era: Era, per_day: float) -> Iterator[tuple[Notice, float]]:
    """Yield what raises a bridge's rank, each with its weight. The weights are a judgement."""
    is_steel, year = bridge.material in members.STEELS, bridge.opened.year
    has_two_members = bridge.structure_type == Bridge.StructureType.TRUSS or (
        (bridge.girder_count or (2 if bridge.floor_beams else 3)) <= 2
    )
    if bridge.fracture_critical or (
        bridge.fracture_critical is None and is_steel and has_two_members
    ):
        yield wording.NO_REDUNDANCY(), 3.0
    if bridge.condition is not None and bridge.condition <= _POOR_CONDITION:
        yield wording.POOR_CONDITION(), 2.0
    vehicles = bridge.vehicles_per_day or 0
    # A road's history may hold its busiest lane alone.
    if (
        max(per_day, bridge.passages_per_day or 0) >= _HEAVY_TRAFFIC[bridge.carries]
        or vehicles >= _MANY_VEHICLES
    ):
        yield wording.HEAVY_TRAFFIC(), 1.5
    if (bridge.detour or 0) >= _LONG_DETOUR:
        yield wording.LONG_DETOUR(), 1.25
    if is_steel and year < MODERN_WELDS_FROM and _may_be_welded(bridge, era):
        is_known = bridge.construction == Bridge.Construction.WELDED
        yield (wording.OLD_WELDS if is_known else wording.LIKELY_OLD_WELDS)(), 1.5
    if not is_steel and _HIGH_YIELD_BARS_FROM <= year < eb3.YEAR:
        yield wording.OLD_BARS(), 1.5


def may_crack_by_distortion(bridge: Bridge, era: Era) -> bool:
    is_old_steel = bridge.material in members.STEELS and bridge.opened.year < _ATTACHED_PLATES_FROM
    return is_old_steel and _may_be_welded(bridge, era)


def _may_be_welded(bridge: Bridge, era: Era) -> bool:
    is_open = bridge.construction in ("", Bridge.Construction.ROLLED)
    return members.is_welded(bridge, era) or (is_open and bridge.opened.year >= _FIRST_WELDS)


def sort_key(found: Band, estimate: float, high: float, weight: float, bridge_id: int) -> int:
    """Give one number that sorts by band, then by falling score, and then by the bridge's id.

    One indexed column keeps sorting and counting cheap. The high end of the range, and a floor,
    let the weights order bridges whose estimate is zero.
    """
    score = weight * (estimate + high / 1000 + 1e-6)
    steps = round((12 - min(math.log10(score), 12)) * 1e6)
    return (_BANDS.index(found) * 10**8 + steps) * 10**10 + bridge_id


def add_ranks(bridges: Iterable[Bridge]) -> None:
    """Set `rank` on these bridges' screenings: their place in the whole network, from 1.

    Ranks are counted when they are read, so that one edit does not rewrite all the others. That
    takes at most two queries, on one index.
    """
    rows = (bridge.screening for bridge in bridges if hasattr(bridge, "screening"))
    by_key = {row.sort_key: row for row in rows if row.sort_key is not None}
    if not by_key:
        return
    keys = Screening.objects.order_by("sort_key").values_list("sort_key", flat=True)
    ahead = keys.filter(sort_key__lt=min(by_key)).count()
    for place, key in enumerate(keys.filter(sort_key__range=(min(by_key), max(by_key))), ahead + 1):
        if key in by_key:
            by_key[key].rank = place


def state() -> list[object]:
    """Give figures that change whenever a rank may have."""
    return list(Screening.objects.aggregate(Count("sort_key"), Max("as_of")).values())
