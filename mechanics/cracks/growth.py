"""A crack's growth through the steps of a ledger, without retardation or closure."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mechanics.arrays import Floats
from mechanics.cracks.geometry import Geometry
from mechanics.cracks.laws import ParisLaw
from mechanics.cycles import Cycles

_CELLS = 2000
_MOST_SPEED_UP = 1000.0
_DRAWN_EVERY = 20  # cells


@dataclass(frozen=True, eq=False)
class Path:
    """A crack's size over time. `reached` is the year of its final size, if it got there."""

    years: Floats
    sizes: Floats
    reached: float | None

    def size_at(self, year: float) -> float:
        return float(np.interp(year, self.years, self.sizes))


@dataclass(frozen=True, eq=False)
class Growth:
    """Growth rates in mm a year, as `rates[step, cell]` between time `edges` and crack `sizes`."""

    edges: Floats
    sizes: Floats
    rates: Floats

    @classmethod
    def of(
        cls,
        edges: Floats,
        blocks: Sequence[Cycles],
        repeats: Floats,
        geometry: Geometry,
        law: ParisLaw,
        between: tuple[float, float],
    ) -> "Growth":
        """Tabulate the growth rates `between` a first and a final size, in mm.

        `blocks[b]` occurs `repeats[b, step]` times.
        """
        if not 0 < between[0] < between[1]:
            raise ValueError("the first size must be above 0 and below the final size")
        sizes = np.geomspace(*between, _CELLS + 1)
        intensity = geometry.intensity(np.sqrt(sizes[:-1] * sizes[1:]))
        once = np.array([law.growth(block, intensity) for block in blocks]).reshape(-1, _CELLS)
        return cls(edges, sizes, (repeats / np.diff(edges)).T @ once)

    def path(self, size: float, start: float, end: float, speed: float = 1.0) -> Path:
        """Grow a crack from `size` at `start` until `end` or its final size.

        `speed` multiplies the law's rate.
        """
        years, sizes, final = [start], [size], self.sizes[-1]
        bounds = np.clip(self.edges, start, end)
        for step in np.flatnonzero(np.diff(bounds) > 0).tolist():
            if sizes[-1] >= final:
                break
            times, grown = self._within(step, sizes[-1], bounds[step], bounds[step + 1], speed)
            years += times
            sizes += grown
        return Path(np.array(years), np.array(sizes), years[-1] if sizes[-1] >= final else None)

    def speed_to_reach(self, size: float, start: float, later_size: float, end: float) -> float:
        """Find the least factor on the growth rate, from 1 up, that gives `later_size` by `end`.

        It is infinite if none does.
        """

        def enough(speed: float) -> bool:
            return bool(self.path(size, start, end, speed).sizes[-1] >= goal)

        goal, low, high = min(later_size, self.sizes[-1]), 1.0, _MOST_SPEED_UP
        if enough(low):
            return low
        if not enough(high):
            return math.inf
        while high / low > 1.001:
            middle = math.sqrt(low * high)
            low, high = (low, middle) if enough(middle) else (middle, high)
        return high

    def _within(
        self, step: int, size: float, start: float, end: float, speed: float
    ) -> tuple[list[float], list[float]]:
        """Points of the path after `start`, up to the step's `end` or the final size."""
        cell = max(int(np.searchsorted(self.sizes, size, side="right")) - 1, 0)
        ahead = np.concatenate(([size], self.sizes[cell + 1 :]))
        rates = self.rates[step, cell:] * speed
        with np.errstate(divide="ignore", over="ignore"):
            times = start + np.concatenate(([0.0], np.cumsum(np.diff(ahead) / rates)))
        last = int(np.searchsorted(times, end, side="right")) - 1
        drawn = slice(_DRAWN_EVERY, last, _DRAWN_EVERY)
        if last == len(rates):
            return [*times[drawn], float(times[-1])], [*ahead[drawn], ahead[-1]]
        grown = ahead[last] + rates[last] * (end - times[last])
        return [*times[drawn], float(end)], [*ahead[drawn], grown]
