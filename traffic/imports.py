"""Import a traffic history from a table, and export it."""

import re
from dataclasses import dataclass
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _
from simple_history.utils import bulk_create_with_history

from bridges.inputs import mark_stale
from core.errors import InputError
from core.tables import Column, Kind, Row, Table, causes
from traffic import dates
from traffic.models import Period, Stock, TrafficHistory

_Unit = Period.Unit
_TONNES = {
    name + per: factor
    for per in ("", "/year", "/a", "/ano")
    for name, factor in (("t", 1.0), ("kt", 1e3), ("Mt", 1e6))
} | {"thousands": 1e3, "million": 1e6, "millions": 1e6, "milhões": 1e6, "Mio. t": 1e6}
# Headings that state their own scale: its unit, its factor, and its words.
_SCALES = {
    "million": ("Mt", 1e6, "million|millions of|milhões de|Mio|Millionen"),
    "thousand": ("kt", 1e3, "thousand|thousands of|mil|milhares de|Tsd"),
}
_SCALED_TONNES = {
    "net_tonnes": "net tonnes|net tons|tonnes net|toneladas úteis|TU|Nettotonnen",
    "gross_tonnes": "gross tonnes|gross tons|tonnes gross|toneladas brutas|TB|Bruttotonnen",
    "tonnes": "tonnes|tons|toneladas|Tonnen",
}
_ABBREVIATIONS = {
    "million_gross_tonnes": ("MGT", "MGTPA", "MGT per year", "annual MGT", "MTB"),
    "million_net_tonnes": ("MNT", "MNTPA", "MTU"),
    "million_tonnes": ("Mtpa",),
}
_MAYBE_SHORT_TONS = re.compile(r"\b(tons|M[GN]T)\b", re.IGNORECASE)


def _names(text: str) -> tuple[str, ...]:
    return tuple(text.split("|"))


def _amount(name: str, aliases: str) -> Column:
    units = _TONNES if "tonnes" in name else {}
    return Column(name, Kind.NUMBER, _names(aliases), units=units, minimum=0)


def _scaled(scale: str, plain: str) -> Column:
    """Make the column for headings such as “Million gross tonnes a year”."""
    name, (unit, factor, words) = f"{scale}_{plain}", _SCALES[scale]
    aliases = [
        f"{word} {tonnes} {per}"
        for word in _names(words)
        for tonnes in _names(_SCALED_TONNES[plain])
        for per in ("", "a year", "per year", "per annum", "/year", "por ano", "/ano")
    ]
    return Column(
        name,
        Kind.NUMBER,
        (*aliases, *_ABBREVIATIONS.get(name, ())),
        units={unit: factor},
        minimum=0,
    )


COLUMNS = (
    Column(
        "period",
        Kind.PERIOD,
        _names("from|start|year|years|ano|anos|período|início|de|jahr|month|mês|date"),
    ),
    Column("until", Kind.PERIOD, _names("to|end|até|fim|bis")),
    _amount(
        "net_tonnes",
        "net tonnes per year|net tonnes a year|net tonnage|net t|net|tonnes net|tonnage net|TU|"
        "toneladas úteis|tonelagem útil|toneladas líquidas|Nettotonnen",
    ),
    _amount(
        "gross_tonnes",
        "gross tonnes per year|gross tonnes a year|gross tonnage|gross t|gross|tonnes gross|"
        "tonnage gross|TB|toneladas brutas|tonelagem bruta|Bruttotonnen",
    ),
    _amount("tonnes", "tonnes per year|tonnes a year|tonnage|t|toneladas|tonelagem|Tonnen"),
    _amount(
        "trains_per_day",
        "trains a day|trains/day|lorries per day|lorries a day|ADTT|trens por dia|trens/dia",
    ),
    _amount(
        "trains_per_year",
        "trains a year|trains/year|lorries per year|lorries a year|trens por ano|trens/ano",
    ),
    _amount("trains", "lorries|passages|number of trains|trens|Züge"),
    _amount("amount", "quantity|quantidade"),
    Column("unit", choices={unit: unit for unit in _Unit.values}),
    Column("train", aliases=_names("makeup|mix|train or mix|train type|lorry|trem|composição")),
    Column("speed", Kind.NUMBER, _names("velocidade"), units={"km/h": 1, "mph": 1.609344}),
    Column("track", Kind.INTEGER, _names("lane|via|faixa|Gleis")),
    Column("empty_returns", Kind.NUMBER),
    Column("return_track", Kind.INTEGER),
    Column("notes", aliases=_names("source|fonte"), one_line=True),
    Column("assumed", Kind.BOOLEAN),
    *(_scaled(scale, plain) for scale in _SCALES for plain in _SCALED_TONNES),
)

# The units that each column of amounts may be in, and the one that its heading states.
_AMOUNTS: dict[str, tuple[tuple[str, ...], str]] = {
    "net_tonnes": (("net_",), _Unit.NET_PER_YEAR),
    "gross_tonnes": (("gross_",), _Unit.GROSS_PER_YEAR),
    "tonnes": (("net_", "gross_"), ""),
    "trains_per_day": ((_Unit.TRAINS_PER_DAY,), _Unit.TRAINS_PER_DAY),
    "trains_per_year": ((_Unit.TRAINS_PER_YEAR,), _Unit.TRAINS_PER_YEAR),
    "trains": (("trains_",), ""),
    "amount": (("",), ""),
}
_AMOUNTS |= {f"{scale}_{plain}": _AMOUNTS[plain] for scale in _SCALES for plain in _SCALED_TONNES}
_COLUMN_OF_FIELD = {"start": "period", "end": "until", "makeup": "train"}
_A_YEAR = 0.99


@dataclass(frozen=True)
class Defaults:
    """The values that the user gives for rows that lack their own."""

    makeup: str = ""
    unit: str = ""
    speed: float | None = None
    track: int | None = None
    empty_returns: float | None = None
    return_track: int | None = None

    @classmethod
    def among(cls, answers: dict[str, Any]) -> "Defaults":
        return cls(**{name: answers[name] for name in vars(cls()) if name in answers})


@dataclass(frozen=True)
class ImportedPeriods:
    periods: list[Period]
    notes: list[str]


def read(
    history: TrafficHistory, table: Table, defaults: Defaults, replace: bool
) -> ImportedPeriods:
    """Make checked periods from a table that was read with COLUMNS. Nothing is saved.

    Raises InputError for bad rows, and ValidationError, by field, for a default that is needed.
    """
    if "period" not in table.mapping:
        raise InputError(_("%s: no column of years was found. Head it “Year”.") % table.name)
    reader = _RowReader(history, table, defaults, [] if replace else history.stated())
    periods = [period for row in table if (period := reader.period(row))]
    table.check()
    if not periods:
        raise InputError(_("%s: no row has an amount of traffic.") % table.name)
    if reader.skipped:
        lines = ", ".join(map(str, reader.skipped[: causes.FIRST_LINES]))
        if len(reader.skipped) > causes.FIRST_LINES:
            lines = _("%(lines)s and more (%(count)d in all)") % {
                "lines": lines,
                "count": len(reader.skipped),
            }
        reader.notes.append(_("These lines have no amount and were left as gaps: %s.") % lines)
    return ImportedPeriods(periods, list(dict.fromkeys([*table.notes, *reader.notes])))


@transaction.atomic
def save(history: TrafficHistory, imported: ImportedPeriods, replace: bool) -> ImportedPeriods:
    if not history.pk:
        history.save()
    if replace:
        history.periods.all().delete()
    for period in imported.periods:
        period.traffic_history = history
    periods = bulk_create_with_history(imported.periods, Period)
    mark_stale(history.affected_bridges())
    return ImportedPeriods(list(periods), imported.notes)


def export(history: TrafficHistory) -> tuple[list[str], list[list[Any]]]:
    """Return the headings and rows of a history, in a form that `read` accepts."""
    headings = ["from", "until", "train", "amount", "unit", "speed (km/h)", "track"]
    fields = (
        "makeup",
        "amount",
        "unit",
        "speed",
        "track",
        "empty_returns",
        "return_track",
        "notes",
        "assumed",
    )
    rows = [
        [
            dates.show(period.start, last=False) if period.start else "",
            dates.show(period.end, last=True) if period.end else "",
            *(getattr(period, name) for name in fields),
        ]
        for period in history.stated()
    ]
    return [*headings, "empty returns", "return track", "notes", "assumed"], rows


class _RowReader:
    def __init__(
        self, history: TrafficHistory, table: Table, defaults: Defaults, others: list[Period]
    ) -> None:
        self._history, self._table, self._defaults, self._others = history, table, defaults, others
        self._stock = Stock()
        known = [*self._stock.makeups(), *self._stock.weighed(history.parent).values()]
        self._keys = {mix.name.casefold(): mix.key for mix in reversed(known)}
        self._makeup_of_tonnes = history.default_makeup(_Unit.GROSS_PER_YEAR)
        self._columns = self._amount_columns()
        self.notes: list[str] = []
        self.skipped: list[int] = []

    def _amount_columns(self) -> list[str]:
        found = [name for name in _AMOUNTS if name in self._table.mapping]
        if not found:
            raise InputError(
                _(
                    "%s: no column of traffic was found. Head it “Net tonnes”, “Gross tonnes”, "
                    "“Trains per day” or “Trains per year”."
                )
                % self._table.name
            )
        unit = self._defaults.unit
        fitting = [name for name in found if not unit or unit.startswith(_AMOUNTS[name][0])]
        if not fitting:
            message = _("This contradicts the table’s heading “%s”.")
            raise ValidationError({"unit": message % self._table.mapping[found[0]]})
        return fitting

    def period(self, row: Row) -> Period | None:
        given = [name for name in self._columns if row[name] is not None]
        if len(given) > 1:
            both = ", ".join(f"“{self._table.mapping[name]}”" for name in given)
            raise ValidationError({"unit": _("The table has %s. Choose which to use.") % both})
        if not given and row["unit"] not in (_Unit.CLOSED, _Unit.STANDARD):
            self.skipped.append(row.line)
            return None
        column = given[0] if given else "amount"
        period = Period(traffic_history=self._history, amount=row[column], notes=row["notes"] or "")
        period.assumed = bool(row["assumed"])
        for name in ("speed", "track", "empty_returns", "return_track"):
            setattr(period, name, getattr(self._defaults, name) if row[name] is None else row[name])
        if not self._set_dates(period, row):
            return None
        period.unit = row["unit"] or self._unit(period, column)
        period.makeup = "" if period.closed else self._makeup(row, period.unit)
        if _MAYBE_SHORT_TONS.search(heading := self._table.mapping.get(column, "")):
            note = _(
                "“%s” was read as metric tonnes. If it is in US short tons, that is 10 %% high."
            )
            self.notes.append(note % heading)
        return period if self._is_sound(period, row, column) else None

    def _set_dates(self, period: Period, row: Row) -> bool:
        """Set the period's dates.

        In a table with a column “until”, an empty cell is an open end, as on the form.
        """
        column, has_until = "period", "until" in self._table.mapping
        try:
            if not has_until:
                period.start, period.end = dates.parse_range(row["period"] or "")
                return True
            period.start = row["period"] and dates.parse(row["period"], last=False)
            column = "until"
            period.end = row["until"] and dates.parse(row["until"], last=True)
        except InputError as error:
            self._table.reject(row.line, column, str(error))
            return False
        return True

    def _unit(self, period: Period, column: str) -> str:
        if self._defaults.unit:
            return self._defaults.unit
        unit, heading = _AMOUNTS[column][1], self._table.mapping.get(column, column)
        if not unit:
            question = (
                _("“%s” does not say whether the tonnes are net (goods alone) or gross. Choose.")
                if "tonnes" in column
                else _("“%s” does not say what it counts, or in what time. Choose.")
            )
            raise ValidationError({"unit": question % heading})
        start, end = period.interval
        if "tonnes" in unit and 0 < end - start < _A_YEAR:
            question = _("“%s” is under a year. Are the tonnes a yearly rate, or in all? Choose.")
            raise ValidationError({"unit": question % period})
        if "tonnes" in unit and end - start > 1:
            self.notes.append(_("The tonnes of a row of several years were read as yearly."))
        return unit

    def _makeup(self, row: Row, unit: str) -> str:
        if name := row["train"]:
            return self._keys.get(name.casefold(), name)
        if self._defaults.makeup:
            return self._defaults.makeup
        if "tonnes" not in unit or not self._makeup_of_tonnes:
            raise ValidationError(
                {"makeup": _("The table does not name a train, lorry or mix. Choose one.")}
            )
        self.notes.append(_("No train was named, so the tonnes run as the trains of each era."))
        return self._makeup_of_tonnes

    def _is_sound(self, period: Period, row: Row, amount_column: str) -> bool:
        try:
            period.clean_fields(exclude=["traffic_history"])
            faults = period.faults(self._others, self._stock)
        except ValidationError as error:
            faults = {name: " ".join(texts) for name, texts in error.message_dict.items()}
        for name, message in faults.items():
            column = amount_column if name == "amount" else _COLUMN_OF_FIELD.get(name, name)
            if column == "until" and column not in self._table.mapping:
                column = "period"
            if column not in self._table.mapping:  # the fault is in what was said for all rows
                field = "makeup" if name == "unit" else name
                raise ValidationError({field: message})
            self._table.reject(row.line, column, str(message))
        if not faults:
            self._others.append(period)
        return not faults
