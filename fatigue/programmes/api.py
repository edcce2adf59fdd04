"""The endpoints of programmes and of the prices."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.db import transaction
from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.decorators import action
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from core.api import etags
from core.api.endpoints import JobSerializer
from core.api.errors import Conflict
from core.api.negotiation import AnyAccept
from core.api.viewsets import TrackedViewSet
from core.errors import InputError
from core.scoping import get_visible, require_change
from core.tables.writer import CONTENT_TYPES
from fatigue.programmes import adopting, exports, jobs, reading, serializers
from fatigue.programmes.models import PriceList, Programme


@contextmanager
def _as_conflict() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise Conflict(str(error)) from None


class ProgrammeViewSet(TrackedViewSet):
    """Programmes of work within a budget. Saving one runs it: poll until its `job` is done."""

    queryset = Programme.objects.all()
    serializer_class = serializers.ProgrammeSerializer
    filterset_fields = ["line"]

    @transaction.atomic
    def perform_create(self, serializer: Any) -> None:
        jobs.start(serializer.save(), self.request.user)

    def perform_update(self, serializer: Any) -> None:
        self.perform_create(serializer)

    @extend_schema(request=None, responses={202: JobSerializer})
    @action(detail=True, methods=["post"])
    def run(self, request: Request, pk: str) -> Response:
        """Run it again on today's results and prices."""
        programme = self.get_object()
        require_change(request.user, programme)
        with _as_conflict():
            return Response(JobSerializer(jobs.start(programme, request.user)).data, 202)

    @extend_schema(responses=serializers.ProgrammeResultSerializer, filters=False)
    @action(detail=True)
    def result(self, request: Request, pk: str) -> Response:
        """The work by year, the risk that remains, and what stays unfunded."""
        try:
            result = reading.read(self.get_object(), request.user)
        except reading.NoResultError as error:
            raise NotFound(str(error)) from None
        result["cautions"] = reading.cautions(result)
        return Response(serializers.ProgrammeResultSerializer(result).data)

    @extend_schema(
        request=serializers.AdoptionRequestSerializer, responses=serializers.AdoptionSerializer
    )
    @action(detail=True, methods=["post"])
    def adopt(self, request: Request, pk: str) -> Response:
        """Make its actions and planned repairs. This can be done once."""
        programme = self.get_object()
        require_change(request.user, programme)
        given = serializers.AdoptionRequestSerializer(data=request.data)
        given.is_valid(raise_exception=True)
        with _as_conflict():
            actions = adopting.adopt(programme, request.user, **given.validated_data)
        repairs = [each.repair_id for each in actions if each.repair_id]
        return Response({"actions": [each.pk for each in actions], "repairs": repairs})


class ProgrammeFile(APIView):
    content_negotiation_class = AnyAccept

    @extend_schema(
        operation_id="programmes_export",
        parameters=[OpenApiParameter("extension", str, "path", enum=exports.FORMATS)],
        responses={
            (200, kind): OpenApiTypes.BINARY for kind in (CONTENT_TYPES["xlsx"], "application/pdf")
        },
    )
    def get(self, request: Request, pk: int, extension: str) -> HttpResponse:
        """The result as a workbook or a PDF."""
        programme = get_visible(Programme, request.user, pk=pk)
        try:
            return exports.export(programme, request.user, extension)
        except reading.NoResultError as error:
            raise NotFound(str(error)) from None


class PriceListView(etags.SingleRowView):
    """The prices, consequences and assumed factors. Only engineers of all lines change them."""

    serializer_class = serializers.PriceListSerializer

    def update(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        require_change(request.user, PriceList.current())
        return super().update(request, *args, **kwargs)
