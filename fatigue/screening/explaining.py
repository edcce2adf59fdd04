"""List what a screening assumed, and find the fact that would narrow its range most."""

import math
from collections.abc import Iterator

from bridges.models import Bridge
from core.notices import Notice
from fatigue.screening import life, members, wording
from fatigue.screening.life import MemberCase
from fatigue.screening.loading import LORRY_SHARE, PAST_GROWTH, PastTraffic
from fatigue.screening.members import MemberKind
from mechanics import curves

# A daily count says nothing of the vehicles' weights or of past years. This is the least ratio
# in damage that a traffic history is taken to settle.
_COUNT_ONLY = 1.5
# A fact that narrows the range by less than this ratio is not worth asking for.
_WORTH_ASKING = 1.05


def assumptions(
    bridge: Bridge, cases: list[MemberCase], worst: MemberCase, loading: PastTraffic
) -> list[Notice]:
    """List the assumptions. `cases` begin with the bridge's own era, and `worst` is one of them."""
    return [
        *_of_stress(bridge, worst),
        *_of_era(bridge, cases[0], worst),
        *_of_structure(bridge, cases, worst),
        *_of_traffic(bridge, loading),
        wording.STRESS_DOUBT(factor=round(worst.stress_factor, 2)),
    ]


def wanted(bridge: Bridge, worst: MemberCase, loading: PastTraffic) -> Notice:
    """Choose the missing fact that removes the largest ratio from the range.

    A missing type or year comes first, since the range does not even allow for it.
    """
    if not bridge.structure_type:
        return wording.TYPE()
    if bridge.opened_assumed:
        return wording.YEAR()
    slope = curves.get(worst.member.curve).slope

    def narrowing(by: float) -> float:
        return math.pow(worst.stress_factor / (worst.stress_factor - by), 2 * slope)

    basis = life.stress_factor_of_basis(bridge)
    ratios = [
        (_WORTH_ASKING, wording.SECTION()),
        (worst.construction_ratio, wording.CONSTRUCTION()),
        (max(worst.traffic_ratio, _COUNT_ONLY if loading.default else 1), wording.HISTORY()),
        (narrowing(0 if worst.era.country else life.FURTHER_DOUBT), wording.COUNTRY()),
        (worst.reconstruction_ratio, wording.RENEWAL(year=bridge.reconstructed or 0)),
    ]
    # A rating means nothing without the load that it refers to.
    if basis == life.LOAD_ASSUMED and not members.is_rated_by_aashto(bridge):
        ratios.append((narrowing(basis - life.LOAD_KNOWN), wording.DESIGN_LOAD()))
    else:
        ratios.append((narrowing(basis - life.RATED), wording.RATING()))
    return max(ratios, key=lambda pair: pair[0])[1]


def _of_stress(bridge: Bridge, worst: MemberCase) -> Iterator[Notice]:
    load, is_rated = worst.member.design_load, bridge.rating_factor is not None
    if is_rated:
        yield wording.FROM_RATING(factor=bridge.rating_factor, load=load)
        if not life.has_calculated_rating(bridge):
            yield wording.RATING_METHOD_ASSUMED()
    else:
        yield wording.FROM_LOAD(load=load)
    if not members.known_load(bridge) and not (is_rated and members.is_rated_by_aashto(bridge)):
        yield wording.LOAD_ASSUMED(load=load)


def _of_era(bridge: Bridge, first: MemberCase, worst: MemberCase) -> Iterator[Notice]:
    if not bridge.country:
        yield wording.COUNTRY_UNKNOWN()
    elif not (first.era.country and worst.era.country):
        yield wording.COUNTRY_WITHOUT_ERA(country=bridge.country)
    if not worst.era.confirmed:
        yield wording.ERA_UNCONFIRMED()
    if worst.era is not first.era:
        yield wording.LATER_ERA(year=worst.era.first_year)
    if bridge.opened_assumed:
        yield wording.YEAR_ASSUMED()
    if (bridge.reconstructed or 0) > bridge.opened.year:
        yield wording.RECONSTRUCTED(year=bridge.reconstructed)


def _of_structure(bridge: Bridge, cases: list[MemberCase], worst: MemberCase) -> Iterator[Notice]:
    yield wording.CURVE(curve=worst.member.curve)
    if bridge.material in members.STEELS and not bridge.construction:
        yield wording.CONSTRUCTION_UNKNOWN()
    if not bridge.structure_type:
        yield wording.TYPE_UNKNOWN()
    if not bridge.longest_span:
        yield wording.MEAN_SPAN(span=members.span_of(bridge))
    spans = {case.member.kind: case.member.span for case in cases}
    if MemberKind.FLOOR in spans:
        yield wording.FLOOR_SPAN(span=spans[MemberKind.FLOOR])
    if MemberKind.MAIN not in spans:
        yield wording.FLOOR_ONLY()
    elif bridge.continuous:
        yield wording.CONTINUOUS()


def _of_traffic(bridge: Bridge, loading: PastTraffic) -> Iterator[Notice]:
    if default := loading.default:
        yield wording.DEFAULT_TRAFFIC(count=default.per_day, makeup=default.makeup)
        if default.load_factor != 1:
            yield wording.HEAVIER_AXLES(factor=default.load_factor)
        if not bridge.passages_per_day:
            yield wording.LORRY_SHARE(share=LORRY_SHARE)
    if loading.grew:
        yield wording.PAST_GROWTH(growth=PAST_GROWTH)
    if loading.has_filled_years:
        yield wording.FILLED_YEARS()
    if loading.unknown.any():
        yield wording.UNKNOWN_YEARS(years=math.ceil(loading.unknown.sum()))
