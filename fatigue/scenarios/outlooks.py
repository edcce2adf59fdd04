"""Store each bridge's future classes, in a form small enough to read for the whole network."""

import math
from typing import Any

import numpy as np
from django.db import models
from django.db.models import Exists, OuterRef, QuerySet
from django.utils.translation import gettext_lazy as _

from bridges.models import Detail
from fatigue.common.classes import Class
from fatigue.common.stored_life import StoredLife
from fatigue.models import Assessment, DetailAssessment
from fatigue.presentation import display
from fatigue.scenarios.models import Candidate, Outlook
from mechanics import ds805, verdict
from mechanics.arrays import Bools, Floats, Ints
from mechanics.life import MOST_UNCOVERED
from mechanics.timeline import decimal_year

YEARS_AHEAD = 50
# A model of stress is seldom trusted to better than this.
NEAR = 0.25


class State(models.TextChoices):
    """The state of a bridge in one year.

    An outlook stores its position here, so add new states at the end.
    """

    SAFE = "safe", _("Routine")
    SAFE_IN_PART = "safe_in_part", _("Routine, with details not assessed")
    NOT_ASSESSED = "not_assessed", _("Not assessed")
    UNKNOWN = "unknown", _("Future not known")
    CAREFUL_INSPECTION = "careful_inspection", _("Careful inspection")
    INSPECT_3_YEARLY = "inspect_3_yearly", _("Inspect every 3 years")
    INSPECT_YEARLY = "inspect_yearly", _("Inspect yearly")


CODES = {state: code for code, state in enumerate(State)}
_CLASS_CODES = {found: CODES[State(found.value)] for found in ds805.InspectionClass}


def record(assessment: Assessment, assessed: list[DetailAssessment]) -> None:
    bridge, now = assessment.bridge, decimal_year(assessment.as_of)
    # A detail may have been deleted while it was being assessed.
    alive = dict(_details(bridge.pk)) if assessed else {}
    details = [detail for detail in assessed if detail.detail_id in alive]
    states = _of_bridge([_of_detail(detail, now) for detail in details])
    if assessment.inspection_class == Class.NOT_ASSESSED:
        states[states == CODES[State.SAFE_IN_PART]] = CODES[State.NOT_ASSESSED]
    outlook = {"first_year": math.floor(now), "states": "".join(map(str, states.tolist()))}
    if not (stored := list(_stored(bridge.pk))):
        Outlook.objects.create(bridge=bridge, **outlook)
    elif stored != [outlook]:
        Outlook.objects.filter(bridge=bridge).update(**outlook)
    if any(alive.values()):
        Candidate.objects.filter(detail__in=alive).delete()
    Candidate.objects.bulk_create(filter(None, (_candidate(d, bridge.pk) for d in details)))


def _details(bridge: int) -> QuerySet[Detail, tuple[int, bool]]:
    """Return each detail's id, and whether it is a candidate."""
    listed = Exists(Candidate.objects.filter(detail=OuterRef("pk")))
    return Detail.objects.filter(member__bridge=bridge).order_by().values_list("pk", listed)


def _stored(bridge: int) -> QuerySet[Outlook, Any]:
    return Outlook.objects.filter(bridge=bridge).values("first_year", "states")


def _of_detail(detail: DetailAssessment, now: float) -> Ints:
    """Today's class, and the class that an assessment would give on each New Year's Eve."""
    states = np.full(YEARS_AHEAD + 1, CODES[State(detail.inspection_class)])
    if life := detail.life:
        states[1:] = _ahead(life, math.floor(now) + np.arange(1, YEARS_AHEAD + 1))
        if detail.failed or detail.provisional:
            states[states == CODES[State.SAFE]] = CODES[State.NOT_ASSESSED]
        if detail.cracked:
            replaced = min((y for y in life.replaced if y > now), default=math.inf)
            states[math.floor(now) + np.arange(len(states)) <= replaced] = states[0]
    return states


def _ahead(life: StoredLife, years: Ints) -> Ints:
    edges, used = np.array(life.edges), np.array(life.used)
    step = edges.searchsorted(years) - 1
    then = used.take(step, mode="clip") * (step >= 0)
    left = _years_left(edges, used, years)
    in_doubt = _in_doubt(life, years, then)
    classes = (
        verdict.inspection_class(life_used, years_left, in_doubt=doubt)
        for life_used, years_left, doubt in zip(
            then.tolist(), left.tolist(), in_doubt.tolist(), strict=True
        )
    )
    states = np.array([_CLASS_CODES[found] for found in classes])
    least = np.where(years > life.forecast_ends, CODES[State.UNKNOWN], CODES[State.SAFE])
    return np.asarray(np.maximum(states, least))


def _years_left(edges: Floats, used: Floats, years: Ints) -> Floats:
    """Give the time from each year until a life next ends. It is infinite if none does."""
    before = np.concatenate(([0.0], used[:-1]))
    before[used < before] = 0.0  # a new member
    steps = np.flatnonzero((used >= 1) & (before < 1))
    share = (1 - before[steps]) / (used[steps] - before[steps])
    ends = np.append(edges[steps] + share * np.diff(edges)[steps], math.inf)
    return np.asarray(ends[ends.searchsorted(years)] - years)


def _in_doubt(life: StoredLife, years: Ints, then: Floats) -> Bools:
    """Apply `Life.in_doubt` to each year, from the stored series."""
    edges, used, known_until = life.edges, life.used, life.forecast_ends
    births = np.array([edges[0], *life.replaced])
    born = births.take(births.searchsorted(years) - 1, mode="clip")
    age = np.maximum(years - born, 1e-9)
    uncovered = life.uncovered_years * (born <= life.now)
    mean_rate = then / np.maximum(age - uncovered, 1e-9)
    latest_rate = then - np.interp(years - 1, edges[1:], used)
    soon = years + verdict.SHORT_LIFE
    unknown_ahead = np.maximum(soon - known_until, 0.0)
    missing = uncovered * mean_rate + unknown_ahead * np.maximum(mean_rate, latest_rate)
    known = np.maximum(then, np.interp(soon, edges[1:], used))
    return np.asarray((uncovered > MOST_UNCOVERED * age) | (known + missing >= 1))


def _of_bridge(details: list[Ints]) -> Ints:
    if not details:
        return np.full(YEARS_AHEAD + 1, CODES[State.NOT_ASSESSED])
    worst, best = np.max(details, axis=0), np.min(details, axis=0)
    in_part = (worst == CODES[State.NOT_ASSESSED]) & (best == CODES[State.SAFE])
    return np.where(in_part, CODES[State.SAFE_IN_PART], worst)


def _candidate(detail: DetailAssessment, bridge_id: int) -> Candidate | None:
    life_used = detail.life_used
    if not life_used or detail.cracked or detail.inspection_class == Class.NOT_ASSESSED:
        return None
    life = detail.known_life
    sources = life.sources
    if detail.measured_damage or sources["measured"].years or sources["extrapolated"].years:
        return None
    # The factor on the life used that would put the detail at each limit.
    ratios = {name.value: limit / life_used for name, limit in ds805.LIMITS.items()}
    soon = np.interp(life.now + verdict.SHORT_LIFE, life.edges[1:], life.used)
    ratios[Candidate.Limit.CAREFUL_INSPECTION] = 1 / max(life_used, float(soon))
    ratios[Candidate.Limit.DAMAGE] = 1 / life_used
    limit = min(ratios, key=lambda name: abs(math.log(ratios[name])))
    margin = ratios[limit] ** (1 / life.curve.slopes[0]) - 1
    if abs(margin) > NEAR:
        return None
    return Candidate(
        bridge_id=bridge_id,
        detail_id=detail.detail_id,
        inspection_class=detail.inspection_class,
        life_used=life_used,
        ds805_index=detail.peak_index or 0.0,
        damage=detail.damage or 0.0,
        history_complete=display.history_complete(detail),
        short_life=verdict.is_short(detail.remaining_life_years),
        limit=limit,
        stress_margin=margin,
        distance=abs(margin),
    )
