"""Read weigh-in-motion records from a table that has one row for each vehicle."""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, suppress
from dataclasses import replace
from heapq import merge
from itertools import islice

from core.errors import InputError
from core.i18n import gettext as _
from core.notation.dates import match_timestamp
from core.tables import Column, Kind, Row, TableReader
from core.tables.headings import unit_factor, unit_in
from traffic.wim.models import GRAVITY
from traffic.wim.records import Rejected, VehicleRecord
from traffic.wim.row_times import PART_COLUMNS, has_date_parts, row_time

Opener = Callable[..., AbstractContextManager[TableReader]]

_KIP = 4.448222
LOAD_UNITS = {"kN": 1.0, "t": GRAVITY, "kg": GRAVITY / 1000, "kip": _KIP, "lb": _KIP / 1000}
LENGTH_UNITS = {"m": 1.0, "cm": 0.01, "mm": 0.001, "ft": 0.3048, "in": 0.0254}
_SPELLINGS = {"t": ("tonnes", "tonne"), "kip": ("kips",), "lb": ("lbs",)}
_SPEEDS = {"km/h": 1.0, "kph": 1.0, "kmh": 1.0, "mph": 1.609344, "m/s": 3.6}
# Matching headings takes time for each column sought, so more are sought only as they turn up.
_USUAL_AXLES, _MORE_AXLES = 40, (200, 1000)

_LOAD = (
    "axle #|axle load #|axle weight #|axle # load|axle # weight|weight #|w#|aw#|awt#|axw#|p#|"
    "eixo #|peso eixo #|achslast #"
)
_SPACING = "axle spacing #|space #|distance #|s#|as#|asp#|axs#|d#|distância #|achsabstand #"
_TEXTS = {
    "lane": "track|lane number|fs|fahrstreifen|faixa|pista|via|spur|gleis",
    "direction": "dir|sentido|richtung",
    "class": "vehicle class|train type|category|classe|klasse",
    "train": "train id|train number|train no|trem|zug",
}
_GROSS = "gross weight|gvw|gross vehicle weight|total weight|gw tot|weight|pbt|gesamtgewicht"
_AXLES = "number of axles|axle count|no of axles|naxles|num axles|ax|eixos|achsen"


class VehicleTable:
    """Find the columns of a table of vehicles. The given units apply to headings that have none."""

    def __init__(self, opener: Opener, load_unit: str = "", length_unit: str = "") -> None:
        self._load, self._length = _units(LOAD_UNITS, load_unit), _units(LENGTH_UNITS, length_unit)
        self._stated = bool(load_unit), bool(length_unit)
        self._in_pairs = self._w_is_spacing = self._split_time = False
        self._axles = _USUAL_AXLES
        found = self._found(opener)
        if "load_1" in found and "spacing_1" not in found:  # perhaps “Spacing 1-2”
            self._in_pairs = True
            # Without its punctuation, the spacing “W1_2” has the name of the load “W12”.
            self._w_is_spacing = not re.match(r"(?i)w\W*0?1", found["load_1"])
            found = self._found(opener)
        for more in _MORE_AXLES:
            if f"load_{self._axles}" in found:
                self._axles = more
                found = self._found(opener)
        numbers = [int(name[5:]) for name in found if name.startswith("load_")]
        self._axles = max(numbers, default=_USUAL_AXLES)
        self._split_time = "time" in found and (
            "date" in found or (has_date_parts(found) and not self._time_has_date(opener))
        )

    @property
    def columns(self) -> list[Column]:
        def load(name: str, aliases: str) -> Column:
            return Column(
                name, Kind.NUMBER, _names(aliases), False, self._load, not self._stated[0]
            )

        def length(name: str, aliases: str) -> Column:
            asked = not self._stated[1]
            return Column(name, Kind.NUMBER, _names(aliases), False, self._length, asked)

        def spacing(n: int) -> Column:
            pairs = f"spacing #|{_SPACING}{'|w#' * self._w_is_spacing}".replace("#", f"{n}-{n + 1}")
            if self._in_pairs:
                return length(f"spacing_{n}_to_{n + 1}", pairs)
            return length(f"spacing_{n}", _numbered(_SPACING, n))

        numbers = range(1, self._axles + 1)
        loads = _LOAD.replace("|w#", "") if self._w_is_spacing else _LOAD
        return [
            *(load(f"load_{n}", _numbered(loads, n)) for n in numbers),
            *map(spacing, numbers),
            Column("loads", aliases=("axle loads", "axle weights"), units=self._load),
            Column("spacings", aliases=("axle spacings",), units=self._length),
            Column("timestamp", Kind.DATETIME, _names("date time|data hora|zeitstempel")),
            Column("date", Kind.DATETIME, _names("data|datum|yyyymmdd|jjjjmmtt|aaaammdd")),
            *PART_COLUMNS,
            Column("time", Kind.TIME if self._split_time else Kind.DATETIME, _names("hora|zeit")),
            Column(
                "speed", Kind.NUMBER, _names("velocity|velocidade|geschwindigkeit"), False, _SPEEDS
            ),
            load("gross", _GROSS),
            Column("axles", Kind.INTEGER, _names(_AXLES)),
            length("gap", "gap before"),
            length("length", "length over buffers|vehicle length|comprimento|länge"),
            *(Column(name, aliases=_names(aliases)) for name, aliases in _TEXTS.items()),
        ]

    def records(self, reader: TableReader) -> Iterator[VehicleRecord | Rejected]:
        if not {"load_1", "loads"} & set(reader.mapping):
            text = _(
                "%s: No column of axle loads was found. Head them “Axle 1”, “Axle 2” and so on, "
                "and the spacings “Spacing 1”, “Spacing 2”. Without headings, only the MON layout "
                "and the weight records of FHWA's TMG are read."
            )
            raise InputError(text % reader.name)
        names = [column.name for column in self.columns]
        numbered = names[: self._axles], names[self._axles : 2 * self._axles]
        factors = [self._list_factor(reader, name) for name in ("loads", "spacings")]
        for batch in reader.batches():
            faults = {
                each.line: Rejected(each.line, ": ".join(filter(None, (each.column, each.message))))
                for each in batch.errors
            }
            rows = (self._record(row, numbered, factors, reader) for row in batch)
            yield from merge(rows, faults.values(), key=lambda item: item.line)

    def _found(self, opener: Opener) -> Mapping[str, str]:
        with opener(self.columns) as reader:
            return reader.mapping

    def _time_has_date(self, opener: Opener) -> bool:
        columns = [replace(c, kind=Kind.TEXT) if c.name == "time" else c for c in self.columns]
        # A question about the table is asked again when its rows are read.
        with suppress(InputError), opener(columns) as reader:
            cells = (cell for batch in islice(reader.batches(), 1) for cell in batch["time"])
            return any(match_timestamp(cell or "") for cell in islice(cells, 10))
        return False

    def _list_factor(self, reader: TableReader, name: str) -> float | None:
        """Return the unit factor of a column of lists, or None if the table has no such column."""
        if name not in reader.mapping:
            return None
        column, heading = next(c for c in self.columns if c.name == name), reader.mapping[name]
        unit, stated = unit_in(heading, column), self._stated[name == "spacings"]
        factor = unit_factor(column, unit or (next(iter(column.units)) if stated else ""))
        if factor is None:
            text = _("%(name)s: Give the unit of “%(heading)s” in brackets, or choose it.")
            raise InputError(text % {"name": reader.name, "heading": heading})
        return factor

    def _record(
        self,
        row: Row,
        numbered: tuple[list[str], list[str]],
        factors: list[float | None],
        reader: TableReader,
    ) -> VehicleRecord | Rejected:
        try:
            loads, spacings = (
                _listed(row[name], factor) if factor else _filled([row[each] for each in names])
                for name, names, factor in zip(
                    ("loads", "spacings"), numbered, factors, strict=True
                )
            )
        except ValueError:
            return Rejected(row.line, _("Write a list as “60 115.5 80”, with decimal points."))
        try:
            time = row_time(row, reader.mapping, reader.zone)
        except ValueError:
            return Rejected(row.line, _("The parts of the date and the time are not a valid time."))
        lane = "/".join(_plain(row[name]) for name in ("direction", "lane") if row[name])
        others = {name: row[name] for name in ("speed", "gross", "axles", "gap", "length")}
        others |= {
            "lane": lane[:60],
            "label": (row["class"] or "")[:60],
            "train": row["train"] or "",
        }
        return VehicleRecord(row.line, loads, spacings, time, **others)


def _units(units: Mapping[str, float], first: str) -> dict[str, float]:
    others = {word: units[key] for key in units.keys() & _SPELLINGS for word in _SPELLINGS[key]}
    return ({first: units[first]} if first else {}) | dict(units) | others


def _plain(name: str) -> str:
    """Write the lanes “02” and “2.0” as “2”."""
    number = re.fullmatch(r"0*([0-9]+)(?:[.,]0+)?", name)
    return number[1] if number else name


def _numbered(aliases: str, number: int) -> str:
    """The headings of one axle, also with a leading zero as in “AWT01”."""
    return "|".join(
        aliases.replace("#", own) for own in dict.fromkeys((f"{number}", f"{number:02}"))
    )


def _names(aliases: str) -> tuple[str, ...]:
    return tuple(aliases.split("|"))


def _filled(values: list[float | None]) -> list[float]:
    """Drop the empty or zero cells after the last axle. An earlier empty cell becomes zero."""
    while values and not values[-1]:
        values.pop()
    return [value or 0.0 for value in values]


def _listed(text: str | None, factor: float) -> list[float]:
    words = re.sub(r"[;|\[\]]|,\s", " ", text or "").split()
    if not all(re.fullmatch(r"-?\d{1,9}(\.\d*)?", word) for word in words):
        raise ValueError(text)
    return _filled([float(word) * factor for word in words])
