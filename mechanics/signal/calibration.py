"""A sensor's calibration and filter settings. This module does not import numba."""

import math
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Conditioning:
    """The filters for a stress signal, in the order in which they act. None turns one off."""

    spike_limit: float | None = None  # MPa from the median of the neighbouring samples
    thermal: float | None = None  # MPa of apparent stress per °C
    drift_seconds: float | None = None  # time constant of the baseline
    low_pass: float | None = None  # Hz
    gate: float | None = None  # MPa; smaller reversals are noise

    def __post_init__(self) -> None:
        for name in ("spike_limit", "drift_seconds", "low_pass", "gate"):
            value = getattr(self, name)
            if value is not None and not 0 < value < math.inf:
                raise ValueError(f"{name} must be above zero, but is {value}")


@dataclass(frozen=True)
class SensorCalibration:
    """A sensor's conversion to stress, `scale` × (reading − `zero`).

    `temperature` names a channel in °C.

    Readings from the start to the end of each `excluded` interval, in seconds, are gaps.
    """

    scale: float
    zero: float = 0.0
    conditioning: Conditioning = field(default_factory=Conditioning)
    temperature: str | None = None
    excluded: tuple[tuple[float, float], ...] = ()
