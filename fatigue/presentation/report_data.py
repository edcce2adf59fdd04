"""A bridge's report as data: what the API returns, and what documents are made from."""

from collections.abc import Sequence
from typing import Any

from django.db.models import Prefetch, prefetch_related_objects

from bridges.models import Bridge, Detail
from core import notices
from fatigue.assessment import series
from fatigue.common.classes import Class
from fatigue.models import Assessment, DetailAssessment
from fatigue.planning.plan import next_inspection
from fatigue.presentation import display, headline, verdict
from fatigue.presentation.analyses import ANALYSES
from fatigue.screening import ranking
from fatigue.screening.serializers import described

_SUMMARIES = {analysis.key: analysis.summary() for analysis in ANALYSES}


def current(bridges: Sequence[Bridge], *, years: bool = True) -> list[dict[str, Any]]:
    """Each bridge's report of today, in a constant number of queries.

    A detail that is newer than the assessment is listed as not assessed. Without `years`, the
    details have no `history` and `forecast`, which are most of the cost.
    """
    prefetch_related_objects(
        bridges, "assessment__details", "members__details", "next_inspection", "screening"
    )
    ranking.add_ranks(bridges)
    prefetch_related_objects(
        [detail for bridge in bridges for detail in _details_of(bridge)],
        *(Prefetch(each.related_name, each.model.objects.defer("results")) for each in ANALYSES),
    )
    reports = []
    for bridge in bridges:
        assessment = getattr(bridge, "assessment", None)
        results = list(assessment.details.all()) if assessment else []
        known = {result.detail_id for result in results}
        details = _details_of(bridge)
        results += [_awaiting(detail) for detail in details if detail.pk not in known]
        reports.append(_report(bridge, assessment, results, years))
        reports[-1]["next_inspection"] = next_inspection(bridge)
        reports[-1]["screening"] = described(bridge)
        _add_analyses(reports[-1], details)
        _add_lowest_beta(reports[-1], details)
        if assessment:
            year = None if reports[-1]["beta_stale"] else reports[-1]["beta_target_year"]
            reports[-1]["caution"] = verdict.caution(assessment, year)
        reports[-1]["headline"] = headline_of(reports[-1], results)
    return reports


def of_assessment(assessment: Assessment) -> dict[str, Any]:
    """The report as it stood at that assessment."""
    return _report(assessment.bridge, assessment, list(assessment.details.all()), True)


def headline_of(report: dict[str, Any], results: Sequence[DetailAssessment]) -> str:
    """Give the headline with the report's next inspection and crack growth."""
    cracks = {each["id"]: each["cracks"]["cracks"] for each in report["details"] if each["cracks"]}
    return headline.sentence(
        results,
        report["next_inspection"],
        cracks,
        report["failed_uploads"],
        report["floor_not_assessed"],
    )


def _details_of(bridge: Bridge) -> list[Detail]:
    return [detail for member in bridge.members.all() for detail in member.details.all()]


def _add_lowest_beta(report: dict[str, Any], details: list[Detail]) -> None:
    rows = {d.pk: d.reliability for d in details if hasattr(d, "reliability")}
    betas = [row.beta for row in rows.values() if row.beta is not None]
    report.update(
        beta=min(betas, default=None),
        beta_target_year=min(filter(None, (r.target_year for r in rows.values())), default=None),
        beta_partial=len(betas) < len(details),
        beta_stale=any(row.stale for row in rows.values()),
    )


def _add_analyses(report: dict[str, Any], details: list[Detail]) -> None:
    """Add today's analyses. They are no part of an assessment, so a past report has none."""
    by_id = {detail.pk: detail for detail in details}
    for analysis in ANALYSES:
        name = analysis.related_name
        for entry in report["details"]:
            if row := getattr(by_id.get(entry["id"]), name, None):
                entry[analysis.key] = _SUMMARIES[analysis.key].to_representation(row)


def _awaiting(detail: Detail) -> DetailAssessment:
    return DetailAssessment(
        detail=detail,
        name=detail.name,
        member_name=detail.member.name,
        inspection_class=Class.NOT_ASSESSED,
        severity=Class.NOT_ASSESSED.severity,
        inputs={},
        results={},
    )


def _report(
    bridge: Bridge, assessment: Assessment | None, results: list[DetailAssessment], years: bool
) -> dict[str, Any]:
    found = Class(assessment.inspection_class) if assessment else Class.NOT_ASSESSED
    of_uploads = [assessment.upload_warning] if assessment and assessment.upload_warning else []
    failed_uploads = assessment.failed_uploads if assessment else 0
    lacks_floor = bool(assessment and assessment.floor_not_assessed)
    figures = (
        *("life_used", "remaining_life_years", "damage", "ds805_index", "index_today"),
        *("horizon_year", "software_version"),
    )
    return {
        "bridge": bridge.pk,
        "code": bridge.code,
        "name": bridge.name,
        "line": bridge.line_id,
        "synthetic": bridge.synthetic,
        "assessment": assessment and assessment.pk,
        "as_of": assessment and assessment.as_of,
        "changed": assessment and assessment.changed,
        "stale": assessment is None or assessment.stale,
        "recordings_until": assessment and assessment.recordings_until,
        "inspection_class": found.value,
        "provisional": bool(assessment and assessment.provisional),
        "assumed": assessment.assumed if assessment else [],
        "failed_uploads": failed_uploads,
        "floor_not_assessed": lacks_floor,
        "upload_warning": notices.sentences(of_uploads),
        "notices": notices.described(of_uploads),
        "headline": headline.sentence(results, None, None, failed_uploads, lacks_floor),
        "verdict": verdict.of_bridge(results),
        "action": assessment.action() if assessment else found.action,
        "caution": verdict.caution(assessment, None) if assessment else "",
        "next_inspection": None,
        "screening": None,
        **{name: getattr(assessment, name, None) for name in figures},
        "life_ends_year": assessment and display.year_life_ends(assessment),
        "index_peak": assessment and assessment.ds805_index,
        "cracked": bool(assessment and assessment.cracked),
        "history_complete": bool(assessment and assessment.history_complete),
        "forecast_complete": bool(assessment and assessment.forecast_complete),
        "details_not_assessed": sum(r.inspection_class == Class.NOT_ASSESSED for r in results),
        **dict.fromkeys(("beta", "beta_target_year", "beta_partial", "beta_stale")),
        "details": [_detail(result) | (_years(result) if years else {}) for result in results],
    }


def _detail(result: DetailAssessment) -> dict[str, Any]:
    life = result.life
    sources = life.sources if life else {}
    return {
        "id": result.detail_id,
        "name": result.name,
        "member_name": result.member_name,
        "curve": life and life.curve.key,
        "inspection_class": str(result.inspection_class),
        "cracked": result.cracked,
        "provisional": result.provisional,
        "assumed": result.assumed,
        "life_used": result.life_used,
        "life_ends_year": display.year_life_ends(result),
        "damage": result.damage,
        "measured_damage": result.measured_damage,
        "ds805_index": result.ds805_index,
        "peak_index": result.peak_index,
        "index_today": result.ds805_index,
        "index_peak": result.peak_index,
        "remaining_life_years": result.remaining_life_years,
        "remaining_life_at_mean_rate_years": life and life.life_at_mean_rate,
        "forecast_complete": life.forecast_complete if life else False,
        "uncovered_years": life and life.uncovered_years,
        "sources": [{"source": name, **vars(part)} for name, part in sources.items()],
        **notices.for_api(result.warnings),
        "unconfirmed": result.unconfirmed,
        **dict.fromkeys(_SUMMARIES),
    }


def _years(result: DetailAssessment) -> dict[str, Any]:
    return {
        "history": series.year_ends(result.life, past=True),
        "forecast": series.year_ends(result.life, past=False),
    }
