"""Derive a detail's mean S-N curve and default random variables from its design data."""

import math
from collections.abc import Sequence

from mechanics.arrays import Floats
from mechanics.cycles import Cycles
from mechanics.reliability.loading import MinerTerm
from mechanics.reliability.problem import ENDURANCE, MINER, MODEL, STRESS
from mechanics.reliability.variables import Variable
from mechanics.resistance import Resistance


def mean_term(blocks: Sequence[Cycles], repeats: Floats, resistance: Resistance) -> MinerTerm:
    """Set up a Miner sum on the mean curve, without partial factors.

    The mean curve is the design curve moved in life by rᵐ (Junges 2017, figure 48). Its knee and
    cut-off stay at the design stresses, so the design curve lies equally far below it everywhere.
    """
    curve = resistance.curve
    longer = curve.mean_ratio**curve.slope * resistance.miner_limit
    corrected = [Cycles(resistance.effective_ranges(b), b.means, b.counts) for b in blocks]
    return MinerTerm(corrected, repeats, lambda ranges: longer * curve.endurance(ranges))


def endurance_scatter(scatter: float) -> Variable:
    """Make the variable R, true over mean endurance, from the deviation of log₁₀ N."""
    return Variable.from_logs(1.0, scatter * math.log(10))


def default_variables(scatter: float) -> dict[str, Variable]:
    """Return the default random variables for a curve with this scatter of log₁₀ N.

    Δ and the stress factor are from the JCSS fatigue model, and e from Junges (2017, table 25).
    """
    return {
        MINER: Variable(1.0, 0.3),
        MODEL: Variable(1.0, 0.1),
        ENDURANCE: endurance_scatter(scatter),
        STRESS: Variable(1.0, 0.1),
    }
