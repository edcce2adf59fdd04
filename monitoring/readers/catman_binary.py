"""HBM catman's binary format: a header for each channel, then each channel's samples in turn."""

import struct
from collections.abc import Collection, Generator, Mapping
from dataclasses import dataclass
from typing import IO, Any

import numpy as np
import polars as pl

from core.errors import InputError
from core.i18n import gettext as _
from mechanics.arrays import Floats
from monitoring.readers import limits, timestamps
from monitoring.readers.base import LoggerFile
from monitoring.readers.catman import ChannelTiming, assign_clocks
from monitoring.readers.date_parts import SPREADSHEET_EPOCH
from monitoring.readers.options import ReadOptions
from monitoring.readers.signal_file import OpenedTable, SignalFile
from monitoring.readers.source import ByteSource
from monitoring.readers.table import ArrayTable, RowBatch
from monitoring.readers.zones import local_to_utc, zone_notes

_VERSIONS = range(5010, 5020)
_RESERVED_STRINGS = 32
_STORAGE_AT = 140  # in the extended header
_STORAGE = {0: "<f8", 1: "<f4", 2: "<u2"}
_FULL_SCALE = 32767  # two-byte samples span the minimum and maximum that precede them


@dataclass(frozen=True)
class _Header:
    name: str
    unit: str
    length: int
    is_numeric: bool
    width: int  # of a sample, in bytes
    dtype: str
    days: float  # the start, as a spreadsheet counts
    step: float


def recognises(head: bytes) -> bool:
    return int.from_bytes(head[:2], "little") in _VERSIONS


def read(source: ByteSource, options: ReadOptions) -> LoggerFile:
    table = _CatmanTable(source, options.encoding or "cp1252")
    timings = [
        ChannelTiming(_start(own.days, options), own.step, own.length, table.precision(column))
        for column, own in enumerate(table.headers, start=1)
    ]
    clocks = {
        column: clock
        for column, clock in assign_clocks(table, timings).items()
        if table.headers[column - 1].is_numeric and table.lengths[column - 1]
    }
    notes = zone_notes(options.time_zone)
    return SignalFile(OpenedTable(source.name, "HBM catman binary", table, options, notes), clocks)


def _start(days: float, options: ReadOptions) -> float | None:
    wall = days * timestamps.DAY + SPREADSHEET_EPOCH
    return local_to_utc(round(wall, 3), options.time_zone) if 0 < wall < timestamps.LATEST else None


class _CatmanTable(ArrayTable):
    def __init__(self, source: ByteSource, encoding: str) -> None:
        self._source = source
        self._offsets: list[int] = []
        self._scales: dict[int, tuple[float, float]] = {}
        with source.path().open("rb") as stream:
            fields = _Fields(stream, encoding)
            offset, self.headers = fields.file_header()
            for column, header in enumerate(self.headers, start=1):
                if header.dtype == "<u2" and header.length:
                    stream.seek(offset)
                    low, high = fields.number("d"), fields.number("d")
                    self._scales[column] = (low, (high - low) / _FULL_SCALE)
                    offset += 16
                self._offsets.append(offset)
                offset += header.length * header.width
        if offset > source.path().stat().st_size:
            raise InputError(_("The file ends before its last channel does; it was cut short."))
        self.names = [header.name for header in self.headers]
        self.units = [header.unit for header in self.headers]
        self.lengths = [header.length for header in self.headers]

    def precision(self, column: int) -> float:
        return 2 * abs(self._scales.get(column, (0.0, 0.0))[1])

    def rows(
        self, numeric: Collection[int], textual: Mapping[int, str]
    ) -> Generator[RowBatch, None, None]:
        with self._source.path().open("rb") as stream:
            for start, stop in self._spans(numeric):
                cells = {c: pl.Series(self._samples(stream, c, start, stop)) for c in numeric}
                yield self._rows(cells, start, stop)

    def _samples(self, stream: IO[bytes], column: int, start: int, stop: int) -> Floats:
        header = self.headers[column - 1]
        stream.seek(self._offsets[column - 1] + start * header.width)
        data = stream.read(max(min(stop, header.length) - start, 0) * header.width)
        with np.errstate(invalid="ignore"):
            values = np.frombuffer(data, header.dtype).astype(np.float64)
        if column in self._scales:
            low, step = self._scales[column]
            return low + values * step
        return values


class _Fields:
    """Little-endian numbers, and strings that follow their length."""

    def __init__(self, stream: IO[bytes], encoding: str) -> None:
        self._stream, self._encoding = stream, encoding

    def file_header(self) -> tuple[int, list[_Header]]:
        self.number("h")  # version
        data_offset = self.number("I")
        for _comment in range(1 + _RESERVED_STRINGS):
            self._text()
        count = self.number("H")
        limits.check_columns(count)
        self._take(4 + 4 * count + 4)  # longest channel, offsets of the headers, reduction
        return data_offset, [self._channel_header() for _channel in range(count)]

    def number(self, code: str) -> Any:
        return struct.unpack("<" + code, self._take(struct.calcsize("<" + code)))[0]

    def _channel_header(self) -> _Header:
        self.number("h")  # position in the device
        length, name, unit = self.number("I"), self._text(), self._text()
        self._text()  # comment
        is_numeric, width = self.number("h") == 0, self.number("H")
        self.number("d")  # when it was stored
        extended = self._take(self.number("I"))
        self._take(2)  # linearisation and scaling modes
        self._take(8 * self.number("B") + 2)  # their points, and the thermocouple type
        self._text()  # formula
        self._take(self.number("I"))  # sensor
        days, milliseconds = struct.unpack("<dd", extended[:16].ljust(16, b"\0"))
        # Older versions leave this byte unset and store doubles.
        dtype = _STORAGE.get(extended[_STORAGE_AT] if len(extended) > _STORAGE_AT else 0, "<f8")
        width = np.dtype(dtype).itemsize if is_numeric else width
        return _Header(
            name,
            unit,
            length,
            is_numeric,
            width,
            dtype if is_numeric else "",
            days,
            milliseconds / 1000,
        )

    def _text(self) -> str:
        data = self._take(self.number("H"))
        try:
            return data.decode().strip("\0 ")
        except UnicodeDecodeError:
            return data.decode(self._encoding, "replace").strip("\0 ")

    def _take(self, size: int) -> bytes:
        data = self._stream.read(min(size, limits.MIB))
        if len(data) < size:
            raise InputError(_("The catman header is damaged at byte %d.") % self._stream.tell())
        return data
