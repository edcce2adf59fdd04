"""Filter bridges by their next inspection."""

from collections.abc import Collection
from typing import Any

import django_filters
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from bridges.filters import BridgeFilter
from fatigue.planning import attention
from fatigue.planning.demands import Reason


class PlanFilter(BridgeFilter):
    attention = django_filters.ChoiceFilter(
        choices=attention.CHOICES,
        method="_needing",
        empty_label=_("All bridges"),
        label=_("Needs attention"),
    )
    due_reason = django_filters.ChoiceFilter(
        "next_inspection__reason",
        choices=Reason.choices,
        empty_label=_("All reasons"),
        label=_("Reason for the next inspection"),
    )
    due_from = django_filters.DateFilter("next_inspection__due", "gte", label=_("Due on or after"))
    due_until = django_filters.DateFilter("next_inspection__due", "lte", label=_("Due by"))
    no_line = django_filters.BooleanFilter("line", "isnull", label=_("On no line"))

    def narrow(self, bridges: QuerySet[Any], *, but: Collection[str]) -> QuerySet[Any]:
        """Apply all filters except those in `but`, whose choices are to be counted."""
        if not self.is_valid():
            return bridges.none()
        for name, value in self.form.cleaned_data.items():
            if name not in but:
                bridges = self.filters[name].filter(bridges, value)
        return bridges

    def _needing(self, bridges: QuerySet[Any], _field: str, name: str) -> QuerySet[Any]:
        return bridges.filter(attention.condition(name))
