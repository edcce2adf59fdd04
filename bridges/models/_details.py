"""Details, and the S-N curves that they can have."""

from collections.abc import Iterable
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from bridges.bin.packing import GoesToBin
from bridges.inputs import AssessmentInput
from bridges.key_references import KeptWhileUsed, kinds_among
from bridges.models._inventory import Bridge, Member
from core.errors import InputError
from core.fields import number, optional_number
from mechanics import curves
from mechanics.resistance import Resistance


class CustomCurve(KeptWhileUsed, AssessmentInput):
    """A user's own S-N curve. All lines share it."""

    PREFIX = "custom:"

    name = models.CharField(_("name"), max_length=200)
    slug = models.SlugField(
        _("short name"), max_length=40, unique=True, help_text=_("Its key is custom: and this.")
    )
    reference_range = number(_("range at 2 million cycles (MPa)"), 1, 2000)
    slope = number(_("slope m"), 1, 50)
    knee = optional_number(_("knee (cycles)"), 2e6, 1e12, help_text=_("Empty for a single slope."))
    second_slope = optional_number(_("slope beyond the knee"), 1, 50)
    cutoff = optional_number(
        _("cut-off (cycles)"), 2e6, 1e15, help_text=_("Smaller ranges do no damage. May be empty.")
    )
    mean_ratio = optional_number(
        _("mean over design strength, r"),
        1,
        3,
        help_text=_("Empty for 10^(0.4/m), or 1.65 on a curve of DS 805."),
    )
    is_ds805 = models.BooleanField(_("a curve of DS 805"), default=False)
    source = models.CharField(_("source"), max_length=300, blank=True)

    class Meta:
        ordering = ["name", "pk"]
        verbose_name = _("S-N curve")
        verbose_name_plural = _("S-N curves")

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("curve", args=[self.key])

    def clean(self) -> None:
        if self.pk and CustomCurve.objects.get(pk=self.pk).slug != self.slug:
            raise ValidationError({"slug": _("This cannot be changed.")})
        if (self.knee is None) != (self.second_slope is None):
            missing = "knee" if self.knee is None else "second_slope"
            raise ValidationError({missing: _("A knee and a second slope go together.")})
        if self.cutoff and self.knee and self.cutoff < self.knee:
            raise ValidationError({"cutoff": _("The cut-off cannot come before the knee.")})

    def dependants(self) -> list[str]:
        return kinds_among(Detail.objects.filter(curve=self.key))

    def affected_bridges(self) -> QuerySet[Bridge]:
        users = Detail.objects.filter(curve=self.key)
        return Bridge.objects.filter(pk__in=users.values("member__bridge"))

    @property
    def key(self) -> str:
        return f"{self.PREFIX}{self.slug}"

    def as_curve(self) -> curves.Curve:
        return curves.custom(
            self.reference_range,
            (self.slope, self.second_slope) if self.second_slope else (self.slope,),
            (self.knee,) if self.knee else (),
            self.cutoff,
            mean_ratio=self.mean_ratio,
            is_ds805=self.is_ds805,
            key=self.key,
            name=self.name,
            standard=self.source or str(_("User-defined")),
        )


def find_curve(key: str) -> curves.Curve:
    """Find a code's curve or a user's by its key. Raises InputError if there is none."""
    if key.startswith(CustomCurve.PREFIX):
        own = CustomCurve.objects.filter(slug=key.removeprefix(CustomCurve.PREFIX)).first()
        if own is None:
            raise InputError(_("There is no S-N curve “%s”.") % key)
        return own.as_curve()
    try:
        return curves.get(key)
    except ValueError as error:
        raise InputError(str(error)) from None


def all_curves() -> list[curves.Curve]:
    return [*curves.catalogue(), *(own.as_curve() for own in CustomCurve.objects.all())]


class Assumed(models.TextChoices):
    """The values of a detail that can be marked as assumed."""

    SPAN = "span", _("dimensions")
    SECTION = "section", _("section")
    LOAD_SHARE = "load_share", _("load share")
    CURVE = "curve", _("S-N curve")
    DYNAMIC_FACTOR = "dynamic_factor", _("dynamic factor")


def in_order(assumed: Iterable[str]) -> list[str]:
    """List these keys of `Assumed` once each, and always in the same order."""
    return sorted(set(map(str, assumed)), key=Assumed.values.index)


def validate_assumed(keys: Any) -> None:
    if not isinstance(keys, list) or any(key not in Assumed.values for key in keys):
        raise ValidationError(_("Choose among: %s.") % ", ".join(Assumed.values))


class Detail(GoesToBin, AssessmentInput):
    """A place on a member that may crack, such as a weld, a rivet hole or a bar."""

    class BelowKnee(models.TextChoices):
        CODE = "code", _("As the code says")
        NONE = "none", _("No damage")
        SAME = "same", _("The same slope")
        PLUS_TWO = "m+2", _("Slope m + 2")
        HAIBACH = "haibach", _("Slope 2m − 1 (Haibach)")

    class MeanStress(models.TextChoices):
        NONE = "none", _("None, as for welds")
        GOODMAN = "goodman", _("Goodman")
        EN1993 = "en1993", _("60 percent of the compressive part (EN 1993-1-9)")

    parents = ("member",)

    member = models.ForeignKey(
        Member, models.CASCADE, related_name="details", verbose_name=_("member")
    )
    name = models.CharField(
        _("name"), max_length=200, help_text=_("Such as “Bottom flange at midspan”.")
    )
    curve = models.CharField(_("S-N curve"), max_length=60)
    below_knee = models.CharField(
        _("ranges below the knee"), max_length=8, choices=BelowKnee, default=BelowKnee.CODE
    )
    mean_ratio = optional_number(
        _("mean over design strength, r"),
        1,
        3,
        help_text=_("For the DS 805 index. Empty for the curve's own."),
    )
    load_factor = number(_("partial factor on load, γFf"), 1, 3, default=1)
    strength_factor = number(_("partial factor on strength, γMf"), 1, 3, default=1)
    mean_stress = models.CharField(
        _("mean-stress correction"), max_length=8, choices=MeanStress, default=MeanStress.NONE
    )
    dead_load_stress = number(
        _("dead-load stress (MPa)"), -2000, 2000, default=0, help_text=_("Tension is positive.")
    )
    material = models.CharField(_("material"), max_length=100, blank=True)
    yield_strength = optional_number(_("yield strength (MPa)"), 50, 2500)
    ultimate_strength = optional_number(_("ultimate strength (MPa)"), 50, 3000)
    notes = models.TextField(_("notes"), blank=True)
    # Keys of `Assumed`. While there is one, the detail cannot be classed as safe.
    assumed = models.JSONField(
        _("values still assumed"), default=list, blank=True, validators=[validate_assumed]
    )

    class Meta:
        ordering = ["name", "pk"]
        verbose_name = _("detail")
        verbose_name_plural = _("details")
        unique_together = [("member", "name")]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("detail", args=[self.pk])

    def clean(self) -> None:
        errors: dict[str, Any] = {}
        try:
            self.curve = self.curve and find_curve(self.curve).key
        except InputError as error:
            errors["curve"] = str(error)
        if self.ultimate_strength is None:
            if self.mean_stress == self.MeanStress.GOODMAN:
                errors["ultimate_strength"] = _("Goodman's correction needs this.")
        elif (self.yield_strength or 0) > self.ultimate_strength:
            errors["yield_strength"] = _("This cannot exceed the ultimate strength.")
        if errors:
            raise ValidationError(errors)

    @property
    def bridge(self) -> Bridge:
        return self.member.bridge

    @property
    def assumed_labels(self) -> list[str]:
        return [str(Assumed(key).label) for key in self.assumed]

    @property
    def sn_curve(self) -> curves.Curve:
        """The curve with this detail's own options."""
        curve = find_curve(self.curve).below_knee(self.below_knee)
        return curve.with_mean_ratio(self.mean_ratio) if self.mean_ratio else curve

    @property
    def resistance(self) -> Resistance:
        return Resistance(
            self.sn_curve,
            load_factor=self.load_factor,
            strength_factor=self.strength_factor,
            mean_stress=self.mean_stress,
            dead_load=self.dead_load_stress,
            ultimate=self.ultimate_strength,
        )
