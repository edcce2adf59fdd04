"""The data that reports store beside the assessments."""

from django.db import models

from bridges.models import Line
from core.fields import CompressedJSONField
from core.scoping import Scoped
from fatigue.models import Approval


class Annex(Scoped):
    """The later results of an assessment as they were at its approval: β, cracks and due date."""

    parents = ("approval",)

    approval = models.OneToOneField(Approval, models.CASCADE, related_name="annex")
    figures = CompressedJSONField()

    def __str__(self) -> str:
        return str(self.approval)


class Feed(Scoped):
    """The time of the last change of each bridge that is or was on a line.

    See `fatigue.reports.feed`.
    """

    parents = ("line",)

    line = models.OneToOneField(Line, models.CASCADE, related_name="+")
    # {bridge id: [digest of its state, or "" once it has left; time; code]}
    marks = CompressedJSONField()

    def __str__(self) -> str:
        return str(self.line)
