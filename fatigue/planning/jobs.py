"""The job that renews a bridge's date after a review, and the periodic e-mail."""

from collections.abc import Sequence

from django.utils.translation import gettext_lazy as _

from core.jobs.kinds import job
from core.jobs.run import Run
from fatigue.alerts import deliveries
from fatigue.assessment import follow_up_jobs
from fatigue.assessment.cases import BridgeCase
from fatigue.models import Assessment, DetailAssessment
from fatigue.planning import alerting, mail, schedule


@job(_("Planning the next inspection"), exclusive=True)
def replan(run: Run) -> None:
    bridge = follow_up_jobs.assessed_bridge(run)
    with run.saving():
        if follow_up_jobs.lock_unchanged_bridge(bridge):
            schedule.replan(bridge)


def periodic() -> None:
    alerting.check()
    deliveries.queue()
    mail.send_alerts()


def after_assessment(
    assessment: Assessment, details: Sequence[DetailAssessment], case: BridgeCase
) -> None:
    schedule.update_after_assessment(assessment, details, case)
