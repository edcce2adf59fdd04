"""The part of the calculation that all design codes share."""

from dataclasses import replace
from functools import cached_property
from typing import ClassVar

from django.utils.translation import gettext as _

from bridges.models import CustomCurve, Detail
from core.errors import InputError
from core.names import key_and_name, local_name
from core.notices import NoticeKind, gettext_noop
from core.numbers import level, significant
from fatigue.computed.sources import Component, has_shear, model_of
from fatigue.inputs.detail_inputs import DetailInputs
from fatigue.methods.models import Method, MethodSettings, is_of_code
from fatigue.methods.working import Working
from mechanics import curves, ds805
from mechanics.arrays import Floats
from mechanics.curves import Curve
from mechanics.cycles import Cycles
from mechanics.ledger import Ledger
from mechanics.life import Life, Term, evaluate
from mechanics.resistance import Resistance
from mechanics.steel import eurocode, irregularity

# The codes round differently: class D of BS 5400 is 91.3 MPa where Eurocode has 90.
_SAME_STRENGTH = 1.02

_CATEGORY_ASSUMED = NoticeKind(
    "method.category_assumed",
    gettext_noop(
        "%s was chosen only because it is as strong as the detail's own curve, or a little "
        "weaker. Classify the detail under this code."
    ),
    curve=local_name,
)
_STRONGER_CURVE = NoticeKind(
    "method.stronger_curve",
    gettext_noop(
        "The method settings choose %(chosen)s, which is stronger than the detail's own %(own)s. "
        "Check which is right."
    ),
    chosen=local_name,
    own=local_name,
)
_SHEAR_IGNORED = NoticeKind(
    "method.shear_ignored",
    gettext_noop(
        "Shear is over 15 percent of the direct stress, and this method leaves it out. Eurocode 3"
        " and the classical method include it."
    ),
)
_OF_SHEAR = NoticeKind("method.of_shear", gettext_noop("Shear: %s"))


def is_riveted(curve: Curve) -> bool:
    """Tell whether the curve is a code's curve for rivets. A user's own curve never is."""
    return ":riveted" in curve.key and not curve.key.startswith(CustomCurve.PREFIX)


def is_2025_edition(curve: Curve) -> bool:
    """Tell whether a curve is one of EN 1993-1-9:2025."""
    return curve.key.startswith("en1993-2025:")


def cycles_so_far(ledger: Ledger) -> Cycles:
    """Give the cycles that the member in place today has taken."""
    service = ledger.service
    return ledger.cycles_between(float(service.born(service.now)), service.now)


class Calculation:
    """One method applied to one detail. A design code overrides `_terms`, and often `_explain`."""

    method: ClassVar[Method]
    includes_shear: ClassVar[bool] = False
    # The key of the code's curve for rivets. Without one, they count as Eurocode's category 71.
    riveted_curve: ClassVar[str] = ""

    def __init__(
        self, case: DetailInputs, settings: MethodSettings, dynamic_factor: str | None = None
    ) -> None:
        self.case, self.detail, self.settings = case, case.detail, settings
        self.dynamic_factor = dynamic_factor
        # Whether the curve was chosen by its strength alone, not by the engineer.
        self.category_assumed = False
        # The chosen category, where the detail's own is a weaker one of the same code.
        self._stronger_choice: Curve | None = None

    @cached_property
    def terms(self) -> list[Term]:
        """The terms of damage, which add up. The first is that of direct stress."""
        if warning := self.settings.why_unfit(self.method):
            raise InputError(warning)
        if not self.settings.irregularity:
            return self._terms()
        limit = irregularity.miner_limit(self.settings.irregularity)
        return [
            replace(term, resistance=replace(term.resistance, miner_limit=limit))
            for term in self._terms()
        ]

    @cached_property
    def life(self) -> Life:
        return evaluate(self.terms)

    @property
    def curve(self) -> Curve:
        return self.terms[0].resistance.curve

    def own_working(self) -> Working:
        """Give the steps, checks and warnings that this method adds to Miner's sum."""
        working = Working()
        working.unconfirmed += [
            local_name(t.resistance.curve) for t in self.terms if not t.resistance.curve.confirmed
        ]
        self._explain(working)
        if factor := self.settings.irregularity:
            limit = irregularity.miner_limit(factor)
            working.step(
                _("Agerskov's limit on Miner's sum"),
                limit,
                "",
                f"2I − 1, I = {significant(factor)}",
                "Afonso (2007), 7",
            )
        if self.category_assumed:
            working.warnings.append(_CATEGORY_ASSUMED(curve=key_and_name(self.curve)))
        if self._stronger_choice:
            chosen, own = self._stronger_choice, self.case.resistance.curve
            working.warnings.append(
                _STRONGER_CURVE(chosen=key_and_name(chosen), own=key_and_name(own))
            )
        if not self.includes_shear and self._shear_matters():
            working.warnings.append(_SHEAR_IGNORED())
        return working

    def working(self) -> Working:
        """Return the whole calculation, from the cycles to the class."""
        working = self.own_working()
        working.steps[:0] = self._cycles_and_curve().steps
        life, curve, step = self.life, self.curve, working.step
        damage = life.now(life.damage)
        formula = "D = Σ n/N" + (" / (2I − 1)" if self.settings.irregularity else "")
        step(
            _("Damage so far"),
            level(damage),
            "",
            formula,
            "Afonso (2007), eq. 2.6",
        )
        formula = _("g = 1.15 gR, at an age of %s years") % significant(life.age)
        factor = ds805.safety_factor(life.age, curve.slope)
        step(_("Safety factor of DS 805"), factor, "", formula, "Afonso (2007), eq. 4.37")
        step(_("Ratio of mean to design strength"), curve.mean_ratio, "", "r")
        title = _("DS 805 index") if curve.is_ds805 else _("DS 805-style index")
        index = level(life.now(life.index))
        step(title, index, "", "Σ n/N(Δσ · g/r)", "Afonso (2007), 4.4")
        formula = _("The greater of D and the highest index so far") if life.index_counts else "D"
        step(_("Life used"), level(life.life_used), "", formula)
        working.check(
            gettext_noop("Miner's sum"), damage, 1.0, "", "D ≤ 1", "Afonso (2007), eq. 4.9"
        )
        return working

    def _cycles_and_curve(self) -> Working:
        working, resistance, curve = Working(), self.terms[0].resistance, self.curve
        cycles, step = cycles_so_far(self.life.ledger), working.step
        step(_("Cycles so far"), cycles.total, "", "Σ n", "ASTM E1049")
        step(_("Largest range so far"), cycles.max_range, "MPa")
        formula = _("I = crossings of the mean / peaks; for information")
        step(_("Irregularity"), irregularity.estimate(cycles), "", formula, "Afonso (2007), 7")
        step(_("Mean-stress correction"), str(Detail.MeanStress(resistance.mean_stress).label))
        step(_("Partial factors"), resistance.partial_factor, "", "γFf · γMf")
        step(
            _("Curve used, at 2 million cycles"),
            curve.strength(2e6),
            "MPa",
            _shape(curve),
            curve.source,
        )
        return working

    def _terms(self) -> list[Term]:
        raise NotImplementedError

    def _explain(self, working: Working) -> None:
        """Add the code's own steps and checks, if it has any."""

    def _ledger(self, component: Component = "direct") -> Ledger:
        return self.case.ledger(component, self.dynamic_factor)

    def _resistance(self, curve: Curve, mean_stress: str = "none") -> Resistance:
        """Combine a curve with the detail's partial factors and its rule below the knee."""
        curve = curve.below_knee(self.detail.below_knee)
        return replace(self.case.resistance, curve=curve, mean_stress=mean_stress)

    @cached_property
    def _spectrum(self) -> tuple[Floats, Floats]:
        """The corrected and factored ranges so far of the first term, and their counts."""
        term = self.terms[0]
        cycles = cycles_so_far(term.ledger)
        return term.resistance.effective_ranges(
            cycles
        ) * term.resistance.partial_factor, cycles.counts

    @cached_property
    def _shear_ledger(self) -> Ledger | None:
        """The ledger of the shear stress, if the detail has one beside its direct stress."""
        if self.case.resistance.curve.stress == "shear":
            return None
        return self._ledger("shear") if has_shear(self.detail) else None

    def _explain_gaps(self, working: Working, component: Component) -> None:
        """Add the warnings about this stress component that the direct stress does not have."""
        said, own = (self.case.computed(c, self.dynamic_factor)[1] for c in ("direct", component))
        working.warnings += [_OF_SHEAR(warning=w) for w in own.warnings if w not in said.warnings]

    def _has_measured_stress(self) -> bool:
        """Tell whether the stress comes from gauges, or from a model that is scaled to them."""
        model = model_of(self.detail)
        return bool(self.case.measured.pieces or (model and model.stress_ratio != 1))

    def _shear_matters(self) -> bool:
        if self._shear_ledger is None:
            return False
        ledgers = (self._ledger(), self._shear_ledger)
        direct, shear = (each.cycles_between(0, each.service.end).max_range for each in ledgers)
        return shear > 0 and not eurocode.shear_is_negligible(direct, shear)

    def _category(self, code: str, chosen: str = "") -> Curve:
        """Choose the curve: the engineer's choice, the detail's own, or the code's nearest."""
        own = self.case.resistance.curve
        if chosen and chosen != own.key:
            choice = curves.get(chosen)
            if is_of_code(own, code) and _is_stronger(choice, curves.get(own.key)):
                self._stronger_choice = choice
            return choice
        if is_of_code(own, code):
            return own
        riveted = is_riveted(own)
        if riveted and self.riveted_curve:
            return curves.get(self.riveted_curve)
        strength = (curves.get("en1993:riveted") if riveted else own).strength(2e6)
        weaker = [
            curve
            for curve in curves.catalogue()
            if curve.key.startswith(f"{code}:")
            and curve.stress == own.stress
            and not any(special in curve.key for special in ("riveted", "raised", "stud", "C'"))
            and curve.strength(2e6) <= _SAME_STRENGTH * strength
        ]
        if not weaker:
            raise InputError(_("This code has no category like the detail's curve. Choose one."))
        self.category_assumed = True
        return max(weaker, key=lambda curve: curve.strength(2e6))

    @cached_property
    def _size_factor(self) -> float:
        rule = {"plate": eurocode.size_factor, "bolt": eurocode.bolt_size_factor}.get(
            self.settings.size_effect
        )
        return rule(self.settings.thickness) if rule and self.settings.thickness else 1.0

    def _explain_size_effect(self, working: Working) -> None:
        if self.settings.size_effect != MethodSettings.SizeEffect.NONE:
            size = significant(self.settings.thickness)
            formula = f"{self.settings.get_size_effect_display()}, {size} mm"
            working.step(_("Size effect"), self._size_factor, "", formula, "EN 1993-1-9, 7.2.2")


def _is_stronger(curve: Curve, other: Curve) -> bool:
    """Compare two curves at 2 million cycles and at the cut-off, where editions differ."""
    return any(curve.strength(cycles) > other.strength(cycles) for cycles in (2e6, 1e8))


def _shape(curve: Curve) -> str:
    parts = [_("slope %s") % significant(curve.slope)]
    parts += [
        _("%(slope)s below %(range)s MPa")
        % {"slope": significant(slope), "range": significant(knee)}
        for slope, knee in zip(curve.slopes[1:], curve.knee_ranges, strict=True)
    ]
    if curve.cutoff:
        parts.append(_("cut-off %s MPa") % significant(curve.cutoff_range))
    return "; ".join(parts)
