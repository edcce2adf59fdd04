import numpy as np
import pytest
import rainflow
from hypothesis import given, settings
from hypothesis import strategies as st

from mechanics.signal.calibration import Conditioning, SensorCalibration
from mechanics.signal.envelope import Envelope
from mechanics.signal.stress import StressStream

TIMES = np.arange(4000) / 100
WAVE = 20 * np.sin(2 * np.pi * TIMES)
HEAT = 20 + TIMES / 4


def condition(readings, cuts=(), heat=HEAT, **chosen):
    stream = StressStream({"g": SensorCalibration(1.0, 0.0, Conditioning(**chosen), "t")}, 0.01)
    parts = zip(*(np.split(a, cuts) for a in (TIMES, readings, heat)), strict=True)
    blocks = [stream.feed(times, {"g": g, "t": t}) for times, g, t in parts] + [stream.finish()]
    assert np.array_equal(np.concatenate([block.times for block in blocks]), TIMES)
    return np.concatenate([block.conditioned["g"] for block in blocks])


def test_nothing_is_done_by_default():
    assert np.array_equal(condition(WAVE), WAVE)


def test_spikes_go_and_every_other_sample_stays():
    spiked, spikes = WAVE.copy(), [0, 500, 501, 3999]
    spiked[spikes] += 300
    cleaned = condition(spiked, spike_limit=10)
    assert np.array_equal(np.delete(cleaned, spikes), np.delete(WAVE, spikes))
    assert np.abs(cleaned - WAVE).max() < 4


def test_temperature_removal_holds_the_last_temperature():
    steps = np.floor(HEAT)
    logged = np.where(np.arange(4000) % 100 == 0, steps, np.nan)
    assert condition(WAVE + 2.5 * (steps - 20), heat=logged, thermal=2.5) == pytest.approx(WAVE)


def test_a_ramp_leaves_slope_times_time_constant():
    # Closed form for a first-order high-pass: a·τ·(1 − exp(−t/τ)).
    expected = 3 * 5 * (1 - np.exp(-TIMES / 5))
    assert condition(3 * TIMES, drift_seconds=5) == pytest.approx(expected, rel=2e-3)


def test_the_low_pass_halves_the_power_at_its_cutoff_and_starts_at_rest():
    assert condition(WAVE, low_pass=1)[2000:].max() == pytest.approx(20 / 2**0.5, rel=1e-3)
    assert np.array_equal(condition(np.full(4000, 70.0), low_pass=1), np.full(4000, 70.0))


def test_the_gate_drops_small_cycles_and_keeps_large_ones_whole():
    noisy = WAVE + np.random.default_rng(2).normal(0, 1, 4000)
    noisy[0] = -40
    expected = [cycle for cycle in rainflow.count_cycles(noisy) if cycle[0] >= 8]
    assert [c for c in rainflow.count_cycles(condition(noisy, gate=8)) if c[0] > 0] == expected


@settings(deadline=None, max_examples=25)
@given(st.lists(st.integers(0, 4000) | st.integers(0, 6), max_size=8).map(sorted))
def test_any_split_gives_the_same_signal(cuts):
    readings = WAVE + np.random.default_rng(3).standard_cauchy(4000)
    readings[[0, 3, 50, 51]] = np.nan
    chosen = {"spike_limit": 5, "thermal": 2, "drift_seconds": 9, "low_pass": 10, "gate": 1}
    assert np.array_equal(
        condition(readings, cuts, **chosen), condition(readings, **chosen), equal_nan=True
    )


def test_a_setting_of_zero_is_refused():
    with pytest.raises(ValueError, match="low_pass must be above zero"):
        Conditioning(low_pass=0)


def test_the_envelope_keeps_single_sample_peaks_and_shows_gaps():
    values = WAVE.copy()
    values[1234], values[1236], values[2000:3000] = 99, -77, np.nan
    envelope = Envelope(0, 40, 50)
    for rows in np.array_split(np.arange(4000), 7):
        envelope.feed(TIMES[rows], values[rows])
    times, thinned = envelope.points()
    assert len(times) <= 101
    assert (times[np.nanargmax(thinned)], np.nanmax(thinned)) == (12.34, 99)
    assert (np.nanmin(thinned), np.isnan(thinned).sum()) == (-77, 1)
