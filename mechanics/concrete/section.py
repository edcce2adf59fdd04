"""Elastic stresses in a T or rectangular section in bending (Junges 2017, eqs. 4.2 to 4.6).

Sizes are in mm, moments in kN·m, forces in kN and stresses in MPa, tension positive. Depths run
from the compressed face, and a positive moment stretches the main steel.
"""

from dataclasses import dataclass, replace

import numpy as np

from mechanics.arrays import Floats


@dataclass(frozen=True)
class SteelLayer:
    """Bars or tendons, lumped at their centre."""

    area: float = 0.0
    depth: float = 0.0


@dataclass(frozen=True)
class StressPlane:
    """A plane strain distribution, given as the stress that concrete would have at each depth."""

    at_face: float
    gradient: float

    def at(self, depth: float) -> float:
        return self.at_face + self.gradient * depth

    @property
    def neutral_axis(self) -> float:
        return -self.at_face / self.gradient


@dataclass(frozen=True)
class ReinforcedSection:
    """A T or rectangular concrete section. A rectangle has no `flange_depth`.

    Concrete that is `cracked` takes no tension.

    `tendon_bond` is the part of the tendons' area that shares a crack's force with the bars.
    """

    height: float
    web_width: float
    modular_ratio: float
    flange_width: float = 0.0
    flange_depth: float = 0.0
    bars: SteelLayer = SteelLayer()
    compression_bars: SteelLayer = SteelLayer()
    tendons: SteelLayer = SteelLayer()
    prestress: float = 0.0
    tendon_bond: float = 1.0
    cracked: bool = True

    def __post_init__(self) -> None:
        if not min(self.height, self.web_width, self.modular_ratio) > 0:
            raise ValueError("height, web width and modular ratio must be above 0")
        if self.flange_depth and (
            self.flange_width < self.web_width or not 0 < self.flange_depth <= self.height
        ):
            raise ValueError("the flange must be at least as wide as the web, and fit the height")
        if not self.bars.area + self.tendons.area > 0:
            raise ValueError("the section needs bars or tendons")
        if any(s.area < 0 or (s.area and not 0 < s.depth < self.height) for s in self._steel):
            raise ValueError("steel must have a positive area and lie within the height")
        if self.prestress < 0 or (self.prestress and not self.tendons.area):
            raise ValueError("a prestress must be positive, and needs tendons")

    def stresses(self, moment: float) -> StressPlane:
        """Solve the section under a moment in kN·m and the prestress, by Newton's method."""
        force = -1e3 * self.prestress
        loads = np.array([force, 1e6 * moment + force * self.tendons.depth])
        plane = StressPlane(-1.0, 0.0)
        for _ in range(200):
            stiffness = self._concrete(*self._working_depths(plane)) + self._steel_moments()
            previous, plane = plane, StressPlane(*map(float, np.linalg.solve(stiffness, loads)))
            moved = np.subtract(self._working_depths(plane), self._working_depths(previous))
            if not loads.any() or np.abs(moved).max() < 1e-9 * self.height:
                return plane
        raise ValueError(f"the section finds no equilibrium under {moment:g} kN·m")

    def bar_stress(self, moment: float) -> float:
        return self.modular_ratio * self.stresses(moment).at(self.bars.depth)

    def tendon_stress(self, moment: float) -> float:
        """Return the tendons' stress in MPa, with the prestress.

        The prestress is the tendons' force when the concrete beside them has no stress.
        """
        added = self.modular_ratio * self.stresses(moment).at(self.tendons.depth)
        return 1e3 * self.prestress / self.tendons.area + added

    @property
    def in_bending(self) -> StressPlane:
        """The stresses under 1 kN·m without prestress, where a cracked section's ranges peak."""
        return replace(self, prestress=0.0).stresses(1.0)

    def stress_per_moment(self, depth: float) -> float:
        """Return the steel stress at `depth` for a unit moment, K_T, in MPa per kN·m."""
        return self.modular_ratio * self.in_bending.at(depth)

    @property
    def gross_modulus(self) -> float:
        """The section modulus of the plain, uncracked concrete at its tension face, in m³."""
        (area, first), (_, second) = self._concrete(0.0, self.height)
        return float((second - first**2 / area) / (self.height - first / area) / 1e9)

    def corroded(self, area_ratio: float, *, tendons: bool = False) -> "ReinforcedSection":
        """Return the section with `area_ratio` left of its main bars, or of its tendons."""
        if tendons:
            left = SteelLayer(self.tendons.area * area_ratio, self.tendons.depth)
            return replace(self, tendons=left, prestress=self.prestress * area_ratio)
        return replace(self, bars=SteelLayer(self.bars.area * area_ratio, self.bars.depth))

    @property
    def _steel(self) -> tuple[SteelLayer, ...]:
        bond = self.tendon_bond if self.cracked and self.bars.area else 1.0
        return (
            self.bars,
            self.compression_bars,
            SteelLayer(self.tendons.area * bond, self.tendons.depth),
        )

    def _working_depths(self, plane: StressPlane) -> tuple[float, float]:
        if not self.cracked or plane.gradient == 0:
            return 0.0, self.height
        axis = min(max(plane.neutral_axis, 0.0), self.height)
        return (0.0, axis) if plane.gradient > 0 else (axis, self.height)

    def _concrete(self, top: float, bottom: float) -> Floats:
        overhang = self.flange_width - self.web_width
        flange = _strip(overhang, min(top, self.flange_depth), min(bottom, self.flange_depth))
        return _strip(self.web_width, top, bottom) + flange

    def _steel_moments(self) -> Floats:
        parts = [s.area * np.outer([1, s.depth], [1, s.depth]) for s in self._steel]
        return self.modular_ratio * np.sum(parts, axis=0)


def _strip(width: float, top: float, bottom: float) -> Floats:
    """Area, first and second moments of a rectangle about the compressed face."""
    area, first, second = (width * (bottom**k - top**k) / k for k in (1, 2, 3))
    return np.array([[area, first], [first, second]])


def moment_from_strain(strain: float, modulus: float, section_modulus: float) -> float:
    """Compute the bending moment M = E·W·ε, in kN·m.

    Parameters
    ----------
    strain : float
        Strain as a ratio, not in microstrain.
    modulus : float
        Young's modulus, in MPa.
    section_modulus : float
        Section modulus at the gauge, in m³.

    References
    ----------
    Junges (2017), eq. 2.3.
    """
    return 1e3 * modulus * section_modulus * strain
