"""Spectra that engineers give, and the assessments that record a bridge's state."""

from datetime import timedelta
from functools import cached_property
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from bridges.inputs import AssessmentInput
from bridges.models import Bridge, Detail, validate_service_date
from core.fields import CompressedJSONField, NoticesField, OneNoticeField
from core.freshness import StaleReason, Stamped, stale_reason
from core.scoping import Scoped
from fatigue.common.classes import Class
from fatigue.common.contributions import Step
from fatigue.common.stored_life import StoredLife
from mechanics.cycles import Cycles

RENEW_AFTER = timedelta(days=1)
# Renewal has then failed for days on end.
STALE_AFTER = timedelta(days=7)


class GivenSpectrum(AssessmentInput):
    """The cycles of one year, from another program. They repeat every year of the period."""

    parents = ("detail",)

    detail = models.ForeignKey(
        Detail, models.CASCADE, related_name="spectra", verbose_name=_("detail")
    )
    name = models.CharField(_("name"), max_length=200, help_text=_("Say where it comes from."))
    start = models.DateField(
        _("from"),
        null=True,
        blank=True,
        validators=[validate_service_date],
        help_text=_("Empty for since the opening."),
    )
    end = models.DateField(
        _("until"),
        null=True,
        blank=True,
        validators=[validate_service_date],
        help_text=_("The last day. Empty if it goes on."),
    )
    # [{"range": MPa, "cycles": a year, "mean": MPa}]
    bins = models.JSONField(_("spectrum"), default=list)

    class Meta:
        ordering = [models.F("start").asc(nulls_first=True), "pk"]
        verbose_name = _("yearly spectrum")
        verbose_name_plural = _("yearly spectra")

    def __str__(self) -> str:
        return self.name

    def clean(self) -> None:
        if self.start and self.end and self.end < self.start:
            raise ValidationError({"end": _("The period ends before it starts.")})
        others = GivenSpectrum.objects.filter(detail=self.detail_id).exclude(pk=self.pk)
        if self.start:
            others = others.exclude(end__lt=self.start)
        if self.end:
            others = others.exclude(start__gt=self.end)
        if other := others.first():
            raise ValidationError({"start": _("The period overlaps that of “%s”.") % other})

    @property
    def cycles(self) -> Cycles:
        columns = ([row.get(key, 0.0) for row in self.bins] for key in ("range", "cycles", "mean"))
        return Cycles.of(*columns)


class _Result(Scoped):
    """The figures that a bridge and a detail have in common. None where nothing is known."""

    inspection_class = models.CharField(max_length=18, choices=Class)
    severity = models.PositiveSmallIntegerField()
    # The figure that sets the class. Assessments made by release 1.0.0 have none.
    life_used = models.FloatField(null=True)
    # The year, with its fraction, in which the life used reaches 1.
    life_ends = models.FloatField(null=True)
    # True where short recordings or assumed values forbid calling a detail Routine.
    provisional = models.BooleanField(default=False)
    # The values that no engineer had confirmed, as keys of `fatigue.common.assumed.LABELS`.
    assumed = models.JSONField(default=list)
    damage = models.FloatField(null=True)
    ds805_index = models.FloatField(null=True)
    remaining_life_years = models.FloatField(null=True)

    class Meta:
        abstract = True

    def save(self, *args: Any, **kwargs: Any) -> None:
        if not self._state.adding:
            raise TypeError("An assessment is never changed: make a new one.")
        super().save(*args, **kwargs)


class Assessment(Stamped, _Result):
    """A bridge's state on a day, with its inputs. The figures are the worst of its details'."""

    parents = ("bridge",)

    bridge = models.ForeignKey(Bridge, models.CASCADE, related_name="assessments")
    # Set on the newest assessment only, which makes it `bridge.assessment`.
    current_for = models.OneToOneField(
        Bridge, models.SET_NULL, null=True, related_name="assessment"
    )
    as_of = models.DateTimeField(db_index=True)
    # When an input or the class last changed; a mere renewal carries it over.
    changed = models.DateTimeField()
    previous_class = models.CharField(max_length=18, choices=Class, blank=True)
    class_since = models.DateTimeField()
    # After several recent changes, the class before the first ("" for none). Otherwise null.
    class_before_news = models.CharField(max_length=18, null=True)  # noqa: DJ001
    revision = models.UUIDField()
    software_version = models.CharField(max_length=20)
    horizon_year = models.PositiveSmallIntegerField()
    detail_count = models.PositiveIntegerField()
    details_not_assessed = models.PositiveIntegerField()
    warning_count = models.PositiveIntegerField()
    # Files that were accepted and could not be counted: see `monitoring.upload.failed_uploads`.
    failed_uploads = models.PositiveIntegerField(default=0)
    upload_warning = OneNoticeField(blank=True, default="")
    # The end of the newest dated recording that had been counted. A logger's later files may wait.
    recordings_until = models.DateTimeField(null=True)
    # False where some detail's future is uncovered, so that no end of life proves nothing.
    forecast_complete = models.BooleanField()
    # False where some detail's past is uncovered, so that its life may be shorter than shown.
    history_complete = models.BooleanField(default=True)
    cracked = models.BooleanField(default=False)
    # True where some detail's forecast counts on a repair that is only planned.
    counts_on_planned_repair = models.BooleanField(default=False)
    # True where Routine leaves out a floor system that screens high: see `floor_system`.
    floor_not_assessed = models.BooleanField(default=False)
    # The highest index of any detail today. `ds805_index` is the highest so far.
    index_today = models.FloatField(null=True)
    inputs = CompressedJSONField()

    class Meta:
        ordering = ["-as_of", "-pk"]
        verbose_name = _("assessment")
        verbose_name_plural = _("assessments")

    def __str__(self) -> str:
        return f"{self.as_of:%Y-%m-%d %H:%M}"

    @property
    def stale_reason(self) -> StaleReason | None:
        # The current one is usually reached as `bridge.assessment`, which fills `current_for`.
        bridge = self.current_for or self.bridge
        return stale_reason(self, bridge.revision, STALE_AFTER)

    def action(self, detail: "DetailAssessment | None" = None) -> str:
        """Say what to do about the bridge or one detail.

        "Inspect now" ends once the plan has seen the inspection.
        """
        found = Class((detail or self).inspection_class)
        plan = getattr(self.current_for, "next_inspection", None)
        is_owed = plan is None or (detail.detail_id in plan.owed_now if detail else plan.owed_now)
        return found.action if is_owed else found.action_once_inspected


class DetailAssessment(_Result):
    parents = ("assessment",)

    assessment = models.ForeignKey(Assessment, models.CASCADE, related_name="details")
    # The record outlives its detail, and keeps the id and the names that it had.
    detail = models.ForeignKey(
        Detail, models.DO_NOTHING, db_constraint=False, related_name="assessments"
    )
    name = models.CharField(max_length=200)
    member_name = models.CharField(max_length=200)
    measured_damage = models.FloatField(null=True)
    peak_index = models.FloatField(null=True)
    cracked = models.BooleanField(default=False)
    warnings = NoticesField(default=list)
    inputs = CompressedJSONField()
    # The figures behind the calculation. Read them through `life` and the other properties below.
    results = CompressedJSONField()

    # Not stored. A page sets it to the first year in which the detail's β is at its target.
    beta_year: int | None = None

    class Meta:
        ordering = [
            "-severity",
            models.F("life_used").desc(nulls_last=True),
            models.F("peak_index").desc(nulls_last=True),
            "pk",
        ]

    def __str__(self) -> str:
        return f"{self.member_name}: {self.name}"

    @cached_property
    def life(self) -> StoredLife | None:
        """The figures and series of the life, or None if it was not computed."""
        return StoredLife.read(self.results)

    @property
    def known_life(self) -> StoredLife:
        """The same as `life`, for a detail that is known to have a damage."""
        if self.life is None:
            raise ValueError(f"The life of {self} was not computed.")
        return self.life

    @property
    def failed(self) -> bool:
        """Whether a fault in the inputs stopped the calculation or its checks."""
        return bool(self.results.get("failed"))

    @property
    def steps(self) -> list[Step]:
        """The steps that the sources and the method added to the calculation."""
        return [Step(**step) for step in self.results.get("steps", ())]

    @property
    def unconfirmed(self) -> list[str]:
        """The names of the constants for which no public source was found."""
        return list(self.results.get("unconfirmed", ()))


class Approval(Scoped):
    """An engineer's approval of an assessment.

    It prevents the deletion of the assessment and its bridge.
    """

    parents = ("assessment",)

    assessment = models.OneToOneField(Assessment, models.PROTECT, related_name="approval")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    name = models.CharField(max_length=301)
    time = models.DateTimeField(default=timezone.now)
    comment = models.TextField(_("comment"), blank=True)

    class Meta:
        verbose_name = _("approved assessment")
        verbose_name_plural = _("approved assessments")

    def __str__(self) -> str:
        return self.name
