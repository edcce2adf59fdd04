"""The number of bridges in each class over the next years, from their outlooks."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from django.db.models import Count, F, QuerySet
from django.utils import timezone

from bridges.models import Bridge, Line
from core import freshness
from core.scoping import visible
from fatigue.alerts.summary import with_monitoring_alert
from fatigue.models import STALE_AFTER
from fatigue.scenarios.models import Candidate
from fatigue.scenarios.outlooks import CODES, YEARS_AHEAD, State
from mechanics.arrays import Ints


@dataclass(frozen=True)
class Forecast:
    """The number of bridges by state and year.

    The first year is today, and the others are 1 January.
    """

    years: list[int]
    by_line: dict[int | None, Ints]
    stale: int

    @property
    def counts(self) -> Ints:
        return sum(self.by_line.values(), _no_bridges())

    @property
    def total(self) -> int:
        return int(self.counts[:, 0].sum())


def by_state(counts: Ints) -> dict[str, list[int]]:
    return {state.value: counts[code].tolist() for state, code in CODES.items()}


def of(user: Any, line: Line | None = None) -> Forecast:
    bridges = visible(Bridge, user).filter(**({"line": line} if line else {})).order_by()
    now, ahead = timezone.now(), np.arange(YEARS_AHEAD + 1)
    groups = bridges.values_list("line", "outlook__first_year", "outlook__states")
    by_line: dict[int | None, Ints] = {}
    for line_id, first_year, states, count in groups.annotate(Count("pk")):
        if line_id not in by_line:
            by_line[line_id] = _no_bridges()
        by_line[line_id][_codes(states, now.year - (first_year or 0)), ahead] += count
    fresh = freshness.fresh(F("revision"), STALE_AFTER, "assessment__")
    stale = bridges.count() - bridges.filter(fresh).count()
    return Forecast((now.year + ahead).tolist(), by_line, stale)


def years() -> range:
    this_year = timezone.now().year
    return range(this_year, this_year + YEARS_AHEAD + 1)


@dataclass(frozen=True)
class ForecastBridge:
    bridge: Bridge
    state: State


class ForecastYear:
    """The bridges of one bar of the forecast, the worst first. A paginator can slice it."""

    def __init__(self, user: Any, year: int, line: Line | None, only: str | None) -> None:
        bridges = visible(Bridge, user).filter(**({"line": line} if line else {}))
        rows = bridges.order_by(F("assessment__life_ends").asc(nulls_last=True), "code")
        this_year, states = years().start, list(State)

        @cache
        def state_of(first_year: int | None, digits: str | None) -> State:
            return states[_codes(digits, this_year - (first_year or 0))[year - this_year]]

        outlooks = rows.values_list("pk", "outlook__first_year", "outlook__states")
        found = [(pk, state_of(first_year, digits)) for pk, first_year, digits in outlooks]
        counts = Counter(state for _pk, state in found)
        self.counts = [(state, counts[state]) for state in reversed(states) if counts[state]]
        chosen = (row for row in found if not only or row[1] == only)
        self._rows = sorted(chosen, key=lambda row: -CODES[row[1]])

    def __len__(self) -> int:
        return len(self._rows)

    def __getitem__(self, window: slice) -> Sequence[ForecastBridge]:
        rows = dict(self._rows[window])
        related = Bridge.objects.select_related("line", "assessment", "next_inspection")
        bridges = with_monitoring_alert(related.defer("assessment__inputs")).in_bulk(rows)
        return [ForecastBridge(bridges[pk], state) for pk, state in rows.items() if pk in bridges]


def _no_bridges() -> Ints:
    return np.zeros((len(State), YEARS_AHEAD + 1), dtype=np.int64)


def _codes(states: str | None, years_old: int) -> Any:
    """Read a bridge's state for each year.

    An outlook from an earlier year ends sooner, and a class worse than safe continues after its
    end.
    """
    states = states[min(max(years_old, 0), YEARS_AHEAD) :] if states else _digit(State.NOT_ASSESSED)
    last = _digit(State.UNKNOWN) if states[-1] < _digit(State.NOT_ASSESSED) else states[-1]
    return np.frombuffer(states.ljust(YEARS_AHEAD + 1, last).encode(), np.uint8) - ord("0")


def _digit(state: State) -> str:
    return str(CODES[state])


def candidates(user: Any, line: Line | None = None) -> QuerySet[Candidate]:
    rows = visible(Candidate, user).select_related("bridge", "detail__member")
    return rows.filter(bridge__line=line) if line else rows
