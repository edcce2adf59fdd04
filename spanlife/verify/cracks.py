"""Reference cases for crack growth and critical size."""

import math

import numpy as np

from mechanics.cracks.critical import critical_size
from mechanics.cracks.geometry import Constant
from mechanics.cracks.growth import Growth
from mechanics.cracks.laws import LAWS
from mechanics.cycles import Cycles
from spanlife.verify.case import ReferenceCase

_WIDE_PLATE = Constant(1000.0, 1.12)


def _paris_life() -> float:
    yearly, years = 1e5, np.arange(21.0)
    blocks, repeats = [Cycles.of(80.0)], np.full((1, 20), yearly)
    growth = Growth.of(years, blocks, repeats, _WIDE_PLATE, LAWS["simplified"], (1.0, 20.0))
    return yearly * (growth.path(1.0, 0.0, 20.0).reached or math.inf)


def _critical_crack() -> float:
    return critical_size(_WIDE_PLATE, stress=150.0, toughness=27.0, yield_strength=240.0).size


CASES = [
    ReferenceCase("paris-life", 744089, 1e-3, "closed form", _paris_life),
    ReferenceCase("critical-crack", 8.2217, 1e-4, "closed form", _critical_crack),
]
