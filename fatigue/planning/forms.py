from typing import Any

from django import forms
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from core.forms import ModelForm, Section
from fatigue.planning.models import (
    LONGEST_NOTE,
    BridgeInterval,
    CalendarFeed,
    ClassReview,
    LineInterval,
    Subscription,
)


class LineIntervalForm(ModelForm):
    class Meta:
        model = LineInterval
        fields = ["months"]


class BridgeIntervalForm(ModelForm):
    class Meta:
        model = BridgeInterval
        fields = ["months"]


_EVENTS = ("class_change", "overdue", "cracks", "resolved", "monitoring")


class SubscriptionForm(ModelForm):
    sections = (Section(_("Send me an e-mail when"), (*_EVENTS, "lines")),)

    class Meta:
        model = Subscription
        fields = ["address", *_EVENTS, "lines"]
        widgets = {"lines": forms.CheckboxSelectMultiple}


class _RowsField(forms.ModelMultipleChoiceField):
    def clean(self, value: Any) -> Any:
        try:
            return super().clean(value)
        except OverflowError:  # an id that is too large for SQLite
            raise forms.ValidationError(self.error_messages["invalid_list"]) from None


class AcceptForm(forms.Form):
    """Accept some of `reviews`, which are those that the user may see."""

    note = forms.CharField(
        label=_("Why the milder class is right"),
        max_length=LONGEST_NOTE,
        widget=forms.Textarea({"rows": 2}),
        help_text=_("The note is kept with your name."),
    )

    def __init__(self, *args: Any, reviews: QuerySet[ClassReview], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["reviews"] = _RowsField(
            reviews, error_messages={"required": _("Choose at least one bridge.")}
        )


class CalendarFeedForm(ModelForm):
    class Meta:
        model = CalendarFeed
        fields = ["line"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["line"].empty_label = _("All my lines")  # type: ignore[attr-defined]
