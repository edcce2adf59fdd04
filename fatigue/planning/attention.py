"""What needs attention, as conditions on bridges: the pages, the API and e-mail share them."""

from datetime import timedelta

from django.db.models import Count, Q
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from fatigue.classes import Class
from fatigue.display import SHORT_LIFE
from fatigue.models import Assessment

RECENT = SOON = timedelta(days=30)

CHOICES = [
    ("overdue", gettext_lazy("Overdue")),
    ("due_soon", gettext_lazy("Due within 30 days")),
    ("never_inspected", gettext_lazy("Never inspected")),
    ("worsened", gettext_lazy("Class got worse")),
    ("newly_assessed", gettext_lazy("Newly assessed, and not safe")),
    ("assessment_lost", gettext_lazy("No longer assessed")),
    ("safe_short_life", gettext_lazy("Safe, but with a short life")),
]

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


def condition(name: str) -> Q:
    """For one of `CHOICES`."""
    now = timezone.now()
    if name in CHANGES:
        each = (
            Q(assessment__inspection_class=found, assessment__previous_class__in=before)
            for found, before in CHANGES[name].items()
        )
        return Q(assessment__class_since__gt=now - RECENT) & Q(*each, _connector=Q.OR)
    return {
        "overdue": Q(next_inspection__due__lt=now.date()),
        "due_soon": Q(next_inspection__due__range=(now.date(), now.date() + SOON)),
        "never_inspected": Q(next_inspection__isnull=False, next_inspection__last_inspected=None),
        "safe_short_life": Q(
            assessment__inspection_class=Class.SAFE,
            assessment__remaining_life_years__lt=SHORT_LIFE,
        ),
    }[name]


def totals(*names: str) -> dict[str, Count]:
    """Aggregates that count the bridges which meet each condition."""
    return {name: Count("pk", filter=condition(name)) for name in names}


def class_change(assessment: Assessment | None) -> str | None:
    """Which of the `CHANGES` the bridge has recently had."""
    if not assessment or assessment.class_since <= timezone.now() - RECENT:
        return None
    found, before = assessment.inspection_class, assessment.previous_class
    return next((name for name, each in CHANGES.items() if before in each.get(found, ())), None)


def describe_change(assessment: Assessment | None) -> str:
    """Empty unless `class_change` has something to say."""
    if not assessment or not (change := class_change(assessment)):
        return ""
    if change == "newly_assessed":
        return _("Newly assessed on %s.") % assessment.class_since.date()
    return _("Was “%(before)s” until %(day)s.") % {
        "before": Class(assessment.previous_class).label.lower(),
        "day": assessment.class_since.date(),
    }
