"""Bring an inventory's positions into latitude and longitude of WGS 84."""

import math
import re
from collections.abc import Callable
from typing import Any

from django.utils.translation import gettext as _

from bridges.exchange.features import middle
from core.errors import InputError
from core.tables import Column, Kind, Question, Table
from core.tables.grid import shorten

_Point = tuple[float, float]

# The coordinate system decides the unit, so the unit in a heading changes nothing.
UNITS_OF_AXES = {"x": "m", "y": "m"}
_AUTHORITY_CODE = re.compile(
    r"(?:.*\b(EPSG|ESRI)(?::|/0/)(?:[\d.]*:)?\s*)?(\d{4,6})", re.IGNORECASE
)
_WGS84 = re.compile(r".*(CRS:?84|\b(4326|4258|4269|4674))")  # and datums within 2 m of it
_WKT_POINT = re.compile(r"[(,]\s*(-?\d+(?:\.\d+)?) +(-?\d+(?:\.\d+)?)")
_LARGEST_ANGLE = 360
# Degrees. Owners use a zone somewhat beyond its official area, but a wrong system lands far away.
_BEYOND_THE_AREA = 10


def position_columns() -> list[Column]:
    """Give the columns that may hold a position in place of `latitude` and `longitude`."""

    def axis(name: str, aliases: str) -> Column:
        return Column(name, Kind.NUMBER, tuple(aliases.split(", ")), units={"m": 1}, lenient=True)

    return [
        axis("x", "point x, x coord, x coordinate, coord x, easting, UTM E, UTM X, Rechtswert"),
        axis("y", "point y, y coord, y coordinate, coord y, northing, UTM N, UTM Y, Hochwert"),
        Column("wkt", aliases=("geometry", "the geom", "geom", "geometria")),
    ]


def with_degrees(table: Table, chosen: str, stated: str, is_layer: bool) -> Table:
    """Fill `latitude` and `longitude` in degrees, from whichever columns hold the positions.

    `chosen` is the user's option `crs`, which overrides the system `stated` by the file. In a GIS
    layer, `latitude` and `longitude` hold the geometry in that system.
    """
    named = _pairs(table["longitude"], table["latitude"])
    others = _pairs(table["x"], table["y"])
    others = [pair or _from_wkt(text) for pair, text in zip(others, table["wkt"], strict=True)]
    crs = chosen or stated
    if not crs or _WGS84.fullmatch(crs):
        points = _in_degrees(table, named, others)
    else:
        points = _converted(table, named, others, crs, is_layer)
    for index, point in enumerate(points):
        if point:
            table["longitude"][index], table["latitude"][index] = point
    return table.without({error.line for error in table.errors} & set(table.lines))


def _pairs(xs: list[Any], ys: list[Any]) -> list[_Point | None]:
    return [None if x is None or y is None else (x, y) for x, y in zip(xs, ys, strict=True)]


def _from_wkt(text: str | None) -> _Point | None:
    points = [(float(x), float(y)) for x, y in _WKT_POINT.findall(text or "")]
    return middle(points) if points else None


def _is_projected(point: _Point) -> bool:
    return max(map(abs, point)) > _LARGEST_ANGLE


def _mostly_projected(points: list[_Point | None]) -> bool:
    present = [point for point in points if point and any(point)]
    return sum(map(_is_projected, present)) > len(present) / 2


def _in_degrees(
    table: Table, named: list[_Point | None], others: list[_Point | None]
) -> list[_Point | None]:
    """Choose the positions where no projection is known."""
    problem = _("The coordinates are projected, and the file does not say in which system.")
    advice = _("Set the option “crs” to its code, such as EPSG:31983.")
    if _mostly_projected(named):
        raise Question(problem, advice, "crs", [])
    spare = [None if first else other for first, other in zip(named, others, strict=True)]
    usable = [p if p and any(p) and abs(p[0]) <= 180 and abs(p[1]) <= 90 else None for p in spare]
    if _mostly_projected(spare):
        table.notes.append(" ".join([problem, _("They were left out."), advice]))
        return []
    if lost := sum(bool(point and any(point)) for point in spare) - sum(map(bool, usable)):
        table.notes.append(_("Positions that are not in degrees were left out: %d.") % lost)
    return usable


def _converted(
    table: Table, named: list[_Point | None], others: list[_Point | None], crs: str, is_layer: bool
) -> list[_Point | None]:
    convert, name, is_geographic = _converter(crs)
    points: list[_Point | None] = []
    for line, first, other in zip(table.lines, named, others, strict=True):
        point = first or other
        # A table may have columns of degrees beside those of the projection.
        has_degrees = first and not (is_layer or is_geographic or _is_projected(first))
        if not point or has_degrees or not (first or any(point)):
            points.append(None)
            continue
        points.append(convert(*point))
        if points[-1] is None:
            message = _("The position lies outside the area of “%s”. Check the option “crs”.")
            table.reject(line, "longitude" if first else "x", message % name)
    if any(points):
        table.notes.append(_("The positions were converted from “%s”.") % name)
    return points


def _converter(text: str) -> tuple[Callable[[float, float], _Point | None], str, bool]:
    """Give the conversion to degrees, the system's name, and whether it is in degrees itself."""
    import pyproj  # It takes time and memory to load, and few imports need it.

    try:
        if code := _AUTHORITY_CODE.fullmatch(text.strip()):
            authority = code[1] or ("ESRI" if len(code[2]) == 6 else "EPSG")
            system = pyproj.CRS.from_authority(authority.upper(), code[2])
        else:
            system = pyproj.CRS.from_wkt(text)
        transformer = pyproj.Transformer.from_crs(system, "EPSG:4326", always_xy=True)
    except (pyproj.exceptions.ProjError, ValueError):
        system = None
    if system is None or not (system.is_projected or system.is_geographic):
        message = _(
            "“%s” is not a known coordinate system. Set the option “crs” to a code such as "
            "EPSG:31983."
        )
        raise InputError(message % shorten(text))
    area = system.area_of_use

    def convert(x: float, y: float) -> _Point | None:
        if system.is_projected and abs(x) <= 180 and abs(y) <= 90:
            return None  # These are degrees, or a placeholder.
        longitude, latitude = transformer.transform(x, y)
        if not (math.isfinite(longitude) and abs(latitude) <= 90):
            return None
        if area and not _is_near(longitude, latitude, *area.bounds):
            return None
        return round(longitude, 7), round(latitude, 7)

    return convert, system.name, system.is_geographic


def _is_near(x: float, y: float, west: float, south: float, east: float, north: float) -> bool:
    width = east - west if east > west else east - west + 360
    within_width = (x - west + _BEYOND_THE_AREA) % 360 <= width + 2 * _BEYOND_THE_AREA
    return within_width and south - _BEYOND_THE_AREA <= y <= north + _BEYOND_THE_AREA
