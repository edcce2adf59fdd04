"""What the network forecast needs of each assessment, kept small enough to read all at once."""

import math
from itertools import pairwise
from typing import Any

import numpy as np
from django.db import models
from django.db.models import Exists, OuterRef, QuerySet
from django.utils.translation import gettext_lazy as _

from bridges.models import Detail
from core.queries import Prepared
from fatigue import display
from fatigue.classes import Class
from fatigue.models import Assessment, DetailAssessment
from fatigue.scenarios.models import Candidate, Outlook
from mechanics import ds805
from mechanics.arrays import Ints
from mechanics.life import MOST_UNCOVERED
from mechanics.timeline import decimal_year

YEARS_AHEAD = 50
# A model of stress is seldom trusted to better than this.
NEAR = 0.25


class State(models.TextChoices):
    """An outlook stores each by its position here, so new ones go at the end."""

    SAFE = "safe", _("Safe")
    SAFE_IN_PART = "safe_in_part", _("Safe, with details not assessed")
    NOT_ASSESSED = "not_assessed", _("Not assessed")
    UNKNOWN = "unknown", _("Future not known")
    CAREFUL_INSPECTION = "careful_inspection", _("Careful inspection")
    INSPECT_3_YEARLY = "inspect_3_yearly", _("Inspect every 3 years")
    INSPECT_YEARLY = "inspect_yearly", _("Inspect yearly")


CODES = {state: code for code, state in enumerate(State)}
_INDEX_LIMITS = np.array(list(ds805.LIMITS.values()))
_LIMITS = {name.value: limit for name, limit in ds805.LIMITS.items()}


def record(assessment: Assessment, assessed: list[DetailAssessment]) -> None:
    bridge, now = assessment.bridge, decimal_year(assessment.as_of)
    # A detail may have been deleted while it was being assessed.
    alive = dict(_details(bridge.pk))
    details = [detail for detail in assessed if detail.detail_id in alive]
    states = _of_bridge([_of_detail(detail, now) for detail in details])
    if assessment.inspection_class == Class.NOT_ASSESSED:
        states[states == CODES[State.SAFE_IN_PART]] = CODES[State.NOT_ASSESSED]
    outlook = {"first_year": math.floor(now), "states": "".join(map(str, states.tolist()))}
    if not (stored := _stored(bridge.pk)):
        Outlook.objects.create(bridge=bridge, **outlook)
    elif stored != [outlook]:
        Outlook.objects.filter(bridge=bridge).update(**outlook)
    if any(alive.values()):
        Candidate.objects.filter(detail__in=alive).delete()
    Candidate.objects.bulk_create(filter(None, (_candidate(d, bridge.pk) for d in details)))


@Prepared
def _details(bridge: int) -> QuerySet[Detail, tuple[int, bool]]:
    """Each detail's id, and whether it is a candidate."""
    listed = Exists(Candidate.objects.filter(detail=OuterRef("pk")))
    return Detail.objects.filter(member__bridge=bridge).order_by().values_list("pk", listed)


@Prepared
def _stored(bridge: int) -> QuerySet[Outlook, Any]:
    return Outlook.objects.filter(bridge=bridge).values("first_year", "states")


def _of_detail(detail: DetailAssessment, now: float) -> Ints:
    """Today's class, and the class that an assessment would give on each New Year's Eve."""
    states = np.full(YEARS_AHEAD + 1, CODES[State(detail.inspection_class)])
    if "edges" in detail.results:
        states[1:] = _ahead(detail.results, math.floor(now) + np.arange(1, YEARS_AHEAD + 1))
        if detail.results.get("failed"):
            states[states == CODES[State.SAFE]] = CODES[State.NOT_ASSESSED]
        if detail.cracked:
            replaced = min((y for y in detail.results["replaced"] if y > now), default=math.inf)
            states[math.floor(now) + np.arange(len(states)) <= replaced] = states[0]
    return states


def _ahead(results: dict[str, Any], years: Ints) -> Ints:
    edges, peak = np.array(results["edges"]), np.array(results["index"])
    births = np.array([edges[0], *results["replaced"]])
    for first, last in pairwise([*edges.searchsorted(births).tolist(), len(peak)]):
        peak[first:last] = np.maximum.accumulate(peak[first:last])
    step = edges.searchsorted(years) - 1
    peak = peak.take(step, mode="clip") * (step >= 0)
    born = births.take(births.searchsorted(years) - 1, mode="clip")
    share = results["uncovered_years"] * (born <= results["now"]) / np.maximum(years - born, 1e-9)
    passed = _INDEX_LIMITS.searchsorted(peak, side="right")
    states = np.full(len(years), CODES[State.SAFE])
    states[(share > MOST_UNCOVERED) | (peak >= 1 - share)] = CODES[State.NOT_ASSESSED]
    states[years > results["forecast_ends"]] = CODES[State.UNKNOWN]
    return np.where(passed > 0, CODES[State.UNKNOWN] + passed, states)


def _of_bridge(details: list[Ints]) -> Ints:
    if not details:
        return np.full(YEARS_AHEAD + 1, CODES[State.NOT_ASSESSED])
    worst, best = np.max(details, axis=0), np.min(details, axis=0)
    in_part = (worst == CODES[State.NOT_ASSESSED]) & (best == CODES[State.SAFE])
    return np.where(in_part, CODES[State.SAFE_IN_PART], worst)


def _candidate(detail: DetailAssessment, bridge_id: int) -> Candidate | None:
    results, index, damage = detail.results, detail.peak_index, detail.damage
    if not index or detail.cracked or detail.inspection_class == Class.NOT_ASSESSED:
        return None
    sources = results["sources"]
    if detail.measured_damage or sources["measured"]["years"] or sources["extrapolated"]["years"]:
        return None
    ratios = {name: limit / index for name, limit in _LIMITS.items()}
    if damage:
        ratios[Candidate.Limit.DAMAGE] = 1 / damage
    limit = min(ratios, key=lambda name: abs(math.log(ratios[name])))
    margin = ratios[limit] ** (1 / results["curve"]["slopes"][0]) - 1
    if abs(margin) > NEAR:
        return None
    return Candidate(
        bridge_id=bridge_id,
        detail_id=detail.detail_id,
        inspection_class=detail.inspection_class,
        ds805_index=index,
        damage=damage or 0.0,
        history_complete=display.history_complete(detail),
        short_life=display.life_is_short(detail),
        limit=limit,
        stress_margin=margin,
        distance=abs(margin),
    )
