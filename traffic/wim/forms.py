from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from bridges.models import Bridge, Line
from core.forms import Form, ModelForm, Section
from core.tables.forms import TableForm
from traffic.fields import PeriodEndField
from traffic.wim import importing, statistics, traffic_periods
from traffic.wim.models import DataSet
from traffic.wim.vehicle_table import LENGTH_UNITS, LOAD_UNITS

_LIMITS = ("gross_limit", "axle_limit")


def _unit(label: Any, units: dict[str, float]) -> forms.ChoiceField:
    choices = [("", _("Every heading names it")), *((unit, unit) for unit in units)]
    return forms.ChoiceField(label=label, choices=choices, required=False)


class DataSetImportForm(TableForm, ModelForm):
    load_unit = _unit(_("Loads are in"), LOAD_UNITS)
    length_unit = _unit(_("Lengths are in"), LENGTH_UNITS)

    sections = (
        Section(_("Where a heading names no unit"), importing.UNITS),
        Section(_("Limits"), ("lightest", *_LIMITS, "synthetic"), folded=True),
    )

    class Meta:
        model = DataSet
        fields = ["name", "mode", "lightest", *_LIMITS, "synthetic"]

    @property
    def _units(self) -> dict[str, str]:
        return {name: self.cleaned_data[name] for name in importing.UNITS}

    def clean(self) -> None:
        if not self.errors:
            importing.check_first_rows(self.table_source, self.open_table, self._units)

    def offer_columns(self, columns: Any, headings: Any, found: dict[str, str]) -> None:
        """Offer the columns for mapping.

        Of the numbered ones, which may be hundreds, offer only those found and the first few.
        """
        beyond = [c for c in columns if c.name[-1].isdigit() and int(c.name.split("_")[1]) > 9]
        wanted = [each for each in columns if each not in beyond or each.name in found]
        super().offer_columns(wanted, headings, found)

    def save(self, commit: bool = True) -> DataSet:
        importing.queue(self.instance, self.table_source, self.options, self._units, self.user)
        return self.instance


class DataSetForm(ModelForm):
    class Meta:
        model = DataSet
        fields = ["name", *_LIMITS]

    def save(self, commit: bool = True) -> DataSet:
        data_set = super().save(commit)
        statistics.renew(data_set)
        return data_set


class UseAsTrafficForm(Form):
    bridge = forms.ModelChoiceField(Bridge.objects.none(), label=_("For"), required=False)
    start = PeriodEndField(
        last=False, label=_("From"), help_text=_("As 1990 or 1990-04-30. If blank: the opening.")
    )
    end = PeriodEndField(last=True, label=_("Until"), help_text=_("Included. If blank: no end."))
    per_day = forms.FloatField(
        label=_("Lorries or trains a day, in all lanes together"), min_value=1e-3, required=False
    )
    speed = forms.FloatField(
        label=_("Speed (km/h)"), required=False, help_text=_("If blank: as recorded.")
    )
    replace = forms.BooleanField(
        label=_("Delete the periods that the traffic history has now"), required=False
    )

    def __init__(self, *args: Any, data_set: DataSet, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._set, bridge = data_set, data_set.bridge
        self._line = bridge.line if bridge else data_set.line
        field: Any = self.fields["bridge"]
        own = Bridge.objects.filter(pk=data_set.bridge_id or 0)
        field.queryset = self._line.bridges.all() if self._line else own
        field.initial = bridge
        field.required = self._line is None
        field.empty_label = self._line and _("Every bridge of %s") % self._line
        timed = bool(data_set.contents.days)
        self.fields["per_day"].required = not timed
        self.fields["per_day"].help_text = _("If blank: as recorded.") if timed else ""

    def save(self) -> Line | Bridge:
        data = dict(self.cleaned_data)
        owner = data.pop("bridge") or self._line
        assert owner is not None
        traffic_periods.as_traffic(self._set, owner, **data)
        return owner
