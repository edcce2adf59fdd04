"""Solve a synthetic programme of 1,000 bridges over 10 years, beside two simple rules.

Run it as `python -m benchmarks.programmes`.
"""

import argparse
import time

import numpy as np

from mechanics.programmes import selection
from mechanics.programmes.cracking import (
    CrackHazard,
    DetailExposure,
    beta_from_life_used,
    probability_of,
)
from mechanics.programmes.strategies import Economics, MemberExposure, Work, worthwhile

YEARS, RISK_YEARS, NOW = 10, 30, 2030.0
PRICES = {
    **{Work.INSPECT: 6e3, Work.MONITOR: 4e4, Work.STRENGTHEN: 1.2e5},
    **{Work.REPLACE: 3e5, Work.ASSESS: 1.5e4, Work.REPAIR_CRACK: 2.5e4},
}


def network(bridges: int) -> list[MemberExposure]:
    """Make bridges of one to three members, each with one to three details."""
    random, members = np.random.default_rng(1), []
    for _ in range(bridges):
        age, worn = random.uniform(30, 130), random.lognormal(np.log(0.6), 0.8)
        failure, consequence = random.choice([0.05, 0.5]), random.lognormal(np.log(8e6), 0.8)
        inspections = np.zeros(RISK_YEARS)
        inspections[random.integers(6) :: 6] = 1
        years = np.linspace(NOW - age, NOW + RISK_YEARS, 160)
        for _ in range(random.integers(1, 4)):
            details = []
            for used in worn * random.lognormal(0, 0.3, random.integers(1, 4)):
                betas = beta_from_life_used(used * (years - years[0]) / age)
                hidden = probability_of(float(np.interp(NOW, years, betas)))
                hazard = CrackHazard.from_betas(years, betas)
                details.append(DetailExposure(hazard, hidden, years[0], 1, 0.7**3))
            members.append(MemberExposure(details, failure, consequence, inspections))
    return members


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bridges", type=int, default=1000)
    parser.add_argument("--seconds", type=float, default=30, help="time limit of the search")
    parser.add_argument("--share", type=float, default=0.25, help="of the money that would pay")
    given = parser.parse_args()

    edges = NOW + np.arange(RISK_YEARS + 1.0)
    economics = Economics(edges, YEARS, PRICES, 0.03, 0.1, 0.2, 0.8, 0.6, 0.5)
    members, started = network(given.bridges), time.process_time()
    outcomes = [worthwhile(member, economics) for member in members]
    knapsack = selection.Knapsack.of(outcomes, YEARS)
    print(f"{len(members)} members, {len(knapsack.risk)} strategies", end=", ")
    print(f"evaluated in {time.process_time() - started:.1f} s of processor time")

    wanted = sum(each.spending[each.objective.argmin()].sum() for each in outcomes)
    budgets = np.full(YEARS, round(given.share * wanted / YEARS, -3))
    started, clock = time.process_time(), time.perf_counter()
    best = selection.optimise(knapsack, budgets, given.seconds)
    print(f"{budgets[0]:,.0f} a year, solved in {time.perf_counter() - clock:.1f} s", end=" ")
    print(f"({time.process_time() - started:.1f} s of processor time)")

    nothing = knapsack.objective[knapsack.nothing].sum()
    print(
        f"{'method':22}{'objective':>16}{'over bound':>12}{'of its saving':>15}{'milp saves':>12}"
    )
    for name, picks in {
        "milp": best.picks,
        "benefit over cost": selection.greedy(knapsack, budgets),
        "worst first": selection.worst_first(knapsack, budgets),
        "required work only": knapsack.nothing,
    }.items():
        value = knapsack.objective[picks].sum()
        print(
            f"{name:22}{value:16,.0f}{value / best.linear_bound - 1:12.3%}"
            f"{(nothing - value) / (nothing - best.linear_bound):15.2%}"
            f"{1 - best.objective / value:12.2%}"
        )


if __name__ == "__main__":
    main()
