"""Axles that roll over an influence line: the history of the load effect, and its envelope.

The effect is Σ P·η(s − a), with s the place of the first axle and a the distance of each axle
behind it. On a piecewise-linear line it bends only where an axle meets a vertex, so the results
are exact and there is no step size. Loads are in kN and lengths in m.
"""

import numpy as np
from numpy.typing import ArrayLike

import mechanics  # its compiled loops load on first use, as numba is slow to import
from mechanics.arrays import Floats, finite
from mechanics.axles import Axles
from mechanics.polyline import Polyline

__all__ = ["envelope", "history", "passage"]


def history(
    axle_positions: ArrayLike, axle_loads: ArrayLike, line_x: ArrayLike, line_y: ArrayLike
) -> Floats:
    """The load effect of one passage, from zero to zero, wherever an axle meets a vertex.

    The line is zero beyond its ends. Give an `x` twice for a jump; both sides are returned.
    """
    return passage(axle_positions, axle_loads, Polyline.of(line_x, line_y)).y


def passage(axle_positions: ArrayLike, axle_loads: ArrayLike, line: Polyline) -> Polyline:
    """`history`, over the place of the axle whose position is 0."""
    return roll(*_axles(axle_positions, axle_loads), line)


def envelope(model: Axles, line: Polyline, *, relieving_axles: bool = True) -> tuple[float, float]:
    """The least and the greatest effect of a load model that may face either way.

    Distributed parts act in full where they make the effect worse, and at their least elsewhere.
    Without `relieving_axles`, an axle that would lessen the effect is left off, as EN 1991-2,
    6.8.1 asks for load model 71.
    """
    parts = np.reshape([(p.start, p.end, p.load, p.least) for p in model.distributed], (-1, 4))
    ends = parts[:, :2][np.isfinite(parts[:, :2])]

    def greatest(x: Floats, y: Floats) -> float:
        felt = Polyline(x, y if relieving_axles else np.maximum(y, 0.0))
        axles = roll(model.positions, model.loads, felt)
        places = np.sort(np.append(axles.x, np.add.outer(ends, x)))
        return mechanics._rolling.greatest(places, axles.x, axles.y, x, y, parts.astype(float))

    split = line.split_at_zero()
    ways = split, split.mirrored()
    least, most = (max(greatest(way.x, sign * way.y) for way in ways) for sign in (-1.0, 1.0))
    return 0.0 - least, most


def roll(positions: Floats, loads: Floats, line: Polyline) -> Polyline:
    """`passage`, for axles that have been checked."""
    # Copies of one type spare the compiler a version for each kind of array.
    arrays = [each.astype(float) for each in (positions, loads, line.x, line.y)]
    return Polyline(*mechanics._rolling.roll(*arrays))


def _axles(axle_positions: ArrayLike, axle_loads: ArrayLike) -> tuple[Floats, Floats]:
    positions = np.atleast_1d(finite(axle_positions, "axle positions"))
    loads = np.atleast_1d(finite(axle_loads, "axle loads"))
    if positions.ndim != 1 or positions.shape != loads.shape or not len(loads):
        raise ValueError("give one load for each axle position, and at least one axle")
    return positions, loads
