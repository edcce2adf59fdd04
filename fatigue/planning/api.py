from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, viewsets
from rest_framework.decorators import action
from rest_framework.permissions import IsAuthenticated
from rest_framework.response import Response
from rest_framework.views import APIView

from bridges.models import Bridge
from core.api.etags import etag_of, require_match, tag
from core.api.serializers import ModelSerializer
from core.api.viewsets import TrackedViewSet
from core.row_state import lock
from fatigue.common.classes import Class
from fatigue.planning import plan
from fatigue.planning.filters import PlanFilter
from fatigue.planning.models import (
    BridgeInterval,
    CalendarFeed,
    LineInterval,
    NextInspection,
    Subscription,
)


class NextInspectionSerializer(serializers.ModelSerializer[NextInspection]):
    overdue = serializers.BooleanField()
    stale = serializers.BooleanField(help_text="An input has changed since. Do not rely on it.")

    class Meta:
        model = NextInspection
        fields = [
            *("due", "reason", "explanation", "detail", "last_inspected", "routine_months"),
            *("overdue", "stale"),
        ]
        extra_kwargs = {
            "detail": {"help_text": "The detail that sets the date; null for the whole bridge."},
            "last_inspected": {"help_text": "The last inspection of any part of the bridge."},
            "routine_months": {"help_text": "The routine interval that holds for the bridge."},
        }


class PlannedBridgeSerializer(serializers.ModelSerializer[Bridge]):
    inspection_class = serializers.ChoiceField(Class.choices, source="assessment.inspection_class")
    life_used = serializers.FloatField(
        source="assessment.life_used", allow_null=True, help_text="Of the worst detail; 1 is all."
    )
    next_inspection = NextInspectionSerializer()

    class Meta:
        model = Bridge
        fields = [
            "id",
            "code",
            "name",
            "line",
            "km",
            "inspection_class",
            "life_used",
            "next_inspection",
        ]


class PlanPeriodSerializer(serializers.Serializer[Any]):
    due_from = serializers.DateField(allow_null=True, help_text="Null for all that is overdue.")
    due_until = serializers.DateField(allow_null=True, help_text="Null for all that is later.")
    count = serializers.IntegerField()


class PlanLineSerializer(serializers.Serializer[Any]):
    line = serializers.IntegerField(allow_null=True)
    line_name = serializers.CharField(allow_null=True)
    periods = PlanPeriodSerializer(many=True)


class PlanViewSet(mixins.ListModelMixin, viewsets.GenericViewSet[Any]):
    """Each bridge's next inspection, earliest first."""

    queryset = Bridge.objects.none()
    serializer_class = PlannedBridgeSerializer
    filterset_class = PlanFilter

    def get_queryset(self) -> QuerySet[Bridge]:
        return plan.of_user(self.request.user)

    @extend_schema(responses=PlanLineSerializer(many=True), filters=True)
    @action(detail=False)
    def months(self, request: Any) -> Response:
        """For each line, how many are overdue, due in each of the next 12 months, and later."""
        lines: Any = plan.by_line_and_month(self.filter_queryset(self.get_queryset()))
        page = PlanLineSerializer(self.paginate_queryset(lines), many=True)
        return self.get_paginated_response(page.data)


class LineIntervalSerializer(ModelSerializer):
    class Meta:
        model = LineInterval
        fields = ["id", "line", "months"]


class LineIntervalViewSet(TrackedViewSet):
    """The months between routine inspections on a line. Without one, they are 72."""

    queryset = LineInterval.objects.all()
    serializer_class = LineIntervalSerializer
    filterset_fields = ["line"]


class BridgeIntervalSerializer(ModelSerializer):
    class Meta:
        model = BridgeInterval
        fields = ["id", "bridge", "months"]


class BridgeIntervalViewSet(TrackedViewSet):
    """A bridge's own months between routine inspections, in place of its line's."""

    queryset = BridgeInterval.objects.all()
    serializer_class = BridgeIntervalSerializer
    filterset_fields = ["bridge"]


class SubscriptionSerializer(ModelSerializer):
    class Meta:
        model = Subscription
        fields = [
            *("address", "class_change", "overdue", "monitoring", "cracks", "resolved"),
            *("lines", "last_sent", "failing"),
        ]


class SubscriptionView(APIView):
    """Your own e-mail alerts. Viewers may have them too."""

    permission_classes = [IsAuthenticated]
    serializer_class = SubscriptionSerializer
    has_etag = True

    def get(self, request: Any) -> Response:
        own = get_object_or_404(Subscription, user=request.user)
        shown = SubscriptionSerializer(own)
        return tag(Response(shown.data), etag_of(own, shown))

    @transaction.atomic
    def put(self, request: Any) -> Response:
        own = self._locked(request)
        given = SubscriptionSerializer(own, data=request.data, context={"request": request})
        given.is_valid(raise_exception=True)
        saved = given.save(user=request.user)
        return tag(Response(given.data), etag_of(saved, given))

    @transaction.atomic
    def delete(self, request: Any) -> Response:
        if own := self._locked(request):
            own.delete()
        return Response(status=204)

    def _locked(self, request: Any) -> Subscription | None:
        lock(request.user)
        own = Subscription.objects.filter(user=request.user).first()
        require_match(request, etag_of(own, SubscriptionSerializer()) if own else None)
        return own


class CalendarFeedSerializer(ModelSerializer):
    url = serializers.URLField(
        source="address", read_only=True, allow_null=True, help_text="Given only when it is made."
    )

    class Meta:
        model = CalendarFeed
        fields = ["id", "line", "hint", "created", "last_used", "url"]

    def create(self, validated_data: dict[str, Any]) -> CalendarFeed:
        request = self.context["request"]
        feed, path = CalendarFeed.issue(request.user, validated_data.get("line"))
        feed.address = request.build_absolute_uri(path)  # type: ignore[attr-defined]
        return feed


class CalendarFeedViewSet(
    mixins.ListModelMixin,
    mixins.CreateModelMixin,
    mixins.DestroyModelMixin,
    viewsets.GenericViewSet[Any],
):
    """Your own secret addresses of the plan as a calendar. Deleting one revokes it."""

    permission_classes = [IsAuthenticated]
    queryset = CalendarFeed.objects.none()
    serializer_class = CalendarFeedSerializer
    lookup_value_regex = r"\d{1,18}"

    def get_queryset(self) -> QuerySet[CalendarFeed]:
        return CalendarFeed.objects.filter(user=self.request.user.pk)
