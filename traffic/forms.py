"""Forms for histories and their periods."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from core.forms import Form, ModelForm, Section
from core.tables.forms import TableForm
from mechanics.timeline import DAYS_PER_YEAR
from traffic import catalogue, imports
from traffic.fields import PeriodEndField, makeup_choices
from traffic.models import Period, TrafficHistory
from traffic.models.histories import MOST_TRACKS

_RUNNING = ("unit", tuple(unit for unit in Period.Unit.values if unit != Period.Unit.CLOSED))
_FILLING = (
    "gap_rule",
    tuple(r for r in TrafficHistory.Gaps.values if r != TrafficHistory.Gaps.NONE),
)
_HOW = ("speed", "track", "empty_returns", "return_track")


def _fit_to(form: Any, history: TrafficHistory) -> None:
    form.fields["makeup"].choices = makeup_choices(history)
    if history.tracks == 1:
        del form.fields["track"], form.fields["return_track"]


class HistoryForm(ModelForm):
    sections = (
        Section(
            _("Gaps"),
            ("gap_rule", "fill_to_opening", "fill_to_today"),
            hint=_("Time that is not estimated has no data, and the assessment says so."),
        ),
        Section(
            _("The future"),
            ("growth", "growth_law", "growth_limit"),
            hint=_("Today’s traffic runs on and grows. To end it, add a closure with no end."),
        ),
        Section(_("More"), ("whole_trains", "notes"), folded=True),
    )
    shown_when = {
        "meeting_percent": ("tracks", tuple(str(n) for n in range(2, MOST_TRACKS + 1))),
        "fill_to_opening": _FILLING,
        "fill_to_today": _FILLING,
    }

    class Meta:
        model = TrafficHistory
        fields = [
            *("tracks", "meeting_percent", "gap_rule", "fill_to_opening", "fill_to_today"),
            *("growth", "growth_law", "growth_limit", "whole_trains", "notes"),
        ]


class PeriodForm(ModelForm):
    """The form of a period. Its history may be unsaved, and is then saved with its first period."""

    start = PeriodEndField(
        last=False, label=_("From"), help_text=_("As 1957 or 1957-04-30. If blank: the opening.")
    )
    end = PeriodEndField(last=True, label=_("Until"), help_text=_("Included. If blank: no end."))
    makeup = forms.ChoiceField(label=_("Train or mix"), required=False)

    sections = (
        Section(_("What runs"), ("makeup", "amount", "unit")),
        Section(_("How it runs"), (*_HOW, "notes")),
    )
    shown_when = dict.fromkeys(
        ("makeup", "amount", "speed", "empty_returns", "return_track"), _RUNNING
    )

    class Meta:
        model = Period
        fields = ["start", "end", "makeup", "amount", "unit", *_HOW, "notes"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        _fit_to(self, self.instance.traffic_history)
        if self.instance.traffic_history.tracks == 1:
            self.fields["amount"].help_text = _("Net tonnes are the goods alone.")

    def clean(self) -> dict[str, Any]:
        if self.cleaned_data.get("unit") == Period.Unit.CLOSED:
            self.cleaned_data.update(amount=None, speed=None, empty_returns=None, return_track=None)
        return self.cleaned_data

    def _get_validation_exclusions(self) -> set[str]:
        return super()._get_validation_exclusions() | {"traffic_history"}

    def _post_clean(self) -> None:
        # A date that could not be read would count as an open end, and seem to overlap.
        if not self.errors:
            super()._post_clean()  # type: ignore[misc]

    def save(self, commit: bool = True) -> Period:
        if not self.instance.traffic_history.pk:
            self.instance.traffic_history.save()
        return super().save(commit)


class StandardMixForm(Form):
    """A form that runs a code's mix since the opening, and so fills a whole history in one step."""

    makeup = forms.ChoiceField(label=_("Mix"))
    lorries = forms.FloatField(
        label=_("Lorries a year in each lane"),
        required=False,
        min_value=1,
        help_text=_(
            "EN 1991-2 suggests 2 000 000, 500 000, 125 000 or 50 000 for its traffic "
            "categories 1 to 4 (unconfirmed)."
        ),
    )
    million_tonnes = forms.FloatField(
        label=_("Million gross tonnes a year on each track"),
        required=False,
        min_value=0.001,
        max_value=1000,
    )
    tracks = forms.IntegerField(
        label=_("Tracks or lanes that carry it"), min_value=1, max_value=MOST_TRACKS
    )
    shown_when = {
        "lorries": ("makeup", tuple(k for k, m in catalogue.mixes().items() if m.mode == "road")),
        "million_tonnes": ("makeup", (catalogue.BY_ERA,)),
    }

    def __init__(self, *args: Any, history: TrafficHistory, **kwargs: Any) -> None:
        daily = history.passages_per_day
        initial = {"tracks": history.tracks, "lorries": daily and round(daily * DAYS_PER_YEAR)}
        super().__init__(*args, **{**kwargs, "initial": initial})
        self._history, modes = history, history.modes
        field: Any = self.fields["makeup"]
        lasting = (
            m for m in catalogue.mixes().values() if m.eras or m.per_year or m.mode == "road"
        )
        field.choices = [(mix.key, mix.name) for mix in lasting if mix.mode in modes]

    def clean(self) -> None:
        if self.errors:
            return
        data = self.cleaned_data
        self._period = Period(traffic_history=self._history, makeup=data["makeup"])
        mix, amount_field = catalogue.mixes()[data["makeup"]], "lorries"
        if mix.eras:
            amount_field, millions = "million_tonnes", data["million_tonnes"]
            self._period.unit = Period.Unit.GROSS_PER_YEAR
            self._period.amount = millions and millions * 1e6
        elif not mix.per_year:
            self._period.unit, self._period.amount = Period.Unit.TRAINS_PER_YEAR, data["lorries"]
        if self._history.stated():
            raise forms.ValidationError(_("There is traffic already. Add a period to it instead."))
        try:
            self._period.clean()
        except forms.ValidationError as error:
            self.add_error(amount_field, error.messages)

    def save(self) -> None:
        self._history.tracks = self.cleaned_data["tracks"]
        self._history.save()
        self._period.save()


class TrafficImportForm(TableForm):
    makeup = forms.ChoiceField(
        label=_("Train or mix"),
        required=False,
        help_text=_("If blank, tonnes run as the trains of each era."),
    )
    unit = forms.ChoiceField(
        label=_("The amounts are"),
        choices=[("", _("as the headings say")), *Period.Unit.choices[1:-1]],
        required=False,
    )
    replace = forms.BooleanField(label=_("Replace the periods that are there"), required=False)

    sections = (Section(_("Where the table does not say"), ("makeup", "unit", *_HOW)),)

    def __init__(self, *args: Any, history: TrafficHistory, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._history = history
        self.fields.update(forms.fields_for_model(Period, _HOW))
        _fit_to(self, history)
        if not history.stated():
            del self.fields["replace"]

    def clean(self) -> None:
        if self.errors:
            return
        defaults = imports.Defaults.among(self.cleaned_data)
        table = self.read_table(imports.COLUMNS, check=False)
        try:
            self._imported = imports.read(self._history, table, defaults, self._replace)
        except forms.ValidationError as error:
            for name, messages in error.message_dict.items():
                self.add_error(name if name in self.fields else None, messages)

    @property
    def _replace(self) -> bool:
        return self.cleaned_data.get("replace", False)

    def save(self) -> imports.ImportedPeriods:
        return imports.save(self._history, self._imported, self._replace)
