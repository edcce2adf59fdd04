"""NBR 7189, and the metre-gauge stock of Afonso (2007, tables 3.2 and 3.3).

Afonso's tables give masses and numbers of axles but no spacings: every length here is assumed.
"""

from core.notices import NoticeKind, gettext_noop
from mechanics.traffic import KN_PER_TONNE, LoadSource, Train, Vehicle
from traffic.catalogue.rail import either_side, load_model

_SPACINGS_ASSUMED = NoticeKind(
    "train.spacings_assumed",
    gettext_noop("The axle spacings of the Brazilian rolling stock are assumed."),
)
_NBR7189_UNCONFIRMED = NoticeKind(
    "train.nbr7189_unconfirmed", gettext_noop("The layout of the NBR 7189 loads is unconfirmed.")
)
_NBR = LoadSource("NBR 7189", "1985", (_NBR7189_UNCONFIRMED(),))
_STOCK = LoadSource("Afonso", "2007", (_SPACINGS_ASSUMED(),))

# From the front coupler over the axles to the rear coupler, in m.
_FOUR_AXLES = (1.8, 2.4, 5.2, 2.4, 1.8)
_SIX_AXLES = (1.5, 1.6, 1.6, 4.4, 1.6, 1.6, 1.5)
# The GT22's length of 17.12 m and 9.754 m between bogies, with the bogie of the G22CU.
_C_C = (1.829, 1.689, 2.019, 6.046, 2.019, 1.689, 1.829)
_WAGON = (1.4, 1.575, 8.05, 1.575, 1.4)
# Afonso (3.3.2) names the HAD as the wagon whose axles are closest.
_SHORT_WAGON = (1.2, 1.575, 4.45, 1.575, 1.2)


def _vehicle(
    key: str, name: str, lengths: tuple[float, ...], gross: float, tare: float | None = None
) -> Vehicle:
    front, *spacings, rear = lengths
    count = len(spacings) + 1
    return Vehicle(
        f"afonso:{key}",
        name,
        "locomotive" if tare is None else "wagon",
        (gross * KN_PER_TONNE / count,) * count,
        tuple(spacings),
        front,
        rear,
        None if tare is None else (tare * KN_PER_TONNE / count,) * count,
        _STOCK,
    )


_GT22 = _vehicle("gt22", "GT22CUM-1 locomotive", _C_C, 108)
_HFD = _vehicle("hfd", "HFD hopper", _WAGON, 80, 21)

VEHICLES = (
    _vehicle("b12", "B12 locomotive", _FOUR_AXLES, 68),
    _vehicle("gl8", "GL8 locomotive, B-B", _FOUR_AXLES, 62),
    _vehicle("gl8-a1a", "GL8 locomotive, A1A-A1A", _SIX_AXLES, 68),
    _vehicle("g12", "G12 locomotive, B-B", _FOUR_AXLES, 72.76),
    _vehicle("g12-a1a", "G12 locomotive, A1A-A1A", _SIX_AXLES, 78.24),
    _vehicle("g22u", "G22U locomotive", _FOUR_AXLES, 75),
    _vehicle("g26cu", "G26CU locomotive", _C_C, 93.6),
    _GT22,
    _vehicle("fhd", "FHD box wagon", _WAGON, 80, 21),
    _vehicle("frd", "FRD box wagon", _WAGON, 80, 20.3),
    _HFD,
    _vehicle("had", "HAD hopper", _SHORT_WAGON, 80, 17.1),
    _vehicle("ghd", "GHD gondola", _WAGON, 80, 22.8),
    _vehicle("gfd", "GFD gondola", _WAGON, 80, 19.8),
    _vehicle("gpd", "GPD gondola", _WAGON, 80, 16.9),
    _vehicle("gtd", "GTD gondola", _WAGON, 71, 18),
    _vehicle("ped", "PED flat wagon", _WAGON, 80, 16),
    _vehicle("pdd", "PDD flat wagon", _WAGON, 80, 16),
    _vehicle("ppc", "PPC flat wagon", _WAGON, 56, 14),
    _vehicle("tcd", "TCD tank wagon", _WAGON, 80, 23.5),
)


def _nbr(axle: float, full: float, empty: float, gap: float, outer: float, inner: float) -> Train:
    return load_model(
        f"nbr7189:tb-{axle}",
        f"NBR 7189 TB-{axle}",
        (axle,) * 4,
        (outer, inner, outer),
        _NBR,
        either_side(2 * outer + inner, gap, full, empty),
    )


TRAINS = (
    _nbr(360, 120, 20, 1, 2, 2),
    _nbr(270, 90, 15, 1, 2, 2),
    _nbr(240, 80, 15, 1, 2, 2),
    _nbr(170, 25, 15, 11, 2.5, 5),
    # Afonso 5.6.4: the wagons carry 51 t, which keeps their axles to the line's 180 kN.
    Train(
        "afonso:standard",
        "Afonso’s standard train (3 GT22, 45 HFD)",
        ((_GT22, 3), (_HFD.carrying(51), 45)),
        25.0,
        origin=_STOCK,
    ),
)
