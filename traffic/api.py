"""The REST endpoints for traffic."""

from collections.abc import Sequence
from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import status, viewsets
from rest_framework.decorators import action
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from core.api.viewsets import TrackedViewSet
from core.scoping import get_visible
from traffic import catalogue, imports, serializers, yearly_overview
from traffic.models import CustomTrain, CustomVehicle, Period, Stock, TrafficHistory


class HistoryViewSet(TrackedViewSet):
    """The traffic history of a line, or of a bridge that differs from its line."""

    queryset = TrafficHistory.objects.all()
    serializer_class = serializers.TrafficHistorySerializer
    filterset_fields = ["line", "bridge"]

    @extend_schema(
        request=serializers.TrafficImportSerializer,
        responses={201: serializers.TrafficImportedSerializer},
    )
    @action(detail=True, methods=["post"], url_path="import")
    def import_table(self, request: Request, pk: str) -> Response:
        """Adds the rows of a table as periods: all of them, or none if one is bad."""
        history, given = self.get_object(), serializers.TrafficImportSerializer(data=request.data)
        given.is_valid(raise_exception=True)
        data, table = given.validated_data, given.read_table(imports.COLUMNS, check=False)
        read = imports.read(history, table, imports.Defaults.among(data), data["replace"])
        saved = imports.save(history, read, data["replace"])
        return Response(serializers.TrafficImportedSerializer(saved).data, status.HTTP_201_CREATED)


class PeriodViewSet(TrackedViewSet):
    """Periods of traffic. `makeup` says what runs: it is a key from traffic-mixes/ or trains/."""

    queryset = Period.objects.all()
    serializer_class = serializers.TrafficPeriodSerializer
    filterset_fields = ["traffic_history", "makeup"]


class TrafficByYear(APIView):
    """The traffic that applies, year by year, until 30 years from now."""

    @extend_schema(responses=serializers.TrafficOverviewSerializer)
    def get(self, request: Request, pk: int, owner_model: Any) -> Response:
        overview = yearly_overview.overview(get_visible(owner_model, request.user, pk=pk))
        if overview is None:
            raise NotFound(_("No traffic has been given."))
        return Response(serializers.TrafficOverviewSerializer(overview).data)


class CustomVehicleViewSet(TrackedViewSet):
    """Users' own vehicles. A part of a train, or a period of lorries, names one by its `key`."""

    queryset = CustomVehicle.objects.all()
    serializer_class = serializers.CustomVehicleSerializer


class CustomTrainViewSet(TrackedViewSet):
    """Users' own trains. A period names one by its `key`."""

    queryset = CustomTrain.objects.all()
    serializer_class = serializers.CustomTrainSerializer


class _CatalogueViewSet(viewsets.GenericViewSet[Any]):
    filter_backends = ()
    lookup_field = "key"
    lookup_value_regex = "[^/]+"

    def entries(self) -> Sequence[Any]:
        raise NotImplementedError

    def list(self, request: Request) -> Response:
        page = self.paginate_queryset(self.entries())
        return self.get_paginated_response(self.get_serializer(page, many=True).data)

    @extend_schema(parameters=[OpenApiParameter("key", str, "path")])
    def retrieve(self, request: Request, key: str) -> Response:
        entry = next((entry for entry in self.entries() if entry.key == key), None)
        if entry is None:
            raise NotFound
        return Response(self.get_serializer(entry).data)


class TrainViewSet(_CatalogueViewSet):
    """Every train, lorry and load model with its axles: the codes' and users' own."""

    serializer_class = serializers.TrainSerializer

    def entries(self) -> Sequence[Any]:
        return Stock().trains()


class VehicleViewSet(_CatalogueViewSet):
    """Every vehicle that a train can be built of: the catalogue's and users' own."""

    serializer_class = serializers.VehicleSerializer

    def entries(self) -> Sequence[Any]:
        return Stock().vehicles()


class MixViewSet(_CatalogueViewSet):
    """The codes' mixes of trains and of lorries."""

    serializer_class = serializers.TrafficMixSerializer

    def entries(self) -> Sequence[Any]:
        return tuple(catalogue.mixes().values())
