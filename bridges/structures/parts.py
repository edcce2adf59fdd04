"""The tables that describe a frame. Forms, imports, exports and the API are all made from these."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from mechanics.frames.model import DIRECTIONS

_INCH, _KIP = 0.0254, 4.4482216152605
# The first unit of each is the one that is stored and shown.
_METRES = {"m": 1, "mm": 1e-3, "cm": 1e-2, "ft": 12 * _INCH, "in": _INCH}
_MILLIMETRES = {"mm": 1, "cm": 10, "m": 1e3, "in": 1e3 * _INCH}
_AREAS = {"cm²": 1, "mm²": 1e-2, "m²": 1e4, "in²": (100 * _INCH) ** 2}
_INERTIAS = {"cm⁴": 1, "mm⁴": 1e-4, "m⁴": 1e8, "in⁴": (100 * _INCH) ** 4}
_STRESSES = {"MPa": 1, "N/mm²": 1, "GPa": 1e3, "ksi": _KIP / _INCH**2 / 1e3}
_FORCES = {"kN": 1, "N": 1e-3, "kip": _KIP}
_LINE_LOADS = {"kN/m": 1, "N/m": 1e-3, "kip/ft": _KIP / 12 / _INCH}
_SPRINGS = {"kN/m": 1, "N/m": 1e-3, "kN/mm": 1e3, "MN/m": 1e3}
_ROTATION_SPRINGS = {"kN·m/rad": 1, "kNm/rad": 1, "Nm/rad": 1e-3}

JOINTS = {
    "rigid": _("Rigid"),
    "hinged": _("Hinged in the plane of the web"),
    "pinned": _("Pinned about both axes"),
}
ORIENTATIONS = {
    "automatic": _("By the member’s lean"),
    "beam": _("Beam: the web is in a vertical plane"),
    "post": _("Post: the web lies along the bridge"),
}


@dataclass(frozen=True)
class Field:
    name: str
    label: StrOrPromise
    kind: type = float  # or str, int, bool, or list for several names
    units: Mapping[str, float] = field(default_factory=dict)
    required: bool = False
    aliases: tuple[str, ...] = ()
    help: StrOrPromise = ""
    choices: Mapping[str, StrOrPromise] = field(default_factory=dict)
    refers_to: str = ""  # the part whose names it takes
    initial: Any = None  # what a new form starts with

    @property
    def unit(self) -> str:
        return next(iter(self.units), "")

    @property
    def caption(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else str(self.label)


@dataclass(frozen=True)
class FrameTable:
    key: str  # the field of Frame and of StructuralModel
    label: StrOrPromise
    singular: StrOrPromise
    fields: tuple[Field, ...]
    help: StrOrPromise
    folded: tuple[str, ...] = ()  # fields that few need


def _name(*aliases: str) -> Field:
    return Field("name", _("Name"), str, required=True, aliases=(*aliases, "id", "label", "nome"))


def _reference(name: str, label: StrOrPromise, part: str, *aliases: str) -> Field:
    return Field(name, label, str, required=True, aliases=aliases, refers_to=part)


_SPRING_LABELS = (
    *(_("Spring along x"), _("Spring along y"), _("Spring along z")),
    *(_("Spring about x"), _("Spring about y"), _("Spring about z")),
)
_NODE_FIELDS = (
    _name("node", "joint", "nó"),
    Field("x", "x", units=_METRES, required=True, help=_("Along the bridge.")),
    Field("y", "y", units=_METRES, required=True, help=_("Upwards.")),
    Field("z", "z", units=_METRES, help=_("Across. Leave empty in a plane frame.")),
    Field(
        "held",
        _("Held in"),
        list,
        aliases=("support", "supports", "restraint", "restraints", "fixed", "apoio"),
        help=_("Any of x y z rx ry rz, or one of roller, pinned, fixed."),
    ),
    Field("load", _("Dead load"), units=_FORCES, aliases=("dead load",), help=_("Downwards.")),
    *(
        Field(f"spring_{way}", label, units=_ROTATION_SPRINGS if way[0] == "r" else _SPRINGS)
        for way, label in zip(DIRECTIONS, _SPRING_LABELS, strict=True)
    ),
)
_MEMBER_FIELDS = (
    _name("member", "bar", "element", "barra"),
    _reference("start", _("Start node"), "nodes", "start node", "from", "node i", "i", "node 1"),
    _reference("end", _("End node"), "nodes", "end node", "to", "node j", "j", "node 2"),
    _reference("section", _("Section"), "sections", "profile", "seção", "perfil"),
    Field("group", _("Group"), str, aliases=("grupo",), help=_("Such as diagonal or stringer.")),
    Field("start_joint", _("Joint at the start"), str, choices=JOINTS),
    Field("end_joint", _("Joint at the end"), str, choices=JOINTS),
    Field(
        "rotation",
        _("Rotation"),
        units={"°": 1, "deg": 1, "degrees": 1},
        help=_("About its axis, from the position that its orientation gives."),
    ),
    Field(
        "load",
        _("Dead load"),
        units=_LINE_LOADS,
        aliases=("dead load",),
        help=_("Downwards, besides its own weight."),
    ),
    Field("buckling_factor", _("Buckling factor K"), help=_("In the plane of the web.")),
    Field("lateral_buckling_factor", _("Lateral buckling factor K"), help=_("Across the web.")),
    Field(
        "orientation",
        _("Orientation of the web"),
        str,
        choices=ORIENTATIONS,
        help=_("A member that leans from the vertical by less than 7.2 percent is a post."),
    ),
)
_FROM_PLATES = _("Leave empty to work it out from the plates of an I.")
_SECTION_FIELDS = (
    _name("section", "profile", "seção", "perfil"),
    Field("depth", _("Depth"), units=_MILLIMETRES, required=True, aliases=("height", "h", "d")),
    Field("width", _("Width"), units=_MILLIMETRES, aliases=("flange width", "bf", "b")),
    Field("flange", _("Flange thickness"), units=_MILLIMETRES, aliases=("flange thickness", "tf")),
    Field("web", _("Web thickness"), units=_MILLIMETRES, aliases=("web thickness", "tw")),
    Field("area", _("Area"), units=_AREAS, aliases=("A",), help=_FROM_PLATES),
    # No alias such as Iy: it is the strong axis in one convention and the weak one in another.
    Field("inertia", _("Inertia"), units=_INERTIAS, aliases=("I", "I major"), help=_FROM_PLATES),
    Field("lateral_inertia", _("Lateral inertia"), units=_INERTIAS, aliases=("I minor",)),
    Field("torsion", _("Torsion constant"), units=_INERTIAS, aliases=("J", "It")),
    Field("centroid", _("Centroid"), units=_MILLIMETRES, help=_("Above the bottom fibre.")),
    Field("modulus", _("Young's modulus"), units=_STRESSES, aliases=("E",)),
    Field("density", _("Density"), units={"kg/m³": 1, "t/m³": 1e3}),
    Field("yield_strength", _("Yield strength"), units=_STRESSES, aliases=("fy",)),
    Field("ultimate_strength", _("Ultimate strength"), units=_STRESSES, aliases=("fu",)),
    Field("net_area", _("Net area"), units=_AREAS, aliases=("An",), help=_("At the bolt holes.")),
    Field("shear_lag", _("Shear lag factor Ct"), aliases=("Ct",)),
    Field("weld_leg", _("Fillet leg"), units=_MILLIMETRES),
    Field("weld_length", _("Fillet length"), units=_MILLIMETRES, help=_("In all, at one end.")),
    Field("weld_strength", _("Weld metal strength"), units=_STRESSES, aliases=("fw",)),
)
_PATH_FIELDS = (
    _name("path", "rail"),
    Field("nodes", _("Nodes"), list, required=True, help=_("In order, with commas between.")),
    Field("track", _("Track"), int, aliases=("lane",), help=_("As numbered in the traffic.")),
    Field("share", _("Share of each axle"), required=True, help=_("0.5 under one rail of two.")),
    Field(
        "direct",
        _("Axles bear on the members between the nodes"),
        bool,
        help=_("Otherwise they reach only the nodes, as through stringers that are not modelled."),
    ),
)
_ECCENTRICITY_FIELDS = (
    _reference("node", _("Joint"), "nodes", "joint"),
    _reference("member", _("Member that misses it"), "members"),
    _reference("carrier", _("Member that it lands on"), "members", "lands on"),
    Field("along", _("Offset along that member"), units=_MILLIMETRES, help=_("From the joint.")),
    Field("up", _("Offset upwards"), units=_MILLIMETRES),
    Field("across", _("Offset along z"), units=_MILLIMETRES, help=_("In a space frame only.")),
)

_PARTS = (
    FrameTable(
        "nodes",
        _("Nodes"),
        _("Node"),
        _NODE_FIELDS,
        _("Joints, supports and springs. x runs along the bridge, y points up and z across."),
        tuple(f"spring_{way}" for way in DIRECTIONS),
    ),
    FrameTable(
        "members",
        _("Members"),
        _("Member"),
        _MEMBER_FIELDS,
        _("Straight bars. A member is also joined to any node that lies on it."),
        ("rotation", "buckling_factor", "lateral_buckling_factor", "orientation"),
    ),
    FrameTable(
        "sections",
        _("Sections"),
        _("Section"),
        _SECTION_FIELDS,
        _("Give the plates of an I, or an area and an inertia. The checks need a yield strength."),
        (
            "centroid",
            "density",
            "net_area",
            "shear_lag",
            "weld_leg",
            "weld_length",
            "weld_strength",
        ),
    ),
    FrameTable(
        "paths",
        _("Load paths"),
        _("Load path"),
        _PATH_FIELDS,
        _("Where the axles travel: one path for each rail or stringer of each track."),
    ),
    FrameTable(
        "eccentricities",
        _("Eccentricities"),
        _("Eccentricity"),
        _ECCENTRICITY_FIELDS,
        _("Members that, as built, miss the work point of a joint."),
    ),
)
PARTS = {part.key: part for part in _PARTS}
