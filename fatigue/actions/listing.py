"""The list of actions, which the page, the API and the export share."""

from collections.abc import Iterator
from typing import Any

import django_filters
from django.db.models import Count, Q, QuerySet
from django.http import HttpResponse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from bridges.models import Line
from core.filters import FilterSet, SearchFilter
from core.scoping import visible
from core.tables import table_response
from fatigue.actions.models import Action, ActionKind, ActionState, overdue_on, to_do
from fatigue.planning.attention import SOON
from fatigue.programmes import action_costs
from fatigue.programmes.models import PriceList

VIEWS = {
    "to_do": _("To do"),
    "mine": _("My actions"),
    "overdue": _("Overdue"),
    "due_soon": _("Due within 30 days"),
    "set_aside": _("Set aside"),
    "closed": _("Closed"),
}
_COLUMNS = (
    *("id", "line", "bridge_code", "bridge_name", "place", "kind", "title", "reason", "due"),
    *("overdue", "assignee", "state", "deferred_until", "cost", "automatic", "closed"),
    *("currency", "cost_is_example"),
)
_LARGEST_ID = 2**62


def with_names(actions: QuerySet[Action]) -> QuerySet[Action]:
    related = actions.select_related("bridge__line", "member", "detail", "assignee")
    return related.defer("bridge__notes", "bridge__line__notes")


def of_user(user: Any) -> QuerySet[Action]:
    return with_names(visible(Action, user))


def condition(view: str, user: Any) -> Q:
    """Build the query condition for one of `VIEWS`."""
    today = timezone.now().date()
    return {
        "to_do": to_do(today),
        "mine": to_do(today) & Q(assignee=user.pk),
        "overdue": overdue_on(today),
        "due_soon": to_do(today) & Q(due__range=(today, today + SOON)),
        "set_aside": Q(closed=None) & ~Q(state=ActionState.OPEN),
        "closed": Q(closed__isnull=False),
    }[view]


def counts(actions: QuerySet[Action], user: Any) -> dict[str, int]:
    """Count the actions in each of `VIEWS`, in one query."""
    totals = {f"n_{view}": Count("pk", filter=condition(view, user)) for view in VIEWS}
    return dict(zip(VIEWS, actions.aggregate(**totals).values(), strict=True))


class ActionFilter(FilterSet):
    show = django_filters.ChoiceFilter(choices=list(VIEWS.items()), method="_shown")
    q = SearchFilter("bridge__code", "bridge__name", "title", "assignee__username")
    line = django_filters.ModelChoiceFilter(
        "bridge__line", queryset=Line.objects.all(), empty_label=_("All lines"), label=_("Line")
    )
    kind = django_filters.ChoiceFilter(
        choices=ActionKind.choices, empty_label=_("All kinds"), label=_("Kind")
    )
    bridge = django_filters.NumberFilter(min_value=0, max_value=_LARGEST_ID)
    assignee = django_filters.NumberFilter(min_value=0, max_value=_LARGEST_ID)
    unassigned = django_filters.BooleanFilter("assignee", "isnull")
    due_from = django_filters.DateFilter("due", "gte")
    due_until = django_filters.DateFilter("due", "lte")

    class Meta:
        model = Action
        fields = ["state", "automatic"]

    def _shown(self, actions: QuerySet[Action], _field: str, view: str) -> QuerySet[Action]:
        return in_view(actions, view, self.request.user)


def in_view(actions: QuerySet[Action], view: str, user: Any) -> QuerySet[Action]:
    shown = actions.filter(condition(view, user))
    return shown.order_by("-closed", "-pk") if view == "closed" else shown


def export(actions: QuerySet[Action], file_format: str) -> HttpResponse:
    return table_response("actions", file_format, _COLUMNS, _rows(actions))


def _rows(actions: QuerySet[Action]) -> Iterator[list[Any]]:
    prices = PriceList.current()
    for each in actions.iterator():
        bridge, assignee = each.bridge, each.assignee and each.assignee.username
        yield [
            *(each.pk, bridge.line and bridge.line.name, bridge.code, bridge.name, each.place),
            *(each.kind, str(each), each.reason, each.due, each.overdue, assignee, each.state),
            *(each.deferred_until, each.cost, each.automatic, each.closed and each.closed.date()),
            *(prices.currency, action_costs.is_example(each, prices)),
        ]
