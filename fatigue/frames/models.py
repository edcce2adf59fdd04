"""A study of a structural model: its settings, and its last result."""

import hashlib
import json
from dataclasses import replace
from datetime import datetime, timedelta
from functools import cached_property
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models, transaction
from django.db.models import Q
from django.db.models.signals import pre_delete
from django.dispatch import receiver
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from bridges.models import CustomCurve, find_curve
from bridges.structures.models import StructuralModel
from core.errors import InputError
from core.fields import CompressedJSONField, JSONWithNoticesField, number, optional_number
from core.freshness import StaleReason, Stamp, Stamped
from core.history import Tracked
from core.jobs.queueing import enqueue
from core.jobs.renewal import latest_job
from core.models import Job
from core.names import choice_label
from core.scoping import Scoped
from core.version import VERSION
from mechanics import dynamic_factors
from mechanics.resistance import Resistance

_STUDY = "frames.study"
_RENEW_AFTER = timedelta(days=30)
FATIGUE_SETTINGS = (
    *("curve", "shear_curve", "load_factor", "strength_factor"),
    *("dynamic_factor", "dynamic_value", "determinant_length"),
)
STATIC_SETTINGS = ("dead_factor", "live_factor", "lm71_factor")


def _factor_choices() -> list[tuple[str, str]]:
    """List the dynamic factors that need no frequency.

    One frequency cannot serve both a chord and a stringer.
    """
    return [
        (each.key, choice_label(each))
        for each in dynamic_factors.catalogue()
        if "frequency" not in each.needs
    ]


class Study(Stamped, Tracked):
    """Screens every member for fatigue and checks it statically, as built and as designed."""

    parents = ("model",)

    model = models.OneToOneField(StructuralModel, models.CASCADE, related_name="study")
    curve = models.CharField(_("S-N curve for direct stress"), max_length=60, default="en1993:71")
    shear_curve = models.CharField(
        _("S-N curve for shear in webs"), max_length=60, default="en1993:shear-80"
    )
    load_factor = number(_("partial factor on load, γFf"), 1, 3, default=1.0)
    strength_factor = number(_("partial factor on strength, γMf"), 1, 3, default=1.0)
    dynamic_factor = models.CharField(
        _("dynamic factor"), max_length=30, choices=_factor_choices, default="en1991:annex-d"
    )
    dynamic_value = optional_number(_("its value"), 1, 5)
    determinant_length = optional_number(
        _("determinant length (m)"),
        0.1,
        2000,
        help_text=_("Empty for the loaded length of each member’s own influence line."),
    )
    dead_factor = number(_("factor on dead load"), 1, 3, default=1.35)
    live_factor = number(_("factor on traffic"), 1, 3, default=1.5)
    lm71_factor = number(
        _("factor α × Φ on LM71"),
        0.1,
        4,
        default=1.0,
        help_text=_("The line’s class factor times a dynamic factor. 1 is static LM71."),
    )

    class Meta:
        ordering = ["pk"]
        verbose_name = _("study of a model")
        verbose_name_plural = _("studies of models")

    def __str__(self) -> str:
        return _("Study of %s") % self.model

    def save(self, *args: Any, **kwargs: Any) -> None:
        with transaction.atomic():
            super().save(*args, **kwargs)
            self.run_later()

    def get_absolute_url(self) -> str:
        return reverse("frame-screening", args=[self.model_id])

    def clean(self) -> None:
        for name in ("curve", "shear_curve"):
            try:
                setattr(self, name, getattr(self, name) and find_curve(getattr(self, name)).key)
            except InputError as error:
                raise ValidationError({name: str(error)}) from None
        if self.dynamic_factor == "measured" and self.dynamic_value is None:
            raise ValidationError({"dynamic_value": _("This dynamic factor needs its value.")})

    @property
    def resistance(self) -> Resistance:
        return Resistance(find_curve(self.curve), self.load_factor, self.strength_factor)

    @property
    def shear_resistance(self) -> Resistance:
        return Resistance(find_curve(self.shear_curve), self.load_factor, self.strength_factor)

    @cached_property
    def result(self) -> "StudyResult | None":
        return StudyResult.objects.filter(study=self).first()

    @cached_property
    def stale_reason(self) -> StaleReason | None:
        """Compare the result with today's model, traffic, curves and settings."""
        if (result := self.result) is None:
            return StaleReason.MISSING
        try:
            digest = self.digest(result.as_of)
        except InputError:
            return StaleReason.INPUTS
        # The model's digest includes the version, so an upgrade shows as a change of the inputs.
        return Stamp(result.digest, VERSION, result.as_of).stale_reason(digest, _RENEW_AFTER)

    @property
    def job(self) -> Job | None:
        return latest_job(_STUDY, bridge=self.model.bridge_id, study=self.pk)

    def run_later(self) -> Job:
        return enqueue(_STUDY, bridge=self.model.bridge, study=self.pk)

    def digest(self, as_of: datetime) -> str:
        from fatigue.assessment.cases import BridgeCase

        case = BridgeCase(self.model.bridge, as_of)
        inputs: list[Any] = [self.model.digest, str(case.bridge.opened), case.bridge.carries]
        # Without its standard, which for a user's curve is in the reader's language.
        curves = (self.resistance.curve, self.shear_resistance.curve)
        inputs += [repr(replace(curve, standard="")) for curve in curves]
        inputs += [case.end, *(getattr(self, n) for n in FATIGUE_SETTINGS + STATIC_SETTINGS)]
        if traffic := case.traffic:
            inputs += [traffic.cover, dict(traffic.unknown), traffic.tracks, traffic.meeting_share]
            inputs += [
                (f.axles.key, f.speed, f.track, f.rate.edges.tolist(), f.rate.values.tolist())
                for f in traffic.flows
            ]
            inputs += [flow.fleet.digest for flow in traffic.flows if flow.fleet]
        return hashlib.sha256(json.dumps(inputs).encode()).hexdigest()


def studies_of(bridge: int) -> models.QuerySet[Study]:
    return Study.objects.filter(model__bridge=bridge)


@receiver(pre_delete, sender=CustomCurve)
def _keep_curve_in_use(instance: CustomCurve, **_signal: Any) -> None:
    if Study.objects.filter(Q(curve=instance.key) | Q(shear_curve=instance.key)).exists():
        raise InputError(
            _("A structural model is screened on this curve, so it cannot be deleted.")
        )


class StudyResult(Scoped):
    parents = ("study",)

    study = models.OneToOneField(Study, models.CASCADE, related_name="+")
    digest = models.CharField(max_length=64)
    as_of = models.DateTimeField()
    members = CompressedJSONField()
    summary = CompressedJSONField()
    warnings = JSONWithNoticesField()

    def __str__(self) -> str:
        return str(self.study)
