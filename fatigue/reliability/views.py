from typing import Any

from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from bridges.models import Detail
from core.jobs.queueing import enqueue
from core.scoping import get_visible, require_change
from core.views import SettingsView
from fatigue.assessment.follow_up_jobs import pending_job
from fatigue.reliability import charts, jobs
from fatigue.reliability.forms import SettingsForm
from fatigue.reliability.models import (
    DistributionChoice,
    Name,
    Reliability,
    ReliabilitySettings,
    beta_text,
)


def page(request: Any, pk: int) -> HttpResponse:
    detail = get_visible(Detail, request.user, pk=pk)
    context = result_context(detail)
    record = context["record"]
    if record and record.beta is not None:
        chosen = getattr(getattr(detail, "reliability_settings", None), "variables", {})
        context["endurance_changed"] = Name.ENDURANCE in chosen
        context["variables"] = [
            {
                **row,
                "label": Name(row["name"]).label,
                "family": DistributionChoice(row["family"]).label,
                "changed": row["name"] in chosen,
            }
            for row in record.results["variables"]
        ]
    if record and "history" in record.results:
        context["beta_chart"], context["damage_chart"] = charts.beta(record), charts.damage(record)
        for name in ("history", "scatter_effect"):
            context[name] = _with_beta_text(record.results[name])
    return render(request, "reliability/detail.html", context)


def result_context(detail: Detail) -> dict[str, Any]:
    """Build the context of `reliability/state.html` and `reliability/scenarios.html`."""
    record = Reliability.objects.filter(detail=detail).first()
    outdated = record is None or record.stale
    context: dict[str, Any] = {"detail": detail, "record": record, "outdated": outdated}
    if outdated:
        context["job"] = pending_job(detail.bridge, jobs.RENEW)
    if record and record.results.get("scenarios"):
        context["scenarios"] = _with_beta_text(record.results["scenarios"])
        context["scenario_chart"] = charts.scenarios(record)
    return context


def _with_beta_text(rows: list[dict[str, Any]]) -> list[dict[str, Any]]:
    return [{**row, "beta_text": beta_text(row["beta"])} for row in rows]


@require_POST
def run(request: Any, pk: int) -> HttpResponse:
    detail = get_visible(Detail, request.user, pk=pk)
    require_change(request.user, detail)
    enqueue(jobs.RENEW, bridge=detail.bridge, user=request.user)
    return redirect("detail-reliability", pk)


class EditSettings(SettingsView):
    model = ReliabilitySettings
    form_class = SettingsForm
    title = _("Target and variables")
    intro = _(
        "An empty field keeps the default that it shows. The defaults are from the JCSS fatigue "
        "model, the detail's curve and Junges (2017). JCSS gives the stress a deviation of 0.2 "
        "where it includes a stress concentration."
    )
