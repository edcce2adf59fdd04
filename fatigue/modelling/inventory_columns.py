"""The stress model as columns of the inventory's import and export, named as in the API."""

import json
import re
from collections.abc import Iterator
from typing import Any

from django.utils.translation import gettext as _

from bridges.exchange.drafts import RowFault
from bridges.exchange.extensions import Extension, RowChange
from bridges.models import Detail
from core import json_input
from core.errors import InputError
from core.tables import Column, Kind
from fatigue.computed.models import StressModel, TrackLine, usual_dynamic_factor

_INCH = 0.0254
_LONGEST_CELL = 32_000  # characters, a little under a spreadsheet's limit
# The inventory's own `spans` and `notes` describe the bridge.
_RENAMED = {"spans": "model_spans", "note": "model_notes"}
_LISTS = ("spans", "stiffness")
_TRACK_SHARES = "track_shares"


def _lengths(power: int) -> dict[str, float]:
    metres = {"m": 1, "cm": 0.01, "mm": 0.001, "in": _INCH, "ft": 12 * _INCH}
    return {f"{unit}{power if power > 1 else ''}": size**power for unit, size in metres.items()}


_UNITS: dict[str, dict[str, float]] = {
    **dict.fromkeys(("span", "position", "lever_arm", "determinant_length"), _lengths(1)),
    **dict.fromkeys(("section_modulus", "first_moment"), _lengths(3)),
    "area": _lengths(2),
    "inertia": _lengths(4),
    "thickness": {"mm": 1, "cm": 10, "in": 25.4},
    "frequency": {"Hz": 1},
    "damping": {"%": 1},
}
_ALIASES = {"section_modulus": ("W", "módulo resistente"), "load_share": ("share of the load",)}
_KINDS = {"FloatField": Kind.NUMBER, "BooleanField": Kind.BOOLEAN}
# A structural model belongs to its bridge, and no cell can hold it.
_FIELDS = [
    field
    for field in StressModel._meta.concrete_fields
    if field.name not in ("id", "detail") and not field.name.startswith("frame")
]


def _columns() -> list[Column]:
    columns = [
        Column(
            _RENAMED.get(field.name, field.name),
            _KINDS.get(field.get_internal_type(), Kind.TEXT),
            _ALIASES.get(field.name, ()),
            units=_UNITS.get(field.name, {}),
        )
        for field in _FIELDS
    ]
    return [*columns, Column(_TRACK_SHARES)]


def _cells(detail: Detail) -> dict[str, Any]:
    """Export a stress model as cells.

    A model that does not fit in a row gives none, because a part of it would mislead.
    """
    model = getattr(detail, "stress_model", None)
    if model is None or model.structure == StressModel.Structure.FRAME:
        return {}
    tracks, table = model.tracks.all(), json.dumps(model.table) if model.table else ""
    if len(table) > _LONGEST_CELL or any(track.table for track in tracks):
        return {}
    values = {field.name: getattr(model, field.name) for field in _FIELDS}
    values |= {name: " + ".join(map(repr, values[name])) for name in _LISTS}
    values["table"] = table
    values[_TRACK_SHARES] = "; ".join(f"{track.track}={track.load_share!r}" for track in tracks)
    return {_RENAMED.get(name, name): value for name, value in values.items()}


def _changes(detail: Detail, cells: dict[str, Any]) -> Iterator[RowChange]:
    model = getattr(detail, "stress_model", None)
    model = model or StressModel(detail=detail, dynamic_factor=usual_dynamic_factor(detail.bridge))
    columns = {field.name: _RENAMED.get(field.name, field.name) for field in _FIELDS}
    values = {name: cells[column] for name, column in columns.items() if column in cells}
    for name in _LISTS:
        if name in values:
            values[name] = _numbers(values[name], columns[name])
    if "table" in values:
        values["table"] = _table(values["table"])
    if values.get("structure") == StressModel.Structure.FRAME:
        raise RowFault(structure=_("A file cannot hold a structural model. Copy the bridge."))
    if "structure" in values and model.frame_id:
        values["frame"] = None
    if model.pk is None:
        values.setdefault("structure", model.structure)  # so that a bare row is checked too
    yield RowChange(model, values)
    stored = {own.track: own for own in model.track_lines}
    for track, share in _track_shares(cells.get(_TRACK_SHARES, "")).items():
        own = stored.get(track) or TrackLine(stress_model=model)
        yield RowChange(own, {"track": track, "load_share": share}, track)


def _numbers(text: str, column: str) -> list[float]:
    try:
        return [float(item.replace(",", ".")) for item in re.split(r"(?<!e)\+|;", text)]
    except ValueError:
        raise RowFault(**{column: _("Write the numbers like this: 18 + 24.5 + 18")}) from None


def _table(text: str) -> Any:
    try:
        table = json.loads(text)
        json_input.check_storable(table)
    except (ValueError, RecursionError, InputError):
        raise RowFault(table=_("Give the influence line as JSON, as the API takes it.")) from None
    return table


def _track_shares(text: str) -> dict[int, float]:
    pairs = [re.fullmatch(r"\s*(\d{1,2})\s*=\s*(-?\d[\d.,e-]*)\s*", p) for p in text.split(";")]
    try:
        if not text or all(pairs):
            return {int(pair[1]): float(pair[2].replace(",", ".")) for pair in pairs if pair}
    except ValueError:
        pass
    raise RowFault(track_shares=_("Write each track and its share like this: 2=0.25; 3=0"))


STRESS_MODELS = Extension(
    name="stress_models",
    models={StressModel: "detail", TrackLine: "stress_model__detail"},
    prefetch="stress_model__tracks",
    columns=_columns,
    own_headings=(
        *("section_modulus", "load_share", "dynamic_factor", "determinant_length"),
        *("stress_ratio", "model_spans", _TRACK_SHARES),
    ),
    renamed={
        StressModel: _RENAMED,
        TrackLine: dict.fromkeys(("track", "load_share", "table"), _TRACK_SHARES),
    },
    cells=_cells,
    changes=_changes,
)
