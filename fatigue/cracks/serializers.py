"""A detail's crack analysis in the API."""

from typing import Any

from rest_framework import serializers

from core.api.serializers import ModelSerializer, Serializer, notices_field
from fatigue.cracks.models import CrackAnalysis, CrackStatus, UpdateStatus
from fatigue.methods.serializers import CalculationStepSerializer


def _figure(text: str) -> Any:
    return serializers.FloatField(allow_null=True, help_text=text)


def _day(text: str | None = None) -> Any:
    return serializers.DateField(allow_null=True, help_text=text)


def _series(text: str | None = None) -> Any:
    return serializers.ListField(child=serializers.FloatField(), help_text=text)


class CrackMeasurementSerializer(Serializer):
    date = serializers.DateField()
    method = serializers.CharField()
    length = _figure("mm; null if it was not measured.")


class CrackOutlookSerializer(Serializer):
    crack = serializers.IntegerField()
    name = serializers.CharField()
    status = serializers.ChoiceField(CrackStatus.choices)
    sentence = serializers.CharField()
    length = _figure("mm. The longest measured: the whole length on the surface.")
    depth = _figure("mm, estimated from the length; null for a through crack.")
    measured_on = _day()
    length_today = _figure("mm, forecast from the last measurement.")
    critical_length = _figure("mm.")
    critical_depth = _figure("mm; null for a through crack.")
    limited_by = serializers.CharField(
        allow_null=True, help_text="`fracture`, `yield` or `geometry`."
    )
    critical_on = _day()
    years_left = _figure("From `as_of`. Null does not mean safe: read the status.")
    interval_share = _figure("The safe interval over the time to critical.")
    safe_interval_years = _figure("From the last measurement.")
    due = _day()
    faster_than_model = serializers.BooleanField()
    growth_ratio = _figure("The forecast's rate of growth over the law's; at least 1.")
    measurements = CrackMeasurementSerializer(many=True)


class ClearInspectionSerializer(Serializer):
    date = serializers.DateField()
    method = serializers.CharField()
    counted = serializers.BooleanField(
        help_text="False if no curve of detection applies, as to a general visual inspection."
    )
    beta_before = serializers.FloatField()
    beta_after = serializers.FloatField()


class InspectionUpdateSerializer(Serializer):
    status = serializers.ChoiceField(UpdateStatus.choices)
    sentence = serializers.CharField()
    beta_before = _figure("Today, without the inspections.")
    beta_after = _figure("Today, with them.")
    target = _figure("The target β.")
    due = _day("When β falls to the target.")
    in_plan = serializers.BooleanField(help_text="Whether `due` bears on the bridge's due date.")
    sampling_error = _figure("The largest standard error of P_f, over P_f, where β is 4.5 or less.")
    samples = serializers.IntegerField(allow_null=True)
    seed = serializers.IntegerField(allow_null=True)
    inspections = ClearInspectionSerializer(many=True)


class CrackSummarySerializer(ModelSerializer):
    """The open cracks, and β after the inspections that found nothing."""

    stale = serializers.BooleanField(read_only=True)
    cracks = CrackOutlookSerializer(many=True)
    beta_update = InspectionUpdateSerializer(source="update", allow_null=True)
    warnings = serializers.ListField(child=serializers.CharField())
    notices = notices_field()
    unconfirmed = serializers.ListField(child=serializers.CharField())

    class Meta:
        model = CrackAnalysis
        fields = [
            "detail",
            "as_of",
            "stale",
            "cracks",
            "beta_update",
            "warnings",
            "notices",
            "unconfirmed",
        ]


class LengthCurveSerializer(Serializer):
    years = _series("Decimal years.")
    lengths = _series("mm.")


class CrackGrowthSerializer(Serializer):
    crack = serializers.IntegerField()
    expected = LengthCurveSerializer(allow_null=True, help_text="The law, from the first length.")
    forecast = LengthCurveSerializer(allow_null=True)


class BetaCurveSerializer(Serializer):
    years = _series("Decimal years.")
    betas = _series()


class BetaCurvesSerializer(Serializer):
    before = BetaCurveSerializer()
    after = BetaCurveSerializer(help_text="Given the inspections up to each time.")


class MethodIntervalSerializer(Serializer):
    method = serializers.CharField()
    detectable_length = serializers.FloatField(help_text="mm. Found nine times in ten.")
    years_to_critical = _figure("From that length, under the traffic from today on.")
    at_least = serializers.BooleanField(help_text="The forecast ends before it is critical.")
    interval_years = _figure("The safe share of that time.")


class CrackAnalysisSerializer(CrackSummarySerializer):
    growth = CrackGrowthSerializer(source="results.growth", many=True)
    beta_curves = BetaCurvesSerializer(source="results.beta", allow_null=True)
    intervals = MethodIntervalSerializer(source="results.intervals", many=True, default=list)
    steps = CalculationStepSerializer(source="results.steps", many=True, default=list)

    class Meta(CrackSummarySerializer.Meta):
        fields = [
            *CrackSummarySerializer.Meta.fields,
            *("growth", "beta_curves", "intervals", "steps"),
        ]
