"""A simple span under moving forces, mode by mode and in closed form (Frýba 1972).

Each mode's response r obeys r″ + 2ζω·r′ + ω²·r = ω²·F, where F = Σ P·sin(nπx/L) is its share of
the axles on the span. The stress is the exact static one plus that of the inertia forces,
(2/L)·(r − F)·sin(nπx/L), so a few modes suffice even for shear, and the mass drops out.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from mechanics.arrays import Floats
from mechanics.axles import Axles
from mechanics.cycles import Cycles
from mechanics.passages import Stresses, TrainCrossing, count_passage
from mechanics.polyline import Polyline

_TOP_FREQUENCY, _LEAST_MODES = 30.0, 3  # EN 1990, A2.4.4.2.1
_SAMPLES_A_PERIOD = 10  # of the highest mode, so at least 90 of the first
# Only a creeping train needs more, and it hardly excites the span.
_MOST_SAMPLES = 150_000
_DIED_AWAY = 0.01  # of the amplitude as the train leaves


@dataclass(frozen=True)
class Span:
    """A uniform, simply supported span. Every mode has the same damping ratio."""

    length: float  # m
    frequency: float  # of the first mode, Hz
    damping: float

    def __post_init__(self) -> None:
        if not (0 < self.length < math.inf and 0 < self.frequency < math.inf):
            raise ValueError("a span needs a length and a frequency above 0")
        if not 0 < self.damping < 1:
            raise ValueError("the damping ratio must be between 0 and 1")

    @property
    def modes(self) -> range:
        return range(1, max(_LEAST_MODES, int(math.sqrt(_TOP_FREQUENCY / self.frequency))) + 1)

    @property
    def ringing(self) -> float:
        """The seconds in which free vibration dies away."""
        return -math.log(_DIED_AWAY) / (2 * math.pi * self.frequency * self.damping)


@dataclass(frozen=True, eq=False)
class _Motion:
    """The modal response from the entry of the first axle. The arrays are [mode, time], in kN."""

    span: Span
    times: Floats
    surplus: Floats  # r − F
    inertia: Floats  # r″/ω²

    def stress(self, line: Polyline) -> Polyline:
        """Compute what vibration adds to the static effect of an influence line."""
        weights = [_sine_coefficient(line, n * math.pi / self.span.length) for n in self.span.modes]
        return Polyline(self.times, 2 / self.span.length * np.array(weights) @ self.surplus)

    def acceleration(self, mass: float, places: Floats) -> Floats:
        """Compute the downward acceleration in m/s², as [place, time].

        `mass` is in t/m, and `places` are shares of the span.
        """
        shapes = np.sin(np.pi * np.outer(places, self.span.modes))
        return shapes @ self.inertia / (mass * self.span.length / 2)


def motion(span: Span, axles: Axles, speed: float, after: float | None = None) -> _Motion:
    """Compute the span's vibration under axles that cross at `speed` km/h.

    It ends `after` seconds after the train has left, or by default when the vibration has died
    away.
    """
    velocity = max(speed, 1.0) / 3.6
    crossing = (axles.positions[-1] + span.length) / velocity
    end = crossing + (span.ringing if after is None else after)
    times = np.concatenate((_times(span, 0.0, crossing)[:-1], _times(span, crossing, end)))
    parts = [_mode(span, n, axles, velocity, times) for n in span.modes]
    return _Motion(span, times, *np.swapaxes(parts, 0, 1))


@dataclass(frozen=True, kw_only=True)
class ModalRun(TrainCrossing):
    """A passage that includes the span's vibration, while the train crosses and afterwards."""

    span: Span

    @lru_cache(maxsize=64)  # noqa: B019  (a run is a value, and meets many others)
    def stresses(self) -> Stresses:
        static = TrainCrossing(self.axles, self.lines, self.speed).stresses()
        moved = motion(self.span, self.axles, self.speed)
        return (static + self.lines.each(moved.stress)).scaled(self.factor)

    def cycles(self, component: str = "direct") -> Cycles:
        plain = ModalRun(self.axles, self.lines, self.speed, span=self.span)
        return _cycles(plain, component).scaled(self.factor)


@lru_cache(maxsize=2048)
def _cycles(run: ModalRun, component: str) -> Cycles:
    return count_passage(run.stresses().component(component).y)


def _times(span: Span, start: float, end: float) -> Floats:
    samples = (end - start) * span.frequency * span.modes[-1] ** 2 * _SAMPLES_A_PERIOD
    return np.linspace(start, end, min(math.ceil(samples), _MOST_SAMPLES) + 2)


def _mode(span: Span, n: int, axles: Axles, velocity: float, t: Floats) -> tuple[Floats, Floats]:
    """Solve one mode in closed form.

    An axle starts an endless sine as it enters, and another that cancels it as it leaves.
    """
    omega, forcing = 2 * math.pi * span.frequency * n**2, n * math.pi * velocity / span.length
    pole = omega * complex(-span.damping, math.sqrt(1 - span.damping**2))
    gain = omega**2 / complex(omega**2 - forcing**2, 2 * span.damping * omega * forcing)
    # The free vibration with which a sine's steady response starts from rest.
    start = complex(-gain.imag, (forcing * gain.real - pole.real * gain.imag) / pole.imag)

    events = np.concatenate((axles.positions, axles.positions + span.length)) / velocity
    loads = np.concatenate((axles.loads, -((-1) ** n) * axles.loads))
    order = np.argsort(events, kind="stable")
    events, loads = events[order], loads[order]
    ringing, state = np.empty(len(events), complex), 0j
    for index, decay in enumerate(np.exp(pole * np.diff(events, prepend=events[0]))):
        ringing[index] = state = state * decay + loads[index] * start

    last = np.searchsorted(events, t, side="right") - 1
    begun = last >= 0
    force = np.cumsum(loads * np.exp(-1j * forcing * events))[last] * np.exp(1j * forcing * t)
    free = ringing[last] * np.exp(pole * np.maximum(t - events[last], 0.0))
    surplus = ((gain - 1) * force).imag + free.real
    inertia = ((pole**2 * free).real - forcing**2 * (gain * force).imag) / omega**2
    return surplus * begun, inertia * begun


def _sine_coefficient(line: Polyline, k: float) -> float:
    """∫ line(x)·sin(kx) dx, exact for straight pieces and jumps."""
    x, y = line.x, line.y
    mean_cosine = np.cos(k * (x[1:] + x[:-1]) / 2) * np.sinc(k * np.diff(x) / (2 * np.pi))
    ends = y[0] * math.cos(k * x[0]) - y[-1] * math.cos(k * x[-1])
    return float(ends + np.diff(y) @ mean_cosine) / k
