"""What people do to an action. The pages and the API share these rules."""

from collections.abc import Mapping
from itertools import islice
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from bridges.models import Bridge
from core.models import User
from core.scoping import visible
from fatigue.actions.adding import on_record
from fatigue.actions.calls import date_moved
from fatigue.actions.models import Action, ActionComment, ActionState

# The results set these fields of an automatic action.
DESCRIPTION = ("kind", "title", "reason", "due", "detail")
_ENDS = (ActionState.DONE, ActionState.DISMISSED)
_BATCH = 500


def assignees(user: Any) -> QuerySet[User]:
    """Return the active users who share a line with `user`. Viewers are among them."""
    active = User.objects.filter(is_active=True)
    if not user.limited_to_lines:
        return active
    return active.filter(Q(limited_to_lines=False) | Q(lines__in=user.lines.all())).distinct()


def check_assignee(assignee: User | None, bridges: QuerySet[Bridge]) -> None:
    """Refuse an assignee who would not see the actions of all these bridges."""
    if assignee and assignee.limited_to_lines:
        hidden = bridges.exclude(pk__in=visible(Bridge, assignee).values("pk")).first()
        if hidden:
            text = _("%(user)s cannot see the bridge “%(bridge)s”, which is not on their lines.")
            raise ValidationError({"assignee": text % {"user": assignee, "bridge": hidden}})


def check(action: Action, values: Mapping[str, Any], comment: str) -> None:
    """Raise ValidationError unless the stored action may take these values."""
    changes = _changes(action, values)
    if action.automatic and (fixed := [name for name in DESCRIPTION if name in changes]):
        raise ValidationError(dict.fromkeys(fixed, _("The results set this.")))
    check_assignee(changes.get("assignee"), Bridge.objects.filter(pk=action.bridge_id))
    if action.overdue and changes.get("due", action.due) > action.due and not comment.strip():
        raise ValidationError({"comment": _("Say why this overdue action gets a later date.")})
    if not changes.keys() & {"state", "deferred_until"}:
        return
    state, until = changes.get("state", action.state), changes.get("deferred_until")
    if action.is_final:
        raise ValidationError({"state": _("The results have closed this action.")})
    if state == ActionState.LAPSED:
        raise ValidationError({"state": _("Only the results set this state. Dismiss it instead.")})
    if state in (ActionState.DEFERRED, ActionState.DISMISSED) and not comment.strip():
        raise ValidationError({"comment": _("Say why the action is deferred or dismissed.")})
    if until and until <= timezone.now().date():
        raise ValidationError({"deferred_until": _("Give a day in the future.")})
    if action.closed and action.key and state not in _ENDS:
        twins = Action.objects.filter(bridge=action.bridge_id, key=action.key, closed=None)
        if twins.exists():
            raise ValidationError({"state": _("A newer action has taken its place.")})


def apply(action: Action, values: Mapping[str, Any], user: Any, comment: str) -> None:
    """Save values that `check` has passed, and record who changed what. Lock the action first."""
    changes = _changes(action, values)
    notes = []
    if "assignee" in changes:
        notes.append(_assigned(changes["assignee"]))
        changes["told"] = ""
    if "due" in changes:
        notes.append(date_moved(action.due, changes["due"]))
    if changes.get("deferred_until"):
        notes.append(_("Deferred until %s.") % changes["deferred_until"])
    if "cost" in changes:
        notes.append(_("The cost was changed."))
    if "detail" in changes:
        changes["member"] = changes["detail"] and changes["detail"].member
    if "state" in changes and not action.automatic:
        changes["closed"] = timezone.now() if changes["state"] in _ENDS else None
    is_reopened = action.closed and changes.get("closed", action.closed) is None
    for name, value in changes.items():
        setattr(action, name, value)
    if is_reopened or ("kind" in changes and not action.closed):
        action.basis, action.inspection = on_record(action), None
        action.repair = action.repair if action.repair and action.repair.planned else None
    action.save()
    text = "\n".join(filter(None, [" ".join(notes), comment.strip()]))
    if text or "state" in changes:
        state = changes.get("state", "")
        ActionComment.objects.create(action=action, author=user.username, state=state, text=text)


def _changes(action: Action, values: Mapping[str, Any]) -> dict[str, Any]:
    if values.get("state", action.state) != ActionState.DEFERRED:
        values = {**values, "deferred_until": None}
    return {name: value for name, value in values.items() if getattr(action, name) != value}


def _assigned(assignee: User | None) -> str:
    return _("Assigned to %s.") % assignee if assignee else _("Assigned to nobody.")


@transaction.atomic
def assign(actions: QuerySet[Action], assignee: User | None, user: Any) -> int:
    """Assign the unclosed ones of `actions`, or none if one is refused. Return how many changed.

    The caller has checked that the user may change them.
    """
    moving = actions.filter(closed=None).exclude(assignee=assignee).order_by()
    check_assignee(assignee, Bridge.objects.filter(pk__in=moving.values("bridge")))
    ids = list(moving.values_list("pk", flat=True))
    text, left = _assigned(assignee), iter(ids)
    while batch := list(islice(left, _BATCH)):
        Action.objects.filter(pk__in=batch).update(assignee=assignee, told="")
        ActionComment.objects.bulk_create(
            ActionComment(action_id=pk, author=user.username, text=text) for pk in batch
        )
    return len(ids)


@transaction.atomic
def end_deferrals() -> None:
    """Put the actions whose deferral is over back on the list."""
    over = Action.objects.filter(closed=None, deferred_until__lte=timezone.now().date())
    for pk in list(over.values_list("pk", flat=True)):
        if over.filter(pk=pk).update(state=ActionState.OPEN, deferred_until=None):
            text = _("The deferral has ended.")
            ActionComment.objects.create(action_id=pk, state=ActionState.OPEN, text=text)
