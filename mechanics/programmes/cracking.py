"""Turn a detail's reliability into its yearly probability of cracking, with and without work."""

import math
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from mechanics.arrays import Floats

# Under this β nearly every sample has cracked, so its further fall says nothing about the rate.
_SATURATED = -3.0
# The default random variables of the reliability, for σ(log₁₀ N) = 0.2 and a slope of 3.
_LOG_SCATTER = 0.2 * math.log(10)
_LOG_DEVIATION = math.sqrt(_LOG_SCATTER**2 + math.log(1.09) + 10 * math.log(1.01))
_UPPER_5_PERCENT = NormalDist().inv_cdf(0.95)


def probability_of(beta: float) -> float:
    """Convert a reliability index to its probability.

    Parameters
    ----------
    beta : float
        The reliability index β.
    """
    return 0.5 * math.erfc(beta / math.sqrt(2))


def beta_from_life_used(life_used: Floats, upper_ratio: float = 1.0) -> Floats:
    """Estimate β where none has been computed, from a lognormal life.

    The design curve is taken to lie two standard deviations below the median life.

    Parameters
    ----------
    life_used : array
        Share of the fatigue life that is used.
    upper_ratio : float
        The 95 % fractile of the life used over its estimate, where the estimate is uncertain.
    """
    deviation = math.hypot(_LOG_DEVIATION, math.log(upper_ratio) / _UPPER_5_PERCENT)
    return (2 * _LOG_SCATTER - np.log(np.maximum(life_used, 1e-12))) / deviation


@dataclass(frozen=True)
class CrackHazard:
    """The cumulative hazard of a fatigue crack at one detail, which is −ln(1 − P).

    Parameters
    ----------
    years, cumulative : array
        Decimal years in rising order, and the hazard up to each. The last rate goes on after them.
    """

    years: Floats
    cumulative: Floats

    @classmethod
    def from_betas(cls, years: Floats, betas: Floats) -> "CrackHazard":
        """Build the hazard from a history of β. A step in which β rises adds nothing.

        Parameters
        ----------
        years : array
            At least two decimal years, in rising order.
        betas : array
            The reliability index at each, for a crack up to that time.
        """
        clipped = np.maximum(betas, _SATURATED)
        totals = -np.log1p(-np.array([probability_of(beta) for beta in clipped]))
        steps = np.diff(years)
        rates = np.maximum(np.diff(totals), 0) / steps
        for step in np.flatnonzero(betas[1:] <= _SATURATED):
            # A detail that is certain to have cracked must not seem to have stopped cracking.
            rates[step] = max(rates[step], rates[step - 1] if step else totals[1] / steps[0])
        return cls(years, np.concatenate(([0.0], np.cumsum(rates * steps))))

    def at(self, years: Floats) -> Floats:
        """Give the cumulative hazard.

        Parameters
        ----------
        years : array
            Decimal years, of any shape.
        """
        last_rate = np.diff(self.cumulative[-2:])[0] / np.diff(self.years[-2:])[0]
        beyond = last_rate * np.maximum(years - self.years[-1], 0)
        found: Floats = np.interp(years, self.years, self.cumulative) + beyond
        return found


@dataclass(frozen=True)
class DetailExposure:
    """What is known of cracks at one detail.

    Parameters
    ----------
    hazard : CrackHazard
        The hazard of new cracks, if no work is done.
    hidden : float
        The probability that the detail has a crack today which nobody has found.
    born : float
        The decimal year in which the member entered service.
    renewed_pace : float
        Today's rate of damage over the mean rate so far. A new member ages that much faster.
    strengthened_pace : float
        The rate of damage after strengthening over the rate before.
    critical : float or None
        For an open crack, the decimal year in which it may become critical. Otherwise None.
    """

    hazard: CrackHazard
    hidden: float
    born: float
    renewed_pace: float = 1.0
    strengthened_pace: float = 1.0
    critical: float | None = None

    def new_cracks(self, edges: Floats, strengthened: Floats, replaced: Floats) -> Floats:
        """Give the probability of a new crack, with a row for each strategy and a column a year.

        Parameters
        ----------
        edges : array
            The limits of the years, as decimal years.
        strengthened, replaced : array
            For each strategy, the edge at which that work takes effect, or infinity for never.
        """
        since_strengthened = np.maximum(edges - strengthened[:, None], 0)
        slowed = edges - (1 - self.strengthened_pace) * since_strengthened
        renewed = self.born + self.renewed_pace * np.maximum(edges - replaced[:, None], 0)
        old, new = (np.diff(self.hazard.at(clock)) for clock in (slowed, renewed))
        return -np.expm1(-np.where(edges[:-1] >= replaced[:, None], new, old))
