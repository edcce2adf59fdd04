"""Mark a bridge's assessment as out of date when an input changes, and queue a new one."""

import uuid
from typing import Any

from django.apps import apps
from django.db import transaction
from django.db.models import QuerySet

from core.history import Tracked
from core.jobs.queueing import enqueue_for_bridges

ASSESS = "fatigue.assess"
# A change to more bridges than this is assessed in the background, behind single edits.
MOST_AWAITED = 200


@transaction.atomic
def mark_stale(bridges: QuerySet[Any]) -> None:
    """Mark bridges as out of date.

    Call this after a change that bypasses `AssessmentInput`, such as a bulk write.
    """
    ids = list(bridges.order_by("pk").values_list("pk", flat=True))
    bridges.update(revision=uuid.uuid4())
    enqueue_for_bridges(ASSESS, ids, background=len(ids) > MOST_AWAITED)


def bridges_of(row: Any) -> QuerySet[Any]:
    """Return the bridge that a row belongs to, or else the bridges of its line."""
    bridges = apps.get_model("bridges", "Bridge").objects
    while row is not None:
        if row._meta.label == "bridges.Bridge":
            return bridges.filter(pk=row.pk)
        if row._meta.label == "bridges.Line":
            return bridges.filter(line=row)
        row = row.parent
    return bridges.none()


class AssessmentInput(Tracked):
    """A row that assessments depend on. It has a change history, too."""

    class Meta:
        abstract = True

    def save(self, *args: Any, **kwargs: Any) -> None:
        with transaction.atomic():
            super().save(*args, **kwargs)
            mark_stale(self.affected_bridges())

    def delete(self, *args: Any, **kwargs: Any) -> tuple[int, dict[str, int]]:
        with transaction.atomic():
            mark_stale(self.affected_bridges())
            return super().delete(*args, **kwargs)

    def affected_bridges(self) -> QuerySet[Any]:
        """Return the bridges that this row affects.

        Override it for a row that several lines share.
        """
        return bridges_of(self)
