"""The form of a design era."""

from django.utils.translation import gettext_lazy as _

from core.forms import ModelForm, Section
from fatigue.screening.models import Era

_STEEL = ("allowable_stress", "yield_strength", "riveted_curve", "welded_curve", "welded")
_BARS = ("bar_allowable_stress", "bar_yield_strength", "bar_curve")


class EraForm(ModelForm):
    sections = (
        Section(_("Design load"), ("design_load", "impact")),
        Section(_("Steel"), _STEEL),
        Section(_("Reinforced concrete"), _BARS),
        Section(_("Source"), ("source", "confirmed")),
    )

    class Meta:
        model = Era
        fields = [
            *("country", "carries", "first_year", "design_load", "impact"),
            *(*_STEEL, *_BARS, "source", "confirmed"),
        ]
