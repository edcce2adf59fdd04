"""The design eras in the API. A bridge's screening is part of the bridge and of its report."""

from typing import Any

from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import viewsets
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.viewsets import TrackedViewSet
from fatigue.screening.eras import Eras
from fatigue.screening.models import Era
from fatigue.screening.serializers import CustomEraSerializer, DesignEraSerializer


class DesignEraViewSet(viewsets.GenericViewSet[Any]):
    """The design eras that screening uses: the built-in ones, and users' own in their place."""

    serializer_class = DesignEraSerializer
    filter_backends = ()
    lookup_field = "key"

    def list(self, request: Request) -> Response:
        page = self.paginate_queryset(Eras().all)
        return self.get_paginated_response(self.get_serializer(page, many=True).data)

    @extend_schema(parameters=[OpenApiParameter("key", str, "path")])
    def retrieve(self, request: Request, key: str) -> Response:
        era = Eras().find(key)
        if era is None:
            raise NotFound
        return Response(self.get_serializer(era).data)


class CustomEraViewSet(TrackedViewSet):
    """Users' own eras. One replaces the built-in era with the same key, until it is deleted."""

    queryset = Era.objects.all()
    serializer_class = CustomEraSerializer
