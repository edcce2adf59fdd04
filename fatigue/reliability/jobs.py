"""The job that computes the reliability after an assessment."""

from collections.abc import Iterable, Sequence

from django.utils.translation import gettext_lazy as _

from bridges.models import Bridge
from core import freshness
from core.jobs.kinds import job
from core.jobs.queueing import enqueue
from core.jobs.run import Run
from fatigue.assessment import follow_up_jobs
from fatigue.assessment.cases import BridgeCase
from fatigue.models import Assessment, DetailAssessment
from fatigue.planning import schedule
from fatigue.reliability.models import RENEW_AFTER, Reliability

RENEW = "reliability.renew"


@job(_("Computing the reliability"), long=True, exclusive=True, background=True)
def renew(run: Run) -> None:
    from fatigue.reliability.analysis import analyse  # brings in SciPy

    bridge = follow_up_jobs.assessed_bridge(run)
    current = DetailAssessment.objects.filter(
        assessment__current_for=bridge, assessment__revision=bridge.revision
    )
    assessed = {row.detail_id: row for row in current.defer("inputs", "results")}
    due = _due(bridge, assessed)
    cases = [case for case in BridgeCase(bridge).details if case.detail.pk in due]
    for case, progress in follow_up_jobs.with_progress(run, cases):
        record = analyse(case, assessed[case.detail.pk], progress)
        with run.saving():
            if not follow_up_jobs.lock_unchanged_bridge(bridge):
                return
            Reliability.objects.filter(detail=case.detail.pk).delete()
            record.save()
            if case is not cases[-1] and run.holds_up_others():
                # The details that are done are stored, so the next job goes on from here.
                enqueue(RENEW, bridge=bridge)
                return
    with run.saving():
        if follow_up_jobs.lock_unchanged_bridge(bridge):
            schedule.update_after_beta(bridge)


def queue_if_due(assessment: Assessment, details: Sequence[DetailAssessment]) -> None:
    """Queue the job if a result is missing or out of date. Deciding takes one query at most."""
    changed = assessment.changed == assessment.as_of
    if details and (changed or _due(assessment.bridge, (row.detail_id for row in details))):
        enqueue(RENEW, bridge=assessment.bridge)


def _due(bridge: Bridge, detail_ids: Iterable[int]) -> set[int]:
    ids = set(detail_ids)
    fresh = Reliability.objects.filter(
        freshness.fresh(bridge.revision, RENEW_AFTER), detail__in=ids
    )
    return ids.difference(fresh.values_list("detail", flat=True))


def after_assessment(
    assessment: Assessment, details: Sequence[DetailAssessment], case: BridgeCase
) -> None:
    queue_if_due(assessment, details)
