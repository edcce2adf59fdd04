"""Which assessments are kept. Daily renewal must not grow the database without bound."""

from itertools import groupby
from typing import Any

from django.db.models import QuerySet

from bridges.models import Bridge
from core.queries import Prepared
from fatigue.models import Assessment

_KEPT_NEWEST = 3
_KEPT_CLASS_CHANGES = KEPT_INPUT_CHANGES = 5


def prune(bridge: Bridge) -> None:
    """Keeps the approved, the newest, each year's last, and the last changes of class or input."""
    newest_first = _unapproved(bridge.pk)
    changes = [row for row in newest_first if row.as_of == row.class_since]
    edits = [row for row in newest_first if row.as_of == row.changed]
    yearly = [next(year) for _, year in groupby(newest_first, lambda row: row.as_of.year)]
    kept = {*newest_first[:_KEPT_NEWEST], *changes[:_KEPT_CLASS_CHANGES], *yearly}
    kept |= set(edits[:KEPT_INPUT_CHANGES])
    if surplus := [row.pk for row in newest_first if row not in kept]:
        Assessment.objects.filter(pk__in=surplus, approval=None).only("pk").delete()


@Prepared
def _unapproved(bridge: int) -> QuerySet[Assessment, Any]:
    rows = Assessment.objects.filter(bridge=bridge, approval=None)
    return rows.values_list("pk", "as_of", "class_since", "changed", named=True)
