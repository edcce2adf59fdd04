"""The 54 m Warren truss of Siebert and Melo (2024), with and without its eccentric joint."""

from dataclasses import replace
from datetime import date

from bridges.models import Bridge, Line
from bridges.structures.models import StructuralModel
from fatigue.frames import details
from fatigue.frames.models import Study
from mechanics.frames import generators
from mechanics.frames.model import Eccentricity, Frame
from mechanics.frames.sections import welded_i
from traffic.models import Period, TrafficHistory

_BRIDGE_NOTES = (
    "A truss that Siebert and Melo (2024) propose for the Jaboatão river, with a construction "
    "error that they imagine. Its supports, opening year, traffic and detail category are assumed. "
    "This example is about the truss alone, so its model is marked as complete."
)
_MODEL_NOTES = (
    "From Siebert and Melo (2024): the geometry, the profiles, the joint loads of table 3 (own "
    "weight included), the fillets of table 7, the net areas that table 8 implies, and the whole "
    "train on one truss, which is twice its real share.\n\n"
    "The supports are an assumption: at 0, 9, 27, 45 and 54 m, where they give the paper's "
    "dead-load forces most closely."
)
_AS_BUILT_NOTES = (
    "\n\nJoints are rigid. Two diagonals miss a joint of the bottom chord by 150 mm, as in the "
    "paper; that it is joint L4 is assumed."
)
# Plates in mm, net area in cm², and the length of the two fillets at each end in mm.
_PROFILES = {
    "bottom_chord": ("VS 850x188", (850, 350, 25, 8), 58.36, None),
    "top_chord": ("VS 850x120", (850, 350, 12.5, 8), 60.36, None),
    "diagonal": ("CVS 450x130", (450, 300, 19, 12.5), 45.625, 4300),
    "vertical": ("CS 350x182", (350, 350, 25, 19), 48.07, 2580),
}
_STEEL = {"modulus": 200_000, "yield_strength": 345, "ultimate_strength": 450, "shear_lag": 0.9}
_BOTTOM_LOADS = (120.9, *(232.7, 241.3) * 5, 232.7, 120.9)  # kN
_TOP_LOADS = (23.9, *(19.5, 28.0) * 4, 19.5, 23.9)
_ECCENTRICITIES = (Eccentricity("L4", "D4", "B4", 150), Eccentricity("L4", "D5", "B5", 150))
_DETAILS = (("B5", 0.0, "web"), ("D6", 0.0, "top"), ("V5", 0.0, "top"))


def load() -> None:
    line = Line.objects.create(code="RECIFE-CABO", name="Recife to Cabo de Santo Agostinho")
    bridge = Bridge.objects.create(
        code="JABOATAO",
        name="Jaboatão Warren truss",
        line=line,
        opened=date(1975, 1, 1),
        latitude=-8.2318,
        longitude=-34.9694,
        material=Bridge.Material.STEEL,
        structure_type=Bridge.StructureType.TRUSS,
        spans=4,
        longest_span=18,
        length=54,
        model_complete=True,
        synthetic=True,
        notes=_BRIDGE_NOTES,
    )
    history = TrafficHistory.objects.create(line=line, notes="Assumed.")
    Period.objects.create(traffic_history=history, makeup="mix:standard", notes="Assumed")
    built = replace(_truss(pinned=False), eccentricities=_ECCENTRICITIES)
    model = _store(bridge, "As built, 150 mm eccentric", built, _MODEL_NOTES + _AS_BUILT_NOTES)
    _store(bridge, "Ideal pinned truss", _truss(pinned=True), _MODEL_NOTES)
    study = Study.objects.create(model=model)
    for member, position, fibre in _DETAILS:
        details.make_at(study, member, position, fibre)


def _truss(pinned: bool) -> Frame:
    sections = {
        group: welded_i(
            name, *plates, net_area=net / 1e4, weld_leg=weld and 5, weld_length=weld, **_STEEL
        )
        for group, (name, plates, net, weld) in _PROFILES.items()
    }
    shape = generators.Truss("warren_verticals", 54, 12, 6, pinned, piers=(9, 27, 45))
    frame = generators.plane_truss(shape, sections, share=1.0)
    loads = zip(frame.nodes, _BOTTOM_LOADS + _TOP_LOADS, strict=True)
    return replace(frame, nodes=tuple(replace(n, load=w) for n, w in loads), self_weight=False)


def _store(bridge: Bridge, name: str, frame: Frame, notes: str) -> StructuralModel:
    model = StructuralModel(bridge=bridge, name=name, notes=notes)
    model.set_frame(frame)
    model.save()
    return model
