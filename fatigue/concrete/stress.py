"""Find the inputs of a detail that no longer agree with its concrete section."""

import math

from core.i18n import gettext
from core.notices import Notice, NoticeKind, gettext_noop
from fatigue.concrete.models import ConcreteSection

_INPUT_CHANGED = NoticeKind(
    "concrete.input_changed",
    gettext_noop("The detail's %s does not follow its concrete section. Save the section again."),
    input=gettext,
)


def mismatches(section: ConcreteSection) -> list[Notice]:
    """List the inputs that were changed after the section had set them."""
    detail, found = section.detail, []
    if abs(detail.dead_load_stress - section.steel_stress(section.dead_moment)) > 0.5:
        found.append(gettext_noop("dead-load stress"))
    if sensor := section.sensor:
        factors = {gauge.sensor_id: gauge.factor for gauge in detail.gauges.all()}
        used = factors.pop(sensor.pk, 0.0) * sensor.modulus
        if factors or not math.isclose(used, section.stress_per_strain, rel_tol=5e-3):
            found.append(gettext_noop("gauge factor"))
    model = getattr(detail, "stress_model", None)
    if model and model.effect == model.Effect.MOMENT and model.section_modulus:
        same = math.isclose(model.section_modulus, section.equivalent_modulus, rel_tol=5e-3)
        if not same or model.fibre != section.face:
            found.append(gettext_noop("stress model"))
    return [_INPUT_CHANGED(input=name) for name in found]
