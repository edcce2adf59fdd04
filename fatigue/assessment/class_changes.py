"""Decide which changes of a bridge's class users are told about."""

from datetime import timedelta

from fatigue.common.classes import Class
from fatigue.models import Assessment

# A change of class is news for this long.
RECENT = timedelta(days=30)

_ASSESSED = [found for found in Class if found != Class.NOT_ASSESSED]
_CALLS_FOR_ACTION = [found for found in _ASSESSED if found != Class.SAFE]
# For each kind of news: today's classes, each with the earlier ones. A first assessment has "".
CHANGES: dict[str, dict[str, list[str]]] = {
    "worsened": {
        found: [milder for milder in _ASSESSED if milder.severity < found.severity]
        for found in _CALLS_FOR_ACTION
    },
    "newly_assessed": {found: ["", Class.NOT_ASSESSED] for found in _CALLS_FOR_ACTION},
    "assessment_lost": {Class.NOT_ASSESSED: [*_ASSESSED]},
}


def kind_of_change(before: str, found: str) -> str | None:
    """Name the kind of news, one of `CHANGES`, in a change of class. None means no news."""
    return next((name for name, each in CHANGES.items() if before in each.get(found, ())), None)


def compared_class(assessment: Assessment) -> str:
    """Give the class that today's is compared with: the one before the news began."""
    earlier = assessment.class_before_news
    return assessment.previous_class if earlier is None else earlier


def class_before_news(last: Assessment, new: Assessment) -> str | None:
    """Find an earlier class than `last`'s to compare `new` with, so that recent news is not lost.

    A bridge that goes from Routine to yearly to 3-yearly is still worse than it was. None means
    that the last step says enough.
    """
    earlier = compared_class(last)
    was_news = kind_of_change(earlier, last.inspection_class) is not None
    if not was_news or last.class_since <= new.as_of - RECENT:
        return None
    overall = kind_of_change(earlier, new.inspection_class)
    last_step = kind_of_change(last.inspection_class, new.inspection_class)
    return earlier if overall == "worsened" or (overall and not last_step) else None
