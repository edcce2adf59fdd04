"""Lines, their bridges, and the bridges' members."""

import datetime
import re
import uuid
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from bridges.bin.packing import GoesToBin
from bridges.design_loads import DesignLoad
from bridges.inputs import AssessmentInput
from core.fields import between, number, optional_number

_EARLIEST = datetime.date(1000, 1, 1)
_YEARS_PLANNED_AHEAD = 50


def validate_service_date(day: datetime.date) -> None:
    if day < _EARLIEST or day.year > timezone.now().year + _YEARS_PLANNED_AHEAD:
        raise ValidationError(_("Check the year: this is not a date in the life of a bridge."))


def validate_country(code: str) -> None:
    if not re.fullmatch("[A-Za-z]{2}", code):
        raise ValidationError(_("Give the two letters of the country's ISO code, such as BR."))


def _optional_count(
    label: StrOrPromise, low: int, high: int, help_text: StrOrPromise = ""
) -> "models.PositiveSmallIntegerField[int | None, int | None]":
    return models.PositiveSmallIntegerField(
        label, null=True, blank=True, validators=between(low, high), help_text=help_text
    )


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

    class Construction(models.TextChoices):
        RIVETED = "riveted", _("Riveted")
        BOLTED = "bolted", _("Bolted")
        WELDED = "welded", _("Welded")
        ROLLED = "rolled", _("Rolled beams")

    class RatingMethod(models.TextChoices):
        ALLOWABLE_STRESS = "allowable_stress", _("Allowable stress")
        LOAD_FACTOR = "load_factor", _("Load factor")
        LRFR = "lrfr", _("Load and resistance factor (LRFR)")
        LOAD_TEST = "load_test", _("Load test")
        ASSIGNED = "assigned", _("Assigned from the design")
        JUDGEMENT = "judgement", _("Engineering judgement")

    class Growth(models.TextChoices):
        LINEAR = "linear", _("Linear")
        COMPOUND = "compound", _("Compound")

    parents = ("line",)

    code = models.CharField(_("code"), max_length=60, unique=True)
    name = models.CharField(_("name"), max_length=200)
    opened = models.DateField(_("opened"), validators=[validate_service_date])
    opened_assumed = models.BooleanField(
        _("the year of opening is assumed"),
        default=False,
        help_text=_("The bridge cannot be classed as safe until you confirm the year."),
    )
    line = models.ForeignKey(
        Line, models.PROTECT, null=True, blank=True, related_name="bridges", verbose_name=_("line")
    )
    km = optional_number(_("km along the line"), -100_000, 100_000)
    latitude = optional_number(_("latitude (°)"), -90, 90, help_text=_("South is negative."))
    longitude = optional_number(_("longitude (°)"), -180, 180, help_text=_("West is negative."))
    country = models.CharField(
        _("country"),
        max_length=2,
        blank=True,
        validators=[validate_country],
        help_text=_("Its ISO code of two letters, such as BR, DE or US."),
    )
    carries = models.CharField(_("carries"), max_length=4, choices=Carries, default=Carries.RAIL)
    material = models.CharField(_("material"), max_length=20, choices=Material, blank=True)
    structure_type = models.CharField(_("type"), max_length=20, choices=StructureType, blank=True)
    spans = models.PositiveSmallIntegerField(_("number of spans"), null=True, blank=True)
    longest_span = optional_number(_("longest span (m)"), 0, 5000)
    length = optional_number(_("length (m)"), 0, 200_000)
    construction = models.CharField(
        _("steel construction"), max_length=10, choices=Construction, blank=True
    )
    continuous = models.BooleanField(_("continuous spans"), null=True, blank=True)
    floor_beams = models.BooleanField(
        _("floor beams"),
        null=True,
        blank=True,
        help_text=_("The deck rests on cross girders or stringers."),
    )
    model_complete = models.BooleanField(
        _("the model is complete"),
        default=False,
        help_text=_("An engineer confirms that the details cover the floor system too."),
    )
    fracture_critical = models.BooleanField(
        _("fracture-critical"),
        null=True,
        blank=True,
        help_text=_("The failure of one steel member in tension could bring a span down."),
    )
    girder_count = _optional_count(_("number of main girders"), 1, 200)
    lane_count = _optional_count(_("number of lanes or tracks"), 1, 99)
    deck_width = optional_number(_("deck width (m)"), 0, 1000)
    roadway_width = optional_number(_("roadway width (m)"), 0, 1000)
    design_load = models.CharField(_("design load"), max_length=20, choices=DesignLoad, blank=True)
    rating_factor = optional_number(
        _("inventory rating factor"),
        0,
        100,
        help_text=_("The live load that the bridge may carry every day, over the rating load."),
    )
    operating_rating_factor = optional_number(
        _("operating rating factor"),
        0,
        100,
        help_text=_("The largest live load that it may carry, over the rating load."),
    )
    rating_method = models.CharField(
        _("rating method"), max_length=20, choices=RatingMethod, blank=True
    )
    condition = _optional_count(
        _("condition of the superstructure"), 0, 9, _("From 0 (failed) to 9 (excellent).")
    )
    reconstructed = _optional_count(_("year of reconstruction"), 1000, 2200)
    last_inspected = models.DateField(
        _("last routine inspection"),
        null=True,
        blank=True,
        validators=[validate_service_date],
        help_text=_("As the owner's inventory states it. It sets the next routine date only."),
    )
    inspection_months = _optional_count(_("routine interval (months)"), 1, 240)
    vehicles_per_day = optional_number(
        _("vehicles a day"), 0, 1e7, help_text=_("All road vehicles, in both directions.")
    )
    detour = optional_number(
        _("detour (km)"), 0, 10_000, help_text=_("The extra distance if the bridge is closed.")
    )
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

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.country = self.country.upper()
        super().save(*args, **kwargs)

    def get_absolute_url(self) -> str:
        return reverse("bridge", args=[self.pk])

    def clean(self) -> None:
        self.country = self.country.upper()
        if self.last_inspected and self.last_inspected > timezone.localdate():
            raise ValidationError({"last_inspected": _("This date has not come yet.")})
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
