"""Influence lines of simple, fixed and continuous beams, for a unit load that acts downwards.

A sagging moment is positive, as is an upward reaction. Shear is positive where the forces to the
left of the section act upwards.
"""

import math
from dataclasses import dataclass
from enum import StrEnum
from functools import lru_cache
from itertools import accumulate

import numpy as np

from mechanics.arrays import Floats
from mechanics.polyline import SAME_PLACE, Polyline, distinct

__all__ = ["Beam", "Effect", "beam_line"]

# Chords to a span where the line is curved. They stay within 0.1 % of its largest ordinate.
_CHORDS = 72


class Effect(StrEnum):
    """The load effect that an influence line gives."""

    MOMENT = "moment"  # ordinates in m
    SHEAR = "shear"
    REACTION = "reaction"


@dataclass(frozen=True)
class Beam:
    """A beam of one or more spans on rigid supports.

    Parameters
    ----------
    spans : tuple of float
        Length of each span from the left, in m.
    fixed_ends : bool
        Whether both outer ends are fixed against rotation.
    stiffness : tuple of float
        Bending stiffness EI of each span, in any one unit. Empty means that all are equal.
    """

    spans: tuple[float, ...]
    fixed_ends: bool = False
    stiffness: tuple[float, ...] = ()

    def __post_init__(self) -> None:
        if not self.spans or not all(0 < span < math.inf for span in self.spans):
            raise ValueError("a beam needs at least one span, and each must be longer than 0")
        if self.stiffness and len(self.stiffness) != len(self.spans):
            raise ValueError("give one stiffness for each span, or none")
        if not all(0 < each < math.inf for each in self.stiffness):
            raise ValueError("stiffness must be above 0")

    @property
    def supports(self) -> Floats:
        """The distance of each support from the left end, in m."""
        return np.array([0.0, *accumulate(self.spans)])

    @property
    def is_simple(self) -> bool:
        return len(self.spans) == 1 and not self.fixed_ends

    @property
    def determinant_length(self) -> float:
        """The determinant length L_Φ of a main girder, in m (EN 1991-2, table 6.2).

        It is k times the mean span, and at least the longest span.
        """
        count = len(self.spans)
        k = 1.0 if count == 1 else min(1.0 + 0.1 * count, 1.5)
        return max(k * sum(self.spans) / count, *self.spans)

    def span_at(self, at: float) -> float:
        """Return the length in m of the span in which a section lies.

        Parameters
        ----------
        at : float
            Distance from the left end, in m. At an inner support, the shorter span counts.
        """
        supports = self.supports
        gaps = np.maximum(supports[:-1] - at, at - supports[1:]).clip(0)
        return float(np.array(self.spans)[gaps <= gaps.min() + SAME_PLACE].min())


@lru_cache(maxsize=16)  # a detail's checks, stresses and steps each ask for its line
def beam_line(beam: Beam, effect: Effect, at: float) -> Polyline:
    """Compute an influence line of a beam by the three-moment equation.

    Parameters
    ----------
    beam : Beam
        The spans and supports.
    effect : Effect
        Moment, shear or reaction. Shear at an inner support is that just to its right.
    at : float
        Distance of the section, or of the support, from the left end, in m.

    Returns
    -------
    Polyline
        Positions in m, and the effect of a load of 1 kN in kN·m or kN. Curved parts are within 0.1
        % of the largest ordinate.

    Raises
    ------
    ValueError
        If `at` is off the beam or, for a reaction, is not at a support.
    """
    supports = beam.supports
    if not -SAME_PLACE <= at <= supports[-1] + SAME_PLACE:
        raise ValueError(f"the section must be on the beam, from 0 to {supports[-1]:g} m")
    nearest = int(np.abs(supports - at).argmin())
    if abs(supports[nearest] - at) <= SAME_PLACE:
        at = float(supports[nearest])
    elif effect == Effect.REACTION:
        places = ", ".join(f"{support:g}" for support in supports)
        raise ValueError(f"a reaction needs the place of a support: {places} m")

    x = _load_places(beam, at)
    moments = _support_moments(beam, x)
    if effect == Effect.REACTION:
        return Polyline(x, _reaction(beam, nearest, x, moments))
    span = min(int(np.searchsorted(supports, at, side="right")) - 1, len(beam.spans) - 1)
    start, end, length = supports[span], supports[span + 1], beam.spans[span]
    share = (at - start) / length
    if effect == Effect.MOMENT:
        free = np.maximum(np.minimum((x - start) * (1 - share), (end - x) * share), 0.0)
        return Polyline(x, free + moments[span] * (1 - share) + moments[span + 1] * share)
    section = int(np.abs(x - at).argmin())
    free = np.where(np.arange(len(x)) <= section, start - x, end - x) / length
    shear = np.where((x >= start) & (x <= end), free, 0.0)
    shear += (moments[span + 1] - moments[span]) / length
    return Polyline(
        np.insert(x, section, x[section]), np.insert(shear, section + 1, shear[section] + 1.0)
    )


def _load_places(beam: Beam, section: float) -> Floats:
    supports = beam.supports
    grid = (
        supports
        if beam.is_simple
        else np.linspace(supports[:-1], supports[1:], _CHORDS + 1).ravel()
    )
    return distinct(np.append(grid[np.abs(grid - section) > SAME_PLACE], section))


def _support_moments(beam: Beam, x: Floats) -> Floats:
    """Moment at each support (rows) for a unit load at each `x`, by the three-moment equation."""
    if beam.is_simple:
        return np.zeros((2, len(x)))
    supports, spans = beam.supports, np.array(beam.spans)
    flexibility = spans / np.array(beam.stiffness or np.ones(len(spans)))
    matrix = np.diag(2 * (np.append(flexibility, 0.0) + np.append(0.0, flexibility)))
    matrix += np.diag(flexibility, 1) + np.diag(flexibility, -1)

    span = np.minimum(np.searchsorted(supports, x, side="right") - 1, len(spans) - 1)
    t = (x - supports[span]) / (supports[span + 1] - supports[span])
    common = -flexibility[span] * spans[span] * t * (1 - t)
    rotations = np.zeros((len(supports), len(x)))
    rotations[span, np.arange(len(x))] = common * (2 - t)
    rotations[span + 1, np.arange(len(x))] = common * (1 + t)

    held = slice(None) if beam.fixed_ends else slice(1, -1)
    moments = np.zeros_like(rotations)
    moments[held] = np.linalg.solve(matrix[held, held], rotations[held])
    return moments


def _reaction(beam: Beam, support: int, x: Floats, moments: Floats) -> Floats:
    reaction = np.interp(x, beam.supports, np.arange(len(moments)) == support)
    for neighbour in (support - 1, support + 1):
        if 0 <= neighbour < len(moments):
            length = beam.spans[min(neighbour, support)]
            reaction += (moments[neighbour] - moments[support]) / length
    return reaction
