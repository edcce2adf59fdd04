"""The REST endpoints for data sets of weighed vehicles."""

from functools import partial
from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from bridges.models import Bridge, Line
from core.api.serializers import (
    FloatField,
    ModelSerializer,
    RelatedField,
    Serializer,
    notices_field,
)
from core.api.viewsets import TrackedViewSet
from core.errors import InputError
from core.scoping import require_change
from core.tables import open_table
from core.tables.serializers import TableSerializer
from traffic.serializers import PeriodEndApiField
from traffic.wim import importing, statistics, traffic_periods
from traffic.wim.models import Contents, DataSet
from traffic.wim.vehicle_table import LENGTH_UNITS, LOAD_UNITS

_SETTINGS = ["line", "bridge", "name", "mode", "lightest", "gross_limit", "axle_limit", "synthetic"]


def _counts(text: str) -> serializers.ListField:
    return serializers.ListField(child=serializers.IntegerField(), help_text=text)


class WimLaneSerializer(Serializer):
    number = serializers.IntegerField(help_text="Its track in a traffic history.")
    name = serializers.CharField(help_text="As the records have it.")
    count = serializers.IntegerField()
    per_day = serializers.FloatField(allow_null=True)


class WimClassSerializer(Serializer):
    label = serializers.CharField()  # type: ignore[assignment]
    count = serializers.IntegerField()
    mean_weight = serializers.FloatField(help_text="kN")
    heaviest = serializers.FloatField(help_text="kN")
    over_gross = serializers.IntegerField()
    over_axle = serializers.IntegerField()
    overloaded = serializers.IntegerField(help_text="Over either limit.")
    gross_weights = _counts("Vehicles in bins of `gross_bin` kN, from 0.")


class WimAxleCountSerializer(Serializer):
    axles = serializers.IntegerField()
    count = serializers.IntegerField()


class WimStatisticsSerializer(Serializer):
    classes = WimClassSerializer(many=True)
    overloaded = serializers.IntegerField()
    gross_bin = serializers.FloatField(help_text="kN")
    axle_bin = serializers.FloatField(help_text="kN")
    axle_loads = _counts("Axles in bins of `axle_bin` kN, from 0.")
    axle_counts = WimAxleCountSerializer(many=True)


class WimContentsSerializer(ModelSerializer):
    count = serializers.IntegerField(help_text="The vehicles that are used.")
    lanes = WimLaneSerializer(many=True)
    statistics = WimStatisticsSerializer()
    notes = serializers.ListField(child=serializers.CharField())
    warnings = serializers.ListField(child=serializers.CharField())
    notices = notices_field()

    class Meta:
        model = Contents
        fields = [
            *("records", "count", "light", "rejected", "start", "end", "days"),
            *("lanes", "statistics", "notes", "warnings", "notices"),
        ]
        extra_kwargs = {
            "light": {"help_text": "Left out for weighing no more than `lightest`."},
            "rejected": {"help_text": "Left out as implausible."},
            "days": {"help_text": "Of recording, without its pauses; null if not known."},
        }


class WimDataSetSerializer(ModelSerializer):
    key = serializers.CharField(read_only=True, help_text="The `makeup` of a traffic period.")
    contents = WimContentsSerializer(read_only=True, allow_null=True, help_text="Null until read.")

    class Meta:
        model = DataSet
        fields = ["id", "key", *_SETTINGS, "file_name", "job", "contents"]
        read_only_fields = ["line", "bridge", "mode", "lightest", "synthetic"]

    def update(self, instance: DataSet, validated_data: Any) -> DataSet:
        statistics.renew(super().update(instance, validated_data))
        return instance


class WimImportSerializer(TableSerializer, ModelSerializer):
    file = serializers.FileField(required=False, help_text="CSV, xlsx or fixed-width MON.")
    load_unit = serializers.ChoiceField(list(LOAD_UNITS), required=False)
    length_unit = serializers.ChoiceField(list(LENGTH_UNITS), required=False)

    class Meta:
        model = DataSet
        fields = [*_SETTINGS, *TableSerializer().fields, *importing.UNITS]

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        super().validate({name: attrs[name] for name in _SETTINGS if name in attrs})
        return attrs


class WimRejectionSerializer(Serializer):
    line = serializers.IntegerField(
        help_text="The line of the file, or the number of the weighed vehicle."
    )
    reason = serializers.CharField()


class WimUseSerializer(Serializer):
    line = RelatedField(queryset=Line.objects.all(), required=False)
    bridge = RelatedField(queryset=Bridge.objects.all(), required=False)
    start = PeriodEndApiField(last=False, help_text="A year or a date; null for since opening.")
    end = PeriodEndApiField(last=True, help_text="A year or a date, included; null for no end.")
    per_day = FloatField(required=False, min_value=1e-3, help_text="In all lanes together.")
    speed = FloatField(required=False, help_text="km/h; else as recorded.")
    replace = serializers.BooleanField(default=False, help_text="Deletes the history's periods.")


class WimPeriodsSerializer(Serializer):
    periods = _counts("Their ids.")


class DataSetViewSet(TrackedViewSet):
    """Weighed vehicles of a line or a bridge. Only the name and the limits can be changed."""

    queryset = DataSet.objects.select_related("contents").defer(
        "contents__groups", "contents__rejections"
    )
    serializer_class = WimDataSetSerializer
    filterset_fields = ["line", "bridge", "mode"]

    @extend_schema(request=WimImportSerializer, responses={202: WimDataSetSerializer})
    def create(self, request: Any, *args: Any, **kwargs: Any) -> Response:
        """Import a `file` or `text`. Follow `job`, then read `contents`."""
        asked = WimImportSerializer(data=request.data, context=self.get_serializer_context())
        asked.is_valid(raise_exception=True)
        data, source = asked.validated_data, asked.table_source
        units = {name: data.get(name, "") for name in importing.UNITS}
        importing.check_first_rows(
            source, partial(open_table, source, options=asked.options), units
        )
        data_set = DataSet(**{name: data[name] for name in _SETTINGS if name in data})
        importing.queue(data_set, source, asked.options, units, request.user)
        return Response(WimDataSetSerializer(data_set).data, status.HTTP_202_ACCEPTED)

    @extend_schema(responses=WimRejectionSerializer(many=True), filters=False)
    @action(detail=True)
    def rejections(self, request: Request, pk: str) -> Response:
        """The records that are left out as implausible, and why."""
        data_set = self.get_object()
        page = self.paginate_queryset(data_set.contents.rejections if data_set.ready else [])
        return self.get_paginated_response(WimRejectionSerializer(page, many=True).data)

    @extend_schema(request=WimUseSerializer, responses={201: WimPeriodsSerializer})
    @action(detail=True, methods=["post"])
    def use(self, request: Request, pk: str) -> Response:
        """Add a traffic period for each lane, to the history of `line`, `bridge` or the owner."""
        data_set = self.get_object()
        asked = WimUseSerializer(data=request.data, context=self.get_serializer_context())
        asked.is_valid(raise_exception=True)
        data = dict(asked.validated_data)
        owners = [data.pop(name) for name in ("line", "bridge") if name in data]
        if len(owners) > 1:
            raise InputError(_("Give either a line or a bridge."))
        owner = owners[0] if owners else data_set.parent
        require_change(request.user, owner)
        periods = traffic_periods.as_traffic(data_set, owner, **data)
        return Response({"periods": [each.pk for each in periods]}, status.HTTP_201_CREATED)
