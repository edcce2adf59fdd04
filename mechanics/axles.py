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
    """`load` kN/m from `start` to `end`, in m behind the first axle; either may be infinite.

    `least` is what must stay where the load relieves the member: 0 for LM71, the empty wagons of
    NBR 7189, and `load` itself for a load that cannot be split, as Cooper's.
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
    """`loads` in kN at `positions`, in m behind the first axle. Equal content compares equal."""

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
        """Axles from the distances between them. One load stands for every axle."""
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
        """From the first axle to the last, in m."""
        return float(self.positions[-1] - self.positions[0])

    def scaled(self, factor: float) -> "Axles":
        """Every load times `factor`."""
        parts = tuple(
            Distributed(part.start, part.end, part.load * factor, part.least * factor)
            for part in self.distributed
        )
        return Axles(self.positions, self.loads * factor, parts)
