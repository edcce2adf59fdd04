"""Show how a file is understood before it is counted."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from core import text
from core.errors import InputError
from mechanics.arrays import Floats
from monitoring.counting import stored_files
from monitoring.models import Recording, Sensor
from monitoring.models.sensors import sensors_for
from monitoring.readers import AmbiguityError, Channel, Layout, LoggerFile
from monitoring.signals.counting_setup import find_channel, unit_agrees

_MOST_FILES = 200
_MOST_ROWS, _MOST_VALUES = 100_000, 1_000_000
_OUTLINE_BUCKETS = 120
_HEAD_LINES, _HEAD_WIDTH = 14, 160


@dataclass(frozen=True)
class ReadingQuestion:
    """A question about a file, which the reading option `option` answers.

    Without `choices`, it takes a number.
    """

    option: str
    message: str
    choices: Mapping[str, str] = field(default_factory=dict)


@dataclass
class ChannelPreview:
    """The preview of one channel.

    `lowest` and `highest` come from the file's first rows, and `outline` draws those on 100 × 100.
    """

    channel: Channel
    sensor: Sensor | None = None
    lowest: float | None = None
    highest: float | None = None
    outline: str = ""

    @property
    def unit_conflict(self) -> bool:
        sensor = self.sensor
        return bool(sensor and not unit_agrees(self.channel.unit, sensor.unit, sensor.file_unit))


@dataclass
class Preview:
    layout: Layout | None = None
    files: int = 0
    channels: list[ChannelPreview] = field(default_factory=list)
    question: ReadingQuestion | None = None
    error: str = ""
    head: str = ""
    lacks_period: bool = False


def preview(recording: Recording, options: Mapping[str, Any]) -> Preview:
    """Preview a file.

    One that cannot be read gives an `error` or a `question`, and raises nothing.
    """
    result = Preview(head=_head(recording))
    try:
        with stored_files.logger_files(recording, options) as files:
            for file in islice(files, _MOST_FILES):
                _add_file(result, file)
    except AmbiguityError as error:
        result.question = ReadingQuestion(error.option, str(error), error.choices)
    except InputError as error:
        result.error = str(error)
    sensors = recording.bridge.sensors.prefetch_related("gauges__detail")
    by_name = {shown.channel.name: shown for shown in result.channels}
    for sensor in sensors_for(recording.logger_id, sensors):
        if name := find_channel(sensor.channel, sensor.other_names, by_name):
            by_name[name].sensor = sensor
    return result


def _add_file(result: Preview, file: LoggerFile) -> None:
    result.layout = result.layout or file.layout
    result.files += 1
    known = {shown.channel.name for shown in result.channels}
    new = [ChannelPreview(c) for c in file.layout.channels if c.name not in known]
    result.channels += new
    if file.layout.is_histogram:
        _add_histograms(result, file, {shown.channel.column: shown for shown in new})
        return
    for clock in {shown.channel.clock for shown in new}:
        own = {shown.channel.column: shown for shown in new if shown.channel.clock == clock}
        values, is_timed = _first_rows(file, list(own))
        for column, shown in own.items():
            _outline(shown, values[column])
        if not is_timed:
            message = _("The file has no times. How many samples did the logger take a second?")
            result.question = ReadingQuestion("rate", message)


def _add_histograms(result: Preview, file: LoggerFile, channels: dict[int, ChannelPreview]) -> None:
    for counted in file.histograms(list(channels)) if channels else ():
        result.lacks_period |= not counted.seconds
        shown = channels[counted.column]
        ranges = counted.cycles.ranges[counted.cycles.counts > 0]
        shown.lowest, shown.highest = 0.0, float(ranges.max(initial=shown.highest or 0.0))


def _first_rows(file: LoggerFile, columns: list[int]) -> tuple[dict[int, Floats], bool]:
    parts = {column: [np.empty(0)] for column in columns}
    rows, is_timed = 0, True
    for block in file.blocks(columns):
        is_timed = block.times is not None
        for column, values in block.values.items():
            parts[column].append(values)
        rows += len(block.values[columns[0]])
        if rows >= min(_MOST_ROWS, _MOST_VALUES // len(columns)):
            break
    return {column: np.concatenate(arrays) for column, arrays in parts.items()}, is_timed


def _outline(shown: ChannelPreview, readings: Floats) -> None:
    # Imported here to keep the compiler out of the site's start-up.
    from mechanics.signal.envelope import Envelope
    from mechanics.signal.validity import screen

    envelope = Envelope(0, max(len(readings) - 1, 1), _OUTLINE_BUCKETS)
    envelope.feed(np.arange(len(readings), dtype=float), screen(readings, 1.0, 0.0, 1e30))
    rows, values = envelope.points(gap=np.inf)
    if not len(values):
        return
    shown.lowest, shown.highest = float(values.min()), float(values.max())
    height = shown.highest - shown.lowest
    ys = 100 * (shown.highest - values) / height if height else np.full(len(values), 50)
    xs = 100 * rows / max(len(readings) - 1, 1)
    shown.outline = " ".join(f"{x:.1f},{y:.0f}" for x, y in zip(xs, ys, strict=True))


def _head(recording: Recording) -> str:
    """Return the first lines, numbered, if the file is text."""
    if recording.joined or recording.dropped:
        return ""
    with recording.open() as kept:
        start = kept.read(text.HEAD_BYTES)
    try:
        decoded = text.detect_encoding(start).decoder().decode(start)
    except (InputError, UnicodeError):
        return ""
    lines = enumerate(decoded.splitlines()[:_HEAD_LINES], 1)
    return "\n".join(f"{number:>2}  {line[:_HEAD_WIDTH]}" for number, line in lines)
