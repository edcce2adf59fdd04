"""Work out each detail's condition from its inspections and repairs."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date

from django.db.models import Prefetch, QuerySet
from django.utils import timezone

from bridges.inspections.models import Crack, Finding, Inspection
from bridges.models import Bridge, Detail, Repair

_CLOSING = (Repair.Kind.REPLACEMENT, Repair.Kind.CRACK_REPAIR)


@dataclass(frozen=True)
class _Sighting:
    """A crack at one inspection. `length` is in mm, or None if it was not measured."""

    date: date
    method: str
    length: float | None


@dataclass(frozen=True)
class CrackState:
    """The history and state of one crack.

    `sightings` are oldest first, and there is at least one.
    """

    crack: Crack
    sightings: tuple[_Sighting, ...]
    closed_by: Repair | None

    @property
    def is_open(self) -> bool:
        return self.closed_by is None

    @property
    def found(self) -> date:
        return self.sightings[0].date

    @property
    def last_seen(self) -> date:
        return self.sightings[-1].date

    @property
    def length(self) -> float | None:
        """The length at the last measurement."""
        return next((s.length for s in reversed(self.sightings) if s.length is not None), None)


@dataclass(frozen=True)
class Condition:
    """One detail's record, oldest first. `losses` are dates with the share of section lost."""

    inspections: tuple[Inspection, ...]
    cracks: tuple[CrackState, ...]
    losses: tuple[tuple[date, float], ...]

    @property
    def open_cracks(self) -> list[CrackState]:
        return [crack for crack in self.cracks if crack.is_open]

    @property
    def last_inspected(self) -> date | None:
        return self.inspections[-1].date if self.inspections else None

    @property
    def without_crack(self) -> list[Inspection]:
        """The inspections that examined the detail and saw no crack there."""
        cracked = {sighting.date for crack in self.cracks for sighting in crack.sightings}
        return [inspection for inspection in self.inspections if inspection.date not in cracked]


def conditions(
    details: Iterable[Detail],
    inspections: Sequence[Inspection],
    repairs: Sequence[Repair],
    today: date,
) -> dict[int, Condition]:
    """Return the condition of each detail by its id.

    It follows from the bridge's repairs and inspections, oldest first.
    """
    findings: dict[int, list[Finding]] = defaultdict(list)
    for inspection in inspections:
        for finding in inspection.findings.all():
            findings[finding.detail_id].append(finding)
    return {
        detail.pk: _condition(inspections, findings[detail.pk], _closing(detail, repairs, today))
        for detail in details
    }


def with_sightings(cracks: QuerySet[Crack]) -> QuerySet[Crack]:
    """Prefetch the rows that `crack_state` reads."""
    findings = Prefetch("findings", Finding.objects.select_related("inspection"))
    rows = cracks.filter(pk__in=Finding.objects.values("crack")).select_related("detail__member")
    return rows.prefetch_related(findings, "detail__member__repairs")


def crack_state(crack: Crack) -> CrackState:
    """Return the state of a crack today."""
    repairs = _closing(crack.detail, crack.detail.member.repairs.all(), timezone.now().date())
    return _state(crack, crack.findings.all(), repairs)


def cracks_of(bridge: Bridge) -> list[CrackState]:
    cracks = with_sightings(Crack.objects.filter(detail__member__bridge=bridge))
    return [crack_state(crack) for crack in cracks]


def _closing(detail: Detail, repairs: Iterable[Repair], today: date) -> list[Repair]:
    due = (r for r in repairs if r.kind in _CLOSING and r.date <= today and r.applies_to(detail))
    done = (repair for repair in due if not repair.is_unconfirmed(today))
    return sorted(done, key=lambda repair: repair.date)


def _condition(
    inspections: Sequence[Inspection], findings: list[Finding], repairs: list[Repair]
) -> Condition:
    noted = {finding.inspection_id for finding in findings}
    by_crack: dict[Crack, list[Finding]] = defaultdict(list)
    for finding in findings:
        if finding.crack:
            by_crack[finding.crack].append(finding)
    return Condition(
        inspections=tuple(i for i in inspections if i.whole_bridge or i.pk in noted),
        cracks=tuple(_state(crack, seen, repairs) for crack, seen in by_crack.items()),
        losses=tuple(
            (finding.inspection.date, finding.section_loss / 100)
            for finding in findings
            if finding.section_loss is not None
        ),
    )


def _state(crack: Crack, findings: Iterable[Finding], repairs: list[Repair]) -> CrackState:
    """Work out whether a crack is open or closed.

    A crack that is seen again on or after the day of its repair is open again.
    """
    sightings = [_Sighting(f.inspection.date, f.inspection.method, f.length) for f in findings]
    sightings.sort(key=lambda sighting: (sighting.date, sighting.length or 0))
    closing = next((repair for repair in repairs if repair.date > sightings[-1].date), None)
    return CrackState(crack, tuple(sightings), closing)
