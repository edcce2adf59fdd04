from typing import Any

from django.utils.translation import gettext as _
from rest_framework import serializers as s

from core.api.serializers import ModelSerializer, RelatedField, Serializer, notices_field
from fatigue.computed.models import StressModel
from fatigue.vibration.forms import ANALYSIS_FIELDS, SPAN_FIELDS, SPEED_FIELDS
from fatigue.vibration.models import Analysis, SpringFit, Sweep
from monitoring.models import Recording
from monitoring.upload import intake

_Plain = s.Serializer[Any]
_TASK = ["id", "bridge", "status", "job", "error", "stale"]


def _number(text: str, **options: Any) -> s.FloatField:
    return s.FloatField(help_text=text, **options)


def _numbers(text: str) -> s.ListField:
    return s.ListField(child=s.FloatField(), help_text=text)


class _TaskSerializer(ModelSerializer):
    status = s.ChoiceField(["running", "done", "failed"], read_only=True)
    job = s.IntegerField(source="job.pk", read_only=True, allow_null=True)
    stale = s.BooleanField(read_only=True, help_text="The result is out of date.")


class VibrationAnalysisSerializer(_TaskSerializer):
    recording = RelatedField(queryset=Recording.objects.all(), required=False)
    file = s.FileField(write_only=True, required=False, help_text="In place of `recording`.")
    channels = s.ListField(child=s.CharField(max_length=200), required=False, max_length=32)

    class Meta:
        model = Analysis
        fields = [*_TASK, "recording", "file", *ANALYSIS_FIELDS]

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        given = {"file", "recording"} & set(attrs)
        if len(given) > 1 or not (given or self.instance):
            raise s.ValidationError({"file": _("Choose a file or a recording.")})
        attrs = super().validate(attrs)
        if file := attrs.pop("file", None):
            bridge = attrs.get("bridge") or self.instance.bridge  # type: ignore[union-attr]
            attrs["recording"] = intake.keep(bridge, file, self.context["request"].user)[0]
        return attrs


class VibrationCurveSerializer(_Plain):
    x = _numbers("Seconds, or Hz for a spectrum.")
    y = _numbers("Thinned to 1000 points that keep the peaks.")


class MeasuredModeSerializer(_Plain):
    frequency = _number("Hz")
    damping = _number("% of critical")
    rough_damping = s.BooleanField(help_text="The record is too short for damping to 20 %.")
    fit = _number("The share of the signature's variance that the damped sine explains.")
    shape = _numbers("At each of `channels`; the largest is 1.")
    signature = VibrationCurveSerializer()
    fitted = VibrationCurveSerializer()


class VibrationChannelSerializer(_Plain):
    name = s.CharField()
    unit = s.CharField(help_text="The unit in which the file was read.")
    peak_acceleration = _number("m/s²")
    peak_velocity = _number("mm/s")
    peak_displacement = _number("mm")
    spectrum = VibrationCurveSerializer(help_text="(m/s²)²/Hz")
    acceleration = VibrationCurveSerializer()
    velocity = VibrationCurveSerializer()
    displacement = VibrationCurveSerializer()


class FrequencyComparisonSerializer(_Plain):
    model = s.IntegerField()
    name = s.CharField()
    computed = _number("The model's first vertical frequency, Hz.")
    measured = _number("The lowest measured one, Hz.")
    difference = _number("Of computed over measured, %.")
    vertical_frequencies = _numbers("Of the model's lowest modes, Hz.")


class VibrationResultSerializer(_Plain):
    start = _number("Of the part analysed, in seconds after the first sample.")
    seconds = _number("Its length.")
    rate = _number("Hz")
    modes = MeasuredModeSerializer(many=True, help_text="Empty if the record has no clear mode.")
    channels = VibrationChannelSerializer(many=True)
    comparison = FrequencyComparisonSerializer(many=True)
    notes = s.ListField(child=s.CharField())
    notices = notices_field("notes")


class FittedSpringsSerializer(_Plain):
    rigid_frequency = _number("Of the model on rigid supports, Hz.")
    support_count = s.IntegerField(source="supports")
    first_estimate = _number("By Dunkerley, kN/m.", allow_null=True)
    stiffness = _number("Of each spring, kN/m. Null if none fits: see `reason`.", allow_null=True)
    frequency = _number("Of the model on these springs, Hz.", allow_null=True)
    reason = s.CharField()


class SpringFitSerializer(_TaskSerializer):
    result = FittedSpringsSerializer(read_only=True, allow_null=True)
    applied = s.BooleanField(read_only=True)

    class Meta:
        model = SpringFit
        fields = [*_TASK, "model", "frequency", "result", "applied"]


class SpeedSweepSerializer(_TaskSerializer):
    trains = s.ListField(
        child=s.CharField(), required=False, min_length=1, help_text="Keys; HSLM-A if left out."
    )

    class Meta:
        model = Sweep
        fields = [*_TASK, "name", *SPAN_FIELDS, "trains", *SPEED_FIELDS]


class ResonanceSerializer(_Plain):
    speed = _number("km/h")
    order = s.IntegerField(allow_null=True, help_text="i, if the speed is near f·D/i.")
    stress_range = _number("MPa")
    acceleration = _number("m/s²")


class SweptTrainSerializer(_Plain):
    key = s.CharField()
    name = s.CharField()
    coach_length = _number("m", allow_null=True)
    static_range = _number("MPa")
    max_range = _number("MPa", source="largest_range")
    max_acceleration = _number("m/s²", source="largest_acceleration")
    exceeds_at = _number("The lowest speed over the acceleration limit, km/h.", allow_null=True)
    resonances = ResonanceSerializer(many=True)
    speeds = _numbers("km/h")
    stress_ranges = _numbers("At midspan, MPa.")
    accelerations = _numbers("The greatest on the span, m/s².")


class SweepResultSerializer(_Plain):
    mode_count = s.IntegerField(source="modes", help_text="The bending modes that respond.")
    exceeds_at = _number("The lowest of the trains', km/h.", allow_null=True)
    trains = SweptTrainSerializer(many=True)


class UseModalSerializer(Serializer):
    stress_models = RelatedField(queryset=StressModel.objects.all(), many=True, allow_empty=False)


class UseFrequencySerializer(UseModalSerializer):
    mode = s.IntegerField(min_value=1, default=1, help_text="Its place in `modes`, from 1.")
