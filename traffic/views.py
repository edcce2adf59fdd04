"""The traffic tab of a line or a bridge, and its forms."""

from typing import Any

from django.contrib import messages
from django.db import transaction
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.functional import cached_property
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext
from django.views import View, generic

from bridges.models import Bridge, Line
from core import views
from core.i18n import decimal_mark
from core.scoping import get_visible, require_change
from core.tables import table_response
from mechanics.timeline import DAYS_PER_YEAR
from traffic import catalogue, charts, flows, forms, imports, yearly_overview
from traffic.models import Period, Stock, TrafficHistory


def traffic_page(request: HttpRequest, pk: int, owner_model: Any) -> HttpResponse:
    owner = get_visible(owner_model, request.user, pk=pk)
    own, overview = TrafficHistory.of(owner), yearly_overview.overview(owner)
    kind = own.owner_kind
    context: dict[str, Any] = {
        kind: owner,
        "owner": owner,
        "own": own,
        "base": f"bridges/{kind}_base.html",
        "names": {
            action: f"{kind}-traffic-{action}"
            for action in ("add", "import", "settings", "standard")
        },
        "overview": overview,
    }
    if overview is None:
        context["form"] = forms.StandardMixForm(history=own)
    else:
        context |= _results(overview) | {"inherited": overview.history.pk != own.pk}
    if isinstance(owner, Line):
        context["overriding"] = owner.bridges.filter(
            traffic_history__periods__isnull=False
        ).distinct()
    elif owner.line_id:
        context["line_has_traffic"] = Period.objects.filter(
            traffic_history__line=owner.line_id
        ).exists()
    return render(request, "traffic/history.html", context)


def _results(overview: yearly_overview.TrafficOverview) -> dict[str, Any]:
    stock, totals, rows = Stock(), overview.totals, []
    for period in overview.periods:
        mix = None if period.closed else stock.makeup(period.makeup)
        loaded = mix and period.loaded_a_year(mix, whole=overview.history.whole_trains)
        rows.append({"period": period, "mix": mix, "loaded": loaded, "amount": _as_given(period)})
    return {
        "history": overview.history,
        "rows": rows,
        "a_day": totals["passages_a_year"] / DAYS_PER_YEAR,
        "millions_a_year": totals["gross_tonnes_a_year"] / 1e6,
        "passages_to_date": totals["passages_to_date"],
        "millions_to_date": totals["gross_tonnes_to_date"] / 1e6,
        "tonnage_chart": charts.tonnage(overview),
        "passages_chart": charts.passages(overview),
    }


def _as_given(period: Period) -> str:
    return f"{period.amount or 0:,.12g}".replace(",", "\u202f").replace(".", decimal_mark())


def export(request: HttpRequest, pk: int, extension: str) -> HttpResponse:
    if extension not in ("csv", "xlsx"):
        raise Http404
    history = get_visible(TrafficHistory, request.user, pk=pk)
    return table_response(f"traffic-{history.parent.code}", extension, *imports.export(history))


class _OwnerMixin:
    """Find the history of the line or bridge that the URL's `pk` names.

    A new history is created when it is first saved.
    """

    request: Any
    kwargs: dict[str, Any]

    @cached_property
    def history(self) -> TrafficHistory:
        owner = get_visible(self.kwargs["owner_model"], self.request.user, pk=self.kwargs["pk"])
        require_change(self.request.user, owner)
        return TrafficHistory.of(owner)


class HistorySettings(_OwnerMixin, views.EditView):
    model, form_class, delete_url_name = TrafficHistory, forms.HistoryForm, "traffic-delete"
    title = gettext_lazy("Traffic settings")

    def get_object(self, queryset: Any = None) -> TrafficHistory:
        return self.history


class HistoryDelete(views.DeleteView):
    model = TrafficHistory

    def get_success_url(self) -> str:
        return self.object.get_absolute_url()


class PeriodCreate(_OwnerMixin, views.CreateView):
    model, form_class, parent_field = Period, forms.PeriodForm, "traffic_history"
    intro = gettext_lazy("Periods of different trains may run side by side, and then add up.")

    @cached_property
    def parent(self) -> TrafficHistory:
        return self.history

    def get_initial(self) -> dict[str, Any]:
        """Start from the last period, because the next one mostly differs only in its amount."""
        last = next(reversed(self.history.stated()), None)
        if (last is None or last.closed) and "rail" in self.history.modes:
            return {"makeup": catalogue.BY_ERA, "unit": Period.Unit.GROSS_PER_YEAR}
        if last is None or last.closed:
            return {"unit": Period.Unit.TRAINS_PER_DAY, "amount": self.history.passages_per_day}
        return {name: getattr(last, name) for name in ("makeup", "unit", "speed", "empty_returns")}


class PeriodEdit(views.EditView):
    model, form_class, delete_url_name = Period, forms.PeriodForm, "traffic-period-delete"


class _HistoryFormView(_OwnerMixin, views.EngineerMixin, generic.FormView[Any]):
    template_name = "core/form.html"
    title: Any = ""

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "user": self.request.user, "history": self.history}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        page = {"title": self.title, "subject": self.history, "cancel_url": self.get_success_url()}
        return super().get_context_data(**page, **kwargs)

    def get_success_url(self) -> str:
        return self.history.get_absolute_url()


class StandardMix(_HistoryFormView):
    form_class, title = forms.StandardMixForm, gettext_lazy("A standard mix since the opening")

    @transaction.atomic
    def form_valid(self, form: forms.StandardMixForm) -> HttpResponse:
        form.save()
        messages.success(self.request, _("Saved."))
        return super().form_valid(form)


class TrafficImport(_HistoryFormView):
    form_class, title = forms.TrafficImportForm, gettext_lazy("Import traffic")
    template_name = "traffic/import.html"

    def form_valid(self, form: forms.TrafficImportForm) -> HttpResponse:
        imported = form.save()
        count = len(imported.periods)
        done = ngettext("Imported %d period.", "Imported %d periods.", count) % count
        messages.success(self.request, " ".join([done, *imported.notes]))
        return super().form_valid(form)


class CopyFromLine(views.EngineerMixin, View):
    """Starts a bridge's own history from its line's."""

    @transaction.atomic
    def post(self, request: HttpRequest, pk: int) -> HttpResponse:
        bridge = get_visible(Bridge, request.user, pk=pk)
        require_change(request.user, bridge)
        own, periods = TrafficHistory.of(bridge), flows.periods_for(bridge)
        if periods and periods[0].traffic_history.line_id:
            for name in forms.HistoryForm.Meta.fields:
                setattr(own, name, getattr(periods[0].traffic_history, name))
            own.save()
            for period in periods:
                period.pk = None
            imports.save(own, imports.ImportedPeriods(periods, []), replace=False)
            messages.success(request, _("The bridge now has a history of its own."))
        return redirect(own)
