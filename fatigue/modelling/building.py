"""Make a bridge's members, details and stress models from its type and a few dimensions."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import translation
from django.utils.translation import gettext as _

from bridges.inputs import AssessmentInput
from bridges.models import Assumed, Bridge, Detail, Member, find_curve, in_order
from core.errors import InputError
from core.row_state import lock
from fatigue.computed import lines
from fatigue.computed.models import StressModel, TrackLine
from fatigue.concrete.models import ConcreteSection
from fatigue.modelling import daily_traffic, dimensions, layouts, revising, saving, t_beam
from fatigue.modelling.dimensions import QUANTITIES, WITH_FLOOR, BridgeType, Dimensions
from fatigue.modelling.estimates import Estimates
from fatigue.modelling.layouts import Place
from fatigue.modelling.revising import DetailRows
from fatigue.screening.members import span_of
from traffic import flows

_LONGEST_NOTE = 300
# A section that is not given keeps its estimated proportion to one that is.
_IN_PROPORTION_TO = {
    "second_modulus": "section_modulus",
    "second_bar_area": "bar_area",
    "end_chord_area": "chord_area",
}


@dataclass(frozen=True)
class Proposal:
    """The unsaved rows of a bridge type. `kept` counts the details that the bridge has already."""

    size: Dimensions
    parts: list[DetailRows]
    traffic: list[AssessmentInput]
    kept: int

    @property
    def traffic_added(self) -> bool:
        return bool(self.traffic)


def starting_values(bridge: Bridge) -> dict[str, Any]:
    """Give what the inventory and the screening know, under the names of the form and the API."""
    known = dimensions.from_inventory(bridge)
    traffic = daily_traffic.proposed(bridge)
    return {
        "bridge_type": dimensions.usual_type(bridge),
        "construction": bridge.construction,
        **known,
        **({"passages_per_day": traffic.total} if traffic else {}),
    }


@transaction.atomic
def build(bridge: Bridge, given: Mapping[str, Any]) -> Proposal:
    """Store what `propose` gives, and have the bridge assessed."""
    lock(bridge)
    proposal = propose(bridge, given)
    members = {part.detail.member.name: part.detail.member for part in proposal.parts}
    rows: list[AssessmentInput] = [member for member in members.values() if member.pk is None]
    for part in proposal.parts:
        if part.replaces:
            revising.save(part)
        else:
            rows += part.rows
    reason = _("Made from the type “%s”") % BridgeType(proposal.size.bridge_type).label
    saving.store([*rows, *proposal.traffic], [bridge], reason)
    return proposal


def propose(bridge: Bridge, given: Mapping[str, Any]) -> Proposal:
    """Work out the details that the bridge lacks, without writing anything.

    What is not `given` comes from the inventory, or else is estimated and marked as assumed.
    With `replace_assumed`, the details that it has take new values for their assumed ones.
    Raises ValidationError, by field where one is at fault.
    """
    values = starting_values(bridge) | {k: v for k, v in given.items() if v not in (None, "")}
    size = _dimensions(bridge, values)
    traffic = daily_traffic.proposed(bridge, values.get("passages_per_day"))
    maker = _Maker(bridge, size, values, daily_traffic.load_factor(bridge, traffic))
    own = Detail.objects.filter(member__bridge=bridge).select_related("member", "stress_model")
    stored = {(detail.member.name, detail.name): detail for detail in own}
    places, parts = layouts.places(size), []
    for place, names in zip(places, _names_in_every_language(size), strict=True):
        detail = next((stored[name] for name in names if name in stored), None)
        part = maker.part(place, [member for member, _name in names])
        if detail is None:
            parts.append(part)
        elif values.get("replace_assumed") and (changed := revising.revised(detail, part)):
            _check(place, changed.model)
            parts.append(changed)
    try:
        history = daily_traffic.rows_for(bridge, traffic, size.tracks)
    except InputError as error:
        raise ValidationError({"passages_per_day": str(error)}) from None
    return Proposal(size, parts, history, len(places) - len(parts))


def _names_in_every_language(size: Dimensions) -> list[tuple[tuple[str, str], ...]]:
    """Name each place's member and detail in every language, since any may have been stored."""
    names = []
    for language in dict.fromkeys([translation.get_language(), *dict(settings.LANGUAGES)]):
        with translation.override(language):
            names.append([(place.member, place.name) for place in layouts.places(size)])
    return list(zip(*names, strict=True))


def _dimensions(bridge: Bridge, values: dict[str, Any]) -> Dimensions:
    bridge_type, is_road = values["bridge_type"], bridge.carries == Bridge.Carries.ROAD
    known = {
        name: values[name]
        for name, quantity in QUANTITIES.items()
        if name in values and bridge_type in quantity.types
    }
    if bridge_type not in QUANTITIES["continuous_spans"].types and not bridge.continuous:
        known["continuous_spans"] = 1
    span = known.get("span") or span_of(bridge)
    if not span:
        raise ValidationError({"span": _("The inventory has no span, so give it here.")})
    if bridge_type == BridgeType.MULTI_GIRDER and not is_road:
        raise ValidationError({"bridge_type": _("This type is for road bridges.")})
    periods = [] if is_road else flows.periods_for(bridge)
    tracks = periods[0].traffic_history.tracks if periods else 2 if is_road else 1
    size = dimensions.complete(bridge, bridge_type, known, span, tracks)
    if bridge_type == BridgeType.TRUSS and size.panels < dimensions.FEWEST_PANELS:
        text = _("A truss needs at least %d panels.") % dimensions.FEWEST_PANELS
        raise ValidationError({"panels": text})
    clearance = min(layouts.track_centres(size).values()) - layouts.wheel_spacing(size) / 2
    if bridge_type in WITH_FLOOR and clearance <= 0:
        text = _("The tracks or lanes do not fit between the main girders.")
        raise ValidationError({"girder_spacing": text})
    return size


class _Maker:
    """Turn each place of a type into unsaved rows."""

    def __init__(
        self, bridge: Bridge, size: Dimensions, values: dict[str, Any], load_factor: float
    ) -> None:
        self._bridge, self._size, self._load_factor = bridge, size, load_factor
        self._given = {name: values[name] for name in size.known if name in values}
        self._estimates = Estimates(bridge, size, values["construction"])
        self._members = {member.name: member for member in bridge.members.all()}
        self._curve = _checked_curve(values.get("curve", ""), size)
        self._estimated: dict[str, float] = {}

    def part(self, place: Place, member_names: list[str]) -> DetailRows:
        """Make a place's rows, on the member that has one of these names or else on a new one."""
        name = next((each for each in member_names if each in self._members), place.member)
        member = self._members.setdefault(name, Member(bridge=self._bridge, name=name))
        detail = Detail(
            member=member,
            name=place.name,
            curve=self._curve or self._estimates.main.curve,
            load_factor=self._load_factor,
            assumed=in_order(self._marks(place)),
        )
        if self._load_factor != 1:
            detail.notes = daily_traffic.load_factor_note(self._load_factor)
        scale = self._given.get("load_share", place.share) / place.share
        shares = {track: round(share * scale, 4) for track, share in place.shares.items()}
        model = StressModel(
            detail=detail,
            dynamic_factor=self._estimates.main.dynamic_factor,
            load_share=shares[place.track],
            note=self._size.description[:_LONGEST_NOTE],
            **place.model,
        )
        tracks = [
            TrackLine(stress_model=model, track=track, load_share=share)
            for track, share in shares.items()
            if share != model.load_share
        ]
        section = self._give_section(place, model)
        for row in (model, detail):
            _check(place, row)
        return DetailRows(detail, model, tracks, section)

    def _marks(self, place: Place) -> Iterator[str]:
        known = self._size.known
        if not known.issuperset(place.geometry):
            yield Assumed.SPAN
        # A concrete section also holds an assumed strength, cover and dead load.
        if place.section not in known or self._size.bridge_type == BridgeType.T_BEAM:
            yield Assumed.SECTION
        if "load_share" not in known and not known.issuperset(place.share_from):
            yield Assumed.LOAD_SHARE
        if not self._curve:
            yield Assumed.CURVE

    def _give_section(self, place: Place, model: StressModel) -> ConcreteSection | None:
        ((effect, line),) = lines.forces(model).items()
        estimate = self._estimates.section(place, line)
        if self._size.bridge_type != BridgeType.T_BEAM:
            value = self._section(place.section, estimate)
            setattr(model, "area" if effect == "axial" else "section_modulus", value)
            return None
        section = t_beam.section(model, self._size)
        _check(place, section)
        section.bar_area = self._section(place.section, t_beam.bar_area(section, estimate))
        _check(place, section)
        t_beam.pass_on(section, model)
        return section

    def _section(self, name: str, estimate: float) -> float:
        """Take the given section, or else the first estimate, which a member's details share."""
        estimate = self._estimated.setdefault(name, estimate)
        if name in self._given:
            return float(self._given[name])
        if (other := _IN_PROPORTION_TO.get(name, "")) in self._given:
            estimate *= self._given[other] / self._estimated[other]
        return float(f"{estimate:.3g}")


def _checked_curve(key: str, size: Dimensions) -> str:
    if not key:
        return ""
    try:
        curve = find_curve(key)
    except InputError as error:
        raise ValidationError({"curve": str(error)}) from None
    is_for_bars = curve.material == "reinforcement"
    is_own = key.startswith("custom:")
    if not is_own and is_for_bars != (size.bridge_type == BridgeType.T_BEAM):
        raise ValidationError({"curve": _("This curve is for another material.")})
    return curve.key


def _check(place: Place, row: Any) -> None:
    """Run a row's own checks. Dimensions that are each plausible may still not fit together."""
    try:
        row.full_clean(exclude=row.parents, validate_unique=False, validate_constraints=False)
    except ValidationError as error:
        name, messages = next(iter(error.message_dict.items()))
        label = row._meta.get_field(name).verbose_name
        raise ValidationError(f"{place.member}, {label}: {messages[0]}") from None
