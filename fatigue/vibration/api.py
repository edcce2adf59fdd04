"""Vibration analyses, fits of support springs and speed sweeps. Each change queues a job."""

from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.viewsets import ModelViewSet
from core.errors import InputError
from core.scoping import require_change
from fatigue.computed.serializers import StressModelSerializer
from fatigue.vibration import applying_results, serializers
from fatigue.vibration.models import Analysis, Result, SpringFit, Sweep, Task

_CHANGED = StressModelSerializer(many=True)


class _TaskViewSet(ModelViewSet):
    filterset_fields = ["bridge"]

    @transaction.atomic
    def perform_create(self, serializer: Any) -> None:
        serializer.save().start(self.request.user)

    def perform_update(self, serializer: Any) -> None:
        self.perform_create(serializer)

    def _own(self) -> Any:
        row = self.get_object()
        require_change(self.request.user, row)
        return row

    def _given(self, serializer_class: Any) -> dict[str, Any]:
        given = serializer_class(data=self.request.data, context=self.get_serializer_context())
        given.is_valid(raise_exception=True)
        return given.validated_data


def _result(row: Task) -> Result:
    if row.result is None:
        raise InputError(row.error or _("There is no result yet."))
    return row.result


class AnalysisViewSet(_TaskViewSet):
    queryset = Analysis.objects.all()
    serializer_class = serializers.VibrationAnalysisSerializer

    @extend_schema(responses=serializers.VibrationResultSerializer)
    @action(detail=True)
    def result(self, request: Request, pk: str) -> Response:
        """Modes, spectra and movement, and the frequencies of the structural models."""
        row = self.get_object()
        found = _result(row) | {"comparison": applying_results.comparison(row)}
        return Response(serializers.VibrationResultSerializer(found).data)

    @extend_schema(request=serializers.UseFrequencySerializer, responses=_CHANGED, filters=False)
    @action(detail=True, methods=["post"], pagination_class=None)
    def apply(self, request: Request, pk: str) -> Response:
        """Give stress models a measured frequency. Annex D's factor becomes annex C's."""
        row, given = self._own(), self._given(serializers.UseFrequencySerializer)
        applying_results.use_frequency(row, given["mode"], given["stress_models"])
        return Response(StressModelSerializer(given["stress_models"], many=True).data)


class SpringFitViewSet(_TaskViewSet):
    queryset = SpringFit.objects.select_related("model")
    serializer_class = serializers.SpringFitSerializer

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def apply(self, request: Request, pk: str) -> Response:
        """Put the model on the fitted springs."""
        fit = self._own()
        fit.apply()
        return Response(self.get_serializer(fit).data)


class SweepViewSet(_TaskViewSet):
    queryset = Sweep.objects.all()
    serializer_class = serializers.SpeedSweepSerializer

    @extend_schema(responses=serializers.SweepResultSerializer)
    @action(detail=True)
    def result(self, request: Request, pk: str) -> Response:
        """Stress range and deck acceleration against speed, and the resonances."""
        return Response(serializers.SweepResultSerializer(_result(self.get_object())).data)

    @extend_schema(request=serializers.UseModalSerializer, responses=_CHANGED, filters=False)
    @action(detail=True, methods=["post"], pagination_class=None)
    def apply(self, request: Request, pk: str) -> Response:
        """Have stress models on this span use modal analysis in place of a dynamic factor."""
        row, given = self._own(), self._given(serializers.UseModalSerializer)
        applying_results.use_modal(row, given["stress_models"])
        return Response(StressModelSerializer(given["stress_models"], many=True).data)
