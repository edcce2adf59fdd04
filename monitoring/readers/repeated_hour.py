"""Tell the two passes of the hour that comes twice in autumn apart, by their samples."""

from collections.abc import Iterable

import numpy as np

from monitoring.readers.base import Channel, LoggerFile

_HOUR = 3600.0
_SAME_MOMENT = 1e-3  # seconds
_SAME_READING = 0.01  # of the range; an export of the same samples may round them


def is_second_pass(file: LoggerFile, others: Iterable[LoggerFile]) -> bool:
    """Whether a file of the repeated hour differs from what another file holds for its times."""
    return file.may_be_second_pass and has_other_samples(file, others)


def has_other_samples(file: LoggerFile, others: Iterable[LoggerFile]) -> bool:
    """Whether the other files have samples for a file's first times, and none has the same."""
    verdicts = (_holds_the_same(file, other) for other in others)
    known = [verdict for verdict in verdicts if verdict is not None]
    return bool(known) and not any(known)


def _holds_the_same(file: LoggerFile, other: LoggerFile) -> bool | None:
    """None if the other file has none of this file's channels at its first times."""
    theirs = {channel.name: channel for channel in other.layout.channels}
    shared = [channel for channel in file.layout.channels if channel.name in theirs]
    start, other_start = file.layout.start, other.layout.start
    if not (shared and start and other_start) or other.layout.is_histogram:
        return None
    if (other_start - start).total_seconds() > _HOUR:
        return None
    verdicts = [_same_samples(file, own, other, theirs[own.name]) for own in shared[:8]]
    return None if None in verdicts else all(verdicts)


def _same_samples(
    file: LoggerFile, own: Channel, other: LoggerFile, theirs: Channel
) -> bool | None:
    first = next(
        (block for block in file.blocks([own.column]) if len(block.values[own.column])), None
    )
    if first is None or first.times is None:
        return None
    times, values = first.times, first.values[own.column]
    for block in other.blocks([theirs.column]):
        if block.times is None or (len(block.times) and block.times[0] > times[-1]):
            return None
        inside = (block.times >= times[0]) & (block.times <= times[-1])
        if inside.sum() < 2:
            continue
        places = np.searchsorted(times, block.times[inside] - _SAME_MOMENT / 100)
        places = np.minimum(places, len(times) - 1)
        if np.abs(times[places] - block.times[inside]).max() > _SAME_MOMENT:
            return False
        mine, other_values = np.nan_to_num([values[places], block.values[theirs.column][inside]])
        return bool(np.abs(mine - other_values).max() <= _SAME_READING * np.ptp(mine))
    return None
