"""One FilterSet serves a list's page, its API and its export."""

from typing import Any

from django import forms
from django.db.models import Q, QuerySet
from django_filters import rest_framework as filters
from rest_framework.request import Request

from core.forms import Form
from core.scoping import Scoped, visible


class FilterSet(filters.FilterSet):
    """A filter set whose choices hold only the rows that the user may see."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for each in self.filters.values():
            rows = getattr(each, "queryset", None)
            if self.request and isinstance(rows, QuerySet) and issubclass(rows.model, Scoped):
                each.queryset = visible(rows, self.request.user)

    def get_form_class(self) -> type[forms.Form]:
        """Choose the form class that reads the filter's numbers.

        A page reads numbers as our forms do. The API reads them alike in every language.
        """
        plain = super().get_form_class()
        return plain if isinstance(self.request, Request) else type("Form", (plain, Form), {})


class FilterBackend(filters.DjangoFilterBackend):
    filterset_base = FilterSet


class SearchFilter(filters.CharFilter):
    """Keep the rows that hold each word of the query in one of `fields`."""

    def __init__(self, *fields: str, **kwargs: Any) -> None:
        super().__init__(widget=forms.SearchInput, max_length=200, **kwargs)
        self._fields = fields

    def filter(self, qs: QuerySet[Any], value: str) -> QuerySet[Any]:
        for word in (value or "").split():
            qs = qs.filter(Q(*((f"{f}__icontains", word) for f in self._fields), _connector=Q.OR))
        return qs
