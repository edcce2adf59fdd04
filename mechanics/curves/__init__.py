"""S-N curves: one type for every code, and the catalogue of the codes' own."""

from mechanics.curves._catalogue import catalogue, get
from mechanics.curves._codes import KSI, bs5400, custom, en1993, en1993_2025
from mechanics.curves._curve import BELOW_KNEE, Curve

__all__ = [
    "BELOW_KNEE",
    "KSI",
    "Curve",
    "bs5400",
    "catalogue",
    "custom",
    "en1993",
    "en1993_2025",
    "get",
]
