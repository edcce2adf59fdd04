"""Read the sheets of an xlsx workbook as grids of cells.

Data-frame readers give a column one type and turn error cells into blanks. Here each cell must
keep its own type, its error and its row number, so the sheet's XML is streamed directly.
"""

import posixpath
import re
import zipfile
import zlib
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from functools import cache, partial
from typing import IO, Any
from xml.etree.ElementTree import Element, ParseError, XMLPullParser

from core.errors import InputError
from core.i18n import gettext as _
from core.tables.grid import Exact, Grid, Record, check_width
from core.xlsx import without_empty_rows

_MAX_SHEET_BYTES = 2 * 1024**3
_MAX_PART_BYTES = 100 * 1024**2

_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, ParseError, EOFError),
    *(LookupError, ValueError, OverflowError, RuntimeError),
)
# ECMA-376 part 1, 18.8.30: the built-in formats that show a percentage, a date or a time.
_BUILT_IN_FORMATS = {
    **dict.fromkeys((9, 10), "0%"),
    **dict.fromkeys((*range(14, 18), 22, *range(27, 37), *range(50, 59)), "ymd"),
    **dict.fromkeys((*range(18, 22), *range(45, 48)), "hms"),
}
_FORMAT_LITERALS = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].|general', re.IGNORECASE)
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")


def workbook_grids(file: IO[bytes]) -> list[Grid]:
    """Return a grid for each visible sheet."""
    try:
        workbook = _Workbook(zipfile.ZipFile(file))
    except InputError:
        raise
    except _DAMAGE:
        raise _damaged() from None
    return [
        Grid(partial(workbook.records, path), sheet=name) for name, path in workbook.sheets.items()
    ]


def _damaged() -> InputError:
    return InputError(_("This is not an xlsx workbook, or it is damaged. Save it as xlsx or CSV."))


class _Workbook:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        links = list(self._elements("xl/_rels/workbook.xml.rels", "Relationship"))
        paths = {
            link.attrib["Id"]: posixpath.normpath(posixpath.join("/xl", link.attrib["Target"]))[1:]
            for link in links
        }
        parts = {
            posixpath.basename(link.attrib["Type"]): paths[link.attrib["Id"]] for link in links
        }
        self.sheets = {
            sheet.attrib["name"]: paths[value]
            for sheet in self._elements("xl/workbook.xml", "sheet")
            for key, value in sheet.items()
            if key.endswith("}id") and sheet.get("state", "visible") == "visible"
        }
        self._from_1904 = any(
            settings.get("date1904") in ("1", "true")
            for settings in self._elements("xl/workbook.xml", "workbookPr")
        )
        self._strings = [_text(item) for item in self._elements(parts.get("sharedStrings"), "si")]
        self._formats = self._read_formats(parts.get("styles"))

    def _elements(
        self, path: str | None, tag: str, limit: int = _MAX_PART_BYTES
    ) -> Iterator[Element]:
        if path is None:
            return
        if self._archive.getinfo(path).file_size > limit:
            raise InputError(
                _("The workbook unpacks to more than %(limit)d MB. Save it as CSV.")
                % {"limit": limit // 1024**2}
            )
        with self._archive.open(path) as part:
            for element in _parsed(without_empty_rows(part)):
                if element.tag.rpartition("}")[2] == tag:
                    yield element
                    if len(element):
                        element.clear()

    def _read_formats(self, path: str | None) -> list[str]:
        codes = _BUILT_IN_FORMATS | {
            int(entry.attrib["numFmtId"]): _FORMAT_LITERALS.sub("", entry.attrib["formatCode"])
            for entry in self._elements(path, "numFmt")
        }
        return [
            codes.get(int(style.get("numFmtId", "0")), "").lower()
            for styles in self._elements(path, "cellXfs")
            for style in styles
        ]

    def records(self, path: str) -> Iterator[Record]:
        line = 0
        try:
            for row in self._elements(path, "row", _MAX_SHEET_BYTES):
                line = int(row.get("r", line + 1))
                yield line, self._cells(line, row)
        except InputError:
            raise
        except _DAMAGE:
            raise _damaged() from None

    def _cells(self, line: int, row: Element) -> list[str]:
        cells: list[str] = []
        index = -1
        for cell in row:
            letters = cell.get("r", "").rstrip("0123456789")
            index = _column_index(letters) if letters else index + 1
            if len(cell) and (value := self._value(cell)):
                check_width(line, index + 1)
                cells += [""] * (index - len(cells))
                cells.append(value)
        return cells

    def _value(self, cell: Element) -> str:
        kind, space = cell.get("t", "n"), cell.tag[:-1]
        if kind == "inlineStr":
            return "".join(_text(item) for item in cell.findall(space + "is"))
        stored = cell.findtext(space + "v")
        if not stored:
            never_calculated = kind != "str" and cell.find(space + "f") is not None
            return "#VALUE!" if never_calculated else ""
        if kind == "s":
            return self._strings[int(stored)]
        if kind == "b":
            return "true" if stored == "1" else "false"
        if kind != "n":
            return stored
        return self._number(
            float(stored), self._formats[int(cell.get("s", 0))] if self._formats else ""
        )

    def _number(self, value: float, code: str) -> str:
        """Format a number as the sheet shows it: as a date, a percentage, or a code such as 007."""
        if _shows_time(code) and 0 <= value < 2_900_000:
            return self._moment(value, dated="y" in code or "d" in code)
        if "%" in code:
            return Exact(f"{value * 100:.15g} %")
        if value.is_integer() and abs(value) < 1e16:
            return Exact(str(int(value)).zfill(0 if code.strip("0") else len(code)))
        return Exact(repr(value))

    def _moment(self, days: float, dated: bool) -> str:
        # The 1900 system counts a 29 February 1900 that never was.
        origin = date(1904, 1, 1) if self._from_1904 else date(1899, 12, 30 if days >= 61 else 31)
        moment = datetime.combine(origin, time()) + timedelta(milliseconds=round(days * 86_400_000))
        if days < 1 and not dated:
            return moment.time().isoformat()
        return moment.isoformat(" ").removesuffix(" 00:00:00")


def _parsed(pieces: Iterator[bytes]) -> Iterator[Element]:
    """Yield each element of an XML document when it ends."""
    parser: Any = XMLPullParser()
    for piece in pieces:
        parser.feed(piece)
        yield from (element for _event, element in parser.read_events())
    parser.close()
    yield from (element for _event, element in parser.read_events())


@cache
def _shows_time(code: str) -> bool:
    return any(letter in code for letter in "ymdhs")


@cache
def _column_index(letters: str) -> int:
    index = 0
    for letter in letters:
        index = index * 26 + ord(letter) - ord("A") + 1
    return index - 1


def _text(item: Element) -> str:
    """Read a string with its formatted runs joined, and without its pronunciation guide."""
    space = item.tag[:-2]
    pieces = item.findall(space + "t") + item.findall(f"{space}r/{space}t")
    text = "".join(piece.text or "" for piece in pieces)
    return _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text)
