"""Compute the drawing of a train's axles.

Coordinates are whole pixels, so no language gives them a decimal comma.
"""

import math
from dataclasses import dataclass
from itertools import accumulate, pairwise

from django.utils.formats import number_format

from mechanics.traffic import Train, Vehicle

_MARGIN = 16
_PIXELS_A_METRE = (12, 40)
_ROOM_FOR_A_LABEL = 32
# The profile's own units; it is stretched to the page.
_PROFILE_WIDTH, _PROFILE_HEIGHT = 10_000, 100
_BAND_HEIGHT = 35
_ENDLESS_SHOWN = 6.0


@dataclass(frozen=True)
class _Mark:
    x: int
    text: str


@dataclass(frozen=True)
class _Sketch:
    """One vehicle with its loads and dimensions."""

    vehicle: Vehicle
    count: int
    width: int
    left: int
    right: int
    axles: list[_Mark]
    dimensions: list[_Mark]

    @property
    def body(self) -> int:
        return self.right - self.left


@dataclass(frozen=True)
class Profile:
    """The whole train to scale as SVG paths: a stroke for each axle, as tall as its load."""

    axles: str
    bands: str


def _text(value: float, decimals: int) -> str:
    return number_format(f"{round(value, decimals):g}")


def sketches(train: Train) -> list[_Sketch]:
    """Sketch each different vehicle once, from the front, with its number in the train."""
    counts: dict[Vehicle, int] = {}
    for vehicle, count in train.parts:
        counts[vehicle] = counts.get(vehicle, 0) + count
    closest = min((gap for vehicle in counts for gap in vehicle.spacings), default=math.inf)
    scale = min(max(_ROOM_FOR_A_LABEL / closest, _PIXELS_A_METRE[0]), _PIXELS_A_METRE[1])
    return [_sketch(vehicle, count, scale) for vehicle, count in counts.items()]


def _sketch(vehicle: Vehicle, count: int, scale: float) -> _Sketch:
    lengths = (vehicle.front, *vehicle.spacings, vehicle.rear)
    xs = [round(_MARGIN + scale * x) for x in accumulate(lengths, initial=0.0)]
    axles = [_Mark(x, _text(load, 1)) for x, load in zip(xs[1:-1], vehicle.loads, strict=True)]
    dimensions = [
        _Mark((left + right) // 2, _text(length, 3))
        for (left, right), length in zip(pairwise(xs), lengths, strict=True)
        if length
    ]
    return _Sketch(vehicle, count, xs[-1] + _MARGIN, xs[0], xs[-1], axles, dimensions)


def profile(train: Train) -> Profile:
    axles, parts = train.axles, train.axles.distributed
    ends = [end for part in parts for end in (part.start, part.end) if math.isfinite(end)]
    first, last = min([0.0, *ends]), max([axles.length, *ends])
    margin = _ENDLESS_SHOWN if parts else 0.01 * last + 0.5
    first, last = first - margin, last + margin

    def x(metres: float) -> int:
        return round(_PROFILE_WIDTH * (min(max(metres, first), last) - first) / (last - first))

    heights = _PROFILE_HEIGHT * axles.loads / axles.loads.max()
    strokes = (
        f"M{x(position)} {_PROFILE_HEIGHT}v-{height:.0f}"
        for position, height in zip(axles.positions, heights, strict=True)
    )
    bands = (
        f"M{x(part.start)} {_PROFILE_HEIGHT}v-{_BAND_HEIGHT}H{x(part.end)}v{_BAND_HEIGHT}z"
        for part in parts
    )
    return Profile("".join(strokes), "".join(bands))
