"""Rainflow counting of a whole stress history, or of one that arrives in blocks."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from mechanics.arrays import Floats, finite
from mechanics.cycles import Cycles
from mechanics.rainflow._kernel import count_into

Residue = Literal["half", "closed"]


def count(stress: ArrayLike, residue: Residue = "half") -> Cycles:
    """Count the cycles of a stress history by the rainflow method.

    A flat top is one peak, and the first and last samples count.

    Parameters
    ----------
    stress : array
        One series of samples, in MPa.
    residue : {"half", "closed"}
        How the turning points that stay open are counted. "half" counts half cycles, and suits a
        record. "closed" closes them as if the history repeated, which suits one passage and equals
        the reservoir method.

    Returns
    -------
    Cycles
        Ranges and means in MPa with their counts, unbinned and in no particular order.

    Raises
    ------
    ValueError
        If a sample is NaN, infinite or masked.

    References
    ----------
    ASTM E1049.
    """
    ranges, means, closed, points = _advance(np.empty(0), stress)
    rest = _residue_cycles(points, residue)
    # The buffers have room for the residue, which saves copying millions of cycles.
    total = closed + len(rest)
    ranges[closed:total], means[closed:total] = rest.ranges, rest.means
    counts = np.ones(total)
    counts[closed:] = rest.counts
    return Cycles(_shrunk(ranges, total), _shrunk(means, total), counts)


class Counter:
    """Count the rainflow cycles of a stress history that arrives in blocks.

    Any split into blocks gives the same cycles as `count` gives for the whole history.

    References
    ----------
    ASTM E1049.
    """

    def __init__(self) -> None:
        self._points: Floats = np.empty(0)
        self._closed: list[Cycles] = []

    @property
    def residue(self) -> Floats:
        """The turning points that are still open, in MPa, with the first and the latest sample.

        The closed cycles of consecutive pieces, with the count of their joined residues, are the
        cycles of the whole.
        """
        return self._points.copy()

    def feed(self, block: ArrayLike) -> None:
        """Count the next samples.

        Parameters
        ----------
        block : array
            Stress in MPa. At a NaN or an infinity, ValueError is raised and no sample is taken.
        """
        ranges, means, closed, self._points = _advance(self._points, block)
        if closed:
            cycles = Cycles(_shrunk(ranges, closed), _shrunk(means, closed), np.ones(closed))
            self._closed.append(cycles)

    def drain(self) -> Cycles:
        """Return the cycles closed since the last call, and forget them to save memory."""
        parts, self._closed = self._closed, []
        return parts[0] if len(parts) == 1 else Cycles.join(parts)

    def finish(self, residue: Residue = "half") -> Cycles:
        """Return the cycles not yet drained and those of the residue. The counter is unchanged.

        Parameters
        ----------
        residue : {"half", "closed"}
            How the open turning points are counted, as in `count`.
        """
        return Cycles.join([*self._closed, _residue_cycles(self._points, residue)])


def _advance(points: Floats, block: ArrayLike) -> tuple[Floats, Floats, int, Floats]:
    """Count one block. Return the range and mean buffers, the number of cycles and the residue."""
    samples = _samples(block)
    # Pages that are never written cost no memory.
    room = len(points) + len(samples) + 1
    ranges, means, stack = np.empty(room), np.empty(room), np.empty(room)
    points, rest = _start(points, samples)
    stack[: len(points)] = points
    depth, closed = len(points), 0
    if len(rest):
        depth, closed = count_into(rest, stack, depth, ranges, means)
    if depth < 0 or not np.isfinite(points[:2]).all():
        finite(samples, "stress")
    return ranges, means, closed, stack[:depth].copy()


def _samples(block: ArrayLike) -> Floats:
    if np.ma.is_masked(block):
        raise ValueError("stress has masked samples; remove them first")
    array = np.asarray(block, dtype=np.float64)
    if array.ndim != 1:
        raise ValueError(f"stress must be one series of samples, not of shape {array.shape}")
    # numba would compile the kernel a second time for writable arrays.
    samples = np.ascontiguousarray(array).view()
    samples.flags.writeable = False
    return samples


def _start(points: Floats, samples: Floats) -> tuple[Floats, Floats]:
    """Move samples to the residue until it has a direction. Returns it and the samples left."""
    if len(points) >= 2 or not len(samples):
        return points, samples
    first = points[0] if len(points) else samples[0]
    for window in (samples[:256], samples):
        differs = window != first
        second = int(differs.argmax())
        if differs[second]:
            return np.array([first, samples[second]]), samples[second + 1 :]
    return np.array([first]), samples[:0]


def _residue_cycles(points: Floats, residue: Residue) -> Cycles:
    if residue not in ("half", "closed"):
        raise ValueError(f"residue must be 'half' or 'closed', not {residue!r}")
    if len(points) < 2:
        return Cycles.empty()
    if residue == "half":
        halves = np.full(len(points) - 1, 0.5)
        return Cycles(np.abs(np.diff(points)), 0.5 * (points[:-1] + points[1:]), halves)
    # From the highest peak round to itself, everything closes but the largest cycle.
    peak = int(points.argmax())
    loop = np.concatenate((points[peak:], points[: peak + 1]))
    ranges, means, closed, (high, low, _) = _advance(np.empty(0), loop)
    ranges[closed], means[closed] = high - low, 0.5 * (high + low)
    return Cycles(ranges[: closed + 1], means[: closed + 1], np.ones(closed + 1))


def _shrunk(buffer: Floats, size: int) -> Floats:
    buffer.resize(size, refcheck=False)
    return buffer
