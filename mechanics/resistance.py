"""The fatigue resistance of a detail: its S-N curve, partial factors and mean-stress correction."""

import math
from dataclasses import dataclass

from mechanics.arrays import Floats
from mechanics.curves import Curve
from mechanics.cycles import Cycles
from mechanics.mean_stress import en1993_range, goodman_range

__all__ = ["Resistance"]

_MEAN_STRESS_RULES = ("none", "goodman", "en1993")


@dataclass(frozen=True)
class Resistance:
    """An S-N curve with its partial factors and mean-stress correction.

    Parameters
    ----------
    curve : Curve
        The detail's S-N curve.
    load_factor, strength_factor : float
        Partial factors γFf and γMf. Every range is multiplied by both.
    mean_stress : {"none", "goodman", "en1993"}
        The correction for mean stress. Welds take "none".
    dead_load : float
        Stress under dead load in MPa, which is added to every mean. Tension is positive.
    ultimate : float or None
        Tensile strength in MPa, which Goodman's correction needs.
    miner_limit : float
        The Miner sum at which the life is used up.
    """

    curve: Curve
    load_factor: float = 1.0
    strength_factor: float = 1.0
    mean_stress: str = "none"
    dead_load: float = 0.0  # added to every cycle's mean; tension is positive
    ultimate: float | None = None
    miner_limit: float = 1.0  # the Miner sum at which the life is used up

    def __post_init__(self) -> None:
        for name in ("load_factor", "strength_factor", "miner_limit"):
            if not 0 < getattr(self, name) < math.inf:
                raise ValueError(f"the {name.replace('_', ' ')} must be a positive number")
        if not math.isfinite(self.dead_load):
            raise ValueError("the dead-load stress must be finite")
        if self.mean_stress not in _MEAN_STRESS_RULES:
            rules = ", ".join(_MEAN_STRESS_RULES)
            raise ValueError(f"the mean-stress rule is one of {rules}, not {self.mean_stress!r}")
        if self.mean_stress == "goodman" and not 0 < (self.ultimate or 0) < math.inf:
            raise ValueError("Goodman's correction needs the ultimate strength")

    @property
    def partial_factor(self) -> float:
        """γ_Ff · γ_Mf, by which every range is multiplied."""
        return self.load_factor * self.strength_factor

    def effective_ranges(self, cycles: Cycles) -> Floats:
        """Correct ranges for mean stress and dead load, without the partial factors.

        Parameters
        ----------
        cycles : Cycles
            Ranges and means, in MPa.
        """
        if self.mean_stress == "none":
            return cycles.ranges
        means = cycles.means + self.dead_load
        if self.curve.stress == "shear":
            # Shear has no compression to earn a credit, and its mean acts as √3·|τ| (von Mises).
            if self.mean_stress == "en1993":
                return cycles.ranges
            means = math.sqrt(3) * abs(means)
        if self.mean_stress == "en1993":
            return en1993_range(cycles.ranges, means)
        return goodman_range(cycles.ranges, means, self.ultimate or 0.0)

    def damage(self, cycles: Cycles) -> float:
        """Compute Miner's sum with the partial factors, divided by its limit. Life ends at 1.

        Parameters
        ----------
        cycles : Cycles
            Ranges and means in MPa, with their counts.
        """
        ranges = self.effective_ranges(cycles) * self.partial_factor
        return self.curve.damage(ranges, cycles.counts) / self.miner_limit
