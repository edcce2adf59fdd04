"""The critical crack size, at which the member breaks."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from mechanics.arrays import Bools, Floats
from mechanics.cracks.geometry import Geometry
from mechanics.cracks.laws import MPA_ROOT_METRE
from mechanics.cycles import Cycles

_SMALLEST = 1e-3  # mm


class FailureMode(StrEnum):
    FRACTURE = "fracture"
    YIELD = "yield"
    GEOMETRY = "geometry"


@dataclass(frozen=True)
class Critical:
    size: float
    limit: FailureMode


def largest_stress(blocks: Iterable[Cycles]) -> float:
    """Find the highest stress from traffic in MPa, taken as at least the largest range.

    A spectrum may lack its means and a gauge its zero, so no part of a range counts as compression.
    """
    peaks = (np.maximum(b.means + b.ranges / 2, b.ranges)[b.counts > 0] for b in blocks)
    return max((float(peak.max(initial=0.0)) for peak in peaks), default=0.0)


def critical_size(
    geometry: Geometry,
    stress: float,
    toughness: float,
    yield_strength: float,
    residual: float = 0.0,
) -> Critical:
    """Find the smallest crack that causes fracture or yield of the net section.

    The result is at most the size up to which the geometry factor is valid.

    Parameters
    ----------
    geometry : Geometry
        The crack's shape, in mm.
    stress : float
        The highest stress, in MPa.
    toughness : float
        Fracture toughness, in MPa√m.
    yield_strength : float
        Yield strength, in MPa.
    residual : float
        Residual stress in MPa. It adds to K, but not to the load on the net section.

    References
    ----------
    Afonso (2007), 2.4 and 7.1.
    """
    resisted = toughness * MPA_ROOT_METRE
    tests: dict[FailureMode, Callable[[Floats], Bools]] = {
        FailureMode.FRACTURE: lambda size: (
            (stress + residual) * geometry.intensity(size) >= resisted
        ),
        FailureMode.YIELD: lambda size: stress >= yield_strength * geometry.net_share(size),
    }
    found = [
        Critical(_smallest_failing_size(test, geometry.largest), limit)
        for limit, test in tests.items()
    ]
    return min(
        [Critical(geometry.largest, FailureMode.GEOMETRY), *found], key=lambda each: each.size
    )


def _smallest_failing_size(fails: Callable[[Floats], Bools], largest: float) -> float:
    """Find the smallest size that fails, on ever finer grids, since K need not rise steadily."""
    low, high = _SMALLEST, largest
    for _ in range(4):
        sizes = np.geomspace(low, high, 400)
        failing = np.flatnonzero(fails(sizes))
        if not len(failing):
            return high
        low, high = float(sizes[max(failing[0] - 1, 0)]), float(sizes[failing[0]])
    return high
