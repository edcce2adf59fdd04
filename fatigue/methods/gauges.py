"""Store the extrapolation weights of a hot spot as the factors of the detail's gauges."""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from core.errors import InputError
from fatigue.methods.models import HotSpot
from monitoring.counting.gauges import set_gauges
from monitoring.models import Sensor


def weigh_gauges(spot: HotSpot, sensors: Sequence[Sensor]) -> None:
    """Replace the detail's gauges with `sensors`, listed from the weld toe outwards."""
    if len(sensors) != len(spot.weights):
        raise InputError(
            _("These points need %d sensors, the nearest to the toe first.") % len(spot.weights)
        )
    set_gauges(spot.detail, zip(sensors, spot.weights, strict=True))


def sensors_of(spot: HotSpot) -> list[Sensor]:
    """Return the sensor at each point, if the gauges still carry the hot spot's weights."""
    if spot.pk is None or spot.basis != HotSpot.Basis.GAUGES:
        return []
    gauges = list(spot.detail.gauges.select_related("sensor"))
    found = [g.sensor for weight in spot.weights for g in gauges if abs(g.factor - weight) < 1e-6]
    return found if len(found) == len(gauges) == len(spot.weights) else []
