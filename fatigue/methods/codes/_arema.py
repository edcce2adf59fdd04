"""AREMA's effective stress range, and Miner's sum on AREMA's curves."""

import math
from functools import cached_property

import numpy as np
from django.utils.translation import gettext as _

from core.names import local_name
from core.notices import NoticeKind, gettext_noop
from fatigue.methods.codes._base import Calculation
from fatigue.methods.models import Method
from fatigue.methods.working import Working
from mechanics.curves import Curve
from mechanics.life import Term
from mechanics.steel import arema
from mechanics.steel.equivalent import significant_cycles

_ALPHA_ON_MEASURED = NoticeKind(
    "method.alpha_on_measured",
    gettext_noop(
        "α below 1 is for calculated stress, but this detail's stress is measured or scaled to "
        "measurements."
    ),
)


class AremaMiner(Calculation):
    """Miner's sum on AREMA's curves, which matched the cracks of Afonso's bridge (2007)."""

    method = Method.AREMA_MINER
    riveted_curve = "arema:riveted"

    @cached_property
    def _code_curve(self) -> Curve:
        return self._category("arema", self.settings.arema_category)

    def _terms(self) -> list[Term]:
        return [Term(self._ledger(), self._resistance(self._code_curve))]

    def _explain(self, working: Working) -> None:
        working.step(
            _("Category"),
            local_name(self._code_curve),
            clause="Afonso (2007), tables 4.7 and 4.10",
        )
        category = self._code_curve.key.partition(":")[2]
        critical = self.settings.fracture_critical
        ranges, counts = significant_cycles(*self._spectrum)
        largest, table = ranges.max(initial=0.0), f"Afonso (2007), table {4.8 if critical else 4.7}"
        if critical:
            allowed = arema.allowable_range(category, counts.sum(), fracture_critical=True)
            working.check(
                gettext_noop("Range in a fracture-critical member"),
                largest,
                allowed,
                "MPa",
                "SR ≤ SRfat",
                table,
            )
        else:
            allowed = arema.allowable_range(category, counts.sum())
            working.exemption(
                gettext_noop("No range so far is above that allowed in a new bridge"),
                largest,
                allowed,
                "MPa",
                "SR ≤ SRfat",
                table,
            )
        self._light_traffic(working, category)

    def _light_traffic(self, working: Working, category: str) -> None:
        traffic = self.case.traffic
        if not traffic or traffic.mode != "rail" or not arema.may_be_exempt(category):
            return
        service = self.case.service
        years = np.arange(math.floor(service.start), math.ceil(service.now) + 1.0)
        most = traffic.volume.between(years).max(initial=0.0)
        working.exemption(
            gettext_noop(
                "Light traffic in every year so far, if no other detail is below category D"
            ),
            most / 1e6,
            arema.LIGHT_TRAFFIC / 1e6,
            _("million t"),
            _("gross tonnes a year"),
            "Afonso (2007), 4.3.4",
        )


class Arema(AremaMiner):
    method = Method.AREMA

    def _terms(self) -> list[Term]:
        curve = self._code_curve.scaled(1 / self.settings.arema_alpha)
        return [Term(self._ledger(), self._resistance(curve))]

    def _explain(self, working: Working) -> None:
        super()._explain(working)
        ranges, counts = significant_cycles(*self._spectrum)
        effective = arema.effective_range(ranges, counts, self.settings.arema_alpha)
        clause = "Afonso (2007), eq. 4.31"
        working.step(
            _("Real over calculated range"),
            self.settings.arema_alpha,
            "",
            _("α; the curve is divided by it"),
            "Afonso (2007), table 4.9",
        )
        working.step(_("Cycles that hold 99 percent of Σ n·S³"), counts.sum(), "", "Nv", clause)
        working.step(
            _("Effective range"), effective, "MPa", "SRe = α · (Σ n·S³ / Σ n)^(1/3)", clause
        )
        if effective:
            strength = self._code_curve.strength(float(counts.sum()))
            working.check(
                gettext_noop("Effective range within the curve"),
                effective,
                strength,
                "MPa",
                "SRe ≤ S(Nv)",
                "Afonso (2007), eq. 4.32",
            )
        if self.settings.arema_alpha < 1 and self._has_measured_stress():
            working.warnings.append(_ALPHA_ON_MEASURED())
