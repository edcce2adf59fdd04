"""Paris laws for steel in air (BS 7910), in mm a cycle and N/mm^1.5."""

import math
from dataclasses import dataclass

import numpy as np

from mechanics.arrays import Floats
from mechanics.cycles import Cycles

MPA_ROOT_METRE = math.sqrt(1000)  # in N/mm^1.5
WELD_THRESHOLD = 63.0


@dataclass(frozen=True)
class ParisLaw:
    """A Paris law, da/dN = A·ΔKᵐ, with one or more branches.

    Parameters
    ----------
    branches : tuple of (float, float)
        The constant A and exponent m of each branch, from low ΔK to high, for da/dN in mm a cycle
        and ΔK in N/mm^1.5.
    threshold : float
        The ΔK below which a crack does not grow, in N/mm^1.5.

    References
    ----------
    BS 7910.
    """

    branches: tuple[tuple[float, float], ...]
    threshold: float = WELD_THRESHOLD

    @property
    def changes(self) -> list[float]:
        """The ΔK at which each branch meets the next."""
        pairs = zip(self.branches, self.branches[1:], strict=False)
        return [(high / low) ** (1 / (steep - flat)) for (low, steep), (high, flat) in pairs]

    def growth(self, cycles: Cycles, intensity: Floats) -> Floats:
        """Compute the crack growth in mm under `cycles`, for each ΔK per MPa in `intensity`.

        Every range meets the threshold and picks its branch on its own.
        """
        order = np.argsort(cycles.ranges)
        ranges, counts = cycles.ranges[order], cycles.counts[order]
        bounds = np.maximum([0.0, *self.changes, math.inf], self.threshold)
        first = np.searchsorted(ranges, bounds[:, None] / intensity, side="right")
        total = np.zeros(len(intensity))
        for i, (constant, exponent) in enumerate(self.branches):
            above = np.append(np.cumsum((counts * ranges**exponent)[::-1])[::-1], 0.0)
            total += constant * intensity**exponent * (above[first[i]] - above[first[i + 1]])
        return total


# "upper" is the mean plus two standard deviations. Welds take the laws for R ≥ 0.5.
LAWS = {
    "simplified": ParisLaw(((5.21e-13, 3.0),)),
    "high_ratio_upper": ParisLaw(((2.10e-17, 5.10), (1.29e-12, 2.88))),
    "high_ratio_mean": ParisLaw(((4.80e-18, 5.10), (5.86e-13, 2.88))),
    "low_ratio_upper": ParisLaw(((4.37e-26, 8.16), (6.77e-13, 2.88))),
    "low_ratio_mean": ParisLaw(((1.21e-26, 8.16), (3.98e-13, 2.88))),
}
