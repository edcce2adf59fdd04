from typing import Any

from django import forms
from django.utils.translation import gettext as _

from core.forms import ModelForm, Section
from core.numbers import significant
from fatigue.assessment.cases import DetailCase
from fatigue.reliability.models import DistributionChoice, Name, ReliabilitySettings, moment_range

_PARTS = ("family", "mean", "deviation")


class SettingsForm(ModelForm):
    """The form of the settings, with three fields for each random variable.

    An empty field shows its default.
    """

    class Meta:
        model = ReliabilitySettings
        fields = ["target", "scatter", "tolerance", "seed"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        from fatigue.reliability.problems import defaults  # brings in SciPy

        super().__init__(*args, **kwargs)
        try:
            self._defaults = defaults(DetailCase.of(self.instance.detail))
        except ValueError:  # the detail's own page says what is wrong with it
            self._defaults = {}
        for name, default in self._defaults.items():
            self._add_variable(name, default)
        self.sections = tuple(
            Section(
                Name(name).label,
                tuple(f"{name}_{part}" for part in _PARTS),
                folded=name not in self.instance.variables,
            )
            for name in self._defaults
        )

    def _add_variable(self, name: str, default: Any) -> None:
        chosen = self.instance.variables.get(name, {})
        self.fields[f"{name}_family"] = forms.ChoiceField(
            label=_("Distribution"),
            choices=[
                ("", _("Default: %s") % DistributionChoice(default.family).label),
                *DistributionChoice.choices,
            ],
            initial=chosen.get("family"),
            required=False,
        )
        for moment, label in (("mean", _("Mean")), ("deviation", _("Standard deviation"))):
            low, high = moment_range(name, moment)
            hint = _("Default: %s") % significant(getattr(default, moment))
            self.fields[f"{name}_{moment}"] = forms.FloatField(
                label=label,
                min_value=low,
                max_value=high,
                initial=chosen.get(moment),
                required=False,
                widget=forms.NumberInput({"placeholder": hint}),
            )

    def clean(self) -> dict[str, Any]:
        variables = dict(self.instance.variables)
        for name in self._defaults:
            values = {part: self.cleaned_data.get(f"{name}_{part}") for part in _PARTS}
            variables[name] = {part: v for part, v in values.items() if v not in (None, "")}
        self.instance.variables = {name: given for name, given in variables.items() if given}
        return self.cleaned_data
