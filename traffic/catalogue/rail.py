"""Railway loads of EN 1991-2 and AREMA. Loads in kN, lengths in m."""

from dataclasses import replace
from itertools import groupby
from math import inf

from mechanics.axles import Distributed
from mechanics.timeline import DAYS_PER_YEAR
from mechanics.traffic import LoadSource, Mix, Role, Train, Vehicle

KIP = 4.4482216152605
FOOT = 0.3048
# In kN. The codes give no empty loads; freight wagons of all eras weigh 4 to 6 t an axle.
_TARE_AXLE = 55.0

_ANNEX_D = LoadSource("EN 1991-2, annex D", "2003")
_EN = LoadSource("EN 1991-2", "2003")
_AREMA = LoadSource("AREMA Manual for Railway Engineering, chapter 15", "2000")


def load_model(
    key: str,
    name: str,
    loads: tuple[float, ...],
    spacings: tuple[float, ...],
    origin: LoadSource,
    distributed: tuple[Distributed, ...] = (),
) -> Train:
    """Build a load model: a group of axles that is not a real vehicle."""
    group = Vehicle(key, name, "locomotive", loads, spacings)
    return Train(key, name, ((group, 1),), origin=origin, distributed=distributed)


def either_side(length: float, gap: float, load: float, least: float) -> tuple[Distributed, ...]:
    """Build an endless distributed load on both sides of the axles.

    The axles take up `length`, and the load stays `gap` away from them.
    """
    return Distributed(-inf, -gap, load, least), Distributed(length + gap, inf, load, least)


def assumed_tare(loads: tuple[float, ...]) -> tuple[float, ...]:
    """Estimate the axle loads in kN of an empty freight wagon.

    Its source gives only the loaded ones.
    """
    return tuple(min(load, _TARE_AXLE) for load in loads)


def _stock(name: str, role: Role, load: float, *lengths: float) -> Vehicle:
    """Build a railway vehicle.

    `lengths` run from the front coupler over the axles to the rear coupler.
    """
    front, *spacings, rear = lengths
    key = "en1991:" + name.replace(" ", "-")
    loads = (float(load),) * (len(spacings) + 1)
    empty = assumed_tare(loads) if role == "wagon" else None
    return Vehicle(key, f"EN {name}", role, loads, tuple(spacings), front, rear, empty, _ANNEX_D)


_LOCO_A = _stock("locomotive 1", "locomotive", 225, 1.4, 2.2, 2.2, 6.9, 2.2, 2.2, 1.4)
_LOCO_B = _stock("locomotive 5", "locomotive", 225, 2.0, 2.1, 2.1, 4.4, 2.1, 2.1, 2.0)
_LOCO_2 = _stock("locomotive 2", "locomotive", 225, 1.4, 3.3, 6.7, 3.3, 1.4)
_POWER_3 = _stock("power car 3", "locomotive", 200, 4.7, 3, 8.46, 3, 2.0)
_POWER_4 = _stock("power car 4", "locomotive", 170, 3.5, 3, 11, 3, 1.65)
_END_4 = _stock("end coach 4", "coach", 170, 1.65, 3, 15.7, 1.5)
_COACH_1 = _stock("coach 1", "coach", 110, 1.8, 2.6, 11.5, 2.6, 1.8)
_COACH_2 = _stock("coach 2", "coach", 110, 2.5, 2.5, 16.5, 2.5, 2.5)
_COACH_3 = _stock("coach 3", "coach", 150, 2.45, 2.5, 16.5, 2.5, 2.45)
_COACH_4 = _stock("coach 4", "coach", 170, 1.5, 15.7, 1.5)
_WAGON_5 = _stock("wagon 5", "wagon", 225, 2.0, 1.8, 1.8, 5.7, 1.8, 1.8, 2.0)
_WAGONS_6 = {
    "a": _stock("wagon 6a", "wagon", 70, 1.9, 6.5, 1.9),
    "b": _stock("wagon 6b", "wagon", 225, 1.8, 1.8, 12.8, 1.8, 1.8),
    "c": _stock("wagon 6c", "wagon", 225, 1.6, 1.8, 8, 1.8, 1.6),
}
_WAGON_7 = _stock("wagon 7", "wagon", 225, 1.6, 1.8, 11, 1.8, 1.6)
_WAGON_8 = _stock("wagon 8", "wagon", 225, 2.1, 5.5, 2.1)
_COACHES_9 = {
    "a": _stock("coach 9a", "coach", 130, 2.15, 2.5, 14, 2.5, 2.15),
    "b": _stock("coach 9b", "coach", 110, 2.15, 2.5, 11.5, 2.5, 2.15),
}
_COACHES_10 = {
    "a": replace(
        _stock("coach 10a", "coach", 100, 1.75, 2.4, 7.9, 2.4, 1.75),
        loads=(150.0, 100.0, 100.0, 150.0),
    ),
    "b": _stock("coach 10b", "coach", 100, 1.75, 2.4, 7.9, 2.4, 1.75),
}
_WAGON_11 = _stock("wagon 11", "wagon", 250, 1.5, 2, 11, 2, 1.5)
_WAGON_12 = _stock("wagon 12", "wagon", 250, 2.1, 5.5, 2.1)


def _in_order(letters: str, stock: dict[str, Vehicle]) -> list[tuple[Vehicle, int]]:
    return [(stock[letter], len(list(run))) for letter, run in groupby(letters)]


def _fatigue_train(number: int, use: str, speed: float, *parts: tuple[Vehicle, int]) -> Train:
    name = f"EN fatigue train {number} ({use})"
    return Train(f"en1991:train-{number}", name, parts, float(speed), origin=_ANNEX_D)


_FATIGUE_TRAINS = (
    _fatigue_train(1, "passenger", 200, (_LOCO_A, 1), (_COACH_1, 12)),
    _fatigue_train(2, "passenger", 160, (_LOCO_2, 1), (_COACH_2, 10)),
    _fatigue_train(3, "high speed", 250, (_POWER_3, 1), (_COACH_3, 13), (_POWER_3.turned(), 1)),
    _fatigue_train(
        4,
        "high speed",
        250,
        *((_POWER_4, 1), (_END_4, 1), (_COACH_4, 8), (_END_4.turned(), 1), (_POWER_4.turned(), 1)),
    ),
    _fatigue_train(5, "freight", 80, (_LOCO_B, 1), (_WAGON_5, 15)),
    _fatigue_train(
        6, "freight", 100, (_LOCO_B, 1), *_in_order("aabaccabbbaaccabcaaccb", _WAGONS_6)
    ),
    _fatigue_train(7, "freight", 120, (_LOCO_A, 1), (_WAGON_7, 10)),
    _fatigue_train(8, "freight", 100, (_LOCO_A, 1), (_WAGON_8, 20)),
    _fatigue_train(9, "suburban", 120, *_in_order("abaaba", _COACHES_9)),
    _fatigue_train(10, "metro", 120, *_in_order("abbaabba", _COACHES_10)),
    _fatigue_train(11, "heavy freight", 120, (_LOCO_A, 1), (_WAGON_11, 10)),
    _fatigue_train(12, "heavy freight", 100, (_LOCO_A, 1), (_WAGON_12, 20)),
)


def _hslm(number: int, coaches: int, length: float, bogie: float, load: float) -> Train:
    """Build a high-speed train of load model HSLM-A.

    Neighbouring coaches share a bogie, so each coach is given the nearer axle at either end.
    """
    key, half = f"hslm:A{number}", bogie / 2
    power = Vehicle(
        f"{key}-power", "HSLM power car", "locomotive", (load,) * 4, (3, 11, 3), 0, 1.7625
    )
    inner = length - 1.7625 - bogie - half
    end = Vehicle(
        f"{key}-end", "HSLM end coach", "coach", (load,) * 3, (bogie, inner), 1.7625, half
    )
    coach = Vehicle(
        f"{key}-coach", "HSLM coach", "coach", (load,) * 2, (length - bogie,), half, half
    )
    parts = ((power, 1), (end, 1), (coach, coaches), (end.turned(), 1), (power.turned(), 1))
    return Train(key, f"HSLM-A{number}", parts, origin=_EN)


# Middle coaches, coach length, bogie wheelbase, axle load.
_HSLM_A = (
    (18, 18, 2, 170.0),
    (17, 19, 3.5, 200.0),
    (16, 20, 2, 180.0),
    (15, 21, 3, 190.0),
    (14, 22, 2, 170.0),
    (13, 23, 2, 180.0),
    (13, 24, 2, 190.0),
    (12, 25, 2.5, 190.0),
    (11, 26, 2, 210.0),
    (11, 27, 2, 210.0),
)

_COOPER_KIPS = (40, 80, 80, 80, 80, 52, 52, 52, 52)
_COOPER_FEET = (8, 5, 5, 5, 9, 5, 6, 5)

TRAINS = (
    *_FATIGUE_TRAINS,
    *(_hslm(number, *row) for number, row in enumerate(_HSLM_A, start=1)),
    load_model("en1991:lm71", "LM71", (250.0,) * 4, (1.6,) * 3, _EN, either_side(4.8, 0.8, 80, 0)),
    load_model(
        "arema:cooper-e80",
        "Cooper E80",
        tuple(kips * KIP for kips in _COOPER_KIPS * 2),
        tuple(feet * FOOT for feet in (*_COOPER_FEET, 8, *_COOPER_FEET)),
        _AREMA,
        (Distributed(109 * FOOT, inf, 8 * KIP / FOOT, 8 * KIP / FOOT),),
    ),
    load_model(
        "arema:alternate",
        "AREMA alternate load",
        (100 * KIP,) * 4,
        (5 * FOOT, 6 * FOOT, 5 * FOOT),
        _AREMA,
    ),
)

# Read backwards, so that a vehicle which also runs turned is kept the right way round.
VEHICLES = tuple(
    {
        vehicle.key: vehicle for train in _FATIGUE_TRAINS[::-1] for vehicle, _ in train.parts[::-1]
    }.values()
)[::-1]


def _mix(key: str, name: str, per_day: dict[int, int]) -> Mix:
    total = sum(per_day.values())
    shares = tuple((_FATIGUE_TRAINS[type_ - 1], count / total) for type_, count in per_day.items())
    return Mix(f"mix:{key}", name, shares, total * DAYS_PER_YEAR, _ANNEX_D)


MIXES = (
    _mix("standard", "EN standard mix", {1: 12, 2: 12, 3: 5, 4: 5, 5: 7, 6: 12, 7: 8, 8: 6}),
    _mix("heavy", "EN heavy mix (25 t axles)", {5: 6, 6: 13, 11: 16, 12: 16}),
    _mix("light", "EN light mix", {1: 10, 2: 5, 5: 2, 9: 190}),
)
