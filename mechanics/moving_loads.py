"""Move axles over an influence line, for the history of the load effect and its envelope.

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
    """Compute the load effect of one passage, wherever an axle meets a vertex of the line.

    Parameters
    ----------
    axle_positions : array
        Distance of each axle behind the first, in m.
    axle_loads : array
        Load of each axle, in kN.
    line_x : array
        Positions of the influence line, in m. Give one twice for a jump. The line is zero beyond
        its ends.
    line_y : array
        The effect of 1 kN at each position.

    Returns
    -------
    array
        The effect from zero to zero, with every extreme and both sides of every jump.
    """
    return passage(axle_positions, axle_loads, Polyline.of(line_x, line_y)).y


def passage(axle_positions: ArrayLike, axle_loads: ArrayLike, line: Polyline) -> Polyline:
    """Compute the load effect of one passage, with the positions at which it occurs.

    Parameters
    ----------
    axle_positions : array
        Distance of each axle behind the first, in m.
    axle_loads : array
        Load of each axle, in kN.
    line : Polyline
        The influence line: positions in m, and the effect of 1 kN.

    Returns
    -------
    Polyline
        The values of `history`, against the place in m of the axle whose position is 0.
    """
    return roll(*_axles(axle_positions, axle_loads), line)


def envelope(model: Axles, line: Polyline, *, relieving_axles: bool = True) -> tuple[float, float]:
    """Find the least and the greatest effect of a load model, which may face either way.

    Distributed parts act in full where they make the effect worse, and at their least elsewhere.

    Parameters
    ----------
    model : Axles
        Axles in kN and m, with any distributed parts.
    line : Polyline
        The influence line: positions in m, and the effect of 1 kN.
    relieving_axles : bool
        If False, an axle that would lessen the effect is left off, as load model 71 requires.

    Returns
    -------
    tuple of float
        The least and the greatest effect, in the line's unit times kN.

    References
    ----------
    EN 1991-2:2003, 6.8.1.
    """
    parts = np.reshape([(p.start, p.end, p.load, p.least) for p in model.distributed], (-1, 4))
    ends = parts[:, :2][np.isfinite(parts[:, :2])]

    def greatest(x: Floats, y: Floats) -> float:
        felt = Polyline(x, y if relieving_axles else np.maximum(y, 0.0))
        axles = roll(model.positions, model.loads, felt)
        places = np.sort(np.append(axles.x, np.add.outer(ends, x)))
        return mechanics._moving_load_kernel.greatest(
            places, axles.x, axles.y, x, y, parts.astype(float)
        )

    split = line.split_at_zero()
    ways = split, split.mirrored()
    least, most = (max(greatest(way.x, sign * way.y) for way in ways) for sign in (-1.0, 1.0))
    return 0.0 - least, most


def roll(positions: Floats, loads: Floats, line: Polyline) -> Polyline:
    """Compute `passage` without checking the axles."""
    # Copies of one type spare the compiler a version for each kind of array.
    arrays = [each.astype(float) for each in (positions, loads, line.x, line.y)]
    return Polyline(*mechanics._moving_load_kernel.roll(*arrays))


def _axles(axle_positions: ArrayLike, axle_loads: ArrayLike) -> tuple[Floats, Floats]:
    positions = np.atleast_1d(finite(axle_positions, "axle positions"))
    loads = np.atleast_1d(finite(axle_loads, "axle loads"))
    if positions.ndim != 1 or positions.shape != loads.shape or not len(loads):
        raise ValueError("give one load for each axle position, and at least one axle")
    return positions, loads
