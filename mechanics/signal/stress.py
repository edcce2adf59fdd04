"""Convert blocks of readings to conditioned stress, with all channels on the same rows."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from mechanics.arrays import Floats
from mechanics.signal.calibration import SensorCalibration
from mechanics.signal.conditioning import SPIKE_REACH, Conditioner
from mechanics.signal.validity import IMPOSSIBLE_STRESS, screen

_IMPOSSIBLE_TEMPERATURE = 150.0  # °C, either way


@dataclass(frozen=True, eq=False)
class StressBlock:
    """Stress in MPa by channel, before and after conditioning. NaN is a gap."""

    times: Floats
    raw: Mapping[str, Floats]
    conditioned: Mapping[str, Floats]


class StressStream:
    """Converts readings to stress block by block.

    Spike removal looks ahead, so the last rows of a block come out with the next.
    """

    def __init__(self, calibrations: Mapping[str, SensorCalibration], step: float) -> None:
        self._calibrations = calibrations
        self._conditioners = {
            name: Conditioner(calibration.conditioning, step)
            for name, calibration in calibrations.items()
        }
        self._thermometers = {c.temperature for c in calibrations.values() if c.temperature}
        self._times = np.full(SPIKE_REACH, np.nan)
        self._tails = dict.fromkeys((*calibrations, *self._thermometers), self._times)

    def feed(self, times: Floats, readings: Mapping[str, Floats]) -> StressBlock:
        padded = {
            name: np.concatenate((tail, self._screen(name, times, readings[name])))
            for name, tail in self._tails.items()
        }
        times = np.concatenate((self._times, times))
        self._times = times[-2 * SPIKE_REACH :].copy()
        self._tails = {name: values[-2 * SPIKE_REACH :].copy() for name, values in padded.items()}
        inner = slice(SPIKE_REACH, -SPIKE_REACH)
        conditioned = {}
        for name, calibration in self._calibrations.items():
            heat = padded[calibration.temperature][inner] if calibration.temperature else None
            conditioned[name] = self._conditioners[name].apply(times[inner], padded[name], heat)
        raw = {name: padded[name][inner] for name in self._calibrations}
        return StressBlock(times[inner], raw, conditioned)

    def state(self, name: str) -> Floats:
        """After `finish`, what a channel's filters need to go on with the next file."""
        return np.concatenate((self._tails[name][:SPIKE_REACH], self._conditioners[name].state))

    def resume(self, name: str, state: Floats) -> None:
        """Before the first block, go on from the `state` of the file before."""
        self._tails[name] = state[:SPIKE_REACH]
        self._conditioners[name].resume(state[SPIKE_REACH:])

    def finish(self) -> StressBlock:
        nothing = np.full(SPIKE_REACH, np.nan)
        return self.feed(nothing, dict.fromkeys(self._tails, nothing))

    def _screen(self, name: str, times: Floats, readings: Floats) -> Floats:
        readings = np.require(readings, np.float64, ["C", "W"])
        if name in self._thermometers:
            return screen(readings, 1.0, 0.0, _IMPOSSIBLE_TEMPERATURE)
        calibration = self._calibrations[name]
        scale, zero = float(calibration.scale), float(calibration.zero)
        stress = screen(readings, scale, zero, IMPOSSIBLE_STRESS)
        for start, end in calibration.excluded:
            stress[(times >= start) & (times <= end)] = np.nan
        return stress
