"""Count the cycles of one channel, and check its signal for faults."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mechanics.arrays import Floats
from mechanics.cycles import Cycles
from mechanics.rainflow import Counter
from mechanics.signal import _faults
from mechanics.signal.flat_periods import FlatPeriods, classify_flat_periods

_LARGEST_FEW = 5
# A rounded peak is flat too, but the signal creeps up to it by the converter's smallest steps.
_STEPS_INTO_A_CLIP = 3.5


@dataclass(frozen=True)
class ChannelReport:
    """One channel's cycles and faults.

    Stresses are in MPa. Times are in the seconds that were fed, and None where nothing was found.
    """

    samples: int  # the valid ones
    cycles: float
    max_range: float
    damage: float
    largest_share: float  # of the damage, done by the _LARGEST_FEW cycles
    lowest: float
    highest: float
    missing: int
    impossible: int
    gaps: int
    first_gap: float | None
    longest_flat: float
    longest_flat_at: float
    stillness: FlatPeriods
    clipped: int
    spikes: int
    first_spike: float | None
    jumps: int
    first_jump: float | None

    @property
    def dead(self) -> bool:
        return self.lowest == self.highest


def _cubed(ranges: Floats, counts: Floats) -> float:
    return float((ranges * ranges * ranges * counts).sum())


class ChannelSurvey:
    """Screens, surveys and counts readings block by block. Stress is scale × (reading − zero).

    `damage` takes ranges and counts. By default it is Σ n·range³, which suits any steel detail.
    """

    def __init__(
        self, scale: float, zero: float = 0.0, damage: Callable[[Floats, Floats], float] = _cubed
    ) -> None:
        self._scale, self._zero, self._damage_of = float(scale), float(zero), damage
        self._state = _faults.new_state()
        self._rests: list[Floats] = []
        self._counter = Counter()
        self._largest = Cycles.empty()
        self._cycles = self._damage = 0.0

    def feed(self, times: Floats, readings: Floats) -> None:
        if len(times) != len(readings):
            raise ValueError(f"there are {len(times)} times for {len(readings)} readings")
        # One kind of array for each, or numba compiles again. Readings often come read-only.
        times = np.require(times, np.float64, ["C", "W"])
        readings = np.ascontiguousarray(readings, np.float64).view()
        readings.flags.writeable = False
        times, stress = _faults.keep_valid(self._state, times, readings, self._scale, self._zero)
        if len(rests := _faults.find_faults(self._state, times, stress)):
            self._rests.append(rests)
        self._counter.feed(stress)
        self._tally(self._counter.drain())

    def finish(self) -> ChannelReport:
        self._tally(self._counter.finish())
        known = {name: float(self._state[name][0]) for name in self._state.dtype.names or ()}
        largest = float(self._damage_of(self._largest.ranges, self._largest.counts))
        rests = np.concatenate([*self._rests, _faults.open_rest(self._state)])
        return ChannelReport(
            samples=int(known["seen"]),
            cycles=self._cycles,
            max_range=self._largest.max_range,
            damage=self._damage,
            largest_share=min(largest / self._damage, 1.0) if self._damage else 0.0,
            lowest=known["lowest"] if known["seen"] else 0.0,
            highest=known["highest"] if known["seen"] else 0.0,
            missing=int(known["missing"]),
            impossible=int(known["impossible"]),
            gaps=int(known["gaps"]),
            first_gap=known["first_gap"] if known["gaps"] else None,
            longest_flat=known["longest_flat"],
            longest_flat_at=known["longest_flat_at"],
            stillness=classify_flat_periods(rests, known["seen"], known["turns"]),
            clipped=_clipped(known, "highest") + _clipped(known, "lowest"),
            spikes=int(known["spikes"]),
            first_spike=known["first_spike"] if known["spikes"] else None,
            jumps=int(known["jumps"]),
            first_jump=known["first_jump"] if known["jumps"] else None,
        )

    def _tally(self, cycles: Cycles) -> None:
        if not len(cycles):
            return
        self._cycles += cycles.total
        self._damage += float(self._damage_of(cycles.ranges, cycles.counts))
        floor = self._largest.ranges.min() if len(self._largest) == _LARGEST_FEW else 0.0
        rivals = np.flatnonzero(cycles.ranges >= floor)
        ranges = np.concatenate((self._largest.ranges, cycles.ranges[rivals]))
        counts = np.concatenate((self._largest.counts, cycles.counts[rivals]))
        if len(ranges) > _LARGEST_FEW:
            near = ranges >= np.partition(ranges, -_LARGEST_FEW)[-_LARGEST_FEW]
            ranges, counts = ranges[near], counts[near]
        kept = np.lexsort((counts, ranges))[-_LARGEST_FEW:]
        self._largest = Cycles(ranges[kept], np.zeros(len(kept)), counts[kept])


def _clipped(known: dict[str, float], end: str) -> int:
    """Count the samples that are clipped at the highest or lowest value, unless it rests there."""
    samples = known[f"at_{end}"]
    rests = known[end] == 0 or samples > known["seen"] / 2
    abrupt = known[f"{end}_entry"] > _STEPS_INTO_A_CLIP * known["resolution"]
    return int(samples) if abrupt and not rests else 0
