from typing import Any

import django_filters
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.response import Response

from bridges.forms import DetailForm
from bridges.models import Assumed, Bridge, Detail, in_order
from core.api.serializers import FloatField, ModelSerializer, RelatedField, Serializer
from core.api.viewsets import TrackedViewSet
from core.filters import FilterSet, SearchFilter
from fatigue.api.report_schema import CalculationSerializer
from fatigue.assessment import series
from fatigue.presentation import calculation_steps
from monitoring.counting.gauges import set_gauges
from monitoring.models import Sensor


class DetailGaugeSerializer(Serializer):
    sensor = RelatedField(queryset=Sensor.objects.all())
    factor = FloatField(default=1.0)


class DetailSerializer(ModelSerializer):
    bridge = serializers.IntegerField(source="member.bridge_id", read_only=True)
    gauges = DetailGaugeSerializer(
        many=True, required=False, help_text="The detail's stress is the sum of sensor × factor."
    )
    assumed = serializers.ListField(
        child=serializers.ChoiceField(Assumed.choices),
        required=False,
        help_text="The values that keep the detail from `safe`. Remove one to confirm it.",
    )

    class Meta:
        model = Detail
        fields = ["id", "bridge", "member", *DetailForm.Meta.fields, "gauges", "assumed"]

    def save(self, **kwargs: Any) -> Detail:
        gauges = self.validated_data.pop("gauges", None)
        detail = super().save(**kwargs)
        if gauges is not None:
            set_gauges(detail, [(gauge["sensor"], gauge["factor"]) for gauge in gauges])
        return detail

    def validate_assumed(self, keys: list[str]) -> list[str]:
        return in_order(keys)

    def validate_gauges(self, gauges: list[dict[str, Any]]) -> list[dict[str, Any]]:
        # In a partial update the framework asks for no nested field either.
        if any(set(gauge) != {"sensor", "factor"} for gauge in gauges):
            raise serializers.ValidationError(_("Give each gauge its sensor and its factor."))
        return gauges


class DetailFilter(FilterSet):
    q = SearchFilter("name", "member__name")
    bridge = django_filters.ModelChoiceFilter("member__bridge", queryset=Bridge.objects.all())

    class Meta:
        model = Detail
        fields = ["member", "curve"]


class DetailViewSet(TrackedViewSet):
    """The places that may crack."""

    queryset = Detail.objects.select_related("member").prefetch_related("gauges").order_by("pk")
    serializer_class = DetailSerializer
    filterset_class = DetailFilter

    @extend_schema(responses=CalculationSerializer)
    @action(detail=True)
    def calculation(self, request: Request, pk: str) -> Response:
        """The inputs and steps behind the detail's current result."""
        detail = self.get_object()
        result = detail.assessments.filter(assessment__current_for__isnull=False).first()
        if result is None:
            raise NotFound(_("The detail has not been assessed yet."))
        life = result.life
        facts = {
            "as_of": result.assessment.as_of,
            "stale": result.assessment.stale,
            "inputs": {**result.assessment.inputs, **result.inputs},
            "steps": calculation_steps.steps(result),
            "spectrum": life and vars(life.spectrum),
            "damage_by_train": life.by_label if life else {},
            "damage_by_era": series.eras(life) if life else [],
        }
        return Response(CalculationSerializer(facts).data)
