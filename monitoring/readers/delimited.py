"""Delimited text: CSV and its many relatives."""

import re
from collections import Counter
from collections.abc import Collection, Generator, Mapping, Sequence
from dataclasses import replace

from core import units
from core.errors import InputError
from core.i18n import gettext as _
from monitoring.readers import limits, timestamps
from monitoring.readers.base import Caveat, LoggerFile
from monitoring.readers.columns import ColumnRoles
from monitoring.readers.histogram import open_histogram
from monitoring.readers.numbers import NumberStyle, find_style
from monitoring.readers.options import ReadOptions
from monitoring.readers.read_ahead import map_ahead
from monitoring.readers.signal_file import OpenedTable, SignalFile, with_zone
from monitoring.readers.splitting import Splitter, is_comment, split_line
from monitoring.readers.structure import Structure, find_structure, kind_of
from monitoring.readers.table import SAMPLED_ROWS, LoggerTable, RowBatch
from monitoring.readers.text import PIECE_BYTES, TextFile
from monitoring.readers.timing import Clock, header_time
from monitoring.readers.zones import zone_notes

_SAMPLE_CELLS = 4000
_GAP = r"[\s\"]*[:=,;\t ][\s\",;]*"
_RATE = re.compile(
    r"(?i)(?:(?:sampl\w*|scan|data)[ _]?(?:rate|freq\w*)|abtastrate|messrate|^\W*(?:rate|fs))"
    rf"(?: ?[\[(](?P<before>k?hz)[\])])?{_GAP}(?P<value>\d+(?:[.,]\d+)?)[\s\",;]*(?P<after>\S*)"
)
_START = re.compile(
    rf"(?i)^\W*(?:start(?:ed|zeit)?(?:[ _]?(?:date|time|at))*|t0){_GAP}(\d.*?)[\s\",;]*$"
)
_UNIT = re.compile(rf"(?i)^\W*(?:units?|einheit){_GAP}(\S+?)[\s\",;]*$")


class TextTable(LoggerTable):
    def __init__(self, text: TextFile, structure: Structure, decimal: str | None) -> None:
        self._text, self._structure = text, structure
        self.names, self.units = structure.names, structure.units
        limits.check_columns(len(self.names))
        separator = structure.separator
        above = text.head[: structure.data_line - 1]
        lines = [
            line
            for line in text.head[structure.data_line - 1 :]
            if line.strip(f' \t"{separator}') and not is_comment(line) and line not in above[-5:]
        ]
        if not lines:
            raise InputError(_("The file has no rows of numbers."))
        lines = lines[: max(_SAMPLE_CELLS // len(self.names), 20)]
        self.sample = [split_line(line, separator) for line in lines]
        hint = next(filter(None, map(timestamps.decimal_hint, self.sample[0])), None)
        self.style = find_style([c for row in self.sample for c in row], separator, decimal, hint)
        self.preamble = above[: structure.header_line - 1] if structure.header_line else above
        usual = Counter(map(len, self.sample)).most_common(1)[0][0]
        named = max((at for at, name in enumerate(self.names, 1) if name), default=usual)
        labels = (re.match(r'[^\W\d_][^\d]{3,}?[:=]|"?TOA5', line) for line in self.preamble)
        self._splitter = Splitter(
            separator,
            self.style,
            width=len(self.names),
            filled=min(usual, named),
            header=tuple(line for line in above if any(map(str.isalpha, line))),
            labels=tuple(label[0] for label in labels if label),
            first_cells=_first_cells(above[len(self.preamble) :], separator),
        )

    def rows(
        self, numeric: Collection[int], textual: Mapping[int, str]
    ) -> Generator[RowBatch, None, None]:
        size = PIECE_BYTES * min(1 + len(self.names) // 100, 4)  # wide files need rows enough too
        pieces = self._text.pieces(self._structure.data_line, size)
        return map_ahead(lambda piece: self._splitter.split(piece, numeric, textual), pieces)

    def sampled_rows(self, columns: Sequence[int]) -> Generator[list[tuple[str, ...]], None, None]:
        for piece in self._text.pieces(self._structure.data_line):
            data, stride = piece.data, len(piece.data) // SAMPLED_ROWS + 1
            ends = {data.find(b"\n", at) for at in range(0, len(data), stride)} - {-1}
            lines = (
                data[data.rfind(b"\n", 0, end) + 1 : end] for end in sorted({*ends, len(data) - 1})
            )
            rows = (
                split_line(line.decode(errors="replace").strip("\r"), self._structure.separator)
                for line in lines
            )
            whole = (row for row in rows if len(row) >= max(columns))
            yield [tuple(row[column - 1] for column in columns) for row in whole]

    def opened(self, name: str, format_name: str, options: ReadOptions) -> OpenedTable:
        structure, encoding = self._structure, self._text.encoding
        understood = replace(
            options,
            encoding=encoding.name,
            separator=structure.separator,
            decimal=self.style.decimal,
            header_line=structure.header_line,
        )
        notes = (encoding.note, *structure.notes)
        return OpenedTable(name, format_name, self, understood, tuple(filter(None, notes)))


def _first_cells(header: list[str], separator: str) -> tuple[str, ...]:
    cells = (cell for line in header for cell in split_line(line, separator)[:1])
    return tuple(cell for cell in cells if kind_of(cell) == "text")


def read(name: str, text: TextFile, options: ReadOptions, format_name: str = "") -> LoggerFile:
    structure = find_structure(text.head, options.separator, options.header_line)
    table = TextTable(text, structure, options.decimal)
    opened = table.opened(name, format_name or _("Delimited text"), options)
    stated = (match[1] for line in table.preamble if (match := _UNIT.search(line)))
    if unit := next(filter(units.parse, stated), None):
        opened = _with_unit(opened, unit)
    opened = with_zone(opened, table.preamble)
    options = replace(options, time_zone=opened.options.time_zone)
    columns = ColumnRoles(table, options)
    if histogram := open_histogram(opened, columns):
        return histogram
    clocks = columns.clocks()
    described = {
        c: _with_preamble(c, table.preamble, options, columns.notes) for c in {*clocks.values()}
    }
    opened = replace(opened, notes=(*opened.notes, *columns.notes))
    return SignalFile(opened, {column: described[clock] for column, clock in clocks.items()})


def _with_unit(opened: OpenedTable, unit: str) -> OpenedTable:
    """Give the unit stated above the table to the channels that state none."""
    table = opened.table
    channels = ColumnRoles(table, opened.options).clocks()
    table.units = [own or (unit if at in channels else "") for at, own in enumerate(table.units, 1)]
    return replace(
        opened, notes=(*opened.notes, Caveat(_("The unit %s is from the preamble.") % unit))
    )


def _with_preamble(
    clock: Clock, preamble: list[str], options: ReadOptions, notes: list[str]
) -> Clock:
    """The clock with the rate and the start that the lines above the table give."""
    if clock.kind == "grid" and not options.rate:
        rate = next(filter(None, map(_stated_rate, preamble)), None)
        clock = replace(clock, step=1 / rate if rate else None)
    starts = [match[1] for line in preamble if (match := _START.search(line))]
    if clock.dated or clock.kind == "clock" or options.start or not starts:
        return clock
    if (start := header_time(starts[0], options)) is None:
        return clock
    notes += () if timestamps.states_zone(starts[0]) else zone_notes(options.time_zone)
    return replace(clock, origin=start, dated=True)


def _stated_rate(line: str) -> float | None:
    match = _RATE.search(line)
    unit = match and (match["before"] or match["after"]).lower().strip('",;.')
    if not match or unit not in ("hz", "khz", "s/s", "sps", "samples/s", "1/s"):
        return None
    rate = NumberStyle().one(match["value"])
    return rate and rate * (1000 if unit == "khz" else 1)
