"""Summarise a concrete detail, for its page and for the API."""

from dataclasses import dataclass

from core.errors import InputError
from core.notices import Notice
from fatigue.concrete import contribution
from fatigue.concrete.checks import Checks, ConcreteCheck
from fatigue.concrete.models import ConcreteSection
from fatigue.inputs.detail_inputs import DetailInputs


@dataclass(frozen=True)
class _Properties:
    """The properties of the section as built. The neutral axis is that of pure bending."""

    neutral_axis: float
    stress_per_moment: float
    equivalent_modulus: float
    stress_per_microstrain: float
    dead_load_stress: float


@dataclass(frozen=True)
class ConcreteOverview:
    properties: _Properties | None
    checks: list[ConcreteCheck]
    designed_before_eb3: bool
    corrosion: contribution.CorrosionState | None
    warnings: list[Notice]


def of(case: DetailInputs) -> ConcreteOverview:
    """Summarise a concrete detail. Raises InputError if its inputs do not allow that."""
    detail = case.detail
    section = getattr(detail, "concrete_section", None)
    try:
        state = contribution.corrosion_state(case)
        return ConcreteOverview(
            properties=_properties(section) if section else None,
            checks=Checks(case, section).all() if section else [],
            designed_before_eb3=contribution.before_eb3(detail),
            corrosion=state,
            warnings=contribution.design_warnings(detail, state),
        )
    except ValueError as error:
        raise InputError(str(error)) from None


def _properties(section: ConcreteSection) -> _Properties:
    return _Properties(
        neutral_axis=section.shape.in_bending.neutral_axis,
        stress_per_moment=section.stress_per_moment,
        equivalent_modulus=section.equivalent_modulus,
        stress_per_microstrain=section.stress_per_strain / 1e6,
        dead_load_stress=section.steel_stress(section.dead_moment),
    )
