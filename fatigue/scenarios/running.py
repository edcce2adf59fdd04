"""Run a scenario over its bridges. It writes only to the scenario's own tables."""

import math
from collections.abc import Callable, Iterator
from dataclasses import asdict
from functools import partial

from django.conf import settings
from django.utils import timezone

from bridges.models import Bridge
from core.jobs.run import Run
from core.version import VERSION
from fatigue.assessment.cases import BridgeCase
from fatigue.scenarios import largest_load
from fatigue.scenarios.bridge_effects import compare
from fatigue.scenarios.changes import AlteredTraffic, ScenarioChanges
from fatigue.scenarios.models import (
    BridgeEffect,
    Comparison,
    Reach,
    Scenario,
    ScenarioEffect,
    revisions_digest,
)
from mechanics.timeline import decimal_year
from traffic.models import Stock

_SHARE_OF_SOLVING = 0.8


def run_scenario(scenario: Scenario, run: Run) -> None:
    as_of, stock, digest = timezone.now(), Stock(), scenario.digest
    # The revisions are read before any input, so an edit in between makes the result stale.
    bridges = list(scenario.bridges)
    changes = ScenarioChanges.of(scenario, decimal_year(as_of))

    def cases(low: float, high: float) -> Iterator[tuple[BridgeCase, Callable[[], None]]]:
        for done, case in enumerate(BridgeCase.of_many(bridges, as_of)):
            tick = partial(run.progress, low + (high - low) * done / len(bridges))
            tick()
            yield case, tick

    goal, limits, value = None, [], None
    if scenario.solve_for and scenario.lasts_until:
        goal = largest_load.Goal(scenario.solve_for, scenario.lasts_until, changes)
        limits = [
            largest_load.bridge_limit(c, goal, stock, t) for c, t in cases(0, _SHARE_OF_SOLVING)
        ]
        value = largest_load.least(limits)
        changes = goal.at(value or goal.values[0])

    rows, tonnages = [], {}
    for case, tick in cases(_SHARE_OF_SOLVING if goal else 0, 1):
        altered = AlteredTraffic(case, changes, stock)
        rows.append(compare(altered, tick))
        tonnages[case.bridge.pk] = altered.tonnage
    for row, limit in zip(rows, limits, strict=False):
        largest_load.mark(row, limit, value)
    rows.sort(key=_rank)

    comparison = Comparison(
        scenario=scenario,
        as_of=as_of,
        software_version=VERSION,
        horizon_year=as_of.year + settings.SPANLIFE_HORIZON_YEARS,
        scenario_digest=digest,
        bridges_digest=revisions_digest((bridge.pk, bridge.revision) for bridge in bridges),
        changes=changes.in_words(stock),
        answer=asdict(largest_load.answer(goal, rows, tonnages)) if goal else None,
    )
    with run.saving():
        _store(comparison, rows)


def _rank(row: BridgeEffect) -> tuple[float, ...]:
    reach = list(Reach).index(Reach(row.reach)) if row.reach else 0
    return (
        reach,
        row.limit or 0,
        list(ScenarioEffect).index(ScenarioEffect(row.effect)),
        row.life_ends or math.inf,
    )


def _store(comparison: Comparison, rows: list[BridgeEffect]) -> None:
    """Store the results.

    The scenario, or one of its bridges, may have been deleted during the run.
    """
    scenario = comparison.scenario
    if not Scenario.objects.select_for_update().filter(pk=scenario.pk).exists():
        return
    Comparison.objects.filter(scenario=scenario).delete()
    comparison.save()
    left = set(Bridge.objects.filter(pk__in=scenario.bridges).values_list("pk", flat=True))
    for position, row in enumerate(rows):
        row.comparison, row.position = comparison, position
    BridgeEffect.objects.bulk_create((row for row in rows if row.bridge_id in left), 200)
