"""The job that screens, in batches, every bridge whose screening is out of date."""

from collections.abc import Sequence
from typing import Any

from django.db.models import F, Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from bridges.models import Bridge
from core import freshness
from core.jobs.kinds import app_functions, job
from core.jobs.queueing import enqueue
from core.jobs.run import Run
from core.models import Job
from fatigue.assessment.cases import BridgeCase
from fatigue.common.classes import Class
from fatigue.models import Assessment, DetailAssessment
from fatigue.screening import estimating, floor_system
from fatigue.screening.eras import Eras
from fatigue.screening.models import RENEW_AFTER, SCREEN, Screening, is_superseded, supersedes
from traffic import flows

# One job takes a second or two, so that it never holds up an assessment for long.
_BATCH = 300
_FIELDS = [field.name for field in Screening._meta.fields if not field.primary_key]


@job(_("Screening the bridges"))
def screen(run: Run, after: int = 0) -> None:
    """Screen the next batch of bridges with an id above `after`, and queue the rest."""
    eras, as_of = Eras(), timezone.now()
    found = {
        "severity": F("assessment__severity"),
        "unknown": F("assessment__details_not_assessed"),
        "lacks_floor": F("assessment__floor_not_assessed"),
    }
    bridges: list[Any] = list(_due().filter(pk__gt=after).annotate(**found).order_by("pk")[:_BATCH])
    periods, rows = flows.periods_by_bridge(bridges), []
    for done, bridge in enumerate(bridges):
        run.progress(done / len(bridges))
        superseded = supersedes(bridge.severity, bridge.unknown, bridge.lacks_floor)
        rows.append(
            estimating.screen(bridge, periods[bridge.pk], eras, as_of, superseded=superseded)
        )
    with run.saving():
        # Whatever has changed meanwhile has queued another job.
        if Eras().state == eras.state:
            locked = Bridge.objects.select_for_update(no_key=True).order_by("pk")
            read = locked.filter(pk__in=[bridge.pk for bridge in bridges])
            revisions = dict(read.values_list("pk", "revision"))
            _store([row for row in rows if revisions.get(row.pk) == row.revision])
            for follow in app_functions("after_screening"):
                follow(list(revisions))
        if len(bridges) == _BATCH:
            enqueue(SCREEN, background=True, after=bridges[-1].pk)


def complete_assessment(assessment: Assessment, case: BridgeCase) -> None:
    """Mark a Routine assessment that leaves out a floor system which screens high."""
    if assessment.inspection_class == Class.SAFE:
        assessment.floor_not_assessed = floor_system.is_left_out(case.bridge, case.as_of)


def after_assessment(
    assessment: Assessment, details: Sequence[DetailAssessment], case: BridgeCase
) -> None:
    """Queue the job if inputs or the class have changed. A bridge with no estimate needs none."""
    if assessment.changed != assessment.as_of:
        return
    superseded = supersedes(
        assessment.severity, assessment.details_not_assessed, assessment.floor_not_assessed
    )
    row = estimating.without_estimate(assessment.bridge, assessment.as_of, superseded=superseded)
    if row:
        _store([row])
    else:
        enqueue(SCREEN)


def periodic() -> None:
    """Renew the screenings that have aged, and those whose job was cancelled or failed."""
    if not is_under_way() and _due().exists():
        enqueue(SCREEN, background=True)


def is_under_way() -> bool:
    return Job.objects.filter(kind=SCREEN, bridge=None, status__in=Job.UNFINISHED).exists()


def _due() -> QuerySet[Bridge]:
    assessed = is_superseded("assessment__")
    agrees = Q(assessed, screening__superseded=True) | Q(~assessed, screening__superseded=False)
    fresh = freshness.fresh(F("revision"), RENEW_AFTER, "screening__")
    return Bridge.objects.filter(Q(screening__revision=None) | ~(fresh & agrees))


def _store(rows: list[Screening]) -> None:
    Screening.objects.bulk_create(
        rows, update_conflicts=True, unique_fields=["bridge"], update_fields=_FIELDS
    )
