"""Recordings, the cycles counted from them, and what decides how they are read."""

from collections.abc import Iterable
from datetime import date, timedelta
from typing import IO, Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import F, Q, QuerySet
from django.dispatch import receiver
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from bridges.inputs import AssessmentInput, mark_stale
from bridges.models import Bridge, Detail
from core.deletion import refuse_if_kept
from core.errors import InputError
from core.fields import JSONWithNoticesField, NoticesField, optional_number
from core.files import owns_files
from core.jobs.run import stopped
from core.models import Job
from core.notices import Notice, NoticeKind, gettext_noop
from core.scoping import Scoped
from monitoring.models.loggers import Logger
from monitoring.models.sensors import Sensor, sensors_for
from monitoring.signals.counting_setup import find_channel

LONGEST_DISMISSAL = 200
_CLOCK_TOLERANCE = timedelta(minutes=10)
# A clock that has lost its power starts again in 1970, 2000 or some year between.
CLOCKS_TRUSTED_FROM = date(2001, 1, 1)
# The recordings that may have `date_warnings`.
MISDATED = (
    Q(start__lt=F("bridge__opened"))
    | Q(start__year__lt=CLOCKS_TRUSTED_FROM.year)
    | Q(end__gt=F("uploaded"))
)

_BEFORE_OPENING = NoticeKind(
    "recording.before_opening",
    gettext_noop("It is dated before the bridge opened. Check the logger's clock."),
)
_CLOCK_RESET = NoticeKind(
    "recording.clock_reset",
    gettext_noop("It is dated before %d. The logger's clock may have been reset."),
)
_AFTER_UPLOAD = NoticeKind(
    "recording.after_upload",
    gettext_noop("It is dated after its upload. Check the clock and the time zone."),
)


def _stored_name(recording: "Recording", _given: str) -> str:
    sender = f"{recording.logger_id}-" if recording.logger_id else ""
    return f"recordings/{recording.bridge_id}/{sender}{recording.sha256}"


class _RecordingQuerySet(QuerySet["Recording"]):
    def in_state(self, state: str) -> "_RecordingQuerySet":
        """Keep the recordings whose `Recording.state` is this state."""
        if state == "withdrawn":
            return self.filter(withdrawn=True)
        running = Q(status="pending", job__status__in=Job.UNFINISHED)
        states = {"pending": running, "failed": Q(status__in=("pending", "failed")) & ~running}
        return self.filter(states.get(state, Q(status=state)), withdrawn=False)

    def unmended(self) -> "_RecordingQuerySet":
        """Keep the failed recordings, and those that were uploaded again but not yet confirmed."""
        return self.in_state("failed") | self.in_state("draft").exclude(error="")


@owns_files
class Recording(AssessmentInput):
    """A logger's file, stored as it was uploaded.

    Counting writes its fields by `update`, which leaves no history.
    """

    class Status(models.TextChoices):
        DRAFT = "draft", _("To confirm")
        PENDING = "pending", _("Counting")
        COUNTED = "counted", _("Counted")
        FAILED = "failed", _("Failed")

    parents = ("bridge",)

    bridge = models.ForeignKey(
        Bridge, models.CASCADE, related_name="recordings", verbose_name=_("bridge")
    )
    logger = models.ForeignKey(
        Logger, models.RESTRICT, null=True, editable=False, related_name="recordings"
    )
    name = models.CharField(_("name"), max_length=255)
    file = models.FileField(upload_to=_stored_name, max_length=200, editable=False)
    size = models.BigIntegerField(editable=False)
    sha256 = models.CharField(max_length=64, editable=False)
    signature = models.CharField(max_length=64, editable=False)  # the same for like files
    uploaded = models.DateTimeField(auto_now_add=True)
    uploaded_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.SET_NULL, null=True, editable=False, related_name="+"
    )
    passages = optional_number(
        _("passages in each file"),
        0.5,
        1e9,
        help_text=_("The trains or lorries that it holds. Empty for continuous time."),
    )
    options = models.JSONField(_("reading options"), default=dict, blank=True)
    clock_offset = models.FloatField(default=0, editable=False)  # seconds added to its times
    # The number of files that it joins, or 0. See `monitoring.counting.joined_files`.
    joined = models.PositiveIntegerField(default=0, editable=False)
    # When its signal was dropped. See `monitoring.counting.dropped_signals`.
    dropped = models.DateTimeField(null=True, editable=False)
    withdrawn = models.BooleanField(_("withdrawn"), default=False)
    dismissal_reason = models.CharField(
        _("reason for dismissing it"), max_length=LONGEST_DISMISSAL, blank=True, default=""
    )

    status = models.CharField(max_length=8, choices=Status, default=Status.DRAFT, editable=False)
    job = models.ForeignKey(Job, models.SET_NULL, null=True, editable=False, related_name="+")
    error = models.TextField(blank=True, editable=False)
    start = models.DateTimeField(null=True, editable=False)
    end = models.DateTimeField(null=True, editable=False)
    dated = models.BooleanField(default=True, editable=False)
    channel_names = models.JSONField(default=list, editable=False)
    channels = JSONWithNoticesField(default=list, editable=False)
    parts = models.JSONField(default=list, editable=False)  # one for each file of an archive
    file_warnings = NoticesField(default=list, editable=False)
    filter_states = models.JSONField(default=dict, editable=False)
    fingerprint = models.CharField(max_length=64, blank=True, editable=False)
    cycle_file = models.FileField(
        blank=True, editable=False
    )  # see `monitoring.counting.cycle_files`

    objects = _RecordingQuerySet.as_manager()

    class Meta:
        ordering = ["-pk"]
        verbose_name = _("recording")
        verbose_name_plural = _("recordings")
        indexes = [models.Index(fields=["bridge", "end"])]
        constraints = [
            models.UniqueConstraint(
                fields=["bridge", "sha256"], condition=Q(logger=None), name="one_upload_per_file"
            ),
            models.UniqueConstraint(fields=["logger", "sha256"], name="one_delivery_per_file"),
        ]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("recording", args=[self.pk])

    def delete(self, *args: Any, **kwargs: Any) -> tuple[int, dict[str, int]]:
        if self.status == self.Status.COUNTED and not self.withdrawn:
            refuse_if_kept(self)  # withdrawing it would not help then
            raise InputError(_("Results use this recording. Withdraw it first."))
        if self.logger:  # so that its rows are not skipped as known when they are sent again
            self.logger.segments.all().delete()
        return super().delete(*args, **kwargs)

    def open(self) -> IO[bytes]:
        """Open the stored file. The caller closes it."""
        if not self.file:
            raise self.dropped_error()
        return self.file.storage.open(str(self.file.name))

    def feeds(self, sensor: Sensor, of_bridge: Iterable[Sensor]) -> bool:
        """Whether it has the sensor's channel, and not another logger's of the same name."""
        has_name = find_channel(sensor.channel, sensor.other_names, self.channel_names)
        return bool(has_name) and sensor in sensors_for(self.logger_id, of_bridge)

    def dropped_error(self) -> InputError:
        text = _("The signal of %s was dropped to save room. Its cycles are kept.")
        return InputError(text % self.name)

    def affected_bridges(self) -> QuerySet[Bridge]:
        # An assessment rests on those that were counted, and warns of those that failed.
        matters = self.start or self.error or self.status == self.Status.PENDING
        return super().affected_bridges() if matters else Bridge.objects.none()

    @property
    def state(self) -> str:
        """The state for users.

        It is the status, "withdrawn", or "failed" if the job ended without a result.
        """
        if self.withdrawn:
            return "withdrawn"
        stopped = self.status == self.Status.PENDING and not (self.job and self.job.unfinished)
        return self.Status.FAILED if stopped else self.status

    @property
    def failure(self) -> str:
        if self.state != self.Status.FAILED:
            return ""
        return self.error or (self.job and self.job.error) or str(_("The job was cancelled."))

    @property
    def warnings(self) -> list[Notice]:
        """The warnings about the whole file. Channels and details have warnings of their own."""
        return self.file_warnings + self.date_warnings

    @property
    def date_warnings(self) -> list[Notice]:
        if not (self.dated and self.start and self.end):
            return []
        warnings = []
        if self.start.date() < self.bridge.opened:
            warnings.append(_BEFORE_OPENING())
        elif self.start.date() < CLOCKS_TRUSTED_FROM:
            warnings.append(_CLOCK_RESET(year=CLOCKS_TRUSTED_FROM.year))
        if self.end > self.uploaded + _CLOCK_TOLERANCE:
            warnings.append(_AFTER_UPLOAD())
        return warnings

    @property
    def seconds(self) -> float:
        return (self.end - self.start).total_seconds() if self.start and self.end else 0.0

    @property
    def is_histogram(self) -> bool:
        return all(part["is_histogram"] for part in self.parts)

    @property
    def lacks_details(self) -> bool:
        """Whether the file has channels of stress that no detail uses."""
        return any(c["cycles"] is not None for c in self.channels) and not self.tallies.exists()

    @property
    def notes(self) -> list[str]:
        """What the reader assumed or left aside."""
        return list(dict.fromkeys(note for part in self.parts for note in part["notes"]))

    @property
    def warning_count(self) -> int:
        return len(self.warnings) + sum(len(channel["warnings"]) for channel in self.channels)


@receiver(stopped)
def _warn_of_failed_upload(job: Job, **_signal: Any) -> None:
    if Recording.objects.unmended().filter(job=job).exists():
        mark_stale(Bridge.objects.filter(pk=job.bridge_id or 0))


class Tally(Scoped):
    """The totals that one recording gave for one detail."""

    parents = ("recording",)

    recording = models.ForeignKey(Recording, models.CASCADE, related_name="tallies", db_index=False)
    detail = models.ForeignKey(Detail, models.CASCADE, related_name="tallies")
    seconds = models.FloatField()
    overlapped_seconds = models.FloatField()
    cycles = models.FloatField()
    max_range = models.FloatField()
    warnings = NoticesField(default=list)

    class Meta:
        ordering = ["pk"]
        unique_together = [("recording", "detail")]

    def __str__(self) -> str:
        return f"{self.recording}: {self.detail}"


class Piece(Scoped):
    """The part of a recording that falls in one UTC day, for one detail.

    Times are in seconds since 1970.
    """

    parents = ("recording",)

    recording = models.ForeignKey(Recording, models.CASCADE, related_name="pieces")
    detail = models.ForeignKey(Detail, models.CASCADE, related_name="pieces", db_index=False)
    dated = models.BooleanField()
    start = models.FloatField()
    end = models.FloatField()
    seconds = models.FloatField()
    passages = models.FloatField()
    # Where its cycles are in the recording's `cycle_file`.
    offset = models.BigIntegerField()
    size = models.IntegerField()

    class Meta:
        indexes = [models.Index(fields=["detail", "start"])]

    def __str__(self) -> str:
        return f"{self.recording}: {self.detail}"


class Month(Scoped):
    """A detail's pieces of one month, summed. See `monitoring.spectra.monthly_sums`."""

    parents = ("detail",)

    detail = models.ForeignKey(Detail, models.CASCADE, related_name="+", db_index=False)
    since = models.DateField()  # the month's first day, or that of a repair in it
    dated = models.BooleanField()
    triggered = models.BooleanField()
    piece_count = models.PositiveIntegerField()
    digest = models.CharField(max_length=64)
    start = models.FloatField()
    seconds = models.FloatField()
    passages = models.FloatField()
    histogram = models.BinaryField()
    residue = models.BinaryField()  # empty unless it is to be chained to its neighbours

    class Meta:
        unique_together = [("detail", "since", "dated", "triggered")]

    def __str__(self) -> str:
        return f"{self.detail}, {self.since}"


class Exclusion(AssessmentInput):
    """An interval whose readings are not counted."""

    parents = ("bridge",)

    bridge = models.ForeignKey(
        Bridge, models.CASCADE, related_name="exclusions", verbose_name=_("bridge")
    )
    start = models.DateTimeField(_("from (UTC)"))
    end = models.DateTimeField(_("until (UTC)"))
    reason = models.CharField(_("reason"), max_length=200)
    sensor = models.ForeignKey(
        Sensor,
        models.CASCADE,
        null=True,
        blank=True,
        related_name="exclusions",
        verbose_name=_("only of the sensor"),
        help_text=_("Empty for every sensor."),
    )
    recording = models.ForeignKey(
        Recording,
        models.CASCADE,
        null=True,
        blank=True,
        related_name="exclusions",
        verbose_name=_("only in the recording"),
        help_text=_("Empty for every dated recording."),
    )

    class Meta:
        ordering = ["-start", "pk"]
        verbose_name = _("excluded interval")
        verbose_name_plural = _("excluded intervals")

    def __str__(self) -> str:
        return self.reason

    def get_absolute_url(self) -> str:
        return f"{reverse('bridge-monitoring', args=[self.bridge_id])}#exclusions"

    def clean(self) -> None:
        if self.start and self.end and self.end <= self.start:
            raise ValidationError({"end": _("This must be after the start.")})
        for name in ("sensor", "recording"):
            if (row := getattr(self, name)) and row.bridge_id != self.bridge_id:
                raise ValidationError({name: _("This belongs to another bridge.")})


class ReadingChoice(Scoped):
    """The options that an engineer chose for reading a bridge's files with these channels."""

    parents = ("bridge",)

    bridge = models.ForeignKey(Bridge, models.CASCADE, related_name="reading_choices")
    signature = models.CharField(max_length=64)
    example = models.CharField(max_length=255, help_text=_("The file that it was made for."))
    options = models.JSONField()
    changed = models.DateTimeField(auto_now=True)

    class Meta:
        ordering = ["-changed"]
        verbose_name = _("remembered reading choice")
        unique_together = [("bridge", "signature")]

    def __str__(self) -> str:
        return self.example

    def get_absolute_url(self) -> str:
        return f"{reverse('bridge-monitoring', args=[self.bridge_id])}#choices"


class Upload(Scoped):
    """The files that were dropped on the upload page together."""

    parents = ("bridge",)

    bridge = models.ForeignKey(Bridge, models.CASCADE, related_name="uploads")
    recordings = models.ManyToManyField(Recording, related_name="uploads")
    repeated = models.PositiveIntegerField(default=0)  # files that had been counted before
    created = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return f"{self.bridge}, {self.created:%Y-%m-%d %H:%M}"

    def get_absolute_url(self) -> str:
        return reverse("upload-review", args=[self.pk])
