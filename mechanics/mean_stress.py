"""Corrections of a stress range for its mean. Tension is positive; stresses are in MPa."""

import numpy as np
from numpy.typing import ArrayLike

from mechanics.arrays import Floats, finite

__all__ = ["en1993_range", "goodman_range"]

_COMPRESSIVE_SHARE = 0.6


def goodman_range(stress_range: ArrayLike, mean: ArrayLike, ultimate: float) -> Floats:
    """Convert stress ranges to the ranges at zero mean that do the same damage.

    Parameters
    ----------
    stress_range, mean : float or array
        Range and mean of each cycle, in MPa. A compressive mean earns no credit.
    ultimate : float
        Tensile strength, in MPa. A mean that reaches it raises ValueError.

    References
    ----------
    Junges (2017), eq. 3.3.
    """
    if not ultimate > 0:
        raise ValueError("the ultimate strength must be positive")
    tension = np.maximum(finite(mean, "mean stress"), 0.0)
    if (tension >= ultimate).any():
        raise ValueError(
            f"a mean stress of {tension.max():.4g} MPa reaches "
            f"the ultimate strength of {ultimate:.4g} MPa"
        )
    return finite(stress_range, "stress range") / (1.0 - tension / ultimate)


def en1993_range(stress_range: ArrayLike, mean: ArrayLike) -> Floats:
    """Reduce stress ranges to their tensile part plus 60 % of their compressive part.

    Only for details that are not welded, or are stress-relieved.

    Parameters
    ----------
    stress_range, mean : float or array
        Range and mean of each cycle, in MPa. Tension is positive.

    References
    ----------
    EN 1993-1-9:2005, 7.2.1.
    """
    whole = finite(stress_range, "stress range")
    compressive = np.clip(whole / 2 - finite(mean, "mean stress"), 0.0, whole)
    return whole - (1.0 - _COMPRESSIVE_SHARE) * compressive
