import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mechanics.concrete.section import ReinforcedSection, SteelLayer, moment_from_strain

TEE = ReinforcedSection(1500, 300, 10, 2000, 200, bars=SteelLayer(9817.5, 1400))
PRESTRESSED = ReinforcedSection(1000, 400, 6, tendons=SteelLayer(1500, 800), prestress=1600)


@given(st.floats(500, 30000), st.floats(0, 4000), st.floats(80, 400))
def test_neutral_axis_in_flange_or_web(area, top, flange):
    """Junges (2017), eqs. 4.2 and 4.3 with the web term cubed."""

    def axis(web):
        linear = flange * (2000 - web) + 10 * (area + top)
        constant = flange**2 * (2000 - web) + 20 * (area * 1400 + top * 50)
        return (math.sqrt(linear**2 + web * constant) - linear) / web

    x = axis(2000) if axis(2000) <= flange else axis(300)
    inertia = 2000 * x**3 / 3 - 1700 * max(x - flange, 0) ** 3 / 3
    inertia += 10 * (area * (1400 - x) ** 2 + top * (x - 50) ** 2)
    section = ReinforcedSection(
        1500, 300, 10, 2000, flange, SteelLayer(area, 1400), SteelLayer(top, 50)
    )
    assert section.stresses(800).neutral_axis == pytest.approx(x)
    assert section.bar_stress(800) == pytest.approx(10 * 800e6 * (1400 - x) / inertia)


@given(st.floats(-600, 1500))
def test_prestressed_section_is_in_equilibrium(moment):
    section = replace(PRESTRESSED, compression_bars=SteelLayer(1000, 50))
    plane = section.stresses(moment)
    depths = np.arange(0.05, 1000, 0.1)
    concrete = np.minimum(plane.at(depths), 0) * 400 * 0.1
    tendon, top = section.tendon_stress(moment) * 1500, 6 * plane.at(50) * 1000
    assert concrete.sum() + tendon + top == pytest.approx(0, abs=50)
    assert (concrete @ depths + tendon * 800 + top * 50) / 1e6 == pytest.approx(moment, abs=0.05)


def test_decompressed_factor_bounds_the_range_of_a_tendon():
    stresses = [PRESTRESSED.tendon_stress(moment) for moment in range(0, 3000, 100)]
    assert (np.diff(stresses) / 100 <= PRESTRESSED.stress_per_moment(800)).all()


def test_uncracked_tendon_follows_the_transformed_section():
    centre = (400e3 * 500 + 9000 * 800) / 409e3
    inertia = 400e9 / 12 + 400e3 * (centre - 500) ** 2 + 9000 * (800 - centre) ** 2
    factor = replace(PRESTRESSED, cracked=False).stress_per_moment(800)
    assert factor == pytest.approx(6e6 * (800 - centre) / inertia)


def test_reversed_moment_compresses_the_bars_and_none_leaves_them_free():
    section = replace(TEE, compression_bars=SteelLayer(3000, 50))
    assert section.bar_stress(-300) < 0
    assert section.bar_stress(0) == 0


def test_moment_from_strain_on_a_rectangle():
    section = ReinforcedSection(1000, 300, 10, bars=SteelLayer(2000, 900))
    assert section.gross_modulus == pytest.approx(0.3 * 1.0**2 / 6)
    assert moment_from_strain(100e-6, 25000, 0.05) == pytest.approx(125)


def test_corroded_section_is_solved_again():
    rise = TEE.corroded(0.5).bar_stress(1) / TEE.bar_stress(1)
    assert 1.9 < rise < 2  # the lever arm grows a little


@pytest.mark.parametrize(
    "change",
    [
        {"height": 1300},
        {"flange_width": 100},
        {"bars": SteelLayer()},
        {"prestress": 5},
        {"web_width": 0},
    ],
)
def test_impossible_section_is_refused(change):
    with pytest.raises(ValueError, match=r"must|needs"):
        replace(TEE, **change)
