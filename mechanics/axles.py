"""A moving load: axles, and for the codes' load models distributed parts."""

import hashlib
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from mechanics.arrays import Floats, finite

__all__ = ["Axles", "Distributed"]


@dataclass(frozen=True)
class Distributed:
    """A uniform load that moves with a set of axles.

    Parameters
    ----------
    start, end : float
        Its ends, in m behind the first axle. Either may be infinite.
    load : float
        Its intensity, in kN/m.
    least : float
        The intensity that stays where the load relieves the member, in kN/m. It is 0 for LM71, that
        of the empty wagons for NBR 7189, and `load` for a load that cannot be split.
    """

    start: float
    end: float
    load: float
    least: float = 0.0

    def __post_init__(self) -> None:
        if not (self.start < self.end and 0 <= self.least <= self.load < np.inf):
            raise ValueError("a distributed load needs start < end and 0 <= least <= load")


@dataclass(frozen=True, eq=False)
class Axles:
    """A moving load. Two with the same content are equal.

    Parameters
    ----------
    positions : array
        Distance of each axle behind the first, in m, in rising order.
    loads : array
        Load of each axle, in kN.
    distributed : tuple of Distributed
        The uniform parts of a load model. Only `moving_loads.envelope` uses them.
    """

    positions: Floats
    loads: Floats
    distributed: tuple[Distributed, ...] = ()

    def __post_init__(self) -> None:
        for name in ("positions", "loads"):
            # A copy that cannot be written to keeps the key true; adding 0 turns -0 into 0.
            array = finite(getattr(self, name), name) + 0.0
            if array.ndim != 1 or not array.size:
                raise ValueError(f"{name} must be a list with at least one axle")
            array.flags.writeable = False
            object.__setattr__(self, name, array)
        if len(self.positions) != len(self.loads):
            raise ValueError(f"{len(self.positions)} positions for {len(self.loads)} loads")
        if (np.diff(self.positions) < 0).any():
            raise ValueError("axle positions must rise from the first axle to the last")
        if (self.loads < 0).any():
            raise ValueError("axle loads must not be negative")

    @classmethod
    def spaced(cls, spacings: ArrayLike, loads: ArrayLike) -> "Axles":
        """Make axles from the distances between them.

        Parameters
        ----------
        spacings : array
            Distance from each axle to the next, in m.
        loads : float or array
            Load of each axle, in kN. One number serves all axles.
        """
        positions = np.concatenate(([0.0], np.cumsum(finite(spacings, "spacings"))))
        weights = finite(loads, "loads")
        return cls(positions, np.full(len(positions), weights) if weights.ndim == 0 else weights)

    @cached_property
    def key(self) -> str:
        """A digest of the content, the same in every process: the key for cached spectra."""
        parts = [(part.start, part.end, part.load, part.least) for part in self.distributed]
        numbers = np.concatenate(([len(self)], self.positions, self.loads, np.ravel(parts)))
        return hashlib.sha256(numbers.astype("<f8").tobytes()).hexdigest()[:32]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Axles) and self.key == other.key

    def __hash__(self) -> int:
        return hash(self.key)

    def __len__(self) -> int:
        return len(self.loads)

    @property
    def weight(self) -> float:
        """The sum of the axle loads in kN, without the distributed parts."""
        return float(self.loads.sum())

    @property
    def length(self) -> float:
        """The distance from the first axle to the last, in m."""
        return float(self.positions[-1] - self.positions[0])

    def scaled(self, factor: float) -> "Axles":
        """Return the same axles with every load multiplied.

        Parameters
        ----------
        factor : float
            Factor on the axle loads and the distributed loads.
        """
        parts = tuple(
            Distributed(part.start, part.end, part.load * factor, part.least * factor)
            for part in self.distributed
        )
        return Axles(self.positions, self.loads * factor, parts)
