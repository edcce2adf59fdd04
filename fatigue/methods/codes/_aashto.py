"""The fatigue evaluation of AASHTO's Manual for Bridge Evaluation."""

from dataclasses import replace
from functools import cached_property

import numpy as np
from django.utils.translation import gettext as _

from core.names import local_name
from core.notices import NoticeKind, gettext_noop
from core.numbers import significant
from fatigue.computed.sources import model_of
from fatigue.methods.codes._base import Calculation
from fatigue.methods.models import Method
from fatigue.methods.working import Working
from mechanics.curves import Curve
from mechanics.ledger import Origin
from mechanics.life import Term
from mechanics.steel import aashto
from mechanics.steel.equivalent import root_mean_cube, significant_cycles
from mechanics.timeline import DAYS_PER_YEAR

_MANUAL = "AASHTO MBE (2018), 7.2"

_NOT_MEASURED = NoticeKind(
    "method.not_measured",
    gettext_noop("The stress is set as measured, which lowers it, but here it is computed."),
)


class Aashto(Calculation):
    method = Method.AASHTO
    riveted_curve = "aashto:D"

    @cached_property
    def _code_curve(self) -> Curve:
        return self._category("aashto", self.settings.aashto_category)

    @cached_property
    def _resistance_factor(self) -> float:
        return aashto.resistance_factor(
            self._code_curve.key.partition(":")[2], self.settings.aashto_life_level
        )

    @cached_property
    def _stress_factor(self) -> float:
        return aashto.stress_factor(self.settings.aashto_analysis, self.settings.aashto_life_level)

    @cached_property
    def _multiple_presence(self) -> float:
        """AASHTO's factor Rp for trucks side by side. Measured stress includes them already."""
        bridge, traffic = self.detail.bridge, self.case.traffic
        if bridge.carries != "road" or self.settings.aashto_analysis == "measured":
            return 1.0
        model = model_of(self.detail)
        span = max(model.beam.spans) if model and model.beam else bridge.longest_span or 0.0
        return aashto.multiple_presence(
            span, self._daily(self.case.now), traffic.tracks if traffic else 1
        )

    def _daily(self, year: float) -> float:
        passages = self.case.bridge_case.passages
        return float(passages.at(np.array([year]))[0]) / DAYS_PER_YEAR if passages else 0.0

    def _terms(self) -> list[Term]:
        towards_mean = self._resistance_factor ** (1 / 3)
        curve = self._code_curve.scaled(
            towards_mean / (self._stress_factor * self._multiple_presence)
        )
        # A longer life level moves the curve towards the same mean curve, so the index stays.
        curve = replace(curve, mean_ratio=curve.mean_ratio / towards_mean)
        return [Term(self._ledger(), self._resistance(curve))]

    def _explain(self, working: Working) -> None:
        curve, step = self._code_curve, working.step
        step(_("Category"), local_name(curve), clause="AASHTO LRFD, table 6.6.1.2.3-1")
        step(
            _("Resistance factor"),
            self._resistance_factor,
            "",
            f"RR: {self.settings.get_aashto_life_level_display()}",
            _MANUAL,
        )
        step(
            _("Stress factor"),
            self._stress_factor,
            "",
            f"Rs: {self.settings.get_aashto_analysis_display()}",
            _MANUAL,
        )
        step(
            _("Multiple presence"),
            self._multiple_presence,
            "",
            _("Rp, for calculated stress on roads"),
            _MANUAL,
        )
        if (self._resistance_factor, self._stress_factor, self._multiple_presence) != (1, 1, 1):
            working.unconfirmed.append(_("AASHTO's factors RR, Rs and Rp"))
        claims_measurement = self.settings.aashto_analysis == "measured"
        computed = self.life.ledger.cover[Origin.COMPUTED].any()
        # Recordings claim only their own time: the rest is measured only if it is scaled to them.
        model = model_of(self.detail)
        if claims_measurement and computed and not (model and model.stress_ratio != 1):
            working.warnings.append(_NOT_MEASURED())
        ranges, counts = significant_cycles(*self._spectrum)
        factor = self._stress_factor * self._multiple_presence
        effective = factor * root_mean_cube(ranges, counts)
        if not effective:
            return
        step(_("Effective range"), effective, "MPa", "Δf = Rs · Rp · (Σ n·S³ / Σ n)^(1/3)", _MANUAL)
        largest = max(
            aashto.LARGEST_OVER_EFFECTIVE * effective, self._multiple_presence * ranges.max()
        )
        working.exemption(
            gettext_noop("Infinite life"),
            largest,
            curve.fatigue_limit or 0.0,
            "MPa",
            "max(1.75/0.80 · Δf, Δfmax) ≤ ΔFTH",
            _MANUAL,
        )
        available = self._resistance_factor * curve.below_knee("same").endurance(effective)
        step(_("Cycles available"), available, "", "Nav = RR · A / Δf³", _MANUAL)
        step(
            _("Cycles used, as counted"),
            counts.sum(),
            "",
            _("those that hold 99 percent of Σ n·S³"),
        )
        self._manuals_life(working, available, float(counts.sum()))

    def _manuals_life(self, working: Working, available: float, counted: float) -> None:
        """Compute the life by the manual's formula, from past, present and future traffic."""
        now, age, passages = self.case.now, self.life.age, self.case.bridge_case.passages
        first, today = self._daily(now - age), self._daily(now)
        if not (passages and first and today) or self.life.uncovered_years:
            return
        per_truck = counted / passages.between(np.array([now - age, now]))[0]
        used = aashto.used_cycles(first, today, age, per_truck)
        ahead = [self._daily(year) for year in np.arange(now + 1, self.case.service.end)] or [today]
        growth = ahead[1] / ahead[0] - 1 if len(ahead) > 1 and ahead[0] and ahead[1] else 0.0
        yearly = DAYS_PER_YEAR * per_truck
        years = aashto.remaining_years(
            available - used, yearly * today, growth, yearly * max(ahead)
        )
        traffic = _("%(first)s a day at first, %(today)s now, %(n)s cycles each") % {
            "first": significant(first),
            "today": significant(today),
            "n": significant(per_truck),
        }
        working.step(_("Cycles used, by the manual's formula"), used, "", f"N1: {traffic}", _MANUAL)
        formula = (
            f"Y = log[g/(1+g) · (Nav − N1)/(365 n T) + 1] / log(1+g), g = {significant(growth)}"
            if growth
            else "Y = (Nav − N1)/(365 n T)"
        )
        working.step(
            _("Remaining life, by the manual's formula"), years, _("years"), formula, _MANUAL
        )
