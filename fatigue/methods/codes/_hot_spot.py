"""The hot-spot stress method for weld toes."""

from dataclasses import replace
from functools import cached_property

from django.utils.translation import gettext as _

from core.errors import InputError
from core.notices import NoticeKind, gettext_noop
from core.numbers import significant
from fatigue.methods.codes._base import Calculation, is_2025_edition
from fatigue.methods.gauges import sensors_of
from fatigue.methods.models import HotSpot, Method
from fatigue.methods.working import Working
from mechanics import curves
from mechanics.ledger import Origin
from mechanics.life import Term
from mechanics.steel import hot_spot
from monitoring.models import Sensor

_IIW = "IIW (2008), 2.2.3"

_BELOW_NOMINAL = NoticeKind(
    "hot_spot.below_nominal",
    gettext_noop(
        "The hot-spot stress is below the nominal stress. Check the order of the points, and the "
        "nominal stress."
    ),
)
_COUNTED_TWICE = NoticeKind(
    "hot_spot.counted_twice",
    gettext_noop(
        "If the detail's gauges extrapolate to the toe, its stress concentration counts twice."
    ),
)
_MAY_BE_NOMINAL = NoticeKind(
    "hot_spot.may_be_nominal",
    gettext_noop(
        "The computed or given cycles are taken as hot-spot stress, like those of the gauges. If "
        "they are nominal, the damage is too low."
    ),
)


class HotSpotStress(Calculation):
    """Turn the hot-spot stresses into a category for the stress in the detail's ledger."""

    method = Method.HOT_SPOT

    @cached_property
    def _spot(self) -> HotSpot:
        return self.detail.hot_spot

    @cached_property
    def _sensors(self) -> list[Sensor]:
        return sensors_of(self._spot)

    @cached_property
    def _uses_2025_edition(self) -> bool:
        """Whether the detail's own curve or its Eurocode category is of that edition."""
        own, chosen = self.case.resistance.curve, self.settings.eurocode_category
        return is_2025_edition(own) or bool(chosen and is_2025_edition(curves.get(chosen)))

    @cached_property
    def _derived(self) -> tuple[float, Working]:
        """The category, and the steps that lead to it."""
        spot, working = self._spot, Working()
        places = ", ".join(significant(distance) for distance in spot.distances)
        working.step(_("Points from the toe"), f"{places} mm", "", spot.get_rule_display(), _IIW)
        if spot.basis == HotSpot.Basis.REFERENCE:
            return self._from_reference(working), working
        factor = hot_spot.thickness_factor(spot.thickness or 25, spot.thickness_exponent)
        working.step(_("Hot-spot category"), spot.category, "MPa", "FAT", "EN 1993-1-9, table B.1")
        working.step(
            _("Thickness factor"),
            factor,
            "",
            f"(25/t)^{spot.thickness_exponent:g} ≤ 1",
            "IIW (2008), 3.5.2",
        )
        if spot.basis == HotSpot.Basis.GAUGES:
            return spot.category * factor, working
        concentration = self._at_toe(working, "stress", _("Hot-spot stress")) / (
            spot.nominal_stress or 1
        )
        working.step(
            _("Stress concentration"),
            concentration,
            "",
            f"σhs / {significant(spot.nominal_stress)} MPa",
        )
        if concentration < 1:
            working.warnings.append(_BELOW_NOMINAL())
        category = spot.category * factor / concentration
        working.step(
            _("Category for the nominal stress"),
            category,
            "MPa",
            _("FAT · thickness factor / concentration"),
        )
        return category, working

    def _from_reference(self, working: Working) -> float:
        spot = self._spot
        stress = self._at_toe(working, "stress", _("Hot-spot stress"))
        reference = self._at_toe(working, "reference", _("Hot-spot stress of the reference"))
        known, formula, clause = spot.reference_category, "FATref", ""
        if not known:
            known = hot_spot.gusset_category(spot.gusset_radius or 0, spot.gusset_length or 1)
            formula = f"FATref: r = {spot.gusset_radius:g} mm, l = {spot.gusset_length:g} mm"
            clause = "EN 1993-1-9, table 8.4"
        working.step(_("Category of the reference"), known, "MPa", formula, clause)
        category = hot_spot.category(known, reference, stress)
        working.step(
            _("Category for the nominal stress"),
            category,
            "MPa",
            "FATref · σhs,ref / σhs",
            "Viana and Carvalho, eq. 1",
        )
        return category

    def _at_toe(self, working: Working, series: str, title: str) -> float:
        weights, stresses = self._spot.weights, self._spot.series(series)
        value = hot_spot.extrapolate(stresses, weights)
        working.step(title, value, "MPa", _sum(weights, [f"{s:g}" for s in stresses]), _IIW)
        return value

    def _terms(self) -> list[Term]:
        # Any other sum of gauges is no hot-spot stress, and its category would be too high.
        if self._spot.basis == HotSpot.Basis.GAUGES and not self._sensors:
            raise InputError(
                _(
                    "The detail's gauges no longer have the hot spot's weights. Save the hot spot "
                    "again to set them."
                )
            )
        category = self._derived[0]
        curve = replace(
            curves.en1993_2025(category) if self._uses_2025_edition else curves.en1993(category),
            key="hot-spot",
            name=_("Category %.4g from the hot spot") % category,
        )
        return [Term(self._ledger(), self._resistance(curve))]

    def _explain(self, working: Working) -> None:
        working.steps += self._derived[1].steps
        working.warnings += self._derived[1].warnings
        if self._spot.basis == HotSpot.Basis.GAUGES:
            self._explain_gauges(working)
        elif any(gauge.factor < 0 for gauge in self.detail.gauges.all()):
            working.warnings.append(_COUNTED_TWICE())
        if self._spot.note:
            working.step(_("Source and assumptions"), "", "", self._spot.note)
        working.step(
            _("Not covered"),
            "",
            "",
            _("Cracks from the weld's root, and misalignment."),
            "EN 1993-1-9, annex B",
        )

    def _explain_gauges(self, working: Working) -> None:
        formula = _sum(self._spot.weights, [sensor.channel for sensor in self._sensors])
        working.step(_("Hot-spot stress, sample by sample"), "", "", formula, _IIW)
        cover = self.life.ledger.cover
        if cover[Origin.COMPUTED].any() or cover[Origin.GIVEN].any():
            working.warnings.append(_MAY_BE_NOMINAL())


def _sum(weights: list[float], values: list[str]) -> str:
    parts = (f"{weight:.3g} × {value}" for weight, value in zip(weights, values, strict=True))
    return " + ".join(parts).replace("+ -", "− ")
