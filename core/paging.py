"""Pages of a long list of bridges."""

from typing import Any

from django.core.paginator import Page, Paginator
from django.db.models import QuerySet

from core.api.pagination import Pagination


class KeysFirstPaginator(Paginator):
    """A paginator that sorts only the keys, and then joins and annotates the rows of one page."""

    def __init__(self, rows: Any, per_page: int, count: int | None = None) -> None:
        """Take the `count` of the rows if it is already known, which saves a query."""
        super().__init__(rows, per_page)
        if count is not None:
            self.__dict__["count"] = count

    def page(self, number: int | str) -> Page:
        page = super().page(number)
        if isinstance(self.object_list, QuerySet) and isinstance(page.object_list, QuerySet):
            keys = list(page.object_list.values_list("pk", flat=True))
            page.object_list = self.object_list.filter(pk__in=keys)
        return page


class KeysFirstPagination(Pagination):
    django_paginator_class = KeysFirstPaginator
