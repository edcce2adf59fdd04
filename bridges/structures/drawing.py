"""Compute the SVG drawing of a plane or space frame, with its members coloured in bands."""

from bisect import bisect_right
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from django.utils.translation import gettext_lazy as _

from core.numbers import format_message
from mechanics.arrays import Floats
from mechanics.frames.model import Frame, FrameMember

_WIDTH, _TALLEST, _MARGIN = 1000.0, 460.0, 34.0
_MOST_LABELS = 70
_PIN_INSET = 9.0

_VIEWS = {"space": _("In space"), "side": _("Side"), "plan": _("Plan")}
# From x, y, z to rightwards, downwards and towards the viewer.
_PROJECTIONS = {
    "space": np.array([[0.88, 0.0, -0.48], [0.17, -0.93, 0.32], [0.45, 0.36, 0.82]]),
    "side": np.array([[1.0, 0, 0], [0, -1, 0], [0, 0, 1]]),
    "plan": np.array([[1.0, 0, 0], [0, 0, 1], [0, 1, 0]]),
}


@dataclass(frozen=True)
class Colouring:
    """A value for each member, and the limits of the four colour bands, from low to high."""

    title: str
    values: Mapping[str, float | None]
    limits: Sequence[float]
    missing: str = ""  # what a member without a value is called

    def band(self, member: str) -> int:
        """Return a member's colour band, from 1. A member without a value has band 0."""
        value = self.values.get(member)
        return 0 if value is None else 1 + bisect_right(self.limits, value)

    def legend(self, members: Sequence[FrameMember]) -> list[dict[str, Any]]:
        limits = [format_message("%g", limit) for limit in self.limits]
        labels = [self.missing, f"< {limits[0]}", *map(" – ".join, pairwise(limits))]
        bands = [self.band(member.name) for member in members]
        return [
            {"band": band, "label": label, "count": bands.count(band)}
            for band, label in enumerate([*labels, f"≥ {limits[-1]}"])
            if band or 0 in bands
        ]


def draw(
    frame: Frame,
    link: Callable[[str], str],
    view: str = "",
    colouring: Colouring | None = None,
    selected: str = "",
) -> dict[str, Any]:
    """Build the context of structures/drawing.html. `link` gives the address of a member's page."""
    view = "side" if frame.is_plane else view if view in _VIEWS else "space"
    projected = np.array([node.point for node in frame.nodes]) @ _PROJECTIONS[view].T
    size = np.maximum(np.ptp(projected[:, :2], axis=0), 1e-9)
    scale = min((_WIDTH - 2 * _MARGIN) / size[0], _TALLEST / size[1])
    corner = np.array([(_WIDTH - scale * size[0]) / 2, _MARGIN])
    flat = (projected[:, :2] - projected[:, :2].min(axis=0)) * scale + corner
    place = dict(zip(frame.node, flat, strict=True))
    nearness = dict(zip(frame.node, projected[:, 2], strict=True))

    def layer(member: FrameMember) -> tuple[bool, float, float]:
        # Seen square on, members hide one another, so the worst is drawn last.
        worst = colouring.band(member.name) if colouring and view != "space" else 0
        return member.name == selected, worst, nearness[member.start] + nearness[member.end]

    labelled = frame.is_plane and len(frame.members) <= _MOST_LABELS
    return {
        "box": f"0 0 {_WIDTH:.0f} {scale * size[1] + 2 * _MARGIN + 8:.0f}",
        "view": view,
        "views": {} if frame.is_plane else _VIEWS,
        "plane": frame.is_plane,
        "colouring": colouring,
        "legend": colouring.legend(frame.members) if colouring else [],
        "members": [
            _member(member, place, colouring, frame.is_plane)
            | {"url": link(member.name), "selected": member.name == selected}
            for member in sorted(frame.members, key=layer)
        ],
        "labelled": labelled,
        "nodes": [
            {"name": node.name, "at": _text(place[node.name]), "low": node.y <= lowest}
            for lowest in [min(node.y for node in frame.nodes)]
            for node in frame.nodes
        ],
        "supports": [
            {"name": node.name, "at": _text(place[node.name]), "kind": kind}
            for node in frame.nodes
            if (kind := _support({*node.held, *node.springs}, bool(node.springs)))
        ],
        "paths": [" ".join(_text(place[name]) for name in path.nodes) for path in frame.paths],
        "eccentric": [_text(place[name]) for name in {o.node: 0 for o in frame.eccentricities}],
    }


def _member(
    member: FrameMember, place: Mapping[str, Floats], colouring: Colouring | None, plane: bool
) -> dict[str, Any]:
    start, end = place[member.start], place[member.end]
    length = max(float(np.linalg.norm(end - start)), 1e-9)
    inset = (end - start) * min(_PIN_INSET / length, 0.25)
    ends = ((start + inset, member.start_joint), (end - inset, member.end_joint))
    return {
        "name": member.name,
        "section": member.section,
        "points": f"{_text(start)} {_text(end)}",
        "middle": _text((start + end) / 2),
        "pins": [_text(point) for point, joint in ends if plane and joint != "rigid"],
        "band": colouring.band(member.name) if colouring else None,
        "value": colouring.values.get(member.name) if colouring else None,
        "light": member.group == "bracing",
    }


def _support(directions: set[str], sprung: bool) -> str:
    if not directions:
        return ""
    return "spring" if sprung else "fixed" if "x" in directions else "roller"


def _text(point: Floats) -> str:
    """Format a coordinate as text, so that no locale can put a decimal comma into the SVG."""
    return f"{point[0]:.1f},{point[1]:.1f}"
