"""Expected values are worked by hand, unless a publication is named. Bridges opened in 1970."""

import json
from dataclasses import replace
from datetime import date

import pytest

from bridges.models import Bridge
from core.models import Job
from tests.helpers import factories
from tests.traffic.support import AFONSO, in_year, make_history, make_period, make_train, make_wagon
from traffic.flows import for_bridge


def traffic_of(bridge):
    return for_bridge(bridge, until=2100.0, now=2020.0)


def warned(bridge, words):
    return any(words in str(warning) for warning in traffic_of(bridge).warnings)


def test_no_periods_is_no_traffic(bridge):
    make_history(bridge.line)
    assert traffic_of(bridge) is None


def test_the_standard_mix_since_opening_is_table_d1_of_en_1991_2(bridge):
    make_period(make_history(bridge.line), makeup="mix:standard", unit="standard", amount=None)
    traffic = traffic_of(bridge)
    assert (traffic.cover, traffic.filled, traffic.warnings) == (((1970, 2100),), (), ())
    assert [flow.speed for flow in traffic.flows] == [200, 160, 250, 250, 80, 100, 120, 100]
    assert in_year(traffic.passages, 1970) == pytest.approx(67 * 365)
    assert in_year(traffic.volume, 2099) == pytest.approx(24.95e6, abs=5e3)
    assert in_year(traffic.passages, 1969) == 0


def test_a_bridges_own_periods_override_its_lines(bridge):
    make_period(make_history(bridge.line))
    own = make_history(bridge)
    assert in_year(traffic_of(bridge).passages, 2000) == 3650
    make_period(own, amount=1)
    assert in_year(traffic_of(bridge).passages, 2000) == 365


def test_a_bridge_with_no_line_does_not_take_another_bridges_traffic(bridge):
    make_period(make_history(bridge))
    assert traffic_of(factories.make_bridge()) is None


def test_net_tonnes_give_the_loaded_and_empty_trains_of_afonsos_table_5_7(bridge):
    history = make_history(bridge.line, whole_trains=True)
    make_period(history, 1990, 1990, amount=1_631_310, **AFONSO)
    make_period(history, 1991, 1991, amount=1_424_440, **AFONSO)
    loaded, empty = traffic_of(bridge).flows
    assert [in_year(loaded.rate, year) for year in (1990, 1991)] == [710, 620]
    assert in_year(empty.rate, 1990) == 710
    assert (loaded.wagons, loaded.speed, loaded.loaded, empty.loaded) == (45, 25, True, False)
    assert (loaded.axles.weight, empty.axles.weight) == (198 * 180, 3240 + 45 * 210)


@pytest.mark.parametrize("returns", [None, 0.5, 1])
def test_gross_tonnes_come_back_as_the_volume(bridge, returns):
    fields = {**AFONSO, "unit": "gross_tonnes_per_year", "empty_returns": returns}
    make_period(make_history(bridge), amount=5e6, **fields)
    assert in_year(traffic_of(bridge).volume, 1980) == pytest.approx(5e6)


def test_an_amount_in_all_is_spread_over_its_period(bridge):
    make_period(make_history(bridge), 1980, 1983, unit="trains_in_all", amount=1000)
    assert in_year(traffic_of(bridge).passages, 1981) == pytest.approx(250)


def test_one_flow_for_each_train_speed_and_track(bridge):
    history = make_history(bridge, tracks=2, meeting_percent=20)
    for year in range(1970, 2000):
        make_period(history, year, year, amount=year - 1960)
    make_period(history, 2000, speed=50, track=2)
    traffic = traffic_of(bridge)
    assert [(flow.speed, flow.track) for flow in traffic.flows] == [(80, 1), (80, 2), (50, 2)]
    assert in_year(traffic.passages, 1970) == pytest.approx(2 * 3650)
    assert (traffic.meeting_share, traffic.filled) == (0.2, ((2000, 2020),))


def test_empty_returns_may_run_on_the_other_track(bridge):
    make_period(make_history(bridge, tracks=2), amount=1e6, track=1, return_track=2, **AFONSO)
    assert [(flow.track, flow.loaded) for flow in traffic_of(bridge).flows] == [(1, 1), (2, 0)]
    assert not warned(bridge, "track or lane")


def test_unknown_time_is_not_covered_and_a_closure_is(bridge):
    history = make_history(bridge, gap_rule="none")
    make_period(history, 1980, 1989)
    make_period(history, 1990, 1994, unit="closed", amount=None)
    traffic = traffic_of(bridge)
    assert traffic.cover == ((1980, 1995), (2020, 2100))
    assert [in_year(traffic.passages, year) for year in (1992, 2000, 2030)] == [0, 0, 3650]
    assert warned(bridge, "1970–1979, 1995–2019 is unknown")


def test_a_lines_years_before_the_opening_inform_the_filling(bridge):
    history = make_history(bridge.line)
    make_period(history, None, 1959, amount=10)
    make_period(history, 1980, amount=30)
    assert in_year(traffic_of(bridge).passages, 1970) == pytest.approx(20.5 * 365)


def test_a_bridge_that_opens_after_the_horizon_has_no_flows(line):
    make_period(make_history(line), 1980, 1990)
    traffic = for_bridge(factories.make_bridge(line=line, opened=date(2040, 1, 1)), 2030.0, 2020.0)
    assert (traffic.flows, traffic.cover) == ((), ())


def test_growth_is_the_bridges_own_unless_the_history_gives_one(bridge):
    bridge.traffic_growth = 2
    make_period(make_history(bridge.line))
    assert in_year(traffic_of(bridge).passages, 2030) == pytest.approx(3650 * (1 + 0.02 * 10.5))
    make_history(bridge.line, growth=1, growth_law="compound")
    assert in_year(traffic_of(bridge).passages, 2030) == pytest.approx(3650 * 1.01**10.5)
    assert warned(bridge, "not the bridge’s")


def test_traffic_that_may_be_too_low_is_said_to_be(bridge):
    history = make_history(bridge, tracks=2)
    make_period(history, 1970, 2005, track=1)
    assert warned(bridge, "track or lane 2 is unknown for 1970–2099")
    assert not warned(bridge, "last year is complete")
    make_period(history, 2006, 2006, track=1, amount=3)
    assert warned(bridge, "last year is complete")


def test_one_trains_gap_behind_anothers_figures_is_pointed_out(bridge):
    history = make_history(bridge)
    for year in range(1980, 1990):
        make_period(history, year, year, makeup="en1991:train-1")
    make_period(history, 1990, makeup="en1991:train-2")
    assert not warned(bridge, "taken to")
    make_period(history, 1983, 1986)
    assert warned(bridge, "train 5 (freight): taken to start in 1983")
    assert warned(bridge, "train 5 (freight): taken to stop after 1986")


def test_lorries_on_a_railway_bridge_and_axles_in_tonnes_are_pointed_out(bridge):
    lorry = make_wagon(role="lorry", loads=[7, 11.5], empty_loads=[], spacings=[4])
    make_period(make_history(bridge), makeup=lorry.key)
    assert warned(bridge, "is of lorries")
    assert warned(bridge, "in tonnes, not kN")


def test_three_queries_however_long_the_history(bridge, django_assert_max_num_queries):
    history, train = make_history(bridge.line), make_train(make_wagon())
    for year in range(1970, 1990):
        make_period(history, year, year, makeup=train.key)
    with django_assert_max_num_queries(3):
        traffic = traffic_of(bridge)
    record = json.loads(json.dumps(traffic.inputs, allow_nan=False))
    assert record == traffic.inputs
    assert record["trains"][train.key]["parts"][1]["lengths"] == [1, 2, 8, 2, 1]


def test_totals_follow_replaced_flows(bridge):
    make_period(make_history(bridge))
    traffic = traffic_of(bridge)
    before = in_year(traffic.volume, 2000)
    heavier = tuple(replace(flow, axles=flow.axles.scaled(1.1)) for flow in traffic.flows)
    assert in_year(replace(traffic, flows=heavier).volume, 2000) == pytest.approx(1.1 * before)


def reassessed_by(change):
    Job.objects.all().delete()
    before = dict(Bridge.objects.values_list("pk", "revision"))
    change()
    stale = {bridge.pk for bridge in Bridge.objects.all() if bridge.revision != before[bridge.pk]}
    assert stale == set(Job.objects.values_list("bridge", flat=True))
    return stale


def test_a_change_reassesses_the_bridges_that_it_reaches(bridge):
    wagon = make_wagon()
    train = make_train(wagon)
    overriding, _elsewhere = factories.make_bridge(line=bridge.line), factories.make_bridge()
    own = make_period(make_history(overriding))
    period = make_period(make_history(bridge.line), makeup=train.key)
    assert reassessed_by(period.save) == reassessed_by(period.traffic_history.save) == {bridge.pk}
    assert reassessed_by(train.save) == reassessed_by(wagon.save) >= {bridge.pk}
    assert reassessed_by(own.delete) == {overriding.pk}
    assert reassessed_by(period.traffic_history.delete) == {bridge.pk, overriding.pk}
