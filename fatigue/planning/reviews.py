"""List each class that has become milder, and hold its date until an engineer accepts it."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime
from typing import Any

from django.apps import apps
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from bridges.inputs import MOST_AWAITED, AssessmentInput
from bridges.models import Bridge, Line, Repair
from core.history import Change, Changes
from core.jobs.queueing import enqueue_for_bridges
from core.scoping import visible
from fatigue.common.classes import Class
from fatigue.models import Assessment
from fatigue.planning import rules
from fatigue.planning.demands import Demand, Reason
from fatigue.planning.models import ClassReview, NextInspection

REPLAN = "planning.replan"
Cause, Status = ClassReview.Cause, ClassReview.Status
_MOST_CHANGES = 20


def of_user(user: Any) -> QuerySet[ClassReview]:
    """Give the reviews that the user may see, newest first."""
    return visible(ClassReview, user).select_related("bridge__line")


def note_change_of_class(assessment: Assessment) -> None:
    """Open a review for a milder class, and close those whose earlier class has come back.

    Call it before the plan follows the assessment, because it reads the date that is to be held.
    """
    if assessment.class_since != assessment.as_of or not assessment.previous_class:
        return
    bridge, found = assessment.bridge, Class(assessment.inspection_class)
    waiting = ClassReview.objects.filter(bridge=bridge, status=Status.OPEN)
    reached_again = [each for each in Class if each.severity <= found.severity]
    waiting.filter(previous_class__in=reached_again).update(
        status=Status.LAPSED, closed=assessment.as_of
    )
    if found.severity > Class(assessment.previous_class).severity:
        return
    last = bridge.assessments.exclude(pk=assessment.pk).defer("inputs").latest("as_of", "pk")
    # A first result is no milder class, unless it comes from removing the detail that had none.
    is_first_result = last.inspection_class == Class.NOT_ASSESSED
    if is_first_result and assessment.detail_count >= last.detail_count and not waiting.exists():
        return
    _open(last, assessment)


def _open(last: Assessment, assessment: Assessment) -> None:
    bridge = assessment.bridge
    changes = _changes_since(bridge, last.as_of) if last.revision != assessment.revision else []
    review = ClassReview(
        bridge=bridge,
        opened=assessment.as_of,
        previous_class=last.inspection_class,
        inspection_class=assessment.inspection_class,
        cause=_cause(last, assessment, changes),
        changes=[_stored(change) for change in changes],
    )
    plan = NextInspection.objects.filter(bridge=bridge).first()
    if plan and review.cause != Cause.REPAIR:
        review.held_due, review.last_inspected = plan.due, plan.last_inspected
    review.save()


def _cause(last: Assessment, assessment: Assessment, changes: Sequence[Change]) -> str:
    if last.software_version != assessment.software_version:
        return Cause.UPGRADE
    if not changes:
        return Cause.OTHER
    if any(change.action == "deleted" for change in changes):
        return Cause.DELETION
    if any(change.kind != "repair" for change in changes):
        return Cause.EDIT
    # A repair that is only planned can put off the end of a life too, but it may never be done.
    ids = {change.object_id for change in changes}
    done = Repair.objects.filter(pk__in=ids, planned=False, date__lte=assessment.as_of.date())
    return Cause.REPAIR if done.count() == len(ids) else Cause.EDIT


def _changes_since(bridge: Bridge, time: datetime) -> list[Change]:
    """Find the newest changes to the bridge, to its line's inputs and to shared inputs."""
    rows = [bridge, *_outside_inputs(bridge, time)]
    changes = [each for row in rows for each in Changes(row)[:_MOST_CHANGES] if each.time > time]
    return sorted(changes, key=lambda change: change.time, reverse=True)[:_MOST_CHANGES]


def _outside_inputs(bridge: Bridge, time: datetime) -> Iterator[Any]:
    for model in apps.get_models():
        if not issubclass(model, AssessmentInput) or model in (Bridge, Line):
            continue
        if "line" in model.parents and bridge.line_id:
            # Deleted rows are found only in the history.
            records = model.history.filter(line_id=bridge.line_id, history_type="+")
            yield from {record.id: record.instance for record in records}.values()
        elif not model.parents:
            edited = model.history.filter(history_date__gt=time).values("id")
            for row in model._default_manager.filter(pk__in=edited):
                if row.affected_bridges().filter(pk=bridge.pk).exists():
                    yield row


def _stored(change: Change) -> dict[str, Any]:
    fields = [vars(field) for field in change.fields]
    return {**vars(change), "time": change.time.isoformat(), "fields": fields}


def held_dates(reviews: Iterable[ClassReview], last_whole: date | None) -> Iterator[Demand]:
    """Give the dates that open reviews hold.

    A new inspection of the whole bridge meets a held date. The earlier class then sets the next.
    """
    for review in reviews:
        if (due := review.held_due) is None:
            continue
        before = Class(review.previous_class)
        if last_whole and last_whole > (review.last_inspected or date.min):
            is_recent = last_whole >= review.opened.date() - rules.NOW
            if is_recent and before not in rules.REPEATED:
                continue
            if is_recent:
                due = rules.add_months(last_whole, rules.REPEATED[before][0])
        text = _(
            "The class was “%(before)s” until %(day)s. Its date holds until an engineer accepts "
            "the milder class."
        )
        facts = {"before": before.label.lower(), "day": review.opened.date()}
        yield Demand(None, due, Reason.HELD, text % facts)


@transaction.atomic
def accept(reviews: QuerySet[ClassReview], user: Any, note: str) -> int:
    """Accept the open ones of `reviews`, queue their bridges' new dates, and give their number.

    The caller has checked that the user may change them.
    """
    waiting = reviews.filter(status=Status.OPEN).order_by()
    bridges = sorted(set(waiting.values_list("bridge", flat=True)))
    NextInspection.objects.filter(bridge__in=waiting.values("bridge")).update(revision=None)
    count = waiting.update(
        status=Status.ACCEPTED, closed=timezone.now(), accepted_by=user.username, note=note
    )
    enqueue_for_bridges(REPLAN, bridges, background=len(bridges) > MOST_AWAITED)
    return count
