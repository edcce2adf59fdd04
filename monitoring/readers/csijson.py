"""Campbell Scientific CSIJSON: a head that lists the fields, then records of a time and values.

The records are decoded one by one, so memory does not grow with the file. Several documents may
follow each other, as they do where a logger appends to a file.
"""

import json
import re
from collections.abc import Collection, Generator, Mapping
from contextlib import closing
from itertools import islice
from typing import Any

import numpy as np
import polars as pl

from core.errors import InputError
from core.i18n import gettext as _
from core.text import HEAD_BYTES, detect_encoding
from monitoring.readers import campbell, limits
from monitoring.readers.base import LoggerFile
from monitoring.readers.options import ReadOptions
from monitoring.readers.signal_file import OpenedTable
from monitoring.readers.source import ByteSource, is_csijson
from monitoring.readers.table import LoggerTable, RowBatch

_KEY = re.compile(r'"(?:(head)"\s*:\s*(?=\{)|data"\s*:\s*\[)')
_BETWEEN_RECORDS = re.compile(r"[\s,]*")
_DECODER = json.JSONDecoder(parse_int=float)
_BATCH_VALUES, _FIRST_BATCH = 200_000, 200

_Field = tuple[str, str, str]  # name, unit and processing


def recognises(head: bytes) -> bool:
    return is_csijson(head)


def read(source: ByteSource, options: ReadOptions) -> LoggerFile:
    table = _CsiJsonTable(source, options.encoding or "")
    opened = OpenedTable(source.name, "Campbell CSIJSON", table, options)
    return campbell.open_table(opened, table.processing)


class _JsonScanner:
    """Finds the heads and the records in a stream of JSON text."""

    def __init__(self, source: ByteSource, encoding: str) -> None:
        self._source = source
        self._decoder = detect_encoding(source.head(HEAD_BYTES), encoding).decoder()
        self._text, self._at = "", 0
        self.progress, self.records, self.is_cut = 0.0, 0, False

    def items(self) -> Generator[tuple[bool, Any], None, None]:
        """Each head and each record, after a flag that is true for a head."""
        in_data = False
        with closing(self._source.chunks(limits.MIB)) as chunks:
            for data, self.progress in chunks:
                self._text, self._at = self._text[self._at :] + self._decoder.decode(data), 0
                in_data = yield from self._whole_items(in_data)
                if len(self._text) - self._at > 2 * limits.MIB:
                    raise self._damaged()
        if in_data and "}" in self._text[self._at :]:
            raise self._damaged()
        self.is_cut = in_data

    def _whole_items(self, in_data: bool) -> Generator[tuple[bool, Any], None, bool]:
        """Yield what the text read so far holds, and tell whether it ends inside a data list."""
        text = self._text
        while True:
            if in_data:
                gap = _BETWEEN_RECORDS.match(text, self._at)
                start = gap.end() if gap else self._at
                if text.startswith("]", start):
                    in_data = False
                    continue
            elif not (key := _KEY.search(text, self._at)):
                self._at = max(self._at, len(text) - 100)  # a key may be cut in two
                return False
            elif key[1]:
                start = key.end()
            else:
                in_data, self._at = True, key.end()
                continue
            try:
                item, self._at = _DECODER.raw_decode(text, start)
            except (ValueError, RecursionError):
                if not in_data and '"vals"' in text[start:]:
                    raise _bad_head() from None
                return in_data
            self.records += in_data
            yield not in_data, item

    def _damaged(self) -> InputError:
        return InputError(_("The JSON text is damaged after record %d.") % self.records)


class _CsiJsonTable(LoggerTable):
    """The columns are those of the same table in TOA5. A record's place stands for its line."""

    def __init__(self, source: ByteSource, encoding: str) -> None:
        self._source, self._encoding = source, encoding
        with closing(_JsonScanner(source, encoding).items()) as items:
            self._fields = _fields(next((item for is_head, item in items if is_head), None))
        columns = [("TIMESTAMP", "TS", ""), ("RECORD", "RN", ""), *self._fields]
        limits.check_columns(len(columns))
        self.names, self.units, self.processing = zip(*columns, strict=True)
        with closing(self._records(_JsonScanner(source, encoding))) as records:
            self.sample = [list(map(_as_text, row)) for row in islice(records, _FIRST_BATCH)]
        if not self.sample:
            raise InputError(_("The file has no rows of numbers."))

    def rows(
        self, numeric: Collection[int], textual: Mapping[int, str]
    ) -> Generator[RowBatch, None, None]:
        scanner, done = _JsonScanner(self._source, self._encoding), 0
        size = max(_BATCH_VALUES // len(self.names), _FIRST_BATCH)
        with closing(self._records(scanner)) as records:
            while True:
                batch = list(islice(records, size if done else 10 * _FIRST_BATCH))
                cells = {c: _numbers([row[c - 1] for row in batch]) for c in numeric}
                cells |= {c: _texts([row[c - 1] for row in batch]) for c in textual}
                cut = ("cut", _("The file was cut short; it was read as far as it goes."))
                notes = (cut,) if scanner.is_cut else ()
                if batch or notes:
                    places = np.arange(done, done + len(batch)) + 1
                    yield RowBatch(cells, places, scanner.progress, self.style, notes)
                if not batch:
                    return
                done += len(batch)

    def _records(self, scanner: _JsonScanner) -> Generator[list[Any], None, None]:
        with closing(scanner.items()) as items:
            for is_head, item in items:
                if is_head:
                    if _fields(item) != self._fields:
                        text = _("A second head after record %d has other fields. Split the file.")
                        raise InputError(text % scanner.records)
                    continue
                values = item.get("vals") if isinstance(item, dict) else None
                if not isinstance(values, list) or len(values) != len(self._fields):
                    text = _("Record %(record)d does not have the %(count)d values of the head.")
                    raise InputError(text % {"record": scanner.records, "count": len(self._fields)})
                yield [item.get("time"), item.get("no"), *values]


def _fields(head: Any) -> list[_Field]:
    fields = head.get("fields") if isinstance(head, dict) else None
    if not isinstance(fields, list) or not all(isinstance(field, dict) for field in fields):
        raise _bad_head()
    return [
        (_as_text(field.get("name")), _as_text(field.get("units")), _as_text(field.get("process")))
        for field in fields
    ]


def _bad_head() -> InputError:
    return InputError(_("The CSIJSON file has no readable “head” with a list of “fields”."))


def _as_text(value: Any) -> str:
    # JSON can hold half of a surrogate pair, which is not text.
    return "" if value is None else str(value).encode(errors="replace").decode()


def _texts(values: list[Any]) -> pl.Series:
    return pl.Series([_as_text(value) or None for value in values], dtype=pl.String)


def _numbers(values: list[Any]) -> pl.Series:
    """Numbers, or text if there are others such as "NAN", so that the usual rules judge those."""
    is_plain = set(map(type, values)) <= {float, type(None)}
    return pl.Series(values, dtype=pl.Float64) if is_plain else _texts(values)
