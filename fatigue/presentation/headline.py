"""The first sentence of a verdict: what to do, by when, and why."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from django.utils.translation import gettext as _

from fatigue.common import assumed
from fatigue.common.classes import Class
from fatigue.models import DetailAssessment
from fatigue.planning.demands import Reason
from fatigue.presentation import display
from mechanics.verdict import is_short

Figures = Mapping[str, Any]

_CRACK_REASONS = (Reason.CRACK, Reason.CRACK_GROWTH)


def sentence(
    details: Sequence[DetailAssessment],
    due: Figures | None = None,
    cracks: Mapping[int, Iterable[Figures]] | None = None,
) -> str:
    """Give the action, its date and the most urgent fact.

    `details` are worst first. `due` is the next inspection, and `cracks` has the growth of each
    detail's cracks by the detail's id. Both are in the form that the report gives them.
    """
    first = _first_critical(details, cracks or {})
    if first and first[1]["years_left"] == 0:
        action = _("Restrict the traffic or repair the crack now")
        fact = _("“%(crack)s” at “%(detail)s” may have reached its critical length")
        return f"{action}: {fact % {'crack': first[1]['name'], 'detail': first[0]}}."
    if first and (is_short(first[1]["years_left"]) or (due and due["reason"] in _CRACK_REASONS)):
        action = _("%s, and plan the repair") % _inspect(due)
        return f"{action}: {_growing(*first)}."
    if fact := _fact(details, due):
        return f"{_inspect(due) if due else _without_date(details[0])}: {fact}."
    if due and due["reason"] not in display.ROUTINE_REASONS:
        return f"{_inspect(due)}. {due['explanation']}"
    if due and due["overdue"]:
        return _("Inspect now: the routine inspection is overdue since %s.") % due["due"]
    return _nothing_found(details, due)


def _first_critical(
    details: Sequence[DetailAssessment], cracks: Mapping[int, Iterable[Figures]]
) -> tuple[DetailAssessment, Figures] | None:
    """Find the open crack that reaches its critical length first."""
    timed = [
        (detail, crack)
        for detail in details
        for crack in cracks.get(detail.detail_id, ())
        if detail.cracked and crack["years_left"] is not None
    ]
    return min(timed, key=lambda pair: pair[1]["years_left"], default=None)


def _growing(detail: DetailAssessment, crack: Figures) -> str:
    text = _("“%(crack)s” at “%(detail)s” reaches its critical length in %(time)s, by %(day)s")
    return text % {
        "crack": crack["name"],
        "detail": detail,
        "time": display.duration(crack["years_left"]),
        "day": crack["critical_on"],
    }


def _inspect(due: Figures | None) -> str:
    if not due:
        return _("Inspect")
    return (_("Inspect now (overdue since %s)") if due["overdue"] else _("Inspect by %s")) % due[
        "due"
    ]


def _without_date(worst: DetailAssessment) -> str:
    return Class(worst.inspection_class).action_once_inspected.rstrip(".")


def _fact(details: Sequence[DetailAssessment], due: Figures | None) -> str:
    """Say why more than routine inspection is needed. The text is empty if no result says so."""
    dated = next((each for each in details if due and each.detail_id == due["detail"]), None)
    in_turn = [dated, *details] if dated else details
    if cracked := next((each for each in in_turn if each.cracked), None):
        return _("“%s” has an open crack") % cracked
    for detail in in_turn:
        if display.calls_for_action(detail) and (year := display.year_life_ends(detail)):
            if detail.remaining_life_years == 0:
                text = _("“%(detail)s” used up its fatigue life in %(year)d")
            else:
                text = _("the fatigue life of “%(detail)s” runs out in %(year)d")
            return text % {"detail": detail, "year": year}
    if due and dated and due["reason"] == Reason.RELIABILITY:
        return _("without it, the chance of a crack at “%s” is too high") % dated
    # Only assessments of release 1.0.0 come here: their class followed the index.
    if worst := next(filter(display.calls_for_action, details), None):
        return _("“%s” has passed a limit of DS 805") % worst
    return ""


def _nothing_found(details: Sequence[DetailAssessment], due: Figures | None) -> str:
    missing = [each for each in details if each.inspection_class == Class.NOT_ASSESSED]
    if keys := assumed.merged(each.assumed for each in missing if each.provisional):
        text = _("Confirm the assumed values (%s): fatigue cannot be ruled out without them.")
        return text % assumed.in_words(keys)
    if any(each.provisional for each in missing):
        return _("Record more traffic: the recordings are too short to rule out fatigue.")
    if len(missing) == len(details) or any(each.warnings for each in missing):
        return _("Ask an engineer to complete the assessment: fatigue cannot be ruled out yet.")
    action = _("Routine inspection by %s") % due["due"] if due else _("Routine inspection")
    if missing:
        return _("%s: no assessed detail is near the end of its fatigue life.") % action
    return _("%s: the end of the fatigue life is not near.") % action
