"""Carry the state of the sensors' filters from one recording to the next.

A recording stores the states that its filters began with, as "first", and ended with, as "last".
Both are keyed by the sensor's id and filter settings, so a state never fits other settings.
"""

from dataclasses import astuple
from datetime import UTC, datetime, timedelta

import numpy as np
from django.db.models import QuerySet

from core.digests import digest
from monitoring.models import Recording
from monitoring.signals.counting_setup import SensorRecipe

States = dict[str, list[float | None]]

LONGEST_PAUSE = 60.0  # seconds between two files, over which filters still go on
LARGEST_OVERLAP = 1.0  # seconds, as when a file repeats the last row of the one before
_SAME = 1e-4  # MPa


def key(sensor: SensorRecipe) -> str:
    own = sensor.calibration
    settings = own and [own.scale, own.zero, astuple(own.conditioning), own.temperature]
    return f"{sensor.id}:{digest(settings)[:8]}"


def preceding(recording: Recording, start: float) -> QuerySet[Recording]:
    """The recordings that end where a file begins."""
    moment = datetime.fromtimestamp(start, UTC)
    ends = moment - timedelta(seconds=LONGEST_PAUSE), moment + timedelta(seconds=LARGEST_OVERLAP)
    return _neighbours(recording).filter(end__range=ends, start__lt=moment).order_by("end")


def before(recording: Recording, start: float) -> States:
    """The states that the preceding recordings have left."""
    stored = preceding(recording, start).values_list("filter_states", flat=True)
    return {name: state for each in stored for name, state in each.get("last", {}).items()}


def next_to_recount(recording: Recording) -> Recording | None:
    """The recording that follows this one, if its filters began otherwise than they now would."""
    last = recording.filter_states.get("last")
    if not (last and recording.dated and recording.end):
        return None
    starts = (
        recording.end - timedelta(seconds=LARGEST_OVERLAP),
        recording.end + timedelta(seconds=LONGEST_PAUSE),
    )
    following = _neighbours(recording).filter(start__range=starts, start__gt=recording.start)
    for other in following.filter(dropped=None).order_by("start"):
        own = other.filter_states
        if shared := set(last) & set(own.get("last", {})):
            first = own.get("first", {})
            return None if all(_agree(last[n], first.get(n, [])) for n in shared) else other
    return None


def _agree(one: list[float | None], other: list[float | None]) -> bool:
    left, right = np.array(one, float), np.array(other, float)
    return len(one) == len(other) and np.allclose(left, right, 0, _SAME, equal_nan=True)


def _neighbours(recording: Recording) -> QuerySet[Recording]:
    return Recording.objects.filter(
        bridge=recording.bridge_id,
        logger=recording.logger_id,
        status=Recording.Status.COUNTED,
        withdrawn=False,
        dated=True,
        passages=None,
    ).exclude(pk=recording.pk)
