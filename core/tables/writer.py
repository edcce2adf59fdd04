"""Write tables as CSV and xlsx in which users' text stays text."""

import codecs
import csv
import io
import math
import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from datetime import UTC, date, datetime
from numbers import Real
from typing import IO, Any

from django.http import HttpResponse
from django.utils.http import content_disposition_header

from core.errors import InputError
from core.i18n import gettext as _

Rows = Iterable[Sequence[Any]]

CONTENT_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}

_FORMULA = re.compile(r"'*\s*[=+\-@＝＋－＠]")
_SHEET_ROWS = 1_048_576
_CELL_CHARACTERS = 32_767
_LEAST_WIDTH = 19  # that of a date with its time
_FIRST_SPREADSHEET_DAY = date(1900, 3, 1)


def protect(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    return "'" + text if _FORMULA.match(text) else text


def unprotect(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def fit_cell(text: str) -> str:
    """Cut a text that is too long for a spreadsheet's cell, and say so at its end."""
    if len(text) <= _CELL_CHARACTERS:
        return text
    # The words are the same in every language, so that an import can recognise a cut text.
    ending = f" [… cut from {len(text)} characters; the CSV export has all of them]"
    return text[: _CELL_CHARACTERS - len(ending)] + ending


def csv_bytes(headings: Sequence[str], rows: Rows) -> bytes:
    file = io.BytesIO()
    write_csv(file, headings, rows)
    return file.getvalue()


def write_csv(file: IO[bytes], headings: Sequence[str], rows: Rows) -> None:
    """Write CSV with commas, decimal points and ISO dates.

    It is UTF-8 with a byte-order mark, which Excel needs.
    """
    writer = csv.writer(codecs.getwriter("utf-8-sig")(file, "replace"))
    writer.writerow(map(_csv_cell, headings))
    writer.writerows(map(_csv_cell, row) for row in rows)


def _csv_cell(value: Any) -> Any:
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, Real):
        return "" if math.isnan(value) else value
    return "" if value is None else protect(str(value))


def xlsx_bytes(sheets: Mapping[str, tuple[Sequence[str], Rows]]) -> bytes:
    """Return a workbook with a sheet for each title, from its headings and rows."""
    file = io.BytesIO()
    _write_workbook(file, sheets, {"in_memory": True})
    return file.getvalue()


def write_xlsx(file: IO[bytes], sheets: Mapping[str, tuple[Sequence[str], Rows]]) -> None:
    """Write a workbook like `xlsx_bytes`, with one row in memory at a time.

    Columns are sized to their headings only.
    """
    _write_workbook(file, sheets, {"constant_memory": True})


def _write_workbook(
    file: IO[bytes], sheets: Mapping[str, tuple[Sequence[str], Rows]], options: dict[str, bool]
) -> None:
    import xlsxwriter

    with xlsxwriter.Workbook(file, options) as workbook:
        formats = {
            "heading": workbook.add_format({"bold": True, "bottom": 1}),
            "text": workbook.add_format({"num_format": "@"}),
            "date": workbook.add_format({"num_format": "yyyy-mm-dd"}),
            "datetime": workbook.add_format({"num_format": "yyyy-mm-dd hh:mm:ss"}),
        }
        for title, (headings, rows) in sheets.items():
            name = re.sub(r"[\[\]:*?/\\'\x00-\x1f]", " ", str(title))[:31].strip()
            free = name.lower() not in {sheet.name.lower() for sheet in workbook.worksheets()}
            _fill(workbook.add_worksheet(name if free else None), headings, rows, formats)


def _fill(sheet: Any, headings: Sequence[str], rows: Rows, formats: dict[str, Any]) -> None:
    for column, heading in enumerate(headings):
        _write_text(sheet, 0, column, str(heading), formats["heading"])
    for line, row in enumerate(rows, 1):
        if line >= _SHEET_ROWS:
            raise InputError(_("There are too many rows for a sheet. Download CSV instead."))
        for column, value in enumerate(row):
            _write(sheet, line, column, value, formats)
    sheet.freeze_panes(1, 0)
    if sheet.constant_memory:
        for column, heading in enumerate(headings):
            sheet.set_column(column, column, max(len(str(heading)) + 2, _LEAST_WIDTH))
    else:
        sheet.autofit(400)


def _write(sheet: Any, line: int, column: int, value: Any, formats: dict[str, Any]) -> None:
    if value is None or value == "":
        return
    if isinstance(value, bool):
        sheet.write_boolean(line, column, value)
    elif isinstance(value, Real):
        if math.isfinite(value):
            sheet.write_number(line, column, value)
        elif math.isinf(value):
            sheet.write_string(line, column, str(value))
    elif isinstance(value, datetime):
        moment = value.astimezone(UTC).replace(tzinfo=None) if value.tzinfo else value
        sheet.write_datetime(line, column, moment, formats["datetime"])
    elif isinstance(value, date) and value >= _FIRST_SPREADSHEET_DAY:
        sheet.write_datetime(line, column, value, formats["date"])
    else:
        text = str(value)
        # The reader takes one apostrophe off such text, whatever file it is in.
        _write_text(
            sheet, line, column, protect(text) if text[:1] == "'" else text, formats["text"]
        )


def _write_text(sheet: Any, line: int, column: int, text: str, style: Any) -> None:
    text = fit_cell(text)
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would take this for its own markup; as separate runs it is escaped.
        sheet.write_rich_string(line, column, text[0], text[1], text[2:], style)
    else:
        sheet.write_string(line, column, text, style)


def safe_file_name(stem: str, extension: str) -> str:
    """Make a file name that any system can save, from a user's text such as a bridge's code."""
    name = re.sub(r"[^\w.]+", "-", unicodedata.normalize("NFKC", stem))
    name = re.sub(r"\.{2,}", ".", name)[:80].strip("-._") or "download"
    if re.fullmatch(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", name, re.IGNORECASE):
        name = f"_{name}"
    return f"{name}.{extension}"


def download(content: bytes, stem: str, extension: str, content_type: str = "") -> HttpResponse:
    """Send a file as an attachment. CSV and xlsx need no `content_type`."""
    disposition = content_disposition_header(True, safe_file_name(stem, extension))
    return HttpResponse(
        content,
        content_type=content_type or CONTENT_TYPES[extension],
        headers={"Content-Disposition": disposition},
    )


def table_response(
    stem: str, file_format: str, headings: Sequence[str], rows: Rows
) -> HttpResponse:
    """Send one table as a download. Raises InputError unless `file_format` is "csv" or "xlsx"."""
    if file_format == "csv":
        return download(csv_bytes(headings, rows), stem, "csv")
    if file_format == "xlsx":
        return download(xlsx_bytes({stem: (headings, rows)}), stem, "xlsx")
    raise InputError(_("The format must be csv or xlsx."))
