"""The characteristic load effect, from a lognormal tail of the traffic (Junges 2017, 5.1.3)."""

import math
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from mechanics.arrays import Floats

_LEAST_VALUES = 10
_FITTED = np.linspace(0.75, 0.999, 250)


@dataclass(frozen=True)
class Tail:
    """A lognormal upper tail of the effects that exceed `threshold` `yearly` times a year."""

    threshold: float
    yearly: float
    log_mean: float
    log_deviation: float
    r_squared: float

    def characteristic(self, years: float = 50.0, exceedance: float = 0.25) -> float:
        """Return the effect that is exceeded within `years` with the probability `exceedance`."""
        if years <= 0 or not 0 < exceedance < 1:
            raise ValueError("the period must be above 0, and the probability between 0 and 1")
        each = -math.expm1(math.log1p(-exceedance) / (self.yearly * years))
        return math.exp(self.log_mean - self.log_deviation * NormalDist().inv_cdf(min(each, 0.5)))


def fit_tail(effects: Floats, yearly: Floats, threshold: float) -> Tail:
    """Fit a lognormal distribution to the upper quarter of the effects over `threshold`.

    Raises ValueError where there are too few different values, as under a code's few vehicles.
    """
    kept = (effects >= threshold) & (effects > 0) & (yearly > 0)
    values, index = np.unique(effects[kept], return_inverse=True)
    counts = np.bincount(index, yearly[kept])
    below = (np.cumsum(counts) - counts / 2) / max(counts.sum(), 1e-300)
    if (below >= _FITTED[0]).sum() < _LEAST_VALUES:
        raise ValueError("too few different load effects lie above the threshold to fit a tail")
    fitted = _FITTED[below[-1] >= _FITTED]
    normals = np.array([NormalDist().inv_cdf(p) for p in fitted])
    logs = np.interp(fitted, below, np.log(values))
    slope, intercept = np.polyfit(normals, logs, 1)
    fit = np.corrcoef(normals, logs)[0, 1] ** 2
    return Tail(threshold, float(counts.sum()), float(intercept), float(slope), float(fit))
