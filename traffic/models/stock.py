"""Users' own vehicles and trains. All lines share them, and name them by key as the catalogue's."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any, cast

from django.apps import apps
from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Q, QuerySet
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from bridges.inputs import AssessmentInput
from bridges.key_references import KeptWhileUsed, kinds_among
from bridges.models import Bridge, Line
from core.errors import InputError
from core.fields import number
from core.notices import Notice, NoticeKind, gettext_noop
from mechanics.traffic import LoadSource, Mix, Role, Train, Vehicle
from traffic import catalogue
from traffic.wim import fleets
from traffic.wim.models import WEIGHED

MOST_PARTS = 100
MOST_OF_A_VEHICLE = 500
MOST_PAYLOAD = 1000
_MOST_AXLES = 4000
_MOST_AXLES_OF_A_VEHICLE = 60
_HEAVIEST_AXLE = 1000
# An axle no heavier than this, in kN, was probably typed in tonnes.
_SUSPECT_AXLE = {"lorry": 15, "other": 40}

_LIGHT_AXLES = NoticeKind(
    "train.light_axles",
    gettext_noop("The axles of “%s” are very light: are they in tonnes, not kN?"),
)
_FIGURES_ASSUMED = NoticeKind(
    "train.figures_assumed", gettext_noop("Some figures of “%s” are assumed.")
)


def _is_number(value: Any, low: float, high: float) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and low <= value <= high


def _are_numbers(values: Any, low: float, high: float) -> bool:
    return isinstance(values, list) and all(_is_number(value, low, high) for value in values)


def _periods(keys: Iterable[str]) -> QuerySet[Any]:
    return apps.get_model("traffic", "Period").objects.filter(makeup__in=list(keys))


def _bridges_under(keys: Iterable[str]) -> QuerySet[Bridge]:
    periods = _periods(keys)
    return Bridge.objects.filter(
        Q(pk__in=periods.values("traffic_history__bridge"))
        | Q(line__in=periods.values("traffic_history__line"))
    )


def _check_periods_still_hold(before: Train, after: Train) -> None:
    periods = list(_periods([before.key]))
    if periods and before.mode != after.mode:
        raise InputError(_("A traffic history uses it, so it cannot change between rail and road."))
    if not after.payload and any(period.needs_payload for period in periods):
        raise InputError(
            _("A traffic history gives “%s” net tonnes or empty returns, so it needs a payload.")
            % before.name
        )


class CustomVehicle(KeptWhileUsed, AssessmentInput):
    class Kind(models.TextChoices):
        WAGON = "wagon", _("Wagon")
        LOCOMOTIVE = "locomotive", _("Locomotive")
        COACH = "coach", _("Coach")
        LORRY = "lorry", _("Lorry")

    PREFIX = "vehicle:"

    name = models.CharField(_("name"), max_length=200, unique=True)
    role = models.CharField(_("kind"), max_length=10, choices=Kind, default=Kind.WAGON)
    loads = models.JSONField(_("axle loads (kN)"))
    empty_loads = models.JSONField(_("axle loads when empty (kN)"), default=list, blank=True)
    spacings = models.JSONField(_("axle spacings (m)"), default=list, blank=True)
    front = number(_("front coupler to first axle (m)"), 0, 50)
    rear = number(_("last axle to rear coupler (m)"), 0, 50)
    source = models.CharField(_("source"), max_length=300, blank=True)
    assumed = models.BooleanField(
        _("some of these figures are assumed"),
        default=False,
        help_text=_("Every assessment that uses the vehicle then says so."),
    )

    class Meta:
        ordering = ["name"]
        verbose_name = _("vehicle")
        verbose_name_plural = _("vehicles")

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("train", args=[self.key])

    def clean(self) -> None:
        if self.loads is None:  # the field has its own error
            return
        if errors := self._axle_errors():
            raise ValidationError(errors)
        if self.pk and None not in (self.front, self.rear):
            try:
                self._check_users()
            except InputError as error:
                raise ValidationError(str(error)) from None

    def _axle_errors(self) -> dict[str, Any]:
        loads, empty, spacings = self.loads, self.empty_loads, self.spacings
        out_of_range = _("Each load must be above 0 and at most %d kN.") % _HEAVIEST_AXLE
        if not loads or not _are_numbers(loads, 1e-3, _HEAVIEST_AXLE):
            return {"loads": out_of_range}
        if len(loads) > _MOST_AXLES_OF_A_VEHICLE:
            return {"loads": _("A vehicle has at most %d axles.") % _MOST_AXLES_OF_A_VEHICLE}
        errors: dict[str, Any] = {}
        counts = {"axles": len(loads), "gaps": len(loads) - 1}
        if not _are_numbers(spacings, 0.1, 100):
            errors["spacings"] = _("Each spacing must be from 0.1 to 100 m.")
        elif len(spacings) != len(loads) - 1:
            errors["spacings"] = (
                _("The vehicle has %(axles)d axles, so give %(gaps)d spacings.") % counts
            )
        if not _are_numbers(empty, 1e-3, _HEAVIEST_AXLE):
            errors["empty_loads"] = out_of_range
        elif empty and len(empty) != len(loads):
            errors["empty_loads"] = _("Give one for each of the %(axles)d axles.") % counts
        elif any(tare > full for tare, full in zip(empty, loads, strict=False)):
            errors["empty_loads"] = _("An axle cannot weigh more empty than loaded.")
        return errors

    def _check_users(self) -> None:
        before, after = Stock(), Stock()
        after.own_vehicles[self.key] = self.as_vehicle()
        for key in self._keys_of_users():
            _check_periods_still_hold(before.train(key), after.train(key))

    def dependants(self) -> list[str]:
        return [*(train.name for train in self.trains()), *kinds_among(_periods([self.key]))]

    def affected_bridges(self) -> QuerySet[Bridge]:
        return _bridges_under(self._keys_of_users())

    def _keys_of_users(self) -> list[str]:
        direct = [self.key] if _periods([self.key]).exists() else []
        return direct + [train.key for train in self.trains()]

    @property
    def key(self) -> str:
        return f"{self.PREFIX}{self.pk}"

    def trains(self) -> list["CustomTrain"]:
        trains = CustomTrain.objects.all()
        return [t for t in trains if any(part["vehicle"] == self.key for part in t.parts)]

    def as_vehicle(self) -> Vehicle:
        return Vehicle(
            self.key,
            self.name,
            cast(Role, self.role),
            tuple(self.loads),
            tuple(self.spacings),
            self.front,
            self.rear,
            tuple(self.empty_loads) or None,
            LoadSource(self.source or str(_("User-defined")), "", self._warnings()),
        )

    def _warnings(self) -> tuple[Notice, ...]:
        if max(self.loads) <= _SUSPECT_AXLE.get(self.role, _SUSPECT_AXLE["other"]):
            return (_LIGHT_AXLES(name=self.name),)
        return (_FIGURES_ASSUMED(name=self.name),) if self.assumed else ()


class CustomTrain(KeptWhileUsed, AssessmentInput):
    PREFIX = "train:"

    name = models.CharField(_("name"), max_length=200, unique=True)
    speed = number(_("usual speed (km/h)"), 1, 500)
    # From the front: [{"vehicle": key, "count", "payload": tonnes or None for full, "turned"}]
    parts = models.JSONField(_("vehicles"))
    source = models.CharField(_("source"), max_length=300, blank=True)

    class Meta:
        ordering = ["name"]
        verbose_name = _("train")
        verbose_name_plural = _("trains")

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("train", args=[self.key])

    def clean(self) -> None:
        if self.parts is None:  # the field has its own error
            return
        stock = Stock()
        try:
            train = self.as_train(stock)
            if self.pk:
                _check_periods_still_hold(stock.train(self.key), train)
        except InputError as error:
            raise ValidationError({"parts": str(error)}) from None

    def dependants(self) -> list[str]:
        return kinds_among(_periods([self.key]))

    def affected_bridges(self) -> QuerySet[Bridge]:
        return _bridges_under([self.key])

    @property
    def key(self) -> str:
        return f"{self.PREFIX}{self.pk}"

    def as_train(self, stock: "Stock") -> Train:
        """Build the train from its parts. Raises InputError if they do not make a train."""
        parts = tuple((stock.as_run(part), part["count"]) for part in self.parts)
        if not 0 < len(parts) <= MOST_PARTS:
            raise InputError(_("Give from 1 to %d rows of vehicles.") % MOST_PARTS)
        if sum(len(vehicle.loads) * count for vehicle, count in parts) > _MOST_AXLES:
            raise InputError(_("A train has at most %d axles.") % _MOST_AXLES)
        on_road = {vehicle.role == "lorry" for vehicle, _count in parts}
        if len(on_road) > 1:
            raise InputError(_("A lorry cannot be coupled to railway vehicles."))
        warnings = (w for each, _count in parts if each.origin for w in each.origin.warnings)
        origin = LoadSource(
            self.source or str(_("User-defined")), "", tuple(dict.fromkeys(warnings))
        )
        return Train(
            self.key, self.name, parts, self.speed, "road" if on_road.pop() else "rail", origin
        )


class Stock:
    """Look up vehicles, trains and mixes by key, in the catalogue and among users' own.

    It reads each table at most once.
    """

    @cached_property
    def own_vehicles(self) -> dict[str, Vehicle]:
        return {row.key: row.as_vehicle() for row in CustomVehicle.objects.all()}

    @cached_property
    def _own_trains(self) -> dict[str, CustomTrain]:
        return {row.key: row for row in CustomTrain.objects.all()}

    def __init__(self) -> None:
        self._makeups: dict[str, Mix] = dict(catalogue.mixes())
        self._weighed: dict[Line | Bridge | None, dict[str, Mix]] = {}

    def vehicles(self) -> list[Vehicle]:
        return [*self.own_vehicles.values(), *catalogue.vehicles().values()]

    def own_trains(self) -> list[Train]:
        """Users' trains, and their lorries, which run alone."""
        lorries = [key for key, each in self.own_vehicles.items() if each.role == "lorry"]
        return [self.train(key) for key in (*self._own_trains, *lorries)]

    def trains(self) -> list[Train]:
        return [*self.own_trains(), *catalogue.trains().values()]

    def vehicle(self, key: str) -> Vehicle:
        found = catalogue.vehicles().get(key) or self.own_vehicles.get(key)
        if found is None:
            raise InputError(_("There is no vehicle “%s”.") % key)
        return found

    def as_run(self, part: dict[str, Any]) -> Vehicle:
        """Return the vehicle of a train's part, loaded and turned as the part says."""
        vehicle = self.vehicle(part["vehicle"])
        if part.get("payload") is not None:
            if not vehicle.payload:
                message = _("“%s” has no empty axle loads, so its payload cannot be set.")
                raise InputError(message % vehicle.name)
            vehicle = vehicle.carrying(part["payload"])
        return vehicle.turned() if part.get("turned") else vehicle

    def train(self, key: str) -> Train:
        if key in catalogue.trains():
            return catalogue.get(key)
        if key in self._own_trains:
            return self._own_trains[key].as_train(self)
        if vehicle := catalogue.vehicles().get(key) or self.own_vehicles.get(key):
            return Train.alone(vehicle)
        raise InputError(_("There is no train, lorry or mix “%s”.") % key)

    def weighed(self, owner: Line | Bridge | None) -> dict[str, Mix]:
        """Return the data sets that the traffic of a line or bridge may use, by key."""
        if owner not in self._weighed:
            self._weighed[owner] = fleets.serving(owner)
        return self._weighed[owner]

    def makeup(self, key: str) -> Mix:
        """Return the mix that runs in a period.

        A new kind of traffic needs only a key that gives a Mix here.
        """
        if key not in self._makeups and key.startswith(WEIGHED):
            self._makeups |= fleets.named(key)
        if key not in self._makeups:
            train = self.train(key)
            if train.distributed:
                message = _("%s is a load model for design, with no end: it cannot run as traffic.")
                raise InputError(message % train.name)
            if train.mode == "rail" and (
                key in catalogue.vehicles() or key.startswith(CustomVehicle.PREFIX)
            ):
                raise InputError(_("%s is a single vehicle: build a train of it.") % train.name)
            self._makeups[key] = Mix.only(train)
        return self._makeups[key]

    def makeups(self) -> list[Mix]:
        trains = (Mix.only(train) for train in self.trains() if not train.distributed)
        return [*catalogue.mixes().values(), *trains]
