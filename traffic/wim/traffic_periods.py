"""Add a data set to a traffic history, with one period for each of its lanes."""

from datetime import date

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from bridges.models import Bridge, Line
from core.errors import InputError
from traffic.models import Period, TrafficHistory
from traffic.wim.fleets import lane_key
from traffic.wim.models import DataSet


@transaction.atomic
def as_traffic(
    data_set: DataSet,
    owner: Line | Bridge,
    *,
    start: date | None = None,
    end: date | None = None,
    per_day: float | None = None,
    speed: float | None = None,
    replace: bool = False,
) -> list[Period]:
    """Add a traffic period for each lane of the data set.

    `per_day` is for all lanes together, and is shared among them as they were recorded.
    """
    if not data_set.ready:
        raise InputError(_("The data set has not been read yet."))
    contents, history = data_set.contents, TrafficHistory.of(owner)
    if per_day is None and not contents.days:
        raise InputError(_("The records do not show how long they took. Give the number a day."))
    history.tracks = max(history.tracks, *(lane["number"] for lane in contents.lanes))
    history.save()
    for period in history.stated() if replace else ():
        period.delete()
    periods, measure = [], "per_day" if contents.days else "count"
    total = sum(lane[measure] for lane in contents.lanes)
    for lane in contents.lanes:
        amount = lane["per_day"] if per_day is None else per_day * lane[measure] / total
        period = Period(traffic_history=history, start=start, end=end, speed=speed)
        period.makeup, period.track = lane_key(data_set, lane), lane["number"]
        period.unit, period.amount = Period.Unit.TRAINS_PER_DAY, float(f"{amount:.6g}")
        try:
            period.full_clean()
        except ValidationError as error:
            raise InputError(" ".join(error.messages)) from None
        period.save()
        periods.append(period)
    return periods
