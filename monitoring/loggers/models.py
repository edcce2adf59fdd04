"""What is remembered of a logger's deliveries. The logger itself is `monitoring.models.Logger`."""

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from bridges.inputs import AssessmentInput
from bridges.models import Bridge
from core.fields import number
from core.history import Tracked
from core.scoping import Scoped
from monitoring.models import Logger
from monitoring.models.loggers import LARGEST_OFFSET


class LoggerDay(Tracked):
    """What a logger sent on one UTC day. Its single row in the change history is kept current."""

    parents = ("logger",)

    logger = models.ForeignKey(Logger, models.CASCADE, related_name="days", db_index=False)
    date = models.DateField()
    name = models.CharField(max_length=200)
    files = models.PositiveIntegerField(default=0)
    size = models.BigIntegerField(default=0)

    class Meta:
        ordering = ["-date"]
        verbose_name = _("day of a logger")
        verbose_name_plural = _("days of loggers")
        unique_together = [("logger", "date")]

    def __str__(self) -> str:
        return self.name


class TableHeader(Scoped):
    """The latest header of one of a logger's tables, for the rows that come without one."""

    parents = ("logger",)

    logger = models.ForeignKey(Logger, models.CASCADE, related_name="headers")
    table = models.CharField(max_length=100, blank=True)  # empty if the format names none
    row_size = models.IntegerField()  # see `monitoring.loggers.rows.RowBounds`
    content = models.BinaryField()

    class Meta:
        unique_together = [("logger", "table", "row_size")]

    def __str__(self) -> str:
        return f"{self.logger}: {self.table}"


class Segment(Scoped):
    """Consecutive rows that have been stored, so that they are skipped when they come again."""

    parents = ("logger",)

    logger = models.ForeignKey(Logger, models.CASCADE, related_name="segments", db_index=False)
    first_row = models.CharField(max_length=16)  # a digest of the header and the first row
    size = models.BigIntegerField()
    digest = models.CharField(max_length=32)
    spans_others = models.BooleanField(default=False)  # it stands for a whole growing file
    received = models.DateTimeField(auto_now_add=True)

    class Meta:
        indexes = [models.Index(fields=["logger", "first_row"])]

    def __str__(self) -> str:
        return f"{self.logger}: {self.digest}"


class ClockCorrection(AssessmentInput):
    """The record of an offset that was given to a range of recordings. It is never edited."""

    parents = ("bridge",)

    bridge = models.ForeignKey(
        Bridge, models.CASCADE, related_name="clock_corrections", verbose_name=_("bridge")
    )
    name = models.CharField(max_length=300, editable=False)
    # Plain ids, because a logger's recordings are later joined.
    first = models.BigIntegerField(_("first recording"))
    last = models.BigIntegerField(_("last recording"))
    seconds = number(_("add to the times (s)"), -LARGEST_OFFSET, LARGEST_OFFSET)
    reason = models.CharField(_("reason"), max_length=200, blank=True)
    recording_count = models.PositiveIntegerField(editable=False)
    created = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-pk"]
        verbose_name = _("clock correction")
        verbose_name_plural = _("clock corrections")

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return f"{reverse('bridge-monitoring', args=[self.bridge_id])}#recordings"
