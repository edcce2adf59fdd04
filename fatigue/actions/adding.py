"""Make actions."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from bridges.models import Bridge
from core.jobs.kinds import app_functions
from fatigue.actions.models import Action


def add_action(
    bridge: Bridge, kind: str, due: date, reason: str, *, key: str = "", **fields: Any
) -> Action:
    """Add an action that the results do not call for by themselves.

    If the bridge has an unclosed action with the same `key`, return that one unchanged. `fields`
    can be `title`, `member`, `detail`, `assignee`, `cost`, `not_before`, and the planned `repair`.
    """
    if key and (found := Action.objects.filter(bridge=bridge, key=key, closed=None).first()):
        return found
    action = Action(bridge=bridge, kind=kind, due=due, reason=reason, key=key, **fields)
    fill_in_costs([action])
    action.save()
    return action


def fill_in_costs(actions: Sequence[Action]) -> None:
    """Let `price_actions` in each app's `jobs.py` set the cost of new actions that have none."""
    if unpriced := [action for action in actions if action.cost is None]:
        for price in app_functions("price_actions"):
            price(unpriced)
