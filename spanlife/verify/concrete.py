"""Reference cases for concrete, corrosion and reliability."""

import math

import numpy as np

from mechanics import corrosion, curves
from mechanics.concrete import cutoff, eb3
from mechanics.concrete.section import ReinforcedSection, SteelLayer
from mechanics.cycles import Cycles
from mechanics.reliability import problem as names
from mechanics.reliability.defaults import mean_term
from mechanics.reliability.loading import Loading
from mechanics.reliability.problem import CorrodingBars, ReliabilityProblem
from mechanics.reliability.scenarios import GrowthScenario
from mechanics.reliability.solve import solve
from mechanics.reliability.variables import Family, Variable
from mechanics.resistance import Resistance
from mechanics.timeline import DAYS_PER_YEAR
from spanlife.verify.case import ReferenceCase

# Junges works in amplitudes, and the product in ranges.
_RANGE = 2.0
_LIMIT = 79.0055


def _goodman() -> float:
    resistance = Resistance(curves.get("junges:bar"), mean_stress="goodman", ultimate=550.0)
    return float(resistance.effective_ranges(Cycles.of(_RANGE * 65, means=97.5))[0]) / _RANGE


def _life(amplitude: float, daily: float, below_knee: str) -> float:
    curve = curves.get("junges:bar").below_knee(below_knee)
    cycles = Cycles.of(_RANGE * amplitude, daily)
    return cutoff.study(cycles, curve, _RANGE * _LIMIT)[0].life


def _constant_loading(stress: float, daily: float, curve: curves.Curve, years: int) -> Loading:
    term = mean_term(
        [Cycles.of(stress, daily * DAYS_PER_YEAR)], np.ones((1, years)), Resistance(curve)
    )
    return Loading.of(np.arange(years + 1.0), [term])


def _variables(endurance: float, stress: float) -> dict[str, Variable]:
    return {
        names.MINER: Variable(1, 0.3),
        names.MODEL: Variable(1, 0.1),
        names.ENDURANCE: Variable(1, endurance),
        names.STRESS: Variable(1, stress),
    }


def _beta_50_years() -> float:
    # The case gives the mean constant. A design curve lies two deviations of 0.2 below it.
    curve = curves.custom((1.23e17 / 10**0.4 / 2e6) ** (1 / 5), (5,))
    loading = _constant_loading(50, 2000, curve, 50)
    return solve(ReliabilityProblem(loading, _variables(5.83e16 / 1.23e17, 3 / 50))).beta_at(50)


def corrosion_problem(growth: float = 0.0) -> ReliabilityProblem:
    """Build 250 years of the Lambari girder, with the variables of Junges (2017, table 25)."""
    variables = _variables(2.27e24 / 4.78e24, 1.70 / 28.72) | {
        names.CORROSION_START: Variable(22.03, 7.17),
        names.CORROSION_RATE: Variable(6.28, 0.26, Family.GUMBEL_MIN),
    }
    loading = _constant_loading(_RANGE * 28.72, 1110, curves.get("junges:bar"), 1)
    return GrowthScenario(True, growth).applied(
        ReliabilityProblem(loading, variables, CorrodingBars(25)), 0, 250
    )


def _corrosion_life(growth: float) -> float:
    return solve(corrosion_problem(growth)).year_reaching(2.3) or math.inf


def _cracked_section() -> float:
    section = ReinforcedSection(
        1500, 300, 10, flange_width=2000, flange_depth=200, bars=SteelLayer(9817.5, 1400)
    )
    return 1000 * section.stress_per_moment(section.bars.depth)


CASES = [
    ReferenceCase("goodman", 79.0055, 1e-5, "Junges table 14", _goodman),
    ReferenceCase(
        "lambari-life", 71482, 5e-3, "Junges table 20", lambda: _life(25.24, 2208.39, "code")
    ),
    ReferenceCase(
        "lambari-life-corroded", 52, 1e-2, "Junges table 24", lambda: _life(40.6, 2926.07, "same")
    ),
    ReferenceCase("cracked-section", 77.870, 1e-4, "derived", _cracked_section),
    ReferenceCase(
        "eb3-reversed",
        3200,
        1e-9,
        "Lobo Carneiro",
        lambda: eb3.usable_yield(1, -1, eb3.YIELD_STRESS["CA-50"], psi=0.75),
    ),
    ReferenceCase(
        "chloride-start",
        6.5417,
        1e-4,
        "Junges eq. 4.17",
        lambda: corrosion.chloride_start(30, 63, 1.35, 4.56),
    ),
    ReferenceCase(
        "corroded-area",
        0.63304,
        1e-4,
        "derived",
        lambda: float(corrosion.area_ratio(100, 6.28, 25)),
    ),
    ReferenceCase("beta-50-years", 3.6053, 1e-3, "closed form", _beta_50_years),
    ReferenceCase("corrosion-life", 224, 1.5e-2, "derived", lambda: _corrosion_life(0.0)),
    ReferenceCase("corrosion-life-growth", 185, 1.5e-2, "derived", lambda: _corrosion_life(0.03)),
]
