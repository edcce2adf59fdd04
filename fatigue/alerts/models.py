"""Alerts, the engineer's limits on stress, and webhooks with their deliveries."""

import uuid
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from bridges.models import Bridge, Detail, Line
from core.fields import OneNoticeField, optional_number
from core.history import Tracked
from core.scoping import Scoped
from fatigue.alerts import addresses, kinds, signatures
from monitoring.models import Sensor


class Alert(Scoped):
    """Something on a bridge that needs attention. Write it through `fatigue.alerts.raising`."""

    class Outcome(models.TextChoices):
        CLEARED = "cleared", _("Cleared")
        ACKNOWLEDGED = "acknowledged", _("Acknowledged")
        # It has ended without being put right, as when a late logger is paused.
        LAPSED = "lapsed", _("No longer followed")

    parents = ("bridge",)

    bridge = models.ForeignKey(Bridge, models.CASCADE, related_name="alerts")
    kind = models.CharField(max_length=30, choices=kinds.choices)
    key = models.CharField(max_length=60, blank=True)
    message = OneNoticeField()
    path = models.CharField(max_length=200, blank=True)
    facts = models.JSONField(default=dict)
    raised = models.DateTimeField(default=timezone.now)
    resolved = models.DateTimeField(null=True, db_index=True)
    outcome = models.CharField(max_length=12, choices=Outcome, blank=True)
    acknowledged = models.DateTimeField(null=True)
    # A user name, so that the record outlives the account.
    acknowledged_by = models.CharField(max_length=150, blank=True)
    # Whether the webhooks have been given their deliveries.
    raising_queued = models.BooleanField(default=False)
    resolution_queued = models.BooleanField(default=False, db_index=True)

    class Meta:
        ordering = ["-raised", "-pk"]
        verbose_name = _("alert")
        verbose_name_plural = _("alerts")
        constraints = [
            models.UniqueConstraint(
                fields=["bridge", "kind", "key"], condition=Q(resolved=None), name="one_open_alert"
            )
        ]

    def __str__(self) -> str:
        return str(self.message)

    def get_absolute_url(self) -> str:
        return self.path or reverse("bridge", args=[self.bridge_id])

    @property
    def url(self) -> str:
        return settings.SPANLIFE_URL + self.get_absolute_url()


class StressLimit(Tracked):
    """The range and the peak above which a detail's or a sensor's stress raises an alert."""

    parents = ("detail", "sensor")

    detail = models.OneToOneField(
        Detail,
        models.CASCADE,
        null=True,
        blank=True,
        related_name="stress_limit",
        verbose_name=_("detail"),
    )
    sensor = models.OneToOneField(
        Sensor,
        models.CASCADE,
        null=True,
        blank=True,
        related_name="stress_limit",
        verbose_name=_("sensor"),
    )
    max_range = optional_number(
        _("limit on the range (MPa)"),
        0.001,
        10000,
        help_text=_("The highest stress of a recording's day minus the lowest."),
    )
    peak = optional_number(
        _("limit on the peak (MPa)"),
        0.001,
        10000,
        help_text=_("In tension or compression, from the sensor's zero reading."),
    )
    created = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["pk"]
        verbose_name = _("stress limit")
        verbose_name_plural = _("stress limits")

    def __str__(self) -> str:
        return str(_("the stress limit of %s") % self.parent)

    def get_absolute_url(self) -> str:
        return reverse(f"{self.parent._meta.model_name}-trends", args=[self.parent.pk])

    def clean(self) -> None:
        if (self.detail_id is None) == (self.sensor_id is None):
            raise ValidationError(_("Give either a detail or a sensor."))
        if self.sensor and not self.sensor.measures_stress:
            raise ValidationError(_("This sensor does not measure strain or stress."))
        if self.max_range is None and self.peak is None:
            raise ValidationError(_("Give a limit on the range, on the peak, or on both."))


class Webhook(models.Model):
    """An address that is sent the alerts which its owner may see."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="webhooks")
    name = models.CharField(_("name"), max_length=100)
    url = models.CharField(
        _("address (URL)"),
        max_length=500,
        validators=[addresses.validate_url],
        help_text=_("Spanlife posts each alert to it as JSON."),
    )
    active = models.BooleanField(_("active"), default=True)
    kinds = models.JSONField(_("only these kinds"), default=list, blank=True)
    lines = models.ManyToManyField(
        Line,
        blank=True,
        related_name="+",
        verbose_name=_("only on these lines"),
        help_text=_("With none chosen, every bridge that you may see."),
    )
    # Signing needs the secret itself, so it cannot be stored as a hash.
    secret = models.CharField(max_length=100, default=signatures.new_secret, editable=False)
    created = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["pk"]
        verbose_name = _("webhook")
        verbose_name_plural = _("webhooks")

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("webhook", args=[self.pk])

    def renew_secret(self) -> None:
        self.secret = signatures.new_secret()
        self.save(update_fields=["secret"])


class WebhookDelivery(models.Model):
    """One message to a webhook. Its body is written at each attempt, and is not stored."""

    class Type(models.TextChoices):
        RAISED = "alert.raised"
        RESOLVED = "alert.resolved"
        MANY_RAISED = "alerts.raised"
        MANY_RESOLVED = "alerts.resolved"
        TEST = "webhook.test"

    class Status(models.TextChoices):
        WAITING = "waiting", _("Waiting")
        DELIVERED = "delivered", _("Delivered")
        FAILED = "failed", _("Failed")
        WITHHELD = "withheld", _("Withheld")

    webhook = models.ForeignKey(Webhook, models.CASCADE, related_name="deliveries")
    uid = models.UUIDField(default=uuid.uuid4)
    type = models.CharField(max_length=20, choices=Type)
    alert_ids = models.JSONField(default=list)
    created = models.DateTimeField(default=timezone.now, db_index=True)
    status = models.CharField(max_length=10, choices=Status, default=Status.WAITING)
    next_attempt = models.DateTimeField(null=True, default=timezone.now, db_index=True)
    # [{"time": ISO text, "status_code": int or None, "error": text}], oldest first.
    attempts = models.JSONField(default=list)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.message_id

    @property
    def message_id(self) -> str:
        return f"msg_{self.uid.hex}"

    @property
    def last_attempt(self) -> dict[str, Any] | None:
        return self.attempts[-1] if self.attempts else None
