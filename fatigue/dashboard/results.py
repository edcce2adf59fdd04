"""The pages of a bridge and of a detail."""

from functools import cache
from typing import Any

from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from bridges.inputs import bridges_of, mark_stale
from bridges.models import Bridge, Detail, find_curve
from core.errors import InputError
from core.jobs.watching import watched
from core.names import local_name
from core.notices import Notice
from core.scoping import get_visible, require_change
from fatigue.alerts.summary import with_monitoring_alert
from fatigue.assessment import series
from fatigue.common.classes import SOURCE_LABELS, Class
from fatigue.common.stored_life import StoredLife
from fatigue.cracks.models import CrackAnalysis
from fatigue.dashboard import charts
from fatigue.models import Assessment, DetailAssessment
from fatigue.planning.plan import next_inspection
from fatigue.presentation import calculation_steps, headline, verdict
from fatigue.reliability import summary as reliability
from fatigue.reliability.charts import band_traces


def bridge_page(request: Any, pk: int) -> HttpResponse:
    bridges = Bridge.objects.select_related("line", "assessment", "next_inspection")
    bridges = with_monitoring_alert(bridges.defer("assessment__inputs"))
    bridge = get_visible(reliability.with_reliability(bridges), request.user, pk=pk)
    context = _state(request, bridge)
    results = list(bridge.assessment.details.defer("inputs")) if context["assessment"] else []
    context["members"] = _members(bridge, results)
    context["caution"] = verdict.caution_of(bridge)
    lacks_floor = bool(context["assessment"] and context["assessment"].floor_not_assessed)
    due = next_inspection(bridge)
    context["headline"] = _headline(context["assessment"], results, due, lacks_floor)
    context["sentence"] = verdict.of_bridge(results)
    context["warnings"] = _by_warning(results)
    context["unconfirmed"] = sorted({name for r in results for name in r.unconfirmed})
    assessed = [r for r in results if r.inspection_class != Class.NOT_ASSESSED or r.provisional]
    if assessed:
        context["worst"] = assessed[0]
        context["next_class"] = verdict.next_class(assessed)
        context["sources"] = _sources(assessed[0].life)
    if computed := [result for result in assessed if result.damage is not None]:
        context["life_chart"] = charts.life_used_over_time(computed)
    return render(request, "fatigue/bridge.html", context)


def detail_page(request: Any, pk: int) -> HttpResponse:
    joined = (f"member__bridge__{name}" for name in ("line", "assessment", "next_inspection"))
    rows = Detail.objects.select_related(*joined)
    detail = get_visible(rows, request.user, pk=pk)
    context = {**_state(request, detail.bridge), "detail": detail, "spectra": detail.spectra.all()}
    if result := detail.assessments.filter(assessment=context["assessment"]).first():
        result.assessment = context["assessment"]
        due = next_inspection(detail.bridge)
        # A date for the whole bridge, such as an overdue or a held one, is this detail's too.
        own_due = due if due and due["detail"] in (None, detail.pk) else None
        context.update(result=result, sentence=verdict.of_detail(result))
        context["headline"] = _headline(result.assessment, [result], own_due)
        context["next_class"] = verdict.next_class([result])
        beta = reliability.by_detail(detail.bridge).get(detail.pk)
        year = beta.target_year if beta and not beta.stale else None
        result.beta_year = year
        context["caution"] = verdict.caution(result, year)
        context["warnings"] = [(warning, []) for warning in result.warnings]
        context["unconfirmed"] = result.unconfirmed
        if result.damage is not None:
            context.update(_analysis(result))
    return render(request, "fatigue/detail.html", context)


@require_POST
def reassess(request: Any, pk: int) -> HttpResponse:
    bridge = get_visible(Bridge, request.user, pk=pk)
    require_change(request.user, bridge)
    mark_stale(bridges_of(bridge))
    return redirect(bridge)


def _headline(
    assessment: Assessment | None,
    results: list[DetailAssessment],
    due: dict[str, Any] | None,
    lacks_floor: bool = False,
) -> str:
    cracked = [result.detail_id for result in results if result.cracked]
    cracks = CrackAnalysis.objects.filter(detail__in=cracked).values_list("detail", "cracks")
    failed_uploads = assessment.failed_uploads if assessment else 0
    return headline.sentence(results, due, dict(cracks), failed_uploads, lacks_floor)


def _members(bridge: Bridge, results: list[DetailAssessment]) -> list[tuple[Any, list[Any]]]:
    """List each member with its details, and each detail with its curve, result and β."""
    by_detail = {result.detail_id: result for result in results}
    betas, curve_name = reliability.by_detail(bridge), cache(_curve_name)

    def row(detail: Detail) -> tuple[Any, ...]:
        result = by_detail.get(detail.pk)
        if result and detail.pk in betas:
            result.beta_year = betas[detail.pk].target_year
        curve = (
            local_name(result.life.curve) if result and result.life else curve_name(detail.curve)
        )
        return detail, curve, result, betas.get(detail.pk)

    members = bridge.members.prefetch_related("details", "repairs")
    return [(member, [row(detail) for detail in member.details.all()]) for member in members]


def _curve_name(key: str) -> str:
    try:
        return local_name(find_curve(key))
    except InputError:
        return key


def _state(request: Any, bridge: Bridge) -> dict[str, Any]:
    """Return the current assessment, and the job that will replace it or has failed to."""
    assessment = getattr(bridge, "assessment", None)
    jobs = bridge.jobs.filter(exclusive=True)
    job = watched(request, jobs)
    stale = assessment is None or assessment.stale
    return {
        "bridge": bridge,
        "assessment": assessment,
        "stale": stale,
        "job": job or (jobs.first() if stale else None),
    }


def _analysis(result: DetailAssessment) -> dict[str, Any]:
    life = result.known_life
    labels = sorted(life.by_label.items(), key=lambda item: -item[1])
    harmful = any(life.spectrum.damage)
    return {
        "life_chart": charts.life_used_over_time([result]),
        "damage_chart": charts.damage_and_index(result, band_traces(result.detail)),
        "yearly_chart": life.by_source and charts.damage_by_year(life),
        "spectrum_chart": life.spectrum.ranges and charts.spectrum_on_curve(life),
        "range_chart": harmful and charts.damage_by_range(life),
        "labels": [(name, part, part / result.damage) for name, part in labels if result.damage],
        "eras": series.eras(life),
        "sources": _sources(life),
        "steps": calculation_steps.steps(result),
    }


def _sources(life: StoredLife | None) -> list[dict[str, Any]]:
    parts = life.sources_in_use if life else {}
    return [{"label": SOURCE_LABELS[name], **vars(part)} for name, part in parts.items()]


def _by_warning(results: list[DetailAssessment]) -> list[tuple[Notice, list[DetailAssessment]]]:
    """List each warning once, with its details unless it concerns all details that have data."""
    about: dict[Notice, list[DetailAssessment]] = {}
    for result in results:
        for warning in result.warnings:
            about.setdefault(warning, []).append(result)
    with_data = sum(result.damage is not None or bool(result.warnings) for result in results)
    return [(each, [] if len(own) == with_data else own) for each, own in about.items()]
