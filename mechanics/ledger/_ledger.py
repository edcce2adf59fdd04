"""The ledger, and the damage and cycles that are summed from it."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from mechanics.arrays import Floats, Ints
from mechanics.cycles import Cycles
from mechanics.ledger._inputs import Origin, Service
from mechanics.resistance import Resistance


@dataclass(frozen=True)
class CycleBlock:
    """A set of cycles that repeats in a ledger, with its source and label."""

    source: Origin
    label: str
    cycles: Cycles


@dataclass(frozen=True, eq=False)
class Ledger:
    """A detail's cycles over time: `blocks[b]` occurs `repeats[b, s]` times in step s.

    Step s runs from `edges[s]` to `edges[s + 1]`.

    A step is at most a year long; New Year, today and every repair fall on edges. `cover` holds
    the years of each step that each source stands for. What is left is `uncovered`.
    """

    service: Service
    edges: Floats
    blocks: tuple[CycleBlock, ...]
    repeats: Floats
    cover: dict[Origin, Floats]

    @cached_property
    def uncovered(self) -> Floats:
        """The years of each step for which no source has data."""
        left = self.edges[1:] - self.edges[:-1] - sum(self.cover.values())
        return np.where(left > 1e-9, left, 0.0)

    @cached_property
    def today(self) -> int:
        """The number of steps that are past."""
        return int(self.edges.searchsorted(self.service.now))

    @cached_property
    def born(self) -> Floats:
        """For each step, when the member then in place entered service."""
        return self.service.born(self.edges[:-1])

    @cached_property
    def present_life(self) -> slice:
        """The past steps of the member that is in place today."""
        born = self.service.born(self.service.now)
        return slice(int(self.edges.searchsorted(born)), self.today)

    @cached_property
    def joined(self) -> tuple[Cycles, Ints]:
        """The cycles of all blocks in one set, and the block index of each cycle."""
        parts = [block.cycles for block in self.blocks]
        sizes = np.array([len(part.ranges) for part in parts], dtype=int)
        return Cycles.join(parts), np.arange(len(sizes)).repeat(sizes)

    @property
    def has_data(self) -> bool:
        return bool(self.blocks) or any(years.any() for years in self.cover.values())

    def accumulate(self, by_step: Floats) -> Floats:
        """Running sums at the end of each step, along the last axis; replacement restarts them."""
        if not self.service.replacements:
            return by_step.cumsum(axis=-1)
        starts = np.flatnonzero(self.born[1:] != self.born[:-1]) + 1
        lives = pairwise([0, *starts.tolist(), len(self.born)])
        return np.concatenate([by_step[..., a:b].cumsum(axis=-1) for a, b in lives], axis=-1)

    def damage_by_block(self, resistance: Resistance) -> Floats:
        """Damage for each block and step."""
        cycles, blocks = self.joined
        ranges = resistance.effective_ranges(cycles) * resistance.partial_factor
        each = resistance.curve.damage_per_cycle(ranges) * cycles.counts
        once = np.bincount(blocks, each, len(self.blocks)) / resistance.miner_limit
        return once[:, None] * self.repeats

    def damage_by_step(self, resistance: Resistance) -> Floats:
        return self.damage_by_block(resistance).sum(axis=0)

    def cycles_between(self, start: float, end: float) -> Cycles:
        """All cycles in that time, whatever their source. Part of a step counts in proportion."""
        within = self.edges.clip(start, end)
        inside = (within[1:] - within[:-1]) / (self.edges[1:] - self.edges[:-1])
        cycles, blocks = self.joined
        times = (self.repeats @ inside)[blocks]
        met = times > 0
        return Cycles(cycles.ranges[met], cycles.means[met], (cycles.counts * times)[met])

    def refined(self, edges: Floats) -> "Ledger":
        """Return the same ledger on finer `edges`, which must include its own."""
        step = np.searchsorted(self.edges, edges[:-1], side="right") - 1
        share = np.diff(edges) / np.diff(self.edges)[step]
        cover = {origin: years[step] * share for origin, years in self.cover.items()}
        return replace(self, edges=edges, repeats=self.repeats[:, step] * share, cover=cover)
