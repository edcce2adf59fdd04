"""Whole assessments, from the stored inputs to life used, remaining life, class and β.

Every expected value is a closed form that uses none of the product's code.
"""

import math
from functools import partial

from fatigue.reliability import problems
from mechanics.reliability.solve import solve
from spanlife.verify.case import ReferenceCase
from spanlife.verify.example import YEAR, Example, yearly

# A class is compared by its place in this list.
_CLASSES = ("not_assessed", "safe", "careful_inspection", "inspect_3_yearly", "inspect_yearly")
_KNEE_71 = 71 * (2 / 5) ** (1 / 3)  # MPa, at 5 million cycles
_LIFE_AT_60 = 2e6 * (71 / 60) ** 3  # cycles of 60 MPa on category 71


def _class_number(example: Example) -> float:
    return _CLASSES.index(example.assess().inspection_class)


def _verdict(
    name: str, example: Example, life_used: float, inspection_class: str
) -> list[ReferenceCase]:
    used, number = partial(example.figure, "life_used"), _CLASSES.index(inspection_class)
    origin = f"class {number} is {inspection_class}"
    return [
        ReferenceCase(f"{name}-used", life_used, 1e-6, "closed form", used),
        ReferenceCase(f"{name}-class", number, 0, origin, partial(_class_number, example)),
    ]


def _years_left(name: str, example: Example, years: float) -> ReferenceCase:
    left = partial(example.figure, "remaining_life_years")
    return ReferenceCase(f"{name}-years", years, 1e-6, "closed form", left)


def _weld_that_has_used(share: float) -> Example:
    return Example("en1993:71", YEAR - 49, [yearly(60, share * _LIFE_AT_60 / 49)])


def _beta_of_bars() -> float:
    with Example("junges:bar", YEAR - 51, [yearly(100, 1e5)]).entered() as case:
        return solve(problems.build(case)).beta_at(YEAR)


def _beta_of_bars_in_closed_form() -> float:
    """Compute β of reinforcing bars in closed form.

    All four variables are lognormal, and the range lies on the slope of 9.
    """
    mean_life = 3.99e7 * (2 * 79.0055 / 100) ** 9  # Junges (2017), 4.1.1
    miner, tenth = math.log(1 + 0.3**2), math.log(1 + 0.1**2)  # variances of the logarithms
    margin = math.log(mean_life / 51e5) - miner / 2 + (1 + 9) * tenth / 2
    return margin / math.sqrt((0.65 * math.log(10)) ** 2 + miner + (1 + 9**2) * tenth)


_WELD = Example("en1993:71", 1996, [yearly(60, 5e4)])

CASES = [
    # The partial factor lifts 26 MPa over the cut-off, and leaves 20 MPa under it.
    *_verdict(
        "factored-weld",
        Example(
            "en1993:71",
            1890,
            [yearly(20, 1e6, last=1964), yearly(26, 4e6, first=1965)],
            {"strength_factor": 1.35},
        ),
        62 * 4e6 / 5e6 * (1.35 * 26 / _KNEE_71) ** 5,
        "inspect_yearly",
    ),
    # The index is 0 here, because g/r takes 73 MPa under the knee.
    *_verdict(
        "old-rivets",
        Example(
            "ds805:riveted",
            1890,
            [yearly(50, 1e5, last=1989), yearly(73, 1e6, first=1990)],
            {"below_knee": "none"},
        ),
        37 * 1e6 / 2e6 * (73 / 85) ** 5,
        "inspect_yearly",
    ),
    *_verdict("young-weld", _WELD, 31 * 5e4 / _LIFE_AT_60, "safe"),
    _years_left("young-weld", _WELD, _LIFE_AT_60 / 5e4 - 31),
    *_verdict(
        "older-weld",
        Example("en1993:71", 1930, [yearly(60, 1e4, last=1995), yearly(60, 5e4, first=1996)]),
        (66 * 1e4 + 31 * 5e4) / _LIFE_AT_60,
        "safe",
    ),
    *_verdict(
        "young-bars",
        Example("en1992:bar", 1996, [yearly(80, 4e5)]),
        31 * 4e5 / 1e6 * (80 / 162.5) ** 9,
        "safe",
    ),
    *_verdict("last-year", _weld_that_has_used(0.98), 0.98, "careful_inspection"),
    _years_left("last-year", _weld_that_has_used(0.98), 1),
    *_verdict("past-life", _weld_that_has_used(1.15), 1.15, "inspect_3_yearly"),
    # Up to an age of 30 years g/r is 1.15, so the index governs: the damage is only 0.6.
    *_verdict(
        "young-rivets",
        Example("ds805:riveted", YEAR - 20, [yearly(85, 6e4)]),
        20 * 6e4 / 2e6 * 1.15**5,
        "inspect_yearly",
    ),
    *_verdict(
        "unknown-past",
        Example("en1993:71", 1950, [yearly(60, 1e4, first=1996)]),
        31 * 1e4 / _LIFE_AT_60,
        "not_assessed",
    ),
    ReferenceCase(
        "beta-junges-bars", _beta_of_bars_in_closed_form(), 1e-3, "closed form", _beta_of_bars
    ),
]
