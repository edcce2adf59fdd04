"""Downsample a long signal for a chart, and keep every peak."""

import numpy as np

from mechanics._jit import jit
from mechanics.arrays import Floats


class Envelope:
    """The lowest and highest sample in each of `buckets` equal parts of `start` to `end`."""

    def __init__(self, start: float, end: float, buckets: int) -> None:
        if not (end > start and buckets > 0):
            raise ValueError("an envelope needs an end after its start, and at least one bucket")
        self._start, self._end = float(start), float(end)
        self._times = np.full((buckets, 2), np.nan)
        self._values = np.full((buckets, 2), np.nan)

    def feed(self, times: Floats, values: Floats) -> None:
        if len(times) != len(values):
            raise ValueError(f"there are {len(times)} times for {len(values)} values")
        times, values = (np.require(a, np.float64, ["C", "W"]) for a in (times, values))
        _widen(times, values, self._start, self._end, self._times, self._values)

    def points(self, gap: float = 0.0) -> tuple[Floats, Floats]:
        """Return times and values in order, with a NaN in each empty part longer than `gap`."""
        filled = ~np.isnan(self._times.ravel())
        pairs = np.column_stack((self._times.ravel()[filled], self._values.ravel()[filled]))
        times, values = np.unique(pairs, axis=0).T
        width = (self._end - self._start) / len(self._times)
        breaks = np.flatnonzero(np.diff(times) > max(gap, 3 * width)) + 1
        return np.insert(times, breaks, times[breaks - 1]), np.insert(values, breaks, np.nan)


@jit
def _widen(
    times: Floats, values: Floats, start: float, end: float, when: Floats, extremes: Floats
) -> None:
    per_second = len(when) / (end - start)
    for index in range(len(times)):
        time, value = times[index], values[index]
        if not start <= time <= end or np.isnan(value):
            continue
        bucket = min(int((time - start) * per_second), len(when) - 1)
        if not value >= extremes[bucket, 0]:
            when[bucket, 0], extremes[bucket, 0] = time, value
        if not value <= extremes[bucket, 1]:
            when[bucket, 1], extremes[bucket, 1] = time, value
