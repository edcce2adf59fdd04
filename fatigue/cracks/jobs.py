"""The job that follows the assessments of a bridge with inspections or crack models."""

from datetime import timedelta

from django.db import connection
from django.utils.translation import gettext_lazy as _

from bridges.inspections.models import Inspection
from bridges.models import Bridge, Detail, Member, Repair
from core.jobs.kinds import job
from core.jobs.queueing import enqueue
from core.jobs.run import Run
from fatigue import following
from fatigue.cases import BridgeCase
from fatigue.cracks.models import CrackAnalysis, CrackModel
from fatigue.freshness import is_fresh
from fatigue.planning import schedule
from fatigue.planning.models import OutsideDemands
from fatigue.reliability.models import RENEW_AFTER

RENEW = "cracks.renew"
# An open crack is looked at again with each daily assessment.
_RENEW_CRACKS_AFTER = timedelta(hours=12)

# Written out, as the ORM takes several times longer to build it than the database to run it.
_OF_ITS_DETAILS = f"""
    JOIN {Detail._meta.db_table} d ON d.id = detail_id
    JOIN {Member._meta.db_table} m ON m.id = d.member_id WHERE m.bridge_id = %(bridge)s"""
_WHAT_IT_HAS = f"""SELECT
    EXISTS (SELECT 1 FROM {CrackAnalysis._meta.db_table} {_OF_ITS_DETAILS}),
    EXISTS (SELECT 1 FROM {CrackModel._meta.db_table} {_OF_ITS_DETAILS}),
    EXISTS (SELECT 1 FROM {Inspection._meta.db_table} WHERE bridge_id = %(bridge)s),
    EXISTS (SELECT 1 FROM {OutsideDemands._meta.db_table} WHERE bridge_id = %(bridge)s)"""


@job(
    _("Computing crack growth and the effect of inspections"),
    long=True,
    exclusive=True,
    background=True,
)
def renew(run: Run) -> None:
    from fatigue.cracks.analysis import analyse, demands  # brings in SciPy

    bridge = following.assessed_bridge(run)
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
    records = [analyse(case, progress) for case, progress in following.in_turn(run, cases)]
    with run.saving():
        if following.unchanged(bridge):
            CrackAnalysis.objects.filter(detail__member__bridge=bridge).delete()
            CrackAnalysis.objects.bulk_create(records)
            schedule.bring_forward(bridge, [each for r in records for each in demands(r)])


def queue_if_due(bridge: Bridge) -> None:
    """Runs in every assessment: at most two queries where nothing is due."""
    with connection.cursor() as cursor:
        cursor.execute(_WHAT_IT_HAS, {"bridge": bridge.pk})
        analysed, described, inspected, demanded = cursor.fetchone()
    if analysed and _all_fresh(bridge):
        return
    if analysed or described or inspected:
        enqueue(RENEW, bridge=bridge)
        if described:
            schedule.await_demands(bridge)
    elif demanded:
        # The last detail that asked for a date has been deleted, with its record.
        schedule.bring_forward(bridge, [])


def _all_fresh(bridge: Bridge) -> bool:
    records = CrackAnalysis.objects.filter(detail__member__bridge=bridge)
    return all(
        is_fresh(row, bridge.revision, _RENEW_CRACKS_AFTER if row.cracks else RENEW_AFTER)
        for row in records.values_list(
            "revision", "software_version", "as_of", "cracks", named=True
        )
    )
