from dataclasses import replace

import numpy as np
import pytest

from mechanics.frames import generators
from mechanics.frames.modes import natural_modes
from mechanics.frames.sections import GRAVITY, SteelSection
from tests.helpers.frame_samples import bridge, truss

SECTION = SteelSection("girder", area=5, inertia=0.1, depth=1500, modulus=200_000)
SPAN = replace(generators.beam([20], SECTION, load=10 * GRAVITY), self_weight=False)
FIRST = np.pi / 2 / 20**2 * np.sqrt(2e10 / 1e4)


def test_a_simple_span_has_the_closed_form_frequencies_shapes_and_masses():
    modes = natural_modes(SPAN, 3)
    assert modes.frequencies == pytest.approx(FIRST * np.array([1, 4, 9]), rel=1e-4)
    sine = np.sin(np.pi * modes.points[:, 0] / 20) / np.sqrt(200 / 2)
    assert np.abs(modes.shapes[0, :, 1]) == pytest.approx(sine, abs=1e-6)
    assert modes.mass_shares[0, 1] == pytest.approx(8 / np.pi**2, rel=2e-3)


def test_the_first_mode_of_two_spans_counts_though_they_move_in_opposition():
    frame = replace(generators.beam([20, 20], SECTION, load=10 * GRAVITY), self_weight=False)
    assert natural_modes(frame).first_vertical == pytest.approx(FIRST, rel=1e-4)


def test_soft_springs_give_the_frequency_of_a_rigid_body_and_can_be_taken_away():
    sprung = SPAN.with_springs(10.0)
    assert natural_modes(sprung).first_vertical == pytest.approx(0.1**0.5 / 2 / np.pi, rel=1e-3)
    assert natural_modes(sprung.with_springs(None)).first_vertical == pytest.approx(FIRST, rel=1e-4)


def test_sway_is_not_taken_for_the_first_vertical_mode():
    """Each truss of the bridge vibrates much as a plane one with half the deck's weight."""
    space = bridge("pratt", 12, pinned=True, continuous_stringers=False)
    modes = natural_modes(space)
    plane = truss("pratt", 12)
    load = (modes.mass / 2 - natural_modes(plane, 1).mass) * GRAVITY / 54
    expected = natural_modes(truss("pratt", 12, load=load)).first_vertical
    assert modes.energy_shares[0, 2] > 0.9
    assert modes.first_vertical == pytest.approx(expected, rel=0.05)


def test_a_frame_without_mass_is_refused():
    with pytest.raises(ValueError, match="no mass"):
        natural_modes(replace(generators.beam([20], SECTION), self_weight=False))
