"""Reference cases for the methods for steel."""

from mechanics.steel import classical, hot_spot
from spanlife.verify.case import ReferenceCase
from spanlife.verify.example import endurance

_STRINGER = classical.Estimate(392, "hot_rolled", stressed_area=1587.5, reliability_factor=0.872)


def _gusset_stress() -> float:
    return hot_spot.extrapolate([102.42, 84.06, 74.31], hot_spot.RULES["b_fine"].weights)


def _gusset_category() -> float:
    return hot_spot.category(50, 141.17, _gusset_stress())


def _gusset_endurance() -> float:
    """Compute the gusset's cycles to failure.

    The reference detail enters with its hot-spot stress at each of the three points.
    """
    stresses = {"stress_1": 102.42, "stress_2": 84.06, "stress_3": 74.31}
    reference = {f"reference_{point}": 141.17 for point in (1, 2, 3)}
    spot = {"basis": "reference", "rule": "b_fine", "reference_category": 50}
    return endurance(
        "en1993:50", 23, method={"method": "hot_spot"}, hot_spot=spot | stresses | reference
    )


CASES = [
    ReferenceCase(
        "classical-limit",
        98.8,
        1e-2,
        "Afonso (2007), eq. 6.13",
        lambda: _STRINGER.curve().strength(1e6) / 2,
    ),
    ReferenceCase(
        "classical-slope",
        5.427,
        1e-3,
        "Afonso (2007), eq. 6.14",
        lambda: classical.curve(352.8, 98.8).slope,
    ),
    ReferenceCase(
        "bs5400-d",
        1519000,
        2e-3,
        "Afonso (2007), table 4.1",
        lambda: endurance("bs5400:D", 100, method={"method": "bs5400"}),
    ),
    ReferenceCase(
        "arema-a",
        1024200,
        3e-3,
        "Afonso (2007), eq. 6.21",
        lambda: endurance("arema:A", 200, method={"method": "arema_miner"}),
    ),
    ReferenceCase("hot-spot", 129.39, 1e-4, "Viana and Carvalho, table 3", _gusset_stress),
    ReferenceCase(
        "hot-spot-category", 54.55, 1e-3, "Viana and Carvalho, table 4", _gusset_category
    ),
    ReferenceCase(
        "hot-spot-endurance",
        81e6,
        1e-2,
        "Viana and Carvalho, table 5",
        _gusset_endurance,
    ),
]
