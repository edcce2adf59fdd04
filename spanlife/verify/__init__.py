"""Reference cases, recomputed through the functions that assessments use. One module a topic."""

import math
import pkgutil
from dataclasses import dataclass
from importlib import import_module

from spanlife.verify.case import ReferenceCase


@dataclass(frozen=True)
class CaseResult:
    id: str
    expected: float
    computed: float | None
    passed: bool
    tolerance: float
    origin: str
    error: str = ""


def all_cases() -> list[ReferenceCase]:
    modules = (import_module(f"{__name__}.{m.name}") for m in pkgutil.iter_modules(__path__))
    return [case for module in modules for case in getattr(module, "CASES", [])]


def check(case: ReferenceCase) -> CaseResult:
    try:
        computed = float(case.compute())
        if not math.isfinite(computed):
            raise ArithmeticError(f"the result is {computed}")
    except (ArithmeticError, ValueError) as error:
        return CaseResult(
            case.id, case.expected, None, False, case.tolerance, case.origin, str(error)
        )
    passed = abs(computed - case.expected) <= case.tolerance * abs(case.expected)
    return CaseResult(case.id, case.expected, computed, passed, case.tolerance, case.origin)
