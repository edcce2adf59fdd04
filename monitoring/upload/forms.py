"""The forms of the upload's preview: how to read the file, and what its channels measure."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any
from zoneinfo import available_timezones

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from bridges.forms import curve_choices
from bridges.models import Bridge, Detail
from core import units
from core.errors import InputError
from core.forms import Form
from monitoring.counting.gauges import set_gauges
from monitoring.forms import MomentField
from monitoring.models import Gauge, Recording, Sensor
from monitoring.readers import ReadOptions
from monitoring.signals.counting_setup import unit_agrees, unit_key
from monitoring.upload.preview import ChannelPreview, ReadingQuestion

_AUTOMATIC = ("", _("Find out from the file"))
_NEW, _NONE, _KEEP, _CHANGE, _SENSOR = "new", "none", "keep", "change", "sensor:"
_MOST_DETAILS_SUGGESTED = 16


def _choice(label: Any, *choices: tuple[str, Any]) -> forms.ChoiceField:
    return forms.ChoiceField(label=label, choices=[_AUTOMATIC, *choices], required=False)


@cache
def _zones() -> list[tuple[Any, Any]]:
    places = sorted(z for z in available_timezones() if "/" in z and not z.startswith("Etc/"))
    # A logger that never changes its clock. The sign in these zones' names is reversed.
    fixed = [(f"Etc/GMT{-hours:+d}", f"UTC{hours:+d}") for hours in range(-12, 15) if hours]
    return [
        ("", _("As the file says, or else UTC")),
        (_("The same all year"), [("UTC", "UTC"), *fixed]),
        (_("With summer time"), [(zone, zone.replace("_", " ")) for zone in places]),
    ]


class ReadingForm(Form):
    """The form for the fields of ReadOptions, and for the traffic that the files represent."""

    stands_for = forms.ChoiceField(
        label=_("The recording represents"),
        choices=[("time", _("Continuous time")), ("passages", _("A number of passages"))],
        help_text=_("Choose passages if the logger records only while traffic crosses."),
    )
    passages = Recording._meta.get_field("passages").formfield(min_value=0.5, max_value=1e9)
    time_zone = forms.ChoiceField(label=_("The logger's time zone"), choices=_zones, required=False)
    start = MomentField(
        label=_("Time of the first sample"),
        required=False,
        help_text=_("For a file without dates, on the logger's clock."),
    )
    period = forms.FloatField(label=_("Period of the histogram (s)"), required=False)
    rate = forms.FloatField(label=_("Sampling rate (Hz)"), required=False)
    separator = _choice(
        _("Separator"),
        *((",", _("Comma")), (";", _("Semicolon")), ("\t", _("Tab"))),
        *((" ", _("Spaces")), ("|", _("Vertical bar"))),
    )
    decimal = _choice(_("Decimal mark"), (".", _("Point")), (",", _("Comma")))
    date_order = _choice(
        _("Date order"),
        *(("dmy", _("Day, month, year")), ("mdy", _("Month, day, year"))),
        ("ymd", _("Year, month, day")),
    )
    time_unit = _choice(
        _("Unit of a numeric time"),
        *((unit, unit.replace("u", "µ")) for unit in ("s", "ms", "us", "ns", "min", "h")),
        *(("d", _("Days")), ("excel", _("Spreadsheet date")), ("matlab", _("MATLAB date"))),
        *(("julian", _("Julian dates")), ("mjd", _("Modified Julian dates"))),
        *(("labview", _("LabVIEW's seconds since 1904")), ("hhmm", "hhmm"), ("hhmmss", "hhmmss")),
    )
    header_line = forms.IntegerField(
        label=_("Line of the names"), min_value=0, required=False, help_text=_("0 for none.")
    )
    time_columns = forms.RegexField(
        r"^\d{1,5}(\s*[, ]\s*\d{1,5}){0,6}$",
        label=_("Time columns"),
        required=False,
        help_text=_("Such as 1, or 1, 2, 3 for the parts of a date and time. 0 for none."),
    )
    encoding = forms.CharField(label=_("Encoding"), required=False, help_text=_("Such as cp1250."))
    sheet = forms.CharField(label=_("Sheet or array"), required=False)
    content = _choice(_("The file holds"), ("signal", _("A signal")), ("histogram", _("Cycles")))
    repeated_hour = _choice(
        _("Pass of the repeated autumn hour"),
        ("first", _("The first")),
        ("second", _("The second")),
    )

    shown_when = {"passages": ("stands_for", ("passages",))}

    @classmethod
    def of(cls, options: Mapping[str, Any], passages: float | None, data: Any) -> "ReadingForm":
        """Make a bound form from `data`, or else from the recording's own options."""
        own = {**options, "stands_for": "passages" if passages else "time", "passages": passages}
        if "time_columns" in options:
            own["time_columns"] = ", ".join(map(str, options["time_columns"])) or "0"
        form = cls(data or own)
        zone = options.get("time_zone")
        if zone and not form.fields["time_zone"].valid_value(zone):  # type: ignore[attr-defined]
            form.fields["time_zone"].choices = [*_zones(), (zone, zone)]  # type: ignore[attr-defined]
        return form

    def clean(self) -> None:
        given = dict(self.cleaned_data)
        self.passages_given = given.pop("passages", None)
        if given.pop("stands_for", None) != "passages":
            self.passages_given = None
        elif not self.passages_given and "passages" not in self.errors:
            self.add_error("passages", _("Say how many trains or lorries each file holds."))
        if columns := given.get("time_columns"):
            given["time_columns"] = [int(c) for c in columns.replace(",", " ").split() if int(c)]
        if start := given.get("start"):
            given["start"] = start.replace(tzinfo=None).isoformat()
        self.options: dict[str, Any] = {}
        for name, value in given.items():
            try:
                self.options |= ReadOptions.from_json({name: value}).to_json()
            except InputError as error:
                self.add_error(name, str(error))

    def ask(self, question: ReadingQuestion) -> Any:
        """Turn the field that answers a question into a choice between the possible readings."""
        if question.choices:
            choices = list(question.choices.items())
            self.fields[question.option].widget = forms.RadioSelect(choices=choices)
        return self.fields[question.option].get_bound_field(self, question.option)


@dataclass
class _MatchRow:
    shown: ChannelPreview
    key: str
    unit: Any = None
    detail: Any = None
    factor: Any = None


class MatchForm(Form):
    """Makes sensors of a file's channels, and gives them to details."""

    modulus = forms.FloatField(
        label=_("Young's modulus (MPa)"),
        initial=int(units.STEEL_MODULUS),
        min_value=1000,
        max_value=1e6,
        required=False,
        help_text=_("For new strain sensors."),
    )
    member = forms.CharField(
        label=_("Member"),
        max_length=200,
        required=False,
        help_text=_("For new details. A new name adds a member."),
    )
    curve = forms.ChoiceField(
        label=_("S-N curve"),
        choices=curve_choices,
        initial="en1993:71",
        required=False,
        help_text=_("For new details. Check it: the life depends on it."),
    )

    def __init__(
        self, bridge: Bridge, channels: list[ChannelPreview], *args: Any, **kwargs: Any
    ) -> None:
        super().__init__(*args, **kwargs)
        self._bridge = bridge
        details = Detail.objects.filter(member__bridge=bridge).select_related("member")
        self._free_details = {str(d.pk): d for d in details.filter(gauges=None)}
        matched = {shown.sensor.pk for shown in channels if shown.sensor}
        self._free_sensors = {f"{_SENSOR}{s.pk}": s for s in bridge.sensors.exclude(pk__in=matched)}
        gauges = Gauge.objects.filter(sensor__in=matched)
        self._used = set(gauges.values_list("sensor_id", flat=True))
        stressed = sum(bool(shown.channel.unit_key) for shown in channels)
        # Where details wait for gauges, a new one may well be the twin of one of them.
        suggest = not (self._used or self._free_details) and stressed <= _MOST_DETAILS_SUGGESTED
        self.rows = [self._row(shown, not matched, _NEW if suggest else None) for shown in channels]
        self.creates = any(row.detail for row in self.rows)
        first = bridge.members.first()
        self.fields["member"].initial = first.name if first else _("Monitored member")

    def clean(self) -> None:
        data = self.cleaned_data
        sensors = {row.key: self._sensor(row) for row in self.rows}
        targets = [
            data.get(f"detail_{key}") for key, s in sensors.items() if s and s.measures_stress
        ]
        reused = [s.pk for s in sensors.values() if s and s.pk]
        if not any(sensors.values()):
            raise ValidationError(_("Choose the unit of at least one channel."))
        if targets and not any(targets) and not Gauge.objects.filter(sensor__in=reused).exists():
            raise ValidationError(
                _("Choose a detail for at least one channel, or the file gives no result.")
            )
        if len(reused) != len(set(reused)):
            raise ValidationError(_("Two channels of one file cannot be the same sensor."))
        needed = ["member", "curve"] if _NEW in targets else []
        needed += ["modulus"] if any(s and not s.pk for s in sensors.values()) else []
        for name in needed:
            if not data.get(name) and name not in self.errors:
                self.add_error(name, self.fields[name].error_messages["required"])

    def save(self) -> None:
        """Store the sensors and gauges.

        Call this in a transaction, because a bad gauge or name raises InputError or
        ValidationError.
        """
        data = self.cleaned_data
        gauges: dict[Detail, list[tuple[Sensor, float]]] = {}
        for row in self.rows:
            sensor = self._sensor(row)
            if sensor and data.get(f"unit_{row.key}"):
                self._save_sensor(sensor, row.shown, data[f"unit_{row.key}"])
            target = data.get(f"detail_{row.key}")
            if sensor and sensor.measures_stress and target and target != _NONE:
                detail = self._free_details.get(target) or self._new_detail(sensor.channel)
                gauges.setdefault(detail, []).append((sensor, data[f"factor_{row.key}"] or 0.0))
        for detail, terms in gauges.items():
            set_gauges(detail, terms)

    def _row(self, shown: ChannelPreview, is_first: bool, usual: str | None) -> _MatchRow:
        # Keyed by name, so that a choice stays with its channel when the file is read again.
        row = _MatchRow(shown, hashlib.sha256(shown.channel.name.encode()).hexdigest()[:10])
        name, sensor = shown.channel.name, shown.sensor
        if sensor is None or shown.unit_conflict:
            field = forms.ChoiceField(
                label=_("Unit of %s") % name,
                choices=self._conflict_choices(shown, sensor) if sensor else self._unit_choices(),
                initial=unit_key(shown.channel.unit) if is_first else None,
                required=sensor is not None,
            )
            row.unit = self._add(f"unit_{row.key}", field)
        if sensor is None or (sensor.measures_stress and sensor.pk not in self._used):
            existing = [(pk, f"{d.member}: {d}") for pk, d in self._free_details.items()]
            alike = [pk for pk, d in self._free_details.items() if d.name.lower() == name.lower()]
            choices = [("", _("Choose…")), (_NEW, _("A new detail")), *existing]
            field = forms.ChoiceField(
                label=_("Detail of %s") % name,
                choices=[*choices, (_NONE, _("No detail"))],
                initial=alike[0] if len(alike) == 1 and not sensor else usual,
                required=False,
            )
            row.detail = self._add(f"detail_{row.key}", field)
            factor = forms.FloatField(label=_("Factor of %s") % name, initial=1, required=False)
            row.factor = self._add(f"factor_{row.key}", factor)
        return row

    def _add(self, name: str, field: forms.Field) -> Any:
        field.widget.attrs["aria-label"] = field.label
        self.fields[name] = field
        return self[name]

    def _unit_choices(self) -> list[tuple[Any, Any]]:
        known = [(key, sensor.channel) for key, sensor in self._free_sensors.items()]
        groups = [(_("A new sensor in"), Sensor.Unit.choices), (_("The known sensor"), known)]
        return [("", _("Not used")), *(group for group in groups if group[1])]

    def _conflict_choices(self, shown: ChannelPreview, sensor: Sensor) -> list[tuple[str, Any]]:
        names = {"stated": shown.channel.unit, "unit": sensor.unit}
        choices = [("", _("Choose…")), (_KEEP, _("“%(stated)s” means %(unit)s") % names)]
        if unit_key(shown.channel.unit):
            choices.append((_CHANGE, _("Change the sensor to %(stated)s") % names))
        return choices

    def _sensor(self, row: _MatchRow) -> Sensor | None:
        """Return the channel's sensor as chosen, which may not be saved yet."""
        chosen = self.cleaned_data.get(f"unit_{row.key}")
        if row.shown.sensor or not chosen:
            return row.shown.sensor
        new = Sensor(bridge=self._bridge, channel=row.shown.channel.name, unit=chosen)
        new.modulus = self.cleaned_data.get("modulus") or units.STEEL_MODULUS
        return self._free_sensors.get(chosen, new)

    def _save_sensor(self, sensor: Sensor, shown: ChannelPreview, chosen: str) -> None:
        name, stated = shown.channel.name, shown.channel.unit
        agrees = unit_agrees(stated, sensor.unit, sensor.file_unit)
        if chosen == _CHANGE:
            sensor.unit = unit_key(stated) or sensor.unit
        elif chosen.startswith(_SENSOR):
            if not agrees:
                raise InputError(
                    _("“%(name)s” is in “%(stated)s”, but sensor “%(sensor)s” is in %(unit)s.")
                    % {"name": name, "stated": stated, "sensor": sensor, "unit": sensor.unit}
                )
            sensor.aliases = "\n".join((*sensor.other_names, name))
        elif not agrees:
            sensor.file_unit = stated
        sensor.full_clean()
        sensor.save()

    def _new_detail(self, name: str) -> Detail:
        member, _made = self._bridge.members.get_or_create(name=self.cleaned_data["member"])
        detail = Detail(member=member, name=name, curve=self.cleaned_data["curve"])
        detail.full_clean()
        detail.save()
        return detail
