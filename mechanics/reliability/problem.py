"""The limit state g = Δ − e·D(t)/R, with every variable drawn once for the whole life."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from mechanics.arrays import Floats
from mechanics.corrosion import area_ratio
from mechanics.reliability.loading import Loading
from mechanics.reliability.variables import Variable

MINER = "miner"  # Δ, the Miner sum at failure
MODEL = "model"  # e, the error of the damage model
ENDURANCE = "endurance"  # R, true endurance over that of the mean curve
STRESS = "stress"  # true stress over the stress in the ledger
CORROSION_START = "corrosion_start"  # age in years
CORROSION_RATE = "corrosion_rate"  # µA/cm² at the start

# The member fails when D reaches the product of these variables, each to its power.
CAPACITY_POWERS = {MINER: 1, ENDURANCE: 1, MODEL: -1}


@dataclass(frozen=True)
class CorrodingBars:
    """Corroding bars of `diameter` mm. `rise` gives their stress factor from A/A₀."""

    diameter: float
    rise: Callable[[Floats], Floats] = np.reciprocal


@dataclass(frozen=True, eq=False)
class ReliabilityProblem:
    """A reliability problem: the loading, its random variables, and any corroding bars.

    `variables` holds the four factors, and the two variables of corrosion if there are `bars`.
    """

    loading: Loading
    variables: Mapping[str, Variable]
    bars: CorrodingBars | None = None

    def __post_init__(self) -> None:
        needed = {*CAPACITY_POWERS, STRESS}
        if self.bars:
            needed |= {CORROSION_START, CORROSION_RATE}
        if set(self.variables) != needed:
            raise ValueError(f"the variables must be {', '.join(sorted(needed))}")

    def values(self, normals: Mapping[str, Floats], size: int) -> dict[str, Floats]:
        """Transform standard normal values to each variable's. A missing one gives the median."""
        middle = np.zeros(size)
        return {name: v.at(normals.get(name, middle)) for name, v in self.variables.items()}

    def damage(self, values: Mapping[str, Floats]) -> Floats:
        """Compute the damage on the mean curve at the end of each step, as [step, sample]."""
        factors = values[STRESS]
        if self.bars:
            corroding = self.loading.ages[:, None] - values[CORROSION_START]
            area = area_ratio(corroding, values[CORROSION_RATE], self.bars.diameter)
            factors = factors * self.bars.rise(np.maximum(area, 1e-6))
        return self.loading.damage(factors)


def capacity(values: Mapping[str, Floats]) -> Floats:
    """The damage on the mean curve at which each sample fails."""
    return np.prod([values[name] ** power for name, power in CAPACITY_POWERS.items()], axis=0)
