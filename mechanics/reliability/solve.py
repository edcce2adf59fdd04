"""Compute the probability of failure at the end of every time step, with its sampling error.

The lognormal factors of the capacity are integrated exactly. What is left is solved in closed form
where it is a power of one lognormal, and otherwise sampled around the likeliest failures.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum

import numpy as np
from scipy import special

from mechanics.arrays import Floats
from mechanics.reliability.problem import (
    CAPACITY_POWERS,
    MINER,
    STRESS,
    ReliabilityProblem,
    capacity,
)
from mechanics.reliability.sampling import hypercube, mixture

# Beyond this, β says more about the assumed tails than about the bridge.
BETA_LIMIT = 8.0
_RESOLVED_BETA = 6.0  # the tolerance applies up to here
_BATCH = 80  # lives in a batch, for each sampled variable
_LEAST_BATCHES = 12
_PILOT, _PILOT_SPREAD = 256, 3.0
_BAND_SAMPLES = 4096
_TINY = 1e-300


class SolutionMethod(StrEnum):
    CLOSED_FORM = "closed_form"
    SAMPLED = "sampled"


@dataclass(frozen=True, eq=False)
class ReliabilityResult:
    """The failure probability at `years`, its relative error, and each variable's share α²."""

    years: Floats
    born: Floats
    probability: Floats
    error: Floats
    shares: dict[str, Floats]
    method: SolutionMethod
    samples: int

    @property
    def beta(self) -> Floats:
        return to_beta(self.probability)

    @property
    def worst_error(self) -> float:
        return _worst(self.probability, self.error)

    def step_at(self, year: float) -> int:
        """Return the index of the step that contains `year` or ends with it."""
        return min(int(np.searchsorted(self.years, year - 1e-9)), len(self.years) - 1)

    def beta_at(self, year: float) -> float:
        """Interpolate β at `year`. In a member's first step, it is β at the end of the step."""
        own = self.born == self.born[self.step_at(year)]
        return float(np.interp(year, self.years[own], self.beta[own]))

    def year_reaching(self, target: float, now: float = -math.inf) -> float | None:
        """Find the year in which β falls to `target`, without members replaced before `now`."""
        beta = self.beta
        reached = np.flatnonzero((beta <= target) & (self.born >= self.born[self.step_at(now)]))
        if not len(reached):
            return None
        step = reached[0]
        if step == 0 or self.born[step - 1] != self.born[step]:
            return float(self.born[step])
        pair = [step, step - 1]
        return float(np.interp(target, beta[pair], self.years[pair]))


def solve(
    problem: ReliabilityProblem,
    *,
    seed: int = 1,
    tolerance: float = 0.02,
    max_samples: int = 200_000,
    progress: Callable[[float], None] = lambda fraction: None,
) -> ReliabilityResult:
    """Solve a reliability problem, in closed form or by importance sampling.

    Sampling stops when the error of P_f is within `tolerance` in every step where β is 6 or less.

    The same seed gives the same result. `progress` may raise to stop the run.
    """
    state = ConditionalProblem(problem)
    if not state.sampled:
        return _closed_form(state, 0.0)
    lognormal = state.sampled == [STRESS] and problem.variables[STRESS].is_lognormal
    if lognormal and not problem.bars and (slope := problem.loading.slope()):
        return _closed_form(state, slope)
    return _sampled(state, np.random.default_rng(seed), tolerance, max_samples, progress)


def damage_band(problem: ReliabilityProblem, seed: int = 1) -> Floats:
    """Compute the 2.5, 50 and 97.5 % points of the true damage e·D/R at each step's end.

    They stop at 1000: beyond that, as for bars that have rusted through, the size means nothing.
    """
    normals = hypercube(np.random.default_rng(seed), len(problem.variables), _BAND_SAMPLES)
    values = problem.values(dict(zip(problem.variables, normals, strict=True)), _BAND_SAMPLES)
    damage = problem.damage(values) * values[MINER] / capacity(values)
    return np.minimum(np.quantile(damage, [0.025, 0.5, 0.975], axis=1), 1000.0)


class ConditionalProblem:
    """The problem with its lognormal capacity factors integrated out."""

    def __init__(self, problem: ReliabilityProblem) -> None:
        self.problem = problem
        random = {name: v for name, v in problem.variables.items() if v.deviation > 0}
        self.exact = {
            name: v.log_deviation
            for name, v in random.items()
            if name in CAPACITY_POWERS and v.is_lognormal
        }
        self.sampled = [name for name in random if name not in self.exact]
        self.deviation = max(math.hypot(*self.exact.values()), 1e-12)

    def overload(self, points: Floats) -> Floats:
        """Compute ln(D / median capacity) at the sampled `points`, as [step, sample]."""
        normals = dict(zip(self.sampled, points, strict=True))
        values = self.problem.values(normals, points.shape[1])
        return np.log(self.problem.damage(values) + _TINY) - np.log(capacity(values))

    def result(
        self, probability: Floats, error: Floats, pulls: dict[str, Floats], samples: int
    ) -> ReliabilityResult:
        squares = sum((pull**2 for pull in pulls.values()), np.full(len(error), _TINY))
        loading = self.problem.loading
        return ReliabilityResult(
            years=loading.edges[1:],
            born=loading.born,
            probability=np.minimum(probability, 1.0),
            error=error,
            shares={name: pull**2 / squares for name, pull in pulls.items()},
            method=SolutionMethod.SAMPLED if samples else SolutionMethod.CLOSED_FORM,
            samples=samples,
        )


def _closed_form(state: ConditionalProblem, slope: float) -> ReliabilityResult:
    deviations = dict(state.exact)
    if slope:
        deviations[STRESS] = slope * state.problem.variables[STRESS].log_deviation
    overload = state.overload(np.zeros((len(state.sampled), 1)))[:, 0]
    probability = special.ndtr(overload / max(math.hypot(*deviations.values()), 1e-12))
    pulls = {name: np.full(len(overload), value) for name, value in deviations.items()}
    return state.result(probability, np.zeros(len(overload)), pulls, 0)


def _sampled(
    state: ConditionalProblem,
    rng: np.random.Generator,
    tolerance: float,
    max_samples: int,
    progress: Callable[[float], None],
) -> ReliabilityResult:
    centres = failure_centres(state, rng)
    each = math.ceil(_BATCH * len(state.sampled) / len(centres))
    steps = len(state.problem.loading.table)
    # Batches are independent, so their scatter gives the error in spite of the stratification.
    total, squares, edge = np.zeros((3, steps))
    moments = np.zeros((steps, len(state.sampled)))
    batches = 0
    while True:
        points, weights = mixture(rng, centres, each)
        margin = state.overload(points) / state.deviation
        failing = special.ndtr(margin)
        estimate = failing @ weights
        total += estimate
        squares += estimate**2
        moments += failing @ (points * weights).T
        edge += np.exp(-np.minimum(margin**2, 1000) / 2) @ weights / math.sqrt(2 * math.pi)
        batches += 1
        samples = batches * len(weights)
        if batches < _LEAST_BATCHES:
            continue
        probability, error = _estimate(total, squares, batches)
        worst = _worst(probability, error)
        if worst <= tolerance or samples >= max_samples:
            break
        progress(max((tolerance / worst) ** 2, samples / max_samples))
    # The mean of each standard normal variable over the failures points along α.
    scale = total + _TINY
    pulls = {name: moments[:, i] / scale for i, name in enumerate(state.sampled)}
    pulls |= {name: edge / scale * part / state.deviation for name, part in state.exact.items()}
    return state.result(probability, error, pulls, samples)


def _estimate(total: Floats, squares: Floats, batches: int) -> tuple[Floats, Floats]:
    mean = total / batches
    variance = np.maximum(squares / batches - mean**2, 0) / (batches - 1)
    return mean, np.sqrt(variance) / (mean + _TINY)


def _worst(probability: Floats, error: Floats) -> float:
    return float(error[to_beta(probability) <= _RESOLVED_BETA].max(initial=0.0))


def failure_centres(state: ConditionalProblem, rng: np.random.Generator) -> Floats:
    """Find centres for importance sampling at several levels of β, from a wide pilot sample."""
    origin = np.zeros((1, len(state.sampled)))
    points, weights = mixture(rng, origin, _PILOT * len(state.sampled), _PILOT_SPREAD)
    failing = special.ndtr(state.overload(points) / state.deviation) * weights
    probability = failing.sum(axis=1)
    beta = to_beta(probability)
    nearest = {int(np.abs(beta - level).argmin()) for level in (2.3, 3.5, 4.8, _RESOLVED_BETA)}
    found = [points @ failing[s] / probability[s] for s in sorted(nearest) if probability[s] > 0]
    return np.vstack([origin, *found])


def to_beta(probability: Floats) -> Floats:
    return np.clip(-special.ndtri(np.minimum(probability, 1.0)), -BETA_LIMIT, BETA_LIMIT)
