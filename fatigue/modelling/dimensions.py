"""The few dimensions that describe a bridge of a usual type, and their usual values."""

from dataclasses import dataclass
from typing import Any

from django.db.models import TextChoices
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from bridges.models import Bridge
from core.numbers import format_message
from fatigue.screening.members import has_floor

MOST_TRACKS, MOST_SPANS = 4, 5
FEWEST_PANELS = 4
LANE_WIDTH, TRACK_SPACING = 3.5, 4.0  # m


class BridgeType(TextChoices):
    DECK_GIRDER = "deck_girder", _("Deck plate girder")
    THROUGH_GIRDER = "through_girder", _("Through girder with stringers and cross girders")
    TRUSS = "truss", _("Truss with stringers and cross girders")
    MULTI_GIRDER = "multi_girder", _("Road multi-girder")
    T_BEAM = "t_beam", _("Concrete T-beam")


_ALL = tuple(BridgeType.values)
_TRUSS, _T_BEAM = (BridgeType.TRUSS.value,), (BridgeType.T_BEAM.value,)
WITH_FLOOR = (BridgeType.THROUGH_GIRDER.value, *_TRUSS)
_UNDER_DECK = tuple(kind for kind in _ALL if kind not in WITH_FLOOR)
_STEEL_GIRDERS = tuple(kind for kind in _ALL if kind not in (*_TRUSS, *_T_BEAM))


@dataclass(frozen=True)
class Quantity:
    """A number that the user may give. The form and the API are both made from these."""

    label: StrOrPromise
    low: float
    high: float
    types: tuple[str, ...]
    whole: bool = False
    help_text: StrOrPromise = ""


GEOMETRY = {
    "span": Quantity(_("Span (m)"), 1, 500, _ALL),
    "continuous_spans": Quantity(
        _("Equal continuous spans"),
        1,
        MOST_SPANS,
        _STEEL_GIRDERS,
        whole=True,
        help_text=_("1 for a simply supported span."),
    ),
    "tracks": Quantity(_("Tracks or lanes"), 1, MOST_TRACKS, _ALL, whole=True),
    "girder_count": Quantity(_("Number of girders"), 1, 200, _UNDER_DECK, whole=True),
    "girder_spacing": Quantity(_("Spacing of girders or trusses (m)"), 0.3, 40, _ALL),
    "panels": Quantity(
        _("Panels in the span"),
        2,
        200,
        WITH_FLOOR,
        whole=True,
        help_text=_("A panel reaches from one cross girder to the next."),
    ),
    "stringer_spacing": Quantity(_("Spacing of the stringers (m)"), 0.3, 5, WITH_FLOOR),
    "depth": Quantity(_("Depth (m)"), 0.3, 80, (*_TRUSS, *_T_BEAM)),
    "web_width": Quantity(_("Width of the web (m)"), 0.1, 5, _T_BEAM),
    "slab_depth": Quantity(_("Depth of the slab (m)"), 0.05, 1, _T_BEAM),
}
SECTIONS = {
    "section_modulus": Quantity(
        _("Main girder in the span, W (m³)"),
        1e-5,
        10,
        _STEEL_GIRDERS,
        help_text=_("8000 cm³ is 0.008 m³."),
    ),
    "second_modulus": Quantity(
        _("Main girder at the second place, W (m³)"),
        1e-5,
        10,
        _STEEL_GIRDERS,
        help_text=_("At quarter span, or over the support of a continuous girder."),
    ),
    "stringer_modulus": Quantity(_("Stringer, W (m³)"), 1e-5, 1, WITH_FLOOR),
    "cross_girder_modulus": Quantity(_("Cross girder, W (m³)"), 1e-5, 1, WITH_FLOOR),
    "chord_area": Quantity(_("Bottom chord at midspan, A (m²)"), 1e-4, 2, _TRUSS),
    "end_chord_area": Quantity(_("Bottom chord at the end, A (m²)"), 1e-4, 2, _TRUSS),
    "diagonal_area": Quantity(_("First diagonal in tension, A (m²)"), 1e-4, 2, _TRUSS),
    "middle_diagonal_area": Quantity(_("Diagonal at midspan, A (m²)"), 1e-4, 2, _TRUSS),
    "hanger_area": Quantity(_("Hanger, A (m²)"), 1e-4, 2, _TRUSS),
    "bar_area": Quantity(_("Main bars at midspan (mm²)"), 100, 1e6, _T_BEAM),
    "second_bar_area": Quantity(_("Main bars at quarter span (mm²)"), 100, 1e6, _T_BEAM),
    "load_share": Quantity(_("Share of the axle load on one main girder"), 0.01, 1.5, _UNDER_DECK),
}
QUANTITIES = GEOMETRY | SECTIONS


@dataclass(frozen=True)
class Dimensions:
    """The whole geometry, in m. `known` names the values that were not estimated."""

    bridge_type: str
    is_road: bool
    span: float
    continuous_spans: int
    tracks: int
    girder_count: int
    girder_spacing: float
    panels: int
    stringer_spacing: float
    depth: float
    web_width: float
    slab_depth: float
    known: frozenset[str]

    @property
    def panel(self) -> float:
        return self.span / self.panels

    @property
    def of_type(self) -> dict[str, float]:
        """The dimensions that this type uses."""
        used = (name for name, each in GEOMETRY.items() if self.bridge_type in each.types)
        return {name: getattr(self, name) for name in used}

    @property
    def description(self) -> str:
        values = (
            f"{GEOMETRY[name].label}: {format_message('%.4g', v)}"
            for name, v in self.of_type.items()
        )
        return ". ".join([str(BridgeType(self.bridge_type).label), *values]) + "."

    @property
    def estimated(self) -> list[tuple[StrOrPromise, float]]:
        """The label and the value of each of those that is not known."""
        pairs = self.of_type.items()
        return [(GEOMETRY[name].label, value) for name, value in pairs if name not in self.known]


def usual_type(bridge: Bridge) -> str:
    """Choose the type that is nearest to what the inventory says of the bridge."""
    if "concrete" in bridge.material:
        return BridgeType.T_BEAM.value
    if bridge.structure_type == Bridge.StructureType.TRUSS:
        return BridgeType.TRUSS.value
    # Screening ranks these bridges for their floor members, so the model must have them too.
    if has_floor(bridge):
        return BridgeType.THROUGH_GIRDER.value
    is_road = bridge.carries == Bridge.Carries.ROAD
    return (BridgeType.MULTI_GIRDER if is_road else BridgeType.DECK_GIRDER).value


def has_usual_type(bridge: Bridge) -> bool:
    """Tell whether the inventory leaves it possible that one of the types fits the bridge."""
    materials = ("", "steel", "iron", "composite", "reinforced_concrete")
    return bridge.material in materials and bridge.structure_type in ("", "girder", "truss")


def from_inventory(bridge: Bridge) -> dict[str, Any]:
    """Give the dimensions that the inventory states."""
    span = bridge.longest_span or (bridge.length if bridge.spans == 1 else None)
    is_simple = bridge.continuous is False or bridge.spans == 1
    stated = {
        "span": span,
        "continuous_spans": 1 if is_simple else None,
        "tracks": bridge.lane_count and min(bridge.lane_count, MOST_TRACKS),
        "girder_count": bridge.girder_count,
    }
    return {
        name: value
        for name, value in stated.items()
        if value and GEOMETRY[name].low <= value <= GEOMETRY[name].high
    }


def complete(
    bridge: Bridge, bridge_type: str, known: dict[str, Any], span: float, tracks: int
) -> Dimensions:
    """Fill in the usual value of each dimension that is not `known`."""
    is_road = bridge.carries == Bridge.Carries.ROAD
    tracks = known.get("tracks", min(tracks, MOST_TRACKS))
    width = bridge.deck_width or LANE_WIDTH * tracks + 2
    if bridge_type in WITH_FLOOR:
        girders, spacing = 2, width if is_road else 4.8 + TRACK_SPACING * (tracks - 1)
    elif is_road:
        usual = 2 if bridge_type == BridgeType.DECK_GIRDER else max(round(width / 2.4), 2)
        girders = known.get("girder_count", usual)
        spacing = width / girders
    else:
        girders, spacing = 2 * tracks, 1.8
    is_truss = bridge_type == BridgeType.TRUSS
    is_continuous = bridge.continuous and bridge_type in _STEEL_GIRDERS
    values: dict[str, Any] = {
        "span": span,
        "continuous_spans": min(bridge.spans or 2, MOST_SPANS) if is_continuous else 1,
        "tracks": tracks,
        "girder_count": girders,
        "girder_spacing": spacing,
        "panels": max(2 * round(span / (10 if is_road else 7)), 6 if is_truss else 2),
        "stringer_spacing": 1.8,
        "depth": span / 7 if is_truss else max(span / 12, 0.5),
        "web_width": 0.4,
        "slab_depth": 0.18,
    }
    values |= {name: known[name] for name in GEOMETRY if name in known}
    return Dimensions(bridge_type, is_road, known=frozenset(known), **values)
