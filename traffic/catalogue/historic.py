"""The 21 historic trains of UIC 778-2, and their mixes by era.

The axle loads and distances are those of Gunnstein T. Frøseth's program pacril (MIT licence), and
were not checked against the leaflet. The years, speeds, shares and empty loads are assumed.
"""

from math import inf

from core.notices import NoticeKind, gettext_noop
from mechanics.traffic import KN_PER_TONNE, LoadSource, Mix, Role, Train, Vehicle
from traffic.catalogue import rail

BY_ERA = "mix:by-era"
_HISTORY_ASSUMED = NoticeKind(
    "train.history_assumed",
    gettext_noop("The years, speeds and shares of the historic trains are assumed."),
)
_ORIGIN = LoadSource(
    "UIC 778-2, after Frøseth",
    "pacril",
    (_HISTORY_ASSUMED(),),
)
_ROLES: dict[str, Role] = {"L": "locomotive", "C": "coach", "W": "wagon"}

# Axle loads in tonnes, then lengths in m from the front coupler over the axles to the rear one.
_STOCK = {
    "L1": ("13.5 12 12 9.5 9.5 10", "2.42 1.8 2.6 2.98 1.65 1.65 1.74"),
    "L2": ("13.5 13 14 9 9.5 10", "2.97 2 1.4 3.97 1.65 1.65 1.74"),
    "L3": ("14 14 14 10 12 12", "2.49 2 2.5 2.92 1.65 1.65 1.74"),
    "L4": ("10.5 10.5 15 15 11 11 11 11", "1.45 2.2 2.6 2.6 2.62 1.55 1.6 1.55 1.45"),
    "L5": ("11.5 11 16 16.5 11 11.5 13.5 13.5", "1.45 2.2 2.6 2.6 2.52 1.55 1.5 1.55 1.6"),
    "L6": ("9 12.5 13.5 13 10 12 12", "1.64 2.3 2 2 3.01 1.65 1.65 1.74"),
    "L7": ("17.5 19 19.5 18.5 19 16 16 16 16", "1.85 2.8 2 2 2 2.8 2.1 1.8 2 1.8"),
    "L8": ("15 15 17.5 18 18 16 16 16.5 16.5", "1.62 2.2 2.2 2.1 2.6 2.97 1.8 2 1.8 1.83"),
    "L9": ("13 16.5 16 16.5 16.5 16 15 15 15", "1.5 2.5 1.5 1.5 1.5 1.5 3 2.4 1.5 1.5"),
    "L10": ("16 19 19 19 19 16 16 16 16", "1.5 2.2 2 2 2 2.5 1.8 1.8 1.8 1.5"),
    "L11": ("15 18 18 18 18 18 16 16 16", "1.5 2.2 1.5 1.5 1.5 1.5 3 2.5 1.5 1.5"),
    "L12": ("8 8", "3.375 6 3.375"),
    "L13": ("18 20 20 20 20 17 17 17 17", "1.5 2.2 2 2 2 2.5 1.8 1.8 1.8 1.5"),
    "L14": (
        "12.5 20 20 20 20 20 14.5 14.5 14.5 14.5 14.5 14.5",
        "1.95 3 1.85 1.85 1.85 1.85 3.2 2.18 1.75 1.5 1.37 1.37 1.92",
    ),
    "L15": ("20 20 20 20", "2.6 3.4 4.5 3.4 2.6"),
    "L16": ("19.5 19.5 19.5 19.5 19.5 19.5", "2.7 2.3 2.3 5.1 2.3 2.3 2.7"),
    "L17": ("21.5 21.5 21.5 21.5", "2.6 3.4 4.5 3.4 2.6"),
    "L18": ("20.5 20.5 20.5 20.5 20.5 20.5", "2.55 1.85 1.85 8.3 1.85 1.85 2.55"),
    "C1": ("5 5", "2.1 4 2.1"),
    "C2": ("5 5 5", "1.85 3.25 3.25 1.85"),
    "C3": ("6.8 6.8", "3.1 6 3.1"),
    "C4": ("7.7 7.7 7.7", "2.2 4.6 4.6 2.2"),
    "C5": ("10.6 10.6 10.6 10.6", "2 2.5 10.7 2.5 2"),
    "C6": ("10 10", "1.6 4.5 1.6"),
    "C7": ("11 11", "1.8 7 1.8"),
    "C8": ("11.5 11.5 11.5 11.5", "2.92 2.15 11.58 2.15 2.92"),
    "C9": ("12.5 12.5", "2.71 8.5 2.71"),
    "C10": ("7 7 7", "2.57 3.75 3.75 2.57"),
    "C11": ("5 5", "3 4.5 3"),
    "C12": ("8 8", "3.375 6 3.375"),
    "C13": ("9 9 9 9", "2.45 2.5 16.5 2.5 2.45"),
    "C14": ("10 10 10 10", "2.45 2.5 16.5 2.5 2.45"),
    "C15": ("9 9 9 9", "2.5 2.5 16.5 2.5 2.5"),
    "C16": ("11 11 11 11", "2.5 2.5 16.5 2.5 2.5"),
    "W1": ("8 8", "1 3.5 1"),
    "W2": ("7 7", "1 2.8 1"),
    "W3": ("12 12", "1.4 4 1.4"),
    "W4": ("8 8", "1.4 4 1.4"),
    "W5": ("12 12", "1.6 4.5 1.6"),
    "W6": ("13 13", "1.8 7 1.8"),
    "W7": ("13 13 13 13", "1.6 2 10.8 2 1.6"),
    "W8": ("6 6", "1.6 4.5 1.6"),
    "W9": ("6.5 6.5", "1.8 7 1.8"),
    "W10": ("13 13", "1.6 4.5 1.6"),
    "W11": ("10 10 10 10", "1.6 2 10.8 2 1.6"),
    "W12": ("9 9", "1.6 4.5 1.6"),
    "W13": ("6.5 6.5", "1.6 4.5 1.6"),
    "W14": ("5 5 5 5", "1.6 2 10.8 2 1.6"),
    "W15": ("15 15", "2.16 4.68 2.16"),
    "W16": ("16 16", "2.55 5.4 2.55"),
    "W17": ("14 14 14 14", "1.7 2 6.9 2 1.7"),
    "W18": ("9 9", "2.16 4.68 2.16"),
    "W19": ("16.8 16.8 16.8 16.8", "1.7 2 6.9 2 1.7"),
    "W20": ("6.4 6.4", "2.55 5.4 2.55"),
    "W21": ("5.6 5.6 5.6 5.6", "1.7 2 6.9 2 1.7"),
    "W22": ("15 15", "2.55 5.4 2.55"),
    "W23": ("14 14", "2.16 4.68 2.16"),
    "W24": ("15 15", "2.85 6.8 2.85"),
    "W25": ("6.5 6.5", "2.16 4.68 2.16"),
    "W26": ("16 16 16 16", "1.7 2 6.9 2 1.7"),
    "W27": ("8 8 8 8", "1.7 2 6.9 2 1.7"),
    "W28": ("7.5 7.5", "2.55 5.4 2.55"),
    "W29": ("20 20 20 20", "2.08 2 4.7 2 2.08"),
}

# Number: use, first year of its era, and vehicles from the front.
_TRAINS = {
    1: ("passenger", 1876, "L1 6xC1"),
    2: ("freight", 1876, "L2 3xW1 2xW2 3xW1 4xW2"),
    3: ("passenger", 1891, "L3 6xC2"),
    4: ("freight", 1891, "L2 2xW3 W4 6xW3 3xW4"),
    5: ("passenger", 1906, "L4 C3 3xC4 2xC3"),
    6: ("express", 1906, "L5 6xC5"),
    7: ("freight", 1906, "L6 W4 W3 2xW4 6xW3 5xW4"),
    8: ("passenger", 1921, "L7 2xC6 C7 2xC6 C7"),
    9: ("express", 1921, "L8 7xC8"),
    10: ("freight", 1921, "L9 W5 W6 2xW7 3xW6 2xW5 3xW8 2xW6 2xW5 2xW9 2xW7"),
    11: ("passenger", 1936, "L10 C9 3xC10 2xC9"),
    12: ("express", 1936, "L10 7xC8"),
    13: (
        "freight",
        1936,
        "L11 W10 W6 W11 3xW12 W6 2xW10 W11 W6 2xW13 W9 W6 W10 3xW12 2xW11 W14 W6 W12",
    ),
    14: ("railcar", 1951, "L12 C11 C12 C11"),
    15: ("passenger", 1951, "L13 5xC13"),
    16: ("express", 1951, "L13 6xC14"),
    17: (
        "freight",
        1951,
        "L14 W15 W16 W17 2xW16 2xW15 2xW18 W17 2xW19 W20 3xW16 W15 W17 W21 W17 W15",
    ),
    18: ("passenger", 1966, "L15 5xC15"),
    19: ("express", 1966, "L16 8xC16"),
    20: (
        "freight",
        1966,
        "L17 W22 W23 W24 W25 2xW26 2xW25 2xW22 W24 2xW23 2xW25 2xW27 2xW23 W25 W23 W25 W26 W28"
        " W22 2xW23 W26 W23",
    ),
    21: ("freight", 1966, "L18 25xW29"),
}

# First year of each era: assumed speeds in km/h of freight, passenger and express trains.
_SPEEDS = {
    1876: (40, 60, 60),
    1891: (40, 70, 70),
    1906: (45, 80, 90),
    1921: (50, 80, 100),
    1936: (60, 90, 110),
    1951: (70, 100, 120),
    1966: (80, 120, 140),
}
_ERA_YEARS = 15
_MODERN_FROM = 1981


def _vehicle(name: str) -> Vehicle:
    tonnes, lengths = ([float(word) for word in text.split()] for text in _STOCK[name])
    front, *spacings, rear = lengths
    loads, role = tuple(each * KN_PER_TONNE for each in tonnes), _ROLES[name[0]]
    empty = rail.assumed_tare(loads) if role == "wagon" else None
    return Vehicle(
        f"uic778:{name}", f"UIC {name}", role, loads, tuple(spacings), front, rear, empty, _ORIGIN
    )


def _train(number: int) -> Train:
    use, era, vehicles = _TRAINS[number]
    words = (word.rpartition("x") for word in vehicles.split())
    parts = tuple((_vehicle(name), int(count or 1)) for count, _x, name in words)
    speed = _SPEEDS[era][{"freight": 0, "express": 2}.get(use, 1)]
    name = f"UIC historic train {number} ({use})"
    return Train(f"uic778:train-{number}", name, parts, float(speed), origin=_ORIGIN)


TRAINS = tuple(_train(number) for number in _TRAINS)


def _era_mix(era: int) -> Mix:
    """Return the trains of one era, in equal numbers."""
    trains = [train for train, row in zip(TRAINS, _TRAINS.values(), strict=True) if row[1] == era]
    shares = tuple((train, 1 / len(trains)) for train in trains)
    name = f"Historic trains of {era}–{era + _ERA_YEARS - 1}"
    return Mix(f"mix:uic-{era}", name, shares, origin=_ORIGIN)


ERA_MIXES = tuple(_era_mix(era) for era in _SPEEDS)
_MODERN = rail.MIXES[0]
_STARTS = (-inf, *list(_SPEEDS)[1:], _MODERN_FROM)

MIX_BY_ERA = Mix(
    BY_ERA,
    "The trains of each era",
    _MODERN.shares,
    origin=_ORIGIN,
    eras=tuple(zip(_STARTS, (*ERA_MIXES, _MODERN), strict=True)),
)
