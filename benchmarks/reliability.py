"""The 250-year corrosion case of Junges (2017), against vectorised plain Monte Carlo.

Run `python -m benchmarks.reliability`. Both sides must reach a 2 % error on P_f at β = 2.3.
"""

import math
import sys
import time
from collections.abc import Callable
from typing import TypeVar

import numpy as np
from scipy import special

from mechanics.arrays import Floats
from mechanics.reliability.solve import ReliabilityResult, solve
from spanlife.verify.concrete import corrosion_problem

_T = TypeVar("_T")
_TARGET, _ERROR, _LEAST_RATIO = 2.3, 0.02, 10
_CHUNK = 500  # lives at a time: the arrays stay in cache, which is the peer's fastest size


def plain_monte_carlo(samples: int, seed: int = 1) -> Floats:
    """P_f in each of 250 years, written from the source without the product's code."""
    rng = np.random.default_rng(seed)

    def lognormal(mean: float, deviation: float) -> Floats:
        variance = math.log1p((deviation / mean) ** 2)
        return rng.lognormal(math.log(mean) - variance / 2, math.sqrt(variance), (_CHUNK, 1))

    ages, failures, chunks = np.arange(250) + 0.5, np.zeros(250), math.ceil(samples / _CHUNK)
    scale = 0.26 * math.sqrt(6) / math.pi
    for _ in range(chunks):
        rate = 6.28 + np.euler_gamma * scale - rng.gumbel(0, scale, (_CHUNK, 1))
        corroding = np.maximum(ages - lognormal(22.03, 7.17), 0)
        area = 1 - rate / (175.97 * 2.5) * ((corroding + 0.62) ** 0.71 - 0.62**0.71)
        stress = lognormal(28.72, 1.70) / area
        fourth = (stress * stress) ** 2
        damage = np.cumsum(stress * fourth * np.minimum(fourth, 79.0055**4), axis=1)
        capacity = lognormal(1, 0.3) * lognormal(4.78e24, 2.27e24) / lognormal(1, 0.1)
        failures += (damage >= capacity / (1110 * 365)).sum(axis=0)
    return failures / (chunks * _CHUNK)


def _fastest(run: Callable[[], _T], times: int) -> tuple[float, _T]:
    seconds = []
    for _ in range(times):
        start = time.process_time()
        value = run()
        seconds.append(time.process_time() - start)
    return min(seconds), value


def _error_at(result: ReliabilityResult, beta: float) -> tuple[float, float]:
    year = result.year_reaching(beta) or math.inf
    return year, float(result.error[result.step_at(year)])


def main() -> int:
    probability = special.ndtr(-_TARGET)
    needed = math.ceil((1 - probability) / (probability * _ERROR**2))
    peer_seconds, peer = _fastest(lambda: plain_monte_carlo(needed), 3)
    seconds, result = _fastest(lambda: solve(corrosion_problem(), tolerance=_ERROR), 5)
    year, error = _error_at(result, _TARGET)
    far_year, far_error = _error_at(result, 5.0)
    peer_year = np.interp(probability, peer, np.arange(1, 251))
    ratio = peer_seconds / seconds
    print(f"Plain Monte Carlo: {needed} lives, {peer_seconds:.3f} s, β = 2.3 at {peer_year:.1f}")
    print(f"Spanlife: {result.samples} lives, {seconds:.3f} s, β = 2.3 at {year:.1f} ± {error:.1%}")
    print(f"The same run: β = 5 at {far_year:.1f} years, error of P_f {far_error:.1%}")
    print(f"Ratio: {ratio:.1f} times faster (at least {_LEAST_RATIO} wanted)")
    return int(ratio < _LEAST_RATIO or max(error, far_error) > _ERROR)


if __name__ == "__main__":
    sys.exit(main())
