"""Make actions."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from django.db.models import Max

from bridges.inspections.models import Inspection
from bridges.models import Bridge, Repair
from core.jobs.kinds import app_functions
from fatigue.actions.models import Action, ActionKind
from fatigue.common.classes import Class
from fatigue.models import Assessment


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
    if action.detail:
        action.member_id = action.detail.member_id
    action.basis = on_record(action)
    fill_in_costs([action])
    action.save()
    return action


def on_record(action: Action) -> dict[str, Any]:
    """Note the work that is already recorded, so that only later records close the action."""
    if action.kind in (ActionKind.INSPECT, ActionKind.MEASURE_CRACK):
        inspections = Inspection.objects.filter(bridge=action.bridge_id)
        return {"inspection": inspections.aggregate(newest=Max("pk"))["newest"] or 0}
    if action.kind == ActionKind.REPAIR:
        done = Repair.objects.filter(member__bridge=action.bridge_id, planned=False)
        return {"repairs": list(done.values_list("pk", flat=True))}
    if action.kind == ActionKind.ASSESS:
        current = Assessment.objects.filter(current_for=action.bridge_id, details_not_assessed=0)
        whole = current.filter(floor_not_assessed=False)
        return {"assessed": whole.exclude(inspection_class=Class.NOT_ASSESSED).exists()}
    return {}


def fill_in_costs(actions: Sequence[Action]) -> None:
    """Let `price_actions` in each app's `jobs.py` set the cost of new actions that have none."""
    if unpriced := [action for action in actions if action.cost is None]:
        for price in app_functions("price_actions"):
            price(unpriced)
