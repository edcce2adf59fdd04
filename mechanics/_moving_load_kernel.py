"""Compiled loops for `moving_loads`. An influence line is given as its vertices `x` and `y`."""

import numpy as np
from numpy.typing import NDArray

from mechanics._jit import jit
from mechanics.arrays import Floats
from mechanics.polyline import SAME_PLACE

# A stretch of line shorter than this, in m, is a jump: its slope would swamp the running sums.
_SHORTEST_STRETCH = 1e-6
# A sum below this share of its largest term is rounding, which would count as cycles if left.
_ROUNDING = 1e-11
# Unsigned indices spare numba's test for negative ones.
_ONE = np.uint32(1)
_Indices = NDArray[np.uint32]


@jit
def roll(positions: Floats, loads: Floats, x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """Compute the load effect at every place where an axle meets a vertex of the line."""
    places, axles, vertices = _events(positions, x)
    bends, jumps = changes(x, y)
    heaviest = np.abs(loads).max()
    flat, nothing = (
        _ROUNDING * heaviest * np.abs(bends).max(),
        _ROUNDING * heaviest * np.abs(y).max(),
    )
    at, values = np.empty(2 * len(places)), np.empty(2 * len(places))
    slope = value = jump = 0.0
    size = on_line = event = 0
    while event < len(places):
        place = places[event]
        if size and abs(slope) > flat:
            value += slope * (place - at[size - 1])
        jump = 0.0
        while event < len(places) and places[event] - place <= SAME_PLACE:
            axle, vertex = axles[event], vertices[event]
            slope += loads[axle] * bends[vertex]
            jump += loads[axle] * jumps[vertex]
            on_line += int(vertex == 0) - int(vertex == len(x) - 1)
            event += 1
        if abs(jump) > nothing:
            at[size], values[size] = place, value if abs(value) > 100 * nothing else 0.0
            size += 1
            value += jump
        if on_line == 0:
            slope = value = 0.0
        at[size], values[size] = place, value if abs(value) > 100 * nothing else 0.0
        size += 1
    return at[:size], values[:size]


@jit
def _events(positions: Floats, x: Floats) -> tuple[Floats, _Indices, _Indices]:
    """List the place, axle and vertex wherever an axle meets a vertex, in order of place.

    A bucket sort, because numba's own sorts are slow both to compile and to run.
    """
    size = len(positions) * len(x)
    first, last = positions.min() + x.min(), positions.max() + x.max()
    if not np.isfinite(last - first):
        raise ValueError("positions must be finite")
    scale = (size - 1) / max(last - first, SAME_PLACE)
    starts = np.zeros(size + 1, np.uint32)
    for position in positions:
        for ahead in x:
            starts[np.uint32((position + ahead - first) * scale) + _ONE] += _ONE
    for bucket in range(size):
        starts[bucket + 1] += starts[bucket]
    # Slot 0 and the slots not yet filled stop the search for a place within the bucket.
    places = np.full(size + 1, -np.inf)
    axles, vertices = np.empty(size + 1, np.uint32), np.empty(size + 1, np.uint32)
    for axle in range(len(positions)):
        for vertex in range(len(x)):
            place = positions[axle] + x[vertex]
            own = np.uint32((place - first) * scale)
            starts[own] += _ONE
            slot = np.uint64(starts[own])
            while places[slot - _ONE] > place:
                places[slot] = places[slot - _ONE]
                axles[slot], vertices[slot] = axles[slot - _ONE], vertices[slot - _ONE]
                slot -= _ONE
            places[slot], axles[slot], vertices[slot] = place, axle, vertex
    return places[1:], axles[1:], vertices[1:]


@jit
def changes(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """Compute the change of slope and the jump in value at each vertex."""
    bends, jumps = np.zeros(len(x)), np.zeros(len(x))
    jumps[0], jumps[-1] = y[0], -y[-1]
    for vertex in range(len(x) - 1):
        run, rise = x[vertex + 1] - x[vertex], y[vertex + 1] - y[vertex]
        if run < _SHORTEST_STRETCH:
            jumps[vertex] += rise
        else:
            bends[vertex] += rise / run
            bends[vertex + 1] -= rise / run
    return bends, jumps


@jit
def greatest(
    places: Floats, at: Floats, values: Floats, x: Floats, y: Floats, parts: Floats
) -> float:
    """Find the maximum of the axles' effect (`at`, `values`) plus that of the distributed `parts`.

    A part is a row of start, end, load and least load. The line has a vertex wherever it passes
    zero, and between any two `places` the sum is a parabola.
    """
    shares = np.array([0.0, 0.5, 1.0])
    areas = np.zeros((2, len(x)))
    for vertex in range(1, len(x)):
        area = (x[vertex] - x[vertex - 1]) * (y[vertex] + y[vertex - 1]) / 2
        areas[0, vertex] = areas[0, vertex - 1] + max(area, 0.0)
        areas[1, vertex] = areas[1, vertex - 1] + min(area, 0.0)
    best, three = 0.0, np.zeros(3)
    for step in range(len(places) - 1):
        start, length = places[step], places[step + 1] - places[step]
        if length <= SAME_PLACE:
            continue
        vertex = int(np.searchsorted(at, start + length / 2)) - 1
        for point in range(3):
            place = start + length * shares[point]
            three[point] = _along(at, values, vertex, place) if 0 <= vertex < len(at) - 1 else 0.0
            for part in range(len(parts)):
                load, least = parts[part, 2], parts[part, 3]
                three[point] += _spread(x, y, areas, place - parts[part, 0], load, least)
                three[point] -= _spread(x, y, areas, place - parts[part, 1], load, least)
        rise, sag = (three[2] - three[0]) / 2, (three[0] + three[2]) / 2 - three[1]
        top = three[1] - rise**2 / (4 * sag) if abs(rise) < -2 * sag else max(three[0], three[2])
        best = max(best, top)
    return best


@jit
def _along(x: Floats, y: Floats, vertex: int, place: float) -> float:
    return y[vertex] + (y[vertex + 1] - y[vertex]) * (place - x[vertex]) / (
        x[vertex + 1] - x[vertex]
    )


@jit
def _spread(x: Floats, y: Floats, areas: Floats, until: float, load: float, least: float) -> float:
    """Integrate `load` over the line's positive parts and `least` over the rest, up to `until`."""
    if until <= x[0]:
        return 0.0
    if until >= x[-1]:
        return load * areas[0, -1] + least * areas[1, -1]
    vertex = int(np.searchsorted(x, until)) - 1
    rest = (until - x[vertex]) * (y[vertex] + _along(x, y, vertex, until)) / 2
    return load * (areas[0, vertex] + max(rest, 0.0)) + least * (areas[1, vertex] + min(rest, 0.0))
