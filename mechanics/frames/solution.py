"""Read forces and stresses anywhere along a member of a solved frame. This needs no solver."""

from dataclasses import dataclass

import numpy as np

from mechanics.arrays import Floats, Ints
from mechanics.frames.model import Frame
from mechanics.polyline import Polyline

SAMPLES = np.linspace(0.0, 1.0, 4)  # where the unit load stood in each stretch
_TO_CUBIC = np.linalg.inv(np.vander(SAMPLES))
_STEPS = 64  # the most straight pieces that stand for one cubic
_CHORD_ERROR = 5e-4  # of a line's peak: how far those pieces may stray from the cubic
_BESIDE = 1e-6  # of a member's length: just before a cut, where forces jump
_DECIMALS = 11
_ROUND_OFF = 1e-9  # kN or kN·m for a load of 1 kN


@dataclass(frozen=True, eq=False)
class TrackForces:
    edges: Floats  # chainages between which every line is one cubic
    forces: Floats  # at each element's start, as [element, freedom, stretch, sample]
    bearings: Floats  # rows of: directly loaded element, chainage of its start and end, share


@dataclass(frozen=True, eq=False)
class Influence:
    """The six internal forces at one section, as a 1 kN axle travels along one track."""

    x: Floats  # [piece, step]
    forces: Floats  # [effect, piece, step]

    def line(self, factors: Floats) -> Polyline:
        """The influence line of a weighted sum of the forces, with no more points than it needs."""
        # Rounded, so that lines which differ by round-off alone are equal, and are counted once.
        y = np.tensordot(factors, self.forces, 1).round(_DECIMALS) + 0.0
        peak = np.abs(y).max()
        if peak <= _ROUND_OFF * np.abs(factors).max():
            return Polyline(self.x.flat[[0, -1]], np.zeros(2))
        bend = np.abs(np.diff(y, 2, axis=1)).max(axis=1) / 8
        stride = np.sqrt(_CHORD_ERROR * peak / np.maximum(bend, 1e-12 * peak))
        stride = 2 ** np.floor(np.log2(np.clip(stride, 1, _STEPS))).astype(int)
        keep = np.arange(_STEPS + 1) % stride[:, None] == 0
        keep[1:, 0] = np.abs(y[1:, 0] - y[:-1, -1]) > 1e-7 * peak
        return Polyline(self.x[keep], y[keep])


@dataclass(frozen=True, eq=False)
class Solution:
    """A solved frame. Arrays have one row for each element.

    A position is a fraction of a member's length from its start.
    """

    frame: Frame
    owners: Ints  # the member's index
    spans: Floats
    lengths: Floats
    down: Floats  # gravity in the element's axes
    weights: Floats  # kN/m
    dead: Floats  # forces on the element's start
    tracks: dict[int, TrackForces]

    def dead_forces(self, member: str, position: float) -> Floats:
        """The six `EFFECTS` under dead load, in kN and kN·m."""
        element, distance = self._locate(member, position)
        weight = self.weights[element] * distance
        own = _forces_at_distance(np.r_[self.down[element] * weight, 0, 0, 0], distance / 2)
        return _forces_at_distance(self.dead[element], distance) + own

    def influence(self, member: str, position: float, track: int) -> Influence:
        if track not in self.tracks:
            raise ValueError(f"the model has no load path for track {track}")
        element, distance = self._locate(member, position)
        solved, length = self.tracks[track], self.lengths[element]
        bearings = solved.bearings[solved.bearings[:, 0] == element, 1:]
        under = bearings[:, 0] + (bearings[:, 1] - bearings[:, 0]) * distance / length
        edges = np.union1d(solved.edges, under.round(9))
        x = np.linspace(edges[:-1], edges[1:], _STEPS + 1, axis=1)
        middle = (edges[:-1] + edges[1:]) / 2
        stretch = np.searchsorted(solved.edges, middle) - 1
        within = (x - solved.edges[stretch, None]) / np.diff(solved.edges)[stretch, None]
        cubics = solved.forces[element][:, stretch] @ _TO_CUBIC.T
        start = np.zeros((6, *x.shape))
        for power in range(len(SAMPLES)):
            start = start * within + cubics[:, :, power, None]
        forces = _forces_at_distance(start, distance)
        for first, second, share in bearings:
            # Where the axle stands on this element, between its start and the section.
            along = (x - first) / (second - first) * length
            passed = (along[:, _STEPS // 2] > 0) & (along[:, _STEPS // 2] < distance)
            axle = np.r_[self.down[element] * share, 0, 0, 0][:, None, None]
            forces += (
                _forces_at_distance(axle * np.ones_like(x), distance - along) * passed[:, None]
            )
        return Influence(x, forces)

    def lines(self, member: str, position: float, factors: Floats) -> dict[int, Polyline]:
        """For each track, the influence line of the forces weighted by `factors`."""
        return {t: self.influence(member, position, t).line(factors) for t in self.tracks}

    def stations(self, member: str, dead_load: bool = True) -> list[float]:
        """List the positions along a member at which its extremes may lie.

        Every tenth of an element that axles bear on. In any other, traffic's forces are straight,
        so its ends serve, with its middle where `dead_load` counts and bends it.
        """
        found: list[float] = []
        for element in self._elements(member):
            loaded = any(element in track.bearings[:, 0] for track in self.tracks.values())
            sags = dead_load and self.weights[element] != 0
            low, high = self.spans[element]
            positions = np.linspace(low, high, 11 if loaded else 3 if sags else 2)
            positions[0] += _BESIDE * (positions[0] > 0)
            positions[-1] -= _BESIDE * (positions[-1] < 1)
            found += positions.round(7).tolist()
        return found

    def arrays(self) -> dict[str, np.ndarray]:
        """Return the solution's arrays for storage. `from_arrays` reads them back."""
        own = {k: value for k, value in vars(self).items() if isinstance(value, np.ndarray)}
        for number, track in self.tracks.items():
            own |= {f"{name}{number}": value for name, value in vars(track).items()}
        return own

    @classmethod
    def from_arrays(cls, frame: Frame, arrays: dict[str, np.ndarray]) -> "Solution":
        own = dict(arrays)
        tracks = {
            t: TrackForces(own.pop(f"edges{t}"), own.pop(f"forces{t}"), own.pop(f"bearings{t}"))
            for t in frame.tracks
        }
        return cls(frame=frame, tracks=tracks, **own)

    def _elements(self, member: str) -> Ints:
        if member not in self.frame.member:
            raise ValueError(f"the model has no member {member}")
        return np.flatnonzero(self.owners == list(self.frame.member).index(member))

    def _locate(self, member: str, position: float) -> tuple[int, float]:
        """The element at `position`, and the distance in m from its start."""
        if not 0 <= position <= 1:
            raise ValueError(f"a position along a member is from 0 to 1, not {position}")
        elements = self._elements(member)
        element = int(elements[np.searchsorted(self.spans[elements, 1], position)])
        low, high = self.spans[element]
        return element, float((position - low) / (high - low) * self.lengths[element])


def loaded_length(line: Polyline) -> float:
    """The length of the line's tallest lobe in m: at most twice its width at half height.

    It stands in for the determinant length of a dynamic factor: the span for a chord, two panels
    for a hanger or a cross girder, one panel for a stringer.
    """
    peak = line.y[np.abs(line.y).argmax()]
    if not peak:
        return line.length

    def width(level: float) -> float:
        lobe = Polyline(line.x, line.y / peak - level).positive()
        top, below = int(lobe.y.argmax()), np.flatnonzero(lobe.y <= 1e-9)
        start, end = (
            below[below < top].max(initial=0),
            below[below > top].min(initial=len(lobe.y) - 1),
        )
        return float(lobe.x[end] - lobe.x[start])

    return min(width(0.0), 2 * width(0.5))


def _forces_at_distance(applied: Floats, distance: float | Floats) -> Floats:
    """Compute the local internal forces at `distance` beyond the point where `applied` acts."""
    fx, fy, fz, mx, my, mz = applied
    return np.array([-fx, fy, fz, -mx, fy * distance - mz, fz * distance + my])
