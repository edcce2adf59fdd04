"""The data types that vehicle detection, calibration and weighing share."""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from mechanics.arrays import Floats, Ints

# Axles closer than this, in m, are a group (COST 323).
GROUP_SPACING = 2.2


class Flag(StrEnum):
    """Why a passage has no weight."""

    DETECTORS = "detectors"
    SPEED = "speed"
    INCOMPLETE = "incomplete"
    CROWDED = "crowded"
    UNCALIBRATED = "uncalibrated"
    SINGULAR = "singular"
    ILL_CONDITIONED = "ill_conditioned"
    POOR_FIT = "poor_fit"


@dataclass(frozen=True)
class Layout:
    """The geometry of a lane, in m along the direction of travel from the start of its line."""

    number: int
    length: float  # of the influence line
    detector_position: float  # of the first detector; negative before the line
    detector_spacing: float
    longest_spacing: float = 12.0  # axles further apart are of two vehicles
    threshold: float | None = None  # of a detector's pulse above its rest, in its own unit


@dataclass(frozen=True, eq=False)
class DetectedVehicle:
    """A detected vehicle. `time` is when its first axle reached the first detector."""

    lane: Layout
    time: float
    speed: float  # m/s
    positions: Floats  # m behind the first axle
    flag: Flag | None = None

    def places(self, times: Floats) -> Floats:
        """Where each axle is on the line: `[time, axle]`."""
        front = self.lane.detector_position + self.speed * (times - self.time)
        return front[:, None] - self.positions

    @property
    def interval(self) -> tuple[float, float]:
        """The times at which the vehicle enters and leaves the line and the detectors."""
        lane = self.lane
        last = max(lane.length - lane.detector_position, lane.detector_spacing) + self.positions[-1]
        first = min(-lane.detector_position, 0.0)
        return self.time + first / self.speed, self.time + last / self.speed


@dataclass(frozen=True, eq=False)
class Event:
    """Vehicles that were on the bridge together, with `stress[time, girder]` above its zero."""

    passages: tuple[DetectedVehicle, ...]
    times: Floats
    stress: Floats
    complete: bool = True


def axle_groups(positions: Floats) -> Ints:
    """The number of each axle's group, from 0."""
    return np.cumsum(np.diff(positions, prepend=positions[0]) >= GROUP_SPACING)
