"""A bridge's frame models, and what was last solved from each."""

import hashlib
import json
from functools import lru_cache
from typing import Any

from django.db import models, transaction
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from bridges.inputs import AssessmentInput
from bridges.structures import records
from bridges.structures.parts import PARTS
from core.errors import InputError
from core.fields import CompressedJSONField
from core.freshness import version_field
from core.jobs.queueing import enqueue
from core.jobs.renewal import latest_job
from core.models import Job
from core.notices import Notice, NoticeKind, gettext_noop
from core.scoping import Scoped
from core.version import VERSION
from mechanics.frames.model import Frame

SOLVE = "structures.solve"

_AMBIGUOUS_LEAN = NoticeKind(
    "frame.ambiguous_lean",
    gettext_noop(
        "Some members lean by about 7.2 percent, which is the limit between a post and a beam, so "
        "their sections may be turned wrongly. Set their orientation to post or beam: %(members)s."
    ),
    members=", ".join,
)


class StructuralModel(AssessmentInput):
    """A frame as built. Its tables are lists of records, as `parts` describes them."""

    parents = ("bridge",)

    bridge = models.ForeignKey(
        "bridges.Bridge", models.CASCADE, related_name="structural_models", verbose_name=_("bridge")
    )
    name = models.CharField(_("name"), max_length=200)
    self_weight = models.BooleanField(_("add the members’ own weight"), default=True)
    notes = models.TextField(_("source and assumptions"), blank=True)
    nodes = models.JSONField(_("nodes"), default=list, blank=True)
    members = models.JSONField(_("members"), default=list, blank=True)
    sections = models.JSONField(_("sections"), default=list, blank=True)
    paths = models.JSONField(_("load paths"), default=list, blank=True)
    eccentricities = models.JSONField(_("eccentricities"), default=list, blank=True)

    class Meta:
        ordering = ["name", "pk"]
        verbose_name = _("structural model")
        verbose_name_plural = _("structural models")
        unique_together = [("bridge", "name")]

    def __str__(self) -> str:
        return self.name

    def save(self, *args: Any, **kwargs: Any) -> None:
        with transaction.atomic():
            super().save(*args, **kwargs)
            if self.status == "stale":
                self.solve_later()

    def get_absolute_url(self) -> str:
        return reverse("structure", args=[self.pk])

    @property
    def definition(self) -> str:
        """All that the solution depends on, as text."""
        tables = {key: getattr(self, key) for key in PARTS}
        return json.dumps([tables, self.self_weight], sort_keys=True)

    @property
    def digest(self) -> str:
        """The key of the solution. It is not stored, so it follows every change to the row."""
        return self.digest_in(VERSION)

    def digest_in(self, software_version: str) -> str:
        """Return the digest that this version of Spanlife gives the model as it now stands."""
        return hashlib.sha256((software_version + self.definition).encode()).hexdigest()

    @property
    def frame(self) -> Frame:
        """Build the frame. Raises InputError if the tables do not fit together."""
        return frame_of(self.definition)

    @property
    def solved(self) -> "SolvedModel | None":
        """The stored solution, only if it is of the model as it now stands."""
        return SolvedModel.objects.filter(model=self, digest=self.digest).defer("arrays").first()

    @property
    def incomplete(self) -> str:
        """Why the tables do not make a frame, if they do not."""
        try:
            frame_of(self.definition)
        except InputError as error:
            return str(error)
        return ""

    @property
    def fault(self) -> str:
        return self.incomplete or getattr(self.solved, "fault", "")

    @property
    def warnings(self) -> list[Notice]:
        """Doubts about the model that do not stop its solution."""
        if self.incomplete or not (members := self.frame.ambiguous_members):
            return []
        return [_AMBIGUOUS_LEAN(members=members)]

    @property
    def status(self) -> str:
        """The state of the solution: "faulty", "stale" or "solved"."""
        return "faulty" if self.fault else "solved" if self.solved else "stale"

    @property
    def job(self) -> Job | None:
        """The last job that was queued to solve it."""
        return latest_job(SOLVE, bridge=self.bridge_id, model=self.pk)

    def solve_later(self) -> Job:
        return enqueue(SOLVE, bridge=self.bridge, model=self.pk)

    def change_table(self, key: str, rows: list[records.Record]) -> None:
        """Replace one table, without saving.

        Raises InputError if that would break a complete frame.
        """
        if not self.incomplete:
            records.to_frame({name: getattr(self, name) for name in PARTS} | {key: rows})
        setattr(self, key, rows)

    def set_springs(self, stiffness: float | None) -> None:
        """Puts every vertical support on a spring of that many kN/m, or on none, and saves."""
        with records.as_input_error():
            self.nodes = records.from_frame(self.frame.with_springs(stiffness))["nodes"]
        self.save()

    def set_frame(self, frame: Frame) -> None:
        """Replaces every table. It does not save."""
        self.self_weight = frame.self_weight
        for key, rows in records.from_frame(frame).items():
            setattr(self, key, rows)


class SolvedModel(Scoped):
    """The influence lines and modes of a model, or the reason why it could not be solved."""

    parents = ("model",)

    model = models.OneToOneField(StructuralModel, models.CASCADE, related_name="+")
    digest = models.CharField(max_length=64)
    software_version = version_field()
    time = models.DateTimeField(auto_now=True)
    fault = models.TextField(blank=True)
    arrays = models.BinaryField(null=True)
    modes = CompressedJSONField(null=True)
    first_vertical_frequency = models.FloatField(null=True)
    mass = models.FloatField(null=True)

    def __str__(self) -> str:
        return str(self.model)


@lru_cache(maxsize=16)
def frame_of(definition: str) -> Frame:
    return records.to_frame(*json.loads(definition))
