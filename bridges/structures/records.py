"""Convert between a frame and the rows of its tables, as JSON in the units that users see.

A record leaves out whatever takes its default, or follows from a section's plates.
"""

import dataclasses
import math
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from django.utils.text import capfirst
from django.utils.translation import gettext as _

from bridges.structures.parts import PARTS
from core.errors import InputError
from mechanics.frames.model import DIRECTIONS, Eccentricity, Frame, FrameMember, LoadPath, Node
from mechanics.frames.sections import SteelSection, plate_properties, welded_i

Record = dict[str, Any]

_TYPES: dict[str, Any] = {
    "nodes": Node,
    "members": FrameMember,
    "sections": SteelSection,
    "paths": LoadPath,
    "eccentricities": Eccentricity,
}
_TO_METRES = {"cm²": 1e-4, "cm⁴": 1e-8}
_PLATES = ("depth", "width", "flange", "web")
_SUPPORTS = {"roller": ["y"], "pinned": ["x", "y", "z"], "fixed": list(DIRECTIONS), "free": []}
_LONGEST = 3000.0  # m
_MOST = {"nodes": 3000, "members": 5000, "sections": 1000, "paths": 32, "eccentricities": 1000}


@contextmanager
def as_input_error() -> Iterator[None]:
    """Turn an error of the frame solver into an InputError, because the user's model caused it."""
    try:
        yield
    except InputError:
        raise
    except ValueError as error:
        raise InputError(f"{capfirst(str(error))}.") from error
    except ArithmeticError as error:
        raise InputError(_("A size is far out of range. Check the units.")) from error


def check_size(key: str, rows: int) -> None:
    if rows > _MOST[key]:
        raise InputError(
            _("%(part)s: a model has at most %(most)d.")
            % {"part": PARTS[key].label, "most": _MOST[key]}
        )


def to_frame(tables: Mapping[str, list[Record]], self_weight: bool = True) -> Frame:
    """Build a frame from its tables.

    Raises InputError, which names the part, if it is incomplete.
    """
    for key in _MOST:
        check_size(key, len(tables[key]))
    parts = {key: tuple(_to_part(key, record) for record in tables[key]) for key in PARTS}
    for axis in "xyz":
        places = [getattr(node, axis) for node in parts["nodes"]]
        if places and max(places) - min(places) > _LONGEST:
            raise InputError(_("The nodes span over 3 km in %s. Check their unit.") % axis)
    with as_input_error():
        return Frame(**parts, self_weight=self_weight)


def from_frame(frame: Frame) -> dict[str, list[Record]]:
    return {key: [_to_record(key, part) for part in getattr(frame, key)] for key in PARTS}


def tidy(key: str, values: Mapping[str, Any]) -> Record:
    """Make a checked row from the values of a form, a table or a request. Raises InputError."""
    record = {}
    for field in PARTS[key].fields:
        value = values.get(field.name)
        if field.kind is list and value:
            value = _directions(value) if field.name == "held" else _names(value)
        if value not in (None, "", []):
            record[field.name] = value
    _to_part(key, record)
    return record


def defaults(key: str) -> Record:
    fields = dataclasses.fields(_TYPES[key])
    return {f.name: f.default for f in fields if f.default is not dataclasses.MISSING}


def _to_part(key: str, record: Record) -> Any:
    values = {}
    for field in PARTS[key].fields:
        if field.name in record:
            value = record[field.name]
            scaled = value * _TO_METRES[field.unit] if field.unit in _TO_METRES else value
            values[field.name] = tuple(value) if field.kind is list else scaled
        elif field.required:
            raise InputError(
                _("%(part)s %(name)s: “%(field)s” is missing.")
                % {"part": PARTS[key].singular, "name": record.get("name", ""), "field": field.name}
            )
    with as_input_error():
        return _section(values) if key == "sections" else _TYPES[key](**values)


def _section(values: Record) -> SteelSection:
    if all(name in values for name in _PLATES):
        return welded_i(**values)
    if "area" not in values or "inertia" not in values:
        raise InputError(
            _("Section %s: give its width, flange and web, or its area and inertia.")
            % values["name"]
        )
    return SteelSection(**values)


def _to_record(key: str, part: Any) -> Record:
    implied = defaults(key)
    if isinstance(part, SteelSection) and part.width and part.flange and part.web:
        implied |= plate_properties(part.depth, part.width, part.flange, part.web)
    record = {}
    for field in PARTS[key].fields:
        value = getattr(part, field.name)
        if not field.required and _same(value, implied.get(field.name)):
            continue
        if field.unit in _TO_METRES:
            value = float(f"{value / _TO_METRES[field.unit]:.12g}")
        record[field.name] = list(value) if field.kind is list else value
    return record


def _same(value: Any, other: Any) -> bool:
    if isinstance(value, float) and isinstance(other, float):
        return math.isclose(value, other, rel_tol=1e-12)
    return bool(value == other)


def _names(value: str | list[str]) -> list[str]:
    """Split a list of names at commas or semicolons, or else at spaces.

    With commas or semicolons, a name may hold a space.
    """
    if not isinstance(value, str):
        return list(value)
    pieces = re.split("[,;]", value) if re.search("[,;]", value) else value.split()
    return [piece.strip() for piece in pieces if piece.strip()]


def _directions(value: str | list[str]) -> list[str]:
    words = re.findall(r"[^\s,;]+", (value if isinstance(value, str) else " ".join(value)).lower())
    found = []
    for word in words:
        run_together = re.findall("r?[xyz]", word) if re.fullmatch("(r?[xyz])+", word) else [word]
        found += _SUPPORTS.get(word, run_together)
    return list(dict.fromkeys(found))
