"""The job that renews a bridge's date after a review, and the periodic e-mail."""

from django.utils.translation import gettext_lazy as _

from core.jobs.kinds import job
from core.jobs.run import Run
from fatigue.assessment import follow_up_jobs
from fatigue.planning import mail, schedule


@job(_("Planning the next inspection"), exclusive=True)
def replan(run: Run) -> None:
    bridge = follow_up_jobs.assessed_bridge(run)
    with run.saving():
        if follow_up_jobs.unchanged(bridge):
            schedule.replan(bridge)


def periodic() -> None:
    mail.send_alerts()
