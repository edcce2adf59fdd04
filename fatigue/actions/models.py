"""An action is one piece of work on a bridge. Its comments also record what happened to it."""

from datetime import date

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from bridges.inspections.models import Inspection
from bridges.models import Bridge, Detail, Member, Repair, validate_service_date
from core.fields import optional_number
from core.scoping import Scoped

LONGEST_TEXT = 2000
# The key of an action that a programme adds is this, and then the key that the results would use.
FUNDED = "programme:"


class ActionKind(models.TextChoices):
    INSPECT = "inspect", _("Inspect")
    MEASURE_CRACK = "measure_crack", _("Measure a crack")
    REPAIR = "repair", _("Repair")
    ASSESS = "assess", _("Model and assess")
    MONITOR = "monitor", _("Monitor")
    MEND_LOGGER = "mend_logger", _("Mend a logger")
    REVIEW = "review", _("Review a milder class")
    OTHER = "other", _("Other work")


class ActionState(models.TextChoices):
    OPEN = "open", _("To do")
    DEFERRED = "deferred", _("Deferred")
    DISMISSED = "dismissed", _("Dismissed")
    DONE = "done", _("Done")
    LAPSED = "lapsed", _("No longer needed")


class Action(Scoped):
    """One piece of work.

    It is not an input of the assessment, so nothing that is done to it changes a class or the
    inspection plan.
    """

    parents = ("bridge",)

    bridge = models.ForeignKey(
        Bridge, models.CASCADE, related_name="actions", verbose_name=_("bridge")
    )
    member = models.ForeignKey(Member, models.SET_NULL, null=True, blank=True, related_name="+")
    detail = models.ForeignKey(
        Detail, models.SET_NULL, null=True, blank=True, related_name="+", verbose_name=_("detail")
    )
    kind = models.CharField(_("kind"), max_length=13, choices=ActionKind, default=ActionKind.OTHER)
    title = models.CharField(_("what to do"), max_length=200, blank=True)
    reason = models.TextField(_("reason"), blank=True)
    due = models.DateField(_("due"), validators=[validate_service_date])
    assignee = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.SET_NULL,
        null=True,
        blank=True,
        related_name="actions",
        verbose_name=_("assignee"),
    )
    state = models.CharField(
        _("state"), max_length=9, choices=ActionState, default=ActionState.OPEN
    )
    deferred_until = models.DateField(_("deferred until"), null=True, blank=True)
    cost = optional_number(_("cost"), 0, 1e13)
    # True if the results call for it. They set its reason and its date, and only they close it.
    automatic = models.BooleanField(default=False, editable=False)
    # What the action is for, such as "inspect". A bridge has one unclosed action for each key.
    key = models.CharField(max_length=80, blank=True, editable=False)
    # What was on record when the action was last compared with the results.
    basis = models.JSONField(default=dict, editable=False)
    # Work that was done before this day does not close the action.
    not_before = models.DateField(null=True, editable=False)
    # What the assignee has been told by e-mail: "assigned", "overdue" or nothing yet.
    told = models.CharField(max_length=8, blank=True, editable=False)
    created = models.DateTimeField(default=timezone.now, editable=False)
    # While this is null, the action is overdue after its date, whatever its state.
    closed = models.DateTimeField(null=True, editable=False)
    # The record that closed the action. Before that, `repair` can be the repair that is planned.
    inspection = models.ForeignKey(
        Inspection, models.SET_NULL, null=True, editable=False, related_name="+"
    )
    repair = models.ForeignKey(Repair, models.SET_NULL, null=True, editable=False, related_name="+")

    class Meta:
        ordering = ["due", "pk"]
        verbose_name = _("action")
        verbose_name_plural = _("actions")
        indexes = [models.Index(fields=["closed", "due"])]
        constraints = [
            models.UniqueConstraint(
                fields=["bridge", "key"],
                condition=Q(closed=None) & ~Q(key=""),
                name="one_unclosed_action_per_key",
            )
        ]

    def __str__(self) -> str:
        return self.title or self.get_kind_display()

    def get_absolute_url(self) -> str:
        return reverse("action", args=[self.pk])

    def clean(self) -> None:
        if self.detail and self.detail.member.bridge_id != self.bridge_id:
            raise ValidationError({"detail": _("This detail is on another bridge.")})
        if self.kind == ActionKind.OTHER and not self.title:
            raise ValidationError({"title": _("Say what is to be done.")})

    @property
    def place(self) -> str:
        """The member and detail that the action is for. It is empty for the whole bridge."""
        return ": ".join(str(part) for part in (self.member, self.detail) if part)

    @property
    def record_deleted(self) -> bool:
        """Whether the inspection or repair that closed the action has since been deleted."""
        return bool(self.basis.get("recorded")) and not (self.inspection_id or self.repair_id)

    @property
    def overdue(self) -> bool:
        return self.closed is None and self.due < timezone.now().date()

    @property
    def is_close_inspection(self) -> bool:
        """Whether a programme has paid for a close inspection of a member."""
        return self.key.startswith(f"{FUNDED}inspect:")

    @property
    def is_final(self) -> bool:
        """Whether the results have closed the action. Only comments and its cost can follow."""
        return self.automatic and self.closed is not None

    @property
    def still_called_for(self) -> bool:
        """Whether the results call for the action, even if it was dismissed or marked as done."""
        return self.automatic and self.closed is None


def overdue_on(day: date) -> Q:
    """Build the condition for the unclosed actions that were due before a day."""
    return Q(closed=None, due__lt=day)


def to_do(today: date) -> Q:
    """Build the condition for the to-do list. An overdue action is on it in every state."""
    return Q(closed=None) & (
        Q(state=ActionState.OPEN) | Q(due__lt=today) | Q(deferred_until__lte=today)
    )


class ActionComment(Scoped):
    """A remark on an action, or the record of a change to it. It is never edited."""

    parents = ("action",)

    action = models.ForeignKey(Action, models.CASCADE, related_name="comments")
    time = models.DateTimeField(default=timezone.now)
    # A user name, so that the record outlives the account. It is empty where Spanlife wrote it.
    author = models.CharField(max_length=150, blank=True)
    # The state that the action was given with this comment, if any.
    state = models.CharField(max_length=9, choices=ActionState, blank=True)
    text = models.TextField(_("comment"), blank=True)

    class Meta:
        ordering = ["time", "pk"]
        verbose_name = _("comment")
        verbose_name_plural = _("comments")

    def __str__(self) -> str:
        return self.text
