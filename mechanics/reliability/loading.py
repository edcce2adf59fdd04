"""Tabulate the damage in each time step against a factor on the stresses.

A knee or a cut-off makes damage no simple power of stress, so the spectrum goes through the curve
once for each factor on a fine grid, and every sample of a simulation reads from that table.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from mechanics.arrays import Floats
from mechanics.cycles import Cycles

# Factors from 0.08 to 33, 0.1 % apart. Away from a cut-off, damage is then right to 0.01 %.
_SPACING = 0.001
_FIRST, _LAST = -2500, 3500
_LOG_FACTORS = np.arange(_FIRST, _LAST + 1) * _SPACING
_ACROSS_CELL = (np.arange(5) - 2) / 5
_SMALLEST_RANGE = 1e-3  # MPa
# Stands for failure at once, and stays finite through sums and logarithms.
_RUIN = 1e30


@dataclass(frozen=True, eq=False)
class MinerTerm:
    """One Miner sum: `blocks[b]` occurs `repeats[b, step]` times, on the curve `endurance`."""

    blocks: Sequence[Cycles]
    repeats: Floats
    endurance: Callable[[Floats], Floats]


@dataclass(frozen=True, eq=False)
class Loading:
    """A table of damage: `table[step, k]` is that of one time step at the k-th stress factor.

    `born[step]` is the year when the member in place during that step was put in.
    """

    edges: Floats
    born: Floats
    table: Floats

    @classmethod
    def of(
        cls, edges: Floats, terms: Sequence[MinerTerm], replaced: Sequence[float] = ()
    ) -> "Loading":
        """Tabulate the sum of `terms`. Each year in `replaced` must be one of `edges`."""
        table = np.zeros((len(edges) - 1, len(_LOG_FACTORS)))
        for term in terms:
            table += _tabulate(term)
        births = np.sort([edges[0], *(year for year in replaced if year > edges[0])])
        middles = (edges[:-1] + edges[1:]) / 2
        return cls(edges, births[np.searchsorted(births, middles, side="right") - 1], table)

    @property
    def ages(self) -> Floats:
        """The member's age at the middle of each step."""
        return (self.edges[:-1] + self.edges[1:]) / 2 - self.born

    def damage(self, factors: Floats) -> Floats:
        """Damage at the end of each step, as [step, sample].

        `factors` is on the stresses: [sample], or [step, sample] where it changes with time.
        """
        place = np.log(np.atleast_2d(factors)) / _SPACING - _FIRST
        last = len(_LOG_FACTORS) - 1
        inside = np.clip(place, 0, last - 1e-6)
        cell = inside.astype(np.intp)
        index = cell + (np.arange(len(self.table)) * (last + 1))[:, None]
        below = self.table.take(index)
        steps = below + (self.table.take(index + 1) - below) * (inside - cell)
        if place.max() > last:
            steps = np.where(place > last, _RUIN, steps)
        return self._accumulate(steps)

    def slope(self) -> float | None:
        """Return the exponent m if damage is one power of the factor in every step, else None."""
        loaded = self.table[self.table[:, -1] > 0]
        if not len(loaded) or not loaded[:, 0].all():
            return None
        slopes = np.diff(np.log(loaded[:, ::100]), axis=1) / (100 * _SPACING)
        return float(slopes.mean()) if np.ptp(slopes) < 1e-6 else None

    def with_growth(self, since: float, until: float, growth: float) -> "Loading":
        """Replace the forecast from `since` to `until` by that day's traffic times 1 + growth·t."""
        kept = int(np.clip(np.searchsorted(self.edges, since), 0, len(self.table)))
        start = self.edges[kept]
        # The step that follows today is a forecast; the one before may be a single measured train.
        typical = min(kept, len(self.table) - 1)
        yearly = self.table[typical] / (self.edges[typical + 1] - self.edges[typical])
        edges = np.concatenate(([start], np.arange(np.floor(start) + 1, until + 1)))
        amounts = np.diff(edges) * (1 + growth * ((edges[:-1] + edges[1:]) / 2 - start))
        return Loading(
            np.concatenate((self.edges[:kept], edges)),
            np.concatenate((self.born[:kept], np.full(len(amounts), self.born[typical]))),
            np.vstack((self.table[:kept], np.outer(amounts, yearly))),
        )

    def _accumulate(self, steps: Floats) -> Floats:
        lives = np.split(steps, np.flatnonzero(np.diff(self.born)) + 1)
        return np.concatenate([np.cumsum(life, axis=0) for life in lives])


def _tabulate(term: MinerTerm) -> Floats:
    """Tabulate one term's damage.

    On a logarithmic grid a factor is a shift, so the table is a correlation with 1/N.
    """
    places = [np.log(np.maximum(b.ranges, _SMALLEST_RANGE)) / _SPACING for b in term.blocks]
    if not any(len(place) for place in places):
        return np.zeros((term.repeats.shape[1], len(_LOG_FACTORS)))
    everywhere = np.concatenate(places)
    first, last = int(np.floor(everywhere.min())), int(np.floor(everywhere.max())) + 1
    size = last - first + 1
    counts = np.zeros((len(places), size))
    for row, place, block in zip(counts, places, term.blocks, strict=True):
        cell = np.floor(place).astype(np.intp)
        upper = block.counts * (place - cell)
        row += np.bincount(cell - first, block.counts - upper, size)
        row += np.bincount(cell - first + 1, upper, size)
    # The mean over each cell, or a cut-off would move to the nearest point of the grid.
    within = np.arange(first + _FIRST, last + _LAST + 1)[:, None] + _ACROSS_CELL
    per_cycle = (1 / term.endurance(np.exp(within * _SPACING))).mean(axis=1)
    shifted = np.lib.stride_tricks.sliding_window_view(per_cycle, len(_LOG_FACTORS))
    used = np.flatnonzero(counts.any(axis=0))
    by_block = np.zeros((len(places), len(_LOG_FACTORS)))
    for part in np.array_split(used, len(used) // 256 + 1):
        by_block += counts[:, part] @ shifted[part]
    return term.repeats.T @ by_block
