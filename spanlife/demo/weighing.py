"""Calibration and weighing on the Lambari bridge.

The two known lorries are those of Junges (2017), table 19. Both records are synthetic.
"""

import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from bridges.models import Bridge
from mechanics.arrays import Floats
from monitoring.models import Recording, Sensor
from monitoring.upload.intake import add_recording
from monitoring.weighing import actions
from monitoring.weighing.models import KnownVehicle, Lane, Scale
from spanlife.demo import lambari

_KNOWN = {
    "Rigid lorry": ([46.7, 108.65, 108.65], [4.6, 1.29]),
    "Articulated lorry": ([51.8, 53.49, 87.56, 87.56, 87.56], [4.27, 3.47, 1.23, 1.23]),
}
_SHARES = {1: (0.38, 0.33, 0.19, 0.10), 2: (0.09, 0.20, 0.34, 0.37)}
_DETECTORS, _GIRDERS = ("A1", "B1", "A2", "B2"), ("G1", "G2", "G3", "G4")
_LENGTH, _FIRST, _APART = 25.0, 8.0, 4.0
_HERTZ, _SECONDS_EACH, _LORRIES = 256, 4, 120


class _Lorry(NamedTuple):
    lane: int
    loads: Sequence[float]
    spacings: Sequence[float]


def load() -> None:
    bridge, rng = Bridge.objects.get(code=lambari.CODE), np.random.default_rng(323)
    _instrument(bridge)
    runs = [[_Lorry(lane, *known)] for lane in _SHARES for known in _KNOWN.values()] * 8
    tests = _record(bridge, "synthetic-calibration.csv", "2013-11-28T09:00:00+00:00", runs, rng)
    for name, (loads, spacings) in _KNOWN.items():
        fields = {"name": name, "loads": loads, "spacings": spacings}
        KnownVehicle.objects.create(bridge=bridge, recording=tests, **fields)
    traffic = [[_any_lorry(rng)] for _ in range(_LORRIES)]
    traffic[5] = [_Lorry(lane, *_KNOWN["Rigid lorry"]) for lane in _SHARES]  # side by side
    recording = _record(bridge, "synthetic-traffic.csv", "2013-11-29T09:00:00+00:00", traffic, rng)
    actions.calibrate(bridge)
    actions.weigh(recording)
    actions.collect(bridge, "Weighed on the Lambari bridge")


def _instrument(bridge: Bridge) -> None:
    def sensor(channel: str, unit: str, location: str) -> Sensor:
        fields = {"channel": channel, "unit": unit, "location": f"{location} (synthetic)"}
        return Sensor.objects.create(bridge=bridge, modulus=24_000, **fields)

    scale = Scale.objects.create(bridge=bridge, test=Scale.Test.LIMITED_REPRODUCIBILITY)
    scale.girders.set(
        [sensor(name, "microstrain", "For weighing, at midspan") for name in _GIRDERS]
    )
    for lane in _SHARES:
        first, second = (sensor(f"{n}{lane}", "detector", f"Under lane {lane}") for n in "AB")
        Lane.objects.create(
            bridge=bridge,
            number=lane,
            first_detector=first,
            second_detector=second,
            detector_spacing=_APART,
            detector_position=_FIRST,
            length=_LENGTH,
        )


def _any_lorry(rng: np.random.Generator) -> _Lorry:
    kind = rng.choice(len(lambari.LORRIES), p=[lorry[0] for lorry in lambari.LORRIES])
    _share, weight, positions, shares = lambari.LORRIES[kind]
    loads = weight * rng.lognormal(0, 0.17) * np.array(shares)
    return _Lorry(int(rng.integers(1, 3)), loads.tolist(), np.diff(positions).tolist())


def _record(
    bridge: Bridge, name: str, start: str, events: list[list[_Lorry]], rng: np.random.Generator
) -> Recording:
    readings = np.concatenate([_event(lorries, rng) for lorries in events])
    heading = ",".join([*_DETECTORS, *(f"{girder} (um/m)" for girder in _GIRDERS)])
    rows = "%.2f," * (readings.shape[1] - 1) + "%.2f\n"
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / name
        path.write_text(f"{heading}\n" + (rows * len(readings)) % tuple(readings.ravel().tolist()))
        return add_recording(bridge, path, sum(map(len, events)), start=start, rate=_HERTZ)


def _event(lorries: list[_Lorry], rng: np.random.Generator) -> Floats:
    """Make the signals of one vehicle's passage.

    The supports restrain the span, so its line is rounder than a triangle, and dips beyond.
    """
    seconds = np.arange(_HERTZ * _SECONDS_EACH) / _HERTZ
    readings = rng.normal(0, [0.02] * 4 + [0.3] * 4, (len(seconds), 8))
    speed, phase = rng.uniform(15, 24), rng.uniform(0, 2 * np.pi)
    for lane, loads, spacings in lorries:
        x = speed * (seconds[:, None] - 0.6) - np.cumsum([0, *spacings])
        away = np.abs(x - _LENGTH / 2)
        line = np.exp(-((away / 4.2) ** 1.7)) - 0.16 * np.exp(-(((away - 9) / 1.6) ** 2))
        strain = 0.75 * (line @ loads) * (1 + 0.1 * np.sin(2 * np.pi * 7 * seconds + phase))
        readings[:, 4:] += np.outer(strain, _SHARES[lane])
        for column, place in enumerate((_FIRST, _FIRST + _APART), 2 * lane - 2):
            readings[:, column] += np.exp(-(((x - place) / 0.2) ** 2)).sum(axis=1)
    return readings
