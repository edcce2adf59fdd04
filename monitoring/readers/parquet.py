"""Apache Parquet."""

from collections.abc import Collection, Generator, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace

import polars as pl

from core import units
from core.errors import InputError
from core.i18n import gettext as _
from monitoring.readers import limits
from monitoring.readers.base import LoggerFile
from monitoring.readers.columns import ColumnRoles
from monitoring.readers.histogram import open_histogram
from monitoring.readers.options import ReadOptions
from monitoring.readers.signal_file import OpenedTable, SignalFile, with_zone
from monitoring.readers.source import ByteSource
from monitoring.readers.table import ArrayTable, RowBatch

_SAMPLE_ROWS = 200


def recognises(head: bytes) -> bool:
    return head.startswith(b"PAR1")


def read(source: ByteSource, options: ReadOptions) -> LoggerFile:
    opened = with_zone(OpenedTable(source.name, "Parquet", _ParquetTable(source), options))
    columns = ColumnRoles(opened.table, options)
    if histogram := open_histogram(opened, columns):
        return histogram
    clocks = columns.clocks()
    return SignalFile(replace(opened, notes=(*opened.notes, *columns.notes)), clocks)


@contextmanager
def _reading() -> Iterator[None]:
    try:
        yield
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException) as error:
        cause = str(error).partition("\n")[0]
        raise InputError(_("The Parquet file is damaged (%s).") % cause) from error


class _ParquetTable(ArrayTable):
    def __init__(self, source: ByteSource) -> None:
        self._source = source
        with _reading():
            self._scan = pl.scan_parquet(source.path().absolute(), glob=False)
            schema = self._scan.collect_schema()
            limits.check_columns(len(schema))
            length = self._scan.select(pl.len()).collect().item()
            self._columns = [_column(at, dtype) for at, dtype in enumerate(schema.dtypes())]
            first = self._scan.head(_SAMPLE_ROWS).select(self._columns).collect()
            self.sample = first.cast(pl.String).fill_null("").rows()
        if not length:
            raise InputError(_("The file has no rows of numbers."))
        headings = [units.split_heading(name) for name in schema]
        self.names = [name for name, _unit in headings]
        self.units = [
            "s" if dtype == pl.Duration else unit
            for (_name, unit), dtype in zip(headings, schema.dtypes(), strict=True)
        ]
        self.lengths = [length] * len(schema)

    def rows(
        self, numeric: Collection[int], textual: Mapping[int, str]
    ) -> Generator[RowBatch, None, None]:
        columns = {*numeric, *textual}
        chosen = self._scan.select(self._columns[column - 1] for column in columns)
        for start, stop in self._spans(columns):
            with _reading():
                frame = chosen.slice(start, stop - start).collect()
            yield self._rows({int(series.name): series for series in frame}, start, stop)


def _column(index: int, dtype: pl.DataType) -> pl.Expr:
    column = pl.nth(index)
    if dtype == pl.Duration:
        column = column.dt.total_nanoseconds() / 1e9
    elif dtype == pl.Time:
        column = column.dt.to_string("%H:%M:%S%.f")
    elif dtype.is_nested() or dtype == pl.Binary:
        column = pl.when(column.is_null()).then(pl.lit("other")).otherwise(pl.lit("other"))
    elif not dtype.is_numeric() and dtype != pl.Datetime:
        column = column.cast(pl.String)
    return column.alias(str(index + 1))
