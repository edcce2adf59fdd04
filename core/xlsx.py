"""Skip the rows of an xlsx sheet that hold only formatting, without parsing their XML.

Formatting whole columns can leave a million such rows in a small file.
"""

import re
from collections.abc import Iterator
from typing import IO

_BLOCK_BYTES = 16 * 1024
_SHEET_DATA = re.compile(rb"<((?:[\w.-]{1,40}:)?)sheetData\s*>")
_ROW_NUMBER = re.compile(rb"""[^>]*?\sr=["'](\d{1,12})["']""")
# How a value, a formula or a text begins, with or without a prefix; and a comment or CDATA.
_CONTENT = (b"<v", b":v", b"<f", b":f", b"<is", b":is", b"<!")


def without_empty_rows(sheet: IO[bytes]) -> Iterator[bytes]:
    """Yield the sheet's XML in pieces. The rows that remain keep their numbers."""
    pending = sheet.read(8 * _BLOCK_BYTES)
    if start := _SHEET_DATA.search(pending):
        yield pending[: start.end()]
        yield from _rows(sheet, pending[start.end() :], start[1])
    else:
        yield pending
    yield from iter(lambda: sheet.read(_BLOCK_BYTES), b"")


def _rows(sheet: IO[bytes], first: bytes, prefix: bytes) -> Iterator[bytes]:
    row_tag, end_tag = b"<%srow" % prefix, b"</%ssheetData" % prefix
    number, has_skipped = 0, False
    for block, is_whole in _blocks(sheet, first, row_tag, end_tag):
        # Looking for one letter first is many times faster than looking for the whole mark.
        if is_whole and not any(mark[1] in block and mark in block for mark in _CONTENT):
            has_skipped = True
        else:
            if has_skipped and number and block.startswith(row_tag):
                # A row may leave out its number, and then follows the row before it.
                yield b'%s r="%d"/>' % (row_tag, number)
            has_skipped = False
            yield block
        last = block.rfind(row_tag)
        stated = _ROW_NUMBER.match(block, last) if last >= 0 else None
        number = int(stated[1]) if stated else number + block.count(row_tag)


def _blocks(
    sheet: IO[bytes], pending: bytes, row_tag: bytes, end_tag: bytes
) -> Iterator[tuple[bytes, bool]]:
    """Cut the XML before rows, and say of each block whether it holds whole rows only."""
    starts_at_row = True
    while True:
        end = pending.find(end_tag, 0, 2 * _BLOCK_BYTES)
        cut = end if end >= 0 else pending.rfind(row_tag, 1, 2 * _BLOCK_BYTES)
        if cut >= 0:
            yield pending[:cut], starts_at_row
            pending, starts_at_row = pending[cut:], True
        elif len(pending) >= 2 * _BLOCK_BYTES:  # one row is longer than a block
            yield pending[:_BLOCK_BYTES], False
            pending, starts_at_row = pending[_BLOCK_BYTES:], False
        more = sheet.read(_BLOCK_BYTES) if len(pending) < 2 * _BLOCK_BYTES else None
        pending += more or b""
        if end >= 0 or (more == b"" and cut < 0):
            yield pending, False
            return
