"""Refuse a form whose row somebody changed after it was opened, and merge the two edits.

The page carries a digest of each value that it showed. When the form is posted, these tell
which fields the user changed and which ones somebody else changed.
"""

import json
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, TypeVar

from django import forms
from django.core.exceptions import ValidationError
from django.db import transaction
from django.http import QueryDict
from django.utils.choices import flatten_choices
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from core.forms import Form, OtherChange
from core.history import Tracked
from core.numbers import format_message
from core.row_state import digest, editable_values, lock

F = TypeVar("F", bound=Form)

_RECORDS_SEARCHED = 50


@dataclass(frozen=True)
class _Digests:
    """The hashes of a form's fields, and of its row's fields, which the form may not all show."""

    fields: dict[str, str]
    row: dict[str, str]


@contextmanager
def editing(request: Any, row: Any) -> Iterator[QueryDict | None]:
    """Give the posted data, and lock the row meanwhile. For a GET, give None and lock nothing."""
    if request.method != "POST":
        yield None
        return
    posted = request.POST
    with transaction.atomic():
        lock(row)
        yield posted


def edit_form(
    build: Callable[[QueryDict | None], F], posted: QueryDict | None, history: Any = None
) -> F:
    """Make a form that is not valid if its row changed after the page was opened.

    `build` makes the form from its data, or unbound from None. Lock the row first. A refused
    form holds what the user changed, and the stored values in all other fields. `history` has the
    records that tell who made the change; the default is those of the form's instance.
    A request that does not say what it saw, such as a script's, is not checked.
    """
    stored = build(None)
    row = getattr(stored, "instance", None)
    values = editable_values(row) if row is not None else {}
    now = _Digests(
        {bound.name: _digest_of(bound, bound.value()) for bound in _compared(stored)},
        {name: digest(value) for name, value in values.items()},
    )
    form = stored
    if posted is not None:
        seen = _read(str(posted["seen"])) if posted.get("seen") else now
        if changed := _changed(seen, now):
            if history is None and isinstance(row, Tracked):
                history = type(row).history.filter(id=row.pk)
            merged = _merge(stored, posted, seen)
            changes = _describe(stored, values, merged, changed, history)
            form = build(merged)
            form.other_changes = changes
        else:
            form = build(posted)
    form.seen = json.dumps([now.fields, now.row], separators=(",", ":"))
    return form


def _read(text: str) -> _Digests | None:
    with suppress(ValueError, TypeError, RecursionError):
        fields, row = json.loads(text)
        return _Digests(dict(fields), dict(row))
    return None


def _changed(seen: _Digests | None, now: _Digests) -> list[str]:
    """List the fields that differ. If the page's hashes are damaged, any field may differ."""
    if seen is None:
        return list(now.fields)
    pairs = ((seen.fields, now.fields), (seen.row, now.row))
    names = (name for old, new in pairs for name in new if old.get(name, new[name]) != new[name])
    return list(dict.fromkeys(names))


def _compared(form: Form) -> list[forms.BoundField]:
    """List the fields that show a stored value. Fields for files and passwords do not."""
    unshown = forms.FileInput | forms.PasswordInput
    return [bound for bound in form if not isinstance(bound.field.widget, unshown)]


def _digest_of(bound: forms.BoundField, value: Any) -> str:
    """Hash a value, so that it equals the hash of the text that a browser sends back for it."""
    field = bound.field
    if isinstance(field, forms.MultipleChoiceField | forms.ModelMultipleChoiceField):
        return digest(sorted(str(each) for each in value or ()))
    if isinstance(field, forms.ChoiceField):
        return digest("" if value is None else str(value))
    with suppress(ValidationError):
        value = field.to_python(value)
    if isinstance(value, str):
        # Browsers send \r\n from a text area, and drop the line breaks of a one-line input.
        line_end = "\n" if isinstance(field.widget, forms.Textarea) else ""
        value = re.sub(r"\r\n?|\n", line_end, value)
    return digest(value)


def _typed(bound: forms.BoundField, data: QueryDict) -> Any:
    return bound.field.widget.value_from_datadict(data, {}, bound.html_name)


def _merge(stored: Form, posted: QueryDict, seen: _Digests | None) -> QueryDict:
    """Return the posted data, with the stored value in each field that the user did not change."""
    merged = posted.copy()
    if seen is None:
        return merged
    compared = _compared(stored)
    edited = {
        bound.name
        for bound in compared
        if not bound.field.widget.value_omitted_from_data(posted, {}, bound.html_name)
        and _digest_of(bound, _typed(bound, posted)) != seen.fields.get(bound.name)
        and (bound.name in seen.fields or bound.html_name in posted)
    }
    # The rows of a list go by position, so two people's edits of one list are never mixed.
    listed = {name for name in (*stored.fields, *posted) if name.startswith(stored.list_fields)}
    if listed & edited or (listed & set(posted)) - set(seen.fields):
        edited |= listed
    else:
        for name in listed:
            merged.pop(name, None)
    for bound in compared:
        if bound.name not in edited:
            merged.setlist(bound.html_name, _as_posted(bound))
            if not merged.getlist(bound.html_name):
                del merged[bound.html_name]
    return merged


def _as_posted(bound: forms.BoundField) -> list[str]:
    """Return the data that a browser would send for a field of an unbound form."""
    if isinstance(bound.field.widget, forms.CheckboxInput):
        return ["on"] if bound.value() else []
    text = bound.field.widget.format_value(bound.value())
    return text if isinstance(text, list) else [text or ""]


def _describe(
    stored: Form, values: dict[str, Any], merged: QueryDict, changed: list[str], history: Any
) -> list[OtherChange]:
    records = list(history[:_RECORDS_SEARCHED]) if history is not None else []
    # A table of the row may be edited through fields of other names, which then show the change.
    has_own_fields = any(name not in values for name in changed)
    changes = []
    for name in changed:
        value, typed = values.get(name), None
        is_table = isinstance(value, list | dict)
        if name in stored.fields:
            bound = stored[name]
            label = str(bound.label)
            if name.startswith(stored.list_fields):
                label += f" {int(name.rpartition('_')[2]) + 1}"
            if is_table or name not in values:
                value = bound.value()
            choices = getattr(bound.field.widget, "choices", ())
            if _digest_of(bound, _typed(bound, merged)) != _digest_of(bound, value):
                typed = _in_words(_typed(bound, merged), choices)
            text = _in_words(value, choices)
        elif is_table and has_own_fields:
            continue
        else:
            field = stored.instance._meta.get_field(name)  # type: ignore[attr-defined]
            label = str(capfirst(field.verbose_name))
            if field.many_to_one:
                value = getattr(stored.instance, name)  # type: ignore[attr-defined]
            text = _("Other values") if is_table else _in_words(value, field.choices or ())
        changes.append(OtherChange(name, label, text, typed, *_author(records, name)))
    return changes


def _in_words(value: Any, choices: Any) -> str:
    if isinstance(value, bool):
        return _("Yes") if value else _("No")
    if value in (None, "", []):
        return _("Empty")
    if isinstance(value, float):
        return format_message("%.12g", value)
    pairs: Any = flatten_choices(choices)
    labels = {str(key): str(label) for key, label in pairs}
    items = value if isinstance(value, list) else [value]
    return ", ".join(labels.get(str(each), str(each)) for each in items)


def _author(records: list[Any], name: str) -> tuple[str, Any]:
    """Find who last changed a field and when, or else who last saved the row."""
    if not records:
        return "", None
    found = records[0]
    for record, before in pairwise(records):
        if record.id == before.id and name in record.diff_against(before).changed_fields:
            found = record
            break
    return found.history_user.username if found.history_user else "", found.history_date
