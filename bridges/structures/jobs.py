"""The job that solves a structural model."""

from operator import attrgetter
from typing import Any

from django.db.models import Exists, OuterRef
from django.utils.translation import gettext_lazy as _

from bridges.structures import lines
from bridges.structures.models import SOLVE, SolvedModel, StructuralModel
from core.errors import InputError
from core.freshness import lock_if_unchanged
from core.jobs import renewal
from core.jobs.kinds import job
from core.jobs.run import Run
from core.version import VERSION
from mechanics.frames.model import Frame


@job(_("Solving the structural model"))
def solve(run: Run, model: int) -> None:
    row = StructuralModel.objects.filter(pk=model).first()
    if row is None or row.status == "solved":
        return
    fields: dict[str, Any] = dict.fromkeys(("arrays", "modes", "first_vertical_frequency", "mass"))
    try:
        fields |= {"arrays": lines.pack(lines.solution(row)), "fault": ""}
        run.progress(0.5)
        fields |= _vibration(row.frame)
    except InputError as error:
        fields["fault"] = str(error)
    with run.saving():
        if not lock_if_unchanged(row, attrgetter("digest")):
            return
        fields |= {"digest": row.digest, "software_version": VERSION}
        SolvedModel.objects.update_or_create(model=row, defaults=fields)
    if fields["fault"]:
        raise InputError(fields["fault"])


def periodic() -> None:
    """Solve the models that have no solution from this version of Spanlife."""
    solved = SolvedModel.objects.filter(model=OuterRef("pk"), software_version=VERSION)
    for model in StructuralModel.objects.exclude(Exists(solved)).iterator(chunk_size=20):
        if model.status == "stale":
            renewal.renew(SOLVE, bridge=model.bridge, model=model.pk)


def _vibration(frame: Frame) -> dict[str, Any]:
    from mechanics.frames.modes import LISTED, bridge_modes

    try:
        modes = bridge_modes(frame)
    except ValueError:  # no mass: the influence lines stand without modes
        return {}
    listed = [
        {
            "frequency": float(frequency),
            "direction": "xyz"[energy.argmax()],
            "mass_share": float(mass[energy.argmax()]),
            "shape": dict(zip(frame.node, shape.round(8).tolist(), strict=False)),
        }
        for frequency, energy, mass, shape in zip(
            modes.frequencies, modes.energy_shares, modes.mass_shares, modes.shapes, strict=True
        )
    ]
    return {
        "modes": listed[:LISTED],
        "first_vertical_frequency": modes.first_vertical,
        "mass": modes.mass,
    }
