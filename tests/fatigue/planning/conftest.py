from datetime import timedelta

import pytest
from django.utils import timezone

from bridges.inputs import bridges_of, mark_stale
from fatigue.planning.models import NextInspection


@pytest.fixture(autouse=True)
def _short_horizon(settings, _without_beta):
    settings.SPANLIFE_HORIZON_YEARS = 5


@pytest.fixture
def planned(work, bridge):
    def read():
        work()
        return NextInspection.objects.get(bridge=bridge)

    return read


@pytest.fixture
def wait(monkeypatch, bridge):
    """Moves the clock on by some days, and queues the renewal."""

    def advance(days):
        clock = timezone.now
        monkeypatch.setattr(timezone, "now", lambda: clock() + timedelta(days=days))
        mark_stale(bridges_of(bridge))

    return advance
