from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from core.forms import ModelForm, Section
from fatigue.planning.models import BridgeInterval, CalendarFeed, LineInterval, Subscription


class LineIntervalForm(ModelForm):
    class Meta:
        model = LineInterval
        fields = ["months"]


class BridgeIntervalForm(ModelForm):
    class Meta:
        model = BridgeInterval
        fields = ["months"]


class SubscriptionForm(ModelForm):
    sections = (Section(_("Write to me when"), ("class_change", "overdue", "lines")),)

    class Meta:
        model = Subscription
        fields = ["address", "class_change", "overdue", "lines"]
        widgets = {"lines": forms.CheckboxSelectMultiple}


class CalendarFeedForm(ModelForm):
    class Meta:
        model = CalendarFeed
        fields = ["line"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["line"].empty_label = _("All my lines")  # type: ignore[attr-defined]
