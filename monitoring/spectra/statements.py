"""Make, check and withdraw statements that recordings hold the heaviest traffic.

A statement is about the recordings that a detail had when it was made. It lapses for that detail
when a recording is added, withdrawn or partly excluded, or when a repair changes the stress.
"""

from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import Any

from django.db.models import Exists, OuterRef, QuerySet
from django.utils.translation import gettext as _

from bridges.models import Bridge, Detail, Repair
from core.digests import digest
from core.errors import InputError
from core.models import User
from core.notices import Notice, NoticeKind, Severity, gettext_noop
from monitoring.models import Piece, Tally, TrafficStatement

_TRAFFIC_STATED = NoticeKind(
    "recording.traffic_stated",
    gettext_noop(
        "%(name)s stated on %(time)s that the recordings hold the heaviest traffic. The reason "
        "given is: %(reason)s"
    ),
    Severity.INFO,
)


def recorded_details(bridge: Bridge) -> QuerySet[Detail]:
    """Return the details of a bridge that a statement can be about."""
    pieces = Piece.objects.filter(detail=OuterRef("pk"), recording__withdrawn=False)
    return Detail.objects.filter(Exists(pieces), member__bridge=bridge).select_related("member")


def make(
    bridge: Bridge, user: User, reason: str, details: Sequence[Detail] | None = None
) -> TrafficStatement:
    """State that the recordings of `details` hold the heaviest traffic.

    By default it is about every detail that has recordings. Raises InputError if one has none.
    """
    recorded = list(recorded_details(bridge))
    if not recorded:
        raise InputError(_("No detail of this bridge has a counted recording."))
    for detail in details or ():
        if detail not in recorded:
            raise InputError(_("“%s” has no counted recording on this bridge.") % detail)
    return TrafficStatement.objects.create(
        bridge=bridge,
        reason=reason,
        user=user,
        name=user.get_full_name() or user.username,
        digests=_digests(details or recorded),
    )


def withdraw(statement: TrafficStatement) -> None:
    if not statement.withdrawn:
        statement.withdrawn = True
        statement.save(update_fields=["withdrawn"])


def of_details(details: Sequence[Detail]) -> dict[int, TrafficStatement | None]:
    """Find the newest statement that applies to each detail.

    A detail whose statements have all lapsed gets None. One that has no statement is left out.
    """
    bridges = {detail.member.bridge_id for detail in details}
    made = list(TrafficStatement.objects.filter(bridge__in=bridges, withdrawn=False))
    named = [detail for detail in details if any(str(detail.pk) in s.digests for s in made)]
    return {
        int(key): next((each for each in made if each.digests.get(key) == current), None)
        for key, current in _digests(named).items()
    }


def applies_to(statement: TrafficStatement) -> list[Detail]:
    """Return the details for which a statement has neither lapsed nor been withdrawn."""
    if statement.withdrawn:
        return []
    details = list(recorded_details(statement.bridge).filter(pk__in=statement.detail_ids))
    current = _digests(details)
    return [d for d in details if current[str(d.pk)] == statement.digests[str(d.pk)]]


def as_input(statement: TrafficStatement) -> dict[str, Any]:
    """Return the statement as an assessment stores it among its inputs."""
    time = f"{statement.time:%Y-%m-%d %H:%M} UTC"
    return {"id": statement.pk, "name": statement.name, "time": time, "reason": statement.reason}


def warning(statement: TrafficStatement) -> Notice:
    return _TRAFFIC_STATED(
        name=statement.name, time=as_input(statement)["time"], reason=statement.reason
    )


def _digests(details: Collection[Detail]) -> dict[str, str]:
    if not details:
        return {}
    tallies = Tally.objects.filter(detail__in=details, recording__withdrawn=False)
    columns = ("detail", "recording__sha256", "recording__passages", "seconds")
    recordings = defaultdict(list)
    for detail, file, passages, seconds in tallies.order_by("recording_id").values_list(*columns):
        recordings[detail].append((file, passages, round(seconds)))
    done = Repair.objects.filter(member__in={each.member_id for each in details}, planned=False)
    repairs = [r for r in done if r.kind == Repair.Kind.REPLACEMENT or r.stress_factor != 1]
    return {
        str(each.pk): digest(
            recordings[each.pk], [r.date.isoformat() for r in repairs if r.applies_to(each)]
        )
        for each in details
    }
