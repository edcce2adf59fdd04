"""The inventory as a file that the import reads back."""

import json
from collections.abc import Iterator
from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from django.utils.translation import gettext as _

from bridges.exchange import extensions
from bridges.exchange.columns import FIELDS, inventory_columns
from bridges.models import Bridge, Detail, Line, Member
from core.errors import InputError
from core.tables import download, table_response

FORMATS = ("csv", "xlsx", "geojson")

_STEM = "inventory"
_BRIDGES_PER_QUERY = 2_000


def export_response(bridges: QuerySet[Bridge], file_format: str) -> HttpResponse:
    """A download of these bridges, in their order, with their lines, members and details.

    The caller limits `bridges` to what the user may see. Raises InputError for an unknown format.
    """
    if file_format not in FORMATS:
        raise InputError(_("The format must be one of: %s.") % ", ".join(FORMATS))
    whole = bridges.select_related("line").prefetch_related(*extensions.parts_of_bridges())
    each = whole.iterator(_BRIDGES_PER_QUERY)
    if file_format == "geojson":
        collection = {"type": "FeatureCollection", "features": [_feature(one) for one in each]}
        text = json.dumps(collection, ensure_ascii=False, default=str)
        return download(text.encode(), _STEM, "geojson", "application/geo+json")
    columns = [*inventory_columns(), *extensions.extra_columns()]
    headings = [_heading(column.name, next(iter(column.units), "")) for column in columns]
    rows = ([row.get(c.name) for c in columns] for bridge in each for row in _rows(bridge))
    return table_response(_STEM, file_format, headings, rows)


def _heading(name: str, unit: str) -> str:
    return name if unit in ("", "°", name) else f"{name} ({unit})"


def _cells(row: Bridge | Line | Member | Detail | None) -> dict[str, Any]:
    if row is None:
        return {}
    return {column: getattr(row, name) for column, name in FIELDS[type(row)].items()} | _extra(row)


def _extra(row: Bridge | Line | Member | Detail) -> dict[str, Any]:
    """Give a detail's cells that are not simply its fields' values."""
    if not isinstance(row, Detail):
        return {}
    cells = {"assumed": " ".join(row.assumed)}
    for extension in extensions.EXTENSIONS.values():
        cells |= extension.cells(row)
    return cells


def _rows(bridge: Bridge) -> Iterator[dict[str, Any]]:
    """Each row is complete, so that a spreadsheet can sort and filter them."""
    own = _cells(bridge) | _cells(bridge.line)
    members: list[Member | None] = [*bridge.members.all()] or [None]
    for member in members:
        details: list[Detail | None] = [*member.details.all()] if member else []
        for detail in details or [None]:
            yield own | _cells(member) | _cells(detail)


def _feature(bridge: Bridge) -> dict[str, Any]:
    properties = _cells(bridge) | _cells(bridge.line)
    point = [properties.pop("longitude"), properties.pop("latitude")]
    properties["members"] = [
        _fields(member) | {"details": [_fields(detail) for detail in member.details.all()]}
        for member in bridge.members.all()
    ]
    geometry = None if None in point else {"type": "Point", "coordinates": point}
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def _fields(row: Member | Detail) -> dict[str, Any]:
    return {name: getattr(row, name) for name in FIELDS[type(row)].values()} | _extra(row)
