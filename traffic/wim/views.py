"""The weigh-in-motion tab of a line, and a data set's pages."""

from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.functional import cached_property
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views import generic

from bridges.models import Bridge, Line
from bridges.views import KeptDeleteView
from core import views
from core.errors import InputError
from core.scoping import get_visible, require_change
from core.tables import table_response
from traffic.models import TrafficHistory
from traffic.wim import charts, forms
from traffic.wim.models import DataSet


def listed(owner: Line | Bridge) -> QuerySet[DataSet]:
    """List the data sets that the owner's traffic may use, for `wim/list.html`."""
    sets = DataSet.serving(owner).select_related("contents", "job", "bridge")
    return sets.defer("contents__groups", "contents__rejections", "contents__statistics")


def line_page(request: HttpRequest, pk: int) -> HttpResponse:
    line = get_visible(Line, request.user, pk=pk)
    return render(request, "wim/line.html", {"line": line, "data_sets": listed(line)})


def data_set_page(request: HttpRequest, pk: int) -> HttpResponse:
    data_set = get_visible(DataSet, request.user, pk=pk)
    kind, tab = ("bridge", "bridge-weighing") if data_set.bridge else ("line", "line-wim")
    context = {
        "data_set": data_set,
        kind: data_set.parent,
        "base": f"bridges/{kind}_base.html",
        "tab": tab,
    }
    if data_set.ready:
        contents = data_set.contents
        periods = data_set.periods().select_related("traffic_history")
        context |= charts.histograms(data_set) | {
            "contents": contents,
            "overloaded": contents.statistics["overloaded"] / contents.count,
            "per_day": contents.days and sum(lane["per_day"] for lane in contents.lanes),
            "page_obj": Paginator(contents.rejections, 25).get_page(request.GET.get("page")),
            "histories": list(dict.fromkeys(period.traffic_history for period in periods)),
        }
    return render(request, "wim/data_set.html", context)


def _ready(request: HttpRequest, pk: int) -> DataSet:
    return get_visible(DataSet, request.user, pk=pk, contents__isnull=False)


def rejections(request: HttpRequest, pk: int, extension: str) -> HttpResponse:
    if extension not in ("csv", "xlsx"):
        raise Http404
    rows = [[each["line"], each["reason"]] for each in _ready(request, pk).contents.rejections]
    return table_response("left-out", extension, [_("Record"), _("Reason")], rows)


class ImportDataSet(views.CreateView):
    model, form_class, template_name = DataSet, forms.DataSetImportForm, "wim/import.html"
    title = gettext_lazy("Import weigh-in-motion records")

    def get_initial(self) -> dict[str, Any]:
        bridge = self.parent if self.parent_field == "bridge" else self.parent.bridges.first()
        return {"mode": bridge.carries if bridge else Bridge.Carries.ROAD}


class EditDataSet(views.EditView):
    model, form_class, delete_url_name = DataSet, forms.DataSetForm, "wim-delete"


class DeleteDataSet(KeptDeleteView):
    model = DataSet

    def get_success_url(self) -> str:
        name = "bridge-weighing" if self.object.bridge_id else "line-wim"
        return reverse(name, args=[self.object.parent.pk])


class UseAsTraffic(views.EngineerMixin, generic.FormView[Any]):
    form_class, template_name = forms.UseAsTrafficForm, "core/form.html"
    intro = gettext_lazy(
        "Each lane of the records becomes a period of the traffic history. Every vehicle then "
        "runs over the stress model of each detail."
    )

    @cached_property
    def data_set(self) -> DataSet:
        data_set = _ready(self.request, self.kwargs["pk"])
        require_change(self.request.user, data_set)
        return data_set

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "user": self.request.user, "data_set": self.data_set}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        page = {"subject": self.data_set, "cancel_url": self.data_set.get_absolute_url()}
        return super().get_context_data(title=_("Use as traffic"), **page, **kwargs)

    def form_valid(self, form: forms.UseAsTrafficForm) -> HttpResponse:
        try:
            owner = form.save()
        except InputError as error:
            form.add_error(None, str(error))
            return self.form_invalid(form)
        messages.success(self.request, _("Saved."))
        return redirect(TrafficHistory.of(owner))
