"""The job that runs a scenario."""

from collections.abc import Sequence
from typing import Any

from django.db import transaction
from django.utils.translation import gettext_lazy as _

from core.errors import InputError
from core.jobs import queueing
from core.jobs.kinds import job
from core.jobs.run import Run
from core.models import Job
from fatigue.assessment.cases import BridgeCase
from fatigue.models import Assessment, DetailAssessment
from fatigue.scenarios import outlooks
from fatigue.scenarios.models import RUN, Scenario
from fatigue.scenarios.running import run_scenario


@job(_("Running the scenario"), study=True)
def compare(run: Run, scenario: int) -> None:
    row = Scenario.objects.filter(pk=scenario).first()
    if row is None:
        raise InputError(_("The scenario was deleted before it was run."))
    run_scenario(row, run)


@transaction.atomic
def start(scenario: Scenario, user: Any) -> Job:
    """Queue the scenario.

    A run under way is stopped, because it could finish last with older inputs.
    """
    if scenario.job and scenario.job.status == Job.Status.RUNNING:
        queueing.cancel(scenario.job)
    scenario.job = queueing.enqueue(
        RUN, bridge=scenario.bridge, line=scenario.line, user=user, scenario=scenario.pk
    )
    return scenario.job


def after_assessment(
    assessment: Assessment, details: Sequence[DetailAssessment], case: BridgeCase
) -> None:
    outlooks.record(assessment, list(details))
