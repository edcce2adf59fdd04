"""Identify modes from acceleration by the random decrement method (Afonso 2007, 5.8)."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import optimize, signal, special

from mechanics.arrays import Floats
from mechanics.vibration.signals import Spectrum

_MOST_PEAKS = 8
_LOWEST_BIN = 10
_CHANCE = 1e-6  # that noise lifts one line of the spectrum as high as a peak must be
_LEAST_RISE = 4.0  # of a peak over the spectrum on either side
_DYNAMIC_RANGE = 1e-6  # weaker peaks are leakage or rounding
_APART = 0.06  # peaks closer than this share of their frequency are taken as one
_HALF_BAND = 0.3
_DECAY_FITTED, _LEAST_DECAY = 1.2, 0.25  # in e-folds
_LEAST_FIT = 0.95
_DAMPING = (5e-4, 0.15)
_ENOUGH_DECAYS = 300  # ζωT of a random record at which damping scatters by about 10 %


@dataclass(frozen=True, eq=False)
class Mode:
    frequency: float  # Hz
    damping: float
    shape: Floats  # at each channel; the largest is 1
    fit: float  # the share of the signature's variance that the sine explains
    rough: bool  # the record is too short for a good damping
    lags: Floats  # s
    signature: Floats
    fitted: Floats


@dataclass(frozen=True)
class _Identified:
    modes: tuple[Mode, ...]  # lowest first
    rejected: tuple[float, ...]  # peaks that do not decay as one mode does, in Hz


def identify(
    values: Floats, rate: float, spectrum: Spectrum, low: float, high: float
) -> _Identified:
    """Identify the modes from `low` to `high` Hz. Noise or a steady tone gives none."""
    peaks = _peaks(spectrum, 0.4 * rate, (low, high))
    modes, rejected = [], []
    for peak, channel in sorted(peaks.items()):
        if not low <= peak <= high:
            continue
        half_band = min([_HALF_BAND * peak, *(abs(p - peak) / 2 for p in peaks if p != peak)])
        if mode := _mode(values, rate, channel, peak, half_band, spectrum.averages > 3):
            modes.append(mode)
        else:
            rejected.append(peak)
    return _Identified(tuple(modes), tuple(rejected))


def _peaks(spectrum: Spectrum, top: float, band: tuple[float, float]) -> dict[float, int]:
    """Find the spectral peaks in or near the band, each with the channel that shows it best."""
    f, freedom = spectrum.frequencies, 2 * spectrum.averages
    needed = max(special.chdtri(freedom, _CHANCE) / special.chdtri(freedom, 0.5), _LEAST_RISE)
    low, high = max(band[0] / 1.5, _LOWEST_BIN * f[1]), min(band[1] * 1.5, top)
    found = []
    for channel, density in enumerate(spectrum.densities):
        if not density.any():
            continue
        level = np.log(np.maximum(density, _DYNAMIC_RANGE * density[_LOWEST_BIN // 2 :].max()))
        for i in signal.find_peaks(level, prominence=math.log(needed))[0]:
            if low <= f[i] <= high:
                sides = level[int(0.6 * i) : int(0.9 * i)], level[int(1.1 * i) : int(1.4 * i)]
                rise = level[i] - max(np.median(side) for side in sides)
                found += [(rise, float(f[i]), channel)] if rise > math.log(needed) else []
    peaks: dict[float, int] = {}
    for _rise, peak, channel in sorted(found, reverse=True):
        if len(peaks) < _MOST_PEAKS and all(abs(peak / other - 1) > _APART for other in peaks):
            peaks[peak] = channel
    return peaks


def _mode(
    values: Floats, rate: float, channel: int, peak: float, half_band: float, random: bool
) -> Mode | None:
    band = peak - half_band, min(peak + half_band, 0.49 * rate)
    sections = signal.butter(3, band, "bandpass", fs=rate, output="sos")
    count = values.shape[1]
    # The filter's own ringing, and the noise that it lets through, fill the first lags.
    skip, longest = round(0.5 * rate / half_band), min(count // 2, round(400 * rate / peak))
    shortest = round(4 * rate / peak)
    if longest < skip + shortest:
        return None

    def passed(row: Floats) -> Floats:
        return signal.sosfiltfilt(sections, row - row.mean())

    reference = passed(values[channel])
    triggers = reference[: count - longest] > reference.std()
    if not triggers.any():
        return None

    whole = signal.correlate(reference, triggers / triggers.sum(), "valid", "fft")[skip:longest]
    frequency, damping = peak, 0.01
    for _pass in range(3):
        length = _DECAY_FITTED * rate / (2 * math.pi * frequency * max(damping, _DAMPING[0]))
        signature = whole[: max(round(length), shortest)]
        lags = (skip + np.arange(len(signature))) / rate
        frequency, damping, fitted = _damped_sine(lags - lags[0], signature, frequency, damping)
    fit = 1 - np.sum((signature - fitted) ** 2) / np.sum(signature**2)
    decay = 2 * math.pi * frequency * damping
    if (
        fit < _LEAST_FIT
        or not _DAMPING[0] < damping < _DAMPING[1]
        or decay * (lags[-1] - lags[0]) < _LEAST_DECAY
        or abs(frequency - peak) > half_band / 2
    ):
        return None
    # The principal direction: against one channel, a neighbouring mode would bend the shape.
    banded = np.array([passed(row) for row in values])
    shape = np.linalg.eigh(banded @ banded.T).eigenvectors[:, -1]
    # What has decayed in the skipped lags is lost to the fit, as if the record were shorter.
    rough = random and decay * count / rate * math.exp(-2 * decay * lags[0]) < _ENOUGH_DECAYS
    largest = shape[np.abs(shape).argmax()]
    return Mode(frequency, damping, shape / largest, float(fit), rough, lags, signature, fitted)


def _damped_sine(
    t: Floats, y: Floats, frequency: float, damping: float
) -> tuple[float, float, Floats]:
    """Fit A·exp(−ζωt)·sin(ω√(1 − ζ²)·t + θ). A and θ follow linearly from ω and ζ."""

    def curve(guess: Floats) -> Floats:
        wave = np.exp(2 * np.pi * guess[0] * complex(-guess[1], math.sqrt(1 - guess[1] ** 2)) * t)
        basis = np.column_stack((wave.real, wave.imag))
        return basis @ np.linalg.lstsq(basis, y)[0]

    scale = np.abs(y).max()
    best = optimize.least_squares(
        lambda guess: (curve(guess) - y) / scale,
        (frequency, damping),
        bounds=((frequency / 2, -0.01), (2 * frequency, 0.5)),
        x_scale=(frequency, 1.0),
    ).x
    return float(best[0]), float(best[1]), curve(best)
