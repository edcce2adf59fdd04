"""Read and write users' tables. See docs/reference/tables.md."""

from core.tables.columns import Column, Kind, Options
from core.tables.reader import TableReader, open_table, read_table
from core.tables.results import Question, Row, RowError, Table, TableError
from core.tables.writer import csv_bytes, download, safe_file_name, table_response, xlsx_bytes

__all__ = [
    "Column",
    "Kind",
    "Options",
    "Question",
    "Row",
    "RowError",
    "Table",
    "TableError",
    "TableReader",
    "csv_bytes",
    "download",
    "open_table",
    "read_table",
    "safe_file_name",
    "table_response",
    "xlsx_bytes",
]
