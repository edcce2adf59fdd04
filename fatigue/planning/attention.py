"""Find the bridges that need attention. The pages, the API and e-mail share these conditions."""

from datetime import timedelta

from django.db.models import Count, Q
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from fatigue.assessment.class_changes import CHANGES, RECENT, compared_class, kind_of_change
from fatigue.common.classes import Class
from fatigue.models import Assessment
from fatigue.planning.models import ClassReview
from mechanics.verdict import SHORT_LIFE

SOON = timedelta(days=30)

CHOICES = [
    ("overdue", gettext_lazy("Overdue")),
    ("due_soon", gettext_lazy("Due within 30 days")),
    ("never_inspected", gettext_lazy("Never inspected")),
    ("worsened", gettext_lazy("Class got worse")),
    ("newly_assessed", gettext_lazy("Newly assessed, and not Routine")),
    ("assessment_lost", gettext_lazy("No longer assessed")),
    ("to_review", gettext_lazy("Milder class to review")),
    # Only an assessment from release 1.0.0 can meet this, until it is renewed.
    ("safe_short_life", gettext_lazy("Routine, but with a short life")),
]


def condition(name: str) -> Q:
    """Build the query condition for one of `CHOICES`."""
    now = timezone.now()
    if name in CHANGES:
        each = (
            Q(assessment__inspection_class=found)
            & (
                Q(assessment__class_before_news__in=before)
                | Q(assessment__class_before_news=None, assessment__previous_class__in=before)
            )
            for found, before in CHANGES[name].items()
        )
        return Q(assessment__class_since__gt=now - RECENT) & Q(*each, _connector=Q.OR)
    if name == "to_review":
        return Q(pk__in=ClassReview.objects.filter(status=ClassReview.Status.OPEN).values("bridge"))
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
    """Tell which of the `CHANGES` of class the bridge has recently had."""
    if not assessment or assessment.class_since <= timezone.now() - RECENT:
        return None
    return kind_of_change(compared_class(assessment), assessment.inspection_class)


def describe_change(assessment: Assessment | None) -> str:
    """Describe the bridge's recent change of class. The text is empty if it had none."""
    if not assessment or not (change := class_change(assessment)):
        return ""
    if change == "newly_assessed":
        return _("Newly assessed on %s.") % assessment.class_since.date()
    facts = {
        "first": Class(compared_class(assessment)).label.lower(),
        "before": Class(assessment.previous_class).label.lower(),
        "day": assessment.class_since.date(),
    }
    if assessment.class_before_news is None:
        return _("Was “%(before)s” until %(day)s.") % facts
    return _("Was “%(first)s”, and then “%(before)s” until %(day)s.") % facts
