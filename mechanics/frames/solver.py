"""Dead load and every influence line of a frame, from one factorisation.

While a load crosses one element, every end force in the frame is a cubic in its position. Four
load positions for each stretch of track therefore give the lines exactly.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from mechanics.arrays import Floats
from mechanics.frames import mesh as meshing
from mechanics.frames.model import TOLERANCE, Frame, LoadPath
from mechanics.frames.solution import SAMPLES, Solution, TrackForces
from mechanics.frames.system import System

_DECIMALS = 6  # of a metre: chainages that agree so far are one


@dataclass(frozen=True)
class _PathSegment:
    """Part of a load path, with the chainage at each of its two points."""

    points: tuple[int, int]
    chainages: tuple[float, float]
    share: float
    element: int | None  # None where the load reaches the points by the lever rule


def solve(frame: Frame) -> Solution:
    """Solve a frame. Raises ValueError, naming the place, at a mechanism or a loose node."""
    mesh = meshing.build(frame)
    system = System(frame, mesh)
    weights = line_loads(frame, mesh)
    stretches = {track: _stretches(frame, mesh, track) for track in frame.tracks}
    edges = {track: np.unique([s.chainages for s in found]) for track, found in stretches.items()}
    cases = [_dead_load(frame, system, weights)]
    cases += [_unit_loads(system, stretches[track], edges[track]) for track in frame.tracks]

    forces = system.start_forces(system.displacements(np.hstack([loads for loads, _ in cases])))
    parts = np.split(forces, np.cumsum([loads.shape[1] for loads, _ in cases])[:-1], axis=2)
    for part, (_, fixed) in zip(parts, cases, strict=True):
        for element, case, values in fixed:
            part[element, :, case] += values[:6]
    tracks = {
        track: TrackForces(
            edges[track],
            part.reshape(len(mesh.elements), 6, -1, len(SAMPLES)),
            _bearings(stretches[track]),
        )
        for track, part in zip(frame.tracks, parts[1:], strict=True)
    }
    number = {member.name: index for index, member in enumerate(frame.members)}
    return Solution(
        frame=frame,
        owners=np.array([number[element.member.name] for element in mesh.elements]),
        spans=np.array([element.span for element in mesh.elements]),
        lengths=system.lengths,
        down=system.down,
        weights=weights,
        dead=parts[0][:, :, 0],
        tracks=tracks,
    )


def line_loads(frame: Frame, mesh: meshing.Mesh) -> Floats:
    """The dead load on each element, in kN/m."""
    members = [element.member for element in mesh.elements]
    return np.array([m.load + frame.self_weight * frame.section[m.section].weight for m in members])


# Nodal loads, a column a case; and the fixed-end forces as (element, case, forces).
_Cases = tuple[Floats, list[tuple[int, int, Floats]]]


def _dead_load(frame: Frame, system: System, weights: Floats) -> _Cases:
    loads, fixed = np.zeros((system.size, 1)), []
    loads[1 : 6 * len(frame.nodes) : 6, 0] = [-node.load for node in frame.nodes]
    for element in np.flatnonzero(weights).tolist():
        forces = system.fixed_end_forces(element, weights[element])
        loads[system.freedoms[element], 0] += system.nodal_loads(element, forces)
        fixed.append((element, 0, forces))
    return loads, fixed


def _unit_loads(system: System, stretches: list[_PathSegment], edges: Floats) -> _Cases:
    positions = edges[:-1, None] + np.diff(edges)[:, None] * SAMPLES
    loads, fixed = np.zeros((system.size, positions.size)), []
    for stretch in stretches:
        first, second = stretch.chainages
        low, high = np.searchsorted(edges, sorted(stretch.chainages)) * len(SAMPLES)
        for case in range(low, high):
            fraction = min(max((positions.flat[case] - first) / (second - first), 0.0), 1.0)
            if stretch.element is None:
                loads[6 * stretch.points[0] + 1, case] -= stretch.share * (1 - fraction)
                loads[6 * stretch.points[1] + 1, case] -= stretch.share * fraction
                continue
            element = stretch.element
            forces = system.fixed_end_forces(element, stretch.share, fraction)
            loads[system.freedoms[element], case] += system.nodal_loads(element, forces)
            fixed.append((element, case, forces))
    return loads, fixed


def _stretches(frame: Frame, mesh: meshing.Mesh, track: int) -> list[_PathSegment]:
    paths = [path for path in frame.paths if path.track == track]
    number = {node.name: index for index, node in enumerate(frame.nodes)}
    elements = meshing.elements_by_member(mesh)
    found = []
    limits = _chainages(frame, paths[0])[[0, -1]]
    for path in paths:
        along = _chainages(frame, path)
        # Round-off must not let an axle enter on one rail before the other.
        for limit in limits:
            for end in (0, -1):
                if abs(along[end] - limit) < TOLERANCE * 2:
                    along[end] = limit
        chainage = dict(zip(path.nodes, along, strict=True))
        for first, second in pairwise(path.nodes):
            if not path.direct:
                ends = _rounded(chainage[first], chainage[second])
                found.append(_PathSegment((number[first], number[second]), ends, path.share, None))
                continue
            member = frame.between[frozenset((first, second))]
            for index in elements[member.name]:
                element = mesh.elements[index]
                at = np.interp(element.span, (0, 1), (chainage[member.start], chainage[member.end]))
                found.append(_PathSegment(element.points, _rounded(*at), path.share, index))
    return found


def _chainages(frame: Frame, path: LoadPath) -> Floats:
    """Compute each node's distance on plan from the start of the model's first load path.

    Every path shares this origin, so the two rails of a skew span stay side by side.
    """
    leading = np.array([frame.node[name].point[::2] for name in frame.paths[0].nodes])
    heading = (leading[1] - leading[0]) / np.linalg.norm(leading[1] - leading[0])
    plan = np.array([frame.node[name].point[::2] for name in path.nodes])
    steps = np.diff(plan, axis=0)
    if (np.einsum("ij,ij->i", steps[1:], steps[:-1]) < 0).any():
        raise ValueError(f"load path {path.name} turns back: list its nodes in order")
    travelled = np.concatenate([[0.0], np.cumsum(np.linalg.norm(steps, axis=1))])
    if (plan[-1] - plan[0]) @ heading < 0:
        return (plan[-1] - leading[0]) @ heading + travelled[-1] - travelled
    return (plan[0] - leading[0]) @ heading + travelled


def _rounded(first: float, second: float) -> tuple[float, float]:
    return round(float(first), _DECIMALS), round(float(second), _DECIMALS)


def _bearings(stretches: list[_PathSegment]) -> Floats:
    rows = [(s.element, *s.chainages, s.share) for s in stretches if s.element is not None]
    return np.array(rows, dtype=float).reshape(-1, 4)
