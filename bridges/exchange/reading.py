"""Any inventory file as tables under the inventory's columns."""

import io
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import PurePath
from typing import IO

from django.utils.translation import gettext as _

from bridges.exchange import geojson, nbi
from bridges.exchange.columns import inventory_columns
from core.tables import Column, Options, Table, TableReader
from core.tables.grid import Grid, fold
from core.tables.reader import grids_of, naming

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


@dataclass(frozen=True)
class Inventory:
    """`format` is "table", "geojson" or "nbi". `tables` go by sheet, or "" if there is one."""

    name: str
    format: str
    tables: dict[str, Table]


def read_inventory(
    source: str | IO[bytes], options: Options, on_headings: OnHeadings | None = None
) -> Inventory:
    """`on_headings` learns the headings and their columns before any question is raised."""
    if isinstance(source, str):
        name, source = _("Pasted text"), io.BytesIO(source.encode("utf-8-sig", "replace"))
    else:
        name = PurePath(source.name).name
    with naming(name):
        source.seek(0)
        file_format = "geojson" if geojson.is_json(source.read(1024)) else "table"
        if file_format == "geojson":
            source.seek(0)
            grids = [geojson.grid_of(source.read(geojson.MAX_BYTES + 1), options.encoding)]
        else:
            grids = grids_of(source, options)
        if (table := nbi.read(name, grids, options)) is not None:
            return Inventory(name, "nbi", {"": table})
    sheets = [grid for level in _LEVELS for grid in grids if _level_of(grid) == level]
    if len(sheets) < 2:
        return Inventory(name, file_format, {"": _read(name, grids, options, on_headings)})
    tables = {sheets[0].sheet: _read(name, sheets[:1], options, on_headings)}
    for grid in sheets[1:]:
        unmapped = replace(options, mapping={}, units={})
        tables[grid.sheet] = _read(f"{name}, {grid.sheet}", [grid], unmapped, None)
    return Inventory(name, file_format, tables)


def _level_of(grid: Grid) -> str:
    return _SHEET_LEVELS.get(fold(grid.sheet), "")


def _read(
    name: str, grids: Sequence[Grid], options: Options, on_headings: OnHeadings | None
) -> Table:
    columns = inventory_columns()
    reader = TableReader(name, grids, columns, options)
    if implied := _implied_mapping(reader, options):
        mapping = {**implied, **options.mapping}
        reader = TableReader(name, grids, columns, replace(options, mapping=mapping))
    if on_headings:
        on_headings(columns, reader.headings, reader.mapping)
    table = reader.read()
    renamed = [
        _("“%(heading)s” as %(column)s") % {"heading": heading, "column": column}
        for column, heading in table.mapping.items()
        if not fold(heading).startswith(fold(column))
    ]
    if renamed:
        table.notes.insert(0, _("Columns read: %s.") % ", ".join(renamed))
    return table


def _implied_mapping(reader: TableReader, options: Options) -> dict[str, str]:
    """Headings whose meaning depends on the others."""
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
