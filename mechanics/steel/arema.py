"""AREMA (2000), chapter 15, as Afonso (2007, 4.3) gives it. Results are in MPa."""

from mechanics.arrays import Floats
from mechanics.curves import KSI
from mechanics.steel.equivalent import root_mean_cube

LIGHT_TRAFFIC = 5e6  # gross tonnes a year
# In ksi, for 2 million cycles and for more; then the same for fracture-critical members
# (tables 4.7 and 4.8). Riveted members are category D with a limit of 6 ksi (4.3.4).
_ALLOWABLE = {
    "A": (24, 24, 24, 24),
    "B": (18, 16, 16, 16),
    "B'": (14.5, 12, 11, 11),
    "C": (13, 10, 10, 9),
    "C'": (13, 12, 10, 9),
    "D": (10, 7, 8, 5),
    "E": (8, 4.5, 6, 2.3),
    "E'": (5.8, 2.6, 4, 1.3),
    "F": (9, 8, 7, 6),
    "riveted": (10, 6, 8, 5),
    "riveted-tight": (13, 6, 8, 5),
}
_WEAKER_THAN_D = ("E", "E'", "F")


def allowable_range(category: str, cycles: float, *, fracture_critical: bool = False) -> float:
    """Look up the allowable stress range S_Rfat, in MPa.

    Parameters
    ----------
    category : str
        Detail category from A to F, "riveted" or "riveted-tight".
    cycles : float
        Number of cycles. The tables have one value up to 2 million, and one for more.
    fracture_critical : bool
        Whether the member is fracture-critical.

    References
    ----------
    Afonso (2007), tables 4.7 and 4.8.
    """
    return _ALLOWABLE[category][2 * fracture_critical + (cycles > 2e6)] * KSI


def effective_range(ranges: Floats, counts: Floats, alpha: float = 1.0) -> float:
    """Compute the effective range S_Re, which is α times the root-mean-cube range, in MPa.

    Parameters
    ----------
    ranges, counts : array
        Stress ranges in MPa, and the number of cycles of each.
    alpha : float
        Measured over calculated stress range.

    References
    ----------
    Afonso (2007), eq. 4.31.
    """
    return alpha * root_mean_cube(ranges, counts)


def may_be_exempt(category: str) -> bool:
    """Tell whether light traffic can exempt a category. It must be D or stronger (4.3.4)."""
    return category not in _WEAKER_THAN_D
