"""The rules of EN 1993-1-9 around Miner's sum (Afonso 2007, 4.2). Stresses are in MPa."""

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
    """k_s for a transverse butt weld in a plate of `thickness` mm (table 8.3)."""
    return min(25 / thickness, 1.0) ** 0.2


def bolt_size_factor(diameter: float) -> float:
    """k_s for a bolt in tension of `diameter` mm (table 8.1)."""
    return min(30 / diameter, 1.0) ** 0.25


def weld_stresses(normal: float, across: float, along: float) -> tuple[float, float]:
    """σ_w and τ_w in a weld's throat, from σ⊥, τ⊥ and τ∥ (eq. 4.7)."""
    return math.hypot(normal, across), abs(along)


def small_ranges(largest: float, partial_factor: float, curve: Curve) -> _Exemption:
    """γ_Ff·Δσ ≤ 26/γ_Mf (eq. 4.4). That is category 36's limit, so a weaker curve lowers it."""
    limit = 26.0 * min(curve.strength(2e6) / 36, 1.0)
    return _Exemption(partial_factor * largest, min(limit, curve.fatigue_limit or limit))


def few_cycles(cycles: float, equivalent: float, partial_factor: float, curve: Curve) -> _Exemption:
    """N ≤ 2·10⁶·[36/(γ_Mf·γ_Ff·Δσ)]³ (eq. 4.5, which misprints 2·10⁸).

    `equivalent` must be the root-mean-cube range of these same N cycles. With Δσ_E2 in its place,
    as printed, a few very large cycles would be exempt although their damage is over 1. The rule
    rests on a first slope of 3, so a curve with another slope exempts nothing.
    """
    if curve.slope != 3:
        return _Exemption(cycles, 0.0)
    weakest = min(curve.strength(2e6), 36.0)
    limit = 2e6 * (weakest / (partial_factor * equivalent)) ** 3 if equivalent else math.inf
    return _Exemption(cycles, limit)


def below_fatigue_limit(largest: float, partial_factor: float, curve: Curve) -> _Exemption:
    """γ_Ff·Δσ ≤ Δσ_D/γ_Mf (eq. 4.6). A curve with no limit exempts nothing."""
    return _Exemption(partial_factor * largest, curve.fatigue_limit or 0.0)


def shear_is_negligible(direct_range: float, shear_range: float) -> bool:
    """Whether the equivalent shear range is under 15 % of the direct one (4.2.4.1.4)."""
    return shear_range < _NEGLIGIBLE_SHEAR * direct_range


def largest_allowed_range(yield_strength: float, *, shear: bool = False) -> float:
    """The curves hold up to 1.5·f_y, or 1.5·f_y/√3 in shear (clause 8(1))."""
    return 1.5 * yield_strength / (math.sqrt(3) if shear else 1.0)
