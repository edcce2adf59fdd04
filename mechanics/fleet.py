"""Weighed vehicles as arrays, and their stress spectrum on an influence line."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Protocol

import numpy as np

from mechanics.arrays import Bools, Floats, Ints
from mechanics.axles import Axles
from mechanics.cycles import Cycles
from mechanics.histogram import Accumulator
from mechanics.polyline import Polyline, on_common_positions

if TYPE_CHECKING:
    from mechanics.passages import Stresses

_VERSION = 1
_CYCLES_AT_ONCE = 2**16


@dataclass(frozen=True, eq=False)
class Vehicles:
    """Many lorries or whole trains in flat arrays. `counts` holds the number of axles of each.

    `loads` are in kN, and `positions` in m behind each vehicle's own first axle.
    """

    counts: Ints
    positions: Floats
    loads: Floats

    @classmethod
    def spaced(cls, counts: Ints, gaps: Floats, loads: Floats) -> "Vehicles":
        """Make vehicles from each axle's distance to the one before. A first axle's is ignored."""
        starts = np.cumsum(counts) - counts
        along = np.cumsum(gaps)
        return cls(counts, along - np.repeat(along[starts], counts), loads)

    @classmethod
    def join(cls, parts: Sequence["Vehicles"]) -> "Vehicles":
        names = ("counts", "positions", "loads")
        return cls(*(np.concatenate([getattr(part, name) for part in parts]) for name in names))

    def __len__(self) -> int:
        return len(self.counts)

    def __getitem__(self, index: int) -> Axles:
        own = slice(self.starts[index], self.starts[index] + self.counts[index])
        return Axles(self.positions[own], self.loads[own])

    @property
    def starts(self) -> Ints:
        return np.cumsum(self.counts) - self.counts

    @property
    def weights(self) -> Floats:
        return np.add.reduceat(self.loads, self.starts)

    @property
    def heaviest_axles(self) -> Floats:
        return np.maximum.reduceat(self.loads, self.starts)

    @property
    def lengths(self) -> Floats:
        return self.positions[np.cumsum(self.counts) - 1]

    def where(self, chosen: Bools) -> "Vehicles":
        axles = np.repeat(chosen, self.counts)
        return Vehicles(self.counts[chosen], self.positions[axles], self.loads[axles])

    def to_bytes(self) -> bytes:
        """Encode the vehicles for storage, rounded to the millimetre and the newton."""
        parts = ([_VERSION, len(self)], self.counts, self.positions * 1000, self.loads * 1000)
        return np.rint(np.concatenate(parts)).astype("<i4").tobytes()

    @classmethod
    def from_bytes(cls, stored: bytes | memoryview) -> "Vehicles":
        numbers = np.frombuffer(stored, "<i4")
        counts, axles = np.split(numbers[2:], [numbers[1]])
        if numbers[0] != _VERSION or 2 * counts.sum() != len(axles):
            raise ValueError("the stored vehicles are damaged")
        positions, loads = np.split(axles / 1000, 2)
        return cls(counts.astype(np.int64), positions, loads)


class Fleet(Protocol):
    """The interface of a class of weighed vehicles, independent of how they are stored."""

    @property
    def digest(self) -> str: ...

    @property
    def heaviest(self) -> float:
        """The greatest gross weight, in kN."""

    def cycles(self, lines: "Stresses", component: str) -> Cycles:
        """Return the `spectrum` of these vehicles on the influence lines."""


def spectrum(batches: Iterable[Vehicles], lines: "Stresses", component: str = "direct") -> Cycles:
    """Compute the static cycles of the mean passage. Each vehicle crosses alone.

    Every passage is exact, as in `moving_loads`, and the result is a `histogram`. Memory depends
    on the size of a batch and not on their number.
    """
    from mechanics._fleet_kernel import count_passages, prepare  # numba is slow to import

    line = prepare(_lines(lines, component))
    total, histogram = 0, Accumulator()
    for vehicles in filter(len, batches):
        total += len(vehicles)
        bounds = np.concatenate(([0], np.cumsum(vehicles.counts)))
        # Two sides to each meeting of an axle and a vertex, each with three more for von Mises.
        room = 8 * line.tables.shape[2] * int(vehicles.counts.max()) + 16
        if line.limits.size:
            room += 3 * (int(vehicles.lengths.max() / line.cell) + line.limits.shape[1])
        work, (ranges, means) = np.empty((5, room)), np.empty((2, _CYCLES_AT_ONCE + room))
        axles, done = (vehicles.positions, vehicles.loads), 0
        while done < len(vehicles):
            crossed, found = count_passages(
                bounds[done:], *axles, line.tables, line.limits, line.cell, work, ranges, means
            )
            histogram.add(Cycles(ranges[:found], means[:found], np.ones(found)))
            done += crossed
    if not total:
        raise ValueError("a fleet needs at least one vehicle")
    return histogram.cycles().repeated(1 / total)


def _lines(lines: "Stresses", component: str) -> list[Polyline]:
    """One line, or for von Mises the direct and the shear line on the same vertices."""
    if component != "von_mises" or lines.shear is None:
        return [lines.component(component)]
    x, direct, shear = on_common_positions(lines.direct or lines.shear.scaled(0.0), lines.shear)
    return [Polyline(x, direct), Polyline(x, shear)]
