"""A text file of any encoding and line end as pieces of whole UTF-8 lines."""

import codecs
from collections.abc import Generator
from contextlib import closing
from dataclasses import dataclass

import numpy as np

from core.errors import InputError
from core.i18n import gettext as _
from core.text import HEAD_BYTES, detect_encoding
from monitoring.readers import limits
from monitoring.readers.source import ByteSource

PIECE_BYTES = 4 * limits.MIB
FIRST_PIECE_BYTES = limits.MIB // 4
_HEAD_LINES = 2000
# What a power cut or an old program leaves at the end of a file.
_PADDING = b"\0\x1a"


@dataclass(frozen=True)
class TextPiece:
    data: bytes  # a carriage return may be left before a line feed
    line: int  # the number of its first line
    count: int  # of its line ends; only a file's last piece may lack the last one
    progress: float
    is_last: bool = False


class TextFile:
    def __init__(self, source: ByteSource, encoding: str | None) -> None:
        self._source = source
        self.encoding = detect_encoding(source.head(HEAD_BYTES), encoding or "")
        self.head: list[str] = []
        with closing(self.pieces(size=FIRST_PIECE_BYTES)) as pieces:
            for piece in pieces:
                self.head += piece.data.decode().replace("\r", "").removesuffix("\n").split("\n")
                if len(self.head) >= _HEAD_LINES or sum(map(len, self.head)) > 4 * limits.MIB:
                    break
        if not any(line.strip() for line in self.head):
            raise InputError(_("The file is empty."))
        del self.head[_HEAD_LINES:]

    def pieces(
        self, first_line: int = 1, size: int | None = None
    ) -> Generator[TextPiece, None, None]:
        """The file from `first_line` on."""
        line, rest = 1, b""
        for data, progress, is_last in self._decoded(size or PIECE_BYTES):
            end = len(data) if is_last else data.rfind(b"\n") + 1
            if end or is_last:
                whole, rest = b"".join((rest, memoryview(data)[:end])), data[end:]
            else:
                whole, rest = b"", rest + data
            count = _count(whole, b"\n")
            _check_length(whole, line)
            _check_length(rest, line + count)
            skipped = min(max(first_line - line, 0), count)
            if skipped:
                whole = whole.split(b"\n", skipped)[-1]
            if whole and line + skipped >= first_line:
                yield TextPiece(whole, line + skipped, count - skipped, progress, is_last)
            line += count

    def _decoded(self, size: int) -> Generator[tuple[bytes, float, bool], None, None]:
        decoder = self.encoding.decoder()
        is_plain = codecs.lookup(self.encoding.name).name.startswith(("utf-8", "cp12", "iso8859"))
        held = b""
        with closing(self._source.chunks(size, FIRST_PIECE_BYTES)) as chunks:
            following = next(chunks, None)
            while following:
                (data, progress), following = following, next(chunks, None)
                if not (is_plain and data.isascii() and not decoder.getstate()[0]):
                    data = decoder.decode(data, final=not following).encode(errors="replace")
                data, held = held + data, b""
                if not following:
                    data = data.rstrip(_PADDING)
                elif data.endswith(b"\r"):
                    data, held = data[:-1], b"\r"
                yield _with_line_feeds(data), progress, not following


def is_text(head: bytes, encoding: str) -> bool:
    """Whether a file that begins with these bytes is text. A chosen encoding says that it is."""
    try:
        return bool(encoding or detect_encoding(head))
    except InputError:
        return False


def _count(data: bytes, byte: bytes) -> int:
    """Count a byte faster than bytes.count does, and let other threads run meanwhile."""
    array, step = np.frombuffer(data, np.uint8), limits.MIB // 4
    return sum(
        int(np.count_nonzero(array[at : at + step] == byte[0])) for at in range(0, len(data), step)
    )


def _with_line_feeds(data: bytes) -> bytes:
    if b"\r" not in data:
        return data
    if len(data) > 2 * FIRST_PIECE_BYTES and _count(data, b"\r") == _count(data, b"\n"):
        return data
    return data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")


def _check_length(data: bytes, line: int) -> None:
    at = 0
    while len(data) - at > limits.MAX_LINE_BYTES:
        end = data.rfind(b"\n", at, at + limits.MAX_LINE_BYTES + 1)
        if end < 0:
            raise InputError(
                _("Line %(line)d is longer than the limit of %(limit)s.")
                % {
                    "line": line + data.count(b"\n", 0, at),
                    "limit": limits.size_text(limits.MAX_LINE_BYTES),
                }
            )
        at = end + 1
