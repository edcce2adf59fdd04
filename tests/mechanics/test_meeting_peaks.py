"""Trains that meet add peak upon peak, whatever the line. Ranges are worked out on paper."""

import pytest

from mechanics.axles import Axles
from mechanics.passages import Stresses, TrainCrossing, meeting_cycles
from mechanics.polyline import Polyline

AXLE = Axles([0], [100])


def largest(*lines):
    runs = tuple(TrainCrossing(AXLE, line, 72) for line in lines)
    return meeting_cycles(runs, ((0, 1),))[0].max_range


@pytest.mark.parametrize("sign", [1, -1])
def test_peaks_add_where_one_stress_jumps_up_as_the_other_drops(sign):
    reaction = Stresses(Polyline.of([0, 10], [sign, 0]))
    assert largest(reaction, reaction.mirrored()) == pytest.approx(200)
    assert largest(reaction, reaction) == pytest.approx(200)


def test_peaks_of_one_sense_add_where_the_stress_reverses():
    one, other = (
        Stresses(Polyline.of([0, 1, 2, 3, 4], [0, high, 0, low, 0]))
        for high, low in ((1.0, -0.9), (0.9, -1.0))
    )
    assert largest(one, other) == pytest.approx(190 + 190)


@pytest.mark.parametrize("rounding", [-1e-13, 1e-13])
def test_rounding_does_not_choose_among_equal_peaks(rounding):
    line = Stresses(Polyline.of([0, 1, 2], [0, 1, 0]))
    trains = Axles([0, 5], [100, 100]), Axles([0, 5], [100, 100 * (1 + rounding)])
    (cycles,) = meeting_cycles(tuple(TrainCrossing(train, line, 72) for train in trains), ((0, 1),))
    assert cycles.ranges == pytest.approx([200, 200])
