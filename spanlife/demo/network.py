"""Invented bridges on three invented lines, which between them show every class."""

from dataclasses import dataclass, replace
from datetime import date

from bridges.models import Bridge, Detail, Line, Member, Repair
from fatigue.assessment.cases import DetailCase
from fatigue.computed.models import StressModel
from fatigue.models import GivenSpectrum
from mechanics.life import evaluate
from spanlife.demo import recordings
from traffic.models import Period, TrafficHistory

_NOTE = "Synthetic: this bridge, its place, its sections and its traffic are invented."

# Code: name, growth in % a year, and periods as (first year, last year, mix, its multiple).
_LINES = {
    "SERRA": (
        "Serra line",
        1.0,
        [(None, 1949, "light", 0.15), (1965, 1994, "standard", 0.5), (1995, None, "standard", 0.8)],
    ),
    "COAST": ("Coast line", 0.5, [(None, 1989, "light", 0.4), (1990, None, "standard", 1.0)]),
    "ORE": ("Ore branch", 1.5, [(None, 2004, "standard", 0.4), (2005, None, "heavy", 0.7)]),
}

# Code: name, km, year of opening, type, spans, span in m, latitude and longitude.
_BRIDGES = {
    "SERRA-1": ("Pine Gorge viaduct", 18.4, 1912, "truss", 3, 42.0, -29.52, -53.42),
    "SERRA-2": ("Mill Creek bridge", 57.9, 1927, "girder", 1, 14.0, -29.21, -53.11),
    "SERRA-3": ("Twin Falls bridge", 103.2, 1938, "girder", 2, 18.0, -29.05, -52.62),
    "SERRA-4": ("Summit underpass", 149.6, 1954, "girder", 1, 9.0, -28.71, -52.33),
    "COAST-1": ("Salt Marsh bridge", 12.1, 1964, "girder", 4, 20.0, -30.12, -51.42),
    "COAST-2": ("Heron Channel bridge", 66.8, 1979, "box_girder", 3, 32.0, -29.88, -50.87),
    "COAST-3": ("Dune Road overbridge", 118.3, 2006, "girder", 1, 24.0, -29.58, -50.35),
    "ORE-1": ("Red Quarry bridge", 8.7, 1971, "girder", 2, 16.0, -29.42, -52.28),
    "ORE-2": ("Furnace Brook bridge", 49.5, 1983, "girder", 1, 12.0, -29.71, -51.93),
}

_RIVETS = ("Rivet holes in the bottom flange", "ds805:riveted")
_STIFFENER = ("Stiffener weld at midspan", "en1993:80")
_COVER_PLATE = ("End of the cover plate", "en1993:50")
_GUSSET = ("Gusset on the bottom flange", "en1993:56")


@dataclass(frozen=True)
class _Modelled:
    """A detail with a stress model, whose invented section is sized to give `life_used` today."""

    bridge: str
    member: str
    detail: tuple[str, str]
    span: float
    life_used: float


_MODELLED = (
    _Modelled("SERRA-1", "Stringer", _RIVETS, 4.2, 1.62),
    _Modelled("SERRA-1", "Cross girder", _RIVETS, 8.4, 0.71),
    _Modelled("SERRA-1", "Approach girder", _RIVETS, 15.0, 0.24),
    _Modelled("SERRA-2", "Main girder", _RIVETS, 14.0, 1.14),
    _Modelled("SERRA-2", "Stringer", _STIFFENER, 3.5, 1.5),
    # The loss of section that its inspection found brings this to about 0.98.
    _Modelled("SERRA-3", "Main girder", _RIVETS, 18.0, 0.915),
    _Modelled("COAST-1", "Main girder", _COVER_PLATE, 20.0, 1.04),
    _Modelled("COAST-1", "Main girder", _STIFFENER, 20.0, 0.33),
    _Modelled("ORE-1", "Main girder", _GUSSET, 16.0, 0.45),
    _Modelled("ORE-1", "Stringer", _STIFFENER, 4.0, 0.21),
)


def load() -> None:
    lines = {code: _line(code) for code in _LINES}
    bridges = {code: _bridge(code, lines[code.partition("-")[0]]) for code in _BRIDGES}
    for plan in _MODELLED:
        _model(_detail(bridges[plan.bridge], plan.member, *plan.detail), plan)
    Repair.objects.create(
        member=bridges["SERRA-2"].members.get(name="Stringer"),
        kind=Repair.Kind.REPLACEMENT,
        date=date(2009, 6, 1),
        stress_factor=0.85,
    )
    _detail(bridges["SERRA-3"], "Cross girder", "Angle at the stringer's end", "ds805:riveted")
    _detail(bridges["SERRA-4"], "Main girder", *_COVER_PLATE)
    GivenSpectrum.objects.create(
        detail=_detail(bridges["COAST-3"], "Main girder", *_STIFFENER),
        name="Synthetic design spectrum",
        bins=[
            {"range": stress, "cycles": cycles, "mean": 0.0}
            for stress, cycles in ((72, 900), (60, 4200), (51, 9500), (43, 21000), (34, 60000))
        ],
    )
    recordings.add_passages(_detail(bridges["COAST-2"], "Box girder", *_GUSSET), span=32.0)
    recordings.add_hours(_detail(bridges["ORE-2"], "Main girder", *_STIFFENER), span=12.0)


def _line(code: str) -> Line:
    name, growth, periods = _LINES[code]
    line = Line.objects.create(code=code, name=name, notes="Synthetic: an invented line.")
    history = TrafficHistory.objects.create(
        line=line, growth=growth, growth_limit=2, notes="Synthetic traffic."
    )
    for first, last, mix, multiple in periods:
        Period.objects.create(
            traffic_history=history,
            start=date(first, 1, 1) if first else None,
            end=date(last, 12, 31) if last else None,
            makeup=f"mix:{mix}",
            amount=multiple,
        )
    return line


def _bridge(code: str, line: Line) -> Bridge:
    name, km, year, kind, spans, span, latitude, longitude = _BRIDGES[code]
    return Bridge.objects.create(
        code=code,
        name=name,
        line=line,
        km=km,
        opened=date(year, 1, 1),
        material=Bridge.Material.STEEL,
        structure_type=kind,
        spans=spans,
        longest_span=span,
        length=spans * span,
        latitude=latitude,
        longitude=longitude,
        synthetic=True,
        notes=_NOTE,
    )


def _detail(bridge: Bridge, member_name: str, name: str, curve: str) -> Detail:
    member, _made = Member.objects.get_or_create(bridge=bridge, name=member_name)
    return Detail.objects.create(member=member, name=name, curve=curve)


def _model(detail: Detail, plan: _Modelled) -> None:
    """Make a stress model.

    It is sized when the demo loads, so that each bridge has the same class in whatever year that
    is.
    """
    model = StressModel.objects.create(
        detail=detail, span=plan.span, section_modulus=0.003 * plan.span, note="Synthetic section."
    )
    term = DetailCase.of(detail, horizon_years=1).terms[0]
    low, high = 0.05, 20.0
    for _ in range(16):
        # A section so many times larger acts as a curve so many times stronger.
        factor = (low * high) ** 0.5
        stronger = replace(term.resistance, curve=term.resistance.curve.scaled(factor))
        too_weak = evaluate([replace(term, resistance=stronger)]).life_used > plan.life_used
        low, high = (factor, high) if too_weak else (low, factor)
    model.section_modulus = float(f"{0.003 * plan.span * factor:.4g}")
    model.save()
