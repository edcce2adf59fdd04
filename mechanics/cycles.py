"""A set of stress cycles: what counting gives, and what a curve turns into damage."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from mechanics.arrays import Floats, finite

__all__ = ["Cycles"]


@dataclass(frozen=True, eq=False)
class Cycles:
    """Ranges and means in MPa, and how often each occurs. A half cycle counts 0.5."""

    ranges: Floats
    means: Floats
    counts: Floats

    @classmethod
    def of(cls, ranges: ArrayLike, counts: ArrayLike = 1.0, means: ArrayLike = 0.0) -> "Cycles":
        """Checked cycles from plain numbers. Raises ValueError on a negative range or count."""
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
        return cls(np.empty(0), np.empty(0), np.empty(0))

    @classmethod
    def join(cls, parts: Iterable["Cycles"]) -> "Cycles":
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
        return float(self.ranges.max(initial=0.0))

    def scaled(self, factor: float) -> "Cycles":
        """The cycles of the same signal times `factor`."""
        return Cycles(self.ranges * abs(factor), self.means * factor, self.counts)

    def repeated(self, times: float) -> "Cycles":
        return Cycles(self.ranges, self.means, self.counts * times)
