"""List each class that has become milder, and hold its date until an engineer accepts it."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime
from typing import Any

from django.apps import apps
from django.db import transaction
from django.db.models import F, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from bridges.inputs import MOST_AWAITED, AssessmentInput
from bridges.models import Bridge, Line, Repair
from core.history import Change, Changes
from core.jobs.queueing import enqueue_for_bridges
from core.scoping import visible
from fatigue.common.classes import Class
from fatigue.models import Assessment, DetailAssessment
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
    if assessment.class_since != assessment.as_of:
        _note_milder_details(assessment)
        return
    if not assessment.previous_class:
        return
    bridge, found = assessment.bridge, Class(assessment.inspection_class)
    waiting = ClassReview.objects.filter(bridge=bridge, status=Status.OPEN)
    reached_again = [each for each in Class if each.severity <= found.severity]
    # The class of the bridge says nothing about a review of its details.
    of_bridge = waiting.exclude(previous_class=F("inspection_class"))
    of_bridge.filter(previous_class__in=reached_again).update(
        status=Status.LAPSED, closed=assessment.as_of
    )
    if found.severity > Class(assessment.previous_class).severity:
        return
    last = _assessment_before(assessment)
    is_first_result = last.inspection_class == Class.NOT_ASSESSED
    if not is_first_result or waiting.exists() or _has_dropped_a_doubt(last, assessment):
        _review(last, assessment).save()


def _note_milder_details(assessment: Assessment) -> None:
    """Open a review for an edit or deletion that a worse detail hides in the bridge's class."""
    if assessment.changed != assessment.as_of or not _calls_for_action(assessment):
        return
    last, now = _assessment_before(assessment), _by_detail(assessment)
    watched = filter(_calls_for_action, _by_detail(last).values())
    if any(_is_milder(before, now.get(before.detail_id)) for before in watched):
        review = _review(last, assessment)
        if review.cause in (Cause.EDIT, Cause.DELETION):
            review.save()


def _assessment_before(assessment: Assessment) -> Assessment:
    others = assessment.bridge.assessments.exclude(pk=assessment.pk)
    return others.defer("inputs").latest("as_of", "pk")


def _by_detail(assessment: Assessment) -> dict[int, DetailAssessment]:
    return {each.detail_id: each for each in assessment.details.defer("inputs", "results")}


def _calls_for_action(result: Assessment | DetailAssessment) -> bool:
    return result.severity > Class.NOT_ASSESSED.severity


def _is_milder(before: DetailAssessment, now: DetailAssessment | None) -> bool:
    """Tell whether a detail is gone, has a milder class, or has lost or shortened an open crack."""
    if now is None or now.severity < before.severity:
        return True
    if not before.cracked:
        return False
    lengths = _crack_lengths(now)
    return any(lengths.get(key, -1) < length for key, length in _crack_lengths(before).items())


def _crack_lengths(result: DetailAssessment) -> dict[str, float]:
    cracks = result.inputs.get("condition", {}).get("open_cracks", {})
    return {key: crack["length"] or 0.0 for key, crack in cracks.items()}


def _has_dropped_a_doubt(last: Assessment, assessment: Assessment) -> bool:
    """Tell whether a first result came from removing a detail or its data, not from adding data."""
    now = _by_detail(assessment)
    return any(
        key not in now or (before.warnings and now[key].inspection_class == Class.NOT_ASSESSED)
        for key, before in _by_detail(last).items()
    )


def _review(last: Assessment, assessment: Assessment) -> ClassReview:
    """Build the unsaved review of the step from `last` to `assessment`."""
    bridge = assessment.bridge
    cause, changes = explain_change(last, assessment)
    review = ClassReview(
        bridge=bridge,
        opened=assessment.as_of,
        previous_class=last.inspection_class,
        inspection_class=assessment.inspection_class,
        cause=cause,
        changes=changes,
    )
    plan = NextInspection.objects.filter(bridge=bridge).first()
    if plan and review.cause != Cause.REPAIR:
        review.held_due, review.last_inspected = plan.due, plan.last_inspected
    return review


def explain_change(last: Assessment, assessment: Assessment) -> tuple[str, list[dict[str, Any]]]:
    """Give the cause of the step between two assessments, and the newest edits between them."""
    is_edited = last.revision != assessment.revision
    changes = _changes_since(assessment.bridge, last.as_of) if is_edited else []
    return _cause(last, assessment, changes), [_stored(change) for change in changes]


def _cause(last: Assessment, assessment: Assessment, changes: Sequence[Change]) -> str:
    if last.software_version != assessment.software_version:
        return Cause.UPGRADE
    if not changes:
        return Cause.OTHER
    if any(change.action == "deleted" for change in changes):
        return Cause.DELETION
    if any(change.kind != "repair" for change in changes):
        return Cause.EDIT
    return Cause.REPAIR if _are_newly_done(last, assessment) else Cause.EDIT


def _are_newly_done(last: Assessment, assessment: Assessment) -> bool:
    """Tell whether each repair that changed has been done, and was not on record as done before.

    A planned repair may never be done, and a new factor or date on an old one is only an edit.
    """
    records = Repair.history.filter(member_id__in=assessment.bridge.members.values("pk"))
    ids = set(records.filter(history_date__gt=last.as_of).values_list("id", flat=True))
    known = records.filter(id__in=ids, history_date__lte=last.as_of, planned=False)
    done = Repair.objects.filter(pk__in=ids, planned=False, date__lte=assessment.as_of.date())
    return done.count() == len(ids) and not known.exists()


def _changes_since(bridge: Bridge, time: datetime) -> list[Change]:
    """Find the newest changes to the bridge, to its line's inputs and to shared inputs.

    One of each kind by each user is added, so that many later changes hide no cause or author.
    """
    sources = [Changes(row, after=time) for row in (bridge, *_outside_inputs(bridge, time))]
    newest = _newest_first(each for source in sources for each in source[:_MOST_CHANGES])
    changes = newest[:_MOST_CHANGES]
    if len(newest) >= _MOST_CHANGES:
        examples = [each for source in sources for each in source.one_of_each()]
        changes += [each for each in examples if each not in changes]
    return _newest_first(changes)


def _newest_first(changes: Iterable[Change]) -> list[Change]:
    return sorted(changes, key=lambda change: change.time, reverse=True)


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
        if review.inspection_class == before:
            text = _(
                "A detail's class or crack became milder on %(day)s. The date holds until an "
                "engineer accepts the change."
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
