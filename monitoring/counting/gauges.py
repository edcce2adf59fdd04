"""Set the sensors that give a detail its stress."""

from collections.abc import Iterable

from django.db import transaction
from django.utils.translation import gettext as _

from bridges.models import Detail
from core.errors import InputError
from monitoring.models import Gauge, Logger, Sensor
from monitoring.models.sensors import sensors_for
from monitoring.signals.counting_setup import find_channel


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


def take_sensors(logger: Logger, names: list[str]) -> None:
    """Give the logger the free sensors of its channels, so that no other logger feeds them."""
    sensors = sensors_for(logger.pk, Sensor.objects.filter(bridge=logger.bridge_id))
    free = [s for s in sensors if not s.logger_id and find_channel(s.channel, s.other_names, names)]
    if free:
        # No count changes, so this is no edit of an input.
        Sensor.objects.filter(pk__in=[each.pk for each in free]).update(logger=logger)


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
