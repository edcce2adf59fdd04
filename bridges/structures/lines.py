"""Give other features the influence lines of a structural model. They are never out of date.

A model that has changed since its job last ran is solved on the spot. Each function raises
InputError if the model cannot stand, or lacks the member or fibre. A position is a fraction of
the member's length from its start, and a line gives the effect of an axle of 1 kN.
"""

import io
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from django.utils.translation import gettext_lazy as _

from bridges.structures.models import SolvedModel, StructuralModel, frame_of
from bridges.structures.records import as_input_error
from core.errors import InputError
from mechanics.arrays import Floats
from mechanics.frames.sections import EFFECTS, WEB
from mechanics.frames.solution import Solution
from mechanics.polyline import Polyline

FIBRES = [
    ("bottom", _("Bottom")),
    ("top", _("Top")),
    ("axis", _("On the axis: axial force alone")),
    ("bottom_left", _("Bottom left corner")),
    ("bottom_right", _("Bottom right corner")),
    ("top_left", _("Top left corner")),
    ("top_right", _("Top right corner")),
    (WEB, _("Shear in the web")),
]


def solution(model: StructuralModel) -> Solution:
    return _solution(model.definition, model.digest)


def check_point(model: StructuralModel, member: str, position: float, fibre: str) -> None:
    """Check that a point is on the model. This needs no solution, so a form can call it."""
    _factors(model, member, fibre)
    if not 0 <= position <= 1:
        raise InputError(_("A position along a member is from 0 to 1."))


def stress_lines(
    model: StructuralModel, member: str, position: float, fibre: str
) -> dict[int, Polyline]:
    """Return the influence line of stress for each track that has a load path.

    Stress is in MPa, and tension is positive.
    """
    return _lines(model, member, position, _factors(model, member, fibre))


def shear_lines(model: StructuralModel, member: str, position: float) -> dict[int, Polyline]:
    """Return the influence lines of shear stress in the web at the axis, in MPa."""
    return stress_lines(model, member, position, WEB)


def dead_stress(model: StructuralModel, member: str, position: float, fibre: str) -> float:
    factors = _factors(model, member, fibre)
    with as_input_error():
        return float(factors @ solution(model).dead_forces(member, position))


@dataclass(frozen=True)
class EffectLines:
    dead: float
    lines: dict[int, Polyline]


def effects(
    model: StructuralModel, member: str, position: float, fibre: str
) -> dict[str, EffectLines]:
    """Return the stress at the fibre, and each of the six internal forces."""
    weights = {
        "stress": _factors(model, member, fibre),
        **dict(zip(EFFECTS, np.eye(6), strict=True)),
    }
    with as_input_error():
        solved = solution(model)
        dead = solved.dead_forces(member, position)
        return {
            name: EffectLines(float(factors @ dead), solved.lines(member, position, factors))
            for name, factors in weights.items()
        }


def pack(solved: Solution) -> bytes:
    buffer = io.BytesIO()
    np.savez_compressed(buffer, allow_pickle=False, **solved.arrays())
    return buffer.getvalue()


def _factors(model: StructuralModel, member: str, fibre: str) -> Floats:
    with as_input_error():
        return model.frame.section_of(member).stress_factors(fibre)


def _lines(
    model: StructuralModel, member: str, position: float, factors: Floats
) -> dict[int, Polyline]:
    if not model.paths:
        raise InputError(_("The model “%s” has no load path for the trains.") % model)
    with as_input_error():
        return solution(model).lines(member, position, factors)


@lru_cache(maxsize=4)
def _solution(definition: str, digest: str) -> Solution:
    frame = frame_of(definition)
    stored = SolvedModel.objects.filter(digest=digest).defer("modes").first()
    if stored and stored.arrays:
        return Solution.from_arrays(frame, dict(np.load(io.BytesIO(stored.arrays))))
    if stored:
        raise InputError(stored.fault)
    # PyNite takes a second to import, which only those who solve should wait for.
    from mechanics.frames.solver import solve

    with as_input_error():
        return solve(frame)
