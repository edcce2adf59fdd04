"""Find the headers in the middle of a growing file.

A logger that appends to one file may write its header again each time, or after a restart. The
rows after it may have other columns, so they must never be read under the header before it. A
*section* is one header with its rows. Like `rows`, this needs neither Django nor a database.
"""

import re
from collections.abc import Iterator
from itertools import chain, pairwise

from monitoring.loggers import rows as row_format
from monitoring.loggers.rows import Content, RowBounds

_CHUNK, _LONGEST_MARK, _LONGEST_HEADER = 2**22, 256, 2**18
# Each mark begins with fixed text, which makes the search fast.
_MARKS = {"text": rb'TOA5"? ?[,;\t]', "tob1": rb'"TOB1",', "csijson": rb'"head"\s*:'}
# What belongs to a header and stands before its mark.
_BEFORE_MARK = {"text": rb'(?:\xef\xbb\xbf)?"?\Z', "tob1": rb"\Z", "csijson": rb"(?:\{\s*)?\Z"}
_FIRST_HEADING = re.compile(rb"[^,;\t|\n]{0,40}[A-Za-z][^,;\t|\n]{0,40}[,;\t|]")
_CAMPBELL = re.compile(rb'(?:\xef\xbb\xbf)?"?(TOA5|TOB1)')
_HEADER_LINES = {b"TOA5": 4, b"TOB1": 5}


def header_starts(content: Content, first: RowBounds, start: int, end: int) -> Iterator[int]:
    """Where headers begin from `start` to about `end`. `first` describes the file's beginning."""
    heading = _heading(first)
    mark = re.compile(b"\n" + re.escape(heading) if heading else _MARKS[first.kind])
    for at in range(max(start - 1, 0), min(end, len(content)), _CHUNK):
        for found in mark.finditer(content[at : at + _CHUNK + _LONGEST_MARK]):
            place = at + found.start()
            before = re.search(_BEFORE_MARK[first.kind], content[max(place - 16, 0) : place])
            place += 1 if heading else -len(before[0] if before else b"")
            if found.start() < _CHUNK and place >= start:
                yield place


def _heading(first: RowBounds) -> bytes:
    """The first heading of a plain table with its separator, if the file begins with it."""
    line = first.header.partition(b"\n")[0]
    if first.kind != "text" or _CAMPBELL.match(line) or row_format.fields(line) != first.row_size:
        return b""
    found = _FIRST_HEADING.match(line.removeprefix(b"\xef\xbb\xbf"))
    return found[0] if found else b""


def sections(content: Content, first: RowBounds) -> Iterator[Content]:
    later = header_starts(content, first, max(first.start, 1), len(content))
    return (content.part(*ends) for ends in pairwise(chain([0], later, [len(content)])))


def joined(alike: Iterator[tuple[Content, RowBounds]]) -> Iterator[bytes]:
    """Give, piece by piece, one file of sections that have the same header."""
    between, rest = None, b""
    for section, rows in alike:
        if between is None:
            between = b""
            yield rows.header
        if rows.end > rows.start:
            yield between
            for at in range(rows.start, rows.end, _CHUNK):
                yield section[at : min(at + _CHUNK, rows.end)]
            is_open = rows.kind == "text" and section[rows.end - 1 : rows.end] != b"\n"
            between = b"," if rows.kind == "csijson" else b"\n" * is_open
        rest = section[rows.end : rows.end + _LONGEST_HEADER]
    yield rest


def is_cut_header(content: Content) -> bool:
    """Tell whether this is the beginning of a file whose first row has not been written yet."""
    head = content[:_LONGEST_HEADER]
    if len(content) > len(head):
        return False
    if any(start.startswith(head) for start in (b'"TOA5"', b'"TOB1"', b'{"head"')):
        return True
    if found := _CAMPBELL.match(head):
        return len(head.splitlines()) <= _HEADER_LINES[found[1]] and b"\0" not in head
    if re.match(rb'\s*\{\s*"head"', head):
        return b'"vals"' not in head
    # Anything with a value in it is stored, so that it fails in plain sight if it is no table.
    has_values = head.count(b"\n") > 3 or re.search(rb"[{<]|\d[-.:/]\d", head)
    return (
        not has_values and bool(_FIRST_HEADING.match(head)) and row_format.is_only_header(content)
    )
