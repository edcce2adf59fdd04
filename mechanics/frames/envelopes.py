"""The least and greatest forces and stresses along a member, under dead load and a load model."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from mechanics import moving_loads
from mechanics.arrays import Floats
from mechanics.axles import Axles
from mechanics.frames.solution import Influence, Solution
from mechanics.polyline import Polyline

_MANY_TRACKS = 0.75  # of the load on each of three or more tracks (EN 1991-2, 6.8.1)


@dataclass(frozen=True)
class Combination:
    """Load factors on dead load G and traffic Q. Dead load that relieves has a factor of 1."""

    dead: float = 1.35
    live: float = 1.5

    def of(self, dead: Floats, live: Floats) -> Floats:
        """Combine `dead` with `live`, whose last axis is the least and the greatest value."""
        factored = np.stack([dead, self.dead * dead], axis=-1)
        return np.sort(factored, axis=-1) + self.live * live


CHARACTERISTIC = Combination(1.0, 1.0)


@dataclass(frozen=True, eq=False)
class MemberEnvelope:
    """A member's unfactored forces and stresses. A live array's last axis is least, greatest."""

    positions: Floats
    dead: Floats  # [station, effect]
    live: Floats  # [station, effect, 2]
    dead_stress: Floats  # [station, fibre]
    live_stress: Floats  # [station, fibre, 2]

    def forces(self, combination: Combination) -> Floats:
        return combination.of(self.dead, self.live)

    def stress(self, combination: Combination) -> Floats:
        """The largest direct stress at each station, of either sign, in MPa."""
        return np.abs(combination.of(self.dead_stress, self.live_stress)).max(axis=(1, 2))

    @property
    def stress_range(self) -> float:
        """The largest stress range that the load model causes in the member, in MPa."""
        return float(np.ptp(self.live_stress, axis=-1).max())


def envelope(solution: Solution, member: str, load_model: Axles) -> MemberEnvelope:
    """Compute a member's envelope. Loads are left off wherever they relieve, as for LM71."""
    frame, positions = solution.frame, solution.stations(member)
    section = frame.section_of(member)
    fibres = np.array([section.stress_factors(fibre) for fibre in frame.extreme_fibres(member)])
    weights = np.vstack([np.eye(6), fibres])
    dead = np.array([weights @ solution.dead_forces(member, at) for at in positions])
    live = np.zeros((*dead.shape, 2))
    for station, at in enumerate(positions):
        tracks = [solution.influence(member, at, track) for track in solution.tracks]
        live[station] = [_extremes(tracks, factors, load_model) for factors in weights]
    return MemberEnvelope(np.array(positions), dead[:, :6], live[:, :6], dead[:, 6:], live[:, 6:])


def _extremes(tracks: list[Influence], factors: Floats, load_model: Axles) -> Floats:
    """Find the extremes with the load on the worst two tracks, or 75 % of it on all."""
    lines = [line for track in tracks if (line := track.line(factors)).y.any()]
    each = [_on_line(load_model, line.x.tobytes(), line.y.tobytes()) for line in lines]
    sizes = np.sort(np.abs(np.reshape(each, (-1, 2))), axis=0)
    return np.maximum(sizes[-2:].sum(axis=0), _MANY_TRACKS * sizes.sum(axis=0)) * [-1, 1]


@lru_cache(maxsize=64)
def _on_line(load_model: Axles, x: bytes, y: bytes) -> tuple[float, float]:
    """Find the extremes on one line. They are cached, since many sections share a line."""
    line = Polyline(np.frombuffer(x).copy(), np.frombuffer(y).copy())
    return moving_loads.envelope(load_model, line, relieving_axles=False)
