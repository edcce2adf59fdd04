"""Random variables, each given by its family, mean and standard deviation."""

import math
from dataclasses import dataclass
from enum import StrEnum

import numpy as np
from scipy import special

from mechanics.arrays import Floats

# Every variable here is a positive quantity; the tail of a normal or Gumbel one is held above this
# fraction of its mean.
_FLOOR = 1e-6


class Family(StrEnum):
    LOGNORMAL = "lognormal"
    NORMAL = "normal"
    GUMBEL_MAX = "gumbel_max"
    GUMBEL_MIN = "gumbel_min"
    WEIBULL = "weibull"


@dataclass(frozen=True)
class Variable:
    """A positive quantity. A deviation of 0 makes it a constant, whatever its family."""

    mean: float
    deviation: float = 0.0
    family: Family = Family.LOGNORMAL

    def __post_init__(self) -> None:
        if not 0 < self.mean < math.inf:
            raise ValueError(f"the mean must be above 0, not {self.mean}")
        if not 0 <= self.deviation < math.inf:
            raise ValueError(f"the deviation must be 0 or more, not {self.deviation}")

    @classmethod
    def from_logs(cls, median: float, log_deviation: float) -> "Variable":
        """The lognormal with this median and this deviation of its natural logarithm."""
        mean = median * math.exp(log_deviation**2 / 2)
        return cls(mean, mean * math.sqrt(math.expm1(log_deviation**2)))

    @property
    def is_lognormal(self) -> bool:
        return self.family == Family.LOGNORMAL or self.deviation == 0

    @property
    def log_deviation(self) -> float:
        """The standard deviation ξ of the logarithm, for a lognormal (Junges 2017, eq. 3.13)."""
        return math.sqrt(math.log1p((self.deviation / self.mean) ** 2))

    @property
    def log_mean(self) -> float:
        """The mean λ of the logarithm, for a lognormal (Junges 2017, eq. 3.12)."""
        return math.log(self.mean) - self.log_deviation**2 / 2

    def at(self, normal: Floats) -> Floats:
        """Transform standard normal values to this variable's values of equal probability."""
        if self.is_lognormal:
            return np.exp(self.log_mean + self.log_deviation * normal)
        if self.family == Family.WEIBULL:
            shape = _weibull_shape(self.deviation / self.mean)
            scale = self.mean / math.gamma(1 + 1 / shape)
            values = scale * (-special.log_ndtr(-normal)) ** (1 / shape)
        elif self.family == Family.GUMBEL_MAX:
            values = self.mean + self.deviation * _standard_gumbel(normal)
        elif self.family == Family.GUMBEL_MIN:
            values = self.mean - self.deviation * _standard_gumbel(-normal)
        else:
            values = self.mean + self.deviation * normal
        return np.maximum(values, _FLOOR * self.mean)


def _standard_gumbel(normal: Floats) -> Floats:
    return (-np.log(-special.log_ndtr(normal)) - np.euler_gamma) * math.sqrt(6) / math.pi


def _weibull_shape(variation: float) -> float:
    def excess(inverse: float) -> float:
        spread = math.lgamma(1 + 2 * inverse) - 2 * math.lgamma(1 + inverse)
        return spread - math.log1p(variation**2)

    from scipy.optimize import brentq  # 70 MB, which only a Weibull variable needs

    return 1 / max(brentq(excess, 0.0, 50.0), 1e-12)
