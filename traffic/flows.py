"""Turn a bridge's traffic history into flows of trains, for the calculation of damage.

`for_bridge` makes them, and they are immutable.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from typing import Any, cast

import numpy as np
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext as _

from bridges.models import Bridge
from core.notices import Notice
from mechanics.axles import Axles
from mechanics.fleet import Fleet
from mechanics.timeline import Interval, Rate, decimal_year
from mechanics.traffic import KN_PER_TONNE, Mode, Role, Train
from mechanics.traffic_history import GapRule, Rules, compact_rate, intervals
from traffic import catalogue, history_warnings
from traffic.models import Period, TrafficHistory
from traffic.schedule import Schedule, ScheduledTrain
from traffic.train_names import NamedTrain


@dataclass(frozen=True)
class VehicleCount:
    key: str
    name: str
    role: Role
    count: int


@dataclass(frozen=True, eq=False)
class Flow:
    """One train at one speed on one track, and its passages a year, forecast included."""

    train: str  # the key, which the loaded train shares with its empty return
    label: str
    axles: Axles
    speed: float  # km/h
    track: int  # or lane, from 1
    loaded: bool
    vehicles: tuple[VehicleCount, ...]
    rate: Rate
    fleet: Fleet | None = None  # the weighed vehicles of which `axles` is the usual one

    @property
    def outline(self) -> "Flow":
        """Simplify the flow for a quick ranking: a weighed fleet becomes its heaviest vehicle."""
        if self.fleet is None:
            return self
        heaviest = self.axles.scaled(self.fleet.heaviest / self.axles.weight)
        return replace(self, axles=heaviest, fleet=None)

    @property
    def wagons(self) -> int:
        """The vehicles that are not locomotives."""
        return sum(each.count for each in self.vehicles if each.role != "locomotive")

    @property
    def named(self) -> NamedTrain:
        """The train as the value of a notice."""
        return self.train, self.label, self.loaded

    @property
    def volume(self) -> Rate:
        """Gross tonnes a year."""
        return self.rate.times(self.axles.weight / KN_PER_TONNE)


@dataclass(frozen=True, eq=False)
class Traffic:
    """All flows that cross a bridge.

    Totals are computed from `flows`, so they stay right after `replace`.
    """

    flows: tuple[Flow, ...]
    cover: tuple[Interval, ...]  # stated, filled or forecast; a closure is covered with nothing
    filled: tuple[Interval, ...] = ()  # the past that a rule supplied, on one track or more
    unknown: Mapping[int, tuple[Interval, ...]] = field(default_factory=dict)  # by track, in cover
    tracks: int = 1
    meeting_share: float = 0.0  # of the trains, those that meet another on the bridge
    mode: Mode = "rail"
    assumed: bool = False  # some period is an estimate that no engineer has confirmed
    warnings: tuple[Notice, ...] = ()
    inputs: dict[str, Any] = field(default_factory=dict)  # for the assessment's record, as JSON

    @cached_property
    def running(self) -> list[Flow]:
        """The flows that have any passages."""
        return [flow for flow in self.flows if flow.rate.values.any()]

    @cached_property
    def volume(self) -> Rate:
        """Gross tonnes a year on all tracks."""
        return Rate.sum(flow.volume for flow in self.flows)

    @cached_property
    def passages(self) -> Rate:
        """Trains or lorries a year on all tracks."""
        return Rate.sum(flow.rate for flow in self.flows)

    def unknown_on(self, tracks: Iterable[int]) -> Rate:
        """How many of these tracks have unknown traffic."""
        return Rate.during(span for track in tracks for span in self.unknown.get(track, ()))

    def comparable_with(self, year: float) -> tuple[Interval, ...]:
        """Find the time with data for every track that has data in `year`."""
        moment = np.array([year])
        known = [track for track in self.unknown if not self.unknown_on([track]).at(moment)[0]]
        if not known:
            return self.cover
        whole = Rate.sum([Rate.during(self.cover), self.unknown_on(known).times(-1)])
        return intervals(whole.edges, whole.values > 0)


def periods_for(bridge: Bridge) -> list[Period]:
    """Return the bridge's own periods if it has any, or else its line's. One query."""
    return periods_by_bridge([bridge])[bridge.pk]


def periods_by_bridge(bridges: Sequence[Bridge]) -> dict[int, list[Period]]:
    """Read the periods of many bridges in one query, and give them by the bridge's id."""
    own = Q(traffic_history__bridge__in=[bridge.pk for bridge in bridges])
    shared = Q(traffic_history__line__in={bridge.line_id for bridge in bridges} - {None})
    by_owner: dict[tuple[int | None, int | None], list[Period]] = defaultdict(list)
    for period in Period.objects.filter(own | shared).select_related("traffic_history"):
        by_owner[period.traffic_history.bridge_id, period.traffic_history.line_id].append(period)
    return {
        bridge.pk: by_owner[bridge.pk, None] or by_owner[None, bridge.line_id] for bridge in bridges
    }


def for_bridge(bridge: Bridge, until: float, now: float | None = None) -> Traffic | None:
    """Return the traffic from the opening to the decimal year `until`, in at most three queries.

    None if neither the bridge nor its line has a history. The forecast starts at `now`.
    """
    periods = periods_for(bridge)
    return (
        from_periods(periods, decimal_year(bridge.opened), until, now, bridge) if periods else None
    )


def from_periods(
    periods: list[Period],
    opened: float,
    until: float,
    now: float | None = None,
    bridge: Bridge | None = None,
) -> Traffic:
    """Return the traffic that the periods of one history give between `opened` and `until`."""
    history = periods[0].traffic_history
    now = decimal_year(timezone.now().date()) if now is None else now
    rules = _rules(history, bridge)
    schedule = Schedule(periods, rules, opened, now, until)
    edges, tracks = schedule.edges, schedule.tracks.values()
    passages = np.sum([track.passages for track in tracks], axis=0)
    flows = tuple(
        _flow(run, schedule.trains[run.train], compact_rate(edges, passages[:, column]))
        for column, run in enumerate(schedule.runs)
        if passages[:, column].any()
    )
    return Traffic(
        flows,
        cover=intervals(edges, schedule.covered),
        filled=intervals(edges, schedule.filled),
        unknown=history_warnings.unknown_tracks(schedule, bridge),
        tracks=history.tracks,
        meeting_share=history.meeting_percent / 100 if history.tracks > 1 else 0.0,
        mode=schedule.mode or cast(Mode, bridge.carries if bridge else "rail"),
        assumed=any(period.assumed for period in periods),
        warnings=history_warnings.about(schedule, bridge),
        inputs=_record(schedule, rules),
    )


def _rules(history: TrafficHistory, bridge: Bridge | None) -> Rules:
    growth, law = history.growth, history.growth_law
    if growth is None and bridge:
        growth, law = bridge.traffic_growth, bridge.growth_law
    return Rules(
        gaps=cast(GapRule, history.gap_rule),
        to_opening=history.fill_to_opening,
        to_today=history.fill_to_today,
        growth=(growth or 0.0) / 100,
        compound=law == Bridge.Growth.COMPOUND,
        growth_limit=history.growth_limit or math.inf,
    )


def _flow(run: ScheduledTrain, train: Train, rate: Rate) -> Flow:
    counts: Counter[tuple[str, str, Role]] = Counter()
    for vehicle, count in train.parts:
        counts[vehicle.key, vehicle.name, vehicle.role] += count
    return Flow(
        train=train.key,
        label=train.name if run.loaded else _("%s, empty") % train.name,
        axles=train.axles if run.loaded else train.empty_axles,
        speed=run.speed,
        track=run.track,
        loaded=run.loaded,
        vehicles=tuple(VehicleCount(*vehicle, count) for vehicle, count in counts.items()),
        rate=rate,
        fleet=train.fleet,
    )


def _record(schedule: Schedule, rules: Rules) -> dict[str, Any]:
    history = schedule.history
    return {
        "history": history.pk,
        "owner": history.owner_kind,
        "tracks": history.tracks,
        "meeting_percent": history.meeting_percent,
        "whole_trains": history.whole_trains,
        "rules": {**asdict(rules), "growth_limit": history.growth_limit},
        "periods": [_period_record(period) for period in schedule.periods],
        "trains": {key: _train_record(train) for key, train in schedule.trains.items()},
    }


def _period_record(period: Period) -> dict[str, Any]:
    plain = ("makeup", "unit", "amount", "speed", "track", "return_track")
    return {
        "start": period.start and period.start.isoformat(),
        "end": period.end and period.end.isoformat(),
        **{name: getattr(period, name) for name in plain},
        "empty_returns": period.returns,
        **({"assumed": True} if period.assumed else {}),
    }


def _train_record(train: Train) -> dict[str, Any]:
    record: dict[str, Any] = {"name": train.name, "speed": train.speed, "axles": train.axles.key}
    if train.fleet:
        record["weighed_vehicles"] = train.fleet.digest
    elif train.key not in catalogue.trains():  # a user's train may change, so keep it as it was
        record["parts"] = [
            {
                "name": vehicle.name,
                "count": count,
                "loads": list(vehicle.loads),
                "empty_loads": list(vehicle.tare_loads),
                "lengths": [vehicle.front, *vehicle.spacings, vehicle.rear],
            }
            for vehicle, count in train.parts
        ]
    return record
