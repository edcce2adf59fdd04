"""A frame's results depend on its shape, not on round-off or on where and which way it is drawn."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from Pynite import FEModel3D

from mechanics.frames.axes import element_axes, member_axes
from mechanics.frames.model import Eccentricity, Frame, FrameMember, LoadPath, Node
from mechanics.frames.modes import bridge_modes
from mechanics.frames.sections import MOMENT
from mechanics.frames.solver import solve
from tests.helpers.frame_samples import GIRDER, bridge, eccentric, truss

FIXED = ("x", "y", "z", "rx", "ry", "rz")
CORNERS = ("top_left", "top_right", "bottom_left", "bottom_right")


def portal(space=True, height=5.0):
    """Fixed posts under a beam of 10 m. A strut on the axis of symmetry makes it a space frame."""
    nodes = [Node("A", 0, 0, held=FIXED), Node("B", 0, height), Node("C", 10, height)]
    nodes += [Node("D", 10, 0, held=FIXED)]
    ends = {"left": "AB", "beam": "BC", "right": "CD"}
    if space:
        nodes += [Node("M", 5, height), Node("S", 5, height, 3, held=("z",))]
        ends["strut"] = "MS"
    members = tuple(FrameMember(name, *pair, GIRDER.name) for name, pair in ends.items())
    return Frame(tuple(nodes), members, (GIRDER,), (LoadPath("Deck", ("B", "C")),))


FRAMES = {
    "plane portal": portal(space=False),
    "space portal": portal(),
    "pinned truss": truss("pratt", load=50),
    "eccentric truss": eccentric(truss(pinned=False, load=50)),
    "rigid bridge": bridge(),
    "hinged bridge": bridge(pinned=True, continuous_stringers=False),
}


def moved(frame, move):
    places = (move(node.point).tolist() for node in frame.nodes)
    nodes = (replace(n, x=x, y=y, z=z) for n, (x, y, z) in zip(frame.nodes, places, strict=True))
    return replace(frame, nodes=tuple(nodes))


def stresses(frame):
    """[member and place, corner, quantity]: under dead load, and the extremes under one axle."""
    solution, rows = solve(frame), []
    for member in frame.members:
        factors = np.array([frame.section_of(member.name).stress_factors(c) for c in CORNERS])
        for place in (0.1, 0.9):
            live = np.tensordot(factors, solution.influence(member.name, place, 1).forces, 1)
            dead = factors @ solution.dead_forces(member.name, place)
            rows.append(np.array([dead, live.min(axis=(1, 2)), live.max(axis=(1, 2))]).T)
    return np.array(rows)


def assert_alike(found, expected, share):
    """Each stress is within `share` of the frame's greatest of its kind."""
    assert (np.abs(found - expected) <= share * np.abs(expected).max(axis=(0, 1))).all()


@pytest.mark.parametrize("name", FRAMES)
@settings(max_examples=2, phases=[Phase.generate])
@given(seed=st.integers(0, 1000), size=st.sampled_from([3e-4, 1e-9]))
def test_tiny_moves_of_every_node_barely_change_any_stress(name, seed, size):
    frame, rng = FRAMES[name], np.random.default_rng(seed)
    shaken = moved(frame, lambda point: point + rng.uniform(-size, size, 3))
    assert_alike(stresses(shaken), stresses(frame), 0.01)


@pytest.mark.parametrize("name", ["space portal", "eccentric truss", "hinged bridge"])
def test_moving_or_mirroring_a_model_changes_no_stress(name):
    frame = FRAMES[name]
    expected = stresses(frame)
    surveyed = moved(frame, lambda point: np.add(point, [512_345.678, 731.1, 7_123_456.789]))
    assert_alike(stresses(surveyed), expected, 1e-5)
    # A mirror exchanges the corners of a section.
    for mirror in ([-1, 1, 1], [1, 1, -1]):
        mirrored = stresses(moved(frame, lambda point, mirror=mirror: point * mirror))
        assert_alike(np.sort(mirrored, axis=1), np.sort(expected, axis=1), 1e-6)


@pytest.mark.parametrize("lean", [(0, 0), (5e-4, 0), (-5e-4, 0), (0, 5e-4), (1e-12, -1e-12)])
def test_a_leaning_post_keeps_the_moment_of_the_closed_form(lean):
    """A fixed portal under P at midspan has P·L/(4·(k + 2)) at its knees, with k = h/L."""
    frame = portal()
    top = replace(frame.nodes[1], x=lean[0], z=lean[1])
    solution = solve(replace(frame, nodes=(frame.nodes[0], top, *frame.nodes[2:])))
    moment = solution.lines("left", 1, np.eye(6)[MOMENT])[1]
    # The closed form leaves out axial shortening, which takes a few per cent off.
    assert np.interp(5, moment.x, moment.y) == pytest.approx(-10 / (4 * 2.5), rel=0.03)


@pytest.mark.parametrize(("height", "offset"), [(5, {"across": 2}), (1, {"across": 150}),
                                                (5, {"along": 2})])  # fmt: skip
def test_an_eccentric_end_does_not_turn_a_post(height, offset):
    frame = portal(height=height)
    offsets = (
        Eccentricity("B", "left", "beam", **offset),
        Eccentricity("C", "right", "beam", **offset),
    )
    built, designed = solve(replace(frame, eccentricities=offsets)), solve(frame)
    for post, knee in (("left", 1), ("right", 0)):
        expected = designed.dead_forces(post, knee)[MOMENT]
        assert built.dead_forces(post, knee)[MOMENT] == pytest.approx(expected, rel=0.1)


def test_tiny_moves_keep_the_first_vertical_frequency():
    frame, rng = bridge(), np.random.default_rng(0)
    shaken = moved(frame, lambda point: point + rng.uniform(-3e-4, 3e-4, 3))
    expected = bridge_modes(frame).first_vertical
    assert bridge_modes(shaken).first_vertical == pytest.approx(expected, rel=1e-3)


directions = st.tuples(*[st.integers(-9, 9)] * 3).filter(any).map(np.array)


@given(directions, st.sampled_from([0, 30, 90, -135]))
def test_vertical_level_and_inclined_members_have_the_axes_of_pynite(span, rotation):
    model = FEModel3D()
    model.add_node("A", 0, 0, 0)
    model.add_node("B", *span.tolist())
    model.add_material("steel", 1, 1, 0.3, 0)
    model.add_section("bar", 1, 1, 1, 1)
    model.add_member("bar", "A", "B", "steel", "bar", rotation)
    expected = model.members["bar"].T()[:3, :3]
    assert member_axes(span, rotation=rotation) == pytest.approx(expected, abs=1e-12)


@given(st.floats(0, 0.15), st.floats(0, 2 * np.pi), st.sampled_from([-1, 1]), directions)
def test_axes_never_jump_without_a_refusal(lean, bearing, up, nudge):
    span = np.array([lean * np.cos(bearing), up, lean * np.sin(bearing)])
    try:
        before, after = member_axes(span), member_axes(span + 1e-4 * nudge)
    except ValueError:
        assert 0.07 < lean < 0.08
    else:
        assert after == pytest.approx(before, abs=0.02)


@given(directions, directions)
def test_an_elements_axes_are_square_and_turn_no_further_than_the_element(span, nudge):
    axes = member_axes(span)
    turned = element_axes(axes, span + 0.02 * nudge)
    assert turned @ turned.T == pytest.approx(np.eye(3), abs=1e-12)
    assert np.diag(turned @ axes.T).min() == pytest.approx(turned[0] @ axes[0])


def test_an_ambiguous_member_is_a_beam_and_is_named_until_it_has_an_orientation():
    frame = portal()
    assert frame.ambiguous_members == []
    # Either side of the limit of 7.2 %: 7.1 % and 7.5 %.
    for z in (0.355, 0.375):
        frame = replace(frame, nodes=(replace(frame.nodes[0], z=z), *frame.nodes[1:]))
        assert frame.ambiguous_members == ["left"]
    assert abs(solve(frame).frame.axes["left"][2, 0]) > 0.99
    for orientation, across_the_web in (("post", 2), ("beam", 0)):
        members = (replace(frame.members[0], orientation=orientation), *frame.members[1:])
        assert replace(frame, members=members).ambiguous_members == []
        axes = solve(replace(frame, members=members)).frame.axes["left"]
        assert abs(axes[2, across_the_web]) > 0.99


@pytest.mark.parametrize(("span", "orientation"), [((0, 1, 0), "beam"), ((0, 0, 1), "post")])
def test_an_orientation_is_refused_where_it_defines_no_web(span, orientation):
    with pytest.raises(ValueError, match=f"cannot be {orientation}"):
        member_axes(np.array(span), orientation)
