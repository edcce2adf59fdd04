"""Generate frames from a few parameters: beams, plane trusses, and through-truss bridges."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from mechanics.frames.model import TOLERANCE, Frame, FrameMember, LoadPath, Node
from mechanics.frames.sections import SteelSection

PATTERNS = ("warren", "warren_verticals", "pratt", "howe")
TRUSS_GROUPS = ("bottom_chord", "top_chord", "diagonal", "vertical")
DECK_GROUPS = ("stringer", "cross_girder", "bracing")


@dataclass(frozen=True)
class Truss:
    """A parallel-chord truss loaded along its bottom chord. Lengths are in m."""

    pattern: str
    span: float
    panels: int
    depth: float
    pinned: bool = False
    piers: tuple[float, ...] = ()  # supports between the ends, by distance from the start

    def __post_init__(self) -> None:
        if self.pattern not in PATTERNS:
            raise ValueError(f"the pattern is one of {', '.join(PATTERNS)}")
        if not (self.span > 0 and self.depth > 0 and self.panels >= 2):
            raise ValueError("a truss needs a span, a depth and at least two panels")
        if self.pattern != "warren" and self.panels % 2:
            raise ValueError("a truss with verticals needs an even number of panels")
        for pier in self.piers:
            off_joint = abs(pier - round(pier / self.panel) * self.panel) > 10 * TOLERANCE
            if off_joint or not 0 < pier < self.span:
                raise ValueError(
                    f"the support at {pier:g} m is not under a joint; panels are {self.panel:g} m"
                )

    @property
    def panel(self) -> float:
        return self.span / self.panels


@dataclass(frozen=True)
class Deck:
    """Cross girders at every panel point, and two stringers under each track. Lengths in m."""

    width: float  # between the trusses
    tracks: int = 1
    stringer_spacing: float = 1.5
    track_spacing: float = 4.0
    continuous_stringers: bool = True

    @property
    def stringers(self) -> list[float]:
        """The distance of each stringer from the left truss, in m."""
        centres = (np.arange(self.tracks) - (self.tracks - 1) / 2) * self.track_spacing
        half = self.stringer_spacing / 2
        offsets = [float(self.width / 2 + c + side) for c in centres for side in (-half, half)]
        if not offsets or np.diff([0, *offsets, self.width]).min() < 0.05:
            raise ValueError("the stringers do not fit side by side between the trusses")
        return offsets


def beam(
    spans: Sequence[float], section: SteelSection, load: float = 0.0, share: float = 1.0
) -> Frame:
    """A beam continuous over `spans`, with `load` kN/m besides its own weight."""
    if not spans or min(spans) <= 0:
        raise ValueError("a beam needs spans longer than zero")
    nodes = [
        Node(f"N{i}", float(x), 0.0, held=("y",) if i else ("x", "y"))
        for i, x in enumerate(np.cumsum([0, *spans]))
    ]
    members = [
        FrameMember(f"G{i}", first.name, second.name, section.name, "girder", load=load)
        for i, (first, second) in enumerate(pairwise(nodes), 1)
    ]
    path = LoadPath("Girder", tuple(node.name for node in nodes), share=share)
    return Frame(tuple(nodes), tuple(members), (section,), (path,))


def plane_truss(
    truss: Truss,
    sections: Mapping[str, SteelSection],
    load: float = 0.0,
    share: float = 0.5,
    direct: bool = False,
) -> Frame:
    """One truss that carries `share` of each axle, and `load` kN/m of deck.

    `sections` has one for each of `TRUSS_GROUPS`. Loads reach the
    panel points, unless they bear `direct` on the bottom chord.
    """
    nodes, members = _truss(truss, sections, "pinned" if truss.pinned else "rigid")
    bottom = [f"L{i}" for i in range(truss.panels + 1)]
    if direct:
        members = [replace(m, load=load) if m.group == "bottom_chord" else m for m in members]
    else:
        lengths = dict.fromkeys(bottom, truss.panel)
        lengths[bottom[0]] = lengths[bottom[-1]] = truss.panel / 2
        nodes = [replace(node, load=load * lengths.get(node.name, 0.0)) for node in nodes]
    path = LoadPath("Bottom chord", tuple(bottom), share=share, direct=direct)
    return _frame(nodes, members, sections, [path])


def truss_bridge(
    truss: Truss, deck: Deck, sections: Mapping[str, SteelSection], load: float = 0.0
) -> Frame:
    """Two trusses, a and b, with a deck between them that weighs `load` kN/m besides its steel.

    `sections` also has one for each of `DECK_GROUPS`. Pinned trusses are hinged in their
    own planes only, since their joints keep the top chords upright.
    """
    side_nodes, side_members = _truss(truss, sections, "hinged" if truss.pinned else "rigid")
    nodes, members = [], []
    for side, z in (("a", 0.0), ("b", deck.width)):
        for node in side_nodes:
            guided = ("z",) if node.held and side == "a" else ()
            nodes.append(replace(node, name=node.name + side, z=z, held=node.held + guided))
        members += [
            replace(m, name=m.name + side, start=m.start + side, end=m.end + side)
            for m in side_members
        ]
    floor_nodes, floor_members, paths = _floor(truss, deck, sections, load)
    members += floor_members + _bracing(side_nodes, sections["bracing"].name)
    return _frame(nodes + floor_nodes, members, sections, paths)


def _truss(
    truss: Truss, sections: Mapping[str, SteelSection], joint: str
) -> tuple[list[Node], list[FrameMember]]:
    count, panel = truss.panels, truss.panel
    held = {round(pier / panel): ("y",) for pier in (*truss.piers, truss.span)} | {0: ("x", "y")}
    bottom = [Node(f"L{i}", i * panel, 0.0, held=held.get(i, ())) for i in range(count + 1)]
    if truss.pattern == "warren":
        top = [Node(f"U{i}", (i - 0.5) * panel, truss.depth) for i in range(1, count + 1)]
        diagonals = [(f"L{i + j - 1}", f"U{i}") for i in range(1, count + 1) for j in (0, 1)]
        verticals = []
    else:
        top = [Node(f"U{i}", i * panel, truss.depth) for i in range(1, count)]
        diagonals = [
            (f"L{i}", f"U{i + 1}") if _rises(truss, i) else (f"L{i + 1}", f"U{i}")
            for i in range(count)
        ]
        verticals = [(f"L{i}", f"U{i}") for i in range(1, count)]
    ends = {
        "bottom_chord": list(pairwise(node.name for node in bottom)),
        "top_chord": list(pairwise(node.name for node in top)),
        "diagonal": diagonals,
        "vertical": verticals,
    }
    members = [
        FrameMember(f"{group[0].upper()}{i}", start, end, sections[group].name, group, joint, joint)
        for group, pairs in ends.items()
        for i, (start, end) in enumerate(pairs, 1)
    ]
    return bottom + top, members


def _rises(truss: Truss, panel: int) -> bool:
    """Whether the diagonal of a panel, counted from 0, climbs towards the far end."""
    if truss.pattern == "warren_verticals":
        return panel % 2 == 0
    first_half = panel < truss.panels / 2
    end_post = panel in (0, truss.panels - 1)
    return first_half if truss.pattern == "howe" or end_post else not first_half


def _floor(
    truss: Truss, deck: Deck, sections: Mapping[str, SteelSection], load: float
) -> tuple[list[Node], list[FrameMember], list[LoadPath]]:
    stations, offsets = range(truss.panels + 1), deck.stringers
    joint = "rigid" if deck.continuous_stringers else "hinged"
    stringer, girder = sections["stringer"].name, sections["cross_girder"].name
    nodes, members, paths = [], [], []
    for line, z in enumerate(offsets, 1):
        row = [Node(f"F{i}.{line}", i * truss.panel, 0.0, z) for i in stations]
        names = tuple(node.name for node in row)
        nodes += row
        members += [
            FrameMember(
                f"S{i}.{line}", *ends, stringer, "stringer", joint, joint, 0, load / len(offsets)
            )
            for i, ends in enumerate(pairwise(names), 1)
        ]
        paths.append(LoadPath(f"Stringer {line}", names, track=(line + 1) // 2, share=0.5))
    members += [FrameMember(f"C{i}", f"L{i}a", f"L{i}b", girder, "cross_girder") for i in stations]
    return nodes, members, paths


def _bracing(side_nodes: list[Node], section: str) -> list[FrameMember]:
    """Diagonals in the planes of both chords, and struts between the top chords."""
    top = [node.name for node in side_nodes if node.y > 0]
    bottom = [node.name for node in side_nodes if node.y == 0]
    ends = [(f"{name}a", f"{name}b") for name in top]
    for chord in (bottom, top):
        for i, (first, second) in enumerate(pairwise(chord)):
            ends.append((f"{first}a", f"{second}b") if i % 2 else (f"{first}b", f"{second}a"))
    return [
        FrameMember(f"W{i}", start, end, section, "bracing", "pinned", "pinned")
        for i, (start, end) in enumerate(ends, 1)
    ]


def _frame(
    nodes: list[Node],
    members: list[FrameMember],
    sections: Mapping[str, SteelSection],
    paths: list[LoadPath],
) -> Frame:
    used = {sections[member.group].name: sections[member.group] for member in members}
    return Frame(tuple(nodes), tuple(members), tuple(used.values()), tuple(paths))
