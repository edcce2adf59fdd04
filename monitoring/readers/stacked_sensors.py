"""Refuse a table whose rows belong to several sensors. As one signal they give false cycles."""

import re
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import polars as pl

from core.errors import InputError
from core.i18n import gettext as _
from mechanics.arrays import Floats
from monitoring.readers.options import ReadOptions
from monitoring.readers.sampled_column import SampledColumn
from monitoring.readers.structure import kind_of
from monitoring.readers.table import LoggerTable, RowBatch
from monitoring.readers.timing import Clock, Timeline

_SENSOR = re.compile(
    r"(?i)(?:sensor|channel|chan|kanal|canal|gauge|gage|tag|variable|messstelle)"
    r"(?:[ _]?(?:id|name|no\.?|nr\.?|number))?"
)
_PLACE = re.compile(r"(?i)(?:place|location|position|point|node|device|id|name)(?:[ _]?id)?")
_RUN = re.compile(r"(?i)(?:run|event|test|train|truck|vehicle|pass|passage|file|trigger)(?:\b|_).*")
_MOST_LABELS = 200
_MOST_ROWS = 20_000


def check(
    table: LoggerTable, columns: Sequence[SampledColumn], clock: Clock, options: ReadOptions
) -> None:
    """Raise InputError if a column names a sensor for each row."""
    labels = [c for c in columns if c.number not in clock.columns and _may_be_label(c)]
    if not labels:
        return
    axis = [c for number in clock.columns for c in columns if c.number == number]
    axis = axis or _other_axis(columns, labels)
    numbers = [column.number for column in (*axis, *labels)]
    first_rows = list(zip(*(column.cells for column in (*axis, *labels)), strict=True))
    # One sensor's rows may fill all of the first rows, so the whole file is sampled too.
    for sample in (first_rows, _spread_rows(table, numbers)):
        rows = [row for row in sample if _is_data(row, axis)]
        places = _places(table, rows, axis, clock)
        for index, label in enumerate(labels, len(axis)):
            names = [row[index] for row in rows]
            if len(set(names) - {""}) < 2:
                continue
            problem = _("Column %d names a sensor for each row. Give each a column of its own.")
            if label.kind == "text" and _SENSOR.fullmatch(label.name):
                raise InputError(problem % label.number)
            if options.content != "signal" and _are_sensors(label, names, places):
                advice = _("If the rows are one sensor's, set the option “content” to “signal”.")
                raise InputError(f"{problem % label.number} {advice}")


def _may_be_label(column: SampledColumn) -> bool:
    if column.kind == "text":
        return not _RUN.fullmatch(column.name)
    is_named = _SENSOR.fullmatch(column.name) or _PLACE.fullmatch(column.name)
    if not is_named or column.kind != "number" or column.unit not in ("", "-"):
        return False
    return column.is_whole and 2 * len(set(column.values)) <= len(column.values)


def _other_axis(
    columns: Sequence[SampledColumn], labels: Sequence[SampledColumn]
) -> list[SampledColumn]:
    """Without a time, the first column of numbers orders the rows if it mostly rises."""
    numeric = [column for column in columns if column.kind == "number" and column not in labels]
    steps = np.diff(numeric[0].values) if len(numeric) > 1 else np.empty(0)
    return numeric[:1] if len(steps) and np.mean(steps < 0) <= 0.2 else []


def _spread_rows(table: LoggerTable, numbers: list[int]) -> list[tuple[str, ...]]:
    rows: list[tuple[str, ...]] = []
    for batch in table.sampled_rows(numbers):
        rows += batch
        rows = rows[::2] if len(rows) > _MOST_ROWS else rows
    return rows


def _is_data(row: Sequence[str], axis: Sequence[SampledColumn]) -> bool:
    if not axis:
        return any(kind_of(cell) == "text" for cell in row) and not row[0].startswith("#")
    return all(kind_of(cell) == column.kind for cell, column in zip(row, axis, strict=False))


def _places(
    table: LoggerTable, rows: list[tuple[str, ...]], axis: list[SampledColumn], clock: Clock
) -> Floats | None:
    """The time of each row, or its place on another axis. None if there is neither."""
    if not rows or not axis:
        return None
    cells = {column.number: pl.Series([row[at] for row in rows]) for at, column in enumerate(axis)}
    batch = RowBatch(cells, np.arange(len(rows)), 1.0, table.style)
    try:
        if clock.columns:
            return Timeline(clock, None).written(batch)[0]
        return batch.numbers(axis[0].number)
    except InputError:  # reading the file reports this fault with its line
        return None


def _are_sensors(label: SampledColumn, names: list[str], places: Floats | None) -> bool:
    distinct = set(names)
    if "" in distinct or len(distinct) > min(_MOST_LABELS, len(names) // 2):
        return False
    changes = np.array([before != after for before, after in pairwise(names)])
    in_turn = changes.all() and names[len(distinct) :] == names[: -len(distinct)]
    if places is None:
        are_numbered = all(re.fullmatch(r"[^\W\d]+[ _-]?\d+\w*", name) for name in distinct)
        is_named = _PLACE.fullmatch(label.name) is not None
        return label.kind == "text" and bool(in_turn or are_numbered or is_named)
    steps = np.diff(places)
    if np.mean(steps[changes] < 0) > 0.4:  # each sensor starts the axis again
        return True
    shares_places = len(set(places)) < 0.6 * len(places)
    is_unique = len(set(zip(places, names, strict=True))) == len(names)
    return (shares_places and is_unique) or bool(in_turn and len(names) >= 5 * len(distinct))
