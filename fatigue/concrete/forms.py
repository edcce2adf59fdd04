from dataclasses import replace
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from core.forms import Form, ModelForm, Section
from fatigue.concrete.models import ConcreteDesign, ConcreteSection, Corrosion
from monitoring.models import Sensor

_BARS = ("bar_area", "bar_depth", "bar_diameter", "mandrel_ratio")
_TENDONS = ("tendon_area", "tendon_depth", "prestress", "tendon_bond", "tendon_radius", "uncracked")
_RAILWAY = (
    "position",
    "influence_length",
    "million_tonnes",
    "design_life",
    "track_share",
    "heavy_mix",
)
_USUAL = (
    *("cement", "hydration", "rainy_days", "driving_rain"),
    *("chloride_threshold", "chloride_diffusion"),
)
_EXPOSURE = ("cover", "water_cement", "temperature", "humidity", "surface_chloride", *_USUAL)
_MEASURED = ("loss", "measured_on", "start_age")


def _fields_of(*sections: Section) -> list[str]:
    return [name for section in sections for name in section.fields]


_SECTION_PARTS = (
    Section("", ("steel", "face", "dead_moment")),
    Section(_("Shape"), ("height", "web_width", "flange_width", "flange_depth")),
    Section(_("Concrete"), ("concrete_strength", "concrete_modulus", "modular_ratio")),
    Section(
        _("Bars"),
        (*_BARS, "compression_area", "compression_depth"),
        hint=_("Depths run from the compressed face to the centre of the steel."),
    ),
    Section(_("Tendons"), _TENDONS, folded=True),
    Section(_("Measured strain"), ("sensor", "gauge_place", "gauge_modulus")),
)
_DESIGN_PARTS = (
    Section("", ("element", "grade", "designed", "marine")),
    Section(
        _("The design live load"),
        ("live_moment_max", "live_moment_min"),
        hint=_(
            "Characteristic, with impact, on this section; load model 71 for a railway. "
            "A positive moment stretches the main steel."
        ),
    ),
    Section(
        _("AASHTO fatigue truck"),
        ("truck_moment_max", "truck_moment_min"),
        hint=_("With impact, and without the load factor."),
    ),
    Section(
        _("EB-3/65: traffic and stirrups"),
        ("psi", "stirrup_area", "dead_shear", "live_shear_max", "live_shear_min"),
        folded=True,
    ),
    Section(_("EN 1992-2: railway λ"), _RAILWAY, folded=True),
)


class SectionForm(ModelForm):
    sections: tuple[Section, ...] = _SECTION_PARTS
    shown_when = {"gauge_modulus": ("gauge_place", ("concrete",))}

    class Meta:
        model = ConcreteSection
        fields = _fields_of(*_SECTION_PARTS)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.tendon_area:
            self.sections = tuple(replace(part, folded=False) for part in _SECTION_PARTS)
        sensor: Any = self.fields["sensor"]
        sensor.queryset = Sensor.objects.filter(
            bridge=self.instance.detail.bridge,
            unit__in=(Sensor.Unit.MICROSTRAIN, Sensor.Unit.STRAIN),
        )


class DesignForm(ModelForm):
    sections = _DESIGN_PARTS

    class Meta:
        model = ConcreteDesign
        fields = _fields_of(*_DESIGN_PARTS)


class CorrosionForm(ModelForm):
    sections = (Section(_("Cement, rain and chlorides: usual values"), _USUAL, folded=True),)
    shown_when = {
        **dict.fromkeys(_EXPOSURE, ("basis", ("exposure",))),
        **dict.fromkeys(_MEASURED, ("basis", ("measured",))),
    }

    class Meta:
        model = Corrosion
        fields = ["basis", "diameter", *_EXPOSURE, *_MEASURED]


def _option(label: Any, low: float, high: float, default: Any = "") -> forms.FloatField:
    widget = forms.NumberInput({"placeholder": default})
    return forms.FloatField(
        label=label, min_value=low, max_value=high, required=False, widget=widget
    )


class OptionsForm(Form):
    """The options of a study, from the query of a page or of an API call."""

    @property
    def chosen(self) -> dict[str, Any]:
        return {name: value for name, value in self.cleaned_data.items() if value}


class CutoffOptions(OptionsForm):
    shown_when = {"vehicles": ("cycles", ("largest",))}

    cycles = forms.ChoiceField(
        label=_("Cycles"),
        choices=[("all", _("All")), ("largest", _("The largest cycles, one for each vehicle"))],
        required=False,
    )
    vehicles = _option(_("Vehicles a day"), 0.001, 1e6, _("the bridge's"))
    multiplier = _option(_("Multiply the stress by"), 0.1, 10, "1")
    lowest = _option(_("Band from (%)"), 1, 50, _("automatic"))
    highest = _option(_("Band up to (%)"), 1, 50, _("automatic"))
    one_slope = forms.BooleanField(label=_("One slope, as for corroded bars"), required=False)

    def clean(self) -> None:
        lowest, highest = self.cleaned_data.get("lowest"), self.cleaned_data.get("highest")
        if lowest and highest and highest < lowest:
            self.add_error("highest", _("The band ends before it starts."))


class TailOptions(OptionsForm):
    years = _option(_("Period (years)"), 0.01, 10_000, "50")
    exceedance = _option(_("Probability of exceedance (%)"), 0.01, 99, "25")
    threshold = _option(_("Fit above (kN·m)"), 0.001, 1e6, _("half the largest"))
