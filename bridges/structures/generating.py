"""Generate a structural model from a few parameters, for the form and the API."""

import re
from collections.abc import Mapping
from itertools import pairwise
from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from bridges.structures.parts import Field
from bridges.structures.records import as_input_error
from core.errors import InputError
from mechanics.frames import generators
from mechanics.frames.model import Frame
from mechanics.frames.sections import SteelSection, welded_i

_M, _MPA = {"m": 1}, {"MPa": 1}
_MOST_PANELS, _MOST_TRACKS = 100, 4
_NUMBER = r"\d+(?:[.,]\d+)?"

KINDS = {
    "plane_truss": _("One plane truss"),
    "truss_bridge": _("Two trusses with a deck"),
    "beam": _("A beam"),
}
_PATTERNS = {
    "warren": _("Warren"),
    "warren_verticals": _("Warren with verticals"),
    "pratt": _("Pratt"),
    "howe": _("Howe"),
}
_SECTIONS = {
    "girder": (_("Girder"), "1500 x 500 x 40 x 16"),
    "bottom_chord": (_("Bottom chord"), "500 x 400 x 25 x 16"),
    "top_chord": (_("Top chord"), "500 x 400 x 25 x 16"),
    "diagonal": (_("Diagonal"), "400 x 350 x 19 x 12.5"),
    "vertical": (_("Vertical"), "350 x 300 x 16 x 10"),
    "stringer": (_("Stringer"), "600 x 280 x 22 x 12.5"),
    "cross_girder": (_("Cross girder"), "950 x 380 x 32 x 14"),
    "bracing": (_("Bracing"), "200 x 200 x 12 x 8"),
}
SECTION_FIELDS = tuple(_SECTIONS)

FIELDS = (
    Field("kind", _("Kind"), str, required=True, choices=KINDS),
    Field("pattern", _("Pattern"), str, choices=_PATTERNS, initial="warren_verticals"),
    Field("span", _("Length"), units=_M, required=True, initial=36),
    Field("panels", _("Panels"), int, initial=8),
    Field("depth", _("Depth"), units=_M, initial=6, help=_("Between the chords’ axes.")),
    Field(
        "piers",
        _("Inner supports (m)"),
        str,
        help=_("Distances from the start, such as 18; 36. Empty for one span."),
    ),
    Field("pinned", _("Pinned joints, with no secondary moments"), bool),
    Field("width", _("Between the trusses"), units=_M, initial=5),
    Field("tracks", _("Tracks"), int, initial=1),
    Field("stringer_spacing", _("Between a track’s stringers"), units=_M, initial=1.5),
    Field("track_spacing", _("Between tracks"), units=_M, initial=4),
    Field("simple_stringers", _("Stringers are hinged at the cross girders"), bool),
    Field(
        "deck_load",
        _("Dead load of the deck"),
        units={"kN/m": 1},
        initial=10,
        help=_("What this model carries besides its own steel."),
    ),
    Field("share", _("Share of each axle"), initial=0.5, help=_("0.5 for one of two.")),
    Field("direct", _("Sleepers bear on the bottom chord between the joints"), bool),
    Field("spring", _("Vertical spring"), units={"kN/m": 1}, help=_("At each support, if any.")),
    *(Field(name, label, str, initial=plates) for name, (label, plates) in _SECTIONS.items()),
    Field("modulus", _("Young's modulus"), units=_MPA, initial=210_000),
    Field("yield_strength", _("Yield strength"), units=_MPA, initial=345),
    Field("ultimate_strength", _("Ultimate strength"), units=_MPA, initial=450),
)

_TRUSSES, _DECK = ("plane_truss", "truss_bridge"), ("truss_bridge",)
# Fields that only some kinds have.
USED_BY = {
    **dict.fromkeys(("pattern", "panels", "depth", "pinned", *generators.TRUSS_GROUPS), _TRUSSES),
    **dict.fromkeys(("width", "tracks", "stringer_spacing", "track_spacing"), _DECK),
    **dict.fromkeys(("simple_stringers", *generators.DECK_GROUPS), _DECK),
    "share": ("plane_truss", "beam"),
    "direct": ("plane_truss",),
    "girder": ("beam",),
}


def generate(parameters: Mapping[str, Any]) -> Frame:
    """Generate a frame.

    Raises InputError, which names the parameter, if one is missing or wrong.
    """
    given = _Given({k: value for k, value in parameters.items() if value not in (None, "")})
    with as_input_error():
        frame = _beam(given) if given["kind"] == "beam" else _truss(given)
        return frame.with_springs(given["spring"]) if "spring" in given else frame


class _Given(dict[str, Any]):
    def __missing__(self, name: str) -> Any:
        raise InputError(gettext("This kind of model needs “%s”.") % name)


def _beam(given: _Given) -> Frame:
    supports = [0, *sorted(_piers(given)), given["span"]]
    spans = [end - start for start, end in pairwise(supports)]
    return generators.beam(
        spans, _section(given, "girder"), given.get("deck_load", 0.0), given["share"]
    )


def _truss(given: _Given) -> Frame:
    if given["panels"] > _MOST_PANELS or not 1 <= given.get("tracks", 1) <= _MOST_TRACKS:
        raise InputError(gettext("A generated truss has up to 100 panels, and 1 to 4 tracks."))
    shape = {name: given[name] for name in ("pattern", "span", "panels", "depth")}
    truss = generators.Truss(**shape, pinned=given.get("pinned", False), piers=_piers(given))
    groups = [g for g in generators.TRUSS_GROUPS if g != "vertical" or truss.pattern != "warren"]
    load = given.get("deck_load", 0.0)
    if given["kind"] == "plane_truss":
        sections = {group: _section(given, group) for group in groups}
        direct = given.get("direct", False)
        return generators.plane_truss(truss, sections, load, given["share"], direct)
    tracks = given.get("tracks", 1)
    deck = generators.Deck(
        width=given["width"],
        tracks=tracks,
        stringer_spacing=given["stringer_spacing"],
        track_spacing=given["track_spacing"] if tracks > 1 else 0.0,
        continuous_stringers=not given.get("simple_stringers", False),
    )
    sections = {group: _section(given, group) for group in (*groups, *generators.DECK_GROUPS)}
    return generators.truss_bridge(truss, deck, sections, load)


def _piers(given: _Given) -> tuple[float, ...]:
    """Read the piers from the API's list or from the form's text."""
    piers = given.get("piers", [])
    if isinstance(piers, list):
        return tuple(piers)
    pieces = re.split(r";\s*|,?\s+", piers.strip())
    if not all(re.fullmatch(r"\d+(\.\d+)?", piece) for piece in pieces):
        raise InputError(gettext("Give inner supports with decimal points, such as 18; 36.5."))
    return tuple(map(float, pieces))


def _section(given: _Given, group: str) -> SteelSection:
    label = str(_SECTIONS[group][0])
    plates = re.fullmatch(r"\s*[x×*]\s*".join([f"({_NUMBER})"] * 4), given[group].strip(), re.I)
    if plates is None:
        raise InputError(
            gettext("%s: give depth x width x flange x web in mm, such as 500 x 400 x 25 x 16.")
            % label
        )
    depth, width, flange, web = (float(size.replace(",", ".")) for size in plates.groups())
    steel = {n: given[n] for n in ("modulus", "yield_strength", "ultimate_strength") if n in given}
    return welded_i(label, depth, width, flange, web, **steel)
