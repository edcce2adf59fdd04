"""The accuracy class of a weighing system, by COST 323 (1999)."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from mechanics.axles import Axles
from mechanics.weighing.passage import axle_groups

_CLASSES = ("A(5)", "B+(7)", "B(10)", "C(15)", "D+(20)", "D(25)", "E")
# In per cent, for each class but the last.
_TOLERANCES = {
    "gross": (5, 7, 10, 15, 20, 25),
    "group": (7, 10, 13, 18, 23, 28),
    "single": (8, 11, 15, 20, 25, 30),
    "in_group": (10, 14, 20, 25, 30, 35),
}
_TESTS = {"r1": 2.675, "r2": 2.36, "R1": 2.155, "R2": 2.0}
_ENVIRONMENTS = {"I": 1.0, "II": 1.05, "III": 1.1}
# The smallest test plan has ten runs. With fewer, the required confidence falls towards nothing.
FEWEST = 10
_INITIAL = 0.8


@dataclass(frozen=True)
class _Criterion:
    """The errors of one kind of weight, in per cent. With too few, the last three are None."""

    name: str
    count: int
    mean: float
    deviation: float
    required_confidence: float | None = None
    tolerance: float | None = None  # the smallest that is met
    accuracy_class: str | None = None


def confidence(tolerance: float, count: int, mean: float, deviation: float) -> float:
    """Compute a lower bound on the probability that one error lies within the tolerance.

    Parameters
    ----------
    tolerance : float
        Half the width of the interval, in per cent.
    count : int
        Number of errors.
    mean, deviation : float
        Their mean and standard deviation, in per cent.

    References
    ----------
    COST 323 (1999).
    """
    margin = _margin(count)
    upper, lower = (tolerance - mean) / deviation - margin, (-tolerance - mean) / deviation + margin
    return float(special.stdtr(count - 1, upper) - special.stdtr(count - 1, lower))


def judge(
    name: str,
    count: int,
    mean: float,
    deviation: float,
    test: str = "R2",
    environment: str = "I",
    *,
    initial: bool = False,
) -> _Criterion:
    """Find the smallest tolerance that one kind of weight meets, and its accuracy class.

    Parameters
    ----------
    name : {"gross", "group", "single", "in_group"}
        The kind of weight.
    count : int
        Number of errors. Fewer than ten give no class.
    mean, deviation : float
        Their mean and standard deviation, in per cent.
    test : {"r1", "r2", "R1", "R2"}
        Test conditions, from full repeatability to full reproducibility.
    environment : {"I", "II", "III"}
        Environmental conditions.
    initial : bool
        Whether the same runs calibrated the system. They must then meet 0.8 of a class's tolerance.

    References
    ----------
    COST 323 (1999).
    """
    if count < FEWEST:
        return _Criterion(name, count, mean, deviation)
    required = float(
        2 * special.ndtr(_TESTS[test] / _ENVIRONMENTS[environment] - _margin(count)) - 1
    )
    spread = max(deviation, 1e-9)
    tolerance = optimize.brentq(
        lambda d: confidence(d, count, mean, spread) - required, 0, abs(mean) + 20 * spread
    )
    limits = np.multiply(_TOLERANCES[name], _INITIAL if initial else 1)
    met = _CLASSES[int(np.searchsorted(limits, tolerance))]
    return _Criterion(name, count, mean, deviation, 100 * required, tolerance, met)


def errors(runs: Iterable[tuple[Axles, Axles]]) -> dict[str, list[float]]:
    """Errors in per cent by criterion, from pairs of a static and a weighed vehicle."""
    found: dict[str, list[float]] = {name: [] for name in _TOLERANCES}
    for static, weighed in runs:
        groups = axle_groups(static.positions)
        in_group = np.bincount(groups)[groups] > 1
        of_axles = 100 * (weighed.loads / static.loads - 1)
        of_groups = np.bincount(groups, weighed.loads) / np.bincount(groups, static.loads)
        found["gross"].append(100 * (weighed.weight / static.weight - 1))
        found["group"].extend(100 * (of_groups[np.bincount(groups) > 1] - 1))
        found["single"].extend(of_axles[~in_group])
        found["in_group"].extend(of_axles[in_group])
    return found


def classify(
    found: Mapping[str, list[float]], test: str, environment: str, *, initial: bool
) -> tuple[str | None, list[_Criterion]]:
    """Return the worst class and each criterion. The class is None if one has too few errors."""
    criteria = []
    for name, values in found.items():
        if values:
            deviation = float(np.std(values, ddof=1)) if len(values) > 1 else 0.0
            moments = len(values), float(np.mean(values)), deviation
            criteria.append(judge(name, *moments, test, environment, initial=initial))
    classes = [each.accuracy_class for each in criteria if each.accuracy_class]
    complete = classes and len(classes) == len(criteria)
    return max(classes, key=_CLASSES.index) if complete else None, criteria


def _margin(count: int) -> float:
    return float(special.stdtrit(count - 1, 0.975) / np.sqrt(count))
