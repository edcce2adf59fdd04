import math
from itertools import pairwise

import numpy as np
import pytest
from scipy import special

from mechanics import curves
from mechanics.cracks.detection import Detection, curve
from mechanics.cracks.geometry import Surface
from mechanics.cracks.hidden import HiddenCrack
from mechanics.cracks.updating import ClearInspection, update
from mechanics.cycles import Cycles
from mechanics.reliability.defaults import default_variables, mean_term
from mechanics.reliability.loading import Loading
from mechanics.reliability.problem import ReliabilityProblem
from mechanics.reliability.solve import solve
from mechanics.reliability.variables import Family, Variable
from mechanics.resistance import Resistance

RANGE, YEARLY, THICKNESS = 60.0, 7e4, 20.0
TOE = Surface(THICKNESS, footprint=25.0)
MAGNETIC = curve("magnetic", "normal")
INSPECTIONS = [ClearInspection(30.0, curve("visual", "good")), ClearInspection(45.5, MAGNETIC)]


def problem(knee="same", replaced=(), **variables):
    resistance = Resistance(curves.get("en1993:71").below_knee(knee))
    term = mean_term([Cycles.of(RANGE)], np.full((1, 80), YEARLY), resistance)
    loading = Loading.of(np.arange(81.0), [term], replaced)
    return ReliabilityProblem(loading, default_variables(0.2) | variables)


def updated(case, inspections=INSPECTIONS, initiation=0.0, **options):
    return update(case, solve(case), HiddenCrack(TOE, initiation), inspections, **options)


def brute_force(case, knee, initiation, size=400_000):
    """The years of failure of the lives in which dice, thrown at each inspection, found nothing.

    It shares only Y and the S-N curve with the product: each crack is stepped through its sizes.
    """
    rng = np.random.default_rng(7)

    def lognormal(mean, variation):
        spread = math.sqrt(math.log1p(variation**2))
        return rng.lognormal(math.log(mean) - spread**2 / 2, spread, size)

    miner = case.variables["miner"]
    miners = lognormal(1, 0.3) if miner.is_lognormal else rng.normal(1, miner.deviation, size)
    endurance = curves.get("en1993:71").below_knee(knee).endurance(RANGE * lognormal(1, 0.1))
    life = (
        10**0.4 * endurance * 10 ** rng.normal(0, 0.2, size) * miners / lognormal(1, 0.1) / YEARLY
    )
    initial, aspect = lognormal(0.15, 0.66), lognormal(0.62, 0.4)
    sizes = np.geomspace(0.005, THICKNESS, 260)

    def efforts():
        for low, high in pairwise(sizes):
            a = (low + high) / 2
            k = float(TOE.factor(np.array(min(a, 0.6 * THICKNESS)))) * math.sqrt(math.pi * a)
            yield a, np.clip(high - initial, 0, high - low) / k**3

    pace = (1 - initiation) * life / sum(effort for _, effort in efforts())
    clock, depths = initiation * life, np.zeros((2, size))
    for a, effort in efforts():
        for depth, inspection in zip(depths, INSPECTIONS, strict=True):
            depth[clock < inspection.year] = a
        clock = clock + pace * effort
    seen = rng.random(size) < 1 - 1 / (1 + (2 * depths[0] / aspect / 15.78) ** 1.079)
    seen |= rng.random(size) < 1 - 1 / (1 + (depths[1] / 0.45) ** 0.9)
    return clock, clock[~seen]


@pytest.mark.parametrize(
    ("knee", "initiation", "variables"),
    [("same", 0.0, {}), ("code", 0.6, {"miner": Variable(1, 0.15, Family.NORMAL)})],
)
def test_it_agrees_with_brute_force(knee, initiation, variables):
    case = problem(knee, **variables)
    found = updated(case, initiation=initiation, tolerance=0.01)
    for row, failures in zip((0, -1), brute_force(case, knee, initiation), strict=True):
        for year in (45.5, 50, 60, 80):
            at = np.searchsorted(found.years, year)
            failed = (failures <= year).sum()
            error = math.hypot(1 / math.sqrt(failed), found.error[at])
            assert found.probability[row, at] == pytest.approx(failed / len(failures), 3 * error)
    assert found.year_reaching(2.3) == pytest.approx(
        np.quantile(failures, special.ndtr(-2.3)), abs=0.4
    )


def test_before_any_inspection_it_is_the_s_n_result():
    case = problem("code")
    found, prior = updated(case), solve(case)
    assert [found.beta_at(y, 0) for y in (20, 45.5, 70)] == pytest.approx(
        [prior.beta_at(y) for y in (20, 45.5, 70)]
    )
    years, betas = found.as_known()
    assert betas[years == 45.5].tolist() == [found.beta_at(45.5, 1), found.beta_at(45.5)]


def test_a_blind_method_changes_nothing_and_a_perfect_one_only_rules_out_the_past():
    case = problem(stress=Variable(1.0))
    blind = updated(case, [ClearInspection(40.0, Detection(1e12, 1.0))])
    assert blind.beta[-1] == pytest.approx(blind.beta[0], abs=1e-6)
    through = updated(
        case, [ClearInspection(40.0, Detection(0.999 * THICKNESS, 5000.0))], tolerance=0.01
    )
    then, later = special.ndtr([-through.beta_at(year, 0) for year in (40, 60)])
    assert through.beta_at(60) == pytest.approx(
        -special.ndtri((later - then) / (1 - then)), abs=0.01
    )


def test_the_stated_error_is_the_scatter_between_seeds():
    case = problem()
    runs = [updated(case, seed=seed, tolerance=1) for seed in range(50)]
    at = np.searchsorted(runs[0].years, 50)
    found = np.array([run.probability[-1, at] for run in runs])
    stated = np.mean([run.error[at] for run in runs])
    assert found.std(ddof=1) / found.mean() == pytest.approx(stated, rel=0.3)
    assert updated(case, seed=3, tolerance=1).probability[-1, at] == found[3]


def test_a_replaced_member_starts_afresh_and_refuses_older_inspections():
    case = problem(replaced=[20.0])
    late, new = (
        updated(case, [ClearInspection(60.0, MAGNETIC)]),
        updated(problem(), [ClearInspection(40.0, MAGNETIC)]),
    )
    assert late.beta_at(70) == pytest.approx(new.beta_at(50), abs=0.03)
    with pytest.raises(ValueError, match="one member"):
        updated(case, [ClearInspection(10.0, MAGNETIC), ClearInspection(60.0, MAGNETIC)])
