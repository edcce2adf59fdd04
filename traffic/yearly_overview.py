"""A bridge's or a line's traffic year by year, for its page and the API."""

import math
from dataclasses import dataclass

import numpy as np
from django.utils import timezone

from bridges.models import Bridge, Line
from core.notices import Notice
from mechanics.arrays import Floats
from mechanics.timeline import Interval, Rate, decimal_year
from traffic import flows
from traffic.models import Period, TrafficHistory

_YEARS_AHEAD = 30
# Of a line with no bridge, and so no opening.
_YEARS_BACK = 30
_A_DAY = 1 / 400


@dataclass(frozen=True)
class Year:
    year: int
    basis: str  # stated, filled, unknown or forecast: the weakest that any part of the year has
    passages: float
    gross_tonnes: float


@dataclass(frozen=True, eq=False)
class TrafficOverview:
    periods: list[Period]
    traffic: flows.Traffic
    now: float
    edges: Floats

    @property
    def history(self) -> TrafficHistory:
        return self.periods[0].traffic_history

    @property
    def warnings(self) -> tuple[Notice, ...]:
        return self.traffic.warnings

    @property
    def years(self) -> list[Year]:
        edges, traffic = self.edges, self.traffic
        unknown = np.diff(edges) - _time_in(traffic.cover, edges) > _A_DAY
        unknown |= traffic.unknown_on(traffic.unknown).between(edges) > _A_DAY
        filled = _time_in(traffic.filled, edges) > _A_DAY
        basis = np.select(
            [unknown, filled, edges[:-1] >= self.now], ["unknown", "filled", "forecast"], "stated"
        )
        columns = (basis, traffic.passages.between(edges), traffic.volume.between(edges))
        rows = zip(edges[:-1], *(column.tolist() for column in columns), strict=True)
        return [Year(math.floor(start), *rest) for start, *rest in rows]

    @property
    def totals(self) -> dict[str, float]:
        """Today's rates, and the sums from the opening until today."""
        today, past = np.array([self.now]), np.array([min(self.edges[0], self.now), self.now])
        passages, volume = self.traffic.passages, self.traffic.volume
        return {
            "passages_a_year": float(passages.at(today)[0]),
            "gross_tonnes_a_year": float(volume.at(today)[0]),
            "passages_to_date": float(passages.between(past)[0]),
            "gross_tonnes_to_date": float(volume.between(past)[0]),
        }


def overview(owner: Line | Bridge) -> TrafficOverview | None:
    """Return the traffic that applies to `owner`, until 30 years from now.

    None if there is none.
    """
    bridge = owner if isinstance(owner, Bridge) else None
    periods = flows.periods_for(bridge) if bridge else TrafficHistory.of(owner).stated()
    if not periods:
        return None
    now = decimal_year(timezone.now().date())
    opened = (
        decimal_year(owner.opened) if isinstance(owner, Bridge) else _opening(owner, periods, now)
    )
    until = math.floor(max(now, opened)) + 1 + _YEARS_AHEAD
    edges = np.maximum(np.arange(math.floor(opened), until + 1.0), opened)
    return TrafficOverview(
        periods, flows.from_periods(periods, opened, until, now, bridge), now, edges
    )


def _opening(line: Line, periods: list[Period], now: float) -> float:
    oldest = line.bridges.order_by("opened").values_list("opened", flat=True)[:1]
    days = [*oldest, *(period.start for period in periods if period.start)]
    return decimal_year(min(days)) if days else math.floor(now) - _YEARS_BACK


def _time_in(spans: tuple[Interval, ...], edges: Floats) -> Floats:
    return Rate.during(spans).between(edges)
