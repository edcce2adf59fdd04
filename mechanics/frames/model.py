"""The parts of a frame model. A `Frame` checks that all its references exist."""

from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from mechanics.arrays import Floats
from mechanics.frames.axes import ORIENTATIONS, is_ambiguous, member_axes
from mechanics.frames.sections import SteelSection

DIRECTIONS = ("x", "y", "z", "rx", "ry", "rz")
# A hinge frees bending in the plane of the web; a pin frees it about both axes.
JOINTS = ("rigid", "hinged", "pinned")
TOLERANCE = 1e-3  # m: points closer than this are one point


@dataclass(frozen=True)
class Node:
    """A joint. A spring, in kN/m or kN·m/rad, replaces the rigid support in its direction."""

    name: str
    x: float
    y: float
    z: float = 0.0
    held: tuple[str, ...] = ()
    load: float = 0.0  # kN of dead load, downwards
    spring_x: float | None = None
    spring_y: float | None = None
    spring_z: float | None = None
    spring_rx: float | None = None
    spring_ry: float | None = None
    spring_rz: float | None = None

    def __post_init__(self) -> None:
        if not np.isfinite([self.x, self.y, self.z, self.load]).all():
            raise ValueError(f"node {self.name}: coordinates and load must be finite")
        for direction in self.held:
            if direction not in DIRECTIONS:
                raise ValueError(
                    f"node {self.name}: it cannot be held in {direction!r}; "
                    f"choose from {', '.join(DIRECTIONS)}"
                )
        if not all(0 < stiffness < np.inf for stiffness in self.springs.values()):
            raise ValueError(f"node {self.name}: a spring's stiffness must be above zero")

    @property
    def point(self) -> Floats:
        return np.array([self.x, self.y, self.z], dtype=float)

    @property
    def springs(self) -> dict[str, float]:
        stiffnesses = {name: getattr(self, f"spring_{name}") for name in DIRECTIONS}
        return {name: value for name, value in stiffnesses.items() if value is not None}


@dataclass(frozen=True)
class FrameMember:
    """A straight bar. It is also joined to any node that lies on it between its ends."""

    name: str
    start: str
    end: str
    section: str
    group: str = ""
    start_joint: str = "rigid"
    end_joint: str = "rigid"
    rotation: float = 0.0  # degrees about its axis, from the position that `orientation` gives
    load: float = 0.0  # kN/m of dead load besides its own weight, downwards
    buckling_factor: float = 1.0  # K in the plane of the web
    lateral_buckling_factor: float = 1.0  # K across it, and for lateral-torsional buckling
    orientation: str = "automatic"  # the rule for the direction of its web: see `axes`

    def __post_init__(self) -> None:
        if not {self.start_joint, self.end_joint} <= set(JOINTS):
            raise ValueError(f"member {self.name}: a joint is one of {', '.join(JOINTS)}")
        if self.orientation not in ORIENTATIONS:
            choices = ", ".join(ORIENTATIONS)
            raise ValueError(f"member {self.name}: the orientation is one of {choices}")
        if not np.isfinite([self.rotation, self.load]).all():
            raise ValueError(f"member {self.name}: rotation and load must be finite")
        if not all(0 < k < np.inf for k in (self.buckling_factor, self.lateral_buckling_factor)):
            raise ValueError(f"member {self.name}: a buckling factor must be above zero")


@dataclass(frozen=True)
class LoadPath:
    """The nodes along which `share` of every axle on a track travels.

    A direct load bends the members between the nodes; any other reaches the nodes by the lever
    rule, as through stringers that the model leaves out.
    """

    name: str
    nodes: tuple[str, ...]
    track: int = 1
    share: float = 1.0
    direct: bool = True

    def __post_init__(self) -> None:
        if len(self.nodes) < 2 or len(set(self.nodes)) < len(self.nodes):
            raise ValueError(f"load path {self.name}: list two or more nodes, each once")
        if self.track < 1:
            raise ValueError(f"load path {self.name}: tracks are numbered from 1")
        if not abs(self.share) <= 2:
            raise ValueError(f"load path {self.name}: the share is a fraction, such as 0.5")


@dataclass(frozen=True)
class Eccentricity:
    """An eccentric joint: at `node`, `member` misses the work point and lands on `carrier`.

    In mm: `along` the carrier away from the node, then by a rigid arm `up` and along z, `across`.
    """

    node: str
    member: str
    carrier: str
    along: float = 0.0
    up: float = 0.0
    across: float = 0.0

    @property
    def name(self) -> str:
        return f"{self.member} at {self.node}"


@dataclass(frozen=True)
class Frame:
    """A plane or space frame, with its load paths and eccentric joints."""

    nodes: tuple[Node, ...]
    members: tuple[FrameMember, ...]
    sections: tuple[SteelSection, ...]
    paths: tuple[LoadPath, ...] = ()
    eccentricities: tuple[Eccentricity, ...] = ()
    self_weight: bool = True

    def __post_init__(self) -> None:
        if not self.members:
            raise ValueError("the frame has no members")
        _require_unique("node", (node.name for node in self.nodes))
        _require_unique("member", (member.name for member in self.members))
        _require_unique("section", (section.name for section in self.sections))
        _require_unique("load path", (path.name for path in self.paths))
        _require_unique("eccentricity", (offset.name for offset in self.eccentricities))
        for member in self.members:
            self._check_member(member)
        for path in self.paths:
            self._check_path(path)
        for offset in self.eccentricities:
            self._check_eccentricity(offset)

    @cached_property
    def node(self) -> dict[str, Node]:
        return {node.name: node for node in self.nodes}

    @cached_property
    def member(self) -> dict[str, FrameMember]:
        return {member.name: member for member in self.members}

    @cached_property
    def section(self) -> dict[str, SteelSection]:
        return {section.name: section for section in self.sections}

    @cached_property
    def between(self) -> dict[frozenset[str], FrameMember]:
        """The member that joins a pair of nodes."""
        return {frozenset((member.start, member.end)): member for member in self.members}

    @cached_property
    def is_plane(self) -> bool:
        """Whether all nodes share one z. Such a frame is held out of its plane."""
        return bool(np.ptp([node.z for node in self.nodes]) < TOLERANCE)

    @property
    def tracks(self) -> list[int]:
        return sorted({path.track for path in self.paths})

    def section_of(self, member: str) -> SteelSection:
        if member not in self.member:
            raise ValueError(f"the model has no member {member}")
        return self.section[self.member[member].section]

    def length(self, member: str) -> float:
        bar = self.member[member]
        return float(np.linalg.norm(self.node[bar.end].point - self.node[bar.start].point))

    @cached_property
    def axes(self) -> dict[str, Floats]:
        """Each member's local axes as designed. Raises ValueError where they are undefined."""
        found = {}
        for member in self.members:
            span = self.node[member.end].point - self.node[member.start].point
            try:
                found[member.name] = member_axes(span, member.orientation, member.rotation)
            except ValueError as error:
                raise ValueError(f"member {member.name}: {error}") from None
        return found

    @cached_property
    def ambiguous_members(self) -> list[str]:
        """The members without an orientation that lean between a post and a beam."""
        return [
            member.name
            for member in self.members
            if member.orientation == "automatic"
            and is_ambiguous(self.node[member.end].point - self.node[member.start].point)
        ]

    def extreme_fibres(self, member: str) -> tuple[str, ...]:
        """The fibres among which a member's greatest stress must lie."""
        if self.is_plane and not self.member[member].rotation:
            return ("top", "bottom")
        return ("top_left", "top_right", "bottom_left", "bottom_right")

    def as_designed(self) -> "Frame":
        return replace(self, eccentricities=())

    def with_springs(
        self, stiffness: float | None, direction: str = "y", nodes: Collection[str] | None = None
    ) -> "Frame":
        """Return the frame with springs of `stiffness` (kN/m or kN·m/rad), or rigid for None.

        `nodes` defaults to every node that is supported in `direction`.
        """
        chosen = self.supported(direction) if nodes is None else nodes
        if missing := set(chosen) - set(self.node):
            raise ValueError(f"the model has no node {min(missing)}")

        def sprung(node: Node) -> Node:
            held = tuple(dict.fromkeys((*node.held, direction)))
            return Node(**vars(node) | {"held": held, f"spring_{direction}": stiffness})

        return replace(self, nodes=tuple(sprung(n) if n.name in chosen else n for n in self.nodes))

    def supported(self, direction: str = "y") -> list[str]:
        return [n.name for n in self.nodes if direction in n.held or direction in n.springs]

    def _check_member(self, member: FrameMember) -> None:
        for name in (member.start, member.end):
            if name not in self.node:
                raise ValueError(f"member {member.name}: there is no node {name}")
        if member.section not in self.section:
            raise ValueError(f"member {member.name}: there is no section {member.section}")
        if self.length(member.name) < 2 * TOLERANCE:
            raise ValueError(f"member {member.name}: its two ends are in the same place")
        twin = self.between[frozenset((member.start, member.end))]
        if twin is not member:
            raise ValueError(f"members {member.name} and {twin.name} join the same two nodes")
        section = self.section[member.section]
        lateral = (section.lateral_inertia, section.torsion, section.width)
        if (member.rotation or not self.is_plane) and None in lateral:
            raise ValueError(
                f"section {section.name}: member {member.name} can bend sideways, so it needs "
                "a lateral inertia, a torsion constant and a width"
            )

    def _check_path(self, path: LoadPath) -> None:
        for name in path.nodes:
            if name not in self.node:
                raise ValueError(f"load path {path.name}: there is no node {name}")
        for first, second in pairwise(path.nodes):
            step = self.node[second].point - self.node[first].point
            if np.hypot(step[0], step[2]) < TOLERANCE:
                raise ValueError(f"load path {path.name}: {second} is not ahead of {first}")
            if path.direct and frozenset((first, second)) not in self.between:
                raise ValueError(f"load path {path.name}: no member joins {first} and {second}")

    def _check_eccentricity(self, offset: Eccentricity) -> None:
        where = f"eccentricity of {offset.name}"
        for name in (offset.member, offset.carrier):
            if name not in self.member:
                raise ValueError(f"{where}: there is no member {name}")
            if offset.node not in (self.member[name].start, self.member[name].end):
                raise ValueError(f"{where}: member {name} does not end at node {offset.node}")
        if any((o.node, o.member) == (offset.node, offset.carrier) for o in self.eccentricities):
            raise ValueError(f"{where}: it must land on a member that meets the work point")
        reach = 500 * min(self.length(offset.carrier), self.length(offset.member))
        if not (0 <= offset.along < reach and abs(offset.up) + abs(offset.across) < reach):
            raise ValueError(f"{where}: it must be from 0 to {reach:.0f} mm, half a member")
        if offset.across and self.is_plane:
            raise ValueError(f"{where}: a plane frame has no offset across its plane")


def _require_unique(kind: str, names: Iterable[str]) -> None:
    for name, count in Counter(names).items():
        if count > 1:
            raise ValueError(f"{kind} {name} is defined {count} times")
