"""Record each assessment's news, and send the monthly summaries."""

from collections.abc import Sequence

from fatigue.assessment.cases import BridgeCase
from fatigue.changes import mail, milestones
from fatigue.models import Assessment, DetailAssessment


def after_assessment(
    assessment: Assessment, details: Sequence[DetailAssessment], case: BridgeCase
) -> None:
    milestones.record(assessment)


def periodic() -> None:
    mail.send_summaries()
