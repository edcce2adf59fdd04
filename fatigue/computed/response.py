"""A detail's stress model and its spectra for trains, as values that need no database."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from core.errors import InputError
from core.i18n import gettext as _
from mechanics import dynamic_factors
from mechanics.axles import Axles
from mechanics.cycles import Cycles
from mechanics.dynamic_factors import Conditions, DynamicFactor
from mechanics.passages import Stresses, TrainCrossing, severity, static_cycles
from mechanics.vibration.moving import ModalRun, Span
from traffic.flows import Flow


@dataclass(frozen=True, eq=False)
class Response:
    """How a detail responds to trains. `lines` apply to every track that `tracks` does not name."""

    lines: Stresses
    conditions: Conditions
    dynamic_factor: DynamicFactor = field(default_factory=lambda: dynamic_factors.get("none"))
    tracks: Mapping[int, Stresses] = field(default_factory=dict)
    direction: str = "both"  # or "forward", from the line's start, or "backward"
    any_track: bool = True  # False if `tracks` are all that the structure has
    span: Span | None = None  # if its vibration is computed

    def on_track(self, track: int) -> Stresses:
        if track not in self.tracks and not self.any_track:
            text = _("Traffic runs on track %d, but the structural model has no load path for it.")
            raise InputError(text % track)
        return self.tracks.get(track, self.lines)

    @property
    def unstressed_by(self) -> list[int]:
        """The tracks that are stated not to stress the detail."""
        return [track for track, lines in self.tracks.items() if not lines.main.y.any()]

    def factor(self, flow: Flow) -> float:
        """Return the dynamic factor.

        With modal analysis, it is the factor that makes the static cycles as severe as the dynamic
        ones.
        """
        if flow.speed not in self._assumed:
            conditions = replace(self.conditions, speed=flow.speed)
            self._assumed[flow.speed] = self.dynamic_factor(conditions)
        return self._assumed[flow.speed] * self._amplification(flow)

    def _amplification(self, flow: Flow) -> float:
        if self.span is None:
            return 1.0
        ways = self._ways[self.on_track(flow.track)]
        static = [TrainCrossing(flow.axles, lines, flow.speed) for lines in ways]
        modal = [ModalRun(flow.axles, lines, flow.speed, span=self.span) for lines in ways]
        still, moving = (
            severity(Cycles.join(run.cycles() for run in runs)) for runs in (static, modal)
        )
        return moving / still if still else 1.0

    def runs(self, flow: Flow) -> list[TrainCrossing]:
        """List the ways in which a flow's train crosses. All of them are equally frequent.

        A weighed fleet crosses as its usual vehicle, loaded to be as severe as the mean passage.
        """
        ways, factor = self._ways[self.on_track(flow.track)], self.factor(flow)
        if self.span and not flow.fleet:
            rest = factor / self._amplification(flow)
            return [ModalRun(flow.axles, way, flow.speed, rest, span=self.span) for way in ways]
        return [
            TrainCrossing(_equivalent(flow, lines), lines, flow.speed, factor) for lines in ways
        ]

    def cycles(self, flow: Flow, component: str = "direct") -> Cycles:
        """Return the cycles of one passage, averaged over its directions."""
        if (flow, component) not in self._counted:
            self._counted[flow, component] = self._count(flow, component)
        return self._counted[flow, component]

    def _count(self, flow: Flow, component: str) -> Cycles:
        ways = self._ways[self.on_track(flow.track)]
        if flow.fleet:
            parts = [flow.fleet.cycles(way, component).scaled(self.factor(flow)) for way in ways]
        elif self.span:
            parts = [run.cycles(component) for run in self.runs(flow)]
        else:
            return static_cycles(flow.axles, ways, component).scaled(self.factor(flow))
        return Cycles.join(parts).repeated(1 / len(parts))

    @cached_property
    def _assumed(self) -> dict[float, float]:
        return {}

    @cached_property
    def _counted(self) -> dict[tuple[Flow, str], Cycles]:
        return {}

    @cached_property
    def _ways(self) -> dict[Stresses, tuple[Stresses, ...]]:
        def ways(lines: Stresses) -> tuple[Stresses, ...]:
            turned = lines if self.direction == "forward" else lines.mirrored()
            return (
                (lines, turned) if self.direction == "both" and turned is not lines else (turned,)
            )

        return {lines: ways(lines) for lines in (self.lines, *self.tracks.values())}


def _equivalent(flow: Flow, lines: Stresses) -> Axles:
    usual = flow.fleet and severity(TrainCrossing(flow.axles, lines, flow.speed).cycles())
    if flow.fleet is None or not usual:
        return flow.axles
    return flow.axles.scaled(severity(flow.fleet.cycles(lines, "direct")) / usual)


@dataclass(frozen=True, eq=False)
class Given:
    """The given cycles for each train or wagon.

    An empty `train`, `track` or `loaded` matches any.
    """

    cycles: Cycles
    per_wagon: bool = False
    train: str = ""
    track: int | None = None
    loaded: bool | None = None
    crossing: bool = False  # the cycles of both trains of a meeting
    component: str = "direct"

    def fits(self, flow: Flow) -> bool:
        return (
            self.train in ("", flow.train)
            and self.track in (None, flow.track)
            and self.loaded in (None, flow.loaded)
        )

    @property
    def closeness(self) -> tuple[bool, bool, bool]:
        return bool(self.train), self.track is not None, self.loaded is not None


def given_cycles(
    spectra: Iterable[Given], flow: Flow, component: str, *, crossing: bool = False
) -> Cycles | None:
    """Return a passage's cycles from the spectra that match the flow best, or None.

    The closest for the train and the closest for its wagons add up, unless only one names it.
    """
    fitting = [
        each
        for each in spectra
        if (each.component, each.crossing) == (component, crossing)
        and each.fits(flow)
        and (flow.wagons or not each.per_wagon)
    ]
    if not fitting:
        return None
    fitting = [each for each in fitting if each.train] or fitting
    closest = {e.per_wagon: e.closeness for e in sorted(fitting, key=lambda each: each.closeness)}
    return Cycles.join(
        each.cycles.repeated(flow.wagons if each.per_wagon else 1)
        for each in fitting
        if each.closeness == closest[each.per_wagon]
    )
