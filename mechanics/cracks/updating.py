"""Update the reliability index β by Bayes' rule after inspections that found no crack.

P(F | clear) = P(F) · P(clear | F) / P(clear). P(F) is the S-N result; the ratio is sampled.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy import special

from mechanics.arrays import Floats
from mechanics.cracks.detection import Detection
from mechanics.cracks.hidden import DEPTH_OVER_HALF_LENGTH, INITIAL_DEPTH, HiddenCrack
from mechanics.reliability.problem import ReliabilityProblem
from mechanics.reliability.sampling import mixture
from mechanics.reliability.solve import (
    ConditionalProblem,
    ReliabilityResult,
    failure_centres,
    to_beta,
)

_STRESSES, _CAPACITIES = 60, 96  # a batch has a life for each pair
_REACH = 8.0  # standard deviations of the capacity
_LEAST_BATCHES = 12
_RESOLVED_BETA = 4.5  # the tolerance applies up to here
_MONTHS = 60  # β falls fastest just after an inspection, so these get points of their own
_TINY = 1e-300


@dataclass(frozen=True)
class ClearInspection:
    """An inspection that found no crack."""

    year: float
    detection: Detection


@dataclass(frozen=True, eq=False)
class Update:
    """The failure probability after inspections, which took place at `times`.

    `probability[k]` is P_f at `years` given the first k inspections.

    `error` is the standard error of the last row, over it.
    """

    years: Floats
    times: Floats
    probability: Floats
    error: Floats
    samples: int

    @property
    def beta(self) -> Floats:
        return to_beta(self.probability)

    @property
    def worst_error(self) -> float:
        matters = (self.years >= self.times[-1]) & (self.beta[-1] <= _RESOLVED_BETA)
        return float(self.error[matters].max(initial=0.0))

    def beta_at(self, year: float, inspections: int = -1) -> float:
        return float(np.interp(year, self.years, self.beta[inspections]))

    def year_reaching(self, target: float) -> float | None:
        """Find the first year, from the last inspection on, in which β is at or below `target`."""
        after = self.years >= self.times[-1]
        years, beta = self.years[after], self.beta[-1][after]
        reached = np.flatnonzero(beta <= target)
        if not len(reached):
            return None
        pair = [reached[0], max(reached[0] - 1, 0)]
        return float(np.interp(target, beta[pair], years[pair]))

    def as_known(self) -> tuple[Floats, Floats]:
        """Return years and β, each given the inspections made by then. β jumps at each one."""
        bounds = [-np.inf, *self.times, np.inf]
        spans = [(self.years >= a) & (self.years <= b) for a, b in pairwise(bounds)]
        betas = [row[span] for row, span in zip(self.beta, spans, strict=True)]
        return np.concatenate([self.years[span] for span in spans]), np.concatenate(betas)


def update(
    problem: ReliabilityProblem,
    prior: ReliabilityResult,
    crack: HiddenCrack,
    inspections: Sequence[ClearInspection],
    *,
    seed: int = 1,
    tolerance: float = 0.02,
    max_samples: int = 1_000_000,
    progress: Callable[[float], None] = lambda fraction: None,
) -> Update:
    """Update the failure probability of one member with inspections that found no crack.

    All `inspections` must be of the same member.

    `prior` is the solution of `problem`. The same seed gives the same result.
    """
    lives = _LifeSampler(problem, crack, sorted(inspections, key=lambda each: each.year), seed)
    own = lives.steps
    before = special.ndtr(-np.interp(lives.years, prior.years[own], prior.beta[own]))
    prior_error = np.interp(lives.years, prior.years[own], prior.error[own])
    total = np.zeros((len(inspections) + 1, len(lives.years) + 1))
    ends = []
    while True:
        batch = lives.batch()
        total += batch
        ends.append(batch[[0, -1]])
        if len(ends) % _LEAST_BATCHES:
            continue
        samples = len(ends) * lives.size
        probability = np.minimum(before * _ratio(total), 1.0)
        error = _error(np.array(ends))
        worst = Update(lives.years, lives.times, probability, error, samples).worst_error
        if worst <= tolerance or samples >= max_samples:
            error = np.hypot(error, prior_error)
            return Update(lives.years, lives.times, probability, error, samples)
        progress(max((tolerance / worst) ** 2, samples / max_samples))


class _LifeSampler:
    """Samples of whole lives, drawn around the likeliest failures and evenly over the capacity."""

    def __init__(
        self,
        problem: ReliabilityProblem,
        crack: HiddenCrack,
        inspections: list[ClearInspection],
        seed: int,
    ) -> None:
        if not inspections:
            raise ValueError("there is no inspection to update by")
        self.crack, self.inspections = crack, inspections
        self.times = np.array([each.year for each in inspections])
        loading = problem.loading
        last = int(np.searchsorted(loading.edges, self.times[-1])) - 1
        if not 0 <= last < len(loading.born) or self.times[0] <= loading.born[last]:
            raise ValueError("the inspections must lie within one member's known life")
        self.steps = np.flatnonzero(loading.born == loading.born[last])
        edges = loading.edges[self.steps[0] : self.steps[-1] + 2]
        months = np.minimum(self.times[-1] + np.arange(_MONTHS) / 12, edges[-1])
        self.years = np.unique(np.concatenate((edges[1:], self.times, months)))
        self._step = np.searchsorted(edges, self.years) - 1
        self._part = ((self.years - edges[self._step]) / np.diff(edges)[self._step])[:, None]
        self._state, self._rng = ConditionalProblem(problem), np.random.default_rng(seed)
        self._centres = failure_centres(self._state, self._rng) if self._state.sampled else None
        self.size = _STRESSES * _CAPACITIES

    def batch(self) -> Floats:
        """Sample P(failed by each year and k inspections clear). The last column is P(clear)."""
        damage, weights = self._damage()
        shape = (len(weights), _CAPACITIES)
        normal = _REACH * (2 * (np.arange(_CAPACITIES) + self._rng.random(shape)) / _CAPACITIES - 1)
        capacity = np.exp(self._state.deviation * normal)
        weight = weights[:, None] * np.exp(-(normal**2) / 2)
        failing = np.concatenate(
            [np.searchsorted(d, c) for d, c in zip(damage.T, capacity, strict=True)]
        )
        remaining_integral = self.crack.remaining_integral(
            INITIAL_DEPTH.at(self._rng.standard_normal(shape))
        )
        aspect = DEPTH_OVER_HALF_LENGTH.at(self._rng.standard_normal(shape))
        rows = [np.bincount(failing, weight.ravel(), len(self.years) + 1)]
        for each in self.inspections:
            used = damage[np.searchsorted(self.years, each.year), :, None] / capacity
            depth = self.crack.depth(used, remaining_integral)
            weight = weight * each.detection.missed(depth, 2 * depth / aspect)
            rows.append(np.bincount(failing, weight.ravel(), len(self.years) + 1))
        return np.cumsum(rows, axis=1)

    def _damage(self) -> tuple[Floats, Floats]:
        """Damage over the median capacity as [year, sample], and the samples' weights."""
        if self._centres is None:
            points, weights = np.zeros((0, _STRESSES)), np.ones(_STRESSES)
        else:
            points, weights = mixture(self._rng, self._centres, _STRESSES // len(self._centres))
        ends = np.exp(self._state.overload(points)[self.steps])
        ends = np.vstack((np.zeros(len(weights)), ends))
        return ends[self._step] + self._part * np.diff(ends, axis=0)[self._step], weights


def _ratio(total: Floats) -> Floats:
    """Compute P(clear | F) / P(clear). It is 1 in a year by which no sample has failed."""
    given = total[:, :-1] / (total[:, -1:] + _TINY)
    return np.divide(given, given[0], out=np.ones_like(given), where=given[0] > 0)


def _error(batches: Floats) -> Floats:
    """Estimate the last ratio's relative error by the delta method, from [batch, row, year]."""
    relative = batches / (batches.mean(axis=0) + _TINY)
    each = relative[:, :, :-1] - relative[:, :, -1:]
    return np.std(each[:, 1] - each[:, 0], axis=0, ddof=1) / np.sqrt(len(batches))
