"""Spreadsheets. A sheet is read as the text it would be saved as, so its rows are lines."""

import io
import re
import zipfile
from dataclasses import replace
from typing import IO, Any

import polars as pl

from core.errors import InputError
from core.i18n import gettext as _
from core.xlsx import without_empty_rows
from monitoring.readers import delimited, limits, toa5
from monitoring.readers.base import LoggerFile
from monitoring.readers.options import AmbiguityError, ReadOptions
from monitoring.readers.source import ByteSource
from monitoring.readers.text import TextFile

_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_FEWEST_NUMBERS = 5  # a sheet with fewer is a cover or a page of notes
# A cell's own reference places it, whatever its row says.
_COLUMN = re.compile(rb"""\sr=["']([A-Za-z]{1,8})\d""")
_ROW = re.compile(rb"""\sr=["'][A-Za-z]{0,8}0*(\d{1,12})""")
# A time of day or a duration comes with the first days of the calendar of 1900 or of 1904.
_FIRST_DAYS = r"^(?:1899-12-3[01]|190[04]-01-\d\d) "
_STRINGS = re.compile(rb"""uniqueCount=["']0*(\d{1,12})""")


def recognises(head: bytes) -> bool:
    return head.startswith((b"PK\x03\x04", _OLD_EXCEL))


def read(source: ByteSource, options: ReadOptions) -> LoggerFile:
    import fastexcel  # few files need it

    content = _checked_content(source)
    try:
        book = fastexcel.read_excel(content)
        sheet = _choose_sheet(book, options.sheet)
        cells = _cells(book, sheet)
    except (fastexcel.FastExcelError, pl.exceptions.PanicException) as error:
        cause = str(error).partition("\n")[0]
        raise InputError(_("The workbook is damaged or has a password (%s).") % cause) from error
    text = TextFile(_SheetAsText(source.name, cells), "utf-8")
    # Numbers in cells have a decimal point here, unless they were typed as text.
    has_commas = any(column.str.contains(r"^-?\d+,\d+$").any() for column in cells.head(2000))
    is_one_column = cells.width == 1
    given = replace(
        options,
        sheet=sheet,
        separator=options.separator if is_one_column else "\t",
        decimal=options.decimal if has_commas or is_one_column else ".",
    )
    if toa5.recognises(text):
        return toa5.read(source.name, text, given)
    file = delimited.read(source.name, text, given, _("Spreadsheet"))
    understood = replace(file.layout.options, encoding=None, separator=None)
    file.layout = replace(file.layout, options=understood)
    return file


def _checked_content(source: ByteSource) -> bytes:
    """Read the workbook, unless a sheet's rectangle of cells would fill the memory."""
    if source.path().stat().st_size > limits.MAX_WORKBOOK_BYTES:
        raise _too_large()
    if not zipfile.is_zipfile(source.path()):
        return source.path().read_bytes()
    with zipfile.ZipFile(source.path()) as archive:
        if sum(part.file_size for part in archive.infolist()) > limits.MAX_WORKBOOK_BYTES:
            raise _too_large()
        content = _without_empty_rows(archive)
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if any(
            _area(archive, part) > limits.MAX_SHEET_CELLS
            for part in archive.infolist()
            if "worksheets/" in part.filename or "sharedstrings" in part.filename.lower()
        ):
            raise _too_large()
    return content


def _too_large() -> InputError:
    return InputError(
        _(
            "The workbook is past the limit of %(size)s unpacked or %(cells)d million cells "
            "a sheet. Save the sheet as CSV."
        )
        % {
            "size": limits.size_text(limits.MAX_WORKBOOK_BYTES),
            "cells": limits.MAX_SHEET_CELLS // 10**6,
        }
    )


def _without_empty_rows(archive: zipfile.ZipFile) -> bytes:
    """Copy the workbook without the rows that hold only formatting, which are slow to load."""
    content = io.BytesIO()
    try:
        with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as copy:
            for name in dict.fromkeys(archive.namelist()):
                with archive.open(name) as part, copy.open(name, "w") as written:
                    written.writelines(without_empty_rows(part))
    except (NotImplementedError, RuntimeError) as error:
        raise zipfile.BadZipFile(error) from error
    return content.getvalue()


def _area(archive: zipfile.ZipFile, part: zipfile.ZipInfo) -> int:
    """The cells, or shared strings, for which the loader would set memory aside."""
    rows, strings, letters, text = 0, 0, set(), b""
    with archive.open(part) as stream:
        while data := stream.read(limits.MIB):
            text = text[-64:] + data
            letters |= set(_COLUMN.findall(text))
            rows = max([rows, *map(int, set(_ROW.findall(text)))])
            strings = max([strings, *map(int, _STRINGS.findall(text))])
    last = max(map(bytes.upper, letters), key=lambda column: (len(column), column), default=b"A")
    columns = sum((letter - 64) * 26**place for place, letter in enumerate(reversed(last)))
    return max(rows * columns, strings)


def _choose_sheet(book: Any, chosen: str | None) -> str:
    names: list[str] = book.sheet_names
    if chosen in names:
        return str(chosen)
    if chosen is None and len(names) > 1:
        names = [name for name in names if _numbers_in(book, name) >= _FEWEST_NUMBERS] or names
    if chosen is None and len(names) == 1:
        return names[0]
    problem = _("There is no sheet “%s”.") % chosen if chosen else _("Several sheets hold numbers.")
    question = _("Choose one of: %s.") % ", ".join(names)
    raise AmbiguityError(f"{problem} {question}", "sheet", {name: name for name in names})


def _numbers_in(book: Any, name: str) -> int:
    sheet = book.load_sheet(name, header_row=None, n_rows=200, dtypes="float")
    return sum(column.count() for column in sheet.to_polars()) if sheet.visible == "visible" else 0


def _cells(book: Any, name: str) -> pl.DataFrame:
    """Every cell as text. Numbers are loaded apart, because as text they come rounded."""

    def load(dtype: str) -> pl.DataFrame:
        sheet = book.load_sheet(name, header_row=None, skip_rows=0, dtypes=dtype)
        limits.check_columns(sheet.width)
        frame: pl.DataFrame = sheet.to_polars()
        return frame

    texts, numbers = load("string"), load("float")
    if texts.is_empty():
        raise InputError(_("The sheet “%s” is empty.") % name)
    columns = []
    for text, number in zip(texts, numbers, strict=True):
        is_number = text.cast(pl.Float64, strict=False).is_not_null() & number.is_not_null()
        tidy = text.str.replace(_FIRST_DAYS, "").str.replace_all(r"[\t\r\n]+", " ")
        columns.append(number.cast(pl.String).str.strip_suffix(".0").zip_with(is_number, tidy))
    return pl.DataFrame(columns)


class _SheetAsText(ByteSource):
    def __init__(self, name: str, cells: pl.DataFrame) -> None:
        saved = io.BytesIO()
        cells.write_csv(saved, separator="\t", include_header=False, quote_style="never")
        self._data = saved.getvalue()
        super().__init__(name, len(self._data))

    def open(self) -> IO[bytes]:
        return io.BytesIO(self._data)
