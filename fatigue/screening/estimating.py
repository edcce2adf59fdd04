"""Screen one bridge."""

import math
from dataclasses import asdict
from datetime import datetime

from bridges.models import Bridge
from core import freshness
from core.notices import Notice, cause
from fatigue.screening import explaining, life, members, ranking, wording
from fatigue.screening.eras import Eras
from fatigue.screening.loading import PastTraffic, loading_of
from fatigue.screening.members import MemberKind
from fatigue.screening.models import Band, Era, Screening
from mechanics.timeline import decimal_year
from traffic.models import Period

_M = Bridge.Material
_NOT_COVERED = (_M.PRESTRESSED_CONCRETE, _M.MASONRY, _M.TIMBER)


def screen(
    bridge: Bridge, periods: list[Period], eras: Eras, as_of: datetime, *, superseded: bool = False
) -> Screening:
    """Make a bridge's unsaved screening, from the periods of its traffic history if it has any.

    A screening that an assessment has `superseded` gets no rank.
    """
    if row := without_estimate(bridge, as_of, superseded=superseded):
        return row
    row = Screening(bridge=bridge, superseded=superseded, **freshness.stamp(bridge, as_of))
    try:
        if loading := loading_of(bridge, periods, decimal_year(as_of)):
            _estimate(row, eras.since_opening(bridge), loading)
        else:
            _mark_lacking(row, [wording.COUNT()])
    except ValueError as error:
        # One bridge's damaged traffic data must not stop the screening of the others.
        row.band, row.reasons = Band.INSUFFICIENT_DATA, [wording.FAILED(cause=cause(error))]
    return row


def without_estimate(bridge: Bridge, as_of: datetime, *, superseded: bool) -> Screening | None:
    """Make the screening if the bridge's own fields rule out an estimate. It takes no query."""
    missing = [
        *([wording.MATERIAL()] if bridge.material in ("", _M.OTHER) else []),
        *([] if members.span_of(bridge) else [wording.SPAN()]),
    ]
    is_culvert = bridge.structure_type == Bridge.StructureType.CULVERT
    if not (missing or is_culvert or bridge.material in _NOT_COVERED):
        return None
    row = Screening(bridge=bridge, superseded=superseded, **freshness.stamp(bridge, as_of))
    if bridge.material in _NOT_COVERED:
        row.band, row.reasons = Band.NOT_APPLICABLE, [wording.OTHER_MATERIAL()]
    elif is_culvert:
        row.band, row.reasons = Band.NOT_APPLICABLE, [wording.CULVERT()]
    else:
        _mark_lacking(row, missing)
    return row


def _mark_lacking(row: Screening, missing: list[Notice]) -> None:
    row.band, row.wanted = Band.INSUFFICIENT_DATA, missing[:1]
    row.reasons = [wording.LACKS(facts=missing)]


def _estimate(row: Screening, eras: list[Era], loading: PastTraffic) -> None:
    bridge = row.bridge
    cases = life.cases(bridge, eras, loading)
    worst = max(cases, key=lambda case: (case.estimate, case.high))
    low, estimate, high = _envelope(cases)
    band = ranking.band(estimate, high)
    row.band, row.low, row.estimate, row.high = band, low, estimate, high
    row.passages_per_day = loading.per_day
    weaknesses = dict(ranking.weaknesses(bridge, eras[0], loading.per_day))
    if not row.superseded:
        weight = math.prod(weaknesses.values())
        row.sort_key = ranking.sort_key(band, estimate, high, weight, bridge.pk)

    named = wording.FLOOR_MEMBERS if worst.member.kind == MemberKind.FLOOR else wording.MAIN_MEMBERS
    life_used = {"members": named(), "range": (low, high)}
    row.reasons = [
        wording.LIFE_AND_WEAKNESSES(**life_used, weaknesses=list(weaknesses))
        if weaknesses
        else wording.LIFE(**life_used),
        *(wording.WEIGHT(weakness=name, weight=each) for name, each in weaknesses.items()),
        *([wording.DISTORTION()] if ranking.may_crack_by_distortion(bridge, eras[0]) else []),
    ]
    row.assumptions = explaining.assumptions(bridge, cases, worst, loading)
    row.wanted = [explaining.wanted(bridge, worst, loading)]
    row.members = []
    for kind in MemberKind:
        if own := [case for case in cases if case.member.kind == kind]:
            governing = max(own, key=lambda case: (case.estimate, case.high))
            ends = dict(zip(("low", "estimate", "high"), _envelope(own), strict=True))
            row.members.append(
                asdict(governing.member) | {"era": governing.era.key, "life_used": ends}
            )


def _envelope(cases: list[life.MemberCase]) -> tuple[float, float, float]:
    return max(c.low for c in cases), max(c.estimate for c in cases), max(c.high for c in cases)
