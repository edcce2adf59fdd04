from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from bridges.inputs import AssessmentInput
from core.errors import InputError
from core.fields import number, optional_number
from fatigue.methods.models._settings import Method, MethodSettings, choice
from mechanics.steel import hot_spot


def _stress(label: StrOrPromise) -> "models.FloatField[float | None, float | None]":
    return optional_number(label, -1e5, 1e5)


class HotSpot(AssessmentInput):
    """Stresses near a weld toe. The points are numbered from the toe outwards."""

    class Basis(models.TextChoices):
        ELEMENTS = "elements", _("Finite-element stresses under a nominal stress")
        REFERENCE = "reference", _("Finite-element stresses beside those of a classified detail")
        GAUGES = "gauges", _("Gauges in front of the toe")

    class Rule(models.TextChoices):
        A_FINE = "a_fine", _("Plate face, fine mesh: 0.4t and 1.0t")
        A_STEEP = "a_steep", _("Plate face, steep gradient: 0.4t, 0.9t and 1.4t")
        A_COARSE = "a_coarse", _("Plate face, coarse mesh: 0.5t and 1.5t")
        B_FINE = "b_fine", _("Plate edge, fine mesh: 4, 8 and 12 mm")
        B_COARSE = "b_coarse", _("Plate edge, coarse mesh: 5 and 15 mm")

    parents = ("detail",)
    detail = models.OneToOneField("bridges.Detail", models.CASCADE, related_name="hot_spot")
    basis = choice(_("found from"), Basis, Basis.ELEMENTS)
    rule = choice(_("toe and points"), Rule, Rule.A_FINE)
    thickness = optional_number(_("plate thickness t (mm)"), 1, 500)
    stress_1 = _stress(_("stress at point 1 (MPa)"))
    stress_2 = _stress(_("stress at point 2 (MPa)"))
    stress_3 = _stress(_("stress at point 3 (MPa)"))
    distance_1 = optional_number(_("point 1 from the toe (mm)"), 0.1, 1000)
    distance_2 = optional_number(_("point 2 from the toe (mm)"), 0.1, 1000)
    distance_3 = optional_number(_("point 3 from the toe (mm)"), 0.1, 1000)
    nominal_stress = optional_number(
        _("nominal stress (MPa)"),
        1e-6,
        1e5,
        help_text=_("The detail's stress under the load of the finite-element model."),
    )
    category = models.PositiveSmallIntegerField(
        _("hot-spot category"),
        choices=[
            (90, _("90: load-carrying fillet welds")),
            (100, _("100: most other welds")),
            (112, _("112: butt weld, ground flush and tested")),
        ],
        default=90,
    )
    thickness_exponent = number(
        _("thickness exponent n"),
        0,
        0.5,
        default=0.3,
        help_text=_("Over 25 mm: 0.3 for cruciform joints, 0.2 for butt welds, 0.1 on an edge."),
    )
    reference_1 = _stress(_("reference at point 1 (MPa)"))
    reference_2 = _stress(_("reference at point 2 (MPa)"))
    reference_3 = _stress(_("reference at point 3 (MPa)"))
    reference_category = optional_number(
        _("category of the reference"),
        20,
        160,
        help_text=_("For a gusset on a flange's edge, give its radius and length instead."),
    )
    gusset_radius = optional_number(_("gusset radius (mm)"), 1, 10_000)
    gusset_length = optional_number(_("gusset length (mm)"), 1, 100_000)
    note = models.CharField(_("source and assumptions"), max_length=300, blank=True)

    class Meta:
        ordering = ["pk"]
        verbose_name = _("hot spot")
        verbose_name_plural = _("hot spots")

    def __str__(self) -> str:
        return str(_("Hot spot"))

    def get_absolute_url(self) -> str:
        return reverse("detail-methods", args=[self.detail_id])

    def clean(self) -> None:
        if self.rule not in hot_spot.RULES:
            return
        missing = {
            name: _("This is needed.") for name in self._needed() if getattr(self, name) is None
        }
        if missing:
            raise ValidationError(missing)
        try:
            weights = self.weights
        except ValueError:
            raise ValidationError(
                {"distance_2": _("The distances must rise from the toe.")}
            ) from None
        for series in {"elements": ["stress"], "reference": ["stress", "reference"]}.get(
            self.basis, []
        ):
            if sum(w * s for w, s in zip(weights, self.series(series), strict=True)) <= 0:
                message = _(
                    "These stresses give no tension at the toe. Check their order and sign."
                )
                raise ValidationError({f"{series}_1": message})

    def delete(self, *args: Any, **kwargs: Any) -> tuple[int, dict[str, int]]:
        if MethodSettings.objects.filter(detail=self.detail, method=Method.HOT_SPOT).exists():
            raise InputError(_("The hot spot governs this detail. Choose another method first."))
        return super().delete(*args, **kwargs)

    def series(self, name: str) -> list[Any]:
        """List `stress`, `reference` or `distance` at each point of the extrapolation rule."""
        return [getattr(self, field) for field in self._numbered(name)]

    @property
    def distances(self) -> list[float]:
        own = self.series("distance")
        return own if all(own) else list(hot_spot.RULES[self.rule].distances(self.thickness))

    @property
    def weights(self) -> list[float]:
        if all(self.series("distance")):
            return list(map(float, hot_spot.weights_at(self.distances)))
        return list(hot_spot.RULES[self.rule].weights)

    def _numbered(self, name: str) -> list[str]:
        return [f"{name}_{point + 1}" for point in range(len(hot_spot.RULES[self.rule].places))]

    def _needed(self) -> list[str]:
        needed = self._numbered("distance") if any(self.series("distance")) else []
        if self.basis != self.Basis.REFERENCE or hot_spot.RULES[self.rule].toe == "a":
            needed.append("thickness")
        if self.basis == self.Basis.ELEMENTS:
            needed += [*self._numbered("stress"), "nominal_stress"]
        if self.basis == self.Basis.REFERENCE:
            needed += [*self._numbered("stress"), *self._numbered("reference")]
            if self.reference_category is None:
                needed.append("gusset_length" if self.gusset_radius else "reference_category")
        return needed
