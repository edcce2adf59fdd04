"""REST for importing and exporting the inventory."""

from typing import Any

from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from bridges.exchange.exporting import FORMATS, export_response
from bridges.exchange.importing import import_inventory
from bridges.exchange.reading import read_inventory
from bridges.filters import BridgeFilter
from bridges.models import Bridge, Line
from core.api.negotiation import AnyAccept
from core.api.serializers import RelatedField
from core.scoping import visible
from core.tables.serializers import TableSerializer


class InventoryImportSerializer(TableSerializer):
    file = serializers.FileField(
        required=False, help_text="CSV, xlsx, GeoJSON or the US National Bridge Inventory."
    )
    line = RelatedField(
        queryset=Line.objects.all(), default=None, help_text="For bridges without a line."
    )
    dry_run = serializers.BooleanField(default=False, help_text="Report, and write nothing.")
    skip_bad_rows = serializers.BooleanField(default=False, help_text="Import the good rows.")


class InventoryTallySerializer(serializers.Serializer[Any]):
    created = serializers.IntegerField()
    updated = serializers.IntegerField(help_text="Stored already, whether or not they change.")
    unchanged = serializers.IntegerField(help_text="Those of `updated` that stay as they are.")


class InventoryErrorSerializer(serializers.Serializer[Any]):
    sheet = serializers.CharField(help_text="Empty unless several sheets were read.")
    line = serializers.IntegerField(
        help_text="Of the file; in GeoJSON, the feature's number from 1."
    )
    column = serializers.CharField()
    message = serializers.CharField()


class InventoryReportSerializer(InventoryTallySerializer):
    """The counts at the top are of bridges."""

    rejected = serializers.IntegerField(help_text="Bad rows.")
    written = serializers.BooleanField()
    lines = InventoryTallySerializer()
    members = InventoryTallySerializer()
    details = InventoryTallySerializer()
    errors = InventoryErrorSerializer(many=True)  # type: ignore[assignment]
    notes = serializers.ListField(child=serializers.CharField())


class ImportView(generics.GenericAPIView[Any]):
    serializer_class = InventoryImportSerializer

    @extend_schema(responses=InventoryReportSerializer)
    def post(self, request: Request) -> Response:
        """Create or update bridges, members and details. With a bad row, nothing is written."""
        given = InventoryImportSerializer(data=request.data, context={"request": request})
        given.is_valid(raise_exception=True)
        report = import_inventory(
            read_inventory(given.table_source, given.options),
            request.user,
            **{name: given.validated_data[name] for name in ("line", "dry_run", "skip_bad_rows")},
        )
        if report.refused:
            faults: dict[str, list[str]] = {}
            for problem in report.problems:
                column = f"“{problem.column}”: " if problem.column else ""
                faults.setdefault(problem.place, []).append(column + problem.message)
            raise serializers.ValidationError(faults)
        return Response(report.as_json())


class ExportView(generics.GenericAPIView[Bridge]):
    queryset = Bridge.objects.none()
    filterset_class = BridgeFilter
    pagination_class = None
    content_negotiation_class = AnyAccept

    @extend_schema(
        parameters=[OpenApiParameter("extension", str, "path", enum=FORMATS)],
        responses={(200, "application/octet-stream"): OpenApiTypes.BINARY},
        filters=True,
    )
    def get(self, request: Request, extension: str) -> HttpResponse:
        """Bridges with their lines, members and details, in a file that the import reads back."""
        bridges = self.filter_queryset(visible(Bridge, request.user))
        return export_response(bridges, extension)
