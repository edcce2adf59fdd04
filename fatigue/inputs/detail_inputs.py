"""The inputs of one detail, and the ledger of stress cycles that follows from them."""

from datetime import timedelta
from functools import cached_property
from typing import Any

from bridges.inspections.condition import Condition
from bridges.models import Detail, Repair
from fatigue.common.contributions import Contribution
from fatigue.computed import sources as computed
from fatigue.computed.sources import Component
from fatigue.concrete.corrosion import apply_corrosion as corroded
from fatigue.concrete.corrosion import as_built
from fatigue.inputs import section_loss
from fatigue.inputs.bridge_inputs import BridgeInputs
from fatigue.methods.models import MethodSettings
from mechanics import ledger
from mechanics.ledger import Ledger, Origin, Service, Source, Stream
from mechanics.resistance import Resistance
from mechanics.timeline import Rate, decimal_year
from monitoring.spectra import measured_cycles
from traffic.flows import Traffic


class DetailInputs:
    """One detail's inputs. Every feature takes the detail's cycles from here."""

    def __init__(self, bridge_case: BridgeInputs, detail: Detail) -> None:
        self.bridge_case = bridge_case
        self.detail = detail
        self.now = bridge_case.now
        self._ledgers: dict[tuple[Any, ...], Ledger] = {}
        self._computed: dict[tuple[Any, ...], tuple[list[Source], Contribution]] = {}

    @property
    def traffic(self) -> Traffic | None:
        return self.bridge_case.traffic

    @property
    def measured(self) -> measured_cycles.MeasuredDetail:
        return self.bridge_case.measured[self.detail.pk]

    @property
    def condition(self) -> Condition:
        """The detail's inspections, cracks and loss of section."""
        return self.bridge_case.conditions[self.detail.pk]

    @cached_property
    def resistance(self) -> Resistance:
        """The detail's own S-N curve and factors. The governing method may use others."""
        return self.detail.resistance

    @cached_property
    def method_settings(self) -> MethodSettings:
        return MethodSettings.of(self.detail)

    @cached_property
    def repairs(self) -> list[Repair]:
        return [repair for repair in self.bridge_case.repairs if repair.applies_to(self.detail)]

    @cached_property
    def service(self) -> Service:
        """The time in service, with repairs but without loss of section."""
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
    ) -> tuple[list[Source], Contribution]:
        key = (component, dynamic_factor)
        if key not in self._computed:
            self._computed[key] = computed.sources(
                self.detail, self.traffic, component, dynamic_factor
            )
        return self._computed[key]

    def ledger(
        self,
        component: Component = "direct",
        dynamic_factor: str | None = None,
        *,
        corrosion: bool = True,
    ) -> Ledger:
        """Build the ledger of one stress component from gauges, yearly spectra and traffic.

        Gauges and yearly spectra give direct stress, so shear comes from the traffic alone.
        """
        key = (component, dynamic_factor, corrosion)
        if key not in self._ledgers:
            own = component != "shear"
            counted = self.measured.pieces if own else ()
            service, pieces = corroded(self.detail, self.service, counted, rising=corrosion)
            sources = [
                *(self._yearly_spectra if own else ()),
                *self.computed(component, dynamic_factor)[0],
            ]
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
    def _rise_by_loss(self) -> section_loss.StressRise | None:
        """The rise in stress from the measured loss of section, beyond the modelled corrosion."""
        if not any(share for _day, share in self.condition.losses):
            return None
        modelled = corroded(self.detail, self.service, (), rising=True)[0]
        return section_loss.stress_rise(self.condition.losses, self.service, modelled)

    @property
    def _gauge_feels_loss(self) -> bool:
        """Whether the gauge is on a reinforcing bar. Others are taken to be on sound material."""
        section = getattr(self.detail, "concrete_section", None)
        return section is not None and section.gauge_place == section.GaugePlace.STEEL

    @cached_property
    def _yearly_spectra(self) -> list[Source]:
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
