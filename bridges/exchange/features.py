"""Turn the features of a GIS file into a table, with a position for each."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from django.utils.translation import gettext as _

from core.tables.grid import Exact, Grid, Record, check_width, fold
from core.tables.writer import protect

FEATURE_ID = "feature id"

_HALF_TURN = 180


@dataclass(frozen=True)
class Feature:
    """A point, line or area with its properties. Each of the `points` begins with x and y."""

    properties: dict[str, Any]
    points: list[Any]
    id: Any = None


@dataclass(frozen=True)
class Layer:
    """A GIS file's table. `crs` is the coordinate system that the file states, if it does."""

    grid: Grid
    crs: str = ""


def layer_of(features: Sequence[Feature], crs: str = "", notes: Sequence[str] = ()) -> Layer:
    """Make a row for each feature, or for each member and detail in it.

    The line numbers count the features from 1.
    """
    rows = [(number, row) for number, each in enumerate(features, 1) for row in _rows(each)]
    if any(len(feature.points) > 1 for feature in features):
        notes = [*notes, _("Lines and areas were placed at the middle of their extent.")]
    return Layer(replace(grid_of_rows(rows), notes=tuple(notes)), crs)


def grid_of_rows(rows: Sequence[tuple[int, dict[str, Any]]]) -> Grid:
    """Make a grid of numbered rows whose values go by heading."""
    headings = list(dict.fromkeys(key for _number, row in rows for key in row))
    check_width(1, len(headings))

    def records() -> Iterator[Record]:
        yield 0, list(headings)
        for number, row in rows:
            yield number, [_cell(row.get(heading)) for heading in headings]

    return Grid(records)


def are_objects(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(item, dict) for item in value)


def middle(points: Sequence[tuple[float, float]]) -> tuple[float, float]:
    """Find the middle of the points' extent, also where it crosses the antimeridian."""
    xs, ys = [x for x, _y in points], [y for _x, y in points]
    y = (min(ys) + max(ys)) / 2
    in_degrees = max(map(abs, xs)) <= _HALF_TURN and max(map(abs, ys)) <= _HALF_TURN / 2
    if not in_degrees or max(xs) - min(xs) <= _HALF_TURN:
        return (min(xs) + max(xs)) / 2, y
    eastward = [x % 360 for x in xs]
    x = (min(eastward) + max(eastward)) / 2
    return (x - 360 if x > _HALF_TURN else x), y


def _rows(feature: Feature) -> Iterator[dict[str, Any]]:
    bridge = dict(feature.properties)
    if feature.id is not None:
        bridge[FEATURE_ID] = feature.id
    if position := _position(feature.points):
        bridge = {key: value for key, value in bridge.items() if fold(key) not in position}
        bridge |= position
    for member in _parts(bridge, "members"):
        for detail in _parts(member, "details"):
            yield detail | member | bridge


def _parts(owner: dict[str, Any], key: str) -> list[dict[str, Any]]:
    """Take a bridge's members or a member's details out of it, with the names of the columns."""
    parts = owner.pop(key) if are_objects(owner.get(key)) else []
    level = key.removesuffix("s")
    own = {"name": level, "notes": f"{level}_notes", "material": f"{level}_material"}
    return [{own.get(name, name): value for name, value in part.items()} for part in parts] or [{}]


def _position(points: list[Any]) -> dict[str, Any]:
    """Give the two cells of a position. Malformed coordinates pass on, to make a bad row."""
    if not points:
        return {}
    for point in points:
        if not (isinstance(point, list) and len(point) > 1):
            return dict.fromkeys(("longitude", "latitude"), json.dumps(point))
        if not all(isinstance(value, Exact) for value in point[:2]):
            return {"longitude": point[0], "latitude": point[1]}
    x, y = middle([(float(point[0]), float(point[1])) for point in points])
    return {"longitude": Exact(x), "latitude": Exact(y)}


def _cell(value: Any) -> str:
    if isinstance(value, Exact):
        return value
    if isinstance(value, str):
        return protect(value) if value.startswith("'") else value
    return "" if value is None else json.dumps(value)
