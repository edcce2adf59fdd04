"""Fatigue limits of NBR 6118, EN 1992 and AASHTO LRFD for concrete members (Junges 2017, 3.6).

Stresses are in MPa. Those in concrete are compressions, given as positive numbers.
"""

import math

import numpy as np

from mechanics.arrays import Floats
from mechanics.curves import KSI, Curve

# ψ₁, the frequent part of the live load (Junges 2017, table 3); a railway takes all of it.
NBR_FREQUENT = {"girder": 0.5, "cross_girder": 0.7, "slab": 0.8, "railway": 1.0}
NBR_GRADIENT_DEPTH = 300.0  # mm
EN_STEEL_FACTOR = 1.15
AASHTO_LOAD_FACTOR = 1.5  # Fatigue I, 2014
AASHTO_SPLICE_LIMIT = 27.0  # the weakest kind of splice
# λs,1 at 2 m and at 20 m, each for the standard and the heavy mix (EN 1992-2, annex NN).
_EN_RAIL_LAMBDA = {
    "simple": ((0.90, 0.95), (0.65, 0.70)),
    "inner_span": ((0.95, 1.05), (0.50, 0.55)),
    "end_span": ((0.90, 1.00), (0.65, 0.65)),
    "support": ((0.85, 0.85), (0.70, 0.75)),
}
_MEETING_TRAINS = 0.12


def bend_factor(mandrel_ratio: float) -> float:
    """Compute the factor on the fatigue strength of a bent bar, at most 1.

    Parameters
    ----------
    mandrel_ratio : float
        Diameter of the mandrel over that of the bar.

    References
    ----------
    Junges (2017), eq. 3.37.
    """
    return min(0.35 + 0.026 * mandrel_ratio, 1.0)


def nbr_concrete_stress(at_face: float, at_depth: float) -> float:
    """Compute the compression η_c·σ that NBR 6118 checks, in MPa.

    Parameters
    ----------
    at_face, at_depth : float
        Compression at the face and 300 mm inside it, in MPa.

    References
    ----------
    Junges (2017), eqs. 3.31 and 3.33.
    """
    return at_face / (1.5 - 0.5 * max(at_depth, 0.0) / at_face) if at_face > 0 else 0.0


def nbr_concrete_limit(strength: float) -> float:
    """Compute the fatigue limit of concrete in compression, 0.45·f_cd, in MPa.

    Parameters
    ----------
    strength : float
        Characteristic strength f_ck, in MPa.

    References
    ----------
    NBR 6118, in Junges (2017), eq. 3.32.
    """
    return 0.45 * strength / 1.4


def en_concrete_strength(strength: float) -> float:
    """Compute the design fatigue strength of concrete f_cd,fat, in MPa.

    Parameters
    ----------
    strength : float
        Characteristic strength f_ck, in MPa. Hardening after 28 days earns no credit.

    References
    ----------
    EN 1992-1-1, eq. 6.76.
    """
    return 0.85 * strength / 1.5 * (1 - strength / 250)


def en_concrete_limit(least: float, strength: float) -> float:
    """Compute the largest compression that EN 1992 allows in a cycle, in MPa.

    Parameters
    ----------
    least : float
        The least compression of the cycle, in MPa.
    strength : float
        Characteristic strength f_ck, in MPa.

    References
    ----------
    Junges (2017), eq. 3.45.
    """
    design = en_concrete_strength(strength)
    return design * min(0.5 + 0.45 * max(least, 0.0) / design, 0.9 if strength <= 50 else 0.8)


def en_concrete_damage(least: Floats, most: Floats, counts: Floats, strength: float) -> float:
    """Compute Miner's sum for concrete, with log N = 14·(1 − E_max)/√(1 − R).

    Parameters
    ----------
    least, most : array
        The least and the greatest compression of each cycle, in MPa.
    counts : array
        Number of each cycle.
    strength : float
        Characteristic strength f_ck, in MPa.

    References
    ----------
    Junges (2017), eq. 3.41, which is this curve at a million cycles.
    """
    loaded = (most > least) & (most > 0)
    ratio = np.maximum(least[loaded], 0.0) / most[loaded]
    reserve = np.maximum(1 - most[loaded] / en_concrete_strength(strength), 0.0)
    return float((counts[loaded] * 10 ** (-14 * reserve / np.sqrt(1 - ratio))).sum())


def en_rail_lambda(
    curve: Curve,
    *,
    position: str,
    length: float,
    heavy: bool,
    tonnes: float,
    years: float,
    track_share: float = 1.0,
) -> float:
    """Compute the damage-equivalence factor λs of ordinary bars in a railway bridge.

    Parameters
    ----------
    curve : Curve
        The bars' curve, which gives the second slope k2.
    position : {"simple", "inner_span", "end_span", "support"}
        Where the section lies.
    length : float
        Critical length, in m.
    heavy : bool
        Whether the traffic is the heavy mix.
    tonnes : float
        Tonnes a year on one track.
    years : float
        Design life, in years.
    track_share : float
        Stress range from the nearer track, over that from both.

    References
    ----------
    EN 1992-2, annex NN.
    """
    short, long = (pair[heavy] for pair in _EN_RAIL_LAMBDA[position])
    first = float(np.interp(math.log10(length), [0.3, 1.3], [short, long]))
    slope = curve.slopes[-1]
    apart = track_share**slope + (1 - track_share) ** slope
    tracks = _MEETING_TRAINS + (1 - _MEETING_TRAINS) * apart
    return first * (tonnes / 25e6 * years / 100 * tracks) ** (1 / slope)


def aashto_bar_limit(least: float, steel_yield: float) -> float:
    """Compute the fatigue threshold (ΔF)_TH of a straight bar, in MPa.

    Parameters
    ----------
    least : float
        The least stress in the bar, in MPa. Tension is positive.
    steel_yield : float
        Yield strength in MPa. It is held between 60 and 100 ksi.

    References
    ----------
    AASHTO LRFD, in Junges (2017), eq. 3.50, which is in ksi.
    """
    return KSI * (24 - 20 * least / min(max(steel_yield, 60 * KSI), 100 * KSI))


def aashto_tendon_limit(radius: float) -> float:
    """Compute the fatigue threshold (ΔF)_TH of a tendon, in MPa.

    Parameters
    ----------
    radius : float
        Radius of curvature, in m.

    References
    ----------
    AASHTO LRFD, in Junges (2017), 3.6.
    """
    return float(np.interp(radius, [3.7, 9.1], [69.0, 124.0]))
