"""Raise a detail's stress for the loss of section that inspections have measured."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from mechanics.ledger import Measured, Service, Source
from mechanics.timeline import decimal_year

# The ledger follows the rise in steps of about 2 %.
_STEP = 1.02
# A loss that is found on the day of a replacement is the old member's.
_MOMENT = 1e-6

_Losses = Sequence[tuple[date, float]]


@dataclass(frozen=True)
class StressRise:
    """The ratio of the stress to that of the sound section, over time."""

    service: Service

    def of_service(self, service: Service) -> Service:
        changes = (*service.stress_changes, *self.service.stress_changes)
        return replace(service, stress_changes=changes)

    def of_measured(self, pieces: Sequence[Measured]) -> Sequence[Measured]:
        """Scale the cycles of gauges on sound steel, which do not feel the loss."""
        return [replace(p, cycles=p.cycles.scaled(self._at(p.at))) for p in pieces]

    def of_source(self, source: Source) -> Source:
        """Scale the spectra that have a date, because they too describe the sound section."""
        return source.with_dated_scaled(self._at)

    def _at(self, year: float) -> float:
        return float(self.service.stress_level(year))


def stress_rise(losses: _Losses, sound: Service, corroded: Service) -> StressRise:
    """Find the rise in stress that the measured losses add to that of modelled corrosion."""
    measured = replace(sound, stress_changes=tuple(_changes(losses, sound)))
    marks = (*measured.stress_changes, *corroded.stress_changes)
    years = np.unique([at for at, _factor in marks])
    modelled = corroded.stress_level(years) / sound.stress_level(years)
    excess = np.maximum(measured.stress_level(years) / modelled, 1.0)
    same_member = np.diff(sound.born(years), prepend=-1.0) == 0
    factors = excess / np.where(same_member, np.roll(excess, 1), 1.0)
    changes = ((float(at), float(f)) for at, f in zip(years, factors, strict=True))
    return StressRise(
        replace(sound, stress_changes=tuple(c for c in changes if abs(c[1] - 1) > 1e-12))
    )


def greatest_loss(losses: _Losses, service: Service) -> tuple[date, float] | None:
    """Give the date and share of the greatest loss of the member that is in place today."""
    if not losses:
        return None
    born = service.born(service.now)
    own = [loss for loss in losses if service.born(decimal_year(loss[0]) - _MOMENT) == born]
    return max(own, key=lambda loss: (loss[1], loss[0]), default=None)


def _changes(losses: _Losses, service: Service) -> Iterator[tuple[float, float]]:
    """Turn the measured losses into changes of stress.

    The loss grows evenly from one measurement to the next, never shrinks, and then stays.
    """
    member, since, lost = None, 0.0, 0.0
    for day, share in sorted(losses, key=lambda loss: (loss[0], -loss[1])):
        when = max(decimal_year(day) - _MOMENT, service.start)
        if (born := float(service.born(when))) != member:
            member, since, lost = born, born, 0.0
        share = max(share, lost)
        steps = math.ceil(math.log((1 - lost) / (1 - share)) / math.log(_STEP))
        left = np.linspace(1 - lost, 1 - share, steps + 1)
        for i in range(steps):
            yield since + (when - since) * (i + 0.5) / steps, float(left[i] / left[i + 1])
        since, lost = when, share
