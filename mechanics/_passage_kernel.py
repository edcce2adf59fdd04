"""Compiled loops for `passages`, which counts very many short stress histories."""

import numpy as np

from mechanics._jit import jit
from mechanics._moving_load_kernel import roll
from mechanics.arrays import Floats
from mechanics.polyline import SAME_PLACE
from mechanics.rainflow._kernel import count_into


@jit
def closed_cycles(stress: Floats, ripple: float) -> tuple[Floats, Floats]:
    """Count as `rainflow.count(stress, "closed")`, without ranges under `ripple` of the largest."""
    if not np.isfinite(stress).all():
        raise ValueError("stress must be finite")
    room = len(stress) + 2
    ranges, means, stack = np.empty(room), np.empty(room), np.empty(room)
    depth, found = _open_cycles(stress, stack, ranges, means)
    if depth < 2:
        return ranges[:0].copy(), means[:0].copy()
    peak, loop = stack[:depth].argmax(), np.empty(depth + 1)
    for point in range(depth + 1):
        loop[point] = stack[(peak + point) % depth]
    found += _open_cycles(loop, stack, ranges[found:], means[found:])[1]
    ranges[found], means[found] = stack[0] - stack[1], 0.5 * (stack[0] + stack[1])
    least, kept = ripple * ranges[found], 0
    for cycle in range(found + 1):
        if ranges[cycle] > least:
            ranges[kept], means[kept] = ranges[cycle], means[cycle]
            kept += 1
    return ranges[:kept].copy(), means[:kept].copy()


@jit
def rolled_cycles(
    positions: Floats, loads: Floats, xs: Floats, ys: Floats, ripple: float
) -> tuple[Floats, Floats, Floats]:
    """Count one passage over each influence line in `xs` and `ys`, and average the counts."""
    ranges, means = np.empty(0), np.empty(0)
    for way in range(len(xs)):
        more = closed_cycles(roll(positions, loads, xs[way], ys[way])[1], ripple)
        ranges, means = _joined(ranges, more[0]), _joined(means, more[1])
    return ranges, means, np.full(len(ranges), 1 / len(xs))


@jit
def _joined(first: Floats, second: Floats) -> Floats:
    """Concatenate two arrays. numba takes seconds to compile `np.concatenate`."""
    both = np.empty(len(first) + len(second))
    for i in range(len(both)):
        both[i] = first[i] if i < len(first) else second[i - len(first)]
    return both


@jit
def _open_cycles(stress: Floats, stack: Floats, ranges: Floats, means: Floats) -> tuple[int, int]:
    """Count a history. Return the depth of the residue in `stack` and the number of cycles."""
    for second in range(1, len(stress)):
        if stress[second] != stress[0]:
            stack[0], stack[1] = stress[0], stress[second]
            return count_into(stress[second + 1 :], stack, np.int64(2), ranges, means)  # type: ignore[arg-type]
    return 0, 0


@jit
def meeting_cycles(
    together: Floats, one: Floats, other: Floats, ripple: float
) -> tuple[Floats, Floats, Floats]:
    """Count two trains `together`, or one after the other if that does more damage at slope 5."""
    first, second = closed_cycles(together, ripple), closed_cycles(_joined(one, other), ripple)
    excess = 0.0
    for stress in second[0]:
        excess += stress**5
    for stress in first[0]:
        excess -= stress**5
    ranges, means = second if excess > 0 else first
    return ranges, means, np.full(len(ranges), 1.0)


@jit
def turning_points(stress: Floats) -> Floats:
    """Keep only the ends and the reversals of a history, which has the same cycles."""
    kept, size = np.empty(len(stress)), 0
    for value in stress:
        if size >= 2 and (kept[size - 1] - kept[size - 2]) * (value - kept[size - 1]) >= 0:
            size -= 1
        kept[size] = value
        size += 1
    return kept[:size].copy()


@jit
def added(x1: Floats, y1: Floats, x2: Floats, y2: Floats) -> Floats:
    """Add two continuous lines, and return the ordinates at the vertices of both."""
    total = np.empty(len(x1) + len(x2))
    one = two = size = 0
    before = -np.inf
    for _vertex in range(len(total)):
        if two == len(x2) or (one < len(x1) and x1[one] <= x2[two]):
            place, value = x1[one], y1[one] + _before(x2, y2, two, x1[one])
            one += 1
        else:
            place, value = x2[two], y2[two] + _before(x1, y1, one, x2[two])
            two += 1
        if place - before > SAME_PLACE:
            total[size] = value
            size += 1
        before = place
    return total[:size]


@jit
def _before(x: Floats, y: Floats, vertex: int, place: float) -> float:
    """Interpolate the line at `place`, which lies on the segment that ends at `vertex`."""
    if vertex == 0 or vertex == len(x):
        return 0.0
    if place == x[vertex]:
        return y[vertex]
    slope = (y[vertex] - y[vertex - 1]) / (x[vertex] - x[vertex - 1])
    return slope * (place - x[vertex - 1]) + y[vertex - 1]
