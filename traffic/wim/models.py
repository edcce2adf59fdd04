"""Data sets of weighed vehicles. Once read, the vehicles of a set never change."""

import re
import uuid
from collections.abc import Iterator
from typing import Any

from django.apps import apps
from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Q, QuerySet
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from bridges.key_references import KeptWhileUsed, kinds_among
from bridges.models import Bridge, Line
from core.fields import (
    CompressedJSONField,
    JSONWithNoticesField,
    NoticesField,
    number,
    optional_number,
)
from core.files import owns_files
from core.history import Tracked
from core.models import Job
from core.scoping import Scoped
from mechanics.fleet import Vehicles

WEIGHED = "wim:"  # how the key of a data set starts
GRAVITY = 9.80665  # kN for each tonne
# In tonnes, the gross weight and an axle: Directive 96/53/EC, and line category D of EN 15528.
_USUAL_LIMITS = {"road": (40.0, 11.5), "rail": (None, 22.5)}


def cascade_unless_used(collector: Any, field: Any, data_sets: Any, using: str) -> None:
    """Delete a data set with its line or bridge, unless another traffic history uses it."""
    for each in data_sets:
        own = {f"traffic_history__{field.name}": getattr(each, field.attname)}
        if others := list(each.periods().exclude(**own)):
            raise models.ProtectedError("Another traffic history uses its vehicles.", set(others))
    models.CASCADE(collector, field, data_sets, using)


def _stored_name(_data_set: "DataSet", _given: str) -> str:
    return f"wim/{uuid.uuid4().hex}"


@owns_files
class DataSet(KeptWhileUsed, Tracked):
    parents = ("bridge", "line")

    line = models.ForeignKey(
        Line, cascade_unless_used, null=True, blank=True, related_name="data_sets"
    )
    bridge = models.ForeignKey(
        Bridge, cascade_unless_used, null=True, blank=True, related_name="data_sets"
    )
    name = models.CharField(_("name"), max_length=100)
    mode = models.CharField(_("traffic"), max_length=4, choices=Bridge.Carries)
    lightest = number(
        _("leave out vehicles up to (t)"),
        0,
        100,
        default=3.5,
        help_text=_("Cars and vans do no damage, and would dilute a count of lorries."),
    )
    gross_limit = optional_number(
        _("gross weight limit (t)"), 1, 100_000, help_text=_("If blank: 40 on roads, none on rail.")
    )
    axle_limit = optional_number(
        _("axle limit (t)"), 1, 100, help_text=_("If blank: 11.5 on roads, 22.5 on rail.")
    )
    synthetic = models.BooleanField(_("the records are synthetic"), default=False)

    file = models.FileField(upload_to=_stored_name, blank=True, editable=False)
    file_name = models.CharField(max_length=255, blank=True, editable=False)
    options = models.JSONField(default=dict, editable=False)
    job = models.ForeignKey(Job, models.SET_NULL, null=True, editable=False, related_name="+")

    class Meta:
        ordering = ["-pk"]
        verbose_name = _("data set")
        verbose_name_plural = _("data sets")
        constraints = [
            models.CheckConstraint(
                condition=Q(line=None, bridge__isnull=False) | Q(bridge=None, line__isnull=False),
                name="data_set_has_one_owner",
            )
        ]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("wim-data-set", args=[self.pk])

    def clean(self) -> None:
        if (self.line_id is None) == (self.bridge_id is None):
            raise ValidationError({"line": _("Give either a line or a bridge.")})

    def dependants(self) -> list[str]:
        return kinds_among(self.periods())

    @classmethod
    def serving(cls, owner: Line | Bridge | None) -> QuerySet["DataSet"]:
        """Query the data sets that the owner's traffic may use.

        They are those of its line and of that line's bridges.
        """
        if owner is None:
            return cls.objects.none()
        line = owner.line_id if isinstance(owner, Bridge) else owner.pk
        owners = Q(line=line) | Q(bridge__line=line) if line else Q(bridge=owner)
        return cls.objects.filter(owners)

    @classmethod
    def named(cls, key: str) -> QuerySet["DataSet"]:
        """Find the data set of a key such as “wim:7”, or “wim:7:2” for its second lane.

        There may be none.
        """
        found = re.match(rf"{WEIGHED}([0-9]{{1,18}})", key)
        return cls.objects.filter(pk=found[1]) if found else cls.objects.none()

    @property
    def key(self) -> str:
        return f"{WEIGHED}{self.pk}"

    @property
    def ready(self) -> bool:
        return hasattr(self, "contents")

    @property
    def limits(self) -> tuple[float | None, float]:
        """The limits of the gross weight and of one axle, in tonnes."""
        gross, axle = _USUAL_LIMITS[self.mode]
        return self.gross_limit or gross, self.axle_limit or axle

    def periods(self) -> QuerySet[Any]:
        """Return the traffic periods that use this set. They refer to it by its key."""
        periods = apps.get_model("traffic", "Period").objects
        return periods.filter(Q(makeup=self.key) | Q(makeup__startswith=f"{self.key}:"))

    def vehicles(self, **chosen: str) -> Iterator[tuple[str, Vehicles]]:
        """Yield the vehicles with their class, one batch in memory at a time."""
        for pk in list(self.batches.filter(**chosen).order_by("pk").values_list("pk", flat=True)):
            batch = Batch.objects.get(pk=pk)
            yield batch.label, Vehicles.from_bytes(batch.vehicles)


class Contents(Scoped):
    """The summary of a data set's records. It exists once the data set is ready."""

    parents = ("data_set",)

    data_set = models.OneToOneField(DataSet, models.CASCADE, related_name="contents")
    digest = models.CharField(max_length=64)
    records = models.PositiveIntegerField()
    light = models.PositiveIntegerField()
    rejected = models.PositiveIntegerField()
    start = models.DateTimeField(null=True)
    end = models.DateTimeField(null=True)
    days = models.FloatField(null=True)  # of recording, without its pauses
    # One for each lane and class: lane, label, count, weight, heaviest, speeds, positions, loads.
    groups = CompressedJSONField()
    lanes = models.JSONField()  # [{"number", "name", "count", "per_day"}]
    statistics = CompressedJSONField()
    rejections = CompressedJSONField()  # the first: [{"line", "reason"}]
    notes = JSONWithNoticesField()
    warnings = NoticesField()

    def __str__(self) -> str:
        return str(self.data_set)

    @property
    def count(self) -> int:
        return self.records - self.light - self.rejected


class Batch(Scoped):
    """Some of the vehicles of one lane and class, as `Vehicles.to_bytes` writes them."""

    parents = ("data_set",)

    data_set = models.ForeignKey(DataSet, models.CASCADE, related_name="batches")
    lane = models.CharField(max_length=60)
    label = models.CharField(max_length=60)
    vehicles = models.BinaryField()

    def __str__(self) -> str:
        return self.label


class KeptSpectrum(Scoped):
    """The stored cycles of one vehicle class on one influence line. `key` is a hash of both."""

    parents = ("data_set",)

    data_set = models.ForeignKey(DataSet, models.CASCADE, related_name="+")
    key = models.CharField(max_length=64)
    cycles = models.BinaryField()
    used = models.DateField()

    class Meta:
        unique_together = [("data_set", "key")]

    def __str__(self) -> str:
        return self.key
