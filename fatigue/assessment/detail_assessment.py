"""Compute the result of one detail. Nothing here writes to the database."""

import numpy as np
from django.forms.models import model_to_dict

from bridges.models import Repair
from core import notices
from core.names import local_name
from core.notices import Notice, NoticeKind, Severity, gettext_noop
from core.numbers import percent, significant
from fatigue.assessment import assumed_values, inspection_results, series, short_records
from fatigue.assessment.cases import DetailCase
from fatigue.common import durations
from fatigue.common.classes import Class
from fatigue.common.contributions import Contribution
from fatigue.common.stored_life import curve_fields
from fatigue.concrete import contribution as concrete
from fatigue.methods import governing
from fatigue.models import DetailAssessment
from mechanics.cycles import Cycles
from mechanics.ledger import Origin
from mechanics.life import Life
from mechanics.timeline import decimal_year
from monitoring.signals.time_wording import duration

_WEEK_IN_SECONDS = 7 * 86400
# MPa. Most cycles are noise about the level at rest, so a zeroed gauge has them within this.
_OFF_ZERO = 10.0
# Gauges contradict the other sources where they show this many times their damage, which is a
# quarter more stress at slope 3, and would use a tenth of the life in a century.
_EXCESS, _NOTABLE_DAMAGE_A_YEAR = 2.0, 1e-3

CANNOT_ASSESS = NoticeKind(
    "assessment.failed", gettext_noop("It cannot be assessed: %s"), Severity.ERROR
)
_CHECKS_INCOMPLETE = NoticeKind(
    "assessment.checks_incomplete", gettext_noop("Its checks are incomplete: %s"), Severity.ERROR
)
_TIME_WITHOUT_DATA = NoticeKind(
    "assessment.time_without_data",
    gettext_noop(
        "There is no data for %(years)s of its life (%(share)s). That damage is missing, so the "
        "true figures are higher."
    ),
    years=durations.duration,
    share=percent,
)
_FORECAST_ENDS = NoticeKind(
    "assessment.forecast_ends",
    gettext_noop("Nothing gives the loading from %d on, so the remaining life is not known."),
)
_UNCONFIRMED_REPAIR = NoticeKind(
    "repair.unconfirmed_repair",
    gettext_noop(
        "The repair that was planned for %s is not confirmed, so it does not count. Clear “only "
        "planned” if it was done, or else change its date."
    ),
)
PLANNED_REPAIR = NoticeKind(
    "repair.planned_repair",
    gettext_noop(
        "The forecast counts on the repair planned for %s. Without it, the life may be shorter."
    ),
)
_EXCEEDS_MODEL = NoticeKind(
    "measurement.exceeds_model",
    gettext_noop(
        "The gauges show a damage of %(measured)s a year, but the time around the recordings is "
        "given only %(assumed)s. The result may be far too low: check the stress model, the "
        "spectra and the repairs."
    ),
    measured=significant,
    assumed=significant,
)
_UNDER_A_WEEK = NoticeKind(
    "measurement.under_a_week",
    gettext_noop("The recorded time is only %s. Under a week may not be typical."),
    length=duration,
)
_PASSAGES_WITHOUT_RATE = NoticeKind(
    "measurement.passages_without_rate",
    gettext_noop(
        "Recordings of passages cannot be turned into time. Give the bridge its passages a day, "
        "or a traffic history that includes their dates."
    ),
)
_WHILE_CLOSED = NoticeKind(
    "measurement.while_closed",
    gettext_noop(
        "Recordings from a time when the bridge was closed count only as themselves. Check their "
        "dates and the traffic history."
    ),
)
_BEFORE_REPLACEMENT = NoticeKind(
    "measurement.before_replacement",
    gettext_noop(
        "All recordings are from before the member was replaced, so they do not show its stress "
        "today. Check their dates and the repair's factor, or record again."
    ),
)
_ZERO_MEANS = NoticeKind(
    "mean_stress.zero_means",
    gettext_noop(
        "A spectrum has a mean of zero throughout. If its means were left out, the mean-stress "
        "correction is too favourable."
    ),
)
_LOSS_IGNORED = NoticeKind(
    "mean_stress.loss_ignored",
    gettext_noop(
        "The loss of section does not raise the dead-load stress, so the mean-stress correction "
        "is too favourable unless that stress allows for it."
    ),
)
_IN_COMPRESSION = NoticeKind(
    "mean_stress.in_compression",
    gettext_noop(
        "Most measured cycles lie in compression, which the mean-stress correction favours. Check"
        " each sensor's zero reading."
    ),
)
_NO_DAMAGE = NoticeKind(
    "assessment.no_damage",
    gettext_noop(
        "No stress range reaches the curve's cut-off, so there is no damage. Check the units and "
        "factors, and that the data holds heavy traffic."
    ),
)


def assess_detail(case: DetailCase) -> DetailAssessment:
    """Build the detail's unsaved result. If it cannot be computed, a warning says why."""
    detail = case.detail
    record = DetailAssessment(
        detail=detail, name=detail.name, member_name=detail.member.name, results={}
    )
    found, parts, flags = Class.NOT_ASSESSED, _own_contributions(case), []
    record.assumed = assumed_values.of_detail(case)
    try:
        parts["model"] = case.computed()[1]
        parts["concrete"] = concrete.contribution(case)
        flags += concrete.reasons_to_inspect(case)
        if case.life.ledger.has_data:
            _fill(record, case.life)
            shortfall = short_records.shortfall(case)
            record.provisional = bool(shortfall or record.assumed)
            record.results["provisional"] = shortfall
            found = Class(case.life.class_if(provisional=record.provisional))
            parts = {"ledger": _ledger_contribution(case, shortfall), **parts}
            parts["method"] = governing.contribution(case)
            flags += governing.reasons_to_inspect(case) if parts["method"].warnings else []
    except ValueError as error:
        # A class worse than safe stands, whatever check fails to run after it.
        found = max(found, Class.NOT_ASSESSED, key=lambda each: each.severity)
        kind = CANNOT_ASSESS if found == Class.NOT_ASSESSED else _CHECKS_INCOMPLETE
        parts["fault"] = Contribution(warnings=[kind(cause=notices.cause(error))])
        record.results["failed"] = True
    parts = {"assumed": Contribution(warnings=assumed_values.warnings(record.assumed)), **parts}
    if "method" not in parts:
        parts["method"] = Contribution(inputs=governing.method_inputs(case))
    if case.condition.open_cracks:
        record.cracked, found = True, Class.INSPECT_YEARLY
    record.inspection_class, record.severity = found, found.severity
    record.inputs = {name: part.inputs for name, part in parts.items() if part.inputs}
    record.warnings = notices.once(w for part in parts.values() for w in part.warnings)
    record.results["flags"] = flags
    record.results["steps"] = [vars(step) for part in parts.values() for step in part.steps]
    record.results["unconfirmed"] = sorted({str(u) for p in parts.values() for u in p.unconfirmed})
    return record


def counts_on_planned_repair(result: DetailAssessment) -> bool:
    return any(warning.kind is PLANNED_REPAIR for warning in result.warnings)


def _fill(record: DetailAssessment, life: Life) -> None:
    record.results = series.stored_life(life).as_json()
    record.life_used, record.life_ends = life.life_used, life.life_ends
    record.damage = life.now(life.damage)
    record.measured_damage = life.to_date(life.by_source[Origin.MEASURED])
    record.ds805_index = life.now(life.index)
    record.peak_index = life.peak_index
    record.remaining_life_years = life.remaining_years


def _own_contributions(case: DetailCase) -> dict[str, Contribution]:
    detail = case.detail
    described = model_to_dict(detail, exclude=["id", "member", "name", "notes", "assumed"])
    if detail.assumed:
        described["assumed"] = detail.assumed
    described["in_service"] = detail.member.in_service
    spectra = {
        str(spectrum.pk): model_to_dict(spectrum, exclude=["id", "detail"])
        for spectrum in detail.spectra.all()
    }
    repairs = {
        str(repair.pk): model_to_dict(repair, ["kind", "date", "planned", "stress_factor"])
        for repair in case.repairs
    }
    return {
        "detail": Contribution(inputs=described),
        "yearly_spectra": Contribution(inputs=spectra),
        "repairs": Contribution(inputs=repairs, warnings=_unconfirmed_warnings(case)),
        "monitoring": Contribution(case.measured.inputs, warnings=case.measured.warnings),
        "condition": inspection_results.contribution(case),
    }


def _ledger_contribution(case: DetailCase, shortfall: Notice | None) -> Contribution:
    life = case.life
    curves = [term.resistance.curve for term in life.terms]
    return Contribution(
        inputs={"curves": {curve.key: curve_fields(curve) for curve in curves}},
        warnings=[
            *case.measured.time_warnings,  # the cause first: some pages show only a few warnings
            *filter(None, [shortfall]),
            *_missing_data_warnings(life),
            *_plan_warnings(case),
            *measurement_warnings(case),
            *_excess_warnings(case),
            *_mean_warnings(case),
            *_damage_warnings(life),
            *(case.traffic.warnings if case.traffic else ()),
        ],
        unconfirmed=[local_name(curve) for curve in curves if not curve.confirmed],
    )


def _missing_data_warnings(life: Life) -> list[Notice]:
    warnings = []
    if life.uncovered_years > 0:
        warnings.append(
            _TIME_WITHOUT_DATA(
                years=notices.rounded(life.uncovered_years), share=life.uncovered_years / life.age
            )
        )
    if not life.forecast_complete:
        warnings.append(_FORECAST_ENDS(year=int(life.forecast_ends)))
    return warnings


def _unconfirmed_warnings(case: DetailCase) -> list[Notice]:
    return [
        _UNCONFIRMED_REPAIR(date=repair.date)
        for repair in case.bridge_case.unconfirmed_repairs
        if repair.applies_to(case.detail)
    ]


def _plan_warnings(case: DetailCase) -> list[Notice]:
    return [
        PLANNED_REPAIR(date=repair.date)
        for repair in case.repairs
        if repair.date > case.bridge_case.as_of.date()
        and (repair.kind == Repair.Kind.REPLACEMENT or repair.stress_factor < 1)
    ]


def _excess_warnings(case: DetailCase) -> list[Notice]:
    """Warn if the gauges show much more damage than the sources used for the rest of the life."""
    if not case.measured.pieces:
        return []
    repaired = (decimal_year(repair.date) for repair in case.repairs)
    since = max((year for year in repaired if year <= case.now), default=0.0)
    measured, assumed = case.life.measured_and_assumed(since) or (0.0, 0.0)
    if measured < max(_EXCESS * assumed, _NOTABLE_DAMAGE_A_YEAR):
        return []
    return [_EXCEEDS_MODEL(measured=measured, assumed=assumed)]


def measurement_warnings(case: DetailCase) -> list[Notice]:
    pieces = case.measured.pieces
    seconds = sum(piece.seconds * (1 - piece.idle) for piece in pieces if not piece.passages)
    triggered = np.array([piece.at for piece in pieces if piece.passages])
    passages, warnings = case.bridge_case.passages, []
    if 0 < seconds < _WEEK_IN_SECONDS:
        warnings.append(_UNDER_A_WEEK(length=float(seconds)))
    if len(triggered) and (passages is None or not passages.at(triggered).all()):
        warnings.append(_PASSAGES_WITHOUT_RATE())
    if pieces and (case.bridge_case.volume.during(pieces) == 0).any():
        warnings.append(_WHILE_CLOSED())
    if pieces and case.service.start < case.service.born(case.now) > max(p.at for p in pieces):
        warnings.append(_BEFORE_REPLACEMENT())
    return warnings


def _mean_warnings(case: DetailCase) -> list[Notice]:
    """Warn if missing or low mean stresses make the mean-stress correction too favourable."""
    if case.life.terms[0].resistance.mean_stress == "none":
        return []
    warnings = []
    stated = [
        block.cycles
        for block in case.life.ledger.blocks
        if block.source in (Origin.MEASURED, Origin.GIVEN) and len(block.cycles)
    ]
    if any(not cycles.means.any() for cycles in stated):
        warnings.append(_ZERO_MEANS())
    if case.detail.dead_load_stress > 0 and any(lost for _day, lost in case.condition.losses):
        warnings.append(_LOSS_IGNORED())
    counted = Cycles.join(piece.cycles for piece in case.measured.pieces)
    if counted.counts[counted.means < -_OFF_ZERO].sum() > counted.total / 2:
        warnings.append(_IN_COMPRESSION())
    return warnings


def _damage_warnings(life: Life) -> list[Notice]:
    if life.life_used == 0 and life.ledger.blocks and life.age > 0:
        return [_NO_DAMAGE()]
    return []
