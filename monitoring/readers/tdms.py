"""National Instruments TDMS."""

import io
from collections import Counter
from collections.abc import Collection, Generator, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from core import units
from core.errors import InputError
from core.i18n import gettext as _
from core.units import SECONDS, time_unit
from monitoring.readers import limits
from monitoring.readers.base import Caveat, LoggerFile
from monitoring.readers.options import ReadOptions
from monitoring.readers.signal_file import OpenedTable, SignalFile
from monitoring.readers.source import ByteSource
from monitoring.readers.structure import TIME_NAME
from monitoring.readers.table import ArrayTable, RowBatch
from monitoring.readers.timing import Clock


def recognises(head: bytes) -> bool:
    return head.startswith(b"TDSm")


def read(source: ByteSource, options: ReadOptions) -> LoggerFile:
    with _opened(source) as (file, channels):
        limits.check_columns(len(channels))
        table = _TdmsTable(source, channels)
        times = {
            (channel.group_name, len(channel)): clock
            for column, channel in reversed(list(enumerate(channels, start=1)))
            if (clock := _time_channel(column, channel))
        }
        clocks = {
            column: times.get((channel.group_name, len(channel))) or _waveform(channel.properties)
            for column, channel in enumerate(channels, start=1)
            if len(channel) and channel.dtype.kind in "fiub" and not _time_channel(column, channel)
        }
        is_cut = file.file_status.incomplete_final_segment
    notes = (Caveat(_("The file was cut short; it was read as far as it goes.")),) if is_cut else ()
    return SignalFile(OpenedTable(source.name, "NI TDMS", table, options, notes), clocks)


class _Stream(io.BufferedReader):
    """Limits each read to the file's size, because a damaged length may ask for gigabytes."""

    def __init__(self, path: Path) -> None:
        super().__init__(io.FileIO(path))
        self._size = path.stat().st_size

    def read(self, size: int | None = -1, /) -> bytes:
        return super().read(size and min(size, self._size))


@contextmanager
def _opened(source: ByteSource) -> Iterator[tuple[Any, list[Any]]]:
    from nptdms import TdmsFile  # slow to import, and few files need it

    # Given a stream, npTDMS does not trust an index file that may lie beside it.
    with _Stream(source.path()) as stream:
        try:
            file = TdmsFile.open(stream)
            yield file, [channel for group in file.groups() for channel in group.channels()]
        except InputError:
            raise
        except Exception as error:  # npTDMS raises every kind, and plain Exception too
            raise InputError(_("The TDMS file is damaged (%s).") % error) from error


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


def _waveform(properties: dict[str, Any]) -> Clock:
    step, start = properties.get("wf_increment"), properties.get("wf_start_time")
    if not isinstance(step, int | float) or not 0 < step < np.inf:
        return Clock()
    origin = float(properties.get("wf_start_offset", 0.0))
    # Relative time is written as a start in 1904, where LabVIEW's calendar begins.
    if isinstance(start, np.datetime64) and np.datetime64("1970") < start < np.datetime64("2190"):
        since_1970 = (start - np.datetime64("1970-01-01")) / np.timedelta64(1, "s")
        return Clock(step=step, origin=origin + float(since_1970), dated=True)
    return Clock(step=step, origin=origin)


class _TdmsTable(ArrayTable):
    def __init__(self, source: ByteSource, channels: list[Any]) -> None:
        self._source = source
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
        with _opened(self._source) as (_file, channels):
            for start, stop in self._spans(columns):
                cells = {column: pl.Series(channels[column - 1][start:stop]) for column in columns}
                yield self._rows(cells, start, stop)
