"""Convert local times to UTC, through the changes to and from summer time."""

from collections.abc import Iterable
from datetime import UTC, datetime, timedelta

import numpy as np

from core.i18n import gettext as _
from mechanics.arrays import Floats
from monitoring.readers.options import zone_named

EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_SLOT = 900  # clocks change on a quarter of an hour


class LocalClock:
    """Converts a file's times block by block.

    The hour that comes twice in autumn is summer time until the times step back.
    """

    def __init__(self, zone: str | None, step: float | None = None, repeated: bool = False) -> None:
        self._zone = zone_named(zone) if zone and zone != "UTC" else None
        # At one sample an hour the time does not step back but stands still.
        self._back = 0.0 if step and step >= 1800 else -1.0
        self._repeated = repeated
        self._last = -np.inf

    def to_utc(self, wall: Floats) -> Floats:
        """Seconds since 1970 UTC; NaN for a time that the change to summer time skips."""
        if self._zone is None or not len(wall):
            return wall
        first, second = self._offsets(wall)
        twice = first > second
        stepped_back = twice & (np.diff(wall, prepend=self._last) <= self._back)
        index = np.arange(len(wall))
        last_step = np.maximum.accumulate(
            np.where(stepped_back, index, -1 if self._repeated else -3)
        )
        repeated = last_step > np.maximum.accumulate(np.where(twice, -2, index))
        self._repeated, self._last = bool(repeated[-1]), wall[-1]
        return np.where(first < second, np.nan, wall - np.where(repeated, second, first))

    def starts_repeated(self, blocks: Iterable[Floats]) -> bool | None:
        """Whether the file begins in the second pass of a repeated hour; None if it cannot tell."""
        last = -np.inf
        for wall in blocks if self._zone else ():
            first, second = self._offsets(wall)
            inside = int(np.argmin(np.append(first > second, False)))
            if last == -np.inf and not inside:
                return False
            if (np.diff(wall[:inside], prepend=last) <= self._back).any():
                return False
            if inside < len(wall):
                return True
            last = wall[-1]
        return None if last > -np.inf else False

    def _offsets(self, wall: Floats) -> tuple[Floats, Floats]:
        slots = wall // _SLOT
        starts = np.flatnonzero(np.diff(slots, prepend=np.inf))
        lengths = np.diff(starts, append=len(slots))
        moments = [EPOCH + timedelta(seconds=slot * _SLOT) for slot in slots[starts]]

        def offsets(fold: int) -> Floats:
            local = (moment.replace(tzinfo=self._zone, fold=fold) for moment in moments)
            return np.repeat(
                [(m.utcoffset() or timedelta()).total_seconds() for m in local], lengths
            )

        return offsets(0), offsets(1)


def local_to_utc(wall: float, zone: str | None) -> float:
    """Convert one local time to seconds since 1970 UTC."""
    return (EPOCH + timedelta(seconds=wall)).replace(tzinfo=zone_named(zone or "UTC")).timestamp()


def zone_notes(zone: str | None) -> tuple[str, ...]:
    return () if zone else (_("The times state no zone and were taken as UTC."),)
