"""The choice of a detail's governing method, and the settings of each method."""

import math
from copy import copy
from functools import partial
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from bridges.inputs import AssessmentInput
from bridges.models import Detail
from core.fields import number, optional_number
from core.names import choice_label
from core.notices import Notice, NoticeKind, Severity, gettext_noop
from mechanics import curves
from mechanics.steel import classical

_NOT_FOR_REINFORCEMENT = NoticeKind(
    "method.not_for_reinforcement",
    gettext_noop("This method is for structural steel, not for reinforcement."),
    Severity.ERROR,
)
_STRENGTH_MISSING = NoticeKind(
    "method.strength_missing",
    gettext_noop("The classical method needs the detail's ultimate strength or its hardness."),
    Severity.ERROR,
)
_NOT_DESCRIBED = NoticeKind(
    "hot_spot.not_described", gettext_noop("The hot spot has not been described."), Severity.ERROR
)


class Method(models.TextChoices):
    MINER = "miner", _("Miner's sum on the detail's curve")
    EUROCODE = "eurocode", _("Eurocode 3")
    BS5400 = "bs5400", _("BS 5400")
    AREMA = "arema", _("AREMA, effective range")
    AREMA_MINER = "arema_miner", _("AREMA, Miner's sum")
    AASHTO = "aashto", _("AASHTO")
    DS805 = "ds805", _("DS 805")
    CLASSICAL = "classical", _("Classical stress-life")
    HOT_SPOT = "hot_spot", _("Hot spot")


def method_choices() -> list[tuple[str, StrOrPromise]]:
    """List the methods.

    Migrations refer to this function and not to its result, so a new method needs no migration.
    """
    return [*Method.choices]


def is_of_code(curve: curves.Curve, code: str) -> bool:
    """Tell whether a curve belongs to any edition of a code.

    For example, `en1993-2025:71` belongs to `en1993`.
    """
    return curve.key.startswith((f"{code}:", f"{code}-"))


def curve_choices(code: str, stress: str = "") -> list[tuple[str, str]]:
    return [
        (curve.key, choice_label(curve))
        for curve in curves.catalogue()
        if is_of_code(curve, code) and stress in ("", curve.stress)
    ]


def _category(label: StrOrPromise, code: str) -> "models.CharField[str, str]":
    return models.CharField(
        label,
        max_length=30,
        choices=partial(curve_choices, code),
        blank=True,
        help_text=_("Empty for the detail's own, or else the nearest that is no stronger."),
    )


def choice(
    label: StrOrPromise, choices: Any, default: Any, **options: Any
) -> "models.CharField[str, str]":
    return models.CharField(label, max_length=30, choices=choices, default=default, **options)


class MethodSettings(AssessmentInput):
    """The governing method and the settings of one detail.

    A detail without this row uses the defaults.
    """

    class SizeEffect(models.TextChoices):
        NONE = "none", _("None")
        PLATE = "plate", _("Transverse butt weld: (25/t)^0.2")
        BOLT = "bolt", _("Bolt in tension: (30/d)^0.25")

    class Surface(models.TextChoices):
        GROUND = "ground", _("Ground (unconfirmed)")
        MACHINED = "machined", _("Machined (unconfirmed)")
        HOT_ROLLED = "hot_rolled", _("Hot rolled")
        FORGED = "forged", _("Forged (unconfirmed)")

    class LifeLevel(models.TextChoices):
        MINIMUM = "minimum", _("Minimum life")
        EVALUATION_1 = "evaluation_1", _("Evaluation life 1 (unconfirmed)")
        EVALUATION_2 = "evaluation_2", _("Evaluation life 2 (unconfirmed)")
        MEAN = "mean", _("Mean life (unconfirmed)")

    class Analysis(models.TextChoices):
        SIMPLE = "simple", _("Simple analysis")
        REFINED = "refined", _("Refined analysis, or weighed trucks (unconfirmed)")
        REFINED_WEIGHED = "refined_weighed", _("Refined analysis and weighed trucks (unconfirmed)")
        MEASURED = "measured", _("Measured strains (unconfirmed)")

    parents = ("detail",)
    detail = models.OneToOneField("bridges.Detail", models.CASCADE, related_name="method_settings")
    method = choice(_("governing method"), method_choices, Method.MINER)
    irregularity = optional_number(
        _("irregularity factor I"),
        0.55,
        1,
        help_text=_("Lowers Miner's limit to 2I − 1 (Agerskov). Empty for a limit of 1."),
    )
    size_effect = choice(
        _("size effect"),
        SizeEffect,
        SizeEffect.NONE,
        help_text=_("On the detail's own curve and in Eurocode 3."),
    )
    thickness = optional_number(_("thickness or diameter (mm)"), 1, 500)

    eurocode_category = _category(_("Eurocode category"), "en1993")
    shear_category = choice(
        _("category in shear"),
        partial(curve_choices, "en1993", "shear"),
        "en1993:shear-80",
        help_text=_("100 for plain steel, 80 for welds."),
    )
    weld_normal = optional_number(_("σ⊥ over the detail's stress"), -50, 50)
    weld_across = optional_number(_("τ⊥ over the detail's stress"), -50, 50)
    weld_along = optional_number(_("τ∥ over the detail's stress"), -50, 50)
    design_life = number(_("design life (years)"), 1, 500, default=100)
    critical_length = optional_number(
        _("critical length for λ1 (m)"),
        0.1,
        2000,
        help_text=_("Empty for the stress model's span."),
    )
    million_tonnes = optional_number(
        _("million gross tonnes a year on one track"),
        0.001,
        500,
        help_text=_("For λ2. Empty for the traffic history's mean."),
    )
    heavy_mix = models.BooleanField(_("traffic with 25 t axles"), default=False)

    bs5400_class = _category(_("BS 5400 class"), "bs5400")
    bs5400_deviations = number(
        _("deviations below the mean, d"),
        0,
        6,
        default=2,
        help_text=_("0 is the mean line; 2 leaves a 2.3 percent chance of failure."),
    )

    arema_category = _category(_("AREMA category"), "arema")
    arema_alpha = number(
        _("real over calculated range, α"),
        0.5,
        1,
        default=1,
        help_text=_("1 for measured stress. AREMA has 0.85 up to 23 m, 0.8 to 30 m, then 0.7."),
    )
    fracture_critical = models.BooleanField(_("fracture-critical member"), default=False)

    aashto_category = _category(_("AASHTO category"), "aashto")
    aashto_life_level = choice(_("life"), LifeLevel, LifeLevel.MINIMUM)
    aashto_analysis = choice(_("the stress comes from"), Analysis, Analysis.SIMPLE)

    ds805_welded_strength = optional_number(
        _("welded detail: range at 2 million cycles (MPa)"),
        10,
        300,
        help_text=_("For a slope of 3.75. Empty for rivets, or for the detail's own strength."),
    )

    hardness = optional_number(
        _("Brinell hardness"),
        60,
        400,
        help_text=_("Used where the detail has no ultimate strength."),
    )
    surface = choice(_("surface"), Surface, Surface.HOT_ROLLED)
    stressed_area = optional_number(
        _("highly stressed area A95 (mm²)"),
        1,
        1e7,
        help_text=_("Above 95 percent of the greatest stress. Empty for a size factor of 0.6."),
    )
    fatigue_limit_amplitude = optional_number(
        _("known fatigue limit, as an amplitude (MPa)"),
        10,
        800,
        help_text=_("At a million cycles, with all factors applied. It replaces the estimate."),
    )
    survival = optional_number(
        _("probability of survival (percent)"),
        50,
        99.9999,
        help_text=_("Empty for Afonso's reliability factor of 0.872, which stands for 95."),
    )

    class Meta:
        ordering = ["pk"]
        verbose_name = _("method settings")
        verbose_name_plural = _("method settings")

    def __str__(self) -> str:
        return self.get_method_display()

    def get_absolute_url(self) -> str:
        return reverse("detail-methods", args=[self.detail_id])

    @classmethod
    def of(cls, detail: Detail) -> "MethodSettings":
        """Give the detail's stored settings, or unsaved defaults."""
        # With the detail itself, Django would attach the defaults to it as if they were stored.
        return getattr(detail, "method_settings", None) or cls(detail=copy(detail))

    def clean(self) -> None:
        errors: dict[str, StrOrPromise] = {}
        if self.size_effect != self.SizeEffect.NONE and self.thickness is None:
            errors["thickness"] = _("The size effect needs this.")
        if self.weld_along is not None and not (self.weld_normal or self.weld_across):
            errors["weld_normal"] = _("Give σ⊥ or τ⊥ too. For shear alone, use a shear curve.")
        ultimate = (self.parent and self.ultimate_strength) or math.inf
        if (self.fatigue_limit_amplitude or 0) > 0.7 * ultimate:
            text = _("This is near the ultimate strength. Is it a range?")
            errors["fatigue_limit_amplitude"] = text
        if self.parent and (warning := self.why_unfit(self.method)):
            errors["method"] = str(warning)
        if errors:
            raise ValidationError(errors)

    @property
    def ultimate_strength(self) -> float | None:
        from_hardness = classical.ultimate_from_hardness(self.hardness) if self.hardness else None
        return self.detail.ultimate_strength or from_hardness

    def why_unfit(self, method: str) -> Notice | None:
        """Say why `method` cannot be applied to the detail, or None if it can."""
        if method == Method.MINER:
            return None
        if self.detail.sn_curve.material != "steel":
            return _NOT_FOR_REINFORCEMENT()
        if method == Method.CLASSICAL and not self.ultimate_strength:
            return _STRENGTH_MISSING()
        if method == Method.HOT_SPOT and not hasattr(self.detail, "hot_spot"):
            return _NOT_DESCRIBED()
        return None
