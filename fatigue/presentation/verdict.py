"""Results in plain sentences."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from fatigue.common.classes import Class
from fatigue.models import DetailAssessment
from fatigue.presentation import display
from mechanics.verdict import SHORT_LIFE


def of_bridge(details: Sequence[DetailAssessment]) -> str:
    """`details` are worst first, as an assessment gives them."""
    assessed = [detail for detail in details if detail.inspection_class != Class.NOT_ASSESSED]
    provisional = [detail for detail in details if detail.provisional]
    if provisional and not any(map(display.calls_for_action, assessed)):
        return of_detail(provisional[0], f"“{provisional[0]}”")
    if not details:
        return _("The bridge has no details yet, so its fatigue has not been assessed.")
    if not assessed:
        return _("No detail has enough data, so nothing can be said about the bridge's fatigue.")
    worst = _sentence(assessed[0], _("The worst detail, “%s”,") % assessed[0])
    return " ".join([worst, *_other_facts(assessed, len(details))])


def _other_facts(assessed: list[DetailAssessment], count: int) -> Iterator[str]:
    """What the worst detail does not tell."""
    worst, *others = assessed
    if cracked := sum(detail.cracked for detail in others):
        text = ngettext(
            "%d other detail has an open crack.", "%d other details have open cracks.", cracked
        )
        yield text % cracked
    # The life used ranks the details, and the one whose life ends first may be another.
    first = min((detail for detail in assessed if not detail.cracked), key=_life, default=worst)
    if _life(first) < (SHORT_LIFE if worst.cracked else _life(worst)):
        yield _sentence(first, f"“{first}”")
    if not all(map(display.history_complete, assessed)):
        yield _uncovered()
    if missing := count - len(assessed):
        text = ngettext(
            "%(missing)d of the %(all)d details is not assessed, and may be worse.",
            "%(missing)d of the %(all)d details are not assessed, and may be worse.",
            missing,
        )
        yield text % {"missing": missing, "all": count}


def _life(detail: DetailAssessment) -> float:
    return math.inf if detail.remaining_life_years is None else detail.remaining_life_years


def _uncovered() -> str:
    return _("Part of the past has no data, so the true damage is higher and the life shorter.")


def of_detail(detail: DetailAssessment, subject: str = "") -> str:
    if detail.inspection_class == Class.NOT_ASSESSED and not detail.provisional:
        if detail.damage is None:
            return _("Nothing usable is known about this detail's stress, so it is not assessed.")
        return _("Too much of this detail's loading is not known to call it Routine.")
    sentence = _sentence(detail, subject or _("This detail"))
    if detail.provisional:
        sentence = _("Provisional: %s") % sentence
    return sentence if display.history_complete(detail) else f"{sentence} {_uncovered()}"


def _sentence(detail: DetailAssessment, subject: str) -> str:
    if detail.cracked:
        return _("%s has an open crack.") % subject
    facts = {
        "subject": subject,
        "used": display.per_cent(display.share_used(detail) or 0.0),
        "year": display.year_life_ends(detail) or 0,
    }
    if detail.remaining_life_years == 0:
        sentence = _(
            "%(subject)s used up its fatigue life in %(year)d: cracks are to be expected, which "
            "does not mean collapse."
        )
    elif detail.remaining_life_years is not None and not detail.known_life.forecast_complete:
        sentence = _(
            "%(subject)s has used %(used)s of its fatigue life, and will use up the rest by "
            "%(year)d at the latest: part of its future loading is not known."
        )
    elif detail.remaining_life_years is not None:
        sentence = _(
            "%(subject)s has used %(used)s of its fatigue life, and will use up the rest in "
            "%(year)d."
        )
    elif detail.known_life.forecast_complete:
        facts["year"] = int(detail.known_life.edges[-1]) - 1
        sentence = _(
            "%(subject)s has used %(used)s of its fatigue life, and will not use it up by %(year)d."
        )
    else:
        sentence = _(
            "%(subject)s has used %(used)s of its fatigue life; its future loading is not known."
        )
    return sentence % facts


def caution(result: display.Result, beta_target_year: int | None) -> str:
    """Say why the class Routine must not reassure. The text is empty if there is no reason.

    The year is the first in which β is at its target.
    """
    if result.inspection_class != Class.SAFE:
        return ""
    reasons = []
    # Only an assessment of release 1.0.0 can have this class with a short life.
    if result.remaining_life_years == 0:
        reasons.append(_("The fatigue life is used up."))
    elif display.life_is_short(result):
        reasons.append(_("The fatigue life ends within %d years.") % SHORT_LIFE)
    if display.beta_is_low(beta_target_year):
        text = _("From %d on, a crack is likelier than the target of the reliability β allows.")
        reasons.append(text % beta_target_year)
    return " ".join(reasons)


def caution_of(bridge: Any) -> str:
    """For a bridge from `with_reliability`."""
    if not hasattr(bridge, "assessment"):
        return ""
    return caution(bridge.assessment, None if bridge.beta_stale else bridge.beta_year)


def next_class(details: Sequence[DetailAssessment]) -> tuple[Class, int] | None:
    """The first class in the forecast that is worse than any that `details` have today."""
    assessed = [detail for detail in details if detail.inspection_class != Class.NOT_ASSESSED]
    today = max((detail.severity for detail in assessed), default=0)
    coming = [
        (Class(name), int(year))
        for detail in assessed
        if detail.life
        for name, year in detail.life.class_years.items()
        if year is not None and Class(name).severity > today
    ]
    return min(coming, key=lambda change: (change[1], -change[0].severity), default=None)
