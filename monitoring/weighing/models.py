"""The set-up of a bridge as a scale, its calibration, and the vehicles that it has weighed."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from bridges.models import Bridge
from core.fields import CompressedJSONField, NoticesField, between, number, optional_number
from core.freshness import version_field
from core.history import Tracked
from core.jobs.renewal import latest_job
from core.models import Job
from core.scoping import Scoped
from mechanics.axles import Axles
from mechanics.weighing.passage import Flag, Layout
from monitoring.models import Recording, Sensor
from traffic.models.histories import MOST_TRACKS

FLAGS = {
    Flag.DETECTORS.value: _("The two detectors disagree"),
    Flag.SPEED.value: _("The speed changes"),
    Flag.INCOMPLETE.value: _("The record has a gap, or ends"),
    Flag.CROWDED.value: _("Other vehicles are in the way"),
    Flag.UNCALIBRATED.value: _("A lane in use is not calibrated"),
    Flag.SINGULAR.value: _("The solve is singular"),
    Flag.ILL_CONDITIONED.value: _("The solve is badly conditioned"),
    Flag.POOR_FIT.value: _("The strain does not fit the line"),
}
_LONGEST_SPACING = {"road": 12.0, "rail": 25.0}
_MOST_AXLES = 400


class _OfBridge(Tracked):
    parents = ("bridge",)
    bridge_id: int

    class Meta:
        abstract = True

    def get_absolute_url(self) -> str:
        return reverse("bridge-weighing", args=[self.bridge_id])


class Scale(_OfBridge):
    """The gauges whose stresses add up to the bridge's response, and the terms of its test."""

    class Test(models.TextChoices):
        FULL_REPEATABILITY = "r1", _("r1: one vehicle, one load and speed")
        EXTENDED_REPEATABILITY = "r2", _("r2: one vehicle, several loads or speeds")
        LIMITED_REPRODUCIBILITY = "R1", _("R1: two to ten vehicles")
        FULL_REPRODUCIBILITY = "R2", _("R2: many vehicles from the traffic")

    class Environment(models.TextChoices):
        DAYS = "I", _("I: a few hours or days")
        WEEKS = "II", _("II: a week to a month")
        YEAR = "III", _("III: a whole year")

    bridge = models.OneToOneField(Bridge, models.CASCADE, related_name="scale")
    girders = models.ManyToManyField(
        Sensor,
        related_name="+",
        verbose_name=_("gauges"),
        help_text=_("One on each girder, all in the same cross-section."),
    )
    test = models.CharField(_("test plan (COST 323)"), max_length=2, choices=Test, default="r2")
    environment = models.CharField(
        _("the test lasted"), max_length=3, choices=Environment, default="I"
    )

    class Meta:
        ordering = ["pk"]
        verbose_name = _("gauges for weighing")
        verbose_name_plural = _("gauges for weighing")

    def __str__(self) -> str:
        return str(_("Gauges for weighing"))


def check_girders(bridge_id: int, sensors: Iterable[Sensor]) -> None:
    if not all(each.bridge_id == bridge_id and each.measures_stress for each in sensors):
        raise ValidationError({"girders": _("Choose strain or stress sensors of this bridge.")})


class Lane(_OfBridge):
    """A lane or track in one direction of travel, with its two axle detectors."""

    bridge = models.ForeignKey(Bridge, models.CASCADE, related_name="lanes")
    first_detector = models.ForeignKey(
        Sensor,
        models.RESTRICT,
        related_name="+",
        verbose_name=_("first detector"),
        help_text=_("The one that a vehicle meets first. Each axle must give one sharp pulse."),
    )
    second_detector = models.ForeignKey(
        Sensor, models.RESTRICT, related_name="+", verbose_name=_("second detector")
    )
    detector_spacing = number(_("distance between the detectors (m)"), 0.3, 50)
    length = number(
        _("length of the influence line (m)"),
        1,
        300,
        help_text=_("All that stresses the gauges, and a few metres more at each end."),
    )
    detector_position = number(
        _("from the line’s start to the first detector (m)"),
        -100,
        300,
        help_text=_("Negative if the detector comes before the line."),
    )
    longest_spacing = optional_number(
        _("longest axle spacing (m)"),
        2,
        50,
        help_text=_("Axles further apart are two vehicles. If blank: 12 on roads, 25 on rail."),
    )
    threshold = optional_number(
        _("smallest pulse"), 1e-9, 1e9, help_text=_("In the detectors’ unit. If blank: automatic.")
    )
    number = models.PositiveSmallIntegerField(
        _("lane or track"), default=1, validators=between(1, MOST_TRACKS)
    )

    class Meta:
        ordering = ["number", "pk"]
        verbose_name = _("lane")
        verbose_name_plural = _("lanes")
        unique_together = [("bridge", "number")]

    def __str__(self) -> str:
        return _("Lane %s") % self.number

    def clean(self) -> None:
        for name in ("first_detector", "second_detector"):
            sensor = getattr(self, name, None)
            if sensor and sensor.bridge_id != self.bridge_id:
                raise ValidationError({name: _("Choose a sensor of this bridge.")})
        if self.first_detector_id and self.first_detector_id == self.second_detector_id:
            raise ValidationError({"second_detector": _("The speed needs two detectors.")})

    @property
    def layout(self) -> Layout:
        longest = self.longest_spacing or _LONGEST_SPACING[self.bridge.carries]
        places = self.length, self.detector_position, self.detector_spacing
        return Layout(self.number, *places, longest, self.threshold)


class KnownVehicle(_OfBridge):
    """A vehicle of known weight.

    Each passage in `recording` that has its axle spacings is one of its runs.
    """

    bridge = models.ForeignKey(Bridge, models.CASCADE, related_name="known_vehicles")
    name = models.CharField(_("name"), max_length=100)
    loads = models.JSONField(_("static axle loads (kN)"))
    spacings = models.JSONField(_("axle spacings (m)"))
    recording = models.ForeignKey(
        Recording, models.CASCADE, related_name="+", verbose_name=_("recording of its runs")
    )
    start = optional_number(_("only from (s into the recording)"), 0, 1e9)
    end = optional_number(_("only until (s into the recording)"), 0, 1e9)
    check_only = models.BooleanField(
        _("only check the accuracy with it"),
        default=False,
        help_text=_("Its runs then give the class, and do not shape the line."),
    )

    class Meta:
        ordering = ["pk"]
        verbose_name = _("known vehicle")
        verbose_name_plural = _("known vehicles")

    def __str__(self) -> str:
        return self.name

    def clean(self) -> None:
        errors: dict[str, Any] = {}
        if not _are_numbers(self.loads, 1, 600) or not 2 <= len(self.loads) <= _MOST_AXLES:
            errors["loads"] = _("Give 2 to %d loads, each from 1 to 600 kN.") % _MOST_AXLES
        elif max(self.loads) < 20:
            errors["loads"] = _("These axles are very light. Give kN, not tonnes.")
        elif not _are_numbers(self.spacings, 0.5, 40) or len(self.spacings) != len(self.loads) - 1:
            errors["spacings"] = _("Give one fewer than the axles, each from 0.5 to 40 m.")
        if self.recording_id and self.recording.bridge_id != self.bridge_id:
            errors["recording"] = _("Choose a recording of this bridge.")
        if self.end is not None and self.end <= (self.start or 0):
            errors["end"] = _("This is before the start.")
        if errors:
            raise ValidationError(errors)

    @property
    def axles(self) -> Axles:
        return Axles.spaced(self.spacings, self.loads)


def _are_numbers(values: Any, low: float, high: float) -> bool:
    return isinstance(values, list) and all(
        type(value) in (int, float) and low <= value <= high for value in values
    )


class Calibration(Scoped):
    """The measured influence lines. `fingerprint` is a hash of the set-up that they came from."""

    parents = ("bridge",)

    bridge = models.OneToOneField(Bridge, models.CASCADE, related_name="calibration")
    fingerprint = models.CharField(max_length=64)
    software_version = version_field()
    made = models.DateTimeField(auto_now=True)
    girders = models.JSONField()  # [{"sensor", "channel"}]
    lanes = CompressedJSONField()
    warnings = NoticesField()

    def __str__(self) -> str:
        return str(_("Calibration"))


WEIGH = "weighing.weigh"


class Weighing(Scoped):
    """The weighing of one recording.

    `fingerprint` is empty until its job has stored the vehicles.
    """

    parents = ("recording",)

    recording = models.OneToOneField(Recording, models.CASCADE, related_name="weighing")
    fingerprint = models.CharField(max_length=64, blank=True)
    software_version = version_field()
    seconds = models.FloatField(default=0, help_text="The time recorded, without its gaps.")
    weighed = models.PositiveIntegerField(default=0)
    flagged = models.PositiveIntegerField(default=0)
    # [{"number", "count", "amplification", "shares"}]
    lanes = models.JSONField(default=list)

    class Meta:
        ordering = ["-pk"]
        verbose_name = _("weighing")
        verbose_name_plural = _("weighings")

    def __str__(self) -> str:
        return str(self.recording)

    def get_absolute_url(self) -> str:
        return reverse("weighing", args=[self.pk])

    @cached_property
    def job(self) -> Job | None:
        """The last job that was queued to weigh the recording."""
        return latest_job(WEIGH, bridge=self.recording.bridge_id, weighing=self.pk)


class WeighedVehicle(Scoped):
    """A vehicle that crossed the bridge.

    It has either its weights, or a flag that says why it has none.
    """

    parents = ("weighing",)

    weighing = models.ForeignKey(Weighing, models.CASCADE, related_name="vehicles")
    time = models.DateTimeField()
    lane = models.PositiveSmallIntegerField()
    flag = models.CharField(max_length=16, choices=FLAGS, blank=True)
    speed = models.FloatField(null=True, help_text="km/h")
    spacings = models.JSONField(default=list)
    loads = models.JSONField(default=list)
    gross = models.FloatField(null=True, help_text="kN")
    condition = models.FloatField(null=True, help_text="The solve's condition number.")
    misfit = models.FloatField(null=True, help_text="The residual over the signal.")
    amplification = models.FloatField(null=True)
    shares = models.JSONField(default=list)

    class Meta:
        ordering = ["time", "pk"]

    def __str__(self) -> str:
        return f"{self.time:%Y-%m-%d %H:%M:%S}"
