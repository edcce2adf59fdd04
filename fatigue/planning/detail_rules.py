"""Set inspection dates from the end of a detail's life and from a low reliability index β.

Each rule keeps the days that it counts from in the plan's `reached`, so no date slides with time.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

from django.utils.translation import gettext as _

from core.numbers import format_message
from fatigue.models import DetailAssessment
from fatigue.planning.demands import Demand, Reason
from fatigue.planning.rules import NOW, add_months
from mechanics.timeline import to_datetime
from mechanics.verdict import is_short

_SHORT_LIFE, _LIFE_ENDS, _LOW_BETA = "short life", "life ends", "low beta"
_LAST_MONTHS_OF_LIFE = 12
_LOW_BETA_MONTHS = 12


@dataclass(frozen=True)
class LowBeta:
    """A β at or under its target. `update` is the crack analysis's update by inspections."""

    target: float
    update: dict[str, Any] | None


def short_life_days(
    detail: DetailAssessment, before: Mapping[str, date], last: date | None, today: date
) -> dict[str, date]:
    """Give the day on which a short life was first found, and the last day of that life.

    `last` is the detail's last inspection. A detail that has lost its data keeps its days.
    """
    kept = {key: before[key] for key in (_SHORT_LIFE, _LIFE_ENDS) if key in before}
    if detail.life_used is None:
        return kept if kept.keys() == {_SHORT_LIFE, _LIFE_ENDS} else {}
    if detail.life_ends is None or not is_short(detail.remaining_life_years):
        return {}
    # Release 1.0.0 stored only the day of a severe class, which implies a short life.
    severe = (before[key] for key in ("inspect_3_yearly", "inspect_yearly") if key in before)
    since = kept.get(_SHORT_LIFE) or min(severe, default=today)
    ends = to_datetime(detail.life_ends).date() - timedelta(days=1)
    if _SHORT_LIFE in kept and _is_met(since, ends, last):
        # A life that has become shorter must not cancel an inspection that is still owed.
        ends = max(ends, kept.get(_LIFE_ENDS, ends))
    return {_SHORT_LIFE: since, _LIFE_ENDS: ends}


def _is_met(since: date, ends: date, last: date | None) -> bool:
    if last is None:
        return False
    in_last_year = last > since and last >= add_months(ends, -_LAST_MONTHS_OF_LIFE)
    return in_last_year or last >= max(since, ends) - NOW


def by_life(
    detail: DetailAssessment, days: Mapping[str, date], last: date | None
) -> Iterator[Demand]:
    """Ask for an inspection before a short life ends, but allow 30 days from finding that out."""
    if _SHORT_LIFE not in days or _is_met(days[_SHORT_LIFE], days[_LIFE_ENDS], last):
        return
    since, ends = days[_SHORT_LIFE], days[_LIFE_ENDS]
    facts = {"detail": detail, "year": int(detail.life_ends or ends.year)}
    if detail.remaining_life_years == 0:
        text = _("The fatigue life of “%(detail)s” ran out in %(year)d.")
    else:
        text = _("The fatigue life of “%(detail)s” runs out in %(year)d.")
    yield Demand(detail.detail_id, max(ends, since + NOW), Reason.LIFE_ENDS, text % facts)


def low_beta_days(before: Mapping[str, date], today: date) -> dict[str, date]:
    """Give the day on which β was first found at or under its target."""
    return {_LOW_BETA: before.get(_LOW_BETA, today)}


def had_low_beta(days: Mapping[str, Any]) -> bool:
    return _LOW_BETA in days


def by_beta(
    detail: DetailAssessment, beta: LowBeta, days: Mapping[str, date], last_close: date | None
) -> Iterator[Demand]:
    """Ask for a close inspection within a year. After one, the updated β sets the date.

    Where β cannot be updated, or stays under its target, the close inspection is yearly.
    """
    since = days[_LOW_BETA]
    due = add_months(max(since, last_close or since), _LOW_BETA_MONTHS)
    text = _(
        "The reliability index β of “%(detail)s” is at or under its target of %(target)g, so the "
        "detail needs a close inspection."
    )
    if beta.update and any(each["counted"] for each in beta.update["inspections"]):
        if beta.update["due"] is None:
            return
        if (reached := date.fromisoformat(beta.update["due"])) > due:
            due = reached
            text = _(
                "With its close inspections, the reliability index β of “%(detail)s” stays above "
                "its target of %(target)g until this date."
            )
    explanation = format_message(text, {"detail": detail, "target": beta.target})
    yield Demand(detail.detail_id, due, Reason.RELIABILITY, explanation)
