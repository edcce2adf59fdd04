"""Compute axle weights by Moses' method (Junges 2017, eq. 2.12).

The weights are never negative, and those of close axles are regularised.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy import ndimage, optimize

from mechanics.arrays import Floats
from mechanics.polyline import Polyline
from mechanics.weighing.passage import GROUP_SPACING, DetectedVehicle, Event, Flag

_MOST_CONDITION = 1000.0
_MOST_MISFIT = 0.3
_MOST_UNCERTAINTY = 0.1  # of a gross weight
_MOST_VEHICLES, _MOST_CELLS = 8, 20_000_000
# A difference between two close axles costs as much as a misfit of this share of its own effect.
_REGULARISATION = 0.2
# Vibration makes neighbouring residuals alike, so an event has about so many independent ones.
_INDEPENDENT = 30
_NOISE_SECONDS = 0.015


@dataclass(frozen=True, eq=False)
class Weighed:
    """A passage with either its axle `loads` in kN or a `flag` that says why it has none.

    `amplification` and `shares` are known only for a vehicle that crossed alone.
    """

    passage: DetectedVehicle
    flag: Flag | None = None
    loads: Floats | None = None
    condition: float | None = None
    misfit: float | None = None  # the residual's root mean square over the signal's
    amplification: float | None = None  # the greatest stress over the greatest static stress
    shares: Floats | None = None  # of the girders


def weigh(event: Event, lines: Mapping[int, Polyline]) -> list[Weighed]:
    """Weigh all vehicles of an event together. `lines` give the girders' summed stress by lane."""
    passages = event.passages
    if flag := _reason_not_to_weigh(event, lines):
        return [Weighed(each, each.flag or flag) for each in passages]
    design = np.hstack([_effects(each, event.times, lines[each.lane.number]) for each in passages])
    measured = event.stress.sum(axis=1)
    system = np.vstack((design, _regularisation(passages, design)))
    left, singular, right = np.linalg.svd(system, full_matrices=False)
    if len(singular) < design.shape[1] or singular[-1] <= 1e-10 * singular[0]:
        return [Weighed(each, Flag.SINGULAR) for each in passages]
    condition = float(singular[0] / singular[-1])
    if condition > _MOST_CONDITION:
        return [Weighed(each, Flag.ILL_CONDITIONED, condition=condition) for each in passages]

    projected = left[: len(measured)].T @ measured
    loads = optimize.nnls(singular[:, None] * right, projected, maxiter=50 * len(singular))[0]
    static = design @ loads
    residual = float(np.linalg.norm(measured - static))
    misfit = residual / float(np.linalg.norm(measured)) if static.any() else 1.0
    if misfit > _MOST_MISFIT:
        return [Weighed(each, Flag.POOR_FIT, None, condition, misfit) for each in passages]

    alone = (
        _amplification_and_shares(event, measured, static) if len(passages) == 1 else (None, None)
    )
    owners = np.repeat(np.arange(len(passages)), [len(each.positions) for each in passages])
    found = []
    for index, each in enumerate(passages):
        own = owners == index
        spread = np.linalg.norm(right @ own / singular) * residual / np.sqrt(_INDEPENDENT)
        if spread >= _MOST_UNCERTAINTY * loads[own].sum():
            found.append(Weighed(each, Flag.ILL_CONDITIONED, None, condition, misfit))
        else:
            found.append(Weighed(each, None, loads[own], condition, misfit, *alone))
    return found


def static_stress(passage: DetectedVehicle, loads: Floats, times: Floats, line: Polyline) -> Floats:
    return _effects(passage, times, line) @ loads


def _reason_not_to_weigh(event: Event, lines: Mapping[int, Polyline]) -> Flag | None:
    passages = event.passages
    if not event.complete:
        return Flag.INCOMPLETE
    if any(each.lane.number not in lines for each in passages):
        return Flag.UNCALIBRATED
    cells = len(event.times) * sum(len(each.positions) for each in passages)
    crowded = len(passages) > _MOST_VEHICLES or cells > _MOST_CELLS
    return Flag.CROWDED if crowded or any(each.flag for each in passages) else None


def _effects(passage: DetectedVehicle, times: Floats, line: Polyline) -> Floats:
    return np.interp(passage.places(times), line.x, line.y, left=0.0, right=0.0)


def _regularisation(passages: tuple[DetectedVehicle, ...], design: Floats) -> Floats:
    """Build regularisation rows that draw a group's axle loads together and keep their sum."""
    gaps = np.concatenate([np.diff(each.positions, append=np.inf) for each in passages])
    close = np.flatnonzero(gaps < GROUP_SPACING)
    rows, strength = np.zeros((len(close), len(gaps))), np.linalg.norm(design, axis=0)[close]
    rows[np.arange(len(close)), close] = _REGULARISATION * strength
    rows[np.arange(len(close)), close + 1] = -_REGULARISATION * strength
    return rows


def _amplification_and_shares(
    event: Event, measured: Floats, static: Floats
) -> tuple[float, Floats]:
    width = max(round(_NOISE_SECONDS / float(np.median(np.diff(event.times)))), 1)
    peak = np.abs(ndimage.uniform_filter1d(measured, width)).max()
    along = static @ event.stress
    return float(peak / np.abs(static).max()), along / along.sum()
