"""A permanent logger, which sends its own files."""

import secrets
from datetime import datetime, timedelta
from functools import cached_property
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import OuterRef, QuerySet, Subquery
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from bridges.models import Bridge
from core.fields import number, optional_number
from core.history import Tracked
from core.models import Token
from monitoring.signals.renamed_channels import Renaming, find_renaming

TOKEN_PREFIX = "spll_"
# A clock that has lost its power may be wrong by decades.
LARGEST_OFFSET = 100 * 365 * 86400
_YEAR_IN_MINUTES = 366 * 1440


class _LoggerQuerySet(QuerySet["Logger"]):
    def with_state(self) -> "_LoggerQuerySet":
        """Fetch what `Logger.state` needs, so that a list takes a fixed number of queries."""
        recordings: Any = self.model.recordings.field.model._default_manager
        errors = _settled(recordings.filter(logger=OuterRef("pk"))).values("error")
        rows = self.annotate(newest_error=Subquery(errors[:1]))
        return rows.select_related("bridge").prefetch_related("sensors")


def _settled(recordings: QuerySet[Any]) -> QuerySet[Any]:
    """The recordings that have been counted or have failed, newest first."""
    return recordings.filter(status__in=("counted", "failed"), withdrawn=False).order_by("-pk")


class Logger(Tracked):
    """Deliveries write their fields by `update`, so they leave no row in the change history."""

    class State(models.TextChoices):
        """Worst first."""

        FAILING = "failing", _("Failing")
        LATE = "late", _("Late")
        WAITING = "waiting", _("Waiting")
        UP = "up", _("Up")

    parents = ("bridge",)

    bridge = models.ForeignKey(
        Bridge, models.CASCADE, related_name="loggers", verbose_name=_("bridge")
    )
    name = models.CharField(_("name"), max_length=100)
    period_minutes = number(
        _("sends every (minutes)"),
        0.01,
        _YEAR_IN_MINUTES,
        default=10,
        help_text=_("How often new data should arrive."),
    )
    grace_minutes = optional_number(
        _("grace time (minutes)"),
        0,
        _YEAR_IN_MINUTES,
        help_text=_("How much longer Spanlife waits before it is late. Empty for one more period."),
    )
    options = models.JSONField(_("reading options"), default=dict, blank=True)
    clock_offset = number(
        _("add to its times (s)"),
        -LARGEST_OFFSET,
        LARGEST_OFFSET,
        default=0,
        help_text=_("For the files that arrive from now on, while its clock is wrong."),
    )
    paused = models.BooleanField(
        _("paused"),
        default=False,
        help_text=_("A paused logger is never late or failing, and its data is refused."),
    )

    token_digest = models.CharField(max_length=64, editable=False)
    synthetic = models.BooleanField(default=False, editable=False)  # the demo makes its files
    first_seen = models.DateTimeField(null=True, editable=False)
    last_seen = models.DateTimeField(_("last seen"), null=True, editable=False)
    last_data = models.DateTimeField(_("last new data"), null=True, editable=False)
    refusal = models.TextField(blank=True, editable=False)  # why its last request was refused
    # The lists of channel names that its files have had, the latest last.
    layouts = models.JSONField(default=list, editable=False)
    # The newest of its recordings that has made the bridge's assessment out of date.
    assessed_through = models.BigIntegerField(default=0, editable=False)
    tidied = models.DateTimeField(null=True, editable=False)

    objects = _LoggerQuerySet.as_manager()

    token: str | None = None  # known only to the code that has just made it

    class Meta:
        ordering = ["name", "pk"]
        verbose_name = _("logger")
        verbose_name_plural = _("loggers")

    def __str__(self) -> str:
        return self.name

    def save(self, *args: Any, **kwargs: Any) -> None:
        if not self.token_digest:
            self.new_token()
        super().save(*args, **kwargs)

    def get_absolute_url(self) -> str:
        return reverse("logger", args=[self.pk])

    def clean(self) -> None:
        others = Logger.objects.filter(bridge=self.bridge_id).exclude(pk=self.pk)
        if others.filter(name=self.name).exists():
            raise ValidationError({"name": _("This bridge has a logger of this name.")})

    def new_token(self) -> None:
        """Replace the token. Only its hash is stored, when the logger is saved."""
        self.token = TOKEN_PREFIX + secrets.token_hex(24)
        self.token_digest = Token.hash(self.token)

    @property
    def state(self) -> "Logger.State":
        if self.failure:
            return self.State.FAILING
        if self.is_late:
            return self.State.LATE
        return self.State.UP if self.last_data and not self.paused else self.State.WAITING

    @property
    def late_after(self) -> datetime | None:
        """When it is late without new data. The same rows sent again are not new data."""
        since = self.last_data or self.first_seen
        if self.paused or since is None:
            return None
        grace = self.period_minutes if self.grace_minutes is None else self.grace_minutes
        return since + timedelta(minutes=self.period_minutes + grace)

    @property
    def is_late(self) -> bool:
        return self.late_after is not None and timezone.now() > self.late_after

    @property
    def failure(self) -> str:
        """Why the logger is failing. Empty if it is not."""
        if self.paused:
            return ""
        return self.refusal or (self.renaming and str(self.renaming)) or self.newest_error or ""

    @cached_property
    def newest_error(self) -> str | None:
        return _settled(self.recordings.all()).values_list("error", flat=True).first()

    @cached_property
    def renaming(self) -> Renaming | None:
        """The sensors whose channels have left its files, and the channels that came instead."""
        names = {sensor.channel: sensor.other_names for sensor in self.sensors.all()}
        return find_renaming(self.layouts, names)
