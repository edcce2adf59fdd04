"""Find the largest axle load or tonnage with which bridges last to a given year."""

import math
from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, partial

from core import notices
from core.notices import Notice
from fatigue.assessment.cases import BridgeCase, DetailCase
from fatigue.assessment.detail_assessment import CANNOT_ASSESS
from fatigue.scenarios.altered_case import AlteredCase
from fatigue.scenarios.bridge_effects import why_no_figures
from fatigue.scenarios.changes import AlteredTraffic, ScenarioChanges
from fatigue.scenarios.models import BridgeEffect, Reach, Scenario
from traffic.models import Stock

_MOST_MORE_TRAINS = 400


@dataclass(frozen=True)
class Goal:
    """The limit that is sought.

    Its values are axle loads in t, or tonnages in per cent of today's forecast.
    """

    unknown: str
    year: int
    changes: ScenarioChanges

    @property
    def values(self) -> list[float]:
        """The values that are tried, in rising order."""
        if self.unknown == Scenario.Unknown.TONNAGE:
            return [float(percent) for percent in range(1, 100 + _MOST_MORE_TRAINS + 1)]
        tenths = 10 * (self.changes.axle_load_now or 0)
        return [step / 10 for step in range(math.ceil(tenths / 2), math.floor(tenths * 2) + 1)]

    def at(self, value: float) -> ScenarioChanges:
        if self.unknown == Scenario.Unknown.TONNAGE:
            return replace(self.changes, more_trains=value - 100)
        return replace(self.changes, axle_load=value)


@dataclass(frozen=True)
class BridgeLimit:
    reach: Reach
    value: float | None = None
    warnings: tuple[Notice, ...] = ()  # what the trial that decided it had to leave out


@dataclass(frozen=True)
class Answer:
    """The limit that was found.

    `value` holds for the bridges that can last to the year. It is None if none can, or none could
    be judged.

    `checked` says that each of them lasts when `value` is run forwards.
    """

    solve_for: str
    lasts_until: int
    value: float | None
    lowest_tried: float
    highest_tried: float
    gross_tonnes_per_year: float | None
    checked: bool


def bridge_limit(
    case: BridgeCase, goal: Goal, stock: Stock, tick: Callable[[], None]
) -> BridgeLimit:
    """Find a bridge's limit by bisection.

    A detail that lasts at the limit found so far takes only one trial.
    """
    values = goal.values

    @cache
    def altered(index: int) -> AlteredTraffic:
        return AlteredTraffic(case, goal.at(values[index]), stock)

    def fails(today: DetailCase, index: int) -> bool:
        tick()
        try:
            life = AlteredCase(today, altered(index)).life
            return (life.life_ends or math.inf) < goal.year
        except ValueError:  # as where the load lifts a mean stress to the ultimate strength
            return True

    passing, proven = len(values), False
    for today in case.details:
        if why_no_figures(today, goal.changes.start):
            continue
        if fails(today, passing - 1):
            passing = bisect_left(range(passing - 1), True, key=partial(fails, today))
        if not passing:
            return BridgeLimit(Reach.NEVER, warnings=_warnings(AlteredCase(today, altered(0))))
        proven |= today.life.forecast_ends >= goal.year
    if passing == len(values) and not proven:
        return BridgeLimit(Reach.UNKNOWN)
    # The forward run is at the governing bridge's limit, where these warnings may not arise.
    reach = Reach.LIMITED if passing < len(values) else Reach.BEYOND
    return BridgeLimit(reach, values[passing - 1], tuple(altered(passing - 1).warnings))


def _warnings(case: AlteredCase) -> tuple[Notice, ...]:
    try:
        return tuple(dict.fromkeys(case.warnings)) if case.life.remaining_years else ()
    except ValueError as error:
        return (CANNOT_ASSESS(cause=notices.cause(error)),)


def least(limits: list[BridgeLimit]) -> float | None:
    return min((each.value for each in limits if each.value is not None), default=None)


def mark(row: BridgeEffect, limit: BridgeLimit, value: float | None) -> None:
    """Mark whether a bridge lasts to the year.

    One with a warning is never said to last whatever the load.
    """
    row.reach, row.limit = limit.reach, limit.value
    row.warnings += [warning for warning in limit.warnings if warning not in row.warnings]
    if limit.reach == Reach.LIMITED and limit.value == value:
        row.reach = Reach.GOVERNS
    elif limit.reach == Reach.BEYOND and row.warnings:
        row.reach, row.limit = Reach.UNKNOWN, None


def answer(goal: Goal, rows: list[BridgeEffect], tonnages: dict[int, float | None]) -> Answer:
    """Build the answer.

    `rows` are the forward run, with the governing bridge before the others that last.
    """
    able = [row for row in rows if row.limit is not None]
    return Answer(
        solve_for=goal.unknown,
        lasts_until=goal.year,
        value=min((row.limit for row in able if row.limit is not None), default=None),
        lowest_tried=goal.values[0],
        highest_tried=goal.values[-1],
        gross_tonnes_per_year=tonnages[able[0].bridge_id] if able else None,
        checked=bool(able) and all((row.life_ends or math.inf) >= goal.year for row in able),
    )
