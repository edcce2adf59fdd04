"""Read the input rows of one bridge or of many, in a fixed number of queries."""

from collections.abc import Sequence
from functools import cached_property

from django.db.models import F, Prefetch

from bridges.inspections.models import Finding, Inspection
from bridges.models import Bridge, Detail, Member, Repair
from traffic import flows
from traffic.models import Period

_ONE_TO_ONE = (
    *("member", "stress_model", "method_settings", "hot_spot"),
    *("concrete_section", "concrete_design", "corrosion"),
)
_PREFETCHED = (
    *("spectra", "train_spectra", "gauges"),
    *("stress_model__tracks", "concrete_section__sensor"),
)


class InputRows:
    """The rows that describe some bridges. Each attribute maps a bridge's id to its rows.

    A table is read when it is first used, for all the bridges together. So every input is read
    after the bridges' revisions, and an edit in between makes the result stale. With `only`, no
    other detail is read.
    """

    def __init__(self, bridges: Sequence[Bridge], only: Detail | None = None) -> None:
        self._bridges = {bridge.pk: bridge for bridge in bridges}
        self._only = only

    @cached_property
    def _have_members(self) -> bool:
        """Most bridges of an imported inventory have none, which spares the largest query."""
        return bool(self._only) or Member.objects.filter(bridge__in=list(self._bridges)).exists()

    @cached_property
    def details(self) -> dict[int, list[Detail]]:
        if not self._have_members:
            return {pk: [] for pk in self._bridges}
        rows = Detail.objects.filter(member__bridge__in=list(self._bridges)).order_by("pk")
        if self._only:
            rows = rows.filter(pk=self._only.pk)
        found: dict[int, list[Detail]] = {pk: [] for pk in self._bridges}
        for detail in rows.select_related(*_ONE_TO_ONE).prefetch_related(*_PREFETCHED):
            detail.member.bridge = self._bridges[detail.member.bridge_id]
            found[detail.member.bridge_id].append(detail)
        return found

    @cached_property
    def repairs(self) -> dict[int, list[Repair]]:
        if not self._have_members:
            return {pk: [] for pk in self._bridges}
        rows = Repair.objects.filter(member__bridge__in=list(self._bridges))
        found: dict[int, list[Repair]] = {pk: [] for pk in self._bridges}
        for repair in rows.annotate(bridge_pk=F("member__bridge")):
            found[repair.bridge_pk].append(repair)
        return found

    @cached_property
    def inspections(self) -> dict[int, list[Inspection]]:
        """The inspections, oldest first, with their findings."""
        rows = Inspection.objects.filter(bridge__in=list(self._bridges)).order_by("date", "pk")
        findings = Prefetch("findings", Finding.objects.select_related("crack"))
        found: dict[int, list[Inspection]] = {pk: [] for pk in self._bridges}
        for inspection in rows.prefetch_related(findings):
            inspection.bridge = self._bridges[inspection.bridge_id]
            found[inspection.bridge_id].append(inspection)
        return found

    @cached_property
    def periods(self) -> dict[int, list[Period]]:
        return flows.periods_by_bridge(list(self._bridges.values()))
