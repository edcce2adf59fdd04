"""Compiled loops that find faults in a signal. Their state between blocks is one record."""

import numpy as np
from numpy.typing import NDArray

from mechanics._jit import jit
from mechanics.arrays import Floats
from mechanics.signal.validity import IMPOSSIBLE_STRESS, is_missing

State = NDArray[np.void]

# A step is abrupt if it exceeds this many MPa and this many times the signal's recent mean step.
_ABRUPT_STRESS = 10.0
_ABRUPT_RATIO = 20.0
_MEMORY = 64
_WARM_UP = 16
# A new level that holds this long, in seconds and in samples, is a new zero and not a train.
_HOLD = 30.0
_FLAT_TOP = 3
_REST_SAMPLES, _REST_SECONDS = 10, 2.0
# Flicker between two neighbouring values of the converter is not noise.
_STEPS_IN_A_TURN = 1.5
_STEPS_IN_A_GAP, _LONGEST_BUFFER = 2.5, 1.0

_FIELDS = (
    "missing impossible gaps in_gap first_gap "
    "seen last mean_step resolution rose turns "
    "flat_samples flat_since flat_entry longest_flat longest_flat_at "
    "flat_until flat_seconds flat_wait "
    "highest at_highest highest_entry lowest at_lowest lowest_entry "
    "step_from step_size step_at step_samples step_sum spikes first_spike jumps first_jump"
)
_RECORD = np.dtype([(name, np.float64) for name in _FIELDS.split()], align=True)


def new_state() -> State:
    state = np.zeros(1, _RECORD)
    state["resolution"] = state["lowest"] = np.inf
    state["highest"] = -np.inf
    return state


@jit
def keep_valid(
    state: State, times: Floats, readings: Floats, scale: float, zero: float
) -> tuple[Floats, Floats]:
    """Return the times and stresses of the valid readings, and count the invalid ones."""
    known = state[0]
    stress = np.empty(len(readings))
    suspect = False
    for index in range(len(readings)):
        stress[index] = scale * (readings[index] - zero)
        suspect |= not (abs(stress[index]) <= IMPOSSIBLE_STRESS) & (abs(readings[index]) < 6999.0)
    if not suspect:
        if len(readings):
            known["in_gap"] = 0
        return times, stress
    kept, valid_times = 0, np.empty(len(readings))
    for index in range(len(readings)):
        if is_missing(readings[index]):
            known["missing"] += 1
        elif abs(stress[index]) > IMPOSSIBLE_STRESS:
            known["impossible"] += 1
        else:
            valid_times[kept], stress[kept] = times[index], stress[index]
            kept += 1
            known["in_gap"] = 0
            continue
        if not known["gaps"]:
            known["first_gap"] = times[index]
        known["gaps"] += 1 - known["in_gap"]
        known["in_gap"] = 1
    return valid_times[:kept], stress[:kept]


@jit
def find_faults(state: State, times: Floats, stress: Floats) -> Floats:
    """Count flat runs, clipping, spikes and zero jumps. Return the flat periods that ended."""
    known = state[0]
    rests, ended = np.empty((len(stress) // _REST_SAMPLES + 1, 6)), 0
    if not len(stress):
        return rests[:0]
    last = known["last"] if known["seen"] else stress[0]
    if not known["seen"]:
        known["flat_since"] = times[0]
    # The common path keeps its state in locals, which the compiler holds in registers.
    seen, mean_step, resolution = known["seen"], known["mean_step"], known["resolution"]
    highest, lowest = known["highest"], known["lowest"]
    flat, since, entry = known["flat_samples"], known["flat_since"], known["flat_entry"]
    rose, turns = known["rose"] > 0, int(known["turns"])
    watching = known["step_samples"] > 0
    for index in range(len(stress)):
        value, step = stress[index], abs(stress[index] - last)
        if value > highest:
            highest, known["at_highest"], known["highest_entry"] = value, 0, 0
        if value < lowest:
            lowest, known["at_lowest"], known["lowest_entry"] = value, 0, 0
        if step:
            if flat >= _REST_SAMPLES and known["flat_seconds"] >= _REST_SECONDS:
                rests[ended] = (
                    since,
                    known["flat_until"],
                    known["flat_seconds"],
                    flat,
                    seen,
                    float(turns),
                )
                ended += 1
            rising = value > last
            turns += (rising != rose) & (step > _STEPS_IN_A_TURN * resolution)
            rose = rising
            flat, since, entry, resolution = 1.0, times[index], step, min(resolution, step)
        else:
            flat += 1
            _note_flat(known, flat, since, times[index], entry, value == highest, value == lowest)
        if watching:
            watching = _watch_step(known, value, times[index])
        elif step > _ABRUPT_STRESS and _is_abrupt(step, mean_step, seen):
            known["step_from"], known["step_size"] = last, value - last
            known["step_at"], known["step_samples"], known["step_sum"] = times[index], 1, value
            watching = True
        mean_step = mean_step * (1 - 1 / _MEMORY) + step / _MEMORY
        last, seen = value, seen + 1
    known["last"], known["seen"], known["mean_step"] = last, seen, mean_step
    known["highest"], known["lowest"], known["resolution"] = highest, lowest, resolution
    known["flat_samples"], known["flat_since"], known["flat_entry"] = flat, since, entry
    known["rose"], known["turns"] = rose, turns
    return rests[:ended].copy()


def open_rest(state: State) -> Floats:
    """Return the flat period at the end of the signal, if any, as a row of `find_faults`."""
    known = state[0]
    names = ("flat_since", "flat_until", "flat_seconds", "flat_samples", "seen", "turns")
    rests = known["flat_samples"] >= _REST_SAMPLES and known["flat_seconds"] >= _REST_SECONDS
    return np.array([[known[name] for name in names]])[: int(rests)]


@jit
def _is_abrupt(step: float, mean_step: float, seen: float) -> bool:
    filled = 1 - (1 - 1 / _MEMORY) ** seen
    return seen >= _WARM_UP and step * filled > _ABRUPT_RATIO * mean_step


@jit
def _note_flat(
    known: np.void, samples: float, since: float, now: float, entry: float, top: bool, bottom: bool
) -> None:
    if samples <= 2:
        known["flat_until"], known["flat_seconds"], known["flat_wait"] = since, 0.0, 0.0
    wait = abs(now - known["flat_until"])
    is_gap = wait > max(_LONGEST_BUFFER, _STEPS_IN_A_GAP * known["flat_wait"])
    if samples == 3 and known["flat_wait"] > max(_LONGEST_BUFFER, _STEPS_IN_A_GAP * wait):
        known["flat_seconds"] = wait  # the first wait turns out to have been a gap
    known["flat_seconds"] += known["flat_wait"] if is_gap and samples > 2 else wait
    known["flat_until"], known["flat_wait"] = now, wait
    if now - since > known["longest_flat"]:
        known["longest_flat"], known["longest_flat_at"] = now - since, since
    if samples >= _FLAT_TOP:
        added = _FLAT_TOP if samples == _FLAT_TOP else 1
        if top:
            known["at_highest"] += added
            known["highest_entry"] = max(known["highest_entry"], entry)
        if bottom:
            known["at_lowest"] += added
            known["lowest_entry"] = max(known["lowest_entry"], entry)


@jit
def _watch_step(known: np.void, value: float, now: float) -> bool:
    """Follow the signal after an abrupt step. True while it is not yet clear what the step was."""
    margin = abs(known["step_size"]) / 4
    if abs(value - known["step_from"]) < margin and known["step_samples"] <= 2:
        if not known["spikes"]:
            known["first_spike"] = known["step_at"]
        known["spikes"] += 1
        known["step_samples"] = 0
        return False
    known["step_samples"] += 1
    known["step_sum"] += value
    if known["step_samples"] < _HOLD or abs(now - known["step_at"]) < _HOLD:
        return True
    level = known["step_sum"] / known["step_samples"]
    if abs(level - known["step_from"] - known["step_size"]) < margin:
        if not known["jumps"]:
            known["first_jump"] = known["step_at"]
        known["jumps"] += 1
    known["step_samples"] = 0
    return False
