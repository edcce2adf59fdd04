"""The record of each bridge's class and life, and the users who want a monthly summary."""

from django.conf import settings
from django.db import models
from django.utils.translation import gettext_lazy as _

from bridges.models import Bridge, Line
from core.scoping import Scoped
from fatigue.common.classes import Class


class ChangeCause(models.TextChoices):
    """Why a class or a life has changed. These include the causes of a review."""

    FIRST = "first", _("First assessment")
    CRACK = "crack", _("A crack was found")
    UPGRADE = "upgrade", _("Corrected rules in a new release")
    DELETION = "deletion", _("Deletion")
    EDIT = "edit", _("Changed input")
    REPAIR = "repair", _("Repair or replacement")
    OTHER = "other", _("New data, or the passing of time")
    UNKNOWN = "unknown", _("Not known: it was before this record began")


class Milestone(Scoped):
    """A bridge's class and life from a time on, until its next milestone.

    Old assessments are deleted, but these small rows are kept for as long as the bridge.
    """

    parents = ("bridge",)

    bridge = models.ForeignKey(Bridge, models.CASCADE, related_name="milestones")
    time = models.DateTimeField(db_index=True)
    inspection_class = models.CharField(max_length=18, choices=Class)
    # It is empty for a bridge's first assessment.
    previous_class = models.CharField(max_length=18, choices=Class, blank=True)
    # The year, with its fraction, in which the life ends. Null if no end is known.
    life_ends = models.FloatField(null=True)
    # The last year of the forecast, where the life does not end within it.
    lasts_beyond = models.PositiveSmallIntegerField(null=True)
    cause = models.CharField(max_length=8, choices=ChangeCause)
    # The newest entries of the change history that led to it.
    edits = models.JSONField(default=list)
    # True if it was taken from an assessment that is older than this record. Other changes of that
    # time may be missing, and the cause is not known.
    recovered = models.BooleanField(default=False)

    class Meta:
        ordering = ["time", "pk"]

    def __str__(self) -> str:
        return f"{self.time:%Y-%m-%d}: {self.get_inspection_class_display()}"


class MonthlySummary(models.Model):
    """A user's wish to get an e-mail each month on what has changed."""

    user = models.OneToOneField(
        settings.AUTH_USER_MODEL, models.CASCADE, related_name="monthly_summary"
    )
    address = models.EmailField(_("e-mail address"))
    line = models.ForeignKey(
        Line, models.CASCADE, null=True, blank=True, related_name="+", verbose_name=_("line")
    )
    # The first day that the next e-mail covers.
    since = models.DateField(editable=False)

    def __str__(self) -> str:
        return self.address
