"""Compute the influence lines of stress of a stress model, or say why it has none."""

from collections.abc import Mapping
from functools import reduce
from operator import add

from django.core.exceptions import ValidationError

from bridges.structures import lines as frames
from core.errors import InputError
from core.i18n import gettext as _
from core.names import local_name
from fatigue.computed import checks
from fatigue.computed.base_models import BaseStressModel, BaseTrackLine
from fatigue.computed.response import Response
from mechanics import dynamic_factors
from mechanics.dynamic_factors import Conditions
from mechanics.frames.sections import WEB
from mechanics.frames.solution import loaded_length
from mechanics.influence import Beam, Effect, beam_line
from mechanics.passages import Stresses
from mechanics.polyline import Polyline
from mechanics.vibration.moving import Span

# Influence lines by the names of imports.ORDINATES.
Forces = Mapping[str, Polyline]

_MPA_PER_KN_M2 = 1e-3
_SECTION = {
    "moment": ("section_modulus",),
    "axial": ("area",),
    "shear": ("first_moment", "inertia", "thickness"),
}
_FACTOR_FIELDS = {"value": "dynamic_value", "frequency": "frequency", "damping": "damping"}


def response(model: BaseStressModel, dynamic_factor: str | None = None) -> Response:
    """Build the detail's response, with its own dynamic factor or another.

    Raises InputError if the model is incomplete.
    """
    key = dynamic_factor or model.dynamic_factor
    if found := _line_faults(model) or factor_faults(model, key):
        name, fault = next(iter(found.items()))
        label = getattr(model._meta.get_field(name), "verbose_name", name)
        raise InputError(_("Stress model, %(field)s: %(fault)s") % {"field": label, "fault": fault})
    by_track = _frame_stresses(model)
    tallest = max(by_track.values(), key=lambda lines: abs(lines.main.y).max(), default=None)
    common = tallest or stresses(model, forces(model))
    tracks = {track: lines.scaled(model.stress_ratio) for track, lines in by_track.items()}
    for own in model.track_lines:
        lines = stresses(model, _table_forces(own.table)) if own.table else by_track.get(own.track)
        tracks[own.track] = (lines or common).scaled(own.load_share * model.stress_ratio)
    return Response(
        common.scaled(model.load_share * model.stress_ratio),
        _conditions(model, common, key),
        dynamic_factors.get(key),
        tracks,
        model.direction,
        any_track=not by_track,
        span=_vibrating_span(model) if key == dynamic_factors.MODAL else None,
    )


def _vibrating_span(model: BaseStressModel) -> Span:
    return Span(model.span or 0.0, model.frequency or 0.0, (model.damping or 0.0) / 100)


def forces(model: BaseStressModel) -> Forces:
    """Compute the influence lines of forces.

    A frame model has none here, because it gives stresses.
    """
    beam = model.beam
    if beam is None:
        return _table_forces(model.table if model.structure == model.Structure.TABLE else {})
    at = section_position(model, beam)
    line = beam_line(beam, Effect(model.effect), at)
    if model.effect == Effect.REACTION:
        bending = {"moment": line.scaled(model.lever_arm)} if model.lever_arm else {}
        return bending or {"axial": line}
    if model.effect == Effect.MOMENT and model.with_shear:
        return {"moment": line, "shear": beam_line(beam, Effect.SHEAR, at)}
    return {model.effect: line}


def _table_forces(table: Mapping[str, list[float]]) -> Forces:
    names = [name for name in table if name != "position"]
    return {name: Polyline.of(table["position"], table[name]) for name in names}


def section_position(model: BaseStressModel, beam: Beam) -> float:
    if model.position is not None:
        return model.position
    return beam.spans[0] / 2 if model.effect == Effect.MOMENT else 0.0


def stresses(model: BaseStressModel, lines: Forces) -> Stresses:
    """Compute N/A ± M/W and V·Q/(I·t), in MPa for each kN on the member."""

    def total(*names: str) -> Polyline | None:
        parts = [lines[name].scaled(_unit_stress(model, name)) for name in names if name in lines]
        return reduce(add, parts) if parts else None

    return Stresses(total("stress", "axial", "moment"), total("shear_stress", "shear"))


def _unit_stress(model: BaseStressModel, name: str) -> float:
    section = [getattr(model, field) for field in _SECTION.get(name, ())]
    if name == "shear":
        first_moment, inertia, thickness = section
        return _MPA_PER_KN_M2 * first_moment / (inertia * thickness / 1000)
    sign = -1 if name == "moment" and model.fibre == model.Fibre.TOP else 1
    return sign * _MPA_PER_KN_M2 / section[0] if section else 1.0


def _frame_stresses(model: BaseStressModel) -> dict[int, Stresses]:
    if model.structure != model.Structure.FRAME or model.frame is None:
        return {}
    point = model.frame, model.frame_member, model.frame_position
    direct = frames.stress_lines(*point, model.frame_fibre)
    shear = frames.shear_lines(*point) if model.with_shear else {}
    return {track: Stresses(line, shear.get(track)) for track, line in direct.items()}


def beam_length(model: BaseStressModel, dynamic_factor: str) -> float | None:
    """Return the length in m that a dynamic factor takes.

    It is the given one, or else follows from the code's rule for a beam.
    """
    beam = model.beam
    if model.determinant_length or beam is None:
        return model.determinant_length
    return dynamic_factors.get(dynamic_factor).length_on(beam, section_position(model, beam))


def _conditions(model: BaseStressModel, lines: Stresses, dynamic_factor: str) -> Conditions:
    return Conditions(
        beam_length(model, dynamic_factor) or loaded_length(lines.main),
        frequency=model.frequency,
        damping=model.damping and model.damping / 100,
        value=model.dynamic_value,
        shear=lines.direct is None,
        continuous=model.structure == model.Structure.CONTINUOUS,
        ballasted=model.ballasted,
    )


def faults(model: BaseStressModel) -> dict[str, str]:
    """List, by field, the errors that stop the model from giving a stress."""
    return {**_line_faults(model), **factor_faults(model, model.dynamic_factor)}


def factor_faults(model: BaseStressModel, key: str) -> dict[str, str]:
    try:
        factor = dynamic_factors.get(key)
    except ValueError:
        return {"dynamic_factor": _("There is no dynamic factor “%s”.") % key}
    if key == dynamic_factors.MODAL:
        tables = any(own.table for own in model.track_lines)
        if model.structure != model.Structure.SIMPLE or tables:
            return {"dynamic_factor": _modal_fault()}
    fields = [_FACTOR_FIELDS[name] for name in factor.needs if name in _FACTOR_FIELDS]
    # A table's own length would be too long a guess, and a long length gives a low factor.
    if factor.uses_length and model.structure == model.Structure.TABLE:
        fields.append("determinant_length")
    text = _("The dynamic factor “%s” needs this.") % local_name(factor)
    return {field: text for field in fields if getattr(model, field) is None}


def _modal_fault() -> str:
    return _("Modal analysis needs a simply supported beam, with no table for a track.")


def track_fault(own: BaseTrackLine) -> str:
    model = getattr(own, "stress_model", None)
    if model is None or not own.table:
        return ""
    if model.dynamic_factor == dynamic_factors.MODAL:
        return _modal_fault()
    if fault := _table_fault(own.table):
        return fault
    missing = _section_faults(model, _table_forces(own.table))
    names = ", ".join(str(getattr(model._meta.get_field(n), "verbose_name", n)) for n in missing)
    return names and _("For this table, the stress model needs: %s.") % names


def share_fault(own: BaseTrackLine, model: BaseStressModel) -> str:
    """Check the load share.

    A share that was right for a beam would lower the stress of a load path a second time.
    """
    if model.structure != model.Structure.FRAME or own.table or own.load_share in (0, 1):
        return ""
    text = _(
        "A structural model’s load paths hold the shares, so the share of track %s must be 1, or "
        "0 if it does not stress the detail."
    )
    return text % own.track


def _line_faults(model: BaseStressModel) -> dict[str, str]:
    is_frame = model.structure == model.Structure.FRAME
    if found := _frame_faults(model) if is_frame else _geometry_faults(model):
        return found
    try:
        lines = forces(model)
    except ValueError as error:
        return {"position": f"{str(error).capitalize()}."}
    found = _section_faults(model, lines)
    if lines and not found and not stresses(model, lines).main.y.any():
        field = "position" if model.beam else "table"
        return {field: _("The influence line is zero everywhere, so no train would do damage.")}
    for own in model.track_lines:
        found |= _section_faults(model, _table_forces(own.table))
    return found


def _geometry_faults(model: BaseStressModel) -> dict[str, str]:
    needed = _("This structure needs it.")
    if model.structure == model.Structure.TABLE:
        fault = _table_fault(model.table) if model.table else _("Give the influence line.")
        return {"table": fault} if fault else {}
    found: dict[str, str] = {}
    if model.structure != model.Structure.CONTINUOUS:
        found |= {} if model.span else {"span": needed}
    elif len(model.spans) < 2 or not all(0.1 <= span <= 2000 for span in model.spans):
        found["spans"] = _("Give two or more spans, each from 0.1 to 2000 m.")
    elif len(model.stiffness) not in (0, len(model.spans)):
        found["stiffness"] = _("Give one number for each span, or none.")
    if model.structure != model.Structure.SIMPLE and model.position is None:
        found["position"] = needed
    return found


def _frame_faults(model: BaseStressModel) -> dict[str, str]:
    if model.frame is None or model.frame.bridge_id != model.detail.member.bridge_id:
        return {"frame": _("Choose a structural model of this bridge.")}
    if model.load_share != 1:
        return {
            "load_share": _("A structural model’s load paths hold the shares, so this must be 1.")
        }
    for own in model.track_lines:
        if fault := share_fault(own, model):
            return {"load_share": fault}
    if model.with_shear and model.frame_fibre == WEB:
        return {"with_shear": _("The web’s stress is this shear already, and would count twice.")}
    try:
        frames.check_point(model.frame, model.frame_member, model.frame_position, model.frame_fibre)
    except InputError as error:
        return {"frame_member": str(error)}
    return {}


def _table_fault(table: object) -> str:
    try:
        checks.validate_line(table)
    except ValidationError as error:
        return error.messages[0]
    return ""


def _section_faults(model: BaseStressModel, lines: Forces) -> dict[str, str]:
    texts = {
        "moment": _("A bending moment needs it."),
        "axial": _("An axial force needs it."),
        "shear": _("A shear force needs it."),
    }
    return {
        field: text
        for name, text in texts.items()
        for field in _SECTION[name]
        if name in lines and getattr(model, field) is None
    }
