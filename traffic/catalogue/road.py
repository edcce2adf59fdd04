"""Road loads of EN 1991-2, AASHTO and NBR 7188. Loads in kN, lengths in m."""

from math import inf

from core.notices import NoticeKind, gettext_noop
from mechanics.axles import Distributed
from mechanics.traffic import LoadSource, Mix, Train, Vehicle
from traffic.catalogue.rail import FOOT, KIP, either_side

_FLM1_UNCONFIRMED = NoticeKind(
    "train.flm1_unconfirmed",
    gettext_noop(
        "FLM1 is unconfirmed: 0.7 times the axles and 0.3 times the distributed load of load "
        "model 1, on a first lane 3 m wide."
    ),
)
_EN = LoadSource("EN 1991-2", "2003")
_FLM1 = LoadSource(
    "EN 1991-2",
    "2003",
    (_FLM1_UNCONFIRMED(),),
)


def _lorry(
    key: str,
    name: str,
    loads: tuple[float, ...],
    spacings: tuple[float, ...],
    origin: LoadSource = _EN,
    distributed: tuple[Distributed, ...] = (),
) -> Train:
    lorry = Vehicle(key, name, "lorry", loads, spacings)
    return Train(key, name, ((lorry, 1),), None, "road", origin, distributed)


# Spacings, then the axle loads of FLM2 and of FLM4.
_LORRIES = (
    ((4.5,), (90, 190), (70, 130)),
    ((4.2, 1.3), (80, 140, 140), (70, 120, 120)),
    ((3.2, 5.2, 1.3, 1.3), (90, 180, 120, 120, 120), (70, 150, 90, 90, 90)),
    ((3.4, 6.0, 1.8), (90, 190, 140, 140), (70, 140, 90, 90)),
    ((4.8, 3.6, 4.4, 1.3), (90, 180, 120, 110, 110), (70, 130, 90, 80, 80)),
)
_FLM2 = tuple(
    _lorry(f"en1991:flm2-{number}", f"FLM2 lorry {number}", loads, spacings)
    for number, (spacings, loads, _) in enumerate(_LORRIES, start=1)
)
_FLM4 = tuple(
    _lorry(f"en1991:flm4-{number}", f"FLM4 lorry {number}", loads, spacings)
    for number, (spacings, _, loads) in enumerate(_LORRIES, start=1)
)

TRAINS = (
    _lorry("en1991:flm1", "FLM1", (210, 210), (1.2,), _FLM1, (Distributed(-inf, inf, 8.1),)),
    *_FLM2,
    _lorry("en1991:flm3", "FLM3", (120,) * 4, (1.2, 6.0, 1.2)),
    _lorry(
        "en1991:flm3-pair",
        "FLM3 with its second vehicle, centres 40 m apart",
        (120,) * 4 + (36,) * 4,
        (1.2, 6.0, 1.2, 31.6, 1.2, 6.0, 1.2),
    ),
    *_FLM4,
    _lorry(
        "aashto:truck",
        "AASHTO fatigue truck",
        (8 * KIP, 32 * KIP, 32 * KIP),
        (14 * FOOT, 30 * FOOT),
        LoadSource("AASHTO LRFD Bridge Design Specifications", "2014"),
    ),
    # 5 kN/m² over the vehicle's own width of 3 m, outside its length of 6 m (Junges 2017).
    _lorry(
        "nbr7188:tb-450",
        "TB-450 on a lane 3 m wide",
        (150,) * 3,
        (1.5, 1.5),
        LoadSource("NBR 7188", "2013"),
        either_side(3.0, 1.5, 15, 0),
    ),
)


def _mix(key: str, name: str, percent: tuple[int, ...]) -> Mix:
    shares = tuple((lorry, part / 100) for lorry, part in zip(_FLM4, percent, strict=True))
    return Mix(f"mix:flm4-{key}", f"FLM4, {name}", shares, origin=_EN)


MIXES = (
    _mix("long", "long distance", (20, 5, 50, 15, 10)),
    _mix("medium", "medium distance", (40, 10, 30, 15, 5)),
    _mix("local", "local traffic", (80, 5, 5, 5, 5)),
)
