"""Base forms that check the user's access to lines, and show their fields in sections."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from core.i18n import decimal_mark
from core.scoping import Scoped, visible
from core.single_line import validate_single_line

_THOUSANDS_OR_DECIMAL = re.compile(r"[-+]?[1-9]\d{0,2}\.\d{3}")


@dataclass(frozen=True)
class Section:
    """Fields under a heading. A folded section opens on a click, or when it has an error."""

    title: StrOrPromise
    fields: tuple[str, ...]
    folded: bool = False
    hint: StrOrPromise = ""


@dataclass(frozen=True)
class OtherChange:
    """A field that somebody changed while a form was open. `typed` is a value that replaces it."""

    name: str
    label: str
    value: str
    typed: str | None
    user: str
    time: datetime | None


class _CommaInput(forms.TextInput):
    """A text input for numbers with a decimal comma.

    A number input follows the browser's language, not the page's, and may read 1,5 as 15.
    """

    is_localized = True


def _take_decimal_comma(field: forms.Field) -> None:
    attrs = {k: v for k, v in field.widget.attrs.items() if k not in ("min", "max", "step")}
    field.widget = _CommaInput(attrs)
    field.widget.is_required = field.required
    field.localize = True


def _refuse_huge_ids(field: forms.Field) -> None:
    """Refuse ids in a list that are too large for SQLite. Django checks only single ids."""
    clean = field.clean

    def guarded(value: Any) -> Any:
        try:
            return clean(value)
        except OverflowError:
            raise ValidationError(field.error_messages["invalid_list"], "invalid_list") from None

    field.clean = guarded  # type: ignore[method-assign]


class Form(forms.Form):
    """The base class of forms, which groups its fields in sections.

    Render with `{% include "core/fields.html" %}`. Fields in no section come first.
    """

    sections: tuple[Section, ...] = ()
    # field: (other field, its values). The field shows only while the other has one of them.
    shown_when: dict[str, tuple[str, tuple[str, ...]]] = {}
    # Fields whose choices or text are too long for one column.
    wide: tuple[str, ...] = ()
    # How the names begin of the fields that make the rows of a list, as `sensor_` for `sensor_0`.
    list_fields: tuple[str, ...] = ()
    # `core.stale_forms.edit_form` sets these two.
    seen = ""
    other_changes: Sequence[OtherChange] = ()

    def __init__(self, *args: Any, user: Any = None, **kwargs: Any) -> None:
        super().__init__(*args, **{"label_suffix": "", **kwargs})
        self.user = user
        for name, field in self.fields.items():
            if isinstance(field, forms.ModelMultipleChoiceField):
                _refuse_huge_ids(field)
            if isinstance(field, forms.ModelChoiceField) and field.queryset is not None:
                if user is not None and issubclass(field.queryset.model, Scoped):
                    field.queryset = visible(field.queryset, user)
            elif isinstance(field, forms.DateField) and type(field.widget) is forms.DateInput:
                field.widget = forms.DateInput({"type": "date"}, format="%Y-%m-%d")
            elif isinstance(field.widget, forms.Textarea) and field.widget.attrs["rows"] == "10":
                field.widget.attrs["rows"] = 3
            if name in self.shown_when:
                other, values = self.shown_when[name]
                field.widget.attrs["data-shown-when"] = (
                    f"{self.add_prefix(other)}={'|'.join(values)}"
                )

    def __getitem__(self, name: str) -> forms.BoundField:
        # Not in __init__, because subclasses add fields after it.
        bound = super().__getitem__(name)
        if isinstance(bound.field.widget, forms.NumberInput) and decimal_mark() == ",":
            _take_decimal_comma(bound.field)
        if name in self.wide:
            bound.field.widget.attrs["class"] = "wide"
        return bound

    def full_clean(self) -> None:
        super().full_clean()
        for bound in self if self.is_bound else ():
            if isinstance(bound.field.widget, _CommaInput):
                self._refuse_thousands(bound.name, str(bound.data).strip())
            elif isinstance(bound.field.widget, forms.TextInput):
                self._refuse_line_breaks(bound.name)
        if self.other_changes:
            message = _(
                "Nothing was saved, because somebody changed this while your form was open. "
                "The form now has their changes and yours. Check it, then save again."
            )
            self.add_error(None, ValidationError(message, "stale"))

    def _refuse_line_breaks(self, name: str) -> None:
        text = getattr(self, "cleaned_data", {}).get(name)
        try:
            if isinstance(text, str) and text != self[name].initial:
                validate_single_line(text)
        except ValidationError as error:
            self.add_error(name, error)

    def _refuse_thousands(self, name: str, typed: str) -> None:
        if _THOUSANDS_OR_DECIMAL.fullmatch(typed):
            message = _("“%(typed)s” can be read in two ways. Write %(whole)s or %(decimal)s.")
            readings = {"whole": typed.replace(".", ""), "decimal": typed.replace(".", ",")}
            self.errors.pop(name, None)
            self.add_error(name, message % {"typed": typed, **readings})

    def layout(self) -> list[dict[str, Any]]:
        placed = {name for section in self.sections for name in section.fields}
        rest = Section("", tuple(name for name in self.fields if name not in placed))
        groups = []
        for section in (rest, *self.sections):
            bound = [self[name] for name in section.fields if name in self.fields]
            if shown := [field for field in bound if not field.is_hidden]:
                has_errors = any(field.errors for field in shown)
                groups.append({"section": section, "fields": shown, "has_errors": has_errors})
        return groups


class ModelForm(Form, forms.ModelForm[Any]):
    def _get_validation_exclusions(self) -> set[str]:
        # The view sets the parent, and a name must still be checked for twins under it.
        excluded: set[str] = super()._get_validation_exclusions()  # type: ignore[misc]
        parents = getattr(self.instance, "parents", ())
        return excluded - {
            name
            for name in parents
            if name not in self.fields and getattr(self.instance, name, None)
        }

    def add_error(self, field: str | None, error: Any) -> None:
        """Add an error, and show it above the form if the form lacks that field."""
        if field is None and isinstance(error, ValidationError) and hasattr(error, "error_dict"):
            for name, errors in error.error_dict.items():
                super().add_error(name if name in self.fields else None, errors)
        else:
            super().add_error(field, error)
