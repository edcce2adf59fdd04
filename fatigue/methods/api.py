"""The REST endpoints for methods: settings, hot spots, comparison and detail categories."""

from typing import Any

from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.generics import GenericAPIView
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from bridges.models import Detail
from core.api.serializers import ModelSerializer, RelatedField
from core.api.viewsets import TrackedViewSet
from core.charts import plain
from core.scoping import get_visible
from fatigue.assessment.cases import DetailCase
from fatigue.methods import categories, comparison, forms
from fatigue.methods.gauges import sensors_of, weigh_gauges
from fatigue.methods.models import HotSpot, MethodSettings
from fatigue.methods.serializers import DetailCategorySerializer, MethodComparisonSerializer
from monitoring.models import Sensor


class MethodSettingsSerializer(ModelSerializer):
    class Meta:
        model = MethodSettings
        fields = ["id", "detail", *forms.MethodSettingsForm.Meta.fields]


class MethodSettingsViewSet(TrackedViewSet):
    """A detail's governing method and each method's settings. Without a row, the defaults hold."""

    queryset = MethodSettings.objects.all()
    serializer_class = MethodSettingsSerializer
    filterset_fields = ["detail", "method"]


class HotSpotSerializer(ModelSerializer):
    sensors = RelatedField(
        queryset=Sensor.objects.all(),
        many=True,
        required=False,
        help_text="For gauges: from the toe outwards. They replace the detail's gauges.",
    )
    weights = serializers.ListField(child=serializers.FloatField(), read_only=True)

    class Meta:
        model = HotSpot
        fields = ["id", "detail", *forms.HOT_SPOT_FIELDS, "notes", "sensors", "weights"]
        extra_kwargs = {"notes": {"source": "note"}}

    def to_representation(self, instance: HotSpot) -> dict[str, Any]:
        sensors = [sensor.pk for sensor in sensors_of(instance)]
        return {**super().to_representation(instance), "sensors": sensors}

    def save(self, **kwargs: Any) -> HotSpot:
        before = sensors_of(self.instance) if self.instance else []
        sensors = self.validated_data.pop("sensors", before)
        spot = super().save(**kwargs)
        if spot.basis == HotSpot.Basis.GAUGES:
            weigh_gauges(spot, sensors)
        return spot


class HotSpotViewSet(TrackedViewSet):
    """Stresses at a weld toe. They count once the detail's method is `hot_spot`."""

    queryset = HotSpot.objects.all()
    serializer_class = HotSpotSerializer
    filterset_fields = ["detail"]


class MethodComparisonView(APIView):
    @extend_schema(responses=MethodComparisonSerializer, operation_id="details_methods")
    def get(self, request: Request, id: int) -> Response:
        """Compute the detail under every method and dynamic factor now, and show each step."""
        case = DetailCase.of(get_visible(Detail, request.user, pk=id))
        results = comparison.by_method(case)
        found = {"methods": results, "dynamic_factors": comparison.by_dynamic_factor(case, results)}
        return Response(plain(MethodComparisonSerializer(found).data))


class DetailCategoryList(GenericAPIView[Any]):
    serializer_class = DetailCategorySerializer
    filter_backends = ()

    @extend_schema(
        parameters=[OpenApiParameter("search", str)],
        responses=DetailCategorySerializer(many=True),
        operation_id="detail_categories_list",
    )
    def get(self, request: Request) -> Response:
        """Steel details described in words, each with its S-N curve."""
        found: Any = categories.search(request.query_params.get("search", ""))
        page = self.paginate_queryset(found)
        return self.get_paginated_response(self.get_serializer(page, many=True).data)
