from dataclasses import replace

import pytest

from mechanics import curves
from mechanics.cycles import Cycles
from mechanics.mean_stress import en1993_range, goodman_range
from mechanics.resistance import Resistance

EN71 = curves.get("en1993:71")


def test_goodman_matches_junges_table_14_and_gives_compression_no_credit():
    assert goodman_range([130, 130], [97.5, -50], 550) == pytest.approx([158.011, 130], rel=1e-5)


def test_a_mean_at_the_ultimate_strength_is_refused():
    with pytest.raises(ValueError, match="reaches the ultimate"):
        goodman_range([10], [400], 400)


def test_eurocode_counts_six_tenths_of_compression():
    assert en1993_range(100, [80, 0, -80]) == pytest.approx([100, 80, 60])


def test_factors_scale_the_ranges_and_the_limit_divides_the_damage():
    resistance = Resistance(EN71, load_factor=1.1, strength_factor=1.35, miner_limit=0.5)
    cycles = Cycles.of(71, 2e6)
    assert resistance.effective_ranges(cycles) == [71]
    assert resistance.damage(cycles) == pytest.approx((1.1 * 1.35) ** 3 / 0.5)


def test_the_dead_load_adds_to_the_mean():
    resistance = Resistance(EN71, mean_stress="goodman", dead_load=150, ultimate=400)
    assert resistance.effective_ranges(Cycles.of(50, means=50)) == pytest.approx([100])


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"mean_stress": "goodman"}, "ultimate"),
        ({"mean_stress": "gerber"}, "one of"),
        ({"load_factor": 0}, "load factor"),
        ({"dead_load": float("nan")}, "dead-load"),
    ],
)
def test_impossible_settings_are_refused(options, cause):
    with pytest.raises(ValueError, match=cause):
        Resistance(EN71, **options)


@pytest.mark.parametrize("mean", [-50.0, 50.0])
def test_the_sign_of_a_mean_shear_earns_no_credit(mean):
    shear, cycles = replace(curves.get("en1993:71"), stress="shear"), Cycles.of(40, 1, mean)
    goodman = Resistance(shear, mean_stress="goodman", ultimate=400)
    # Closed form: Δτ / (1 − √3·|τm|/σu).
    assert goodman.effective_ranges(cycles) == pytest.approx([40 / (1 - 3**0.5 * 50 / 400)])
    assert Resistance(shear, mean_stress="en1993").effective_ranges(cycles) == [40]
