"""Delete old assessments, so that daily renewal does not grow the database without limit."""

from itertools import groupby
from typing import Any

from bridges.models import Bridge
from fatigue.models import Assessment

_KEPT_NEWEST = 3
_KEPT_CLASS_CHANGES = KEPT_INPUT_CHANGES = 5


def prune(bridge: Bridge) -> None:
    """Delete old assessments.

    Keep those that are approved, the newest, the last of a year, or follow a recent change.
    """
    unapproved = Assessment.objects.filter(bridge=bridge, approval=None)
    rows: Any = unapproved.values_list("pk", "as_of", "class_since", "changed", named=True)
    newest_first = list(rows)
    changes = [row for row in newest_first if row.as_of == row.class_since]
    edits = [row for row in newest_first if row.as_of == row.changed]
    yearly = [next(year) for _, year in groupby(newest_first, lambda row: row.as_of.year)]
    kept = {*newest_first[:_KEPT_NEWEST], *changes[:_KEPT_CLASS_CHANGES], *yearly}
    kept |= set(edits[:KEPT_INPUT_CHANGES])
    if surplus := [row.pk for row in newest_first if row not in kept]:
        Assessment.objects.filter(pk__in=surplus, approval=None).only("pk").delete()
