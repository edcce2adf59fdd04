"""Finds vehicles in a record: their speed and axle spacings from two detectors in each lane."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from scipy import signal

from mechanics.arrays import Floats
from mechanics.weighing.passage import DetectedVehicle, Event, Flag, Layout

_SLOWEST, _FASTEST = 1.5, 100.0  # m/s
_MOST_SPEED_CHANGE = 0.05
_MOST_MISMATCH = 0.2  # of an axle's time between the detectors, against the vehicle's
_ABOVE_NOISE, _OF_HIGHEST = 7.0, 0.05
# In seconds: the rest that gives an event's zero, and the buffer's usual and greatest length.
_REST, _WINDOW, _LONGEST_WINDOW = 0.4, 300.0, 1800.0
_GAP_STEPS = 5


def _pulses(times: Floats, readings: Floats, threshold: float | None = None) -> Floats:
    """Find the time of the middle of each detector pulse. Pulses may point up or down."""
    valid = np.isfinite(readings)
    if valid.sum() < 3:
        return np.empty(0)
    height = np.where(valid, readings - np.median(readings[valid]), 0.0)
    height *= 1 if height.max() >= -height.min() else -1
    noise = 1.4826 * np.median(np.abs(height[valid]))
    least = threshold or max(_ABOVE_NOISE * noise, _OF_HIGHEST * height.max(), 1e-12)
    peaks = signal.find_peaks(height, height=least, prominence=least)[0]
    _width, _level, left, right = signal.peak_widths(height, peaks)
    # Two samples of one pulse that are exactly as high are both peaks, with the same middle.
    middles = np.sort((left + right) / 2)
    return np.interp(middles[np.diff(middles, prepend=-9.0) > 1], np.arange(len(times)), times)


def passages(lane: Layout, first: Floats, second: Floats) -> list[DetectedVehicle]:
    """Pair two detectors' pulse times into vehicles. Every pulse goes to one, flagged or not."""
    found, a, b = [], 0, 0
    shortest, longest = lane.detector_spacing / _FASTEST, lane.detector_spacing / _SLOWEST
    while a < len(first) or b < len(second):
        delay = second[b] - first[a] if a < len(first) and b < len(second) else None
        if delay is None or not shortest <= delay <= longest:
            on_first = b == len(second) or (delay is not None and delay > 0)
            stray = (first[a:] if on_first else second[b:])[:1000]
            count = _run_length(stray, 1.0)
            found.append(_unmatched_passage(lane, stray[:count]))
            a, b = (a + count, b) if on_first else (a, b + count)
            continue
        pause = lane.longest_spacing * delay / lane.detector_spacing
        one, two = (own[: _run_length(own, pause)] for own in (first[a:], second[b:]))
        found.append(_matched(lane, one, two))
        a, b = a + len(one), b + len(two)
    return found


def events(lanes: Sequence[Layout], blocks: Iterable[tuple[Floats, Floats]]) -> Iterator[Event]:
    """Find the loading events in blocks of times and `readings[time, channel]`.

    The channels are each lane's first and second detector, and then the girders' stresses.
    """
    # A vehicle that no detector has seen yet may already be on the line for so many seconds.
    reach = max(each.length + abs(each.detector_position) + each.longest_spacing for each in lanes)
    guard = reach / _SLOWEST
    waiting: list[tuple[Floats, Floats]] = []
    for times, readings in _split_blocks(blocks):
        if waiting and times[0] <= waiting[-1][0][-1]:  # the clock was set back
            yield from _flush(lanes, waiting, np.inf)
        waiting.append((times, readings))
        held = times[-1] - waiting[0][0][0]
        if held > _WINDOW + guard:
            until = times[-1] - guard if held < _LONGEST_WINDOW + guard else np.inf
            yield from _flush(lanes, waiting, until)
    if waiting:
        yield from _flush(lanes, waiting, np.inf)


def _split_blocks(blocks: Iterable[tuple[Floats, Floats]]) -> Iterator[tuple[Floats, Floats]]:
    """Split the blocks where time runs backwards, and into pieces no longer than a window."""
    for times, readings in blocks:
        if len(times):
            cuts = 1 + np.flatnonzero((np.diff(times) < 0) | (np.diff(times // _WINDOW) != 0))
            yield from zip(np.split(times, cuts), np.split(readings, cuts), strict=True)


def _flush(
    lanes: Sequence[Layout], waiting: list[tuple[Floats, Floats]], until: float
) -> Iterator[Event]:
    """Yield the events that end before `until`. Later samples stay in `waiting`."""
    times, readings = (np.concatenate(parts) for parts in zip(*waiting, strict=True))
    seen = []
    for index, lane in enumerate(lanes):
        both = (_pulses(times, readings[:, 2 * index + k], lane.threshold) for k in (0, 1))
        seen += passages(lane, *both)
    for start, end, together in _overlapping(seen):
        if end > until:
            until = min(start - _REST, until)
            break
        yield _event(together, start, end, times, readings[:, 2 * len(lanes) :])
    keep = int(np.searchsorted(times, until))
    waiting[:] = [(times[keep:], readings[keep:])] if keep < len(times) else []


def _overlapping(seen: list[DetectedVehicle]) -> list[tuple[float, float, list[DetectedVehicle]]]:
    groups: list[tuple[float, float, list[DetectedVehicle]]] = []
    for passage in sorted(seen, key=lambda each: each.interval[0]):
        start, end = passage.interval
        if groups and start < groups[-1][1] + _REST:
            groups[-1][2].append(passage)
            groups[-1] = groups[-1][0], max(end, groups[-1][1]), groups[-1][2]
        else:
            groups.append((start, end, [passage]))
    return groups


def _event(
    seen: list[DetectedVehicle], start: float, end: float, times: Floats, stress: Floats
) -> Event:
    before, first, last, after = np.searchsorted(times, [start - _REST, start, end, end + _REST])
    rest = np.concatenate((stress[before:first], stress[last:after]))
    steps = np.diff(times[max(first - 1, 0) : last + 1])
    complete = (
        before < first < last - 2 < after - 2
        and np.isfinite(stress[before:after]).all()
        and steps.max() <= _GAP_STEPS * np.median(steps)
    )
    own = stress[first:last] - (rest.mean(axis=0) if complete else 0.0)
    return Event(tuple(seen), times[first:last].copy(), own, bool(complete))


def _run_length(times: Floats, pause: float) -> int:
    breaks = np.flatnonzero(np.diff(times) > pause)
    return int(breaks[0]) + 1 if len(breaks) else len(times)


def _matched(lane: Layout, one: Floats, two: Floats) -> DetectedVehicle:
    if len(one) != len(two) or len(one) < 2:
        return _unmatched_passage(lane, np.union1d(one, two))
    delays, since = two - one, one - one[0]
    delay = float(delays.mean())
    if np.abs(delays - delay).max() > _MOST_MISMATCH * delay:
        return _unmatched_passage(lane, np.union1d(one, two))
    speed, middles = lane.detector_spacing / delay, (one + two - delay) / 2
    change = abs(np.polyfit(since, delays, 1)[0]) * since[-1] / delay
    flag = Flag.SPEED if change > _MOST_SPEED_CHANGE else None
    return DetectedVehicle(lane, float(middles[0]), speed, (middles - middles[0]) * speed, flag)


def _unmatched_passage(lane: Layout, times: Floats) -> DetectedVehicle:
    """Make a flagged passage from unmatched pulses. It is slow, so its neighbours are flagged."""
    speed = 10.0
    extent = np.array([0.0, (times[-1] - times[0]) * speed])
    return DetectedVehicle(lane, float(times[0]), speed, extent, Flag.DETECTORS)
