"""The trains, lorries, load models and mixes of the codes. This package needs no database."""

from dataclasses import replace
from functools import cache

from core.errors import InputError
from core.i18n import gettext as _
from core.i18n import language
from core.names import local_name
from mechanics.traffic import Mix, Train, Vehicle
from traffic.catalogue import brazil, historic, rail, road

__all__ = ["get", "trains"]

# The mix whose trains follow the year. It is the default for a railway.
BY_ERA = historic.BY_ERA


def trains() -> dict[str, Train]:
    """Return every built-in train, lorry and load model, by its key.

    Names are in the active language. See `get` for the public attributes of each.
    """
    return _trains(language())


def mixes() -> dict[str, Mix]:
    return _mixes(language())


def vehicles() -> dict[str, Vehicle]:
    """Return the rolling stock that users may put into their own trains."""
    return _vehicles(language())


def get(key: str) -> Train:
    """Look up a built-in train, lorry or load model.

    Parameters
    ----------
    key : str
        A key of `trains()`, such as "en1991:train-5" or "en1991:lm71".

    Returns
    -------
    Train
        Its public attributes are `key`, `name`, `speed` (km/h, or None) and `axles` (an `Axles`, in
        kN and m).

    Raises
    ------
    InputError
        If the catalogue has no such key.
    """
    if key not in trains():
        raise InputError(_("The catalogue has no train “%(key)s”.") % {"key": key})
    return trains()[key]


@cache
def _trains(_language: str | None) -> dict[str, Train]:
    listed = (*rail.TRAINS, *historic.TRAINS, *brazil.TRAINS, *road.TRAINS)
    return {each.key: _local_train(each) for each in listed}


@cache
def _mixes(_language: str | None) -> dict[str, Mix]:
    listed = (historic.MIX_BY_ERA, *rail.MIXES, *historic.ERA_MIXES, *road.MIXES)
    return {each.key: _local_mix(each) for each in listed}


@cache
def _vehicles(_language: str | None) -> dict[str, Vehicle]:
    return {each.key: _local_vehicle(each) for each in (*brazil.VEHICLES, *rail.VEHICLES)}


def _local_vehicle(vehicle: Vehicle) -> Vehicle:
    return replace(vehicle, name=local_name(vehicle))


def _local_train(train: Train) -> Train:
    parts = tuple((_local_vehicle(vehicle), count) for vehicle, count in train.parts)
    return replace(train, name=local_name(train), parts=parts)


def _local_mix(mix: Mix) -> Mix:
    shares = tuple((get(train.key), share) for train, share in mix.shares)
    eras = tuple((start, _local_mix(era)) for start, era in mix.eras)
    return replace(mix, name=local_name(mix), shares=shares, eras=eras)
