"""Raise and resolve the alerts on changes of class, open cracks and overdue inspections."""

from datetime import timedelta

from django.db.models import F, Q, QuerySet
from django.urls import reverse
from django.utils import timezone

from bridges.models import Bridge, Detail
from core.notices import NoticeKind, Severity, gettext_noop
from fatigue.alerts.kinds import AlertKind
from fatigue.alerts.models import Alert
from fatigue.alerts.raising import reconcile
from fatigue.assessment.class_changes import compared_class
from fatigue.common.classes import Class
from fatigue.models import Assessment, DetailAssessment
from fatigue.planning import attention

# A date that is being worked out again is held back, but not for ever.
_HELD_BACK = timedelta(days=2)


def _label(key: str) -> str:
    return str(Class(key).label)


_CHANGED = NoticeKind(
    "alert.class_changed",
    gettext_noop("The class has changed from “%(before)s” to “%(found)s”."),
    before=_label,
    found=_label,
)
_FIRST = NoticeKind(
    "alert.first_class", gettext_noop("The bridge is newly assessed as “%(found)s”."), found=_label
)
_CRACK = NoticeKind("alert.crack", gettext_noop("The detail has an open crack."), Severity.ERROR)
_OVERDUE = NoticeKind("alert.overdue", gettext_noop("The inspection was due on %(due)s."))


def settled() -> QuerySet[Bridge]:
    """Give the bridges whose class and date are not being worked out again."""
    long_ago = timezone.now() - _HELD_BACK
    return Bridge.objects.filter(next_inspection__isnull=False).filter(
        Q(next_inspection__revision=F("revision"))
        | Q(assessment__as_of__lt=long_ago)
        | Q(assessment__changed__lt=long_ago, next_inspection__revision=None)
    )


def check() -> None:
    _check_classes(settled())
    _check_cracks(settled())
    _check_dates(settled())


def _check_classes(bridges: QuerySet[Bridge]) -> None:
    news = Q(*map(attention.condition, attention.CHANGES), _connector=Q.OR)
    changed = Assessment.objects.filter(current_for__in=bridges.filter(news)).defer("inputs")
    wanted = [_of_class(assessment) for assessment in changed]
    # A milder class clears the alert only when an engineer has accepted it.
    in_review = bridges.filter(attention.condition("to_review")).exclude(news)
    scope = Alert.objects.filter(kind=AlertKind.CLASS_CHANGE, bridge__in=bridges)
    scope = scope.exclude(bridge__in=in_review)
    today = scope.filter(resolved=None).values_list("pk", "bridge__assessment__inspection_class")
    classes, with_news = dict(today), {alert.bridge_id for alert in wanted}

    def is_cleared(alert: Alert) -> bool:
        has_left_class = classes.get(alert.pk) != alert.facts["inspection_class"]
        return has_left_class and alert.bridge_id not in with_news

    reconcile(scope, wanted, is_cleared)


def _of_class(assessment: Assessment) -> Alert:
    before, found = compared_class(assessment), assessment.inspection_class
    change = attention.class_change(assessment)
    is_first = change == "newly_assessed" or not before
    return Alert(
        bridge_id=assessment.bridge_id,
        kind=AlertKind.CLASS_CHANGE,
        key=assessment.class_since.isoformat(),
        message=_FIRST(found=found) if is_first else _CHANGED(before=before, found=found),
        facts={"inspection_class": found, "previous_class": before, "change": change},
    )


def _check_cracks(bridges: QuerySet[Bridge]) -> None:
    cracked = bridges.filter(assessment__cracked=True)
    results = DetailAssessment.objects.filter(cracked=True, assessment__current_for__in=cracked)
    rows = results.values_list("assessment__bridge", "detail", "member_name", "name")
    wanted = [
        Alert(
            bridge_id=bridge,
            kind=AlertKind.CRACK,
            key=str(detail),
            message=_CRACK().about(name).about(member),
            path=reverse("bridge-inspections", args=[bridge]),
            facts={"detail": detail},
        )
        for bridge, detail, member, name in rows
    ]
    scope = Alert.objects.filter(kind=AlertKind.CRACK, bridge__in=bridges)
    # Deleting the detail does not repair its crack.
    reconcile(scope, wanted, lambda alert: Detail.objects.filter(pk=alert.key).exists())


def _check_dates(bridges: QuerySet[Bridge]) -> None:
    late = bridges.filter(attention.condition("overdue"))
    wanted = [
        Alert(
            bridge_id=bridge,
            kind=AlertKind.OVERDUE,
            message=_OVERDUE(due=due.isoformat()),
            path=reverse("bridge-inspections", args=[bridge]),
            facts={"due": due.isoformat()},
        )
        for bridge, due in late.values_list("pk", "next_inspection__due")
    ]
    reconcile(Alert.objects.filter(kind=AlertKind.OVERDUE, bridge__in=bridges), wanted)
