"""The codes' curves for reinforcing bars and tendons."""

from collections.abc import Iterator
from dataclasses import replace

from mechanics.curves._codes import custom
from mechanics.curves._curve import Curve

# Tables 6.3N and 6.4N. Name: description, N*, k1, k2, range at N*.
_EN1992 = {
    "bar": ("straight or bent bars", 1e6, 5, 9, 162.5),
    "welded": ("welded bars and mesh", 1e7, 3, 5, 58.5),
    "coupler": ("bar couplers", 1e7, 3, 5, 35),
    "pretensioned": ("pretensioning, or single strands in plastic ducts", 1e6, 5, 9, 185),
    "tendon": ("tendons, straight or curved in plastic ducts", 1e6, 5, 10, 150),
    "tendon-steel-duct": ("tendons curved in steel ducts", 1e6, 5, 7, 120),
    "tendon-coupler": ("tendon couplers", 1e6, 5, 5, 80),
}
# Type: N*, k1, k2.
_NBR_TYPES = {
    "T1": (1e6, 5, 9),
    "T2": (1e6, 3, 7),
    "T3": (1e6, 3, 5),
    "T4": (1e7, 3, 5),
    "T5": (1e6, 5, 5),
    "T6": (1e6, 5, 7),
    "T7": (1e6, 5, 10),
}
# Largest diameter in mm: range at 2 million cycles, straight and on a mandrel of 8 diameters.
_NBR_BARS = {
    16: (190, 105),
    20: (185, 105),
    22: (180, 100),
    25: (175, 95),
    32: (165, 90),
    40: (150, 85),
}
# Name: description, type, range at 2 million cycles.
_NBR_OTHERS = {
    "bent-5d": ("bars under 20 mm bent on 5 diameters", "T1", 90),
    "stirrup": ("stirrups up to 10 mm bent on 3 diameters", "T1", 85),
    "marine": ("bars in marine class IV", "T4", 110),
    "welded": ("welded or coupled bars", "T4", 85),
    "pretensioned": ("straight pretensioning", "T1", 150),
    "tendon": ("tendons in plastic ducts", "T7", 140),
    "tendon-steel-duct": ("tendons in metal ducts", "T6", 110),
    "tendon-coupler": ("tendon couplers", "T5", 70),
}
_NBR_2014 = {
    "tendon-curved": ("curved tendons", "T2", 110),
    "tendon-coupler": ("tendon couplers", "T3", 70),
}


def reinforcement_curves() -> Iterator[Curve]:
    for name, (description, knee, k1, k2, strength) in _EN1992.items():
        yield custom(
            strength,
            (k1, k2),
            (knee,),
            reference_cycles=knee,
            key=f"en1992:{name}",
            name=f"EN 1992 {description}",
            standard="EN 1992-1-1",
            edition="2004",
            material="reinforcement",
        )
    for diameter, (straight, bent) in _NBR_BARS.items():
        size = "10 to 16 mm" if diameter == 16 else f"{diameter} mm"
        yield _nbr(f"bar-{diameter}", f"straight bars of {size}", "T1", straight)
        yield _nbr(f"bent-{diameter}", f"bars of {size} bent on 8 diameters", "T1", bent)
    yield from (_nbr(name, *row) for name, row in _NBR_OTHERS.items())
    for name, (description, kind, strength) in _NBR_2014.items():
        curve = _nbr(name, f"{description}, 2014 edition", kind, strength)
        yield replace(curve, key=f"nbr6118-2014:{name}", edition="2014", confirmed=False)
    yield custom(
        2 * 79.0055,
        (5, 9),
        (2e6,),
        scatter=0.65,
        key="junges:bar",
        name="Junges' curve for reinforcing bars",
        standard="Junges",
        edition="2017",
        material="reinforcement",
        note="An amplitude of 79.0 MPa at zero mean: use it with Goodman's correction.",
    )


def _nbr(name: str, description: str, kind: str, strength: float) -> Curve:
    """Build a curve of NBR 6118 from its strength at 2 million cycles, even past the knee."""
    knee, k1, k2 = _NBR_TYPES[kind]
    return custom(
        strength * (2e6 / knee) ** (1 / (k2 if knee < 2e6 else k1)),
        (k1, k2),
        (knee,),
        reference_cycles=knee,
        key=f"nbr6118:{name}",
        name=f"NBR 6118 {description} ({kind})",
        standard="NBR 6118",
        edition="2026",
        material="reinforcement",
    )
