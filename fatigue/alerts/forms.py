from django import forms
from django.utils.translation import gettext_lazy as _

from core.forms import ModelForm, Section
from fatigue.alerts.kinds import AlertKind
from fatigue.alerts.models import StressLimit, Webhook


class StressLimitForm(ModelForm):
    class Meta:
        model = StressLimit
        fields = ["max_range", "peak"]


class WebhookForm(ModelForm):
    sections = (Section(_("Send only some alerts"), ("kinds", "lines"), folded=True),)
    wide = ("url",)

    kinds = forms.MultipleChoiceField(
        label=_("Only these kinds"),
        choices=AlertKind.choices,
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text=_("With none chosen, every kind."),
    )

    class Meta:
        model = Webhook
        fields = ["name", "url", "active", "kinds", "lines"]
        widgets = {"lines": forms.CheckboxSelectMultiple}
