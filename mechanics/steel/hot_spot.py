"""Structural hot-spot stress at a weld toe (IIW 2008; Viana and Carvalho). Sizes are in mm."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from mechanics.arrays import Floats, finite


@dataclass(frozen=True)
class Rule:
    """An IIW rule that extrapolates the stresses at `places` to the weld toe with `weights`.

    At a toe of type a, on a plate's face, the places are in plate thicknesses. At type b, on its
    edge, they are in mm.
    """

    toe: str
    places: tuple[float, ...]
    weights: tuple[float, ...]

    def distances(self, thickness: float | None = None) -> tuple[float, ...]:
        if self.toe == "b":
            return self.places
        if not thickness:
            raise ValueError("a toe of type a needs the plate thickness")
        return tuple(place * thickness for place in self.places)


RULES = {
    "a_fine": Rule("a", (0.4, 1.0), (1.67, -0.67)),
    "a_steep": Rule("a", (0.4, 0.9, 1.4), (2.52, -2.24, 0.72)),
    "a_coarse": Rule("a", (0.5, 1.5), (1.5, -0.5)),
    "b_fine": Rule("b", (4, 8, 12), (3, -3, 1)),
    "b_coarse": Rule("b", (5, 15), (1.5, -0.5)),
}


def extrapolate(stresses: ArrayLike, weights: ArrayLike) -> float:
    """Extrapolate surface stresses to the weld toe, which gives the hot-spot stress.

    Parameters
    ----------
    stresses : array
        Stresses in front of the toe in MPa, the nearest first.
    weights : array
        The weight of each, from `RULES` or `weights_at`.

    References
    ----------
    IIW (2008), 2.2.3.
    """
    values = finite(stresses, "stresses")
    if values.shape != np.shape(weights):
        raise ValueError(f"this rule needs {np.size(weights)} stresses")
    return float(np.dot(values, np.asarray(weights)))


def weights_at(distances: ArrayLike) -> Floats:
    """Compute the weights of a line or parabola through gauges at any distances from the toe."""
    places = finite(distances, "distances")
    if places.shape not in ((2,), (3,)) or places[0] <= 0 or (np.diff(places) <= 0).any():
        raise ValueError("give two or three distances from the toe, positive and rising")
    return np.linalg.inv(np.vander(places, increasing=True))[0]


def category(reference_category: float, reference_stress: float, stress: float) -> float:
    """Derive a detail's category in MPa from a classified one: FAT = FAT_ref·σ_hs,ref/σ_hs.

    Parameters
    ----------
    reference_category : float
        Category of the classified detail, in MPa.
    reference_stress, stress : float
        Hot-spot stresses of the classified detail and of this one, in MPa, under the same nominal
        stress.

    References
    ----------
    Viana and Carvalho, eq. 1.
    """
    if not (0 < reference_stress < math.inf and 0 < stress < math.inf):
        raise ValueError("both hot-spot stresses must be positive")
    return reference_category * reference_stress / stress


def gusset_category(radius: float, length: float) -> int:
    """Look up the category, in MPa, of a gusset with a ground radius on a flange's edge.

    Parameters
    ----------
    radius, length : float
        The transition radius and the gusset's length, in mm.

    References
    ----------
    EN 1993-1-9:2005, table 8.4, detail 4.
    """
    if radius > 150 or 3 * radius >= length:
        return 90
    return 71 if 6 * radius >= length else 50


def thickness_factor(thickness: float, exponent: float) -> float:
    """Compute the factor (25/t)^n on the strength of plates over 25 mm thick.

    Parameters
    ----------
    thickness : float
        Plate thickness t, in mm.
    exponent : float
        The exponent n: 0.3 for cruciform joints, 0.2 for butt welds and 0.1 on a plate's edge.

    References
    ----------
    IIW (2008), 3.5.2.
    """
    return min(25 / thickness, 1.0) ** exponent
