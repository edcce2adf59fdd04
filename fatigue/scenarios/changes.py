"""A scenario's changes as plain values, and their effect on one bridge's trains."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from core.notices import Notice, NoticeKind, Severity, gettext_noop
from core.numbers import format_message, significant
from fatigue.assessment.cases import BridgeCase
from fatigue.scenarios.models import CHANGES, Scenario
from mechanics.timeline import decimal_year
from mechanics.traffic import KN_PER_TONNE
from traffic import flows
from traffic.fields import marked
from traffic.flows import Flow, Traffic
from traffic.models import Period, Stock, TrafficHistory

# Axle loads within this share of each other are the same, as 9.81 and 10 kN to the tonne are.
_SAME_LOAD = 0.025

_MODES_DIFFER = NoticeKind(
    "scenario.modes_differ",
    gettext_noop("One of the bridge and its line is road and the other rail: check the figures."),
)
_NEW_TRAIN_LEFT_OUT = NoticeKind(
    "scenario.new_train_left_out",
    gettext_noop("The new train is left out: rail and road traffic do not mix."),
)
_NO_FREIGHT = NoticeKind(
    "scenario.no_freight",
    gettext_noop("No loaded freight runs here, so there are no axle loads to change."),
)
_AXLES_LIGHTER = NoticeKind(
    "scenario.axles_lighter",
    gettext_noop(
        "The heaviest freight axle here is %(real)s t, not %(stated)g t, so the trains stay below"
        " the new load."
    ),
    real=significant,
)
_AXLES_HEAVIER = NoticeKind(
    "scenario.axles_heavier",
    gettext_noop(
        "The heaviest freight axle here is %(real)s t, not %(stated)g t. No train is raised past "
        "the new load, or changed by more than the ratio of the loads given."
    ),
    Severity.INFO,
    real=significant,
)
_OWN_HISTORY = NoticeKind(
    "scenario.own_history",
    gettext_noop("It has its own traffic history, and the changes were made to that."),
    Severity.INFO,
)
_NONE_SLOWED = NoticeKind(
    "scenario.none_slowed",
    gettext_noop("No train here is faster than the speed limit."),
    Severity.INFO,
)


@dataclass(frozen=True)
class ScenarioChanges:
    """The fields of `Scenario` as plain values, with `start` in decimal years.

    `mode` is the line's kind of traffic.
    """

    start: float
    mode: str = "rail"
    axle_load_now: float | None = None
    axle_load: float | None = None
    keep: str = Scenario.Keep.TONNAGE
    more_trains: float | None = None
    new_train: str = ""
    new_trains_per_day: float | None = None
    new_train_speed: float | None = None
    speed_limit: float | None = None
    stress_factor: float | None = None
    member_name: str = ""

    @classmethod
    def of(cls, scenario: Scenario, now: float) -> "ScenarioChanges":
        given = {name: getattr(scenario, name) for name in CHANGES}
        return cls(max(decimal_year(scenario.start), now), _mode(scenario), **given)

    @property
    def axle_ratio(self) -> float:
        return self.axle_load / self.axle_load_now if self.axle_load and self.axle_load_now else 1.0

    @property
    def alters_traffic(self) -> bool:
        return any((self.axle_ratio != 1, self.more_trains, self.new_train, self.speed_limit))

    def passages(self, load: float) -> float:
        """Return the factor on the number of trains whose weight changes by the factor `load`."""
        more = 1 + (self.more_trains or 0) / 100
        return more / load if self.keep == Scenario.Keep.TONNAGE else more

    def strengthening(self, member_name: str) -> float:
        named = self.member_name.casefold() in ("", member_name.casefold())
        return self.stress_factor if named and self.stress_factor else 1.0

    def in_words(self, stock: Stock) -> list[str]:
        facts: dict[str, Any] = {name: getattr(self, name) for name in CHANGES}
        said = []
        if self.axle_load:
            text = format_message(_("Axle load from %(axle_load_now)g to %(axle_load)g t"), facts)
            if self.axle_ratio < 1 and self.mode == "rail":
                text += " " + _("(freight locomotives too)")
            same = self.keep == Scenario.Keep.TONNAGE
            kept = _("the same tonnage") if same else _("the same trains")
            said.append(f"{text}, {kept}")
        if more := self.more_trains:
            text = _("%g %% more trains") if more > 0 else _("%g %% fewer trains")
            said.append(format_message(text, abs(more)))
        if self.new_train:
            mix = stock.makeup(self.new_train)
            facts["name"] = marked(mix.name, mix.origin)
            text = format_message(_("%(name)s, %(new_trains_per_day)g a day on each track"), facts)
            said.append(text + (f", {self.new_train_speed:g} km/h" if self.new_train_speed else ""))
        if self.speed_limit:
            said.append(format_message(_("Speed limit of %(speed_limit)g km/h"), facts))
        if self.stress_factor:
            facts["where"] = self.member_name or _("every member")
            said.append(format_message(_("Stress × %(stress_factor)g in %(where)s"), facts))
        return said


def _mode(scenario: Scenario) -> str:
    """Find the kind of traffic: that of the line's history, or else that of most of the bridges."""
    if scenario.line_id:
        stated = Period.objects.filter(traffic_history__line=scenario.line_id).exclude(makeup="")
        if period := stated.last():
            return Stock().makeup(period.makeup).mode
    carried = list(scenario.bridges.values_list("carries", flat=True))
    return max(("rail", "road"), key=carried.count)


@dataclass(frozen=True, eq=False)
class Shift:
    """A flow under the scenario. `after` keeps its axles, whose loads are multiplied by `load`.

    `before` is the flow without the scenario, or for a new train without the speed limit.
    """

    before: Flow
    after: Flow
    load: float = 1.0
    is_new: bool = False

    @property
    def slowed(self) -> bool:
        return self.after.speed < self.before.speed


class AlteredTraffic:
    """One bridge's traffic under the scenario, from the scenario's start on."""

    def __init__(self, case: BridgeCase, changes: ScenarioChanges, stock: Stock) -> None:
        self.case, self.changes, self._stock = case, changes, stock

    @cached_property
    def shifts(self) -> list[Shift]:
        """The flows under the scenario.

        Each `after` has its own key, so that it can be given its own stress.
        """
        old = [(flow, False) for flow in (self.case.traffic.flows if self.case.traffic else ())]
        new = [(flow, True) for flow in self._new_flows()]
        return [self._shift(str(key), *each) for key, each in enumerate(old + new)]

    @cached_property
    def running(self) -> list[Shift]:
        """Today's trains that still run after the start."""
        return [each for each in self.shifts if not each.is_new and self._runs(each.before)]

    @cached_property
    def added(self) -> list[Shift]:
        return [each for each in self.shifts if each.is_new]

    def traffic(self, shifts: list[Shift]) -> Traffic:
        after = tuple(each.after for each in shifts)
        if self.case.traffic:
            return replace(self.case.traffic, flows=after)
        return Traffic(after, ((self.changes.start, self.case.end),))

    @property
    def tonnage(self) -> float | None:
        """Gross tonnes on all tracks in the first year, where the traffic history gives them."""
        year = np.array([self.changes.start, self.changes.start + 1])
        tonnes = sum(each.load * each.after.volume.between(year)[0] for each in self.shifts)
        return float(tonnes) if self.running else None

    @cached_property
    def warnings(self) -> list[Notice]:
        """The warnings that prevent a full judgement of every detail of the bridge."""
        carried = self.case.traffic.mode if self.case.traffic else self.case.bridge.carries
        warnings = []
        if carried != self.changes.mode and self.changes.alters_traffic:
            warnings.append(_MODES_DIFFER())
        if self.changes.new_train and not self.added:
            warnings.append(_NEW_TRAIN_LEFT_OUT())
        if self.changes.axle_ratio != 1 and self.running and not self._freight:
            warnings.append(_NO_FREIGHT())
        if self.changes.axle_ratio > 1 and 0 < self._heaviest_over_stated < 1 - _SAME_LOAD:
            warnings.append(_AXLES_LIGHTER(**self._axle_facts))
        return warnings

    @property
    def traffic_warnings(self) -> list[Notice]:
        traffic, limit, found = self.case.traffic, self.changes.speed_limit, []
        if traffic and traffic.inputs.get("owner") == "bridge" and self.changes.alters_traffic:
            found.append(_OWN_HISTORY())
        if self._heaviest_over_stated > 1 + _SAME_LOAD:
            found.append(_AXLES_HEAVIER(**self._axle_facts))
        if limit and self.running and not any(each.slowed for each in self.running + self.added):
            found.append(_NONE_SLOWED())
        return found

    @cached_property
    def _heaviest(self) -> float:
        """Return the heaviest freight axle in tonnes, or 0 if it is not known."""
        loads = [self._axle_load(flow) for flow in self._freight]
        return max(filter(None, loads)) if loads and all(loads) else 0.0

    @property
    def _heaviest_over_stated(self) -> float:
        stated = self.changes.axle_load_now
        return self._heaviest / stated if stated else 0.0

    @property
    def _axle_facts(self) -> dict[str, Any]:
        return {"real": self._heaviest, "stated": self.changes.axle_load_now}

    @cached_property
    def _freight(self) -> list[Flow]:
        return [each.before for each in self.running if _is_freight(each.before)]

    def _runs(self, flow: Flow) -> bool:
        return bool(flow.rate.between(np.array([self.changes.start, self.case.end]))[0] > 0)

    def _shift(self, key: str, flow: Flow, is_new: bool) -> Shift:
        load = 1.0 if is_new else self._load(flow)
        rate = flow.rate if is_new else flow.rate.times(self.changes.passages(load))
        speed = min(flow.speed, self.changes.speed_limit or flow.speed)
        return Shift(flow, replace(flow, train=key, speed=speed, rate=rate), load, is_new)

    def _load(self, flow: Flow) -> float:
        ratio, target = self.changes.axle_ratio, self.changes.axle_load
        if ratio == 1 or not target or not _is_freight(flow):
            return 1.0
        own = self._axle_load(flow)
        return float(np.clip(target / own, min(ratio, 1), max(ratio, 1))) if own else ratio

    def _axle_load(self, flow: Flow) -> float | None:
        """Return the heaviest axle of the wagons, in tonnes.

        A weighed fleet has no single axle load.
        """
        if flow.fleet:
            return None
        vehicles = [vehicle for vehicle, _count in self._stock.train(flow.train).parts]
        hauled = [vehicle for vehicle in vehicles if vehicle.role != "locomotive"]
        return max(max(vehicle.loads) for vehicle in hauled or vehicles) / KN_PER_TONNE

    def _new_flows(self) -> tuple[Flow, ...]:
        changes, case = self.changes, self.case
        carried = case.traffic.mode if case.traffic else case.bridge.carries
        if not changes.new_train or self._stock.makeup(changes.new_train).mode != carried:
            return ()
        period = Period(
            traffic_history=TrafficHistory(tracks=case.traffic.tracks if case.traffic else 1),
            makeup=changes.new_train,
            unit=Period.Unit.TRAINS_PER_DAY,
            amount=changes.new_trains_per_day,
            speed=changes.new_train_speed,
        )
        return flows.from_periods([period], case.now - 1, case.end, case.now).flows


def _is_freight(flow: Flow) -> bool:
    roles = {vehicle.role for vehicle in flow.vehicles}
    return flow.loaded and ("wagon" in roles or "coach" not in roles)
