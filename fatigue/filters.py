"""The network's list of bridges: one filter for the page, the API and the export."""

from typing import Any

import django_filters
from django.db.models import Case, F, FloatField, Q, QuerySet, Value, When
from django.db.models.functions import Cast, Coalesce, ExtractYear
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from bridges.models import Bridge
from core.freshness import fresh
from fatigue.alerts.summary import with_monitoring_alert
from fatigue.common.classes import Class
from fatigue.models import STALE_AFTER
from fatigue.planning.demands import Reason
from fatigue.planning.filters import PlanFilter
from fatigue.presentation.display import RESERVING_FIELDS, ROUTINE_REASONS
from fatigue.reliability.summary import with_reliability
from fatigue.screening.models import Band


def with_class(bridges: QuerySet[Bridge]) -> Any:
    """Add the aliases by which bridges are filtered and sorted.

    A bridge without an assessment has `found` and `severity` too.
    """
    bands = (When(screening__band=band, then=place) for place, band in enumerate(Band))
    return bridges.alias(
        found=Coalesce("assessment__inspection_class", Value(Class.NOT_ASSESSED.value)),
        severity=Coalesce("assessment__severity", Value(Class.NOT_ASSESSED.severity)),
        traffic=Coalesce("screening__passages_per_day", "passages_per_day"),
        opened_year=Cast(ExtractYear("opened"), FloatField()),
        band_order=Case(*bands),
    )


def with_results(bridges: QuerySet[Bridge]) -> QuerySet[Bridge]:
    """Add to bridges their line, assessment, next inspection and screening, most urgent first."""
    return (
        with_class(with_monitoring_alert(with_reliability(bridges)))
        .select_related("line", "assessment", "next_inspection", "screening")
        .defer("assessment__inputs", "next_inspection__reached")
        .order_by(*by_urgency())
    )


def beyond_routine() -> Q:
    """Match the bridges whose next inspection is overdue, or is due sooner than the routine."""
    return _overdue() | _due_early()


def reserved() -> Q:
    """Build `display.is_reserved` as a condition on bridges from `with_results`."""
    return Q(
        *(~Q(**{f"assessment__{name}": 0}) for name in RESERVING_FIELDS),
        beyond_routine(),
        Q(beta_year__lte=timezone.now().year),
        Q(has_monitoring_alert=True),
        # This includes a short life, which only an assessment of release 1.0.0 calls Routine.
        ~fresh(F("revision"), STALE_AFTER, "assessment__"),
        _connector=Q.OR,
    )


def _overdue() -> Q:
    return Q(next_inspection__due__lt=timezone.now().date())


def _due_early() -> Q:
    early = [reason for reason in Reason if reason not in ROUTINE_REASONS]
    return Q(next_inspection__reason__in=early)


def by_urgency() -> list[Any]:
    """Give the order of bridges from `with_class`.

    Open cracks come first, then the other classes that call for action, then inspections that are
    overdue or due early. Each of these groups is in the order of its dates. Screened bridges follow
    by rank, then the others that are not assessed, and the routine ones are last.

    An old inventory makes all its bridges overdue at once. That alone must not hide the ranking, so
    a bridge that is ranked, or is known only from an inventory, does not move ahead for it.
    """
    ranked, overdue = Q(screening__sort_key__isnull=False), _overdue()
    is_assessed = Q(assessment__severity__lt=Class.NOT_ASSESSED.severity)
    not_from_inventory = is_assessed | Q(last_inspected=None, screening__sort_key=None)
    by_date = [
        Q(assessment__cracked=True),
        Q(assessment__severity__gt=Class.NOT_ASSESSED.severity),
        _due_early() | (overdue & not_from_inventory),
    ]
    groups = [*by_date, ranked, overdue]
    due = When(
        Q(*by_date, overdue & Q(screening__sort_key=None), _connector=Q.OR),
        then="next_inspection__due",
    )
    return [
        Case(*(When(group, then=rank) for rank, group in enumerate(groups)), default=len(groups)),
        Case(due).asc(nulls_last=True),
        F("screening__sort_key").asc(nulls_last=True),
        "-severity",
        F("assessment__life_used").desc(nulls_last=True),
        "code",
    ]


class _Ordering(django_filters.OrderingFilter):
    """An ordering that puts bridges without the figure last, in both directions."""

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
    """Filter bridges by inventory and results. It takes a queryset from `with_results`."""

    inspection_class = django_filters.ChoiceFilter(
        "found", choices=Class.choices, empty_label=_("All classes"), label=_("Class")
    )
    life_below = django_filters.NumberFilter(
        "assessment__remaining_life_years", "lt", label=_("Remaining life below, in years")
    )
    cracked = django_filters.BooleanFilter("assessment__cracked", label=_("Has an open crack"))
    band = django_filters.ChoiceFilter(
        "screening__band", choices=Band.choices, empty_label=_("All bands"), label=_("Screening")
    )
    ranked = django_filters.BooleanFilter(method="_ranked", label=_("Is ranked by screening"))
    span_min = django_filters.NumberFilter("longest_span", "gte", label=_("Span from (m)"))
    span_max = django_filters.NumberFilter("longest_span", "lte", label=_("Span up to (m)"))
    year_min = django_filters.NumberFilter("opened_year", "gte", label=_("Opened from (year)"))
    year_max = django_filters.NumberFilter("opened_year", "lte", label=_("Opened up to (year)"))
    traffic_min = django_filters.NumberFilter("traffic", "gte", label=_("Passages a day from"))
    traffic_max = django_filters.NumberFilter("traffic", "lte", label=_("Passages a day up to"))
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
            "longest_span": "longest_span",
            "traffic": "traffic",
            "screening__sort_key": "rank",
            "band_order": "band",
        }
    )

    def _ranked(self, bridges: QuerySet[Bridge], name: str, value: bool) -> QuerySet[Bridge]:
        return bridges.filter(screening__sort_key__isnull=not value)
