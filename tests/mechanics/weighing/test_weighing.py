"""Expected values are those that the independent simulation was given."""

from dataclasses import replace

import numpy as np
import pytest

from mechanics.axles import Axles
from mechanics.polyline import Polyline
from mechanics.weighing import calibration, cost323, detection, moses
from mechanics.weighing.passage import Flag, Layout
from tests.helpers import weighing_site as site

LANES = [Layout(number, site.LENGTH, site.DETECTOR, site.APART) for number in (1, 2)]
X = np.linspace(0, site.LENGTH, 241)
TRUE = {lane: Polyline(X, site.line(X, lane)) for lane in (1, 2)}


def events(times, columns, block=5000):
    blocks = ((times[i : i + block], columns[i : i + block]) for i in range(0, len(times), block))
    return list(detection.events(LANES, blocks))


def weighed(record, lines=TRUE):
    return [each for event in events(*record) for each in moses.weigh(event, lines)]


def calibrated(rng, each=10, **faults):
    runs = site.calibration_runs(rng, each=each)
    known = [Axles.spaced(run[4], run[3]) for run in runs]
    found = events(*site.record(runs, rng, **faults))
    assert all(calibration.matches(e.passages[0], k) for e, k in zip(found, known, strict=True))
    return calibration.influence_lines(list(zip(found, known, strict=True)))


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_95_percent_of_gross_weights_are_within_5_percent(seed):
    rng = np.random.default_rng(seed)
    x, ordinates = calibrated(rng)
    runs = site.traffic_runs(rng, 200)
    results = weighed(site.record(runs, rng), {1: Polyline(x, ordinates.sum(axis=1))})
    # A flagged vehicle counts as a miss.
    errors = [
        np.inf if each.flag else each.loads.sum() / sum(run[3]) - 1
        for each, run in zip(results, runs, strict=True)
    ]
    assert np.mean(np.abs(errors) <= 0.05) >= 0.95


@pytest.mark.parametrize(("each", "vibration", "tolerance"), [(1, 0, 0.01), (28, 0.1, 0.05)])
def test_the_calibrated_line_is_the_true_one_for_each_girder(each, vibration, tolerance):
    rng = np.random.default_rng(4)
    x, ordinates = calibrated(rng, each, vibration=vibration, noise=vibration / 5)
    true = np.outer(site.line(x), site.SHARES[1])
    assert np.abs(ordinates - true).max() < tolerance * true.max()


def test_a_clean_passage_gives_its_speed_spacings_loads_and_shares():
    rng = np.random.default_rng(0)
    (found,) = weighed(site.record([(2, 2, 21.0, *site.RIGID)], rng, 0, 0))
    assert found.passage.lane.number == 2
    assert found.passage.speed == pytest.approx(21, rel=2e-3)
    assert np.diff(found.passage.positions) == pytest.approx(site.RIGID[1], abs=0.02)
    assert found.loads == pytest.approx(site.RIGID[0], rel=0.01)
    assert found.shares == pytest.approx(site.SHARES[2], abs=0.005)
    assert found.amplification == pytest.approx(1, abs=0.01)


def test_vibration_shows_as_amplification():
    times, columns = site.record([(2, 1, 15.0, *site.RIGID)], np.random.default_rng(0), 0, 0)
    static = columns[:, 4:] - columns[0, 4:]
    columns[:, 4:] += 0.1 * static * np.sin(2 * np.pi * 10 * times)[:, None]
    true = (columns[:, 4] - columns[0, 4]).max() / static[:, 0].max()
    assert true > 1.05
    assert weighed((times, columns))[0].amplification == pytest.approx(true, abs=0.01)


def test_two_lorries_on_the_bridge_at_once_are_weighed_together():
    runs = [(2, 1, 20.0, *site.RIGID), (2.9, 2, 22.0, *site.ARTICULATED)]
    found = weighed(site.record(runs, np.random.default_rng(0), 0.005, 0))
    assert [each.loads.sum() for each in found] == pytest.approx([264, 368], rel=0.02)


def test_twins_side_by_side_cannot_be_told_apart_and_get_no_weight():
    runs = [(2, lane, 20.0, *site.RIGID) for lane in (1, 2)]
    for noise, flag in ((0, Flag.SINGULAR), (0.02, Flag.ILL_CONDITIONED)):
        found = weighed(site.record(runs, np.random.default_rng(0), noise, 5 * noise))
        assert [(each.flag, each.loads) for each in found] == [(flag, None)] * 2


@pytest.mark.parametrize(
    ("rows", "column", "value", "flag"),
    [
        (slice(640, 645), 5, np.nan, Flag.INCOMPLETE),
        (slice(None), 1, 0.0, Flag.DETECTORS),
        (slice(None), 0, 0.0, Flag.DETECTORS),
        (slice(575, 720), 1, 0.0, Flag.DETECTORS),
        (slice(None), slice(4, 7), 0.0, Flag.POOR_FIT),
        (slice(700, 720), 4, 200.0, Flag.POOR_FIT),
    ],
)
def test_a_faulty_channel_gives_a_flag(rows, column, value, flag):
    times, columns = site.record([(2, 1, 20.0, *site.ARTICULATED)], np.random.default_rng(0))
    columns[rows, column] = value
    assert {(each.flag, each.loads) for each in weighed((times, columns))} == {(flag, None)}


def test_a_record_that_ends_under_a_lorry_and_a_lane_without_a_line_give_flags():
    record = site.record([(2, 2, 20.0, *site.RIGID)], np.random.default_rng(0))
    assert weighed(record, {1: TRUE[1]})[0].flag == Flag.UNCALIBRATED
    assert weighed([part[:740] for part in record])[0].flag == Flag.INCOMPLETE


def test_a_braking_vehicle_is_flagged():
    first = np.array([0, 0.2, 0.5])
    (found,) = detection.passages(LANES[0], first, first + np.array([0.2, 0.21, 0.225]))
    assert found.flag == Flag.SPEED


def test_the_size_of_blocks_and_the_detectors_sign_change_nothing():
    rng = np.random.default_rng(5)
    times, columns = site.record(site.traffic_runs(rng, 110, (1, 2)), rng)
    turned = columns * [-1, -1, -1, -1, 1, 1, 1]
    one, two = events(times, columns, 777), events(times, turned, 10**6)
    assert len(one) == 110
    assert [e.passages[0].time for e in one] == pytest.approx([e.passages[0].time for e in two])


def test_noise_alone_holds_no_vehicle_and_a_threshold_hides_small_pulses():
    rng = np.random.default_rng(0)
    assert events(np.arange(50_000) / 256, rng.normal(size=(50_000, 7))) == []
    record = site.record([(2, 1, 20.0, *site.RIGID)], rng)
    assert not list(detection.events([replace(lane, threshold=2) for lane in LANES], [record]))


def test_the_worked_example_of_cost_323():
    found = cost323.judge("gross", 86, -2.27, 6.09, "R2", "I")
    assert found.required_confidence == pytest.approx(92.584, abs=1e-3)
    assert cost323.confidence(15, 86, -2.27, 6.09) == pytest.approx(0.96276, abs=1e-5)
    assert (round(found.tolerance, 3), found.accuracy_class) == (13.029, "C(15)")
    # 13.029 is above 0.8 × 15.
    assert cost323.judge("gross", 86, -2.27, 6.09, initial=True).accuracy_class == "D+(20)"


def test_a_system_takes_its_worst_class_and_none_from_few_runs():
    static = Axles.spaced([4, 1.3], [50, 100, 100])
    runs = [(static, Axles.spaced([4, 1.3], [50, 100 + d, 100 - d])) for d in (40, -40) * 5]
    worst, criteria = cost323.classify(cost323.errors(runs), "r1", "I", initial=False)
    assert worst == "E"
    assert [each.accuracy_class for each in criteria] == ["A(5)", "A(5)", "A(5)", "E"]
    assert cost323.classify(cost323.errors(runs[:9]), "r1", "I", initial=False)[0] is None
