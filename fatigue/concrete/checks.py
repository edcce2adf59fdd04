"""The checks of NBR 6118, EN 1992, AASHTO LRFD and EB-3/65 on a detail's section."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from django.utils.translation import gettext as _

from core.names import local_name
from core.notices import gettext_noop
from core.numbers import significant
from fatigue.concrete import corrosion
from fatigue.concrete.models import ConcreteDesign, ConcreteSection
from fatigue.inputs import section_loss
from fatigue.inputs.detail_inputs import DetailInputs
from fatigue.methods.tonnage import mean_tonnage
from mechanics import curves
from mechanics.concrete import codes, eb3
from mechanics.concrete.section import ReinforcedSection
from mechanics.cycles import Cycles

_NBR, _EN, _AASHTO, _EB3 = "NBR 6118", "EN 1992", "AASHTO LRFD", "EB-3/65"
_NBR_DIAMETERS = (16, 20, 22, 25, 32, 40)
_STRAIGHT = 25  # bar diameters of a mandrel that does not weaken the bar
_EN_FREQUENT = 0.8
_EB3_SAFETY, _STIRRUP_LEVER = 1.65, 0.87


@dataclass(frozen=True)
class ConcreteCheck:
    """The result of one code check of a concrete section.

    Without a `value` the check was not made, and `note` says why.
    """

    key: str
    # These two are messages in English, so that a stored warning can be read in any language.
    standard: str
    title: str
    value: float | None = None
    limit: float | None = None
    unit: str = "MPa"
    note: str = ""
    confirmed: bool = True

    @property
    def code(self) -> str:
        return _(self.standard)

    @property
    def name(self) -> str:
        return _(self.title)

    @property
    def passed(self) -> bool | None:
        return None if self.value is None or self.limit is None else self.value <= self.limit


class Checks:
    """Run the code checks on the section as it is today, after corrosion and measured loss."""

    def __init__(self, case: DetailInputs, section: ConcreteSection) -> None:
        self._case, self._row = case, section
        self._design = getattr(case.detail, "concrete_design", None) or ConcreteDesign()
        self._railway = case.detail.bridge.carries == "rail"
        law, age = corrosion.law(case.detail, case.service), case.now - case.service.born(case.now)
        self._age = float(age)
        _day, found = section_loss.greatest_loss(case.condition.losses, case.service) or (None, 0.0)
        self._area = max(min(float(law.area(age)) if law else 1.0, 1 - found), 0.01)
        self._shape = section.shape.corroded(self._area, tendons=section.is_tendon)

    def all(self) -> list[ConcreteCheck]:
        found = [*self._nbr(), *self._en(), self._aashto()]
        if self._design.grade and not self._row.is_tendon:
            found += self._eb3()
        if self._row.uncracked:
            found.append(self._decompression())
        return found

    def _moments(self, factor: float) -> tuple[float, float] | None:
        """Return the least and the largest moment, with `factor` on the live load."""
        design, dead = self._design, self._row.dead_moment
        if design.live_moment_max is None:
            return None
        return dead + factor * design.live_moment_min, dead + factor * design.live_moment_max

    def _steel(self, moment: float, shape: ReinforcedSection | None = None) -> float:
        shape = shape or self._shape
        return shape.tendon_stress(moment) if self._row.is_tendon else shape.bar_stress(moment)

    def _range(self, moments: tuple[float, float]) -> float:
        return abs(self._steel(moments[1]) - self._steel(moments[0]))

    def _compression(self, moments: tuple[float, float], depth: float) -> list[float]:
        return [max(-self._shape.stresses(moment).at(depth), 0.0) for moment in moments]

    def _nbr(self) -> Iterator[ConcreteCheck]:
        curve = self._nbr_curve()
        share = codes.NBR_FREQUENT["railway" if self._railway else self._design.element]
        steel = ConcreteCheck(
            "nbr-range", _NBR, gettext_noop("Steel: range under the frequent load")
        )
        concrete = ConcreteCheck(
            "nbr-concrete", _NBR, gettext_noop("Concrete: compression under the frequent load")
        )
        if moments := self._moments(share):
            note = f"ψ₁ = {share:g}; {local_name(curve)}"
            yield replace(steel, value=self._range(moments), limit=curve.strength(2e6), note=note)
            height, inward = self._shape.height, codes.NBR_GRADIENT_DEPTH
            stress = max(
                codes.nbr_concrete_stress(-plane.at(face), -plane.at(inside))
                for plane in map(self._shape.stresses, moments)
                for face, inside in ((0.0, inward), (height, height - inward))
            )
            limit = codes.nbr_concrete_limit(self._row.concrete_strength)
            yield replace(concrete, value=stress, limit=limit, note="ηc·σ ≤ 0.45 fcd")
        else:
            yield from (_without_live_load(check) for check in (steel, concrete))
        check = ConcreteCheck(
            "nbr-miner", _NBR, gettext_noop("Steel: Miner's sum to date"), note=local_name(curve)
        )
        yield self._summed(check, curve.damage(self._past.ranges, self._past.counts))

    def _nbr_curve(self) -> curves.Curve:
        row = self._row
        if row.is_tendon:
            return curves.get(f"nbr6118:{row.steel}")
        size = next(size for size in _NBR_DIAMETERS if size >= row.bar_diameter)
        found = [curves.get(f"nbr6118:bar-{size}")]
        if row.mandrel_ratio and row.mandrel_ratio < _STRAIGHT:
            found.append(curves.get(f"nbr6118:bent-{size}"))
            found.append(found[0].scaled(codes.bend_factor(row.mandrel_ratio)))
        if row.steel != row.Steel.BAR:
            found.append(curves.get("nbr6118:welded"))
        if self._design.marine:
            found.append(curves.get("nbr6118:marine"))
        return min(found, key=lambda curve: curve.strength(2e6))

    def _en(self) -> Iterator[ConcreteCheck]:
        row, note = self._row, "γs,fat = 1.15"
        curve = curves.get(f"en1992:{row.steel}")
        if row.mandrel_ratio and not row.is_tendon:
            curve = curve.scaled(codes.bend_factor(row.mandrel_ratio))
        sound = curve = curve.scaled(1 / codes.EN_STEEL_FACTOR)
        if self._area < 1:
            curve, note = curve.below_knee("same"), _("%s; one slope, as it is corroded") % note
        check = ConcreteCheck(
            "en-miner", _EN, gettext_noop("Steel: Miner's sum to date"), note=note
        )
        yield self._summed(check, curve.damage(self._past.ranges, self._past.counts))
        if self._railway and row.steel == row.Steel.BAR:
            yield self._en_lambda(curve, sound)
        name = gettext_noop("Concrete: compression under the frequent load")
        check = ConcreteCheck(
            "en-concrete", _EN, name, note=f"ψ₁ = {_EN_FREQUENT}", confirmed=False
        )
        if moments := self._moments(_EN_FREQUENT):
            faces = (sorted(self._compression(moments, depth)) for depth in (0, self._shape.height))
            pairs = [
                (most, codes.en_concrete_limit(least, row.concrete_strength))
                for least, most in faces
            ]
            value, limit = max(pairs, key=lambda pair: pair[0] / pair[1])
            yield replace(check, value=value, limit=limit)
        else:
            yield _without_live_load(check)
        name = gettext_noop("Concrete: Miner's sum to date")
        check = ConcreteCheck("en-concrete-miner", _EN, name, confirmed=False)
        yield self._summed(check, self._concrete_damage())

    def _en_lambda(self, curve: curves.Curve, sound: curves.Curve) -> ConcreteCheck:
        design, moments = self._design, self._moments(1.0)
        check = ConcreteCheck(
            "en-lambda", _EN, gettext_noop("Steel: equivalent range from load model 71")
        )
        if moments is None or design.influence_length is None:
            return replace(check, note=_("Needs the live-load moments and the influence length."))
        years = max(design.design_life, self._age)
        tonnes = max(design.million_tonnes * 1e6, mean_tonnage(self._case, years))
        # Under light traffic the one slope of a corroded bar would give the lower factor.
        factor = max(
            codes.en_rail_lambda(
                each,
                position=design.position,
                length=design.influence_length,
                heavy=design.heavy_mix,
                tonnes=tonnes,
                years=years,
                track_share=design.track_share,
            )
            for each in (curve, sound)
        )
        traffic = _("%(tonnes)s million t a year for %(years)s years") % {
            "tonnes": significant(tonnes / 1e6),
            "years": significant(years),
        }
        value, note = factor * self._range(moments), f"λs = {factor:.3f}; {traffic}"
        return replace(check, value=value, limit=curve.reference_range, note=note)

    def _concrete_damage(self) -> float:
        cycles = self._cycles_to_date(corrosion=False).scaled(1 / self._row.stress_per_moment)
        if not len(cycles):
            return 0.0
        ends = self._row.dead_moment + cycles.means + np.outer([-0.5, 0.5], cycles.ranges)
        moments = np.linspace(ends.min(), ends.max(), 25)
        planes = [self._shape.stresses(moment) for moment in moments]
        sums = []
        for depth in (0.0, self._shape.height):
            least, most = np.sort(np.interp(ends, moments, [-p.at(depth) for p in planes]), axis=0)
            strength = self._row.concrete_strength
            sums.append(codes.en_concrete_damage(least, most, cycles.counts, strength))
        return max(sums)

    def _aashto(self) -> ConcreteCheck:
        row, design = self._row, self._design
        check = ConcreteCheck(
            "aashto", _AASHTO, gettext_noop("Steel: range under Fatigue I"), confirmed=False
        )
        if design.truck_moment_max is None:
            return replace(check, note=_("Needs the fatigue truck's moments."))
        if row.steel == row.Steel.BAR and (row.mandrel_ratio or _STRAIGHT) < _STRAIGHT:
            return replace(check, note=_("The code has no limit for bent bars."))
        least, most = (
            row.dead_moment + codes.AASHTO_LOAD_FACTOR * moment
            for moment in (design.truck_moment_min, design.truck_moment_max)
        )
        if row.steel == row.Steel.BAR:
            steel_yield = self._case.detail.yield_strength or 0.0
            limit = codes.aashto_bar_limit(self._steel(least), steel_yield)
        elif row.is_tendon and row.steel != row.Steel.TENDON_COUPLER:
            limit = codes.aashto_tendon_limit(row.tendon_radius or np.inf)
        else:
            limit = codes.AASHTO_SPLICE_LIMIT
        note = _("γ = 1.5, of the 2014 edition")
        return replace(check, value=self._range((least, most)), limit=limit, note=note)

    def _eb3(self) -> Iterator[ConcreteCheck]:
        design, shape = self._design, replace(self._shape, modular_ratio=eb3.MODULAR_RATIO)
        psi = 1.0 if design.element == design.Element.SLAB else design.psi
        tight = (self._row.mandrel_ratio or _STRAIGHT) < _STRAIGHT
        steel_yield, to_mpa = eb3.YIELD_STRESS[design.grade], eb3.MPA_PER_KGF_CM2
        ranged = ConcreteCheck(
            "eb3-range", _EB3, gettext_noop("Bars: range in service"), note=f"ψ = {psi:g}; n = 15"
        )
        usable = ConcreteCheck(
            "eb3-yield", _EB3, gettext_noop("Bars: yield stress needed, against that usable")
        )
        service, factored = self._moments(1.0), self._moments(eb3.LIVE_LOAD_FACTOR)
        if service and factored:
            least, most = (self._steel(moment, shape) for moment in service)
            value = psi * (most - (least if least > 0 else least / 2))
            yield replace(ranged, value=value, limit=to_mpa * eb3.range_limit(tight_bend=tight))
            limit = eb3.usable_yield(*factored, steel_yield, psi, tight_bend=tight)
            value = _EB3_SAFETY * self._steel(factored[1], shape)
            yield replace(usable, value=value, limit=to_mpa * limit, note=f"{limit:.0f} kgf/cm²")
        else:
            yield from (_without_live_load(check) for check in (ranged, usable))
        if design.stirrup_area and design.live_shear_max is not None:
            first, second = (
                design.dead_shear + eb3.LIVE_LOAD_FACTOR * shear
                for shear in (design.live_shear_max, design.live_shear_min)
            )
            limit = eb3.usable_yield(first, second, steel_yield, psi, shear=True)
            crossing = design.stirrup_area * _STIRRUP_LEVER * shape.bars.depth / 1000
            value = _EB3_SAFETY * 1e3 * max(abs(first), abs(second)) / crossing
            name = gettext_noop("Stirrups: yield stress needed, against that usable")
            yield ConcreteCheck(
                "eb3-stirrups", _EB3, name, value, to_mpa * limit, note=f"{limit:.0f} kgf/cm²"
            )

    def _decompression(self) -> ConcreteCheck:
        check = ConcreteCheck(
            "uncracked",
            gettext_noop("Section"),
            gettext_noop("Concrete: no tension under the live load"),
        )
        if moments := self._moments(1.0):
            value = self._shape.stresses(moments[1]).at(self._shape.height)
            return replace(check, value=value, limit=0.0)
        return _without_live_load(check)

    @cached_property
    def _past(self) -> Cycles:
        return self._cycles_to_date(corrosion=True)

    def _cycles_to_date(self, *, corrosion: bool) -> Cycles:
        born = float(self._case.service.born(self._case.now))
        return self._case.ledger(corrosion=corrosion).cycles_between(born, self._case.now)

    def _summed(self, check: ConcreteCheck, damage: float) -> ConcreteCheck:
        """Check a Miner sum. A sum over only part of the life can fail, but it cannot pass."""
        ledger = self._case.ledger()
        if damage <= 1 and (not ledger.has_data or ledger.uncovered[ledger.present_life].any()):
            return replace(check, note=_("Needs stress cycles for the whole life so far."))
        return replace(check, value=damage, limit=1.0, unit="")


def _without_live_load(check: ConcreteCheck) -> ConcreteCheck:
    return replace(check, note=_("Needs the live-load moments."))
