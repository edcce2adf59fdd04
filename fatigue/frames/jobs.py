"""The job that studies a structural model."""

from collections.abc import Sequence

from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core.freshness import lock_if_unchanged
from core.jobs.kinds import job
from core.jobs.run import Run
from fatigue.assessment.cases import BridgeCase
from fatigue.frames import member_study
from fatigue.frames.models import Study, StudyResult, studies_of
from fatigue.models import Assessment, DetailAssessment


@job(_("Screening and checking the members"), study=True)
def study(run: Run, study: int) -> None:
    row = Study.objects.filter(pk=study).first()
    if row is None or not row.stale:
        return
    as_of = timezone.now()
    # Taken first: an input that changes during the run must leave the result stale.
    digest = row.digest(as_of)
    fields = member_study.run(row, as_of, run.progress) | {"digest": digest, "as_of": as_of}
    with run.saving():
        newer = StudyResult.objects.filter(study=row, as_of__gt=as_of)
        if lock_if_unchanged(row) and not newer.exists():
            StudyResult.objects.update_or_create(study=row, defaults=fields)


def after_assessment(
    assessment: Assessment, details: Sequence[DetailAssessment], case: BridgeCase
) -> None:
    """Renew the bridge's studies. A change to their inputs also has the bridge assessed."""
    for row in studies_of(assessment.bridge_id):
        if row.stale and not row.model.fault:
            row.run_later()
