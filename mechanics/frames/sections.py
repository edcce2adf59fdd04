"""Cross-sections, and the stress that internal forces cause in them."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mechanics.arrays import Floats

# Internal forces, in the order of every array of them. Tension and sagging are positive.
EFFECTS = ("axial", "shear", "lateral_shear", "torsion", "moment", "lateral_moment")
AXIAL, SHEAR, LATERAL_SHEAR, TORSION, MOMENT, LATERAL_MOMENT = range(6)

# Each fibre's side of the axis: up, and to the right when looking from start to end.
FIBRES = {
    "top": (1, 0),
    "bottom": (-1, 0),
    "axis": (0, 0),
    "top_left": (1, -1),
    "top_right": (1, 1),
    "bottom_left": (-1, -1),
    "bottom_right": (-1, 1),
}
WEB = "web"  # in place of a fibre: the shear stress at the axis
GRAVITY = 9.80665  # m/s²


@dataclass(frozen=True)
class SteelSection:
    """A cross-section with its steel and its end connection.

    With `flange` and `web` it is a doubly symmetric I, and its plates are checked for buckling.
    """

    name: str
    area: float  # m²
    inertia: float  # m⁴, for bending in the plane of the web
    depth: float  # mm
    lateral_inertia: float | None = None  # m⁴
    torsion: float | None = None  # m⁴
    width: float | None = None  # mm
    flange: float | None = None  # mm, thickness
    web: float | None = None  # mm, thickness
    centroid: float | None = None  # mm above the bottom fibre; half the depth if not given
    modulus: float = 210_000.0  # MPa
    density: float = 7850.0  # kg/m³
    yield_strength: float | None = None  # MPa
    ultimate_strength: float | None = None  # MPa
    net_area: float | None = None  # m², at the bolt holes
    shear_lag: float = 1.0  # C_t
    weld_leg: float | None = None  # mm
    weld_length: float | None = None  # mm, all the fillets at one end of a member
    weld_strength: float = 485.0  # MPa, an E70 electrode

    def __post_init__(self) -> None:
        for field, value in vars(self).items():
            if field != "name" and value is not None and not 0 < value < np.inf:
                raise ValueError(f"section {self.name}: {field} must be above zero, not {value}")
        limits = (
            ("the centroid must lie within the depth", (self.centroid or 0) < self.depth),
            ("the flanges are thicker than the section is deep", self.web_height > 0),
            ("the net area exceeds the area", (self.net_area or 0) <= self.area),
            ("the shear lag factor must not exceed 1", self.shear_lag <= 1),
            (
                "the inertia is more than this area and depth can give; check their units",
                self.inertia <= 1.02 * self.area * (self.depth / 2000) ** 2,
            ),
            (
                "the area is more than this depth and width can hold; check their units",
                self.width is None or self.area <= 1.02e-6 * self.depth * self.width,
            ),
        )
        for fault, holds in limits:
            if not holds:
                raise ValueError(f"section {self.name}: {fault}")

    @property
    def web_height(self) -> float:
        """The clear height of the web between the flanges, in mm."""
        return self.depth - 2 * (self.flange or 0.0)

    @property
    def has_plates(self) -> bool:
        return None not in (self.width, self.flange, self.web)

    @property
    def weight(self) -> float:
        """The self-weight, in kN/m."""
        return self.area * self.density * GRAVITY / 1000

    def stress_factors(self, fibre: str) -> Floats:
        """Compute the stress at `fibre`, in MPa, for a unit of each of `EFFECTS`: N/A ± M/W."""
        if fibre == WEB:
            return self.shear_factors()
        if fibre not in FIBRES:
            raise ValueError(
                f"there is no fibre {fibre!r}; choose from {', '.join([*FIBRES, WEB])}"
            )
        up, right = FIBRES[fibre]
        below = self.centroid or self.depth / 2
        height = {1: self.depth - below, 0: 0.0, -1: -below}[up] / 1000
        factors = np.zeros(6)
        factors[AXIAL] = 1 / self.area
        factors[MOMENT] = -height / self.inertia
        if right:
            if self.width is None or self.lateral_inertia is None:
                raise ValueError(f"section {self.name}: a corner needs a width and lateral inertia")
            factors[LATERAL_MOMENT] = -right * self.width / 2000 / self.lateral_inertia
        return factors / 1000

    def shear_factors(self) -> Floats:
        """Compute the shear stress V·Q/(I·t) at the axis, in MPa, per unit of each effect."""
        if self.width is None or self.flange is None or self.web is None:
            raise ValueError(f"section {self.name}: shear stress needs its flange and web plates")
        first_moment = (
            self.width * self.flange * (self.depth - self.flange) / 2
            + self.web * self.web_height**2 / 8
        ) * 1e-9
        factors = np.zeros(6)
        factors[SHEAR] = first_moment / (self.inertia * self.web)
        return factors

    def thickened(self, factor: float) -> "SteelSection":
        """The same outline with every plate `factor` times as thick."""
        names = ("area", "inertia", "lateral_inertia", "torsion", "net_area", "flange", "web")
        ratios = dict.fromkeys(names, factor)
        if self.width and self.flange and self.web:
            before = plate_properties(self.depth, self.width, self.flange, self.web)
            after = plate_properties(
                self.depth, self.width, self.flange * factor, self.web * factor
            )
            ratios |= {name: after[name] / before[name] for name in before}
            ratios["net_area"] = ratios["area"]
        changes = {n: getattr(self, n) * ratios[n] for n in names if getattr(self, n) is not None}
        return replace(self, **changes)


def plate_properties(depth: float, width: float, flange: float, web: float) -> dict[str, float]:
    """Area (m²), inertias and torsion constant (m⁴) of a welded I with plates in mm."""
    height = depth - 2 * flange
    return {
        "area": (2 * width * flange + height * web) * 1e-6,
        "inertia": (width * depth**3 - (width - web) * height**3) / 12 * 1e-12,
        "lateral_inertia": (2 * flange * width**3 + height * web**3) / 12 * 1e-12,
        "torsion": (2 * width * flange**3 + (depth - flange) * web**3) / 3 * 1e-12,
    }


def welded_i(
    name: str, depth: float, width: float, flange: float, web: float, **others: Any
) -> SteelSection:
    """Build a doubly symmetric I from its plates in mm. `others` override the section's fields."""
    if min(depth - 2 * flange, width - web, flange, web) <= 0:
        raise ValueError(f"section {name}: these plates do not make an I")
    fields = plate_properties(depth, width, flange, web) | others
    return SteelSection(name=name, depth=depth, width=width, flange=flange, web=web, **fields)
