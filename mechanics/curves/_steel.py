"""The codes' curves for structural steel."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from mechanics.curves._codes import BS5400_CLASSES, KSI, bs5400, custom, en1993, en1993_2025
from mechanics.curves._curve import Curve

_EN1993_CATEGORIES = (160, 140, 125, 112, 100, 90, 80, 71, 63, 56, 50, 45, 40, 36)
_EN1993_RAISED = {56: 63, 45: 50, 36: 40}
# Kind of detail: the weakest and the strongest category for which the catalogue lists its curve.
_EN1993_2025_KINDS = {
    "welded": (36, 160),
    "light": (80, 160),
    "sharp": (50, 125),
    "lattice": (36, 90),
}
# Name: strength at 2 million cycles, slope, cut-off.
_EN1993_SHEAR = {"shear-100": (100, 5, 1e8), "shear-80": (80, 5, 1e8), "stud-90": (90, 8, None)}
# Category: A in ksi³ and the constant-amplitude threshold in ksi.
_AMERICAN = {
    "A": (250e8, 24),
    "B": (120e8, 16),
    "B'": (61e8, 12),
    "C": (44e8, 10),
    "C'": (44e8, 12),
    "D": (22e8, 7),
    "E": (11e8, 4.5),
    "E'": (3.9e8, 2.6),
}
_AREMA = ("arema", "AREMA", "AREMA chapter 15", "2000")
_AASHTO = ("aashto", "AASHTO", "AASHTO LRFD", "2017")


def steel_curves() -> Iterator[Curve]:
    yield from _eurocode()
    yield from _eurocode_2025()
    yield custom(
        85,
        (5,),
        key="ds805:riveted",
        name="DS 805 riveted members",
        standard="DS 805",
        edition="1991",
        confirmed=False,
        is_ds805=True,
        note="Net section. The standard's own mean-stress correction is not included.",
    )
    yield from (bs5400(name) for name in BS5400_CLASSES)
    yield from (_american(_AREMA, name, *row) for name, row in _AMERICAN.items())
    yield from _arema_special()
    yield from (_american(_AASHTO, name, *row) for name, row in _AMERICAN.items())


def _eurocode() -> Iterator[Curve]:
    yield from (en1993(category) for category in _EN1993_CATEGORIES)
    for starred, raised in _EN1993_RAISED.items():
        yield replace(
            en1993(raised, knee=1e7),
            key=f"en1993:{starred}-raised",
            name=f"EN 1993-1-9 category {starred}*, raised to {raised}",
            note="Only for starred details: one category up, with the limit at 10 million cycles.",
        )
    yield replace(
        en1993(71),
        key="en1993:riveted",
        name="Riveted members, category 71 (JRC-ECCS)",
        standard="JRC-ECCS recommendations",
        edition="2008",
        confirmed=False,
        note="A lower bound, on the net section.",
    )
    for name, (strength, slope, cutoff) in _EN1993_SHEAR.items():
        yield custom(
            strength,
            (slope,),
            cutoff=cutoff,
            key=f"en1993:{name}",
            name=f"EN 1993-1-9 {name.replace('-', ' category ')}",
            standard="EN 1993-1-9",
            edition="2005",
            stress="shear",
        )


def _eurocode_2025() -> Iterator[Curve]:
    for kind, (weakest, strongest) in _EN1993_2025_KINDS.items():
        yield from (en1993_2025(c, kind) for c in _EN1993_CATEGORIES if weakest <= c <= strongest)
    for strength in (100, 80):
        yield custom(
            strength,
            (5,),
            cutoff=1e8,
            key=f"en1993-2025:shear-{strength}",
            name=f"EN 1993-1-9:2025 shear category {strength}",
            standard="EN 1993-1-9",
            edition="2025",
            stress="shear",
        )


def _american(
    code: tuple[str, str, str, str], name: str, constant: float, threshold: float, **fields: Any
) -> Curve:
    """Build an AREMA or AASHTO curve, N = A/S³.

    It has no cut-off: once some cycles pass the threshold, all of them do damage.
    """
    prefix, short, standard, edition = code
    return custom(
        (constant / 2e6) ** (1 / 3) * KSI,
        fields.pop("slopes", (3,)),
        key=f"{prefix}:{name}",
        name=fields.pop("title", f"{short} category {name}"),
        standard=standard,
        edition=edition,
        fatigue_limit=threshold * KSI,
        **fields,
    )


def _arema_special() -> Iterator[Curve]:
    """Build AREMA's category F and its curves for rivets (Afonso 2007, table 4.7 and 4.3.4)."""
    yield _american(
        _AREMA,
        "F",
        2e6 * 9**3,
        8,
        slopes=(6,),
        stress="shear",
        confirmed=False,
        note="Shear on weld throats: the code's 9 ksi at 2 million cycles, with an assumed slope.",
    )
    yield _american(_AREMA, "riveted", _AMERICAN["D"][0], 6, title="AREMA riveted members")
    constant = _AMERICAN["C"][0]
    knee = constant / 7.65**3
    yield _american(
        _AREMA,
        "riveted-tight",
        constant,
        6,
        slopes=(3, math.log(1e8 / knee) / math.log(7.65 / 6)),
        knees=(knee,),
        title="AREMA riveted members, tight rivets",
        note="Only for tight rivets in drilled or reamed holes, not punched ones.",
    )
