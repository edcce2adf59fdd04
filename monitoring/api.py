"""The REST endpoints for sensors, recordings, exclusions and recorded time."""

from dataclasses import asdict
from typing import Any

from django.http import FileResponse
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import generics, mixins
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from bridges.models import Bridge
from core import charts
from core.api.parsers import MultiPartParser
from core.api.viewsets import ReadOnlyViewSet, TrackedViewSet
from core.errors import InputError
from core.scoping import get_visible
from monitoring import serializers
from monitoring.filters import RecordingFilter
from monitoring.models import Exclusion, ReadingChoice, Recording, Sensor
from monitoring.serializers import RecordingSerializer
from monitoring.spectra import recorded_days
from monitoring.upload import intake
from monitoring.upload.preview import preview


def _valid(serializer: Any, request: Request, data: Any) -> dict[str, Any]:
    checked = serializer(data=data, context={"request": request})
    checked.is_valid(raise_exception=True)
    return checked.validated_data


class SensorViewSet(TrackedViewSet):
    """The channels of bridges' loggers. After a change, the stored files are counted again."""

    queryset = Sensor.objects.order_by("pk")
    serializer_class = serializers.SensorSerializer
    filterset_fields = ["bridge", "channel", "unit"]

    @extend_schema(
        parameters=[serializers.SignalQuerySerializer], responses=serializers.SignalSerializer
    )
    @action(detail=True)
    def signal(self, request: Request, pk: str) -> Response:
        """The signal between two moments, thinned so that every peak is kept."""
        from monitoring.review import signal_viewer  # brings in the compiler

        sensor = self.get_object()
        query = _valid(serializers.SignalQuerySerializer, request, request.query_params)
        recording = query.get("recording")
        if recording and recording.bridge_id != sensor.bridge_id:
            raise InputError(_("The recording is of another bridge."))
        span = query["start"].timestamp(), query["end"].timestamp()
        signal = signal_viewer.signal(sensor, span, recording, query["buckets"])
        return Response(charts.plain(asdict(signal)))


class ExclusionViewSet(TrackedViewSet):
    """Intervals whose readings are not counted."""

    queryset = Exclusion.objects.order_by("pk")
    serializer_class = serializers.ExclusionSerializer
    filterset_fields = ["bridge", "sensor", "recording"]


class ReadingChoiceViewSet(mixins.DestroyModelMixin, ReadOnlyViewSet):
    """The reading options that are remembered for a bridge's files."""

    queryset = ReadingChoice.objects.all()
    serializer_class = serializers.ReadingChoiceSerializer
    filterset_fields = ["bridge"]


class RecordingViewSet(mixins.DestroyModelMixin, ReadOnlyViewSet):
    """Logger files, and what was counted in them."""

    queryset = Recording.objects.select_related("bridge", "job").prefetch_related("tallies")
    serializer_class = RecordingSerializer
    filterset_class = RecordingFilter

    @extend_schema(
        request={"multipart/form-data": serializers.RecordingUploadSerializer},
        responses={202: RecordingSerializer},
    )
    def create(self, request: Any) -> Response:
        """Upload a file; follow `job`. The same file again gives the same `id` and counts once."""
        given = _valid(serializers.RecordingUploadSerializer, request, request.data)
        recording, _is_new = intake.keep(given["bridge"], given["file"], request.user)
        return Response(self._queue(recording, given, recording.options), 202)

    @extend_schema(
        request=serializers.RecordingBatchSerializer,
        responses={202: RecordingSerializer(many=True)},
        filters=False,
    )
    @action(detail=False, methods=["post"], parser_classes=[MultiPartParser], pagination_class=None)
    def batch(self, request: Any) -> Response:
        """Upload many files. Each becomes a recording with a job of its own."""
        given = _valid(serializers.RecordingBatchSerializer, request, request.data)
        kept = [intake.keep(given["bridge"], file, request.user)[0] for file in given["files"]]
        return Response([self._queue(each, given, each.options) for each in kept], 202)

    @extend_schema(
        request=serializers.RecordingChangeSerializer, responses={202: RecordingSerializer}
    )
    def partial_update(self, request: Request, pk: str) -> Response:
        """Replace the options or the passages, and count again. With neither, it is a retry."""
        given = _valid(serializers.RecordingChangeSerializer, request, request.data)
        recording = self.get_object()
        return Response(self._queue(recording, given, {}), 202)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def withdraw(self, request: Request, pk: str) -> Response:
        """Keep the file, but leave it out of the results."""
        return self._set_withdrawn(True)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def restore(self, request: Request, pk: str) -> Response:
        """Take a withdrawn recording back into the results."""
        return self._set_withdrawn(False)

    @extend_schema(
        parameters=[serializers.PreviewQuerySerializer], responses=serializers.PreviewSerializer
    )
    @action(detail=True)
    def preview(self, request: Request, pk: str) -> Response:
        """Show how the file is read, with its own options or with others. Nothing is changed."""
        recording = self.get_object()
        query = _valid(serializers.PreviewQuerySerializer, request, request.query_params)
        shown = preview(recording, query.get("options", recording.options))
        return Response(serializers.PreviewSerializer(shown).data)

    @extend_schema(responses={(200, "application/octet-stream"): bytes})
    @action(detail=True)
    def file(self, request: Request, pk: str) -> FileResponse:
        """Download the file as it was uploaded."""
        return intake.download(self.get_object())

    def _queue(self, recording: Recording, given: dict[str, Any], usual: dict[str, Any]) -> Any:
        changes = {"passages": given["passages"]} if "passages" in given else {}
        if "options" in given:
            changes["options"] = {**usual, **given["options"]}
        intake.queue(recording, self.request.user, **changes)
        if given["remember"]:
            intake.remember(recording, recording.options)
        return self.get_serializer(recording).data

    def _set_withdrawn(self, withdrawn: bool) -> Response:
        recording = self.get_object()
        intake.set_withdrawn(recording, withdrawn, self.request.user)
        return Response(self.get_serializer(recording).data)


class CoverView(generics.GenericAPIView[Any]):
    serializer_class = serializers.CoverDaySerializer
    filter_backends = ()

    @extend_schema(
        parameters=[serializers.CoverQuerySerializer],
        responses=serializers.CoverDaySerializer(many=True),
        operation_id="bridges_cover_list",
    )
    def get(self, request: Request, id: int) -> Response:
        """The seconds or passages recorded on each UTC day that has any."""
        bridge = get_visible(Bridge, request.user, pk=id)
        query = {"detail": request.query_params["detail"]} if "detail" in request.GET else {}
        detail = _valid(serializers.CoverQuerySerializer, request, query).get("detail")
        page = self.paginate_queryset(recorded_days.days(bridge, detail))
        return self.get_paginated_response(self.get_serializer(page, many=True).data)
