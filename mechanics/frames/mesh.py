"""Divide members into elements, at nodes that lie on them and where eccentric members land."""

from collections import defaultdict
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from mechanics.arrays import Floats
from mechanics.frames.model import TOLERANCE, Eccentricity, Frame, FrameMember


@dataclass(frozen=True)
class Element:
    member: FrameMember
    points: tuple[int, int]
    span: tuple[float, float]  # the part of the member, as fractions of its length


@dataclass
class Mesh:
    """The points and elements of a frame. Its nodes come first among `points`, in their order."""

    points: list[Floats]
    labels: list[str]  # how an error message names each point
    elements: list[Element] = field(default_factory=list)
    arms: dict[int, int] = field(default_factory=dict)  # a rigid arm's tip: its root

    def add(self, point: Floats, label: str) -> int:
        self.points.append(point)
        self.labels.append(label)
        return len(self.points) - 1


# For each member, the point at each fraction of its length where it is cut, with both ends.
_Cuts = dict[str, dict[float, int]]


def build(frame: Frame, longest: float = np.inf) -> Mesh:
    """Mesh a frame in elements up to `longest` m. Raises ValueError at a loose or double node."""
    mesh = Mesh([node.point for node in frame.nodes], [f"node {n.name}" for n in frame.nodes])
    cuts = _cuts_at_nodes(frame, np.array(mesh.points))
    for offset in frame.eccentricities:
        _move_end(frame, mesh, cuts, offset)
    for member in frame.members:
        for first, second in pairwise(sorted(cuts[member.name].items())):
            _add_elements(mesh, member, first, second, longest)
    return mesh


def elements_by_member(mesh: Mesh) -> dict[str, list[int]]:
    found = defaultdict(list)
    for index, element in enumerate(mesh.elements):
        found[element.member.name].append(index)
    return dict(found)


def _cuts_at_nodes(frame: Frame, points: Floats) -> _Cuts:
    index = {node.name: number for number, node in enumerate(frame.nodes)}
    cuts: _Cuts = {}
    for member in frame.members:
        start, end = index[member.start], index[member.end]
        axis = points[end] - points[start]
        relative = points - points[start]
        fractions = np.clip(relative @ axis / (axis @ axis), 0, 1)
        distances = np.linalg.norm(relative - np.outer(fractions, axis), axis=1)
        touching = sorted(np.flatnonzero(distances < TOLERANCE), key=lambda i: fractions[i])
        for first, second in pairwise(touching):
            if np.linalg.norm(points[first] - points[second]) < 2 * TOLERANCE:
                names = frame.nodes[first].name, frame.nodes[second].name
                raise ValueError(f"nodes {names[0]} and {names[1]} are in the same place")
        inner = {float(fractions[i]): int(i) for i in touching[1:-1]}
        cuts[member.name] = {0.0: start, **inner, 1.0: end}
    joined = {point for member in cuts.values() for point in member.values()}
    for name, number in index.items():
        if number not in joined:
            raise ValueError(f"node {name} is loose: no member reaches it")
    return cuts


def _move_end(frame: Frame, mesh: Mesh, cuts: _Cuts, offset: Eccentricity) -> None:
    carrier, length = frame.member[offset.carrier], frame.length(offset.carrier)
    fraction = offset.along / 1000 / length
    if carrier.end == offset.node:
        fraction = 1 - fraction
    on_carrier = cuts[carrier.name]
    nearest = min(on_carrier, key=lambda cut: abs(cut - fraction))
    label = f"the eccentric end of member {offset.name}"
    # A shorter element would cost more in round-off than its moment is worth.
    if abs(nearest - fraction) * length < 0.999 * TOLERANCE:
        landing = on_carrier[nearest]
    else:
        start, end = frame.node[carrier.start].point, frame.node[carrier.end].point
        landing = on_carrier[fraction] = mesh.add(start + fraction * (end - start), label)
    arm = np.array([0.0, offset.up, offset.across]) / 1000
    if np.linalg.norm(arm) >= 0.999 * TOLERANCE:
        root, landing = landing, mesh.add(mesh.points[landing] + arm, label)
        mesh.arms[landing] = root
    cuts[offset.member][0.0 if frame.member[offset.member].start == offset.node else 1.0] = landing


def _add_elements(
    mesh: Mesh,
    member: FrameMember,
    first: tuple[float, int],
    second: tuple[float, int],
    longest: float,
) -> None:
    start, end = mesh.points[first[1]], mesh.points[second[1]]
    # The margin keeps round-off from dividing two equal members differently.
    parts = max(1, int(np.ceil(np.linalg.norm(end - start) / longest - 0.01)))
    label = f"member {member.name}"
    inner = [mesh.add(start + (end - start) * part / parts, label) for part in range(1, parts)]
    fractions = np.linspace(first[0], second[0], parts + 1).tolist()
    for points, span in zip(
        pairwise([first[1], *inner, second[1]]), pairwise(fractions), strict=True
    ):
        mesh.elements.append(Element(member, points, span))
