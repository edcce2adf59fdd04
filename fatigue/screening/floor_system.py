"""Tell whether a bridge's model leaves out a floor system that screens high."""

from datetime import datetime

from bridges.models import Bridge
from fatigue.computed.models import StressModel
from fatigue.screening import estimating, members, ranking
from fatigue.screening.eras import Eras
from fatigue.screening.members import MemberKind
from fatigue.screening.models import Band
from traffic import flows

_LONGEST_FLOOR_SPAN = 12.0  # m
_SINGLE_SPANS = (StressModel.Structure.SIMPLE, StressModel.Structure.FIXED)


def is_left_out(bridge: Bridge, as_of: datetime) -> bool:
    """Screen the floor now, because the stored screening may be older than the bridge's data."""
    span = members.span_of(bridge)
    if bridge.model_complete or not span or not members.has_floor(bridge):
        return False
    if _has_floor_detail(bridge, span):
        return False
    screening = estimating.screen(bridge, flows.periods_for(bridge), Eras(), as_of)
    lives = (each["life_used"] for each in screening.members if each["kind"] == MemberKind.FLOOR)
    return any(ranking.band(life["estimate"], life["high"]) == Band.HIGH for life in lives)


def _has_floor_detail(bridge: Bridge, main_span: float) -> bool:
    """A member has no kind, so a short beam in a stress model is taken for a floor member."""
    return StressModel.objects.filter(
        detail__member__bridge=bridge,
        structure__in=_SINGLE_SPANS,
        span__lte=min(main_span / 2, _LONGEST_FLOOR_SPAN),
    ).exists()
