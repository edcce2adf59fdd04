"""What the endpoints of loggers take and give."""

from typing import Any

from rest_framework import serializers

from core.api.serializers import (
    BooleanField,
    CharField,
    FloatField,
    ModelSerializer,
    RelatedField,
    Serializer,
)
from core.scoping import require_change
from monitoring.loggers import mending
from monitoring.loggers.models import ClockCorrection
from monitoring.loggers.sensor_states import SensorState
from monitoring.models import Logger, Recording, Sensor
from monitoring.models.loggers import LARGEST_OFFSET
from monitoring.serializers import OptionsField


class LoggerSerializer(ModelSerializer):
    options = OptionsField()
    state = serializers.ChoiceField(Logger.State.values, read_only=True)
    failure = serializers.CharField(read_only=True, help_text="Why it is failing.")
    late_after = serializers.DateTimeField(read_only=True, allow_null=True)
    token = serializers.CharField(
        read_only=True, required=False, help_text="Given once, when it is made."
    )

    class Meta:
        model = Logger
        fields = [
            *("id", "bridge", "name", "period_minutes", "grace_minutes", "options"),
            *("clock_offset", "paused", "state", "failure", "last_seen", "last_data"),
            *("late_after", "token"),
        ]

    def to_representation(self, instance: Logger) -> dict[str, Any]:
        shown = super().to_representation(instance)
        if not instance.token:
            shown.pop("token", None)
        return shown

    def update(self, instance: Logger, validated_data: dict[str, Any]) -> Logger:
        before = instance.options
        logger = super().update(instance, validated_data)
        if logger.options != before:
            mending.retry_failed(logger)
        return logger


class DataQuerySerializer(Serializer):
    name = CharField(required=False, max_length=255, help_text="The name of the file.")
    table = CharField(
        required=False,
        max_length=50,
        help_text="For rows without a header, if they fit several of the logger's tables.",
    )


class ReceiptSerializer(serializers.Serializer[Any]):
    recording = serializers.IntegerField(
        source="recording.pk", allow_null=True, help_text="Null if nothing was new."
    )
    job = serializers.IntegerField(source="recording.job_id", allow_null=True)
    stored_bytes = serializers.IntegerField()
    incomplete_bytes = serializers.IntegerField(help_text="Of a cut last row, which is left out.")


class SensorStatusSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField(source="sensor.pk")
    channel = serializers.CharField(source="sensor.channel")
    state = serializers.ChoiceField(SensorState.values)
    last_seen = serializers.DateTimeField(allow_null=True)


class ChannelsSerializer(serializers.Serializer[Any]):
    sensors = SensorStatusSerializer(many=True, help_text="Of strain or stress, worst first.")
    unknown_channels = serializers.ListField(child=serializers.CharField())


class RenamingSerializer(Serializer):
    sensor = RelatedField(queryset=Sensor.objects.all())
    channel = CharField(max_length=200, help_text="Its new name in the logger's files.")


class ClockCorrectionSerializer(ModelSerializer):
    class Meta:
        model = ClockCorrection
        fields = [
            "id",
            "bridge",
            "first",
            "last",
            "seconds",
            "reason",
            "recording_count",
            "created",
        ]
        read_only_fields = fields


class NewClockCorrectionSerializer(Serializer):
    first = RelatedField(queryset=Recording.objects.all())
    last = RelatedField(queryset=Recording.objects.all())
    seconds = FloatField(
        min_value=-LARGEST_OFFSET,
        max_value=LARGEST_OFFSET,
        help_text="Added to the times in the files. It replaces an earlier offset; 0 undoes it.",
    )
    reason = CharField(max_length=200, default="", allow_blank=True)
    ongoing = BooleanField(default=False, help_text="Also for the logger's next files.")

    def validate_first(self, first: Recording) -> Recording:
        require_change(self.context["request"].user, first)
        return first
