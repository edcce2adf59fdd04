"""The usual members and details of each bridge type, with the statics of each.

Nothing here reads the database, or knows the size of a section.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from django.utils.translation import gettext as _

from fatigue.modelling.dimensions import (
    LANE_WIDTH,
    TRACK_SPACING,
    WITH_FLOOR,
    BridgeType,
    Dimensions,
)

WHEEL_SPACING = 1.8  # m, across a lorry
_MAIN = ("span", "continuous_spans")
_PANEL = ("span", "panels")


@dataclass(frozen=True)
class Place:
    """A detail of a bridge type.

    `model` holds the fields of its stress model, without the section and the share. `section`
    names the quantity that gives its section. `shares` has the share of an axle that it takes
    from each track, and `track` is the one that it is nearest to. `length` is its span in m.
    `geometry` and `share_from` name the dimensions that its line and its share follow from.
    """

    member: str
    name: str
    model: dict[str, Any]
    section: str
    length: float
    geometry: tuple[str, ...]
    is_floor: bool = False
    shares: dict[int, float] = field(default_factory=dict)
    share_from: tuple[str, ...] = ()
    track: int = 1

    @property
    def share(self) -> float:
        return self.shares[self.track]


def places(size: Dimensions) -> list[Place]:
    """List the details of the bridge. A railway bridge has a set of them for each track."""
    tracks = [1] if size.is_road else range(1, size.tracks + 1)
    found = []
    for track in tracks:
        for place in _for_track(size, track):
            names = {"member": place.member, "track": track}
            member = _("%(member)s, track %(track)d") % names if len(tracks) > 1 else place.member
            found.append(replace(place, member=member, track=track))
    return found


def road_share(spacing: float, span: float, girders: int) -> float:
    """Give the share of one lorry that an inner girder under a concrete deck takes.

    Parameters
    ----------
    spacing, span : float
        Spacing and span of the girders, in m.
    girders : int
        Their number. With fewer than four, or outside the formula's range of 1.1 to 4.9 m in
        spacing and 6 to 73 m in span, the lever rule applies, with one wheel over the girder.

    References
    ----------
    AASHTO LRFD, table 4.6.2.2.2b-1, for one lane, with the stiffness term taken as 1 and without
    the multiple-presence factor of 1.2.
    """
    if girders == 1:
        return 1.0
    if girders >= 4 and 1.1 <= spacing <= 4.9 and 6 <= span <= 73:
        return float(0.06 + (spacing / 4.3) ** 0.4 * (spacing / span) ** 0.3) / 1.2
    return 0.5 + 0.5 * max(1 - WHEEL_SPACING / spacing, 0.0)


def track_centres(size: Dimensions) -> dict[int, float]:
    """Give each track's distance from the first main girder, in m. A road has its slow lane."""
    middle = size.girder_spacing / 2
    if size.is_road:
        return {1: max(middle - LANE_WIDTH * (size.tracks - 1) / 2, min(middle, LANE_WIDTH / 2))}
    first = middle - TRACK_SPACING * (size.tracks - 1) / 2
    return {track + 1: first + TRACK_SPACING * track for track in range(size.tracks)}


def wheel_spacing(size: Dimensions) -> float:
    """Give the distance between the two forces that an axle puts on a cross girder, in m."""
    return WHEEL_SPACING if size.is_road else size.stringer_spacing


def _for_track(size: Dimensions, track: int) -> Iterator[Place]:
    main = {BridgeType.TRUSS.value: _truss, BridgeType.T_BEAM.value: _t_beam}
    shares, share_from = _main_shares(size, track)
    for place in main.get(size.bridge_type, _girder)(size):
        yield replace(place, shares=shares, share_from=share_from)
    if size.bridge_type in WITH_FLOOR:
        yield from _stringer(size, track)
        yield from _cross_girders(size, track)


def _own_track_only(size: Dimensions, track: int, share: float) -> dict[int, float]:
    return {other: share if other == track else 0.0 for other in track_centres(size)}


def _main_shares(size: Dimensions, track: int) -> tuple[dict[int, float], tuple[str, ...]]:
    """Give the shares of a main girder, and the dimensions that make them certain."""
    if size.bridge_type in WITH_FLOOR:
        # The lever rule, for the girder on this track's side.
        parts = {key: at / size.girder_spacing for key, at in track_centres(size).items()}
        shares = parts if parts[track] > 0.5 else {key: 1 - part for key, part in parts.items()}
        return shares, _lever_needs(size)
    if size.is_road:
        return {1: road_share(size.girder_spacing, size.span, size.girder_count)}, ("load_share",)
    if size.girder_count < 2 * size.tracks:
        # The tracks share their girders, and only an analysis of the deck can tell how.
        share = min(size.tracks / size.girder_count, 1.0)
        return dict.fromkeys(track_centres(size), share), ("load_share",)
    share = size.tracks / size.girder_count
    return _own_track_only(size, track, share), ("girder_count", "tracks")


def _lever_needs(size: Dimensions) -> tuple[str, ...]:
    """List the dimensions that the lever rule needs.

    One track lies in the middle. The place of a lane, or of one of two tracks, is assumed.
    """
    return ("tracks",) if size.tracks == 1 and not size.is_road else ("load_share",)


def _simple(span: float, position: float | None = None) -> dict[str, Any]:
    return {"structure": "simple", "span": span, "position": position}


def _table(length: float, position: list[float], **ordinates: list[float]) -> dict[str, Any]:
    columns = {"position": position, **ordinates}
    table = {name: [round(value, 6) for value in column] for name, column in columns.items()}
    return {"structure": "table", "table": table, "determinant_length": length}


def _girder(size: Dimensions) -> Iterator[Place]:
    span, member = size.span, _("Main girder")
    if size.continuous_spans == 1:
        first = _("Bottom flange at midspan"), _simple(span)
        second = _("Bottom flange at quarter span"), _simple(span, span / 4)
    else:
        beam = {"structure": "continuous", "spans": [span] * size.continuous_spans}
        first = _("Bottom flange in the end span"), {**beam, "position": 0.4 * span}
        second = _("Top flange over the support"), {**beam, "position": span, "fibre": "top"}
    yield Place(member, *first, "section_modulus", span, _MAIN)
    yield Place(member, *second, "second_modulus", span, _MAIN)


def _t_beam(size: Dimensions) -> Iterator[Place]:
    span, member = size.span, _("T-beam")
    geometry = (*_MAIN, "girder_spacing", "depth", "web_width", "slab_depth")
    yield Place(member, _("Main bars at midspan"), _simple(span), "bar_area", span, geometry)
    name, quarter = _("Main bars at quarter span"), _simple(span, span / 4)
    yield Place(member, name, quarter, "second_bar_area", span, geometry)


def _truss(size: Dimensions) -> Iterator[Place]:
    """Lay out a truss with parallel chords and pinned joints, loaded at its bottom panel points."""
    span, count, panel, depth = size.span, size.panels, size.panel, size.depth
    geometry = (*_MAIN, "panels", "depth")
    for name, node, section in (
        (_("Joint at midspan"), count // 2, "chord_area"),
        (_("Joint in the end panel"), 1, "end_chord_area"),
    ):
        at = node * panel
        line = _table(span, [0, at, span], axial=[0, at * (span - at) / span / depth, 0])
        yield Place(_("Bottom chord"), name, line, section, span, geometry)
    slope = math.hypot(panel, depth) / depth
    for name, number, section in (
        (_("Joint in the second panel"), 2, "diagonal_area"),
        (_("Joint at midspan"), (count + 1) // 2, "middle_diagonal_area"),
    ):
        left, right = (number - 1) / count, number / count
        shear = [0, -left * slope, (1 - right) * slope, 0]
        line = _table(span, [0, left * span, right * span, span], axial=shear)
        yield Place(_("Diagonal"), name, line, section, span, geometry)
    line = _table(2 * panel, [0, panel, 2 * panel], axial=[0, 1, 0])
    name = _("Joint at the cross girder")
    yield Place(_("Hanger"), name, line, "hanger_area", 2 * panel, _PANEL, is_floor=True)


def _stringer(size: Dimensions, track: int) -> Iterator[Place]:
    """Lay out a stringer.

    It is simply supported for the span, and fixed for its ends. Both are upper bounds.
    """
    panel = size.panel
    if size.is_road:
        share, share_from = road_share(size.stringer_spacing, panel, 4), "load_share"
    else:
        share, share_from = 0.5, "stringer_spacing"
    fixed = {"structure": "fixed", "span": panel, "position": 0.0, "fibre": "top"}
    for name, model in (
        (_("Bottom flange at midspan"), _simple(panel)),
        (_("Bottom flange at quarter span"), _simple(panel, panel / 4)),
        (_("Top flange at the cross girder"), fixed),
    ):
        shares = _own_track_only(size, track, share)
        place = Place(_("Stringer"), name, model, "stringer_modulus", panel, _PANEL, is_floor=True)
        yield replace(place, shares=shares, share_from=(share_from,))


def _cross_girders(size: Dimensions, track: int) -> Iterator[Place]:
    """Lay out the cross girders.

    Each spans between the main girders, and simply supported stringers bring it the axles.
    """
    width, panel, half = size.girder_spacing, size.panel, wheel_spacing(size) / 2
    centres = track_centres(size)
    at = centres[track] + (half if centres[track] <= width / 2 else -half)

    def moment(centre: float) -> float:
        """Compute the moment at the section, in m, for a unit load on a track's two stringers."""
        wheels = (centre - half, centre + half)
        return sum(min(at, x) * (width - max(at, x)) / width for x in wheels) / 2

    arm = moment(centres[track])
    shares = {key: moment(centre) / arm for key, centre in centres.items()}
    geometry = (*_PANEL, "girder_spacing", "stringer_spacing")
    # The dynamic factor takes the loaded length, or twice the span if that is shorter.
    inner = _table(2 * min(panel, width), [0, panel, 2 * panel], moment=[0, arm, 0])
    end = _table(min(panel, 3.6), [0, 0, panel], moment=[0, arm, 0])
    for member, line in ((_("Cross girder"), inner), (_("End cross girder"), end)):
        name = _("Bottom flange under the stringer")
        place = Place(member, name, line, "cross_girder_modulus", width, geometry, is_floor=True)
        yield replace(place, shares=shares, share_from=_lever_needs(size))
