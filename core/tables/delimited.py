"""Split delimited text into grids of cells, one for each possible separator."""

import csv
import io
import re
from collections.abc import Iterator
from functools import partial
from typing import IO

from core.errors import InputError
from core.i18n import gettext as _
from core.tables.columns import SEPARATORS, Options
from core.tables.grid import Grid, Record
from core.tables.results import Question
from core.text import HEAD_BYTES, Encoding, detect_encoding

_MAX_LINE_CHARACTERS = 1_000_000

_BLOCK_BYTES = 256 * 1024
_OTHER_ENCODINGS = ("cp1250", "cp1251", "cp1252", "cp1253", "gbk", "big5", "cp932", "cp949")
_WIDE_GAP = "  "
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[,;\t]*\s*', re.IGNORECASE)
# A unit in brackets belongs to the word before it.
_WORD = re.compile(r'"([^"]*)"|(\S+(?: [(\[][^)\]]*[)\]](?!\S))?)')


def text_grids(file: IO[bytes], options: Options) -> list[Grid]:
    encoding = _encoding(file, options.encoding)
    if encoding.doubtful:
        problem = _("The text is neither Unicode nor in a Western code page.")
        advice = _("Save it as UTF-8, or set the option “encoding”, for example to one of: %s.")
        raise Question(problem, advice % ", ".join(_OTHER_ENCODINGS), "encoding", _OTHER_ENCODINGS)
    first = next(_lines(file, encoding), "")
    if options.separator:
        separators = [SEPARATORS[options.separator]]
    elif declared := _SEPARATOR_LINE.fullmatch(first):
        separators = [declared[1]]
    else:
        separators = [*SEPARATORS.values(), _WIDE_GAP]
    notes = (encoding.note,) if encoding.note else ()
    return [
        Grid(partial(_records, file, encoding, separator), separator, notes=notes)
        for separator in separators
    ]


def _encoding(file: IO[bytes], chosen: str) -> Encoding:
    """Detect the encoding at the first byte beyond ASCII, which may be far down a long table."""
    file.seek(0)
    block = file.read(HEAD_BYTES)
    encoding = detect_encoding(block, chosen)
    if chosen or encoding.name != "utf-8":
        return encoding
    while block and block.isascii():
        block = file.read(_BLOCK_BYTES)
    return detect_encoding((block + file.read(HEAD_BYTES)).replace(b"\0", b""))


def _lines(file: IO[bytes], encoding: Encoding) -> Iterator[str]:
    """Yield the lines of the file.

    It keeps its own position, so that two passes can run at once.
    """
    decoder, offset, rest = encoding.decoder(), 0, ""
    while True:
        file.seek(offset)
        block = file.read(_BLOCK_BYTES)
        offset += len(block)
        text = decoder.decode(block, not block).replace("\0", "").replace("\x1a", "")
        lines = io.StringIO(rest + text, newline="").readlines()
        if not block:
            yield from lines
            return
        rest = lines.pop() if lines else ""
        yield from lines
        if len(rest) > _MAX_LINE_CHARACTERS:
            raise InputError(
                _("A line is longer than %(limit)d characters.") % {"limit": _MAX_LINE_CHARACTERS}
            )


def _records(file: IO[bytes], encoding: Encoding, separator: str) -> Iterator[Record]:
    lines = enumerate(_lines(file, encoding), 1)
    for number, line in lines:
        if number == 1 and _SEPARATOR_LINE.fullmatch(line):
            continue
        if separator == " ":
            yield number, [quoted or word for quoted, word in _WORD.findall(line)]
        elif separator == _WIDE_GAP:
            yield number, re.split(r"\s{2,}", line.strip())
        elif '"' in line:
            yield number, _quoted_cells(number, line, lines, separator)
        else:
            yield number, line.rstrip("\r\n").split(separator)


def _quoted_cells(
    number: int, line: str, following: Iterator[tuple[int, str]], separator: str
) -> list[str]:
    """Split lines that have quotes into cells.

    A stray quote is accepted within a line, but it must not take in the lines below.
    """

    def lines() -> Iterator[str]:
        yield line
        # A mark alone in a cell, above a row just as wide, is a ditto and not a quotation.
        ditto = '"' in map(str.strip, line.split(separator))
        for _number, text in following:
            if ditto and text.count(separator) == line.count(separator):
                raise _unclosed(number)
            yield text

    reader = csv.reader(lines(), delimiter=separator, skipinitialspace=True, strict=True)
    try:
        return next(reader)
    except csv.Error:
        if reader.line_num == 1 and len(line) < csv.field_size_limit():
            return next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    raise _unclosed(number)


def _unclosed(number: int) -> InputError:
    return InputError(
        _("Line %(line)d opens a quotation mark that is not closed, or has too long a cell.")
        % {"line": number}
    )
