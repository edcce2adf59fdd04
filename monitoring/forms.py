"""Forms for sensors, gauges and exclusions."""

from dataclasses import replace
from datetime import datetime
from typing import Any

from django import forms
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from bridges.models import Detail
from core import units
from core.forms import Form, ModelForm, Section
from monitoring.counting.gauges import set_gauges
from monitoring.models import Exclusion, Sensor
from monitoring.signals.counting_setup import CELSIUS

_STRESS = ("unit", units.UNITS)
_SPARE_GAUGES = 3


class MomentField(forms.DateTimeField):
    """A field for a date and time, written as the pages and loggers write it.

    A browser's own field lacks the seconds.
    """

    widget = forms.TextInput({"placeholder": "2025-01-31 14:30:00", "autocomplete": "off"})
    input_formats = []  # ISO 8601 only: 01/02 may be either day
    default_error_messages = {"invalid": _("Write the time as in 2025-01-31 14:30:00.")}

    def prepare_value(self, value: Any) -> Any:
        if isinstance(value, datetime):
            value = value.replace(tzinfo=None).isoformat()
        return value and str(value).replace("T", " ").removesuffix(".000")


class SensorForm(ModelForm):
    sections = (
        Section(
            _("Filters"),
            Sensor.CONDITIONING,
            folded=True,
            hint=_(
                "A filter is off while its field is empty. After a change, the stored files "
                "are counted again."
            ),
        ),
        Section(_("If the files differ"), ("aliases", "file_unit"), folded=True),
    )
    shown_when = {
        "modulus": ("unit", ("microstrain", "strain")),
        **dict.fromkeys(("zero", *Sensor.CONDITIONING), _STRESS),
    }

    class Meta:
        model = Sensor
        fields = [
            *("channel", "logger", "unit", "location", "modulus", "zero"),
            *Sensor.CONDITIONING,
            *("aliases", "file_unit"),
        ]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.conditioning:
            self.sections = (replace(self.sections[0], folded=False), self.sections[1])
        loggers = self.instance.bridge.loggers.all()
        self.fields["logger"].queryset = loggers  # type: ignore[attr-defined]
        if not loggers:
            del self.fields["logger"]
        thermometers = self.instance.bridge.sensors.filter(unit=CELSIUS)
        self.fields["temperature"].queryset = thermometers  # type: ignore[attr-defined]


class ExclusionForm(ModelForm):
    class Meta:
        model = Exclusion
        fields = ["start", "end", "reason", "sensor", "recording"]
        field_classes = {"start": MomentField, "end": MomentField}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        bridge, chosen = self.instance.bridge, str(self["recording"].value() or "")
        # A bridge may have thousands of recordings: offer the one in question and the undated.
        offered = Q(dated=False) | Q(pk=chosen if chosen.isdecimal() else None)
        self.fields["sensor"].queryset = bridge.sensors.all()  # type: ignore[attr-defined]
        self.fields["recording"].queryset = bridge.recordings.filter(offered)  # type: ignore[attr-defined]


class GaugesForm(Form):
    """A form with a row for each gauge of a detail, and some empty rows."""

    list_fields = ("sensor_", "factor_")

    def __init__(self, detail: Detail, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._detail = detail
        self.sensors = detail.bridge.sensors.filter(unit__in=units.UNITS)
        gauges = [(gauge.sensor_id, gauge.factor) for gauge in detail.gauges.all()]
        self._rows = range(len(gauges) + _SPARE_GAUGES)
        for row in self._rows:
            sensor, factor = gauges[row] if row < len(gauges) else (None, 1)
            self.fields[f"sensor_{row}"] = forms.ModelChoiceField(
                self.sensors,
                label=_("Sensor"),
                empty_label=_("None"),
                required=False,
                initial=sensor,
            )
            self.fields[f"factor_{row}"] = forms.FloatField(
                label=_("Factor"), required=False, initial=factor
            )

    def rows(self) -> list[tuple[Any, Any]]:
        return [(self[f"sensor_{row}"], self[f"factor_{row}"]) for row in self._rows]

    def save(self) -> None:
        """Store the gauges. Raises InputError if they do not give a stress."""
        data = self.cleaned_data
        chosen = [(data[f"sensor_{row}"], data[f"factor_{row}"] or 0.0) for row in self._rows]
        set_gauges(self._detail, [(sensor, factor) for sensor, factor in chosen if sensor])
