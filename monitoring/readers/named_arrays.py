"""Make a logger file of the named arrays of a MATLAB or HDF5 file.

Each vector is a column, and so is each column of a matrix. Columns of one length in one group
are read like a table, so they may have a time among them. Otherwise a number such as `fs` gives
their rate.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import PurePosixPath
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from core import units
from core.errors import InputError
from core.i18n import gettext as _
from monitoring.readers import limits, timestamps
from monitoring.readers.base import Caveat, LoggerFile
from monitoring.readers.columns import ColumnRoles
from monitoring.readers.date_parts import MATLAB_EPOCH
from monitoring.readers.histogram import open_histogram
from monitoring.readers.options import ReadOptions
from monitoring.readers.signal_file import OpenedTable, SignalFile, with_zone
from monitoring.readers.table import ArrayTable
from monitoring.readers.timing import Clock, header_time
from monitoring.readers.zones import local_to_utc, zone_notes

# These match a name in lower case, without spaces or punctuation.
_RATE = r"fs|(?:sampl(?:e|ing)|scan)?(?:rate|freq(?:uency)?)(?:hz)?"
_STEP = r"dt|deltat|timestep|sampl(?:e|ing)(?:period|interval)|wfincrement"
_START = r"t0|start(?:time|date)?|wfstarttime"
_UNIT = r"units?|unitstring|engineeringunits?"
_COLUMN_NAMES = r"(?:column|channel)(?:s|names)|names|labels"
_ANY_VALUES = r"data|values?|samples|signal|y"
_TIME = re.compile(r"(?i)tt|tout|t_?vec(?:tor)?|times|timestamps|(?:.*_)?time(?:_.*|vec.*)?")
_SHORTEST_SIGNAL = 0.01  # of the longest; shorter vectors without times are settings


@dataclass(frozen=True)
class StoredArray:
    """A vector or a matrix. `read` takes a tuple of slices and indexes, as NumPy does."""

    path: PurePosixPath
    shape: tuple[int, ...]
    read: Callable[[tuple[Any, ...]], NDArray[Any]]


@dataclass
class ArrayContents:
    """What a file holds. `facts` are its single values and texts, by group or array and name."""

    arrays: list[StoredArray] = field(default_factory=list)
    facts: dict[PurePosixPath, dict[str, Any]] = field(default_factory=lambda: defaultdict(dict))
    unread: list[str] = field(default_factory=list)

    def add(self, array: StoredArray) -> None:
        if sum(length > 1 for length in array.shape) > 2:
            self.unread.append(array.path.name)
        elif all(array.shape):
            self.arrays.append(array)
            limits.check_columns(len(self.arrays))

    def add_fact(self, path: PurePosixPath, value: Any) -> None:
        self.facts[path.parent][re.sub("[^a-z0-9]", "", path.name.lower())] = value

    def fact(self, path: PurePosixPath, pattern: str) -> Any:
        """The nearest value whose name matches: of the array itself, or of a group above it."""
        for owner in (path, *path.parents):
            for name, value in self.facts.get(owner, {}).items():
                if re.fullmatch(pattern, name):
                    return value
        return None


@dataclass(frozen=True)
class _Vector:
    array: StoredArray
    axis: int  # along which the samples run
    place: int | None  # among the columns of a matrix
    name: str
    unit: str

    @property
    def length(self) -> int:
        return self.array.shape[self.axis]

    def read(self, start: int, stop: int) -> NDArray[Any]:
        across = [(self.place or 0) if length > 1 else 0 for length in self.array.shape]
        return self.array.read((*across[: self.axis], slice(start, stop), *across[self.axis + 1 :]))


def open_arrays(
    name: str, format_name: str, contents: ArrayContents, options: ReadOptions
) -> LoggerFile:
    unread = ", ".join(contents.unread[:10])
    if not contents.arrays:
        problem = _(
            "The file has no vector or matrix of numbers. Save the samples and their times as "
            "plain arrays, and not as a table, timetable or other object."
        )
        raise InputError(f"{problem} ({unread})" if unread else problem)
    table = _VectorTable(contents)
    notes = (Caveat(_("These are not plain arrays, and were left out: %s.") % unread),)
    zones = [
        f"time zone: {zone}" for own in contents.facts.values() if (zone := own.get("timezone"))
    ]
    opened = OpenedTable(name, format_name, table, options, notes if unread else ())
    opened = with_zone(opened, zones)
    is_one_table = len(set(table.lengths)) == 1
    if is_one_table and (histogram := open_histogram(opened, ColumnRoles(table, options))):
        return histogram
    found = list(opened.notes)
    clocks = _clocks(table, contents, opened.options, found)
    return SignalFile(replace(opened, notes=tuple(found)), clocks)


def _clocks(
    table: "_VectorTable", contents: ArrayContents, options: ReadOptions, notes: list[str]
) -> dict[int, Clock]:
    groups: dict[tuple[PurePosixPath, int], list[int]] = defaultdict(list)
    for column, vector in enumerate(table.vectors, start=1):
        groups[vector.array.path.parent, vector.length].append(column)
    clocks: dict[int, Clock] = {}
    timed: dict[int, Clock] = {}  # by length, for the groups that have no time of their own
    for (_parent, length), columns in groups.items():
        is_chosen = {*(options.time_columns or ())} <= {*columns}
        roles = ColumnRoles(
            table, options if is_chosen else replace(options, time_columns=()), columns
        )
        clocks |= roles.clocks()
        if (clock := roles.clock()).columns:
            timed.setdefault(length, clock)
        notes += roles.notes
    described, short = {}, []
    for column, clock in sorted(clocks.items()):
        vector = table.vectors[column - 1]
        own = clock if clock.columns else timed.get(vector.length, clock)
        is_short = vector.length < max(_SHORTEST_SIGNAL * max(table.lengths), 10)
        if is_short and not own.columns and vector.length < max(table.lengths):
            short.append(table.names[column - 1])
        else:
            described[column] = _with_facts(own, table, column, contents, options, notes)
    if short:
        notes.append(
            _("These are too short for signals, and were left out: %s.") % ", ".join(short[:10])
        )
    return described


def _with_facts(
    clock: Clock,
    table: "_VectorTable",
    column: int,
    contents: ArrayContents,
    options: ReadOptions,
    notes: list[str],
) -> Clock:
    """Add the rate and the start that the file states beside a channel."""
    path = table.vectors[column - 1].array.path
    if not clock.columns and not options.rate:
        rate, step = (_positive(contents.fact(path, pattern)) for pattern in (_RATE, _STEP))
        if step := 1 / rate if rate else step:
            notes.append(_("The rate of %.6g Hz is from a number in the file.") % (1 / step))
            clock = replace(clock, step=step)
    since = table.origins.get(clock.columns[0]) if clock.columns else None
    if since is None and (clock.dated or clock.kind == "clock" or options.start):
        return clock
    start = _moment(since or contents.fact(path, _START), options, notes)
    return clock if start is None else replace(clock, origin=start, dated=True)


def _positive(value: Any) -> float | None:
    return float(value) if isinstance(value, int | float) and 1e-9 < value < 1e9 else None


def _moment(value: Any, options: ReadOptions, notes: list[str]) -> float | None:
    """A start as text, as seconds since 1970 or as MATLAB's days, in seconds since 1970 UTC."""
    if isinstance(value, str):
        text = f"{value} 00:00" if timestamps.kind_of(value) == "date" else value
        if (start := header_time(text, options)) is not None and not timestamps.states_zone(text):
            notes += zone_notes(options.time_zone)
        return start
    if not isinstance(value, int | float):
        return None
    if 6e8 < (wall := value * timestamps.DAY + MATLAB_EPOCH) < 3e9:
        notes += zone_notes(options.time_zone)
        return local_to_utc(round(wall, 4), options.time_zone)
    return float(value) if 6e8 < value < 3e9 else None


class _VectorTable(ArrayTable):
    def __init__(self, contents: ArrayContents) -> None:
        self.vectors: list[_Vector] = []
        for array in contents.arrays:
            self.vectors += _vectors(array, contents)
            limits.check_columns(len(self.vectors))
        self.lengths = [vector.length for vector in self.vectors]
        uses = Counter(vector.name for vector in self.vectors)
        self.names = [_name(vector, uses[vector.name] > 1) for vector in self.vectors]
        # The units of NetCDF's times are such as "seconds since 2024-03-14 08:00:00".
        stated = [vector.unit.partition(" since ") for vector in self.vectors]
        self.units = [unit for unit, _since, _origin in stated]
        self.origins = {column: own[2] for column, own in enumerate(stated, 1) if own[2]}
        self.sample = self._first_rows_as_text()

    def _cells(self, columns: Collection[int], start: int, stop: int) -> dict[int, pl.Series]:
        return {column: _series(self.vectors[column - 1].read(start, stop)) for column in columns}


def _name(vector: _Vector, is_repeated: bool) -> str:
    first = vector.read(0, 200)
    is_numeric = first.dtype.kind in "fiu"
    if is_numeric and _TIME.fullmatch(vector.name) and (first[1:] >= first[:-1]).all():
        return "time"
    is_time = vector.name.lower() in ("t", "time")
    parent = vector.array.path.parent.name
    return f"{parent}/{vector.name}" if is_repeated and parent and not is_time else vector.name


def _series(values: NDArray[Any]) -> pl.Series:
    if values.dtype.kind in "SUO":
        texts = (
            own.decode(errors="replace") if isinstance(own, bytes) else str(own) for own in values
        )
        return pl.Series([text.strip() or None for text in texts], dtype=pl.String)
    with np.errstate(invalid="ignore", over="ignore"):
        # Nanoseconds since 1970 lose only digits that no logger has.
        return pl.Series(values.astype(np.float64))


def _vectors(array: StoredArray, contents: ArrayContents) -> Iterator[_Vector]:
    """The samples run along the longest side of a matrix."""
    axis = int(np.argmax(array.shape))
    count = int(np.prod(array.shape, dtype=object)) // array.shape[axis]
    limits.check_columns(count)
    path = array.path
    names = _by_column(contents.fact(path, _COLUMN_NAMES), count, is_shared=False)
    stated = _by_column(contents.fact(path, _UNIT), count, is_shared=True)
    is_plain = re.fullmatch(_ANY_VALUES, path.name.lower()) and path.parent.name
    own_name = path.parent.name if is_plain else path.name
    for place in range(count):
        numbered = f"{own_name}({place + 1})" if len(contents.arrays) > 1 else ""
        name, unit = units.split_heading(own_name if count == 1 else names[place] or numbered)
        is_time = _TIME.fullmatch(name) or name.lower() == "t"
        # A unit that a whole group shares is that of its readings, and not that of its times.
        if not is_time or not units.parse(stated[place]):
            unit = stated[place] or unit
        yield _Vector(array, axis, place if count > 1 else None, name, unit)


def _by_column(value: Any, count: int, is_shared: bool) -> Sequence[str]:
    texts = [own.strip() for own in value.split(",")] if isinstance(value, str) else value
    if not isinstance(texts, list) or not all(isinstance(own, str) for own in texts):
        return [""] * count
    if len(texts) == 1 and is_shared:
        return texts * count
    return texts if len(texts) == count else [""] * count


def plain_value(value: Any) -> Any:
    """A stored number, text or list of texts as Python's own type; None for anything else."""
    items = [
        own.decode(errors="replace") if isinstance(own, bytes) else own
        for own in np.ravel(value).tolist()
    ]
    if items and all(isinstance(own, str) for own in items):
        texts = [own.encode(errors="replace").decode().strip("\0 ") for own in items]
        return texts if len(texts) > 1 else texts[0]
    return items[0] if len(items) == 1 and isinstance(items[0], int | float) else None
