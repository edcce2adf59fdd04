"""Whole assessments by each code's method and dynamic factor.

Every expected value is a closed form that uses none of the product's code.
"""

import math
from dataclasses import replace
from functools import partial
from typing import Any

from fatigue.methods.codes import calculate
from spanlife.verify.case import ReferenceCase
from spanlife.verify.example import YEAR, Example, yearly

_CYCLES = 50 * 1e4
_KSI = 6.894757293  # MPa
_G_AT_50 = 1.15 * (2.65 - (50 / 30) ** (1 / 3.75))  # DS 805's factor for a weld of 50 years
_TRAIN_5 = {"makeup": "en1991:train-5", "unit": "trains_per_year", "amount": 1000}


def _method(
    name: str, expected: float, curve: str, stress_range: float, **settings: Any
) -> ReferenceCase:
    example = Example(curve, YEAR - 50, [yearly(stress_range, 1e4)], method=settings)
    return ReferenceCase(name, expected, 1e-6, "closed form", partial(example.figure, "life_used"))


def _under_train_5(**model: Any) -> Example:
    """Describe one year of a thousand trains, on category 71 with its first slope throughout."""
    return Example(
        "en1993:71", YEAR - 1, (), {"below_knee": "same"}, model=model, traffic=[_TRAIN_5]
    )


def _annex_d_damage_in_closed_form() -> float:
    """Compute the damage under Annex D in closed form.

    Each of the 96 axles of 225 kN crosses a span of 1.5 m alone, at 80 km/h. W is 0.001 m³.
    """
    k = 80 / 3.6 / 160
    factor = 1 + (k / (1 - k + k**4) + 0.56 * math.exp(-(1.5**2) / 100) / 2) / 2
    return 96 * 1000 / 2e6 * (factor * 225 * 1.5 / 4 / 71) ** 3


def _annex_d_damage() -> float:
    example = _under_train_5(span=1.5, section_modulus=0.001, dynamic_factor="en1991:annex-d")
    return example.figure("damage")


def _factor_on_two_spans(key: str) -> float:
    """Find the dynamic factor on two spans from the damage.

    On a slope of 3, the damage grows with the cube of the dynamic factor.
    """
    beam = {"structure": "continuous", "spans": [20, 20], "position": 8, "section_modulus": 0.04}
    dynamic, static = (_under_train_5(dynamic_factor=k, **beam) for k in (key, "none"))
    return (dynamic.figure("damage") / static.figure("damage")) ** (1 / 3)


def _lambda_range() -> float:
    settings = {"method": "eurocode", "million_tonnes": 25, "design_life": 100}
    example = replace(_under_train_5(span=20, section_modulus=0.05), method=settings)
    with example.entered() as case:
        checks = calculate(case).own_working().checks
    (value,) = (check.value for check in checks if "λ · Φ2" in check.formula)
    return value


CASES = [
    _method(
        "eurocode-throat",
        _CYCLES / 2e6 * ((50 / 36) ** 3 + (60 / 80) ** 5),
        "en1993:36",
        100,
        method="eurocode",
        weld_normal=0.3,
        weld_across=0.4,
        weld_along=0.6,
    ),
    # 32 MPa lies under the knee of category 50 in the edition of 2005, and over it in that of 2025.
    _method(
        "eurocode-2005",
        _CYCLES / 5e6 * (32 / 50 / 0.4 ** (1 / 3)) ** 5,
        "en1993:50",
        32,
        method="eurocode",
    ),
    _method(
        "eurocode-2025", _CYCLES / 2e6 * (32 / 50) ** 3, "en1993-2025:50", 32, method="eurocode"
    ),
    _method(
        "arema-alpha",
        _CYCLES * (0.8 * 100 / _KSI) ** 3 / 22e8,
        "arema:D",
        100,
        method="arema",
        arema_alpha=0.8,
    ),
    _method(
        "aashto-evaluation",
        _CYCLES * (100 / _KSI) ** 3 / (1.3 * 22e8),
        "aashto:D",
        100,
        method="aashto",
        aashto_life_level="evaluation_1",
    ),
    # The index governs, on the mean strength of category 71.
    _method(
        "ds805-weld",
        _CYCLES / 2e6 * (_G_AT_50 * 60 / (71 * 10 ** (0.4 / 3))) ** 3.75,
        "en1993:71",
        60,
        method="ds805",
    ),
    ReferenceCase(
        "annex-d-damage", _annex_d_damage_in_closed_form(), 1e-6, "closed form", _annex_d_damage
    ),
    ReferenceCase(
        "nbr7187-continuous",
        0.001 * (1600 - 60 * math.sqrt(20) + 2.25 * 20),
        1e-6,
        "Afonso (2007), 4.5",
        partial(_factor_on_two_spans, "nbr7187"),
    ),
    ReferenceCase(
        "phi2-continuous",
        1.44 / (math.sqrt(1.2 * 20) - 0.2) + 0.82,
        1e-6,
        "closed form",
        partial(_factor_on_two_spans, "en1991:phi2"),
    ),
    ReferenceCase(
        "lambda-method",
        0.67 * (1.44 / (math.sqrt(20) - 0.2) + 0.82) * 6075.2 / 50,
        1e-4,
        "closed form",
        _lambda_range,
    ),
]
