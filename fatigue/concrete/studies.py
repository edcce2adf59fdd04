"""Studies of today's traffic at a detail: the cut-off, and the characteristic moment."""

from dataclasses import dataclass, replace

import numpy as np
from django.utils.translation import gettext as _

from core.errors import InputError
from core.notices import Notice
from fatigue.inputs.detail_inputs import DetailInputs
from fatigue.models import DetailAssessment
from mechanics.concrete import cutoff, extremes
from mechanics.cycles import Cycles
from mechanics.ledger import Ledger
from mechanics.timeline import DAYS_PER_YEAR


@dataclass(frozen=True)
class CutoffStudy:
    limit: float
    vehicles: float | None
    rows: list[cutoff.CutoffResult]
    band: cutoff.CutoffBand | None
    warnings: list[Notice]


@dataclass(frozen=True)
class _CharacteristicMoment:
    """The characteristic live-load moments in kN·m. `largest` is the largest in the spectrum."""

    years: float
    exceedance: float
    moment: float
    design_moment: float | None
    largest: float
    tail: extremes.Tail
    warnings: list[Notice]

    @property
    def ratio(self) -> float | None:
        return self.moment / self.design_moment if self.design_moment else None


def cutoff_study(
    case: DetailInputs,
    *,
    cycles: str = "all",
    vehicles: float | None = None,
    multiplier: float = 1.0,
    one_slope: bool = False,
    lowest: float | None = None,
    highest: float | None = None,
) -> CutoffStudy:
    """Study the cut-off on the detail's own curve and mean-stress rule, without partial factors."""
    daily = _yearly(case.ledger())[0].repeated(1 / DAYS_PER_YEAR).scaled(multiplier)
    if cycles == "largest":
        vehicles = vehicles or _daily_passages(case)
        daily = cutoff.largest(daily, vehicles)
    try:
        corrected = replace(daily, ranges=case.resistance.effective_ranges(daily))
    except ValueError as error:
        raise InputError(_("The study cannot be made: %s.") % error) from None
    curve = case.resistance.curve
    limit = cutoff.fatigue_limit(case.detail.sn_curve.below_knee("haibach"))
    rows = cutoff.study(corrected, curve.below_knee("same") if one_slope else curve, limit)
    used = vehicles if cycles == "largest" else None
    return CutoffStudy(
        limit, used, rows, cutoff.band(rows, lowest, highest), assessed_warnings(case)
    )


def characteristic_moment(
    case: DetailInputs, *, years: float = 50, exceedance: float = 25, threshold: float | None = None
) -> _CharacteristicMoment:
    """Estimate the characteristic moment of the traffic.

    Each cycle's range is taken as a vehicle's moment, so a gauge's drift has no effect.
    """
    section = getattr(case.detail, "concrete_section", None)
    if section is None:
        raise InputError(_("The detail needs a concrete section, to turn stress into moment."))
    yearly, level = _yearly(case.ledger(corrosion=False))
    moments = yearly.ranges / level / section.stress_per_moment
    largest = float(moments.max(initial=0.0))
    try:
        tail = extremes.fit_tail(moments, yearly.counts, threshold or largest / 2)
    except ValueError:
        raise InputError(
            _(
                "Too few different moments lie above the threshold to fit a tail. That takes "
                "recorded or weighed traffic, and perhaps a lower threshold."
            )
        ) from None
    design = getattr(getattr(case.detail, "concrete_design", None), "live_moment_max", None)
    moment = tail.characteristic(years, exceedance / 100)
    return _CharacteristicMoment(
        years, exceedance, moment, design, largest, tail, assessed_warnings(case)
    )


def assessed_warnings(case: DetailInputs) -> list[Notice]:
    """Return the warnings of the detail's assessment, whose cycles the studies share."""
    current = DetailAssessment.objects.filter(assessment__current_for=case.detail.bridge)
    return current.filter(detail=case.detail).values_list("warnings", flat=True).first() or []


def _yearly(ledger: Ledger) -> tuple[Cycles, float]:
    """Return a year of today's cycles, or else of the latest known, and their stress level."""
    known = np.flatnonzero((ledger.uncovered == 0) & ledger.repeats.any(axis=0))
    known = known[known <= ledger.today]
    if not len(known):
        raise InputError(_("The detail has no stress cycles for a known length of time."))
    start, end = ledger.edges[known[-1] : known[-1] + 2]
    cycles = ledger.cycles_between(start, end).repeated(1 / (end - start))
    return cycles, float(ledger.service.stress_level(start))


def _daily_passages(case: DetailInputs) -> float:
    passages = case.bridge_case.passages
    yearly = passages.at(np.array([case.now]))[0] if passages else 0.0
    if yearly <= 0:
        raise InputError(_("Give the vehicles a day: the bridge has no number of passages."))
    return float(yearly) / DAYS_PER_YEAR
