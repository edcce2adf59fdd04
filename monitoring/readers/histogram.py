"""Tables of cycles that a logger counted itself."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import timedelta
from itertools import pairwise

import numpy as np
import polars as pl

from core import units
from core.errors import InputError
from core.i18n import gettext as _
from mechanics.arrays import Floats
from mechanics.cycles import Cycles
from monitoring.readers import limits
from monitoring.readers.base import Caveat, Channel, Histogram, Layout, LoggerFile
from monitoring.readers.columns import ColumnRoles
from monitoring.readers.options import AmbiguityError
from monitoring.readers.signal_file import OpenedTable, unique_names
from monitoring.readers.structure import BIN
from monitoring.readers.table import RowBatch
from monitoring.readers.timing import Clock, Timeline, find_step, given_start, unused_start_notes
from monitoring.readers.zones import EPOCH, zone_notes

_RANGE = r"\branges?\b|\bamplitude|\bbins?\b|\bclass|klasse|schwingbreite|spanne\b|δ[σε]|\bdelta"
_LOW, _HIGH = r"\b(from|lower|low|min|von)\b", r"\b(to|upper|high|max|bis)\b"
_MEAN = r"\bmean\b|mittel"
_COUNT = r"\b(counts?|n?cycles?|occurrences?|number|frequency|anzahl|zyklen|häufigkeit)\b|^n( ?i)?$"
_ONLY_COUNTS = r"\b(cycles|occurrences|anzahl|zyklen|counts?)\b"
_DERIVED = r"cumul|total|damage|percent|%|share"


@dataclass(frozen=True)
class Bins:
    """One channel's counts. With `ranges`, each column is a bin; without, each row is."""

    name: str
    unit: str
    columns: Sequence[int]
    ranges: Sequence[float] | None = None
    means: Sequence[float] | None = None
    overflow: float = np.inf  # the count that the logger writes for too many


@dataclass(frozen=True)
class _RowBins:
    edges: tuple[int, ...]  # the column of ranges, or those of the lower and upper edge
    mean: int | None
    factor: float


class HistogramFile(LoggerFile):
    """A file of counted cycles. A row's time is the end of its counting period."""

    def __init__(
        self,
        opened: OpenedTable,
        bins: Sequence[Bins],
        clock: Clock,
        by_row: _RowBins | None = None,
    ) -> None:
        self._options, self._by_row = opened.options, by_row
        self._bins = {own.columns[0]: own for own in bins}
        self._notes = list(opened.notes)
        columns = {column for own in bins for column in own.columns}
        if by_row:
            columns |= {*by_row.edges, *filter(None, [by_row.mean])}
        clock = clock if clock.dated else Clock()
        self._rows = _all_rows(opened, columns | {*clock.columns})
        self._periods = self._find_periods(clock)
        for own in bins:
            self._check_running_total(own)
        names = unique_names({column: own.name for column, own in self._bins.items()})
        start, seconds, _rows = self._periods[0]
        self.layout = Layout(
            opened.name,
            opened.format,
            tuple(Channel(names[column], own.unit, column) for column, own in self._bins.items()),
            None if start is None else EPOCH + timedelta(seconds=start),
            replace(
                opened.options, content="histogram", time_columns=clock.columns, period=seconds
            ),
            tuple(self._notes),
            is_histogram=True,
            shown_decimal=opened.table.style.shown,
        )

    def _find_periods(self, clock: Clock) -> list[tuple[float | None, float | None, slice]]:
        options, count = self._options, len(self._rows)
        ends = Timeline(clock, options.time_zone).times(self._rows)
        if ends is None:
            return [(given_start(options), options.period, slice(0, count))]
        firsts = np.flatnonzero(np.diff(ends, prepend=np.inf))
        seconds = options.period or find_step(np.unique(ends))[0]
        self._notes += [*zone_notes(options.time_zone), _("Each time is the end of its period.")]
        self._notes += unused_start_notes(options)
        return [
            (float(ends[first]) - (seconds or 0.0), seconds, slice(first, stop))
            for first, stop in zip(firsts, [*firsts[1:], count], strict=True)
        ]

    def _counts(self, bins: Bins) -> Floats:
        """The numbers of cycles, by row and column."""
        counts = np.column_stack([self._rows.numbers(column) for column in bins.columns])
        for index, column in enumerate(bins.columns):
            # An empty cell is no cycle, but NAN or an overflow hides how many there were.
            counts[self._rows.cells[column].is_null().to_numpy(), index] = 0
        for row, index in np.argwhere(~(np.isfinite(counts) & (counts >= 0)))[:1]:
            raise self._rows.error(row, bins.columns[index], _("is not a number of cycles"))
        for row, index in np.argwhere(counts == bins.overflow)[:1]:
            raise self._rows.error(row, bins.columns[index], _("is the logger's mark of overflow"))
        return counts

    def _check_running_total(self, bins: Bins) -> None:
        counts = self._counts(bins)
        if bins.ranges is None:
            return
        totals = counts.sum(axis=1)
        if (counts % 0.5).any() and np.allclose(totals[totals > 0], 1, atol=0.02):
            raise InputError(_("%s holds shares of the cycles, not their numbers.") % bins.name)
        if len(counts) > 3 and (np.diff(counts, axis=0) >= 0).all() and totals[-1] > totals[0]:
            self._notes.append(
                Caveat(
                    _(
                        "The counts of %s never fall. If they are running totals, "
                        "they count many times."
                    )
                    % bins.name
                )
            )

    def _histograms(self, channels: list[Channel]) -> Iterator[Histogram]:
        for channel in channels:
            bins = self._bins[channel.column]
            counts = self._counts(bins)
            ranges, means = (np.broadcast_to(part, counts.shape) for part in self._levels(bins))
            for start, seconds, rows in self._periods:
                used = counts[rows] > 0
                cycles = Cycles.of(ranges[rows][used], counts[rows][used], means[rows][used])
                yield Histogram(channel.column, cycles, start, seconds)

    def _levels(self, bins: Bins) -> tuple[Floats, Floats]:
        by_row, rows = self._by_row, self._rows
        if by_row is None:
            return np.array(bins.ranges), np.array(bins.means or 0.0)
        edges = {column: _bin_values(rows, column) for column in by_row.edges}
        means = rows.numbers(by_row.mean) if by_row.mean else np.zeros(len(rows))
        for column, values in edges.items():
            for row in np.flatnonzero(~(np.isfinite(values) & (values >= 0)))[:1]:
                raise rows.error(row, column, _("is not a range"))
        for row in np.flatnonzero(~np.isfinite(means))[:1]:
            raise rows.error(row, by_row.mean or 0, _("is not a number"))
        return np.mean(list(edges.values()), axis=0)[:, None] * by_row.factor, means[:, None]


def _all_rows(opened: OpenedTable, columns: set[int]) -> RowBatch:
    parts: list[RowBatch] = []
    for rows in opened.table.rows((), dict.fromkeys(columns, "")):
        parts.append(rows)
        if sum(map(len, parts)) > limits.MAX_HISTOGRAM_ROWS:
            raise InputError(_("The histogram has more than %d rows.") % limits.MAX_HISTOGRAM_ROWS)
    if not sum(map(len, parts)):
        raise InputError(_("The file has no rows of numbers."))
    cells = {column: pl.concat(part.cells[column] for part in parts) for column in columns}
    return RowBatch(cells, np.concatenate([part.lines for part in parts]), 1.0, opened.table.style)


def _middle(label: str) -> float | None:
    """The middle of a bin such as "10-20" or "<10"; the edge of an open one such as ">90"."""
    match = re.match(BIN, label)
    if not match:
        return None
    edges = [float(edge.replace(",", ".")) for edge in match.groups() if edge]
    return edges[0] / 2 if match["below"] else sum(edges) / len(edges)


def _bin_values(rows: RowBatch, column: int) -> Floats:
    cells = rows.cells[column]
    if cells.dtype != pl.String:
        return rows.numbers(column)
    middles = pl.Series([_middle(cell or "") for cell in cells], dtype=pl.Float64)
    return middles.fill_null(rows.style.parse(cells)[0]).to_numpy()


def open_histogram(opened: OpenedTable, columns: ColumnRoles) -> LoggerFile | None:
    """The table as a histogram, or None if it is a signal."""
    if opened.options.content == "signal":
        return None
    found = _bins_in_columns(opened, columns) or _bins_in_rows(opened, columns)
    if found is None and opened.options.content == "histogram":
        raise InputError(_("A histogram needs a column of ranges and a column of counts."))
    return found


def _with_note(opened: OpenedTable, note: str) -> OpenedTable:
    return replace(opened, notes=(*opened.notes, note))


def _middle_note() -> str:
    return _("Cycles were put at the middle of their bin, or at the edge of an open last bin.")


def _bins_in_columns(opened: OpenedTable, columns: ColumnRoles) -> LoggerFile | None:
    """Headings such as "10-20 MPa" or "SG1 10-20 (MPa)", and a row for each period."""
    table = opened.table
    groups: dict[tuple[str, str], dict[int, tuple[float, list[str]]]] = {}
    for column, (name, unit) in enumerate(zip(table.names, table.units, strict=True), start=1):
        match = re.fullmatch(
            r"(?:(.*?)[ _:]+)??([<>≥≤=\[(]* ?\d[\d.,]*(?: ?(?:-|–|to) ?[\d.,]+)?[\])]?)", name
        )
        if match and (middle := _middle(match[2])) is not None:
            edges = re.findall(r"[\d.,]+", match[2])
            groups.setdefault((match[1] or "", unit), {})[column] = (middle, edges)
    # Gauges are called 1-1, 1-2 and so on too; bins meet edge to edge.
    bins = [
        Bins(name or _("Cycles"), unit, list(own), [middle for middle, _edges in own.values()])
        for (name, unit), own in groups.items()
        if _adjoin([edges for _middle, edges in own.values()])
        and (units.parse(unit) or all(map(columns.holds_counts, own)))
    ]
    if not bins:
        return None
    return HistogramFile(_with_note(opened, _middle_note()), bins, columns.clock())


def _adjoin(bins: list[list[str]]) -> bool:
    edges = [[float(edge.replace(",", ".")) for edge in own] for own in bins]
    steps = [(after[0] - before[-1], after[-1] - before[-1]) for before, after in pairwise(edges)]
    return len(steps) > 1 and all(0 <= gap <= 1 and rise >= 0 for gap, rise in steps)


def _bins_in_rows(opened: OpenedTable, columns: ColumnRoles) -> LoggerFile | None:
    table = opened.table
    usable = [column for column, kind in columns.kinds.items() if kind in ("number", "bin")]
    words = {
        c: re.sub(r"[_.]|(?<=[a-z])(?=[A-Z])", " ", table.names[c - 1]).lower() for c in usable
    }
    edges = _find_edges(opened, columns, words)
    if not edges:
        return None
    mean = next((c for c in usable if c not in edges and re.search(_MEAN, words[c])), None)
    others = [
        c
        for c in usable
        if c not in (*edges, mean) and not re.search(f"{_RANGE}|{_DERIVED}", words[c])
    ]
    named = [c for c in others if re.search(_COUNT, f"{words[c]} {table.units[c - 1]}".strip())]
    counts = named or [column for column in others if columns.holds_counts(column)]
    is_open = opened.options.content is None and not columns.has_running_time()
    if is_open and not counts and re.search("range|schwingbreite", words[edges[0]]):
        raise _signal_or_ranges(table.names[edges[0] - 1])
    if not counts or not _is_histogram(opened, columns, edges[0], counts, bool(named)):
        return None
    is_amplitude = "amplitude" in words[edges[0]]
    if is_amplitude:
        opened = _with_note(opened, Caveat(_("Amplitudes were doubled to give ranges.")))
    if len(edges) == 2 or columns.kinds[edges[0]] == "bin":
        opened = _with_note(opened, _middle_note())
    unit = table.units[edges[0] - 1]
    bins = [Bins(table.names[column - 1], unit, [column]) for column in counts]
    return HistogramFile(opened, bins, columns.clock(), _RowBins(edges, mean, 1.0 + is_amplitude))


def _find_edges(
    opened: OpenedTable, columns: ColumnRoles, words: Mapping[int, str]
) -> tuple[int, ...]:
    def matching(pattern: str) -> list[int]:
        return [c for c in words if re.search(pattern, words[c]) and not re.search(_MEAN, words[c])]

    stated = [column for column in words if units.parse(opened.table.units[column - 1])]
    ranges = [column for column in words if columns.kinds[column] == "bin"] or matching(_RANGE)
    low, high = matching(_LOW), matching(_HIGH)
    if low and high and (low[0] in ranges or not {*ranges} & {*stated}) and matching(_COUNT):
        return low[0], high[0]
    if ranges:
        return (
            min(ranges, key=lambda column: (column not in stated, "range" not in words[column])),
        )
    if opened.options.content == "histogram" or matching(_ONLY_COUNTS):
        return tuple((stated or [c for c in words if c not in matching(_COUNT)])[:1])
    return ()


def _is_histogram(
    opened: OpenedTable, columns: ColumnRoles, edge: int, counts: list[int], are_named: bool
) -> bool:
    name = opened.table.names[edge - 1]
    if opened.options.content == "histogram" or columns.kinds[edge] == "bin":
        return True
    if columns.has_running_time():
        return False
    if are_named and re.search(
        f"{_RANGE}|{_LOW}", re.sub("[_.]|(?<=[a-z])(?=[A-Z])", " ", name).lower()
    ):
        return True
    values, first_counts = columns.values(edge), columns.values(counts[0])
    if (values < 0).any() or (len(values) > 3 and (np.diff(first_counts) == 1).all()):
        return False
    if not are_named and (np.diff(values) > 0).all():
        return True
    raise _signal_or_ranges(name)


def _signal_or_ranges(name: str) -> AmbiguityError:
    return AmbiguityError(
        _("“%s” may hold a signal or the ranges of counted cycles. Choose which.") % name,
        "content",
        {"histogram": _("Ranges, with their numbers of cycles"), "signal": _("A signal")},
    )
