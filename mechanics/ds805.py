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
    """g = 1.15 g_R, with g_R = 1.65 − [(age/30)^(1/m) − 1] held within 1.3 and 1.65 (eq. 4.37)."""
    age = finite(age_years, "age")
    if (age < 0).any():
        raise ValueError("age must not be negative")
    if not 0 < slope < math.inf:
        raise ValueError("the slope must be a positive number")
    factor = _LOAD_FACTOR * (2.65 - (age / 30) ** (1 / slope)).clip(1.3, 1.65)
    return factor if factor.ndim else float(factor)


def range_factor(curve: Curve, age_years: ArrayLike) -> Floats:
    """g/r, by which the index multiplies every range.

    g belongs with the mean curve; dividing by r keeps a design curve's margin from counting twice.
    """
    return np.asarray(safety_factor(age_years, curve.slope)) / curve.mean_ratio


def index(curve: Curve, ranges: ArrayLike, counts: ArrayLike, age_years: float) -> float:
    """Miner's sum of the ranges times g/r. On a single slope this is g^m·D on the mean curve.

    The ranges are without partial factors. g falls with age, so the index of an idle member can
    fall too: its class follows the highest index that it has had.
    """
    return float(curve.damage_at_scales(ranges, counts, range_factor(curve, age_years)))


def classify(index: float | None, *, cracked: bool = False) -> InspectionClass:
    """The class for an index. An open crack means yearly inspection; no number is never safe."""
    if cracked:
        return InspectionClass.INSPECT_YEARLY
    if index is None or math.isnan(index):
        return InspectionClass.NOT_ASSESSED
    if index < 0:
        raise ValueError("the index must not be negative")
    reached = [name for name, limit in LIMITS.items() if index >= limit]
    return reached[-1] if reached else InspectionClass.SAFE
