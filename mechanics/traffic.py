"""Vehicles, trains and traffic mixes, and trains from tonnage (Afonso 2007, 5.6.4)."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np

from mechanics.axles import Axles, Distributed
from mechanics.fleet import Fleet

# As EN 1991-2 annex D and Afonso count it. Against 9.81 it gives 2 % more trains for a tonnage.
KN_PER_TONNE = 10.0

Role = Literal["locomotive", "wagon", "coach", "lorry"]
Mode = Literal["rail", "road"]


@dataclass(frozen=True)
class LoadSource:
    """The standard that defines a load.

    `warnings` say what is assumed or unconfirmed. They may be any objects that `str` words.
    """

    standard: str
    edition: str
    warnings: tuple[Any, ...] = ()

    @property
    def caveat(self) -> str:
        return " ".join(map(str, self.warnings))

    @property
    def confirmed(self) -> bool:
        return not self.warnings


@dataclass(frozen=True)
class Vehicle:
    """A rail or road vehicle. Axle loads are in kN; spacings and overhangs are in m.

    `empty_loads` is None for a vehicle that weighs the same either way, as a locomotive does.
    """

    key: str
    name: str
    role: Role
    loads: tuple[float, ...]
    spacings: tuple[float, ...]
    front: float = 0.0
    rear: float = 0.0
    empty_loads: tuple[float, ...] | None = None
    origin: LoadSource | None = None

    def __post_init__(self) -> None:
        if len(self.loads) != len(self.spacings) + 1:
            raise ValueError(f"{self.name}: there must be one spacing fewer than axles")
        if len(self.tare_loads) != len(self.loads):
            raise ValueError(f"{self.name}: there must be an empty load for each axle")
        if min(self.front, self.rear, *self.spacings, *self.tare_loads, self.payload) < 0:
            raise ValueError(f"{self.name}: lengths, loads and payload must not be negative")

    @property
    def tare_loads(self) -> tuple[float, ...]:
        return self.loads if self.empty_loads is None else self.empty_loads

    @property
    def length(self) -> float:
        return self.front + sum(self.spacings) + self.rear

    @property
    def payload(self) -> float:
        """The payload, in tonnes."""
        return (sum(self.loads) - sum(self.tare_loads)) / KN_PER_TONNE

    def carrying(self, tonnes: float) -> "Vehicle":
        """The vehicle with another payload, shared among the axles as the full one is."""
        if not self.payload:
            raise ValueError(f"{self.name} has no empty loads, so its payload is unknown")
        pairs = zip(self.loads, self.tare_loads, strict=True)
        loads = (tare + (full - tare) * tonnes / self.payload for full, tare in pairs)
        return replace(self, loads=tuple(round(load, 9) for load in loads))

    def turned(self) -> "Vehicle":
        """Return the vehicle reversed front to back."""
        return replace(
            self,
            loads=self.loads[::-1],
            spacings=self.spacings[::-1],
            front=self.rear,
            rear=self.front,
            empty_loads=self.empty_loads and self.empty_loads[::-1],
        )


@dataclass(frozen=True)
class Train:
    """A sequence of coupled vehicles, each with its count. A lorry is a train of one vehicle.

    A train with a `fleet` is the typical one of many weighed vehicles. The damage then comes from
    those vehicles' own axles.
    """

    key: str
    name: str
    parts: tuple[tuple[Vehicle, int], ...]
    speed: float | None = None  # km/h
    mode: Mode = "rail"
    origin: LoadSource | None = None
    distributed: tuple[Distributed, ...] = ()
    fleet: Fleet | None = None

    @classmethod
    def alone(cls, vehicle: Vehicle) -> "Train":
        mode: Mode = "road" if vehicle.role == "lorry" else "rail"
        return cls(vehicle.key, vehicle.name, ((vehicle, 1),), None, mode, vehicle.origin)

    @cached_property
    def vehicles(self) -> tuple[Vehicle, ...]:
        return tuple(vehicle for vehicle, count in self.parts for _ in range(count))

    @cached_property
    def axles(self) -> Axles:
        """The axles of the loaded train."""
        positions: list[float] = []
        coupler = -self.vehicles[0].front
        for vehicle in self.vehicles:
            positions.append(coupler + vehicle.front)
            for spacing in vehicle.spacings:
                positions.append(positions[-1] + spacing)
            coupler = positions[-1] + vehicle.rear
        loads = [load for vehicle in self.vehicles for load in vehicle.loads]
        return Axles(np.round(positions, 9), np.array(loads), self.distributed)

    @cached_property
    def empty_axles(self) -> Axles:
        loads = [load for vehicle in self.vehicles for load in vehicle.tare_loads]
        return Axles(self.axles.positions, np.array(loads))

    @property
    def length(self) -> float:
        """The length over the buffers, in m."""
        return sum(vehicle.length * count for vehicle, count in self.parts)

    @property
    def gross(self) -> float:
        """The mass of the loaded train, in tonnes."""
        return self.axles.weight / KN_PER_TONNE

    @property
    def payload(self) -> float:
        """The payload, in tonnes."""
        return sum(vehicle.payload * count for vehicle, count in self.parts)

    @property
    def warnings(self) -> tuple[Any, ...]:
        """What is assumed or unconfirmed about the train or its vehicles."""
        origins: list[LoadSource | None] = [each.origin for each, _ in self.parts if each.origin]
        origins = origins or [self.origin]
        return tuple(dict.fromkeys(said for each in origins if each for said in each.warnings))


@dataclass(frozen=True)
class Mix:
    """Trains with their shares of the passages. `per_year` is the total that a standard gives.

    A mix with `eras` changes with time. Each era has its first year and its own mix, and `shares`
    are those of the last era.
    """

    key: str
    name: str
    shares: tuple[tuple[Train, float], ...]
    per_year: float | None = None
    origin: LoadSource | None = None
    eras: tuple[tuple[float, "Mix"], ...] = ()

    @classmethod
    def only(cls, train: Train) -> "Mix":
        return cls(train.key, train.name, ((train, 1.0),), origin=train.origin)

    @property
    def mode(self) -> Mode:
        return self.shares[0][0].mode

    @property
    def needs_speed(self) -> bool:
        """Whether a speed must be given, because a train has none. Lorries need none."""
        return self.mode == "rail" and not all(train.speed for train, _share in self.shares)

    @property
    def gross(self) -> float:
        """The mean mass of a loaded train, in tonnes."""
        return sum(train.gross * share for train, share in self.shares)

    @property
    def payload(self) -> float:
        """The mean payload in tonnes."""
        return sum(train.payload * share for train, share in self.shares)


def loaded_trains(
    tonnes: float, mix: Mix, *, net: bool, empty_returns: float = 0.0, whole: bool = False
) -> float:
    """Compute the number of loaded trains that carry a tonnage.

    Parameters
    ----------
    tonnes : float
        The tonnage, in t.
    mix : Mix
        The trains that carry it.
    net : bool
        Whether the tonnes are payload alone. Gross tonnes include the vehicles and empty returns.
    empty_returns : float
        Empty trains for each loaded one. Trains with no payload do not return empty.
    whole : bool
        Whether to round down, as the source does.

    References
    ----------
    Afonso (2007), table 5.7.
    """
    empty = sum((t.gross - t.payload) * share for t, share in mix.shares if t.payload)
    each = mix.payload if net else mix.gross + empty_returns * empty
    if each <= 0:
        raise ValueError(f"{mix.name} carries no payload, so tonnes give no number of trains")
    return float(math.floor(tonnes / each + 1e-9)) if whole else tonnes / each
