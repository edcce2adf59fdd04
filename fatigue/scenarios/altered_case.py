"""Compute a detail under a scenario.

All its cycles follow the changes, or a warning says why not.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from itertools import product

import numpy as np

from core.notices import Notice, NoticeKind, Severity, gettext_noop
from core.numbers import significant
from fatigue.assessment.cases import DetailCase
from fatigue.common.contributions import Contribution
from fatigue.computed import lines
from fatigue.computed.response import Given, Response, given_cycles
from fatigue.computed.sources import Component, model_of
from fatigue.computed.streams import absent_tracks, absent_warning, compute
from fatigue.scenarios.changes import AlteredTraffic, Shift
from mechanics import ledger as ledgers
from mechanics.arrays import Bools
from mechanics.ledger import Ledger, Origin, Source
from traffic.flows import Flow
from traffic.train_names import train_name

# Spectra that do not say which train made which cycle.
_MIXED = (Origin.GIVEN, Origin.EXTRAPOLATED)

_STRENGTHENED = NoticeKind(
    "scenario.strengthened", gettext_noop("Strengthened: stress × %g."), Severity.INFO
)
_SPECTRA_SCALED = NoticeKind(
    "scenario.spectra_scaled",
    gettext_noop("Each train’s given spectrum is scaled by its axle load and dynamic factor."),
    Severity.INFO,
)
_MODEL_RUN = NoticeKind(
    "scenario.model_run", gettext_noop("The trains are run over the stress model."), Severity.INFO
)
_ALL_SCALED = NoticeKind(
    "scenario.all_scaled",
    gettext_noop("Its measured or yearly spectrum is scaled: ranges × %(stress)s, cycles × %(n)s."),
    Severity.INFO,
    stress=significant,
    n=significant,
)
_TOO_FAST = NoticeKind(
    "scenario.too_fast",
    gettext_noop("%s is faster than the dynamic factor covers: resonance is left out."),
    train=train_name,
)
_TRAIN_LEFT_OUT = NoticeKind(
    "scenario.train_left_out",
    gettext_noop("%s is left out: there is no stress model, and no spectrum for it."),
    train=train_name,
)
_TRAINS_NOT_TOLD_APART = NoticeKind(
    "scenario.trains_not_told_apart",
    gettext_noop(
        "Its spectrum does not tell the trains apart, so nothing is gained from a lower load or "
        "speed of only some of them."
    ),
)
_SPEED_LEFT_OUT = NoticeKind(
    "scenario.speed_left_out",
    gettext_noop(
        "The speed limit is left out: it needs a traffic history, and a stress model whose "
        "dynamic factor depends on speed."
    ),
)


@dataclass(frozen=True, eq=False)
class _LoadedResponse(Response):
    """A detail's response to heavier trains.

    Stress is linear in the load, so a heavier train needs no new count, weighed or not.
    """

    loads: Mapping[str, float] = field(default_factory=dict)

    def factor(self, flow: Flow) -> float:
        return super().factor(flow) * self.loads[flow.train]


class AlteredCase(DetailCase):
    """A detail under a scenario.

    Before the start it has the cycles of `today`. Read `rules` and `warnings` after `life`.
    """

    def __init__(self, today: DetailCase, altered: AlteredTraffic) -> None:
        super().__init__(today.bridge_case, today.detail)
        self._today, self._altered, self._changes = today, altered, altered.changes
        self._spectra = [each.given for each in self.detail.train_spectra.all()]
        self._altered_ledgers: dict[tuple[str, str | None, bool], Ledger] = {}
        self.rules: list[Notice] = []
        self.warnings: list[Notice] = []

    def computed(
        self, component: Component = "direct", dynamic_factor: str | None = None
    ) -> tuple[list[Source], Contribution]:
        """Give the cycles from traffic.

        All are marked as computed, which tells spectra for each train from yearly ones.
        """
        sources, contribution = self._today.computed(component, dynamic_factor)
        before = [_during(source, -math.inf, self._changes.start) for source in sources]
        after = self._run(self._altered.shifts, component, dynamic_factor) if sources else []
        return before + after, contribution

    def ledger(
        self,
        component: Component = "direct",
        dynamic_factor: str | None = None,
        *,
        corrosion: bool = True,
    ) -> Ledger:
        key = (component, dynamic_factor, corrosion)
        if key not in self._altered_ledgers:
            plain = super().ledger(component, dynamic_factor, corrosion=corrosion)
            self._altered_ledgers[key] = self._changed(plain, component, dynamic_factor)
        return self._altered_ledgers[key]

    def _changed(self, ledger: Ledger, component: Component, factor: str | None) -> Ledger:
        start = self._changes.start
        ledger = ledger.refined(np.union1d(ledger.edges, np.clip(start, *ledger.edges[[0, -1]])))
        later = ledger.edges[:-1] >= start
        mixed = later & (sum(ledger.cover[origin] for origin in _MIXED) > 0)
        if component != "shear" and ledger.cover[Origin.COMPUTED][later].any():
            self._explain_trains(self._altered.running + self._altered.added, component, factor)
        if mixed.any():
            ledger = _scaled(ledger, _MIXED, later, *self._uniform_factors(factor))
            self._explain_trains(self._altered.added, component, factor)
            if self._altered.added and (absent := self._absent_tracks(factor)):
                self.warnings.append(absent_warning(min(absent)))
            ledger = _with_sources(ledger, self._run(self._altered.added, component, factor), mixed)
        strengthening = self._changes.strengthening(self.detail.member.name)
        if strengthening != 1:
            self.rules.append(_STRENGTHENED(factor=strengthening))
            ledger = _scaled(ledger, list(Origin), later & (ledger.born <= start), strengthening, 1)
        return ledger

    def _response(self, factor: str | None) -> Response | None:
        model = model_of(self.detail)
        return lines.response(model, factor) if model else None

    def _absent_tracks(self, factor: str | None) -> list[int]:
        return absent_tracks(self._altered.traffic([]), self._response(factor), self._spectra)

    def _has_unknown_trains(self, factor: str | None) -> bool:
        """Tell whether trains missing from the history may stress the detail after the start."""
        if not (self.traffic and self._altered.running) or self._absent_tracks(factor):
            return True
        response = self._response(factor)
        unloaded = response.unstressed_by if response else ()
        return any(
            end > self._changes.start and track not in unloaded
            for track, spans in self.traffic.unknown.items()
            for _start, end in spans
        )

    def _run(self, shifts: list[Shift], component: str, factor: str | None) -> list[Source]:
        if not shifts:
            return []
        response, loaded = self._response(factor), None
        if response:
            own = {each.name: getattr(response, each.name) for each in fields(response)}
            loaded = _LoadedResponse(**own, loads={each.after.train: each.load for each in shifts})
        spectra = [given for each in shifts for given in self._given_for(each, response)]
        source = compute(self._altered.traffic(shifts), loaded, spectra, component).source
        return [_during(source, self._changes.start, math.inf)] if source else []

    def _given_for(self, shift: Shift, response: Response | None) -> Iterator[Given]:
        """Choose the given spectra.

        A spectrum for any train describes those that run today, and so not a new one.
        """
        spectra = [each for each in self._spectra if each.train or not shift.is_new]
        scale = shift.load * _dynamic_ratio(response, shift)
        for component, crossing in product({each.component for each in spectra}, (False, True)):
            cycles = given_cycles(spectra, shift.before, component, crossing=crossing)
            if cycles is not None:
                key = shift.after.train
                yield Given(cycles.scaled(scale), train=key, crossing=crossing, component=component)

    def _explain_trains(self, shifts: list[Shift], component: str, factor: str | None) -> None:
        if not self._changes.alters_traffic:
            return
        response = self._response(factor)
        for shift in shifts:
            alone = {
                each.component for each in self._given_for(shift, response) if not each.crossing
            }
            if alone & {component, "direct"}:
                self.rules.append(_SPECTRA_SCALED())
            elif response and response.on_track(shift.after.track).has(component):
                self.rules.append(_MODEL_RUN())
                if shift.is_new and _too_fast(shift, response):
                    self.warnings.append(_TOO_FAST(train=shift.before.named))
            else:
                self.warnings.append(_TRAIN_LEFT_OUT(train=shift.before.named))
                continue
            if shift.slowed and not _follows_speed(response):
                self.warnings.append(_SPEED_LEFT_OUT())

    def _uniform_factors(self, factor: str | None) -> tuple[float, float]:
        """Find one factor for all ranges and one for all counts.

        They are those of the train that the changes help least.
        """
        changes, running, response = self._changes, self._altered.running, self._response(factor)
        loads = [each.load for each in running]
        dynamics = [_dynamic_ratio(response, each) for each in running]
        if unknown := self._has_unknown_trains(factor):
            loads.append(max(changes.axle_ratio, 1.0))
            dynamics.append(1.0)
        load, dynamic = max(loads), max(dynamics)
        if changes.axle_ratio < 1 and load == 1:
            self.warnings.append(_TRAINS_NOT_TOLD_APART())
        if changes.speed_limit and (unknown or any(each.slowed for each in running)):
            if not running or not _follows_speed(response):
                self.warnings.append(_SPEED_LEFT_OUT())
            elif dynamic == 1:
                self.warnings.append(_TRAINS_NOT_TOLD_APART())
        stress, count = load * dynamic, changes.passages(load)
        if (stress, count) != (1, 1):
            self.rules.append(_ALL_SCALED(stress=stress, n=count))
        return stress, count


def _too_fast(shift: Shift, response: Response) -> bool:
    """Tell whether a train is too fast for the dynamic factor.

    Annex D's own trains never are, because the annex applies its factor to them.
    """
    own = shift.before.train.startswith("en1991:train-")
    return not own and shift.after.speed > response.dynamic_factor.top_speed


def _follows_speed(response: Response | None) -> bool:
    return response is not None and "speed" in response.dynamic_factor.needs


def _dynamic_ratio(response: Response | None, shift: Shift) -> float:
    if response is None or not shift.slowed:
        return 1.0
    return response.factor(shift.after) / response.factor(shift.before)


def _during(source: Source, start: float, end: float) -> Source:
    cover = ((max(low, start), min(high, end)) for low, high in source.cover)
    return replace(source, kind=Origin.COMPUTED, cover=tuple((a, b) for a, b in cover if a < b))


def _scaled(
    ledger: Ledger, origins: Sequence[Origin], steps: Bools, stress: float, count: float
) -> Ledger:
    """Scale the cycles from `origins` in `steps`: ranges by `stress`, and counts by `count`."""
    moved = ledger.repeats * steps
    moved[[block.source not in origins for block in ledger.blocks]] = 0.0
    rows = np.flatnonzero(moved.any(axis=1))
    blocks = [
        replace(ledger.blocks[i], cycles=ledger.blocks[i].cycles.scaled(stress)) for i in rows
    ]
    repeats = np.vstack((ledger.repeats - moved, moved[rows] * count))
    return replace(ledger, blocks=(*ledger.blocks, *blocks), repeats=repeats)


def _with_sources(ledger: Ledger, sources: list[Source], steps: Bools) -> Ledger:
    """Add the cycles of `sources` to the ledger's own, in `steps`."""
    if not sources:
        return ledger
    whole = ((ledger.service.start, ledger.service.end),)
    added = ledgers.build(ledger.service, (), [replace(each, cover=whole) for each in sources])
    repeats = np.vstack((ledger.repeats, added.refined(ledger.edges).repeats * steps))
    return replace(ledger, blocks=ledger.blocks + added.blocks, repeats=repeats)
