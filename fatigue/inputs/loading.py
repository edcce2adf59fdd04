"""Reading a bridge's details with all their inputs, in few queries whatever their number."""

from functools import cache
from typing import Any

from django.db.models import Exists, OuterRef, QuerySet, prefetch_related_objects

from bridges.models import Bridge, Detail, Repair
from core.queries import Prepared

# Most details have none of these, so one query first asks which of them there are.
_RELATED = (
    *("concrete_section", "concrete_design", "corrosion", "method_settings", "hot_spot"),
    *("spectra", "train_spectra", "gauges", "stress_model__tracks"),
)
_FETCHED_WITH = {"concrete_section": "concrete_section__sensor"}


def details(bridge: Bridge, only: list[int] | None = None) -> list[Detail]:
    rows = [row for row in _details(bridge.pk) if only is None or row.pk in only]
    for row in rows:
        row.member.bridge = bridge
    for path in _RELATED:
        having = [row for row in rows if getattr(row, _flag(path))]
        prefetch_related_objects(having, _FETCHED_WITH.get(path, path))
        _note_absence([row for row in rows if not getattr(row, _flag(path))], path)
    return rows


@Prepared
def repairs(bridge: int) -> QuerySet[Repair]:
    return Repair.objects.filter(member__bridge=bridge)


@Prepared
def _details(bridge: int) -> QuerySet[Detail]:
    rows = Detail.objects.filter(member__bridge=bridge).select_related("member", "stress_model")
    return rows.annotate(**{_flag(path): _exists(path) for path in _RELATED}).order_by("pk")


def _flag(path: str) -> str:
    return f"_has_{path.rpartition('__')[2]}"


def _relation(path: str) -> Any:
    relation: Any = None
    for name in path.split("__"):
        relation = (relation.related_model if relation else Detail)._meta.get_field(name)
    return relation


def _exists(path: str) -> Exists:
    relation, owner = _relation(path), path.rpartition("__")[0] or "pk"
    return Exists(relation.related_model.objects.filter(**{relation.field.name: OuterRef(owner)}))


def _note_absence(rows: list[Detail], path: str) -> None:
    """Fills Django's caches as a prefetch that found nothing would."""
    relation, through = _relation(path), path.rpartition("__")[0]
    owners = [getattr(row, through, None) for row in rows] if through else rows
    nothing = None if relation.one_to_one else _none_of(relation.related_model)
    for owner in filter(None, owners):
        if relation.one_to_one:
            relation.set_cached_value(owner, None)
        else:
            vars(owner).setdefault("_prefetched_objects_cache", {})[relation.cache_name] = nothing


@cache
def _none_of(model: Any) -> QuerySet[Any]:
    rows: QuerySet[Any] = model.objects.none()
    len(rows)  # evaluated, so that no use of it compiles a query
    return rows
