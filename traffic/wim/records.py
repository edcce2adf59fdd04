"""Check weighed vehicles for plausibility, and join wagons into trains."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from core.i18n import gettext as _

_GROSS_TOLERANCE = 0.1
_SHORTEST_SPACING = 0.5


class _Bounds(NamedTuple):
    axles: int
    load: float  # kN
    spacing: float  # m
    speed: float  # km/h


_MOST = {"road": _Bounds(30, 400, 25, 200), "rail": _Bounds(4000, 600, 40, 400)}


@dataclass(slots=True)
class VehicleRecord:
    """A weighed vehicle, in kN, m, km/h and seconds since 1970, from `line` of its file."""

    line: int
    loads: list[float]
    spacings: list[float]
    time: float | None = None
    speed: float | None = None
    lane: str = ""
    label: str = ""
    gross: float | None = None  # as stated
    axles: int | None = None  # as stated
    train: str = ""
    gap: float | None = None  # from the last axle of the vehicle before
    length: float | None = None  # over the buffers


@dataclass(frozen=True)
class Rejected:
    line: int
    reason: str
    too_heavy: bool = False
    lane: str | None = None  # None where it could not be read
    time: float | None = None


def plausible_vehicles(
    items: Iterable[VehicleRecord | Rejected], mode: str
) -> Iterator[VehicleRecord | Rejected]:
    """Yield each plausible lorry or whole train, and a rejection for each of the others."""
    for item in _trains(items) if mode == "rail" else items:
        yield (
            item
            if isinstance(item, Rejected)
            else _record_or_rejection(_fault(item, _MOST[mode]), item)
        )


def _record_or_rejection(fault: Rejected | None, record: VehicleRecord) -> VehicleRecord | Rejected:
    """Return the record, or else its rejection with the lane and the time at which it crossed."""
    return replace(fault, lane=record.lane, time=record.time) if fault else record


def _fault(record: VehicleRecord, most: _Bounds) -> Rejected | None:
    loads, spacings = record.loads, record.spacings
    if reason := _contradiction(record):
        return Rejected(record.line, reason)
    if not 2 <= len(loads) <= most.axles:
        reason = _("The number of axles, %(found)d, is not from 2 to %(most)d.")
        return Rejected(record.line, reason % {"found": len(loads), "most": most.axles})
    if max(loads) > most.load:
        reason = _("An axle of %(found).4g kN is above %(most)g kN.")
        return Rejected(record.line, reason % {"found": max(loads), "most": most.load}, True)
    if min(loads) <= 0:
        reason = _("An axle load is zero, negative or missing.")
    elif min(spacings) < _SHORTEST_SPACING or max(spacings) > most.spacing:
        reason = _("An axle spacing is not from 0.5 to %g m.") % most.spacing
    elif record.speed is not None and not 1 <= record.speed <= most.speed:
        reason = _("The speed is not from 1 to %g km/h.") % most.speed
    return Rejected(record.line, reason) if reason else None


def _contradiction(record: VehicleRecord) -> str:
    count, total = len(record.loads), sum(record.loads)
    if not count:
        return _("There is no axle load.")
    if record.axles is not None and record.axles != count:
        text = _("It states %(stated)d axles, but has %(found)d loads.")
        return text % {"stated": record.axles, "found": count}
    if len(record.spacings) != count - 1:
        text = _("It has %(loads)d axle loads and %(spacings)d spacings.")
        return text % {"loads": count, "spacings": len(record.spacings)}
    if record.gross is not None and abs(record.gross - total) > _GROSS_TOLERANCE * total:
        text = _("The gross weight is %(stated).4g kN, but the axles add up to %(found).4g kN.")
        return text % {"stated": record.gross, "found": total}
    return ""


def _trains(items: Iterable[VehicleRecord | Rejected]) -> Iterator[VehicleRecord | Rejected]:
    """Join the consecutive records of each train. An unreadable row rejects its whole train."""
    parts: list[VehicleRecord] = []
    unread: list[Rejected] = []
    spoilt: Rejected | None = None
    for item in items:
        if isinstance(item, Rejected):
            unread.append(item)
            continue
        if parts and item.train and (item.train, item.lane) == (parts[0].train, parts[0].lane):
            spoilt = spoilt or next(iter(unread), None)
        else:
            yield from [_train(parts, spoilt)] if parts else ()
            yield from unread
            parts, spoilt = [], None
        parts.append(item)
        unread = []
    yield from [_train(parts, spoilt)] if parts else ()
    yield from unread


def _train(parts: list[VehicleRecord], spoilt: Rejected | None) -> VehicleRecord | Rejected:
    train = spoilt or _coupled(parts)
    return _record_or_rejection(train, parts[0]) if isinstance(train, Rejected) else train


def _coupled(parts: list[VehicleRecord]) -> VehicleRecord | Rejected:
    loads: list[float] = []
    spacings: list[float] = []
    for before, part in zip([None, *parts], parts, strict=False):
        if reason := _contradiction(part):
            return Rejected(part.line, reason)
        if before:
            gap = _gap(before, part)
            if gap is None:
                return Rejected(part.line, _("A vehicle in a train needs its gap or its length."))
            spacings.append(gap)
        loads += part.loads
        spacings += part.spacings
    return replace(parts[0], loads=loads, spacings=spacings, gross=None, axles=None)


def _gap(before: VehicleRecord, part: VehicleRecord) -> float | None:
    if part.gap is not None or before.length is None or part.length is None:
        return part.gap
    return (before.length - sum(before.spacings) + part.length - sum(part.spacings)) / 2
