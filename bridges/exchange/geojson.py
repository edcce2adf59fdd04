"""Read GeoJSON (RFC 7946), and the JSON that ArcGIS services give."""

import json
import re
from typing import Any

from django.utils.translation import gettext as _

from bridges.exchange.features import Feature, Layer, are_objects, layer_of
from core import json_input
from core.errors import InputError
from core.tables.grid import Exact
from core.text import decode

MAX_BYTES = 200 * 1024**2

_START = re.compile(rb'^\s*(\[\s*)?\{|"type"\s*:\s*"Feature')


def is_json(head: bytes) -> bool:
    return bool(_START.search(head.translate(None, b"\0\xef\xbb\xbf\xfe\xff")))


def load(content: bytes, chosen_encoding: str) -> tuple[Any, list[str]]:
    """Parse any JSON document, and give it with the notes. Its numbers stay as they are written."""
    if len(content) > MAX_BYTES:
        raise InputError(_("A JSON file may be at most %d MB.") % (MAX_BYTES >> 20))
    text, encoding = decode(content, chosen_encoding)
    if encoding.doubtful:
        raise InputError(_("The text is not Unicode. Save it as UTF-8."))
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
    return document, [encoding.note] if encoding.note else []


def layer(document: Any, notes: list[str]) -> Layer:
    found = document.get("features", [document]) if isinstance(document, dict) else document
    if not are_objects(found) or not all({"properties", "attributes"} & set(f) for f in found):
        raise InputError(_("This is not GeoJSON: it needs “features”, each with “properties”."))
    features = [_feature(number, each) for number, each in enumerate(found, 1)]
    return layer_of(features, _system(document) if isinstance(document, dict) else "", notes)


def _system(document: dict[str, Any]) -> str:
    if isinstance(reference := document.get("spatialReference"), dict):
        return str(
            reference.get("latestWkid") or reference.get("wkid") or reference.get("wkt") or ""
        )
    crs = document.get("crs")
    properties = crs.get("properties") if isinstance(crs, dict) else None
    if isinstance(properties, dict):
        return str(properties.get("name") or properties.get("code") or properties)
    return str(crs or "")


def _feature(number: int, feature: dict[str, Any]) -> Feature:
    properties = feature.get("properties") or feature.get("attributes") or {}
    geometry = feature.get("geometry") or {}
    if not are_objects([properties, geometry]):
        raise InputError(_("Feature %d has malformed properties or geometry.") % number)
    return Feature(properties, _points(geometry), feature.get("id"))


def _points(geometry: dict[str, Any]) -> list[Any]:
    if are_objects(parts := geometry.get("geometries")):
        return [point for part in parts or () for point in _points(part)]
    if geometry.get("x") is not None:
        return [[geometry["x"], geometry.get("y")]]
    keys = ("coordinates", "paths", "rings", "points")
    points = [geometry[key] for key in keys if geometry.get(key)][:1]
    while points and all(isinstance(p, list) and p and isinstance(p[0], list) for p in points):
        points = [point for part in points for point in part]
    return points
