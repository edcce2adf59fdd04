"""Find a bridge's assumed values, and confirm them. Each confirmation goes into the history."""

from collections.abc import Collection, Iterable

from django.db import transaction

from bridges.models import Bridge, Detail
from core.row_state import lock
from fatigue.common.assumed import OPENED, TRAFFIC
from traffic import flows
from traffic.models import Period


def assumed_periods(bridge: Bridge) -> list[Period]:
    """List the assumed periods of the traffic history that applies to the bridge."""
    return [period for period in flows.periods_for(bridge) if period.assumed]


@transaction.atomic
def confirm(bridge: Bridge, values: Collection[str], details: Iterable[Detail] = ()) -> None:
    """Remove the marks named in `values` from the bridge, its traffic and the given details."""
    for detail in details:
        lock(detail)
        if set(detail.assumed) & set(values):
            detail.assumed = [key for key in detail.assumed if key not in values]
            detail.save()
    for period in assumed_periods(bridge) if TRAFFIC in values else ():
        lock(period)
        period.assumed = False
        period.save()
    if OPENED in values:
        lock(bridge)
        if bridge.opened_assumed:
            bridge.opened_assumed = False
            bridge.save()
