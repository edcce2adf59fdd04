from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mechanics import nbr8800
from mechanics.axles import Axles, Distributed
from mechanics.frames import generators
from mechanics.frames.checks import check
from mechanics.frames.envelopes import Combination, envelope
from mechanics.frames.model import LoadPath
from mechanics.frames.sections import AXIAL, MOMENT, SHEAR, SteelSection, welded_i
from mechanics.frames.solver import solve
from tests.helpers.frame_samples import GIRDER, SECTIONS, STEEL, eccentric, truss

UDL = (Distributed(-np.inf, -0.8, 80), Distributed(5.6, np.inf, 80))
LM71 = Axles(np.arange(4) * 1.6, np.full(4, 250.0), UDL)


def checked(frame, member):
    return check(frame, member, envelope(solve(frame), member, LM71), Combination())


def test_a_hanger_has_the_envelope_found_by_hand():
    frame = replace(truss(load=232.7 / 4.5), self_weight=False)
    found = envelope(solve(frame), "V1", LM71)
    live = 250 * (4 - 6.4 / 4.5) + 80 * (2.1**2 + 0.5**2) / 9
    assert found.live[1, AXIAL] == pytest.approx([0, live])
    assert found.forces(Combination())[1, AXIAL] == pytest.approx([232.7, 314.145 + 1.5 * live])


@pytest.mark.parametrize(("tracks", "times"), [(1, 1), (2, 2), (3, 2.25)])
def test_lm71_acts_on_two_tracks_or_at_three_quarters_on_more(tracks, times):
    paths = tuple(LoadPath(str(t), ("N0", "N1"), t + 1) for t in range(tracks))
    frame = replace(generators.beam([20], GIRDER), paths=paths)
    moment = envelope(solve(frame), "G1", LM71).live[5, MOMENT, 1]
    assert moment == pytest.approx(times * (250 * 16.8 + 80 * (7.6**2 + 6**2) / 4))


@pytest.mark.parametrize(
    ("group", "length", "major", "minor"),
    [("diagonal", 7.5, 4629.59, 2319.32), ("vertical", 6, 6438.45, 5149.40)],
)
def test_compression_matches_siebert_and_melo_table_9(group, length, major, minor):
    """The paper reads χ from a table at a rounded slenderness, which costs up to 1 %."""
    s = SECTIONS[group]
    loads = [nbr8800.euler_load(s.modulus, i, length) for i in (s.inertia, s.lateral_inertia)]
    computed = [nbr8800.compression(s, 345, load) for load in loads]
    assert computed == pytest.approx([major, minor], rel=0.01)


def test_q_is_the_product_of_its_two_parts():
    """By hand: k_c = 0.3939, Q_s = 1.415 − 0.65 × 14 × √(345/(0.3939 × 200000)) = 0.8128;
    b_ef = 1.92 × 8 × 24.08 × (1 − 0.34 × 24.08/103.1) = 340.5 mm, Q_a = 0.7475."""
    assert nbr8800.local_buckling(SECTIONS["top_chord"], 345) == pytest.approx(
        0.8128 * 0.7475, rel=2e-4
    )


def test_tension_and_welds_follow_the_paper():
    assert nbr8800.gross_yield(GIRDER.area, 345) == pytest.approx(7495.9, rel=1e-5)
    assert nbr8800.net_rupture(0.01, 450, 0.9) == pytest.approx(3000)
    # Table 7: 129 cm of 5 mm fillet for 1.4 × 1388.92 kN, shared by two seams.
    assert 2 * nbr8800.fillet_weld(5, 1290, 485, 345) == pytest.approx(1.4 * 1388.92, rel=2e-3)
    assert nbr8800.fillet_weld(5, 100, 485, 250) == pytest.approx(0.6 * 500 * 250 / 1100)


def test_bending_goes_from_the_plastic_moment_to_timoshenkos_critical_one():
    s = SECTIONS["vertical"]
    plastic = (350 * 25 * 325 + 19 * 300**2 / 4) * 345e-6
    assert nbr8800.bending(s, 345, 1) == pytest.approx(plastic / 1.1)
    stiffness, warping = 2e8 * s.lateral_inertia, 2e8 * s.lateral_inertia * 0.325**2 / 4
    twist = 2e8 / 2.6 * s.torsion + warping * (np.pi / 30) ** 2
    critical = np.pi / 30 * np.sqrt(stiffness * twist)
    assert nbr8800.bending(s, 345, 30) == pytest.approx(critical / 1.1, rel=2e-3)


@given(st.floats(300, 2000), st.floats(8, 40), st.floats(6, 20), st.floats(0.5, 30))
def test_resistances_have_no_step_as_a_member_grows_longer(depth, flange, web, length):
    section = welded_i("I", depth, 300, flange, web, **STEEL)
    short, long = (nbr8800.bending(section, 345, length * k) for k in (1, 1.005))
    assert 0.98 * short <= long <= 1.002 * short


def test_shear_stress_is_vq_over_it():
    first_moment = 350 * 25 * 412.5 + 8 * 400**2 / 2
    expected = 1000 * first_moment / (GIRDER.inertia * 1e12 * 8)
    assert GIRDER.shear_factors()[SHEAR] == pytest.approx(expected)


def test_an_overloaded_tie_needs_the_area_that_carries_its_force():
    steel = {"yield_strength": 345, "weld_leg": 5, "weld_length": 1000}
    tie = SteelSection(SECTIONS["vertical"].name, 0.002, 1e-5, 200, **steel)
    frame = truss(load=50)
    sections = tuple(tie if s.name == tie.name else s for s in frame.sections)
    result = checked(replace(frame, sections=sections, self_weight=False), "V1")
    live = 250 * (4 - 6.4 / 4.5) + 80 * (2.1**2 + 0.5**2) / 9
    force = 1.35 * 225 + 1.5 * live
    assert result.area_needed == pytest.approx(force * 1.1 / 345e3, rel=1e-4)
    assert result.extra_steel == pytest.approx((result.area_needed - 0.002) * 6 * 7850)
    assert result.weld_needed == pytest.approx(force * 1350 / (0.6 * 3.5 * 485))
    assert result.yield_safety == pytest.approx(345 / ((225 + live) / 2))
    assert result.buckling_safety is None
    assert result.utilisations["net_section"] is None


def test_a_section_without_a_yield_strength_is_not_checked_rather_than_passed():
    result = checked(generators.beam([10], SteelSection("bare", 0.02, 0.002, 800)), "G1")
    assert (result.utilisation, result.area_needed, result.yield_safety) == (None, None, None)


def test_an_eccentricity_raises_the_chords_utilisation():
    frame = truss(load=50)
    assert checked(eccentric(frame), "B2").utilisation > 1.2 * checked(frame, "B2").utilisation


@pytest.mark.parametrize("wrong", [{"inertia": 2e5}, {"area": 200}, {"depth": 0.8}, {"area": -1}])
def test_a_section_in_the_wrong_units_is_refused(wrong):
    with pytest.raises(ValueError, match="section S"):
        SteelSection(
            **({"name": "S", "area": 0.02, "inertia": 2e-3, "depth": 800, "width": 300} | wrong)
        )
