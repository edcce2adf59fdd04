from dataclasses import replace
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from bridges.models import Bridge, Line
from core.forms import Form, ModelForm, Section
from fatigue.scenarios import forecast
from fatigue.scenarios.models import DEFINITION, Scenario
from fatigue.scenarios.outlooks import State
from traffic.fields import Choices, marked
from traffic.models import Stock

_QUESTION = Section("", ("start", "solve_for", "lasts_until"))
_AXLES = Section(
    _("Heavier or lighter axles"),
    ("axle_load_now", "axle_load", "keep"),
    hint=_("Loaded freight trains and lorries change. Passenger and empty trains do not."),
)
_PARTS = (
    _AXLES,
    Section(_("Number of trains and speed"), ("more_trains", "speed_limit")),
    Section(_("A new train"), ("new_train", "new_trains_per_day", "new_train_speed")),
    Section(_("Strengthening"), ("stress_factor", "member_name")),
)
_NOTES = Section(_("Notes"), ("notes",), folded=True)


def _new_trains() -> Choices:
    """List the trains that all lines share.

    Weighed vehicles belong to one line, and are left out.
    """
    return [("", "–"), *((mix.key, marked(mix.name, mix.origin)) for mix in Stock().makeups())]


class ScenarioForm(ModelForm):
    """The form of a scenario.

    Its bridge is given by code, because a list of thousands would be of no use.
    """

    bridge = forms.ModelChoiceField(
        Bridge.objects.all(),
        to_field_name="code",
        required=False,
        widget=forms.TextInput,
        label=_("Or one bridge, by its code"),
        error_messages={"invalid_choice": _("No bridge has this code.")},
    )
    new_train = forms.ChoiceField(choices=_new_trains, required=False, label=_("New train or mix"))

    shown_when = {
        "lasts_until": ("solve_for", ("axle_load", "tonnage")),
        "axle_load": ("solve_for", ("", "tonnage")),
        "more_trains": ("solve_for", ("", "axle_load")),
    }

    class Meta:
        model = Scenario
        fields = ["name", "line", "bridge", *DEFINITION, "notes"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.pk:
            del self.fields["line"], self.fields["bridge"]
        opened = [part for part in _PARTS if self._filled(part)]
        if self["solve_for"].value() == Scenario.Unknown.AXLE_LOAD:
            opened.append(_AXLES)
        self.sections = (_QUESTION, *(replace(p, folded=p not in opened) for p in _PARTS), _NOTES)

    def _filled(self, part: Section) -> bool:
        """Tell whether the user filled in any field of a section. `keep` always has a value."""
        return any(self[name].value() not in (None, "") for name in part.fields if name != "keep")

    def clean(self) -> dict[str, Any]:
        """Validate the form, and ignore the fields that the page has hidden."""
        super().clean()
        for name, (other, values) in self.shown_when.items():
            if self.cleaned_data.get(other) not in values:
                self.cleaned_data[name] = None
        return self.cleaned_data


class LineChoice(Form):
    line = forms.ModelChoiceField(Line.objects.all(), required=False, empty_label=_("All lines"))


class ForecastYearForm(LineChoice):
    year = forms.TypedChoiceField(
        choices=lambda: [(year, str(year)) for year in forecast.years()],
        coerce=int,
        required=False,
    )
    state = forms.ChoiceField(choices=State.choices, required=False)
