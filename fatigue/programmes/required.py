"""Repeat the inspections that the plan requires of a bridge over the coming years."""

from collections.abc import Iterator, Mapping
from datetime import date

from bridges.models import Bridge
from fatigue.planning import rules

LOW_BETA_MONTHS = 12


def inspection_days(
    bridge: Bridge, intervals_from: Mapping[int, date], today: date, last_year: int
) -> Iterator[date]:
    """Give the days of the inspections, from the plan's next one until `last_year` ends.

    `intervals_from` gives the day from which each shorter interval, in months, is called for.
    Work that the programme chooses is not taken to lengthen any interval.
    """
    plan = getattr(bridge, "next_inspection", None)
    routine = plan.routine_months if plan else bridge.inspection_months or rules.DEFAULT_MONTHS
    day = max(plan.due, today) if plan else today
    day = min([day, *(start for start in intervals_from.values() if start > today)])
    while day.year <= last_year:
        yield day
        shorter = (
            start if start > day else rules.add_months(day, months)
            for months, start in intervals_from.items()
        )
        day = min([rules.add_months(day, routine), *shorter])
