"""List the strategies for one member, and work out the cost and the risk of each."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mechanics.arrays import Floats
from mechanics.programmes.cracking import DetailExposure

_INSPECTION_INTERVALS = (1, 2, 3)


class Work(StrEnum):
    INSPECT = "inspect"
    MONITOR = "monitor"
    STRENGTHEN = "strengthen"
    REPLACE = "replace"
    ASSESS = "assess"
    REPAIR_CRACK = "repair_crack"


RENEWALS = (Work.STRENGTHEN, Work.REPLACE)


class Task(NamedTuple):
    """One piece of work. The programme's first year is 0."""

    year: int
    work: Work


Strategy = frozenset[Task]


@dataclass(frozen=True)
class Economics:
    """What all the bridges of a programme share. Work takes effect at the end of its year.

    Parameters
    ----------
    edges : array
        Today, and then the end of each year in which risk is counted, as decimal years.
    years : int
        The number of years, from the first, in which work can be chosen.
    prices : mapping
        The price of each kind of work.
    discount_rate : float
        The real rate a year, as a fraction.
    fracture : float
        The probability that a crack which is not repaired breaks its member within a year.
    routine_detection, close_detection, monitor_detection : float
        The probability that a required inspection, a close one or a year of monitoring finds a
        crack.
    assess_benefit : float
        The share of a bridge's assumed risk that assessing it removes.
    """

    edges: Floats
    years: int
    prices: Mapping[Work, float]
    discount_rate: float
    fracture: float
    routine_detection: float
    close_detection: float
    monitor_detection: float
    assess_benefit: float

    @cached_property
    def discounts(self) -> Floats:
        """The present value of one unit of money in each year."""
        return (1 + self.discount_rate) ** -np.arange(len(self.edges) - 1.0)


@dataclass(frozen=True)
class MemberExposure:
    """A member, or all of a bridge that has not been assessed.

    Parameters
    ----------
    details : sequence of DetailExposure
        The places where it can crack.
    failure : float
        The probability that the bridge fails if this member breaks.
    consequence : float
        The loss if the bridge fails.
    inspections : array
        The number of required inspections in each year in which risk is counted.
    assessed : bool
        If false, the only work on offer is to assess it.
    """

    details: Sequence[DetailExposure]
    failure: float
    consequence: float
    inspections: Floats
    assessed: bool = True


@dataclass(frozen=True)
class Outcomes:
    """The figures of a member's strategies, with one row for each. All sums are discounted.

    Parameters
    ----------
    strategies : list of Strategy
        The work of each.
    spending : array
        The prices to be paid in each year of the programme, not discounted.
    cost, repairs, risk : array
        The prices, the expected cost of mending the cracks that come to light, and the expected
        loss from a failure.
    """

    strategies: list[Strategy]
    spending: Floats
    cost: Floats
    repairs: Floats
    risk: Floats

    @property
    def objective(self) -> Floats:
        return self.cost + self.repairs + self.risk


def evaluate(
    member: MemberExposure,
    strategies: Sequence[Strategy],
    economics: Economics,
    *,
    idle: bool = False,
) -> Outcomes:
    """Follow the probability of a crack through the years, under each strategy.

    Finding a crack changes nothing by itself. It leads to a repair, which is paid for, and after
    which the detail can crack again.

    Parameters
    ----------
    member : MemberExposure
        The member.
    strategies : sequence of Strategy
        The work to try, beside the required inspections and the repair of open cracks.
    economics : Economics
        The prices and the assumed factors.
    idle : bool
        Whether to leave out the required work too.
    """
    edges, discounts = economics.edges, economics.discounts
    done = {work: np.zeros((len(strategies), len(discounts))) for work in Work}
    for row, strategy in enumerate(strategies):
        for task in strategy:
            done[task.work][row, task.year] = 1
    spending = np.sum([economics.prices[work] * done[work] for work in Work], axis=0)
    earlier = {work: np.cumsum(done[work], axis=1) - done[work] > 0 for work in Work}

    missed = (1 - economics.routine_detection) ** (member.inspections * (not idle))
    missed = missed * (1 - economics.close_detection * done[Work.INSPECT])
    monitored = earlier[Work.MONITOR] & (np.arange(len(discounts)) < economics.years)
    missed *= 1 - economics.monitor_detection * monitored
    renewed = [np.where(done[work] > 0, edges[1:], np.inf).min(axis=1) for work in RENEWALS]
    new = np.array([detail.new_cracks(edges, *renewed) for detail in member.details])
    breaks, mended = _follow_cracks(member, economics, new, missed, done[Work.REPLACE], idle)

    fails = 1 - np.prod(1 - member.failure * breaks, axis=0)
    stands = np.ones_like(fails)
    stands[:, 1:] = np.cumprod(1 - fails[:, :-1], axis=1)
    losses = member.consequence * stands * fails
    losses *= 1 - economics.assess_benefit * earlier[Work.ASSESS]
    repairs = economics.prices[Work.REPAIR_CRACK] * stands * mended.sum(axis=0)
    return Outcomes(
        list(strategies),
        spending[:, : economics.years],
        *(yearly @ discounts for yearly in (spending, repairs, losses)),
    )


def _follow_cracks(
    member: MemberExposure,
    economics: Economics,
    new: Floats,
    missed: Floats,
    replaced: Floats,
    idle: bool,
) -> tuple[Floats, Floats]:
    """Give the probabilities of a fracture and of a repair, by detail, strategy and year."""
    edges = economics.edges
    is_open = np.array([[detail.critical is not None] for detail in member.details])
    critical = np.array([[detail.critical or np.inf] for detail in member.details])
    ones = np.ones(new.shape[:2])
    known = ones * is_open
    hidden = (ones - known) * np.array([[detail.hidden] for detail in member.details])
    breaks, mended = np.empty_like(new), np.empty_like(new)
    for year, length in enumerate(np.diff(edges)):
        fracture = 1 - (1 - economics.fracture) ** length
        # An open crack is as likely to break the member in each year until it is critical.
        by_growth = length / np.maximum(critical - edges[year], length)
        known_breaks = known * np.maximum(fracture, by_growth)
        hidden = hidden + (1 - hidden - known) * new[..., year]
        breaks[..., year] = known_breaks + hidden * fracture
        left = hidden * (1 - fracture)
        kept = 1 - replaced[:, year]
        mended[..., year] = breaks[..., year] + left * (1 - missed[:, year]) * kept
        hidden = left * missed[:, year] * kept
        known = (known - known_breaks) * idle
    return breaks, mended


def worthwhile(
    member: MemberExposure,
    economics: Economics,
    fixed: Collection[Task] = (),
    allowed: Callable[[Task], bool] = lambda task: True,
) -> Outcomes:
    """Evaluate the strategies that save more than they cost. The first has only the fixed work.

    Parameters
    ----------
    member : MemberExposure
        The member.
    economics : Economics
        The prices and the assumed factors.
    fixed : collection of Task
        The work that every strategy must hold.
    allowed : callable
        Tells whether a task may be chosen.
    """
    base = frozenset(fixed)
    least = evaluate(member, [base], economics)
    offered = [each for each in Work if each is not Work.REPAIR_CRACK]
    cheapest = min(economics.prices[work] for work in offered)
    if least.risk[0] + least.repairs[0] <= cheapest * economics.discounts[economics.years - 1]:
        return least
    listed = (frozenset(filter(allowed, each)) for each in _menu(member, economics.years))
    strategies = list(filter(_is_sensible, dict.fromkeys([base, *(base | s for s in listed)])))
    found = evaluate(member, [base, *(s for s in strategies if s != base)], economics)
    # A strategy is of no use if another is as good and costs no more in any year.
    costs_no_more = (found.spending[:, None] <= found.spending[None]).all(axis=2)
    rank = np.argsort(np.argsort(found.objective, kind="stable"))
    useful = ~np.asarray((costs_no_more & (rank[:, None] < rank[None])).any(axis=0))
    useful[0] = True
    return Outcomes(
        [each for each, keep in zip(found.strategies, useful, strict=True) if keep],
        *(column[useful] for column in (found.spending, found.cost, found.repairs, found.risk)),
    )


def _menu(member: MemberExposure, years: int) -> list[Strategy]:
    def singles(work: Work) -> list[Strategy]:
        return [frozenset({Task(year, work)}) for year in range(years)]

    def inspections(start: int, stop: int, step: int) -> Strategy:
        return frozenset(Task(year, Work.INSPECT) for year in range(start, stop, step))

    if not member.assessed:
        return singles(Work.ASSESS)
    menu = [each for work in (Work.INSPECT, Work.MONITOR, *RENEWALS) for each in singles(work)]
    menu += [inspections(i, years, step) for step in _INSPECTION_INTERVALS for i in range(step)]
    for year in range(years):
        strengthen, replace = Task(year, Work.STRENGTHEN), Task(year, Work.REPLACE)
        menu += [inspections(0, year, 1) | {replace}, inspections(0, min(year, 1), 1) | {replace}]
        # Strengthening removes no crack that is already there, but an inspection may find it.
        menu += [inspections(0, year + 1, 1) | {strengthen}]
        menu += [inspections(year, year + 1, 1) | {strengthen}]
    return menu


def _is_sensible(strategy: Strategy) -> bool:
    """A member is renewed, fitted with monitoring or assessed once at most."""
    once = (RENEWALS, (Work.MONITOR,), (Work.ASSESS,))
    return all(sum(task.work in kinds for task in strategy) <= 1 for kinds in once)
