import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mechanics import _passage_kernel, meetings, rainflow
from mechanics.axles import Axles
from mechanics.influence import Beam, Effect, beam_line
from mechanics.passages import Stresses, TrainCrossing, meeting_cycles, signed_von_mises
from mechanics.polyline import Polyline

PEAK = Stresses(Polyline.of([0, 5, 10], [0, 1, 0]))
AXLE = Axles([0], [100])


def meeting(one, two, component="direct"):
    return meeting_cycles((one, two), ((0, 1),), component)[0]


def test_a_passage_is_one_closed_cycle_times_the_factor():
    cycles = TrainCrossing(AXLE, PEAK, 80, factor=1.2).cycles()
    assert (cycles.ranges.tolist(), cycles.means.tolist(), cycles.total) == ([120], [60], 1)


def test_equal_trains_on_equal_lines_are_run_once(monkeypatch):
    calls, roll = [], _passage_kernel.rolled_cycles
    monkeypatch.setattr(_passage_kernel, "rolled_cycles", lambda *a: calls.append(a) or roll(*a))
    for height, speed in ((0.123, 40), (0.123, 90), (0.124, 90)):
        TrainCrossing(
            Axles([0], [100]), Stresses(Polyline.of([0, 5, 10], [0, height, 0])), speed
        ).cycles()
    assert len(calls) == 2


def test_only_a_lopsided_line_has_a_mirror_image():
    middle, quarter = (Stresses(beam_line(Beam((8, 9, 8)), Effect.MOMENT, x)) for x in (12.5, 10))
    assert middle.mirrored() is middle
    assert quarter.mirrored().main.x[quarter.mirrored().main.y.argmax()] == pytest.approx(15)


def test_a_detail_in_pure_shear_is_judged_on_its_shear():
    run = TrainCrossing(AXLE, Stresses(shear=PEAK.direct), 80)
    assert run.cycles("direct").max_range == 100
    assert run.cycles("von_mises").max_range == pytest.approx(100 * 3**0.5)
    assert not run.lines.has("shear")


@given(st.integers(0, 10_000))
def test_von_mises_counts_like_a_finely_sampled_signal(seed):
    x, fine = np.arange(7.0), np.linspace(0, 6, 120_001)
    sigma, tau = np.pad(np.random.default_rng(seed).uniform(-50, 50, (2, 5)), ((0, 0), (1, 1)))
    s, t = np.interp(fine, x, sigma), np.interp(fine, x, tau)
    sampled = np.sqrt(s**2 + 3 * t**2) * np.sign(np.where(abs(s) > abs(t), s, t))
    exact = signed_von_mises(Polyline(x, sigma), Polyline(x, tau)).y
    one, other = (rainflow.count(each, residue="closed") for each in (exact, sampled))
    assert one.counts @ one.ranges**3 == pytest.approx(other.counts @ other.ranges**3, rel=2e-3)


def test_trains_that_meet_add_peak_to_peak_at_any_speeds():
    cycles = meeting(
        TrainCrossing(AXLE, PEAK, 40), TrainCrossing(AXLE, PEAK.scaled(0.5), 130, factor=1.2)
    )
    assert cycles.ranges == pytest.approx([160])


def test_tracks_of_opposite_sign_do_not_cancel():
    cycles = meeting(TrainCrossing(AXLE, PEAK, 80), TrainCrossing(AXLE, PEAK.scaled(-0.5), 80))
    assert cycles.ranges == pytest.approx([150])


def test_the_stated_share_of_trains_meets():
    passages = np.array([[100.0, 100, 100], [100, 2, 0]])
    assert meetings.track_meetings(passages, 0.12)[0, 1] == pytest.approx([12, 2, 0])


@given(st.lists(st.integers(0, 500), min_size=1, max_size=5), st.floats(0, 1))
def test_no_track_has_more_meetings_than_trains(trains, share):
    passages = np.array(trains, dtype=float)[:, None]
    met = meetings.track_meetings(passages, share).sum(axis=1)
    assert (met <= passages + 1e-9).all()
    assert met.sum() <= share * passages.sum() + 1e-9


def test_classes_are_led_by_their_most_severe_member():
    assert meetings.classes([1, 9, 2, 10, 3], 2) == [[4, 2, 0], [3, 1]]
