"""View sets that show a user only the rows of their lines."""

from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.etags import ETagMixin
from core.api.lists import ListWriteMixin
from core.api.serializers import ChangeSerializer
from core.history import Changes
from core.scoping import visible


class ScopedViewSet(ETagMixin, viewsets.GenericViewSet[Any]):
    lookup_value_regex = r"\d{1,18}"

    def get_queryset(self) -> QuerySet[Any]:
        return visible(super().get_queryset(), self.request.user)


class ReadOnlyViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, ScopedViewSet):
    pass


class ModelViewSet(ScopedViewSet, viewsets.ModelViewSet[Any]):
    @transaction.atomic
    def perform_create(self, serializer: Any) -> None:
        serializer.save()

    @transaction.atomic
    def perform_update(self, serializer: Any) -> None:
        serializer.save()


class TrackedViewSet(ListWriteMixin, ModelViewSet):
    @extend_schema(responses=ChangeSerializer(many=True), filters=False)
    @action(detail=True)
    def history(self, request: Request, pk: str) -> Response:
        """List who changed this record or its parts, and when. The newest change comes first."""
        changes: Any = Changes(self.get_object())
        page = self.paginate_queryset(changes)
        return self.get_paginated_response(ChangeSerializer(page, many=True).data)
