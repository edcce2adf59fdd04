"""Programmes, their results and the prices in the API."""

from itertools import combinations
from typing import Any

from django.utils.translation import gettext as _
from rest_framework import serializers

from bridges.models import Line
from core.api.serializers import BooleanField, FloatField, ModelSerializer, Serializer
from core.errors import InputError
from core.scoping import visible
from fatigue.programmes import choices
from fatigue.programmes.forms import PriceListForm
from fatigue.programmes.models import (
    MOST_MONEY,
    MOST_YEARS,
    ChoiceRule,
    PriceList,
    Programme,
    RiskDoubt,
    WorkKind,
)

_MOST_CHOICES = 1000


def _amount(text: str | None = None, **options: Any) -> Any:
    return serializers.FloatField(help_text=text, **options)


def _id(**options: Any) -> Any:
    return serializers.IntegerField(min_value=1, max_value=2**62, **options)


class PriceListSerializer(ModelSerializer):
    are_examples = serializers.BooleanField(read_only=True, help_text="True until `confirmed`.")

    class Meta:
        model = PriceList
        fields = ["are_examples", *PriceListForm.Meta.fields]


class ProgrammeChoiceSerializer(Serializer):
    rule = serializers.ChoiceField(ChoiceRule.choices)
    kind = serializers.ChoiceField(WorkKind.choices)
    bridge = _id()
    member = _id(allow_null=True, default=None, help_text="Null to assess, or to forbid on all.")
    year = serializers.IntegerField(allow_null=True, default=None, help_text="Null forbids in all.")

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        # A PATCH makes every nested field optional, and leaves out the defaults.
        if missing := [name for name in ("rule", "kind", "bridge") if name not in attrs]:
            raise serializers.ValidationError(dict.fromkeys(missing, _("This field is required.")))
        if attrs["kind"] == WorkKind.REPAIR_CRACK:
            raise serializers.ValidationError(_("This work cannot be fixed or forbidden."))
        return {"member": None, "year": None, **attrs}


class ProgrammeSerializer(ModelSerializer):
    budgets = serializers.ListField(
        child=FloatField(min_value=0, max_value=MOST_MONEY),
        max_length=MOST_YEARS,
        required=False,
        help_text="One amount for each year. They take the place of `yearly_budget`.",
    )
    choices = serializers.ListField(
        child=ProgrammeChoiceSerializer(),
        max_length=_MOST_CHOICES,
        required=False,
        help_text="The work that is fixed or forbidden.",
    )
    job = serializers.IntegerField(source="job.pk", read_only=True, allow_null=True)

    class Meta:
        model = Programme
        fields = [
            *("id", "name", "line", "first_year", "years", "yearly_budget", "budgets", "choices"),
            *("job", "adopted", "adopted_by"),
        ]
        extra_kwargs = {"line": {"help_text": "Null for all bridges."}}

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        user = self.context["request"].user
        if user.limited_to_lines and not self.instance and not attrs.get("line"):
            lines = list(visible(Line, user)[:2])
            if len(lines) != 1:
                raise serializers.ValidationError({"line": _("Choose one of your lines.")})
            attrs["line"] = lines[0]
        attrs = super().validate(attrs)
        stored = self.instance if isinstance(self.instance, Programme) else Programme()
        names = ("line", "first_year", "years")
        row = Programme(**{name: attrs.get(name, getattr(stored, name)) for name in names})
        try:
            for choice in attrs.get("choices", ()):
                if choice not in stored.choices:
                    choices.check(row, choice)
        except InputError as error:
            raise serializers.ValidationError({"choices": str(error)}) from None
        if any(choices.contradict(*pair) for pair in combinations(attrs.get("choices", ()), 2)):
            raise serializers.ValidationError({"choices": _("Two choices contradict each other.")})
        return attrs


class _WorkPlaceSerializer(Serializer):
    bridge = serializers.IntegerField()
    code = serializers.CharField(help_text="The bridge's.")
    name = serializers.CharField(help_text="The bridge's.")
    member = serializers.IntegerField(allow_null=True)
    member_name = serializers.CharField()
    uncertain = serializers.BooleanField(help_text="Whether the bridge is listed in `uncertain`.")


class ProgrammeTaskSerializer(Serializer):
    kind = serializers.ChoiceField(WorkKind.choices)
    year = serializers.IntegerField()


class ProgrammeWorkSerializer(ProgrammeTaskSerializer, _WorkPlaceSerializer):
    cost = _amount()
    required = serializers.BooleanField()  # type: ignore[assignment]
    fixed = serializers.BooleanField()
    reason = serializers.CharField()
    risk_removed = _amount("The risk that returns without this item alone.", allow_null=True)
    action = serializers.IntegerField(allow_null=True, help_text="Its action, once adopted.")


class ProgrammeYearSerializer(Serializer):
    year = serializers.IntegerField()
    budget = _amount()
    cost = _amount("Of all the year's work, not discounted.")
    required_cost = _amount("Of the required inspections and crack repairs.", source="required")
    shortfall = _amount("By how much required and fixed work alone passes the budget.")
    work = ProgrammeWorkSerializer(many=True)


class UnfundedWorkSerializer(_WorkPlaceSerializer):
    work = ProgrammeTaskSerializer(many=True)
    cost = _amount()
    risk_removed = _amount()
    net_benefit = _amount("By how much it would lower `objective`.")
    partly_funded = serializers.BooleanField(help_text="Other work on the member is funded.")


class BridgeRiskSerializer(Serializer):
    bridge = serializers.IntegerField()
    code = serializers.CharField()
    name = serializers.CharField()
    risk = _amount("Null means unknown, and never zero.", allow_null=True)
    doubts = serializers.ListField(child=serializers.ChoiceField(RiskDoubt.choices))
    explanation = serializers.CharField()


class BudgetPointSerializer(Serializer):
    yearly_budget = _amount("The mean over the years.")
    risk = _amount()
    objective = _amount()
    risk_worst_first = _amount()


class ProgrammeResultSerializer(Serializer):
    as_of = serializers.DateTimeField()
    stale = serializers.BooleanField()
    stale_because = serializers.CharField()
    cautions = serializers.ListField(child=serializers.CharField())
    currency = serializers.CharField()
    example_prices = serializers.BooleanField()
    risk = _amount("The discounted expected loss that remains.")
    uncertain_risk = _amount("The part of `risk` on the bridges in `uncertain`.")
    risk_until = serializers.IntegerField(help_text="The last year in which risk is counted.")
    risk_doing_nothing = _amount("Without any work, not even the required work.")
    risk_required_only = _amount()
    risk_worst_first = _amount()
    cost = _amount("Of all the work, not discounted.")
    discounted_cost = _amount()
    expected_repairs = _amount("The discounted cost of cracks yet to be found. No budget holds it.")
    objective = _amount("`discounted_cost` + `expected_repairs` + `risk`.")
    objective_worst_first = _amount()
    gap = _amount("The share of `objective` by which a better choice could at most be lower.")
    shortfall = _amount("The sum over the years.")
    years = ProgrammeYearSerializer(many=True)
    unfunded = UnfundedWorkSerializer(many=True)
    uncertain = BridgeRiskSerializer(many=True, help_text="Bridges without firm results.")
    bridges = BridgeRiskSerializer(many=True)
    curve = BudgetPointSerializer(many=True)
    prices = serializers.DictField(child=_amount(), help_text="As they were when it was run.")


class AdoptionRequestSerializer(Serializer):
    accept_stale = BooleanField(
        default=False, help_text="Adopt it even if prices or bridges have changed since its run."
    )


class AdoptionSerializer(Serializer):
    actions = serializers.ListField(child=serializers.IntegerField())
    repairs = serializers.ListField(child=serializers.IntegerField())
