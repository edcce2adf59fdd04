"""Copy a bridge's members, details and models to its sisters.

What was measured or found on the bridge stays with it: gauges, recordings, given spectra,
calibrations, corrosion, inspections, cracks and repairs.
"""

import copy
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from django.db import transaction
from django.utils.translation import gettext as _

from bridges.inputs import AssessmentInput
from bridges.models import Assumed, Bridge, Detail, Member, in_order
from bridges.structures.models import StructuralModel
from core.errors import InputError
from core.row_state import lock
from fatigue.computed.models import StressModel
from fatigue.modelling import daily_traffic, saving

R = TypeVar("R", bound=AssessmentInput)

MOST_SISTERS = 200
# Spans that differ by less than this share are the same, as inventories round them.
_SAME_SPAN = 0.01
# A model is of the main span if it is this near to it: the bearings lie within the stated span.
_NEAR_MAIN_SPAN = 0.15
# What is in doubt where the inventory gives a sister another value of one of these fields.
_MARKS_IF_UNLIKE = {
    "material": (Assumed.SECTION, Assumed.CURVE),
    "construction": (Assumed.CURVE,),
    "structure_type": (Assumed.SPAN, Assumed.SECTION),
    "continuous": (Assumed.SPAN, Assumed.SECTION),
    "design_load": (Assumed.SECTION,),
    "girder_count": (Assumed.LOAD_SHARE,),
    "lane_count": (Assumed.LOAD_SHARE,),
}
# The rows that a detail has at most one of, with the values that a sister does not inherit.
_SETTINGS: dict[str, dict[str, Any]] = {
    "method_settings": {},
    "hot_spot": {},
    "reliability_settings": {},
    "concrete_section": {"sensor": None},
    "concrete_design": {},
    "crack_model": {},
}


@dataclass
class Copied:
    """What one sister got. `kept` counts the details that it already had under the same names."""

    bridge: Bridge
    created: int = 0
    kept: int = 0
    # Its main span over that of the original. None if either is not known.
    span_ratio: float | None = None
    traffic_added: bool = False


@transaction.atomic
def copy_to(original: Bridge, sisters: Sequence[Bridge]) -> list[Copied]:
    """Give each sister the details that it lacks. Nothing that a sister has is changed.

    Raises InputError, and copies nothing, if a sister does not suit the original.
    """
    details = list(
        Detail.objects.filter(member__bridge=original)
        .select_related("member", "stress_model__frame", *_SETTINGS)
        .prefetch_related("stress_model__tracks", "train_spectra", "spectra", "gauges")
        .order_by("pk")
    )
    _check(original, sisters, details)
    rows: list[AssessmentInput] = []
    results = []
    for sister in sorted(set(sisters), key=lambda bridge: bridge.pk):
        lock(sister)
        result = Copied(sister, span_ratio=span_ratio(original, sister))
        proposed = daily_traffic.proposed(sister)
        load_factor = daily_traffic.load_factor(sister, proposed)
        rows += _SisterCopy(original, result, load_factor).rows(details)
        traffic = daily_traffic.rows_for(sister, proposed)
        rows += traffic
        result.traffic_added = bool(traffic)
        results.append(result)
    saving.store(rows, sisters, _("Copied from %s") % original.code)
    return results


def span_ratio(original: Bridge, sister: Bridge) -> float | None:
    """Divide the sister's longest span by the original's. It is exactly 1 if they are the same."""
    if not (original.longest_span and sister.longest_span):
        return None
    ratio = sister.longest_span / original.longest_span
    return 1.0 if math.isclose(ratio, 1, rel_tol=_SAME_SPAN) else ratio


def _check(original: Bridge, sisters: Sequence[Bridge], details: list[Detail]) -> None:
    if not details:
        raise InputError(_("The bridge has no details to copy."))
    if not 0 < len(sisters) <= MOST_SISTERS:
        raise InputError(_("Choose from 1 to %d sisters.") % MOST_SISTERS)
    for sister in sisters:
        if sister == original:
            raise InputError(_("A bridge cannot be copied to itself."))
        if sister.carries != original.carries:
            text = _("%s carries another kind of traffic, so it is not a sister.")
            raise InputError(text % sister.code)


def _duplicate(row: R, **changes: Any) -> R:
    fields = [field.attname for field in row._meta.concrete_fields if not field.primary_key]
    twin = type(row)(**{name: copy.deepcopy(getattr(row, name)) for name in fields})
    for name, value in changes.items():
        setattr(twin, name, value)
    return twin


def _length(model: StressModel) -> float:
    """Give the longest span of a beam, or the length of a table of forces, and otherwise 0."""
    if model.structure == model.Structure.TABLE and not {"stress", "shear_stress"} & {*model.table}:
        return float(model.table["position"][-1] - model.table["position"][0])
    return max(model.beam.spans) if model.beam else 0.0


class _SisterCopy:
    """Make one sister's new rows. They are not saved, except for its structural models."""

    def __init__(self, original: Bridge, result: Copied, load_factor: float) -> None:
        self._load_factor = load_factor
        self._original, self._result, self._sister = original, result, result.bridge
        self._members = {member.name: member for member in self._sister.members.all()}
        own = Detail.objects.filter(member__bridge=self._sister)
        self._taken = set(own.values_list("member__name", "name"))
        self._frames: dict[int, StructuralModel] = {}

    def rows(self, details: list[Detail]) -> Iterator[AssessmentInput]:
        for name in self._original.members.values_list("name", flat=True):
            if name not in self._members:
                self._members[name] = Member(bridge=self._sister, name=name)
                yield self._members[name]
        for detail in details:
            if (detail.member.name, detail.name) in self._taken:
                self._result.kept += 1
            else:
                self._result.created += 1
                yield from self._detail(detail)

    def _detail(self, detail: Detail) -> Iterator[AssessmentInput]:
        twin = _duplicate(detail, member=self._members[detail.member.name])
        twin.assumed = in_order([*detail.assumed, *self._new_marks(detail)])
        if self._load_factor > max(twin.load_factor, 1):
            twin.load_factor = self._load_factor
            twin.notes = (
                f"{twin.notes}\n{daily_traffic.load_factor_note(self._load_factor)}".strip()
            )
        yield twin
        for name, changes in _SETTINGS.items():
            if settings := getattr(detail, name, None):
                yield _duplicate(settings, detail=twin, **changes)
        if model := getattr(detail, "stress_model", None):
            own = _duplicate(model, detail=twin, stress_ratio=1.0, frame=self._frame(model.frame))
            if not any(track.table for track in model.tracks.all()):
                self._fit_to_span(own, keep_section=hasattr(detail, "concrete_section"))
            yield own
            yield from (_duplicate(track, stress_model=own) for track in model.tracks.all())

    def _new_marks(self, detail: Detail) -> Iterator[str]:
        """Mark as assumed the values that hold for the original and may not hold for the sister."""
        if self._result.span_ratio != 1:
            yield from (Assumed.SPAN, Assumed.SECTION)
        for name, marks in _MARKS_IF_UNLIKE.items():
            values = {getattr(bridge, name) for bridge in (self._original, self._sister)}
            if len(values - {"", None}) > 1:
                yield from marks
        if model := getattr(detail, "stress_model", None):
            # The original's own data overrule or raise its model, and the sister has none of it.
            own_data = (detail.train_spectra, detail.spectra, detail.gauges)
            if model.stress_ratio > 1 or any(rows.all() for rows in own_data):
                yield Assumed.SECTION
            if model.dynamic_factor == "measured" or model.frequency or model.damping:
                yield Assumed.DYNAMIC_FACTOR

    def _fit_to_span(self, model: StressModel, *, keep_section: bool) -> None:
        """Stretch a model of the main span to the sister's span. Other models stay as they are.

        A design moment grows with the span under a point load, and with its square under a
        uniform load. The section takes the smaller of the two, which gives the higher stress.
        """
        ratio, main_span = self._result.span_ratio or 1, self._original.longest_span or 0
        if ratio == 1 or not math.isclose(_length(model), main_span, rel_tol=_NEAR_MAIN_SPAN):
            return
        for name in ("span", "position", "determinant_length"):
            if length := getattr(model, name):
                setattr(model, name, length * ratio)
        model.spans = [span * ratio for span in model.spans]
        for name in {"position", "moment"} & set(model.table):
            model.table[name] = [value * ratio for value in model.table[name]]
        if model.section_modulus and not keep_section:
            model.section_modulus = float(f"{model.section_modulus * min(ratio, ratio**2):.4g}")
        if model.area:
            model.area = float(f"{model.area * min(1, ratio):.4g}")

    def _frame(self, frame: StructuralModel | None) -> StructuralModel | None:
        if frame is None:
            return None
        if frame.pk not in self._frames:
            name = frame.name
            taken = set(self._sister.structural_models.values_list("name", flat=True))
            for number in range(2, len(taken) + 2):
                name = f"{frame.name[:190]} ({number})" if name in taken else name
            self._frames[frame.pk] = _duplicate(frame, bridge=self._sister, name=name)
            self._frames[frame.pk].save()
        return self._frames[frame.pk]
