import pytest

from fatigue.actions.models import Action
from tests.fatigue.planning.conftest import _short_horizon, wait  # noqa: F401


@pytest.fixture
def unclosed(work, bridge):
    """Runs the jobs, and gives the bridge's unclosed automatic actions by kind of key."""

    def read():
        work()
        actions = Action.objects.filter(bridge=bridge, closed=None, automatic=True)
        return {action.key.partition(":")[0]: action for action in actions}

    return read
