"""Tell whether a flat signal comes from a dead gauge or from a pause between trains."""

from dataclasses import dataclass

import numpy as np

from mechanics.arrays import Floats

_LONG_SECONDS, _LONG_SAMPLES = 60.0, 30
_LONGEST_PASSAGE = 600.0  # seconds
# Shares of the samples at which the signal turns back. White noise does so at two in three.
_NOISY, _RAGGED = 0.1, 1 / 3
_UNUSUAL = 3.0  # times the next longest rest


@dataclass(frozen=True)
class _FlatPeriod:
    """A period in which the signal keeps one value. `seconds` leaves out its gaps."""

    start: float
    end: float
    seconds: float


@dataclass(frozen=True)
class FlatPeriods:
    """The flat periods that come from a dead gauge, and the longest one that is in doubt."""

    dead: tuple[_FlatPeriod, ...] = ()
    doubtful: _FlatPeriod | None = None  # the longest, where rest and death cannot be told apart


def classify_flat_periods(rests: Floats, samples: float, turns: float) -> FlatPeriods:
    """Classify the flat periods of a whole signal, which has these `samples` and `turns`.

    A row of `rests` is a run of one value: its first and last time, the seconds between them,
    its samples, and the samples and turns of the signal up to its end.
    """
    first, last, between, rows, rows_so_far, turns_so_far = rests.T
    steps = between / (rows - 1)
    seconds = between + steps
    long = np.flatnonzero((seconds >= _LONG_SECONDS) & (rows >= _LONG_SAMPLES))
    if not len(long):
        return FlatPeriods()
    ends = np.maximum(last + steps, first + seconds)  # the clock may have been set back
    flats = [_FlatPeriod(float(first[i]), float(ends[i]), float(seconds[i])) for i in long]
    # The spells of movement before, between and after the rests.
    spells = np.append(rows_so_far - rows, samples) - np.append(0, rows_so_far)
    spell_turns = np.diff(turns_so_far, prepend=0, append=turns)
    restless = spells * np.median(steps) >= _LONGEST_PASSAGE
    noisy = restless & (spell_turns >= _NOISY * spells)
    moving = samples - rows[long].sum()
    if spells[noisy].sum() > moving / 2:
        return FlatPeriods(dead=tuple(flats))
    usual, longest = np.sort(np.append(0, seconds))[-2:]
    unusual = longest >= max(_LONGEST_PASSAGE, _UNUSUAL * usual)
    if unusual or spells[restless].sum() > moving / 2 or turns > _RAGGED * moving:
        return FlatPeriods(doubtful=max(flats, key=lambda flat: flat.seconds))
    return FlatPeriods()
