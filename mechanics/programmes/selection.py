"""Choose one strategy for each member within the yearly budgets: a multiple-choice knapsack."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from mechanics.arrays import Floats
from mechanics.programmes.strategies import Outcomes

# For each member, the row of `Knapsack` that is chosen.
Picks = NDArray[np.intp]

# Up to this many strategies the search goes on to the exact optimum.
_SMALL = 300
_GAP = 1e-3
_ROUNDING = 1e-6


@dataclass(frozen=True)
class Knapsack:
    """The strategies of all members, one in each row.

    Parameters
    ----------
    member : array of int
        The member of each row, in rising order. A member's first row spends nothing.
    spending : array
        What each row takes from each year's budget.
    objective, risk : array
        The discounted cost plus risk of each row, and the risk alone.
    """

    member: Picks
    spending: Floats
    objective: Floats
    risk: Floats

    @classmethod
    def of(cls, members: Sequence[Outcomes], years: int) -> "Knapsack":
        """Join the members' strategies. Fixed work is paid beforehand, and so is left out.

        Parameters
        ----------
        members : sequence of Outcomes
            The strategies of each member, beginning with the one that has only the fixed work.
        years : int
            The number of years with a budget.
        """
        return cls(
            np.repeat(np.arange(len(members)), [len(each.risk) for each in members] or 0),
            np.vstack([np.empty((0, years)), *(m.spending - m.spending[0] for m in members)]),
            np.concatenate([[], *(each.objective for each in members)]),
            np.concatenate([[], *(each.risk for each in members)]),
        )

    @property
    def nothing(self) -> Picks:
        """The choice of each member's first row."""
        return np.flatnonzero(np.diff(self.member, prepend=-1))

    @property
    def savings(self) -> Floats:
        """By how much each row lowers the objective, against its member's first row."""
        return self.objective[self.nothing][self.member] - self.objective


@dataclass(frozen=True)
class Selection:
    """The best choice that was found.

    Parameters
    ----------
    picks : array of int
        The row that is chosen for each member.
    objective, bound : float
        Its objective, and a value under which no choice can lie.
    linear_bound : float
        The objective if fractions of strategies could be chosen.
    """

    picks: Picks
    objective: float
    bound: float
    linear_bound: float


def optimise(
    knapsack: Knapsack, budgets: Floats, seconds: float = 30, known: Sequence[Picks] = ()
) -> Selection:
    """Minimise the objective. The result is never worse than `greedy` or `worst_first`.

    Parameters
    ----------
    knapsack : Knapsack
        The strategies.
    budgets : array
        The money that is free in each year. None may be negative.
    seconds : float
        The time limit of the search. When it is reached, the best choice so far is taken.
    known : sequence of arrays
        Other choices that the result must be at least as good as, where they fit the budgets.
    """
    nothing, savings = knapsack.nothing, knapsack.savings
    total = float(knapsack.objective[nothing].sum())
    rows = np.flatnonzero((savings > 0) & (knapsack.spending <= budgets + _ROUNDING).all(axis=1))
    if not rows.size:
        return Selection(nothing, total, total, total)
    one_each = sparse.csr_array((np.ones(rows.size), (knapsack.member[rows], np.arange(rows.size))))
    problem = {
        "c": -savings[rows],
        "bounds": Bounds(0, 1),
        "constraints": [
            LinearConstraint(one_each, ub=1),
            LinearConstraint(sparse.csr_array(knapsack.spending[rows].T), ub=budgets),
        ],
    }
    relaxed = milp(**problem, options={"time_limit": max(seconds, 10)})
    linear_bound = total + relaxed.fun if relaxed.success else 0.0
    options = {"time_limit": seconds, "mip_rel_gap": 0 if rows.size <= _SMALL else _GAP}
    exact = milp(**problem, integrality=np.ones(rows.size), options=options)

    found = [greedy(knapsack, budgets), worst_first(knapsack, budgets), *known]
    for solution in (relaxed.x, exact.x):
        if solution is not None:
            # Whole strategies are kept, and the money that is left is spent greedily.
            found.insert(0, greedy(knapsack, budgets, first=rows[solution > 1 - 1e-4]))
    fitting = (p for p in found if (knapsack.spending[p].sum(axis=0) <= budgets + _ROUNDING).all())
    picks = min(fitting, key=lambda each: knapsack.objective[each].sum())
    objective = float(knapsack.objective[picks].sum())
    proven = exact.get("mip_dual_bound")
    bound = max(linear_bound, 0.0 if proven is None else total + proven)
    return Selection(picks, objective, min(bound, objective), min(linear_bound, objective))


def greedy(knapsack: Knapsack, budgets: Floats, first: Picks | None = None) -> Picks:
    """Take strategies by falling benefit over cost. A better one may replace an earlier pick.

    Parameters
    ----------
    knapsack : Knapsack
        The strategies.
    budgets : array
        The money that is free in each year.
    first : array of int, optional
        Rows to take before all others.
    """
    ratios = knapsack.savings / np.maximum(knapsack.spending.sum(axis=1), _ROUNDING)
    order = np.argsort(-ratios, kind="stable")
    order = order if first is None else np.concatenate((first, order))
    return _take_in_order(knapsack, budgets, order, knapsack.objective)


def worst_first(knapsack: Knapsack, budgets: Floats) -> Picks:
    """Take members by falling risk, and give each the safest strategy that the money allows.

    Parameters
    ----------
    knapsack : Knapsack
        The strategies.
    budgets : array
        The money that is free in each year.
    """
    risk_today = knapsack.risk[knapsack.nothing][knapsack.member]
    order = np.lexsort((knapsack.risk, knapsack.member, -risk_today))
    return _take_in_order(knapsack, budgets, order, knapsack.risk)


def _take_in_order(knapsack: Knapsack, budgets: Floats, order: Picks, measure: Floats) -> Picks:
    """Take each row that fits and that lowers its member's `measure`."""
    picks, left = knapsack.nothing, budgets.astype(float)
    for row in order:
        member = knapsack.member[row]
        if measure[row] < measure[picks[member]]:
            after = left + knapsack.spending[picks[member]] - knapsack.spending[row]
            if after.min() >= -_ROUNDING:
                picks[member], left = row, after
    return picks
