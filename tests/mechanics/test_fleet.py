import numpy as np
import pytest
import rainflow
from hypothesis import given
from hypothesis import strategies as st

from mechanics import fleet
from mechanics.cycles import Cycles
from mechanics.fleet import Vehicles
from mechanics.influence import Beam, Effect, beam_line
from mechanics.passages import Stresses, TrainCrossing
from mechanics.polyline import Polyline

TRIANGLE = Stresses(Polyline.of([0, 5, 10], [0, 0.25, 0]))


def lorries(rng, count):
    counts = rng.integers(1, rng.choice([8, 40]), count)
    gaps = rng.choice([1.0, 1.5, 2.0, 4.0, 7.5], counts.sum())
    return Vehicles.spaced(counts, gaps, rng.uniform(10, 120, counts.sum()))


def random_line(rng):
    """On a coarse grid, so that axles meet vertices and jumps at once."""
    x = np.unique(rng.integers(0, 49, rng.choice([8, 40]))) / 2
    x = np.sort(np.append(x, rng.choice(x, rng.integers(0, 2))))
    return Polyline.of(x, rng.normal(size=len(x)) * (rng.random(len(x)) < 0.8))


def moments(cycles):
    return [cycles.counts @ cycles.ranges**3, cycles.counts @ (cycles.ranges * cycles.means)]


@given(st.integers(0, 10**6), st.sampled_from(["direct", "shear", "von_mises"]))
def test_a_fleet_gives_the_cycles_of_its_vehicles_run_one_by_one(seed, component):
    rng = np.random.default_rng(seed)
    vehicles, lines = lorries(rng, 6), Stresses(random_line(rng), random_line(rng))
    each = Cycles.join(TrainCrossing(vehicles[i], lines, 80).cycles(component) for i in range(6))
    found = fleet.spectrum([vehicles], lines, component).repeated(6)
    assert moments(found)[0] == pytest.approx(moments(each)[0], rel=1e-4)
    assert moments(found)[1] == pytest.approx(moments(each)[1], abs=1e-3 * each.max_range**2)


@pytest.mark.parametrize("effect", list(Effect))
def test_curved_lines_of_a_continuous_beam(effect):
    at = 12 if effect == Effect.REACTION else 17
    lines = Stresses(beam_line(Beam((12, 20, 9)), effect, at))
    vehicles = lorries(np.random.default_rng(3), 200)
    each = Cycles.join(TrainCrossing(vehicles[i], lines, 80).cycles() for i in range(200))
    found = fleet.spectrum([vehicles], lines).repeated(200)
    assert found.total == pytest.approx(each.total)
    assert found.counts @ found.ranges == pytest.approx(each.counts @ each.ranges, rel=1e-9)


def test_against_the_rainflow_package_on_a_sampled_history():
    vehicles, total = lorries(np.random.default_rng(1), 50), 0.0
    x, y = [0, 4, 8, 12, 16], [0, 1, 0, -0.3, 0]
    for index in range(50):
        axles = vehicles[index]
        history = np.interp(np.arange(0, 70, 0.5)[:, None] - axles.positions, x, y) @ axles.loads
        turned = np.roll(history, -history.argmax())
        total += sum(n * r**3 for r, n in rainflow.count_cycles([*turned, turned[0]]))
    found = fleet.spectrum([vehicles], Stresses(Polyline.of(x, y)))
    assert 50 * moments(found)[0] == pytest.approx(total, rel=1e-4)


def test_more_cycles_than_one_buffer_holds():
    count = 150_000
    single = Vehicles(np.ones(count, dtype=np.int64), np.zeros(count), np.full(count, 100.0))
    found = fleet.spectrum([single, single], TRIANGLE)
    assert (found.ranges.tolist(), found.total) == ([25.0], pytest.approx(1))  # P·η


def test_vehicles_are_stored_to_the_newton_and_damage_is_noticed():
    vehicles = lorries(np.random.default_rng(2), 20)
    back = Vehicles.from_bytes(vehicles.to_bytes())
    assert back.loads == pytest.approx(vehicles.loads, abs=5e-4)
    assert back.positions == pytest.approx(vehicles.positions)
    with pytest.raises(ValueError, match="damaged"):
        Vehicles.from_bytes(vehicles.to_bytes()[:-8])
    with pytest.raises(ValueError, match="at least one"):
        fleet.spectrum([], TRIANGLE)
