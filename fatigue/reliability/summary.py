"""Read β for the pages and reports of other apps, each in one query."""

from typing import Any

from django.db.models import Exists, Min, OuterRef, QuerySet, Subquery

from bridges.models import Bridge, Detail
from core.freshness import fresh
from fatigue.reliability.models import STALE_AFTER, Reliability


def by_detail(bridge: Bridge) -> dict[int, Reliability]:
    """Return the latest results of a bridge's details, by the detail's id, without their series."""
    rows = Reliability.objects.filter(detail__member__bridge=bridge)
    return {r.detail_id: r for r in rows.select_related("detail__member__bridge").defer("results")}


def with_reliability(bridges: QuerySet[Any]) -> QuerySet[Any]:
    """Adds the lowest `beta` and the earliest `beta_year` of each bridge's details.

    `beta_partial` says that some detail has no β, and `beta_stale` that a result is out of date.
    """
    own = Reliability.objects.filter(detail__member__bridge=OuterRef("pk"))
    grouped = own.order_by().values("detail__member__bridge")
    return bridges.annotate(
        beta=Subquery(grouped.annotate(least=Min("beta")).values("least")),
        beta_year=Subquery(grouped.annotate(least=Min("target_year")).values("least")),
        beta_partial=Exists(
            Detail.objects.filter(member__bridge=OuterRef("pk"), reliability__beta__isnull=True)
        ),
        beta_stale=Exists(own.exclude(fresh(OuterRef("revision"), STALE_AFTER))),
    )
