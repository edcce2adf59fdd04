"""Which sensors give a detail its stress."""

from collections.abc import Iterable

from django.db import transaction
from django.utils.translation import gettext as _

from bridges.models import Detail
from core.errors import InputError
from monitoring.models import Gauge, Sensor


@transaction.atomic
def set_gauges(detail: Detail, gauges: Iterable[tuple[Sensor, float]]) -> None:
    """Make the detail's stress Σ factor × sensor. A change recounts the kept files."""
    wanted: dict[int, float] = {}
    for sensor, factor in gauges:
        if fault := _fault(detail, sensor, factor, repeated=sensor.pk in wanted):
            raise InputError(fault % {"sensor": sensor})
        wanted[sensor.pk] = factor
    for gauge in Gauge.objects.filter(detail=detail):
        new_factor = wanted.pop(gauge.sensor_id, None)
        if new_factor is None:
            gauge.delete()
        elif new_factor != gauge.factor:
            gauge.factor = new_factor
            gauge.save()
    for sensor_id, factor in wanted.items():
        Gauge.objects.create(detail=detail, sensor_id=sensor_id, factor=factor)


def _fault(detail: Detail, sensor: Sensor, factor: float, repeated: bool) -> str:
    if sensor.bridge_id != detail.member.bridge_id:
        return _("Sensor “%(sensor)s” is on another bridge.")
    if not sensor.measures_stress:
        return _("Sensor “%(sensor)s” measures neither strain nor stress.")
    if repeated:
        return _("Sensor “%(sensor)s” is listed twice.")
    if not 0 < abs(factor) <= 1e6:
        return _("The factor of “%(sensor)s” must lie within ±1 000 000, and cannot be zero.")
    return ""
