"""How a detail's stress follows from traffic: by a stress model, or by spectra for each train."""

from typing import Any

import numpy as np
from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from bridges.inputs import AssessmentInput
from bridges.models import Bridge
from core.errors import InputError
from core.fields import between
from fatigue.computed import checks
from fatigue.computed.base_models import BaseStressModel, BaseTrackLine, factor_choices
from fatigue.computed.lines import faults, share_fault, track_fault
from fatigue.computed.response import Given
from mechanics.cycles import Cycles
from traffic import catalogue
from traffic.models import Stock

# The first migration refers to this name.
_factor_choices = factor_choices


def usual_dynamic_factor(bridge: Bridge) -> str:
    """Return the key of the factor that the pages propose."""
    return "aashto" if bridge.carries == Bridge.Carries.ROAD else "en1991:annex-d"


class StressModel(BaseStressModel):
    """An influence line, the section that turns it into stress, and a dynamic factor."""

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
        try:
            self.clean_fields(exclude=["detail", "table", "frame"])
        except ValidationError:
            return  # the form has reported these, and nothing can be computed from them
        if found := faults(self):
            raise ValidationError(found)

    @property
    def track_lines(self) -> list[BaseTrackLine]:
        return list(self.tracks.all()) if self.pk else []


class TrackLine(BaseTrackLine):
    """What differs for one track or lane: its share of the load, or its whole line."""

    parents = ("stress_model",)
    stress_model = models.ForeignKey(StressModel, models.CASCADE, related_name="tracks")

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
