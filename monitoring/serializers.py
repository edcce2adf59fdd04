"""The serializers of the monitoring endpoints."""

from datetime import UTC, datetime
from typing import Any

from django.utils.translation import gettext as _
from rest_framework import serializers

from bridges.models import Bridge, Detail
from core.api.serializers import (
    FloatField,
    ModelSerializer,
    RelatedField,
    Serializer,
    notices_field,
)
from core.errors import InputError
from core.scoping import require_change
from monitoring.forms import ExclusionForm, SensorForm
from monitoring.models import Exclusion, ReadingChoice, Recording, Sensor, Tally
from monitoring.readers import ReadOptions
from monitoring.signals.counting_setup import unit_key

_EARLIEST, _LATEST = datetime(1900, 1, 1, tzinfo=UTC), datetime(3000, 1, 1, tzinfo=UTC)


def _texts() -> serializers.ListField:
    return serializers.ListField(child=serializers.CharField(), read_only=True)


def _maybe(help_text: str = "") -> serializers.FloatField:
    return serializers.FloatField(allow_null=True, help_text=help_text or None)


class _UnitField(serializers.ChoiceField):
    def to_internal_value(self, data: Any) -> str:
        if key := unit_key(str(data)):
            return key
        raise serializers.ValidationError(
            _("“%(unit)s” is not a known unit. Choose one of %(units)s.")
            % {"unit": data, "units": ", ".join(Sensor.Unit.values)}
        )


class OptionsField(serializers.JSONField):
    def __init__(self) -> None:
        help_text = 'How to read the file, such as {"time_zone": "Europe/Lisbon"}.'
        super().__init__(required=False, help_text=help_text)

    def to_internal_value(self, data: Any) -> dict[str, Any]:
        given: Any = super().to_internal_value(data)
        try:
            return ReadOptions.from_json(given).to_json()
        except InputError as error:
            raise serializers.ValidationError(str(error)) from None


class SensorSerializer(ModelSerializer):
    unit = _UnitField(Sensor.Unit.values, help_text="Usual spellings, such as um/m, are taken too.")

    class Meta:
        model = Sensor
        fields = ["id", "bridge", *SensorForm.Meta.fields]
        validators: list[Any] = []  # `Sensor.clean` checks that the channel is free
        extra_kwargs = {"logger": {"required": False}}


class ExclusionSerializer(ModelSerializer):
    class Meta:
        model = Exclusion
        fields = ["id", "bridge", *ExclusionForm.Meta.fields]


class ReadingChoiceSerializer(ModelSerializer):
    class Meta:
        model = ReadingChoice
        fields = ["id", "bridge", "example", "options", "changed"]


class ChannelCountSerializer(serializers.Serializer[Any]):
    """The readings of one channel as logged, before exclusions and filters.

    The counts are null without a stress sensor.
    """

    name = serializers.CharField()
    unit = serializers.CharField(help_text="As the file writes it.")
    rate = _maybe("Hz")
    sensor = serializers.IntegerField(allow_null=True)
    samples = serializers.IntegerField(allow_null=True, help_text="The valid ones.")
    cycles = _maybe()
    max_range = _maybe("MPa")
    max_reading_range = _maybe("In the sensor's unit.")
    largest_share = _maybe("Of Σ n·range³, from the five largest cycles.")
    warnings = _texts()
    notices = notices_field()


class TallySerializer(ModelSerializer):
    warnings = _texts()
    notices = notices_field()

    class Meta:
        model = Tally
        fields = [
            "detail",
            "seconds",
            "overlapped_seconds",
            "cycles",
            "max_range",
            "warnings",
            "notices",
        ]
        extra_kwargs = {
            "seconds": {"help_text": "The recorded time that it gives the detail."},
            "overlapped_seconds": {"help_text": "Left to recordings that came before it."},
            "max_range": {"help_text": "MPa, with factors and filters."},
        }


class RecordingSerializer(ModelSerializer):
    status = serializers.ChoiceField(
        [*Recording.Status.values, "withdrawn"], source="state", read_only=True
    )
    error = serializers.CharField(source="failure", read_only=True)
    channels = ChannelCountSerializer(many=True, read_only=True)
    details = TallySerializer(many=True, source="tallies", read_only=True)
    notes = _texts()
    warnings = _texts()
    notices = notices_field()

    class Meta:
        model = Recording
        fields = [
            *("id", "job", "bridge", "name", "size", "sha256", "uploaded", "passages", "options"),
            *("status", "error", "withdrawn", "dismissal_reason", "dated", "start", "end"),
            *("channels", "details", "warnings", "notices", "notes"),
            *("logger", "clock_offset", "joined", "dropped"),
        ]
        read_only_fields = fields
        extra_kwargs = {
            "clock_offset": {"help_text": "Seconds that are added to the times in the file."},
            "joined": {"help_text": "The number of a logger's files that it joins, or 0."},
            "dropped": {"help_text": "When its signal was dropped. Its cycles are kept."},
            "size": {"help_text": "Bytes."},
            "dated": {"help_text": "If false, `start` and `end` only place it at its upload."},
        }


class RecordingChangeSerializer(Serializer):
    passages = FloatField(
        min_value=0.5,
        max_value=1e9,
        required=False,
        allow_null=True,
        help_text="The trains or lorries that the file holds. Leave it out for continuous time.",
    )
    options = OptionsField()
    remember = serializers.BooleanField(
        default=False, help_text="Read the bridge's next files of this kind with these options."
    )


class _UploadSerializer(RecordingChangeSerializer):
    bridge = RelatedField(queryset=Bridge.objects.all())

    def validate_bridge(self, bridge: Bridge) -> Bridge:
        require_change(self.context["request"].user, bridge)
        return bridge


class RecordingUploadSerializer(_UploadSerializer):
    file = serializers.FileField(allow_empty_file=True)

    def validate_file(self, file: Any) -> Any:
        if len(self.initial_data.getlist("file")) > 1:
            raise serializers.ValidationError(_("Send several files to recordings/batch/."))
        return file


class RecordingBatchSerializer(_UploadSerializer):
    files = serializers.ListField(child=serializers.FileField(allow_empty_file=True), min_length=1)


class PreviewQuerySerializer(Serializer):
    options = OptionsField()


class QuestionSerializer(serializers.Serializer[Any]):
    option = serializers.CharField()
    message = serializers.CharField()
    choices = serializers.DictField(child=serializers.CharField())


class ChannelPreviewSerializer(serializers.Serializer[Any]):
    name = serializers.CharField(source="channel.name")
    unit = serializers.CharField(source="channel.unit")
    rate = serializers.FloatField(source="channel.rate", allow_null=True)
    sensor = serializers.IntegerField(source="sensor.pk", allow_null=True)
    unit_conflict = serializers.BooleanField()
    lowest = _maybe("Of the first rows, in the file's unit.")
    highest = _maybe("Likewise.")


class PreviewSerializer(serializers.Serializer[Any]):
    format = serializers.CharField(source="layout.format", allow_null=True)
    start = serializers.DateTimeField(source="layout.start", allow_null=True)
    understood = serializers.JSONField(source="layout.options.to_json", allow_null=True)
    notes = serializers.ListField(
        child=serializers.CharField(), source="layout.notes", allow_null=True
    )
    channels = ChannelPreviewSerializer(many=True)
    question = QuestionSerializer(allow_null=True)
    error = serializers.CharField()


class SignalQuerySerializer(Serializer):
    start = serializers.DateTimeField()
    end = serializers.DateTimeField()
    recording = RelatedField(
        queryset=Recording.objects.filter(status=Recording.Status.COUNTED),
        required=False,
        help_text="Only this one. Needed to see one that is undated or withdrawn.",
    )
    buckets = serializers.IntegerField(
        default=1500,
        min_value=1,
        max_value=20_000,
        help_text="The number of intervals. Each gives its lowest and its highest value.",
    )

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if not _EARLIEST < attrs["start"] < attrs["end"] < _LATEST:
            raise serializers.ValidationError({"end": _("This must be after the start.")})
        return attrs


class TraceSerializer(serializers.Serializer[Any]):
    times = serializers.ListField(child=serializers.FloatField(), help_text="Seconds since 1970.")
    values = serializers.ListField(child=_maybe(), help_text="Null breaks the line at a gap.")


class SignalSerializer(serializers.Serializer[Any]):
    start = serializers.FloatField(help_text="Seconds since 1970 UTC, as are all times here.")
    end = serializers.FloatField()
    unit = serializers.CharField(help_text="MPa for strain and stress, else the sensor's.")
    raw = TraceSerializer()
    conditioned = TraceSerializer(allow_null=True, help_text="As counted, if a filter is on.")
    excluded = serializers.ListField(
        child=serializers.ListField(child=serializers.FloatField()), help_text="Starts and ends."
    )


class CoverQuerySerializer(Serializer):
    detail = RelatedField(
        queryset=Detail.objects.all(),
        required=False,
        help_text="By default, the detail with the most recorded time.",
    )


class CoverDaySerializer(serializers.Serializer[Any]):
    date = serializers.DateField()
    seconds = serializers.FloatField()
    passages = serializers.FloatField()
