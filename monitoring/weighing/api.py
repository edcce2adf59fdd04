"""The REST endpoints for bridge weigh-in-motion."""

from functools import cached_property
from typing import Any

from django.utils.translation import gettext as _
from django_filters.rest_framework import ModelChoiceFilter
from drf_spectacular.utils import extend_schema
from rest_framework import exceptions, serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from bridges.models import Bridge
from core.api.serializers import (
    CharField,
    FloatField,
    ModelSerializer,
    RelatedField,
    Serializer,
    notices_field,
)
from core.api.viewsets import ReadOnlyViewSet, ScopedViewSet, TrackedViewSet
from core.filters import FilterSet
from core.scoping import require_change
from monitoring.models import Recording
from monitoring.weighing import actions, forms, models
from monitoring.weighing.bridge_setup import Site
from traffic.wim.api import WimDataSetSerializer


def _numbers(text: str) -> serializers.ListField:
    return serializers.ListField(child=FloatField(), help_text=text)


def _optional(text: str = "") -> serializers.FloatField:
    return serializers.FloatField(allow_null=True, help_text=text or None)


class ScaleSerializer(ModelSerializer):
    class Meta:
        model = models.Scale
        fields = ["id", "bridge", *forms.ScaleForm.Meta.fields]

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        attrs = super().validate(attrs)
        bridge = attrs.get("bridge") or self.instance.bridge  # type: ignore[union-attr]
        models.check_girders(bridge.pk, attrs.get("girders", ()))
        return attrs


class ScaleViewSet(TrackedViewSet):
    """The gauges that weigh on a bridge, and the terms of its COST 323 test."""

    queryset = models.Scale.objects.prefetch_related("girders")
    serializer_class = ScaleSerializer
    filterset_fields = ["bridge"]


class WeighingLaneSerializer(ModelSerializer):
    class Meta:
        model = models.Lane
        fields = ["id", "bridge", *forms.LaneForm.Meta.fields]


class LaneViewSet(TrackedViewSet):
    """A lane's axle detectors, and where its influence line lies."""

    queryset = models.Lane.objects.all()
    serializer_class = WeighingLaneSerializer
    filterset_fields = ["bridge"]


class KnownVehicleSerializer(ModelSerializer):
    loads = _numbers("kN, weighed standing still.")
    spacings = _numbers("m")

    class Meta:
        model = models.KnownVehicle
        fields = ["id", "bridge", *forms.KnownVehicleForm.Meta.fields]


class KnownVehicleViewSet(TrackedViewSet):
    """A vehicle of known weight, and the recording of its runs."""

    queryset = models.KnownVehicle.objects.all()
    serializer_class = KnownVehicleSerializer
    filterset_fields = ["bridge"]


class LaneSummarySerializer(Serializer):
    number = serializers.IntegerField()
    count = serializers.IntegerField()
    amplification = _optional("The mean, by gross weight.")
    shares = _numbers("Each girder's part of the summed stress.")


class CriterionSerializer(Serializer):
    name = serializers.ChoiceField(["gross", "group", "single", "in_group"])
    count = serializers.IntegerField()
    mean = serializers.FloatField(help_text="The mean of the errors, in per cent.")
    deviation = serializers.FloatField(
        help_text="The standard deviation of the errors, in per cent."
    )
    required_confidence = _optional("What COST 323 asks of the test plan.")
    tolerance = _optional("The smallest that is met, in per cent.")
    accuracy_class = serializers.CharField(allow_null=True)


class CalibrationRunSerializer(Serializer):
    vehicle = serializers.CharField()
    seconds = serializers.FloatField(help_text="Into the recording.")
    speed = serializers.FloatField(help_text="km/h")
    static = serializers.FloatField(help_text="The gross weight standing still, kN.")
    gross = _optional("As weighed in motion, kN.")
    error = _optional("Per cent.")
    flag = serializers.CharField()


class CalibratedLaneSerializer(LaneSummarySerializer):
    accuracy_class = serializers.CharField(allow_null=True)
    initial = serializers.BooleanField(help_text="The class is from the runs that gave the line.")
    positions = _numbers("m")
    ordinates = serializers.ListField(child=_numbers("MPa/kN"), help_text="For each girder.")
    criteria = CriterionSerializer(many=True)
    runs = CalibrationRunSerializer(many=True)


class GirderSerializer(Serializer):
    sensor = serializers.IntegerField()
    channel = serializers.CharField()


class CalibrationSerializer(ModelSerializer):
    stale = serializers.SerializerMethodField()
    girders = GirderSerializer(many=True)
    lanes = CalibratedLaneSerializer(many=True)
    warnings = serializers.ListField(child=serializers.CharField())
    notices = notices_field()

    class Meta:
        model = models.Calibration
        fields = ["bridge", "made", "stale", "girders", "lanes", "warnings", "notices"]

    def get_stale(self, calibration: models.Calibration) -> bool:
        return not Site(calibration.bridge).calibrated


class CalibrationJobSerializer(Serializer):
    job = serializers.IntegerField()


class CollectSerializer(Serializer):
    name = CharField(max_length=100)


class BridgeWeighingViewSet(ScopedViewSet):
    queryset = Bridge.objects.all()

    @extend_schema(responses=CalibrationSerializer)
    @action(detail=True, url_path="weighing-calibration")
    def calibration(self, request: Request, pk: str) -> Response:
        """Each lane's measured influence line, COST 323 class and runs."""
        found = models.Calibration.objects.filter(bridge=self.get_object()).first()
        if found is None:
            raise exceptions.NotFound(_("It has not been computed yet. POST here to queue it."))
        return Response(CalibrationSerializer(found).data)

    @extend_schema(request=None, responses={202: CalibrationJobSerializer})
    @calibration.mapping.post
    def calibrate(self, request: Any, pk: str) -> Response:
        """Queue the calibration from the bridge's known vehicles."""
        job = actions.calibrate(self.get_object(), request.user)
        return Response({"job": job.pk}, status.HTTP_202_ACCEPTED)

    @extend_schema(request=CollectSerializer, responses={202: WimDataSetSerializer})
    @action(detail=True, methods=["post"], url_path="weighed-data-set")
    def collect(self, request: Any, pk: str) -> Response:
        """Make a data set of all that is weighed with the present calibration."""
        bridge, asked = self.get_object(), CollectSerializer(data=request.data)
        asked.is_valid(raise_exception=True)
        actions.current(Site(bridge))
        data_set = actions.collect(bridge, asked.validated_data["name"], request.user)
        return Response(WimDataSetSerializer(data_set).data, status.HTTP_202_ACCEPTED)


class WeighingSerializer(ModelSerializer):
    job = serializers.IntegerField(source="job.pk", read_only=True, allow_null=True)
    stale = serializers.SerializerMethodField()
    lanes = LaneSummarySerializer(many=True)

    class Meta:
        model = models.Weighing
        fields = ["id", "recording", "job", "stale", "seconds", "weighed", "flagged", "lanes"]

    @cached_property
    def _sites(self) -> dict[int, Site]:
        return {}

    def get_stale(self, weighing: models.Weighing) -> bool:
        sites, recording = self._sites, weighing.recording
        if recording.bridge_id not in sites:
            sites[recording.bridge_id] = Site(recording.bridge)
        return not sites[recording.bridge_id].is_current(weighing)


class WeighSerializer(Serializer):
    recording = RelatedField(queryset=Recording.objects.all())


class WeighingFilter(FilterSet):
    bridge = ModelChoiceFilter("recording__bridge", queryset=Bridge.objects.all())

    class Meta:
        model = models.Weighing
        fields = ["recording"]


class WeighingViewSet(ReadOnlyViewSet):
    """Recordings that have been weighed."""

    queryset = models.Weighing.objects.select_related("recording")
    serializer_class = WeighingSerializer
    filterset_class = WeighingFilter

    @extend_schema(request=WeighSerializer, responses={202: WeighingSerializer})
    def create(self, request: Any) -> Response:
        """Weigh a recording, or weigh it again."""
        asked = WeighSerializer(data=request.data, context=self.get_serializer_context())
        asked.is_valid(raise_exception=True)
        recording = asked.validated_data["recording"]
        require_change(request.user, recording)
        Site(recording.bridge).current_calibration()
        weighing = actions.weigh(recording, request.user)
        return Response(self.get_serializer(weighing).data, status.HTTP_202_ACCEPTED)


class WeighedVehicleSerializer(ModelSerializer):
    spacings = _numbers("m")
    loads = _numbers("kN; empty if flagged.")
    shares = _numbers("Of the girders; empty unless it was alone on the bridge.")

    class Meta:
        model = models.WeighedVehicle
        fields = [
            *("id", "weighing", "time", "lane", "flag", "speed", "spacings", "loads", "gross"),
            *("condition", "misfit", "amplification", "shares"),
        ]


class WeighedVehicleViewSet(ReadOnlyViewSet):
    """Weighed vehicles. Each has either its weights, or a flag that says why it has none."""

    queryset = models.WeighedVehicle.objects.all()
    serializer_class = WeighedVehicleSerializer
    filterset_fields = ["weighing", "lane", "flag"]
