from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from bridges.forms import BridgeForm
from bridges.inputs import ASSESS, bridges_of, mark_stale
from bridges.models import Bridge
from core.api.endpoints import JobSerializer
from core.api.serializers import ModelSerializer
from core.api.viewsets import TrackedViewSet
from core.jobs.queueing import enqueue
from core.paging import KeysFirstPagination
from fatigue.api.report_schema import HELP, ReportSerializer
from fatigue.common.classes import Class
from fatigue.filters import NetworkFilter, with_results
from fatigue.planning import attention
from fatigue.planning.api import NextInspectionSerializer
from fatigue.presentation import display, report_data
from fatigue.screening import ranking
from fatigue.screening.serializers import BridgeScreeningSerializer


def _result(field: type[serializers.Field[Any, Any, Any, Any]], name: str) -> Any:
    return field(source=f"assessment.{name}", read_only=True, allow_null=True, help_text=HELP[name])


def _beta(field: type[serializers.Field[Any, Any, Any, Any]], name: str, **options: Any) -> Any:
    return field(read_only=True, allow_null=True, help_text=HELP[name], **options)


class BridgeSerializer(ModelSerializer):
    movable = ("line",)

    inspection_class = serializers.SerializerMethodField()
    stale = serializers.SerializerMethodField(help_text=HELP["stale"])
    as_of = _result(serializers.DateTimeField, "as_of")
    life_used = _result(serializers.FloatField, "life_used")
    life_ends_year = serializers.SerializerMethodField(help_text=HELP["life_ends_year"])
    provisional = _result(serializers.BooleanField, "provisional")
    assumed = _result(serializers.ListField, "assumed")
    index_today = _result(serializers.FloatField, "index_today")
    index_peak = serializers.FloatField(
        source="assessment.ds805_index",
        read_only=True,
        allow_null=True,
        help_text=HELP["index_peak"],
    )
    damage = _result(serializers.FloatField, "damage")
    ds805_index = _result(serializers.FloatField, "ds805_index")
    remaining_life_years = _result(serializers.FloatField, "remaining_life_years")
    cracked = _result(serializers.BooleanField, "cracked")
    history_complete = _result(serializers.BooleanField, "history_complete")
    forecast_complete = _result(serializers.BooleanField, "forecast_complete")
    details_not_assessed = _result(serializers.IntegerField, "details_not_assessed")
    failed_uploads = _result(serializers.IntegerField, "failed_uploads")
    warning_count = _result(serializers.IntegerField, "warning_count")
    class_since = _result(serializers.DateTimeField, "class_since")
    previous_class = serializers.SerializerMethodField(help_text="Before `class_since`.")
    class_change = serializers.SerializerMethodField(help_text="Within the last 30 days.")
    next_inspection = NextInspectionSerializer(read_only=True, allow_null=True)
    screening = BridgeScreeningSerializer(read_only=True, allow_null=True)
    beta = _beta(serializers.FloatField, "beta")
    beta_target_year = _beta(serializers.IntegerField, "beta_year", source="beta_year")
    beta_partial = _beta(serializers.BooleanField, "beta_partial")
    beta_stale = _beta(serializers.BooleanField, "beta_stale")

    class Meta:
        model = Bridge
        fields = [
            "id",
            *BridgeForm.Meta.fields,
            *("inspection_class", "stale", "as_of", "life_used", "life_ends_year", "provisional"),
            *("damage", "ds805_index", "index_today", "index_peak"),
            *("remaining_life_years", "cracked", "history_complete", "forecast_complete"),
            *("details_not_assessed", "warning_count", "failed_uploads", "assumed"),
            *("class_since", "previous_class", "class_change", "next_inspection"),
            *("beta", "beta_target_year", "beta_partial", "beta_stale"),
            "screening",
        ]

    @extend_schema_field(serializers.ChoiceField(Class.choices))
    def get_inspection_class(self, bridge: Bridge) -> str:
        assessment = getattr(bridge, "assessment", None)
        return assessment.inspection_class if assessment else Class.NOT_ASSESSED.value

    @extend_schema_field(serializers.ChoiceField(Class.choices, allow_null=True))
    def get_previous_class(self, bridge: Bridge) -> str | None:
        return (bridge.assessment.previous_class or None) if hasattr(bridge, "assessment") else None

    @extend_schema_field(serializers.ChoiceField(list(attention.CHANGES), allow_null=True))
    def get_class_change(self, bridge: Bridge) -> str | None:
        return attention.class_change(getattr(bridge, "assessment", None))

    def to_representation(self, instance: Bridge) -> dict[str, Any]:
        # A page of the list has its ranks already, from one count.
        if hasattr(instance, "screening") and instance.screening.rank is None:
            ranking.add_ranks([instance])
        return super().to_representation(instance)

    def get_life_ends_year(self, bridge: Bridge) -> int | None:
        return display.year_life_ends(bridge.assessment) if hasattr(bridge, "assessment") else None

    def get_stale(self, bridge: Bridge) -> bool:
        return not hasattr(bridge, "assessment") or bridge.assessment.stale

    def update(self, instance: Bridge, validated_data: dict[str, Any]) -> Bridge:
        bridge = super().update(instance, validated_data)
        bridge.refresh_from_db(fields=["revision"])
        return bridge


class BridgeViewSet(TrackedViewSet):
    """Bridges with their current results, the most urgent first."""

    queryset = Bridge.objects.all()
    serializer_class = BridgeSerializer
    filterset_class = NetworkFilter
    pagination_class = KeysFirstPagination

    def get_queryset(self) -> QuerySet[Bridge]:
        bridges = with_results(super().get_queryset())
        return bridges.select_related(None).select_related(
            "assessment", "next_inspection", "screening"
        )

    def paginate_queryset(self, queryset: Any) -> Any:
        page = super().paginate_queryset(queryset)
        if self.action == "list":
            ranking.add_ranks(page or ())
        return page

    @extend_schema(responses=ReportSerializer)
    @action(detail=True)
    def report(self, request: Request, pk: str) -> Response:
        """The class, life used, damage and index of the bridge and of each detail."""
        return Response(report_data.current([self.get_object()])[0])

    @extend_schema(request=None, responses={202: JobSerializer})
    @action(detail=True, methods=["post"])
    def assess(self, request: Any, pk: str) -> Response:
        """Assess the bridge again. A changed input does this by itself."""
        bridge = self.get_object()
        with transaction.atomic():
            mark_stale(bridges_of(bridge))
            job = enqueue(ASSESS, bridge=bridge)
        return Response(JobSerializer(job).data, status=202)
