"""The network's list of bridges: one filter for the page, the API and the export."""

from typing import Any

import django_filters
from django.db.models import F, QuerySet, Value
from django.db.models.functions import Coalesce
from django.utils.translation import gettext_lazy as _

from bridges.models import Bridge
from fatigue.classes import Class
from fatigue.planning.filters import PlanFilter
from fatigue.reliability.summary import with_reliability


def with_class(bridges: QuerySet[Bridge]) -> Any:
    """Adds the aliases `found` and `severity`, which a bridge without an assessment has too."""
    return bridges.alias(
        found=Coalesce("assessment__inspection_class", Value(Class.NOT_ASSESSED.value)),
        severity=Coalesce("assessment__severity", Value(Class.NOT_ASSESSED.severity)),
    )


def with_results(bridges: QuerySet[Bridge]) -> QuerySet[Bridge]:
    """Worst first, each with its line, its current assessment and its next inspection."""
    return (
        with_class(with_reliability(bridges))
        .select_related("line", "assessment", "next_inspection")
        .defer("assessment__inputs", "next_inspection__reached")
        .order_by("-severity", F("assessment__ds805_index").desc(nulls_last=True), "code")
    )


class _Ordering(django_filters.OrderingFilter):
    """Bridges without the figure come last in either direction."""

    def filter(self, qs: QuerySet[Any], value: list[str]) -> QuerySet[Any]:
        keys = [self.get_ordering_value(name) for name in value or () if name]
        if not keys:
            return qs
        order = [
            F(key[1:]).desc(nulls_last=True) if key[0] == "-" else F(key).asc(nulls_last=True)
            for key in keys
        ]
        return qs.order_by(*order, *qs.query.order_by)


class NetworkFilter(PlanFilter):
    """For a queryset from `with_results`."""

    inspection_class = django_filters.ChoiceFilter(
        "found", choices=Class.choices, empty_label=_("All classes"), label=_("Class")
    )
    life_below = django_filters.NumberFilter(
        "assessment__remaining_life_years", "lt", label=_("Remaining life below, in years")
    )
    ordering = _Ordering(
        fields={
            "code": "code",
            "name": "name",
            "line__name": "line",
            "km": "km",
            "opened": "opened",
            "severity": "inspection_class",
            "assessment__damage": "damage",
            "assessment__ds805_index": "ds805_index",
            "assessment__remaining_life_years": "remaining_life_years",
            "next_inspection__due": "due",
            "beta": "beta",
            "beta_year": "beta_target_year",
        }
    )
