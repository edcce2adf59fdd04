"""Invented inspections of the invented bridges, and the real cracks of km 11+004."""

from datetime import date, timedelta

from django.utils import timezone

from bridges.inspections.models import Finding, Inspection
from bridges.models import Bridge, Detail, Line, Member, Repair
from fatigue.planning.models import LineInterval
from spanlife.demo import km11

Method, Kind = Inspection.Method, Finding.Kind

# Days ago, so that the same bridges are due and overdue whenever the demo is run.
_WHOLE_BRIDGE = {
    "SERRA-1": (2150, 740),
    "SERRA-2": (1290,),
    "SERRA-3": (2990, 1530),
    "COAST-1": (4300, 2100),
    "COAST-2": (2250,),
    "COAST-3": (2700, 510),
    "ORE-1": (1900, 800),
    "ORE-2": (940,),
}
_ROUTINE_MONTHS = {"SERRA": 48, "ORE": 36}


def load() -> None:
    for code, months in _ROUTINE_MONTHS.items():
        LineInterval.objects.create(line=Line.objects.get(code=code), months=months)
    for code, ages in _WHOLE_BRIDGE.items():
        for days in ages:
            _inspection(code, days)
    _growing_crack()
    _finding(
        _inspection("SERRA-3", 1500, Method.ULTRASONIC),
        "Main girder",
        Kind.SECTION_LOSS,
        section_loss=2.0,
    )
    _finding(_inspection("ORE-1", 400, Method.MAGNETIC), "Main girder", Kind.CLEAR)
    _cracks_of_2005()


def _inspection(code: str, days_ago: int, method: str = Method.VISUAL) -> Inspection:
    return Inspection.objects.create(
        bridge=Bridge.objects.get(code=code),
        date=timezone.now().date() - timedelta(days=days_ago),
        method=method,
        whole_bridge=method == Method.VISUAL,
        notes="Synthetic: an invented inspection.",
    )


def _finding(inspection: Inspection, member: str, kind: str, **fields: object) -> Finding:
    detail = Detail.objects.get(member__bridge=inspection.bridge, member__name=member)
    return Finding.objects.create(inspection=inspection, detail=detail, kind=kind, **fields)


def _growing_crack() -> None:
    crack = None
    for days, length in ((380, 3.0), (200, 9.5), (18, 21.0)):
        inspection = _inspection("SERRA-1", days, Method.MAGNETIC)
        crack = _finding(inspection, "Stringer", Kind.CRACK, crack=crack, length=length).crack


def _cracks_of_2005() -> None:
    """Record the cracks that were found in 2005.

    Afonso (2007), chapters 5 and 7. The study gives no lengths and no day.
    """
    bridge = Bridge.objects.get(code=km11.CODE)
    inspection = Inspection.objects.create(
        bridge=bridge,
        date=date(2005, 12, 15),
        whole_bridge=False,
        notes=(
            "Found during painting in December 2005 (Afonso 2007). Assumed: the day. The study "
            "reports no later inspection."
        ),
    )
    for name in ("Stringer 4, one side", "Stringer 4, other side", "Stringer 5"):
        member = Member.objects.create(bridge=bridge, name=name)
        detail = Detail.objects.create(
            member=member,
            name="End at the cross girder",
            curve="arema:A",
            notes="The demo has no stress data for this stringer, so it is not assessed.",
        )
        Finding.objects.create(
            inspection=inspection,
            detail=detail,
            kind=Kind.CRACK,
            notes=(
                "Long, but no length is given. From the joint with the cross girder it ran down "
                "at 45° to the rivets of the strengthening angle. Rust in it suggests it was old."
            ),
        )
        Repair.objects.create(
            member=member,
            kind=Repair.Kind.REPLACEMENT,
            date=date(2006, 1, 31),
            notes=(
                "On the new stringers the strengthening angles reach the cross girder (Afonso "
                "2007). Assumed: the date, and no credit for the longer angles."
            ),
        )
