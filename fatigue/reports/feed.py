"""Find the bridges of a line that have changed since a time, for operators who keep a copy.

Much changes without a write: results go stale, and inspections fall overdue. And an assessment is
stored some time after its `as_of`. So no stored time is trusted. Each call reduces every bridge to
a digest of what matters, and stamps those whose digest differs from the one last seen. Stamps only
rise, so nothing can change behind a time that a client has been given.
"""

import math
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import Any

from django.db import transaction
from django.db.models import Count, F, Max, OuterRef, Q, QuerySet, Subquery, Sum
from django.utils import timezone

from bridges.models import Line
from core.digests import digest
from core.freshness import Stamp
from core.version import VERSION
from fatigue.models import STALE_AFTER, DetailAssessment
from fatigue.presentation.analyses import ANALYSES
from fatigue.reliability.models import Reliability
from fatigue.reliability.summary import with_reliability
from fatigue.reports.models import Feed
from fatigue.screening import ranking

_NEVER = datetime(1970, 1, 1, tzinfo=UTC)
_TICK = timedelta(microseconds=1)
# A change in one of these is a change of the report.
_MATTERS = (
    *("screening__band", "screening__revision", "screening__superseded"),
    *("code", "revision", "assessment__revision", "assessment__software_version"),
    *("assessment__inspection_class", "assessment__warning_count", "assessment__forecast_complete"),
    *("detail_classes", "used_up", "beta_year", "beta_partial", "beta_stale", "below_target"),
    *("next_inspection__due", "next_inspection__reason", "next_inspection__revision"),
    "next_inspection__owed_now",
    *(f"{analysis.key}_current" for analysis in ANALYSES),
)
# These creep with time, and count when they pass a multiple of their step.
_STEPS = {
    "assessment__life_used": 0.01,
    "assessment__damage": 0.01,
    "assessment__ds805_index": 0.01,
    "beta": 0.1,
}
_TIMES = (
    *("assessment__as_of", "next_inspection__planned", "screening__as_of"),
    *(f"{analysis.key}_as_of" for analysis in ANALYSES),
)

Marks = dict[str, list[str]]


@dataclass(frozen=True)
class _State:
    """The state of one bridge's report.

    `exact` differs whenever the report does. `since` is the latest time at which that state began.
    """

    code: str
    digest: str
    exact: str
    since: datetime
    is_ranked: bool


@dataclass(frozen=True)
class ChangedBridges:
    """The changed bridges of a line.

    `bridges` are ids in rising order. `digest` changes with anything in their reports.
    """

    bridges: list[int]
    removed: list[dict[str, Any]]
    last_change: datetime
    digest: str


def changes(line: Line, since: datetime | None = None) -> ChangedBridges:
    """Return the bridges that changed after `since`, or all.

    It takes two queries if nothing is new.
    """
    states, feed = _states(line), Feed.objects.filter(line=line).first()
    if feed is None or _differing(feed.marks, states):
        states, feed = _stamp(line)
    times = {key: datetime.fromisoformat(time) for key, (_, time, _) in feed.marks.items()}
    keys = sorted((key for key in times if since is None or times[key] > since), key=int)
    present = [key for key in keys if key in states]
    removed = [
        {"bridge": int(key), "code": feed.marks[key][2]}
        for key in keys
        if since and key not in states
    ]
    last_change = max(times.values(), default=_NEVER)
    # A bridge of another line can move this line's ranks, which alone is no change of a report.
    ranks = ranking.state() if any(states[key].is_ranked for key in present) else None
    whole = digest(VERSION, last_change, removed, ranks, [states[key].exact for key in present])
    return ChangedBridges([int(key) for key in present], removed, last_change, whole)


@transaction.atomic
def _stamp(line: Line) -> tuple[dict[str, _State], Feed]:
    feed, is_first = Feed.objects.select_for_update().get_or_create(
        line=line, defaults={"marks": {}}
    )
    states = _states(line)
    times = (datetime.fromisoformat(time) for _, time, _ in feed.marks.values())
    now = max(timezone.now(), max(times, default=_NEVER) + _TICK)
    for key in _differing(feed.marks, states):
        if state := states.get(key):
            # Before the first call nobody holds a copy, and the stored times are the best guess.
            feed.marks[key] = [
                state.digest,
                (state.since if is_first else now).isoformat(),
                state.code,
            ]
        else:
            feed.marks[key] = ["", now.isoformat(), feed.marks[key][2]]
    feed.save()
    return states, feed


def _differing(marks: Marks, states: dict[str, _State]) -> list[str]:
    seen = {key: last for key, (last, _, _) in marks.items() if last}
    actual = {key: state.digest for key, state in states.items()}
    return [key for key in seen | actual if seen.get(key) != actual.get(key)]


def _states(line: Line) -> dict[str, _State]:
    details = DetailAssessment.objects.filter(assessment=OuterRef("assessment"))
    betas = Reliability.objects.filter(detail__member__bridge=OuterRef("pk"))
    now = timezone.now()
    by_bridge = "detail__member__bridge"
    rows = with_reliability(line.bridges.order_by()).annotate(
        # Weighted by id, so that one detail's rise does not cancel another's fall.
        detail_classes=_total(details, "assessment", Sum(F("detail_id") * (F("severity") + 1))),
        used_up=_total(details, "assessment", Count("pk", filter=Q(remaining_life_years=0))),
        below_target=_total(betas, by_bridge, Count("pk", filter=Q(beta__lte=F("target")))),
    )
    for analysis in ANALYSES:
        results = analysis.model.objects.filter(detail__member__bridge=OuterRef("pk"))
        current = results.filter(analysis.model.not_stale(OuterRef("revision")))
        totals = {
            f"{analysis.key}_current": _total(current, by_bridge, Count("pk")),
            f"{analysis.key}_as_of": _total(results, by_bridge, Max("as_of")),
        }
        rows = rows.annotate(**totals)
    return {
        str(row["pk"]): _state(row, now)
        for row in rows.values("pk", "screening__sort_key", *_MATTERS, *_STEPS, *_TIMES)
    }


def _total(rows: QuerySet[Any], key: str, aggregate: Any) -> Subquery:
    return Subquery(rows.order_by().values(key).annotate(total=aggregate).values("total"))


def _state(row: dict[str, Any], now: datetime) -> _State:
    as_of, due = row["assessment__as_of"], row["next_inspection__due"]
    stamp = Stamp(row["assessment__revision"], row["assessment__software_version"], as_of)
    stale = stamp.stale_reason(row["revision"], STALE_AFTER) is not None
    overdue = due is not None and due < now.date()
    steps = [row[name] and math.floor(row[name] / step) for name, step in _STEPS.items()]
    # The month keeps a copy's slowly ageing figures from getting older than that.
    mark = digest([row[n] for n in _MATTERS], steps, stale, overdue, as_of and as_of.month)
    times = [row[name] for name in _TIMES]
    since = now if stale or overdue or row["beta_stale"] else max(filter(None, times))
    is_ranked = row["screening__sort_key"] is not None
    return _State(row["code"], mark, f"{row['pk']}{mark}{times}", min(since, now), is_ranked)
