"""The fatigue checks of EN 1993-1-9 and EN 1993-2."""

from dataclasses import replace
from functools import cached_property

from django.utils.translation import gettext as _

from core.names import key_and_name, local_name
from core.notices import NoticeKind, gettext_noop
from core.numbers import significant
from fatigue.methods.codes._base import Calculation, cycles_so_far, is_2025_edition
from fatigue.methods.codes._lambda import Part, check_with_lambda
from fatigue.methods.models import Method
from fatigue.methods.working import Working
from mechanics import curves, ds805
from mechanics.curves import Curve
from mechanics.life import Term
from mechanics.steel import equivalent, eurocode

_STRONGEST_ROOT = 40.5  # MPa: category 36*, raised by one

_WELD_ROOT = NoticeKind(
    "method.weld_root",
    gettext_noop("A crack from a weld's root is category 36, but %s is used."),
    curve=local_name,
)


def _whole_life(term: Term) -> float:
    return float(term.ledger.damage_by_step(term.resistance).sum())


def _as_in_index(term: Term) -> Term:
    """Replace the partial factors with the highest g/r of DS 805."""
    factor = float(ds805.range_factor(term.resistance.curve, 0.0))
    resistance = replace(term.resistance, load_factor=factor, strength_factor=1.0)
    return replace(term, resistance=resistance)


class Eurocode(Calculation):
    method = Method.EUROCODE
    riveted_curve = "en1993:riveted"
    includes_shear = True

    @cached_property
    def _code_curve(self) -> Curve:
        return self._category("en1993", self.settings.eurocode_category)

    @cached_property
    def _shear_curve(self) -> Curve:
        """The shear curve, in the same edition as the direct stress's curve if it has one."""
        key = self.settings.shear_category
        if is_2025_edition(self._code_curve):
            key = key.replace("en1993:shear-", "en1993-2025:shear-")
        return curves.get(key)

    @cached_property
    def _throat(self) -> tuple[float, float] | None:
        """Return σw and τw for each MPa of the detail's stress, for a crack in a weld's throat."""
        parts = self.settings.weld_normal, self.settings.weld_across, self.settings.weld_along
        return eurocode.weld_stresses(*(part or 0.0 for part in parts)) if any(parts[:2]) else None

    @cached_property
    def _direct(self) -> Term:
        curve = self._code_curve.scaled(
            self._size_factor / (self._throat[0] if self._throat else 1)
        )
        unwelded = self.detail.mean_stress == "en1993" and not self._throat
        return Term(
            self._ledger(), self._resistance(curve, "en1993" if unwelded else "none"), "direct"
        )

    @cached_property
    def _shear(self) -> Term | None:
        """The shear in the weld's throat or from the stress model. If both exist, the worse."""
        curve, found = self._shear_curve, []
        if self._throat and self._throat[1]:
            in_throat = self._resistance(curve.scaled(1 / self._throat[1]))
            found.append(Term(self._ledger(), in_throat, "shear"))
        if self._shear_ledger:
            found.append(Term(self._shear_ledger, self._resistance(curve), "shear"))
        if len(found) < 2:
            return found[0] if found else None
        return max(found, key=lambda term: (_whole_life(term), _whole_life(_as_in_index(term))))

    @cached_property
    def _shear_is_negligible(self) -> bool:
        """Compare the equivalent ranges of the whole life, so that the age has no effect."""
        if self._shear is None:
            return True
        if self._shear.ledger.uncovered.sum() > self._direct.ledger.uncovered.sum() + 1e-6:
            return False  # shear that is not known is not known to be small
        # The index raises every range, so shear below the cut-off may still count in it.
        return self._is_small(self._direct, self._shear) and self._is_small(
            _as_in_index(self._direct), _as_in_index(self._shear)
        )

    def _is_small(self, direct: Term, shear: Term) -> bool:
        ranges = [
            equivalent.range_at_two_million(curve, _whole_life(term))
            for curve, term in ((self._code_curve, direct), (self._shear_curve, shear))
        ]
        return not ranges[1] or eurocode.shear_is_negligible(*ranges)

    def _terms(self) -> list[Term]:
        if self._shear is None or self._shear_is_negligible:
            return [self._direct]
        return [self._direct, self._shear]

    def _explain(self, working: Working) -> None:
        name = local_name(self._code_curve)
        if is_2025_edition(self._code_curve):
            working.step(
                _("Category"),
                name,
                "",
                _("The curve is that of 2025. The other rules and clauses are those of 2005."),
                "EN 1993-1-9:2025, figures 8.1 to 8.4",
            )
        else:
            working.step(_("Category"), name, clause="EN 1993-1-9, tables 8.1 to 8.10")
        self._explain_size_effect(working)
        if self._throat:
            clause = "Afonso (2007), eq. 4.7"
            working.step(
                _("Direct stress in the throat, over the detail's"),
                self._throat[0],
                "",
                _("σw = √(σ⊥² + τ⊥²); the curve is divided by it"),
                clause,
            )
            working.step(
                _("Shear in the throat, over the detail's"), self._throat[1], "", "τw = τ∥", clause
            )
            if self._code_curve.strength(2e6) > _STRONGEST_ROOT:
                working.warnings.append(_WELD_ROOT(curve=key_and_name(self._code_curve)))
        if self._shear_ledger:
            self._explain_gaps(working, "shear")
        self._equivalent_ranges(working)
        self._range_limits(working)
        self._exemptions(working)
        parts: list[Part] = [("direct", self._direct.resistance)]
        if self._shear and len(self.terms) > 1:
            own = self._shear.ledger is self._direct.ledger
            parts.append(("direct" if own else "shear", self._shear.resistance))
        check_with_lambda(working, self.case, self.settings, parts, self.life.age)

    def _equivalent_ranges(self, working: Working) -> None:
        curve, (ranges, counts) = self.curve, self._spectrum
        damage = curve.damage(ranges, counts)
        stress, cycles = equivalent.equivalent_range(curve, ranges, counts)
        formula = _("γ · ΔσE, over the %s damaging cycles") % significant(cycles)
        working.step(
            _("Equivalent range so far"), stress, "MPa", formula, "Afonso (2007), eq. 4.25"
        )
        at_two_million = equivalent.range_at_two_million(curve, damage)
        category = equivalent.range_at_two_million(curve, 1.0)
        working.check(
            gettext_noop("Equivalent range at 2 million cycles, so far"),
            at_two_million,
            category,
            "MPa",
            "γFf · γMf · ΔσE2 ≤ ΔσC",
            "EN 1993-1-9, eq. 8.2",
        )
        if self._shear is None:
            return
        if self._shear_is_negligible:
            working.step(
                _("Shear"), _("Ignored"), "", "ΔτE2 < 0.15 ΔσE2", "Afonso (2007), 4.2.4.1.4"
            )
            return
        shear = self._shear.resistance.damage(cycles_so_far(self._shear.ledger))
        working.step(_("Damage from direct stress"), damage, "", "Dσ", "Afonso (2007), eq. 4.9")
        working.step(
            _("Damage from shear"),
            shear,
            "",
            f"Dτ: {local_name(self._shear.resistance.curve)}",
            "Afonso (2007), eq. 4.15",
        )
        working.check(
            gettext_noop("Direct stress and shear together"),
            damage + shear,
            1.0,
            "",
            "Dσ + Dτ ≤ 1",
            "EN 1993-1-9, eq. 8.3",
        )

    def _range_limits(self, working: Working) -> None:
        if not self.detail.yield_strength:
            return
        for term, in_throat in zip(self.terms, self._throat or (0.0, 0.0), strict=False):
            shear = term.resistance.curve.stress == "shear"
            factor = in_throat if in_throat and term.ledger is self._direct.ledger else 1.0
            working.check(
                gettext_noop("Shear range within the curves' validity")
                if shear
                else gettext_noop("Range within the curves' validity"),
                cycles_so_far(term.ledger).max_range * factor,
                eurocode.largest_allowed_range(self.detail.yield_strength, shear=shear),
                "MPa",
                "Δτ ≤ 1.5 fy/√3" if shear else "Δσ ≤ 1.5 fy",
                "EN 1993-1-9, eq. 8.1",
            )

    def _exemptions(self, working: Working) -> None:
        """Check whether direct stress over the design life, or a longer age, is exempt."""
        if len(self.terms) > 1 or self.curve.stress == "shear":
            return
        resistance, now = self._direct.resistance, self.case.now
        born = now - self.life.age
        cycles = self._direct.ledger.cycles_between(
            born, max(now, born + self.settings.design_life)
        )
        ranges, counts = equivalent.significant_cycles(
            resistance.effective_ranges(cycles), cycles.counts
        )
        largest, factor, curve = ranges.max(initial=0.0), resistance.partial_factor, self.curve
        mean_cube = equivalent.root_mean_cube(ranges, counts)
        for title, exemption, unit, formula, equation in (
            (
                gettext_noop("Exempt: all ranges are small"),
                eurocode.small_ranges(largest, factor, curve),
                "MPa",
                "γFf · γMf · Δσ ≤ 26",
                4.4,
            ),
            (
                gettext_noop("Exempt: the cycles are few"),
                eurocode.few_cycles(counts.sum(), mean_cube, factor, curve),
                "",
                "N ≤ 2·10⁶ · (36 / (γFf · γMf · ΔσE))³",
                4.5,
            ),
            (
                gettext_noop("Exempt: no range is above the fatigue limit"),
                eurocode.below_fatigue_limit(largest, factor, curve),
                "MPa",
                "γFf · γMf · Δσ ≤ ΔσD",
                4.6,
            ),
        ):
            working.exemption(
                title,
                exemption.value,
                exemption.limit,
                unit,
                formula,
                f"Afonso (2007), eq. {equation}",
            )
