"""The first sentence of a verdict: what to do, by when, and why."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from fatigue.assessment.detail_assessment import counts_on_planned_repair
from fatigue.common import assumed
from fatigue.common.classes import Class
from fatigue.models import DetailAssessment
from fatigue.planning.demands import Reason
from fatigue.presentation import display
from mechanics.verdict import is_short

Figures = Mapping[str, Any]

_CRACK_REASONS = (Reason.CRACK, Reason.CRACK_GROWTH)
_LIFE_REASONS = (Reason.INSPECT_NOW, Reason.YEARLY, Reason.THREE_YEARLY, Reason.LIFE_ENDS)


class _Fact(NamedTuple):
    """Why a detail needs attention, with the plan's reasons for a date that follow from it."""

    text: str
    detail: DetailAssessment
    reasons: tuple[Reason, ...]


def sentence(
    details: Sequence[DetailAssessment],
    due: Figures | None = None,
    cracks: Mapping[int, Iterable[Figures]] | None = None,
    failed_uploads: int = 0,
    floor_not_assessed: bool = False,
) -> str:
    """Give the action, its date and the most urgent fact.

    `details` are worst first. `due` is the next inspection, and `cracks` has the growth of each
    detail's cracks by the detail's id. Both are in the form that the report gives them.
    """
    text = _most_urgent(details, due, cracks or {})
    if floor_not_assessed:
        floor = _(
            "Model the floor system, or confirm that the model is complete: the floor system is "
            "not assessed, and screening gives it a high priority."
        )
        text = f"{text} {floor}" if text else floor
    text = text or _nothing_found(details, due, failed_uploads)
    if due and due["stale"]:
        return _("%s This is out of date, and may change when it is computed again.") % text
    return text


def _most_urgent(
    details: Sequence[DetailAssessment],
    due: Figures | None,
    cracks: Mapping[int, Iterable[Figures]],
) -> str:
    """Say what calls for an inspection beyond the routine. The text is empty if nothing does."""
    first = _first_critical(details, cracks)
    if first and first[1]["years_left"] == 0:
        action = _("Restrict the traffic or repair the crack now")
        text = _("“%(crack)s” at “%(detail)s” may have reached its critical length")
        return f"{action}: {text % {'crack': first[1]['name'], 'detail': first[0]}}."
    if first:
        growing = _Fact(_growing(*first), first[0], _CRACK_REASONS)
        if is_short(first[1]["years_left"]) or (due and _sets_date(growing, due)):
            return _joined(_("%s, and plan the repair") % _inspect(due), growing, due)
    if fact := _fact(details, due):
        return _joined(_inspect(due) if due else _without_date(details[0]), fact, due)
    if due and due["reason"] not in display.ROUTINE_REASONS:
        return f"{_inspect(due)}. {due['explanation']}"
    if due and due["overdue"]:
        return _("Inspect now: the routine inspection is overdue since %s.") % due["due"]
    return ""


def _sets_date(fact: _Fact, due: Figures) -> bool:
    return due["detail"] == fact.detail.detail_id and due["reason"] in fact.reasons


def _joined(action: str, fact: _Fact, due: Figures | None) -> str:
    """Join an action and a fact. If the date follows from something else, say from what."""
    text = f"{action}: {fact.text}."
    if due is None or _sets_date(fact, due):
        return text
    if due["reason"] in display.ROUTINE_REASONS:
        return _("%s The date is that of the routine inspection.") % text
    return " ".join([text, _("The date has another reason."), due["explanation"]])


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


def _fact(details: Sequence[DetailAssessment], due: Figures | None) -> _Fact | None:
    """Say why more than routine inspection is needed, if a result says so."""
    dated = next((each for each in details if due and each.detail_id == due["detail"]), None)
    in_turn = [dated, *details] if dated else details
    if cracked := next((each for each in in_turn if each.cracked), None):
        return _Fact(_("“%s” has an open crack") % cracked, cracked, _CRACK_REASONS)
    # Not by the class: an assessment of release 1.0.0 can be Routine with a short life.
    for detail in filter(display.life_is_short, in_turn):
        if year := display.year_life_ends(detail):
            if detail.remaining_life_years == 0:
                text = _("“%(detail)s” used up its fatigue life in %(year)d")
            else:
                text = _("the fatigue life of “%(detail)s” runs out in %(year)d")
            return _Fact(text % {"detail": detail, "year": year}, detail, _LIFE_REASONS)
    if due and dated and due["reason"] == Reason.RELIABILITY:
        text = _("without it, the chance of a crack at “%s” is too high") % dated
        return _Fact(text, dated, (Reason.RELIABILITY,))
    # Only assessments of release 1.0.0 come here: their class followed the index.
    if worst := next(filter(display.calls_for_action, in_turn), None):
        return _Fact(_("“%s” has passed a limit of DS 805") % worst, worst, _LIFE_REASONS)
    return None


def _nothing_found(
    details: Sequence[DetailAssessment], due: Figures | None, failed_uploads: int
) -> str:
    missing = [each for each in details if each.inspection_class == Class.NOT_ASSESSED]
    if keys := assumed.merged(each.assumed for each in missing if each.provisional):
        text = _("Confirm the assumed values (%s): fatigue cannot be ruled out without them.")
        return text % assumed.in_words(keys)
    if any(each.provisional for each in missing):
        return _("Record more traffic: the recordings are too short to rule out fatigue.")
    if len(missing) == len(details) or any(each.warnings for each in missing):
        return _("Ask an engineer to complete the assessment: fatigue cannot be ruled out yet.")
    if failed_uploads:
        return _("Correct or dismiss the failed uploads: they may hold the heaviest traffic.")
    action = _("Routine inspection by %s") % due["due"] if due else _("Routine inspection")
    if any(each.results.get("flags") for each in details):
        text = _("%s, but a check has flagged a detail: read its warnings.")
    elif any(map(counts_on_planned_repair, details)):
        text = _("%s, and do the planned repair: the remaining life counts on it.")
    elif missing:
        text = _("%s: no assessed detail is near the end of its fatigue life.")
    else:
        text = _("%s: the end of the fatigue life is not near.")
    return text % action
