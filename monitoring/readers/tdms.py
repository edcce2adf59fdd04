"""National Instruments TDMS."""

import io
import re
from collections import Counter
from collections.abc import Collection, Generator, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import pairwise
from typing import IO, Any

import numpy as np
import polars as pl

from core import units
from core.errors import InputError
from core.i18n import gettext as _
from core.units import SECONDS, time_unit
from monitoring.readers import limits, tdms_segments
from monitoring.readers.base import Caveat, LoggerFile
from monitoring.readers.date_parts import LABVIEW_EPOCH
from monitoring.readers.options import ReadOptions
from monitoring.readers.signal_file import OpenedTable, SignalFile
from monitoring.readers.source import ByteSource
from monitoring.readers.structure import TIME_NAME
from monitoring.readers.table import ArrayTable, RowBatch
from monitoring.readers.tdms_segments import TdmsSegment
from monitoring.readers.timing import Clock

_Changes = Sequence[tuple[int, Mapping[str, Any]]]

# The scales that npTDMS applies. It gives the raw values of a channel that has any other.
_KNOWN_SCALES = (
    *("Linear", "Polynomial", "Table", "Strain", "RTD", "Thermistor", "Thermocouple"),
    *("Add", "Subtract", "AdvancedAPI"),
)
_CLOCK_JITTER = 0.05  # seconds by which a computer's time stamp of a segment may be off
_LONGEST_ZERO_SAMPLES = 256  # bytes; more zeros before a damaged tail were never written


def recognises(head: bytes) -> bool:
    return head.startswith(b"TDSm")


def read(source: ByteSource, options: ReadOptions) -> LoggerFile:
    size = source.path().stat().st_size
    with source.path().open("rb") as stream:
        segments = tdms_segments.find_segments(stream, size)
        if not segments:
            raise InputError(_("The TDMS file is damaged in its first segment."))
        end = _end_of_data(stream, segments, size)
    try:
        return _read_up_to(end, source, segments, options)
    except _DamagedError:
        if len(segments) == 1:
            raise
        return _read_up_to(segments[-1].start, source, segments[:-1], options)


def _end_of_data(stream: IO[bytes], segments: list[TdmsSegment], size: int) -> int:
    """Where the samples end. A power cut leaves zeros, which may begin inside the last segment."""
    last = segments[-1]
    end = min(last.end, size)
    if last.end == size:
        return end
    written = end
    while written > last.data:
        stream.seek(start := max(written - limits.MIB, last.data))
        written = start + len(stream.read(written - start).rstrip(b"\0"))
        if written > start:
            break
    return written if end - written > _LONGEST_ZERO_SAMPLES else end


def _read_up_to(
    end: int, source: ByteSource, segments: list[TdmsSegment], options: ReadOptions
) -> LoggerFile:
    with _opened(source, end) as (file, channels), source.path().open("rb") as stream:
        limits.check_columns(len(channels))
        changes = tdms_segments.property_changes(stream, segments, end)
        clocks, faults = _clocks(file, channels, changes)
        table = _TdmsTable(source, end, channels)
        is_cut = file.file_status.incomplete_final_segment
    if faults and not clocks:
        raise InputError(faults[0])
    notes = [Caveat(_("%s It was left out.") % fault) for fault in faults]
    if is_cut or end < source.path().stat().st_size:
        notes.append(Caveat(_("The file was cut short; it was read as far as it goes.")))
    return SignalFile(OpenedTable(source.name, "NI TDMS", table, options, tuple(notes)), clocks)


def _clocks(
    file: Any, channels: list[Any], changes: Mapping[str, _Changes]
) -> tuple[dict[int, Clock], list[str]]:
    """The clock of each channel that can be read, and the reason for each that cannot."""
    scales = {c.path: _unknown_scale(c, file[c.group_name], file) for c in channels}
    times = {
        (channel.group_name, len(channel)): clock
        for column, channel in reversed(list(enumerate(channels, start=1)))
        if not scales[channel.path] and (clock := _time_channel(column, channel))
    }
    clocks, faults = {}, []
    for column, channel in enumerate(channels, start=1):
        if not len(channel):
            continue
        if scale := scales[channel.path]:
            text = _(
                "Channel “%(name)s” has a scale of the type “%(scale)s”, which is not applied. "
                "Save its scaled values."
            )
            faults.append(text % {"name": channel.name, "scale": scale})
        elif channel.dtype.kind in "fiub" and not _time_channel(column, channel):
            own = changes.get(channel.path, [])
            clock = times.get((channel.group_name, len(channel)))
            if fault := _change_fault(channel, own) or (not clock and _axis_fault(channel)):
                faults.append(fault)
            else:
                clocks[column] = clock or _waveform(channel.properties, own)
    return clocks, faults


def _unknown_scale(*owners: Any) -> str:
    """The type of a scale that npTDMS would skip, on a channel or else on its group or file."""
    for properties in (owner.properties for owner in owners):
        types = [str(own) for key, own in properties.items() if key.endswith("]_Scale_Type")]
        is_raw = properties.get("NI_Scaling_Status") != "scaled"
        if types and is_raw and properties.get("NI_Number_Of_Scales") != 0:
            return next((own for own in types if own not in _KNOWN_SCALES), "")
    return ""


def _axis_unit(properties: Mapping[str, Any]) -> str | None:
    """The unit of a waveform's step, or None if its axis is not time."""
    name, unit = (str(properties.get(key, "")).strip() for key in ("wf_xname", "wf_xunit_string"))
    if not unit and re.search(r"(?i)freq|order|distance|position|angle", name):
        return None
    return time_unit(unit) if unit.lower() not in ("", "time") else "s"


def _axis_fault(channel: Any) -> str:
    if _axis_unit(channel.properties):
        return ""
    axis = channel.properties.get("wf_xunit_string") or channel.properties["wf_xname"]
    text = _("Channel “%(name)s” runs over “%(axis)s”, which is not time.")
    return text % {"name": channel.name, "axis": axis}


def _change_fault(channel: Any, changes: _Changes) -> str:
    steps = [own["wf_increment"] for _row, own in changes if "wf_increment" in own]
    stated = {own["unit_string"] for _row, own in changes if "unit_string" in own}
    if len(stated) > 1 or not np.allclose(steps, steps[:1], rtol=1e-4, atol=0):
        text = _("Channel “%s” changes its rate or its unit inside the file. Split the file.")
        return text % channel.name
    return ""


class _DamagedError(InputError):
    """npTDMS cannot read the file."""


class _FileStart(io.RawIOBase):
    """The first `end` bytes of a file, as if there were no more."""

    def __init__(self, file: io.BufferedReader, end: int) -> None:
        self._file, self._end = file, end

    def read(self, size: int | None = -1, /) -> bytes:
        # Python sets aside all that a read asks for, and a damaged length asks for gigabytes.
        left = max(self._end - self._file.tell(), 0)
        return self._file.read(left if size is None or size < 0 else min(size, left))

    def readinto(self, buffer: Any, /) -> int:
        left = max(self._end - self._file.tell(), 0)
        return self._file.readinto(memoryview(buffer).cast("B")[:left])

    def seek(self, offset: int, whence: int = io.SEEK_SET, /) -> int:
        if whence == io.SEEK_END:
            return self._file.seek(self._end + offset)
        return self._file.seek(offset, whence)

    def tell(self) -> int:
        return self._file.tell()


@contextmanager
def _opened(source: ByteSource, end: int) -> Iterator[tuple[Any, list[Any]]]:
    from nptdms import TdmsFile  # slow to import, and few files need it

    # Given a stream, npTDMS does not trust an index file that may lie beside it.
    with source.path().open("rb") as stream:
        try:
            file = TdmsFile.open(_FileStart(stream, end))
            yield file, [channel for group in file.groups() for channel in group.channels()]
        except InputError:
            raise
        except Exception as error:  # npTDMS raises every kind, and plain Exception too
            raise _DamagedError(_("The TDMS file is damaged (%s).") % error) from error


def _heading(channel: Any) -> tuple[str, str]:
    stated = channel.properties.get("unit_string") or channel.properties.get("NI_UnitDescription")
    name, unit = units.split_heading(channel.name)
    return (channel.name, str(stated)) if stated and stated != unit else (name, unit)


def _time_channel(column: int, channel: Any) -> Clock | None:
    if len(channel) and channel.dtype.kind == "M":
        return Clock("stamp", (column,), dated=True)
    name, unit = _heading(channel)
    key = time_unit(unit or "s")
    if key and len(name) > 1 and TIME_NAME.fullmatch(name) and channel.dtype.kind in "fiu":
        return Clock("number", (column,), scale=SECONDS[key])
    return None


def _waveform(properties: Mapping[str, Any], changes: _Changes) -> Clock:
    """The clock of a channel's waveform properties, which jumps where a segment starts anew."""
    step, start = properties.get("wf_increment"), properties.get("wf_start_time")
    if not isinstance(step, int | float) or not 0 < step < np.inf:
        return Clock()
    scale = SECONDS[_axis_unit(properties) or "s"]
    step, origin = step * scale, float(properties.get("wf_start_offset", 0.0)) * scale
    starts = [
        (row, own.get("wf_start_time", 0.0) + own.get("wf_start_offset", 0.0) * scale)
        for row, own in changes
        if "wf_start_time" in own or start is None
    ]
    # A start that the samples before it lead up to continues the signal.
    restarts, grid_start = [], starts[0][1] - starts[0][0] * step if starts else 0.0
    for (row_before, before), (row, time) in pairwise(starts):
        is_continued = abs(time - before - (row - row_before) * step) <= max(
            step / 2, _CLOCK_JITTER
        )
        if time != before and not is_continued:
            restarts.append((row, time - row * step - grid_start))
            grid_start = time - row * step
    clock = Clock(step=step, origin=origin, restarts=tuple(restarts))
    # Relative time is written as a start in 1904, where LabVIEW's calendar begins.
    if isinstance(start, np.datetime64) and np.datetime64("1970") < start < np.datetime64("2190"):
        origin += float((start - np.datetime64("1970-01-01")) / np.timedelta64(1, "s"))
        if len(starts) > 1:  # npTDMS gives the properties of the last segment
            origin = round(starts[0][1] - starts[0][0] * step + LABVIEW_EPOCH, 6)
        return replace(clock, origin=origin, dated=True)
    return clock


class _TdmsTable(ArrayTable):
    def __init__(self, source: ByteSource, end: int, channels: list[Any]) -> None:
        self._source, self._end = source, end
        headings = [_heading(channel) for channel in channels]
        uses = Counter(name for name, _unit in headings)
        self.names = [
            name if uses[name] == 1 else f"{channel.group_name}/{name}"
            for channel, (name, _unit) in zip(channels, headings, strict=True)
        ]
        self.units = [unit for _name, unit in headings]
        self.lengths = [len(channel) for channel in channels]

    def rows(
        self, numeric: Collection[int], textual: Mapping[int, str]
    ) -> Generator[RowBatch, None, None]:
        columns = {*numeric, *textual}
        with _opened(self._source, self._end) as (_file, channels):
            for start, stop in self._spans(columns):
                cells = {column: pl.Series(channels[column - 1][start:stop]) for column in columns}
                yield self._rows(cells, start, stop)
