"""Model the corrosion of a detail's steel, and the rise in stress that it causes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from bridges.models import Detail
from fatigue.concrete.models import ConcreteSection, Corrosion
from mechanics import corrosion
from mechanics.arrays import Floats
from mechanics.ledger import Measured, Service, Source
from mechanics.timeline import decimal_year

# The ledger follows the rise in steps of 2 %, until the stress has trebled.
_STEP, HIGHEST_RISE = 1.02, 3.0
_MEASURED_RATE_VARIATION = 0.2  # assumed
_AREAS = np.linspace(0.02, 1.0, 15)


@dataclass(frozen=True)
class CorrosionLaw:
    """Corrosion from the age `start` at `rate`. `stress_rise` is a function of A/A₀.

    `dead_share` is a bar's dead-load stress over its ultimate strength, where Goodman's rule holds.
    """

    diameter: float
    start: float
    start_scatter: float
    rate: float
    rate_variation: float
    stress_rise: Callable[[Floats], Floats]
    dead_share: float
    causes: corrosion.Start | None = None

    @property
    def measured(self) -> bool:
        return self.causes is None

    def area(self, ages: Floats) -> Floats:
        return corrosion.area_ratio(ages - self.start, self.rate, self.diameter)

    def rise(self, area: Floats) -> Floats:
        """Compute the rise of the stress ranges.

        The dead-load stress rises too, which Goodman's rule turns into more range.
        """
        stress = self.stress_rise(area)
        return stress * (1 - self.dead_share) / np.maximum(1 - stress * self.dead_share, 1e-6)

    def factor(self, ages: Floats) -> Floats:
        return self.rise(np.maximum(self.area(ages), 1e-6))


def law(detail: Detail, service: Service) -> CorrosionLaw | None:
    row: Corrosion | None = getattr(detail, "corrosion", None)
    if row is None:
        return None
    effect = _stress_rise(detail), _dead_share(detail)
    if row.basis == row.Basis.MEASURED and row.measured_on and row.loss:
        when = decimal_year(row.measured_on)
        # A loss that is found on the day of a replacement is the old member's.
        age = when - float(service.born(when - 1e-6))
        start = row.start_age if row.start_age and row.start_age < age else age / 2
        rate = corrosion.rate_from_loss(row.loss / 100, age - start, row.diameter)
        return CorrosionLaw(row.diameter, start, 0.0, rate, _MEASURED_RATE_VARIATION, *effect)
    causes = corrosion.start(row.exposure, service.start)
    rate = corrosion.initial_rate(row.exposure)
    return CorrosionLaw(
        row.diameter, causes.age, causes.scatter, rate, corrosion.RATE_VARIATION, *effect, causes
    )


def apply_corrosion(
    detail: Detail, service: Service, measured: Sequence[Measured], *, rising: bool
) -> tuple[Service, Sequence[Measured]]:
    """Apply corrosion to the service life and the recordings.

    With `rising` off, give those of an intact member.

    A gauge on the steel feels the corrosion. One on the concrete gives the moment, and does not.
    """
    found = law(detail, service)
    if found is None:
        return service, measured
    moments = np.array([piece.at for piece in measured])
    scales = np.ones(len(moments))
    section = getattr(detail, "concrete_section", None)
    if section and section.gauge_place == section.GaugePlace.STEEL:
        area = found.area(moments - service.born(moments))
        scales /= found.stress_rise(np.maximum(area, 1 / HIGHEST_RISE))
    if rising:
        changes = _stress_changes(found, service)
        scales *= replace(service, stress_changes=changes).stress_level(moments)
        service = replace(service, stress_changes=(*service.stress_changes, *changes))
    pairs = zip(measured, scales, strict=True)
    return service, [replace(piece, cycles=piece.cycles.scaled(scale)) for piece, scale in pairs]


def as_built(source: Source, intact: Service, corroding: Service) -> Source:
    """Correct dated spectra for corrosion.

    The ledger takes a dated spectrum to include that day's corrosion, but it describes sound steel.
    """
    return source.with_dated_scaled(
        lambda year: float(corroding.stress_level(year) / intact.stress_level(year))
    )


def _stress_changes(found: CorrosionLaw, service: Service) -> tuple[tuple[float, float], ...]:
    """Divide the rise in stress into steps.

    Each step lies where the true rise is halfway up it, so that the errors cancel.
    """
    ages = np.arange(0.0, service.end - service.start + 1, 0.25)
    halfway = _STEP ** np.arange(0.5, np.log(HIGHEST_RISE) / np.log(_STEP))
    at_ages = np.interp(halfway, found.factor(ages), ages, right=np.inf)
    births = np.unique([service.start, *(t for t in service.replacements if t > service.start)])
    return tuple(
        (float(born + age), _STEP)
        for born, gone in pairwise([*births, service.end])
        for age in at_ages
        if born + age < gone
    )


def _stress_rise(detail: Detail) -> Callable[[Floats], Floats]:
    """Compute the rise in stress by solving the corroded section. Without a section, it is A₀/A."""
    section: ConcreteSection | None = getattr(detail, "concrete_section", None)
    forces = np.ones(len(_AREAS))
    if section:
        shapes = (section.shape.corroded(area, tendons=section.is_tendon) for area in _AREAS)
        stresses = np.array([shape.stress_per_moment(section.steel_depth) for shape in shapes])
        forces = _AREAS * stresses / stresses[-1]
    return lambda area: np.interp(area, _AREAS, forces) / area


def _dead_share(detail: Detail) -> float:
    section = getattr(detail, "concrete_section", None)
    if detail.mean_stress != Detail.MeanStress.GOODMAN or (section and section.is_tendon):
        return 0.0
    return max(detail.dead_load_stress, 0.0) / (detail.ultimate_strength or np.inf)
