"""Find the highest and the lowest stress of each UTC day."""

import math
from dataclasses import dataclass

import numpy as np

from mechanics._jit import jit
from mechanics.arrays import Floats

_DAY = 86400.0


@dataclass
class Extremes:
    """Stresses are in MPa, and times in seconds. Without samples, both times are the first."""

    highest_at: float
    lowest_at: float
    highest: float = -math.inf
    lowest: float = math.inf
    total: float = 0.0
    samples: int = 0

    @property
    def event_at(self) -> float:
        """The time of the extreme that is further from the mean."""
        mean = self.total / max(self.samples, 1)
        return self.highest_at if self.highest - mean >= mean - self.lowest else self.lowest_at


class DailyExtremes:
    """Takes a signal block by block. `days` is keyed by the number of days since 1970."""

    def __init__(self) -> None:
        self.days: dict[int, Extremes] = {}

    def feed(self, times: Floats, stress: Floats) -> None:
        first = 0
        while first < len(times):
            start = float(times[first])
            day = self.days.setdefault(int(start // _DAY), Extremes(start, start))
            first, high, low, total, samples = _scan_day(times, stress, first)
            if samples and stress[high] > day.highest:
                day.highest, day.highest_at = float(stress[high]), float(times[high])
            if samples and stress[low] < day.lowest:
                day.lowest, day.lowest_at = float(stress[low]), float(times[low])
            day.total += total
            day.samples += samples


@jit
def _scan_day(times: Floats, stress: Floats, first: int) -> tuple[int, int, int, float, int]:
    """Give the next row of another day, the rows of the extremes, and the valid samples' sum."""
    midnight = times[first] // _DAY * _DAY
    highest, lowest, high, low, total, samples = -np.inf, np.inf, first, first, 0.0, 0
    for row in range(first, len(times)):
        if row > first and not midnight <= times[row] < midnight + _DAY:
            return row, high, low, total, samples
        value = stress[row]
        if value > highest:
            highest, high = value, row
        if value < lowest:
            lowest, low = value, row
        if not np.isnan(value):
            total, samples = total + value, samples + 1
    return len(times), high, low, total, samples
