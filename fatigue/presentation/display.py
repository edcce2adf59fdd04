"""Format results for pages and documents. A figure that lacks data is shown as a bound."""

import math
from typing import Any, NamedTuple

from django.utils import timezone
from django.utils.translation import gettext as _

from core.numbers import level
from fatigue.alerts.summary import has_monitoring_alert
from fatigue.assessment.detail_assessment import counts_on_planned_repair
from fatigue.common.classes import RESERVED, Class
from fatigue.common.durations import duration
from fatigue.models import Assessment, DetailAssessment
from fatigue.planning.demands import Reason
from fatigue.reliability.models import beta_text
from mechanics.timeline import decimal_year
from mechanics.verdict import is_short

NOTHING = "–"
ROUTINE_REASONS = (Reason.ROUTINE, Reason.FIRST)
# A Routine bridge is not green while one of these fields of its assessment is set.
RESERVING_FIELDS = (
    *("details_not_assessed", "failed_uploads"),
    *("counts_on_planned_repair", "floor_not_assessed"),
)

Result = Assessment | DetailAssessment


def history_complete(result: Result) -> bool:
    if isinstance(result, Assessment):
        return result.history_complete
    return not (result.life and result.life.uncovered_years)


def _is_whole(result: Result) -> bool:
    lacks_a_detail = isinstance(result, Assessment) and result.details_not_assessed > 0
    return history_complete(result) and (not lacks_a_detail or _only_provisional(result))


def _only_provisional(result: Result) -> bool:
    return result.provisional and result.inspection_class == Class.NOT_ASSESSED


def _is_unknown(result: Result) -> bool:
    """Tell whether a result has no figures to show: it is not assessed, and not provisional."""
    return result.inspection_class == Class.NOT_ASSESSED and not result.provisional


def calls_for_action(result: Result) -> bool:
    return result.severity > Class.NOT_ASSESSED.severity


def at_least(result: Result, figure: float | None) -> str:
    """Format a damage or an index."""
    return _lower_bound(result, figure, level(figure))


def _lower_bound(result: Result, figure: float | None, text: str) -> str:
    if figure is None or (isinstance(result, Assessment) and _is_unknown(result)):
        return NOTHING
    return text if _is_whole(result) else f"≥ {text}"


def share_used(result: Result) -> float | None:
    """Give the life used. An assessment of release 1.0.0 has only its damage."""
    return result.damage if result.life_used is None else result.life_used


def life_used(result: Result) -> str:
    """Format the life used in whole per cent."""
    share = share_used(result)
    if share and share < 0.01 and not _is_whole(result):
        return _lower_bound(result, share, per_cent(0))
    return _lower_bound(result, share, per_cent(share or 0))


def per_cent(share: float) -> str:
    """Format a life used. It is not rounded up to the limit of a class."""
    whole = round(100 * share)
    if whole in (100, 110, 120) and share < whole / 100:
        whole -= 1
    return "< 1\u202f%" if 0 < share < 0.01 else f"{whole}\u202f%"


def time_left(years: float | None) -> str:
    if years is None:
        return NOTHING
    return duration(years) if years else _("Used up")


def year_life_ends(result: Result) -> int | None:
    """Give the year in which the life ran out or will run out, if it is known."""
    end, left = result.life_ends, result.remaining_life_years
    if end is None and left is not None:  # an assessment of release 1.0.0
        if isinstance(result, DetailAssessment):
            end = result.known_life.year_damage_1
        elif left:
            end = decimal_year(result.as_of) + left
    return None if end is None else math.floor(end)


def life(result: Result, horizon_year: int) -> str:
    """Say when the life runs out. Beside a crack, the life of sound material would mislead."""
    year = year_life_ends(result)
    if result.cracked:
        return _("Cracked")
    if result.remaining_life_years == 0:
        return _("Used up in %d") % year if year else _("Used up")
    if result.damage is None or _is_unknown(result):
        return NOTHING
    if isinstance(result, Assessment):
        forecast_complete = result.forecast_complete
    else:
        forecast_complete = result.known_life.forecast_complete
    if year:
        return str(year) if forecast_complete and _is_whole(result) else _("%d or sooner") % year
    if not forecast_complete:
        return _("Not known")
    is_sure = _is_whole(result) and not result.provisional
    return (_("Beyond %d") if is_sure else _("Perhaps beyond %d")) % horizon_year


def life_is_short(result: Result) -> bool:
    return is_short(result.remaining_life_years)


def beta_is_low(target_year: int | None) -> bool:
    """Tell whether β has reached its target. `target_year` is the first year in which it does."""
    return target_year is not None and target_year <= timezone.now().year


def needs_more_than_routine(overdue: bool, reason: str) -> bool:
    """Tell whether the next inspection is overdue, or is due sooner than the routine asks."""
    return overdue or reason not in ROUTINE_REASONS


class Due(NamedTuple):
    """What the colour of Routine needs to know of the next inspection."""

    overdue: bool
    reason: str
    detail_id: int | None


def is_reserved(
    result: Result, assessment: Assessment, due: Due | None, beta_year: int | None
) -> bool:
    """Tell whether something forbids showing a Routine bridge or detail in green.

    `assessment` is the result itself, or the one that it is part of. Pages and documents all ask
    here, and `fatigue.filters.reserved` asks the same of many bridges in a query.
    """
    if isinstance(result, Assessment):
        has_own_cause = any(getattr(result, name) for name in RESERVING_FIELDS)
    else:
        has_own_cause = bool(result.results.get("flags")) or counts_on_planned_repair(result)
        due = due if due and (due.overdue or due.detail_id in (None, result.detail_id)) else None
    bridge = assessment.current_for
    return bool(
        has_own_cause
        or assessment.failed_uploads
        or life_is_short(result)
        or beta_is_low(beta_year)
        or (due and needs_more_than_routine(due.overdue, due.reason))
        or (bridge and (assessment.stale or has_monitoring_alert(bridge)))
    )


def tone(result: Any) -> str:
    """Choose the colour of a class: its key, or `RESERVED` where green would mislead.

    A low β counts where the bridge, or the detail's result, has been given its `beta_year`.
    """
    if not result:
        return Class.NOT_ASSESSED.value
    if result.inspection_class != Class.SAFE or not isinstance(result, Result):
        return str(result.inspection_class)
    assessment = result if isinstance(result, Assessment) else result.assessment
    plan = getattr(assessment.current_for, "next_inspection", None)
    due = Due(plan.overdue, plan.reason, plan.detail_id) if plan else None
    owner = assessment.current_for if result is assessment else result
    reserved = is_reserved(result, assessment, due, getattr(owner, "beta_year", None))
    return RESERVED if reserved else Class.SAFE.value


def lowest_beta(beta: float | None, is_bound: bool) -> str:
    """Format the lowest β.

    If a detail or part of a life is missing, the true β may be anything below `beta`.
    """
    if beta is None:
        return NOTHING
    text = beta_text(beta)
    if not is_bound or text.startswith("<"):
        return text
    return NOTHING if text.startswith(">") else f"≤ {text}"


def beta_of(bridge: Any) -> str:
    """Format the lowest β of a bridge from `with_reliability`."""
    if bridge.beta_stale or not hasattr(bridge, "assessment"):
        return NOTHING
    return lowest_beta(bridge.beta, bridge.beta_partial or not bridge.assessment.history_complete)
