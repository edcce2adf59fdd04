import re
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from core.forms import ModelForm, Section
from core.tables.forms import TableForm
from fatigue.computed import checks, imports
from fatigue.computed.models import StressModel, TrackLine, TrainSpectrum
from traffic.models import Stock

_MOST_EDITED = 100
_SHEAR = ("first_moment", "inertia", "thickness")
_RARE_DYNAMICS = ("frequency", "damping", "ballasted")
_DYNAMICS = ("determinant_length", *_RARE_DYNAMICS)
_FACTOR = ("dynamic_factor", "dynamic_value", "determinant_length")
_OTHER = ("direction", "stress_ratio", "note")
_EVERY_MODEL = (*_FACTOR, *_RARE_DYNAMICS, *_OTHER)
_MORE_DYNAMICS = Section(_("Inputs of the dynamic factor"), _RARE_DYNAMICS, folded=True)
_MORE = Section(_("Direction, calibration and notes"), _OTHER, folded=True)
_SHOWN_WHEN: dict[str, tuple[str, tuple[str, ...]]] = {
    "dynamic_value": ("dynamic_factor", ("measured",)),
    "damping": ("dynamic_factor", ("modal",)),
}


class _EachSpanField(forms.CharField):
    """A field with a number for each span.

    Spaces, plus signs or semicolons separate them, and a comma is a decimal mark.
    """

    def prepare_value(self, value: Any) -> Any:
        return " + ".join(f"{item:.10g}" for item in value) if isinstance(value, list) else value

    def clean(self, value: Any) -> list[float]:
        items = re.split(r"(?:,?\s|[+;])+", super().clean(value))
        try:
            return [float(item.replace(",", ".")) for item in items if item]
        except ValueError:
            raise ValidationError(_("Write the numbers like this: 18 + 24.5 + 18")) from None


class BeamForm(ModelForm):
    """The form of a beam's stress model.

    It needs a span and a section modulus, and the rest has defaults.
    """

    spans = _EachSpanField(
        label=_("Spans (m)"), required=False, help_text=_("As in 18 + 24.5 + 18.")
    )
    stiffness = _EachSpanField(
        label=_("Stiffness of each span"),
        required=False,
        help_text=_("EI in any unit, if it varies."),
    )
    sections = (
        Section(_("Shear stress"), ("with_shear", *_SHEAR), folded=True),
        Section(_("Inputs of the dynamic factor"), _DYNAMICS, folded=True),
        _MORE,
    )
    shown_when = {
        **_SHOWN_WHEN,
        "span": ("structure", ("simple", "fixed")),
        "spans": ("structure", ("continuous",)),
        "stiffness": ("structure", ("continuous",)),
        "section_modulus": ("effect", ("moment", "reaction")),
        "fibre": ("effect", ("moment", "reaction")),
        "with_shear": ("effect", ("moment",)),
        "area": ("effect", ("reaction",)),
        "lever_arm": ("effect", ("reaction",)),
    }

    class Meta:
        model = StressModel
        fields = [
            *("structure", "span", "spans", "stiffness", "section_modulus", "effect", "position"),
            *("fibre", "area", "lever_arm", "with_shear", *_SHEAR, "load_share", *_EVERY_MODEL),
        ]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        structure: Any = self.fields["structure"]
        structure.choices = [each for each in structure.choices if each[0] in StressModel.BEAMS]


class FrameForm(ModelForm):
    sections = (
        Section(_("Dynamics"), _FACTOR),
        _MORE_DYNAMICS,
        _MORE,
    )
    shown_when = _SHOWN_WHEN

    class Meta:
        model = StressModel
        fields = [
            "frame",
            "frame_member",
            "frame_position",
            "frame_fibre",
            "with_shear",
            *_EVERY_MODEL,
        ]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.instance.structure, self.instance.load_share = StressModel.Structure.FRAME, 1
        frames = self.instance.detail.bridge.structural_models.all()
        names = {member["name"]: member["name"] for frame in frames for member in frame.members}
        self.fields["frame"] = forms.ModelChoiceField(
            frames, label=_("Structural model"), empty_label=None
        )
        self.fields["frame_member"] = forms.ChoiceField(label=_("Its member"), choices=names)
        self.fields["determinant_length"].help_text = _(
            "Left empty: the loaded length of the influence line."
        )


class _LineTableForm(TableForm, ModelForm):
    ordinate = forms.ChoiceField(
        label=_("A column without a name holds"),
        choices=[
            ("moment", _("Bending moment (m)")),
            ("axial", _("Axial force or reaction (kN/kN)")),
            ("shear", _("Shear force (kN/kN)")),
            ("stress", _("Stress (MPa/kN)")),
        ],
    )
    notes: list[str] = []

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["text"].widget.attrs["placeholder"] = (
            "position (m); moment (m)\n0; 0\n5; 2.5\n10; 0"
        )
        if rows := len(self.instance.table.get("position", ())):
            text = _("The line has %d rows. Give a table only to replace it.")
            self.fields["file"].help_text = text % rows

    def clean(self) -> None:
        super().clean()
        if self.has_table and "ordinate" in self.cleaned_data:
            line = imports.read_line(self.open_table, self.cleaned_data["ordinate"])
            checks.validate_line(line.value)
            self.instance.table, self.notes = line.value, line.notes


class TableModelForm(_LineTableForm):
    sections = (
        Section(
            _("Section"),
            ("section_modulus", "fibre", "area"),
            hint=_("Only what the table’s columns need. A column of stress needs none."),
        ),
        Section(_("Load"), ("load_share", *_FACTOR)),
        Section(_("Shear stress"), _SHEAR, folded=True),
        _MORE_DYNAMICS,
        _MORE,
    )
    shown_when = _SHOWN_WHEN
    field_order = ["file", "text", "ordinate"]

    class Meta:
        model = StressModel
        fields = ["section_modulus", "fibre", "area", *_SHEAR, "load_share", *_EVERY_MODEL]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.instance.structure = StressModel.Structure.TABLE
        self.fields["determinant_length"].help_text = _("Such as the member’s span.")


class TrackForm(_LineTableForm):
    own_line = forms.BooleanField(label=_("It has its own influence line"), required=False)
    shown_when = dict.fromkeys((*TableForm.base_fields, "ordinate"), ("own_line", ("true",)))
    field_order = ["track", "load_share", "own_line", "file", "text", "ordinate"]

    class Meta:
        model = TrackLine
        fields = ["track", "load_share"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial["own_line"] = bool(self.instance.table)

    def clean(self) -> None:
        if not self.cleaned_data.get("own_line"):
            self.instance.table = {}
        elif self.has_table or self.instance.table:
            super().clean()
        else:
            self.add_error("file", _("Choose a file or paste a table."))


class SpectrumForm(TableForm, ModelForm):
    content = forms.ChoiceField(
        label=_("What you give"),
        choices=[
            ("spectrum", _("A spectrum")),
            ("history", _("A passage’s stress history")),
            ("nothing", _("Nothing: they do no damage")),
        ],
    )
    sections = (
        Section(_("Cycles"), ("content", "per", "measure", "file", "text", "note")),
        Section(_("Tracks, crossings and shear"), ("track", "passage", "component"), folded=True),
    )
    shown_when = {
        "measure": ("content", ("spectrum",)),
        **dict.fromkeys(("per", "file", "text"), ("content", ("spectrum", "history"))),
    }
    notes: list[str] = []
    wide = ("train", "note")

    class Meta:
        model = TrainSpectrum
        fields = ["train", "state", "per", "measure", "track", "passage", "component", "note"]

    def __init__(self, *args: Any, running: set[str], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        carries, kept = self.instance.detail.bridge.carries, {*running, self.instance.train}
        trains = [
            (each.key, each.name)
            for each in Stock().trains()
            if not each.distributed and (each.mode == carries or each.key in kept)
        ]
        choices: list[Any] = [
            ("", _("Any train")),
            (_("On this bridge"), [each for each in trains if each[0] in running]),
            (_("Others"), [each for each in trains if each[0] not in running]),
        ]
        self.fields["train"] = forms.ChoiceField(label=_("Train"), choices=choices, required=False)
        self.fields["measure"].required = False
        self.fields["text"].widget.attrs["placeholder"] = "stress (MPa); count\n62; 1\n24.5; 14"
        if self.instance.pk:
            self._show_rows(self.instance.cycles)

    def _show_rows(self, rows: list[list[float]]) -> None:
        """Show the rows of a short spectrum, so that they can be edited. A file replaces them."""
        self.initial["content"] = "spectrum" if rows else "nothing"
        if len(rows) > _MOST_EDITED:
            text = _("The spectrum has %d rows. Give a table only to replace it.")
            self.fields["file"].help_text = text % len(rows)
        elif rows:
            lines = (",".join(f"{cell:.10g}" for cell in [*row, 0][:3]) for row in rows)
            self.initial["text"] = "\n".join(["stress (MPa),count,mean (MPa)", *lines])
            if self.files and self.data.get("text", "").split() == self.initial["text"].split():
                self.data["text"] = ""  # type: ignore[index]

    def clean(self) -> None:
        super().clean()
        data, row = self.cleaned_data, self.instance
        if data.get("content") == "nothing":
            row.cycles, data["measure"], data["per"] = [], row.Measure.RANGE, row.Per.TRAIN
        elif data.get("content") == "history":
            self._take(imports.read_history(self.open_table))
            data["measure"] = row.Measure.RANGE
        elif not data.get("measure"):
            self.add_error("measure", _("Say whether they are ranges or amplitudes."))
        elif self.has_table or not row.cycles:
            self._take(imports.read_spectrum(self.open_table, data["measure"]))

    def _take(self, spectrum: imports.ImportedValue) -> None:
        checks.validate_spectrum(spectrum.value)
        self.instance.cycles, self.notes = spectrum.value, spectrum.notes
