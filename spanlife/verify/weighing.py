"""Reference cases of weigh-in-motion."""

from mechanics.weighing import cost323
from spanlife.verify.case import ReferenceCase


def _smallest_tolerance() -> float:
    return cost323.judge("gross", 86, -2.27, 6.09, "R2", "I").tolerance or 0.0


CASES = [
    ReferenceCase("cost323", 13.029, 1e-3, "COST 323 (1999), worked example", _smallest_tolerance)
]
