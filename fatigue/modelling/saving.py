"""Store many new inputs with their history, in a few queries."""

from collections.abc import Iterable
from typing import Any

from bridges.inputs import AssessmentInput, mark_stale
from bridges.models import Bridge, Detail, Member
from core.history import current_user, record_in_bulk
from fatigue.computed.models import StressModel
from traffic.models import TrafficHistory

# Other rows refer to these, so these are stored first, in this order.
_PARENTS = (Member, Detail, StressModel, TrafficHistory)
_LONGEST_REASON = 100


def store(rows: Iterable[AssessmentInput], bridges: Iterable[Bridge], reason: str) -> None:
    """Store new rows of these bridges, and queue the assessments. Call it in a transaction."""
    by_model: dict[Any, list[AssessmentInput]] = {model: [] for model in _PARENTS}
    for row in rows:
        by_model.setdefault(type(row), []).append(row)
    for model, of_model in by_model.items():
        model.objects.bulk_create(of_model)
        record_in_bulk(model, of_model, "created", current_user(), reason[:_LONGEST_REASON])
    mark_stale(Bridge.objects.filter(pk__in=[bridge.pk for bridge in bridges]))
