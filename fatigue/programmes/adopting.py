"""Adopt a programme: turn its work into actions and planned repairs."""

from datetime import date
from typing import Any

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from bridges.models import Bridge, Detail, Member, Repair
from core.errors import InputError
from core.row_state import lock
from fatigue.actions.adding import add_action
from fatigue.actions.calls import date_moved
from fatigue.actions.models import FUNDED, Action, ActionComment, ActionKind, ActionState
from fatigue.programmes import reading
from fatigue.programmes.models import Programme, ProgrammeResult, WorkKind
from fatigue.programmes.reading import Row

_ACTION_OF: dict[str, str] = {
    WorkKind.INSPECT: ActionKind.INSPECT,
    WorkKind.MONITOR: ActionKind.MONITOR,
    WorkKind.ASSESS: ActionKind.ASSESS,
}
_REPAIR_OF: dict[str, str] = {
    WorkKind.STRENGTHEN: Repair.Kind.STRENGTHENING,
    WorkKind.REPLACE: Repair.Kind.REPLACEMENT,
    WorkKind.REPAIR_CRACK: Repair.Kind.CRACK_REPAIR,
}
_SET_ASIDE = (ActionState.DEFERRED, ActionState.DISMISSED)
_FUNDED_FIELDS = (
    *("cost", "due", "not_before", "title", "reason"),
    *("repair", "state", "deferred_until"),
)


@transaction.atomic
def adopt(programme: Programme, user: Any, *, accept_stale: bool = False) -> list[Action]:
    """Make the actions and the planned repairs, once. Work that has an action keeps that one.

    A bridge's later required inspections get no action here: the plan makes each in its turn.
    """
    lock(programme)
    if programme.adopted:
        raise InputError(_("This programme has already been adopted."))
    result = reading.read(programme, user)
    if result["is_superseded"] or programme.first_year < timezone.localdate().year:
        raise InputError(_("The result no longer fits the programme. Run it again first."))
    if result["stale"] and not accept_stale:
        raise InputError(_("%s Run it again first.") % result["stale_because"])

    bridges = programme.bridges.in_bulk()
    members = Member.objects.filter(bridge__in=programme.bridges).in_bulk()
    details = Detail.objects.filter(member__bridge__in=programme.bridges).only("member").in_bulk()
    stored = ProgrammeResult.objects.get(programme=programme)
    actions = []
    for year, kept in zip(result["years"], stored.figures["years"], strict=True):
        for item, kept_item in zip(year["work"], kept["work"], strict=True):
            # What was deleted since the run, or has left the line, gets no action.
            exists = item["bridge"] in bridges and (not item["member"] or item["member"] in members)
            exists &= item["kind"] != WorkKind.REPAIR_CRACK or item["detail"] in details
            if exists and item.get("is_next", True):
                place = bridges[item["bridge"]], members.get(item["member"])
                actions.append(_fund(programme, item, *place, details.get(item["detail"]), user))
                kept_item["action"] = actions[-1].pk
    stored.save(update_fields=["figures"])
    programme.adopted, programme.adopted_by = timezone.now(), user.get_username()
    programme.save()
    return actions


def _keys(item: Row) -> tuple[str, str]:
    """Give the key of the action that the results may make for this work, and our own key."""
    kind, member = item["kind"], item["member"]
    if kind == WorkKind.REPAIR_CRACK:
        key = f"crack:{item['detail']}"
    elif kind in _REPAIR_OF:
        key = f"worn:{member}"
    elif member is None:
        key = kind
    else:
        key = f"{kind}:{member}" + (f":{item['year']}" if kind == WorkKind.INSPECT else "")
    return key, FUNDED + key


def _fund(
    programme: Programme,
    item: Row,
    bridge: Bridge,
    member: Member | None,
    detail: Detail | None,
    user: Any,
) -> Action:
    called_for, key = _keys(item)
    due, is_first = date(item["year"], 12, 31), item["year"] == programme.first_year
    # Work that falls before the first year counts as that year's.
    not_before = None if is_first else date(item["year"], 1, 1)
    if item["kind"] not in (WorkKind.INSPECT, WorkKind.REPAIR_CRACK):
        detail, not_before = None, None
    unclosed = Action.objects.filter(bridge=bridge, closed=None, key__in=[called_for, key])
    action = unclosed.order_by("automatic").first() or add_action(
        bridge,
        _ACTION_OF.get(item["kind"], ActionKind.REPAIR),
        due,
        item["reason"],
        key=key,
        member=member,
        detail=detail,
        not_before=not_before,
        cost=item["cost"],
    )
    # The plan's action is for one inspection, even where the year pays for several.
    is_repeated = item["required"] and item["kind"] == WorkKind.INSPECT
    action.cost = item["cost"] / item["count"] if is_repeated else item["cost"]
    text = _("The programme “%(name)s” funds this in %(year)d: %(work)s.")
    text %= {"name": programme.name, "year": item["year"], "work": item["title"]}
    if not action.automatic:  # The results keep the date and the reason of their own actions.
        action.title, action.reason = item["title"], item["reason"]
        # Funding overdue work again must not make it look as if it were on time.
        if due != action.due and not action.overdue:
            text += " " + date_moved(action.due, due)
            action.due, action.not_before = due, not_before
    # Work that was set aside is to do again, now that it has money.
    reopened = ActionState.OPEN if action.state in _SET_ASIDE else ""
    action.state, action.deferred_until = reopened or action.state, None
    if member and item["kind"] in _REPAIR_OF:
        action.repair = _plan_repair(programme, item, action, member, detail)
    action.save(update_fields=_FUNDED_FIELDS)
    author = user.get_username()
    ActionComment.objects.create(action=action, author=author, state=reopened, text=text)
    return action


def _plan_repair(
    programme: Programme, item: Row, action: Action, member: Member, detail: Detail | None
) -> Repair:
    """Plan the repair, in place of one that an earlier programme proposed for the same work."""
    is_crack = item["kind"] == WorkKind.REPAIR_CRACK
    earlier = Repair.objects.filter(member=member, detail=detail, planned=True, proposed=True)
    # A repair that a person has proposed belongs to no action, and stays as it is.
    earlier = earlier.filter(pk__in=Action.objects.filter(bridge=action.bridge_id).values("repair"))
    earlier = (earlier.filter if is_crack else earlier.exclude)(kind=Repair.Kind.CRACK_REPAIR)
    # A proposed repair stays out of the forecast, so adopting it changes no class and no date.
    repair = earlier.first() or Repair(member=member, detail=detail, planned=True, proposed=True)
    repair.kind, repair.date = _REPAIR_OF[item["kind"]], date(item["year"], 12, 31)
    if is_crack and timezone.localdate() < action.due < repair.date:
        repair.date = action.due
    repair.stress_factor = item["stress_factor"] if item["kind"] == WorkKind.STRENGTHEN else 1
    repair.notes = repair.notes or _("Planned by the programme “%s”.") % programme.name
    repair.save()
    return repair
