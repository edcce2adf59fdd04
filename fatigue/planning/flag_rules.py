"""Inspections that a detail needs whatever its class, such as after a check that is not met."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import date

from django.utils.translation import gettext as _

from core import notices
from core.i18n import in_every_language
from core.notices import Notice
from fatigue.models import DetailAssessment
from fatigue.planning.demands import Demand, Reason
from fatigue.planning.rules import add_months

_FLAG_MONTHS = 12
_FLAG = "flagged: "  # sets a flag apart from a class, where their days are stored together


def days_flagged(
    reasons: Iterable[Notice], before: Mapping[str, date], today: date
) -> dict[Notice, date]:
    """Give the day on which each reason was first seen, so that an old one hides no later one."""
    days = {}
    for reason in reasons:
        if (day := before.get(flag_key(reason))) is None:
            # Release 1.0.0 kept the day under the reason's words, in the installation's language.
            old = (before.get(_FLAG + text) for text in in_every_language(reason))
            day = min(filter(None, old), default=today)
        days[reason] = day
    return days


def flag_key(reason: Notice) -> str:
    """Give the key under which the day of a reason to inspect is stored."""
    code = () if reason.kind is notices.TEXT else (reason.code,)
    return _FLAG + ":".join(map(str, [*code, *reason.values.values()]))


def by_flags(
    detail: DetailAssessment, raised: Mapping[Notice, date], last: date | None
) -> Iterator[Demand]:
    """Ask for one inspection for each flag, within a year before or after the day it was raised."""
    for since in set(raised.values()):
        if last is None or last < add_months(since, -_FLAG_MONTHS):
            flags = (str(reason) for reason, day in raised.items() if day == since)
            text = _("“%(detail)s” was flagged on %(since)s: %(flags)s.")
            text %= {"detail": detail, "since": since, "flags": "; ".join(flags)}
            yield Demand(detail.detail_id, add_months(since, _FLAG_MONTHS), Reason.FLAGGED, text)
