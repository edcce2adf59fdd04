"""The one rule that turns the life used into an inspection class."""

from mechanics import ds805
from mechanics.ds805 import InspectionClass

# Years. A life that ends within this time calls for at least a careful inspection.
SHORT_LIFE = 10


def inspection_class(
    life_used: float | None,
    years_left: float | None,
    *,
    cracked: bool = False,
    in_doubt: bool = False,
) -> InspectionClass:
    """Give the class of a detail. Every page, forecast and report follows this function.

    Parameters
    ----------
    life_used : float or None
        Share of the fatigue life that is used. DS 805's limits of 1.0, 1.1 and 1.2 apply to it.
        None means that nothing is known.
    years_left : float or None
        Time until the life used is 1, in years. None means that no end is in sight.
    cracked : bool
        Whether the detail has an open crack, which calls for yearly inspection.
    in_doubt : bool
        Whether the data is incomplete. Incomplete data can give a severe class, but never `safe`.

    References
    ----------
    Afonso (2007), 4.4, for the limits. The rule for a short life is Spanlife's own.
    """
    found = ds805.classify(life_used, cracked=cracked)
    if found is not InspectionClass.SAFE:
        return found
    if is_short(years_left):
        return InspectionClass.CAREFUL_INSPECTION
    return InspectionClass.NOT_ASSESSED if in_doubt else found


def is_short(years_left: float | None) -> bool:
    """Tell whether a remaining life, in years, ends within `SHORT_LIFE`."""
    return years_left is not None and years_left <= SHORT_LIFE
