"""The inputs that all details of a bridge share: traffic, repairs and inspections."""

import math
from datetime import datetime
from functools import cached_property

import numpy as np
from django.conf import settings
from django.utils import timezone

from bridges.inspections.condition import Condition, conditions
from bridges.inspections.models import Inspection
from bridges.models import Bridge, Detail, Repair
from fatigue.inputs.loading import InputRows
from mechanics.ledger import Volume
from mechanics.timeline import DAYS_PER_YEAR, Rate, decimal_year, growth_factor
from mechanics.verdict import SHORT_LIFE
from monitoring.spectra import measured_cycles
from traffic import flows
from traffic.flows import Traffic


class BridgeInputs:
    """A bridge's inputs on the date `as_of`. Each is read from the database when first used.

    To try other traffic or repairs, set `traffic` or `repairs` before anything else is read.
    """

    def __init__(
        self,
        bridge: Bridge,
        as_of: datetime | None = None,
        horizon_years: int | None = None,
        rows: InputRows | None = None,
    ) -> None:
        self.bridge = bridge
        self.as_of = as_of or timezone.now()
        self.now = decimal_year(self.as_of)
        # The class depends on whether the life ends soon, so the forecast always looks that far.
        years = horizon_years or max(settings.SPANLIFE_HORIZON_YEARS, SHORT_LIFE)
        self.end = float(math.ceil(self.now) + years)
        self._rows = rows or InputRows([bridge])

    @property
    def detail_rows(self) -> list[Detail]:
        return self._rows.details[self.bridge.pk]

    @cached_property
    def traffic(self) -> Traffic | None:
        periods = self._rows.periods[self.bridge.pk]
        if not periods:
            return None
        return flows.from_periods(
            periods, decimal_year(self.bridge.opened), self.end, self.now, self.bridge
        )

    @cached_property
    def repairs(self) -> list[Repair]:
        """The repairs that count: those that are done, and those that the forecast counts on."""
        kept = (repair for repair in self._entered if not (repair.planned and repair.proposed))
        return [repair for repair in kept if repair not in self.unconfirmed_repairs]

    @cached_property
    def unconfirmed_repairs(self) -> list[Repair]:
        """Planned repairs whose date has passed. They do not count, as work is often put off."""
        return [
            repair
            for repair in self._entered
            if repair.is_unconfirmed(self.as_of.date())
            and not (repair.kind == Repair.Kind.STRENGTHENING and repair.stress_factor > 1)
        ]

    @property
    def _entered(self) -> list[Repair]:
        return self._rows.repairs[self.bridge.pk]

    @cached_property
    def inspections(self) -> list[Inspection]:
        return self._rows.inspections[self.bridge.pk]

    @cached_property
    def conditions(self) -> dict[int, Condition]:
        return conditions(self.detail_rows, self.inspections, self.repairs, self.as_of.date())

    @cached_property
    def measured(self) -> dict[int, measured_cycles.MeasuredDetail]:
        details = self.detail_rows
        if any(detail.gauges.all() for detail in details):
            return measured_cycles.measured(details)
        return {detail.pk: measured_cycles.MeasuredDetail() for detail in details}

    @cached_property
    def growth(self) -> Rate:
        """The ratio of traffic to today's, by the bridge's growth rate. It is 1 in the past."""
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
        """The factor on a yearly spectrum that has no end date. It is 1 in the past."""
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
