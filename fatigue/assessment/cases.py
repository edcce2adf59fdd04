"""The inputs of an assessment, gathered from the database and made into ledgers."""

import math
from datetime import datetime, timedelta
from functools import cached_property
from typing import Any, Literal

import numpy as np
from django.conf import settings
from django.utils import timezone

from bridges.inspections.condition import Condition, conditions, inspections_of
from bridges.inspections.models import Inspection
from bridges.models import Bridge, Detail, Repair
from fatigue.common.remarks import Remarks
from fatigue.computed import sources as computed
from fatigue.concrete.corrosion import applied as corroded
from fatigue.concrete.corrosion import as_built
from fatigue.inputs import loading, section_loss
from fatigue.methods import governing
from fatigue.methods.codes import settings_of
from fatigue.methods.models import MethodSettings
from mechanics import ledger
from mechanics.ledger import Ledger, Origin, Service, Source, Stream, Volume
from mechanics.life import Life, Term, evaluate
from mechanics.resistance import Resistance
from mechanics.timeline import DAYS_PER_YEAR, Rate, decimal_year, growth_factor
from mechanics.verdict import SHORT_LIFE
from monitoring.spectra import measured_cycles
from traffic import flows
from traffic.flows import Traffic

Component = Literal["direct", "shear", "von_mises"]


class BridgeCase:
    """What a bridge's details share. To ask "what if", set `traffic` or `repairs` before use."""

    def __init__(
        self, bridge: Bridge, as_of: datetime | None = None, horizon_years: int | None = None
    ) -> None:
        self.bridge = bridge
        self.as_of = as_of or timezone.now()
        self.now = decimal_year(self.as_of)
        # The class depends on whether the life ends soon, so the forecast always looks that far.
        years = horizon_years or max(settings.SPANLIFE_HORIZON_YEARS, SHORT_LIFE)
        self.end = float(math.ceil(self.now) + years)
        self._only: list[int] | None = None

    @cached_property
    def details(self) -> list["DetailCase"]:
        return [DetailCase(self, detail) for detail in loading.details(self.bridge, self._only)]

    @cached_property
    def traffic(self) -> Traffic | None:
        return flows.for_bridge(self.bridge, self.end, self.now)

    @cached_property
    def repairs(self) -> list[Repair]:
        """Done or planned."""
        return [repair for repair in self._entered if repair not in self.unconfirmed_repairs]

    @cached_property
    def unconfirmed_repairs(self) -> list[Repair]:
        """Plans whose date has passed earn no credit, since work is often put off."""
        return [
            repair
            for repair in self._entered
            if repair.is_unconfirmed(self.as_of.date())
            and not (repair.kind == Repair.Kind.STRENGTHENING and repair.stress_factor > 1)
        ]

    @cached_property
    def _entered(self) -> list[Repair]:
        return loading.repairs(self.bridge.pk)

    @cached_property
    def inspections(self) -> list[Inspection]:
        return inspections_of(self.bridge)

    @cached_property
    def conditions(self) -> dict[int, Condition]:
        details = [case.detail for case in self.details]
        return conditions(details, self.inspections, self.repairs, self.as_of.date())

    @cached_property
    def measured(self) -> dict[int, measured_cycles.MeasuredDetail]:
        details = [case.detail for case in self.details]
        if any(detail.gauges.all() for detail in details):
            return measured_cycles.measured(details)
        return {detail.pk: measured_cycles.MeasuredDetail() for detail in details}

    @cached_property
    def growth(self) -> Rate:
        """The bridge's own traffic over today's: 1 in the past, and growing from now on."""
        edges = np.concatenate(([0.0, self.now], np.arange(math.floor(self.now) + 1, self.end + 1)))
        ahead = np.maximum((edges[:-1] + edges[1:]) / 2 - self.now, 0.0)
        compound = self.bridge.growth_law == Bridge.Growth.COMPOUND
        return Rate(
            edges, growth_factor(ahead, self.bridge.traffic_growth / 100, compound=compound)
        )

    @cached_property
    def volume(self) -> Volume:
        if not self.traffic:
            return Volume(self.growth, ((0.0, self.end),))
        return Volume(self.traffic.volume, self.traffic.comparable_with(self.now))

    @cached_property
    def outlook(self) -> Rate:
        """Traffic over today's, for a yearly spectrum that goes on. In the past it is 1."""
        if not self.traffic:
            return self.growth
        volume = self.traffic.volume
        running = volume.values > 0
        if not running[volume.edges[1:] > self.now].any():
            return self.growth
        # In a closure or a gap, the spectrum is that of the traffic that ran last.
        before = volume.values[running & (volume.edges[:-1] <= self.now)]
        today = before[-1] if len(before) else volume.values[running][0]
        edges = np.union1d(self.growth.edges, volume.edges[volume.edges > self.now])
        return Rate(edges, np.where(edges[:-1] < self.now, 1.0, volume.at(edges[:-1]) / today))

    @cached_property
    def passages(self) -> Rate | None:
        if self.traffic and not self.traffic.unknown:
            return self.traffic.passages
        daily = self.bridge.passages_per_day
        return self.growth.times(daily * DAYS_PER_YEAR) if daily else None


class DetailCase:
    """One detail's inputs. Every feature takes the detail's cycles from here."""

    def __init__(self, bridge_case: BridgeCase, detail: Detail) -> None:
        self.bridge_case = bridge_case
        self.detail = detail
        self.now = bridge_case.now
        self._ledgers: dict[tuple[Any, ...], Ledger] = {}
        self._computed: dict[tuple[Any, ...], tuple[list[Source], Remarks]] = {}

    @classmethod
    def of(
        cls, detail: Detail, as_of: datetime | None = None, horizon_years: int | None = None
    ) -> "DetailCase":
        """The case of a single detail, read afresh from the database."""
        bridge_case = BridgeCase(detail.bridge, as_of, horizon_years)
        bridge_case._only = [detail.pk]
        return bridge_case.details[0]

    @property
    def traffic(self) -> Traffic | None:
        return self.bridge_case.traffic

    @property
    def measured(self) -> measured_cycles.MeasuredDetail:
        return self.bridge_case.measured[self.detail.pk]

    @property
    def condition(self) -> Condition:
        """Its inspections, cracks and loss of section."""
        return self.bridge_case.conditions[self.detail.pk]

    @cached_property
    def resistance(self) -> Resistance:
        """From the detail's own curve. The governing method's is in `terms`."""
        return self.detail.resistance

    @cached_property
    def method_settings(self) -> MethodSettings:
        return settings_of(self.detail)

    @cached_property
    def repairs(self) -> list[Repair]:
        return [repair for repair in self.bridge_case.repairs if repair.applies_to(self.detail)]

    @cached_property
    def service(self) -> Service:
        """With repairs, but without loss of section."""
        return Service(
            start=decimal_year(self.detail.member.in_service),
            now=self.now,
            end=max(self.bridge_case.end, decimal_year(self.detail.member.in_service) + 1),
            replacements=tuple(
                decimal_year(r.date) for r in self.repairs if r.kind == Repair.Kind.REPLACEMENT
            ),
            stress_changes=tuple(
                (decimal_year(r.date), r.stress_factor)
                for r in self.repairs
                if r.stress_factor != 1
            ),
        )

    def computed(
        self, component: Component = "direct", dynamic_factor: str | None = None
    ) -> tuple[list[Source], Remarks]:
        key = (component, dynamic_factor)
        if key not in self._computed:
            self._computed[key] = computed.sources(self, component, dynamic_factor)
        return self._computed[key]

    def ledger(
        self,
        component: Component = "direct",
        dynamic_factor: str | None = None,
        *,
        corrosion: bool = True,
    ) -> Ledger:
        """Gauges and yearly spectra give direct stress, so shear comes from the model alone."""
        key = (component, dynamic_factor, corrosion)
        if key not in self._ledgers:
            own = component != "shear"
            counted = self.measured.pieces if own else ()
            service, pieces = corroded(self.detail, self.service, counted, rising=corrosion)
            sources = [*(self._given if own else ()), *self.computed(component, dynamic_factor)[0]]
            if service is not self.service:
                sources = [as_built(source, self.service, service) for source in sources]
            if rise := self._rise_by_loss:
                service, sources = rise.of_service(service), list(map(rise.of_source, sources))
                pieces = pieces if self._gauge_feels_loss else rise.of_measured(pieces)
            self._ledgers[key] = ledger.build(
                service, pieces, sources, self.bridge_case.volume, self.bridge_case.passages
            )
        return self._ledgers[key]

    @cached_property
    def terms(self) -> list[Term]:
        """The governing method's. Raises ValueError where the inputs do not allow it."""
        return governing.terms(self)

    @cached_property
    def life(self) -> Life:
        return evaluate(self.terms)

    @cached_property
    def _rise_by_loss(self) -> section_loss.Rise | None:
        """Only what inspections found beyond the model of corrosion, so it holds without it too."""
        if not any(share for _day, share in self.condition.losses):
            return None
        modelled = corroded(self.detail, self.service, (), rising=True)[0]
        return section_loss.rise(self.condition.losses, self.service, modelled)

    @property
    def _gauge_feels_loss(self) -> bool:
        """One on a reinforcing bar does. Others are taken to sit on sound material."""
        section = getattr(self.detail, "concrete_section", None)
        return section is not None and section.gauge_place == section.GaugePlace.STEEL

    @cached_property
    def _given(self) -> list[Source]:
        sources = []
        for spectrum in self.detail.spectra.all():
            start = decimal_year(spectrum.start) if spectrum.start else self.service.start
            if spectrum.end:
                end = decimal_year(spectrum.end + timedelta(days=1))
                rate = Rate.constant(1.0, min(start, end), end)
            else:
                end, rate = self.service.end, self.bridge_case.outlook
            stream = Stream(spectrum.name, spectrum.cycles, rate, as_of=start)
            sources.append(Source(Origin.GIVEN, ((start, end),), (stream,)))
        return sources
