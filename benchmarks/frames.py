"""All influence lines of a space frame, against one PyNite analysis for each load position.

Run with `python -m benchmarks.frames`.
"""

import statistics
import time
from dataclasses import replace
from itertools import pairwise

import numpy as np
from Pynite import FEModel3D

from mechanics.frames import generators
from mechanics.frames.model import Frame, FrameMember, Node
from mechanics.frames.sections import MOMENT, welded_i
from mechanics.frames.solver import solve

_PEER_RUNS = 7
_TARGET = 10


def space_frame() -> Frame:
    """A double-track truss of 24 panels, with stringers cut in three and cross girders in five."""
    section = welded_i("I", 600, 300, 20, 12)
    sections = dict.fromkeys(generators.TRUSS_GROUPS + generators.DECK_GROUPS, section)
    truss = generators.Truss("pratt", span=108, panels=24, depth=11)
    frame = generators.truss_bridge(truss, generators.Deck(9.5, tracks=2), sections, load=20)
    nodes = list(frame.nodes)
    members = [member for member in frame.members if member.name[0] not in "SC"]
    for panel in range(truss.panels + 1):
        across = [f"L{panel}a", *(path.nodes[panel] for path in frame.paths), f"L{panel}b"]
        members += [FrameMember(f"C {a}", a, b, section.name) for a, b in pairwise(across)]
    paths = []
    for path in frame.paths:
        names = [path.nodes[0]]
        for first, second in pairwise(path.nodes):
            start = frame.node[first]
            thirds = [Node(f"{first}+{i}", start.x + 1.5 * i, 0.0, start.z) for i in (1, 2)]
            nodes += thirds
            names += [*(node.name for node in thirds), second]
        members += [FrameMember(f"S {a}", a, b, section.name) for a, b in pairwise(names)]
        paths.append(replace(path, nodes=tuple(names)))
    return Frame(tuple(nodes), tuple(members), frame.sections, tuple(paths))


def all_lines(frame: Frame) -> None:
    """Solve, then draw the six forces at both ends of every member for every track."""
    solution = solve(frame)
    for member in frame.members:
        for track in frame.tracks:
            for position in (0.0, 1.0):
                solution.influence(member.name, position, track)


def peer_model(frame: Frame) -> FEModel3D:
    model, section = FEModel3D(), frame.sections[0]
    for node in frame.nodes:
        model.add_node(node.name, node.x, node.y, node.z)
        model.def_support(node.name, *(axis in node.held for axis in "xyz"))
    model.add_material("steel", section.modulus * 1000, section.modulus * 1000 / 2.6, 0.3, 0)
    model.add_section("I", section.area, section.lateral_inertia, section.inertia, section.torsion)
    for member in frame.members:
        model.add_member(member.name, member.start, member.end, "steel", "I")
        if member.start_joint == "pinned":
            model.def_releases(member.name, Rxi=True, Ryi=True, Rzi=True, Ryj=True, Rzj=True)
    return model


def main() -> None:
    frame = space_frame()
    ours = []
    for _ in range(3):
        started = time.process_time()
        all_lines(frame)
        ours.append(time.process_time() - started)
    rails = [path.nodes for path in frame.paths if path.track == 1]
    positions = len(rails[0]) * len(frame.tracks)
    line = solve(frame).lines("C F12.2", 0.5, np.eye(6)[MOMENT])[1]
    model, theirs, gap = peer_model(frame), [], 0.0
    for index in np.linspace(30, 42, _PEER_RUNS).astype(int):
        model.delete_loads()
        for rail in rails:
            model.add_node_load(rail[index], "FY", -0.5)
        started = time.process_time()
        model.analyze_linear(check_stability=False)
        theirs.append(time.process_time() - started)
        moment = -model.members["C F12.2"].moment("Mz", 1.25)
        gap = max(gap, abs(moment - np.interp(frame.node[rails[0][index]].x, line.x, line.y)))
    spanlife, each = statistics.median(ours), statistics.median(theirs)
    print(f"{len(frame.nodes)} nodes, {len(frame.members)} members, {positions} load positions")
    print(f"Spanlife, all lines, also between nodes: {spanlife:.2f} s")
    print(f"PyNite, nodes only: {each:.2f} s a position (median of {_PEER_RUNS}), ", end="")
    print(f"so {each * positions:.0f} s in all")
    print(f"Ratio: {each * positions / spanlife:.0f} (target {_TARGET})")
    print(f"Largest difference in a cross girder's moment: {gap:.1e} kN·m per kN")


if __name__ == "__main__":
    main()
