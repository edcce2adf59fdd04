"""Use the influence lines of a bridge's weighing calibration as a detail's stress model."""

from typing import Any

import numpy as np
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from bridges.models import Detail
from core.errors import InputError
from fatigue.computed.models import StressModel, TrackLine
from monitoring.models import Sensor
from monitoring.weighing.bridge_setup import Site
from monitoring.weighing.models import Calibration


@transaction.atomic
def use_measured_lines(
    detail: Detail,
    sensor: Sensor | None = None,
    factor: float = 1.0,
    dynamic_value: float | None = None,
) -> StressModel:
    """Replaces the detail's model with `factor` times a sensor's lines, or else its gauges'.

    The dynamic factor is the greatest of the lanes' mean amplifications, unless one is given.
    """
    calibration = Site(detail.bridge).current_calibration()
    weights = _weights(detail, calibration, sensor) * factor
    tables = {
        lane["number"]: {
            "position": lane["positions"],
            "stress": (weights @ np.array(lane["ordinates"])).tolist(),
        }
        for lane in calibration.lanes
    }
    old = StressModel.objects.filter(detail=detail).values_list("pk", flat=True).first()
    model = StressModel(pk=old, detail=detail, structure=StressModel.Structure.TABLE)
    # A lane without a line of its own is taken to be as bad as the worst.
    model.table = max(tables.values(), key=lambda table: np.abs(table["stress"]).max())
    model.direction, model.dynamic_factor = StressModel.Direction.FORWARD, "measured"
    model.dynamic_value = dynamic_value or _amplification(calibration)
    model.note = _("Measured with known vehicles; calibration of %s.") % calibration.made.date()
    for own in TrackLine.objects.filter(stress_model__detail=detail):
        own.delete()
    try:
        model.clean_fields()
        model.clean()
    except ValidationError as error:
        raise InputError(" ".join(error.messages)) from None
    model.save()
    for number, table in tables.items():
        TrackLine.objects.create(stress_model=model, track=number, load_share=1, table=table)
    return model


def _amplification(calibration: Calibration) -> float:
    return round(max(1.0, *(lane["amplification"] or 1.0 for lane in calibration.lanes)), 3)


def _weights(detail: Detail, calibration: Calibration, sensor: Sensor | None) -> Any:
    factors = {sensor.pk: 1.0} if sensor else dict(detail.gauges.values_list("sensor", "factor"))
    girders = [each["sensor"] for each in calibration.girders]
    if not factors or not set(factors) <= set(girders):
        raise InputError(
            _("Choose one of the sensors that were calibrated, or make them the detail’s gauges.")
        )
    return np.array([factors.get(pk, 0.0) for pk in girders])
