import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate

from mechanics.cracks.critical import FailureMode, critical_size, largest_stress
from mechanics.cracks.geometry import Centre, Constant, Edge, Hole, Surface, toe_multiplier
from mechanics.cracks.growth import Growth
from mechanics.cracks.laws import LAWS
from mechanics.cycles import Cycles
from spanlife import verify
from spanlife.verify.cracks import CASES

WIDE = Constant(1000.0, 1.12)
LIFE = 744089  # closed form: 1 to 20 mm at 80 MPa


def one_cycle(law, intensity):
    """Where the branches meet as BS 7910's do, the law is the lowest of them."""
    return min(a * intensity**m for a, m in law.branches) if intensity > law.threshold else 0.0


def growth(cycles, repeats, geometry=WIDE, law="simplified", between=(1.0, 20.0)):
    edges = np.arange(len(repeats) + 1.0)
    return Growth.of(edges, [cycles], np.array([repeats]), geometry, LAWS[law], between)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.id)
def test_reference_cases(case):
    assert verify.check(case).passed


def test_branches_meet_where_bs_7910_says():
    assert [round(c) for law in LAWS.values() for c in law.changes] == [144, 196, 315, 363]


@given(
    st.lists(st.floats(0, 300), max_size=20),
    st.floats(0.3, 30),
    st.sampled_from(list(LAWS.values())),
)
def test_a_spectrum_grows_a_crack_as_its_cycles_do_one_by_one(ranges, intensity, law):
    intensity *= 1 + math.pi * 1e-9  # off the threshold itself
    expected = sum(2 * one_cycle(law, r * intensity) for r in ranges)
    found = law.growth(Cycles.of(ranges, 2.0), np.array([intensity]))
    assert found[0] == pytest.approx(expected, rel=1e-6, abs=1e-18)


@pytest.mark.parametrize(
    "geometry", [Edge(100.0), Centre(100.0), Hole(120.0, 22.0), Surface(40.0, footprint=30.0)]
)
def test_life_under_a_spectrum_that_crosses_the_threshold_agrees_with_quadrature(geometry):
    ranges, counts, law = [8, 14, 25, 60], [3e6, 1e6, 1e5, 2e3], LAWS["high_ratio_upper"]

    def slowness(a):
        k = float(geometry.intensity(np.array(a)))
        return 1 / sum(n * one_cycle(law, r * k) for r, n in zip(ranges, counts, strict=True))

    expected = integrate.quad(slowness, 1, 20, limit=500, epsrel=1e-5)[0]
    found = growth(Cycles.of(ranges, counts), [1.0] * 700, geometry, "high_ratio_upper")
    assert found.path(1.0, 0.0, 700.0).reached == pytest.approx(expected, rel=1e-3)


def test_growth_follows_the_traffic_and_rests_while_the_line_is_closed():
    path = growth(Cycles.of(80), [2e5, 0, 0, 4e5, 4e5]).path(1.0, 0.5, 5.0)
    assert path.reached == pytest.approx(4 + (LIFE - 5e5) / 4e5, rel=1e-5)
    assert path.size_at(1) == path.size_at(3) > 1


def test_a_crack_under_the_threshold_stays_and_no_speed_explains_its_growth():
    idle = growth(Cycles.of(20), [1e9] * 3)
    assert idle.path(1.0, 0.0, 3.0).sizes.tolist() == [1.0] * 4
    assert idle.speed_to_reach(1.0, 0.0, 2.0, 3.0) == math.inf


def test_speed_is_the_cycles_needed_over_those_taken():
    slow = growth(Cycles.of(80), [1e5] * 2, between=(1.0, 50.0))
    assert slow.speed_to_reach(1.0, 0.0, 20.0, 2.0) == pytest.approx(LIFE / 2e5, rel=2e-3)
    assert slow.speed_to_reach(1.0, 0.0, 1.1, 2.0) == 1


def test_geometry_factors():
    # Tada's form for an edge crack; Isida's table for a centre crack, and Bowie's for a hole.
    x = np.array([0.1, 0.3, 0.5])
    angle = np.pi * x / 2
    tada = np.sqrt(np.tan(angle) / angle) * (0.752 + 2.02 * x + 0.37 * (1 - np.sin(angle)) ** 3)
    assert Edge(100.0).factor(100 * x) == pytest.approx(tada / np.cos(angle), rel=0.015)
    assert Centre(100.0).factor(50 * x) == pytest.approx([1.0060, 1.0577, 1.1867], rel=0.003)
    bowie = Hole(1e6, 20.0).factor(np.array([2.0, 10.0, 20.0]))
    assert bowie == pytest.approx([2.30, 1.37, 1.06], rel=0.03)
    # By hand from the JCSS formulas.
    assert toe_multiplier(np.array([0.01, 0.1, 0.5]), 1) == pytest.approx([2.126, 1.172, 1], 1e-3)
    assert toe_multiplier(np.array([0.01, 0.1]), 3) == pytest.approx([2.564, 1.315], 1e-3)


@pytest.mark.parametrize(
    ("geometry", "size"), [(Edge(100.0), 25), (Centre(100.0), 12.5), (Hole(100.0, 20.0), 5)]
)
def test_a_tough_plate_yields_when_a_quarter_of_it_is_gone(geometry, size):
    found = critical_size(geometry, 180, toughness=500, yield_strength=240)
    assert (found.size, found.limit) == (pytest.approx(size), FailureMode.YIELD)


def test_other_limits():
    assert critical_size(Edge(100.0), 10, 500, 240).limit == FailureMode.GEOMETRY
    assert critical_size(WIDE, 100, 27, 240, residual=50).size == pytest.approx(8.2217, 1e-4)
    assert critical_size(WIDE, 250, 27, 240).size < 0.01


def test_the_largest_stress_takes_no_credit_for_missing_means():
    assert largest_stress([Cycles.of([80, 200], [1, 0])]) == 80
    assert largest_stress([Cycles.of(80), Cycles.of(40, means=90), Cycles.empty()]) == 110
