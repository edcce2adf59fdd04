"""Run a train over a span at many speeds, and find the speeds of resonance."""

from dataclasses import dataclass

import numpy as np
from scipy.signal import find_peaks

from mechanics.arrays import Floats
from mechanics.axles import Axles
from mechanics.passages import Stresses, TrainCrossing
from mechanics.polyline import Polyline
from mechanics.vibration.moving import Span, motion

_PLACES = np.linspace(0, 1, 17)[1:-1]
_ORDERS = np.arange(1, 13)
_PERIODS_AFTER = 3  # free vibration only falls after these
_PROMINENCE, _HEIGHT = 0.3, 0.2  # of a peak's own height, and of the train's highest
_SAME_SPEED = 0.03


@dataclass(frozen=True)
class Resonance:
    speed: float  # km/h
    order: int | None  # i of v = f·D/i, where the peak is at such a speed
    stress_range: float
    acceleration: float


@dataclass(frozen=True, eq=False)
class SpeedSweep:
    """The stress range and the acceleration against speed, with the resonances."""

    speeds: Floats  # km/h
    stress_ranges: Floats  # MPa
    accelerations: Floats  # m/s², the greatest anywhere on the span
    static_range: float
    resonances: tuple[Resonance, ...]


def sweep(
    span: Span, mass: float, line: Polyline, axles: Axles, speeds: Floats, coach: float | None
) -> SpeedSweep:
    """Compute the response at each speed, in km/h, of a span whose `mass` is in t/m.

    The resonant speeds f·D/i for coaches D m long are added, so that no step skips one.
    """
    tuned = 3.6 * span.frequency * coach / _ORDERS if coach else np.empty(0)
    inside = tuned[(tuned > speeds.min()) & (tuned < speeds.max())]
    speeds = np.unique(np.concatenate((speeds, inside)).round(6))
    ranges, peaks = np.array([_extremes(span, mass, line, axles, v) for v in speeds]).T
    found, _ = find_peaks(peaks, height=_HEIGHT * peaks.max(), prominence=_PROMINENCE * peaks)
    resonances = [
        Resonance(float(speeds[i]), _order(speeds[i], tuned), float(ranges[i]), float(peaks[i]))
        for i in found
    ]
    static = float(np.ptp(Stresses(line).under(axles).main.y))
    return SpeedSweep(speeds, ranges, peaks, static, tuple(resonances))


def _extremes(
    span: Span, mass: float, line: Polyline, axles: Axles, speed: float
) -> tuple[float, float]:
    moved = motion(span, axles, speed, after=_PERIODS_AFTER / span.frequency)
    stress = TrainCrossing(axles, Stresses(line), speed).stresses().main + moved.stress(line)
    return float(np.ptp(stress.y)), float(np.abs(moved.acceleration(mass, _PLACES)).max())


def _order(speed: float, tuned: Floats) -> int | None:
    misses = np.abs(tuned / speed - 1)
    return int(_ORDERS[misses.argmin()]) if (misses < _SAME_SPEED).any() else None
