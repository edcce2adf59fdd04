import math
from dataclasses import replace

import numpy as np
import pystra
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, special, stats

from benchmarks.reliability import plain_monte_carlo
from mechanics import curves
from mechanics.cycles import Cycles
from mechanics.reliability.defaults import default_variables, endurance_scatter, mean_term
from mechanics.reliability.loading import Loading
from mechanics.reliability.problem import CorrodingBars, ReliabilityProblem
from mechanics.reliability.scenarios import SCENARIOS
from mechanics.reliability.solve import BETA_LIMIT, SolutionMethod, damage_band, solve
from mechanics.reliability.variables import Family, Variable
from mechanics.resistance import Resistance
from spanlife.verify.concrete import CASES, corrosion_problem

EN71 = curves.get("en1993:71")
STRAIGHT = EN71.below_knee("same")
LONGER = 10**0.4  # two deviations of 0.2 in log N


def loading(stress=60.0, yearly=3e4, curve=STRAIGHT, years=100, replaced=(), **resistance):
    repeats = np.ones((1, years))
    term = mean_term([Cycles.of(stress, yearly)], repeats, Resistance(curve, **resistance))
    return Loading.of(np.arange(years + 1.0), [term], replaced)


def problem(changed=None, **options):
    return ReliabilityProblem(loading(**options), default_variables(0.2) | (changed or {}))


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.id)
def test_reference_case(case):
    assert case.compute() == pytest.approx(case.expected, rel=case.tolerance)


@pytest.mark.parametrize("family", Family)
def test_each_family_has_the_moments_asked_for(family):
    normals, weights = np.polynomial.hermite_e.hermegauss(60)
    weights /= weights.sum()
    values = Variable(5, 0.6, family).at(normals)
    assert values @ weights == pytest.approx(5, rel=1e-4)
    assert math.sqrt((values - 5) ** 2 @ weights) == pytest.approx(0.6, rel=2e-3)
    assert (np.diff(values) >= 0).all()


@pytest.mark.parametrize(("mean", "deviation"), [(0, 1), (1, -1), (math.nan, 1), (1, math.inf)])
def test_impossible_variable_is_refused(mean, deviation):
    with pytest.raises(ValueError, match="must be"):
        Variable(mean, deviation)


@settings(max_examples=20)
@given(st.lists(st.floats(1, 300), min_size=1, max_size=20), st.floats(0.2, 10))
def test_table_gives_the_miner_sum_of_the_scaled_spectrum(ranges, factor):
    curve = curves.get("en1992:bar")
    term = mean_term([Cycles.of(ranges, 10.0)], np.array([[2.0]]), Resistance(curve))
    table = Loading.of(np.arange(2.0), [term])
    expected = curve.damage(np.multiply(ranges, factor), 20.0) / LONGER
    assert table.damage(np.array([factor]))[0, 0] == pytest.approx(expected, rel=3e-3)


def test_one_slope_with_lognormals_is_solved_in_closed_form():
    result = solve(problem())
    damage = 100 * 3e4 / (LONGER * 2e6 * (71 / 60) ** 3)
    v03, v01 = math.log(1.09), math.log(1.01)
    variance = v03 + v01 + 9 * v01 + (0.2 * math.log(10)) ** 2
    beta = (-v03 / 2 + v01 / 2 + 3 * v01 / 2 - math.log(damage)) / math.sqrt(variance)
    assert (result.method, result.samples) == (SolutionMethod.CLOSED_FORM, 0)
    assert result.beta_at(100) == pytest.approx(beta, abs=1e-4)
    assert result.shares["stress"][-1] == pytest.approx(9 * v01 / variance)


def test_partial_factors_do_not_change_beta():
    factored = solve(problem(load_factor=1.2, strength_factor=1.35))
    assert factored.beta == pytest.approx(solve(problem()).beta)


@pytest.mark.parametrize("stress", [22.0, 27.0, 50.0])
def test_knee_and_cutoff_act_under_the_stress_uncertainty(stress):
    """Quadrature over the stress factor is the oracle; 22 and 27 lie below the cut-off of 28.7."""
    result = solve(problem(stress=stress, yearly=1e6, curve=EN71), tolerance=0.003)
    xi = math.sqrt(math.log(1.01))
    spread = math.sqrt(math.log(1.09) + xi**2 + (0.2 * math.log(10)) ** 2)

    def failing(u):
        damage = 1e8 / (LONGER * EN71.endurance(stress * math.exp(xi * u - xi**2 / 2)))
        margin = math.log(damage) + math.log(1.09) / 2 - xi**2 / 2
        return stats.norm.pdf(u) * special.ndtr(margin / spread)

    cut = (math.log(EN71.cutoff_range / stress) + xi**2 / 2) / xi
    expected = integrate.quad(failing, cut + 1e-9, 10)[0]
    assert result.probability[-1] == pytest.approx(expected, rel=0.02)


def test_other_families_agree_with_pystra():
    variables = {
        "miner": Variable(1, 0.2, Family.WEIBULL),
        "model": Variable(1, 0.1, Family.NORMAL),
        "endurance": Variable(1.1, 0.5),
        "stress": Variable(1, 0.1, Family.GUMBEL_MAX),
    }
    result = solve(problem(variables, years=20), tolerance=0.01)
    damage = 20 * 3e4 / (LONGER * 2e6 * (71 / 60) ** 3)
    model = pystra.StochasticModel()
    model.addVariable(pystra.Weibull("miner", 1, 0.2))
    model.addVariable(pystra.Normal("model", 1, 0.1))
    model.addVariable(pystra.Lognormal("endurance", 1.1, 0.5))
    model.addVariable(pystra.Gumbel("stress", 1, 0.1))
    state = pystra.LimitState(
        lambda miner, model, endurance, stress: miner - model * damage * stress**3 / endurance
    )
    sorm = pystra.Sorm(stochastic_model=model, limit_state=state)
    sorm.run()
    assert result.beta[-1] == pytest.approx(float(np.ravel(sorm.betag_breitung_m)[0]), abs=0.03)
    shares = [result.shares[name][-1] for name in variables]
    assert shares == pytest.approx(np.ravel(sorm.form.getAlpha()) ** 2, abs=0.06)


def test_corrosion_case_agrees_with_plain_monte_carlo():
    expected = plain_monte_carlo(40_000)[-1]
    error = math.sqrt((1 - expected) / (40_000 * expected))
    assert solve(corrosion_problem()).probability[-1] == pytest.approx(expected, rel=3 * error)


def test_stated_error_matches_the_scatter_between_seeds():
    case = corrosion_problem()
    runs = [solve(case, seed=seed) for seed in range(12)]
    for step in (173, 223):  # β about 5 and 2.3
        values = [run.probability[step] for run in runs]
        stated = np.mean([run.error[step] for run in runs])
        assert stated <= 0.02
        assert 0.5 < np.std(values, ddof=1) / np.mean(values) / stated < 2
    assert (solve(case, seed=3).probability == runs[3].probability).all()


def test_wider_scatter_takes_about_forty_years_off_the_corrosion_case():
    case = corrosion_problem()
    median = math.exp(case.variables["endurance"].log_mean)
    wide = Variable.from_logs(median, 0.65 * math.log(10))
    changed = replace(case, variables={**case.variables, "endurance": wide})
    assert 224 - solve(changed).year_reaching(2.3) == pytest.approx(40, abs=8)


def test_replacement_restarts_damage_and_corrosion():
    corrosion = {"corrosion_start": Variable(10, 3), "corrosion_rate": Variable(6, 0.3)}
    case = ReliabilityProblem(
        loading(yearly=1e5, replaced=[50.0]), default_variables(0.2) | corrosion, CorrodingBars(25)
    )
    result = solve(case)
    assert result.beta[50:] == pytest.approx(result.beta[:50])
    assert result.year_reaching(2.3, now=60) == pytest.approx(result.year_reaching(2.3, 0) + 50)


def test_bars_rusted_through_have_failed_however_small_the_traffic():
    corrosion = {"corrosion_start": Variable(5, 1), "corrosion_rate": Variable(30, 1)}
    case = ReliabilityProblem(
        loading(stress=0.1), default_variables(0.2) | corrosion, CorrodingBars(8)
    )
    assert solve(case).probability[-1] == pytest.approx(1, abs=0.02)


def test_ranges_far_below_the_cutoff_give_the_largest_beta():
    result = solve(problem(stress=2.0, curve=EN71))
    assert (result.beta == BETA_LIMIT).all()
    assert result.year_reaching(2.3) is None


def test_constants_only_fail_when_the_sum_reaches_one():
    fixed = dict.fromkeys(default_variables(0.2), Variable(1))
    life = LONGER * 2e6 * (71 / 60) ** 3 / 3e5
    assert solve(problem(fixed, yearly=3e5)).year_reaching(2.3) == pytest.approx(life, abs=1)


def test_band_holds_the_lognormal_quantiles():
    v01 = math.log(1.01)
    median = 100 * 3e4 / (LONGER * 2e6 * (71 / 60) ** 3) * math.exp(-2 * v01)
    spread = math.sqrt(10 * v01 + endurance_scatter(0.2).log_deviation ** 2)
    expected = median * np.exp(np.array([-1.96, 0, 1.96]) * spread)
    assert damage_band(problem())[:, -1] == pytest.approx(expected, rel=0.04)


def test_scenarios_keep_the_past_and_grow_linearly():
    case = problem()
    grown = replace(SCENARIOS[3], corroding=False).applied(case, 40, 140).loading
    damage = grown.damage(np.ones(1))[:, 0]
    assert [s.name for s in SCENARIOS] == ["C0G0", "C1G0", "C1G1", "C1G3", "C1G5"]
    assert damage[-1] / damage[39] == pytest.approx((140 + 0.03 * 100**2 / 2) / 40)


def test_progress_can_stop_a_run():
    def stop(fraction):
        raise InterruptedError

    with pytest.raises(InterruptedError):
        solve(corrosion_problem(), tolerance=1e-4, progress=stop)
