"""The risk of a member under each strategy, and the choice among strategies."""

import math
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import lognorm, norm

from mechanics.programmes import selection
from mechanics.programmes.cracking import CrackHazard, DetailExposure, beta_from_life_used
from mechanics.programmes.strategies import (
    Economics,
    MemberExposure,
    Task,
    Work,
    evaluate,
    worthwhile,
)

NOW, YEARS, LOSS = 2030.0, 20, 1e7
PRICES = dict(zip(Work, (5e3, 4e4, 1e5, 3e5, 1e4, 2e4), strict=True))
ECONOMICS = Economics(NOW + np.arange(YEARS + 1.0), 5, PRICES, 0.03, 0.1, 0.2, 0.8, 0.6, 0.5)
NOTHING = frozenset()
QUICK = settings(max_examples=30, deadline=None, derandomize=True)


def member(hidden=0.0, rate=0.0, **fields):
    hazard = CrackHazard(np.array([1950.0, 1951.0]), np.array([0, rate]))
    detail = DetailExposure(hazard, hidden, 1950.0, **fields)
    return MemberExposure([detail], 1.0, LOSS, np.zeros(YEARS))


def doing(work, year=0):
    return frozenset({Task(year, work)})


def test_the_estimate_of_beta_is_that_of_a_lognormal_life():
    # JCSS defaults: Δ has a variation of 0.3; e and each of the stress's three powers have 0.1.
    scatter = 0.2 * math.log(10)
    deviation = math.sqrt(scatter**2 + math.log(1.09) + math.log(1.01) + 9 * math.log(1.01))
    used = np.array([0.2, 1, 3])
    expected = lognorm(deviation, scale=math.exp(2 * scatter)).cdf(used)
    assert norm.cdf(-beta_from_life_used(used)) == pytest.approx(expected)


def test_the_hazard_gives_back_the_probabilities():
    years, betas = np.arange(2000.0, 2005), np.array([8, 3, 2, 1, -1.0])
    found = -np.expm1(-CrackHazard.from_betas(years, betas).at(years))
    assert found == pytest.approx(norm.cdf(-betas), abs=1e-12)


def test_a_detail_that_is_certain_to_have_cracked_goes_on_cracking():
    hazard = CrackHazard.from_betas(np.arange(2000.0, 2006), np.array([0, -1, -2, -8, -8, -8.0]))
    assert np.diff(hazard.at(np.array([2030.0, 2031]))) > 1


def test_the_risk_of_a_certain_hidden_crack_is_a_geometric_series():
    ratio = 0.9 / 1.03
    expected = LOSS * 0.1 * (1 - ratio**YEARS) / (1 - ratio)
    # With so rare a collapse, the chance that the bridge has already fallen does not count.
    rare = replace(member(hidden=1), failure=1e-9)
    assert evaluate(rare, [NOTHING], ECONOMICS).risk[0] == pytest.approx(1e-9 * expected)


def test_the_worked_example_of_the_manual():
    two_years = replace(ECONOMICS, edges=NOW + np.arange(3.0), years=2, discount_rate=0)
    exposed = replace(member(0.1), failure=0.5, inspections=np.zeros(2))
    found = evaluate(exposed, [NOTHING, doing(Work.INSPECT)], two_years)
    assert found.risk == pytest.approx([50_000 + 44_775, 50_000 + 8_955])


def test_risk_agrees_with_a_simulation_of_single_members():
    random, count, rate = np.random.default_rng(1), 200_000, 0.02
    cracked, standing, loss = random.random(count) < 0.05, np.ones(count, bool), 0.0
    for year in range(YEARS):
        cracked |= random.random(count) < -math.expm1(-rate * (0.3 if year > 3 else 1))
        breaks = cracked & (random.random(count) < 0.1)
        falls = standing & breaks & (random.random(count) < 0.05)
        loss += LOSS * 0.05 * (standing & breaks).mean() / 1.03**year
        standing &= ~falls
        cracked &= ~breaks & ~((year == 1) & (random.random(count) < 0.8))
    exposed = replace(member(0.05, rate, strengthened_pace=0.3), failure=0.05)
    found = evaluate(exposed, [doing(Work.INSPECT, 1) | doing(Work.STRENGTHEN, 3)], ECONOMICS)
    assert found.risk[0] == pytest.approx(loss, rel=0.02)


def test_an_inspection_earns_only_through_the_repair_that_follows():
    strategies = [NOTHING, doing(Work.INSPECT)]
    blind = evaluate(member(0.3), strategies, replace(ECONOMICS, close_detection=0))
    assert blind.risk[1] == blind.risk[0]
    assert doing(Work.INSPECT) in worthwhile(member(0.01), ECONOMICS).strategies
    dear = replace(ECONOMICS, prices={**PRICES, Work.REPAIR_CRACK: 1e9})
    kinds = {task.work for each in worthwhile(member(0.01), dear).strategies for task in each}
    assert not kinds & {Work.INSPECT, Work.MONITOR}


def test_replacing_removes_a_hidden_crack_and_strengthening_does_not():
    strategies = [NOTHING, doing(Work.STRENGTHEN), doing(Work.REPLACE)]
    found = evaluate(member(0.3, strengthened_pace=0.3), strategies, ECONOMICS).risk
    assert found[1] == found[0]
    assert found[2] == pytest.approx(LOSS * 0.3 * 0.1)  # the first year's, before the work


@pytest.mark.parametrize(("critical", "breaks"), [(NOW - 1, 1), (NOW + 4, 0.25), (math.inf, 0.1)])
def test_an_open_crack_is_a_risk_until_its_repair(critical, breaks):
    found = evaluate(member(critical=critical), [NOTHING], ECONOMICS)
    assert found.risk[0] == pytest.approx(LOSS * breaks)


def test_fixed_work_is_in_every_strategy_and_forbidden_work_in_none():
    fixed = Task(2, Work.STRENGTHEN)
    found = worthwhile(member(0.3, 0.05), ECONOMICS, [fixed], lambda t: t.work != Work.INSPECT)
    assert found.strategies[0] == {fixed}
    assert all(fixed in each for each in found.strategies)
    assert {task.work for each in found.strategies for task in each} == {fixed.work, Work.MONITOR}


@st.composite
def knapsacks(draw):
    money = st.lists(st.integers(0, 9), min_size=2, max_size=2)
    options = st.lists(st.tuples(money, st.integers(0, 60)), max_size=3)
    rows = [
        (number, spending, risk + sum(spending), risk)
        for number, own in enumerate(draw(st.lists(options, min_size=1, max_size=5)))
        for spending, risk in [([0, 0], draw(st.integers(0, 60))), *own]
    ]
    members, *columns = zip(*rows, strict=True)
    return selection.Knapsack(np.array(members), *(np.array(c, float) for c in columns))


BUDGETS = st.lists(st.integers(0, 20), min_size=2, max_size=2).map(lambda b: np.array(b, float))


@QUICK
@given(knapsacks(), BUDGETS)
def test_small_cases_equal_enumeration(knapsack, budgets):
    groups = [np.flatnonzero(knapsack.member == each) for each in np.unique(knapsack.member)]
    every = np.array(list(product(*groups)))
    fits = (knapsack.spending[every].sum(axis=1) <= budgets).all(axis=1)
    best = selection.optimise(knapsack, budgets)
    assert best.objective == knapsack.objective[every[fits]].sum(axis=1).min()
    assert (knapsack.spending[best.picks].sum(axis=0) <= budgets).all()
    assert best.linear_bound <= best.bound == pytest.approx(best.objective, abs=1e-5)


@QUICK
@given(knapsacks(), BUDGETS, BUDGETS)
def test_more_money_never_gives_a_worse_objective(knapsack, budgets, more):
    poorer, richer = (selection.optimise(knapsack, b) for b in (budgets, budgets + more))
    assert richer.objective <= poorer.objective


def test_the_search_beats_both_rules_where_they_fail():
    # Of 10 to spend, one member takes 6 to save 9. Two others take 5 each to save 7.
    spending = np.array([[0], [6], [0], [5], [0], [5.0]])
    objective = np.array([30, 21, 20, 13, 20, 13.0])
    knapsack = selection.Knapsack(
        np.repeat([0, 1, 2], 2), spending, objective, objective - spending[:, 0]
    )
    budgets = np.array([10.0])
    assert selection.greedy(knapsack, budgets).tolist() == [1, 2, 4]
    assert selection.worst_first(knapsack, budgets).tolist() == [1, 2, 4]
    assert selection.optimise(knapsack, budgets).picks.tolist() == [0, 3, 5]
    cut_short = selection.optimise(knapsack, budgets, seconds=0)
    assert cut_short.bound <= 56 <= cut_short.objective <= 61
