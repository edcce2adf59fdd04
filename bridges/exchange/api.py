"""REST for importing and exporting the inventory."""

import threading
from dataclasses import replace
from itertools import chain
from typing import Any

from django.http import HttpResponse
from django.utils import translation
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from bridges.exchange import jobs
from bridges.exchange.exporting import FORMATS, export_response
from bridges.exchange.importing import Cause, Report, import_inventory
from bridges.exchange.orders import ImportOrder
from bridges.exchange.plan import RowProblem
from bridges.exchange.reading import read_inventory
from bridges.filters import BridgeFilter
from bridges.models import Bridge, Line
from core.api.endpoints import JobSerializer
from core.api.negotiation import AnyAccept
from core.api.serializers import RelatedField
from core.child_process import call_in_child
from core.errors import InputError
from core.models import User
from core.scoping import visible
from core.tables import stored_uploads
from core.tables.archive import unpacked_size
from core.tables.serializers import TableSerializer

# A row takes about 5 kB of memory, so larger tables go to a child process, one at a time.
_MOST_BYTES_IN_PROCESS = 100_000
_MOST_ROWS_LISTED = 5
_IMPORTING = threading.Lock()


class InventoryImportSerializer(TableSerializer):
    file = serializers.FileField(
        required=False,
        help_text="CSV, xlsx, GeoJSON, KML, a zipped shapefile, or NBI, SNBI or InfoBridge data.",
    )
    line = RelatedField(
        queryset=Line.objects.all(), default=None, help_text="For bridges without a line."
    )
    carries = serializers.ChoiceField(
        Bridge.Carries.choices,
        required=False,
        help_text="For new bridges, if the file does not say. The default is rail.",
    )
    crs = serializers.CharField(
        required=False,
        max_length=60,
        help_text="The coordinate system, such as EPSG:31983. It replaces the file's own.",
    )
    dry_run = serializers.BooleanField(default=False, help_text="Report, and write nothing.")
    skip_bad_rows = serializers.BooleanField(default=False, help_text="Import the good rows.")
    background = serializers.BooleanField(
        default=False, help_text="Answer 202 at once with a job, whose `result` is the report."
    )


class InventoryTallySerializer(serializers.Serializer[Any]):
    created = serializers.IntegerField()
    updated = serializers.IntegerField(help_text="Stored already, whether or not they change.")
    unchanged = serializers.IntegerField(help_text="Those of `updated` that stay as they are.")


class InventoryErrorSerializer(serializers.Serializer[Any]):
    sheet = serializers.CharField(help_text="Empty unless several sheets were read.")
    line = serializers.IntegerField(
        help_text="Of the file; in a GIS file, the feature's number from 1."
    )
    column = serializers.CharField()
    message = serializers.CharField()


class InventoryCauseSerializer(serializers.Serializer[Any]):
    sheet = serializers.CharField()
    column = serializers.CharField()
    message = serializers.CharField(help_text="Of the first row that has this fault.")
    count = serializers.IntegerField(help_text="The rows that have it.")
    lines = serializers.ListField(
        child=serializers.ListField(child=serializers.IntegerField()),
        help_text="All of those rows, as the first and last line of each unbroken run.",
    )


class InventoryReportSerializer(InventoryTallySerializer):
    """The counts at the top are of bridges."""

    rejected = serializers.IntegerField(help_text="Bad rows.")
    written = serializers.BooleanField()
    lines = InventoryTallySerializer()
    members = InventoryTallySerializer()
    details = InventoryTallySerializer()
    stress_models = InventoryTallySerializer()
    errors = InventoryErrorSerializer(many=True, help_text="Each fault.")  # type: ignore[assignment]
    causes = InventoryCauseSerializer(many=True)
    notes = serializers.ListField(child=serializers.CharField())


class ImportView(generics.GenericAPIView[Any]):
    serializer_class = InventoryImportSerializer

    @extend_schema(responses={200: InventoryReportSerializer, 202: JobSerializer})
    def post(self, request: Request) -> Response:
        """Create or update bridges, members and details. With a bad row, nothing is written."""
        given = InventoryImportSerializer(data=request.data, context={"request": request})
        given.is_valid(raise_exception=True)
        source, data, user = given.table_source, given.validated_data, request.user
        choices = {name: data[name] for name in ("dry_run", "skip_bad_rows")}
        choices["carries"], crs = data.get("carries", ""), data.get("crs", "")
        size = len(source) if isinstance(source, str) else unpacked_size(source)
        if size <= _MOST_BYTES_IN_PROCESS and not data["background"]:
            inventory = read_inventory(source, given.options, crs=crs)
            return _response(
                *_answer(import_inventory(inventory, user, line=data["line"], **choices))
            )
        order = ImportOrder(
            file=stored_uploads.keep(source, user),
            options=vars(given.options),
            language=translation.get_language(),
            line=data["line"].pk if data["line"] else None,
            crs=crs,
            **choices,
        )
        if data["background"]:
            return Response(JobSerializer(jobs.queue(order, user)).data, 202)
        with _IMPORTING:
            return _response(*call_in_child(_carry_out, order, user.pk, needs_site=True))


def _carry_out(order: ImportOrder, user_id: int) -> tuple[bool, dict[str, Any]]:
    user = User.objects.get(pk=user_id)
    with translation.override(order.language):
        try:
            return _answer(order.carry_out(order.read(user), user))
        except InputError as error:
            # Its subclasses take arguments that pickle would not restore.
            raise InputError(str(error)) from None


def _answer(report: Report) -> tuple[bool, dict[str, Any]]:
    """Return whether the import was refused, and then its faults by place, or else its report."""
    if not report.refused:
        return False, report.as_json()
    faults: dict[str, list[str]] = {}
    for problem in chain.from_iterable(map(_listed, report.causes)):
        column = f"“{problem.column}”: " if problem.column else ""
        faults.setdefault(problem.place, []).append(column + problem.message)
    return True, faults


def _listed(cause: Cause) -> list[RowProblem]:
    """List each row of a rare cause. A frequent one stands under its first row, with its count."""
    if len(cause.problems) <= _MOST_ROWS_LISTED:
        return cause.problems
    return [replace(cause.first, message=cause.message)]


def _response(is_refused: bool, content: dict[str, Any]) -> Response:
    if is_refused:
        raise serializers.ValidationError(content)
    return Response(content)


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
