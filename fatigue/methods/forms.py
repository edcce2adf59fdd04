from dataclasses import replace
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from core.forms import ModelForm, Section
from fatigue.methods.gauges import sensors_of, weigh_gauges
from fatigue.methods.models import HotSpot, Method, MethodSettings
from monitoring.models import Sensor

_SECTIONS = {
    (Method.EUROCODE,): Section(
        _("Eurocode 3"), ("eurocode_category", "shear_category", "design_life")
    ),
    ("throat",): Section(
        _("Eurocode 3: a crack in a weld's throat"),
        ("weld_normal", "weld_across", "weld_along"),
        hint=_(
            "The stresses in the throat for each MPa of the detail's stress. The root of a fillet "
            "weld is category 36. Leave these empty for a crack in the plate."
        ),
    ),
    ("lambda",): Section(
        _("Eurocode 3: the λ method"), ("critical_length", "million_tonnes", "heavy_mix")
    ),
    (Method.BS5400,): Section(_("BS 5400"), ("bs5400_class", "bs5400_deviations")),
    (Method.AREMA, Method.AREMA_MINER): Section(
        _("AREMA"), ("arema_category", "arema_alpha", "fracture_critical")
    ),
    (Method.AASHTO,): Section(
        _("AASHTO"), ("aashto_category", "aashto_life_level", "aashto_analysis")
    ),
    (Method.DS805,): Section(_("DS 805"), ("ds805_welded_strength",)),
    (Method.CLASSICAL,): Section(
        _("Classical stress-life"),
        ("surface", "stressed_area", "survival", "hardness", "fatigue_limit_amplitude"),
    ),
}


class MethodSettingsForm(ModelForm):
    shown_when = {"thickness": ("size_effect", ("plate", "bolt"))}

    class Meta:
        model = MethodSettings
        fields = [
            *("method", "irregularity", "size_effect", "thickness"),
            *(name for section in _SECTIONS.values() for name in section.fields),
        ]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        method = self["method"].value()
        self.sections = tuple(
            replace(section, folded=method not in methods) for methods, section in _SECTIONS.items()
        )


def _points(*series: str) -> tuple[str, ...]:
    return tuple(f"{name}_{point}" for name in series for point in (1, 2, 3))


HOT_SPOT_FIELDS = (
    *("basis", "rule", "thickness", *_points("stress", "reference", "distance")),
    *("nominal_stress", "category", "thickness_exponent", "reference_category"),
    *("gusset_radius", "gusset_length"),
)


def _sensor(label: Any) -> "forms.ModelChoiceField[Sensor]":
    return forms.ModelChoiceField(Sensor.objects.none(), label=label, required=False)


class HotSpotForm(ModelForm):
    sensor_1 = _sensor(_("Sensor at point 1"))
    sensor_2 = _sensor(_("Sensor at point 2"))
    sensor_3 = _sensor(_("Sensor at point 3"))
    governs = forms.BooleanField(label=_("Let the hot spot govern this detail"), required=False)

    sections = (
        Section(
            _("In front of the toe"),
            _points("stress", "sensor", "reference"),
            hint=_(
                "Point 1 is the nearest to the toe. A rule with two points ignores the third. "
                "Sensors chosen here replace the detail's gauges."
            ),
        ),
        Section(
            _("Strength"),
            (
                "nominal_stress",
                "category",
                "thickness_exponent",
                "reference_category",
                "gusset_radius",
                "gusset_length",
            ),
        ),
        Section(
            _("Points at other distances"),
            _points("distance"),
            folded=True,
            hint=_(
                "Where the points are not at the rule's places, a line or parabola runs through "
                "them."
            ),
        ),
        Section("", ("note", "governs")),
    )
    shown_when = {
        name: ("basis", bases)
        for bases, names in {
            ("elements", "reference"): _points("stress"),
            ("elements",): ("nominal_stress",),
            ("elements", "gauges"): ("category", "thickness_exponent"),
            ("gauges",): _points("sensor"),
            ("reference",): (
                *_points("reference"),
                "reference_category",
                "gusset_radius",
                "gusset_length",
            ),
        }.items()
        for name in names
    }

    class Meta:
        model = HotSpot
        fields = [*HOT_SPOT_FIELDS, "note"]
        widgets = {
            "basis": forms.RadioSelect,
            "rule": forms.RadioSelect,
            "note": forms.Textarea({"rows": 2}),
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        detail = self.instance.detail
        for name in _points("sensor"):
            self.fields[name].queryset = Sensor.objects.filter(bridge=detail.bridge)  # type: ignore[attr-defined]
        self.initial.update(zip(_points("sensor"), sensors_of(self.instance), strict=False))
        if MethodSettings.of(detail).method == Method.HOT_SPOT:
            del self.fields["governs"]
        self.initial["governs"] = self.instance.pk is None

    def save(self, commit: bool = True) -> HotSpot:
        spot = super().save()
        if spot.basis == HotSpot.Basis.GAUGES:
            chosen = (self.cleaned_data[name] for name in _points("sensor")[: len(spot.weights)])
            weigh_gauges(spot, [sensor for sensor in chosen if sensor])
        if self.cleaned_data.get("governs"):
            settings = MethodSettings.of(spot.detail)
            settings.method = Method.HOT_SPOT
            settings.clean()
            settings.save()
        return spot
