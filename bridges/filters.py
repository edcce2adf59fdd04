import django_filters
from django.utils.translation import gettext_lazy as _

from bridges.models import Bridge, Line
from core.filters import FilterSet, SearchFilter


class LineFilter(FilterSet):
    q = SearchFilter("code", "name", "operator")

    class Meta:
        model = Line
        fields = ["code"]


class BridgeFilter(FilterSet):
    """Filter bridges by their inventory fields.

    The network's filter adds the results of assessments.
    """

    q = SearchFilter("code", "name", "line__name", label=_("Search"))
    line = django_filters.ModelChoiceFilter(queryset=Line.objects.all(), empty_label=_("All lines"))
    carries = django_filters.ChoiceFilter(
        choices=Bridge.Carries.choices, empty_label=_("Rail and road")
    )
    material = django_filters.ChoiceFilter(
        choices=Bridge.Material.choices, empty_label=_("All materials")
    )

    class Meta:
        model = Bridge
        fields = ["code", "structure_type", "synthetic"]
