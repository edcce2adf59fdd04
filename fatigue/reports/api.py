"""The REST endpoints for assessments, report files and the operators' call."""

from bisect import bisect_right
from typing import Any

import django_filters
from django.http import FileResponse
from django.utils.http import parse_etags
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from django_filters.utils import translate_validation
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, OpenApiResponse, extend_schema
from rest_framework.decorators import action
from rest_framework.exceptions import NotFound
from rest_framework.generics import GenericAPIView
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import remove_query_param, replace_query_param
from rest_framework.views import APIView

from bridges.models import Bridge, Line
from core.api.errors import Conflict
from core.api.negotiation import AnyAccept
from core.api.viewsets import ReadOnlyViewSet
from core.digests import digest
from core.errors import InputError
from core.filters import FilterSet
from core.scoping import get_visible, visible
from fatigue.filters import NetworkFilter, with_results
from fatigue.models import Assessment
from fatigue.presentation import report_data
from fatigue.reports import comparison, exports, feed, records, serializers
from fatigue.reports.records import AssessmentRecord

_FILE = {(200, kind.partition(";")[0]): OpenApiTypes.BINARY for kind in exports.FORMATS.values()}
_EXTENSION = OpenApiParameter("extension", str, "path", enum=list(exports.FORMATS))


class AssessmentFilter(FilterSet):
    line = django_filters.ModelChoiceFilter("bridge__line", queryset=Line.objects.all())
    approved = django_filters.BooleanFilter("approval", "isnull", exclude=True)

    class Meta:
        model = Assessment
        fields = ["bridge", "inspection_class"]


class AssessmentViewSet(ReadOnlyViewSet):
    """The assessments that are kept, current and past, newest first."""

    queryset = records.assessments()
    serializer_class = serializers.AssessmentSerializer
    filterset_class = AssessmentFilter

    @extend_schema(responses=serializers.PastReportSerializer)
    @action(detail=True)
    def report(self, request: Request, pk: str) -> Response:
        """The bridge's report as it stood then."""
        return Response(AssessmentRecord(self.get_object()).report)

    @extend_schema(request=serializers.ApproveSerializer)
    @action(detail=True, methods=["post"])
    def approve(self, request: Request, pk: str) -> Response:
        """Approve the assessment.

        This cannot be undone. 409 if it is out of date or already approved.
        """
        assessment, given = self.get_object(), serializers.ApproveSerializer(data=request.data)
        given.is_valid(raise_exception=True)
        try:
            records.approve(assessment, request.user, given.validated_data["comment"])
        except InputError as error:
            raise Conflict(str(error)) from None
        return Response(self.get_serializer(self.get_object()).data)

    @extend_schema(
        parameters=[serializers.CompareQuerySerializer],
        responses=serializers.AssessmentComparisonSerializer,
    )
    @action(detail=True)
    def compare(self, request: Request, pk: str) -> Response:
        """List the inputs that differ between two assessments, and how the results changed."""
        one, query = self.get_object(), _query(serializers.CompareQuerySerializer, request)
        lookup = {"pk": query["to"]} if "to" in query else {"current_for": one.bridge_id}
        found = comparison.compare(one, get_visible(records.assessments(), request.user, **lookup))
        return Response(serializers.AssessmentComparisonSerializer(found).data)


class _File(GenericAPIView[Any]):
    content_negotiation_class = AnyAccept
    pagination_class = None


class AssessmentFile(_File):
    @extend_schema(operation_id="assessments_report_file", parameters=[_EXTENSION], responses=_FILE)
    def get(self, request: Request, pk: int, extension: str) -> FileResponse:
        """An assessment's report as a file."""
        assessment = get_visible(records.assessments(), request.user, pk=pk)
        return exports.of_record(AssessmentRecord(assessment), extension)


class BridgeFile(_File):
    @extend_schema(operation_id="bridges_report_file", parameters=[_EXTENSION], responses=_FILE)
    def get(self, request: Request, pk: int, extension: str) -> FileResponse:
        """The report of the bridge's newest assessment as a file. 409 until there is one."""
        bridge = get_visible(Bridge, request.user, pk=pk)
        if not hasattr(bridge, "assessment"):
            raise Conflict(_("The bridge has not been assessed yet. Try again in a moment."))
        return exports.of_record(AssessmentRecord(bridge.assessment), extension)


class LineFile(_File):
    @extend_schema(operation_id="lines_report_file", parameters=[_EXTENSION], responses=_FILE)
    def get(self, request: Request, pk: int, extension: str) -> FileResponse:
        """The results of the line's bridges as a file, worst first."""
        return exports.of_line(get_visible(Line, request.user, pk=pk), extension)


class NetworkFile(_File):
    queryset = Bridge.objects.all()
    filterset_class = NetworkFilter

    @extend_schema(
        operation_id="bridges_results_file", parameters=[_EXTENSION], responses=_FILE, filters=True
    )
    def get(self, request: Request, extension: str) -> FileResponse:
        """The results of the bridges that the filters of `bridges/` choose, as a file."""
        bridges = with_results(visible(Bridge, request.user))
        chosen = NetworkFilter(request.query_params, bridges, request=request)
        if not chosen.is_valid():
            raise translate_validation(chosen.errors)
        return exports.of_filtered(chosen, extension)


class LineReports(APIView):
    @extend_schema(
        parameters=[
            serializers.FeedQuerySerializer,
            OpenApiParameter("If-None-Match", str, "header"),
        ],
        responses={
            200: serializers.FeedPageSerializer,
            304: OpenApiResponse(description="Nothing has changed, on this page or any other."),
        },
    )
    def get(self, request: Request, pk: int) -> Response:
        """The reports of a line's bridges, in pages, for keeping a copy up to date."""
        line = get_visible(Line, request.user, pk=pk)
        query = _query(serializers.FeedQuerySerializer, request)
        changes = feed.changes(line, query.get("changed_since"))
        etag = f'"{digest(line.pk, changes.digest, get_language(), query)[:32]}"'
        headers = {"ETag": etag, "Cache-Control": "private, no-cache"}
        # A proxy that compresses makes the tag weak.
        held = parse_etags(request.headers.get("If-None-Match", ""))
        if etag in (tag.removeprefix("W/") for tag in held):
            return Response(status=304, headers=headers)
        return Response(_page(request, line, changes, query), headers=headers)


def _page(
    request: Request, line: Line, changes: feed.ChangedBridges, query: dict[str, Any]
) -> dict[str, Any]:
    ids, size = changes.bridges, query["page_size"]
    start = bisect_right(ids, query["after"]) + (query["page"] - 1) * size
    if query["page"] > 1 and start >= len(ids):
        raise NotFound(_("There is no such page."))

    def link(first: int) -> str:
        address = remove_query_param(request.build_absolute_uri(), "page")
        return replace_query_param(address, "after", ids[first - 1] if first > 0 else 0)

    bridges = list(line.bridges.filter(pk__in=ids[start : start + size]).order_by("pk"))
    return {
        "count": len(ids),
        "next": link(start + size) if start + size < len(ids) else None,
        "previous": link(start - size) if start else None,
        "last_change": changes.last_change,
        "removed": changes.removed,
        "results": report_data.current(bridges, years=query["years"]),
    }


def _query(kind: type[serializers.Serializer], request: Request) -> dict[str, Any]:
    given = kind(data=request.query_params.dict())
    given.is_valid(raise_exception=True)
    return dict(given.validated_data)
