"""The expected dates follow from the rules in docs/methods/inspection-dates.md."""

from datetime import date

from fatigue.planning.rules import add_months
from tests.helpers.inspection_samples import YEARLY, ago, inspect, load


def state(bridge, last_inspected, months):
    bridge.last_inspected, bridge.inspection_months = last_inspected, months
    bridge.save()


def test_the_inventorys_last_inspection_and_interval_set_the_routine_date(api, bridge, planned):
    state(bridge, date(2018, 2, 1), 24)
    row = planned()
    assert (row.reason, row.last_inspected) == ("routine", date(2018, 2, 1))
    assert row.due == date(2020, 2, 1)
    inspect(bridge, date(2021, 3, 1))
    assert planned().due == date(2023, 3, 1)
    api.post("/api/v1/line-intervals/", {"line": bridge.line_id, "months": 60})
    assert planned().routine_months == 24
    api.post("/api/v1/bridge-intervals/", {"bridge": bridge.pk, "months": 36})
    assert planned().due == date(2024, 3, 1)


def test_it_does_not_meet_a_demand_to_inspect_now(detail, planned):
    load(detail, YEARLY)
    state(detail.bridge, ago(0), 24)
    row = planned()
    assert (row.reason, row.last_inspected) == ("inspect_now", ago(0))
    assert row.due < add_months(ago(0), 2)
    assert not detail.bridge.inspections.exists()
