"""The traffic that screening runs: the history if there is one, or else a daily count."""

import math
from dataclasses import dataclass

import numpy as np

from bridges.models import Bridge
from mechanics.arrays import Floats
from mechanics.screening import ScreeningFlow
from mechanics.timeline import DAYS_PER_YEAR, Rate, decimal_year
from traffic import catalogue, flows
from traffic.models import Period, Stock

LORRY_SHARE = 0.1
PAST_GROWTH = 0.02
# The busier direction takes this share of the lorries. Its outer lane takes a share of those
# that depends on the lanes in that direction (AASHTO LRFD, table 3.6.1.4.2-1).
_ONE_DIRECTION, _OUTER_LANE = 0.55, (1.0, 0.85, 0.8)
_LORRY_SPEED = 80.0
_AMERICAN_LORRY, _OTHER_LORRIES = "aashto:truck", "mix:flm4-medium"
# North American wagons have axles of 32.5 t, against 25 t in the EN heavy mix.
_HEAVY_HAUL_COUNTRIES, _HEAVY_HAUL = ("US", "CA", "MX"), 1.3


@dataclass(frozen=True)
class DefaultTraffic:
    """The traffic that is assumed for a bridge without a traffic history.

    `makeup` is the key of a mix or lorry, whose axle loads are multiplied by `load_factor`. It
    crosses `per_day` times a day on the busiest track or lane, and `total` times on all of them.
    """

    makeup: str
    per_day: float
    total: float
    load_factor: float = 1.0


def default_traffic(bridge: Bridge) -> DefaultTraffic | None:
    """Choose the vehicles for the bridge's daily count. None if it has no count."""
    total = bridge.passages_per_day
    if bridge.carries == Bridge.Carries.RAIL:
        if not total:
            return None
        per_day = total / (bridge.lane_count or 1)
        if bridge.country in _HEAVY_HAUL_COUNTRIES:
            return DefaultTraffic("mix:heavy", per_day, total, _HEAVY_HAUL)
        return DefaultTraffic(catalogue.BY_ERA, per_day, total)
    total = total or LORRY_SHARE * (bridge.vehicles_per_day or 0)
    lanes = bridge.lane_count or 2
    share = 1.0 if lanes == 1 else _ONE_DIRECTION * _OUTER_LANE[min(lanes // 2, 3) - 1]
    makeup = _AMERICAN_LORRY if bridge.country == "US" else _OTHER_LORRIES
    return DefaultTraffic(makeup, share * total, total) if total else None


@dataclass(frozen=True, eq=False)
class PastTraffic:
    """A bridge's past traffic, in steps of time between `edges`, which end today.

    `passages[step, stream]` is the number in each step. `unknown` is the number of years in each
    step that a history leaves unknown. `default` is None where a history is used.
    """

    streams: list[ScreeningFlow]
    edges: Floats
    passages: Floats
    unknown: Floats
    per_day: float
    default: DefaultTraffic | None = None
    has_filled_years: bool = False

    @property
    def grew(self) -> bool:
        """Whether the count is taken to have grown to today's by `PAST_GROWTH` a year."""
        return self.default is not None and self.default.makeup in (_AMERICAN_LORRY, _OTHER_LORRIES)


def loading_of(bridge: Bridge, periods: list[Period], now: float) -> PastTraffic | None:
    """Gather the traffic from the opening to the decimal year `now`.

    `periods` are those of the bridge's history. The result is None if nothing is known.
    """
    default = default_traffic(bridge)
    if default and all(_repeats_count(each, default) for each in periods):
        periods = []
    opened = min(decimal_year(bridge.opened), now)
    edges = np.array([opened, *range(math.floor(opened) + 1, math.ceil(now)), now], dtype=float)
    traffic = flows.from_periods(periods, opened, now + 1, now, bridge) if periods else None
    if traffic and traffic.mode == bridge.carries and traffic.flows:
        streams = [ScreeningFlow(f.axles, f.speed, f.rate, f.track, f.fleet) for f in traffic.flows]
        unknown = np.diff(edges) - Rate.during(traffic.cover).between(edges)
        unknown += np.minimum(traffic.unknown_on(traffic.unknown).between(edges), np.diff(edges))
        per_day = float(traffic.passages.at(np.array([now]))[0]) / DAYS_PER_YEAR
        passages = _passages(streams, edges)
        if passages.any() or not unknown.round(6).any():
            filled = bool(traffic.filled)
            return PastTraffic(streams, edges, passages, unknown.round(6), per_day, None, filled)
    if default is None:
        return None
    streams = _default_streams(default, opened, now)
    unknown = np.zeros(len(edges) - 1)
    return PastTraffic(streams, edges, _passages(streams, edges), unknown, default.total, default)


def _repeats_count(period: Period, default: DefaultTraffic) -> bool:
    """Tell whether a period is the assumed one that a bridge type makes from the daily count."""
    is_count = (period.makeup, period.unit) == (default.makeup, Period.Unit.TRAINS_PER_DAY)
    return period.assumed and is_count and (period.amount or 0) <= default.total


def _passages(streams: list[ScreeningFlow], edges: Floats) -> Floats:
    return np.column_stack([stream.rate.between(edges) for stream in streams])


def _default_streams(default: DefaultTraffic, opened: float, now: float) -> list[ScreeningFlow]:
    mix = Stock().makeup(default.makeup)
    eras = mix.eras or ((-math.inf, mix),)
    ends = [*(start for start, _mix in eras[1:]), math.inf]
    return [
        ScreeningFlow(
            train.axles if default.load_factor == 1 else train.axles.scaled(default.load_factor),
            train.speed or _LORRY_SPEED,
            Rate.constant(
                default.per_day * DAYS_PER_YEAR * share, *np.clip([start, end], opened, now)
            ),
        )
        for (start, era), end in zip(eras, ends, strict=True)
        if end > opened
        for train, share in era.shares
    ]
