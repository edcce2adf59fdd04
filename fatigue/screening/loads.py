"""The axles of the old design loads, and their impact rules. Loads in kN, lengths in m.

All are unconfirmed, except the axle loads of the Prussian trains and those that the traffic
catalogue confirms. A load stands on one track or on one lane.
"""

from collections.abc import Callable
from math import inf

from django.db import models
from django.utils.translation import gettext_lazy as _

from bridges.design_loads import DesignLoad
from mechanics import dynamic_factors
from mechanics.axles import Axles, Distributed
from traffic.catalogue import brazil, rail, road
from traffic.catalogue.rail import FOOT, KIP, either_side

# The alternatives of one load. The one that gives the greatest effect counts.
Load = tuple[Axles, ...]

_CATALOGUE = {train.key: train.axles for train in (*rail.TRAINS, *brazil.TRAINS, *road.TRAINS)}
_E80, _LM71 = _CATALOGUE["arema:cooper-e80"], _CATALOGUE["en1991:lm71"]
_LONG_TON = 9.964


def _axles(loads: list[float], spacings: list[float], *distributed: Distributed) -> Axles:
    plain = Axles.spaced(spacings, loads)
    return Axles(plain.positions, plain.loads, distributed)


def _scaled(load: Load, factor: float) -> Load:
    return tuple(each.scaled(factor) for each in load)


def _brazilian_lorry(axle: float, crowd: float) -> Load:
    """Build a lorry of three axles, with a crowd load in kN/m² on a lane 3 m wide."""
    return (_axles([axle] * 3, [1.5, 1.5], *either_side(3.0, 1.5, 3 * crowd, 0)),)


def _engines(loads: list[float], spacings: list[float], gap: float, wagons: float) -> Axles:
    """Build two engines `gap` apart, followed by wagons of the given weight in kN/m."""
    both = [*spacings, gap, *spacings]
    return _axles(loads * 2, both, Distributed(sum(both) + gap / 2, inf, wagons, wagons))


_LANE = Distributed(-inf, inf, 0.64 * KIP / FOOT)
_LANE_LOAD = _axles([18 * KIP], [], _LANE)
_HS20_LORRY = [8 * KIP, 32 * KIP, 32 * KIP], [14 * FOOT] * 2
_H20 = (_axles([8 * KIP, 32 * KIP], [14 * FOOT]), _LANE_LOAD)
_HS20 = (_axles(*_HS20_LORRY), _LANE_LOAD)
_HL93 = (_axles(*_HS20_LORRY, _LANE), _axles([25 * KIP] * 2, [4 * FOOT], _LANE))
_PRUSSIAN_A = (
    _engines([170.0] * 5 + [130.0] * 3, [1.5] * 4 + [4.5, 1.5, 1.5], 3.0, 130 / 3),
    *(_axles([load] * n, [1.5] * (n - 1)) for n, load in ((2, 200.0), (3, 190.0), (4, 180.0))),
)

AMERICAN_ROAD: dict[str, Load] = {
    DesignLoad.H10: _scaled(_H20, 0.5),
    DesignLoad.H15: _scaled(_H20, 0.75),
    DesignLoad.H20: _H20,
    DesignLoad.HS15: _scaled(_HS20, 0.75),
    DesignLoad.HS20: _HS20,
    DesignLoad.HS20_MODIFIED: (*_HS20, _axles([24 * KIP] * 2, [4 * FOOT])),
    DesignLoad.HS25: _scaled(_HS20, 1.25),
    DesignLoad.HL93: _HL93,
    DesignLoad.HL93_PLUS: _HL93,
}
_ROAD: dict[str, Load] = AMERICAN_ROAD | {
    DesignLoad.NB6_1943: (_axles([100.0, 140.0], [3.0], *either_side(3.0, 1.5, 12, 0)),),
    DesignLoad.CLASS12: (_axles([40.0, 80.0], [3.0], *either_side(3.0, 1.5, 9, 0)),),
    DesignLoad.CLASS24: _brazilian_lorry(80.0, 4),
    DesignLoad.CLASS30: _brazilian_lorry(100.0, 5),
    DesignLoad.CLASS36: _brazilian_lorry(120.0, 5),
    DesignLoad.CLASS45: (_CATALOGUE["nbr7188:tb-450"],),
    DesignLoad.LM1: (_axles([300.0] * 2, [1.2], Distributed(-inf, inf, 27)),),
}
_RAIL: dict[str, Load] = {
    **{f"e{number}": (_E80.scaled(number / 80),) for number in (40, 50, 60, 72, 80)},
    # No source was found for the spacings of NB-7, so its axle loads take Cooper's.
    **{f"tb{tonnes}": (_E80.scaled(10 * tonnes / (80 * KIP)),) for tonnes in (16, 20, 27, 32)},
    **{f"tb{axle}": (_CATALOGUE[f"nbr7189:tb-{axle}"],) for axle in (170, 240, 270, 360)},
    DesignLoad.PRUSSIAN_A: _PRUSSIAN_A,
    DesignLoad.PRUSSIAN_B: _scaled(_PRUSSIAN_A, 20 / 17),
    DesignLoad.GERMAN_N: (_engines([250.0] * 7, [1.6] * 6, 3.2, 80),),
    DesignLoad.LM71: (_LM71,),
    # A route availability is taken as LM71 with its heaviest axle, in long tons.
    **{
        f"ra{number}": (_LM71.scaled(tons * _LONG_TON / 250),)
        for number, tons in enumerate((13, 15, 16, 17, 18, 20, 21, 22, 23, 25), 1)
    },
}
# By what the bridge carries, and then by the key of the load.
LOADS = {"road": _ROAD, "rail": _RAIL}


class Impact(models.TextChoices):
    NONE = "none", _("None")
    FLAT = "flat", "1.3"
    AASHO = "aasho", "AASHO: 1 + 50/(L + 125) ≤ 1.3 (ft)"
    NBR7188 = "nbr7188", "NBR 7188: 1.4 − 0.007 L"
    AREA_1906 = "area1906", "AREA 1906: 1 + 300/(L + 300) (ft)"
    AREA_1920 = "area1920", "AREA 1920: 1 + 300/(300 + L²/100) (ft)"
    AREA_1935 = "area1935", "AREA 1935"
    AREA_1948 = "area1948", "AREA 1948"
    AREMA = "arema", "AREMA"
    NBR7187 = "nbr7187", "NBR 7187"
    GERMAN_1922 = "german1922", "1.19 + 21/(L + 46)"
    PHI2 = "phi2", "UIC Φ2"


def _as_today(key: str) -> Callable[[float], float]:
    return lambda span: dynamic_factors.get(key)(dynamic_factors.Conditions(span))


# Rocking of girders 6.5 ft apart.
_ROCKING = 0.15
# Each rule takes the span in m, and gives the factor on the design load (1 means no impact).
# `Impact` names the code and year of each.
IMPACT_FACTORS: dict[str, Callable[[float], float]] = {
    Impact.NONE: lambda span: 1.0,
    Impact.FLAT: lambda span: 1.3,
    Impact.AASHO: lambda span: 1 + min(50 / (span / FOOT + 125), 0.3),
    Impact.NBR7188: lambda span: max(1.4 - 0.007 * span, 1.0),
    Impact.AREA_1906: lambda span: 1 + 300 / (span / FOOT + 300),
    Impact.AREA_1920: lambda span: 1 + 300 / (300 + (span / FOOT) ** 2 / 100),
    # Beyond 100 ft, these two keep their value at 100 ft.
    Impact.AREA_1935: lambda span: 2 + _ROCKING - 0.006 * min(span / FOOT, 100),
    Impact.AREA_1948: lambda span: 1.6 + _ROCKING - min(span / FOOT, 100) ** 2 / 50_000,
    Impact.AREMA: _as_today("arema:design"),
    Impact.NBR7187: _as_today("nbr7187"),
    Impact.GERMAN_1922: lambda span: 1.19 + 21 / (span + 46),
    Impact.PHI2: _as_today("en1991:phi2"),
}
