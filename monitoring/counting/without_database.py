"""Count a logger file without a database, with the same checks and warnings as an upload."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from core import units
from core.errors import InputError
from core.i18n import gettext as _
from core.notices import Notice, NoticeKind, Severity, gettext_noop
from mechanics import curves
from mechanics.arrays import Floats
from mechanics.cycles import Cycles
from mechanics.signal.clock import ClockSurvey
from mechanics.signal.survey import ChannelSurvey
from monitoring.readers import AmbiguityError, Channel, Layout, LoggerFile, ReadOptions, open_files
from monitoring.signals.repeated_rows import blocks_once
from monitoring.signals.signal_quality import channel_warnings, clock_warnings

# These change when things happened, but not the cycles.
_HARMLESS_OPTIONS = ("date_order", "time_unit", "time_zone")
_LISTED_CHANNELS = 30

_OPTION_ASSUMED = NoticeKind(
    "count.option_assumed",
    gettext_noop("%(question)s Taken as: %(choice)s. The cycles do not depend on it."),
)
_UNIT_OVERRIDDEN = NoticeKind(
    "count.unit_overridden",
    gettext_noop("The file states the unit “%(stated)s”; it was counted as %(unit)s, as asked."),
)
_COUNTED_BY_LOGGER = NoticeKind(
    "count.counted_by_logger",
    gettext_noop("These cycles were counted by the logger; the file holds no samples."),
    Severity.INFO,
)
_ROWS_AS_SECONDS = NoticeKind(
    "count.rows_as_seconds",
    gettext_noop("The file has no times or rate, so each row stands for a second above."),
    Severity.INFO,
)


@dataclass(frozen=True)
class Request:
    channels: Sequence[str] = ()  # names or column numbers; none for all of strain or stress
    unit: str | None = None
    modulus: float = units.STEEL_MODULUS
    curve: str = "en1993:71"


@dataclass(frozen=True)
class ChannelResult:
    name: str
    column: int
    unit: str
    rate: float | None
    samples: int
    cycles: float
    max_range: float
    damage: float
    warnings: list[Notice]


@dataclass(frozen=True)
class FileResult:
    channels: list[ChannelResult]
    curve: str
    modulus: float
    notes: list[str]


def count_file(path: Path, request: Request, options: ReadOptions) -> FileResult:
    """Count the cycles of each channel of a logger file.

    The files of an archive are joined in time order, channel by channel.
    """
    try:
        curve = curves.get(request.curve)
    except ValueError as error:
        raise InputError(str(error)) from error
    files, warnings = _open(path, options)
    if all(file.layout.dated for file in files):
        files.sort(key=lambda file: file.layout.start or 0)
    tallies: dict[str, _ChannelTotal] = {}
    for file, channels in zip(
        files, _choose([file.layout for file in files], request), strict=True
    ):
        for channel in channels:
            if channel.name not in tallies:
                tallies[channel.name] = _ChannelTotal(channel, file.layout, request, curve)
                tallies[channel.name].warnings += warnings
        _read(file, channels, tallies)
    notes = dict.fromkeys(note for file in files for note in file.layout.notes)
    counts = [tally.finish() for tally in tallies.values()]
    return FileResult(counts, request.curve, request.modulus, [*filter(None, [curve.note]), *notes])


def _open(path: Path, options: ReadOptions) -> tuple[list[LoggerFile], list[Notice]]:
    try:
        return list(open_files(path, options)), []
    except AmbiguityError as error:
        if error.option not in _HARMLESS_OPTIONS:
            raise
        choice, label = next(iter(error.choices.items()))
        files, warnings = _open(
            path, ReadOptions.from_json(options.to_json() | {error.option: choice})
        )
        if len(files) > 1 and error.option == "date_order":
            raise  # the dates decide the order in which the files are joined
        return files, [_OPTION_ASSUMED(question=str(error), choice=label), *warnings]


def _choose(layouts: list[Layout], request: Request) -> list[list[Channel]]:
    """Return the channels to count in each file."""
    if request.channels:
        found = [[_find(layout, wanted) for wanted in request.channels] for layout in layouts]
        for wanted, matches in zip(request.channels, zip(*found, strict=True), strict=True):
            if not any(matches):
                raise _no_channel(layouts[0], _("There is no channel “%s”.") % wanted)
        return [list(dict.fromkeys(filter(None, own))) for own in found]
    chosen = [
        [own for own in layout.channels if own.unit_key or (request.unit and own.unit in ("", "-"))]
        for layout in layouts
    ]
    if any(chosen):
        return chosen
    if request.unit:
        return [list(layout.channels) for layout in layouts]
    raise _no_channel(
        layouts[0],
        _("No channel states a known unit of strain or stress. Give --channel and --unit."),
    )


def _find(layout: Layout, wanted: str) -> Channel | None:
    name = units.split_heading(wanted)[0].casefold()
    for fits in (
        lambda channel: channel.name == wanted,
        lambda channel: str(channel.column) == wanted,
        lambda channel: channel.name.casefold() in (name, wanted.casefold()),
        # catman adds the amplifier's socket to a name.
        lambda channel: re.sub(r" CH=\d+$", "", channel.name).casefold() == name,
    ):
        if len(matches := list(filter(fits, layout.channels))) == 1:
            return matches[0]
    return None


def _no_channel(layout: Layout, problem: str) -> InputError:
    no_unit, heading = _("no unit"), _("By column:")
    listed = [
        f"  {channel.column}  {channel.name} ({channel.unit or no_unit})"
        for channel in layout.channels[:_LISTED_CHANNELS]
    ]
    more = ["  …"] * (len(layout.channels) > _LISTED_CHANNELS)
    return InputError("\n".join([f"{layout.name}: {problem} {heading}", *listed, *more]))


class _ChannelTotal:
    """The running count of one channel through all files."""

    def __init__(
        self, channel: Channel, layout: Layout, request: Request, curve: curves.Curve
    ) -> None:
        self._channel, self._layout, self._request, self._curve = channel, layout, request, curve
        self.warnings: list[Notice] = []
        self._unit = self.unit_of(channel, layout)
        self._scale = units.to_mpa(self._unit, request.modulus)
        self._survey = ChannelSurvey(self._scale, damage=self._damage)
        self._counted: list[Cycles] = []
        self._rows = 0
        self.clock: _ChannelTimes | None = None

    def _damage(self, ranges: Floats, counts: Floats) -> float:
        """Compute the damage. Nearly all cycles are noise below the cut-off, and are skipped."""
        harmful = np.flatnonzero(ranges >= self._curve.cutoff_range)
        return self._curve.damage(ranges[harmful], counts[harmful])

    def unit_of(self, channel: Channel, layout: Layout) -> str:
        unit = self._request.unit or channel.unit_key
        if layout.is_histogram != self._layout.is_histogram:
            raise InputError(
                _("%s is a signal in one file and a histogram in another.") % channel.name
            )
        if unit is None:
            raise InputError(
                _(
                    "%(file)s: The unit of %(name)s, %(unit)s, is not known as strain or stress. "
                    "Give --unit."
                )
                % {
                    "file": layout.name,
                    "name": channel.name,
                    "unit": f"“{channel.unit}”" if channel.unit else _("not stated"),
                }
            )
        if channel.unit not in ("", "-") and channel.unit_key != unit:
            self.warnings.append(_UNIT_OVERRIDDEN(stated=channel.unit, unit=unit))
        return unit

    def feed(self, times: Floats | None, values: Floats, unit: str) -> None:
        if times is None:
            times = np.arange(self._rows, self._rows + len(values), dtype=np.float64)
        if unit != self._unit:
            values = values * units.to_mpa(unit, self._request.modulus) / self._scale
        self._rows += len(values)
        self._survey.feed(times, values)

    def add(self, cycles: Cycles, unit: str) -> None:
        self._counted.append(cycles.scaled(units.to_mpa(unit, self._request.modulus)))

    def finish(self) -> ChannelResult:
        channel = self._channel
        count = ChannelResult(
            channel.name, channel.column, self._unit, channel.rate, 0, 0, 0, 0, []
        )
        if self._layout.is_histogram:
            cycles = Cycles.join(self._counted)
            note = _COUNTED_BY_LOGGER()
            return replace(
                count,
                cycles=cycles.total,
                max_range=cycles.max_range,
                damage=self._curve.damage(cycles.ranges, cycles.counts),
                warnings=list(dict.fromkeys([note, *self.warnings])),
            )
        report = self._survey.finish()
        found = channel_warnings(report, self._layout.dated)
        if self.clock:
            found += self.clock.warnings(self._layout.dated)
        elif any("at" in warning.values for warning in found):
            found.append(_ROWS_AS_SECONDS())
        return replace(
            count,
            samples=report.samples,
            cycles=report.cycles,
            max_range=report.max_range,
            damage=report.damage,
            warnings=list(dict.fromkeys([*self.warnings, *found])),
        )


class _ChannelTimes:
    """The times of the channels that are sampled together."""

    def __init__(self) -> None:
        self.survey = ClockSurvey()
        self._warnings: list[Notice] | None = None

    def warnings(self, dated: bool) -> list[Notice]:
        if self._warnings is None:
            self._warnings = clock_warnings(self.survey.finish(), dated)
        return self._warnings


def _read(file: LoggerFile, channels: list[Channel], tallies: dict[str, _ChannelTotal]) -> None:
    own = {channel.column: tallies[channel.name] for channel in channels}
    unit = {
        channel.column: own[channel.column].unit_of(channel, file.layout) for channel in channels
    }
    if file.layout.is_histogram:
        for histogram in file.histograms(list(own)):
            own[histogram.column].add(histogram.cycles, unit[histogram.column])
        return
    about_rows: list[Notice] = []
    for block in blocks_once(file, list(own), about_rows):
        members = [own[column] for column in block.values]
        if block.times is not None:
            new = _ChannelTimes()
            for tally in members:
                tally.clock = tally.clock or new
            for clock in {tally.clock for tally in members if tally.clock}:
                clock.survey.feed(block.times)
        for column, values in block.values.items():
            own[column].feed(block.times, values, unit[column])
    for tally in own.values():
        tally.warnings += [warning.about(file.layout.name) for warning in about_rows]
