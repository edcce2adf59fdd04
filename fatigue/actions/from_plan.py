"""The actions that follow from a bridge's assessment: inspect, measure, repair and review.

The dates of inspections and measurements are the plan's. The times allowed for repairs and reviews
are Spanlife's own defaults, and come from no standard.
"""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from functools import cached_property

from django.db.models import Q
from django.utils.translation import gettext as _

from bridges.inspections.condition import Condition, CrackState, conditions
from bridges.models import Detail, Repair
from fatigue.actions import calls, recorded_work
from fatigue.actions.calls import CallForWork, Ending
from fatigue.actions.models import Action, ActionKind, ActionState
from fatigue.common.classes import Class
from fatigue.models import DetailAssessment
from fatigue.planning import rules
from fatigue.planning.demands import Demand, Reason
from fatigue.planning.models import ClassReview
from fatigue.planning.schedule import PlanUpdate

_CRACK_REPAIR_MONTHS, _WORN_REPAIR_MONTHS = 12, 24
_OF_CRACKS = (Reason.CRACK, Reason.CRACK_GROWTH)
_KINDS = (ActionKind.INSPECT, ActionKind.MEASURE_CRACK, ActionKind.REPAIR, ActionKind.REVIEW)
# The added actions that were closed by a record which has gone, or is only planned again.
_UNDONE = Q(automatic=False, state=ActionState.DONE, basis__has_key="recorded", inspection=None) & (
    Q(repair=None) | Q(repair__planned=True)
)


def update_actions(plan: PlanUpdate) -> None:
    """Bring a bridge's actions up to date. If nothing has changed, this takes one query."""
    following, added = [], []
    actions = list(Action.objects.filter(Q(closed=None) | _UNDONE, bridge=plan.row.bridge_id))
    keys = {action.key for action in actions if action.key and not action.closed}
    for action in actions:
        if action.closed:
            if action.key and action.key in keys:  # A newer action has taken its place.
                continue
            calls.reopen(action)
            keys.add(action.key)
        if action.automatic and action.kind in _KINDS:
            following.append(action)
        elif ending := recorded_work.ending(action, plan):
            calls.close(action, ending)
        else:
            added.append(action)
    needs = _BridgeNeeds(plan, {action.key: action for action in following})
    calls.reconcile(following, needs.calls(), needs.ending, added)


class _BridgeNeeds:
    def __init__(self, plan: PlanUpdate, actions: dict[str, Action]) -> None:
        self._plan, self._actions, self._bridge_id = plan, actions, plan.row.bridge_id

    @cached_property
    def _conditions(self) -> dict[int, Condition]:
        plan = self._plan
        return conditions(plan.details.values(), plan.case.inspections, plan.repairs, plan.today)

    def calls(self) -> Iterator[CallForWork]:
        yield self._inspection()
        for detail_id in {d.detail_id for d in self._plan.demands if d.reason == Reason.CRACK}:
            yield from self._for_cracks(detail_id or 0)
        yield from self._worn_members()
        if self._plan.has_review:
            yield from self._review()

    def ending(self, action: Action, call: CallForWork | None) -> Ending | None:
        if action.kind == ActionKind.INSPECT:
            return self._inspected(action, call) if call else None
        if action.kind == ActionKind.MEASURE_CRACK:
            return self._measured(action)
        if call:
            # A strengthening that is not enough ends its action, and the call gets a new one.
            return self._repaired(action) if call.basis.get("strengthened") else None
        return self._reviewed() if action.kind == ActionKind.REVIEW else self._repaired(action)

    def _inspection(self) -> CallForWork:
        plan = self._plan
        first = min((d for d in plan.demands if d.reason not in _OF_CRACKS), key=lambda d: d.rank)
        basis = {
            "cause": f"{first.reason}:{first.detail_id or ''}",
            "inspection": max((each.pk for each in plan.case.inspections), default=0),
            "inventory": str(plan.case.bridge.last_inspected or ""),
        }
        detail = plan.details.get(first.detail_id or 0)
        call = CallForWork(
            self._bridge_id,
            "inspect",
            ActionKind.INSPECT,
            first.due,
            first.explanation,
            detail.member_id if detail else None,
            first.detail_id,
            basis,
        )
        action = self._actions.get(call.key)
        if action and plan.row.revision is None and not self._inspected(action, call):
            # Crack growth or β is still being computed, and may yet credit a new inspection.
            basis["inspection"] = action.basis["inspection"]
        return call

    def _inspected(self, action: Action, call: CallForWork) -> Ending | None:
        """An inspection closes the action only if the plan has counted it."""
        plan = self._plan
        is_put_off = call.due > action.due and call.due >= plan.today
        new = [each for each in plan.case.inspections if each.pk > action.basis["inspection"]]
        if covering := [each for each in new if recorded_work.covers(each, action.detail_id)]:
            last = covering[-1]
            # What an inspection finds can bring the next one forward.
            is_recent = last.whole_bridge and last.date >= action.created.date() - rules.NOW
            if is_put_off or (is_recent and call.basis["cause"] != action.basis["cause"]):
                return calls.done_by(last)
        if (
            is_put_off
            and not action.detail_id
            and call.basis["inventory"] > action.basis["inventory"]
        ):
            text = _("The inventory gives an inspection of %s.") % call.basis["inventory"]
            return Ending(ActionState.DONE, text)
        return None

    def _for_cracks(self, detail_id: int) -> Iterator[CallForWork]:
        cracks = self._conditions[detail_id].open_cracks
        own = [d for d in self._plan.demands if d.detail_id == detail_id and d.reason in _OF_CRACKS]
        first = min(own, key=lambda demand: demand.rank)
        place = self._plan.details[detail_id].member_id, detail_id
        cause = sorted(state.crack.pk for state in cracks)

        key = f"measure:{detail_id}"
        measured = {str(state.crack.pk): _last_measured(state) for state in cracks}
        if (action := self._actions.get(key)) and not self._measured(action):
            # A detail's cracks may be measured one by one. The action waits for the last.
            known = action.basis["measured"]
            measured = {pk: min(day, known.get(pk, day)) for pk, day in measured.items()}
        yield CallForWork(
            *(self._bridge_id, key, ActionKind.MEASURE_CRACK, first.due, first.explanation, *place),
            basis={"cause": cause, "measured": measured},
        )
        yield CallForWork(
            self._bridge_id,
            f"crack:{detail_id}",
            ActionKind.REPAIR,
            *_crack_repair(cracks, own),
            *place,
            basis={"cause": cause},
        )

    def _measured(self, action: Action) -> Ending | None:
        known = action.basis["measured"]
        condition = self._conditions.get(action.detail_id or 0)
        cracks = [s for s in condition.open_cracks if str(s.crack.pk) in known] if condition else []
        if not cracks or any(_last_measured(s) <= known[str(s.crack.pk)] for s in cracks):
            return None
        inspections = self._plan.case.inspections
        return calls.done_by(
            [each for each in inspections if recorded_work.measures(each, action.detail_id)][-1]
        )

    def _worn_members(self) -> Iterator[CallForWork]:
        """Call for one repair on each member with details that are yearly without any crack."""
        plan = self._plan
        worn: dict[int, list[tuple[date, DetailAssessment]]] = defaultdict(list)
        for result in plan.results:
            day = plan.row.reached.get(str(result.detail_id), {}).get(Class.INSPECT_YEARLY)
            detail = plan.details.get(result.detail_id)
            still_holds = result.inspection_class in (Class.INSPECT_YEARLY, Class.NOT_ASSESSED)
            if not (day and detail and still_holds):
                continue
            since = date.fromisoformat(day)
            if not self._renewed(detail, since, Repair.Kind.REPLACEMENT):
                worn[detail.member_id].append((since, result))
        for member_id, found in worn.items():
            since, result = min(found, key=lambda each: (each[0], each[1].detail_id))
            text = _(
                "“%(detail)s” has used more than its fatigue life, and has been classed “inspect "
                "yearly” since %(since)s. Strengthen or replace it."
            ) % {"detail": result, "since": since}
            strengthened = self._renewed(
                plan.details[result.detail_id], since, Repair.Kind.STRENGTHENING
            )
            if strengthened:
                text = _(
                    "“%(detail)s” is still classed “inspect yearly” after the strengthening of "
                    "%(day)s, which does not undo the damage so far. Replace it."
                ) % {"detail": result, "day": strengthened}
            if len(found) > 1:
                text += " " + _("Details of this member in that class: %d.") % len(found)
            yield CallForWork(
                *(self._bridge_id, f"worn:{member_id}", ActionKind.REPAIR),
                *(rules.add_months(since, _WORN_REPAIR_MONTHS), text, member_id),
                detail_id=result.detail_id if len(found) == 1 else None,
                basis={
                    "repairs": [r.pk for r in self._renewals if r.member_id == member_id],
                    "strengthened": bool(strengthened),
                },
            )

    def _renewed(self, detail: Detail, since: date, kind: str) -> date | None:
        """Give the date of the last such work on a detail that has been worn `since` a day."""
        days = (r.date for r in self._renewals if r.kind == kind and r.applies_to(detail))
        return max((day for day in days if day >= since - rules.NOW), default=None)

    @cached_property
    def _renewals(self) -> list[Repair]:
        """The replacements and the strengthenings that are done and have lowered the stress."""
        return [
            repair
            for repair in self._plan.repairs
            if repair.kind == Repair.Kind.REPLACEMENT
            or (repair.kind == Repair.Kind.STRENGTHENING and repair.stress_factor < 1)
        ]

    def _repaired(self, action: Action) -> Ending | None:
        if action.key.startswith("crack:"):
            condition = self._conditions.get(action.detail_id or 0)
            cracks = condition.cracks if condition else ()
            done = [
                s.closed_by for s in cracks if s.closed_by and s.crack.pk in action.basis["cause"]
            ]
        else:
            own = (repair for repair in self._renewals if repair.member_id == action.member_id)
            done = [repair for repair in own if repair.pk not in action.basis["repairs"]]
        return calls.done_by(max(done, key=lambda repair: repair.date)) if done else None

    def _review(self) -> Iterator[CallForWork]:
        waiting = ClassReview.objects.filter(bridge=self._bridge_id, status=ClassReview.Status.OPEN)
        if review := waiting.last():
            text = _(
                "The class became milder on %(day)s: %(change)s. An engineer must accept that, or "
                "correct its cause."
            )
            if review.previous_class == review.inspection_class:
                text = _(
                    "A detail's class or crack became milder on %(day)s. The date holds until an "
                    "engineer accepts the change."
                )
            text %= {"day": review.opened.date(), "change": review}
            due = review.opened.date() + rules.NOW
            yield CallForWork(self._bridge_id, "review", ActionKind.REVIEW, due, text)

    def _reviewed(self) -> Ending | None:
        closed = ClassReview.objects.filter(bridge=self._bridge_id).exclude(closed=None)
        last = closed.order_by("closed").last()
        if last and last.status == ClassReview.Status.ACCEPTED:
            return Ending(ActionState.DONE, _("%s accepted the milder class.") % last.accepted_by)
        return None


def _last_measured(state: CrackState) -> str:
    """Give the ISO date of a crack's last length, or "" if it has none."""
    return max((str(seen.date) for seen in state.sightings if seen.length), default="")


def _crack_repair(cracks: list[CrackState], demands: list[Demand]) -> tuple[date, str]:
    """Give the date and the reason of a repair: a year after the finding, or sooner by growth."""
    oldest = min(cracks, key=lambda state: state.found)
    text = _("“%(crack)s” was found on %(day)s, and no repair of it is on record.")
    text %= {"crack": oldest.crack, "day": oldest.found}
    growth = [
        (d.due, f"{text} {d.explanation}") for d in demands if d.reason == Reason.CRACK_GROWTH
    ]
    return min([(rules.add_months(oldest.found, _CRACK_REPAIR_MONTHS), text), *growth])
