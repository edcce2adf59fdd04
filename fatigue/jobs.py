"""The jobs that count and assess. A bridge has one of them running at a time."""

from datetime import timedelta
from typing import Any

from django.db.models import Exists, F, OuterRef, Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from bridges.inputs import ASSESS
from bridges.models import Bridge
from core import freshness
from core.errors import InputError
from core.jobs.kinds import job
from core.jobs.queueing import enqueue, enqueue_for_bridges
from core.jobs.run import Run
from core.models import Job
from fatigue.assessment import bridge_assessment
from fatigue.models import RENEW_AFTER
from monitoring.counting import recordings
from monitoring.models import Recording

_RETRY_AFTER = timedelta(hours=1)


@job(_("Assessing the bridge"), exclusive=True)
def assess(run: Run) -> None:
    bridge = _bridge(run)
    if recordings.outdated(bridge):
        enqueue("fatigue.recount", bridge=bridge)
    elif not _just_assessed(bridge):
        is_first = not hasattr(bridge, "assessment")
        bridge_assessment.assess(bridge, run)
        if is_first and run.job.background and not bridge.assessment.detail_count:
            bridge_assessment.assess_bare(run)


@job(_("Counting the recordings again"), long=True, exclusive=True)
def recount(run: Run) -> None:
    recordings.recount(_bridge(run), run.progress)
    assess.function(run)


@job(_("Counting a recording"), long=True, exclusive=True)
def upload(run: Run, recording: int) -> Any:
    row = Recording.objects.filter(pk=recording).first()
    if row is None:
        raise InputError(_("The recording was deleted before it was counted."))
    result = recordings.count_recording(row, run.progress)
    # Of a batch of files, only the last needs to assess.
    if not row.bridge.jobs.filter(kind=run.job.kind, status=Job.Status.QUEUED).exists():
        assess.function(run)
    return result


def periodic() -> None:
    """Renew the assessments that have aged, and those whose job was cancelled or failed."""
    now = timezone.now()
    fresh = freshness.fresh(F("revision"), RENEW_AFTER, "assessment__")
    tried = Job.objects.filter(bridge=OuterRef("pk"), exclusive=True).filter(
        Q(status__in=Job.UNFINISHED) | Q(status=Job.Status.FAILED, finished__gt=now - _RETRY_AFTER)
    )
    due = Bridge.objects.exclude(fresh).exclude(Exists(tried)).order_by("pk")
    enqueue_for_bridges(ASSESS, list(due.values_list("pk", flat=True)), background=True)


def _bridge(run: Run) -> Bridge:
    bridges = Bridge.objects.select_related("assessment", "line").defer("assessment__inputs")
    return bridges.get(pk=run.job.bridge_id or 0)


def _just_assessed(bridge: Bridge) -> bool:
    last = getattr(bridge, "assessment", None)
    return last is not None and freshness.is_fresh(last, bridge.revision, RENEW_AFTER)
