"""Detect the minutes in which a gauge shows a passage. The limits are Spanlife's own."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from mechanics._jit import jit
from mechanics.arrays import Bools, Floats, Ints

LEAST_PASSAGE = 1.0  # MPa
# Within a minute, white noise spans four or five times its mean swing, and 1/f noise up to ten.
_SWINGS = 12.0
# MPa. Were this noise, it would do damage of its own, and so not pass for safe.
_SURE_PASSAGE = 40.0
_NEARBY = 10  # minutes
# With this many samples, a minute can spare its two highest and two lowest, which may be spikes.
_ENOUGH = 30
_FEW = 10  # samples, which say nothing of the noise
_END = 2.0  # seconds

_SAMPLES, _FIRST, _LAST, _ROSE, _TRAVEL, _TURNS, _HIGHEST, _LOWEST, _COLUMNS = *range(7), 9, 12


class SignalEnds:
    """The first and last seconds of a signal, in which a triggered logger records no train."""

    def __init__(self, step: float) -> None:
        self._samples = max(round(_END / step), _FEW) if step > 0 else _FEW
        self._head = self._tail = np.empty(0)

    def feed(self, stress: Floats) -> None:
        self._head = np.append(self._head, stress[: self._samples - len(self._head)])
        self._tail = np.append(self._tail, stress[-self._samples :])[-self._samples :]

    @property
    def swing(self) -> float:
        """The mean swing of the noise, taken as half the range of the quieter end."""
        return float(min(np.ptp(self._head), np.ptp(self._tail))) / 2


def new_hour() -> Floats:
    """Make an hour's table of statistics, with a row for each minute.

    A row keeps the three highest values, and the three lowest negated.
    """
    table = np.zeros((60, _COLUMNS))
    table[:, _HIGHEST:] = -np.inf
    return table


@jit
def add(hour: Floats, minutes: Ints, firsts: Ints, stress: Floats) -> None:
    """Add samples to an hour's table. The run from `firsts[i]` on belongs to `minutes[i]`."""
    for run in range(len(firsts)):
        row = hour[minutes[run]]
        stop = firsts[run + 1] if run + 1 < len(firsts) else len(stress)
        if not row[_SAMPLES]:
            row[_FIRST] = row[_LAST] = stress[firsts[run]]
        last, rose, travel, turns = row[_LAST], row[_ROSE] > 0, 0.0, 0
        high, low = row[_HIGHEST + 2], row[_LOWEST + 2]
        for index in range(firsts[run], stop):
            value = stress[index]
            rises = (value > last) | (rose & (value == last))
            travel += abs(value - last)
            turns += rises != rose
            last, rose = value, rises
            if value > high:
                high = _rank(row, _HIGHEST, value)
            if -value > low:
                low = _rank(row, _LOWEST, -value)
        row[_LAST], row[_ROSE] = last, rose
        row[_TRAVEL] += travel
        row[_TURNS] += turns
        row[_SAMPLES] += stop - firsts[run]


@jit
def _rank(row: Floats, at: int, value: float) -> float:
    """Insert `value` among the three largest values, and return the least of them."""
    row[at + 2] = min(value, row[at + 1])
    row[at + 1] = max(min(value, row[at]), row[at + 1])
    row[at] = max(value, row[at])
    return row[at + 2]


def shows_passage(minutes: Floats, seconds: Floats, ends: SignalEnds, factor: float = 1.0) -> Bools:
    """Tell which minutes show a passage.

    `minutes` holds consecutive rows of `new_hour` that have samples, and `seconds` the time in
    each.

    A passage stands out of the noise within one minute, which drift does not. It also comes back,
    which a jump in the zero does not. A gauge with a large `factor` needs less stress.
    """
    samples = minutes[:, _SAMPLES]
    high = np.where(samples >= _ENOUGH, minutes[:, _HIGHEST + 2], minutes[:, _HIGHEST])
    low = -np.where(samples >= _ENOUGH, minutes[:, _LOWEST + 2], minutes[:, _LOWEST])
    first, last = (minutes[:, end].clip(low, high) for end in (_FIRST, _LAST))
    peak = high - np.maximum(*np.minimum((first, last), _least_around(low)))
    trough = -low - np.maximum(*np.minimum((-first, -last), _least_around(-high)))
    size = np.minimum(high - low, np.maximum(peak, trough))
    least = LEAST_PASSAGE / max(abs(factor), 1.0)
    return np.asarray(size >= (_SWINGS * _noise(minutes, seconds, ends)).clip(least, _SURE_PASSAGE))


def _noise(minutes: Floats, seconds: Floats, ends: SignalEnds) -> Floats:
    """Estimate the noise as the mean swing between reversals in the calmest nearby minute."""
    samples = minutes[:, _SAMPLES]
    if samples.sum() < _FEW:
        return np.zeros(len(samples))
    # Noise turns at least once a second; a signal that turns less often has little.
    swings = minutes[:, _TRAVEL] / np.maximum(minutes[:, _TURNS], np.maximum(seconds, 1.0))
    swings[samples < samples.max() / 2] = np.inf
    if len(samples) <= _NEARBY:  # a triggered record has no calm minute
        swings = np.minimum(swings, ends.swing)
    return np.asarray(np.minimum(swings, np.minimum(*_least_around(swings))))


def _least_around(values: Floats) -> tuple[Floats, Floats]:
    """Find the least value in the minutes before each minute, and in those after it."""
    padded = np.concatenate((np.full(_NEARBY, np.inf), values, np.full(_NEARBY, np.inf)))
    least = sliding_window_view(padded, _NEARBY).min(axis=1)
    return least[: len(values)], least[_NEARBY + 1 :]
