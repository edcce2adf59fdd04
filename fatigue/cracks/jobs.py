"""The jobs that compute crack growth after an assessment, and pass its dates to the plan."""

from collections.abc import Sequence
from datetime import date, timedelta
from typing import Any

from django.db.models import BooleanField, Exists, ExpressionWrapper, OuterRef, QuerySet
from django.utils.translation import gettext_lazy as _

from bridges.inputs import ASSESS
from bridges.inspections.models import Inspection
from bridges.models import Bridge, Repair
from core.freshness import is_fresh
from core.jobs.kinds import job
from core.jobs.queueing import enqueue
from core.jobs.run import Run
from fatigue.assessment import follow_up_jobs
from fatigue.assessment.cases import BridgeCase
from fatigue.cracks.models import CrackAnalysis, CrackModel
from fatigue.models import Assessment, DetailAssessment
from fatigue.planning import schedule
from fatigue.planning.demands import Demand, Reason
from fatigue.planning.models import OutsideDemands
from fatigue.reliability.models import RENEW_AFTER
from monitoring.counting import recordings

RENEW, PLAN = "cracks.renew", "cracks.plan"
# An open crack is looked at again with each daily assessment.
_RENEW_CRACKS_AFTER = timedelta(hours=12)


@job(_("Computing crack growth and the effect of inspections"), study=True, background=True)
def renew(run: Run) -> None:
    from fatigue.cracks.analysis import analyse  # brings in SciPy

    bridge = Bridge.objects.get(jobs=run.job)
    if recordings.outdated(bridge):
        # No result must rest on an old count. The assessment counts again, and queues this job.
        enqueue(ASSESS, bridge=bridge)
        return
    bridge_case = BridgeCase(bridge)
    # Planned work may be put off, so only what would raise the stress counts before it is done.
    bridge_case.repairs = [
        repair
        for repair in bridge_case.repairs
        if repair.date <= bridge_case.as_of.date()
        or (repair.kind != Repair.Kind.REPLACEMENT and repair.stress_factor > 1)
    ]
    cases = [
        case
        for case in bridge_case.details
        if case.condition.inspections or hasattr(case.detail, "crack_model")
    ]
    records = [
        analyse(case, progress) for case, progress in follow_up_jobs.with_progress(run, cases)
    ]
    with run.saving():
        if follow_up_jobs.lock_unchanged_bridge(bridge):
            CrackAnalysis.objects.filter(detail__member__bridge=bridge).delete()
            CrackAnalysis.objects.bulk_create(records)
            if any(map(_demands, records)):
                schedule.await_demands(bridge)
            enqueue(PLAN, bridge=bridge)


@job(_("Planning the next inspection"), exclusive=True)
def plan(run: Run) -> None:
    """Pass the stored results to the inspection plan, which only exclusive jobs may write."""
    bridge = follow_up_jobs.assessed_bridge(run)
    records = list(CrackAnalysis.objects.filter(detail__member__bridge=bridge).defer("results"))
    missing = CrackModel.objects.filter(detail__member__bridge=bridge, detail__crack_analysis=None)
    if missing.exists() or any(record.stale for record in records):
        return  # The job that renews them queues this one again.
    with run.saving():
        if follow_up_jobs.lock_unchanged_bridge(bridge):
            schedule.bring_forward(bridge, [each for r in records for each in _demands(r)])
            schedule.update_after_beta(bridge)


def _demands(record: CrackAnalysis) -> list[Demand]:
    """Return the dates by which the record asks for an inspection."""
    asked = [
        (crack["due"], Reason.CRACK_GROWTH, f"{crack['name']}: {crack['sentence']}")
        for crack in record.cracks
    ]
    # Without a crack model, the plan's rule for a low β reads the update.
    if record.update and record.update.get("has_crack_model"):
        asked.append((record.update["due"], Reason.RELIABILITY, record.update["sentence"]))
    return [
        Demand(record.detail_id, date.fromisoformat(due), reason.value, explanation)
        for due, reason, explanation in asked
        if due
    ]


def queue_if_due(bridge: Bridge) -> None:
    """Queue the job if its results are missing or out of date. This takes two queries at most."""
    [(analysed, described, inspected, demanded, unplanned)] = _crack_records_exist(bridge.pk)
    if analysed and _all_fresh(bridge):
        if unplanned:  # The job that was to pass them on has failed, or was cancelled.
            enqueue(PLAN, bridge=bridge)
        return
    # A demand alone is left when the last detail that asked for a date has been deleted.
    if analysed or described or inspected or demanded:
        enqueue(RENEW, bridge=bridge)
        if described:
            schedule.await_demands(bridge)


def _crack_records_exist(bridge: int) -> QuerySet[Bridge, Any]:
    demands = OutsideDemands.objects.filter(bridge=bridge)
    return (
        Bridge.objects.filter(pk=bridge)
        .order_by()
        .values_list(
            Exists(CrackAnalysis.objects.filter(detail__member__bridge=bridge)),
            Exists(CrackModel.objects.filter(detail__member__bridge=bridge)),
            Exists(Inspection.objects.filter(bridge=bridge)),
            Exists(demands),
            ExpressionWrapper(
                Exists(demands) & ~Exists(demands.filter(revision=OuterRef("revision"))),
                BooleanField(),
            ),
        )
    )


def _all_fresh(bridge: Bridge) -> bool:
    records = CrackAnalysis.objects.filter(detail__member__bridge=bridge)
    return all(
        is_fresh(row, bridge.revision, _RENEW_CRACKS_AFTER if row.cracks else RENEW_AFTER)
        for row in records.values_list(
            "revision", "software_version", "as_of", "cracks", named=True
        )
    )


def after_assessment(
    assessment: Assessment, details: Sequence[DetailAssessment], case: BridgeCase
) -> None:
    # A bridge that has never had a detail has no crack, and no demand left over from one.
    is_first = not assessment.previous_class and assessment.class_since == assessment.as_of
    if details or not is_first:
        queue_if_due(assessment.bridge)
