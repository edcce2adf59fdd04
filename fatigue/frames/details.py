"""Turn screened members into details of the inventory."""

from collections.abc import Sequence
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from bridges.models import Detail, Member
from bridges.structures import lines
from bridges.structures.models import StructuralModel
from core.errors import InputError
from core.numbers import format_message
from fatigue.computed.models import StressModel
from fatigue.frames.models import Study
from fatigue.frames.screening import rank
from mechanics.frames.sections import WEB

WORST = 5


def stress_models(model: StructuralModel) -> QuerySet[StressModel]:
    """Query the stress models that take their influence lines from this structural model."""
    own = StressModel.objects.filter(frame=model, structure=StressModel.Structure.FRAME)
    return own.select_related("detail")


def worst_first(members: list[dict[str, Any]]) -> list[dict[str, Any]]:
    screened = [row for row in members if row["as_built"]["fatigue"]]
    return sorted(screened, key=lambda row: rank(row["as_built"]["fatigue"]), reverse=True)


@transaction.atomic
def make(study: Study, names: Sequence[str] | None = None, worst: int = WORST) -> list[Detail]:
    """Create a detail at the governing place of each named member, or else of the `worst` few.

    A place that already has one is passed over. Raises InputError if the study is out of date.
    """
    if study.stale or study.result is None:
        raise InputError(_("The screening is out of date. Wait until it has run again."))
    ranked = {row["name"]: row for row in worst_first(study.result.members)}
    chosen = list(ranked)[:worst] if names is None else list(dict.fromkeys(names))
    if not chosen:
        raise InputError(_("Choose at least one screened member."))
    if unknown := [name for name in chosen if name not in ranked]:
        raise InputError(_("There is no screened member “%s”.") % unknown[0])
    places = stress_models(study.model).values_list("frame_member", "frame_position", "frame_fibre")
    taken, made = set(places), []
    for name in chosen:
        point = ranked[name]["as_built"]["fatigue"]
        if (name, point["position"], point["fibre"]) not in taken:
            made.append(make_at(study, name, point["position"], point["fibre"]))
    return made


def make_at(study: Study, name: str, position: float, fibre: str) -> Detail:
    """Create a detail with the study's curve and factors, whose stress follows the model."""
    model = study.model
    section, group = model.frame.section_of(name), model.frame.member[name].group
    title = capfirst(f"{group.replace('_', ' ')} {name}") if group else name
    member = Member.objects.get_or_create(bridge=model.bridge, name=title[:200])[0]
    place = format_message(
        _("%(fibre)s, %(distance).2f m from %(node)s"),
        {
            "fibre": dict(lines.FIBRES)[fibre],
            "distance": position * model.frame.length(name),
            "node": model.frame.member[name].start[:100],
        },
    )
    detail = Detail.objects.create(
        member=member,
        name=_unused(place, set(member.details.values_list("name", flat=True))),
        curve=study.shear_curve if fibre == WEB else study.curve,
        load_factor=study.load_factor,
        strength_factor=study.strength_factor,
        dead_load_stress=round(lines.dead_stress(model, name, position, fibre), 1),
        yield_strength=section.yield_strength,
        ultimate_strength=section.ultimate_strength,
        notes=_("From the screening of “%s”. Its S-N curve is the screening’s default.") % model,
    )
    StressModel.objects.create(
        detail=detail,
        structure=StressModel.Structure.FRAME,
        frame=model,
        frame_member=name,
        frame_position=position,
        frame_fibre=fibre,
        dynamic_factor=study.dynamic_factor,
        dynamic_value=study.dynamic_value,
        determinant_length=study.determinant_length,
    )
    return detail


def _unused(name: str, taken: set[str]) -> str:
    candidates = (name, *(f"{name} ({number})" for number in range(2, len(taken) + 2)))
    return next(each for each in candidates if each not in taken)
