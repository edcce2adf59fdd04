from django.utils.translation import gettext_lazy as _
from django_filters import rest_framework as filters

from core.filters import FilterSet, SearchFilter
from monitoring.models import Recording


class RecordingFilter(FilterSet):
    search = SearchFilter("name", label=_("Search by name"))
    status = filters.ChoiceFilter(
        choices=[*Recording.Status.choices, ("withdrawn", _("Withdrawn"))],
        empty_label=_("Any status"),
        method=lambda rows, _name, state: rows.in_state(state),
    )
    after = filters.IsoDateTimeFilter("end", "gt", label=_("Ends after"))
    before = filters.IsoDateTimeFilter("start", "lt", label=_("Starts before"))
    first_day = filters.DateFilter("end__date", "gte", label=_("From (UTC)"))
    last_day = filters.DateFilter("start__date", "lte", label=_("Until (UTC)"))

    class Meta:
        model = Recording
        fields = ["bridge", "logger", "withdrawn", "sha256"]
