"""Keep the automatic actions in step with the work that the results call for."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from bridges.inspections.models import Inspection
from bridges.models import Repair
from fatigue.actions.adding import fill_in_costs
from fatigue.actions.models import FUNDED, Action, ActionComment, ActionState

_BATCH = 500
_FOLLOWED = ("due", "reason", "member_id", "detail_id", "basis")


@dataclass(frozen=True)
class CallForWork:
    """Work that the results call for. A change of `basis["cause"]` makes it a new matter."""

    bridge_id: int
    key: str
    kind: str
    due: date
    reason: str
    member_id: int | None = None
    detail_id: int | None = None
    basis: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Ending:
    """How an action ends: its last state, the reason, and the record of the work."""

    state: str
    text: str
    record: Inspection | Repair | None = None


def done_by(record: Inspection | Repair) -> Ending:
    if isinstance(record, Inspection):
        return Ending(
            ActionState.DONE, _("The inspection of %s is recorded.") % record.date, record
        )
    return Ending(ActionState.DONE, _("The repair of %s is recorded.") % record.date, record)


def lapsed() -> Ending:
    return Ending(ActionState.LAPSED, _("The results no longer call for it."))


def reconcile(
    actions: Iterable[Action],
    calls: Iterable[CallForWork],
    ending: Callable[[Action, CallForWork | None], Ending | None],
    added: Iterable[Action] = (),
) -> None:
    """Give each call one unclosed action, and close the actions that have no call.

    `ending` tells whether an action's work is done. A call that outlasts it gets a new action.
    If a programme's action among the `added` ones is for the same work, a new call takes it over.
    """
    waiting = {(call.bridge_id, call.key): call for call in calls}
    for action in actions:
        key = action.bridge_id, action.key
        found = ending(action, waiting.get(key))
        if found or key not in waiting:
            close(action, found or lapsed())
        else:
            _follow(action, waiting.pop(key))
    for action in added:
        key = action.bridge_id, action.key.removeprefix(FUNDED)
        # An overdue one keeps its own date, so that it stays overdue.
        if action.key.startswith(FUNDED) and key in waiting and not action.overdue:
            _take_over(action, waiting.pop(key))
    if new := [Action(automatic=True, **vars(call)) for call in waiting.values()]:
        fill_in_costs(new)
        # Another worker may have made the same action meanwhile.
        Action.objects.bulk_create(new, _BATCH, ignore_conflicts=True)


def close(action: Action, ending: Ending) -> None:
    fields: dict[str, Any] = {"state": ending.state, "deferred_until": None}
    if ending.record:
        name = "inspection" if isinstance(ending.record, Inspection) else "repair"
        fields |= {name: ending.record, "basis": action.basis | {"recorded": True}}
    if Action.objects.filter(pk=action.pk, closed=None).update(closed=timezone.now(), **fields):
        ActionComment.objects.create(action=action, state=ending.state, text=ending.text)


def reopen(action: Action) -> None:
    """Open an added action again, because the record that closed it no longer holds."""
    action.state, action.closed = ActionState.OPEN, None
    del action.basis["recorded"]
    action.save(update_fields=["state", "closed", "basis"])
    text = _("The record that closed it was deleted, or is only planned again.")
    ActionComment.objects.create(action=action, state=ActionState.OPEN, text=text)


def _take_over(action: Action, call: CallForWork) -> None:
    fields = {"automatic": True, "state": ActionState.OPEN, "deferred_until": None, **vars(call)}
    if Action.objects.filter(pk=action.pk, automatic=False, closed=None).update(**fields):
        text = _("The results now call for this work too, so they set its date and its reason.")
        if call.due != action.due:
            text += " " + date_moved(action.due, call.due)
        ActionComment.objects.create(action=action, state=ActionState.OPEN, text=text)


def _follow(action: Action, call: CallForWork) -> None:
    wanted = {name: getattr(call, name) for name in _FOLLOWED}
    changes = {name: value for name, value in wanted.items() if getattr(action, name) != value}
    if not changes:
        return
    is_new_matter = call.due < action.due or call.basis.get("cause") != action.basis.get("cause")
    if is_new_matter and action.state != ActionState.OPEN:
        changes |= {"state": ActionState.OPEN, "deferred_until": None}
        text = _("The results now call for it sooner, or for another reason.")
        ActionComment.objects.create(action=action, state=ActionState.OPEN, text=text)
    elif "due" in changes and (action.overdue or action.assignee_id):
        ActionComment.objects.create(action=action, text=date_moved(action.due, call.due))
    Action.objects.filter(pk=action.pk).update(**changes)


def date_moved(before: date, after: date) -> str:
    return _("The date moved from %(before)s to %(after)s.") % {"before": before, "after": after}
