"""Sections and frames that the tests of several packages share."""

from dataclasses import replace

from mechanics.frames import generators
from mechanics.frames.model import Eccentricity
from mechanics.frames.sections import welded_i

STEEL = {"modulus": 200_000, "yield_strength": 345, "ultimate_strength": 450}
# The first four are those of Siebert and Melo (2024), table 12.
SECTIONS = {
    "bottom_chord": welded_i("VS 850x188", 850, 350, 25, 8, **STEEL),
    "top_chord": welded_i("VS 850x120", 850, 350, 12.5, 8, **STEEL),
    "diagonal": welded_i("CVS 450x130", 450, 300, 19, 12.5, **STEEL),
    "vertical": welded_i("CS 350x182", 350, 350, 25, 19, **STEEL),
    "stringer": welded_i("Stringer", 600, 250, 19, 9.5, **STEEL),
    "cross_girder": welded_i("Cross girder", 800, 320, 22, 8, **STEEL),
    "bracing": welded_i("Bracing", 200, 165, 10, 6, **STEEL),
}
GIRDER = SECTIONS["bottom_chord"]


def truss(pattern="warren_verticals", panels=4, pinned=True, **options):
    shape = generators.Truss(pattern, 4.5 * panels, panels, 6, pinned)
    return generators.plane_truss(shape, SECTIONS, **({"share": 1} | options))


def bridge(pattern="pratt", panels=4, pinned=False, **deck):
    shape = generators.Truss(pattern, 4.5 * panels, panels, 6, pinned)
    return generators.truss_bridge(shape, generators.Deck(**({"width": 5} | deck)), SECTIONS, 10)


def eccentric(frame, along=150, **arm):
    """Diagonal D2 of a Warren truss with verticals lands on the chord, short of L2."""
    return replace(frame, eccentricities=(Eccentricity("L2", "D2", "B2", along, **arm),))


def store(on_bridge, frame=None, name="Truss"):
    from bridges.structures.models import StructuralModel

    model = StructuralModel(bridge=on_bridge, name=name)
    model.set_frame(frame or truss(load=50))
    model.save()
    return model
