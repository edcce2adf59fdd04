"""Compiled loops that compute the stress cycles of many weighed vehicles.

On a line of many vertices, most of a passage only rises or only falls. Bounds on the slope, cell by
cell, show where it may turn, and only there are the axles followed from vertex to vertex.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mechanics._jit import jit
from mechanics._moving_load_kernel import changes
from mechanics.arrays import Floats, Ints
from mechanics.polyline import SAME_PLACE, Polyline

# As in `passages`: cycles below this share of a passage's largest are the ripple of chords.
_RIPPLE = 1e-3
_CELLS, _FEW_VERTICES = 96, 12
# The rows of a line's table. The last two hold just before the vertex, from the one before it.
_X, _BEND, _JUMP, _SLOPE, _VALUE = range(5)
_RISING, _FALLING, _MIXED = range(3)
_Indices = NDArray[np.uint64]  # unsigned, to spare numba's test for negative ones
# For literal arguments, each of which would have numba compile the called function once more.
_int: Any = np.int64
_bool: Any = np.bool_


class Prepared(NamedTuple):
    tables: Floats  # [line, row, vertex], with a last vertex at infinity
    limits: Floats  # the least and the greatest slope near each cell; empty to follow every vertex
    cell: float  # m


def prepare(lines: list[Polyline]) -> Prepared:
    """Tabulate one influence line, or a direct and a shear line on the same vertices."""
    tables = np.array([_table(line) for line in lines])
    x, cell = lines[0].x, lines[0].length / _CELLS
    if len(lines) > 1 or len(x) <= _FEW_VERTICES:
        return Prepared(tables, np.empty((2, 0)), cell)
    # An axle is anywhere within its own cell, so each bound is for two cells, and a little more.
    starts = x[0] + cell * (np.arange(_CELLS + 5) - 3)
    limits = []
    for first, past in np.searchsorted(x, starts[:, None] + [-1e-6, 2 * cell + 1e-6]):
        slopes, jumps = tables[0, _SLOPE, first : past + 1], tables[0, _JUMP, first:past]
        limits.append((-np.inf, np.inf) if jumps.any() else (slopes.min(), slopes.max()))
    return Prepared(tables, np.transpose(limits).copy(), cell)


def _table(line: Polyline) -> Floats:
    bends, jumps = changes(np.array(line.x), np.array(line.y))
    slopes = np.cumsum(bends)[:-1]
    values = np.cumsum(jumps[:-1] + slopes * np.diff(line.x))
    rows = [np.append(bends, 0), np.append(jumps, 0), np.pad(slopes, 1), np.pad(values, 1)]
    return np.array([np.append(line.x, np.inf), *rows])


@jit
def count_passages(
    bounds: Ints,
    positions: Floats,
    loads: Floats,
    tables: Floats,
    limits: Floats,
    cell: float,
    work: Floats,
    ranges: Floats,
    means: Floats,
) -> tuple[int, int]:
    """Count the cycles of vehicles until `ranges` is nearly full.

    Returns the number of vehicles and the number of cycles.

    `work` has five rows, each of which holds the points, and the cells, of any one passage.
    """
    points, stack, one, two, ahead = work[0], work[1], work[2], work[3], work[4]
    vertices, line, found = np.empty(len(ahead), np.uint64), tables[0], _int(0)
    both, empty = len(tables) > 1, _int(0)
    for vehicle in range(len(bounds) - 1):
        if found + len(points) > len(ranges):
            return vehicle, found
        own = slice(bounds[vehicle], bounds[vehicle + 1])
        at, weights = positions[own], loads[own]
        start, end = line[_X, 0] - 1, line[_X, -2] + at[-1] + 1
        if both:
            _follow(at, weights, line, start, end, both, vertices, ahead, one, empty)
            size = _follow(at, weights, tables[1], start, end, both, vertices, ahead, two, empty)
            size = _von_mises(one, two, size, points)
        elif limits.shape[1]:
            cells = _bound_slopes(at, weights, limits, cell, one, two)
            size = _follow_turns(at, weights, line, cell, one, two, cells, vertices, ahead, points)
        else:
            size = _follow(at, weights, line, start, end, both, vertices, ahead, points, empty)
        found = _close(points, _turning_points(points, size), stack, ranges, means, found)
    return len(bounds) - 1, found


@jit
def _bound_slopes(
    positions: Floats, loads: Floats, limits: Floats, cell: float, least: Floats, most: Floats
) -> int:
    """Bound the effect's slope in each cell, from two before the line. Return the cell count."""
    width = np.uint64(limits.shape[1])
    cells = int(positions[-1] / cell) + limits.shape[1]
    least[:cells], most[:cells] = 0.0, 0.0
    for axle in range(len(loads)):
        offset, load = np.uint64(positions[axle] / cell), loads[axle]
        for index in range(width):
            least[offset + index] += load * limits[0, index]
        for index in range(width):
            most[offset + index] += load * limits[1, index]
    return cells


@jit
def _follow_turns(
    positions: Floats,
    loads: Floats,
    line: Floats,
    cell: float,
    least: Floats,
    most: Floats,
    cells: int,
    vertices: _Indices,
    ahead: Floats,
    points: Floats,
) -> int:
    """Compute the effect in the cells where it may reverse. Return the number of points."""
    origin, length = line[_X, 0] - 2 * cell, line[_X, -2] - line[_X, 0]
    points[0], size, before, start, first, past = 0.0, _int(1), _RISING, 0.0, 0, 0
    both = _bool(False)
    for index in range(np.uint64(cells)):
        trend = _RISING if least[index] >= 0 else _FALLING if most[index] <= 0 else _MIXED
        if trend == before:
            continue
        place = origin + index * cell
        start = start if before == _MIXED else place
        if trend != _MIXED:
            while first < len(loads) - 1 and positions[first] + length < start - origin - 3 * cell:
                first += 1
            while past < len(loads) and positions[past] <= place - origin:
                past += 1
            at, weights = positions[first:past], loads[first:past]
            size = _follow(at, weights, line, start, place, both, vertices, ahead, points, size)
        before = trend
    points[size] = 0.0
    return size + 1


@jit
def _follow(
    positions: Floats,
    loads: Floats,
    line: Floats,
    start: float,
    end: float,
    both_sides: bool,
    vertices: _Indices,
    ahead: Floats,
    points: Floats,
    size: int,
) -> int:
    """Add the effect at `start`, wherever an axle meets a vertex, and at `end`. Returns the size.

    Each place gives the value before it, and the value after it if it jumps or with `both_sides`.
    """
    count, last, one = np.uint64(len(loads)), np.uint64(line.shape[1] - 1), np.uint64(1)
    # Only axles from `first` to before `past` can be next: those on the line, and one more.
    first, past, value, slope = np.uint64(0), min(one, count), 0.0, 0.0
    for axle in range(count):
        vertex, above, here = np.uint64(0), last, start - positions[axle]
        while vertex < above:
            middle = (vertex + above) >> one
            vertex, above = (middle + one, above) if line[_X, middle] < here else (vertex, middle)
        vertices[axle], ahead[axle] = vertex, positions[axle] + line[_X, vertex]
        first += np.uint64(vertex == last)
        past = min(axle + one + one, count) if vertex else past
        if vertex < last:
            slope += loads[axle] * line[_SLOPE, vertex]
            rise = line[_SLOPE, vertex] * (line[_X, vertex] - here)
            value += loads[axle] * (line[_VALUE, vertex] - rise)
    place, jumped, kept = start, True, np.uint64(size)
    while first < count:
        axle, nearest = first, ahead[first]  # type: ignore[assignment]
        for other in range(first + one, past):
            axle = other if ahead[other] < nearest else axle
            nearest = min(ahead[other], nearest)
        if nearest > end:
            break
        if nearest - place > SAME_PLACE:
            points[kept] = value
            kept += np.uint64(jumped)
            value += slope * (nearest - place)
            points[kept] = value
            kept += one
            place, jumped = nearest, both_sides
        vertex = vertices[axle]
        slope += loads[axle] * line[_BEND, vertex]
        if line[_JUMP, vertex] != 0.0:
            value += loads[axle] * line[_JUMP, vertex]
            jumped = True
        vertices[axle], ahead[axle] = vertex + one, positions[axle] + line[_X, vertex + one]
        past += np.uint64((axle + one == past) & (past < count))
        first += np.uint64(vertex + one == last)
    points[kept], points[kept + one] = value, value + slope * (end - place)
    return np.int64(kept) + 2  # type: ignore[return-value]


@jit
def _von_mises(direct: Floats, shear: Floats, size: int, points: Floats) -> int:
    """Compute the signed von Mises stress, as `passages.signed_von_mises` does."""
    kept = 0
    for index in range(size - 1):
        s, t = direct[index], shear[index]
        ds, dt = direct[index + 1] - s, shear[index + 1] - t
        least = -(s * ds + 3 * t * dt) / (ds * ds + 3 * dt * dt)
        flip = -(s + t) / (ds + dt)
        early, late = (least, np.nan) if not least > flip else (np.nan, least)
        for step, share in enumerate((0.0, early, flip - 1e-9, flip + 1e-9, late)):
            if step == 0 or 0 < share < 1:
                sigma, tau = s + share * ds, t + share * dt
                larger = sigma if abs(sigma) >= abs(tau) else tau
                points[kept] = np.copysign(np.sqrt(sigma * sigma + 3 * tau * tau), larger)
                kept += 1
    points[kept] = 0.0
    return kept + 1


@jit
def _turning_points(points: Floats, size: int) -> int:
    """Keep the ends and the reversals, in place. Returns how many."""
    kept, last, direction = 1, points[0], 0.0
    for index in range(np.uint64(size)):
        step = points[index] - last
        if step * direction < 0.0:
            points[kept] = last
            kept += 1
        direction = step if step != 0.0 else direction
        last = points[index]
    points[kept] = last
    return kept + 1


@jit
def _close(
    points: Floats, size: int, stack: Floats, ranges: Floats, means: Floats, found: int
) -> int:
    """Count closed rainflow cycles, from the highest point round to itself (ASTM E1049)."""
    top, lowest = 0, points[0]
    for index in range(size):
        top = index if points[index] > points[top] else top
        lowest = min(lowest, points[index])
    smallest, depth = _RIPPLE * (points[top] - lowest), 0
    for step in range(top, top + size + 1):
        point = points[step if step < size else step - size]
        if depth > 1 and (stack[depth - 1] - stack[depth - 2]) * (point - stack[depth - 1]) >= 0:
            depth -= 1  # where the end joins the start, the last point was no reversal
        while depth > 1:
            one, two = stack[depth - 2], stack[depth - 1]
            if point < one if one > two else point > one:
                break
            ranges[found], means[found] = abs(one - two), 0.5 * (one + two)
            found += abs(one - two) > smallest
            depth -= 2
        stack[depth] = point
        depth += 1
    return found
