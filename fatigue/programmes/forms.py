"""The forms of a programme, of its choices and of the prices."""

from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from core.forms import Form, ModelForm, Section
from fatigue.programmes import choices
from fatigue.programmes.models import (
    CONSEQUENCES,
    FACTORS,
    MOST_MONEY,
    PRICES,
    ChoiceRule,
    PriceList,
    Programme,
)


class _AmountsField(forms.CharField):
    """Whole amounts with semicolons between them. A point or a comma could mean two things."""

    def prepare_value(self, value: Any) -> Any:
        return "; ".join(f"{each:.0f}" for each in value) if isinstance(value, list) else value

    def has_changed(self, initial: Any, data: Any) -> bool:
        return bool(self.prepare_value(initial or []) != (data or "").strip())

    def clean(self, value: Any) -> list[float]:
        text = super().clean(value)
        amounts = [part.strip() for part in text.split(";")] if text else []
        for amount in amounts:
            if not (amount.isascii() and amount.isdigit() and float(amount) <= MOST_MONEY):
                raise ValidationError(
                    _("“%s” is not a whole amount, such as 250000.") % amount[:30]
                )
        return [float(amount) for amount in amounts]


class ProgrammeForm(ModelForm):
    budgets = _AmountsField(
        label=_("Budget for each year"),
        required=False,
        help_text=_("Whole amounts with semicolons between them. They replace the yearly budget."),
    )

    sections = (Section(_("More options"), ("first_year", "budgets"), folded=True),)

    class Meta:
        model = Programme
        fields = ["name", "line", "years", "yearly_budget", "first_year", "budgets"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        line: Any = self.fields["line"]
        line.required = kwargs["user"].limited_to_lines and not self.instance.pk
        line.empty_label = None if line.required else _("All lines")
        # The result belongs to the line, and must not become visible to the users of another.
        line.disabled = bool(self.instance.pk)
        budget = self.fields["yearly_budget"]
        budget.label = f"{budget.label} ({PriceList.current().currency})"


class ProgrammeChoiceForm(Form):
    rule = forms.ChoiceField(choices=ChoiceRule.choices)
    kind = forms.ChoiceField(choices=choices.KINDS)
    bridge = forms.IntegerField(min_value=1, max_value=2**62)
    member = forms.IntegerField(min_value=1, max_value=2**62, required=False)
    year = forms.IntegerField(required=False)


class PriceListForm(ModelForm):
    sections = (
        Section(_("Prices"), PRICES),
        Section(
            _("Consequences"),
            CONSEQUENCES,
            hint=_("The whole loss if a bridge fails: rebuilding, closure and harm to people."),
        ),
        Section(
            _("Assumed factors"),
            FACTORS,
            folded=True,
            hint=_("They turn the probability of a crack into a risk. No standard gives them."),
        ),
    )

    class Meta:
        model = PriceList
        fields = ["currency", "confirmed", *PRICES, *CONSEQUENCES, *FACTORS]
