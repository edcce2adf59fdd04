"""Calibrate the influence line from runs of known vehicles (Junges 2017, eqs. 2.13 to 2.21)."""

from collections.abc import Sequence

import numpy as np
from scipy import linalg, sparse

from mechanics.arrays import Floats
from mechanics.axles import Axles
from mechanics.weighing.passage import DetectedVehicle, Event

_INTERVALS = 120
# Waves in the line shorter than about this many intervals are smoothed away: they are vibration.
_SHORTEST_WAVE = 6.0
_SPACING_TOLERANCE, _SPACING_SHARE = 0.2, 0.04


def matches(passage: DetectedVehicle, known: Axles) -> bool:
    """Whether the detectors saw the axle spacings of `known`."""
    if passage.flag or len(passage.positions) != len(known):
        return False
    seen, stated = np.diff(passage.positions), np.diff(known.positions)
    return bool((np.abs(seen - stated) <= _SPACING_TOLERANCE + _SPACING_SHARE * stated).all())


def influence_lines(runs: Sequence[tuple[Event, Axles]]) -> tuple[Floats, Floats]:
    """Fit each girder's influence line to runs of known vehicles, alone in one lane.

    Returns the positions in m, and `ordinates[position, girder]` in MPa/kN.

    Least squares over all runs at once, on a grid in metres so that their speeds may differ. The
    line is zero at both ends. The normal equations are banded, and are factorised, not inverted.
    Raises ValueError if the runs do not determine the line.
    """
    if not runs:
        raise ValueError("there is no run to calibrate from")
    x = np.linspace(0, runs[0][0].passages[0].lane.length, _INTERVALS + 1)
    normal, right = sparse.csr_array((len(x) - 2,) * 2), 0.0
    for event, known in runs:
        design = _design(event.passages[0].places(event.times), known.loads, x)
        # Each run counts alike, however slow or heavy.
        weight = event.passages[0].speed * np.median(np.diff(event.times)) / known.weight**2
        normal += weight * (design.T @ design)
        right += weight * (design.T @ event.stress)
    size = normal.shape[0]
    if normal.diagonal().min() <= 0:
        raise ValueError("the samples are too far apart to give every point of the line")
    bending = sparse.diags_array([1.0, -2.0, 1.0], offsets=[-1, 0, 1], shape=(size, size))
    normal += normal.diagonal().mean() * (_SHORTEST_WAVE / (2 * np.pi)) ** 4 * (bending @ bending)
    rows, columns = normal.nonzero()
    bands = range(int((rows - columns).max()) + 1)
    banded = np.array([np.pad(normal.diagonal(-band), (0, band)) for band in bands])
    ordinates = np.pad(linalg.solveh_banded(banded, right, lower=True), ((1, 1), (0, 0)))
    if not ordinates.sum(axis=1).any():
        raise ValueError("the gauges do not respond to the vehicles")
    return x, ordinates


def _design(places: Floats, loads: Floats, x: Floats) -> sparse.csr_array:
    """Build the design matrix: the weight of each inner ordinate in each sample."""
    sample, axle = np.nonzero((places > 0) & (places < x[-1]))
    steps = places[sample, axle] / x[1]
    node = np.minimum(steps.astype(int), len(x) - 2)
    shares = np.concatenate((node + 1 - steps, steps - node)) * np.tile(loads[axle], 2)
    cells = np.tile(sample, 2), np.concatenate((node, node + 1))
    return sparse.csr_array((shares, cells), shape=(len(places), len(x)))[:, 1:-1]
