"""The REST endpoints for stress models, spectra for trains, and what they give."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import generics
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from bridges.models import Detail
from core.api.errors import Conflict
from core.api.viewsets import TrackedViewSet
from core.scoping import get_visible
from fatigue.assessment.cases import DetailCase
from fatigue.computed import comparison, imports, lines, passages, serializers
from fatigue.computed.models import StressModel, TrackLine, TrainSpectrum
from mechanics import dynamic_factors


def _valid(serializer: Any) -> Any:
    serializer.is_valid(raise_exception=True)
    return serializer


class StressModelViewSet(TrackedViewSet):
    """A detail's influence line, section and dynamic factor. A detail has at most one."""

    queryset = StressModel.objects.all()
    serializer_class = serializers.StressModelSerializer
    filterset_fields = ["detail", "structure", "dynamic_factor"]

    @extend_schema(
        parameters=[serializers.TrackQuerySerializer], responses=serializers.StressesSerializer
    )
    @action(detail=True, url_path="influence-line")
    def influence_line(self, request: Request, pk: str) -> Response:
        """Static stress in MPa for an axle of 1 kN, against the axle's position in m."""
        track = _valid(serializers.TrackQuerySerializer(data=request.query_params)).data["track"]
        stresses = lines.response(self.get_object()).on_track(track)
        return Response(serializers.StressesSerializer(stresses).data)

    @extend_schema(
        parameters=[serializers.FlowQuerySerializer], responses=serializers.StressesSerializer
    )
    @action(detail=True, url_path="stress-history")
    def stress_history(self, request: Request, pk: str) -> Response:
        """Stress in MPa over time in s as one train passes, with its dynamic factor."""
        model = self.get_object()
        traffic = DetailCase.of(model.detail).traffic
        flows = traffic.flows if traffic else ()
        query = serializers.FlowQuerySerializer(data=request.query_params, context={"flows": flows})
        run = lines.response(model).runs(flows[_valid(query).data["flow"]])[0]
        return Response(serializers.StressesSerializer(run.stresses()).data)

    @extend_schema(responses=serializers.MeasuredRatioSerializer)
    @action(detail=True)
    def comparison(self, request: Request, pk: str) -> Response:
        """Compare the measured stress with the computed stress, over the recorded time."""
        compared = comparison.compare(DetailCase.of(self.get_object().detail))
        if compared is None:
            raise Conflict(comparison.nothing_to_compare())
        return Response(serializers.MeasuredRatioSerializer(compared).data)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"], url_path="apply-ratio")
    def apply_ratio(self, request: Request, pk: str) -> Response:
        """Sets `stress_ratio` to the comparison's ratio."""
        model = comparison.apply_ratio(DetailCase.of(self.get_object().detail))
        return Response(self.get_serializer(model).data)

    @action(
        detail=False,
        methods=["post"],
        url_path="read-table",
        serializer_class=serializers.LineFileSerializer,
    )
    def read_table(self, request: Request) -> Response:
        """Reads a file into the `table` of a stress model or a track's line. It stores nothing."""
        given = _valid(self.get_serializer(data=request.data))
        line = imports.read_line(given.opener, given.validated_data["ordinate"])
        return Response({"table": line.value, "notes": line.notes})


class TrackLineViewSet(TrackedViewSet):
    """The share of the load, or the whole influence line, of one track or lane."""

    queryset = TrackLine.objects.all()
    serializer_class = serializers.TrackLineSerializer
    filterset_fields = ["stress_model", "track"]


class TrainSpectrumViewSet(TrackedViewSet):
    """Cycles for each train or wagon, which scale with the traffic history."""

    queryset = TrainSpectrum.objects.all()
    serializer_class = serializers.TrainSpectrumSerializer
    filterset_fields = ["detail", "train"]

    @action(
        detail=False,
        methods=["post"],
        url_path="read-table",
        serializer_class=serializers.SpectrumFileSerializer,
    )
    def read_table(self, request: Request) -> Response:
        """Reads a spectrum, or counts a stress history, into `cycles`. It stores nothing."""
        given = _valid(self.get_serializer(data=request.data))
        content = given.validated_data["content"]
        measure = "amplitude" if content == "amplitudes" else "range"
        if content == "history":
            spectrum = imports.read_history(given.opener)
        else:
            spectrum = imports.read_spectrum(given.opener, measure)
        return Response({"measure": measure, "cycles": spectrum.value, "notes": spectrum.notes})


class PassageList(generics.ListAPIView[Any]):
    """One passage of each train in the bridge's traffic over a detail, the most harmful first."""

    serializer_class = serializers.PassageSerializer
    filter_backends = []

    def get_queryset(self) -> Any:
        detail = get_visible(Detail, self.request.user, pk=self.kwargs["id"])
        return passages.passages(DetailCase.of(detail))


class DynamicFactorList(generics.ListAPIView[Any]):
    """The catalogue. A stress model names a factor by its `key`."""

    serializer_class = serializers.DynamicFactorSerializer
    filter_backends = []

    def get_queryset(self) -> Any:
        return dynamic_factors.catalogue()
