"""The choice of a date and a line, and the wish for a monthly e-mail."""

from datetime import date

from django import forms
from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from bridges.models import Line
from core.forms import Form

MOST_LISTED = 10_000
_FIRST_YEAR = 1800


def validate_since(day: date) -> None:
    if day > timezone.now().date() or day.year < _FIRST_YEAR:
        raise ValidationError(_("Give a day between the year 1800 and today."))


class ChangePeriodForm(Form):
    since = forms.DateField(label=_("Since"), required=False, validators=[validate_since])
    line = forms.ModelChoiceField(
        Line.objects.all(), label=_("Line"), required=False, empty_label=_("All lines")
    )
    limit = forms.IntegerField(required=False, min_value=1, max_value=MOST_LISTED)


class MonthlySummaryForm(Form):
    address = forms.EmailField(label=_("E-mail address"), max_length=254)
    line = forms.ModelChoiceField(
        Line.objects.all(), label=_("Line"), required=False, empty_label=_("All my lines")
    )
