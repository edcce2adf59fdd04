"""The endpoints of the trends of a detail and of a sensor."""

from datetime import date
from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from bridges.models import Detail
from core.scoping import get_visible
from fatigue.trends import daily_damage, events
from fatigue.trends.events import DaySpan

_DAYS = 90


class TrendQuerySerializer(serializers.Serializer[Any]):
    first = serializers.DateField(required=False, help_text="The first UTC day.")
    last = serializers.DateField(required=False, help_text="The last UTC day.")
    by = serializers.ChoiceField(
        ["max_range", "peak"], default="max_range", help_text="The order of the events."
    )

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if attrs.get("last", date.max) < attrs.get("first", date.min):
            raise serializers.ValidationError({"last": _("The period ends before it starts.")})
        return attrs


class DayPeakSerializer(serializers.Serializer[Any]):
    day = serializers.DateField()
    peak = serializers.FloatField(allow_null=True, help_text="MPa, in tension or compression.")
    max_range = serializers.FloatField(allow_null=True, help_text="MPa.")
    dead = serializers.BooleanField(help_text="A gauge was dead for some of the day.")


class DayDamageSerializer(serializers.Serializer[Any]):
    day = serializers.DateField()
    seconds = serializers.FloatField(help_text="The recorded time.")
    triggered = serializers.BooleanField(help_text="Some of it is passages, not continuous time.")
    damage = serializers.FloatField(allow_null=True, help_text="Of the recorded time alone.")


class DamageTrendSerializer(serializers.Serializer[Any]):
    detail = serializers.IntegerField(source="detail.pk")
    pending = serializers.BooleanField(help_text="Some days are not computed yet. Ask again.")
    job = serializers.IntegerField(source="job.pk", allow_null=True, help_text="It computes them.")
    assumed_per_day = serializers.FloatField(allow_null=True, help_text="By today's forecast.")
    measured_per_day = serializers.FloatField(allow_null=True, help_text="In 24 recorded hours.")
    days = DayDamageSerializer(many=True)


class StressEventSerializer(serializers.Serializer[Any]):
    time = serializers.DateTimeField()
    dated = serializers.BooleanField(help_text="False if the recording has no date of its own.")
    peak = serializers.FloatField(help_text="MPa.")
    max_range = serializers.FloatField(help_text="MPa.")
    recording = serializers.IntegerField()
    sensor = serializers.IntegerField(allow_null=True, help_text="Its signal shows the event.")
    signal_page = serializers.CharField(allow_null=True, help_text="Null if it was dropped.")


class TrendsSerializer(serializers.Serializer[Any]):
    peaks = DayPeakSerializer(many=True)
    damage = DamageTrendSerializer(many=True, help_text="For a sensor, of each detail it feeds.")
    events = StressEventSerializer(many=True, help_text="The 20 largest.")


class TrendsView(APIView):
    model: Any = Detail

    @extend_schema(parameters=[TrendQuerySerializer], responses=TrendsSerializer)
    def get(self, request: Request, id: int) -> Response:
        """Give the daily peaks, the daily damage and the largest events.

        Without `first` and `last`, they are of the 90 days up to the latest recording.
        """
        subject = get_visible(self.model, request.user, pk=id)
        query = TrendQuerySerializer(data=request.query_params)
        query.is_valid(raise_exception=True)
        asked = query.validated_data
        span = DaySpan(asked.get("first", date.min), asked.get("last", date.max))
        if not {"first", "last"} & set(asked):
            span = events.last_days(subject, _DAYS)
        found = {
            "peaks": events.daily_peaks(subject, span),
            "damage": [daily_damage.trend(d, span) for d in daily_damage.details_of(subject)],
            "events": events.largest(subject, span, asked["by"]),
        }
        return Response(TrendsSerializer(found).data)
