"""List the segments of a TDMS file, to find what npTDMS does not report.

npTDMS keeps only the last value of each property, so it cannot tell that each segment of a
triggered recording has a start of its own. It also refuses a whole file for a damaged tail.
The layout is that of NI's "TDMS File Format Internal Structure".
"""

import io
import struct
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import IO, Any

_LEAD_IN = 28
_HAS_METADATA, _NEW_OBJECT_LIST, _HAS_DATA, _BIG_ENDIAN = 2, 4, 8, 64
_NO_DATA, _SAME_INDEX = 0xFFFFFFFF, 0
_SCALER_BYTES = {0x1269: 20, 0x126A: 17, 0x1369: 17}  # by the marks of DAQmx's raw data
_STRING, _TIMESTAMP = 0x20, 0x44
_CODES = dict(enumerate("bhiqBHIQfd", 1)) | {0x19: "f", 0x1A: "d", 0x21: "?"}
_SIZES = {kind: struct.calcsize(code) for kind, code in _CODES.items()}
_SIZES |= {_TIMESTAMP: 16, 0x08000C: 8, 0x10000D: 16}
_WATCHED = ("wf_start_time", "wf_start_offset", "wf_increment", "unit_string")


@dataclass(frozen=True)
class TdmsSegment:
    """Positions in the file, in bytes. `end` may lie past the end of a file that was cut."""

    start: int
    data: int
    end: int
    flags: int


def find_segments(file: IO[bytes], size: int) -> list[TdmsSegment]:
    """The segments from the start of the file up to the first that is damaged."""
    segments, at = [], 0
    while at + _LEAD_IN <= size:
        file.seek(at)
        lead_in = file.read(_LEAD_IN)
        flags = int.from_bytes(lead_in[4:8], "little")
        length, metadata = struct.unpack(f"{_byte_order(flags)}QQ", lead_in[12:])
        if lead_in[:4] != b"TDSm" or metadata > min(length, size - at - _LEAD_IN):
            break
        segments.append(TdmsSegment(at, at + _LEAD_IN + metadata, at + _LEAD_IN + length, flags))
        at = segments[-1].end
    return segments


def property_changes(
    file: IO[bytes], segments: Sequence[TdmsSegment], size: int
) -> dict[str, list[tuple[int, dict[str, Any]]]]:
    """For each channel's path, its timing and unit from each sample at which they change.

    A start is in seconds since 1904. The result is empty if only one segment has such properties.
    """
    if sum(b"wf_" in text or b"unit_" in text for text in _metadata(file, segments)) < 2:
        return {}
    reader = _MetadataReader()
    changes: dict[str, list[tuple[int, dict[str, Any]]]] = defaultdict(list)
    samples: dict[str, int] = defaultdict(int)
    for segment, text in zip(segments, _metadata(file, segments), strict=True):
        reader.read(text, segment.flags)
        length = min(segment.end, size) - segment.data if segment.flags & _HAS_DATA else 0
        for path, count in reader.samples_in(length).items():
            if count and (not changes[path] or changes[path][-1][1] != reader.properties[path]):
                changes[path].append((samples[path], dict(reader.properties[path])))
            samples[path] += count
    return changes


def _metadata(file: IO[bytes], segments: Sequence[TdmsSegment]) -> Iterator[bytes]:
    for segment in segments:
        file.seek(segment.start + _LEAD_IN)
        has_metadata = segment.flags & _HAS_METADATA
        yield file.read(segment.data - segment.start - _LEAD_IN) if has_metadata else b""


def _byte_order(flags: int) -> str:
    return ">" if flags & _BIG_ENDIAN else "<"


@dataclass(frozen=True)
class _DataIndex:
    """What one channel has in each chunk of a segment. DAQmx's channels share their bytes."""

    samples: int
    size: int
    is_shared: bool = False


class _MetadataReader:
    """Follows the list of channels and their properties from segment to segment."""

    def __init__(self) -> None:
        self.properties: dict[str, dict[str, Any]] = defaultdict(dict)
        self._indexes: dict[str, _DataIndex] = {}
        self._with_data: dict[str, _DataIndex] = {}
        self._stream, self._order = io.BytesIO(), "<"

    def read(self, metadata: bytes, flags: int) -> None:
        if not metadata:
            return
        self._stream, self._order = io.BytesIO(metadata), _byte_order(flags)
        if flags & _NEW_OBJECT_LIST:
            self._with_data = {}
        for _object in range(self._number("I")):
            path, mark = self._text(), self._number("I")
            if mark == _NO_DATA:
                self._with_data.pop(path, None)
            else:
                if mark != _SAME_INDEX:
                    self._indexes[path] = self._index(mark)
                if path in self._indexes:
                    self._with_data[path] = self._indexes[path]
            for _property in range(self._number("I")):
                name, value = self._text(), self._value(self._number("I"))
                if name in _WATCHED:
                    self.properties[path][name] = value

    def samples_in(self, length: int) -> dict[str, int]:
        """The samples of each channel in `length` bytes. A last chunk that was cut counts whole."""
        indexes = self._with_data.values()
        chunk = sum(index.size for index in indexes if not index.is_shared)
        chunk += max((index.size for index in indexes if index.is_shared), default=0)
        chunks = -(-length // chunk) if chunk else 0
        return {path: chunks * index.samples for path, index in self._with_data.items()}

    def _index(self, mark: int) -> _DataIndex:
        kind, _dimension, samples = (self._number(code) for code in "IIQ")
        if mark in _SCALER_BYTES:
            self._stream.read(self._number("I") * _SCALER_BYTES[mark])
            width = sum(self._number("I") for _buffer in range(self._number("I")))
            return _DataIndex(samples, samples * width, is_shared=True)
        return _DataIndex(samples, self._number("Q") if kind == _STRING else samples * _SIZES[kind])

    def _value(self, kind: int) -> Any:
        if kind == _STRING:
            return self._text()
        if kind == _TIMESTAMP:
            if self._order == "<":
                fraction, seconds = self._number("Q"), self._number("q")
            else:
                seconds, fraction = self._number("q"), self._number("Q")
            return seconds + fraction / 2**64
        return self._number(_CODES[kind]) if kind in _CODES else self._stream.read(_SIZES[kind])

    def _text(self) -> str:
        return self._stream.read(self._number("I")).decode(errors="replace")

    def _number(self, code: str) -> Any:
        return struct.unpack(self._order + code, self._stream.read(struct.calcsize(code)))[0]
