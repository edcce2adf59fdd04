"""Split a logger's file into its header and its whole rows, without reading any value.

The server and `spanlife send` both use this, so it needs neither Django nor a database. A file is
split only if each row has its own date, because only then does a part of it read as the whole does.
"""

import os
import re
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Literal

_HEAD_BYTES = 2**18
_MOST_HEADER_LINES, _ROWS_COMPARED = 200, 20
_TOB1, _BOM = b'"TOB1",', b"\xef\xbb\xbf"
_TOA5 = re.compile(rb'(?:\xef\xbb\xbf)?"?TOA5"? ?[,;\t]')
_CSIJSON = re.compile(rb'\s*\{\s*"head"\s*:.*?"data"\s*:\s*\[', re.DOTALL)
_JSON_RECORD_END = re.compile(rb'"vals"\s*:\s*\[[^\]]*\]\s*\}')
_LINE_END = re.compile(rb"\n")
_JSON_TABLE = re.compile(rb'"table_name"\s*:\s*"([^"]*)"')
_JSON_FIRST = re.compile(rb'[\s,]*\{\s*"time"')
# A date with separators, or seconds since 1970, in the first or second field.
_DATED_ROW = re.compile(
    rb'(?:\d+[,;\t|])?\s*"?'
    rb"(?:\d{4}[-/.]\d\d?[-/.]\d\d?[T\s,;\"|]|\d\d?[-/.]\d\d?[-/.]\d{2,4}[\s,;\"|]|[12]\d{9})"
)
_DECIMALS = re.compile(rb"[-+ ]*\d+[.,](\d+)")
_QUOTED = re.compile(rb'"[^"]*"')
# The end of a row: it has no letters, except those of a time, an exponent, NAN or INF.
_ROW_END = re.compile(
    rb'(?:(?:A?N|N?F)")?(?:[-+\d \t\r.,;:|"/]|NAN|INF|(?<=\d)[ETZ])*\n', re.IGNORECASE
)
_OTHER_BINARY = (b"TDSm", b"PAR1", b"PK\x03\x04", b"MATL", b"\x89HDF")


class Content:
    """A file's bytes up to its present size, read slice by slice.

    A memory map would end the process if the logger shortened the file meanwhile.
    """

    def __init__(self, file: IO[bytes], start: int = 0, end: int | None = None) -> None:
        self._file, self._start = file, start
        self._size = (file.seek(0, os.SEEK_END) if end is None else end) - start

    def part(self, start: int, end: int) -> "Content":
        return Content(self._file, self._start + start, self._start + end)

    def __len__(self) -> int:
        return self._size

    def __getitem__(self, window: slice) -> bytes:
        start, end, _step = window.indices(self._size)
        self._file.seek(self._start + start)
        return self._file.read(max(end - start, 0))

    def line_start(self, at: int) -> int:
        """Where the line begins that `at` is in or just after."""
        first = max(at - _HEAD_BYTES, 0)
        return first + self[first:at].rfind(b"\n") + 1


@dataclass(frozen=True)
class RowBounds:
    """A file's header, which may be empty, and where its whole rows end.

    `row_size` tells tables apart: it is the bytes of a binary record, the fields of a line of text,
    or the values of a JSON record. It is 0 for binary rows without a header. The last line of text
    before `end` may lack its line break, if it is plainly complete.
    """

    kind: Literal["text", "tob1", "csijson"]
    header: bytes
    end: int
    row_size: int
    table: str = ""

    @property
    def start(self) -> int:
        return len(self.header)

    @property
    def begins_in_a_row(self) -> bool:
        """Whether what stands before the rows is no header, but the end of a row that was cut."""
        return self.kind == "text" and bool(_ROW_END.fullmatch(self.header))

    def row_end(self, content: Content, at: int) -> int:
        """Where the row ends that holds the byte `at`."""
        if self.kind == "tob1":
            return min(at + self.row_size - (at - self.start) % self.row_size, self.end)
        ahead = content[at : min(at + _HEAD_BYTES, self.end)]
        found = (_JSON_RECORD_END if self.kind == "csijson" else _LINE_END).search(ahead)
        return at + found.end() if found else self.end

    def as_file(self, content: Content, start: int, end: int) -> Iterator[bytes]:
        """Give, piece by piece, a file of the header and the rows from `start` to `end`."""
        yield self.header
        if self.kind == "csijson":
            start = start + max(content[start : start + 4096].find(b"{"), 0)
        for at in range(start, end, 2**22):
            yield content[at : min(at + 2**22, end)]
        if self.kind == "csijson":
            yield b"]}"


@contextmanager
def opened(path: Path) -> Iterator[Content]:
    with path.open("rb") as file:
        yield Content(file)


def split(content: Content) -> RowBounds | None:
    """None for a file that can only be taken whole. Raises InputError at a bad TOB1 header."""
    head = content[:_HEAD_BYTES]
    if head.startswith(_TOB1):
        return _tob1(head, len(content))
    if (found := _CSIJSON.match(head)) or _JSON_FIRST.match(head):
        return _csijson(content, found[0] if found else b"")
    if _is_tob1_record(head):
        return RowBounds("tob1", b"", len(content), 0)
    return None if b"\0" in head[:4096] else _text(content, head)


def is_only_header(content: Content) -> bool:
    """Tell whether a file is a little text, in which no line begins with a number or a date."""
    head = content[:4096]
    return len(content) < 4096 and not re.search(rb'\0|^[\s"+-]*\d', head, re.MULTILINE)


def _tob1(head: bytes, size: int) -> RowBounds | None:
    from monitoring.readers import tob1  # Polars is slow to import, and only TOB1 needs it

    if head.count(b"\n") < 5:
        return None
    header = tob1.read_header(head)
    if header.names[0] != "SECONDS":
        return None
    row_size = header.record.itemsize
    end = size - (size - header.size) % row_size
    return RowBounds("tob1", head[: header.size], end, row_size, _campbell_table(head))


def _is_tob1_record(head: bytes) -> bool:
    """A record starts with seconds since 1990 and nanoseconds, which are not all printable."""
    if len(head) < 12 or head.startswith(_OTHER_BINARY) or head[:2] in (b"\xff\xfe", b"\xfe\xff"):
        return False
    seconds, nanoseconds = struct.unpack_from("<II", head)
    return b"\0" in head[4:12] and seconds > 3e8 and nanoseconds < 1e9 and nanoseconds % 1000 == 0


def _csijson(content: Content, header: bytes) -> RowBounds:
    tail = max(len(content) - _HEAD_BYTES, len(header))
    last = next(reversed(list(_JSON_RECORD_END.finditer(content[tail:]))), None)
    table = _JSON_TABLE.search(header)
    row_size = last[0].count(b",") + 1 if last else header.count(b'"name"')
    name = table[1].decode(errors="replace") if table else ""
    return RowBounds("csijson", header, tail + last.end() if last else len(header), row_size, name)


def _text(content: Content, head: bytes) -> RowBounds | None:
    lines = head.split(b"\n", _MOST_HEADER_LINES + _ROWS_COMPARED)
    whole = lines[:-1]
    if _TOA5.match(head):
        if len(whole) < 4 or b"TIMESTAMP" not in whole[1]:
            return None
        first, table, row_size = 4, _campbell_table(head), fields(whole[1])
    elif (found := _first_row(whole or lines)) is not None:
        first, table, row_size = found, "", fields(lines[found])
    else:
        return None
    header = b"".join(line + b"\n" for line in whole[:first])
    end = max(content.line_start(len(content)), len(header))
    before = content[max(end - _HEAD_BYTES, len(header)) : end].splitlines()[-_ROWS_COMPARED:]
    if 0 < len(content) - end < _HEAD_BYTES and _is_complete(content[end:], before, row_size):
        end = len(content)
    return RowBounds("text", header, end, row_size, table)


def _first_row(lines: list[bytes]) -> int | None:
    """The first of several dated lines with the same number of fields."""
    for at in range(min(len(lines), _MOST_HEADER_LINES)):
        rows = [line.removeprefix(_BOM) for line in lines[at : at + 3] if line.strip()]
        alike = len({fields(row) for row in rows}) == 1 and fields(lines[at]) > 1
        if alike and all(_DATED_ROW.match(row) for row in rows):
            return at
    return None


def _cells(line: bytes) -> list[bytes]:
    plain = _QUOTED.sub(b'""', line.strip(b"\r"))
    return plain.split(next((mark for mark in (b"\t", b";", b"|", b",") if mark in plain), None))


def fields(line: bytes) -> int:
    return len(_cells(line))


def _is_complete(line: bytes, before: list[bytes], row_size: int) -> bool:
    """Tell whether a last line without a line break was not cut, as "-12" may be of "-120.5"."""
    if fields(line) != row_size:
        return False
    if line.endswith(b"\r") or _cells(line)[-1] == b'""':
        return True
    numbers = [_DECIMALS.fullmatch(_cells(each)[-1]) for each in (*before, line) if each.strip()]
    # The decimals that may still follow could then change the value by very little.
    decimals = [len(number[1]) for number in numbers if number]
    return len(decimals) == len(numbers) > 1 and decimals[-1] >= min(max(decimals), 3)


def _campbell_table(head: bytes) -> str:
    identity = head.partition(b"\n")[0].decode(errors="replace")
    return re.split("[,;\t]", identity)[-1].strip('"\r ')
