"""How a detail's stress follows from traffic: by a stress model, or by spectra for each train."""

from typing import Any

import numpy as np
from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from bridges.inputs import AssessmentInput
from bridges.models import Bridge
from bridges.structures.lines import FIBRES
from core.errors import InputError
from core.fields import between, number, optional_number
from core.names import choice_label
from fatigue.computed import checks
from fatigue.computed.response import Given
from mechanics import dynamic_factors
from mechanics.cycles import Cycles
from mechanics.influence import Beam
from traffic import catalogue
from traffic.models import Stock


def _factor_choices() -> list[tuple[str, str]]:
    return [
        (each.key, choice_label(each.name, each.confirmed)) for each in dynamic_factors.catalogue()
    ]


def usual_dynamic_factor(bridge: Bridge) -> str:
    """The key of the factor that the pages propose."""
    return "aashto" if bridge.carries == Bridge.Carries.ROAD else "en1991:annex-d"


class StressModel(AssessmentInput):
    """An influence line, the section that turns it into stress, and a dynamic factor."""

    class Structure(models.TextChoices):
        SIMPLE = "simple", _("Simply supported beam")
        FIXED = "fixed", _("Beam fixed at both ends")
        CONTINUOUS = "continuous", _("Continuous beam")
        TABLE = "table", _("Influence line from a table")
        FRAME = "frame", _("Member of a structural model")

    class Effect(models.TextChoices):
        MOMENT = "moment", _("Bending moment")
        SHEAR = "shear", _("Shear force")
        REACTION = "reaction", _("Support reaction")

    class Fibre(models.TextChoices):
        BOTTOM = "bottom", _("Bottom: sagging stretches it")
        TOP = "top", _("Top: hogging stretches it")

    class Direction(models.TextChoices):
        BOTH = "both", _("Half each way")
        FORWARD = "forward", _("From the left end")
        BACKWARD = "backward", _("From the right end")

    BEAMS = (Structure.SIMPLE, Structure.FIXED, Structure.CONTINUOUS)

    parents = ("detail",)
    detail = models.OneToOneField("bridges.Detail", models.CASCADE, related_name="stress_model")

    structure = models.CharField(
        _("structure"), max_length=12, choices=Structure, default=Structure.SIMPLE
    )
    span = optional_number(_("span (m)"), 0.1, 2000)
    spans = models.JSONField(
        _("spans (m)"), default=list, blank=True, validators=[checks.validate_each_span]
    )
    stiffness = models.JSONField(
        _("stiffness of each span"),
        default=list,
        blank=True,
        validators=[checks.validate_each_span],
    )
    effect = models.CharField(_("load effect"), max_length=8, choices=Effect, default=Effect.MOMENT)
    position = optional_number(
        _("distance from the left end (m)"),
        0,
        10_000,
        help_text=_("Left empty on a simple span: midspan for a moment, else the left support."),
    )
    table = models.JSONField(
        _("influence line"), default=dict, blank=True, validators=[checks.validate_line]
    )
    frame = models.ForeignKey(
        "structures.StructuralModel",
        models.RESTRICT,
        null=True,
        blank=True,
        related_name="stress_models",
        verbose_name=_("structural model"),
    )
    frame_member = models.CharField(_("its member"), max_length=200, blank=True)
    frame_position = number(
        _("place along the member"), 0, 1, default=0.5, help_text=_("0 at its start, 1 at its end.")
    )
    frame_fibre = models.CharField(_("fibre"), max_length=12, choices=FIBRES, default="bottom")

    section_modulus = optional_number(
        _("section modulus W (m³)"), 1e-7, 100, help_text=_("8000 cm³ is 0.008 m³.")
    )
    fibre = models.CharField(_("fibre"), max_length=6, choices=Fibre, default=Fibre.BOTTOM)
    area = optional_number(_("area A (m²)"), 1e-6, 100, help_text=_("For an axial force, N/A."))
    lever_arm = optional_number(
        _("lever arm (m)"), 1e-3, 100, help_text=_("Makes the reaction a cross girder’s moment.")
    )
    with_shear = models.BooleanField(
        _("also follow the shear stress at this section"), default=False
    )
    first_moment = optional_number(_("first moment Q (m³)"), 1e-8, 100)
    inertia = optional_number(_("second moment I (m⁴)"), 1e-9, 1000)
    thickness = optional_number(_("web thickness t (mm)"), 1, 5000)
    load_share = number(
        _("share of the axle load"),
        0.001,
        3,
        default=1.0,
        help_text=_("0.5 if W is that of one of two girders."),
    )
    direction = models.CharField(
        _("trains run"), max_length=8, choices=Direction, default=Direction.BOTH
    )

    dynamic_factor = models.CharField(
        _("dynamic factor"), max_length=30, choices=_factor_choices, default="en1991:annex-d"
    )
    dynamic_value = optional_number(_("its value"), 1, 5)
    determinant_length = optional_number(
        _("determinant length (m)"),
        0.1,
        2000,
        help_text=_("For a beam, left empty: the length that the factor’s own code takes."),
    )
    frequency = optional_number(_("first bending frequency (Hz)"), 0.05, 500)
    damping = optional_number(_("damping (% of critical)"), 0.1, 20)
    ballasted = models.BooleanField(_("ballasted deck (AREMA takes 90 %)"), default=False)

    stress_ratio = number(
        _("measured over computed stress"),
        0.05,
        20,
        default=1.0,
        help_text=_("Multiplies every stress of the model."),
    )
    note = models.CharField(_("source and assumptions"), max_length=300, blank=True)

    class Meta:
        ordering = ["pk"]
        verbose_name = _("stress model")
        verbose_name_plural = _("stress models")

    def __str__(self) -> str:
        return str(self._meta.verbose_name).capitalize()

    def save(self, *args: Any, **kwargs: Any) -> None:
        if self.structure != self.Structure.FRAME:
            self.frame = None  # or it could never be deleted
        super().save(*args, **kwargs)

    def get_absolute_url(self) -> str:
        return reverse("detail-model", args=[self.detail_id])

    def clean(self) -> None:
        from fatigue.computed.lines import faults

        try:
            self.clean_fields(exclude=["detail", "table", "frame"])
        except ValidationError:
            return  # the form has reported these, and nothing can be computed from them
        if found := faults(self):
            raise ValidationError(found)

    @property
    def beam(self) -> Beam | None:
        if self.structure == self.Structure.CONTINUOUS:
            return Beam(tuple(self.spans), stiffness=tuple(self.stiffness))
        if self.structure in self.BEAMS:
            return Beam((self.span or 0.0,), fixed_ends=self.structure == self.Structure.FIXED)
        return None


class TrackLine(AssessmentInput):
    """What differs for one track or lane: its share of the load, or its whole line."""

    parents = ("stress_model",)
    stress_model = models.ForeignKey(StressModel, models.CASCADE, related_name="tracks")
    track = models.PositiveSmallIntegerField(_("track or lane"), validators=between(1, 20))
    load_share = number(
        _("share of the axle load"),
        -3,
        3,
        help_text=_("Replaces the model’s share. 0 if this track does not stress the detail."),
    )
    table = models.JSONField(
        _("influence line"), default=dict, blank=True, validators=[checks.validate_line]
    )

    class Meta:
        ordering = ["track", "pk"]
        verbose_name = _("track’s line")
        verbose_name_plural = _("tracks’ lines")
        constraints = [
            models.UniqueConstraint(
                fields=["stress_model", "track"],
                name="one_line_for_each_track",
                violation_error_message=_("This track already has its own line."),
            )
        ]

    def __str__(self) -> str:
        return _("Track %s") % self.track

    def clean(self) -> None:
        from fatigue.computed.lines import share_fault, track_fault

        if fault := track_fault(self):
            raise ValidationError({"table": fault})
        if self.parent and self.load_share and (fault := share_fault(self, self.stress_model)):
            raise ValidationError({"load_share": fault})


class TrainSpectrum(AssessmentInput):
    """Cycles for each passage of a train or wagon, dynamic effects included."""

    class Per(models.TextChoices):
        TRAIN = "train", _("Each train or lorry")
        WAGON = "wagon", _("Each wagon or coach")

    class State(models.TextChoices):
        ANY = "any", _("Loaded or empty")
        LOADED = "loaded", _("Loaded")
        EMPTY = "empty", _("Empty")

    class Passage(models.TextChoices):
        SINGLE = "single", _("Single")
        CROSSING = "crossing", _("Crossing: two trains at once")

    class Component(models.TextChoices):
        DIRECT = "direct", _("The detail’s own stress")
        SHEAR = "shear", _("Shear stress beside it")
        VON_MISES = "von_mises", _("Signed von Mises stress")

    class Measure(models.TextChoices):
        RANGE = "range", _("Ranges")
        AMPLITUDE = "amplitude", _("Amplitudes: half the range")

    parents = ("detail",)
    detail = models.ForeignKey("bridges.Detail", models.CASCADE, related_name="train_spectra")
    train = models.CharField(
        _("train"), max_length=100, blank=True, help_text=_("A train’s key; empty for any train.")
    )
    per = models.CharField(_("counted for"), max_length=5, choices=Per, default=Per.TRAIN)
    state = models.CharField(_("state"), max_length=6, choices=State, default=State.ANY)
    track = models.PositiveSmallIntegerField(
        _("track or lane"),
        null=True,
        blank=True,
        validators=between(1, 20),
        help_text=_("Empty for any."),
    )
    passage = models.CharField(_("passage"), max_length=8, choices=Passage, default=Passage.SINGLE)
    component = models.CharField(
        _("stress"), max_length=9, choices=Component, default=Component.DIRECT
    )
    measure = models.CharField(_("the stresses are"), max_length=9, choices=Measure)
    cycles = models.JSONField(
        _("cycles"),
        blank=True,
        validators=[checks.validate_spectrum],
        help_text=_(
            "Rows of [stress, count, mean] in MPa. No rows states that there is no damage."
        ),
    )
    note = models.CharField(_("source and assumptions"), max_length=300, blank=True)

    class Meta:
        ordering = ["train", "pk"]
        verbose_name = _("spectrum for a train")
        verbose_name_plural = _("spectra for trains")

    def __str__(self) -> str:
        known = catalogue.trains().get(self.train)
        return _("Spectrum for %s") % (known.name if known else self.train or _("any train"))

    def clean(self) -> None:
        try:
            self.train = self.train and Stock().train(self.train).key
        except InputError as error:
            raise ValidationError({"train": str(error)}) from None
        names = ("detail_id", "train", "per", "state", "track", "passage", "component")
        same: dict[str, Any] = {name: getattr(self, name) for name in names}
        if TrainSpectrum.objects.filter(**same).exclude(pk=self.pk).exists():
            raise ValidationError(_("These passages already have a spectrum. Edit that one."))

    @property
    def given(self) -> Given:
        to_range = 2 if self.measure == self.Measure.AMPLITUDE else 1
        stresses, counts, means = np.reshape([[*row, 0][:3] for row in self.cycles], (-1, 3)).T
        return Given(
            Cycles.of(to_range * stresses, counts, means),
            per_wagon=self.per == self.Per.WAGON,
            train=self.train,
            track=self.track,
            loaded=None if self.state == self.State.ANY else self.state == self.State.LOADED,
            crossing=self.passage == self.Passage.CROSSING,
            component=self.component,
        )
