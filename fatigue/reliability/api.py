"""The REST endpoints for a detail's reliability and its settings."""

from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import exceptions, serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from bridges.models import Detail
from core.api.endpoints import JobSerializer
from core.api.serializers import FloatField, ModelSerializer, Serializer, notices_field
from core.api.viewsets import ScopedViewSet, TrackedViewSet
from core.jobs.queueing import enqueue
from fatigue.reliability.forms import SettingsForm
from fatigue.reliability.jobs import RENEW
from fatigue.reliability.models import DistributionChoice, Name, Reliability, ReliabilitySettings

_PROBABILITY = "P_f: that of a fatigue crack since the member entered service."
_SCATTER = "The curve's standard deviation of log₁₀ N."


class DistributionSerializer(Serializer):
    family = serializers.ChoiceField(DistributionChoice.choices, required=False)
    mean = FloatField(required=False)
    deviation = FloatField(required=False, help_text="The standard deviation; 0 for a constant.")


class ReliabilitySettingsSerializer(ModelSerializer):
    variables = serializers.DictField(
        child=DistributionSerializer(),
        required=False,
        help_text=f"By name: {', '.join(Name.values)}. What is left out keeps its default.",
    )

    class Meta:
        model = ReliabilitySettings
        fields = ["id", "detail", *SettingsForm.Meta.fields, "variables"]


class ReliabilitySettingsViewSet(TrackedViewSet):
    """A detail's target β, seed and distributions. Without them it has the defaults."""

    queryset = ReliabilitySettings.objects.all()
    serializer_class = ReliabilitySettingsSerializer
    filterset_fields = ["detail"]


class RandomVariableSerializer(Serializer):
    name = serializers.ChoiceField(Name.choices)
    family = serializers.ChoiceField(DistributionChoice.choices)
    mean = serializers.FloatField()
    deviation = serializers.FloatField(help_text="The standard deviation.")
    share = serializers.FloatField(help_text="α², in the target's year or else at the horizon.")


class ReliabilityYearSerializer(Serializer):
    year = serializers.IntegerField(help_text="The values are those at its end.")
    beta = serializers.FloatField()
    probability = serializers.FloatField(help_text=_PROBABILITY)
    sampling_error = serializers.FloatField(help_text="The standard error of P_f, over P_f.")
    damage_low = serializers.FloatField(help_text="2.5 % point, on the mean curve.")
    damage_median = serializers.FloatField()
    damage_high = serializers.FloatField(help_text="97.5 % point.")


class _OutcomeSerializer(Serializer):
    beta = serializers.FloatField(help_text="Today.")
    target_year = serializers.IntegerField(allow_null=True)


class ScatterEffectSerializer(_OutcomeSerializer):
    scatter = serializers.FloatField(help_text=_SCATTER)


class CorrosionScenarioSerializer(_OutcomeSerializer):
    name = serializers.CharField()
    corroding = serializers.BooleanField()
    growth = serializers.FloatField(help_text="Linear, as a share of today's traffic a year.")
    years = serializers.ListField(child=serializers.IntegerField())
    betas = serializers.ListField(child=serializers.FloatField())


class ReliabilitySummarySerializer(ModelSerializer):
    """β today. It is null unless the status is `complete` or `upper_bound`."""

    stale = serializers.BooleanField(read_only=True)

    class Meta:
        model = Reliability
        fields = [
            *("status", "stale", "as_of", "beta", "probability", "sampling_error"),
            *("target", "target_year", "horizon_year"),
        ]
        extra_kwargs = {
            "probability": {"help_text": _PROBABILITY},
            "target": {"help_text": "The target β."},
            "target_year": {"help_text": "When β falls to it; null if not by `horizon_year`."},
        }


class ReliabilitySerializer(ReliabilitySummarySerializer):
    warnings = serializers.ListField(child=serializers.CharField())
    notices = notices_field()
    unconfirmed = serializers.ListField(
        child=serializers.CharField(), source="results.unconfirmed", default=list
    )
    method = serializers.CharField(
        source="results.method", allow_null=True, help_text="`closed_form` or `sampled`."
    )
    samples = serializers.IntegerField(source="results.samples", allow_null=True)
    seed = serializers.IntegerField(source="results.seed", allow_null=True)
    scatter = serializers.FloatField(source="results.scatter", allow_null=True, help_text=_SCATTER)
    variables = RandomVariableSerializer(source="results.variables", many=True, default=list)
    history = ReliabilityYearSerializer(source="results.history", many=True, default=list)
    scatter_effect = ScatterEffectSerializer(
        source="results.scatter_effect", many=True, default=list
    )
    scenarios = CorrosionScenarioSerializer(source="results.scenarios", many=True, default=list)

    class Meta(ReliabilitySummarySerializer.Meta):
        fields = [
            *(
                "detail",
                *ReliabilitySummarySerializer.Meta.fields,
                "warnings",
                "notices",
                "unconfirmed",
            ),
            *("method", "samples", "seed", "scatter"),
            *("variables", "history", "scatter_effect", "scenarios"),
        ]


class DetailReliabilityViewSet(ScopedViewSet):
    queryset = Detail.objects.all()

    @extend_schema(responses=ReliabilitySerializer)
    @action(detail=True)
    def reliability(self, request: Request, pk: str) -> Response:
        """β and P_f by year, the band, the variables by their weight, and the scenarios."""
        record = Reliability.objects.filter(detail=self.get_object()).first()
        if record is None:
            raise exceptions.NotFound(_("It has not been computed yet. POST here to queue it."))
        return Response(ReliabilitySerializer(record).data)

    @extend_schema(request=None, responses={202: JobSerializer})
    @reliability.mapping.post
    def run(self, request: Any, pk: str) -> Response:
        """Queue the job that brings every β of the detail's bridge up to date."""
        job = enqueue(RENEW, bridge=self.get_object().bridge, user=request.user)
        return Response(JobSerializer(job).data, status.HTTP_202_ACCEPTED)
