"""Synthetic signals, in which the passages and the rests are known by construction."""

import numpy as np
import pytest
from scipy import signal

from mechanics.signal.clock import Sampling
from mechanics.signal.idle_periods import SECONDS, idle
from mechanics.signal.pieces import PieceCounter
from mechanics.signal.stress import StressBlock

RATE, HOUR = 50, 3600.0
TIMES = np.arange(0, HOUR, 1 / RATE)
WHITE = np.random.default_rng(3).normal(0, 1, len(TIMES))


def train(at, peak):
    return np.where((at <= TIMES) & (at + 20 > TIMES), peak * np.sin((TIMES - at) * np.pi / 20), 0)


def quiet(stress, cuts=(), factor=1.0):
    counter = PieceCounter({"G": factor}, Sampling.of(TIMES))
    for times, part in zip(
        np.split(TIMES[: len(stress)], cuts), np.split(stress, cuts), strict=True
    ):
        counter.feed(StressBlock(times, {"G": part}, {"G": part}))
    (piece,) = counter.finish()
    return pytest.approx(piece.quiet, abs=0.1)


NO_TRAFFIC = {
    "white": 3 * WHITE,
    "filtered": 3 * signal.sosfilt(signal.butter(4, 5, fs=RATE, output="sos"), WHITE),
    "rounded": 2 * (0.4 * WHITE).round(),
    "hum": 5 * np.sin(2 * np.pi * 11 * TIMES) + 0.1 * WHITE,
    "drift": 10 * np.sin(TIMES * np.pi / HOUR),
    "spikes": 0.1 * WHITE + 90 * (np.arange(len(TIMES)) % 9000 < 2),
    "jump": 0.1 * WHITE + 60 * (TIMES > 1000),
}


@pytest.mark.parametrize("kind", NO_TRAFFIC)
def test_noise_is_no_passage(kind):
    assert quiet(NO_TRAFFIC[kind]) == (HOUR, 0)


@pytest.mark.parametrize("peak", [3, -3, 100])
@pytest.mark.parametrize("cuts", [(), (1, 30_500, 30_501, 99_999)])
def test_quiet_time_ends_at_the_minutes_with_passages(peak, cuts):
    # The second train is cut by a minute's end.
    stress = 0.1 * WHITE + train(600, peak) + train(2990, peak)
    assert quiet(stress, cuts) == (600, HOUR - 3060)


def test_traffic_that_never_pauses_shows_in_every_minute():
    assert quiet(0.1 * WHITE + 3 * np.sin(TIMES)) == (0, 0)


@pytest.mark.parametrize(("axles", "expected"), [(10, (0, 0)), (0, (30, 0))])
def test_a_triggered_record_is_judged_by_its_calm_ends(axles, expected):
    """Each bogie is a full cycle, so the mean swing is that of the train."""
    times = TIMES[: 30 * RATE]
    passing = axles * np.sin(2 * np.pi * times) ** 2 * (abs(times - 15) < 12)
    assert quiet(passing + (0.05 if axles else 2) * WHITE[: len(times)]) == expected


def test_a_gauge_with_a_large_factor_needs_less_stress():
    stress = 0.01 * WHITE + train(600, 0.5)
    assert (quiet(stress), quiet(stress, factor=7)) == ((HOUR, 0), (600, HOUR - 660))


@pytest.mark.parametrize(
    ("hours", "lost"),
    [
        pytest.param("." * 6, 6, id="a night alone"),
        pytest.param("." * 6 + "T" * 16 + "..", 0, id="a day"),
        pytest.param("TT" + "." * 22, 22, id="fails"),
        pytest.param("." * 22 + "TT", 22, id="plugged in late"),
        pytest.param("T" * 60 + "." * 60 + "T" * 48, 0, id="a weekend"),
        pytest.param("T" * 60 + "." * 60 + "T" * 108 + "." * 50, 0, id="ends in a weekend"),
        pytest.param("T" * 99 + "." * 120 + "T" * 99, 120, id="mended"),
        pytest.param("TT" + "." * 60 + "T", 60, id="mostly unplugged"),
        pytest.param(("T" + "." * 167) * 5, 0, id="a train a week"),
    ],
)
def test_a_long_stretch_without_passages_is_no_rest(hours, lost):
    before = np.array([HOUR * (hour == ".") for hour in hours])
    assert np.sum(idle(np.full(len(hours), HOUR), before, 0 * before, SECONDS)) == lost * HOUR


def test_one_knock_in_days_of_noise_is_not_traffic():
    sizes = np.full(3, 24 * HOUR)
    before, after = sizes * [1, 0.5, 1], sizes * [0, 0.499, 0]
    assert np.sum(idle(sizes, before, after, SECONDS)) == sizes.sum()
