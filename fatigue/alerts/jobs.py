"""The checks that raise alerts on monitoring, and the job that sends to webhooks."""

import time
from collections.abc import Sequence

from django.utils.translation import gettext_lazy as _

from bridges.models import Bridge
from core.jobs.kinds import job
from core.jobs.queueing import enqueue
from core.jobs.run import Run
from fatigue.alerts import deliveries, limit_checks, logger_checks, rate_checks
from fatigue.assessment.cases import BridgeCase
from fatigue.models import Assessment, DetailAssessment

# The job then goes to the back of its queue.
_TURN_SECONDS = 5


# Nothing waits for a study, so a slow receiver cannot hold up counting or assessing.
@job(_("Sending to webhooks"), study=True)
def deliver(run: Run) -> None:
    until = time.monotonic() + _TURN_SECONDS
    while delivery := deliveries.due().first():
        if time.monotonic() > until:
            enqueue(deliveries.DELIVER, background=True)
            return
        deliveries.attempt(delivery)
        run.progress(0)


def periodic() -> None:
    logger_checks.check()
    limit_checks.check()
    rate_checks.check()
    deliveries.forget_old()
    deliveries.queue()


def after_logger_files(bridge: Bridge) -> None:
    if limit_checks.check(bridge.pk):
        deliveries.queue()


def after_assessment(
    assessment: Assessment, details: Sequence[DetailAssessment], case: BridgeCase
) -> None:
    """An ordinary upload ends in an assessment."""
    if any(detail.gauges.all() for detail in case.detail_rows):
        limit_checks.check(assessment.bridge_id)
