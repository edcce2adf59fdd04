"""Users, their API tokens, and jobs."""

import hashlib
import secrets
from datetime import datetime
from typing import Any

from django.contrib.auth.models import AbstractUser
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core.jobs import kinds
from core.scoping import Scoped


class User(AbstractUser):
    class Role(models.TextChoices):
        VIEWER = "viewer", _("Viewer")
        ENGINEER = "engineer", _("Engineer")
        ADMIN = "admin", _("Administrator")

    role = models.CharField(
        _("role"),
        max_length=10,
        choices=Role,
        default=Role.VIEWER,
        help_text=_("Viewers read. Engineers also change data. Administrators also manage users."),
    )
    # A flag and not an empty list: deleting a user's last line must not open all the others.
    limited_to_lines = models.BooleanField(
        _("limited to certain lines"),
        default=False,
        help_text=_("The user then sees only the lines chosen below."),
    )
    lines = models.ManyToManyField("bridges.Line", blank=True, verbose_name=_("lines"))
    # The single sign-on made the user inactive, and may undo that. It never undoes an
    # administrator's decision.
    suspended = models.BooleanField(default=False, editable=False)

    class Meta:
        ordering = ["username"]
        verbose_name = _("user")

    def save(self, *args: Any, **kwargs: Any) -> None:
        if self._state.adding and self.is_superuser:
            self.role = self.Role.ADMIN
        self.is_staff = self.is_superuser = self.manages_users
        self.suspended = self.suspended and not self.is_active
        super().save(*args, **kwargs)

    @property
    def is_engineer(self) -> bool:
        return self.role in (self.Role.ENGINEER, self.Role.ADMIN)

    @property
    def manages_users(self) -> bool:
        """Tell whether the user may manage users.

        An administrator of only some lines may not, because they could then remove their own limit.
        """
        return self.role == self.Role.ADMIN and not self.limited_to_lines


class Token(models.Model):
    """An API token. Only its hash is stored, so the secret is shown once."""

    user = models.ForeignKey(User, models.CASCADE, related_name="tokens")
    parent = models.ForeignKey(
        "self", models.SET_NULL, null=True, editable=False, related_name="children"
    )
    name = models.CharField(
        _("name"), max_length=100, help_text=_("The program or logger that will use the token.")
    )
    digest = models.CharField(max_length=64, unique=True, editable=False)
    hint = models.CharField(_("begins with"), max_length=12, editable=False)
    created = models.DateTimeField(_("created"), auto_now_add=True)
    expires = models.DateTimeField(_("expires"), null=True, blank=True)
    revoked = models.DateTimeField(_("revoked"), null=True, editable=False)
    last_used = models.DateTimeField(_("last used"), null=True, editable=False)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.name

    @classmethod
    def issue(
        cls, user: User, name: str, expires: datetime | None = None, parent: "Token | None" = None
    ) -> tuple["Token", str]:
        """Make a token and return it with its secret. `parent` is the token that asked for it."""
        secret = f"spl_{secrets.token_hex(24)}"
        token = cls.objects.create(
            user=user,
            name=name,
            expires=expires,
            parent=parent,
            digest=cls.hash(secret),
            hint=secret[:10],
        )
        return token, secret

    @staticmethod
    def hash(secret: str) -> str:
        # The secret has 192 random bits, so a fast hash is enough.
        return hashlib.sha256(secret.encode()).hexdigest()

    @property
    def expired(self) -> bool:
        return self.expires is not None and self.expires <= timezone.now()

    @property
    def works(self) -> bool:
        return not (self.revoked or self.expired)

    def revoke(self, *, descendants: bool = False) -> None:
        """Revoke the token.

        With `descendants`, also revoke all tokens made with it, directly or through others.
        """
        now = timezone.now()
        self.revoked = self.revoked or now
        self.save(update_fields=["revoked"])
        # Each generation is revoked before its children are looked up, so it can add no more.
        generation = [self.pk] if descendants else []
        while generation:
            children = Token.objects.filter(parent__in=generation)
            children.filter(revoked=None).update(revoked=now)
            generation = list(children.values_list("pk", flat=True))


class Job(Scoped):
    class Status(models.TextChoices):
        QUEUED = "queued", _("Queued")
        RUNNING = "running", _("Running")
        DONE = "done", _("Done")
        FAILED = "failed", _("Failed")
        CANCELLED = "cancelled", _("Cancelled")

    UNFINISHED = (Status.QUEUED, Status.RUNNING)
    parents = ("bridge", "line")

    kind = models.CharField(max_length=60)
    arguments = models.JSONField(default=dict)
    queue = models.CharField(max_length=10)
    exclusive = models.BooleanField(default=False)
    background = models.BooleanField(default=False)  # it yields to jobs that someone waits for
    bridge = models.ForeignKey("bridges.Bridge", models.CASCADE, null=True, related_name="jobs")
    line = models.ForeignKey("bridges.Line", models.CASCADE, null=True, related_name="jobs")
    created_by = models.ForeignKey(User, models.SET_NULL, null=True, related_name="jobs")
    status = models.CharField(max_length=10, choices=Status, default=Status.QUEUED)
    progress = models.FloatField(default=0, help_text=_("From 0 to 1."))
    error = models.TextField(blank=True)
    result = models.JSONField(null=True)
    attempts = models.PositiveSmallIntegerField(default=0)
    # The attempts that ended because the file store was away. They are not the job's fault.
    outages = models.PositiveSmallIntegerField(default=0)
    created = models.DateTimeField(auto_now_add=True)
    started = models.DateTimeField(null=True)
    heartbeat = models.DateTimeField(null=True)
    finished = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-pk"]
        indexes = [models.Index(fields=["status", "queue", "background", "id"])]
        constraints = [
            models.UniqueConstraint(
                fields=["bridge"],
                condition=Q(status="running", exclusive=True),
                name="one_exclusive_job_per_bridge",
            )
        ]

    def __str__(self) -> str:
        return str(kinds.find(self.kind).title)

    def get_absolute_url(self) -> str:
        return reverse("job", args=[self.pk])

    @classmethod
    def scope(cls, user: Any, prefix: str = "") -> Q:
        own = {f"{prefix}created_by": user, f"{prefix}bridge": None, f"{prefix}line": None}
        return super().scope(user, prefix) | Q(**own)

    def within_lines_of(self, user: Any) -> bool:
        return super().within_lines_of(user) if self.parent else self.created_by_id == user.pk

    @property
    def unfinished(self) -> bool:
        return self.status in self.UNFINISHED
