from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from core.forms import Form, ModelForm, Section
from core.numbers import significant
from fatigue.vibration import applying_results
from fatigue.vibration.models import HSLM_A, Analysis, SpringFit, Sweep
from monitoring.upload import intake
from traffic.models import Stock

ANALYSIS_FIELDS = ["channels", "unit", "rate", "skip", "duration", "lowest", "highest", "cutoff"]
SPAN_FIELDS = ("span", "frequency", "damping", "mass", "section_modulus", "acceleration_limit")
SPEED_FIELDS = ("slowest", "fastest", "step")


class _TaskForm(ModelForm):
    def save(self, commit: bool = True) -> Any:
        self.instance.start(self.user)
        return self.instance


class AnalysisForm(_TaskForm):
    file = forms.FileField(
        label=_("Acceleration record"), required=False, help_text=_("Any logger file.")
    )
    channels = forms.CharField(
        label=_("Channels"),
        required=False,
        widget=forms.Textarea,
        help_text=_("One name a line. Empty for all that measure acceleration."),
    )
    field_order = ["file", "recording", "unit", "rate"]
    sections = (
        Section(
            _("Part of the record"),
            ("skip", "duration", "channels"),
            hint=_("Best is the time after a train has left, or a long time without trains."),
        ),
        Section(_("Frequencies"), ("lowest", "highest", "cutoff"), folded=True),
    )

    class Meta:
        model = Analysis
        fields = ["recording", *ANALYSIS_FIELDS]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial["channels"] = "\n".join(self.instance.channels)
        self.fields["recording"] = forms.ModelChoiceField(
            self.instance.bridge.recordings.only("name", "bridge"),
            label=_("Or a recording already uploaded"),
            required=False,
        )

    def clean_channels(self) -> list[str]:
        return [name.strip() for name in self.cleaned_data["channels"].splitlines() if name.strip()]

    def clean(self) -> None:
        given = self.cleaned_data
        if not (given.get("file") or given.get("recording") or "file" in self.errors):
            self.add_error("file", _("Choose a file or a recording."))
        if not given.get("recording"):
            given.pop("recording", None)  # the row keeps its own until the new file is stored

    def save(self, commit: bool = True) -> Any:
        if file := self.cleaned_data["file"]:
            self.instance.recording = intake.keep(self.instance.bridge, file, self.user)[0]
        return super().save()


class SpringFitForm(_TaskForm):
    class Meta:
        model = SpringFit
        fields = ["model", "frequency"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["model"] = forms.ModelChoiceField(
            self.instance.bridge.structural_models.all(),
            label=_("Structural model"),
            empty_label=None,
        )


class SweepForm(_TaskForm):
    hslm = forms.BooleanField(label=_("The ten trains of HSLM-A"), required=False)
    trains = forms.MultipleChoiceField(label=_("Other trains"), required=False)
    sections = (
        Section(_("Simply supported span"), SPAN_FIELDS),
        Section(_("Trains"), ("hslm", "trains")),
        Section(_("Speeds"), SPEED_FIELDS),
    )
    wide = ("name", "trains")

    class Meta:
        model = Sweep
        fields = ["name", *SPAN_FIELDS, "trains", *SPEED_FIELDS]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field: Any = self.fields["trains"]
        field.choices = [(each.key, each.name) for each in Stock().trains() if not each.distributed]
        field.widget.attrs["size"] = 8
        if set(HSLM_A) <= set(self.instance.trains):
            others = [key for key in self.instance.trains if key not in HSLM_A]
            self.initial.update(hslm=True, trains=others)

    def clean(self) -> None:
        given = self.cleaned_data
        given["trains"] = (HSLM_A if given.get("hslm") else []) + given.get("trains", [])
        if not given["trains"]:
            self.add_error("trains", _("Choose at least one train."))


class _StressModels(forms.ModelMultipleChoiceField[Any]):
    widget = forms.CheckboxSelectMultiple

    def label_from_instance(self, obj: Any) -> str:
        return f"{obj.detail.member}: {obj.detail}"


class UseFrequencyForm(Form):
    def __init__(self, analysis: Analysis, *args: Any) -> None:
        super().__init__(*args)
        self.analysis = analysis
        modes = enumerate(applying_results.modes_of(analysis), start=1)
        self.fields["mode"] = forms.TypedChoiceField(
            label=_("First bending frequency"),
            coerce=int,
            choices=[(number, f"{significant(mode['frequency'])} Hz") for number, mode in modes],
        )
        self.fields["stress_models"] = _StressModels(
            applying_results.stress_models(analysis.bridge), label=_("Details")
        )

    def save(self) -> None:
        given = self.cleaned_data
        applying_results.use_frequency(self.analysis, given["mode"], list(given["stress_models"]))


class UseModalForm(Form):
    def __init__(self, sweep: Sweep, *args: Any) -> None:
        super().__init__(*args)
        self.sweep = sweep
        self.fields["stress_models"] = _StressModels(
            applying_results.models_of_span(sweep), label=_("Details")
        )

    def save(self) -> None:
        applying_results.use_modal(self.sweep, list(self.cleaned_data["stress_models"]))
