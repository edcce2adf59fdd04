from datetime import date
from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from core.api.serializers import FloatField, ModelSerializer, Serializer, notices_field
from core.errors import InputError
from core.tables.serializers import TableSerializer
from traffic import dates
from traffic.forms import HistoryForm, PeriodForm
from traffic.models import CustomTrain, CustomVehicle, Period, TrafficHistory
from traffic.models.stock import MOST_OF_A_VEHICLE, MOST_PAYLOAD
from traffic.stock_forms import VehicleForm


def _numbers(**options: Any) -> serializers.ListField:
    return serializers.ListField(child=FloatField(), **options)


@extend_schema_field({"type": "string", "example": "1957-04-30"})
class PeriodEndApiField(serializers.Field[date, Any, str, Any]):
    def __init__(self, *, last: bool, help_text: str) -> None:
        super().__init__(required=False, allow_null=True, help_text=help_text)
        self._last = last

    def to_internal_value(self, data: Any) -> date:
        try:
            return dates.parse(str(data), last=self._last)
        except InputError as error:
            raise serializers.ValidationError(str(error)) from None

    def to_representation(self, value: date) -> str:
        return value.isoformat()


class TrafficHistorySerializer(ModelSerializer):
    class Meta:
        model = TrafficHistory
        fields = ["id", "line", "bridge", *HistoryForm.Meta.fields]


class TrafficPeriodSerializer(ModelSerializer):
    start = PeriodEndApiField(last=False, help_text="A year or a date; null for since opening.")
    end = PeriodEndApiField(last=True, help_text="A year or a date, included; null for no end.")

    class Meta:
        model = Period
        fields = ["id", "traffic_history", *PeriodForm.Meta.fields, "assumed"]

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if self.instance is None and not attrs.get("makeup"):
            attrs["makeup"] = attrs["traffic_history"].default_makeup(attrs.get("unit", ""))
        return super().validate(attrs)


class TrafficImportSerializer(TableSerializer):
    """A table of traffic to import.

    The fields from `makeup` on apply to the rows that lack their own value.
    """

    replace = serializers.BooleanField(default=False, help_text="Delete the present periods.")
    makeup = serializers.CharField(required=False, max_length=60)
    unit = serializers.ChoiceField(Period.Unit.values[1:-1], required=False)
    speed = FloatField(required=False, help_text="km/h")
    track = serializers.IntegerField(required=False)
    empty_returns = FloatField(required=False)
    return_track = serializers.IntegerField(required=False)


class TrafficImportedSerializer(Serializer):
    periods = TrafficPeriodSerializer(many=True)
    notes = serializers.ListField(child=serializers.CharField())


class TrafficYearSerializer(Serializer):
    year = serializers.IntegerField()
    basis = serializers.ChoiceField(["stated", "filled", "unknown", "forecast"])
    passages = FloatField(help_text="Loaded and empty, on all tracks.")
    gross_tonnes = FloatField()


class TrafficOverviewSerializer(Serializer):
    traffic_history = serializers.IntegerField(source="history.pk")
    owner = serializers.ChoiceField(["line", "bridge"], source="history.owner_kind")
    warnings = serializers.ListField(child=serializers.CharField())
    notices = notices_field()
    years = TrafficYearSerializer(many=True)


class CustomVehicleSerializer(ModelSerializer):
    key = serializers.CharField(read_only=True)
    loads = _numbers(help_text="In kN, from the front.")
    empty_loads = _numbers(required=False, help_text="In kN; none if it carries no payload.")
    spacings = _numbers(required=False, help_text="In m.")

    class Meta:
        model = CustomVehicle
        fields = ["id", "key", *VehicleForm.Meta.fields]


class TrainPartSerializer(Serializer):
    vehicle = serializers.CharField(max_length=60, help_text="A key from vehicles/.")
    count = serializers.IntegerField(min_value=1, max_value=MOST_OF_A_VEHICLE, default=1)
    payload = FloatField(
        min_value=0,
        max_value=MOST_PAYLOAD,
        allow_null=True,
        default=None,
        help_text="Tonnes in each; null for full.",
    )
    turned = serializers.BooleanField(default=False)


@extend_schema_field(TrainPartSerializer(many=True))
class _PartsField(serializers.JSONField):
    """The parts of a train.

    They are validated on their own, so that each is complete even in a PATCH.
    """

    def to_internal_value(self, data: Any) -> Any:
        parts = TrainPartSerializer(data=super().to_internal_value(data), many=True)
        parts.is_valid(raise_exception=True)
        return [dict(part) for part in parts.validated_data]


class CustomTrainSerializer(ModelSerializer):
    key = serializers.CharField(read_only=True)
    parts = _PartsField(help_text="From the front.")

    class Meta:
        model = CustomTrain
        fields = ["id", "key", "name", "speed", "parts", "source"]


class _EntrySerializer(Serializer):
    key = serializers.CharField()
    name = serializers.CharField()
    standard = serializers.CharField(source="origin.standard")
    edition = serializers.CharField(source="origin.edition")
    confirmed = serializers.BooleanField(source="origin.confirmed")
    caveat = serializers.CharField(source="origin.caveat", help_text="What is assumed; else empty.")


class VehicleSerializer(_EntrySerializer):
    role = serializers.ChoiceField(CustomVehicle.Kind.values)
    loads = _numbers(help_text="In kN, from the front.")
    empty_loads = _numbers(source="tare_loads", help_text="In kN.")
    spacings = _numbers(help_text="In m.")
    front = FloatField(help_text="From the front coupler to the first axle, in m.")
    rear = FloatField(help_text="From the last axle to the rear coupler, in m.")
    payload = FloatField(help_text="In tonnes.")


class _EndField(FloatField):
    def to_representation(self, value: float) -> Any:
        return value if abs(value) < float("inf") else None


class DistributedLoadSerializer(Serializer):
    start = _EndField(allow_null=True, help_text="In m behind the first axle; null if endless.")
    end = _EndField(allow_null=True)
    load = FloatField(help_text="In kN/m.")
    least = FloatField(help_text="In kN/m, where the load relieves.")


class TrainSerializer(_EntrySerializer):
    mode = serializers.ChoiceField(["rail", "road"])
    speed = FloatField(allow_null=True, help_text="In km/h; null if it has none of its own.")
    length = FloatField(help_text="Over the buffers, in m.")
    gross = FloatField(help_text="Loaded, in tonnes of 10 kN.")
    payload = FloatField(help_text="In tonnes.")
    positions = _numbers(source="axles.positions", help_text="In m behind the first axle.")
    loads = _numbers(source="axles.loads", help_text="In kN.")
    empty_loads = _numbers(source="empty_axles.loads", help_text="In kN.")
    distributed = DistributedLoadSerializer(many=True)


class TrafficMixSerializer(_EntrySerializer):
    mode = serializers.ChoiceField(["rail", "road"])
    per_year = FloatField(allow_null=True, help_text="The standard's passages on one track.")
    shares = serializers.SerializerMethodField(help_text="Of the passages, by the train's key.")

    eras = serializers.SerializerMethodField(
        help_text="If its trains follow the year: the first year of each era's mix, by its key."
    )

    def get_eras(self, mix: Any) -> dict[str, int | None]:
        return {era.key: start if start > 0 else None for start, era in mix.eras}

    def get_shares(self, mix: Any) -> dict[str, float]:
        return {train.key: share for train, share in mix.shares}
