"""Results as pages and documents print them. What lacks part of its data stands as a bound."""

from typing import Any

from django.utils.translation import gettext as _

from core.numbers import level, significant
from fatigue.classes import Class
from fatigue.models import Assessment, DetailAssessment
from fatigue.reliability.models import beta_text

NOTHING = "–"
# Years. A remaining life below this is stressed, whatever the class.
SHORT_LIFE = 10

Result = Assessment | DetailAssessment


def history_complete(result: Result) -> bool:
    if isinstance(result, Assessment):
        return result.history_complete
    return not result.results.get("uncovered_years")


def _is_whole(result: Result) -> bool:
    lacks_a_detail = isinstance(result, Assessment) and result.details_not_assessed > 0
    return history_complete(result) and not lacks_a_detail


def at_least(result: Result, figure: float | None) -> str:
    """A damage or an index. A bridge that is not assessed has none, as its worst is unknown."""
    is_unknown = isinstance(result, Assessment) and result.inspection_class == Class.NOT_ASSESSED
    if figure is None or is_unknown:
        return NOTHING
    return level(figure) if _is_whole(result) else f"≥ {level(figure)}"


def life(result: Result, horizon_year: int) -> str:
    """The life of uncracked material must not reassure beside a crack."""
    years = result.remaining_life_years
    if result.cracked:
        return _("Cracked")
    if years == 0:
        return _("Used up")
    if result.damage is None or result.inspection_class == Class.NOT_ASSESSED:
        return NOTHING
    if isinstance(result, Assessment):
        forecast_complete = result.forecast_complete
    else:
        forecast_complete = result.results["forecast_complete"]
    if years is not None:
        text = _("%s years") % significant(years)
        return text if forecast_complete and _is_whole(result) else f"≤ {text}"
    if not forecast_complete:
        return _("Not known")
    return (_("Beyond %d") if _is_whole(result) else _("Perhaps beyond %d")) % horizon_year


def life_is_short(result: Result) -> bool:
    return result.remaining_life_years is not None and result.remaining_life_years < SHORT_LIFE


def lowest_beta(beta: float | None, is_bound: bool) -> str:
    """Where a detail or part of a life is missing, the true β may be anything below `beta`."""
    if beta is None:
        return NOTHING
    text = beta_text(beta)
    if not is_bound or text.startswith("<"):
        return text
    return NOTHING if text.startswith(">") else f"≤ {text}"


def beta_of(bridge: Any) -> str:
    """For a bridge from `with_reliability`."""
    if bridge.beta_stale or not hasattr(bridge, "assessment"):
        return NOTHING
    return lowest_beta(bridge.beta, bridge.beta_partial or not bridge.assessment.history_complete)
