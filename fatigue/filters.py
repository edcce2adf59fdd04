"""The network's list of bridges: one filter for the page, the API and the export."""

from typing import Any

import django_filters
from django.db.models import Case, F, Q, QuerySet, Value, When
from django.db.models.functions import Coalesce
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from bridges.models import Bridge
from fatigue.common.classes import Class
from fatigue.planning.demands import Reason
from fatigue.planning.filters import PlanFilter
from fatigue.presentation.display import ROUTINE_REASONS
from fatigue.reliability.summary import with_reliability


def with_class(bridges: QuerySet[Bridge]) -> Any:
    """Adds the aliases `found` and `severity`, which a bridge without an assessment has too."""
    return bridges.alias(
        found=Coalesce("assessment__inspection_class", Value(Class.NOT_ASSESSED.value)),
        severity=Coalesce("assessment__severity", Value(Class.NOT_ASSESSED.severity)),
    )


def with_results(bridges: QuerySet[Bridge]) -> QuerySet[Bridge]:
    """The most urgent first, each with its line, its current assessment and its next inspection."""
    return (
        with_class(with_reliability(bridges))
        .select_related("line", "assessment", "next_inspection")
        .defer("assessment__inputs", "next_inspection__reached")
        .order_by(*by_urgency())
    )


def beyond_routine() -> Q:
    """Match the bridges whose next inspection is overdue, or is due sooner than the routine."""
    early = [reason for reason in Reason if reason not in ROUTINE_REASONS]
    return Q(next_inspection__due__lt=timezone.now().date()) | Q(next_inspection__reason__in=early)


def by_urgency() -> list[Any]:
    """Give the order of bridges from `with_class`.

    Open cracks come first, then the other classes that call for action, then inspections that are
    overdue or due early. Each of these groups is in the order of its dates. Bridges that are not
    assessed follow, and the routine ones are last.
    """
    groups = [
        Q(assessment__cracked=True),
        Q(assessment__severity__gt=Class.NOT_ASSESSED.severity),
        beyond_routine(),
    ]
    due = Case(When(Q(*groups, _connector=Q.OR), then="next_inspection__due"))
    return [
        Case(*(When(group, then=rank) for rank, group in enumerate(groups)), default=len(groups)),
        due.asc(nulls_last=True),
        "-severity",
        F("assessment__life_used").desc(nulls_last=True),
        "code",
    ]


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
    cracked = django_filters.BooleanFilter("assessment__cracked", label=_("Has an open crack"))
    ordering = _Ordering(
        fields={
            "code": "code",
            "name": "name",
            "line__name": "line",
            "km": "km",
            "opened": "opened",
            "severity": "inspection_class",
            "assessment__life_used": "life_used",
            "assessment__damage": "damage",
            "assessment__ds805_index": "ds805_index",
            "assessment__remaining_life_years": "remaining_life_years",
            "next_inspection__due": "due",
            "beta": "beta",
            "beta_year": "beta_target_year",
        }
    )
