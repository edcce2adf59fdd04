"""The range of the life used by a bridge's screened members."""

from dataclasses import dataclass

import numpy as np

from bridges.models import Bridge
from fatigue.screening import members
from fatigue.screening.eras import MODERN_WELDS_FROM
from fatigue.screening.loading import PAST_GROWTH, PastTraffic
from fatigue.screening.members import MemberKind, ScreenedMember
from fatigue.screening.models import Era
from mechanics import curves
from mechanics.arrays import Floats
from mechanics.screening import MomentCycles

# The stress may be higher or lower by these factors, by what it is worked back from.
RATED, LOAD_KNOWN, LOAD_ASSUMED = 1.25, 1.35, 1.5
# An unknown country, a floor member's span and continuous spans each add this to the factor.
FURTHER_DOUBT = 0.1
_CALCULATED_RATINGS = (
    Bridge.RatingMethod.ALLOWABLE_STRESS,
    Bridge.RatingMethod.LOAD_FACTOR,
    Bridge.RatingMethod.LRFR,
)


@dataclass(frozen=True)
class MemberCase:
    """One member under the rules of one era, with its life used.

    The last three fields are the parts of the range that one fact would remove. Each is the
    ratio between the most and the least life used that the doubt allows.
    """

    member: ScreenedMember
    era: Era
    stress_factor: float
    low: float
    estimate: float
    high: float
    construction_ratio: float
    traffic_ratio: float
    reconstruction_ratio: float


def has_calculated_rating(bridge: Bridge) -> bool:
    return bridge.rating_factor is not None and bridge.rating_method in _CALCULATED_RATINGS


def stress_factor_of_basis(bridge: Bridge) -> float:
    """Return the uncertainty in stress that comes from the rating or the design load."""
    if has_calculated_rating(bridge):
        return RATED
    is_rated = bridge.rating_factor is not None and members.is_rated_by_aashto(bridge)
    return LOAD_KNOWN if is_rated or members.known_load(bridge) else LOAD_ASSUMED


def cases(bridge: Bridge, eras: list[Era], loading: PastTraffic) -> list[MemberCase]:
    """Compute each member as first built, and as if it had been renewed in each later era.

    An inventory does not say whether members were renewed, and later rules allowed higher stress
    and welds. The worst case counts, so an older bridge never gets a lower estimate.
    """
    rolled: dict[str, MomentCycles] = {}
    found = []
    for era in eras:
        if era is not eras[0] and era.first_year >= loading.edges[-1]:
            break
        for member in members.screened_members(bridge, era):
            if member.kind not in rolled:
                rolled[member.kind] = MomentCycles.of(
                    loading.streams, member.span, member.dynamic_factor
                )
            found.append(_case(bridge, era, member, rolled[member.kind], loading))
    return found


def _case(
    bridge: Bridge, era: Era, member: ScreenedMember, cycles: MomentCycles, loading: PastTraffic
) -> MemberCase:
    is_floor = member.kind == MemberKind.FLOOR
    doubts = (not era.country) + (is_floor or bool(bridge.continuous))
    factor = stress_factor_of_basis(bridge) + FURTHER_DOUBT * doubts
    stresses = member.load_share / member.section_modulus / 1000 * np.array([1 / factor, 1, factor])
    keys = {member.curve}
    may_be_either = era.welded and era.first_year < MODERN_WELDS_FROM and not bridge.construction
    if bridge.material in members.STEELS and may_be_either:
        keys.add(era.riveted_curve)
    by_curve = {key: _by_step(cycles.damage(curves.get(key), stresses), loading) for key in keys}
    starts, now = loading.edges[:-1], loading.edges[-1]
    serving = starts >= era.first_year
    grown = serving * (1 + PAST_GROWTH * loading.grew) ** ((starts + loading.edges[1:]) / 2 - now)
    renewed = grown * (starts >= (bridge.reconstructed or 0))

    def most(damage: Floats) -> float:
        """Sum with today's count in every year, and the worst known year in each unknown one."""
        worst_rate = (damage / np.diff(loading.edges).clip(1e-9)).max(axis=1)
        return float((damage @ serving + worst_rate * (loading.unknown @ serving)).max())

    def total(damage: Floats, weights: Floats) -> float:
        return float((damage @ weights).max())

    central = by_curve[member.curve][1]
    estimate = total(central, grown)
    by_construction = [total(damage[1], grown) for damage in by_curve.values()]
    return MemberCase(
        member,
        era,
        factor,
        low=min(total(damage[0], renewed) for damage in by_curve.values()),
        estimate=estimate,
        high=max(most(damage[2]) for damage in by_curve.values()),
        construction_ratio=_ratio(max(by_construction), min(by_construction)),
        traffic_ratio=_ratio(most(central), estimate),
        reconstruction_ratio=_ratio(estimate, total(central, renewed)),
    )


def _by_step(per_passage: Floats, loading: PastTraffic) -> Floats:
    """Compute the damage as `[stress, track, step]`. A member carries one track."""
    tracks = np.array([stream.track for stream in loading.streams])
    own = [tracks == track for track in set(tracks.tolist())]
    return np.stack([(loading.passages[:, each] @ per_passage[each]).T for each in own], axis=1)


def _ratio(most: float, least: float) -> float:
    # A life used of under a thousandth makes no difference to any decision.
    return max(most, 1e-3) / max(least, 1e-3)
