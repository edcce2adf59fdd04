"""Compare one bridge under a scenario with today's forecast.

Nothing here writes to the database.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from core import notices
from core.notices import Notice, NoticeKind, Severity, gettext_noop
from fatigue.assessment import assumed_values, short_records
from fatigue.assessment.bridge_assessment import summarise
from fatigue.assessment.cases import BridgeCase, DetailCase
from fatigue.assessment.detail_assessment import CANNOT_ASSESS, assess_detail
from fatigue.common.classes import Class
from fatigue.models import DetailAssessment
from fatigue.scenarios.altered_case import AlteredCase
from fatigue.scenarios.changes import AlteredTraffic
from fatigue.scenarios.models import BridgeEffect, ScenarioEffect
from mechanics import ds805
from mechanics.arrays import Floats
from mechanics.life import Life
from monitoring.counting import recordings

# Smaller differences, in years and as a share of the damage, come from rounding.
_SAME_YEAR, _SAME_DAMAGE = 0.05, 1e-9
_CHART_YEARS = 100

Years = dict[str, float | None]

_RECOUNT_PENDING = NoticeKind(
    "scenario.recount_pending", gettext_noop("Its recordings are waiting to be counted again.")
)
_NO_STRESS = NoticeKind(
    "scenario.no_stress",
    gettext_noop("Not assessed: nothing gives the detail’s stress."),
    Severity.ERROR,
)
_TOO_LITTLE_DATA = NoticeKind(
    "scenario.too_little_data",
    gettext_noop("Not assessed: the loading is not known for too much of the detail’s life."),
    Severity.ERROR,
)
_NO_FUTURE_LOADING = NoticeKind(
    "scenario.no_future_loading",
    gettext_noop("Nothing gives the loading after the scenario starts."),
    Severity.ERROR,
)
_FORECAST_ENDS = NoticeKind(
    "scenario.forecast_ends", gettext_noop("Nothing gives the loading from %d on.")
)
_OPEN_CRACK = NoticeKind(
    "scenario.open_crack",
    gettext_noop("A crack is open, and the figures describe uncracked steel."),
)
_NO_DETAILS = NoticeKind("scenario.no_details", gettext_noop("It has no details."), Severity.ERROR)


@dataclass
class _DetailEffect:
    """The effect of a scenario on one detail, like `BridgeEffect`.

    `rules` say how the changes were applied, and `warnings` where they could not be.
    """

    detail: int
    name: str
    inspection_class: str = Class.NOT_ASSESSED.value
    effect: str = ScenarioEffect.NOT_JUDGED.value
    life_ends_today: float | None = None
    life_ends: float | None = None
    known_until: float | None = None
    years_lost: float | None = None
    damage_ratio: float | None = None
    class_years_today: Years = field(default_factory=dict)
    class_years: Years = field(default_factory=dict)
    rules: list[Notice] = field(default_factory=list)
    warnings: list[Notice] = field(default_factory=list)

    def stored(self) -> dict[str, Any]:
        """Give the fields under the names of the API, as every release has stored them."""
        return {"doubts" if name == "warnings" else name: each for name, each in vars(self).items()}


def compare(altered: AlteredTraffic, tick: Callable[[], None] = lambda: None) -> BridgeEffect:
    """Compute the unsaved effect on a bridge, with no comparison or position yet.

    `tick` is called for each detail.
    """
    case = altered.case
    years = np.array([case.now, *(math.floor(case.now) + np.arange(1, _CHART_YEARS + 1))])
    shared = _bridge_warnings(altered)
    details, assessed, curves = [], [], []
    for today in case.details:
        tick()
        effect, lives = _detail(today, altered, shared)
        assessed.append(assess_detail(today))
        effect.inspection_class = Class(assessed[-1].inspection_class).value
        details.append(effect)
        if lives and effect.known_until:
            curves.append([np.interp(years, life.ledger.edges[1:], life.used) for life in lives])
    row = _summary(case, details, assessed)
    row.traffic_warnings = altered.traffic_warnings
    known = years <= (row.known_until or 0)
    worst = np.max(curves, axis=0)[:, known].round(4).tolist() if curves else [[], []]
    row.curves = {"years": years[known].round(2).tolist(), "today": worst[0], "scenario": worst[1]}
    return row


def _bridge_warnings(altered: AlteredTraffic) -> list[Notice]:
    if recordings.outdated(altered.case.bridge):
        return [*altered.warnings, _RECOUNT_PENDING()]
    return altered.warnings


def why_no_figures(today: DetailCase, start: float) -> Notice | None:
    """Say why the detail has no figures at all, if it has none."""
    try:
        life = today.life
        if not life.ledger.has_data:
            return _NO_STRESS()
        if life.inspection_class is ds805.InspectionClass.NOT_ASSESSED:
            return _TOO_LITTLE_DATA()
    except ValueError as error:
        return CANNOT_ASSESS(cause=notices.cause(error))
    if life.forecast_ends <= start:
        return _NO_FUTURE_LOADING()
    return None


def _detail(
    today: DetailCase, altered: AlteredTraffic, shared: list[Notice]
) -> tuple[_DetailEffect, tuple[Life, ...]]:
    detail, start = today.detail, altered.changes.start
    effect = _DetailEffect(detail.pk, f"{detail.member.name}: {detail.name}", warnings=list(shared))
    if today.condition.open_cracks:
        effect.warnings.append(_OPEN_CRACK())
    if reason := why_no_figures(today, start):
        effect.warnings.append(reason)
        return effect, ()
    if shortfall := short_records.shortfall(today):
        effect.warnings.append(shortfall)
    effect.warnings += assumed_values.warnings(assumed_values.of_detail(today))
    case = AlteredCase(today, altered)
    try:
        lives = today.life, case.life
        effect.rules, effect.warnings = (
            notices.once(case.rules),
            notices.once(effect.warnings + case.warnings),
        )
        _fill(
            effect, today.life, case.life, start
        )  # the damage is first computed here, and may fail too
    except ValueError as error:
        effect.warnings.append(CANNOT_ASSESS(cause=notices.cause(error)))
        return effect, ()
    return effect, lives


def _fill(effect: _DetailEffect, before: Life, after: Life, start: float) -> None:
    now, until = before.ledger.service.now, min(before.forecast_ends, after.forecast_ends)
    to_come = _damage_until(before, until) - _damage_until(before, start)
    extra = _damage_until(after, until) - _damage_until(before, until)
    if abs(extra) <= _SAME_DAMAGE * _damage_until(before, until):
        after, extra = before, 0.0
    effect.known_until = until
    effect.damage_ratio = max(1 + extra / to_come, 0.0) if to_come > 0 else None
    effect.life_ends_today, effect.class_years_today = _milestones(before, until)
    effect.life_ends, effect.class_years = _milestones(after, until)
    effect.years_lost = _years_lost(effect.life_ends_today, effect.life_ends, now, until)
    if until < before.ledger.service.end and effect.life_ends is None:
        effect.warnings.append(_FORECAST_ENDS(year=int(until)))

    old = [effect.life_ends_today, *effect.class_years_today.values()]
    new = [effect.life_ends, *effect.class_years.values()]
    sooner = any(
        (b or math.inf) < (a or math.inf) - _SAME_YEAR for a, b in zip(old, new, strict=True)
    )
    if sooner or (extra > 0 and any(new)):
        effect.effect = ScenarioEffect.SUFFERS.value
    elif not effect.warnings:
        found = (
            ScenarioEffect.LASTS
            if extra > 0
            else ScenarioEffect.GAINS
            if extra < 0
            else ScenarioEffect.UNAFFECTED
        )
        effect.effect = found.value


def _damage_until(life: Life, year: float) -> float:
    """Sum all damage up to `year`, including that of replaced members."""
    by_step: Floats = np.sum(list(life.by_source.values()), axis=0)
    return float(np.interp(year, life.ledger.edges, np.concatenate(([0.0], by_step.cumsum()))))


def _milestones(life: Life, until: float) -> tuple[float | None, Years]:
    """Give the end of the life and the start of each class, as far as the loading is known."""

    def known(year: float | None) -> float | None:
        return year if year is not None and year <= until else None

    return known(life.life_ends), {name.value: known(y) for name, y in life.class_years.items()}


def _years_lost(
    before: float | None, after: float | None, now: float, until: float
) -> float | None:
    """Compute the years of life lost.

    If only one of the two years is known, the true loss or gain is larger.
    """
    if before is None and after is None:
        return None
    return max(before or max(until, after or 0), now) - max(after or max(until, before or 0), now)


def _summary(
    case: BridgeCase, details: list[_DetailEffect], assessed: list[DetailAssessment]
) -> BridgeEffect:
    order = list(ScenarioEffect)
    details.sort(key=lambda d: (order.index(ScenarioEffect(d.effect)), d.life_ends or math.inf))
    row = BridgeEffect(
        bridge=case.bridge,
        effect=details[0].effect if details else ScenarioEffect.NOT_JUDGED,
        inspection_class=summarise(case, assessed).inspection_class,
        detail_count=len(details),
        details_not_judged=sum(bool(d.warnings) for d in details),
        warnings=notices.once(warning for d in details for warning in d.warnings),
        details=[d.stored() for d in details],
    )
    if not details:
        row.warnings = [_NO_DETAILS()]
    if known := [d for d in details if d.known_until]:
        first = min(known, key=lambda d: (d.life_ends or math.inf, -(d.damage_ratio or 0)))
        row.governing_detail, row.damage_ratio = first.name, first.damage_ratio
        row.known_until = until = min(d.known_until or 0 for d in known)
        row.life_ends = first.life_ends
        row.life_ends_today = _earliest(d.life_ends_today for d in known)
        row.years_lost = _years_lost(row.life_ends_today, row.life_ends, case.now, until)
        row.class_years = _first_of([d.class_years for d in known])
        row.class_years_today = _first_of([d.class_years_today for d in known])
    return row


def _first_of(years: list[Years]) -> dict[str, Any]:
    return {name: _earliest(each[name] for each in years) for name in years[0]}


def _earliest(years: Iterable[float | None]) -> float | None:
    return min((year for year in years if year is not None), default=None)
