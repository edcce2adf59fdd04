from typing import Any

from rest_framework import serializers

from core.api.serializers import ModelSerializer, NoticeSerializer
from fatigue.alerts.kinds import AlertKind
from fatigue.alerts.models import Alert, StressLimit, Webhook, WebhookDelivery


class AlertSerializer(serializers.ModelSerializer[Alert]):
    """An alert, as the API and the webhooks give it."""

    kind = serializers.CharField(help_text=", ".join(f"`{kind}`" for kind in AlertKind.values))
    bridge_code = serializers.CharField(source="bridge.code")
    bridge_name = serializers.CharField(source="bridge.name")
    message = serializers.CharField()
    notice = NoticeSerializer(source="message")
    facts = serializers.DictField(help_text="The ids and figures. They depend on the kind.")
    url = serializers.URLField(help_text="The page that shows the cause.")
    outcome = serializers.CharField(help_text="`cleared`, `acknowledged`, `lapsed`, or empty.")

    class Meta:
        model = Alert
        fields = [
            *("id", "kind", "bridge", "bridge_code", "bridge_name", "message", "notice", "facts"),
            *("url", "raised", "resolved", "outcome", "acknowledged", "acknowledged_by"),
        ]


class StressLimitSerializer(ModelSerializer):
    class Meta:
        model = StressLimit
        fields = ["id", "detail", "sensor", "max_range", "peak"]


class WebhookSerializer(ModelSerializer):
    kinds = serializers.ListField(
        child=serializers.ChoiceField(AlertKind.values),
        required=False,
        max_length=len(AlertKind),
        help_text="Empty for every kind of alert.",
    )
    secret = serializers.SerializerMethodField(help_text="Given only when it is made.")

    class Meta:
        model = Webhook
        fields = ["id", "name", "url", "active", "kinds", "lines", "created", "secret"]

    def get_secret(self, webhook: Webhook) -> str | None:
        action = getattr(self.context.get("view"), "action", None)
        return webhook.secret if action in ("create", "secret") else None

    def create(self, validated_data: dict[str, Any]) -> Any:
        return super().create({**validated_data, "user": self.context["request"].user})


class DeliveryAttemptSerializer(serializers.Serializer[Any]):
    time = serializers.CharField(help_text="In ISO 8601.")
    status_code = serializers.IntegerField(allow_null=True)
    error = serializers.CharField(allow_blank=True)


class WebhookDeliverySerializer(serializers.ModelSerializer[WebhookDelivery]):
    message_id = serializers.CharField(help_text="The header `webhook-id`.")
    type = serializers.CharField()
    status = serializers.CharField(help_text="`waiting`, `delivered`, `failed` or `withheld`.")
    attempts = DeliveryAttemptSerializer(many=True)

    class Meta:
        model = WebhookDelivery
        fields = ["id", "message_id", "type", "created", "status", "next_attempt", "attempts"]
