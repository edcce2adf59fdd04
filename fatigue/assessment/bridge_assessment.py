"""Assess all details of a bridge, and store the result."""

import json
from collections.abc import Callable, Iterable
from contextlib import suppress
from datetime import datetime, timedelta
from itertools import product
from operator import attrgetter
from typing import Any

from django.core.serializers.json import DjangoJSONEncoder
from django.db import IntegrityError
from django.db.models import F
from django.forms.models import model_to_dict

from bridges.models import Bridge
from core import freshness
from core.jobs.kinds import app_functions
from core.jobs.queueing import enqueue_for_bridges
from core.jobs.run import Run
from core.version import VERSION
from fatigue.assessment import class_changes, retention
from fatigue.assessment.cases import BridgeCase, DetailCase
from fatigue.assessment.detail_assessment import assess_detail, counts_on_planned_repair
from fatigue.common import assumed
from fatigue.common.classes import Class
from fatigue.models import Assessment, DetailAssessment
from monitoring.models import Recording
from monitoring.upload import failed_uploads

# With what describes the bridge, so that a past report needs nothing of today's.
_BRIDGE_INPUTS = [
    *("code", "name", "opened", "km", "latitude", "longitude", "carries", "material"),
    *("structure_type", "spans", "longest_span", "length", "synthetic"),
    *("passages_per_day", "traffic_growth", "growth_law"),
]


_AT_ONCE = 16
# They are stored in one transaction, which must be short: SQLite has only one writer.
_BARE_AT_ONCE = 40
_STAGES: tuple[Callable[[DetailCase], object], ...] = (
    DetailCase.computed,
    attrgetter("life"),
    attrgetter("life.damage"),
    attrgetter("life.index"),
)


def assess(bridge: Bridge, run: Run) -> None:
    """Assess a bridge, whose row (with its revision) must be read before its other inputs."""
    recordings_until = _recordings_until(bridge)  # read first, so that it never claims too much
    case = BridgeCase(bridge)
    details: list[DetailAssessment] = []
    for first in range(0, len(case.details), _AT_ONCE):
        group = case.details[first : first + _AT_ONCE]
        # One stage for several details runs faster than each detail in turn: its code stays cached.
        for stage, detail in product(_STAGES, group):
            run.progress(first / len(case.details))
            with suppress(ValueError):  # `assess_detail` meets it again, and reports it
                stage(detail)
        details += map(assess_detail, group)
    assessment = summarise(case, details)
    assessment.recordings_until = recordings_until
    assessment.failed_uploads, assessment.upload_warning = failed_uploads.summary(bridge.pk)
    for complete in app_functions("complete_assessment"):
        complete(assessment, case)
    with run.saving():
        _store(assessment, details)
        for follow in app_functions("after_assessment"):
            follow(assessment, details, case)
    # They and the case refer to each other, so their ledgers would wait for the cycle collector.
    del case.details


def _recordings_until(bridge: Bridge) -> datetime | None:
    """The end of the newest counted recording, except one whose clock ran over a day ahead."""
    counted = bridge.recordings.filter(status=Recording.Status.COUNTED, dated=True, withdrawn=False)
    plausible = counted.filter(end__lte=F("uploaded") + timedelta(days=1))
    return plausible.order_by("-end").values_list("end", flat=True).first()


def assess_bare(run: Run) -> None:
    """Give their first assessment to the next waiting bridges that have no members or recordings.

    An imported inventory has thousands of them. A job for each would cost far more than its work.
    """
    waiting = run.waiting_alike().filter(
        bridge__assessment=None, bridge__members=None, bridge__recordings=None
    )
    jobs = list(waiting.select_related("bridge__line")[:_BARE_AT_ONCE])
    if not jobs:
        return
    cases = list(BridgeCase.of_many([job.bridge for job in jobs if job.bridge]))
    results = {job.pk: (summarise(case, []), case) for job, case in zip(jobs, cases, strict=True)}
    # If another worker has just started on one of the bridges, each keeps its own job.
    with suppress(IntegrityError), run.saving(), run.taking_over(jobs) as taken:
        read = [results[pk] for pk in sorted(taken)]
        stored = Bridge.objects.filter(pk__in=[case.bridge.pk for _new, case in read])
        revisions = dict(stored.filter(assessment=None).values_list("pk", "revision"))
        made = [(new, case) for new, case in read if revisions.get(case.bridge.pk) == new.revision]
        for assessment, case in made:
            assessment.current_for = case.bridge
        Assessment.objects.bulk_create([assessment for assessment, _case in made])
        for (assessment, case), follow in product(made, app_functions("after_assessment")):
            follow(assessment, [], case)
        # A bridge that was edited after it was read needs a job again.
        changed = [case.bridge.pk for new, case in read if new.pk is None]
        enqueue_for_bridges(run.job.kind, changed)


def summarise(case: BridgeCase, details: list[DetailAssessment]) -> Assessment:
    """Build the bridge's unsaved assessment from the worst figures of its details."""
    known = [Class(d.inspection_class) for d in details if d.inspection_class != Class.NOT_ASSESSED]
    worst = max(known, key=lambda found: found.severity, default=Class.NOT_ASSESSED)
    # Unlike a detail that has no data yet, one whose data fails may well be the worst.
    if worst == Class.SAFE and any(map(_has_failed, details)):
        worst = Class.NOT_ASSESSED
    inputs = {"bridge": model_to_dict(case.bridge, _BRIDGE_INPUTS)}
    inputs["bridge"]["line"] = case.bridge.line and case.bridge.line.code
    if case.traffic:
        inputs["traffic"] = case.traffic.inputs
    return Assessment(
        bridge=case.bridge,
        **freshness.stamp(case.bridge, case.as_of),
        changed=case.as_of,
        class_since=case.as_of,
        horizon_year=int(case.end) - 1,
        inspection_class=worst,
        severity=worst.severity,
        life_used=_extreme(max, (d.life_used for d in details)),
        life_ends=_extreme(min, (d.life_ends for d in details)),
        provisional=any(d.provisional for d in details),
        assumed=assumed.merged(d.assumed for d in details),
        damage=_extreme(max, (d.damage for d in details)),
        index_today=_extreme(max, (d.ds805_index for d in details)),
        ds805_index=_extreme(max, (d.peak_index for d in details)),
        remaining_life_years=_extreme(min, (d.remaining_life_years for d in details)),
        detail_count=len(details),
        details_not_assessed=len(details) - len(known),
        warning_count=len({warning for d in details for warning in d.warnings}),
        forecast_complete=any(d.provisional or d.inspection_class in known for d in details)
        and not any(_has_failed(d) and not d.provisional for d in details)
        and all(d.life.forecast_complete for d in details if d.life),
        history_complete=not any(d.life.uncovered_years for d in details if d.life),
        counts_on_planned_repair=any(map(counts_on_planned_repair, details)),
        cracked=any(d.cracked for d in details),
        inputs=json.loads(json.dumps(inputs, cls=DjangoJSONEncoder)),
    )


def _has_failed(detail: DetailAssessment) -> bool:
    return detail.inspection_class == Class.NOT_ASSESSED and bool(detail.warnings)


def _extreme(pick: Callable[..., Any], values: Iterable[float | None]) -> float | None:
    return pick((value for value in values if value is not None), default=None)


def _store(assessment: Assessment, details: list[DetailAssessment]) -> None:
    # No other job assesses this bridge meanwhile, so the one read with it is still the current.
    if last := getattr(assessment.bridge, "assessment", None):
        if last.inspection_class != assessment.inspection_class:
            assessment.previous_class = last.inspection_class
            assessment.class_before_news = class_changes.class_before_news(last, assessment)
        else:
            assessment.class_before_news = last.class_before_news
            assessment.previous_class, assessment.class_since = (
                last.previous_class,
                last.class_since,
            )
            if (last.revision, last.software_version) == (assessment.revision, VERSION):
                assessment.changed = last.changed
        Assessment.objects.filter(pk=last.pk).update(current_for=None)
    assessment.current_for = assessment.bridge
    assessment.save()
    for detail in details:
        detail.assessment = assessment
    DetailAssessment.objects.bulk_create(details)
    if last:
        retention.prune(assessment.bridge)
