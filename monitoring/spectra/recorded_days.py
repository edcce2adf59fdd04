"""Find the days that have recorded time."""

import calendar
from dataclasses import dataclass
from datetime import date, timedelta

from django.db.models import F, Q, Sum
from django.db.models.functions import Floor

from bridges.models import Bridge, Detail
from monitoring.models import Piece

_DAY = 86400.0
_EPOCH = date(1970, 1, 1)


@dataclass(frozen=True)
class Day:
    date: date
    seconds: float = 0.0
    passages: float = 0.0

    @property
    def hours(self) -> float:
        return self.seconds / 3600

    @property
    def level(self) -> str:
        """How much of the day is recorded, as the calendar's legend names it."""
        if not self.seconds:
            return "passages" if self.passages else "none"
        return "full" if self.hours >= 23 else "most" if self.hours >= 12 else "some"


def days(bridge: Bridge, detail: Detail | None = None) -> list[Day]:
    """List the UTC days with recorded time, of one detail or else of the detail that has most."""
    pieces = Piece.objects.filter(recording__bridge=bridge, recording__withdrawn=False, dated=True)
    if detail:
        pieces = pieces.filter(detail=detail)
    sums = pieces.values("detail", day=Floor(F("start") / _DAY)).annotate(
        time=Sum("seconds", filter=Q(passages=0), default=0.0), passed=Sum("passages")
    )
    best: dict[int, tuple[float, float]] = {}
    for row in sums:
        number = int(row["day"])
        best[number] = max(best.get(number, (0.0, 0.0)), (min(row["time"], _DAY), row["passed"]))
    return [Day(_EPOCH + timedelta(number), *best[number]) for number in sorted(best)]


def months(covered: list[Day], year: int) -> list[list[Day]]:
    """List the days of `year` by month, from the first to the last month with recorded time."""
    known = {day.date: day for day in covered if day.date.year == year}
    numbers = [day.month for day in known]
    grid = []
    for month in range(min(numbers, default=1), max(numbers, default=0) + 1):
        dates = (date(year, month, n + 1) for n in range(calendar.monthrange(year, month)[1]))
        grid.append([known.get(each, Day(each)) for each in dates])
    return grid
