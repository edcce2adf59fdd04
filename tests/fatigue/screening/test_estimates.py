"""The estimate of one bridge: its numbers, its range and its rank."""

from datetime import UTC, date, datetime

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bridges.design_loads import DesignLoad
from bridges.models import Bridge
from fatigue.computed.models import StressModel
from fatigue.screening import eras, loading, loads, members, wording
from fatigue.screening.estimating import screen
from mechanics import screening
from spanlife import afonso
from tests.helpers.factories import make_bridge, make_detail
from tests.traffic.support import make_history, make_period
from traffic.catalogue.rail import FOOT, KIP
from traffic.flows import periods_for

pytestmark = pytest.mark.django_db

TODAY = datetime(2026, 1, 1, tzinfo=UTC)
KSI = 6.894757
GIRDER = {
    **{"carries": "road", "material": "steel", "structure_type": "girder", "country": "US"},
    **{"longest_span": 19.8, "passages_per_day": 1000, "opened": date(1964, 1, 1)},
    **{"design_load": "hs20", "construction": "welded"},
}


def screened(pk=1, **fields):
    return screen(Bridge(pk=pk, **GIRDER | fields), [], eras.Eras(), TODAY)


def kinds(notices):
    return [notice.kind for notice in notices]


@pytest.mark.parametrize(
    ("load", "feet", "kip_feet"),
    # By statics, with the middle one of three heavy axles at midspan.
    [("hs20", 40, 440), ("hs20", 65, 890), ("hs20", 100, 1520), ("e80", 20, 800)],
)
def test_design_moments(load, feet, kip_feet):
    options = (loads.LOADS["road"] | loads.LOADS["rail"])[load]
    moment = max(screening.midspan_moment(each, feet * FOOT) for each in options)
    assert moment / KIP / FOOT == pytest.approx(kip_feet, rel=1e-6)


def test_every_design_load_has_axles_and_every_era_is_valid():
    assert {*loads.LOADS["road"], *loads.LOADS["rail"], "other"} == set(DesignLoad.values)
    for era in eras.built_in().values():
        era.full_clean()
        assert not era.confirmed


@pytest.mark.parametrize(("method", "factor"), [("allowable_stress", 0.74), ("load_factor", 1.33)])
def test_the_doubt_in_stress_covers_a_rated_girder_whose_section_is_known(method, factor):
    # Example A1 of AASHTO's Manual for Bridge Evaluation (unconfirmed) has a stress of 11.4 ksi.
    bridge = Bridge(**GIRDER, rating_method=method, rating_factor=factor)
    (member,) = members.screened_members(bridge)
    assert 1 / 1.25 < member.design_stress / KSI / 11.4 < 1.25


def test_a_member_gives_its_own_modulus_for_its_own_line():
    (member,) = members.screened_members(Bridge(**GIRDER))
    line = screening.midspan_line(member.span).main
    assert member.modulus_for(line) == pytest.approx(member.section_modulus)


def test_the_estimate_is_miners_sum_by_hand():
    # On 4 m, the fatigue lorry's axles cross one by one: ranges of P·L/4 for 8, 32 and 32 kip.
    fields = {"longest_span": 4.0, "opened": date(2016, 1, 1), "lane_count": 1}
    (member,) = members.screened_members(Bridge(**GIRDER | fields))
    ksi = (
        np.array([8, 32, 32]) * KIP * 1.15 * member.load_share / member.section_modulus / 1e3 / KSI
    )
    lorries = 1000 * 365 * sum(1.02 ** -(year + 0.5) for year in range(10))
    assert screened(**fields).estimate == pytest.approx(lorries * (ksi**3).sum() / 44e8, rel=1e-4)


def test_an_assessment_of_the_screened_member_gives_the_same_damage(work):
    bridge = make_bridge(
        **GIRDER | {"carries": "rail", "country": "DE", "opened": date(1990, 1, 1)}
    )
    make_period(make_history(bridge), makeup="mix:by-era", amount=60)
    (member,) = members.screened_members(bridge)
    names = ("span", "section_modulus", "load_share", "dynamic_factor")
    StressModel.objects.create(
        detail=make_detail(bridge, curve=member.curve), **{n: getattr(member, n) for n in names}
    )
    work()
    bridge = Bridge.objects.get()
    assert bridge.assessment.damage > 0.01
    assert bridge.screening.estimate == pytest.approx(bridge.assessment.damage, rel=1e-3)


@pytest.mark.parametrize("makeup", [afonso.TRAIN, "mix:by-era"])
@pytest.mark.parametrize("known", [{}, {"country": "BR", "construction": "riveted"}])
def test_km_11_004_is_high_for_its_floor_members(makeup, known):
    # Afonso (2007): its stringers were found cracked in 2005.
    facts = {"material": "steel", "structure_type": "truss", "longest_span": 20.7}
    bridge = make_bridge(opened=date(1894, 11, 20), **facts, **known)
    history = make_history(bridge)
    for first, last, tonnes in afonso.NET_TONNES:
        make_period(history, first, last, makeup=makeup, unit="net_tonnes_per_year", amount=tonnes)
    found = screen(bridge, periods_for(bridge), eras.Eras(), TODAY)
    assert found.band == "high"
    assert found.reasons[0].values["members"].kind is wording.FLOOR_MEMBERS


bridges = st.fixed_dictionaries(
    {
        "carries": st.sampled_from(["rail", "road"]),
        "country": st.sampled_from(["", "US", "BR", "DE", "GB", "FR"]),
        "material": st.sampled_from(["steel", "reinforced_concrete"]),
        "structure_type": st.sampled_from(["girder", "truss", "slab", "arch", ""]),
        "construction": st.sampled_from(["", "riveted", "welded", "rolled"]),
        "design_load": st.sampled_from(["", "hs20", "class36", "e60", "lm71"]),
        "rating_factor": st.none() | st.floats(0, 3),
        "rating_method": st.sampled_from(["", "load_factor", "lrfr"]),
        "reconstructed": st.none() | st.integers(1900, 2025),
        "longest_span": st.floats(0.5, 150),
    }
)


@settings(max_examples=60)
@given(bridges, st.dates(date(1860, 1, 1), date(2030, 1, 1)), st.integers(0, 60), st.floats(1, 5))
def test_higher_traffic_or_age_never_lowers_the_estimate(fields, opened, years, times):
    earlier = date(opened.year - years, 1, 1)
    first = screened(**fields, opened=opened, passages_per_day=80)
    assert 0 <= first.low <= first.estimate <= first.high
    for day, count in ((earlier, 80), (opened, 80 * times)):
        other = screened(**fields, opened=day, passages_per_day=count)
        for end, value in first.life_used.items():
            assert other.life_used[end] >= value * (1 - 1e-9)


def test_the_step_to_welding_does_not_make_the_older_bridge_look_better():
    older, newer = (screened(opened=date(year, 1, 1), construction="") for year in (1962, 1963))
    assert older.estimate >= newer.estimate
    assert wording.LATER_ERA(year=1963) in older.assumptions


@pytest.mark.parametrize(
    ("unknown", "assumption", "fact"),
    [
        ({"country": ""}, wording.COUNTRY_UNKNOWN, None),
        ({"country": "FR"}, wording.COUNTRY_WITHOUT_ERA, None),
        ({"design_load": ""}, wording.LOAD_ASSUMED, wording.RATING),
        ({"design_load": "e80"}, wording.LOAD_ASSUMED, wording.RATING),
        ({"design_load": "", "country": "BR"}, wording.LOAD_ASSUMED, wording.DESIGN_LOAD),
        ({"construction": ""}, wording.CONSTRUCTION_UNKNOWN, wording.CONSTRUCTION),
        ({"reconstructed": 2010}, wording.RECONSTRUCTED, wording.RENEWAL),
    ],
)
def test_an_unknown_fact_widens_the_range_and_is_named(unknown, assumption, fact):
    known, found = screened(), screened(**unknown)
    assert found.high / found.low > known.high / known.low
    assert assumption in kinds(found.assumptions)
    assert assumption not in kinds(known.assumptions)
    if fact:
        assert found.wanted[0].kind is fact


@pytest.mark.parametrize(
    ("weak", "named"),
    [
        ({"fracture_critical": True}, "no redundancy"),
        ({"condition": 4}, "poor condition"),
        ({"vehicles_per_day": 80_000}, "heavy traffic"),
        ({"detour": 50}, "a long detour"),
    ],
)
def test_consequence_raises_the_rank_and_leaves_the_estimate(weak, named):
    plain, found = screened(pk=1), screened(pk=2, **weak)
    assert found.life_used == plain.life_used
    assert found.sort_key < plain.sort_key
    assert named in str(found.reasons[0])


@pytest.mark.parametrize(
    ("material", "year", "words"),
    [("steel", 1975, "welds from before 1975"), ("reinforced_concrete", 1965, "high-yield bars")],
)
def test_weak_kinds_are_named_until_their_year(material, year, words):
    before, after = (screened(material=material, opened=date(y, 1, 1)) for y in (year - 1, year))
    assert words in str(before.reasons[0])
    assert words not in str(after.reasons[0])


@pytest.mark.parametrize(
    ("fields", "band", "words"),
    [
        ({"material": "masonry"}, "not_applicable", "only steel"),
        ({"structure_type": "culvert"}, "not_applicable", "culverts"),
        ({"material": "", "longest_span": None}, "insufficient_data", "material, the longest span"),
        ({"passages_per_day": None}, "insufficient_data", "passages a day"),
    ],
)
def test_no_estimate_is_given_without_its_reason(fields, band, words):
    found = screened(**fields)
    assert (found.band, found.life_used, found.sort_key) == (band, None, None)
    assert words in str(found.reasons[0])


def test_a_count_of_all_vehicles_stands_in_for_the_lorries():
    default = loading.default_traffic(Bridge(carries="road", vehicles_per_day=5000, lane_count=4))
    assert (default.total, default.per_day) == (500, pytest.approx(500 * 0.55 * 0.85))


def test_years_that_a_history_leaves_unknown_count_in_the_high_end():
    highs = []
    for rule in ("none", "previous"):
        bridge = make_bridge(**GIRDER | {"opened": date(1980, 1, 1)})
        history = make_history(bridge, gap_rule=rule)
        make_period(history, 2025, makeup="aashto:truck", amount=500)
        found = screen(bridge, periods_for(bridge), eras.Eras(), TODAY)
        assert (wording.UNKNOWN_YEARS(years=45) in found.assumptions) == (rule == "none")
        highs.append(found.high)
    assert highs[0] == pytest.approx(highs[1])


def test_the_manuals_worked_example():
    # The figures printed in docs/methods/screening.md: f = 138 / (1 + 845 / 1045).
    (member,) = members.screened_members(Bridge(**GIRDER))
    assert (member.design_stress, member.section_modulus) == pytest.approx((76.3, 0.0137), rel=1e-3)
    assert screened().life_used == pytest.approx({"low": 0.52, "estimate": 1.29, "high": 5.5}, 1e-2)
