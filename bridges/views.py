"""Forms for the inventory, and the pages of curves. Pages that show results are in `fatigue`."""

from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse, reverse_lazy
from django.utils.translation import gettext_lazy as _

from bridges import charts, forms
from bridges.bin.views import DeleteToBin
from bridges.models import (
    Assumed,
    Bridge,
    CustomCurve,
    Detail,
    Line,
    Member,
    Repair,
    all_curves,
    find_curve,
)
from core import views
from core.errors import InputError
from core.scoping import require_change, visible


class _SharedCreateView(views.CreateView):
    """A page that creates a row which all lines share.

    Only engineers of all lines may do so, and others are told before they fill in the form.
    """

    def get_form_kwargs(self) -> dict[str, Any]:
        require_change(self.request.user, self.model())
        return super().get_form_kwargs()


class KeptDeleteView(views.DeleteView):
    """A delete page that says first whether the row is in use."""

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        context = super().get_context_data(**kwargs)
        return context | {"blockers": [*context["blockers"], *self.object.dependants()]}


class LineCreate(_SharedCreateView):
    model, form_class = Line, forms.LineForm


class LineEdit(views.EditView):
    model, form_class, delete_url_name = Line, forms.LineForm, "line-delete"


class LineDelete(DeleteToBin):
    model, success_url = Line, reverse_lazy("line-list")


class BridgeCreate(views.CreateView):
    model, form_class = Bridge, forms.BridgeForm

    def get_initial(self) -> dict[str, Any]:
        return {"line": self.request.GET.get("line")}


class BridgeEdit(views.EditView):
    model, form_class, delete_url_name = Bridge, forms.BridgeForm, "bridge-delete"


class BridgeDelete(DeleteToBin):
    model, success_url = Bridge, "/"


class MemberCreate(views.CreateView):
    model, form_class, parent_field = Member, forms.MemberForm, "bridge"
    intro = _("A member is a girder, stringer, chord or the like. Its details come next.")

    def get_success_url(self) -> str:
        return reverse("detail-create", args=[self.object.pk])


class MemberEdit(views.EditView):
    model, form_class, delete_url_name = Member, forms.MemberForm, "member-delete"


class DetailCreate(views.CreateView):
    model, form_class, parent_field = Detail, forms.DetailForm, "member"
    template_name = "bridges/detail_form.html"

    def get_initial(self) -> dict[str, Any]:
        """Start from the bridge's newest detail whose curve is not merely assumed."""
        earlier = Detail.objects.filter(member__bridge=self.parent.bridge_id).order_by("-pk")
        last = next((each for each in earlier if Assumed.CURVE not in each.assumed), None)
        return {"curve": last.curve} if last else {}


class DetailEdit(views.EditView):
    model, form_class, delete_url_name = Detail, forms.DetailForm, "detail-delete"
    template_name = "bridges/detail_form.html"


class RepairCreate(views.CreateView):
    model, form_class, parent_field = Repair, forms.RepairForm, "member"
    intro = _("A repair takes effect on its date. A date in the future changes only the forecast.")

    def get_initial(self) -> dict[str, Any]:
        return {"detail": self.request.GET.get("detail")}


class RepairEdit(views.EditView):
    model, form_class, delete_url_name = Repair, forms.RepairForm, "repair-delete"


class CurveCreate(_SharedCreateView):
    model, form_class = CustomCurve, forms.CustomCurveForm
    intro = _("Stresses are ranges, not amplitudes. All lines share the curve.")


class CurveEdit(views.EditView):
    model, form_class, delete_url_name = CustomCurve, forms.CustomCurveForm, "curve-delete"
    intro = _("Every bridge that uses the curve is assessed again.")


class CurveDelete(KeptDeleteView):
    model, success_url = CustomCurve, reverse_lazy("curve-list")


def curve_list(request: HttpRequest) -> HttpResponse:
    curves = all_curves()
    sources = [curve.source for curve in curves]
    by_source = sorted(curves, key=lambda curve: sources.index(curve.source))
    context = {"curves": by_source, "new_curve": CustomCurve()}
    return render(request, "bridges/curve_list.html", context)


def curve_page(request: HttpRequest, key: str) -> HttpResponse:
    try:
        curve = find_curve(key)
    except InputError:
        raise Http404 from None
    mean = curve.scaled(curve.mean_ratio)
    traces = [
        charts.curve_trace(curve, str(_("Design curve"))),
        charts.curve_trace(mean, str(_("Mean curve")), dash="dot", width=1),
    ]
    context = {
        "curve": curve,
        "knees": list(zip(curve.knees, curve.knee_ranges, strict=True)),
        "figure": charts.sn_diagram(traces),
        "own": CustomCurve.objects.filter(slug=key.partition(CustomCurve.PREFIX)[2]).first(),
        "detail_count": visible(Detail, request.user).filter(curve=curve.key).count(),
    }
    return render(request, "bridges/curve.html", context)
