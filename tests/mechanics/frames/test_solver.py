from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from Pynite import FEModel3D

from mechanics.frames import generators
from mechanics.frames.model import Eccentricity, Frame, FrameMember, LoadPath, Node
from mechanics.frames.sections import AXIAL, MOMENT, SHEAR
from mechanics.frames.solution import Solution, loaded_length
from mechanics.frames.solver import solve
from tests.helpers.frame_samples import GIRDER, SECTIONS, bridge, eccentric, truss


def line(solution, member, position, effect, track=1):
    return solution.lines(member, position, np.eye(6)[effect])[track]


def at(polyline, x):
    return np.interp(x, polyline.x, polyline.y)


@settings(max_examples=12)
@given(st.sampled_from(generators.PATTERNS), st.sampled_from([4, 6, 8]), st.floats(0.01, 0.99))
def test_forces_in_a_pinned_truss_are_those_of_the_method_of_sections(pattern, panels, where):
    frame, span = truss(pattern, panels), 4.5 * panels
    solution, x = solve(frame), where * span
    joints = np.arange(panels + 1) * 4.5
    loads = np.maximum(1 - np.abs(joints - x) / 4.5, 0)
    for cut in np.arange(panels) * 4.5 + 3.0:
        ends = {m: (frame.node[m.start], frame.node[m.end]) for m in frame.members}
        severed = {m: e for m, e in ends.items() if min(e[0].x, e[1].x) < cut < max(e[0].x, e[1].x)}
        columns = []
        for first, second in severed.values():
            left, right = sorted((first, second), key=lambda node: node.x)
            dx, dy, _ = (right.point - left.point) / np.linalg.norm(right.point - left.point)
            columns.append([dx, dy, left.x * dy - left.y * dx])
        on_left = loads * (joints < cut)
        external = [0, 1 - x / span - on_left.sum(), -on_left @ joints]
        expected = np.linalg.lstsq(np.array(columns).T, -np.array(external), rcond=None)[0]
        computed = [at(line(solution, member.name, 0.5, AXIAL), x) for member in severed]
        assert computed == pytest.approx(expected, abs=1e-9)


def test_pratt_diagonals_pull_and_howe_diagonals_push():
    assert solve(truss("pratt", 6)).dead_forces("D2", 0.5)[AXIAL] > 0
    assert solve(truss("howe", 6)).dead_forces("D2", 0.5)[AXIAL] < 0


def test_dead_load_forces_match_siebert_and_melo_table_4():
    """The paper states neither supports nor areas. Equal bars on five supports come within 5 kN."""
    shape = generators.Truss("warren_verticals", 54, 12, 6, True, (9, 27, 45))
    frame = generators.plane_truss(shape, dict.fromkeys(SECTIONS, GIRDER))
    bottom = [120.9, *[232.7, 241.3] * 5, 232.7, 120.9]
    top = [23.9, *[19.5, 28.0] * 4, 19.5, 23.9]
    nodes = tuple(replace(n, load=w) for n, w in zip(frame.nodes, bottom + top, strict=True))
    solution = solve(replace(frame, nodes=nodes, self_weight=False))
    forces = [solution.dead_forces(f"D{i}", 0.5)[AXIAL] for i in range(1, 7)]
    assert forces == pytest.approx([-50.9, -269.9, -443.1, 117.2, 208.7, -534.6], abs=5)


@pytest.mark.parametrize("backwards", [False, True])
@pytest.mark.parametrize("position", [0.0, 0.3, 0.5, 1.0])
def test_a_simple_span_has_the_closed_form_lines_between_its_nodes(position, backwards):
    frame = generators.beam([10], GIRDER)
    if backwards:
        frame = replace(frame, members=(replace(frame.members[0], start="N1", end="N0"),))
    solution, along = solve(frame), 1 - position if backwards else position
    x, a = np.linspace(0.05, 9.95, 12), 10 * position
    moment = np.minimum(x * (10 - a), a * (10 - x)) / 10
    shear = ((x > a) - x / 10) * (-1 if backwards else 1)
    assert at(line(solution, "G1", along, MOMENT), x) == pytest.approx(moment, abs=1e-9)
    assert at(line(solution, "G1", along, SHEAR), x) == pytest.approx(shear, abs=1e-9)


def test_a_shear_line_keeps_both_sides_of_its_jump():
    shear = line(solve(generators.beam([10], GIRDER)), "G1", 0.3, SHEAR)
    assert shear.x == pytest.approx([0, 3, 3, 10])
    assert shear.y == pytest.approx([0, -0.3, 0.7, 0], abs=1e-12)


def test_two_spans_give_the_closed_form_support_moment_and_dead_load():
    solution = solve(generators.beam([10, 10], GIRDER, load=8 - GIRDER.weight))
    assert line(solution, "G1", 1, MOMENT).y.min() == pytest.approx(-10 / 6 / 3**0.5, rel=5e-4)
    assert solution.dead_forces("G1", 1)[MOMENT] == pytest.approx(-8 * 100 / 8)
    assert solution.dead_forces("G1", 3 / 8)[MOMENT] == pytest.approx(9 / 128 * 8 * 100)


def test_sagging_puts_the_bottom_fibre_in_tension():
    solution = solve(generators.beam([10], GIRDER))
    stress = solution.lines("G1", 0.5, GIRDER.stress_factors("bottom"))[1]
    assert stress.y.max() == pytest.approx(2.5 * 0.425 / GIRDER.inertia / 1000)


def test_a_middle_spring_takes_its_closed_form_share():
    """With k = 48EI/L³ the spring and the beam carry half each of a load over the spring."""
    stiffness = 48 * GIRDER.modulus * 1000 * GIRDER.inertia / 20**3
    frame = generators.beam([10, 10], GIRDER).with_springs(stiffness, nodes=["N1"])
    assert at(line(solve(frame), "G1", 1, MOMENT), 10) == pytest.approx(0.5 * 20 / 4)


def test_a_space_frame_agrees_with_pynite_run_for_one_load_between_nodes():
    frame = bridge(width=9, tracks=2)
    model = FEModel3D()
    for node in frame.nodes:
        model.add_node(node.name, *node.point)
        model.def_support(node.name, *(axis in node.held for axis in "xyz"))
    model.add_material("steel", 2e8, 2e8 / 2.6, 0.3, 0)
    for s in frame.sections:
        model.add_section(s.name, s.area, s.lateral_inertia, s.inertia, s.torsion)
    for m in frame.members:
        model.add_member(m.name, m.start, m.end, "steel", m.section)
        if m.start_joint == "pinned":
            model.def_releases(m.name, Rxi=True, Ryi=True, Rzi=True, Ryj=True, Rzj=True)
    for stringer in ("S2.3", "S2.4"):
        model.add_member_pt_load(stringer, "FY", -0.5, 1.125)
    model.analyze_linear()
    solution = solve(frame)
    for name in ("S2.3", "S3.1", "C1", "D2b", "V1a", "T1b", "W5"):
        peer, influence = model.members[name], solution.influence(name, 0.6, track=2)
        x = 0.6 * peer.L()
        expected = [-peer.axial(x), peer.shear("Fy", x), peer.shear("Fz", x)]
        expected += [-peer.torque(x), -peer.moment("Mz", x), -peer.moment("My", x)]
        cubics = [np.polyfit(influence.x[1], effect[1], 3) for effect in influence.forces]
        assert [np.polyval(c, 5.625) for c in cubics] == pytest.approx(expected, abs=1e-8), name


def test_simple_stringers_bend_between_their_cross_girders():
    solution = solve(bridge(pinned=True, continuous_stringers=False))
    assert line(solution, "S2.1", 0.5, MOMENT).y.max() == pytest.approx(0.5 * 4.5 / 4)


def test_the_rails_of_a_skew_span_share_one_chainage_whichever_way_they_are_listed():
    held = ("x", "y", "z", "rx")
    nodes = [("A", 0, 0), ("B", 10, 0), ("C", 2, 1.5), ("D", 12, 1.5)]
    frame = Frame(
        tuple(Node(name, x, 0, z, held) for name, x, z in nodes),
        (FrameMember("left", "A", "B", GIRDER.name), FrameMember("right", "C", "D", GIRDER.name)),
        (GIRDER,),
        (LoadPath("1", ("A", "B"), share=0.5), LoadPath("2", ("D", "C"), share=0.5)),
    )
    moment = line(solve(frame), "right", 0.3, MOMENT)
    assert (moment.x[moment.y.argmax()], moment.y.max()) == pytest.approx((5, 0.5 * 2.1))


@pytest.mark.parametrize("pinned", [True, False])
@pytest.mark.parametrize("direction", ["along", "up"])
def test_a_vanishing_eccentricity_gives_the_ideal_truss_in_proportion(pinned, direction):
    frame = truss(pinned=pinned, load=50)
    if pinned and direction == "up":
        joints = {"start_joint": "rigid", "end_joint": "rigid"}
        chords = [replace(m, **joints) if m.name[0] == "B" else m for m in frame.members]
        frame = replace(frame, members=tuple(chords))

    def forces(millimetres):
        solution = solve(eccentric(frame, **({"along": 0} | {direction: millimetres})))
        return np.array([solution.dead_forces(m.name, 0.5) for m in frame.members])

    ideal = solve(frame)
    ideal = np.array([ideal.dead_forces(m.name, 0.5) for m in frame.members])
    gaps = [np.abs(forces(e) - ideal).max() for e in (10, 1, 1e-6)]
    assert gaps[0] > 0.1
    assert gaps[1] == pytest.approx(gaps[0] / 10, rel=0.05)
    assert gaps[2] < 1e-9


def test_an_eccentric_diagonal_bends_a_pinned_chord_as_statics_says():
    solution = solve(eccentric(replace(truss(load=50), self_weight=False)))
    lift = solution.dead_forces("D2", 0.5)[AXIAL] * 6 / np.hypot(6, 4.35)
    landing = 1 - 0.15 / 4.5
    assert solution.dead_forces("B2", landing)[MOMENT] == pytest.approx(-lift * 0.15 * landing)
    assert solution.dead_forces("B2", 1)[SHEAR] == pytest.approx(lift * landing)
    assert sum(abs(station - landing) < 1e-5 for station in solution.stations("B2")) == 2


def test_a_rigid_arm_carries_force_times_offset():
    nodes = (Node("A", 0, 0, held=("x", "y", "rz")), Node("B", 4, 0, load=100))
    nodes += (Node("C", 7, 4.2, held=("x", "y")),)
    stay = FrameMember("stay", "B", "C", GIRDER.name, start_joint="pinned", end_joint="pinned")
    members = (FrameMember("beam", "A", "B", GIRDER.name), stay)
    offsets = (Eccentricity("B", "stay", "beam", up=200),)
    solution = solve(Frame(nodes, members, (GIRDER,), eccentricities=offsets, self_weight=False))
    pull = solution.dead_forces("stay", 0)[AXIAL]
    assert pull > 50
    assert solution.dead_forces("beam", 1)[MOMENT] == pytest.approx(-0.6 * pull * 0.2)


def without(frame, name):
    return replace(frame, members=tuple(m for m in frame.members if m.name != name))


@pytest.mark.parametrize(
    ("frame", "message"),
    [
        (without(truss(), "V1"), "mechanism: node L1 moves freely in y"),
        (without(truss("pratt", 6), "D3"), "mechanism: node [LU][23] moves freely in y"),
        (replace(truss(), nodes=tuple(replace(n, held=()) for n in truss().nodes)), "mechanism"),
        (replace(truss(), nodes=(*truss().nodes, Node("X", 3, 9))), "node X is loose"),
        (replace(truss(), nodes=(*truss().nodes, Node("X", 9, 0))), "L2 and X are in the same"),
    ],
)
def test_a_frame_that_cannot_stand_is_named(frame, message):
    with pytest.raises(ValueError, match=message):
        solve(frame)


def test_a_sideways_mechanism_is_found_though_no_load_excites_it():
    frame = bridge()
    pins = {"start_joint": "pinned", "end_joint": "pinned"}
    members = tuple(m if m.name[0] in "CS" else replace(m, **pins) for m in frame.members)
    with pytest.raises(ValueError, match=r"mechanism: node U\d[ab] moves freely in z"):
        solve(replace(frame, members=members))


def test_a_pinned_tripod_is_no_mechanism_and_follows_statics():
    feet = [(3 * np.cos(a), 3 * np.sin(a)) for a in np.radians([10, 130, 250])]
    nodes = [Node(f"F{i}", x, 0, z, ("x", "y", "z")) for i, (x, z) in enumerate(feet)]
    legs = [FrameMember(n.name, n.name, "top", GIRDER.name, "", "pinned", "pinned") for n in nodes]
    frame = Frame((*nodes, Node("top", 0, 4, load=120)), tuple(legs), (GIRDER,), self_weight=False)
    assert solve(frame).dead_forces("F1", 0.5) == pytest.approx([-50, 0, 0, 0, 0, 0], abs=1e-9)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"section": "none"}, "member B1: there is no section none"),
        ({"end": "Z"}, "member B1: there is no node Z"),
        ({"name": "B2"}, "member B2 is defined 2 times"),
        ({"start": "L2"}, "members B1 and B2 join the same two nodes"),
    ],
)
def test_a_missing_or_doubled_part_is_named(change, message):
    frame = truss()
    with pytest.raises(ValueError, match=message):
        replace(frame, members=(replace(frame.members[0], **change), *frame.members[1:]))


def test_a_solution_survives_storage():
    solution = solve(bridge(width=9, tracks=2))
    again = Solution.from_arrays(solution.frame, solution.arrays())
    assert (line(again, "S2.3", 0.4, MOMENT, 2).y == line(solution, "S2.3", 0.4, MOMENT, 2).y).all()


def test_the_loaded_length_is_the_span_for_a_chord_and_two_panels_for_a_hanger():
    solution = solve(truss(panels=8))
    assert loaded_length(line(solution, "T3", 0.5, AXIAL)) == pytest.approx(36)
    assert loaded_length(line(solution, "V3", 0.5, AXIAL)) == pytest.approx(9)
