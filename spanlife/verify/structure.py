"""Reference cases for frames and their static checks."""

import numpy as np

from mechanics import nbr8800
from mechanics.frames import generators, modes, solver
from mechanics.frames.checks import critical_load
from mechanics.frames.model import Frame, FrameMember, LoadPath, Node
from mechanics.frames.sections import GRAVITY, MOMENT, SteelSection, welded_i
from spanlife.verify.case import ReferenceCase


def _warren_chord() -> float:
    section = welded_i("bar", 450, 300, 19, 12.5)
    truss = generators.Truss("warren_verticals", span=54, panels=12, depth=6, pinned=True)
    frame = generators.plane_truss(truss, dict.fromkeys(generators.TRUSS_GROUPS, section), share=1)
    solution = solver.solve(frame)
    force = section.stress_factors("axis") * section.area * 1000
    chords = [member.name for member in frame.members if member.group.endswith("chord")]
    lines = [solution.lines(chord, 0.5, force)[1] for chord in chords]
    return max(abs(float(line.y[line.x == 27][0])) for line in lines)


def _beam_frequency() -> float:
    section = SteelSection("girder", area=0.5, inertia=0.1, depth=1500, modulus=200_000)
    frame = generators.beam([20], section, load=10 * GRAVITY - section.weight)
    return modes.natural_modes(frame).first_vertical or 0.0


def _leaning_post_moment() -> float:
    """Return the knee moment of a pinned portal whose post leans out of its plane by 0.5 mm.

    For 1 kN at midspan it is 3·L/(8·(2·h/L + 3)). The large area keeps axial strain out of it.
    """
    section = SteelSection("bar", 1.0, 1e-4, 1000, lateral_inertia=1e-5, torsion=1e-5, width=1000)
    pin = ("x", "y", "z", "rx", "ry")
    nodes = (
        Node("A", 0, 0, 5e-4, pin),
        Node("B", 0, 5),
        Node("C", 10, 5),
        Node("D", 10, 0, 0, pin),
    )
    members = tuple(FrameMember(ends, ends[0], ends[1], "bar") for ends in ("AB", "BC", "CD"))
    frame = Frame(nodes, members, (section,), (LoadPath("Deck", ("B", "C")),))
    return float(solver.solve(frame).lines("AB", 1, np.eye(6)[MOMENT])[1].y.min())


def _euler_load() -> float:
    section = SteelSection("post", area=0.01, inertia=3269.29e-8, depth=200)
    nodes = (Node("A", 0, 0), Node("B", 0, 1.15))
    frame = Frame(nodes, (FrameMember("post", "A", "B", "post", buckling_factor=0.5),), (section,))
    return critical_load(frame, "post", section)


def _gross_yield() -> float:
    return nbr8800.gross_yield(welded_i("VS 850x120", 850, 350, 12.5, 8).area, 345)


CASES = [
    ReferenceCase("warren-chord", 2.25, 1e-6, "statics", _warren_chord),
    ReferenceCase("leaning-post", -3 * 10 / (8 * 4), 1e-3, "closed form", _leaning_post_moment),
    ReferenceCase("beam-frequency", 5.5536, 2e-3, "closed form", _beam_frequency),
    ReferenceCase("euler-load", 204944.76, 1e-5, "Afonso (2007), table 6.1", _euler_load),
    ReferenceCase("nbr8800-yield", 4814.32, 1e-5, "Siebert and Melo (2024), table 8", _gross_yield),
]
