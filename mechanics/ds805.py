"""The DS 805 index and inspection class (Afonso 2007, 4.4)."""

import math
from enum import StrEnum
from typing import overload

import numpy as np
from numpy.typing import ArrayLike

from mechanics.arrays import Floats, finite
from mechanics.curves import Curve

__all__ = ["LIMITS", "InspectionClass", "classify", "index", "safety_factor"]

_LOAD_FACTOR = 1.15


class InspectionClass(StrEnum):
    """How often a detail must be inspected. Each member is also its own text key."""

    SAFE = "safe"
    CAREFUL_INSPECTION = "careful_inspection"
    INSPECT_3_YEARLY = "inspect_3_yearly"
    INSPECT_YEARLY = "inspect_yearly"
    NOT_ASSESSED = "not_assessed"


# The index at which each class begins.
LIMITS = {
    InspectionClass.CAREFUL_INSPECTION: 1.0,
    InspectionClass.INSPECT_3_YEARLY: 1.1,
    InspectionClass.INSPECT_YEARLY: 1.2,
}


@overload
def safety_factor(age_years: float, slope: float) -> float: ...
@overload
def safety_factor(age_years: ArrayLike, slope: float) -> Floats: ...
def safety_factor(age_years: ArrayLike, slope: float) -> float | Floats:
    """Compute the safety factor of DS 805, which falls with age.

    g = 1.15·g_R, where g_R = 1.65 − [(age/30)^(1/m) − 1] is held between 1.3 and 1.65.

    Parameters
    ----------
    age_years : float or array
        Age of the member, in years.
    slope : float
        First slope m of the S-N curve.

    References
    ----------
    DS 805 (1991), in Afonso (2007), eq. 4.37.
    """
    age = finite(age_years, "age")
    if (age < 0).any():
        raise ValueError("age must not be negative")
    if not 0 < slope < math.inf:
        raise ValueError("the slope must be a positive number")
    factor = _LOAD_FACTOR * (2.65 - (age / 30) ** (1 / slope)).clip(1.3, 1.65)
    return factor if factor.ndim else float(factor)


def range_factor(curve: Curve, age_years: ArrayLike) -> Floats:
    """Compute g/r, the factor by which the index multiplies every stress range.

    g belongs with the mean curve; dividing by r keeps a design curve's margin from counting twice.

    Parameters
    ----------
    curve : Curve
        The detail's curve, which gives the slope and r.
    age_years : float or array
        Age of the member, in years.
    """
    return np.asarray(safety_factor(age_years, curve.slope)) / curve.mean_ratio


def index(curve: Curve, ranges: ArrayLike, counts: ArrayLike, age_years: float) -> float:
    """Compute the DS 805 index, which is Miner's sum of the ranges multiplied by g/r.

    On a single slope this is g^m·D on the mean curve. Because g falls with age, the index of a
    member without traffic can fall too. The index is calibrated only for the curves of DS 805.

    Parameters
    ----------
    curve : Curve
        The detail's design curve, which gives the slope m and the ratio r.
    ranges : float or array
        Stress ranges in MPa, without partial factors.
    counts : float or array
        Number of cycles of each range so far.
    age_years : float
        Age of the member, in years.

    References
    ----------
    DS 805 (1991), in Afonso (2007), 4.4.
    """
    return float(curve.damage_at_scales(ranges, counts, range_factor(curve, age_years)))


def classify(index: float | None, *, cracked: bool = False) -> InspectionClass:
    """Give the inspection class by the limits of DS 805: 1.0, 1.1 and 1.2.

    Parameters
    ----------
    index : float or None
        The DS 805 index, or the life used. None or NaN gives `not_assessed`, never `safe`.
    cracked : bool
        Whether the detail has an open crack, which always gives `inspect_yearly`.

    References
    ----------
    DS 805 (1991), in Afonso (2007), 4.4.
    """
    if cracked:
        return InspectionClass.INSPECT_YEARLY
    if index is None or math.isnan(index):
        return InspectionClass.NOT_ASSESSED
    if index < 0:
        raise ValueError("the index must not be negative")
    reached = [name for name, limit in LIMITS.items() if index >= limit]
    return reached[-1] if reached else InspectionClass.SAFE
