"""Store cycles as a sparse range-mean histogram, to which any S-N curve can be applied later.

Each bin keeps the mean range and the mean stress of its own cycles, so the error in damage is of
second order: under 0.1 % for slopes up to 10. The exception is the one bin that a curve's cut-off
passes through, which counts wholly or not at all.
"""

import zlib

import numpy as np

from mechanics.arrays import Floats, Ints
from mechanics.cycles import Cycles

__all__ = ["Accumulator", "compress"]

# A range's bin is its exponent and first 7 mantissa bits: 128 bins an octave, 0.4 to 0.8 % wide.
_DROPPED_BITS = 52 - 7
_SMALLEST_RANGE = 2.0**-30
# Noise needs no fine classes of mean stress. All in MPa.
_NOISE_BELOW, _NOISE_MEAN_WIDTH, _MEAN_WIDTH = 8.0, 16.0, 2.0
_MOST_MEAN_CLASSES = 2.0**30
_BATCH = 2**16
_VERSION = b"\x01"


def compress(cycles: Cycles) -> Cycles:
    """Bin cycles by range and mean. Range bins are 0.4 to 0.8 % wide.

    Parameters
    ----------
    cycles : Cycles
        Ranges and means in MPa. To merge several histograms, pass their `Cycles.join`.

    Returns
    -------
    Cycles
        One entry for each occupied bin, by rising range, with the mean values of its cycles.
    """
    accumulator = Accumulator()
    accumulator.add(cycles)
    return accumulator.cycles()


class Accumulator:
    """A histogram to which cycles are added. Its memory depends only on the bins in use."""

    def __init__(self) -> None:
        self._parts: list[Cycles] = []
        self._waiting = 0

    def add(self, cycles: Cycles) -> None:
        """Add cycles to the histogram.

        Parameters
        ----------
        cycles : Cycles
            Ranges and means in MPa, with their counts.
        """
        # Batches keep the temporary arrays in the processor's cache.
        for start in range(0, len(cycles), _BATCH):
            batch = slice(start, start + _BATCH)
            part = _binned(Cycles(cycles.ranges[batch], cycles.means[batch], cycles.counts[batch]))
            self._parts.append(part)
            self._waiting += len(part)
            if self._waiting > max(_BATCH, 2 * len(self._parts[0])):
                self._merge()

    def cycles(self) -> Cycles:
        """Return the histogram so far, as `compress` gives it."""
        self._merge()
        return Cycles.join(self._parts)

    def _merge(self) -> None:
        if len(self._parts) > 1:
            self._parts = [_binned(Cycles.join(self._parts))]
        self._waiting = 0


def to_bytes(cycles: Cycles) -> bytes:
    """Encode cycles for storage, without loss. The first byte is the format's version."""
    table = np.array([cycles.ranges, cycles.means, cycles.counts], dtype="<f8")
    # Bytes of equal significance compress better side by side.
    return _VERSION + zlib.compress(table.view(np.uint8).reshape(-1, 8).T.tobytes(), 1)


def from_bytes(stored: bytes | memoryview) -> Cycles:
    """Decode the output of `to_bytes`. Raises ValueError on anything else."""
    if bytes(stored[:1]) != _VERSION:
        raise ValueError("the stored histogram has an unknown version")
    try:
        planes = np.frombuffer(zlib.decompress(stored[1:]), np.uint8)
        return Cycles(*planes.reshape(8, -1).T.copy().view("<f8").reshape(3, -1))
    except (zlib.error, ValueError) as error:
        raise ValueError("the stored histogram is damaged") from error


def _binned(cycles: Cycles) -> Cycles:
    if not len(cycles):
        return cycles
    bins = _bins(cycles.ranges, cycles.means)
    counts = np.bincount(bins, cycles.counts).astype(np.float64, copy=False)
    used = np.flatnonzero(counts)
    ranges = np.bincount(bins, cycles.counts * cycles.ranges)[used]
    means = np.bincount(bins, cycles.counts * cycles.means)[used]
    return Cycles(ranges / counts[used], means / counts[used], counts[used])


def _bins(ranges: Floats, means: Floats) -> Ints:
    """Give each cycle a small bin number that rises with its range."""
    rows = np.maximum(ranges, _SMALLEST_RANGE, dtype=np.float64).view(np.int64) >> _DROPPED_BITS
    classes = means * np.where(ranges < _NOISE_BELOW, 1 / _NOISE_MEAN_WIDTH, 1 / _MEAN_WIDTH)
    columns = np.rint(classes.clip(-_MOST_MEAN_CLASSES, _MOST_MEAN_CLASSES)).astype(np.int64)
    rows -= rows.min()
    columns -= columns.min()
    rows *= columns.max() + 1
    rows += columns
    if rows.max() > 8 * len(rows) + 1024:  # too sparse for a dense table
        return np.unique(rows, return_inverse=True)[1]
    return rows
