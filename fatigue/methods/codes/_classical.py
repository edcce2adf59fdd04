"""The classical stress-life method of machine design."""

from dataclasses import replace
from functools import cached_property

from django.utils.translation import gettext as _

from core.notices import NoticeKind, gettext_noop
from core.numbers import significant
from fatigue.computed.sources import model_of
from fatigue.methods.codes._base import Calculation, cycles_so_far
from fatigue.methods.models import Method
from fatigue.methods.working import Working
from mechanics.life import Term
from mechanics.steel import classical

# Curves below this strength at 2 million cycles, in MPa, are those of welds, holes and notches.
_PLAIN_STEEL = 125

_DIRECT_STRESS_ONLY = NoticeKind(
    "method.direct_stress_only",
    gettext_noop(
        "Gauges and yearly spectra give direct stress alone, so shear is left out of the time "
        "that they give data for. Eurocode 3 adds it."
    ),
)
_CURVE_OF_PLAIN_STEEL = NoticeKind(
    "method.plain_steel",
    gettext_noop(
        "The classical curve is that of plain steel, but this detail's own has only %s MPa at 2 "
        "million cycles. For a weld, hole or notch the result is too favourable."
    ),
    strength=significant,
)


class Classical(Calculation):
    method = Method.CLASSICAL
    includes_shear = True

    @cached_property
    def _estimate(self) -> classical.Estimate:
        settings = self.settings
        estimate = classical.Estimate(
            settings.ultimate_strength or 0.0,
            settings.surface,
            settings.stressed_area,
            known_limit=settings.fatigue_limit_amplitude,
        )
        if settings.survival is None:
            return estimate
        return replace(
            estimate, reliability_factor=classical.reliability_factor(settings.survival / 100)
        )

    @cached_property
    def _combines(self) -> bool:
        return self._shear_matters()

    def _terms(self) -> list[Term]:
        curve = self._estimate.curve()
        model = model_of(self.detail)
        shear_model = model and model.beam and model.effect == model.Effect.SHEAR
        if shear_model or self.case.resistance.curve.stress == "shear":
            curve = replace(curve.scaled(3**-0.5), stress="shear")  # von Mises, for shear alone
        resistance = replace(
            self._resistance(curve), mean_stress="goodman", ultimate=self._estimate.ultimate
        )
        return [Term(self._ledger("von_mises" if self._combines else "direct"), resistance)]

    def _explain(self, working: Working) -> None:
        estimate, step = self._estimate, working.step
        origin = "σu" if self.detail.ultimate_strength else "σu = 3.45 HB"
        step(_("Ultimate strength"), estimate.ultimate, "MPa", origin, "Afonso (2007), eq. 6.6")
        step(
            _("Amplitude at 1000 cycles"),
            estimate.low_cycle_strength,
            "MPa",
            "0.9 σu",
            "Afonso (2007), eq. 6.7",
        )
        if estimate.known_limit:
            step(_("Amplitude at a million cycles"), estimate.known_limit, "MPa", _("as given"))
        else:
            self._explain_limit(working)
        step(_("Slope"), self.curve.slope, "", "m = 3 / log(σ1000/σn)", "Afonso (2007), eq. 6.14")
        if self._combines:
            step(
                _("Stress counted"),
                _("Signed von Mises"),
                "",
                "±√(σ² + 3τ²)",
                "Afonso (2007), 6.2.1",
            )
            self._explain_gaps(working, "von_mises")
            if self.case.measured.pieces or self.detail.spectra.all():
                working.warnings.append(_DIRECT_STRESS_ONLY())
        self._check_yield(working)
        if (
            self.case.resistance.curve.strength(2e6) < _PLAIN_STEEL
            and self.case.resistance.curve.stress == "direct"
        ):
            working.warnings.append(
                _CURVE_OF_PLAIN_STEEL(strength=self.case.resistance.curve.strength(2e6))
            )

    def _explain_limit(self, working: Working) -> None:
        estimate, step = self._estimate, working.step
        a, b = classical.SURFACES[estimate.surface]
        step(
            _("Surface factor"),
            estimate.surface_factor,
            "",
            f"ka = {a:g} σu^{b:g}",
            "Afonso (2007), eq. 6.10",
        )
        size = (
            "kb = 1.189 d^−0.097, d = √(A95/0.0766)"
            if estimate.size_factor > 0.6
            else _("kb of a large section")
        )
        step(_("Size factor"), estimate.size_factor, "", size, "Afonso (2007), eq. 6.11")
        step(
            _("Reliability factor"),
            estimate.reliability_factor,
            "",
            "kc",
            "Afonso (2007), eq. 6.12",
        )
        step(
            _("Amplitude at a million cycles"),
            estimate.fatigue_limit,
            "MPa",
            "ka · kb · kc · 0.5 σu",
            "Afonso (2007), eq. 6.13",
        )

    def _check_yield(self, working: Working) -> None:
        cycles = cycles_so_far(self.terms[0].ledger)
        if self.detail.yield_strength and len(cycles):
            peak = (abs(cycles.means + self.detail.dead_load_stress) + cycles.ranges / 2).max()
            shear = self.curve.stress == "shear"
            working.check(
                gettext_noop("No yielding"),
                peak * 3**0.5 if shear else peak,
                self.detail.yield_strength,
                "MPa",
                "√3 (|τm| + τa) ≤ fy" if shear else "|σm| + σa ≤ fy",
                "Afonso (2007), figure 2.5",
            )
