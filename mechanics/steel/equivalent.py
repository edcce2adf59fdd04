"""Equivalent stress ranges, which do the same damage as a spectrum. Stresses are in MPa.

Afonso (2007) misplaces the root in eqs. 4.29 and 4.30; these follow from equal damage (eq. 4.25).
"""

from dataclasses import replace

from mechanics.arrays import Floats
from mechanics.curves import Curve


def range_at_two_million(curve: Curve, damage: float) -> float:
    """Compute the equivalent range at 2 million cycles, Δσ_E2, in MPa.

    Parameters
    ----------
    curve : Curve
        The detail's curve. Its first slope m is used, so that (Δσ_E2/Δσ_C)^m is the damage.
    damage : float
        Miner's sum.
    """
    category = curve.reference_range * (curve.reference_cycles / 2e6) ** (1 / curve.slope)
    return category * damage ** (1 / curve.slope)


def equivalent_range(curve: Curve, ranges: Floats, counts: Floats) -> tuple[float, float]:
    """Compute the equivalent range Δσ_E in MPa, and the number of cycles that do damage.

    Parameters
    ----------
    curve : Curve
        The detail's curve.
    ranges, counts : array
        Stress ranges in MPa, and the number of cycles of each.

    References
    ----------
    Afonso (2007), eq. 4.25.
    """
    damage = curve.damage(ranges, counts)
    if damage == 0:
        return 0.0, 0.0
    cycles = float(counts[curve.damage_per_cycle(ranges) > 0].sum())
    return replace(curve, cutoff=None).strength(cycles / damage), cycles


def root_mean_cube(ranges: Floats, counts: Floats) -> float:
    """Compute the root-mean-cube range, (Σ n·S³ / Σ n)^(1/3), in MPa.

    Parameters
    ----------
    ranges, counts : array
        Stress ranges in MPa, and the number of cycles of each.

    References
    ----------
    Afonso (2007), eq. 4.28.
    """
    total = counts.sum()
    return float((counts @ ranges**3 / total) ** (1 / 3)) if total else 0.0


def significant_cycles(ranges: Floats, counts: Floats) -> tuple[Floats, Floats]:
    """Drop the smallest cycles, which together hold under 1 % of Σ n·S³.

    Noise does no damage, but its many cycles would pull a root-mean-cube range towards zero.
    """
    order = ranges.argsort()
    ranges, counts = ranges[order], counts[order]
    running = (counts * ranges**3).cumsum()
    kept = running > 0.01 * running.max(initial=0.0)
    return ranges[kept], counts[kept]
