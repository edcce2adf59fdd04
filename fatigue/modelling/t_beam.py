"""The reinforced concrete section of a T-beam, from its outer dimensions."""

from fatigue.computed.models import StressModel
from fatigue.concrete.models import ConcreteSection
from fatigue.modelling.dimensions import Dimensions

_CONCRETE = 25.0  # kN/m³
_SURFACING = 1.2  # kN/m² on a road
_BALLASTED_TRACK = 55.0  # kN/m
_STRENGTH = 20.0  # MPa
_BAR_DEPTH = 0.9  # of the height
_FIRST_BAR_RATIO = 0.01
_ITERATIONS = 4


def section(model: StressModel, size: Dimensions) -> ConcreteSection:
    """Make the unsaved section at the model's position, with a first guess of its bars."""
    area = size.web_width * (size.depth - size.slab_depth) + size.girder_spacing * size.slab_depth
    track = _BALLASTED_TRACK * size.tracks / size.girder_count
    weight = _CONCRETE * area + (_SURFACING * size.girder_spacing if size.is_road else track)
    at = size.span / 2 if model.position is None else model.position
    height, web = round(1000 * size.depth), round(1000 * size.web_width)
    return ConcreteSection(
        detail=model.detail,
        dead_moment=round(weight * at * (size.span - at) / 2, 1),
        height=height,
        web_width=web,
        flange_width=max(round(1000 * min(size.girder_spacing, size.span / 4)), web),
        flange_depth=round(1000 * size.slab_depth),
        bar_area=_FIRST_BAR_RATIO * web * height,
        bar_depth=round(_BAR_DEPTH * height),
        concrete_strength=_STRENGTH,
    )


def bar_area(trial: ConcreteSection, modulus: float) -> float:
    """Find the area of the bars, in mm², for which their stress is M over `modulus` (m³)."""
    for _step in range(_ITERATIONS):
        trial.bar_area *= modulus / _modulus(trial)
    return trial.bar_area


def pass_on(finished: ConcreteSection, model: StressModel) -> None:
    """Give the model and its detail what saving the section would give them."""
    model.section_modulus = float(f"{_modulus(finished):.6g}")
    model.detail.dead_load_stress = round(finished.steel_stress(finished.dead_moment), 2)


def _modulus(of: ConcreteSection) -> float:
    return 1e-3 / of.stress_per_moment
