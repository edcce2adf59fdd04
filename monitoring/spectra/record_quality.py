"""Find recorded periods that are idle or wrongly dated.

Each of a recording's `parts` notes, for each detail, the start, the seconds and the two `quiet`
times of its pieces: see `mechanics.signal.pieces.CountedPiece`.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime, time
from typing import Any

import numpy as np

from bridges.models import Detail
from core.notices import Notice, NoticeKind, Severity, gettext_noop
from mechanics.arrays import Bools, Floats
from mechanics.signal import idle_periods
from monitoring.models import Month, Recording
from monitoring.models.recordings import CLOCKS_TRUSTED_FROM
from monitoring.signals.time_wording import duration, moment, moment_in_words

# A wrong time zone puts a recording less than this after its upload, and changes no result.
_DAY = 86400.0

_IDLE = NoticeKind(
    "recording.idle",
    gettext_noop(
        "No passage shows in the signal for %(length)s, first from %(at)s, so that time counts as"
        " time without data. If there was traffic, a gauge may be loose, unplugged, read too "
        "slowly or in the wrong unit. Correct the unit or exclude that time, and record while "
        "traffic passes."
    ),
    at=moment_in_words,
    length=duration,
)
_MISDATED = NoticeKind(
    "recording.misdated",
    gettext_noop(
        "The dates of %(length)s of recordings, first %(at)s, cannot be right: they are before "
        "the member entered service, after the upload, or those of a reset clock. Such recordings"
        " cannot show that the detail is safe. Withdraw them, and upload them with their true "
        "dates."
    ),
    at=moment_in_words,
    length=duration,
)
_OUTDATED = NoticeKind(
    "recording.outdated",
    gettext_noop(
        "%(length)s of recordings, first %(at)s, were counted with earlier settings of the sensors,"
        " gauges or exclusions. Their signal was dropped, so they cannot be counted again. Their "
        "cycles still count, but cannot show that the detail is safe. Undo the change, or withdraw "
        "them."
    ),
    Severity.ERROR,
    at=moment_in_words,
    length=duration,
)


@dataclass(frozen=True, eq=False)
class RecordQuality:
    """A detail's pieces, in time order. `sizes` and `idle` are in seconds, or else in passages."""

    starts: Floats
    seconds: Floats
    sizes: Floats
    idle: Floats
    idle_from: Floats
    dated: Bools
    triggered: Bools
    misdated: Bools
    outdated: Bools  # see `monitoring.counting.dropped_signals`; it weighs as a wrong date does

    def shares(self, months: Sequence[Month]) -> list[tuple[float, float]]:
        """Return each month's idle share, and the wrongly dated share of the rest."""
        sums, firsts = np.zeros((len(months), 3)), np.array([month.start for month in months])
        live = self.sizes - self.idle
        parts = np.column_stack((self.idle, live, live * (self.misdated | self.outdated)))
        for kind in {(month.dated, month.triggered) for month in months}:
            places = np.flatnonzero([(month.dated, month.triggered) == kind for month in months])
            own = (self.dated == kind[0]) & (self.triggered == kind[1])
            at = firsts[places].searchsorted(self.starts[own], side="right")
            np.add.at(sums, places.take(at - 1, mode="clip"), parts[own])
        return [
            (idle and idle / (idle + left), wrong and wrong / left)
            for idle, left, wrong in sums.tolist()
        ]

    def warnings(self) -> list[Notice]:
        warnings = []
        if self.idle.any():
            seconds = (self.seconds * self.idle / self.sizes).sum()
            warnings.append(
                _IDLE(length=seconds, at=moment(self.idle_from[self.idle > 0][0], dated=True))
            )
        for kind, own in ((_MISDATED, self.misdated), (_OUTDATED, self.outdated)):
            if own.any():
                first = moment(self.starts[own][0], dated=True)
                warnings.append(kind(length=self.seconds[own].sum(), at=first))
        return warnings


def of_details(details: Sequence[Detail]) -> dict[int, RecordQuality]:
    """Read the quality of the details' records in one query, for those that have noted pieces."""
    bridges = {detail.member.bridge_id for detail in details}
    counted = Recording.objects.filter(bridge__in=bridges, withdrawn=False).order_by()
    rows: dict[str, list[float]] = defaultdict(list)
    for parts, passages, uploaded in counted.values_list("parts", "passages", "uploaded"):
        _gather(rows, parts, passages or 0.0, uploaded.timestamp())
    return {
        detail.pk: _judged(np.array(own).reshape(-1, 8), detail.member.in_service)
        for detail in details
        if (own := rows.get(str(detail.pk)))
    }


def _gather(
    rows: dict[str, list[float]], parts: list[dict[str, Any]], passages: float, uploaded: float
) -> None:
    """Adds to each note its passages a second, whether it is dated, its upload, and if outdated."""
    seconds: dict[str, float] = defaultdict(float)
    for part in parts if passages else ():
        for detail, notes in part.get("pieces", {}).items():
            seconds[detail] += sum(each[1] for each in notes)
    outdated = parts[0].get("outdated", ()) if parts else ()
    for part in parts:
        for detail, notes in part.get("pieces", {}).items():
            rate = passages / seconds[detail] if passages and seconds[detail] else 0.0
            for each in notes:
                rows[detail] += (*each, rate, part["dated"], uploaded, detail in outdated)


def _judged(table: Floats, in_service: date) -> RecordQuality:
    table = table[table[:, 1] > 0]
    table = table[table[:, 0].argsort()]
    starts, seconds, before, after, rates, dated, uploaded, outdated = table.T
    triggered = rates > 0
    scale, idle = np.where(triggered, rates, 1.0), np.zeros((2, len(starts)))
    for own, limits in ((~triggered, idle_periods.SECONDS), (triggered, idle_periods.PASSAGES)):
        sizes, early, late = ((each * scale)[own] for each in (seconds, before, after))
        idle[:, own] = idle_periods.idle(sizes, early, late, limits)
    first_day = datetime.combine(max(in_service, CLOCKS_TRUSTED_FROM), time(), UTC)
    wrong = (starts < first_day.timestamp() - _DAY) | (starts > uploaded + _DAY)
    return RecordQuality(
        starts=starts,
        seconds=seconds,
        sizes=seconds * scale,
        idle=idle.sum(axis=0),
        idle_from=np.where(idle[0] > 0, starts, starts + seconds - after),
        dated=dated > 0,
        triggered=triggered,
        misdated=wrong & (dated > 0),
        outdated=outdated > 0,
    )
