"""Put a type's new values in the place of a stored detail's assumed ones."""

from dataclasses import dataclass

from bridges.inputs import AssessmentInput
from bridges.models import Assumed, Detail
from fatigue.computed.models import StressModel, TrackLine
from fatigue.concrete.models import ConcreteSection

_MODEL_FIELDS: dict[str, tuple[str, ...]] = {
    Assumed.SPAN: (
        *("structure", "span", "spans", "stiffness", "effect", "position", "fibre", "table"),
        *("determinant_length", "note"),
    ),
    Assumed.SECTION: ("section_modulus", "area"),
    Assumed.LOAD_SHARE: ("load_share",),
}


@dataclass(frozen=True)
class DetailRows:
    """One detail with the rows that belong to it. `replaces` lists the marks that it revises."""

    detail: Detail
    model: StressModel
    tracks: list[TrackLine]
    section: ConcreteSection | None
    replaces: tuple[str, ...] = ()

    @property
    def rows(self) -> list[AssessmentInput]:
        return [self.detail, self.model, *self.tracks, *filter(None, [self.section])]


def revised(stored: Detail, new: DetailRows) -> DetailRows | None:
    """Change the stored detail in memory. Confirmed values stay. None if nothing is assumed."""
    marks = tuple(key for key in stored.assumed if key != Assumed.DYNAMIC_FACTOR)
    model = getattr(stored, "stress_model", None)
    if not marks or model is None or model.structure == model.Structure.FRAME:
        return None
    for name in (name for key in marks for name in _MODEL_FIELDS.get(key, ())):
        setattr(model, name, getattr(new.model, name))
    if Assumed.CURVE in marks:
        stored.curve = new.detail.curve
    stored.assumed = [k for k in stored.assumed if k in new.detail.assumed or k not in marks]
    tracks = new.tracks if Assumed.LOAD_SHARE in marks else []
    return DetailRows(
        stored, model, tracks, new.section if Assumed.SECTION in marks else None, marks
    )


def save(part: DetailRows) -> None:
    """Store a revised detail, with each change in its history."""
    part.detail.save()
    part.model.save()
    if Assumed.LOAD_SHARE in part.replaces:
        for own in part.model.tracks.all():
            own.delete()
        for own in part.tracks:
            own.stress_model = part.model
            own.save()
    if part.section:
        if old := ConcreteSection.objects.filter(detail=part.detail).first():
            part.section.pk, part.section.sensor = old.pk, old.sensor
            part.section.gauge_place = old.gauge_place
            part.section.gauge_modulus = old.gauge_modulus
        part.section.detail = part.detail
        part.section.save()
