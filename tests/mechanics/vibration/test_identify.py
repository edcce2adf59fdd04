"""Expected values are those that each record was simulated with, or closed forms."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mechanics.frames import generators
from mechanics.frames.sections import GRAVITY, SteelSection
from mechanics.vibration import signals
from mechanics.vibration.identify import identify
from mechanics.vibration.simulate import ambient
from mechanics.vibration.springs import fit_springs

RATE = 100.0
TIMES = np.arange(6000) / RATE


def modes(*channels):
    values = np.array(channels)
    return identify(values, RATE, signals.spectrum(values, RATE), 0.5, 40).modes


@pytest.mark.parametrize("seed", range(5))
def test_a_noisy_random_record_gives_its_mode(seed):
    rng = np.random.default_rng(seed)
    (mode,) = modes(ambient(8.47, 0.01, RATE, 900, rng) + 0.5 * rng.standard_normal(90_000))
    assert mode.frequency == pytest.approx(8.47, rel=0.005)
    assert mode.damping == pytest.approx(0.01, rel=0.2)
    assert not mode.rough


@settings(max_examples=15)
@given(st.floats(3, 20), st.floats(0.005, 0.03), st.sampled_from([0.0, 4.0]))
def test_a_noisy_free_decay_gives_its_mode(frequency, damping, start):
    t, omega = TIMES[:2000] - start, 2 * np.pi * frequency
    decay = (t >= 0) * np.exp(-damping * omega * np.abs(t)) * np.sin(omega * t)
    (mode,) = modes(decay + 0.01 * np.random.default_rng(0).standard_normal(len(t)))
    assert mode.frequency == pytest.approx(frequency, rel=0.005)
    assert mode.damping == pytest.approx(damping, rel=0.2)


def test_shapes_keep_their_signs():
    rng = np.random.default_rng(0)
    first, second = ambient(4, 0.02, RATE, 600, rng), ambient(15, 0.01, RATE, 600, rng)
    values = np.outer([0.7, 1, 0.7], first) + np.outer([1, 0, -0.9], second)
    low, high = modes(*(values + 0.2 * rng.standard_normal(values.shape)))
    assert low.shape == pytest.approx([0.7, 1, 0.7], abs=0.02)
    assert high.shape == pytest.approx([1, 0, -0.9], abs=0.02)


def test_a_strong_neighbour_does_not_bend_a_shape():
    rng = np.random.default_rng(0)
    strong, weak = ambient(9.4, 0.015, RATE, 600, rng), ambient(10.9, 0.01, RATE, 600, rng)
    values = np.outer([2, -2], strong) + np.outer([1, 1], weak)
    _, high = modes(*(values + 0.2 * rng.standard_normal(values.shape)))
    assert high.shape == pytest.approx([1, 1], abs=0.1)


@pytest.mark.parametrize("seed", range(5))
def test_noise_drift_knocks_and_hum_give_no_mode(seed):
    noise = np.random.default_rng(seed).standard_normal(len(TIMES))
    burst = noise * (0.01 + (np.abs(TIMES - 20) < 2))
    knock = 0.01 * noise + (np.arange(len(TIMES)) == 900)
    for record in (
        noise,
        noise.cumsum(),
        burst,
        knock,
        noise + 3 * np.sin(2 * np.pi * 16.7 * TIMES),
    ):
        assert not modes(record)


def test_the_spectrum_holds_the_variance():
    found = signals.spectrum(2 * np.sin(2 * np.pi * 5 * TIMES)[None], RATE)
    assert found.densities.sum() * found.frequencies[1] == pytest.approx(2, rel=0.03)


def test_integration_divides_by_omega_and_drops_drift():
    omega = 2 * np.pi * 4
    velocity, displacement = signals.integrate(np.sin(omega * TIMES) + 9.81 + TIMES / 50, RATE, 1)
    middle = slice(1000, 5000)
    assert velocity[middle] == pytest.approx(-np.cos(omega * TIMES[middle]) / omega, abs=1e-4)
    assert displacement[middle] == pytest.approx(
        -np.sin(omega * TIMES[middle]) / omega**2, abs=1e-5
    )


def test_a_gap_splits_the_record_and_a_lost_sample_does_not():
    values = TIMES.copy()
    values[1000:1100] = values[3000] = np.nan
    stretch = signals.longest_segment(TIMES, values[None])
    assert (stretch.start, stretch.rate, stretch.filled) == (11, pytest.approx(RATE), 1)
    assert stretch.values[0] == pytest.approx(TIMES[1100:])


def test_soft_springs_carry_a_stiff_beam_as_a_rigid_mass():
    section = SteelSection("girder", area=0.5, inertia=0.1, depth=1500, modulus=200_000)
    frame = generators.beam([20], section, load=10 * GRAVITY - section.weight)
    assert fit_springs(frame, 0.2).stiffness == pytest.approx((0.4 * np.pi) ** 2 * 100, rel=3e-3)
    assert fit_springs(frame, 5.0).frequency == pytest.approx(5.0, rel=1e-4)
    assert fit_springs(frame, 5.6).stiffness is None  # above the rigid 5.55 Hz
