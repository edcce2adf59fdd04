"""Compare a detail's measured stress with what its stress model computes for the same time."""

from dataclasses import dataclass

import numpy as np
from django.utils.translation import gettext as _

from core.errors import InputError
from core.notices import Notice, NoticeKind, gettext_noop
from core.numbers import significant
from fatigue.computed import lines
from fatigue.computed.models import StressModel
from fatigue.computed.sources import model_of
from fatigue.computed.streams import compute
from fatigue.inputs.detail_inputs import DetailInputs
from mechanics.cycles import Cycles
from mechanics.ledger import Measured
from mechanics.timeline import DAYS_PER_YEAR, SECONDS_PER_YEAR, Rate
from traffic.flows import Traffic

# A gauge's noise makes millions of small cycles that no model has. Both sides leave out ranges
# below this share of the largest computed one.
_NOISE = 0.05

_FEW_DAYS = NoticeKind(
    "comparison.few_days",
    gettext_noop("The recordings stand for under a week of traffic: it may not be typical."),
)
_DIFFER_WIDELY = NoticeKind(
    "comparison.differ_widely",
    gettext_noop(
        "They differ widely. Check the gauge’s factor, the section and the traffic history."
    ),
)


@dataclass(frozen=True)
class Side:
    cycles: Cycles
    count: float
    max_range: float
    damage: float


@dataclass(frozen=True)
class StressComparison:
    """Measured against computed cycles.

    `computed` leaves out the model's present ratio, so applying `ratio` twice is safe.
    """

    measured: Side
    computed: Side
    ratio: float  # of stresses: the one that makes Σ n·Δσ^m equal
    slope: float
    gate: float  # MPa
    days: float  # of traffic
    warnings: list[Notice]


def compare(case: DetailInputs) -> StressComparison | None:
    """Compare measured and computed cycles.

    Return None unless there are recordings, a model, and traffic at the time of the recordings.
    """
    model, traffic = model_of(case.detail), case.traffic
    if not (model and traffic and case.measured):
        return None
    source = compute(traffic, lines.response(model)).source
    running = Rate(traffic.passages.edges, np.sign(traffic.passages.values))
    seen, expected, years = [], [], 0.0
    for piece in case.measured.pieces if source else ():
        span = _during(piece, running, traffic)
        if source and span > 0 and piece.idle < 1 and not piece.misdated:
            # A gauge is idle in a closure, which the rates allow for already.
            whole = span if piece.passages else piece.seconds / SECONDS_PER_YEAR
            live = min((1 - piece.idle) * whole / span, 1.0)
            level = float(case.service.stress_level(piece.at)) / model.stress_ratio
            expected += [
                stream.cycles.scaled(level).repeated(live * _during(piece, stream.rate, traffic))
                for stream in source.streams
            ]
            seen.append(piece.cycles)
            years += live * span
    computed = _above(Cycles.join(expected), 0.0)
    if not len(computed):
        return None
    gate, slope = _NOISE * computed.max_range, case.resistance.curve.slope
    both = [_above(cycles, gate) for cycles in (Cycles.join(seen), computed)]
    sums = [float(cycles.counts @ cycles.ranges**slope) for cycles in both]
    ratio, days = (sums[0] / sums[1]) ** (1 / slope), float(years * DAYS_PER_YEAR)
    measured, modelled = (Side(c, c.total, c.max_range, case.resistance.damage(c)) for c in both)
    return StressComparison(measured, modelled, ratio, slope, gate, days, _warnings(ratio, days))


def apply_ratio(case: DetailInputs) -> StressModel:
    """Multiplies the model's stresses by the measured ratio, in place of any earlier one."""
    comparison, model = compare(case), model_of(case.detail)
    if comparison is None or model is None:
        raise InputError(nothing_to_compare())
    if not 0.05 <= comparison.ratio <= 20:
        text = _("A ratio of %s is too far from 1 to apply. Check the gauge and the model.")
        raise InputError(text % significant(comparison.ratio))
    model.stress_ratio = round(comparison.ratio, 4)
    model.save(update_fields=["stress_ratio"])
    return model


def nothing_to_compare() -> str:
    return _("The detail has no recordings from a time that its traffic history includes.")


def _during(piece: Measured, rate: Rate, traffic: Traffic) -> float:
    """Integrate `rate` over a recorded piece.

    A piece may be a month long, and traffic may change within it.
    """
    at = np.array([piece.at])
    if not piece.passages:
        return float(rate.between(np.append(at, piece.at + piece.seconds / SECONDS_PER_YEAR))[0])
    a_year = traffic.passages.at(at)[0]
    return float(rate.at(at)[0] * piece.passages / a_year) if a_year > 0 else 0.0


def _above(cycles: Cycles, gate: float) -> Cycles:
    keep = (cycles.ranges > gate) & (cycles.counts > 0)
    return Cycles(cycles.ranges[keep], cycles.means[keep], cycles.counts[keep])


def _warnings(ratio: float, days: float) -> list[Notice]:
    warnings = []
    if days < 7:
        warnings.append(_FEW_DAYS())
    if not 0.5 <= ratio <= 1.5:
        warnings.append(_DIFFER_WIDELY())
    return warnings
