"""Lines, their bridges, and the bridges' members."""

import datetime
import uuid
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from bridges.bin.packing import GoesToBin
from bridges.inputs import AssessmentInput
from core.fields import number, optional_number

_EARLIEST = datetime.date(1000, 1, 1)
_YEARS_PLANNED_AHEAD = 50


def validate_service_date(day: datetime.date) -> None:
    if day < _EARLIEST or day.year > timezone.now().year + _YEARS_PLANNED_AHEAD:
        raise ValidationError(_("Check the year: this is not a date in the life of a bridge."))


class Line(GoesToBin):
    """A railway line or a road. Users' access is limited by line."""

    code = models.CharField(_("code"), max_length=40, unique=True)
    name = models.CharField(_("name"), max_length=200)
    operator = models.CharField(_("operator"), max_length=200, blank=True)
    notes = models.TextField(_("notes"), blank=True)

    class Meta:
        ordering = ["name", "pk"]
        verbose_name = _("line")
        verbose_name_plural = _("lines")

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("line", args=[self.pk])

    @classmethod
    def scope(cls, user: Any, prefix: str = "") -> Q:
        return Q(**{f"{prefix}pk__in": user.lines.values("pk")})

    def within_lines_of(self, user: Any) -> bool:
        return self.pk is not None and user.lines.filter(pk=self.pk).exists()


class Bridge(GoesToBin, AssessmentInput):
    class Carries(models.TextChoices):
        RAIL = "rail", _("Rail")
        ROAD = "road", _("Road")

    class Material(models.TextChoices):
        STEEL = "steel", _("Steel")
        IRON = "iron", _("Iron")
        COMPOSITE = "composite", _("Steel and concrete")
        REINFORCED_CONCRETE = "reinforced_concrete", _("Reinforced concrete")
        PRESTRESSED_CONCRETE = "prestressed_concrete", _("Prestressed concrete")
        MASONRY = "masonry", _("Masonry")
        TIMBER = "timber", _("Timber")
        OTHER = "other", _("Other")

    class StructureType(models.TextChoices):
        GIRDER = "girder", _("Girder")
        BOX_GIRDER = "box_girder", _("Box girder")
        TRUSS = "truss", _("Truss")
        SLAB = "slab", _("Slab")
        FRAME = "frame", _("Frame")
        ARCH = "arch", _("Arch")
        CABLE = "cable", _("Suspension or cable-stayed")
        MOVABLE = "movable", _("Movable")
        CULVERT = "culvert", _("Culvert")
        OTHER = "other", _("Other")

    class Growth(models.TextChoices):
        LINEAR = "linear", _("Linear")
        COMPOUND = "compound", _("Compound")

    parents = ("line",)

    code = models.CharField(_("code"), max_length=60, unique=True)
    name = models.CharField(_("name"), max_length=200)
    opened = models.DateField(_("opened"), validators=[validate_service_date])
    line = models.ForeignKey(
        Line, models.PROTECT, null=True, blank=True, related_name="bridges", verbose_name=_("line")
    )
    km = optional_number(_("km along the line"), -100_000, 100_000)
    latitude = optional_number(_("latitude (°)"), -90, 90, help_text=_("South is negative."))
    longitude = optional_number(_("longitude (°)"), -180, 180, help_text=_("West is negative."))
    carries = models.CharField(_("carries"), max_length=4, choices=Carries, default=Carries.RAIL)
    material = models.CharField(_("material"), max_length=20, choices=Material, blank=True)
    structure_type = models.CharField(_("type"), max_length=20, choices=StructureType, blank=True)
    spans = models.PositiveSmallIntegerField(_("number of spans"), null=True, blank=True)
    longest_span = optional_number(_("longest span (m)"), 0, 5000)
    length = optional_number(_("length (m)"), 0, 200_000)
    passages_per_day = optional_number(
        _("passages a day"),
        0.001,
        1e6,
        help_text=_("Trains or lorries. It turns recordings of single passages into time."),
    )
    traffic_growth = number(_("traffic growth (% a year)"), -20, 20, default=0)
    growth_law = models.CharField(
        _("growth is"), max_length=8, choices=Growth, default=Growth.LINEAR
    )
    synthetic = models.BooleanField(
        _("synthetic"), default=False, help_text=_("Invented for training or testing.")
    )
    notes = models.TextField(_("notes"), blank=True)
    # New at every change of an input. An assessment made from another revision is stale.
    revision = models.UUIDField(default=uuid.uuid4, editable=False)

    class Meta:
        ordering = ["code"]
        verbose_name = _("bridge")
        verbose_name_plural = _("bridges")

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("bridge", args=[self.pk])

    def clean(self) -> None:
        if (self.latitude is None) != (self.longitude is None):
            missing = "latitude" if self.latitude is None else "longitude"
            raise ValidationError({missing: _("Give both latitude and longitude, or neither.")})


class Member(GoesToBin, AssessmentInput):
    parents = ("bridge",)

    bridge = models.ForeignKey(
        Bridge, models.CASCADE, related_name="members", verbose_name=_("bridge")
    )
    name = models.CharField(_("name"), max_length=200, help_text=_("Such as “Stringer 1”."))
    installed = models.DateField(
        _("in service since"),
        null=True,
        blank=True,
        validators=[validate_service_date],
        help_text=_("Only if it was added after the bridge opened."),
    )
    notes = models.TextField(_("notes"), blank=True)

    class Meta:
        ordering = ["name"]
        verbose_name = _("member")
        verbose_name_plural = _("members")
        unique_together = [("bridge", "name")]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return f"{reverse('bridge', args=[self.bridge_id])}#members"

    def clean(self) -> None:
        if self.installed and self.parent and self.installed < self.bridge.opened:
            raise ValidationError({"installed": _("This is before the bridge opened.")})

    @property
    def in_service(self) -> datetime.date:
        return max(self.installed or _EARLIEST, self.bridge.opened)
