"""The compiled four-point counter.

On a noisy signal the processor cannot predict whether a point turns or a cycle closes. So each
chunk, small enough to stay in the cache, passes through loops without branches that remove most
cycles; only the few points left meet the classical stack. The order in which four-point cycles are
removed does not change which are found. Points are compared, never their differences, so rounding
cannot change that either. Indices are unsigned to spare numba's test for negative ones.
"""

import numpy as np
from numpy.typing import NDArray

from mechanics._jit import jit
from mechanics.arrays import Floats

_CHUNK = 4096
_ONE, _TWO, _THREE = np.uint64(1), np.uint64(2), np.uint64(3)
# A sweep pays while it has this many points, and removes one in eight of them.
_FEWEST_TO_SWEEP = 24
_Flags = NDArray[np.uint8]


@jit
def count_into(
    samples: Floats, stack: Floats, depth: int, ranges: Floats, means: Floats
) -> tuple[int, int]:
    """Continue the residue `stack[:depth]` with `samples`, writing the cycles that close.

    The residue holds at least two points. Returns its new depth and the number of cycles, or
    (-1, -1) if a sample is not finite.
    """
    points = np.empty(_CHUNK + 2)
    flags = np.empty(_CHUNK + 2, np.uint8)
    found = 0
    for start in range(0, len(samples), _CHUNK):
        chunk = samples[start : start + _CHUNK]
        rising = stack[depth - 1] > stack[depth - 2]
        size = _turning_points(chunk, stack[depth - 1], rising, points, flags)
        if size < 0:
            return -1, -1
        while size >= _FEWEST_TO_SWEEP:
            closed = _sweep(points, size, flags, ranges[found:], means[found:])
            found += closed
            size -= 2 * closed
            if 16 * closed < size:
                break
        # The top of the stack was only the latest sample; `points` begins with its successor.
        depth, found = _push(points[:size], stack, depth - 1, ranges, means, found)
    return depth, found


@jit
def _turning_points(chunk: Floats, last: float, rising: bool, points: Floats, turns: _Flags) -> int:
    """Write the reversals from `last` on, then the final sample. Returns how many, or -1."""
    size = np.uint64(len(chunk))
    invalid = chunk[0] - chunk[0] != 0.0
    flat = chunk[0] == last
    for i in range(size - _ONE):
        invalid |= chunk[i + _ONE] - chunk[i + _ONE] != 0.0
        flat |= chunk[i + _ONE] == chunk[i]
        turns[i] = chunk[i + _ONE] > chunk[i]
    if invalid:
        return -1
    kept = np.uint64(0)
    if flat:
        for i in range(size):
            sample = chunk[i]
            rises = (sample > last) | (rising & (sample == last))
            points[kept] = last
            kept += np.uint64(rises != rising)
            rising, last = rises, sample
    else:
        direction = np.uint64(chunk[0] > last)
        points[0] = last
        kept += direction ^ np.uint64(rising)
        for i in range(size - _ONE):
            points[kept] = chunk[i]
            following = np.uint64(turns[i])
            kept += following ^ direction
            direction = following
    points[kept] = chunk[size - _ONE]
    return np.int64(kept) + 1  # type: ignore[return-value]


@jit
def _sweep(points: Floats, size: int, closes: _Flags, ranges: Floats, means: Floats) -> int:
    """Remove each pair of points that its two neighbours enclose. Returns how many pairs."""
    end = np.uint64(size)
    for i in range(end - _THREE):
        a, b, c, d = points[i], points[i + _ONE], points[i + _TWO], points[i + _THREE]
        # Strict on one side, so that two pairs never share a point.
        closes[i + _ONE] = ((b > c) & (c > a) & (d >= b)) | ((b < c) & (c < a) & (d <= b))
    closes[0] = closes[end - _TWO] = closes[end - _ONE] = 0
    # Every point is written both ways, and the next overwrites it where it does not belong.
    closed = closed_before = np.uint64(0)
    for i in range(end):
        ranges[closed], means[closed] = points[i], points[i + _ONE]
        points[i - closed - closed_before] = points[i]
        closed_before = closed
        closed += np.uint64(closes[i])
    for i in range(closed):
        b, c = ranges[i], means[i]
        ranges[i], means[i] = abs(b - c), 0.5 * (b + c)
    return np.int64(closed)  # type: ignore[return-value]


@jit
def _push(
    points: Floats, stack: Floats, depth: int, ranges: Floats, means: Floats, found: int
) -> tuple[int, int]:
    """Pass turning points through the four-point stack. Return its depth and the cycle count."""
    for d in points:
        while depth >= 3:
            a, b, c = stack[depth - 3], stack[depth - 2], stack[depth - 1]
            if not ((c >= a and d >= b) if b > c else (c <= a and d <= b)):
                break
            ranges[found] = abs(b - c)
            means[found] = 0.5 * (b + c)
            found += 1
            depth -= 2
        stack[depth] = d
        depth += 1
    return depth, found
