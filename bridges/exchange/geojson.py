"""GeoJSON (RFC 7946) as a table: a row for each feature, or for each member and detail in it."""

import json
import re
from collections.abc import Iterator
from typing import Any

from django.utils.translation import gettext as _

from core import json_input
from core.errors import InputError
from core.tables.grid import Exact, Grid, check_width, fold
from core.tables.writer import protect
from core.text import decode

MAX_BYTES = 200 * 1024**2

_START = re.compile(rb'^\s*(\[\s*)?\{|"type"\s*:\s*"Feature')
_WGS84 = re.compile(r"CRS:?84|\b(4326|4258|4269|4674)$")  # and datums within 2 m of it


def is_json(head: bytes) -> bool:
    return bool(_START.search(head.translate(None, b"\0\xef\xbb\xbf\xfe\xff")))


def grid_of(content: bytes, chosen_encoding: str) -> Grid:
    """Its line numbers count the features from 1."""
    if len(content) > MAX_BYTES:
        raise InputError(_("GeoJSON may be at most %d MB.") % (MAX_BYTES >> 20))
    text, encoding = decode(content, chosen_encoding)
    if encoding.doubtful:
        raise InputError(_("The text is not Unicode. Save it as UTF-8."))
    features = _features(text)
    rows = [
        (number, row)
        for number, feature in enumerate(features, 1)
        for row in _rows(number, feature)
    ]
    headings = list(dict.fromkeys(key for _number, row in rows for key in row))
    check_width(1, len(headings))
    notes = [encoding.note] if encoding.note else []
    if any((feature.get("geometry") or {}).get("type", "Point") != "Point" for feature in features):
        notes.append(_("Lines and areas were placed at the middle of their extent."))

    def records() -> Iterator[tuple[int, list[str]]]:
        yield 0, headings
        for number, row in rows:
            yield number, [_cell(row.get(heading)) for heading in headings]

    return Grid(records, notes=tuple(notes))


def _features(text: str) -> list[dict[str, Any]]:
    try:
        document = json.loads(text, parse_float=Exact, parse_int=Exact, parse_constant=str)
    except json.JSONDecodeError as error:
        raise InputError(
            _("This is not valid JSON: see line %(line)d, character %(column)d.")
            % {"line": error.lineno, "column": error.colno}
        ) from None
    except RecursionError:
        raise json_input.too_deep() from None
    json_input.check_depth(document)
    features = document
    if isinstance(document, dict):
        _check_system(document.get("crs"))
        features = document.get("features", [document])
    if not _objects(features) or not all("properties" in feature for feature in features):
        raise InputError(_("This is not GeoJSON: it needs “features”, each with “properties”."))
    return features


def _check_system(crs: Any) -> None:
    properties = crs.get("properties") if isinstance(crs, dict) else None
    name = str(properties.get("name")) if isinstance(properties, dict) else str(crs)
    if crs and not _WGS84.search(name):
        raise InputError(
            _("The coordinates are in “%s”. Export them in WGS 84 (EPSG:4326).") % name[:80]
        )


def _objects(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(item, dict) for item in value)


def _rows(number: int, feature: dict[str, Any]) -> Iterator[dict[str, Any]]:
    properties, geometry = feature["properties"] or {}, feature.get("geometry") or {}
    if not _objects([properties, geometry]):
        raise InputError(_("Feature %d has malformed properties or geometry.") % number)
    bridge = dict(properties)
    if "id" in feature:
        bridge["feature id"] = feature["id"]
    if position := _position(geometry):
        bridge = {key: value for key, value in bridge.items() if fold(key) not in position}
        bridge |= position
    for member in _parts(bridge, "members"):
        for detail in _parts(member, "details"):
            yield detail | member | bridge


def _parts(owner: dict[str, Any], key: str) -> list[dict[str, Any]]:
    """Takes a bridge's members or a member's details out of it, keyed as a table has them."""
    parts = owner.pop(key) if _objects(owner.get(key)) else []
    level = key.removesuffix("s")
    own = {"name": level, "notes": f"{level}_notes", "material": f"{level}_material"}
    return [{own.get(name, name): value for name, value in part.items()} for part in parts] or [{}]


def _position(geometry: dict[str, Any]) -> dict[str, Any]:
    """Malformed coordinates pass on as they are, to be reported as a bad row."""
    points = [geometry["coordinates"]] if geometry.get("coordinates") else []
    while points and all(isinstance(p, list) and p and isinstance(p[0], list) for p in points):
        points = [point for part in points for point in part]
    if not points:
        return {}
    if not all(isinstance(point, list) and len(point) > 1 for point in points):
        return dict.fromkeys(("longitude", "latitude"), json.dumps(points[0]))
    axes = {"longitude": [point[0] for point in points], "latitude": [point[1] for point in points]}
    return {axis: _middle(values) for axis, values in axes.items()}


def _middle(values: list[Any]) -> Any:
    for value in values:
        if not isinstance(value, Exact):
            return value
    return Exact((min(map(float, values)) + max(map(float, values))) / 2)


def _cell(value: Any) -> str:
    if isinstance(value, Exact):
        return value
    if isinstance(value, str):
        return protect(value) if value.startswith("'") else value
    return "" if value is None else json.dumps(value)
