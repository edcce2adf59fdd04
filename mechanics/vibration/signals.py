"""Spectra and integrals of evenly sampled acceleration. Signals are [channel, sample]."""

from dataclasses import dataclass

import numpy as np
from scipy import fft, signal

from mechanics.arrays import Floats

_SEGMENT = 32.0  # s
_LONGEST_BRIDGED = 4  # sampling intervals


@dataclass(frozen=True, eq=False)
class EvenSegment:
    """An evenly sampled part of a record, without gaps."""

    start: float  # s
    rate: float  # Hz
    values: Floats
    filled: int  # samples that were interpolated


@dataclass(frozen=True, eq=False)
class Spectrum:
    frequencies: Floats
    densities: Floats  # [channel, frequency] in (m/s²)²/Hz
    averages: float  # independent segments that carry the energy: about 1 for a single event


def longest_segment(times: Floats, values: Floats) -> EvenSegment:
    """Find the longest part without a gap. Up to three missing samples in a row are filled."""
    valid = np.isfinite(values).all(axis=0)
    interval = float(np.median(np.diff(times))) if valid.sum() > 1 else 0.0
    if interval <= 0:
        raise ValueError("there are no valid samples at rising times")
    times, values = times[valid], values[:, valid]
    steps = np.rint(np.diff(times) / interval)
    breaks = np.flatnonzero((steps < 1) | (steps > _LONGEST_BRIDGED)) + 1
    edges = np.concatenate(([0], breaks, [len(times)]))
    longest = np.diff(edges).argmax()
    first, past = edges[longest], edges[longest + 1]
    if past - first < 2:
        raise ValueError("the samples are not evenly spaced in time")
    places = np.concatenate(([0], np.cumsum(steps[first : past - 1])))
    grid = np.arange(places[-1] + 1)
    even = np.array([np.interp(grid, places, row[first:past]) for row in values])
    rate = places[-1] / (times[past - 1] - times[first])
    return EvenSegment(float(times[first]), float(rate), even, len(grid) - len(places))


def spectrum(values: Floats, rate: float) -> Spectrum:
    """Compute Welch's spectrum. The record is padded, so that a decay at its start counts fully."""
    count = values.shape[1]
    size = max(min(count // 2, round(_SEGMENT * rate)), 16)
    densities, averages = [], []
    for row in values:
        padded = np.pad(signal.detrend(row), size // 2)
        frequencies, _, parts = signal.spectrogram(padded, rate, "hann", size, size // 2)
        densities.append(parts.sum(axis=1) * (size - size // 2) / count)
        energy = parts.sum(axis=0)
        averages.append(energy.sum() ** 2 / (energy @ energy) if energy.any() else 1.0)
    return Spectrum(frequencies, np.array(densities), float(min(averages)))


def integrate(acceleration: Floats, rate: float, cutoff: float) -> tuple[Floats, Floats]:
    """Integrate one channel's acceleration to velocity and displacement.

    Frequencies above `cutoff` Hz pass in full, and those below half of it are removed.

    The ends are faded over two periods of the cut-off, or their steps would pass for movement.
    """
    count = len(acceleration)
    faded = signal.detrend(acceleration) * signal.windows.tukey(
        count, min(4 * rate / cutoff / count, 0.5)
    )
    size = fft.next_fast_len(2 * count, real=True)
    frequencies = fft.rfftfreq(size, 1 / rate)
    passed = np.sin(np.pi / 2 * np.clip(2 * frequencies / cutoff - 1, 0, 1)) ** 2
    divisor = 2j * np.pi * np.maximum(frequencies, cutoff / 2)
    velocity = fft.rfft(faded, size) * passed / divisor
    return fft.irfft(velocity, size)[:count], fft.irfft(velocity / divisor, size)[:count]


def outline(values: Floats, most: int) -> np.ndarray:
    """Choose the indices of at most `most` samples that keep every peak, for a chart."""
    width = -(-2 * len(values) // most)
    rows = np.pad(values, (0, -len(values) % width), mode="edge").reshape(-1, width)
    starts = np.arange(len(rows)) * width
    return np.union1d(starts + rows.argmin(axis=1), starts + rows.argmax(axis=1))
