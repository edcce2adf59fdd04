from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.etags import ETagMixin
from core.api.viewsets import ReadOnlyViewSet, TrackedViewSet
from fatigue.alerts import deliveries, limit_checks, raising
from fatigue.alerts.filters import AlertFilter
from fatigue.alerts.models import Alert, StressLimit, Webhook
from fatigue.alerts.serializers import (
    AlertSerializer,
    StressLimitSerializer,
    WebhookDeliverySerializer,
    WebhookSerializer,
)


class AlertViewSet(ReadOnlyViewSet):
    """The alerts of the bridges that you may see, newest first. Filter them by `state`."""

    queryset = Alert.objects.select_related("bridge")
    serializer_class = AlertSerializer
    filterset_class = AlertFilter

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def acknowledge(self, request: Request, pk: str) -> Response:
        """Note that you have seen the alert. This resolves an event over a limit."""
        alert = self.get_object()
        raising.acknowledge(Alert.objects.filter(pk=alert.pk), request.user)
        alert.refresh_from_db()
        return Response(self.get_serializer(alert).data)


class StressLimitViewSet(TrackedViewSet):
    """The range and the peak, in MPa, above which a detail or a sensor raises an alert."""

    queryset = StressLimit.objects.all()
    serializer_class = StressLimitSerializer
    filterset_fields = ["detail", "sensor"]

    def perform_create(self, serializer: Any) -> None:
        super().perform_create(serializer)
        limit_checks.check(limit_checks.bridge_id_of(serializer.instance))

    def perform_update(self, serializer: Any) -> None:
        super().perform_update(serializer)
        limit_checks.check(limit_checks.bridge_id_of(serializer.instance))


class WebhookViewSet(ETagMixin, viewsets.ModelViewSet[Webhook]):
    """Your own webhooks. They are sent the alerts that you may see, as in Standard Webhooks."""

    queryset = Webhook.objects.none()
    serializer_class = WebhookSerializer
    lookup_value_regex = r"\d{1,18}"

    def get_queryset(self) -> QuerySet[Webhook]:
        return Webhook.objects.filter(user=self.request.user.pk).prefetch_related("lines")

    @extend_schema(request=None, responses={202: WebhookDeliverySerializer})
    @action(detail=True, methods=["post"])
    def test(self, request: Request, pk: str) -> Response:
        """Queue a test message. Its result appears among the deliveries."""
        delivery = deliveries.queue_test(self.get_object())
        return Response(WebhookDeliverySerializer(delivery).data, status=202)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def secret(self, request: Request, pk: str) -> Response:
        """Replace the secret, and give the new one once."""
        webhook = self.get_object()
        webhook.renew_secret()
        return Response(self.get_serializer(webhook).data)

    @extend_schema(responses=WebhookDeliverySerializer(many=True), filters=False)
    @action(detail=True, url_path="deliveries", url_name="deliveries")
    def log(self, request: Request, pk: str) -> Response:
        """List the messages of the last 30 days with their attempts, newest first."""
        page = self.paginate_queryset(self.get_object().deliveries.defer("alert_ids"))
        return self.get_paginated_response(WebhookDeliverySerializer(page, many=True).data)
