"""A synthetic acceleration record on the Warren truss, and HSLM-A over an invented span."""

import io

import numpy as np
from django.core.files.base import ContentFile

from bridges.models import Bridge
from fatigue.computed.models import StressModel
from fatigue.vibration.models import Analysis, SpringFit, Sweep
from mechanics.vibration.simulate import ambient
from monitoring.upload import intake

_RATE, _SECONDS = 50, 600
_CHANNELS = ("L3", "L4", "L8")
# Frequency in Hz, damping, and the amplitude at each joint in m/s². All are invented.
_MODES = ((9.4, 0.015, (0.014, 0.020, -0.019)), (10.9, 0.01, (0.007, 0.010, 0.010)))


def load() -> None:
    truss = Bridge.objects.get(code="JABOATAO")
    file = ContentFile(_record(), name="synthetic-acceleration.csv")
    Analysis(bridge=truss, recording=intake.keep(truss, file)[0]).start()
    model = truss.structural_models.get(name__startswith="As built")
    SpringFit(bridge=truss, model=model, frequency=_MODES[0][0]).start()
    _sweep()


def _record() -> bytes:
    rng, times = np.random.default_rng(54), np.arange(_RATE * _SECONDS) / _RATE
    values = 0.004 * rng.standard_normal((len(times), len(_CHANNELS)))
    for frequency, damping, shape in _MODES:
        values += np.outer(ambient(frequency, damping, _RATE, _SECONDS, rng), shape)
    heading = ",".join(["time (s)", *(f"{name} (m/s2)" for name in _CHANNELS)])
    text = io.BytesIO()
    np.savetxt(text, np.column_stack((times, values)), "%.4f", ",", header=heading, comments="")
    return text.getvalue()


def _sweep() -> None:
    model = StressModel.objects.filter(detail__member__bridge__code="COAST-1").earliest("pk")
    Sweep(
        bridge=model.detail.bridge,
        name="HSLM-A, with synthetic frequency, damping and mass",
        span=model.span or 0.0,
        frequency=6.0,
        damping=1.0,
        mass=12.0,
        section_modulus=(model.section_modulus or 0.0) / model.load_share,
    ).start()
