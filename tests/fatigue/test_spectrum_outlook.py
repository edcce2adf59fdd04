"""A yearly spectrum with no end follows the history's forecast, but not into its gaps."""

from datetime import UTC, date, datetime

import numpy as np
import pytest

from fatigue.assessment.cases import BridgeCase
from tests.helpers.factories import make_bridge
from traffic.models import Period, TrafficHistory

NOW = datetime(2025, 7, 1, tzinfo=UTC)
CLOSED = None


def outlook(years, *periods, **rules):
    """Each period is its first year, its last, and its trains a day."""
    bridge = make_bridge()
    history = TrafficHistory.objects.create(bridge=bridge, **rules)
    for first, last, trains in periods:
        running = {"makeup": "en1991:train-5", "unit": "trains_per_day", "amount": trains}
        Period.objects.create(
            traffic_history=history,
            start=first and date(first, 1, 1),
            end=last and date(last, 12, 31),
            **running if trains else {"unit": "closed"},
        )
    return list(BridgeCase(bridge, NOW).outlook.at(np.array(years) + 0.5))


def test_a_closure_today_keeps_the_traffic_that_follows_it(db):
    found = outlook([2020, 2030], (None, 2024, 10), (2025, 2025, CLOSED), (2026, None, 30))
    assert found == pytest.approx([1, 3], rel=0.005)


def test_a_closure_today_keeps_the_historys_growth(db):
    periods = (None, 2024, 10), (2025, 2025, CLOSED), (2026, None, 10)
    early, late = outlook([2030, 2050], *periods, growth=3, growth_law="compound")
    assert late / early == pytest.approx(1.03**20, rel=0.005)


def test_a_gap_in_the_forecast_is_no_closure(db):
    periods = (None, 2029, 10), (2035, 2039, CLOSED), (2040, None, 20)
    found = outlook([2032, 2037, 2042], *periods, gap_rule="none")
    assert found == pytest.approx([1, 0, 2], rel=0.005)
