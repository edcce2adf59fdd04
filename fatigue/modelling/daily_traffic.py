"""Give a bridge that has no traffic history an assumed one, from its trains or lorries a day."""

import copy

from django.utils.translation import gettext as _

from bridges.inputs import AssessmentInput
from bridges.models import Bridge
from core.errors import InputError
from core.numbers import format_message
from fatigue.screening.loading import DefaultTraffic, default_traffic
from traffic import flows
from traffic.models import Period, Stock, TrafficHistory
from traffic.models.histories import MOST_TRACKS

_LORRY_SPEED = 80.0  # km/h


def proposed(bridge: Bridge, passages_per_day: float | None = None) -> DefaultTraffic | None:
    """Choose the traffic as screening does. None if there is a history, or no daily count."""
    if flows.periods_for(bridge):
        return None
    counted = copy.copy(bridge)
    counted.passages_per_day = passages_per_day or bridge.passages_per_day
    return default_traffic(counted)


def load_factor(bridge: Bridge, traffic: DefaultTraffic | None) -> float:
    """Give the γFf of new details, for the proposed `traffic` or for an earlier proposal."""
    if traffic is None:
        counted = copy.copy(bridge)
        counted.passages_per_day = 1
        usual, periods = default_traffic(counted), flows.periods_for(bridge)
        if usual and any(each.assumed and each.makeup == usual.makeup for each in periods):
            traffic = usual
    return traffic.load_factor if traffic else 1.0


def load_factor_note(factor: float) -> str:
    text = _("γFf is %g because the assumed trains are lighter than the real ones.")
    return format_message(text, factor)


def rows_for(
    bridge: Bridge, traffic: DefaultTraffic | None, tracks: int | None = None
) -> list[AssessmentInput]:
    """Make the unsaved history that runs today's count ever since the opening.

    Trains are divided evenly among the tracks. A road gets its busiest lane alone.
    """
    if traffic is None:
        return []
    history, is_road = TrafficHistory.of(bridge), bridge.carries == Bridge.Carries.ROAD
    if not (history.pk or is_road):
        history.tracks = min(tracks or bridge.lane_count or 1, MOST_TRACKS)
    stock = Stock()
    period = Period(
        traffic_history=history,
        makeup=traffic.makeup,
        unit=Period.Unit.TRAINS_PER_DAY,
        amount=round(traffic.per_day if is_road else traffic.total / history.tracks, 4),
        speed=_LORRY_SPEED if stock.makeup(traffic.makeup).needs_speed else None,
        notes=format_message(_("From a count of %g a day on the whole bridge."), traffic.total),
        assumed=True,
    )
    if traffic.load_factor != 1:
        text = _("The real axles may be %g times as heavy as those of this mix.")
        period.notes += f" {format_message(text, traffic.load_factor)}"
    if faults := period.faults([], stock):
        raise InputError(f"{bridge.code}: {next(iter(faults.values()))}")
    return [period] if history.pk else [history, period]
