"""The forms of loggers."""

from copy import deepcopy
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from core.forms import Form, ModelForm, Section
from monitoring.loggers import mending
from monitoring.models import Logger, Recording
from monitoring.models.loggers import LARGEST_OFFSET
from monitoring.upload.forms import ReadingForm

_MOST_RECORDINGS_OFFERED = 1000
_UNITS = ((1, _("seconds")), (60, _("minutes")), (3600, _("hours")), (86400, _("days")))


class LoggerForm(ModelForm):
    time_zone = deepcopy(ReadingForm.base_fields["time_zone"])
    time_zone.help_text = _("For the files that arrive from now on.")
    sections = (Section(_("More"), ("grace_minutes", "clock_offset", "paused"), folded=True),)

    class Meta:
        model = Logger
        fields = ["name", "period_minutes", "grace_minutes", "clock_offset", "paused"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field: Any = self.fields["time_zone"]
        self.initial["time_zone"] = zone = self.instance.options.get("time_zone", "")
        if not field.valid_value(zone):
            field.choices = [*field.choices, (zone, zone)]
        self.fields["clock_offset"].required = False

    def clean_clock_offset(self) -> float:
        return self.cleaned_data["clock_offset"] or 0.0

    def save(self, commit: bool = True) -> Logger:
        options = {**self.instance.options, "time_zone": self.cleaned_data["time_zone"]}
        self.instance.options = {name: value for name, value in options.items() if value != ""}
        logger = super().save(commit)
        if "time_zone" in self.changed_data:
            mending.retry_failed(logger)
        return logger


class RenamingForm(Form):
    """For each sensor that has left the logger's files, the choice of its new channel."""

    def __init__(self, logger: Logger, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._logger = logger
        lost, new = (
            (logger.renaming.sensors, logger.renaming.channels) if logger.renaming else ((), ())
        )
        self._sensors = {f"sensor_{s.pk}": s for s in logger.sensors.all() if s.channel in lost}
        for name, sensor in self._sensors.items():
            self.fields[name] = forms.ChoiceField(
                label=_("%s is now") % sensor.channel,
                choices=[("", _("Choose…")), *((channel, channel) for channel in new)],
                initial=new[0] if len(new) == len(lost) == 1 else "",
                required=False,
            )

    def clean(self) -> None:
        chosen = [channel for channel in self.cleaned_data.values() if channel]
        if not chosen:
            raise ValidationError(_("Choose the new name of at least one channel."))
        if len(set(chosen)) < len(chosen):
            raise ValidationError(_("Two sensors cannot have the same channel."))

    def save(self) -> None:
        """Call in a transaction. Raises InputError if a channel has a sensor by now."""
        for name, sensor in self._sensors.items():
            if channel := self.cleaned_data[name]:
                mending.rename_channel(self._logger, sensor, channel)


class _RecordingField(forms.ModelChoiceField[Recording]):
    def label_from_instance(self, obj: Recording) -> str:
        return f"{obj.start:%Y-%m-%d %H:%M} · {obj}" if obj.start else str(obj)


class ClockForm(Form):
    """Corrects the clock from one recording on."""

    last = _RecordingField(
        Recording.objects.none(),
        label=_("Up to the recording"),
        required=False,
        empty_label=_("The newest"),
        help_text=_("In the order in which they arrived."),
    )
    amount = forms.FloatField(
        label=_("Add to the times in the files"),
        help_text=_("Negative if the clock was ahead. 0 undoes an earlier correction."),
    )
    unit = forms.TypedChoiceField(label=_("Unit"), choices=_UNITS, coerce=int, initial=3600)
    reason = forms.CharField(label=_("Reason"), max_length=200, required=False)
    ongoing = forms.BooleanField(
        label=_("The clock is still wrong: correct the logger's next files too"), required=False
    )
    field_order = ["amount", "unit", "reason", "last"]
    wide = ("last", "ongoing")

    def __init__(self, first: Recording, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._first = first
        own = first.bridge.recordings.filter(logger=first.logger_id, pk__gte=first.pk)
        self._later = own.only("bridge", "logger", "name", "start").order_by("pk")
        offered = self._later.values("pk")[:_MOST_RECORDINGS_OFFERED]
        self.fields["last"].queryset = self._later.filter(pk__in=offered)  # type: ignore[attr-defined]
        if not first.logger_id:
            del self.fields["ongoing"]

    def clean(self) -> None:
        data = self.cleaned_data
        if abs(data.get("amount", 0) * data.get("unit", 0)) > LARGEST_OFFSET:
            self.add_error("amount", _("An offset can be at most 100 years."))

    def save(self) -> None:
        """Raises InputError if the signal of one of the recordings was dropped."""
        data = self.cleaned_data
        last, seconds = (
            data["last"] or self._later.last() or self._first,
            data["amount"] * data["unit"],
        )
        mending.correct_clock(
            self._first, last, seconds, data["reason"], data.get("ongoing", False)
        )
