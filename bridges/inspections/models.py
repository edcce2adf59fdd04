"""An inspection has findings and photographs. The findings of one crack give its growth."""

import datetime
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models, transaction
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from bridges.inputs import AssessmentInput
from bridges.models import Bridge, Detail
from core.fields import optional_number
from core.files import owns_files
from core.history import Tracked

# East of Greenwich the day begins up to 14 hours before it does in UTC.
_EARLIEST_ZONE = datetime.timedelta(hours=14)


def _latest_date() -> datetime.date:
    """Return the latest date that is today somewhere."""
    return (timezone.now() + _EARLIEST_ZONE).date()


class Inspection(AssessmentInput):
    class Method(models.TextChoices):
        VISUAL = "visual", _("Visual")
        PENETRANT = "penetrant", _("Dye penetrant")
        MAGNETIC = "magnetic", _("Magnetic particle")
        ULTRASONIC = "ultrasonic", _("Ultrasonic")
        RADIOGRAPHIC = "radiographic", _("Radiographic")

    parents = ("bridge",)

    bridge = models.ForeignKey(
        Bridge, models.CASCADE, related_name="inspections", verbose_name=_("bridge")
    )
    date = models.DateField(_("date"))
    method = models.CharField(_("method"), max_length=12, choices=Method, default=Method.VISUAL)
    inspector = models.CharField(_("inspector"), max_length=200, blank=True)
    whole_bridge = models.BooleanField(
        _("every detail was examined by this method"),
        default=True,
        help_text=_("Otherwise only the details that have a finding count as inspected."),
    )
    notes = models.TextField(_("notes"), blank=True)

    class Meta:
        ordering = ["-date", "-pk"]
        verbose_name = _("inspection")
        verbose_name_plural = _("inspections")

    def __str__(self) -> str:
        return str(_("Inspection of %s") % self.date)

    def get_absolute_url(self) -> str:
        return reverse("inspection", args=[self.pk])

    def clean(self) -> None:
        if self.date and self.date > _latest_date():
            raise ValidationError({"date": _("This is in the future. Record it once it is done.")})
        if self.date and self.parent and self.date < self.bridge.opened:
            raise ValidationError({"date": _("This is before the bridge opened.")})

    @transaction.atomic
    def delete(self, *args: Any, **kwargs: Any) -> tuple[int, dict[str, int]]:
        deleted = super().delete(*args, **kwargs)
        _drop_unseen_cracks(self.bridge_id)
        return deleted


class Crack(AssessmentInput):
    """A crack at a detail.

    Its first finding creates it, and it is deleted with its last finding.
    """

    parents = ("detail",)

    detail = models.ForeignKey(
        Detail, models.CASCADE, related_name="cracks", verbose_name=_("detail")
    )
    name = models.CharField(
        _("name"), max_length=200, help_text=_("What tells it from the others, such as its place.")
    )

    class Meta:
        ordering = ["pk"]
        verbose_name = _("crack")
        verbose_name_plural = _("cracks")

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return f"{reverse('bridge-inspections', args=[self.detail.member.bridge_id])}#cracks"


class Finding(AssessmentInput):
    class Kind(models.TextChoices):
        CLEAR = "clear", _("Nothing found")
        CRACK = "crack", _("Crack")
        SECTION_LOSS = "section_loss", _("Section loss")
        OTHER = "other", _("Other defect")

    parents = ("inspection",)

    inspection = models.ForeignKey(
        Inspection, models.CASCADE, related_name="findings", verbose_name=_("inspection")
    )
    detail = models.ForeignKey(
        Detail, models.CASCADE, related_name="findings", verbose_name=_("detail")
    )
    kind = models.CharField(_("finding"), max_length=12, choices=Kind)
    crack = models.ForeignKey(
        Crack,
        models.CASCADE,
        null=True,
        blank=True,
        related_name="findings",
        verbose_name=_("crack"),
        help_text=_("The crack that was seen again. Empty for a new one."),
    )
    length = optional_number(
        _("crack length (mm)"), 0.01, 10_000, help_text=_("Empty if it was not measured.")
    )
    section_loss = optional_number(
        _("section loss (%)"), 0, 90, help_text=_("All that is lost of the section as built.")
    )
    notes = models.TextField(_("notes"), blank=True)

    class Meta:
        ordering = ["pk"]
        verbose_name = _("finding")
        verbose_name_plural = _("findings")

    def __str__(self) -> str:
        return f"{self.get_kind_display()}: {self.detail}"

    def save(self, *args: Any, **kwargs: Any) -> None:
        with transaction.atomic():
            if self.kind == self.Kind.CRACK and self.crack is None:
                name = _("Crack %d") % (self.detail.cracks.count() + 1)
                self.crack = Crack.objects.create(detail=self.detail, name=name)
            edited = not self._state.adding
            super().save(*args, **kwargs)
            if edited:
                _drop_unseen_cracks(self.inspection.bridge_id)

    def clean(self) -> None:
        errors: dict[str, Any] = {}
        if self.kind != self.Kind.CRACK:
            given = [name for name in ("crack", "length") if getattr(self, name) is not None]
            errors.update(dict.fromkeys(given, _("This is only for a crack.")))
        if self.kind == self.Kind.SECTION_LOSS and self.section_loss is None:
            errors["section_loss"] = _("Say how much of the section is lost.")
        elif self.kind != self.Kind.SECTION_LOSS and self.section_loss is not None:
            errors["section_loss"] = _("Record section loss as a finding of its own.")
        if detail := getattr(self, "detail", None):
            if self.parent and detail.member.bridge_id != self.inspection.bridge_id:
                errors["detail"] = _("This detail is on another bridge.")
            if self.crack and self.crack.detail_id != detail.pk:
                errors["crack"] = _("This crack is at another detail.")
        if errors:
            raise ValidationError(errors)

    @transaction.atomic
    def delete(self, *args: Any, **kwargs: Any) -> tuple[int, dict[str, int]]:
        deleted = super().delete(*args, **kwargs)
        _drop_unseen_cracks(self.inspection.bridge_id)
        return deleted


def _drop_unseen_cracks(bridge_id: int) -> None:
    Crack.objects.filter(detail__member__bridge=bridge_id, findings=None).delete()


@owns_files
class Photograph(Tracked):
    """A photograph as it was uploaded, with two smaller JPEG copies that have no metadata."""

    SIZES = ("original", "display", "thumbnail")

    parents = ("inspection",)

    inspection = models.ForeignKey(
        Inspection, models.CASCADE, related_name="photographs", verbose_name=_("inspection")
    )
    name = models.CharField(_("file name"), max_length=255, editable=False)
    caption = models.CharField(_("caption"), max_length=300, blank=True)
    original = models.FileField(editable=False)
    display = models.FileField(editable=False)
    thumbnail = models.FileField(editable=False)

    class Meta:
        ordering = ["pk"]
        verbose_name = _("photograph")
        verbose_name_plural = _("photographs")

    def __str__(self) -> str:
        return self.caption or self.name
