"""The pages of scenarios, and the network forecast."""

from collections import Counter
from typing import Any

from django.core.paginator import Paginator
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse, reverse_lazy
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from bridges.models import Line
from core import views
from core.errors import InputError
from core.scoping import get_visible, require_change, visible
from fatigue.scenarios import charts, forecast, jobs, results
from fatigue.scenarios.forms import ForecastYearForm, LineChoice, ScenarioForm
from fatigue.scenarios.models import BridgeEffect, Comparison, Reach, Scenario, ScenarioEffect
from fatigue.scenarios.outlooks import CODES, NEAR, State
from mechanics.timeline import decimal_year

_PAGE, _CANDIDATES_A_PAGE, _MOST_NAMED = 50, 20, 10
_TABLE_YEARS = (0, 10, 25, 50)
_SCENARIOS = Scenario.objects.select_related("line", "bridge__line", "comparison")


class ScenarioList(views.ListView):
    queryset = _SCENARIOS
    template_name = "scenarios/list.html"
    paginate_by = 25

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        context = super().get_context_data(**kwargs)
        effects = visible(BridgeEffect, self.request.user).filter(
            comparison__scenario__in=[scenario.pk for scenario in context["page_obj"]]
        )
        counts = Counter(effects.values_list("comparison__scenario", "effect"))
        context["rows"] = [
            (
                each,
                counts[each.pk, ScenarioEffect.SUFFERS],
                counts[each.pk, ScenarioEffect.NOT_JUDGED],
            )
            for each in context["page_obj"]
        ]
        return context


class _RunsOnSaving:
    request: Any
    object: Any
    model = Scenario
    template_name: str | None = "scenarios/form.html"
    intro = _("Open the changes that you want to try; they combine. No real assessment is altered.")

    def get_success_url(self) -> str:
        # Called within the transaction that saves, so no scenario is left without its job.
        jobs.start(self.object, self.request.user)
        return self.object.get_absolute_url()


class NewScenario(_RunsOnSaving, views.CreateView):
    form_class = ScenarioForm

    def get_initial(self) -> dict[str, Any]:
        return {name: self.request.GET.get(name) for name in ("line", "bridge", "solve_for")}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(cancel_url=reverse("scenario-list"), **kwargs)


class EditScenario(_RunsOnSaving, views.EditView):
    form_class = ScenarioForm
    delete_url_name = "scenario-delete"


class DeleteScenario(views.DeleteView):
    model = Scenario
    success_url = reverse_lazy("scenario-list")


def page(request: Any, pk: int) -> HttpResponse:
    scenario = get_visible(_SCENARIOS, request.user, pk=pk)
    context: dict[str, Any] = {"scenario": scenario}
    if comparison := getattr(scenario, "comparison", None):
        context |= _comparison(request, comparison)
    return render(request, "scenarios/scenario.html", context)


def _comparison(request: Any, comparison: Comparison) -> dict[str, Any]:
    effects, now = results.rows(comparison, request.user), decimal_year(comparison.as_of)
    rows = list(effects.defer("details", "curves"))
    counts, chosen = Counter(row.effect for row in rows), request.GET.get("effect")
    listed = (
        [row for row in rows if row.effect == chosen] if chosen in ScenarioEffect.values else rows
    )
    page_obj = Paginator(listed, _PAGE).get_page(request.GET.get("page"))
    context = {
        "comparison": comparison,
        "counts": [(effect, counts[effect]) for effect in ScenarioEffect],
        "any_pressing": any(results.is_pressing(vars(row), now) for row in rows),
        "page_obj": page_obj,
        "rows": [(row, results.shown(vars(row), now, comparison.horizon_year)) for row in page_obj],
        "answer": comparison.answer,
        "million_tonnes": ((comparison.answer or {}).get("gross_tonnes_per_year") or 0) / 1e6,
        "governing": _some([row for row in rows if row.reach == Reach.GOVERNS]),
        "never": _some([row for row in rows if row.reach == Reach.NEVER]),
        "doubted": _some([row for row in rows if row.warnings]),
    }
    if comparison.scenario.bridge_id and rows:
        return context | _bridge(comparison, effects.get())
    if any(row.known_until for row in rows):
        context["life_chart"] = charts.life_left(rows, now)
        context["class_chart"] = charts.classes_reached(rows, now)
    return context


def _some(rows: list[BridgeEffect]) -> dict[str, Any] | None:
    return {"named": rows[:_MOST_NAMED], "more": len(rows[_MOST_NAMED:])} if rows else None


def _bridge(comparison: Comparison, row: BridgeEffect) -> dict[str, Any]:
    now = decimal_year(comparison.as_of)
    return {
        "effect": row,
        "details": [results.shown(each, now, comparison.horizon_year) for each in row.details],
        "damage_chart": charts.damage(row),
    }


def bridge_page(request: Any, pk: int, bridge: int) -> HttpResponse:
    comparison = get_visible(Comparison, request.user, scenario=pk)
    row = get_object_or_404(results.rows(comparison, request.user), bridge=bridge)
    context = {"scenario": comparison.scenario, "comparison": comparison}
    return render(request, "scenarios/bridge.html", context | _bridge(comparison, row))


@require_POST
def run(request: Any, pk: int) -> HttpResponse:
    scenario = get_visible(Scenario, request.user, pk=pk)
    require_change(request.user, scenario)
    jobs.start(scenario, request.user)
    return redirect(scenario)


def export(request: Any, pk: int) -> HttpResponse:
    comparison = get_visible(Comparison, request.user, scenario=pk)
    try:
        return results.export(comparison, request.user, request.GET.get("format", "csv"))
    except InputError as error:
        return HttpResponse(str(error), status=400, content_type="text/plain; charset=utf-8")


def forecast_page(request: Any) -> HttpResponse:
    form = LineChoice(request.GET, user=request.user)
    if not form.is_valid():
        raise Http404
    line = form.cleaned_data["line"]
    found = forecast.of(request.user, line)
    address = reverse("forecast-bridges") + (f"?line={line.pk}&" if line else "?")
    candidates = Paginator(forecast.candidates(request.user, line), _CANDIDATES_A_PAGE)
    context = {
        "form": form,
        "line": line,
        "forecast": found,
        "chart": charts.network(found, [f"{address}year={year}" for year in found.years]),
        "years": [found.years[ahead] for ahead in _TABLE_YEARS[1:]],
        "lines": _lines(found, request.user),
        "page_obj": candidates.get_page(request.GET.get("page")),
        "near": round(100 * NEAR),
    }
    return render(request, "scenarios/forecast.html", context)


def forecast_bridges(request: Any) -> HttpResponse:
    form = ForecastYearForm(request.GET, user=request.user)
    if not form.is_valid():
        raise Http404
    this_year, state = forecast.years().start, form.cleaned_data["state"]
    year = form.cleaned_data["year"] or this_year
    found: Any = forecast.ForecastYear(request.user, year, form.cleaned_data["line"], state)
    context = {
        "form": form,
        "year": year,
        "is_today": year == this_year,
        "chosen": state,
        "counts": found.counts,
        "page_obj": Paginator(found, _PAGE).get_page(request.GET.get("page")),
    }
    return render(request, "scenarios/forecast_bridges.html", context)


def _lines(found: forecast.Forecast, user: Any) -> list[dict[str, Any]]:
    """List the lines, beginning with those that have most bridges to inspect."""
    lines = {line.pk: line for line in visible(Line, user).only("name")}
    unknown = [CODES[State.NOT_ASSESSED], CODES[State.UNKNOWN]]
    rows: list[dict[str, Any]] = [
        {
            "line": lines.get(pk or 0),
            "total": counts[:, 0].sum(),
            "past_safe": counts[CODES[State.CAREFUL_INSPECTION] :, _TABLE_YEARS].sum(0).tolist(),
            "unknown": counts[unknown, -1].sum(),
        }
        for pk, counts in found.by_line.items()
    ]
    return sorted(rows, key=lambda row: row["past_safe"], reverse=True)
