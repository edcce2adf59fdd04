"""Routine intervals, each bridge's next inspection, and the ways in which users hear of it."""

import secrets
from typing import Any

from django.conf import settings
from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from bridges.inputs import AssessmentInput
from bridges.models import Bridge, Detail, Line
from core.fields import between
from core.models import Token
from core.scoping import Scoped
from fatigue.alerts.models import Alert
from fatigue.common.classes import Class
from fatigue.planning import rules
from fatigue.planning.demands import Reason

LONGEST_NOTE = 2000


class _Interval(AssessmentInput):
    months = models.PositiveSmallIntegerField(
        _("months between routine inspections"), validators=between(1, 240)
    )

    class Meta:
        abstract = True
        ordering = ["pk"]
        verbose_name = _("routine interval")
        verbose_name_plural = _("routine intervals")

    def __str__(self) -> str:
        return str(_("the routine interval of %s") % rules.period(self.months))


class LineInterval(_Interval):
    parents = ("line",)

    line = models.OneToOneField(
        Line, models.CASCADE, related_name="routine_interval", verbose_name=_("line")
    )


class BridgeInterval(_Interval):
    parents = ("bridge",)

    bridge = models.OneToOneField(
        Bridge, models.CASCADE, related_name="routine_interval", verbose_name=_("bridge")
    )


class NextInspection(Scoped):
    """A bridge's next inspection: the earliest date that any rule asks for.

    `schedule.update_next_inspection` renews it after each assessment.
    """

    parents = ("bridge",)

    bridge = models.OneToOneField(Bridge, models.CASCADE, related_name="next_inspection")
    due = models.DateField(db_index=True)
    reason = models.CharField(max_length=12, choices=Reason)
    explanation = models.TextField()
    detail = models.ForeignKey(Detail, models.SET_NULL, null=True, related_name="+")
    last_inspected = models.DateField(null=True)
    routine_months = models.PositiveSmallIntegerField()
    # When any of this last changed.
    planned = models.DateTimeField()
    # The bridge's revision that the date is true for. None while outside demands are awaited.
    revision = models.UUIDField(null=True)
    # The ids of the details whose "inspect now" no inspection has met yet.
    owed_now = models.JSONField(default=list)
    # What "first" and "now" count from. `reached` is {detail: {class or flag: day}}.
    known_since = models.DateField()
    reached = models.JSONField(default=dict, encoder=DjangoJSONEncoder)

    class Meta:
        ordering = ["due", "pk"]

    def __str__(self) -> str:
        return f"{self.due}: {self.get_reason_display()}"

    @property
    def overdue(self) -> bool:
        return self.due < timezone.now().date()

    @property
    def stale(self) -> bool:
        assessment = getattr(self.bridge, "assessment", None)
        return self.revision != self.bridge.revision or assessment is None or assessment.stale

    @property
    def routine_period(self) -> str:
        return rules.period(self.routine_months)


class OutsideDemands(models.Model):
    """The dates that were passed to `schedule.bring_forward`, with the bridge's revision then."""

    bridge = models.OneToOneField(Bridge, models.CASCADE, related_name="outside_demands")
    revision = models.UUIDField(null=True)
    items = models.JSONField(default=list, encoder=DjangoJSONEncoder)

    def __str__(self) -> str:
        return str(self.bridge)


class ClassReview(Scoped):
    """A bridge's class has become milder. An engineer must look at why, and accept it."""

    class Cause(models.TextChoices):
        UPGRADE = "upgrade", _("Corrected rules in a new release")
        DELETION = "deletion", _("Deletion")
        EDIT = "edit", _("Changed input")
        REPAIR = "repair", _("Repair or replacement")
        OTHER = "other", _("New data, or the passing of time")

    class Status(models.TextChoices):
        OPEN = "open", _("Waiting for review")
        ACCEPTED = "accepted", _("Accepted")
        LAPSED = "lapsed", _("The earlier class came back")

    parents = ("bridge",)

    bridge = models.ForeignKey(Bridge, models.CASCADE, related_name="class_reviews")
    opened = models.DateTimeField()
    previous_class = models.CharField(max_length=18, choices=Class)
    inspection_class = models.CharField(max_length=18, choices=Class)
    cause = models.CharField(max_length=8, choices=Cause)
    # The entries of the change history since the assessment before, newest first.
    changes = models.JSONField(default=list)
    # The plan's date and last inspection before the change. After a repair no date is held.
    held_due = models.DateField(null=True)
    last_inspected = models.DateField(null=True)
    status = models.CharField(max_length=8, choices=Status, default=Status.OPEN, db_index=True)
    closed = models.DateTimeField(null=True)
    # A user name, so that the record outlives the account.
    accepted_by = models.CharField(max_length=150, blank=True)
    note = models.TextField(blank=True)

    class Meta:
        ordering = ["-opened", "-pk"]
        verbose_name = _("review of a milder class")
        verbose_name_plural = _("reviews of milder classes")

    def __str__(self) -> str:
        return f"{self.get_previous_class_display()} → {self.get_inspection_class_display()}"

    @property
    def changed_by(self) -> list[str]:
        return sorted({change["user"] for change in self.changes} - {""})


class Subscription(models.Model):
    user = models.OneToOneField(
        settings.AUTH_USER_MODEL, models.CASCADE, related_name="subscription"
    )
    address = models.EmailField(_("e-mail address"))
    class_change = models.BooleanField(
        _("a class gets worse, a first one is not Routine, or an assessment is lost"), default=True
    )
    overdue = models.BooleanField(_("an inspection becomes overdue"), default=True)
    monitoring = models.BooleanField(
        _("monitoring raises or resolves an alert"),
        default=True,
        help_text=_("On loggers, gauges, stress limits and damage rates."),
    )
    # These two are off unless asked for, so that a subscription from 1.0.0 gets the same messages.
    cracks = models.BooleanField(_("a crack is found in a detail"), default=False)
    resolved = models.BooleanField(
        _("an alert on a class, a crack or an inspection is resolved"), default=False
    )
    lines = models.ManyToManyField(
        Line,
        blank=True,
        related_name="+",
        verbose_name=_("only on these lines"),
        help_text=_("With none chosen, every bridge that you may see."),
    )
    last_sent = models.DateTimeField(null=True, editable=False)
    failing = models.BooleanField(
        default=False, editable=False, help_text="The last message could not be sent."
    )

    def __str__(self) -> str:
        return self.address


class Notice(models.Model):
    """The record that a subscriber has been told of an alert, or of its resolution."""

    subscription = models.ForeignKey(Subscription, models.CASCADE, related_name="notices")
    bridge = models.ForeignKey(Bridge, models.CASCADE, related_name="+")
    # Null in a record from release 1.0.0, until `mail` has found its alert.
    alert = models.ForeignKey(Alert, models.CASCADE, null=True, related_name="+")
    resolved = models.BooleanField(default=False)
    # Set for a change of class. A record from release 1.0.0 without it is of being overdue.
    class_since = models.DateTimeField(null=True)
    # The class that the message gave. Empty in notices from release 1.0.0.
    inspection_class = models.CharField(max_length=18, blank=True, default="")
    # Set until the mail server has taken the message.
    sending_since = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return str(self.bridge)


class CalendarFeed(models.Model):
    """A secret address of the plan as a calendar.

    Only the secret's hash is stored, so the address is shown once. Deleting the row revokes it.
    """

    user = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.CASCADE, related_name="calendar_feeds"
    )
    line = models.ForeignKey(
        Line, models.CASCADE, null=True, blank=True, related_name="+", verbose_name=_("line")
    )
    digest = models.CharField(max_length=64, unique=True, editable=False)
    hint = models.CharField(max_length=6, editable=False)
    created = models.DateTimeField(auto_now_add=True)
    last_used = models.DateTimeField(null=True, editable=False)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.hint

    @classmethod
    def issue(cls, user: Any, line: Line | None) -> tuple["CalendarFeed", str]:
        """Create a feed, and return it with the path of its address."""
        secret = secrets.token_urlsafe(30)
        feed = cls.objects.create(user=user, line=line, digest=Token.hash(secret), hint=secret[:6])
        return feed, reverse("calendar", args=[secret])
