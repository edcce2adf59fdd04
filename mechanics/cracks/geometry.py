"""Crack shapes. `size` is the a of K = Y·σ·√(πa); `length` is what an inspector measures."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from mechanics.arrays import Floats

ASPECT = 0.62  # depth over half length (JCSS)


@dataclass(frozen=True)
class Geometry(ABC):
    """A crack's shape in a plate whose full size in the direction of growth is `extent` mm."""

    extent: float

    @abstractmethod
    def factor(self, size: Floats) -> Floats:
        """Return the geometry factor Y for crack sizes in mm."""

    @property
    @abstractmethod
    def largest(self) -> float:
        """The largest crack size for which the formula for Y is valid, in mm."""

    @property
    def length_per_size(self) -> float:
        return 1.0

    def net_share(self, size: Floats) -> Floats:
        """Return the net section's share of the whole section."""
        return 1 - size / self.extent

    def intensity(self, size: Floats) -> Floats:
        """Return the stress intensity K for a stress of 1 MPa, in N/mm^1.5."""
        return self.factor(size) * np.sqrt(np.pi * size)


@dataclass(frozen=True)
class Edge(Geometry):
    """A through crack from one edge of a plate. Its size is its length."""

    def factor(self, size: Floats) -> Floats:
        x = size / self.extent
        return 1.12 - 0.231 * x + 10.55 * x**2 - 21.72 * x**3 + 30.39 * x**4

    @property
    def largest(self) -> float:
        return 0.6 * self.extent


@dataclass(frozen=True)
class Centre(Geometry):
    """A through crack in the middle of a plate. Its size is half its length from tip to tip."""

    def factor(self, size: Floats) -> Floats:
        return 1 / np.sqrt(np.cos(np.pi * size / self.extent))

    @property
    def largest(self) -> float:
        return 0.4 * self.extent

    @property
    def length_per_size(self) -> float:
        return 2.0

    def net_share(self, size: Floats) -> Floats:
        return 1 - 2 * size / self.extent


@dataclass(frozen=True)
class Hole(Geometry):
    """A through crack from one side of an open central hole. Its size leaves the hole out.

    Grandt's fit to Bowie's solution, with the secant correction for an off-centre crack.
    """

    diameter: float

    def factor(self, size: Floats) -> Floats:
        wide = 0.6762 + 0.8734 / (0.3246 + 2 * size / self.diameter)
        return wide / np.sqrt(np.cos(np.pi / 2 * (self.diameter + size) / (self.extent - size)))

    @property
    def largest(self) -> float:
        return 0.8 * (self.extent - self.diameter) / 2

    def net_share(self, size: Floats) -> Floats:
        return 1 - (self.diameter + size) / self.extent


@dataclass(frozen=True)
class Surface(Edge):
    """A surface crack. Its size is its depth, which is `aspect` times half its surface length.

    Y is that of a long crack, which bounds a semi-elliptical one's from above. With the
    `footprint` of a weld, it has the toe's multiplier Mk for axial load (JCSS).
    """

    aspect: float = ASPECT
    footprint: float | None = None

    def factor(self, size: Floats) -> Floats:
        plain = super().factor(size)
        if self.footprint is None:
            return plain
        return plain * toe_multiplier(size / self.extent, self.footprint / self.extent)

    @property
    def length_per_size(self) -> float:
        return 2 / self.aspect


@dataclass(frozen=True)
class Constant(Geometry):
    """A crack with a constant Y that the user gives. Its size is its length."""

    value: float

    def factor(self, size: Floats) -> Floats:
        return np.full_like(size, self.value)

    @property
    def largest(self) -> float:
        return self.extent


def toe_multiplier(depth: Floats, footprint: float) -> Floats:
    """Compute the factor Mk on the stress intensity at a weld toe under axial load.

    Parameters
    ----------
    depth : array
        Crack depth over plate thickness.
    footprint : float
        The weld's length from toe to toe, over plate thickness.

    References
    ----------
    JCSS Probabilistic Model Code, part 3, fatigue.
    """
    if footprint > 2:
        change, shallow, power = 0.073, 0.615, -0.20
    else:
        change, shallow = 0.05 * footprint**0.55, 0.51 * footprint**0.27
        power = -0.15 * footprint**0.46
    return np.maximum(np.where(depth <= change, shallow * depth**-0.31, 0.83 * depth**power), 1.0)
