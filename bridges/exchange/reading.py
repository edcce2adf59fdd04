"""Read any inventory file into tables that have the inventory's columns."""

import io
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import PurePath
from typing import IO

from django.utils.translation import gettext as _

from bridges.exchange import coordinates, identities, infobridge, nbi, snbi
from bridges.exchange.columns import inventory_columns
from bridges.exchange.compass_letters import CompassLetters
from bridges.exchange.extensions import columns_for
from bridges.exchange.opening_years import with_opening_dates
from bridges.exchange.optional_facts import check_facts
from bridges.exchange.sources import LAYER_FORMATS, InventoryFile, open_source
from core.tables import Column, Options, Table, TableReader
from core.tables.grid import Grid, fold
from core.tables.reader import file_named_in_errors

OnHeadings = Callable[[Sequence[Column], Sequence[str], dict[str, str]], None]

_SHEET_LEVELS = {
    **dict.fromkeys(("bridges", "pontes", "brucken", "bauwerke"), "bridge"),
    **dict.fromkeys(("members", "elementos", "barras", "bauteile"), "member"),
    **dict.fromkeys(("details", "detalhes", "kerbdetails"), "detail"),
}
_LEVELS = ("bridge", "member", "detail")
# What a bare “name”, “notes” or “material” means in a table of members or of details.
_OWN_COLUMNS = {
    "member": {"name": "member", "notes": "member_notes"},
    "detail": {"name": "detail", "notes": "detail_notes", "material": "detail_material"},
}
_BRIDGE_WORDS = ("bridge", "structure", "ponte", "brucke", "bauwerk")
_ROAD_HEADINGS = re.compile(
    r"highway|road(?!.?(cross|under))|street|lanes|a?adt|rodovi|strasse|^br$"
)
_US_READERS = {"nbi": nbi.read, "infobridge": infobridge.read, "snbi": snbi.read}


@dataclass(frozen=True)
class Inventory:
    """A file's `tables` go by sheet, or under "" if there is one.

    `format` is "table", "geojson", "kml", "shapefile", "nbi", "infobridge" or "snbi". `counted`
    is what the line numbers count: "line", "feature" or "record".
    """

    name: str
    format: str
    tables: dict[str, Table]
    counted: str = "line"
    headings: Sequence[str] = ()

    @property
    def seems_of_roads(self) -> bool:
        """Whether a heading suggests that the bridges carry roads."""
        folded = [fold(heading) for heading in self.headings]
        return any(_ROAD_HEADINGS.search(each) and "railroad" not in each for each in folded)


def import_columns() -> list[Column]:
    """Give the columns of the export, and those that only an import knows."""
    return [*inventory_columns(), *coordinates.position_columns()]


def read_inventory(
    source: str | IO[bytes],
    options: Options,
    on_headings: OnHeadings | None = None,
    *,
    crs: str = "",
) -> Inventory:
    """Read a file or pasted text. `crs` names the coordinate system, as in "EPSG:31983".

    `on_headings` is told the headings and their columns before any question is raised.
    """
    if isinstance(source, str):
        name, source = _("Pasted text"), io.BytesIO(source.encode("utf-8-sig", "replace"))
    else:
        name = PurePath(source.name).name
    with file_named_in_errors(name):
        opened = open_source(source, options)
        counted = {"table": "line", "json": "record"}.get(opened.format, "feature")
        for us_format, read in _US_READERS.items():
            if (table := read(name, opened.grids, options)) is not None:
                return Inventory(name, us_format, {"": table}, counted)
    sheets = [grid for level in _LEVELS for grid in opened.grids if _level_of(grid) == level]
    first = opened if len(sheets) < 2 else replace(opened, grids=sheets[:1])
    table, headings = _read(name, first, options, crs, on_headings)
    tables = {"" if len(sheets) < 2 else sheets[0].sheet: table}
    unmapped = replace(options, mapping={}, units={})
    for grid in sheets[1:]:
        sheet = replace(opened, grids=[grid])
        tables[grid.sheet] = _read(f"{name}, {grid.sheet}", sheet, unmapped, crs, None)[0]
    return Inventory(name, opened.format, tables, counted, headings)


def _level_of(grid: Grid) -> str:
    return _SHEET_LEVELS.get(fold(grid.sheet), "")


def _read(
    name: str, source: InventoryFile, options: Options, crs: str, on_headings: OnHeadings | None
) -> tuple[Table, list[str]]:
    """Read one table, and give it with its headings."""
    columns, is_layer = import_columns(), source.format in LAYER_FORMATS

    def reader_with(implied: dict[str, str], grids: Sequence[Grid] = source.grids) -> TableReader:
        mapping = {**implied, **options.mapping}
        units = {**coordinates.UNITS_OF_AXES, **options.units}
        reader = TableReader(name, grids, columns, replace(options, mapping=mapping, units=units))
        if on_headings:
            on_headings(columns, reader.headings, reader.mapping)
        return reader

    reader = reader_with({})
    if extra := columns_for(reader, options):
        columns += extra
        reader = reader_with({})
    if implied := _implied_mapping(reader, options):
        reader = reader_with(implied)
    table = reader.read()
    if "name" in implied and (meant := identities.meaning_of_names(table["name"])) != "name":
        is_free = meant and meant not in reader.mapping
        implied = {meant: implied["name"]} if is_free else {}
        table = reader_with(implied).read()
    longitude = table.mapping.get("longitude")
    if longitude and any(error.column == longitude for error in table.errors):
        letters = CompassLetters(reader.headings.index(longitude))
        table = reader_with(implied, [letters.in_english(grid) for grid in source.grids]).read()
        letters.correct(table)
    renamed = [
        _("“%(heading)s” as %(column)s") % {"heading": heading, "column": column}
        for column, heading in table.mapping.items()
        if not fold(heading).startswith(fold(column))
    ]
    if renamed:
        table.notes.insert(0, _("Columns read: %s.") % ", ".join(renamed))
    with file_named_in_errors(name):
        if "code" not in options.mapping:
            identities.check_code(table, reader.headings, is_layer)
        check_facts(table)
        table = coordinates.with_degrees(with_opening_dates(table), crs, source.crs, is_layer)
    return table, reader.headings


def _implied_mapping(reader: TableReader, options: Options) -> dict[str, str]:
    """Map the headings whose meaning depends on the other headings."""
    found = reader.mapping
    settled = found.keys() | options.mapping.keys()
    level = _SHEET_LEVELS.get(fold(reader.sheet), "bridge")
    if "curve" in found or "detail" in found:
        level = "detail"
    elif "member" in found or "installed" in found:
        level = "member"
    if level == "bridge" or "opened" in found:
        spare = [heading for heading in reader.headings if heading not in found.values()]
        names = [heading for heading in spare if fold(heading) in _BRIDGE_WORDS]
        return {"name": names[0]} if names and "name" not in settled else {}
    return {
        own: found[general]
        for general, own in _OWN_COLUMNS[level].items()
        if general in found.keys() - options.mapping.keys()
        and own not in settled
        and not any(word in fold(found[general]) for word in _BRIDGE_WORDS)
    }
