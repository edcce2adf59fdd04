"""Reference cases for cycle counting and inspection classes."""

from mechanics import rainflow
from spanlife.verify.case import ReferenceCase
from spanlife.verify.example import YEAR, Example, endurance, yearly

_RIVETS = Example("ds805:riveted", YEAR - 80, [yearly(80, 4e6 / 80)])
_WELD = Example("en1993:71", YEAR - 50, [yearly(60, 2e6 / 50)])


def _sum_of_cubes(history: list[int]) -> float:
    cycles = rainflow.count(history)
    return float(cycles.counts @ cycles.ranges**3)


CASES = [
    ReferenceCase(
        "astm-rainflow",
        1094,
        1e-9,
        "ASTM E1049",
        lambda: _sum_of_cubes([-2, 1, -3, 5, -1, 3, -4, 4, -2]),
    ),
    ReferenceCase(
        "junges-rainflow",
        82125,
        1e-9,
        "Junges (2017), table 2",
        lambda: _sum_of_cubes([25, 5, 14, -14, 16, 2, 7, -12, 25]),
    ),
    ReferenceCase("en1993-slope3", 715822, 1e-5, "derived", lambda: endurance("en1993:71", 100)),
    ReferenceCase("en1993-slope5", 19130593, 1e-5, "derived", lambda: endurance("en1993:71", 40)),
    ReferenceCase(
        "ds805-factor",
        1.64826,
        1e-5,
        "Afonso (2007), eq. 4.37",
        lambda: _RIVETS.assess().known_life.safety_factor,
    ),
    ReferenceCase(
        "ds805-index",
        1.46925,
        1e-5,
        "derived",
        lambda: _RIVETS.figure("ds805_index"),
    ),
    ReferenceCase(
        "ds805-style-index",
        1.14742,
        1e-5,
        "derived",
        lambda: _WELD.figure("ds805_index"),
    ),
]
