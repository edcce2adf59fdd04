"""Keep a milestone whenever a bridge's class changes, or the end of its life moves."""

from collections.abc import Iterator
from typing import Any

from fatigue.changes.models import ChangeCause, Milestone
from fatigue.common.classes import Class
from fatigue.models import Assessment
from fatigue.planning import reviews
from mechanics.timeline import decimal_year

# The end of a life has moved if it differs by this share of what was left, and by this many years.
_MOVED_SHARE, _MOVED_YEARS = 0.02, 0.1
_EDITS_KEPT = 5


def record(assessment: Assessment) -> None:
    """Add a milestone if the assessment has news.

    Without news this takes one query, and none for a bridge that has never had a result.
    """
    found = assessment.inspection_class
    if found == Class.NOT_ASSESSED and not assessment.previous_class and not assessment.provisional:
        return
    is_first = assessment.class_since == assessment.as_of and not assessment.previous_class
    new = Milestone(time=assessment.as_of, cause=ChangeCause.FIRST, **_figures(assessment))
    if not is_first:
        known = Milestone.objects.filter(bridge=assessment.bridge_id).defer("edits").last()
        if known and known.inspection_class == found and not _has_moved(known, new):
            return
        earlier = assessment.bridge.assessments.exclude(pk=assessment.pk).defer("inputs")
        if last := earlier.first():
            if known is None:
                Milestone.objects.bulk_create(_recovered(list(earlier)[::-1]))
            new.previous_class = last.inspection_class
            new.cause, edits = reviews.explain_change(last, assessment)
            new.edits = edits[:_EDITS_KEPT]
            if assessment.cracked and not last.cracked:
                new.cause = ChangeCause.CRACK
    new.save()


def _figures(assessment: Assessment) -> dict[str, Any]:
    ends, left = assessment.life_ends, assessment.remaining_life_years
    if ends is None and left is not None:  # an assessment of release 1.0.0
        ends = decimal_year(assessment.as_of) + left
    is_endless = ends is None and assessment.damage is not None and assessment.forecast_complete
    return {
        "bridge_id": assessment.bridge_id,
        "inspection_class": assessment.inspection_class,
        "life_ends": ends,
        "lasts_beyond": assessment.horizon_year if is_endless else None,
    }


def _has_moved(known: Milestone, new: Milestone) -> bool:
    if known.life_ends is None or new.life_ends is None:
        return (known.life_ends, known.lasts_beyond) != (new.life_ends, new.lasts_beyond)
    left = abs(known.life_ends - decimal_year(new.time))
    return abs(new.life_ends - known.life_ends) > max(_MOVED_SHARE * left, _MOVED_YEARS)


def _recovered(oldest_first: list[Assessment]) -> Iterator[Milestone]:
    """Turn the assessments that are older than the bridge's first milestone into milestones."""
    class_since = None
    for each in oldest_first:
        if each.inspection_class == Class.NOT_ASSESSED and not each.previous_class:
            continue
        common = {**_figures(each), "cause": ChangeCause.UNKNOWN, "recovered": True}
        if each.class_since != class_since:
            class_since = each.class_since
            # The life of that day is known only if its own assessment has been kept.
            unknown = {} if class_since == each.as_of else {"life_ends": None, "lasts_beyond": None}
            yield Milestone(
                time=class_since, previous_class=each.previous_class, **common | unknown
            )
        if class_since != each.as_of:
            yield Milestone(time=each.as_of, previous_class=each.inspection_class, **common)
