"""The builder's forms: a vehicle by its axles, and a train by its rows of vehicles."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from core.errors import InputError
from core.forms import ModelForm, Section
from mechanics.traffic import Train
from traffic.fields import NumbersField, vehicle_choices
from traffic.models import CustomTrain, CustomVehicle, Stock
from traffic.models.stock import MOST_OF_A_VEHICLE, MOST_PARTS, MOST_PAYLOAD

_SPARE_ROWS = 3
_CELLS = ("vehicle", "count", "payload", "turned")


class VehicleForm(ModelForm):
    loads = NumbersField(
        label=_("Axle loads (kN)"),
        help_text=_("From the front, as “90 120 120” or “4x225”. A tonne is 10 kN."),
    )
    spacings = NumbersField(
        label=_("Axle spacings (m)"), required=False, help_text=_("As “1.8 11 1.8”.")
    )
    empty_loads = NumbersField(
        label=_("Axle loads when empty (kN)"),
        required=False,
        help_text=_("Needed for net tonnes and empty returns."),
    )

    sections = (
        Section(_("Axles"), ("loads", "spacings", "empty_loads", "front", "rear")),
        Section(_("Where the figures come from"), ("source", "assumed")),
    )
    shown_when = dict.fromkeys(("front", "rear"), ("role", ("wagon", "locomotive", "coach")))

    class Meta:
        model = CustomVehicle
        fields = [
            *("name", "role", "loads", "spacings", "empty_loads"),
            *("front", "rear", "source", "assumed"),
        ]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["front"].required = self.fields["rear"].required = False

    def clean(self) -> None:
        data = self.cleaned_data
        for name in ("front", "rear"):
            if name in data and data[name] is None:
                if data.get("role") == CustomVehicle.Kind.LORRY:
                    data[name] = 0.0
                else:
                    self.add_error(name, self.fields[name].error_messages["required"])

    def _post_clean(self) -> None:
        # A list that could not be read would also seem to have the wrong length.
        if not self._has_bad_axles():
            super()._post_clean()  # type: ignore[misc]

    def _has_bad_axles(self) -> bool:
        return bool({"loads", "spacings", "empty_loads"} & set(self.errors))

    def preview(self) -> Train | None:
        """Build the vehicle from what has been typed so far, if its axles are valid."""
        if self._has_bad_axles():
            return None
        values = self.cleaned_data if self.is_bound else self.initial
        if not values.get("loads"):
            return None
        known = {name: values[name] for name in self.Meta.fields if values.get(name) is not None}
        return Train.alone(CustomVehicle(**{"front": 0.0, "rear": 0.0, **known}).as_vehicle())


class TrainForm(ModelForm):
    """The form that builds a train from rows of vehicles.

    Has the fields `vehicle_N`, `count_N`, `payload_N` and `turned_N` for each row N.
    """

    list_fields = tuple(f"{name}_" for name in _CELLS)

    class Meta:
        model = CustomTrain
        fields = ["name", "speed", "source"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        parts = self.initial.get("parts") or self.instance.parts or []
        if self.is_bound:
            sent = sum(name.startswith("vehicle_") for name in self.data)
            wanted = sent + (_SPARE_ROWS if "more" in self.data else 0)
        else:
            wanted = len(parts) + _SPARE_ROWS
        self._rows = range(min(wanted, MOST_PARTS))
        choices = vehicle_choices()
        for row in self._rows:
            self._add_row(row, choices)
        for row, part in enumerate(parts):
            self.initial.update({f"{name}_{row}": value for name, value in part.items()})

    def _add_row(self, row: int, choices: list[Any]) -> None:
        cells = {
            "vehicle": forms.ChoiceField(label=_("Vehicle"), choices=choices),
            "count": forms.IntegerField(
                label=_("How many"), min_value=1, max_value=MOST_OF_A_VEHICLE, initial=1
            ),
            "payload": forms.FloatField(
                label=_("Payload of each (t)"), min_value=0, max_value=MOST_PAYLOAD
            ),
            "turned": forms.BooleanField(label=_("Back to front")),
        }
        cells["payload"].widget.attrs["placeholder"] = _("Full")
        for name, field in cells.items():
            field.required = False
            self.fields[f"{name}_{row}"] = field

    def rows(self) -> list[list[forms.BoundField]]:
        return [[self[f"{name}_{row}"] for name in _CELLS] for row in self._rows]

    def layout(self) -> list[dict[str, Any]]:
        return [{"section": Section("", ()), "fields": [self[name] for name in self.Meta.fields]}]

    def clean(self) -> None:
        parts, stock = [], Stock()
        for row in self._rows:
            part = {name: self.cleaned_data.get(f"{name}_{row}") for name in _CELLS}
            if not part["vehicle"]:
                continue
            if part["count"] is None and f"count_{row}" not in self.errors:
                self.add_error(f"count_{row}", _("Say how many."))
            try:
                stock.as_run(part)
            except InputError as error:
                self.add_error(f"payload_{row}", str(error))
            parts.append(part)
        faulty = any(cell.errors for row in self.rows() for cell in row)
        self.instance.parts = None if faulty else parts

    def preview(self) -> Train | None:
        """Build the train from what has been chosen so far, if that makes a train."""
        if self.is_bound:
            self.is_valid()
        parts = (
            self.instance.parts if self.is_bound else self.initial.get("parts", self.instance.parts)
        )
        try:
            return CustomTrain(parts=parts or []).as_train(Stock())
        except InputError:
            return None
