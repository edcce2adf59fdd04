"""Read a user's table against the columns that a caller declares."""

import io
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import UTC, tzinfo
from itertools import islice, zip_longest
from pathlib import Path, PurePath
from typing import IO, Any
from zoneinfo import ZoneInfo

from core.errors import InputError
from core.i18n import gettext as _
from core.tables.archive import unpacked
from core.tables.cells import Converter
from core.tables.columns import DATE_ORDERS, DECIMALS, SEPARATORS, Column, Options
from core.tables.delimited import text_grids
from core.tables.grid import Grid, Record, shorten
from core.tables.headings import Names, unit_in
from core.tables.layout import TableLayout, find_layout
from core.tables.matching import match_columns
from core.tables.results import Question, RowError, Table, TableError
from core.tables.rows import is_not_data, units_in_row
from core.tables.styles import Styles
from core.tables.units import agreed_unit, check_units, set_unit
from core.tables.workbook import workbook_grids

MAX_BYTES = 2 * 1024**3
_MAX_ROWS = 200_000
_BATCH_ROWS = 5_000

Source = str | bytes | Path | IO[bytes]

_LISTED = 12


def read_table(
    source: Source,
    columns: Sequence[Column],
    options: Options | None = None,
    *,
    name: str = "",
    positional: bool = False,
    check: bool = True,
) -> Table:
    """Read a whole table from pasted text (a str), bytes, a Path or a seekable binary file.

    Raises Question where an option must decide, TableError for bad rows, and InputError for
    anything else. With `check` off, bad rows are left in `errors`, for the caller to add its own.
    With `positional`, a table without headings has the columns in the order given.
    """
    with open_table(source, columns, options, name=name, positional=positional) as reader:
        table = reader.read()
    if check:
        table.check()
    return table


@contextmanager
def open_table(
    source: Source,
    columns: Sequence[Column],
    options: Options | None = None,
    *,
    name: str = "",
    positional: bool = False,
) -> Iterator["TableReader"]:
    """Open a table, to look at its headings first or to read it in batches."""
    if isinstance(source, Path):
        with (
            source.open("rb") as file,
            open_table(file, columns, options, name=name, positional=positional) as reader,
        ):
            yield reader
        return
    if not name:
        file_name = PurePath(str(getattr(source, "name", ""))).name
        name = _("Pasted text") if isinstance(source, str) else file_name or _("The table")
    options = options or Options()
    with file_named_in_errors(name):
        grids = grids_of(source, options)
    yield TableReader(name, grids, columns, options, positional)


def grids_of(source: str | bytes | IO[bytes], options: Options) -> list[Grid]:
    """Give a grid for each sheet or possible separator. The bytes tell the format, not the name."""
    _check_options(options)
    if isinstance(source, str):
        source = source.encode("utf-8-sig", "replace")
    file = io.BytesIO(source) if isinstance(source, bytes) else source
    file.seek(0, io.SEEK_END)
    if file.tell() > MAX_BYTES:
        raise InputError(_("The file is larger than %(limit)d GB.") % {"limit": MAX_BYTES >> 30})
    file, sheet = unpacked(file, options.sheet)
    start = file.read(4)
    if start == b"\xd0\xcf\x11\xe0":
        raise InputError(_("This is an xls or a password-protected workbook. Save it as xlsx."))
    if start != b"PK\x03\x04":
        return text_grids(file, options)
    grids = workbook_grids(file)
    chosen = [grid for grid in grids if sheet.casefold() in ("", grid.sheet.casefold())]
    if grids and not chosen:
        raise _which_sheet(_("There is no sheet “%(name)s”.") % {"name": sheet}, grids)
    return chosen


@contextmanager
def file_named_in_errors(name: str) -> Iterator[None]:
    """Put the file's name before the message of an InputError."""
    try:
        yield
    except InputError as error:
        if not isinstance(error, TableError) and not str(error).startswith(f"{name}: "):
            error.args = (f"{name}: {error}",)
        raise


class TableReader:
    """A table whose headings are known. Questions about it are raised when rows are read.

    `mapping` has the heading of each column found, and `notes` is complete after the last batch.
    `losses` are those notes that say what was left out of the lenient columns.
    """

    def __init__(
        self,
        name: str,
        grids: Sequence[Grid],
        columns: Sequence[Column],
        options: Options,
        positional: bool = False,
    ) -> None:
        self.name = name
        self._columns = columns
        self._options = options
        self.zone = _zone(options)  # of the times that state none
        names = Names(columns)
        with file_named_in_errors(name):
            self._layout = _choose_layout(grids, names, options)
        self.headings = self._layout.headings
        self.sheet = self._layout.grid.sheet
        self._found, self._question = match_columns(self._layout, columns, options, positional)
        self.mapping = {column.name: self.headings[index] for index, column in self._found.items()}
        self.notes: list[str] = []
        self.losses: list[str] = []
        self._left_out: set[int] = set()
        self._several_sheets = bool(self.sheet) and len(grids) > 1
        self._last_heading_line = self._layout.line

    def read(self, max_rows: int = _MAX_ROWS) -> Table:
        """Read all rows. The bad ones go to `errors`."""
        whole = Table(self.name, self.mapping, self.notes, {c.name: [] for c in self._columns})
        for batch in self.batches():
            whole.lines += batch.lines
            whole.errors += batch.errors
            for name, values in batch.values.items():
                whole.values[name] += values
            if len(whole) + len({error.line for error in whole.errors}) > max_rows:
                raise InputError(
                    _("%(name)s: The table has more than %(limit)d rows.")
                    % {"name": self.name, "limit": max_rows}
                )
        return whole

    def batches(self, size: int = _BATCH_ROWS) -> Iterator[Table]:
        """Yield the rows as tables of at most `size`, in constant memory.

        Check each one's `errors`.
        """
        with file_named_in_errors(self.name):
            if self._question:
                raise self._question
            self.notes[:] = self._layout.grid.notes
            self._left_out.clear()
            self.losses.clear()
            converters, unitless = self._converters()
            styles = Styles(converters, self._records, self._layout.grid.separator, self.notes)
            skipped = list(self._layout.titles)
            records = self._records(skipped)
            empty = True
            while chunk := list(islice(records, size)):
                empty = False
                batch = self._convert(chunk, converters, styles)
                check_units(unitless, self._layout.titles.values())
                yield batch
            if empty:
                raise InputError(_("The table has headings but no rows."))
            self._add_notes(converters, unitless, skipped)

    def _records(self, skipped: list[int] | None = None) -> Iterator[Record]:
        for line, cells in self._layout.grid.records():
            if line <= self._last_heading_line or not any(map(str.strip, cells)):
                continue
            if not is_not_data(cells, self._layout, self._found):
                yield line, cells
            elif skipped is not None and len(skipped) <= _LISTED:
                skipped.append(line)

    def _converters(self) -> tuple[list[Converter], list[Converter]]:
        """Make a converter for each column found, and list the converters that lack a unit."""
        options = self._options
        self._last_heading_line = self._layout.line
        line, cells = next(self._records(), (0, []))
        if row_units := units_in_row(cells, self._found):
            self._last_heading_line = line
        converters, unitless = [], []
        for index, column in self._found.items():
            style = options.decimal if column.numeric else options.date_order
            heading = self.headings[index]
            converter = Converter(column, index, heading, style=style, zone=self.zone)
            with self._unless_dispensable(converter):
                if column.numeric:
                    stated = agreed_unit(column, unit_in(heading, column), row_units.get(index, ""))
                    if not set_unit(converter, options.units.get(column.name) or stated):
                        unitless.append(converter)
                converters.append(converter)
        return converters, unitless

    @contextmanager
    def _unless_dispensable(self, converter: Converter) -> Iterator[None]:
        """Leave out a lenient column that raises a question, unless the user has mapped it."""
        try:
            yield
        except Question as question:
            if not converter.column.lenient or converter.column.name in self._options.mapping:
                raise
            self._left_out.add(converter.index)
            note = _("Column “%(column)s” was left out.") % {"column": converter.heading}
            self.losses.append(f"{note} {question}")

    def _convert(self, chunk: list[Record], converters: list[Converter], styles: Styles) -> Table:
        errors = [error for record in chunk if (error := self._cell_count_error(*record))]
        if errors:
            bad = {error.line for error in errors}
            chunk = [record for record in chunk if record[0] not in bad]
        lines = [line for line, _cells in chunk]
        by_column = list(zip_longest(*(cells for _line, cells in chunk), fillvalue=""))
        values: dict[str, list[Any]] = {
            column.name: [None] * len(lines) for column in self._columns
        }
        for converter in converters:
            index = converter.index
            cells = by_column[index] if index < len(by_column) else ("",) * len(lines)
            if index in self._left_out:
                continue
            with self._unless_dispensable(converter):
                converted = converter.convert_plain(cells)
                if converted is None:
                    styles.settle(converter, lines, cells)
                    converted = converter.convert_plain(cells)
                values[converter.column.name] = converted or _each(converter, lines, cells, errors)
        if errors:
            bad = {error.line for error in errors}
            good = [position for position, line in enumerate(lines) if line not in bad]
            lines = [lines[position] for position in good]
            values = {
                name: [cells[position] for position in good] for name, cells in values.items()
            }
            errors.sort(key=lambda error: error.line)
        return Table(self.name, self.mapping, self.notes, values, lines, errors)

    def _cell_count_error(self, line: int, cells: list[str]) -> RowError | None:
        """Find a row with the wrong number of cells, which may stand under the wrong headings."""
        width, separator = self._layout.width, self._layout.grid.separator
        if len(cells) == width or not separator:
            return None
        if "".join(cells[width:]).strip() or (separator[0] == " " and len(cells) < width):
            message = _(
                "The table has %(width)d columns and this row %(count)d. "
                "A value that contains the separator needs quotation marks."
            )
            del cells[width + 100 :]
            return RowError(line, "", message % {"count": len(cells), "width": width})
        del cells[width:]
        return None

    def _add_notes(
        self, converters: list[Converter], unitless: list[Converter], skipped: list[int]
    ) -> None:
        notes = self.notes
        if self._several_sheets:
            notes.append(_("Sheet “%(name)s” was read.") % {"name": self.sheet})
        if not self._layout.labelled:
            order = _listed([column.name for column in self._found.values()])
            notes.append(_("There are no headings; the columns were read as: %s.") % order)
        elif unread := [
            shorten(heading)
            for index, heading in enumerate(self.headings[: self._layout.width])
            if index not in self._found
        ]:
            notes.append(_("Columns not read: %s.") % _listed(unread))
        if skipped:
            lines = _listed([str(line) for line in skipped])
            notes.append(_("Lines skipped as titles, comments or totals: %s.") % lines)
        notes += [
            _("Column “%(column)s” names no unit and was read in %(unit)s.")
            % {"column": converter.heading, "unit": next(iter(converter.column.units))}
            for converter in unitless
            if converter.assumed_unit and "°" not in converter.column.units
        ]
        self.losses += [
            _("In column “%(column)s”, these were not understood and were left out: %(values)s.")
            % {"column": converter.heading, "values": _listed(list(converter.not_understood))}
            for converter in converters
            if converter.not_understood
        ]
        notes += self.losses
        if not self._options.time_zone and any(each.assumed_zone for each in converters):
            notes.append(_("Times without an offset were read as UTC."))


def _each(
    converter: Converter, lines: list[int], cells: Sequence[str], errors: list[RowError]
) -> list[Any]:
    values = []
    for line, cell in zip(lines, cells, strict=True):
        try:
            values.append(converter.convert(cell))
        except ValueError as error:
            values.append(None)
            if not converter.column.lenient:
                errors.append(RowError(line, converter.heading, str(error)))
            elif len(converter.not_understood) <= _LISTED:
                converter.not_understood[shorten(cell)] = None
    return values


def _choose_layout(grids: Sequence[Grid], names: Names, options: Options) -> TableLayout:
    layout = find_layout(grids, names, options)
    if layout is None:
        raise InputError(_("There is no table in it."))
    if layout.grid.sheet and len(grids) > 1:
        rival = find_layout([grid for grid in grids if grid is not layout.grid], names, options)
        if rival and rival.recognised == layout.recognised:
            raise _which_sheet(_("More than one sheet may hold the table."), grids)
    return layout


def _which_sheet(problem: str, grids: Sequence[Grid]) -> Question:
    sheets = [grid.sheet for grid in grids]
    advice = _("Set the option “sheet” to one of: %s.") % _listed(sheets)
    return Question(problem, advice, "sheet", sheets)


def _check_options(options: Options) -> None:
    allowed = {"separator": list(SEPARATORS), "decimal": DECIMALS, "date_order": DATE_ORDERS}
    for option, choices in allowed.items():
        if getattr(options, option) not in ("", *choices):
            raise InputError(
                _("The option “%(option)s” must be one of: %(choices)s.")
                % {"option": option, "choices": ", ".join(choices)}
            )


def _zone(options: Options) -> tzinfo:
    try:
        return ZoneInfo(options.time_zone) if options.time_zone else UTC
    except (KeyError, ValueError, OSError):
        raise InputError(
            _("“%(name)s” is not a time zone such as Europe/Berlin.") % {"name": options.time_zone}
        ) from None


def _listed(items: list[str]) -> str:
    return ", ".join(items[:_LISTED] + ["…"] * (len(items) > _LISTED))
