"""Prevent a deletion from removing or closing an open crack as a side effect."""

from typing import Any

from django.db.models import Prefetch, QuerySet
from django.dispatch import receiver
from django.utils.translation import gettext as _

from bridges.inspections.condition import crack_state, with_sightings
from bridges.inspections.models import Crack, Finding, Inspection
from bridges.models import Detail, Member
from core.deletion import KeptError, deleting

_NAMED = 3


def cracks_lost_without(findings: QuerySet[Finding]) -> list[Crack]:
    """List the open cracks that would be gone, or would read as closed, without these findings."""
    cracks = with_sightings(Crack.objects.filter(pk__in=findings.values("crack")))
    open_now = [crack.pk for crack in cracks if crack_state(crack).is_open]
    others = Prefetch("findings", Finding.objects.exclude(pk__in=findings.values("pk")))
    return [
        crack
        for crack in Crack.objects.filter(pk__in=open_now).prefetch_related(others)
        if not crack.findings.all() or not crack_state(crack).is_open
    ]


def names_of(cracks: list[Crack]) -> str:
    names = [f"“{crack}” ({crack.detail})" for crack in cracks[:_NAMED]]
    return ", ".join(names + ["…"] * (len(cracks) > _NAMED))


@receiver(deleting, sender=Finding)
def _keep_open_cracks(rows: QuerySet[Finding], origin: Any, **_signal: Any) -> None:
    # A whole bridge may go, since none is left to read as safe. So may a mistaken finding.
    if not isinstance(origin, Member | Detail | Inspection):
        return
    if cracks := cracks_lost_without(rows):
        text = _(
            "It cannot be deleted, because an open crack would go with it: %s. Record the repair "
            "of the crack first. If the crack was recorded by mistake, delete its findings."
        )
        raise KeptError(text % names_of(cracks))


@receiver(deleting, sender=Inspection)
def _keep_findings(origin: Any, **_signal: Any) -> None:
    if isinstance(origin, Inspection):
        _keep_open_cracks(origin.findings.all(), origin)
