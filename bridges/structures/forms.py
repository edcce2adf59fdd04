"""Forms to make a model, to import its tables, and to change one row of them."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from bridges.structures import generating, records, tables
from bridges.structures.models import StructuralModel
from bridges.structures.parts import PARTS, Field
from core.errors import InputError
from core.forms import Form, ModelForm, Section
from core.tables.forms import TableForm

IMPORT_CHOICES = {
    **{key: part.label for key, part in PARTS.items()},
    tables.WORKBOOK: _("All, from the sheets of a workbook"),
}
_FORM_FIELDS = {float: forms.FloatField, int: forms.IntegerField}


def _form_field(field: Field, choices: list[tuple[str, Any]] | None = None) -> forms.Field:
    common: dict[str, Any] = {
        "label": field.caption,
        "required": field.required,
        "help_text": field.help,
        "initial": field.initial,
    }
    if choices or field.choices:
        return forms.ChoiceField(choices=choices or list(field.choices.items()), **common)
    if field.kind is bool:
        return forms.BooleanField(**common)
    if field.kind in _FORM_FIELDS:
        return _FORM_FIELDS[field.kind](**common)
    return forms.CharField(max_length=None if field.kind is list else 200, **common)


class StructureForm(ModelForm):
    class Meta:
        model = StructuralModel
        fields = ["name", "self_weight", "notes"]


class GenerateForm(ModelForm):
    sections = (
        Section(
            _("Shape"),
            (
                *("pattern", "span", "panels", "depth", "piers", "spring", "width", "tracks"),
                *("stringer_spacing", "track_spacing", "pinned", "simple_stringers"),
            ),
        ),
        Section(_("Loads"), ("deck_load", "share", "direct")),
        Section(
            _("Sections"),
            generating.SECTION_FIELDS,
            hint=_(
                "I sections, as depth x width x flange x web in mm. These are examples: enter the "
                "bridge’s own. Other shapes, net areas and welds can be given afterwards."
            ),
        ),
        Section(_("Steel"), ("modulus", "yield_strength", "ultimate_strength")),
    )

    class Meta:
        model = StructuralModel
        fields = ["name"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for field in generating.FIELDS:
            self.fields[field.name] = _form_field(field)
            if kinds := generating.USED_BY.get(field.name):
                self.fields[field.name].widget.attrs["data-shown-when"] = f"kind={'|'.join(kinds)}"

    def clean(self) -> None:
        super().clean()
        if not self.errors:
            try:
                self.instance.set_frame(generating.generate(self.cleaned_data))
            except InputError as error:
                self.add_error(None, str(error))


class FrameImportForm(TableForm):
    part = forms.ChoiceField(label=_("Table"), choices=list(IMPORT_CHOICES.items()))
    z_up = forms.BooleanField(label=_("In this table z points up, not y"), required=False)
    field_order = ["part", "file", "text", "z_up"]
    shown_when = {"z_up": ("part", ("nodes", tables.WORKBOOK))}

    def clean(self) -> None:
        key, z_up = self.cleaned_data.get("part"), self.cleaned_data.get("z_up", False)
        if key == tables.WORKBOOK:
            with self.asking():
                self.imported = tables.read_workbook(self.table_source, self.options, z_up)
        elif key:
            self.imported = tables.ImportedTables()
            self.imported.add(key, self.read_table(tables.columns(key), check=False), z_up)


class FrameRowForm(Form):
    """One row of one of a model's tables: a new one if `index` is None."""

    def __init__(
        self, *args: Any, model: StructuralModel, key: str, index: int | None, **kwargs: Any
    ) -> None:
        self.model, self.key, self.index = model, key, index
        part, defaults = PARTS[key], records.defaults(key)
        self.sections = (Section(_("More"), part.folded, folded=True),)
        record = getattr(model, key)[index] if index is not None else {}
        ticked = {f.name: defaults[f.name] for f in part.fields if f.kind is bool}
        values = {name: tables.cell(value) for name, value in (ticked | record).items()}
        kwargs["initial"] = kwargs.get("initial", {}) | values
        super().__init__(*args, **kwargs)
        self.fields = {f.name: _form_field(f, self._names(f)) for f in part.fields}
        for name, field in self.fields.items():
            if isinstance(field, forms.IntegerField) and defaults.get(name) is not None:
                field.widget.attrs["placeholder"] = f"{defaults[name]:g}"

    def clean(self) -> None:
        if self.errors:
            return
        rows = list(getattr(self.model, self.key))
        at = slice(len(rows), None) if self.index is None else slice(self.index, self.index + 1)
        try:
            rows[at] = [records.tidy(self.key, self.cleaned_data)]
            self.model.change_table(self.key, rows)
        except InputError as error:
            self.add_error(None, str(error))

    def _names(self, field: Field) -> list[tuple[str, Any]] | None:
        rows = getattr(self.model, field.refers_to) if field.refers_to else []
        labels = [
            (row["name"], f"{row['name']} ({row['start']} – {row['end']})")
            if "start" in row
            else (row["name"], row["name"])
            for row in rows
        ]
        return [("", "---------"), *labels] if labels else None


class SpringsForm(Form):
    stiffness = forms.FloatField(
        label=_("Vertical stiffness of each support (kN/m)"),
        required=False,
        min_value=1e-3,
        help_text=_("Empty for rigid supports. For one node or another direction, edit the node."),
    )
