"""Set inspection dates from the routine interval, the class and open cracks.

No date counts from today.
"""

import calendar
from collections.abc import Iterator, Mapping
from datetime import date, timedelta

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from bridges.inspections.condition import Condition
from fatigue.common.classes import Class
from fatigue.models import DetailAssessment
from fatigue.planning.demands import Demand, Reason

DEFAULT_MONTHS = 72
# DS 805 says "now". An inspection this close to the day of the finding, on either side, meets it.
NOW = timedelta(days=30)
_FIRST_WITHIN_MONTHS = 12
_CRACK_MONTHS = 12
# Worst first.
REPEATED = {
    Class.INSPECT_YEARLY: (12, Reason.YEARLY),
    Class.INSPECT_3_YEARLY: (36, Reason.THREE_YEARLY),
}


def add_months(day: date, months: int) -> date:
    """Add months to a date. A day that the new month lacks becomes its last day."""
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    return date(year, month + 1, min(day.day, calendar.monthrange(year, month + 1)[1]))


def period(months: int) -> str:
    if months % 12:
        return ngettext("%d month", "%d months", months) % months
    return ngettext("%d year", "%d years", months // 12) % (months // 12)


def routine(last: date | None, months: int, opened: date, known_since: date) -> Demand:
    """Give the routine date. `last` is the last inspection of the whole bridge."""
    if last:
        text = _("Due %(period)s after the inspection of %(last)s.")
        text %= {"period": period(months), "last": last}
        return Demand(None, add_months(last, months), Reason.ROUTINE, text)
    soon = add_months(known_since, min(months, _FIRST_WITHIN_MONTHS))
    text = _("No inspection of the whole bridge is on record.")
    return Demand(None, max(soon, add_months(opened, months)), Reason.FIRST, text)


def classes_reached(found: Class, before: Mapping[str, date], today: date) -> dict[str, date]:
    """Return the day on which each class with a rule, up to `found`, was first seen.

    A detail that can no longer be assessed keeps those that it had.
    """
    if found == Class.NOT_ASSESSED:
        return {c.value: before[c] for c in REPEATED if c in before}
    return {c.value: before.get(c, today) for c in REPEATED if c.severity <= found.severity}


def by_class(
    detail: DetailAssessment, reached: Mapping[str, date], last: date | None
) -> Iterator[Demand]:
    """Give the dates that the class asks for.

    The rule of a milder class still holds, so that a worse class never delays an inspection.
    """
    for found, (months, reason) in REPEATED.items():
        if (since := reached.get(found)) is None:
            continue
        facts = {"detail": detail, "class": found.label.lower(), "since": since, "last": last}
        if last is None or last < since - NOW:
            text = _(
                "“%(detail)s” was classed “%(class)s” on %(since)s, and has not been "
                "inspected since."
            )
            yield Demand(detail.detail_id, since + NOW, Reason.INSPECT_NOW, text % facts)
        else:
            text = _("“%(detail)s” was classed “%(class)s”, and last inspected on %(last)s.")
            yield Demand(detail.detail_id, add_months(last, months), reason, text % facts)


def by_cracks(detail: DetailAssessment, condition: Condition) -> Iterator[Demand]:
    """Give the dates that open cracks ask for.

    An inspection that misses a crack does not restart its year.
    """
    for state in condition.open_cracks:
        text = _("“%(crack)s” at “%(detail)s” is open, and was last seen on %(last)s.")
        text %= {"crack": state.crack, "detail": detail, "last": state.last_seen}
        due = add_months(state.last_seen, _CRACK_MONTHS)
        yield Demand(detail.detail_id, due, Reason.CRACK, text)
