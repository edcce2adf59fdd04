"""The pages that compare the methods and edit their settings."""

from itertools import groupby
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _

from bridges.models import Detail
from core import views
from core.scoping import get_visible
from fatigue.assessment.cases import DetailCase
from fatigue.methods import categories, charts, comparison, forms
from fatigue.methods.models import HotSpot, Method, MethodSettings


def _compared(case: DetailCase) -> dict[str, Any]:
    results = comparison.by_method(case)
    return {
        "detail": case.detail,
        "results": results,
        "governing": next(each for each in results if each.governs),
        "computed": [each for each in results if each.life],
    }


def compare(request: HttpRequest, pk: int) -> HttpResponse:
    context = _compared(DetailCase.of(get_visible(Detail, request.user, pk=pk)))
    context["figure"] = charts.damage_over_time(context["results"])
    return render(request, "methods/compare.html", context)


def factors(request: HttpRequest, pk: int) -> HttpResponse:
    """Show the table of dynamic factors. It is slow, so it loads after its page."""
    case = DetailCase.of(get_visible(Detail, request.user, pk=pk))
    context = _compared(case)
    context["factors"] = comparison.by_dynamic_factor(case, context["results"])
    return render(request, "methods/factors.html", context)


def calculation(request: HttpRequest, pk: int, method: str) -> HttpResponse:
    if method not in Method.values:
        raise Http404
    case = DetailCase.of(get_visible(Detail, request.user, pk=pk))
    result = comparison.result(case, Method(method))
    context = {"detail": case.detail, "result": result, "tab": "detail-methods"}
    return render(request, "methods/calculation.html", context)


def category_list(request: HttpRequest) -> HttpResponse:
    """List the detail categories. A search with htmx gets only the rows."""
    query = request.GET.get("q", "")
    found = categories.search(query)
    order = list(dict.fromkeys(str(each.group) for each in categories.CATEGORIES.values()))
    found.sort(key=lambda each: order.index(str(each.group)))
    context = {
        "query": query,
        "groups": [(group, list(rows)) for group, rows in groupby(found, lambda each: each.group)],
        "pick": "pick" in request.GET,
    }
    page = "categories" if "HX-Request" in request.headers else "category_list"
    return render(request, f"methods/{page}.html", context)


class SettingsEdit(views.SettingsView):
    model, form_class = MethodSettings, forms.MethodSettingsForm
    template_name = "methods/settings_form.html"
    title = _("Method settings")
    intro = _(
        "The governing method gives the detail its damage and class. The others are only compared."
    )

    def get_initial(self) -> dict[str, Any]:
        method = self.request.GET.get("method")
        return {"method": method} if method in Method.values else {}


class HotSpotEdit(views.SettingsView):
    model, form_class = HotSpot, forms.HotSpotForm
    title = _("Hot spot")
    intro = _(
        "The stress at a weld's toe, extrapolated from the plate's surface in front of it (IIW)."
    )

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        if MethodSettings.of(self.object.detail).method != Method.HOT_SPOT:
            self.delete_url_name = "hot-spot-delete"
        return super().get_context_data(**kwargs)
