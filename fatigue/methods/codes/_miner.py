"""Miner's sum on the detail's own curve, on a class of BS 5400, and on a curve of DS 805."""

import math
from statistics import NormalDist

from django.utils.translation import gettext as _

from core.errors import InputError
from core.names import local_name
from core.notices import gettext_noop
from core.numbers import percent
from fatigue.methods.codes._base import Calculation, is_riveted
from fatigue.methods.models import Method
from fatigue.methods.working import Working
from mechanics import curves
from mechanics.curves import Curve
from mechanics.life import Term

_DS805_WELDED_SLOPE = 3.75


class OwnCurve(Calculation):
    method = Method.MINER

    def _terms(self) -> list[Term]:
        own = self.case.resistance
        if self._size_factor != 1:
            own = self._resistance(own.curve.scaled(self._size_factor), own.mean_stress)
        return [Term(self._ledger(), own)]

    def _explain(self, working: Working) -> None:
        self._explain_size_effect(working)


class Bs5400(Calculation):
    method = Method.BS5400

    def _terms(self) -> list[Term]:
        curve = self._category("bs5400", self.settings.bs5400_class)
        if self.settings.bs5400_deviations != 2:
            curve = curves.bs5400(curve.key.partition(":")[2], self.settings.bs5400_deviations)
        return [Term(self._ledger(), self._resistance(curve))]

    def _explain(self, working: Working) -> None:
        curve, d = self.curve, self.settings.bs5400_deviations
        working.step(_("Class"), local_name(curve), clause="BS 5400-10, table 17")
        working.step(
            _("Probability of failure at D = 1"),
            percent(NormalDist().cdf(-d)),
            "",
            f"d = {d:g}",
            "Afonso (2007), table 4.2",
        )
        constant = curve.reference_cycles * curve.reference_range**curve.slope
        working.step(
            _("Constant of the curve"), constant, "", "N · σ^m = K0 · Δ^d", "Afonso (2007), eq. 4.3"
        )
        largest = self._spectrum[0].max(initial=0.0)
        working.exemption(
            gettext_noop("No range so far is above the limit at 10 million cycles"),
            largest,
            curve.fatigue_limit or 0.0,
            "MPa",
            "Δσ ≤ σ0",
            "Afonso (2007), 4.1.3.1",
        )


class Ds805(Calculation):
    method = Method.DS805

    def _terms(self) -> list[Term]:
        mean_stress = self.case.resistance.mean_stress
        return [Term(self._ledger(), self._resistance(self._curve(), mean_stress))]

    def _curve(self) -> Curve:
        own, strength = self.case.resistance.curve, self.settings.ds805_welded_strength
        mean_ratio = scatter = None
        if not strength:
            if own.is_ds805:
                return own
            if is_riveted(own):
                return curves.get("ds805:riveted")
            if own.stress == "shear":
                raise InputError(_("Give DS 805's strength for this detail in shear."))
            strength, self.category_assumed = own.strength(2e6), True
            # DS 805's r of 1.65 belongs to its own strengths. On another code's it would raise the
            # mean strength, so the detail keeps its r, with the scatter that r means on this slope.
            mean_ratio = own.mean_ratio
            scatter = max(own.scatter, _DS805_WELDED_SLOPE * math.log10(mean_ratio) / 2)
        return curves.custom(
            strength,
            (_DS805_WELDED_SLOPE,),
            mean_ratio=mean_ratio,
            scatter=scatter,
            is_ds805=True,
            key="ds805:welded",
            name=_("DS 805 welded detail of %.3g MPa") % strength,
            standard="DS 805",
            edition="1991",
        )

    def _explain(self, working: Working) -> None:
        curve = self.curve
        working.step(_("Curve"), local_name(curve), clause=curve.source)
        working.step(
            _("Mean strength at 2 million cycles"),
            curve.mean_ratio * curve.strength(2e6),
            "MPa",
            "r · ΔσC",
            "Afonso (2007), 4.4",
        )
        working.check(
            gettext_noop("Index"),
            self.life.peak_index,
            1.0,
            "",
            "g^m · D < 1",
            "Afonso (2007), 4.4",
        )
