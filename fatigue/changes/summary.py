"""What has changed since a day. The page, the API and the monthly e-mail share it."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from heapq import merge
from itertools import groupby, islice, pairwise
from operator import attrgetter
from typing import Any

from django.db.models import Exists, F, OuterRef, Q, QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from bridges.inspections.condition import CrackState, crack_state, with_sightings
from bridges.inspections.models import Crack, Finding, Inspection
from bridges.models import Bridge, Line, Repair
from core.scoping import visible
from fatigue.actions import listing
from fatigue.actions.models import Action, ActionState, overdue_on
from fatigue.changes.models import Milestone
from fatigue.common.classes import Class
from mechanics.timeline import decimal_year

DEFAULT_PERIOD = timedelta(days=30)
# A life has shortened much if it lost this share of what was left, and at least this many years.
_MUCH_SHARE, _MUCH_YEARS = 0.25, 1.0


@dataclass(frozen=True)
class Listed:
    """The first `items` of a list that has `count` in all."""

    count: int
    items: list[Any]

    @property
    def more(self) -> int:
        return self.count - len(self.items)


@dataclass(frozen=True)
class CrackChange:
    """A crack that is "new", has "grown", or was seen before the period but "entered" in it."""

    state: CrackState
    change: str
    length_before: float | None

    @property
    def bridge(self) -> Bridge:
        return self.state.crack.detail.member.bridge


@dataclass(frozen=True)
class ShortenedLife:
    """A bridge's life before and now. `step` is the milestone at which it lost most."""

    before: Milestone
    now: Milestone
    step: Milestone

    @property
    def bridge(self) -> Bridge:
        return self.now.bridge


@dataclass(frozen=True)
class WorkDone:
    """An "inspection", a "repair", or an "action" that was done without either record."""

    bridge: Bridge
    date: date
    kind: str
    id: int
    description: str
    url: str


@dataclass(frozen=True)
class ChangeSummary:
    since: date
    until: date
    line: Line | None
    classes: Listed
    cracks: Listed
    lives: Listed
    done: Listed
    overdue: Listed
    # The number of bridges whose record of classes and lives begins after `since`.
    past_unknown: int


def summarise(user: Any, since: date | None, line: Line | None, limit: int) -> ChangeSummary:
    """Collect the changes from the start of a day (UTC) until now, with `limit` in each list."""
    today = timezone.now().date()
    since = since or today - DEFAULT_PERIOD
    start = datetime.combine(since, time.min, UTC)
    bridges = visible(Bridge, user).filter(**({"line": line} if line else {})).order_by()
    milestones = Milestone.objects.filter(bridge__in=bridges).select_related("bridge")
    classes = (
        milestones.filter(time__gte=start)
        .exclude(inspection_class=F("previous_class"))
        .exclude(inspection_class=Class.NOT_ASSESSED, previous_class="")
    )
    overdue = listing.with_names(Action.objects.filter(overdue_on(today), bridge__in=bridges))
    cracks, lives = _cracks(bridges, start), _lives(milestones, start)
    return ChangeSummary(
        since=since,
        until=today,
        line=line,
        classes=Listed(classes.count(), list(classes.order_by("-time", "-pk")[:limit])),
        cracks=Listed(len(cracks), cracks[:limit]),
        lives=Listed(len(lives), lives[:limit]),
        done=_work_done(bridges, start, limit),
        overdue=Listed(overdue.count(), list(overdue[:limit])),
        past_unknown=_past_unknown(bridges, start),
    )


def _past_unknown(bridges: QuerySet[Bridge], start: datetime) -> int:
    own = Milestone.objects.filter(bridge=OuterRef("pk"))
    began_later = Exists(own.filter(recovered=True)) & ~Exists(
        own.filter(recovered=False, time__lt=start)
    )
    never_assessed = Q(assessment=None) | Q(
        assessment__inspection_class=Class.NOT_ASSESSED, assessment__previous_class=""
    )
    return bridges.filter(Q(began_later) | (~never_assessed & ~Exists(own))).count()


def _cracks(bridges: QuerySet[Bridge], start: datetime) -> list[CrackChange]:
    # An inspection is often entered weeks after its date, and its cracks must not go unreported.
    entered = Finding.history.filter(history_type="+", history_date__gte=start).values("id")
    findings = Finding.objects.filter(inspection__bridge__in=bridges).exclude(crack=None)
    findings = findings.filter(Q(inspection__date__gte=start.date()) | Q(pk__in=entered))
    cracks = with_sightings(Crack.objects.filter(pk__in=findings.values("crack")))
    states = map(crack_state, cracks.select_related("detail__member__bridge"))
    late = set(findings.filter(inspection__date__lt=start.date()).values_list("crack", flat=True))
    changes = filter(None, (_crack_change(s, start.date(), s.crack.pk in late) for s in states))
    return sorted(changes, key=lambda each: each.state.last_seen, reverse=True)


def _crack_change(state: CrackState, since: date, is_entered_late: bool) -> CrackChange | None:
    if state.found >= since:
        return CrackChange(state, "new", None)
    measured = [seen for seen in state.sightings if seen.length]
    # A crack that had no length yet is compared with its first one.
    earlier = [seen for seen in measured if seen.date < since] or measured[:1]
    before = earlier[-1].length if earlier else None
    if before and (state.length or 0) > before:
        return CrackChange(state, "grown", before)
    return CrackChange(state, "entered", None) if is_entered_late and state.is_open else None


def _lives(milestones: QuerySet[Milestone], start: datetime) -> list[ShortenedLife]:
    own = Milestone.objects.filter(bridge=OuterRef("bridge"))
    is_superseded = Exists(own.filter(time__lt=start, time__gt=OuterRef("time")))
    has_news = Exists(
        own.filter(time__gte=start).exclude(previous_class="").exclude(life_ends=None)
    )
    rows = milestones.filter(has_news, ~is_superseded).order_by("bridge_id", "time", "pk")
    found = []
    for _bridge, group in groupby(rows.defer("bridge__notes"), attrgetter("bridge_id")):
        steps = list(group)
        known = [step for step in steps if _end(step)]
        if len(known) > 1 and steps[-1].life_ends and _is_much_shorter(known[0], known[-1]):
            losses = [(_end(a) - _end(b), b) for a, b in pairwise(known)]
            found.append(ShortenedLife(known[0], known[-1], max(losses, key=lambda x: x[0])[1]))
    return sorted(found, key=lambda life: _end(life.now))


def _end(milestone: Milestone) -> float:
    """Give the year in which the life ends at the earliest, or 0 if nothing is known."""
    return milestone.life_ends or (milestone.lasts_beyond + 1 if milestone.lasts_beyond else 0)


def _is_much_shorter(before: Milestone, now: Milestone) -> bool:
    left = _end(before) - decimal_year(now.time)
    return left > 0 and _end(before) - _end(now) >= max(_MUCH_SHARE * left, _MUCH_YEARS)


def _work_done(bridges: QuerySet[Bridge], start: datetime, limit: int) -> Listed:
    closed = Action.objects.filter(bridge__in=bridges, closed__gte=start, state=ActionState.DONE)
    # Work that is entered late would otherwise be in no monthly summary.
    dated = Q(date__gte=start.date())
    inspections = Inspection.objects.filter(
        dated | Q(pk__in=closed.values("inspection")), bridge__in=bridges
    )
    repairs = Repair.objects.filter(
        dated | Q(pk__in=closed.values("repair")), member__bridge__in=bridges, planned=False
    )
    actions = closed.filter(
        Q(repair=None) | Q(repair__planned=True), ~Q(basis__has_key="recorded"), inspection=None
    )
    newest_first = merge(
        _inspections(inspections.select_related("bridge")[:limit]),
        _repairs(repairs.select_related("member__bridge").order_by("-date")[:limit]),
        _actions(actions.select_related("bridge").order_by("-closed")[:limit]),
        key=attrgetter("date"),
        reverse=True,
    )
    count = inspections.count() + repairs.count() + actions.count()
    return Listed(count, list(islice(newest_first, limit)))


def _inspections(rows: QuerySet[Inspection]) -> Iterator[WorkDone]:
    for row in rows:
        whole = _("Inspection of the whole bridge")
        extent = whole if row.whole_bridge else _("Inspection of some details")
        text = f"{extent} ({row.get_method_display().lower()})"
        yield WorkDone(row.bridge, row.date, "inspection", row.pk, text, row.get_absolute_url())


def _repairs(rows: QuerySet[Repair]) -> Iterator[WorkDone]:
    for row in rows:
        url = reverse("bridge-inspections", args=[row.member.bridge_id]) + "#repairs"
        text = f"{row.short_kind}: {row.member}"
        yield WorkDone(row.member.bridge, row.date, "repair", row.pk, text, url)


def _actions(rows: QuerySet[Action]) -> Iterator[WorkDone]:
    for row in rows:
        day = (row.closed or row.created).date()
        yield WorkDone(row.bridge, day, "action", row.pk, str(row), row.get_absolute_url())
