"""Find the inputs of a detail that no longer agree with its concrete section."""

import math

from django.utils.translation import gettext as _

from fatigue.concrete.models import ConcreteSection


def mismatches(section: ConcreteSection) -> list[str]:
    """Where an input was changed after the section had set it."""
    detail, found = section.detail, []
    if abs(detail.dead_load_stress - section.steel_stress(section.dead_moment)) > 0.5:
        found.append(_("dead-load stress"))
    if sensor := section.sensor:
        factors = {gauge.sensor_id: gauge.factor for gauge in detail.gauges.all()}
        used = factors.pop(sensor.pk, 0.0) * sensor.modulus
        if factors or not math.isclose(used, section.stress_per_strain, rel_tol=5e-3):
            found.append(_("gauge factor"))
    model = getattr(detail, "stress_model", None)
    if model and model.effect == model.Effect.MOMENT and model.section_modulus:
        same = math.isclose(model.section_modulus, section.equivalent_modulus, rel_tol=5e-3)
        if not same or model.fibre != section.face:
            found.append(_("stress model"))
    message = _("The detail's %s does not follow its concrete section. Save the section again.")
    return [message % name for name in found]
