"""The catalogue of dynamic factors, which multiply the static stress of a passage."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal

from mechanics.influence import Beam

MODAL = "modal"  # the key under which a span's vibration is computed, and no factor assumed
_FOOT = 0.3048  # m
_MILE = 1.609344  # km


@dataclass(frozen=True)
class Conditions:
    """The quantities on which a dynamic factor may depend. Each factor names those it needs.

    Parameters
    ----------
    length : float
        Determinant length, in m.
    speed : float, optional
        Speed of the train, in km/h.
    frequency : float, optional
        First bending frequency, in Hz.
    value : float, optional
        A measured or chosen factor.
    shear, continuous, ballasted : bool
        Whether the effect is shear, the beam is continuous, and the deck has ballast.
    damping : float, optional
        Damping, as a share of critical.
    """

    length: float  # determinant length, m
    speed: float | None = None  # km/h
    frequency: float | None = None  # first bending frequency, Hz
    value: float | None = None  # a measured or chosen factor
    shear: bool = False
    continuous: bool = False
    ballasted: bool = False
    damping: float | None = None  # share of critical


@dataclass(frozen=True)
class DynamicFactor:
    """One code's dynamic factor, with its formula and source. Call it with `Conditions`."""

    key: str
    name: str
    source: str
    formula: str
    confirmed: bool  # False if a constant in it was not found in a public source
    _compute: Callable[..., float]
    needs: tuple[str, ...] = ()  # fields of Conditions
    note: str = ""
    top_speed: float = math.inf  # km/h; the source does not cover more
    uses_length: bool = True
    for_roads: bool = False
    length_rule: Literal["en1991", "nbr7187", "span"] = "en1991"

    def length_on(self, beam: Beam, at: float) -> float:
        """Return the length L, in m, that this factor's code takes for a section of a beam.

        Parameters
        ----------
        beam : Beam
            The spans, in m. For a single span, every code takes its length.
        at : float
            Distance of the section from the left end, in m.

        References
        ----------
        EN 1991-2:2003, table 6.2: 1.2 to 1.5 times the mean span. NBR 7187, in Afonso (2007), 4.5:
        the mean span if the shortest is at least 70 % of the longest, else the section's span.
        The other factors take the section's span.
        """
        if self.length_rule == "en1991":
            return beam.determinant_length
        if self.length_rule == "nbr7187" and min(beam.spans) >= 0.7 * max(beam.spans) - 1e-9:
            return sum(beam.spans) / len(beam.spans)
        return beam.span_at(at)

    def missing(self, conditions: Conditions) -> list[str]:
        return [name for name in self.needs if getattr(conditions, name) is None]

    def __call__(self, conditions: Conditions) -> float:
        """Compute the factor. Raises ValueError if a condition is missing or impossible."""
        if missing := self.missing(conditions):
            raise ValueError(f"the dynamic factor {self.name} needs a {' and a '.join(missing)}")
        needed = {name: getattr(conditions, name) for name in self.needs}
        for name, number in {"length": conditions.length, **needed}.items():
            if not (0 < number < math.inf or (name == "speed" and number == 0)):
                raise ValueError(f"the {name} for a dynamic factor must be above 0, not {number}")
        return self._compute(conditions, **needed)


def _phi(at: Conditions, *, scale: float, offset: float, most: float) -> float:
    """Compute Φ2 or Φ3 from the determinant length in m (EN 1991-2:2003, 6.4.5.2)."""
    root = math.sqrt(at.length) - 0.2
    return most if root <= 0 else min(max(scale / root + offset, 1.0), most)


def _real_train(k: float, track_defects: float) -> float:
    """Compute 1 + ½(φ′ + ½φ″) from K and φ″ (EN 1991-2:2003, D.1)."""
    perfect_track = k / (1 - k + k**4) if k < 0.76 else 1.325
    return 1 + (perfect_track + track_defects / 2) / 2


def _annex_d(at: Conditions, speed: float) -> float:
    """Compute the factor for a real train at a speed in km/h (EN 1991-2:2003, D.1)."""
    k = speed / 3.6 / (160 if at.length <= 20 else 47.16 * at.length**0.408)
    return _real_train(k, 0.56 * math.exp(-(at.length**2) / 100))


def _track_defects(at: Conditions, speed: float, frequency: float) -> float:
    """Compute φ″ for a speed in km/h and a frequency in Hz (EN 1991-2:2003, annex C)."""
    velocity, length = speed / 3.6, at.length
    defects = 0.56 * math.exp(-((length / 10) ** 2))
    defects += 0.5 * (length * frequency / 80 - 1) * math.exp(-((length / 20) ** 2))
    return max(0.0, min(velocity / 22, 1.0) * defects)


def _annex_c(at: Conditions, speed: float, frequency: float) -> float:
    """Compute the factor for a real train from a known frequency (EN 1991-2:2003, annex C)."""
    k = speed / 3.6 / (2 * at.length * frequency)
    return _real_train(k, _track_defects(at, speed, frequency))


def _track_defects_only(at: Conditions, speed: float, frequency: float, damping: float) -> float:
    """Compute 1 + ¼φ″ for track defects, which modal analysis does not include."""
    return _real_train(0.0, _track_defects(at, speed, frequency))


def _nbr7187(at: Conditions) -> float:
    """Compute the impact factor of NBR 7187 from the span in m (Afonso 2007, eq. 4.38)."""
    # The parabola touches 1.2 at 178 m; beyond that it would rise again.
    root = min(math.sqrt(at.length), 60 / 4.5)
    return max(0.001 * (1600 - 60 * root + 2.25 * root**2), 1.2)


def _arema(at: Conditions, speed: float = math.inf, *, share: float = 1.0) -> float:
    """Compute AREMA's impact factor at a speed in km/h (Afonso 2007, eqs. 6.16 and 6.18)."""
    feet = at.length / _FOOT
    vertical = 40 - 3 * feet**2 / 1600 if feet < 80 else 16 + 600 / (feet - 30)
    slowness = max(60 - speed / _MILE, 0.0)
    rocking = 20
    percent = rocking + vertical * max(1 - 0.8 / 2500 * slowness**2, 0.2)
    return 1 + share * (0.9 if at.ballasted else 1.0) * percent / 100


def _yang(at: Conditions, speed: float, frequency: float) -> float:
    """Compute the factor of Yang, Liao and Lin (Afonso 2007, eqs. 5.9 and 5.10)."""
    parameter = speed / 3.6 / (2 * frequency * at.length)
    if at.shear:
        return 1 + 0.8 * (2.5 if at.continuous else 1.0) * parameter
    return 1 + 1.2 * (0.33 if at.continuous else 1.0) * parameter


def _arema_mean(key: str, members: str, percent: int) -> DynamicFactor:
    return DynamicFactor(
        f"arema:{key}",
        f"AREMA mean impact, {members}",
        "AREMA Manual, chapter 15",
        f"1 + {percent} % of the design impact",
        False,
        partial(_arema, share=percent / 100),
        note="The shares differ between editions, and rocking is taken as 20 %.",
        length_rule="span",
    )


_FLAT: dict[str, Any] = {"uses_length": False, "for_roads": True}
_FACTORS = (
    DynamicFactor("none", "None (static)", "", "1", True, lambda at: 1.0, **_FLAT),
    DynamicFactor(
        "en1991:annex-d",
        "EN 1991-2 annex D, real trains",
        "EN 1991-2:2003, D.1",
        "1 + ½(φ′ + ½φ″), φ′ = K/(1 − K + K⁴), φ″ = 0.56·exp(−L²/100)",
        True,
        _annex_d,
        needs=("speed",),
        note="Stated for up to 200 km/h (unconfirmed), though its own types 3 and 4 run at 250.",
        top_speed=200,
    ),
    DynamicFactor(
        "en1991:annex-c",
        "EN 1991-2 annexes C and D, known frequency",
        "EN 1991-2:2003, annex C and D.1",
        "1 + ½(φ′ + ½φ″), with K = v/(2·L·n₀) and φ″ from n₀",
        True,
        _annex_c,
        needs=("speed", "frequency"),
    ),
    DynamicFactor(
        "en1991:phi2",
        "Φ2, carefully maintained track",
        "EN 1991-2:2003, 6.4.5.2",
        "1.44/(√L − 0.2) + 0.82, from 1 to 1.67",
        True,
        partial(_phi, scale=1.44, offset=0.82, most=1.67),
    ),
    DynamicFactor(
        "en1991:phi3",
        "Φ3, standard track",
        "EN 1991-2:2003, 6.4.5.2",
        "2.16/(√L − 0.2) + 0.73, from 1 to 2",
        True,
        partial(_phi, scale=2.16, offset=0.73, most=2.0),
    ),
    DynamicFactor(
        "nbr7187",
        "NBR 7187",
        "NBR 7187:1987; Afonso (2007), eq. 4.38",
        "0.001·(1600 − 60·√L + 2.25·L), at least 1.2",
        True,
        _nbr7187,
        length_rule="nbr7187",
    ),
    DynamicFactor(
        "arema:design",
        "AREMA design impact",
        "AREMA Manual (2000), chapter 15; Afonso (2007), eq. 6.16",
        "1 + (20 + 40 − 3·L²/1600) %, L in ft; 16 + 600/(L − 30) from 80 ft",
        False,
        _arema,
        note="Rocking is taken as 20 %.",
        length_rule="span",
    ),
    DynamicFactor(
        "arema:speed",
        "AREMA, reduced for speed",
        "AREMA Manual (2000), chapter 15; Afonso (2007), eqs. 6.16 and 6.18",
        "the design impact, its vertical part times 1 − 0.8·(60 − S)²/2500 ≥ 0.2, S in mph",
        False,
        _arema,
        needs=("speed",),
        note="Rocking is taken as 20 %. The reduction is meant for rating.",
        length_rule="span",
    ),
    _arema_mean("girders", "beams and girders", 35),
    _arema_mean("hangers", "hangers", 40),
    _arema_mean("trusses", "truss members and lengths to 10 ft", 65),
    DynamicFactor(
        "yang",
        "Yang, Liao and Lin",
        "Yang, Liao and Lin (1995), in Afonso (2007), eqs. 5.9 and 5.10",
        "1 + 1.2·α·S for bending, 1 + 0.8·α·S for shear, S = π·v/(ω·L)",
        True,
        _yang,
        needs=("speed", "frequency"),
        for_roads=True,
        length_rule="span",
    ),
    DynamicFactor(
        "aashto", "AASHTO, fatigue", "AASHTO LRFD, 3.6.2", "1.15", True, lambda at: 1.15, **_FLAT
    ),
    DynamicFactor(
        MODAL,
        "Modal analysis of a simple span",
        "Frýba (1972); EN 1991-2:2003, annex C and D.1",
        "moving forces on the bending modes, with free vibration, times 1 + ¼φ″",
        True,
        _track_defects_only,
        needs=("speed", "frequency", "damping"),
        note="The factor shown is that on the static cycles which does equal damage at slope 5.",
    ),
    DynamicFactor(
        "measured",
        "Measured or own value",
        "",
        "as entered",
        True,
        lambda at, value: value,
        needs=("value",),
        **_FLAT,
    ),
)


def catalogue() -> tuple[DynamicFactor, ...]:
    return _FACTORS


def get(key: str) -> DynamicFactor:
    for factor in _FACTORS:
        if factor.key == key:
            return factor
    known = ", ".join(factor.key for factor in _FACTORS)
    raise ValueError(f"there is no dynamic factor {key!r}; choose from {known}")
