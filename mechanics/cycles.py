"""A set of stress cycles, as rainflow counting gives it and an S-N curve takes it."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from mechanics.arrays import Floats, finite

__all__ = ["Cycles"]


@dataclass(frozen=True, eq=False)
class Cycles:
    """Stress cycles, as three arrays of one length. Use `Cycles.of` to have them checked.

    Parameters
    ----------
    ranges, means : array
        Range and mean of each cycle, in MPa. Tension is positive.
    counts : array
        How often each cycle occurs. A half cycle counts 0.5.
    """

    ranges: Floats
    means: Floats
    counts: Floats

    @classmethod
    def of(cls, ranges: ArrayLike, counts: ArrayLike = 1.0, means: ArrayLike = 0.0) -> "Cycles":
        """Make cycles from plain numbers, and check them.

        Parameters
        ----------
        ranges : float or array
            Stress ranges, in MPa.
        counts : float or array
            How often each range occurs. One number serves all ranges.
        means : float or array
            Mean stresses, in MPa. One number serves all ranges.

        Raises
        ------
        ValueError
            If a number is not finite, or a range or count is negative.
        """
        columns = np.broadcast_arrays(
            np.atleast_1d(finite(ranges, "ranges")),
            finite(means, "means"),
            finite(counts, "counts"),
        )
        cycles = cls(*(column.copy() for column in columns))
        if (cycles.ranges < 0).any() or (cycles.counts < 0).any():
            raise ValueError("ranges and counts must not be negative")
        return cycles

    @classmethod
    def empty(cls) -> "Cycles":
        """Return a set with no cycles."""
        return cls(np.empty(0), np.empty(0), np.empty(0))

    @classmethod
    def join(cls, parts: Iterable["Cycles"]) -> "Cycles":
        """Put several sets of cycles into one, without merging equal ranges.

        Parameters
        ----------
        parts : iterable of Cycles
            The sets, in any number.
        """
        listed = list(parts)
        if not listed:
            return cls.empty()
        return cls(
            np.concatenate([part.ranges for part in listed]),
            np.concatenate([part.means for part in listed]),
            np.concatenate([part.counts for part in listed]),
        )

    def __len__(self) -> int:
        return len(self.ranges)

    @property
    def total(self) -> float:
        """The number of cycles."""
        return float(self.counts.sum())

    @property
    def max_range(self) -> float:
        """The largest range in MPa, or 0 if there are no cycles."""
        return float(self.ranges.max(initial=0.0))

    def scaled(self, factor: float) -> "Cycles":
        """Return the cycles of the same signal multiplied by a factor.

        Parameters
        ----------
        factor : float
            Factor on the stress. A negative one changes the sign of the means.
        """
        return Cycles(self.ranges * abs(factor), self.means * factor, self.counts)

    def repeated(self, times: float) -> "Cycles":
        """Return the same cycles with every count multiplied.

        Parameters
        ----------
        times : float
            Number of repetitions, which need not be whole.
        """
        return Cycles(self.ranges, self.means, self.counts * times)
