"""The members that screening looks at, with sections worked back from the inventory."""

from dataclasses import dataclass
from typing import NamedTuple

from django.db import models
from django.utils.translation import gettext_lazy as _

from bridges.design_loads import DesignLoad
from bridges.models import Bridge
from fatigue.computed.models import usual_dynamic_factor
from fatigue.screening.eras import Eras
from fatigue.screening.loads import AMERICAN_ROAD, IMPACT_FACTORS, LOADS, Load
from fatigue.screening.models import Era
from mechanics import moving_loads, screening
from mechanics.polyline import Polyline

_M, _T = Bridge.Material, Bridge.StructureType
STEELS = (_M.STEEL, _M.IRON, _M.COMPOSITE)
_WITH_FLOOR = (_T.TRUSS, _T.ARCH, _T.CABLE, _T.MOVABLE)
# An arch or a cable does not work as a beam, so only its floor is screened.
_FLOOR_ONLY = (_T.ARCH, _T.CABLE)
_SHORTEST_SPAN = 1.0
# A floor member spans an eighth of the main span, within these lengths in m.
_PANELS, _PANEL_LENGTHS = 8, (2.0, 8.0)
# Road girders and stringers stand so far apart, in m, unless the inventory gives a spacing.
_GIRDER_SPACING, _STRINGER_SPACING, _SPACINGS = 2.3, 1.8, (1.0, 4.2)
_LANE_WIDTH = 3.65
# Design gave a road girder one lane for each 11 ft of spacing. One lorry gives it less.
_SPACING_PER_LANE, _ONE_LORRY, _ONE_LORRY_ON_SLAB = 3.353, 0.575, 0.8
# A slab 0.2 m thick with its surfacing, in kN/m².
_ROAD_DECK = 6.0
# An open deck with its rails, and a ballasted track, in kN/m.
_OPEN_TRACK, _BALLASTED_TRACK = 12.0, 55.0


class MemberKind(models.TextChoices):
    MAIN = "main", _("Main member")
    FLOOR = "floor", _("Floor member")


@dataclass(frozen=True)
class ScreenedMember:
    """A simply supported beam that stands for a member. Every value is an estimate.

    `span` is in m and `section_modulus` in m³. For concrete, that is the moment over the bars'
    stress. `load_share` is the member's share of one train or lorry. `curve` and `dynamic_factor`
    are keys of their catalogues. `design_stress`, in MPa, is the stress that `design_load` gives
    with the factor `impact` when the member takes `design_share` of a track or lane.
    """

    kind: str
    span: float
    section_modulus: float
    load_share: float
    curve: str
    dynamic_factor: str
    design_load: str
    design_share: float
    impact: float
    design_stress: float

    def modulus_for(self, line: Polyline) -> float:
        """Work back the section for any influence line, for the stress `design_stress`.

        The result is in m³ for a line of moments, and in m² for a line of forces. It goes with
        `load_share`.
        """
        effects = (moving_loads.envelope(each, line) for each in _axles_of(self.design_load))
        greatest = max(max(-least, most) for least, most in effects)
        return greatest * self.design_share * self.impact / self.design_stress / 1000


class _Beam(NamedTuple):
    """What a member carries: shares of a track or lane, and its dead load in kN/m."""

    design_share: float
    load_share: float
    dead_load: float


def screened_members(bridge: Bridge, era: Era | None = None) -> list[ScreenedMember]:
    """Work back the main member and, if the bridge has a floor system, a short floor member.

    The rules are those of `era`, or else of the era in which the bridge opened. The list is empty
    if the material is not steel or reinforced concrete, or if the span is unknown.
    """
    span = span_of(bridge)
    if not span or bridge.material not in (*STEELS, _M.REINFORCED_CONCRETE):
        return []
    era = era or Eras().since_opening(bridge)[0]
    spans: dict[str, float] = {}
    if bridge.structure_type not in _FLOOR_ONLY:
        spans[MemberKind.MAIN] = span
    if has_floor(bridge):
        shortest, longest = _PANEL_LENGTHS
        spans[MemberKind.FLOOR] = min(round(min(max(span / _PANELS, shortest), longest), 1), span)
    return [_member(bridge, era, kind, length) for kind, length in spans.items()]


def span_of(bridge: Bridge) -> float | None:
    """Return the longest span, or else the mean span, in m.

    It is rounded to 0.1 m, so that many bridges share one count of each passage.
    """
    mean = bridge.length / bridge.spans if bridge.length and bridge.spans else None
    span = bridge.longest_span or mean
    return max(round(span, 1), _SHORTEST_SPAN) if span else None


def has_floor(bridge: Bridge) -> bool:
    return bool(bridge.floor_beams) or bridge.structure_type in _WITH_FLOOR


def known_load(bridge: Bridge) -> str:
    """Return the bridge's design load, if it is one that suits what the bridge carries."""
    return bridge.design_load if bridge.design_load in LOADS[bridge.carries] else ""


def is_rated_by_aashto(bridge: Bridge) -> bool:
    """Tell whether a rating factor refers to HS20 or HL-93, whatever the design load."""
    is_american = bridge.country == "US" or bridge.design_load in AMERICAN_ROAD
    return bridge.carries == Bridge.Carries.ROAD and is_american


def is_welded(bridge: Bridge, era: Era) -> bool:
    """Tell whether the members are welded.

    Rolled beams have welded cover plates and stiffeners in the eras of welding.
    """
    if bridge.construction in ("", Bridge.Construction.ROLLED):
        return era.welded
    return bridge.construction == Bridge.Construction.WELDED


def _axles_of(key: str) -> Load:
    return LOADS["road"].get(key) or LOADS["rail"][key]


def _member(bridge: Bridge, era: Era, kind: str, span: float) -> ScreenedMember:
    is_steel, rating = bridge.material in STEELS, bridge.rating_factor
    load = known_load(bridge) or era.design_load
    if rating is not None and is_rated_by_aashto(bridge):
        is_lrfr = bridge.rating_method == Bridge.RatingMethod.LRFR
        load = DesignLoad.HL93 if is_lrfr else DesignLoad.HS20
    beam = (_rail_beam if bridge.carries == Bridge.Carries.RAIL else _road_beam)(bridge, kind, span)
    impact = IMPACT_FACTORS[era.impact](span)
    moment = max(screening.midspan_moment(each, span) for each in _axles_of(load))
    moment *= beam.design_share * impact
    factors = None if rating is None else screening.LOAD_FACTORS.get(bridge.rating_method)
    if is_steel:
        strength = era.yield_strength if factors else era.allowable_stress
        curve = era.welded_curve if is_welded(bridge, era) else era.riveted_curve
    else:
        strength = era.bar_yield_strength if factors else era.bar_allowable_stress
        curve = era.bar_curve
    stress = screening.live_load_stress(
        strength,
        beam.dead_load * span**2 / 8 / moment,
        1.0 if rating is None else rating,
        factors or (1.0, 1.0),
    )
    return ScreenedMember(
        kind=str(kind),
        span=span,
        section_modulus=moment / stress / 1000,
        load_share=beam.load_share,
        curve=curve,
        dynamic_factor=usual_dynamic_factor(bridge),
        design_load=str(load),
        design_share=beam.design_share,
        impact=impact,
        design_stress=stress,
    )


def _rail_beam(bridge: Bridge, kind: str, span: float) -> _Beam:
    """Describe one of the two beams under a track. Steel weights are those of Cooper E50 spans."""
    if bridge.material not in STEELS:
        weight = _BALLASTED_TRACK + 25 + 3.0 * span
    elif kind == MemberKind.FLOOR or not has_floor(bridge):
        weight = _OPEN_TRACK + 1.5 + 0.6 * span
    elif bridge.structure_type == _T.TRUSS:
        weight = _OPEN_TRACK + 10.2 + 0.38 * span
    else:
        weight = _OPEN_TRACK + 6.6 + 0.67 * span
    return _Beam(0.5, 0.5, weight / 2)


def _road_beam(bridge: Bridge, kind: str, span: float) -> _Beam:
    """Describe a strip of a slab, one of many girders, or a main member under floor beams."""
    if (
        bridge.structure_type == _T.SLAB
        and kind == MemberKind.MAIN
        and bridge.material not in STEELS
    ):
        share = 1 / (2 * min(1.22 + 0.06 * span, 2.13))
        return _Beam(share, _ONE_LORRY_ON_SLAB * share, 1.2 + 24 * max(span / 20, 0.2))
    own_weight = min(1 + 0.025 * span, 2.5) if bridge.material in STEELS else 1 + 0.2 * span
    weight, count = _ROAD_DECK + own_weight, bridge.girder_count
    if kind == MemberKind.MAIN and (has_floor(bridge) or (count or 3) <= 2):
        lanes, count = bridge.lane_count or 2, count or 2
        width = bridge.deck_width or _LANE_WIDTH * lanes + 1
        share = lanes * (1.0 if lanes < 3 else 0.9 if lanes == 3 else 0.75) / count
        # A lorry in the outer lane gives three quarters of its weight to the nearer of two.
        return _Beam(share, min(share, 1.5 / count, 1.0), weight * width / count)
    spacing = _STRINGER_SPACING if kind == MemberKind.FLOOR else _GIRDER_SPACING
    if kind == MemberKind.MAIN and count and bridge.deck_width:
        spacing = min(max(bridge.deck_width / count, _SPACINGS[0]), _SPACINGS[1])
    share = spacing / _SPACING_PER_LANE
    return _Beam(share, _ONE_LORRY * share, weight * spacing)
