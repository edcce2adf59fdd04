"""Work out and store a bridge's next inspection."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from datetime import date
from typing import Any

from django.db import transaction
from django.db.models import Exists, F, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from bridges.inspections.condition import conditions
from bridges.models import Bridge, Detail, Repair
from core import notices
from core.jobs.kinds import app_functions
from fatigue.assessment.cases import BridgeCase
from fatigue.common.classes import Class
from fatigue.cracks.close_inspections import is_close
from fatigue.models import Assessment, DetailAssessment
from fatigue.planning import detail_rules, flag_rules, reviews, rules
from fatigue.planning.demands import Demand, Reason
from fatigue.planning.detail_rules import LowBeta
from fatigue.planning.models import ClassReview, NextInspection, OutsideDemands
from fatigue.reliability.models import Reliability
from mechanics import verdict

_COMPARED = (
    *("due", "reason", "explanation", "detail_id", "last_inspected", "routine_months"),
    *("revision", "owed_now", "known_since", "reached"),
)
_BETA = (
    *("detail", "target", "revision"),
    *("detail__crack_analysis__update", "detail__crack_analysis__revision"),
)


@dataclass(frozen=True)
class PlanUpdate:
    """All that a bridge's new date came from. `after_planning` in an app's `jobs.py` gets it."""

    row: NextInspection
    demands: Sequence[Demand]
    case: BridgeCase
    results: Sequence[DetailAssessment]
    details: dict[int, Detail]
    inspection_class: str
    has_review: bool
    today: date
    floor_not_assessed: bool

    @property
    def repairs(self) -> list[Repair]:
        """The repairs that have been done."""
        return [r for r in self.case.repairs if r.date <= self.today and not r.planned]


@transaction.atomic(savepoint=False)
def bring_forward(bridge: Bridge, demands: Sequence[Demand]) -> None:
    """Add `demands` to the bridge's own, in place of all that were given before.

    `bridge` must have been read before their inputs. Once it changes, they still hold, but the
    date is out of date until this is called again.
    """
    if demands:
        fields = {"revision": bridge.revision, "items": [asdict(demand) for demand in demands]}
        OutsideDemands.objects.update_or_create(bridge=bridge, defaults=fields)
    elif not OutsideDemands.objects.filter(bridge=bridge).delete()[0]:
        return
    replan(bridge)


@transaction.atomic
def await_demands(bridge: Bridge) -> None:
    """Show the date as out of date until `bring_forward` has been called for this revision."""
    if OutsideDemands.objects.get_or_create(bridge=bridge)[1]:
        NextInspection.objects.filter(bridge=bridge).update(revision=None)


def replan(bridge: Bridge) -> None:
    """Work out the date again from the stored assessment, if there is one."""
    if assessment := Assessment.objects.filter(current_for=bridge).defer("inputs").first():
        update_next_inspection(assessment, list(assessment.details.defer("inputs")))


def update_after_beta(bridge: Bridge) -> None:
    """Work out the date again after new results of β, if a low β has or had a part in it."""
    (stored,) = _stored(bridge.pk)
    reached = stored["next_inspection__reached"] or {}
    if stored["has_low_beta"] or any(map(detail_rules.had_low_beta, reached.values())):
        replan(bridge)


def update_after_assessment(
    assessment: Assessment, results: Sequence[DetailAssessment], case: BridgeCase | None = None
) -> None:
    """Update the plan after a new assessment, which may have changed the class."""
    reviews.note_change_of_class(assessment)
    update_next_inspection(assessment, results, case)


def update_next_inspection(
    assessment: Assessment, results: Sequence[DetailAssessment], case: BridgeCase | None = None
) -> None:
    """Update the bridge's next inspection from an assessment.

    With the `case` that gave the results, this takes one query, and the actions another. A change,
    a low β and an open review each take more.

    Only a bridge's exclusive jobs come here, one at a time, so nothing is locked.
    """
    (stored,) = _stored(assessment.bridge_id)
    if case and stored["revision"] == assessment.revision:
        details = {result.detail_id: result.detail for result in results}
    else:
        case = BridgeCase(assessment.bridge)
        details = Detail.objects.filter(member__bridge=case.bridge).in_bulk()
    before = {name: stored[f"next_inspection__{name}"] for name in _COMPARED}
    shared = filter(None, (stored["line__routine_interval__months"], case.bridge.inspection_months))
    months = stored["routine_interval__months"] or min(shared, default=None)
    row = NextInspection(
        bridge_id=assessment.bridge_id,
        known_since=before["known_since"] or assessment.as_of.date(),
        reached=before["reached"] or {},
        routine_months=months or rules.DEFAULT_MONTHS,
        planned=timezone.now(),
    )
    betas = list(_low_betas(assessment.bridge_id).values(*_BETA)) if stored["has_low_beta"] else []
    low = {b["detail"]: LowBeta(b["target"], b["detail__crack_analysis__update"]) for b in betas}
    demands = _own_demands(row, case, assessment, sorted(results, key=_worst_first), details, low)
    if stored["has_review"]:
        demands += reviews.held_dates(_open_reviews(assessment.bridge_id), _last_whole(case))
        # If the earlier class comes back, its rules count from the days that they had.
        for key, days in (before["reached"] or {}).items():
            row.reached[key] = days | row.reached.get(key, {})
    demands += _unpacked(stored["outside_demands__items"] or (), details)
    first = min(demands, key=lambda demand: demand.rank)
    row.due, row.reason, row.explanation = first.due, first.reason, first.explanation
    row.detail_id = first.detail_id
    outside_revision = stored["outside_demands__revision"]
    awaited = stored["outside_demands"] is not None and outside_revision != assessment.revision
    awaited |= any(_is_outdated(beta, assessment) for beta in betas)
    row.revision = None if awaited else assessment.revision
    _store(row, before)
    outcome = assessment.inspection_class, stored["has_review"], assessment.as_of.date()
    for follow in app_functions("after_planning"):
        follow(
            PlanUpdate(
                row, demands, case, results, details, *outcome, assessment.floor_not_assessed
            )
        )


def _stored(bridge_id: int) -> QuerySet[Bridge, Any]:
    return (
        Bridge.objects.filter(pk=bridge_id)
        .order_by()
        .values(
            *(f"next_inspection__{name}" for name in _COMPARED),
            *("outside_demands", "outside_demands__revision", "outside_demands__items"),
            *("revision", "routine_interval__months", "line__routine_interval__months"),
            has_low_beta=Exists(_low_betas(bridge_id)),
            has_review=Exists(_open_reviews(bridge_id)),
        )
    )


def _low_betas(bridge_id: int) -> QuerySet[Reliability]:
    return Reliability.objects.filter(detail__member__bridge=bridge_id, beta__lte=F("target"))


def _is_outdated(beta: Mapping[str, Any], assessment: Assessment) -> bool:
    """Tell whether β or its update comes from other inputs than the assessment.

    An earlier β and its update still hold, until their jobs have run on the new inputs.
    """
    revisions = {beta["revision"], beta["detail__crack_analysis__revision"]} - {None}
    return revisions != {assessment.revision}


def _open_reviews(bridge_id: int) -> QuerySet[ClassReview]:
    return ClassReview.objects.filter(bridge=bridge_id, status=ClassReview.Status.OPEN)


def _last_whole(case: BridgeCase) -> date | None:
    return max((each.date for each in case.inspections if each.whole_bridge), default=None)


def _store(row: NextInspection, before: dict[str, Any]) -> None:
    if before["due"] is None:
        row.save()
    elif new := {name: getattr(row, name) for name in before if getattr(row, name) != before[name]}:
        NextInspection.objects.filter(bridge=row.bridge_id).update(**new, planned=row.planned)


def _own_demands(
    row: NextInspection,
    case: BridgeCase,
    assessment: Assessment,
    results: list[DetailAssessment],
    details: dict[int, Detail],
    low_betas: dict[int, LowBeta],
) -> list[Demand]:
    """Collect the dates that the plan's own rules ask for, and note their basis on `row`."""
    today, inspections = assessment.as_of.date(), case.inspections
    repairs = [repair for repair in case.repairs if repair.date <= today]
    by_detail = conditions(details.values(), inspections, repairs, today)
    # The inventory's date moves only the routine inspection. It meets no demand of a detail.
    stated = case.bridge.last_inspected
    row.last_inspected = max(filter(None, (stated, *(i.date for i in inspections))), default=None)
    last_whole = max(filter(None, (stated, _last_whole(case))), default=None)
    routine = rules.routine(last_whole, row.routine_months, case.bridge.opened, row.known_since)
    if last_whole and last_whole != _last_whole(case):
        routine = _with_note(routine, _("That date comes from the inventory."))
    if row.last_inspected != last_whole:
        note = _(
            "Only an inspection of the whole bridge counts here. That of %s covered only some "
            "details."
        )
        routine = _with_note(routine, note % row.last_inspected)
    if assessment.inspection_class == Class.CAREFUL_INSPECTION:
        routine = _with_note(routine, _("Take a closer look at “%s”.") % results[0])
    demands, before, row.reached = [routine], row.reached, {}
    for result in (each for each in results if each.detail_id in details):
        key, condition = str(result.detail_id), by_detail[result.detail_id]
        kept = _since_replacement(before.get(key, {}), details[result.detail_id], repairs)
        reached = rules.classes_reached(_class_without_crack(result), kept, today)
        reached |= detail_rules.short_life_days(result, kept, condition.last_inspected, today)
        demands += detail_rules.by_life(result, reached, condition.last_inspected)
        if beta := low_betas.get(result.detail_id):
            reached |= detail_rules.low_beta_days(kept, today)
            close = (i.date for i in condition.inspections if is_close(i, result.detail_id))
            demands += detail_rules.by_beta(result, beta, reached, max(close, default=None))
        if flags := result.results.get("flags"):
            raised = flag_rules.days_flagged(notices.read(flags), kept, today)
            demands += flag_rules.by_flags(result, raised, condition.last_inspected)
            reached |= {flag_rules.flag_key(reason): day for reason, day in raised.items()}
        if reached:
            row.reached[key] = {name: day.isoformat() for name, day in reached.items()}
        for demand in rules.by_class(result, reached, condition.last_inspected):
            demands.append(_noting_uncounted(demand, condition.last_inspected, row.last_inspected))
        by_cracks = zip(rules.by_cracks(result, condition), condition.open_cracks, strict=True)
        demands += [_noting_uncounted(d, c.last_seen, row.last_inspected) for d, c in by_cracks]
    row.owed_now = sorted({d.detail_id or 0 for d in demands if d.reason == Reason.INSPECT_NOW})
    return demands


def _worst_first(result: DetailAssessment) -> tuple[int, bool, float, int]:
    return -result.severity, result.life_used is None, -(result.life_used or 0), result.pk


def _with_note(demand: Demand, note: str) -> Demand:
    return replace(demand, explanation=f"{demand.explanation} {note}")


def _noting_uncounted(demand: Demand, counted: date | None, last: date | None) -> Demand:
    """Say why the bridge's `last` inspection is not the one that a detail's date counts from."""
    if last == counted:
        return demand
    text = _("The inspection of %s does not count, because no record shows that it covered this.")
    return _with_note(demand, text % last)


def _class_without_crack(result: DetailAssessment) -> Class:
    """Return the class that the detail would have without its crack.

    The crack has a rule of its own.
    """
    if result.cracked:
        return Class(verdict.inspection_class(result.life_used, result.remaining_life_years))
    return Class(result.inspection_class)


def _since_replacement(
    reached: dict[str, str], detail: Detail, repairs: list[Repair]
) -> dict[str, date]:
    replaced = [r.date for r in repairs if r.kind == r.Kind.REPLACEMENT and r.applies_to(detail)]
    days = {name: date.fromisoformat(day) for name, day in reached.items()}
    return {name: day for name, day in days.items() if day >= max(replaced, default=day)}


def _unpacked(items: Iterable[dict[str, Any]], details: dict[int, Detail]) -> list[Demand]:
    return [
        Demand(**{**item, "due": date.fromisoformat(item["due"]), "reason": Reason(item["reason"])})
        for item in items
        if item["detail_id"] is None or item["detail_id"] in details
    ]
