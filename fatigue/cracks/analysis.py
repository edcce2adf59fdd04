"""Analyse a detail's cracks, and the inspections that found no crack."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict
from datetime import date

from django.utils.translation import gettext as _

from core import notices
from core.charts import plain
from core.freshness import stamp
from core.names import local_name
from fatigue.assessment import assumed_values
from fatigue.assessment.cases import DetailCase
from fatigue.assessment.detail_assessment import measurement_warnings
from fatigue.assessment.short_records import shortfall
from fatigue.cracks.beta_update import Evidence
from fatigue.cracks.crack_forecast import CrackForecast
from fatigue.cracks.fracture import Fracture
from fatigue.cracks.models import CrackAnalysis
from fatigue.cracks.notices import TAKEN_ALONE
from mechanics.timeline import decimal_year


def analyse(case: DetailCase, progress: Callable[[float], None]) -> CrackAnalysis:
    """Analyse the cracks of one detail, and return the unsaved result."""
    outlooks = [CrackForecast(case, state) for state in case.condition.open_cracks]
    evidence = Evidence(case, progress)
    record = CrackAnalysis(
        detail_id=case.detail.pk,
        **stamp(case.bridge_case.bridge, case.bridge_case.as_of),
        cracks=plain([outlook.summary for outlook in outlooks]),
        update=plain(evidence.summary),
        warnings=[each for outlook in outlooks for each in outlook.warnings] + evidence.warnings,
        results={
            "now": case.now,
            "growth": [{"crack": each.summary["crack"], **each.curves} for each in outlooks],
            "beta": evidence.curves or None,
        },
    )
    if len(outlooks) > 1:
        record.warnings.append(TAKEN_ALONE())
    _add_fracture(record, case)
    if evidence.curves or record.results.get("intervals"):
        record.unconfirmed.append(_("Probability of detection (DNV-RP-C210)"))
    if evidence.curves or "steps" in record.results:
        record.warnings += [*case.measured.warnings, *measurement_warnings(case)]
        record.warnings += assumed_values.warnings(assumed_values.of_detail(case))
        with suppress(ValueError):  # a crack can be followed where the governing method fails
            record.warnings += filter(None, [shortfall(case)])
        record.warnings += [
            *case.computed()[1].warnings,
            *(case.traffic.warnings if case.traffic else ()),
        ]
        record.unconfirmed += case.computed()[1].unconfirmed
    if evidence.curves:
        curves = (term.resistance.curve for term in case.terms)
        record.unconfirmed += [local_name(curve) for curve in curves if not curve.confirmed]
    record.warnings = notices.once(record.warnings)
    record.unconfirmed, record.results = plain(record.unconfirmed), plain(record.results)
    return record


def _add_fracture(record: CrackAnalysis, case: DetailCase) -> None:
    days = [date.fromisoformat(c["measured_on"]) for c in record.cracks if c["measured_on"]]
    try:
        fracture = Fracture(case, min([case.now, *map(decimal_year, days)]))
        record.warnings += fracture.warnings()
    except ValueError as error:
        record.results["missing"] = str(error)
        return
    record.results["steps"] = [asdict(step) for step in fracture.steps()]
    record.results["intervals"] = fracture.intervals()
