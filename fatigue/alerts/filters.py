from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _
from django_filters import rest_framework as filters

from bridges.models import Line
from core.filters import FilterSet, SearchFilter
from fatigue.alerts.kinds import AlertKind
from fatigue.alerts.models import Alert

UNACKNOWLEDGED = Q(resolved=None, acknowledged=None)
_STATES = {
    "open": (_("Still open"), Q(resolved=None)),
    "unacknowledged": (_("Open, and not acknowledged"), UNACKNOWLEDGED),
    "resolved": (_("Resolved"), Q(resolved__isnull=False)),
    "all": (_("Open or resolved"), Q()),
}


def _in_state(alerts: QuerySet[Alert], _name: str, state: str) -> QuerySet[Alert]:
    return alerts.filter(_STATES[state][1])


class AlertFilter(FilterSet):
    search = SearchFilter("bridge__code", "bridge__name", label=_("Bridge name or code"))
    state = filters.ChoiceFilter(
        choices=[(name, label) for name, (label, _rule) in _STATES.items()],
        empty_label=None,
        method=_in_state,
        label=_("State"),
    )
    kind = filters.ChoiceFilter(choices=AlertKind.choices, empty_label=_("Any kind"))
    line = filters.ModelChoiceFilter(
        "bridge__line", queryset=Line.objects.all(), empty_label=_("All lines")
    )
    after = filters.IsoDateTimeFilter("raised", "gt", label=_("Raised after"))

    class Meta:
        model = Alert
        fields = ["bridge"]
