from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from core.forms import ModelForm, Section
from fatigue.cracks.models import NEEDS, CrackModel, Shape

_SIZES = ("width", "hole_diameter", "weld_footprint", "factor")
_SECTIONS = (
    Section(_("Crack and plate"), ("shape", "thickness", *_SIZES, "aspect")),
    Section(
        _("Critical size"),
        ("toughness", "residual_stress", "peak_stress"),
        hint=_("The yield strength and the dead-load stress are those of the detail."),
    ),
    Section(
        _("Inspection"), ("access", "interval_share", "length_tolerance", "initiation"), folded=True
    ),
    Section(_("Growth"), ("law", "threshold"), folded=True),
)


class CrackModelForm(ModelForm):
    sections = _SECTIONS
    shown_when = {
        "aspect": ("shape", (Shape.WELD_TOE, Shape.SURFACE)),
        **{
            name: ("shape", tuple(shape for shape, needs in NEEDS.items() if name in needs))
            for name in _SIZES
        },
    }

    class Meta:
        model = CrackModel
        fields = [name for section in _SECTIONS for name in section.fields]
        widgets = {"shape": forms.RadioSelect}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["shape"].choices = Shape.choices  # type: ignore[attr-defined]
