"""The S-N curve, and Miner's sum on it."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Literal, overload

import numpy as np
from numpy.typing import ArrayLike

from mechanics.arrays import Floats, Ints, finite

BELOW_KNEE = ("code", "none", "same", "m+2", "haibach")
_USUAL_KNEE = 5e6


@dataclass(frozen=True, kw_only=True)
class Curve:
    """An S-N curve of straight segments in log N against log range.

    Use `get` for a code's curve, and `custom` for your own.

    Parameters
    ----------
    key, name : str
        A short identifier, and the name that people read.
    standard, edition : str
        Where the curve comes from.
    confirmed : bool
        False if no public source was found for the constants.
    reference_range, reference_cycles : float
        A point of the first segment: a range in MPa, and its number of cycles.
    slopes : tuple of float
        Slope m of each segment, from large ranges to small.
    knees : tuple of float
        Number of cycles at which each further slope begins.
    cutoff : float or None
        Number of cycles beyond which a range does no damage.
    fatigue_limit : float or None
        Constant-amplitude fatigue limit, as a range in MPa. Miner's sum ignores it.
    mean_ratio : float
        Mean strength over this curve's strength, r.
    scatter : float
        Standard deviation of log₁₀ N.
    is_ds805 : bool
        Whether this is a curve of DS 805, for which the index of that code is calibrated.
    stress : {"direct", "shear"}
        The kind of stress to which the curve applies.
    material : {"steel", "reinforcement"}
        Structural steel, or bars and tendons in concrete.
    note : str
        Conditions of use.
    """

    key: str
    name: str
    standard: str
    edition: str = ""
    confirmed: bool = True  # False: no public source was found for the constants
    reference_range: float
    reference_cycles: float = 2e6
    slopes: tuple[float, ...]
    knees: tuple[float, ...] = ()
    cutoff: float | None = None
    fatigue_limit: float | None = None  # under constant amplitude; Miner's sum ignores it
    mean_ratio: float  # mean strength over this curve's strength
    scatter: float = 0.2  # standard deviation of log10 N
    is_ds805: bool = False
    stress: Literal["direct", "shear"] = "direct"
    material: Literal["steel", "reinforcement"] = "steel"
    note: str = ""

    def __post_init__(self) -> None:
        positive = {
            "the reference range": [self.reference_range],
            "the reference number of cycles": [self.reference_cycles],
            "each slope": self.slopes,
            "each knee": self.knees,
            "the cut-off": [] if self.cutoff is None else [self.cutoff],
            "the fatigue limit": [] if self.fatigue_limit is None else [self.fatigue_limit],
            "the ratio of mean to design strength": [self.mean_ratio],
            "the scatter": [self.scatter],
        }
        for name, values in positive.items():
            if not all(0 < value < math.inf for value in values):
                raise ValueError(f"{name} must be a positive number")
        if len(self.slopes) != len(self.knees) + 1:
            raise ValueError("a curve needs one slope more than it has knees")
        if any(later <= earlier for earlier, later in pairwise(self.knees)):
            raise ValueError("the knees must be in rising order of cycles")
        if self.knees and self.knees[0] < self.reference_cycles:
            raise ValueError("the reference point must not lie beyond the first knee")
        if self.cutoff is not None and self.cutoff < max((self.reference_cycles, *self.knees)):
            raise ValueError("the cut-off must not come before the reference point or a knee")

    @property
    def slope(self) -> float:
        """The first slope, m."""
        return self.slopes[0]

    @property
    def source(self) -> str:
        """The standard with its edition."""
        return f"{self.standard} ({self.edition})" if self.edition else self.standard

    @property
    def knee_ranges(self) -> tuple[float, ...]:
        """The stress range at each knee, in MPa."""
        return tuple(stress for stress, _ in self._anchors[1:])

    @cached_property
    def cutoff_range(self) -> float:
        """The range in MPa below which there is no damage. It is 0 without a cut-off."""
        return 0.0 if self.cutoff is None else self.strength(self.cutoff)

    @overload
    def endurance(self, ranges: float) -> float: ...
    @overload
    def endurance(self, ranges: ArrayLike) -> Floats: ...
    def endurance(self, ranges: ArrayLike) -> float | Floats:
        """Return the number of cycles to failure, which is infinite below the cut-off.

        Parameters
        ----------
        ranges : float or array
            Stress ranges, in MPa.
        """
        with np.errstate(divide="ignore", over="ignore"):
            cycles = 1.0 / self.damage_per_cycle(ranges)
        return cycles if cycles.ndim else float(cycles)

    def damage_per_cycle(self, ranges: ArrayLike) -> Floats:
        """Return the damage of one cycle, 1/N, at each range.

        Parameters
        ----------
        ranges : float or array
            Stress ranges, in MPa. A negative range or a NaN raises ValueError.
        """
        stress = _not_negative(ranges, "ranges")
        damage = np.zeros(stress.shape)
        harmful = stress >= self.cutoff_range
        stress = stress[harmful]
        knees, slopes, anchors, cycles = self._rising
        segment = knees.searchsorted(stress)
        damage[harmful] = (stress / anchors[segment]) ** slopes[segment] / cycles[segment]
        return damage

    def damage(self, ranges: ArrayLike, counts: ArrayLike = 1.0) -> float:
        """Compute Miner's sum, D = Σ n/N.

        Parameters
        ----------
        ranges : float or array
            Stress ranges, in MPa.
        counts : float or array
            Number of cycles of each range.

        References
        ----------
        Afonso (2007), eq. 2.6.
        """
        return float((self.damage_per_cycle(ranges) * _not_negative(counts, "counts")).sum())

    def damage_at_scales(self, ranges: ArrayLike, counts: ArrayLike, scales: ArrayLike) -> Floats:
        """Compute Miner's sum of one spectrum for several factors on its stress.

        The spectrum is sorted and summed once, so a further scale costs only a binary search.

        Parameters
        ----------
        ranges, counts : array
            Stress ranges in MPa, and the number of cycles of each.
        scales : float or array
            Factors on all ranges. The result has their shape.
        """
        stress, weights = _not_negative(ranges, "ranges"), _not_negative(counts, "counts")
        if stress.ndim != 1 or stress.shape != weights.shape:
            stress, weights = (a.ravel() for a in np.broadcast_arrays(stress, weights))
        factors = _not_negative(scales, "scales")
        order = stress.argsort(kind="stable")
        stress, weights = stress[order], weights[order]
        divisors = np.maximum(factors, 1e-300)
        running = np.zeros(len(stress) + 1)
        damage = np.zeros(factors.shape)
        upper: ArrayLike = len(stress)
        for slope, anchor, cycles, lowest in self._segments:
            (weights * stress**slope).cumsum(out=running[1:])
            lower = stress.searchsorted(lowest / divisors)
            damage += (running.take(upper) - running[lower]) * (factors / anchor) ** slope / cycles  # type: ignore[arg-type]
            upper = lower
        return damage

    def damage_of_groups(
        self, ranges: Floats, counts: Floats, groups: Ints, size: int, scales: Floats
    ) -> Floats:
        """Compute `damage_at_scales` for several spectra at once, as `[group, scale]`.

        Parameters
        ----------
        ranges, counts : array
            Stress ranges in MPa, and the number of cycles of each.
        groups : array of int
            The spectrum to which each range belongs, counted from 0.
        size : int
            Number of spectra.
        scales : array
            Factors on all ranges.
        """
        stress, weights = _not_negative(ranges, "ranges"), _not_negative(counts, "counts")
        factors = _not_negative(scales, "scales")
        lowest = np.divide.outer([each[3] for each in self._segments], np.maximum(factors, 1e-300))
        limits = np.sort(lowest, axis=None)
        # Between two limits, all ranges are on one segment at every scale.
        width, harmful = len(limits) + 1, stress >= limits[0]
        stress, weights, groups = stress[harmful], weights[harmful], groups[harmful]
        cells = groups * width + limits.searchsorted(stress, side="right")
        damage, upper = np.zeros((size, len(factors))), np.array([-1])
        for (slope, anchor, cycles, _), own in zip(self._segments, lowest, strict=True):
            sums = np.bincount(cells, weights * stress**slope, size * width)
            below, lower = sums.reshape(size, width).cumsum(axis=1), limits.searchsorted(own)
            damage += (below[:, upper] - below[:, lower]) * (factors / anchor) ** slope / cycles
            upper = lower
        return damage

    @overload
    def strength(self, cycles: float) -> float: ...
    @overload
    def strength(self, cycles: ArrayLike) -> Floats: ...
    def strength(self, cycles: ArrayLike) -> float | Floats:
        """Return the stress range, in MPa, that lasts for a number of cycles.

        Parameters
        ----------
        cycles : float or array
            Cycles to failure. Beyond the cut-off, the result is the cut-off range.
        """
        lives = np.minimum(finite(cycles, "cycles"), self.cutoff or math.inf)
        if (lives <= 0).any():
            raise ValueError("cycles must be positive")
        segment = np.searchsorted(self.knees, lives)
        anchors = np.array(self._anchors)[segment]
        stress = anchors[..., 0] * (anchors[..., 1] / lives) ** (1 / np.take(self.slopes, segment))
        return stress if stress.ndim else float(stress)

    def scaled(self, factor: float) -> "Curve":
        """Return the curve with every strength multiplied, as for a size effect.

        Parameters
        ----------
        factor : float
            Factor on the stress ranges. The knees keep their numbers of cycles.
        """
        limit = None if self.fatigue_limit is None else self.fatigue_limit * factor
        return replace(self, reference_range=self.reference_range * factor, fatigue_limit=limit)

    def with_mean_ratio(self, mean_ratio: float) -> "Curve":
        """Return the curve with another r, and with the scatter that this r implies.

        A design curve lies two deviations below its mean curve, so a larger r widens the scatter.
        A smaller r does not narrow it, because that would raise β without evidence.

        Parameters
        ----------
        mean_ratio : float
            Mean strength over this curve's strength, r.
        """
        curve = replace(self, mean_ratio=mean_ratio)
        return replace(curve, scatter=max(self.scatter, self.slope * math.log10(mean_ratio) / 2))

    def below_knee(self, option: str) -> "Curve":
        """Return the curve with another rule for the ranges below its knee.

        A curve with no knee bends at its fatigue limit, else at its cut-off, else at 5 million
        cycles.

        Parameters
        ----------
        option : {"code", "none", "same", "m+2", "haibach"}
            "code" changes nothing, and "none" gives no damage. "same" continues the first slope,
            and "haibach" takes the slope 2m − 1, both without a cut-off. "m+2" takes that slope and
            keeps the curve's cut-off.

        References
        ----------
        Afonso (2007), 2.3.1; Junges (2017), 3.3.2.
        """
        if option not in BELOW_KNEE:
            raise ValueError(f"below the knee, choose from {', '.join(BELOW_KNEE)}, not {option!r}")
        if option == "code":
            return self
        m, knee = self.slope, self._first_knee()
        if option in ("none", "same"):
            return replace(self, slopes=(m,), knees=(), cutoff=knee if option == "none" else None)
        if option == "m+2":
            return replace(self, slopes=(m, m + 2), knees=(knee,))
        return replace(self, slopes=(m, 2 * m - 1), knees=(knee,), cutoff=None)

    def _first_knee(self) -> float:
        if self.knees:
            return self.knees[0]
        knee = self.endurance(self.fatigue_limit) if self.fatigue_limit else math.inf
        if knee == math.inf:
            knee = self.cutoff or _USUAL_KNEE
        return max(knee, self.reference_cycles)

    @cached_property
    def _anchors(self) -> list[tuple[float, float]]:
        """A point (range, cycles) on each segment."""
        anchors = [(float(self.reference_range), float(self.reference_cycles))]
        for slope, knee in zip(self.slopes, self.knees, strict=False):
            stress, cycles = anchors[-1]
            anchors.append((stress * (cycles / knee) ** (1 / slope), knee))
        return anchors

    @cached_property
    def _rising(self) -> tuple[Floats, ...]:
        """The knees' ranges, and the segments' slopes and anchors, from small ranges to large."""
        slopes, anchors, cycles, lowest = np.array(self._segments[::-1], dtype=float).T.copy()
        return lowest[1:], slopes, anchors, cycles

    @cached_property
    def _segments(self) -> list[tuple[float, float, float, float]]:
        """Slope, anchor range, anchor cycles and lowest range of each segment."""
        lowest = (*self.knee_ranges, self.cutoff_range)
        return [
            (slope, *anchor, lower)
            for slope, anchor, lower in zip(self.slopes, self._anchors, lowest, strict=True)
        ]


def _not_negative(values: ArrayLike, name: str) -> Floats:
    array = np.asarray(values, dtype=np.float64)
    if array.size and not (array.min() >= 0 and array.max() < math.inf):
        finite(array, name)
        raise ValueError(f"{name} must not be negative")
    return array
