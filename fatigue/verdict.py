"""Results in plain sentences."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from core.numbers import significant
from fatigue import display
from fatigue.classes import Class
from fatigue.models import DetailAssessment


def of_bridge(details: Sequence[DetailAssessment]) -> str:
    """`details` are worst first, as an assessment gives them."""
    assessed = [detail for detail in details if detail.inspection_class != Class.NOT_ASSESSED]
    if not details:
        return _("The bridge has no details yet, so nothing is known about its fatigue.")
    if not assessed:
        return _("No detail has enough data, so nothing can be said about the bridge's fatigue.")
    worst = _sentence(assessed[0], _("The worst detail, “%s”,") % assessed[0])
    return " ".join([worst, *_besides(assessed, len(details))])


def _besides(assessed: list[DetailAssessment], count: int) -> Iterator[str]:
    """What the worst detail does not tell."""
    worst, *others = assessed
    if cracked := sum(detail.cracked for detail in others):
        text = ngettext(
            "%d other detail has an open crack.", "%d other details have open cracks.", cracked
        )
        yield text % cracked
    # The index ranks the details, and the one whose life ends first may be another.
    first = min((detail for detail in assessed if not detail.cracked), key=_life, default=worst)
    if _life(first) < (display.SHORT_LIFE if worst.cracked else _life(worst)):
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
    return _("Part of the past is uncovered, so the true damage is higher and the life shorter.")


def of_detail(detail: DetailAssessment) -> str:
    if detail.inspection_class == Class.NOT_ASSESSED:
        if detail.damage is None:
            return _("Nothing usable is known about this detail's stress, so it is not assessed.")
        return _("Too much of this detail's life is uncovered to call it safe.")
    sentence = _sentence(detail, _("This detail"))
    return sentence if display.history_complete(detail) else f"{sentence} {_uncovered()}"


def _sentence(detail: DetailAssessment, subject: str) -> str:
    if detail.cracked:
        return _("%s has an open crack.") % subject
    damage = detail.damage or 0.0
    facts = {
        "subject": subject,
        "used": significant(100 * damage, down=0.99 < damage < 1),
        "year": int(detail.results.get("year_damage_1") or 0),
    }
    if detail.remaining_life_years == 0:
        sentence = _(
            "%(subject)s used up its fatigue life in %(year)d: cracks are to be expected, which "
            "does not mean collapse."
        )
    elif detail.remaining_life_years is not None and not detail.results["forecast_complete"]:
        sentence = _(
            "%(subject)s has used %(used)s %% of its fatigue life, and will use up the rest by "
            "%(year)d at the latest: part of its future loading is not known."
        )
    elif detail.remaining_life_years is not None:
        sentence = _(
            "%(subject)s has used %(used)s %% of its fatigue life, and will use up the rest in "
            "%(year)d."
        )
    elif detail.results["forecast_complete"]:
        facts["year"] = int(detail.results["edges"][-1]) - 1
        sentence = _(
            "%(subject)s has used %(used)s %% of its fatigue life, and will not use it up by "
            "%(year)d."
        )
    else:
        sentence = _(
            "%(subject)s has used %(used)s %% of its fatigue life; its future loading is not known."
        )
    return sentence % facts


def caution(result: display.Result, beta_target_year: int | None) -> str:
    """Why "safe" must not reassure, or nothing. The year is that in which β meets its target."""
    if result.inspection_class != Class.SAFE:
        return ""
    reasons = []
    if result.remaining_life_years == 0:
        reasons.append(_("The fatigue life is used up."))
    elif display.life_is_short(result):
        reasons.append(_("The fatigue life ends within %d years.") % display.SHORT_LIFE)
    if beta_target_year and beta_target_year <= timezone.now().year:
        text = _("From %d on, a crack is likelier than the target of the reliability β allows.")
        reasons.append(text % beta_target_year)
    if not reasons:
        return ""
    why = _(
        "The class follows the DS 805 index alone, which has a different safety margin and is "
        "still below its limit. Ask an engineer whether to inspect sooner."
    )
    return " ".join([*reasons, why])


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
        for name, year in detail.results.get("class_years", {}).items()
        if year is not None and Class(name).severity > today
    ]
    return min(coming, key=lambda change: (change[1], -change[0].severity), default=None)
