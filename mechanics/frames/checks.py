"""A member's static safety factors, its NBR 8800 utilisations, and the steel it would need."""

from dataclasses import dataclass

import numpy as np

from mechanics import nbr8800
from mechanics.arrays import Floats
from mechanics.frames.envelopes import CHARACTERISTIC, Combination, MemberEnvelope
from mechanics.frames.model import Frame
from mechanics.frames.sections import (
    AXIAL,
    LATERAL_MOMENT,
    LATERAL_SHEAR,
    MOMENT,
    SHEAR,
    SteelSection,
)

CHECKS = ("yield", "net_section", "buckling", "bending", "shear", "combined", "weld")
_THICKEST = 8.0  # times the plates as they are: beyond this, another section is needed
_NO_FORCE = 1e-6  # kN or kN·m


@dataclass(frozen=True)
class _MemberCheck:
    """A member's static checks. A figure is None if data is missing or the force never arises."""

    utilisations: dict[str, float | None]  # design force over resistance, for each of CHECKS
    stress: float  # MPa, the largest under unfactored loads
    yield_safety: float | None  # yield strength over that stress (Afonso 2007, 6.1)
    buckling_safety: float | None  # Euler load over the unfactored compression
    area_needed: float | None  # m², never less than there is; None if thickening cannot do it
    extra_steel: float | None  # kg
    weld_needed: float | None  # mm of fillet at each end

    @property
    def governing(self) -> str | None:
        made = {name: value for name, value in self.utilisations.items() if value is not None}
        return max(made, key=made.__getitem__, default=None)

    @property
    def utilisation(self) -> float | None:
        return self.utilisations[self.governing] if self.governing else None


def check(
    frame: Frame, member: str, envelope: MemberEnvelope, combination: Combination
) -> _MemberCheck:
    """Check a member to NBR 8800.

    Extremes of force and moment at a section are taken to coincide, which is on the safe side.

    The steel needed is found for the forces as they are, without sharing them out again.
    """
    section, forces = frame.section_of(member), envelope.forces(combination)
    stress = float(envelope.stress(CHARACTERISTIC).max())
    push = -float(envelope.forces(CHARACTERISTIC)[:, AXIAL].min())
    strength = section.yield_strength
    utilisations: dict[str, float | None] = dict.fromkeys(CHECKS)
    area = weld = None
    if strength is not None:
        utilisations |= _utilisations(frame, member, section, strength, forces)
        area = _area_needed(frame, member, strength, forces)
        weld = _weld_needed(section, strength, envelope, combination)
    if weld is not None and section.weld_length is not None:
        utilisations["weld"] = weld / section.weld_length
    extra = None if area is None else (area - section.area) * section.density * frame.length(member)
    return _MemberCheck(
        utilisations=utilisations,
        stress=stress,
        yield_safety=strength / stress if strength and stress > _NO_FORCE else None,
        buckling_safety=critical_load(frame, member, section) / push if push > _NO_FORCE else None,
        area_needed=area,
        extra_steel=extra,
        weld_needed=weld,
    )


def critical_load(frame: Frame, member: str, section: SteelSection) -> float:
    """The lesser Euler load in kN, about the axes whose inertia is known."""
    bar, length = frame.member[member], frame.length(member)
    axes = [
        (section.inertia, bar.buckling_factor),
        (section.lateral_inertia, bar.lateral_buckling_factor),
    ]
    return min(nbr8800.euler_load(section.modulus, i, length, k) for i, k in axes if i is not None)


def _utilisations(
    frame: Frame, member: str, section: SteelSection, strength: float, forces: Floats
) -> dict[str, float]:
    pull, push = np.maximum(forces[:, AXIAL, 1], 0), np.maximum(-forces[:, AXIAL, 0], 0)
    sizes = np.abs(forces).max(axis=-1)
    critical = critical_load(frame, member, section)
    found = {
        "yield": pull / nbr8800.gross_yield(section.area, strength),
        "buckling": push / nbr8800.compression(section, strength, critical),
    }
    if section.ultimate_strength is not None:
        net = section.net_area or section.area
        resistance = nbr8800.net_rupture(net, section.ultimate_strength, section.shear_lag)
        found["net_section"] = pull / resistance
    axial = np.max(list(found.values()), axis=0)
    unbraced = frame.length(member) * frame.member[member].lateral_buckling_factor
    found["bending"] = sizes[:, MOMENT] / nbr8800.bending(section, strength, unbraced)
    if sizes[:, LATERAL_MOMENT].max() > _NO_FORCE:
        found["bending"] += sizes[:, LATERAL_MOMENT] / nbr8800.lateral_bending(section, strength)
    found["combined"] = np.array(list(map(nbr8800.interaction, axial, found["bending"])))
    if (web := nbr8800.shear(section, strength)) is not None:
        found["shear"] = sizes[:, SHEAR] / web
    return {name: float(values.max()) for name, values in found.items()}


def _area_needed(frame: Frame, member: str, strength: float, forces: Floats) -> float | None:
    section = frame.section_of(member)

    def passes(factor: float) -> bool:
        thicker = section.thickened(factor)
        return max(_utilisations(frame, member, thicker, strength, forces).values()) <= 1

    if passes(1.0):
        return section.area
    low, high = 1.0, _thickest(section)
    if high <= low or not passes(high):
        return None
    while high - low > 1e-4:
        middle = (low + high) / 2
        low, high = (low, middle) if passes(middle) else (middle, high)
    return section.thickened(high).area


def _thickest(section: SteelSection) -> float:
    """Find the factor on the plates' thickness at which they almost fill the section's outline."""
    if section.width is None:
        return _THICKEST
    fill = section.area * 1e6 / (section.depth * section.width)
    flanges = 2 * (section.flange or 0.0) / section.depth
    return min(_THICKEST, 0.95 / max(fill, flanges))


def _weld_needed(
    section: SteelSection, strength: float, envelope: MemberEnvelope, combination: Combination
) -> float | None:
    """Compute the length of fillet weld needed at each end, in mm.

    Fillets follow the outline, so their force is the greatest fibre stress times the area.
    """
    if section.weld_leg is None:
        return None
    direct = envelope.stress(combination) * section.area * 1000
    shears = np.abs(envelope.forces(combination)[:, [SHEAR, LATERAL_SHEAR]]).max(axis=-1)
    force = np.sqrt(direct**2 + (shears**2).sum(axis=1))[[0, -1]].max()
    return float(force) / nbr8800.fillet_weld(section.weld_leg, 1, section.weld_strength, strength)
