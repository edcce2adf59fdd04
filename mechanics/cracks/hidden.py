"""A model of the crack that an inspection may have missed, calibrated to the S-N life.

In each life the Paris constant is the one that takes the crack through the plate just when the S-N
limit state fails. Its depth then depends only on the share of that life used, and the crack model
has the S-N reliability exactly.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mechanics.arrays import Floats
from mechanics.cracks.geometry import ASPECT, Surface
from mechanics.reliability.variables import Variable

# From the JCSS fatigue model.
INITIAL_DEPTH = Variable(0.15, 0.15 * 0.66)
DEPTH_OVER_HALF_LENGTH = Variable(ASPECT, ASPECT * 0.40)
_EXPONENT = 3.0


@dataclass(frozen=True)
class HiddenCrack:
    """A surface crack that starts after the share `initiation` of the life."""

    geometry: Surface
    initiation: float = 0.0

    def __post_init__(self) -> None:
        if not 0 <= self.initiation < 1:
            raise ValueError(
                "the share of the life before a crack starts must be from 0 to under 1"
            )

    def remaining_integral(self, depth: Floats) -> Floats:
        """Compute the growth integral ∫ da/(Y√(πa))ᵐ from `depth` to the far face."""
        depths, left = self._table
        return np.interp(depth, depths, left)

    def depth(self, used: Floats, remaining_integral: Floats) -> Floats:
        """Return the depth after the share `used` of the life, from the initial integral."""
        depths, left = self._table
        grown = (used - self.initiation) / (1 - self.initiation)
        return np.where(grown > 0, np.interp(remaining_integral * (grown - 1), -left, depths), 0.0)

    @cached_property
    def _table(self) -> tuple[Floats, Floats]:
        depths = np.geomspace(1e-3, self.geometry.extent, 600)
        middles = np.sqrt(depths[:-1] * depths[1:])
        # Past the range of Y next to no life is left, so its last value serves.
        factors = self.geometry.factor(np.minimum(middles, self.geometry.largest))
        cells = np.diff(depths) / (factors * np.sqrt(np.pi * middles)) ** _EXPONENT
        return depths, np.append(np.cumsum(cells[::-1])[::-1], 0.0)
