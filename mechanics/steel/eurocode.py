"""The rules of EN 1993-1-9 that accompany Miner's sum (Afonso 2007, 4.2). Stresses are in MPa."""

import math
from dataclasses import dataclass

from mechanics.curves import Curve

_NEGLIGIBLE_SHEAR = 0.15


@dataclass(frozen=True)
class _Exemption:
    """No assessment is needed while `value` does not exceed `limit`."""

    value: float
    limit: float


def size_factor(thickness: float) -> float:
    """Compute the size factor k_s = (25/t)^0.2 of a transverse butt weld, at most 1.

    Parameters
    ----------
    thickness : float
        Plate thickness t, in mm.

    References
    ----------
    EN 1993-1-9:2005, table 8.3.
    """
    return min(25 / thickness, 1.0) ** 0.2


def bolt_size_factor(diameter: float) -> float:
    """Compute the size factor k_s = (30/d)^0.25 of a bolt in tension, at most 1.

    Parameters
    ----------
    diameter : float
        Bolt diameter d, in mm.

    References
    ----------
    EN 1993-1-9:2005, table 8.1.
    """
    return min(30 / diameter, 1.0) ** 0.25


def weld_stresses(normal: float, across: float, along: float) -> tuple[float, float]:
    """Compute the direct stress σ_w and the shear stress τ_w in a weld's throat.

    Parameters
    ----------
    normal, across, along : float
        The components σ⊥, τ⊥ and τ∥, in MPa or in any one unit.

    References
    ----------
    Afonso (2007), eq. 4.7.
    """
    return math.hypot(normal, across), abs(along)


def small_ranges(largest: float, partial_factor: float, curve: Curve) -> _Exemption:
    """Test the exemption for small ranges, γ_Ff·Δσ ≤ 26/γ_Mf.

    The 26 MPa are the fatigue limit of category 36, so a weaker curve lowers them.

    Parameters
    ----------
    largest : float
        The largest stress range, in MPa.
    partial_factor : float
        The product γ_Ff·γ_Mf.
    curve : Curve
        The detail's curve.

    References
    ----------
    Afonso (2007), eq. 4.4.
    """
    limit = 26.0 * min(curve.strength(2e6) / 36, 1.0)
    return _Exemption(partial_factor * largest, min(limit, curve.fatigue_limit or limit))


def few_cycles(cycles: float, equivalent: float, partial_factor: float, curve: Curve) -> _Exemption:
    """Test the exemption for few cycles, N ≤ 2·10⁶·[36/(γ_Mf·γ_Ff·Δσ)]³.

    Parameters
    ----------
    cycles : float
        Number of cycles N.
    equivalent : float
        Root-mean-cube range of these same cycles, in MPa. With Δσ_E2 in its place, as printed, a
        few very large cycles would be exempt although their damage is over 1.
    partial_factor : float
        The product γ_Ff·γ_Mf.
    curve : Curve
        The detail's curve. The rule rests on a first slope of 3, so another slope exempts nothing.

    References
    ----------
    Afonso (2007), eq. 4.5, which misprints 2·10⁶ as 2·10⁸.
    """
    if curve.slope != 3:
        return _Exemption(cycles, 0.0)
    weakest = min(curve.strength(2e6), 36.0)
    limit = 2e6 * (weakest / (partial_factor * equivalent)) ** 3 if equivalent else math.inf
    return _Exemption(cycles, limit)


def below_fatigue_limit(largest: float, partial_factor: float, curve: Curve) -> _Exemption:
    """Test the exemption for ranges below the fatigue limit, γ_Ff·Δσ ≤ Δσ_D/γ_Mf.

    Parameters
    ----------
    largest : float
        The largest stress range, in MPa.
    partial_factor : float
        The product γ_Ff·γ_Mf.
    curve : Curve
        The detail's curve. One with no fatigue limit exempts nothing.

    References
    ----------
    Afonso (2007), eq. 4.6.
    """
    return _Exemption(partial_factor * largest, curve.fatigue_limit or 0.0)


def shear_is_negligible(direct_range: float, shear_range: float) -> bool:
    """Tell whether the shear range is under 15 % of the direct one, and may be ignored.

    Parameters
    ----------
    direct_range, shear_range : float
        Equivalent ranges, in MPa.

    References
    ----------
    Afonso (2007), 4.2.4.1.4.
    """
    return shear_range < _NEGLIGIBLE_SHEAR * direct_range


def largest_allowed_range(yield_strength: float, *, shear: bool = False) -> float:
    """Return the largest range for which the curves are valid, in MPa.

    Parameters
    ----------
    yield_strength : float
        Yield strength f_y, in MPa.
    shear : bool
        Whether the range is of shear. The limit is then 1.5·f_y/√3 instead of 1.5·f_y.

    References
    ----------
    EN 1993-1-9:2005, clause 8(1).
    """
    return 1.5 * yield_strength / (math.sqrt(3) if shear else 1.0)
