"""One form records a whole inspection: its findings, known cracks and photographs."""

from operator import mod
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.functional import cached_property, lazy
from django.utils.translation import gettext_lazy as _

from bridges.inspections import photographs
from bridges.inspections.condition import CrackState, cracks_of
from bridges.inspections.models import Crack, Finding, Inspection, Photograph
from bridges.models import Bridge, Detail
from core.errors import InputError
from core.forms import Form, ModelForm, Section
from core.numbers import significant

_NOTHING_COVERED = _("Add a finding for each detail that was examined, even if nothing was found.")


class _PicturesInput(forms.FileInput):
    allow_multiple_selected = True


class _PicturesField(forms.FileField):
    def __init__(self, **options: Any) -> None:
        # Asked for these types, an iPhone converts its HEIC pictures to JPEG.
        widget = _PicturesInput({"accept": "image/jpeg,image/png,image/webp"})
        limit = lazy(mod, str)(
            _("JPEG, PNG or WebP, up to %d MB each."), photographs.MOST_MEGABYTES
        )
        super().__init__(
            label=_("Photographs"), widget=widget, help_text=limit, max_length=255, **options
        )

    def clean(self, data: Any, initial: Any = None) -> list[photographs.Checked]:
        uploads = [forms.FileField.clean(self, upload) for upload in data or [None]]
        try:
            return [photographs.check(upload) for upload in uploads if upload]
        except InputError as error:
            raise ValidationError(str(error)) from None


class InspectionForm(ModelForm):
    # It has no default: an inspection counts in favour of every detail that it covers.
    whole_bridge = forms.TypedChoiceField(
        label=_("Examined by this method"),
        choices=[(True, _("The whole bridge")), (False, _("Only the details in the findings"))],
        coerce=lambda value: value == "True",
        widget=forms.RadioSelect,
    )

    class Meta:
        model = Inspection
        fields = ["date", "method", "inspector", "whole_bridge", "notes"]


class FindingForm(ModelForm):
    shown_when = {
        "crack": ("kind", (Finding.Kind.CRACK,)),
        "length": ("kind", (Finding.Kind.CRACK,)),
        "section_loss": ("kind", (Finding.Kind.SECTION_LOSS,)),
    }
    wide = ("detail", "crack")

    class Meta:
        model = Finding
        fields = ["detail", "kind", "crack", "length", "section_loss", "notes"]
        widgets = {
            "length": forms.NumberInput({"inputmode": "decimal"}),
            "section_loss": forms.NumberInput({"inputmode": "decimal"}),
            "notes": forms.Textarea({"rows": 2}),
        }

    def __init__(self, *args: Any, bridge: Bridge | None = None, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        bridge = bridge or self.instance.inspection.bridge
        detail: Any = self.fields["detail"]
        details = Detail.objects.filter(member__bridge=bridge).select_related("member")
        detail.queryset = details.order_by("member__name", "name")
        detail.label_from_instance = _place
        crack: Any = self.fields["crack"]
        crack.queryset = Crack.objects.filter(detail__in=details).select_related("detail__member")
        crack.label_from_instance = lambda known: f"{known} · {_place(known.detail)}"
        crack.empty_label, crack.help_text = _("A new crack"), ""
        if not crack.queryset.exists():
            del self.fields["crack"]


_FindingFormSet = forms.formset_factory(FindingForm, extra=0, max_num=200, validate_max=True)


class WholeInspectionForm(InspectionForm):
    pictures = _PicturesField(required=False)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial["whole_bridge"] = None
        self._open = {
            f"crack_{state.crack.pk}": state
            for state in cracks_of(self.instance.bridge)
            if state.is_open
        }
        self.fields.update({name: _length_field(state) for name, state in self._open.items()})
        hint = _(
            "Give the length of each crack. A crack that is left empty stays open, and "
            "its inspection stays due."
        )
        self.sections = (
            Section(_("Open cracks"), tuple(self._open), hint=hint),
            Section("", ("pictures", "notes")),
        )

    def layout(self) -> list[dict[str, Any]]:
        """Arrange the fields, with the photographs and notes after the findings."""
        return super().layout()[:-1]

    @cached_property
    def findings(self) -> Any:
        return _FindingFormSet(
            self.data if self.is_bound else None,
            prefix="findings",
            form_kwargs={"bridge": self.instance.bridge},
        )

    def clean(self) -> None:
        super().clean()
        if not self.findings.is_valid():
            raise ValidationError(_("Check the findings below."))
        if self.cleaned_data.get("whole_bridge") is False and not self._found():
            self.add_error("whole_bridge", _NOTHING_COVERED)

    def save(self, commit: bool = True) -> Inspection:
        inspection: Inspection = super().save()
        for finding in self._found():
            finding.inspection = inspection
            finding.save()
        photographs.store(inspection, self.cleaned_data["pictures"])
        return inspection

    def _found(self) -> list[Finding]:
        again = [
            Finding(
                detail=state.crack.detail, kind=Finding.Kind.CRACK, crack=state.crack, length=mm
            )
            for name, state in self._open.items()
            if (mm := self.cleaned_data.get(name)) is not None
        ]
        return again + [form.instance for form in self.findings if form.has_changed()]


class PhotographsForm(Form):
    pictures = _PicturesField()
    caption = forms.CharField(label=_("Caption"), max_length=300, required=False)


class CaptionForm(ModelForm):
    class Meta:
        model = Photograph
        fields = ["caption"]


class CrackForm(ModelForm):
    class Meta:
        model = Crack
        fields = ["name"]


def _place(detail: Detail) -> str:
    return f"{detail.member}: {detail}"


def _length_field(state: CrackState) -> forms.FloatField:
    last = _("last measured at %s mm") % significant(state.length) if state.length else ""
    return forms.FloatField(
        label=_("%s, length (mm)") % state.crack,
        help_text="; ".join(filter(None, [_place(state.crack.detail), last])),
        required=False,
        validators=Finding._meta.get_field("length").validators,
        widget=forms.NumberInput({"inputmode": "decimal"}),
    )
