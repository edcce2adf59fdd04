"""Signal filters that keep their state between blocks. A NaN is a gap, and stays NaN."""

import numpy as np

from mechanics._jit import jit
from mechanics.arrays import Floats
from mechanics.signal.calibration import Conditioning

# Spike removal looks this many samples to each side, so a spike may be this many samples wide.
SPIKE_REACH = 2
_REFERENCE_TEMPERATURE = 20.0
_BUTTERWORTH_ORDER = 4


class Conditioner:
    """Conditions one signal, sampled every `step` seconds."""

    def __init__(self, settings: Conditioning, step: float) -> None:
        self._settings = settings
        self._temperature = np.array([np.nan])
        self._baseline = np.array([np.nan, np.nan])
        self._gate = np.array([np.nan, 0.0])
        self._low_pass = None
        # A signal holds nothing above half its rate, so there a low-pass has nothing to remove.
        if settings.low_pass and 0 < settings.low_pass * step < 0.5:
            self._low_pass = _LowPass(settings.low_pass, step)

    @property
    def state(self) -> Floats:
        """All that the filters remember, from which `resume` goes on."""
        low_pass = self._low_pass.state if self._low_pass else ()
        return np.concatenate((self._temperature, self._baseline, self._gate, low_pass))

    def resume(self, state: Floats) -> None:
        """Go on from the `state` of filters with the same settings."""
        self._temperature, self._baseline, self._gate, low_pass = np.split(state.copy(), [1, 3, 5])
        if self._low_pass and len(low_pass):
            self._low_pass.resume(low_pass)

    def apply(self, times: Floats, padded: Floats, temperature: Floats | None = None) -> Floats:
        """The conditioned stress at `times`.

        `padded` is the stress with SPIKE_REACH more samples at each end, NaN where there are none.
        """
        settings = self._settings
        stress = padded[SPIKE_REACH:-SPIKE_REACH]
        if settings.spike_limit:
            stress = _despike(padded, settings.spike_limit)
        if settings.thermal:
            if temperature is None:
                raise ValueError("temperature removal needs a temperature")
            held = _hold(temperature, self._temperature)
            stress = stress - settings.thermal * (held - _REFERENCE_TEMPERATURE)
        if settings.drift_seconds:
            stress = _remove_drift(times, stress, settings.drift_seconds, self._baseline)
        if self._low_pass:
            stress = self._low_pass.apply(stress)
        if settings.gate:
            stress = _gate(stress, settings.gate, self._gate)
        return stress


class _LowPass:
    """A Butterworth filter that starts at rest on the first valid sample."""

    def __init__(self, cutoff: float, step: float) -> None:
        from scipy import signal  # slow to import, and few sensors need it

        self._filter = signal.sosfilt
        self._sections = signal.butter(_BUTTERWORTH_ORDER, cutoff, fs=1 / step, output="sos")
        self._state = np.zeros((len(self._sections), 2))
        self._at_rest = signal.sosfilt_zi(self._sections)
        self._rest: float | None = None

    @property
    def state(self) -> Floats:
        """The delays, which do not depend on the sample that the filter once started from."""
        rest = np.nan if self._rest is None else self._rest
        return (self._state + rest * self._at_rest).ravel()

    def resume(self, state: Floats) -> None:
        if not np.isnan(state).any():
            self._rest, self._state = 0.0, state.reshape(self._state.shape)

    def apply(self, stress: Floats) -> Floats:
        valid = ~np.isnan(stress)
        if not valid.any():
            return stress
        if self._rest is None:
            self._rest = float(stress[valid][0])
        moved, self._state = self._filter(
            self._sections, stress[valid] - self._rest, zi=self._state
        )
        filtered = stress.copy()
        filtered[valid] = moved + self._rest
        return filtered


@jit
def _despike(padded: Floats, limit: float) -> Floats:
    """Replace each sample that is further than `limit` from its window's median by that median."""
    cleaned = padded[SPIKE_REACH:-SPIKE_REACH].copy()
    for index in range(len(cleaned)):
        window = padded[index : index + 2 * SPIKE_REACH + 1]
        near = 0
        for value in window:
            near += abs(value - cleaned[index]) <= limit
        # With most of the window near the sample, the median is near it too.
        if 0 < near <= SPIKE_REACH:
            valid = window[~np.isnan(window)]
            median = np.median(valid)
            if len(valid) > 2 and abs(cleaned[index] - median) > limit:
                cleaned[index] = median
    return cleaned


@jit
def _hold(values: Floats, last: Floats) -> Floats:
    """Replace each NaN by the last valid value, since temperature is often logged more slowly."""
    held = np.empty(len(values))
    for index in range(len(values)):
        if not np.isnan(values[index]):
            last[0] = values[index]
        held[index] = last[0]
    return held


@jit
def _remove_drift(times: Floats, stress: Floats, seconds: float, state: Floats) -> Floats:
    """Subtract the exponentially weighted mean. `state` holds that mean and its time."""
    baseline, then = state[0], state[1]
    level = stress.copy()
    for index in range(len(stress)):
        if np.isnan(stress[index]):
            continue
        if np.isnan(baseline):
            baseline, then = stress[index], times[index]
        baseline -= (stress[index] - baseline) * np.expm1(-abs(times[index] - then) / seconds)
        then = times[index]
        level[index] -= baseline
    state[0], state[1] = baseline, then
    return level


@jit
def _gate(stress: Floats, width: float, state: Floats) -> Floats:
    """Remove reversals smaller than `width`, while peaks keep their height.

    `state` is the held value and the direction of travel.
    """
    held, direction = state[0], state[1]
    gated = stress.copy()
    for index in range(len(stress)):
        if np.isnan(stress[index]):
            continue
        move = stress[index] - held
        if np.isnan(held):
            held = stress[index]
        elif move * direction > 0 or abs(move) >= width:
            held, direction = stress[index], np.sign(move)
        gated[index] = held
    state[0], state[1] = held, direction
    return gated
