"""One form that edits many details with their stress models, and confirms assumed values."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.http import QueryDict
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from bridges.models import Assumed, Bridge, Detail
from core.forms import Form, OtherChange
from core.row_state import digest, editable_values
from core.stale_forms import edit_form
from fatigue.common.assumed import OPENED, TRAFFIC
from fatigue.computed.models import StressModel, usual_dynamic_factor
from fatigue.modelling import confirming

DETAIL_COLUMNS = ("name", "curve", "strength_factor")
MODEL_COLUMNS = ("span", "position", "section_modulus", "area", "load_share")
# A hidden field with a digest of a whole row. It reveals changes to the values not shown.
STATE = "state"
_BRIDGE = "bridge"
# The mark that each column's value has while it is assumed.
_MARKS = {
    "curve": Assumed.CURVE,
    "span": Assumed.SPAN,
    "position": Assumed.SPAN,
    "section_modulus": Assumed.SECTION,
    "area": Assumed.SECTION,
    "load_share": Assumed.LOAD_SHARE,
}


def _field_name(owner: object, column: str) -> str:
    return f"{owner}-{column}"


def posted_ids(posted: QueryDict) -> list[int]:
    """List the details that the page showed. Others may have been added since."""
    owners = (name.removesuffix(f"-{STATE}") for name in posted if name.endswith(f"-{STATE}"))
    return [int(owner) for owner in owners if owner.isdecimal() and len(owner) < 18]


@dataclass
class _DetailRow:
    detail: Detail
    model: StressModel  # not saved yet if the detail has none

    @classmethod
    def of(cls, detail: Detail) -> "_DetailRow":
        if model := getattr(detail, "stress_model", None):
            return cls(detail, model)
        factor = usual_dynamic_factor(detail.bridge)
        return cls(detail, StressModel(detail=detail, dynamic_factor=factor))

    @property
    def columns(self) -> list[str]:
        """List the columns that can be edited, which depend on the kind of model."""
        model, kind = self.model, StressModel.Structure
        if model.structure == kind.FRAME:
            return list(DETAIL_COLUMNS)
        is_axial = bool(model.area)
        applies = {
            "span": model.structure in (kind.SIMPLE, kind.FIXED),
            "position": model.structure != kind.TABLE,
            # A concrete section sets the modulus itself.
            "section_modulus": not (model.pk and hasattr(self.detail, "concrete_section"))
            and bool(model.section_modulus or not is_axial),
            "area": is_axial,
            "load_share": True,
        }
        return [*DETAIL_COLUMNS, *(column for column in MODEL_COLUMNS if applies[column])]

    def owner_of(self, column: str) -> Any:
        return self.detail if column in DETAIL_COLUMNS else self.model


class DetailTableForm(Form):
    """The form that edits many details.

    With `bridge`, it also confirms that bridge's traffic and year of opening.
    """

    def __init__(
        self, data: QueryDict | None, rows: Sequence[_DetailRow], bridge: Bridge | None, user: Any
    ) -> None:
        super().__init__(data, user=user)
        self._rows, self.bridge = rows, bridge
        self._changed: list[Any] = []
        for row in rows:
            self._add_row(row)
        self.periods = confirming.assumed_periods(bridge) if bridge else []
        if bridge:
            state = [bridge.opened, bridge.opened_assumed, *map(editable_values, self.periods)]
            self._add_state(_BRIDGE, _("Traffic or year of opening"), state)
            if self.periods:
                self._add_tick(_BRIDGE, TRAFFIC, _("Confirm the traffic"))
            if bridge.opened_assumed:
                self._add_tick(_BRIDGE, OPENED, _("Confirm the year of opening"))

    def _add_row(self, row: _DetailRow) -> None:
        detail = row.detail
        title = f"{detail.member.name}: {detail.name}"
        self._add_state(detail.pk, title, [editable_values(detail), editable_values(row.model)])
        for column in row.columns:
            owner = row.owner_of(column)
            field = owner._meta.get_field(column).formfield(
                initial=getattr(owner, column), show_hidden_initial=False
            )
            field.label = f"{title}, {field.label}"
            field.widget.attrs["aria-label"] = field.label
            if column == "curve":
                field.widget.attrs["list"] = "curves"
            self.fields[_field_name(detail.pk, column)] = field
        for key in detail.assumed:
            self._add_tick(detail.pk, key, capfirst(Assumed(key).label))

    def _add_state(self, owner: object, label: str, values: list[Any]) -> None:
        self.fields[_field_name(owner, STATE)] = forms.CharField(
            label=label, initial=digest(values), required=False, widget=forms.HiddenInput
        )

    def _add_tick(self, owner: object, key: str, label: Any) -> None:
        field = forms.BooleanField(label=label, required=False)
        field.widget.attrs["data-group"] = "confirm"
        self.fields[_field_name(owner, f"confirm_{key}")] = field

    def _is_ticked(self, owner: object, key: str) -> bool:
        return bool(self.cleaned_data.get(_field_name(owner, f"confirm_{key}")))

    def _bound(self, owner: object, column: str) -> forms.BoundField | None:
        name = _field_name(owner, column)
        return self[name] if name in self.fields else None

    def bridge_ticks(self) -> dict[str, forms.BoundField | None]:
        return {key: self._bound(_BRIDGE, f"confirm_{key}") for key in (TRAFFIC, OPENED)}

    def assumed_dimensions(self) -> list[str]:
        """List the notes of the models whose dimensions are assumed. A type writes them there."""
        notes = (row.model.note for row in self._rows if Assumed.SPAN in row.detail.assumed)
        return list(dict.fromkeys(filter(None, notes)))

    def has_ticks(self) -> bool:
        return any(isinstance(field, forms.BooleanField) for field in self.fields.values())

    def table(self) -> Iterator[dict[str, Any]]:
        """Give each row as the page shows it. A cell is its field, and whether it is assumed."""
        for row in self._rows:
            detail = row.detail
            cells = [
                (column, self._bound(detail.pk, column), _MARKS.get(column) in detail.assumed)
                for column in (*DETAIL_COLUMNS, *MODEL_COLUMNS)
            ]
            ticks = [self._bound(detail.pk, f"confirm_{key}") for key in Assumed.values]
            yield {"detail": detail, "cells": cells, "ticks": [t for t in ticks if t is not None]}

    def clean(self) -> None:
        if self.errors:
            return
        names: set[tuple[int, str]] = set()
        for row in self._rows:
            self._apply(row)
            name = row.detail.member_id, self.cleaned_data.get(_field_name(row.detail.pk, "name"))
            if name[1] and name in names:
                self._refuse(row, {"name": [_("The member already has a detail of this name.")]})
            names.add((name[0], name[1] or ""))

    def _apply(self, row: _DetailRow) -> None:
        """Put the typed values into the row's detail and model, and check those that changed."""
        detail = row.detail
        typed = {name: self.cleaned_data[_field_name(detail.pk, name)] for name in row.columns}
        still_assumed = [key for key in detail.assumed if not self._is_ticked(detail.pk, key)]
        for owner, columns in ((detail, DETAIL_COLUMNS), (row.model, MODEL_COLUMNS)):
            values = {name: typed[name] for name in columns if name in typed}
            if owner is detail:
                values["assumed"] = still_assumed
            if any(getattr(owner, name) != value for name, value in values.items()):
                self._change(row, owner, values)

    def _change(self, row: _DetailRow, owner: Any, values: dict[str, Any]) -> None:
        before = {name: getattr(owner, name) for name in values}
        vars(owner).update(values)
        try:
            owner.full_clean()
        except ValidationError as error:
            self._refuse(row, error.message_dict)
        self._changed.append((owner, {name: getattr(owner, name) for name in values}))
        # A refused page must still show the stored marks.
        vars(owner).update(before)

    def _refuse(self, row: _DetailRow, faults: dict[str, list[str]]) -> None:
        for column, messages in faults.items():
            shown = column if column in row.columns else "name"
            self.add_error(_field_name(row.detail.pk, shown), messages)

    def save(self) -> int:
        """Store the changes, and return the number of details that have changed."""
        for owner, values in self._changed:
            vars(owner).update(values)
            owner.save()
        if self.bridge:
            ticked = [key for key in (TRAFFIC, OPENED) if self._is_ticked(_BRIDGE, key)]
            confirming.confirm(self.bridge, ticked)
        return len({getattr(owner, "detail_id", owner.pk) for owner, _values in self._changed})


def table_form(
    details: Sequence[Detail], bridge: Bridge | None, posted: QueryDict | None, user: Any
) -> DetailTableForm:
    """Make the form, which is not valid if somebody changed one of its rows meanwhile."""
    rows = [_DetailRow.of(detail) for detail in details]
    form = edit_form(lambda data: DetailTableForm(data, rows, bridge, user), posted)
    form.other_changes = list(_with_authors(form.other_changes, rows))
    return form


def _with_authors(changes: Sequence[OtherChange], rows: list[_DetailRow]) -> Iterator[OtherChange]:
    """Add who made each change. A row's digest is listed only if no column explains it."""
    by_owner = {str(row.detail.pk): row for row in rows}
    owners = [change.name.partition("-")[0] for change in changes]
    for change, owner in zip(changes, owners, strict=True):
        column = change.name.partition("-")[2]
        if column == STATE and owners.count(owner) > 1:
            continue
        shown = replace(change, value=_("Other values"), typed=None) if column == STATE else change
        if row := by_owner.get(owner):
            parts = (row.detail, row.model) if column == STATE else (row.owner_of(column),)
            records = [type(part).history.filter(id=part.pk).first() for part in parts]
            if last := max(filter(None, records), key=lambda r: r.history_date, default=None):
                author = last.history_user.username if last.history_user else ""
                shown = replace(shown, user=author, time=last.history_date)
        yield shown
