"""The recorded time that cannot vouch for a detail's traffic: it is idle, or misdated.

Each of a recording's `parts` notes, for each detail, the start, the seconds and the two `quiet`
times of its pieces: see `mechanics.signal.pieces.Piece`.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime, time
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from bridges.models import Detail
from mechanics.arrays import Bools, Floats
from mechanics.signal import idleness
from monitoring.models import Month, Recording
from monitoring.models.recordings import CLOCKS_TRUSTED_FROM
from monitoring.signals import signal_quality

# A wrong time zone puts a recording less than this after its upload, and changes no result.
_DAY = 86400.0


@dataclass(frozen=True, eq=False)
class Doubts:
    """A detail's pieces, in time order. `sizes` and `idle` are in seconds, or else in passages."""

    starts: Floats
    seconds: Floats
    sizes: Floats
    idle: Floats
    idle_from: Floats
    dated: Bools
    triggered: Bools
    misdated: Bools

    def shares(self, months: Sequence[Month]) -> list[tuple[float, float]]:
        """Of each month, the share that is idle, and the share of the rest that is misdated."""
        sums, firsts = np.zeros((len(months), 3)), np.array([month.start for month in months])
        live = self.sizes - self.idle
        parts = np.column_stack((self.idle, live, live * self.misdated))
        for kind in {(month.dated, month.triggered) for month in months}:
            places = np.flatnonzero([(month.dated, month.triggered) == kind for month in months])
            own = (self.dated == kind[0]) & (self.triggered == kind[1])
            at = firsts[places].searchsorted(self.starts[own], side="right")
            np.add.at(sums, places.take(at - 1, mode="clip"), parts[own])
        return [
            (idle and idle / (idle + left), wrong and wrong / left)
            for idle, left, wrong in sums.tolist()
        ]

    def warnings(self) -> list[str]:
        warnings = []
        if self.idle.any():
            text = _(
                "No passage shows in the signal for %(length)s, first from %(at)s, so that time "
                "gives no cover. If there was traffic, a gauge may be loose, unplugged, read too "
                "slowly or in the wrong unit. Correct the unit or exclude that time, and record "
                "while traffic passes."
            )
            seconds = (self.seconds * self.idle / self.sizes).sum()
            warnings.append(text % _facts(seconds, self.idle_from[self.idle > 0][0]))
        if self.misdated.any():
            text = _(
                "The dates of %(length)s of recordings, first %(at)s, cannot be right: they are "
                "before the member entered service, after the upload, or those of a reset clock. "
                "Such recordings cannot show that the detail is safe. Withdraw them, and upload "
                "them with their true dates."
            )
            seconds = self.seconds[self.misdated].sum()
            warnings.append(text % _facts(seconds, self.starts[self.misdated][0]))
        return warnings


def _facts(seconds: float, start: float) -> dict[str, str]:
    return {
        "length": signal_quality.duration(seconds),
        "at": signal_quality.moment(start, dated=True),
    }


def of_details(details: Sequence[Detail]) -> dict[int, Doubts]:
    """In one query, for those that have noted pieces."""
    bridges = {detail.member.bridge_id for detail in details}
    counted = Recording.objects.filter(bridge__in=bridges, withdrawn=False).order_by()
    rows: dict[str, list[float]] = defaultdict(list)
    for parts, passages, uploaded in counted.values_list("parts", "passages", "uploaded"):
        _gather(rows, parts, passages or 0.0, uploaded.timestamp())
    return {
        detail.pk: _judged(np.array(own).reshape(-1, 7), detail.member.in_service)
        for detail in details
        if (own := rows.get(str(detail.pk)))
    }


def _gather(
    rows: dict[str, list[float]], parts: list[dict[str, Any]], passages: float, uploaded: float
) -> None:
    """Adds to each note its passages a second, whether it is dated, and its upload."""
    seconds: dict[str, float] = defaultdict(float)
    for part in parts if passages else ():
        for detail, notes in part.get("pieces", {}).items():
            seconds[detail] += sum(each[1] for each in notes)
    for part in parts:
        for detail, notes in part.get("pieces", {}).items():
            rate = passages / seconds[detail] if passages and seconds[detail] else 0.0
            for each in notes:
                rows[detail] += (*each, rate, part["dated"], uploaded)


def _judged(table: Floats, in_service: date) -> Doubts:
    table = table[table[:, 1] > 0]
    starts, seconds, before, after, rates, dated, uploaded = table[table[:, 0].argsort()].T
    triggered = rates > 0
    scale, idle = np.where(triggered, rates, 1.0), np.zeros((2, len(starts)))
    for own, limits in ((~triggered, idleness.SECONDS), (triggered, idleness.PASSAGES)):
        sizes, early, late = ((each * scale)[own] for each in (seconds, before, after))
        idle[:, own] = idleness.idle(sizes, early, late, limits)
    first_day = datetime.combine(max(in_service, CLOCKS_TRUSTED_FROM), time(), UTC)
    wrong = (starts < first_day.timestamp() - _DAY) | (starts > uploaded + _DAY)
    return Doubts(
        starts=starts,
        seconds=seconds,
        sizes=seconds * scale,
        idle=idle.sum(axis=0),
        idle_from=np.where(idle[0] > 0, starts, starts + seconds - after),
        dated=dated > 0,
        triggered=triggered,
        misdated=wrong & (dated > 0),
    )
