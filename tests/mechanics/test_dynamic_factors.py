import pytest
from hypothesis import given
from hypothesis import strategies as st

from mechanics.dynamic_factors import Conditions, catalogue, get
from mechanics.influence import Beam


@pytest.mark.parametrize(
    ("key", "conditions", "expected"),
    [
        # Afonso (2007), table 5.8 and section 6.2.1.2, to the two decimals printed there.
        ("nbr7187", Conditions(20.7), 1.37),
        ("nbr7187", Conditions(2.3), 1.51),
        ("arema:design", Conditions(20.7), 1.51),
        ("en1991:phi2", Conditions(20.7), 1.15),
    ],
)
def test_published_values(key, conditions, expected):
    assert round(get(key)(conditions), 2) == expected


@pytest.mark.parametrize(
    ("key", "conditions", "expected"),
    [
        # Each from its formula, with the numbers put in.
        ("en1991:phi3", Conditions(25), 2.16 / 4.8 + 0.73),
        ("en1991:phi2", Conditions(0.01), 1.67),
        ("en1991:phi3", Conditions(200), 1),
        ("nbr7187", Conditions(400), 1.2),
        ("en1991:annex-d", Conditions(10, 144), 1 + (0.25 / 0.753906 + 0.28 * 0.367879) / 2),
        ("en1991:annex-d", Conditions(40, 144), 1 + 0.188296 / 0.812961 / 2),
        ("en1991:annex-c", Conditions(10, 144, 8), 1 + (0.25 / 0.753906 + 0.28 * 0.367879) / 2),
        ("en1991:annex-c", Conditions(20, 39.6, 8), 1 + (0.035599 + 0.25 * 0.194197) / 2),
        ("en1991:annex-c", Conditions(100, 360, 0.5), 1 + 1.325 / 2),
        ("arema:design", Conditions(39.624), 1.42),  # 130 ft
        ("arema:design", Conditions(39.624, ballasted=True), 1.378),
        ("arema:speed", Conditions(39.624, 150), 1.42),
        ("arema:speed", Conditions(39.624, 5), 1.2 + 0.2 * 0.22),
        ("arema:girders", Conditions(39.624), 1 + 0.35 * 0.42),
        ("yang", Conditions(20, 72, 5), 1.12),
        ("yang", Conditions(20, 72, 5, continuous=True), 1.0396),
        ("yang", Conditions(20, 72, 5, shear=True, continuous=True), 1.2),
        ("measured", Conditions(20, value=1.07), 1.07),
    ],
)
def test_formulas(key, conditions, expected):
    assert get(key)(conditions) == pytest.approx(expected, rel=1e-5)


@given(st.floats(0.01, 500), st.floats(0, 400), st.floats(0.5, 100))
def test_no_factor_lessens_the_stress(length, speed, frequency):
    conditions = Conditions(length, speed, frequency, 1.0, damping=0.01)
    assert all(factor(conditions) >= 1 for factor in catalogue())


def test_what_is_missing_or_impossible_is_named():
    with pytest.raises(ValueError, match="needs a speed and a frequency"):
        get("yang")(Conditions(20))
    with pytest.raises(ValueError, match=r"length .* above 0"):
        get("nbr7187")(Conditions(-1))
    with pytest.raises(ValueError, match="choose from none, "):
        get("phi9")


@pytest.mark.parametrize(
    ("key", "spans", "at", "length"),
    [
        ("nbr7187", (20, 20), 8, 20),  # Afonso (2007), 4.5
        ("nbr7187", (14, 20, 14), 24, 16),  # the shortest is just 70 % of the longest
        ("nbr7187", (10, 30), 4, 10),
        ("nbr7187", (10, 30), 25, 30),
        ("nbr7187", (30, 10), 30, 10),
        ("arema:design", (20, 24), 30, 24),
        ("arema:speed", (20, 24), 20, 20),
        ("arema:girders", (20, 24), 0, 20),
        ("yang", (20, 24), 44, 24),
        ("en1991:phi2", (20, 20), 8, 24),  # EN 1991-2, table 6.2
        ("en1991:annex-d", (20, 20, 20), 8, 26),
    ],
)
def test_each_code_takes_its_own_length_on_a_continuous_beam(key, spans, at, length):
    assert get(key).length_on(Beam(spans), at) == pytest.approx(length)
