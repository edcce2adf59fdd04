"""From a section to the detail's stress: its dead load, its gauge and its stress model."""

import math

from django.utils.translation import gettext as _

from core.errors import InputError
from core.numbers import significant
from fatigue.concrete.models import ConcreteSection
from mechanics.concrete.section import moment_from_strain
from monitoring.counting.gauges import set_gauges

_BAR_MODULUS, _TENDON_MODULUS = 210_000.0, 195_000.0
_HIGHEST_STRESS = 2000.0  # MPa, which no steel takes


def equivalent_modulus(section: ConcreteSection) -> float:
    """The W in m³ for which M/W is the steel's stress."""
    return 1e-3 / section.stress_per_moment


def stress_per_strain(section: ConcreteSection) -> float:
    """The steel's stress in MPa for a unit of strain at the gauge."""
    if section.gauge_place == section.GaugePlace.STEEL:
        return _TENDON_MODULUS if section.is_tendon else _BAR_MODULUS
    modulus = section.gauge_modulus or section.shape.gross_modulus
    return section.stress_per_moment * moment_from_strain(1.0, section.concrete_modulus, modulus)


def pass_on(section: ConcreteSection) -> None:
    """Write what follows from the section to the detail, its gauge and its stress model."""
    detail, dead = section.detail, section.steel_stress(section.dead_moment)
    if abs(dead) >= (detail.ultimate_strength or _HIGHEST_STRESS):
        raise InputError(
            _("The dead load alone gives the steel %s MPa. Check the moment, areas and units.")
            % significant(dead)
        )
    if detail.dead_load_stress != round(dead, 2):
        detail.dead_load_stress = round(dead, 2)
        detail.save(update_fields=["dead_load_stress"])
    if section.sensor:
        factor = _rounded(stress_per_strain(section) / section.sensor.modulus)
        set_gauges(detail, [(section.sensor, factor)])
    model = getattr(detail, "stress_model", None)
    if model and model.effect == model.Effect.MOMENT and model.section_modulus:
        model.section_modulus, model.fibre = _rounded(equivalent_modulus(section)), section.face
        model.save()


def mismatches(section: ConcreteSection) -> list[str]:
    """Where an input was changed after the section had set it."""
    detail, found = section.detail, []
    if abs(detail.dead_load_stress - section.steel_stress(section.dead_moment)) > 0.5:
        found.append(_("dead-load stress"))
    if sensor := section.sensor:
        factors = {gauge.sensor_id: gauge.factor for gauge in detail.gauges.all()}
        used = factors.pop(sensor.pk, 0.0) * sensor.modulus
        if factors or not math.isclose(used, stress_per_strain(section), rel_tol=5e-3):
            found.append(_("gauge factor"))
    model = getattr(detail, "stress_model", None)
    if model and model.effect == model.Effect.MOMENT and model.section_modulus:
        same = math.isclose(model.section_modulus, equivalent_modulus(section), rel_tol=5e-3)
        if not same or model.fibre != section.face:
            found.append(_("stress model"))
    message = _("The detail's %s does not follow its concrete section. Save the section again.")
    return [message % name for name in found]


def _rounded(value: float) -> float:
    return float(f"{value:.6g}")
