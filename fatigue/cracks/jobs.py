"""The job that follows the assessments of a bridge with inspections or crack models."""

from datetime import timedelta
from typing import Any

from django.db.models import Exists, QuerySet
from django.utils.translation import gettext_lazy as _

from bridges.inspections.models import Inspection
from bridges.models import Bridge, Repair
from core.jobs.kinds import job
from core.jobs.queueing import enqueue
from core.jobs.run import Run
from core.queries import Prepared
from fatigue.assessment import follow_up_jobs
from fatigue.assessment.cases import BridgeCase
from fatigue.common.freshness import is_fresh
from fatigue.cracks.models import CrackAnalysis, CrackModel
from fatigue.planning import schedule
from fatigue.planning.models import OutsideDemands
from fatigue.reliability.models import RENEW_AFTER

RENEW = "cracks.renew"
# An open crack is looked at again with each daily assessment.
_RENEW_CRACKS_AFTER = timedelta(hours=12)


@job(
    _("Computing crack growth and the effect of inspections"),
    long=True,
    exclusive=True,
    background=True,
)
def renew(run: Run) -> None:
    from fatigue.cracks.analysis import analyse, demands  # brings in SciPy

    bridge = follow_up_jobs.assessed_bridge(run)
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
    records = [analyse(case, progress) for case, progress in follow_up_jobs.in_turn(run, cases)]
    with run.saving():
        if follow_up_jobs.unchanged(bridge):
            CrackAnalysis.objects.filter(detail__member__bridge=bridge).delete()
            CrackAnalysis.objects.bulk_create(records)
            schedule.bring_forward(bridge, [each for r in records for each in demands(r)])
            schedule.follow_low_beta(bridge)


def queue_if_due(bridge: Bridge) -> None:
    """Runs in every assessment: at most two queries where nothing is due."""
    [(analysed, described, inspected, demanded)] = _what_it_has(bridge.pk)
    if analysed and _all_fresh(bridge):
        return
    # A demand alone is left when the last detail that asked for a date has been deleted.
    if analysed or described or inspected or demanded:
        enqueue(RENEW, bridge=bridge)
        if described:
            schedule.await_demands(bridge)


@Prepared
def _what_it_has(bridge: int) -> QuerySet[Bridge, Any]:
    return (
        Bridge.objects.filter(pk=bridge)
        .order_by()
        .values_list(
            Exists(CrackAnalysis.objects.filter(detail__member__bridge=bridge)),
            Exists(CrackModel.objects.filter(detail__member__bridge=bridge)),
            Exists(Inspection.objects.filter(bridge=bridge)),
            Exists(OutsideDemands.objects.filter(bridge=bridge)),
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
