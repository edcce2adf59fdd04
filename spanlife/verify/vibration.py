"""Reference cases for support springs, modes from a noisy record, and moving forces."""

import math

import numpy as np

from mechanics.axles import Axles
from mechanics.influence import Beam, Effect, beam_line
from mechanics.passages import Stresses
from mechanics.vibration import signals
from mechanics.vibration.identify import Mode, identify
from mechanics.vibration.moving import ModalRun, Span
from mechanics.vibration.simulate import ambient
from mechanics.vibration.springs import dunkerley_spring
from mechanics.vibration.sweep import sweep
from spanlife.verify.case import ReferenceCase
from traffic import catalogue

_MOMENT = beam_line(Beam((20.0,)), Effect.MOMENT, 10.0)


def _identified() -> Mode:
    rng, rate = np.random.default_rng(1), 100.0
    clean = ambient(8.47, 0.01, rate, 900, rng)
    noisy = (clean + 0.5 * rng.standard_normal(len(clean)))[None]
    (mode,) = identify(noisy, rate, signals.spectrum(noisy, rate), 0.5, 40).modes
    return mode


def _moment_under_one_force() -> float:
    """Compute the moment at midspan of 20 m under 100 kN.

    The speed is a quarter of the critical speed 2·f·L.
    """
    force = Axles(np.zeros(1), np.array([100.0]))
    history = ModalRun(force, Stresses(_MOMENT), 180, span=Span(20, 5, 1e-4)).stresses().main
    return float(np.interp(0.2, history.x, history.y))


def _moment_by_series() -> float:
    """Return the undamped series for that case, in which each sin(ω·t) is zero."""
    terms = (1 / (n**2 - 0.25**2) for n in range(1, 100_000, 2))
    return 2 * 100 * 20 / math.pi**2 * sum(terms)


def _resonant_speed() -> float:
    axles, speeds = catalogue.get("hslm:A10").axles, np.arange(340.0, 440.0, 2.0)
    curve = sweep(Span(20, 4, 0.01), 15, _MOMENT, axles, speeds, coach=None)
    return float(curve.speeds[curve.accelerations.argmax()])


CASES = [
    ReferenceCase(
        "dunkerley-spring",
        127_500_000,
        1e-3,
        "Afonso (2007), eq. 6.3",
        lambda: dunkerley_spring(9.652, 8.45, 42_256, 4),
    ),
    ReferenceCase(
        "identified-frequency", 8.47, 5e-3, "simulated record", lambda: _identified().frequency
    ),
    ReferenceCase(
        "identified-damping", 0.01, 0.2, "simulated record", lambda: _identified().damping
    ),
    ReferenceCase(
        "moving-force", _moment_by_series(), 1e-3, "closed form", _moment_under_one_force
    ),
    ReferenceCase(
        "resonant-speed", 3.6 * 4 * 27, 1e-2, "closed form, f × coach length", _resonant_speed
    ),
]
