"""Expected values are closed forms: on category 71, N = 2e6 (71/range)³ above the knee."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mechanics import curves
from mechanics.cycles import Cycles
from mechanics.ledger import Measured, Origin, Service, Source, Stream, Volume, build
from mechanics.life import Term, evaluate
from mechanics.resistance import Resistance
from mechanics.timeline import SECONDS_PER_YEAR, Rate

CATEGORY_71 = Resistance(curves.get("en1993:71"))
RIVETED = Resistance(curves.get("ds805:riveted"))
SERVICE = Service(1950, 2000, 2200)


def yearly(cycles, start=1950, end=2200, stress=71, kind=Origin.GIVEN, **fields):
    stream = Stream("", Cycles.of(stress, cycles), Rate.constant(1, start, end), **fields)
    return Source(kind, ((start, end),), (stream,))


def measured(at, years, cycles, stress=71):
    return Measured(at, years * SECONDS_PER_YEAR, 0, Cycles.of(stress, cycles))


def life_of(service=SERVICE, resistance=CATEGORY_71, **inputs):
    return evaluate([Term(build(service, **inputs), resistance)])


def damage(life):
    return life.now(life.damage)


def test_steady_loading_uses_the_life_up_linearly():
    life = life_of(sources=[yearly(2e4)])
    assert damage(life) == pytest.approx(0.5)
    assert life.remaining_years == pytest.approx(50)
    assert life.remaining_years_at_mean_rate == pytest.approx(50)


def test_each_moment_has_one_source_and_measured_comes_first():
    life = life_of(
        measured=[measured(1995.2, 0.25, 1e3)],
        sources=[yearly(2e4, 1990, 2200), yearly(4e4, 1960, 2200, kind=Origin.COMPUTED)],
    )
    years = {origin: life.to_date(cover) for origin, cover in life.ledger.cover.items()}
    parts = {origin: life.to_date(part) * 2e6 for origin, part in life.by_source.items()}
    assert years == pytest.approx(
        {"measured": 0.25, "given": 9.75, "computed": 30, "extrapolated": 10}
    )
    assert parts == pytest.approx(
        {"measured": 1e3, "given": 9.75 * 2e4, "computed": 30 * 4e4, "extrapolated": 10 * 4e3}
    )


def test_the_measured_rate_is_scaled_by_traffic_only_where_that_is_known():
    volume = Volume(Rate(np.array([1960.0, 1980, 2200]), np.array([1.0, 4])), ((1960, 2200),))
    life = life_of(measured=[measured(1999.5, 0.1, 2e3)], volume=volume)
    assert damage(life) == pytest.approx(0.01 * (10 + 20 / 4 + 20))


def test_passages_stand_for_their_share_of_the_traffic_and_not_for_their_seconds():
    passage = Measured(1999.5, 30, 1, Cycles.of(71, 2))
    life = life_of(measured=[passage], passages=Rate.constant(1e4, 1950, 2200))
    assert damage(life) == pytest.approx(50 * 1e4 * 2 / 2e6)


def test_passages_without_a_rate_count_only_as_themselves_and_are_not_safe():
    life = life_of(measured=[Measured(1999.5, 30, 1, Cycles.of(71, 2))])
    assert damage(life) == pytest.approx(1e-6)
    assert life.uncovered_years == pytest.approx(50)
    assert life.inspection_class == "not_assessed"


def test_replacement_restarts_damage_and_age():
    service = Service(1950, 2000, 2200, replacements=(1990,))
    life = life_of(service, sources=[yearly(1e5)])
    assert (damage(life), life.age) == pytest.approx((0.5, 10))
    assert life.damage[39] == pytest.approx(2)
    assert life.remaining_years == pytest.approx(10)
    assert life.peak_index == pytest.approx(0.5 * (1.15 * 1.65) ** 3 / 10**0.4)


def test_a_planned_replacement_changes_only_the_forecast():
    life = life_of(Service(1950, 2000, 2200, replacements=(2010,)), sources=[yearly(2e4)])
    assert (damage(life), life.remaining_years) == pytest.approx((0.5, 110))


def test_strengthening_scales_the_stress_from_its_date():
    service = Service(1950, 2000, 2200, stress_changes=((1980.5, 0.5),))
    life = life_of(service, sources=[yearly(1e3, stress=142)])
    assert damage(life) == pytest.approx((30.5 * 8 + 19.5) * 1e3 / 2e6)


def test_what_was_measured_after_strengthening_was_higher_before_it():
    service = Service(1950, 2000, 2200, stress_changes=((1980, 0.5),))
    life = life_of(service, measured=[measured(1999.5, 0.1, 100)])
    assert damage(life) == pytest.approx((30 * 8 + 20) * 1e3 / 2e6)


def test_a_spectrum_given_after_strengthening_is_not_lowered_twice():
    service = Service(1950, 2000, 2200, stress_changes=((1980, 0.5),))
    life = life_of(service, sources=[yearly(1e3, start=1980, as_of=1980)])
    assert damage(life) == pytest.approx(20 * 1e3 / 2e6)


def test_replacement_undoes_earlier_changes_of_stress():
    service = Service(1950, 2000, 2200, (1990,), ((1980, 0.5), (1990, 0.9)))
    assert service.stress_level(np.array([1970, 1985, 1995])) == pytest.approx([1, 0.5, 0.9])


def test_the_index_is_that_of_the_reference_case():
    # g⁵·D on the mean curve: (1.64826 × 80 / (85 × 1.65))⁵ × 4e6 / 2e6 = 1.46925
    life = life_of(Service(1920, 2000, 2100), RIVETED, sources=[yearly(5e4, 1920, stress=80)])
    assert life.now(life.index) == pytest.approx(1.46925, rel=1e-5)
    assert life.inspection_class == "inspect_yearly"


def test_partial_factors_raise_the_damage_and_leave_the_index():
    plain = life_of(sources=[yearly(2e4)])
    factored = life_of(resistance=Resistance(CATEGORY_71.curve, 1.1, 1.35), sources=[yearly(2e4)])
    assert damage(factored) == pytest.approx(0.5 * (1.1 * 1.35) ** 3)
    assert factored.peak_index == plain.peak_index


def test_the_class_does_not_improve_when_the_traffic_stops():
    sources = [yearly(6e4, 1870, 1900, stress=85), yearly(0, 1900)]
    life = life_of(Service(1870, 2000, 2100), RIVETED, sources=sources)
    assert life.peak_index == pytest.approx(0.9 * 1.15**5)
    assert life.now(life.index) < 1
    assert life.inspection_class == "inspect_yearly"


@pytest.mark.parametrize(
    ("start", "cycles", "expected"),
    [
        (1954, 1e3, "safe"),
        (1956, 1e3, "not_assessed"),
        # The 56 years up to 2010 use 95 % of the life, and the missing 4 years would use the rest.
        (1954, 3.4e4, "not_assessed"),
        (1990, 2.5e5, "inspect_yearly"),
    ],
)
def test_uncovered_time_forbids_safe_but_not_a_worse_class(start, cycles, expected):
    assert life_of(sources=[yearly(cycles, start)]).inspection_class == expected


def test_no_data_is_not_assessed():
    assert life_of().inspection_class == "not_assessed"


def test_a_forecast_that_ends_is_known_to():
    life = life_of(sources=[yearly(1e3, end=2010)])
    assert (life.remaining_years, life.forecast_ends) == (None, 2010)


def test_a_bridge_that_is_yet_to_open_has_no_damage():
    life = life_of(Service(2005, 2000, 2200), sources=[yearly(2e4)])
    assert (damage(life), life.remaining_years) == pytest.approx((0, 105))


def test_terms_with_different_steps_add_up():
    terms = [
        Term(build(SERVICE, sources=[source]), CATEGORY_71)
        for source in (yearly(2e4), yearly(2e4, start=1975.5))
    ]
    assert damage(evaluate(terms)) == pytest.approx(0.5 + 0.245)


years = st.floats(1940, 2210)


@given(
    st.lists(st.tuples(years, years), max_size=3),
    st.lists(st.tuples(st.floats(1950, 1999), st.floats(1e-6, 1e-3)), max_size=3),
    st.floats(1951, 2100),
)
def test_one_rate_gives_one_damage_however_the_sources_share_the_time(periods, pieces, now):
    life = life_of(
        Service(1950, now, 2200),
        measured=[measured(at, span, 2e4 * span) for at, span in pieces if at < int(now) - 1],
        sources=[yearly(2e4, *sorted(period)) for period in periods],
    )
    covered = now - 1950 - life.uncovered_years
    slivers = 1e-3 * len(pieces) * 0.01  # a piece may be longer than the step that it falls in
    assert covered * 0.01 - 1e-9 <= damage(life) <= covered * 0.01 + slivers + 1e-9
