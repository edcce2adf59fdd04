"""A piecewise-linear function that may jump: an influence line, or the effect of a passage."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from mechanics.arrays import Floats, finite

__all__ = ["Polyline"]

# Positions closer than this, in m, are one position: what separates them is rounding.
SAME_PLACE = 1e-9


@dataclass(frozen=True, eq=False)
class Polyline:
    """A function that is straight between its vertices and zero beyond them.

    Use `Polyline.of` to have the numbers checked.

    Parameters
    ----------
    x : array
        Rising positions of the vertices, in m for an influence line. Give one twice for a jump.
    y : array
        The value at each vertex, such as the load effect of 1 kN.
    """

    x: Floats
    y: Floats

    @classmethod
    def of(cls, x: ArrayLike, y: ArrayLike) -> "Polyline":
        """Make a line from plain numbers, and check them.

        Parameters
        ----------
        x : array
            Positions in m, which must not fall. Give one twice for a jump.
        y : array
            The value at each position.
        """
        line = cls(finite(x, "positions"), finite(y, "ordinates"))
        if line.x.ndim != 1 or line.x.shape != line.y.shape:
            raise ValueError("a line needs one ordinate for each position")
        steps = np.diff(line.x)
        if (steps < 0).any():
            item = int(np.argmax(steps < 0)) + 1
            raise ValueError(f"positions must not fall, but item {item} is {line.x[item]:g}")
        if not (steps > 0).any():
            raise ValueError("a line needs at least two different positions")
        if ((steps[:-1] == 0) & (steps[1:] == 0)).any():
            raise ValueError("a position may be given twice, for a jump, but not three times")
        return line

    @property
    def length(self) -> float:
        return float(self.x[-1] - self.x[0])

    @property
    def is_continuous(self) -> bool:
        return self.y[0] == self.y[-1] == 0 and bool((self.x[1:] > self.x[:-1]).all())

    def sides(self, x: Floats) -> tuple[Floats, Floats]:
        """Return the values just before and just after each position.

        Parameters
        ----------
        x : array
            Positions, in m.
        """
        first = np.searchsorted(self.x, x - SAME_PLACE, side="left")
        past = np.searchsorted(self.x, x + SAME_PLACE, side="right")
        between = np.interp(x, self.x, self.y, left=0.0, right=0.0)
        padded = np.concatenate(([0.0], self.y, [0.0]))
        on_vertex = past > first
        before = np.where(on_vertex, padded[first + 1], between)
        after = np.where(on_vertex, padded[past], between)
        return np.where(first == 0, 0.0, before), np.where(past == len(self.x), 0.0, after)

    def scaled(self, factor: float) -> "Polyline":
        """Return the line with every value multiplied.

        Parameters
        ----------
        factor : float
            Factor on `y`.
        """
        return Polyline(self.x, self.y * factor)

    def shifted(self, distance: float) -> "Polyline":
        """Return the line moved along its axis.

        Parameters
        ----------
        distance : float
            What is added to `x`, in m.
        """
        return Polyline(self.x + distance, self.y)

    def mirrored(self) -> "Polyline":
        """Return the line reversed end for end, as for a load that comes from the other side."""
        return Polyline(self.x[0] + self.x[-1] - self.x[::-1], self.y[::-1])

    def split_at_zero(self) -> "Polyline":
        """The same line with a vertex wherever it passes zero."""
        crossing = np.flatnonzero(self.y[:-1] * self.y[1:] < 0)
        share = self.y[crossing] / (self.y[crossing] - self.y[crossing + 1])
        at = self.x[crossing] + share * (self.x[crossing + 1] - self.x[crossing])
        return Polyline(np.insert(self.x, crossing + 1, at), np.insert(self.y, crossing + 1, 0.0))

    def positive(self) -> "Polyline":
        """The line where it is above zero, and zero elsewhere."""
        split = self.split_at_zero()
        return Polyline(split.x, np.maximum(split.y, 0.0))

    def __add__(self, other: "Polyline") -> "Polyline":
        if self.is_continuous and other.is_continuous:
            x = distinct(np.concatenate((self.x, other.x)))
            return Polyline(x, np.interp(x, self.x, self.y) + np.interp(x, other.x, other.y))
        x, mine, theirs = on_common_positions(self, other)
        return Polyline(x, mine + theirs)


def distinct(positions: Floats) -> Floats:
    """Sort positions, and drop those that differ from the one before only by rounding."""
    ordered = np.sort(positions, axis=None)
    return ordered[np.diff(ordered, prepend=-np.inf) > SAME_PLACE]


def on_common_positions(first: Polyline, second: Polyline) -> tuple[Floats, Floats, Floats]:
    """The vertices of both lines and the values of each there, with both sides of any jump."""
    x = distinct(np.concatenate((first.x, second.x)))
    one, other = np.column_stack(first.sides(x)), np.column_stack(second.sides(x))
    jumps = (one[:, 0] != one[:, 1]) | (other[:, 0] != other[:, 1])
    keep = np.column_stack((jumps, np.ones_like(jumps)))
    return np.repeat(x, 1 + jumps), one[keep], other[keep]
