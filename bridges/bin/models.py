"""The entries of the bin, with their rows and files."""

import json
import zlib
from datetime import timedelta
from typing import Any

from django.apps import apps
from django.conf import settings
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core.fields import CompressedJSONField
from core.files import owns_files
from core.scoping import Scoped

KEPT_FOR = timedelta(days=30)


def _loose_link(model: str) -> Any:
    """Make a link that stays while its target is itself in the bin."""
    return models.ForeignKey(
        model, models.DO_NOTHING, db_constraint=False, null=True, related_name="+"
    )


class BinEntry(Scoped):
    """One deletion: a line, bridge, member or detail with all rows that belonged to it."""

    class Kind(models.TextChoices):
        LINE = "line", _("Line")
        BRIDGE = "bridge", _("Bridge")
        MEMBER = "member", _("Member")
        DETAIL = "detail", _("Detail")

    parents = ("bridge", "line")

    kind = models.CharField(max_length=6, choices=Kind)
    object_id = models.BigIntegerField(help_text="The id that it had, and has again once restored.")
    name = models.CharField(max_length=200)
    code = models.CharField(max_length=60, blank=True, help_text="Only lines and bridges have one.")
    place = models.TextField(blank=True, help_text="The names of what it belonged to.")
    parent_id = models.BigIntegerField(null=True)
    # The bridge is set while it exists. Otherwise the line says who may see the entry.
    bridge = _loose_link("bridges.Bridge")
    line = _loose_link("bridges.Line")
    deleted = models.DateTimeField(default=timezone.now)
    deleted_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+"
    )
    expires = models.DateTimeField(
        null=True, help_text="When it is purged. Null if an approved assessment includes it."
    )
    counts = models.JSONField(default=dict)  # {model label: rows}, of the models with a history
    # {key: [model label, id, name]} of the curves, trains and data sets that its rows name
    keys = models.JSONField(default=dict)
    migrations = CompressedJSONField()  # those that its rows follow, as [app, name]

    class Meta:
        ordering = ["-pk"]
        verbose_name = _("entry of the bin")
        verbose_name_plural = _("entries of the bin")

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("bin-entry", args=[self.pk])

    @classmethod
    def scope(cls, user: Any, prefix: str = "") -> Q:
        lines = user.lines.values("pk")
        by_line = {f"{prefix}bridge": None, f"{prefix}line__in": lines}
        return Q(**{f"{prefix}bridge__line__in": lines}) | Q(**by_line)

    @property
    def parent(self) -> Any:
        for name in self.parents:
            if pk := getattr(self, f"{name}_id"):
                return self.parent_model(name).objects.filter(pk=pk).first()
        return None

    @property
    def model(self) -> Any:
        return apps.get_model("bridges", self.kind)

    @property
    def identifier(self) -> str:
        """The field that must be unique: "code" or "name"."""
        return "code" if self.kind in (self.Kind.LINE, self.Kind.BRIDGE) else "name"

    @property
    def contents(self) -> list[dict[str, Any]]:
        """The kinds and numbers of the rows deleted with it, apart from computed results."""
        known = {model._meta.label_lower: model._meta for model in apps.get_models()}
        return [
            {"kind": label.partition(".")[2], "label": meta.verbose_name_plural, "count": count}
            for label, count in sorted(self.counts.items())
            if (meta := known.get(label)) and meta.model is not self.model
        ]


class Chunk(models.Model):
    """Some rows of one table, or some links of one field that the deletion set to null."""

    entry = models.ForeignKey(BinEntry, models.CASCADE, related_name="chunks")
    label = models.CharField(max_length=200)  # of the model
    is_links = models.BooleanField(default=False)
    last_id = models.BigIntegerField(null=True)
    content = models.BinaryField()

    def __str__(self) -> str:
        return self.label

    def write(self, names: list[str], rows: list[list[Any]]) -> None:
        self.content = zlib.compress(json.dumps([names, rows]).encode(), 1)

    def read(self) -> list[dict[str, Any]]:
        """Give each row by its fields' names, with values as `core.raw_rows` has them."""
        names, rows = json.loads(zlib.decompress(self.content))
        return [dict(zip(names, row, strict=True)) for row in rows]


@owns_files
class HeldFile(models.Model):
    """A stored file of a row in the bin. It stays where it was, and backups include it."""

    entry = models.ForeignKey(BinEntry, models.CASCADE, related_name="files")
    file = models.FileField(max_length=500)

    def __str__(self) -> str:
        return str(self.file)
