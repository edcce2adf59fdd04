"""The compiled and batched forms against the plain ones, which have independent tests."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mechanics import _passage_kernel, curves, rainflow
from mechanics.passages import count_passage
from mechanics.polyline import Polyline

_whole = st.integers(-9, 9).map(float)


@given(st.lists(_whole, max_size=200))
def test_a_passage_has_the_cycles_of_a_closed_count(stress):
    found, plain = count_passage(np.array(stress)), rainflow.count(stress, "closed")
    for name in ("ranges", "means", "counts"):
        assert getattr(found, name).tolist() == getattr(plain, name).tolist()


def test_a_passage_refuses_a_stress_that_is_not_finite():
    with pytest.raises(ValueError, match="finite"):
        count_passage(np.array([0.0, np.nan, 0.0]))


@st.composite
def _lines(draw):
    x = sorted(draw(st.sets(_whole, min_size=2)))
    return Polyline.of(x, [0, *(draw(_whole) for _ in x[2:]), 0])


@given(_lines(), _lines())
def test_the_compiled_sum_is_the_sum_of_the_lines(one, two):
    assert _passage_kernel.added(one.x, one.y, two.x, two.y) == pytest.approx(
        (one + two).y, abs=1e-12
    )


@pytest.mark.parametrize("below_knee", ["code", "same", "haibach"])
def test_groups_have_the_damage_of_each_alone(below_knee):
    curve, random = curves.get("en1993:71").below_knee(below_knee), np.random.default_rng(1)
    ranges = np.array([*random.uniform(0, 120, 60), curve.cutoff_range, *curve.knee_ranges, 1.0])
    counts, groups = random.uniform(0, 9, len(ranges)), random.integers(0, 3, len(ranges))
    groups[-1] = 3  # harmless where there is a cut-off; group 4 is empty
    scales = np.array([1.0, 0.5, 1.0, 1.7])
    alone = [
        [curve.damage(ranges[groups == group] * scale, counts[groups == group]) for scale in scales]
        for group in range(5)
    ]
    found = curve.damage_of_groups(ranges, counts, groups, 5, scales)
    assert found == pytest.approx(np.array(alone), rel=1e-12, abs=0)


@given(st.lists(st.integers(-20, 20), min_size=1, max_size=60))
def test_the_turning_points_have_the_cycles_of_the_whole_history(stress):
    history = np.array(stress, dtype=float)
    found, plain = (
        count_passage(_passage_kernel.turning_points(history)),
        rainflow.count(stress, "closed"),
    )
    assert sorted(found.ranges) == sorted(plain.ranges)
