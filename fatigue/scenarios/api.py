"""Scenarios, their results, and the network forecast."""

from typing import Any

from django.db import transaction
from django.http import HttpResponse
from django.utils.translation import gettext as _
from django_filters import rest_framework as filters
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import generics, mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from bridges.models import Line
from core.api.endpoints import JobSerializer
from core.api.negotiation import AnyAccept
from core.api.serializers import ModelSerializer, RelatedField, notices_field
from core.api.viewsets import ScopedViewSet, TrackedViewSet
from core.scoping import get_visible, require_change
from core.tables.writer import CONTENT_TYPES
from fatigue.common.classes import Class
from fatigue.scenarios import forecast, jobs, results
from fatigue.scenarios.models import (
    DEFINITION,
    BridgeEffect,
    Candidate,
    Comparison,
    Scenario,
    ScenarioEffect,
)
from fatigue.scenarios.outlooks import State
from mechanics.verdict import SHORT_LIFE

_Plain = serializers.Serializer[Any]
_LEFT_OUT = "What the figures leave out, or why there are none."


def _number(text: str = "") -> serializers.FloatField:
    return serializers.FloatField(allow_null=True, help_text=text or None)


def _texts(text: str) -> serializers.ListField:
    return serializers.ListField(child=serializers.CharField(), help_text=text)


class ScenarioAnswerSerializer(_Plain):
    solve_for = serializers.CharField(help_text="As the scenario had it when it was run.")
    lasts_until = serializers.IntegerField()
    value = _number(
        "Axle load in t, or tonnage in per cent of today's forecast. It leaves out the bridges "
        "whose `reach` is never or unknown."
    )
    lowest_tried = serializers.FloatField()
    highest_tried = serializers.FloatField()
    gross_tonnes_per_year = _number("Over the governing bridge, in the first year.")
    checked = serializers.BooleanField(
        help_text="A check with `value` confirms that those bridges last."
    )


class ScenarioResultSerializer(ModelSerializer):
    stale = serializers.BooleanField()
    stale_because = serializers.CharField()
    changes = _texts("As they were run.")
    answer = ScenarioAnswerSerializer(allow_null=True)

    class Meta:
        model = Comparison
        fields = [
            *("as_of", "software_version", "horizon_year"),
            *("stale", "stale_because", "changes", "answer"),
        ]


class ScenarioSerializer(ModelSerializer):
    job = JobSerializer(read_only=True, allow_null=True)
    result = ScenarioResultSerializer(source="comparison", read_only=True, allow_null=True)

    class Meta:
        model = Scenario
        fields = ["id", "name", "line", "bridge", *DEFINITION, "notes", "job", "result"]


class _FiguresSerializer(_Plain):
    effect = serializers.ChoiceField(ScenarioEffect.choices)
    inspection_class = serializers.ChoiceField(Class.choices, help_text="Today's.")
    life_ends_today = _number("The decimal year in which the life used is 1, without the scenario.")
    life_ends = _number("The same with the scenario. Null for not before `known_until`.")
    known_until = _number("The decimal year up to which the loading is known.")
    years_lost = _number("Negative for a gain. A lower bound where one end of life is null.")
    damage_ratio = _number("Damage from the start on, over that without the scenario.")
    class_years_today = serializers.DictField(
        child=_number(), help_text="By class: the decimal year in which it is reached."
    )
    class_years = serializers.DictField(child=_number(), help_text="The same with the scenario.")
    doubts = _texts(_LEFT_OUT)
    notices = notices_field("doubts")


class DetailEffectSerializer(_FiguresSerializer):
    detail = serializers.IntegerField()
    name = serializers.CharField()
    rules = _texts("How the changes reached its stress.")


class BridgeEffectSerializer(_FiguresSerializer, ModelSerializer):
    code = serializers.CharField(source="bridge.code")
    name = serializers.CharField(source="bridge.name")
    stale = serializers.BooleanField(source="comparison.stale")
    doubts = serializers.ListField(
        child=serializers.CharField(), source="warnings", help_text=_LEFT_OUT
    )
    notes = serializers.ListField(
        child=serializers.CharField(), source="traffic_warnings", help_text="About its traffic."
    )
    notices = notices_field("all_warnings")
    limit = _number("Its own largest axle load or tonnage, in the unit of the answer's `value`.")
    details = DetailEffectSerializer(many=True)

    class Meta:
        model = BridgeEffect
        fields = [
            *("bridge", "code", "name", "stale", *_FiguresSerializer().fields, "notes"),
            *("governing_detail", "reach", "limit"),
            *("detail_count", "details_not_judged", "details"),
        ]


class _EffectQuery(_Plain):
    effect = serializers.ChoiceField(ScenarioEffect.choices, required=False)


class ScenarioViewSet(TrackedViewSet):
    """What-if scenarios. Saving one runs it: poll until its `job` is done."""

    queryset = Scenario.objects.select_related("comparison")
    serializer_class = ScenarioSerializer
    filterset_fields = ["line", "bridge"]

    @transaction.atomic
    def perform_create(self, serializer: Any) -> None:
        jobs.start(serializer.save(), self.request.user)

    def perform_update(self, serializer: Any) -> None:
        self.perform_create(serializer)

    @extend_schema(request=None, responses={202: JobSerializer})
    @action(detail=True, methods=["post"])
    def run(self, request: Request, pk: str) -> Response:
        """Run it again on today's inputs."""
        scenario = self.get_object()
        require_change(request.user, scenario)
        return Response(JobSerializer(jobs.start(scenario, request.user)).data, 202)

    @extend_schema(
        parameters=[_EffectQuery], responses=BridgeEffectSerializer(many=True), filters=False
    )
    @action(detail=True)
    def bridges(self, request: Request, pk: str) -> Response:
        """Each bridge and its details beside today's forecast, the worst first."""
        query = _EffectQuery(data=request.query_params)
        query.is_valid(raise_exception=True)
        rows = results.rows(results.comparison_of(self.get_object()), request.user)
        page = self.paginate_queryset(rows.filter(**query.validated_data).defer("curves"))
        return self.get_paginated_response(BridgeEffectSerializer(page, many=True).data)


class ScenarioFile(APIView):
    content_negotiation_class = AnyAccept

    @extend_schema(
        operation_id="scenarios_export",
        parameters=[OpenApiParameter("extension", str, "path", enum=list(CONTENT_TYPES))],
        responses={(200, kind): OpenApiTypes.BINARY for kind in CONTENT_TYPES.values()},
    )
    def get(self, request: Request, pk: int, extension: str) -> HttpResponse:
        """The results as a table."""
        scenario = get_visible(Scenario, request.user, pk=pk)
        return results.export(results.comparison_of(scenario), request.user, extension)


def _counts() -> serializers.DictField:
    return serializers.DictField(
        child=serializers.ListField(child=serializers.IntegerField()),
        help_text="For each state, the number of bridges in each of `years`.",
    )


class LineForecastSerializer(_Plain):
    line = serializers.IntegerField(allow_null=True)
    counts = _counts()


class NetworkForecastSerializer(_Plain):
    years = serializers.ListField(
        child=serializers.IntegerField(), help_text="The first is today, the others 1 January."
    )
    bridges = serializers.IntegerField()
    stale = serializers.IntegerField(help_text="Bridges that are waiting to be assessed again.")
    counts = _counts()
    lines = LineForecastSerializer(many=True)


class _LineQuery(_Plain):
    line = RelatedField(queryset=Line.objects.all(), required=False)


class ForecastView(APIView):
    @extend_schema(parameters=[_LineQuery], responses=NetworkForecastSerializer)
    def get(self, request: Request) -> Response:
        """The bridges in each class for the next 50 years."""
        query = _LineQuery(data=request.query_params, context={"request": request})
        query.is_valid(raise_exception=True)
        found = forecast.of(request.user, query.validated_data.get("line"))
        lines = [{"line": pk, "counts": forecast.by_state(n)} for pk, n in found.by_line.items()]
        return Response(
            {
                "years": found.years,
                "bridges": found.total,
                "stale": found.stale,
                "counts": forecast.by_state(found.counts),
                "lines": lines,
            }
        )


class _YearQuery(_LineQuery):
    year = serializers.IntegerField(required=False, help_text="The default is today.")
    state = serializers.ChoiceField(State.choices, required=False)

    def validate_year(self, year: int) -> int:
        if year not in (years := forecast.years()):
            limits = {"first": years[0], "last": years[-1]}
            raise serializers.ValidationError(_("Give a year from %(first)d to %(last)d.") % limits)
        return year


class ForecastBridgeSerializer(_Plain):
    id = serializers.IntegerField(source="bridge.pk")
    code = serializers.CharField(source="bridge.code")
    name = serializers.CharField(source="bridge.name")
    line = serializers.IntegerField(source="bridge.line_id", allow_null=True)
    state = serializers.ChoiceField(State.choices)


@extend_schema(parameters=[_YearQuery])
class ForecastBridgeList(generics.ListAPIView[Any]):
    """The bridges that the forecast counts in one year, the worst first."""

    serializer_class = ForecastBridgeSerializer
    filter_backends = ()

    def get_queryset(self) -> Any:
        query = _YearQuery(data=self.request.query_params, context={"request": self.request})
        query.is_valid(raise_exception=True)
        year, line, state = map(query.validated_data.get, ("year", "line", "state"))
        return forecast.ForecastYear(self.request.user, year or forecast.years()[0], line, state)


class MonitoringCandidateSerializer(ModelSerializer):
    bridge_code = serializers.CharField(source="bridge.code")
    member_name = serializers.CharField(source="detail.member.name")
    name = serializers.CharField(source="detail.name")
    stress_margin = serializers.FloatField(
        help_text="The share by which its stress would have to differ to put it at `limit` today."
    )

    history_complete = serializers.BooleanField(
        help_text="If false, the life used, the damage and the index are lower bounds."
    )
    short_life = serializers.BooleanField(help_text=f"Under {SHORT_LIFE} years of life are left.")

    class Meta:
        model = Candidate
        fields = [
            *("bridge", "bridge_code", "detail", "member_name", "name", "inspection_class"),
            *("life_used", "ds805_index", "damage", "history_complete", "short_life"),
            *("limit", "stress_margin"),
        ]


class _CandidateFilter(filters.FilterSet):
    line = filters.NumberFilter("bridge__line", max_value=2**62)
    bridge = filters.NumberFilter("bridge", max_value=2**62)


class CandidateViewSet(mixins.ListModelMixin, ScopedViewSet):
    """Details near a class limit whose damage comes from a model alone, the nearest first."""

    queryset = Candidate.objects.select_related("bridge", "detail__member")
    serializer_class = MonitoringCandidateSerializer
    filterset_class = _CandidateFilter
