"""Campbell Scientific TOB1: five lines of header, then binary records of one size."""

import mmap
import re
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from core.errors import InputError
from core.i18n import gettext as _
from core.text import decode
from mechanics.arrays import Floats
from monitoring.readers import campbell, limits
from monitoring.readers.base import Caveat, LoggerFile
from monitoring.readers.options import ReadOptions
from monitoring.readers.signal_file import OpenedTable
from monitoring.readers.source import ByteSource
from monitoring.readers.splitting import split_line
from monitoring.readers.table import ArrayTable

_SIGNATURE = b'"TOB1",'
_EPOCH = 631_152_000  # 1 January 1990, in seconds since 1970
_TYPES = {
    **{"ULONG": "<u4", "LONG": "<i4", "USHORT": "<u2", "SHORT": "<i2"},
    **{"UINT4": ">u4", "INT4": ">i4", "UINT2": ">u2", "INT2": ">i2", "FP2": ">u2"},
    **{"IEEE4": "<f4", "IEEE4L": "<f4", "IEEE4B": ">f4"},
    **{"IEEE8": "<f8", "IEEE8L": "<f8", "IEEE8B": ">f8"},
    **{"BOOL": "u1", "BOOL8": "u1", "BOOL2": ">u2", "BOOL4": ">u4"},
    **{"SECNANO": "V8", "NSEC": "V8"},  # such as the time of a maximum; these are not channels
}
_INVALID = {"UINT2": 2**16 - 1, "LONG": -(2**31), "INT4": -(2**31)}


@dataclass(frozen=True)
class Tob1Header:
    """The fields of a table. Two headers are equal if their records are alike."""

    names: tuple[str, ...]
    units: tuple[str, ...]
    processing: tuple[str, ...]
    types: tuple[str, ...]
    size: int = field(compare=False)  # of the header, in bytes

    @property
    def record(self) -> np.dtype[np.void]:
        """The layout of one record, whose `itemsize` is its length in bytes."""
        return np.dtype([(str(at), _numpy_type(kind)) for at, kind in enumerate(self.types)])


def recognises(head: bytes) -> bool:
    return head.startswith(_SIGNATURE)


def read(source: ByteSource, options: ReadOptions) -> LoggerFile:
    table = _Tob1Table(source, options.encoding or "")
    opened = OpenedTable(source.name, "Campbell TOB1", table, options, tuple(table.notes))
    return campbell.open_table(opened, table.processing)


def read_header(start: bytes, encoding: str = "") -> Tob1Header:
    """Read the header from the first bytes of a file."""
    *lines, records = start.split(b"\n", 5)
    if len(lines) < 5:
        raise InputError(_("The TOB1 header has fewer than its five lines."))
    text = decode(b"\n".join(lines[1:]), encoding)[0].replace("\r", "")
    rows = [tuple(split_line(line, ",")) for line in text.split("\n")]
    if len(rows) != 4 or len(set(map(len, rows))) > 1:
        raise InputError(_("The lines of the TOB1 header do not list the same number of fields."))
    names, units, processing, types = rows
    limits.check_columns(len(names))
    types = tuple(map(str.upper, types))
    return Tob1Header(names, units, processing, types, len(start) - len(records))


def _numpy_type(kind: str) -> str:
    if text := re.fullmatch(r"ASCII\(([1-9]\d{0,3})\)", kind):
        return f"V{text[1]}"
    if kind not in _TYPES:
        raise InputError(_("The TOB1 type “%s” is not read. Convert the file to TOA5.") % kind[:20])
    return _TYPES[kind]


class _Tob1Table(ArrayTable):
    """The columns are those of the same table in TOA5: seconds and nanoseconds make one."""

    def __init__(self, source: ByteSource, encoding: str) -> None:
        self._source = source
        self.notes: list[str] = []
        self._header = header = read_header(source.head(limits.MIB), encoding)
        self._record = header.record
        self._runs = self._find_runs(encoding)
        self._is_timed = header.names[:2] == ("SECONDS", "NANOSECONDS")
        if self._is_timed and header.types[:2] != ("ULONG", "ULONG"):
            raise InputError(_("The times of a TOB1 file must have the type ULONG."))
        self.names, self.units, self.processing = (
            [first, *row[2:]] if self._is_timed else list(row)
            for first, row in (
                ("TIMESTAMP", header.names),
                ("TS", header.units),
                ("", header.processing),
            )
        )
        self.lengths = [sum(count for _offset, count in self._runs)] * len(self.names)
        if not self.lengths[0]:
            raise InputError(_("The file has no rows of numbers."))
        self.sample = self._first_rows_as_text()

    def _find_runs(self, encoding: str) -> list[tuple[int, int]]:
        """The offset and the number of the records below each header. Joined files have many."""
        runs, at = [], 0
        with (
            self._source.path().open("rb") as file,
            mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data,
        ):
            while at < len(data):
                header = read_header(data[at : at + 2 * self._header.size + 1024], encoding)
                if header != self._header:
                    text = _("A second header at byte %d has other columns. Split the file there.")
                    raise InputError(text % at)
                start = at + header.size
                at = following if (following := data.find(_SIGNATURE, start)) >= 0 else len(data)
                runs.append((start, self._whole_records(data, start, at)))
        return runs

    def _whole_records(self, data: mmap.mmap, start: int, stop: int) -> int:
        size = self._record.itemsize
        count = (stop - start) // size
        # A power cut leaves zeros, which no record with a time consists of.
        while count and self._header.names[0] == "SECONDS":
            if any(data[start + (count - 1) * size : start + count * size]):
                break
            count -= 1
        if start + count * size < stop and not self.notes:
            self.notes.append(Caveat(_("The file was cut short; it was read as far as it goes.")))
        return count

    def _cells(self, columns: Collection[int], start: int, stop: int) -> dict[int, pl.Series]:
        records = self._records(start, stop)
        return {column: self._column(records, column) for column in columns}

    def _spans(self, columns: Collection[int]) -> list[tuple[int, int]]:
        # Whole records are read, however few of their fields are wanted.
        total, size = self.lengths[0], max(8 * limits.MIB // self._record.itemsize, 1)
        return [(start, min(start + size, total)) for start in range(0, total, size)]

    def _records(self, start: int, stop: int) -> NDArray[np.void]:
        parts, size = [], self._record.itemsize
        with self._source.path().open("rb") as file:
            for offset, count in self._runs:
                first, last = max(start, 0), min(stop, count)
                if first < last:
                    file.seek(offset + first * size)
                    parts.append(file.read((last - first) * size))
                start, stop = start - count, stop - count
        return np.frombuffer(b"".join(parts), self._record)

    def _column(self, records: NDArray[np.void], column: int) -> pl.Series:
        if self._is_timed and column == 1:
            seconds, nanoseconds = (records[name].astype(np.int64) for name in "01")
            microseconds = (seconds + _EPOCH) * 10**6 + (nanoseconds + 500) // 1000
            return pl.Series(microseconds.view("datetime64[us]"))
        index = column if self._is_timed else column - 1
        stored, kind = records[str(index)], self._header.types[index]
        if stored.dtype.kind == "V":
            return pl.repeat("text", len(records), eager=True)
        return pl.Series(_as_numbers(stored, kind))


def _as_numbers(stored: NDArray[Any], kind: str) -> Floats:
    if kind == "FP2":  # a sign bit, two bits for the number of decimals, and 13 for the digits
        digits, decimals = stored & 0x1FFF, stored >> 13 & 3
        values = np.where(stored >> 15, -1.0, 1.0) * digits / 10.0**decimals
        return np.where(digits > 7999, np.nan, values)
    with np.errstate(invalid="ignore"):
        values = stored.astype(np.float64)
    return np.where(values == _INVALID[kind], np.nan, values) if kind in _INVALID else values
