"""The inputs of many bridges are read together, and each bridge gets its own."""

from datetime import date

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from bridges.inspections.models import Inspection
from bridges.models import Bridge, Repair
from fatigue.assessment.cases import BridgeCase
from fatigue.inputs.loading import InputRows
from fatigue.methods.models import MethodSettings
from fatigue.models import GivenSpectrum
from tests.helpers import factories
from traffic.models import Period, TrafficHistory


def run_trains(amount, **owner):
    history = TrafficHistory.objects.create(**owner)
    Period.objects.create(
        traffic_history=history, makeup="afonso:standard", unit="trains_per_day", amount=amount
    )


@pytest.fixture
def bridges(line):
    """Two with the line's traffic, one with its own, and one with no line and no traffic."""
    made = [factories.make_bridge(line=each) for each in (line, line, line, None)]
    run_trains(10, line=line)
    run_trains(20, bridge=made[2])
    for n, bridge in enumerate(made, 1):
        detail = factories.make_detail(bridge, name=f"Detail of {n}")
        GivenSpectrum.objects.create(detail=detail, name="a", bins=[{"range": 60, "cycles": n}])
        Repair.objects.create(member=detail.member, kind="replacement", date=date(2000 + n, 1, 1))
        Inspection.objects.create(bridge=bridge, date=date(2010 + n, 1, 1))
    return list(Bridge.objects.order_by("pk"))


def test_each_bridge_gets_its_own_rows(bridges):
    rows = InputRows(bridges)
    found = [
        (
            [detail.name for detail in rows.details[bridge.pk]],
            [repair.date.year for repair in rows.repairs[bridge.pk]],
            [inspection.date.year for inspection in rows.inspections[bridge.pk]],
            [period.amount for period in rows.periods[bridge.pk]],
        )
        for bridge in bridges
    ]
    assert found == [
        (["Detail of 1"], [2001], [2011], [10]),
        (["Detail of 2"], [2002], [2012], [10]),
        (["Detail of 3"], [2003], [2013], [20]),
        (["Detail of 4"], [2004], [2014], []),
    ]


def test_many_bridges_take_the_queries_of_one_and_give_the_same_lives(bridges):
    now = timezone.now()

    def lives_and_queries(chosen):
        with CaptureQueriesContext(connection) as queries:
            cases = BridgeCase.of_many(chosen, now)
            return [case.details[0].life.life_used for case in cases], len(queries)

    alone = [lives_and_queries([bridge]) for bridge in bridges]
    together, queries = lives_and_queries(bridges)
    assert together == [lives[0] for lives, _queries in alone]
    assert len(set(together)) == len(bridges)
    assert queries == alone[0][1]


def test_default_method_settings_are_not_attached_to_the_detail(detail):
    assert MethodSettings.of(detail).detail == detail
    assert not hasattr(detail, "method_settings")
