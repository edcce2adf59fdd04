"""The forms that model a bridge from its type, and copy it to its sisters."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from bridges.forms import curve_choices
from bridges.models import Bridge
from core.forms import Form, Section
from fatigue.modelling import building
from fatigue.modelling.dimensions import GEOMETRY, QUANTITIES, SECTIONS, BridgeType, Quantity
from traffic import flows

_STEEL_TYPES = tuple(kind for kind in BridgeType.values if kind != BridgeType.T_BEAM)


def _number_field(quantity: Quantity) -> forms.Field:
    kind: Any = forms.IntegerField if quantity.whole else forms.FloatField
    field: forms.Field = kind(
        label=quantity.label,
        min_value=quantity.low,
        max_value=quantity.high,
        required=False,
        help_text=quantity.help_text,
    )
    field.widget.attrs["placeholder"] = _("Estimated")
    return field


class BridgeTypeForm(Form):
    bridge_type = forms.ChoiceField(label=_("Type of bridge"), choices=BridgeType.choices)
    construction = forms.ChoiceField(
        label=_("Steel construction"),
        choices=[("", _("As usual in its era")), *Bridge.Construction.choices],
        required=False,
    )
    curve = forms.ChoiceField(
        label=_("S-N curve of all details"),
        choices=lambda: [("", _("Estimated from the construction and era")), *curve_choices()],
        required=False,
    )
    passages_per_day = forms.FloatField(
        label=_("Trains or lorries a day"),
        min_value=0.001,
        max_value=1e6,
        required=False,
        help_text=_("On the whole bridge. It becomes an assumed traffic history."),
    )
    replace_assumed = forms.BooleanField(
        label=_("Also replace the assumed values of the details that the bridge has"),
        required=False,
        help_text=_("Confirmed values stay as they are."),
    )
    sections = (
        Section(_("Dimensions"), tuple(GEOMETRY)),
        Section(
            _("Sections and curve, if you have the drawings"),
            (*SECTIONS, "curve"),
            folded=True,
            hint=_("Give the net section of one member. What you leave empty is estimated."),
        ),
    )
    shown_when = {
        "construction": ("bridge_type", _STEEL_TYPES),
        **{name: ("bridge_type", quantity.types) for name, quantity in QUANTITIES.items()},
    }
    wide = ("bridge_type", "curve")

    def __init__(self, *args: Any, bridge: Bridge, **kwargs: Any) -> None:
        super().__init__(*args, initial=building.starting_values(bridge), **kwargs)
        self._bridge = bridge
        for name, value in self.initial.items():
            if isinstance(value, float) and value.is_integer():
                self.initial[name] = int(value)
        self.proposal: building.Proposal | None = None
        if flows.periods_for(bridge):
            del self.fields["passages_per_day"]
        if not bridge.members.exists():
            del self.fields["replace_assumed"]
        if bridge.carries != Bridge.Carries.ROAD:
            types: Any = self.fields["bridge_type"]
            types.choices = [each for each in types.choices if each[0] != BridgeType.MULTI_GIRDER]

    def clean(self) -> None:
        if not self.errors:
            self.proposal = building.propose(self._bridge, self.cleaned_data)


BridgeTypeForm.base_fields.update({name: _number_field(each) for name, each in QUANTITIES.items()})


class SistersForm(Form):
    sisters = forms.ModelMultipleChoiceField(
        Bridge.objects.all(), error_messages={"required": _("Choose at least one sister.")}
    )
