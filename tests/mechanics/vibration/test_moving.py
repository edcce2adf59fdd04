import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import signal

from mechanics.axles import Axles
from mechanics.influence import Beam, Effect, beam_line
from mechanics.passages import Stresses, TrainCrossing
from mechanics.vibration.moving import ModalRun, Span, motion
from mechanics.vibration.sweep import sweep
from traffic import catalogue

MOMENT = beam_line(Beam((20.0,)), Effect.MOMENT, 10.0)
FORCE = Axles(np.zeros(1), np.array([100.0]))


@pytest.mark.parametrize("ratio", [0.1, 0.3, 0.6])
@pytest.mark.parametrize("at", [10.0, 6.0])
def test_one_force_follows_the_closed_form(ratio, at):
    # Frýba (1972): the undamped series, with `ratio` the speed over 2·f·L.
    speed, omega = ratio * 2 * 5 * 20, 2 * np.pi * 5
    lines = Stresses(beam_line(Beam((20.0,)), Effect.MOMENT, at))
    history = ModalRun(FORCE, lines, 3.6 * speed, span=Span(20, 5, 1e-4)).stresses().main
    t, n = np.linspace(0, 20 / speed, 50), np.arange(1, 4000)[:, None]
    waves = np.sin(n * ratio * omega * t) - ratio / n * np.sin(n**2 * omega * t)
    series = (np.sin(n * np.pi * at / 20) * waves / (n**2 - ratio**2)).sum(axis=0)
    whole, computed = 2 * 100 * 20 / np.pi**2 * series, np.interp(t, history.x, history.y)
    assert computed == pytest.approx(whole, abs=0.015 * whole.max())
    # Closer: three modes vibrate, and the others follow the force statically.
    terms = np.where(n <= 3, waves / (n**2 - ratio**2), np.sin(n * ratio * omega * t) / n**2)
    exact = 2 * 100 * 20 / np.pi**2 * (np.sin(n * np.pi * at / 20) * terms).sum(axis=0)
    assert computed == pytest.approx(exact, abs=0.002 * exact.max())


@settings(max_examples=8)
@given(st.floats(60, 400), st.floats(0.005, 0.1), st.lists(st.floats(1, 25), max_size=4))
def test_a_damped_mode_agrees_with_scipy(speed, damping, spacings):
    axles, span = Axles.spaced(spacings, 100.0), Span(15, 6, damping)
    moved = motion(span, axles, speed, after=0.5)

    def force(t):
        places = speed / 3.6 * t[:, None] - axles.positions
        return (np.sin(np.pi * places / 15) * ((places > 0) & (places < 15))) @ axles.loads

    t, omega = np.linspace(0, moved.times[-1], 2 * len(moved.times)), 2 * np.pi * 6
    system = [[0, 1], [-(omega**2), -2 * damping * omega]], [[0], [omega**2]], [[1, 0]], [[0]]
    states = signal.lsim(system, force(t), t)[2]
    response, rate = (np.interp(moved.times, t, each) for each in states.T)
    surplus = response - force(moved.times)
    assert np.abs(moved.surplus[0] - surplus).max() < 0.3
    assert np.abs(moved.inertia[0] + surplus + 2 * damping / omega * rate).max() < 0.3


def test_free_vibration_after_one_force_has_the_closed_form_amplitude():
    # Yang, Yau and Hsu (1997): 2S·|cos(π/2S)|/(1 − S²) of the static first mode, 2P/(mLω²).
    moved = motion(Span(20, 5, 1e-5), FORCE, 3.6 * 0.4 * 200, after=1)
    first_mode = moved.inertia[0][moved.times > 0.25]
    assert np.abs(first_mode).max() == pytest.approx(80 * 0.5**0.5 / 0.84, rel=2e-3)
    midspan = moved.acceleration(10, np.array([0.5]))[0]
    assert midspan == pytest.approx((moved.inertia[0] - moved.inertia[2]) * 2 / (10 * 20))


def test_resonance_is_at_frequency_times_coach_length():
    axles, speeds = catalogue.get("hslm:A10").axles, np.arange(150.0, 440.0, 5.0)
    curve = sweep(Span(20, 4, 0.01), 15, MOMENT, axles, speeds, coach=27)
    worst = max(curve.resonances, key=lambda each: each.acceleration)
    assert (worst.speed, worst.order) == (pytest.approx(3.6 * 4 * 27, rel=0.01), 1)
    assert curve.speeds[curve.stress_ranges.argmax()] == pytest.approx(388.8, rel=0.01)


@pytest.mark.parametrize("effect", [Effect.MOMENT, Effect.SHEAR])
def test_a_creeping_train_is_static(effect):
    lines = Stresses(beam_line(Beam((20.0,)), effect, 5.0))
    axles = catalogue.get("en1991:train-1").axles
    slow = ModalRun(axles, lines, 1, span=Span(20, 5, 0.02)).cycles()
    assert slow.max_range == pytest.approx(
        TrainCrossing(axles, lines, 1).cycles().max_range, rel=3e-3
    )


def test_the_vibration_after_the_train_is_counted():
    cycles = ModalRun(FORCE, Stresses(MOMENT), 288, span=Span(20, 5, 0.01)).cycles()
    # Each cycle is exp(−2πζ) of the last, so 1 % is left after 73.
    assert cycles.total >= 73
