"""Support springs that give a frame its measured frequency (Afonso 2007, 6.1)."""

import math
from dataclasses import dataclass
from functools import cache

from scipy.optimize import brentq

from mechanics.frames.model import Frame
from mechanics.frames.modes import bridge_modes

_TOLERANCE = 1e-3
_WIDENINGS = 8


@dataclass(frozen=True)
class Fit:
    """The fitted support springs. Stiffness is of each, in kN/m, and None if no value fits."""

    rigid_frequency: float
    supports: int
    first_estimate: float | None = None
    stiffness: float | None = None
    frequency: float | None = None


def dunkerley_spring(rigid: float, measured: float, mass: float, count: int) -> float:
    """Estimate the stiffness of each support spring by Dunkerley's rule, 1/f² = 1/f₁² + 1/f₂².

    Parameters
    ----------
    rigid, measured : float
        The model's frequency on rigid supports, and the lower measured frequency, in Hz.
    mass : float
        Mass of the bridge. The result is in N/m for kg, and in kN/m for t.
    count : int
        Number of springs.

    References
    ----------
    Afonso (2007), eq. 6.3.
    """
    if not 0 < measured < rigid:
        raise ValueError("springs can only lower the frequency that rigid supports give")
    return 4 * math.pi**2 * mass / count / (measured**-2 - rigid**-2)


def fit_springs(frame: Frame, measured: float) -> Fit:
    """Fit equal springs at the vertical supports to a measured frequency, in Hz.

    Raises ValueError if the frame has no vertical mode.
    """
    rigid, supports = bridge_modes(frame.with_springs(None)), len(frame.supported())
    highest = rigid.first_vertical
    if highest is None:
        raise ValueError("the model has no vertical mode among its lowest")
    if measured >= highest:
        return Fit(highest, supports)
    first = dunkerley_spring(highest, measured, rigid.mass, supports)

    @cache
    def miss(log_stiffness: float) -> float:
        found = bridge_modes(frame.with_springs(math.exp(log_stiffness))).first_vertical
        return (found or math.inf) / measured - 1

    for widening in range(1, _WIDENINGS + 1):
        low, high = math.log(first) - widening, math.log(first) + widening
        if miss(low) < 0 < miss(high) < math.inf:
            root = brentq(miss, low, high, xtol=1e-5)
            # Where another mode becomes the first vertical one, the frequency jumps.
            if abs(miss(root)) < _TOLERANCE:
                return Fit(highest, supports, first, math.exp(root), measured * (1 + miss(root)))
            break
    return Fit(highest, supports, first)
