"""Compute a detail's reliability, as a record that is ready to store."""

import math
from collections.abc import Callable
from dataclasses import asdict, replace
from functools import partial
from typing import Any

import numpy as np

from core import notices
from core.charts import plain
from core.freshness import stamp
from core.names import local_name
from fatigue.assessment.cases import DetailCase
from fatigue.models import DetailAssessment
from fatigue.reliability import problems
from fatigue.reliability.models import Reliability
from fatigue.reliability.notices import FAILED, LESS_CORROSION, SAMPLING_ERROR
from mechanics.arrays import Bools
from mechanics.reliability.defaults import endurance_scatter
from mechanics.reliability.problem import ENDURANCE, ReliabilityProblem
from mechanics.reliability.scenarios import SCENARIOS
from mechanics.reliability.solve import ReliabilityResult, damage_band, solve

Status = Reliability.Status
_Solver = Callable[[ReliabilityProblem], ReliabilityResult]

# σ(log₁₀ N) of the JCSS model, and the bounds for reinforcement in Junges (2017, 4.1.1).
_SCATTERS = (0.234, 0.45, 0.65)
_SCENARIO_AGE = 250


def analyse(
    case: DetailCase, assessed: DetailAssessment, progress: Callable[[float], None]
) -> Reliability:
    """Compute the unsaved reliability of a detail.

    `assessed` is its assessment from the same inputs.
    """
    record = Reliability(
        detail_id=case.detail.pk,
        status=Status.CRACKED if assessed.cracked else Status.NO_DATA,
        **stamp(case.bridge_case.bridge, case.bridge_case.as_of),
        target=problems.settings_of(case.detail).target,
        warnings=list(assessed.warnings),
        results={},
    )
    try:
        if case.life.ledger.has_data and not assessed.cracked:
            _fill(record, case, progress)
    except ValueError as error:
        record.status, record.beta, record.target_year = Status.FAILED, None, None
        record.warnings = record.warnings or [FAILED(cause=notices.cause(error))]
    return record


def _fill(record: Reliability, case: DetailCase, progress: Callable[[float], None]) -> None:
    settings, problem = problems.settings_of(case.detail), problems.build(case)
    tolerance = settings.tolerance / 100
    solver = partial(solve, seed=settings.seed, tolerance=tolerance, progress=progress)
    result, now = solver(problem), case.now
    covered = case.life.uncovered_years == 0
    if not covered and result.beta_at(now) > record.target:
        record.status = Status.UNCOVERED
        return
    today, reached = result.step_at(now), result.year_reaching(record.target, now)
    decisive = result.step_at(math.inf if reached is None else reached)
    record.status = Status.COMPLETE if covered else Status.UPPER_BOUND
    record.beta = result.beta_at(now)
    record.probability = float(result.probability[today])
    record.sampling_error = float(result.error[today])
    record.target_year = _calendar(reached)
    record.horizon_year = math.ceil(result.years[-1]) - 1
    curves = [term.resistance.curve for term in case.terms]
    found = {
        "now": now,
        "method": result.method.value,
        "samples": result.samples,
        "seed": settings.seed,
        "scatter": round(problem.variables[ENDURANCE].log_deviation / math.log(10), 9),
        "unconfirmed": [local_name(curve) for curve in curves if not curve.confirmed],
        "target_error": None if reached is None else result.error[decisive],
        "variables": _variables(problem, result, decisive),
    }
    if result.worst_error > tolerance:
        record.warnings.append(SAMPLING_ERROR(error=result.worst_error))
    if problems.undoes_measured_loss(case, problem):
        record.warnings.append(LESS_CORROSION())
    if covered:
        found["history"] = _history(problem, result, settings.seed)
        found["scatter_effect"] = _scatter_effect(problem, solver, record.target, now)
        found["scenarios"] = _scenarios(problem, solver, record.target, now)
    record.results = plain(found)


def _calendar(year: float | None) -> int | None:
    return None if year is None else math.floor(year)


def _new_years(result: ReliabilityResult) -> Bools:
    return result.years == np.floor(result.years)


def _variables(
    problem: ReliabilityProblem, result: ReliabilityResult, step: int
) -> list[dict[str, Any]]:
    """List the random variables, with the most important first."""
    shares = {name: share[step] for name, share in result.shares.items()}
    rows = [
        {"name": name, **asdict(variable), "share": shares.get(name, 0.0)}
        for name, variable in problem.variables.items()
    ]
    return sorted(rows, key=lambda row: -row["share"])


def _history(
    problem: ReliabilityProblem, result: ReliabilityResult, seed: int
) -> list[dict[str, Any]]:
    """Give the results at the end of each calendar year."""
    names: tuple[str, ...] = ("year", "beta", "probability", "sampling_error")
    names += ("damage_low", "damage_median", "damage_high")
    years = result.years.astype(int) - 1
    columns = (years, result.beta, result.probability, result.error, *damage_band(problem, seed))
    rows = zip(*(column[_new_years(result)].tolist() for column in columns), strict=True)
    return [dict(zip(names, row, strict=True)) for row in rows]


def _outcome(result: ReliabilityResult, target: float, now: float) -> dict[str, Any]:
    return {
        "beta": result.beta_at(now),
        "target_year": _calendar(result.year_reaching(target, now)),
    }


def _scatter_effect(
    problem: ReliabilityProblem, solver: _Solver, target: float, now: float
) -> list[dict[str, Any]]:
    rows = []
    for scatter in _SCATTERS:
        variables = {**problem.variables, ENDURANCE: endurance_scatter(scatter)}
        result = solver(replace(problem, variables=variables))
        rows.append({"scatter": scatter, **_outcome(result, target, now)})
    return rows


def _scenarios(
    problem: ReliabilityProblem, solver: _Solver, target: float, now: float
) -> list[dict[str, Any]]:
    edges = problem.loading.edges
    until = max(math.ceil(edges[0]) + _SCENARIO_AGE, edges[-1])
    rows = []
    for scenario in SCENARIOS if problem.bars else ():
        result = solver(scenario.applied(problem, now, until))
        kept = _new_years(result)
        rows.append(
            {
                "name": scenario.name,
                **asdict(scenario),
                **_outcome(result, target, now),
                "years": result.years[kept].astype(int) - 1,
                "betas": result.beta[kept],
            }
        )
    return rows
